#include "io/kind.h"

#include "base/bytes.h"
#include "io/archive/zip.h"
#include "io/table/decode.h"

#include <stdint.h>
#include <string.h>

enum { HEAD_SIZE = 1024 };

typedef struct {
    char bytes[HEAD_SIZE + 1];
    size_t size;
} Head;

static const struct {
    const char *magic, *advice;
} UNREAD[] = {
    {"Octave-1-", "is in Octave's -binary format; save it with -v7"},
    {"\x89HDF\r\n", "is plain HDF5, not a MAT file; save it with -v7"},
    {"\x1F\x8B\x08", "is compressed with gzip; unpack it, or in Octave save it with -v7"},
    {"\xD0\xCF\x11\xE0", "is an old Excel workbook (.xls), one with a password, or another Office "
                         "file; save it as .xlsx or CSV"},
    {"%PDF-", "is a PDF document"},
    {"{\\rtf", "is rich text (RTF); save it as plain text"},
    {"\x89PNG", "is a PNG picture"},
    {"\xFF\xD8\xFF", "is a JPEG picture"},
    {"version https://git-lfs", "is a Git LFS pointer, not the file itself; run git lfs pull"},
};

static bool has_at(const Head *head, size_t offset, const char *magic)
{
    return offset + strlen(magic) <= head->size &&
           memcmp(head->bytes + offset, magic, strlen(magic)) == 0;
}

static uint32_t word_at(const Head *head, size_t offset, bool big_endian)
{
    return number_from_bytes(head->bytes + offset, 4, big_endian);
}

/* MAT version 4 has no signature, so see whether the file starts with five words that fit: a type,
 * whose decimal digits give the byte order, 0, the precision and the class; the rows; the columns;
 * a flag for complex values; and the length of the name. */
static bool is_mat4(const Head *head, bool big_endian)
{
    enum { NAME_AT = 20, LONGEST_NAME = 256 };
    const uint32_t type = word_at(head, 0, big_endian) - (big_endian ? 1000 : 0);
    const uint32_t name_size = word_at(head, 16, big_endian);
    return type <= 52 && type % 10 <= 2 && word_at(head, 12, big_endian) <= 1 && name_size >= 2 &&
           name_size <= LONGEST_NAME && NAME_AT + name_size <= head->size &&
           strlen(head->bytes + NAME_AT) == name_size - 1;
}

static bool is_mat5(const Head *head)
{
    enum { ORDER_AT = 126 };
    const bool little = has_at(head, ORDER_AT, "IM");
    return (little || has_at(head, ORDER_AT, "MI")) && head->bytes[ORDER_AT - 1 - little] == 0 &&
           (has_at(head, 0, "MATLAB") || head->bytes[ORDER_AT - 2 + little] == 1);
}

static bool is_octave_text(const Head *head)
{
    const char *name = strstr(head->bytes, "# name: ");
    const bool starts_with_comment = has_at(head, 0, "#") || has_at(head, 0, "\xEF\xBB\xBF#");
    return starts_with_comment && name != NULL && strstr(name, "# type: ") != NULL;
}

static bool zip_kind(Arena *arena, Input input, ContentKind *kind, Error *error)
{
    ZipEntries entries;
    if (!zip_list(arena, input, &entries, error)) {
        return false;
    }
    size_t arrays = 0;
    for (size_t i = 0; i < entries.count; i++) {
        const char *name = entries.at[i].name;
        arrays += string_ends_with_any_case(name, NUMPY_ENDING);
        if (string_equal_any_case(name, WORKBOOK_PART)) {
            *kind = KIND_WORKBOOK;
            return true;
        }
    }
    *kind = KIND_NPZ;
    return (arrays > 0 && arrays == entries.count) ||
           FAIL(error,
                "%s: is a zip archive, or a document such as .ods or .numbers; unpack it, or save "
                "it as .xlsx or CSV",
                input.name);
}

static bool source_kind(Arena *arena, const Source *source, ContentKind *kind, Error *error)
{
    const char *name = source->input.name;
    Head head = {0};
    head.size = source_read(source, 0, head.bytes, HEAD_SIZE);
    if (head.size == 0) {
        return FAIL(error, "%s: is empty", name);
    }
    for (size_t i = 0; i < COUNT_OF(UNREAD); i++) {
        if (has_at(&head, 0, UNREAD[i].magic)) {
            return FAIL(error, "%s: %s", name, UNREAD[i].advice);
        }
    }
    if (has_at(&head, 0, "PK\x03\x04")) {
        Arena *scratch = arena_child(arena);
        const bool known = zip_kind(scratch, source->input, kind, error);
        arena_free(scratch);
        return known;
    }
    const bool padded_audio_header =
        has_at(&head, 0, "NIST_1A") || has_at(&head, 0, "PVF1\n") || has_at(&head, 0, "#!AMR");
    if (is_mat5(&head) || is_mat4(&head, false) || is_mat4(&head, true)) {
        *kind = KIND_MAT;
    } else if (has_at(&head, 0, NUMPY_MAGIC)) {
        *kind = KIND_NPY;
    } else if ((has_at(&head, 0, "MThd") && head.bytes[4] == 0) ||
               (has_at(&head, 0, "RIFF") && has_at(&head, 8, "RMID"))) {
        *kind = KIND_MIDI;
    } else if (is_octave_text(&head)) {
        *kind = KIND_OCTAVE_TEXT;
    } else {
        *kind =
            !padded_audio_header && looks_like_text(head.bytes, head.size) ? KIND_TEXT : KIND_OTHER;
    }
    return true;
}

const char *kind_name(ContentKind kind)
{
    static const char *const NAMES[] = {
        [KIND_TEXT] = "text",        [KIND_OCTAVE_TEXT] = "a file of Octave's variables",
        [KIND_MAT] = "a MAT file",   [KIND_NPY] = "a NumPy file",
        [KIND_NPZ] = "a NumPy file", [KIND_WORKBOOK] = "a workbook",
        [KIND_MIDI] = "a MIDI file", [KIND_OTHER] = "audio or other binary data"};
    return NAMES[kind];
}

bool holds_variables(ContentKind kind)
{
    return kind == KIND_OCTAVE_TEXT || kind == KIND_MAT || kind == KIND_NPY || kind == KIND_NPZ;
}

bool input_kind(Arena *arena, Input *input, ContentKind *kind, Error *error)
{
    Source *source;
    const bool done =
        source_open(arena, *input, &source, error) && source_kind(arena, source, kind, error);
    source_close(source);
    *input = source->input;
    return done;
}
