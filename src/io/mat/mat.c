/* Tells the versions of MAT files apart, and reads version 4.
 *
 * That has no header. Each variable is five words, its name, its real parts and any imaginary ones.
 * The first word's decimal digits give the byte order, 0, the type and the class. */
#include "io/mat/mat.h"

#include "base/bytes.h"

#include <string.h>

enum { WORD_DIGITS, WORD_ROWS, WORD_COLUMNS, WORD_COMPLEX, WORD_NAME_SIZE, WORD_COUNT };
enum { CLASS4_NUMBERS, CLASS4_TEXT, CLASS4_SPARSE };
enum { BIG_ENDIAN_DIGIT = 1000, LONGEST_NAME = 4096 };

static const MatType TYPES[] = {MI_DOUBLE, MI_SINGLE, MI_INT32, MI_INT16, MI_UINT16, MI_UINT8};

bool mat_fail_damaged(const Workspace *workspace, const char *name, Error *error)
{
    return name == NULL
               ? FAIL(error, "%s: is a MAT file that is damaged or cut short", workspace->name)
               : FAIL(error, "%s: is damaged or cut short in the variable %.64s", workspace->name,
                      name);
}

/* Each variable has its own byte order. */
static bool take_words(MatStream *stream, uint32_t *words)
{
    unsigned char bytes[WORD_COUNT][sizeof *words] = {0};
    const bool taken = mat_take_bytes(stream, bytes, sizeof bytes);
    stream->big_endian = number_from_bytes(bytes[0], sizeof *words, false) >= BIG_ENDIAN_DIGIT;
    for (size_t i = 0; i < WORD_COUNT; i++) {
        words[i] = number_from_bytes(bytes[i], sizeof *words, stream->big_endian);
    }
    words[WORD_DIGITS] -= stream->big_endian ? BIG_ENDIAN_DIGIT : 0;
    return taken && words[WORD_DIGITS] / 10 < COUNT_OF(TYPES) &&
           words[WORD_DIGITS] % 10 <= CLASS4_SPARSE && words[WORD_COMPLEX] <= 1 &&
           words[WORD_NAME_SIZE] <= LONGEST_NAME;
}

static bool read_variable(Arena *arena, MatStream *stream, Workspace *workspace, Error *error)
{
    static const char *const OTHER[] = {[CLASS4_TEXT] = "text", [CLASS4_SPARSE] = "sparse"};
    uint32_t words[WORD_COUNT];
    char name[LONGEST_NAME + 1] = "";
    if (!take_words(stream, words) || !mat_take_bytes(stream, name, words[WORD_NAME_SIZE]) ||
        name[0] == '\0') {
        return mat_fail_damaged(workspace, NULL, error);
    }
    const MatType type = TYPES[words[WORD_DIGITS] / 10];
    const uint32_t class = words[WORD_DIGITS] % 10;
    Variable variable = {string_valid_utf8(arena, name), OTHER[class], words[WORD_ROWS],
                         words[WORD_COLUMNS], .was_complex = words[WORD_COMPLEX]};
    const uint64_t count = (uint64_t)words[WORD_ROWS] * words[WORD_COLUMNS];
    const size_t each = mat_type_size(type) * (1 + words[WORD_COMPLEX]);
    if (count > (stream->most - stream->taken) / each) {
        return mat_fail_damaged(workspace, variable.name, error);
    }
    const uint64_t end = stream->taken + count * each;
    if (!workspace_make_room(arena, workspace, &variable, error)) {
        return false;
    }
    const bool taken =
        variable.at != NULL
            ? mat_take_reals(stream, type, &variable) &&
                  (!variable.was_complex || mat_take_imaginaries(stream, type, &variable))
            : class != CLASS4_TEXT ||
                  mat_take_text(arena, stream, type, count, workspace, &variable);
    LIST_ADD(arena, workspace->variables, variable);
    return (taken && mat_skip_to(stream, end)) || mat_fail_damaged(workspace, variable.name, error);
}

static bool mat4_read(Arena *arena, const Source *source, Workspace *workspace, Error *error)
{
    MatStream stream = mat_stream(arena, source, 0, source->input.size, false, false);
    bool done = true;
    while (done && stream.most - stream.taken > MOST_STRAY_BYTES) {
        done = read_variable(arena, &stream, workspace, error);
    }
    return done;
}

/* The header of the later versions ends with their number and the letters MI, as 16-bit words. */
bool mat_read(Arena *arena, Input input, Workspace *workspace, Error *error)
{
    enum { VERSION_AT = 124, VERSION_5 = 0x100, VERSION_7_3 = 0x200 };
    Source *source;
    char mark[4] = "";
    if (!source_open(arena, input, &source, error)) {
        return false;
    }
    source_read(source, VERSION_AT, mark, sizeof mark);
    const bool big_endian = memcmp(mark + 2, "MI", 2) == 0;
    const uint32_t version =
        big_endian || memcmp(mark + 2, "IM", 2) == 0 ? number_from_bytes(mark, 2, big_endian) : 0;
    const bool done = version == VERSION_7_3 ? mat73_read(arena, source->input, workspace, error)
                      : version == VERSION_5
                          ? mat5_read(arena, source, big_endian, workspace, error)
                          : mat4_read(arena, source, workspace, error);
    source_close(source);
    return done;
}
