/* MAT files of versions 5 to 7. After the header, each variable is an element, which may be
 * compressed. An element is a tag, with its type and size, and then its bytes. Those of an array
 * are elements again. These are numbers or text, a cell array, and a struct:
 *
 *     class and flags | sizes | name | real parts | imaginary parts
 *     class and flags | sizes | name | an array for each cell
 *     class and flags | sizes | name | length of a field's name | fields' names | their arrays
 */
#include "io/mat/mat.h"

#include "base/limits.h"

#include <string.h>

enum { HEADER_SIZE = 128, TAG_SIZE = 8, WORD_SIZE = 4, MOST_DIMENSIONS = 64, LONGEST_NAME = 4096 };
enum { CLASS_BITS = 0xFF, FLAG_LOGICAL = 0x200, FLAG_COMPLEX = 0x800 };

typedef enum {
    MX_CELL = 1,
    MX_STRUCT,
    MX_CHAR = 4,
    MX_SPARSE,
    MX_DOUBLE,
    MX_SINGLE,
    MX_INT8, /* then unsigned and signed take turns, and the size doubles with each pair */
    MX_UINT64 = 15,
    MX_FUNCTION,
    MX_OPAQUE, /* a string, a table or another of MATLAB's newer objects; it has no sizes */
} MatClass;

typedef struct {
    uint32_t type, size;
    uint64_t end; /* in the stream */
} MatTag;

typedef struct {
    MatClass class;
    Variable variable;
    double count;
    uint64_t end;
} MatArray;

/* A struct or a cell array is read twice. The first pass has no workspace: it only counts the
 * members and values, to see that they are within the limits. */
typedef struct {
    Arena *arena;
    MatStream stream;
    Workspace *workspace;
    double members, values;
    Error *error;
    bool refused; /* the error is set; any other failure is damage */
} MatReader;

/* Tags lie at multiples of 8. An element of up to four bytes has type and size in one word. */
static bool take_tag(MatStream *stream, MatTag *tag)
{
    if (!mat_skip_to(stream, (stream->taken + TAG_SIZE - 1) / TAG_SIZE * TAG_SIZE) ||
        !mat_take_word(stream, &tag->type)) {
        return false;
    }
    tag->size = tag->type >> 16;
    tag->type &= UINT16_MAX;
    const bool sized = tag->size > 0 ? tag->size <= WORD_SIZE : mat_take_word(stream, &tag->size);
    tag->end = stream->taken + tag->size;
    return sized && tag->end <= stream->most;
}

static bool take_words(MatStream *stream, uint32_t *words, size_t most, size_t *count)
{
    MatTag tag = {0};
    bool taken = take_tag(stream, &tag) && (tag.type == MI_INT32 || tag.type == MI_UINT32) &&
                 tag.size % WORD_SIZE == 0 && tag.size > 0 && tag.size / WORD_SIZE <= most;
    *count = taken ? tag.size / WORD_SIZE : 0;
    for (size_t i = 0; taken && i < *count; i++) {
        taken = mat_take_word(stream, &words[i]);
    }
    return taken;
}

static bool take_name(MatReader *reader, size_t size, const char **name)
{
    char bytes[LONGEST_NAME + 1];
    if (size > LONGEST_NAME || !mat_take_bytes(&reader->stream, bytes, size)) {
        return false;
    }
    bytes[size] = '\0';
    *name = reader->workspace == NULL ? "" : string_valid_utf8(reader->arena, bytes);
    return true;
}

static const char *other_kind(MatClass class, uint32_t flags)
{
    static const char *const KINDS[] = {[MX_CELL] = "a cell array",
                                        [MX_STRUCT] = "a struct",
                                        [MX_CHAR] = "text",
                                        [MX_SPARSE] = "sparse",
                                        [MX_FUNCTION] = "a function handle"};
    if (class >= MX_DOUBLE && class <= MX_UINT64) {
        return flags & FLAG_LOGICAL ? "logical" : NULL;
    }
    return class < COUNT_OF(KINDS) && KINDS[class] != NULL ? KINDS[class] : "an object";
}

/* Up to the name. MATLAB writes an empty member as a tag alone. */
static bool take_heading(MatReader *reader, MatArray *array)
{
    MatStream *stream = &reader->stream;
    MatTag tag;
    uint32_t words[MOST_DIMENSIONS] = {0};
    size_t sizes[MOST_DIMENSIONS];
    size_t count;
    *array = (MatArray){0};
    if (!take_tag(stream, &tag) || tag.type != MI_MATRIX) {
        return false;
    }
    array->end = tag.end;
    if (tag.size == 0 || !take_words(stream, words, 2, &count)) {
        return tag.size == 0;
    }
    array->class = (MatClass)(words[0] & CLASS_BITS);
    array->variable.other = other_kind(array->class, words[0]);
    array->variable.was_complex = words[0] & FLAG_COMPLEX;
    count = 0;
    if (array->class != MX_OPAQUE && !take_words(stream, words, MOST_DIMENSIONS, &count)) {
        return false;
    }
    array->count = 1;
    for (size_t i = 0; i < count; i++) {
        sizes[i] = words[i];
        array->count = smaller(array->count * words[i], UINT32_MAX); /* more than a tag can hold */
    }
    variable_set_shape(&array->variable, sizes, count);
    return take_tag(stream, &tag) && take_name(reader, tag.size, &array->variable.name);
}

static bool make_room(MatReader *reader, Variable *variable)
{
    reader->refused =
        reader->workspace != NULL &&
        !workspace_make_room(reader->arena, reader->workspace, variable, reader->error);
    return !reader->refused;
}

/* MATLAB stores whole numbers in the smallest type that holds them, whatever their class. */
static bool take_part_tag(MatStream *stream, const MatArray *array, MatTag *tag)
{
    return take_tag(stream, tag) && (mat_type_size(tag->type) > 0 || tag->size == 0) &&
           tag->size == array->count * (double)mat_type_size(tag->type) &&
           (tag->size > 0 || array->count == 0);
}

static bool take_numbers(MatReader *reader, MatArray *array)
{
    MatStream *stream = &reader->stream;
    Variable *variable = &array->variable;
    MatTag tag;
    if (!take_part_tag(stream, array, &tag) || !make_room(reader, variable)) {
        return false;
    }
    if (variable->at == NULL) {
        return true;
    }
    if (array->class >= MX_INT8) {
        const unsigned place = array->class - MX_INT8;
        variable_set_integers(variable, (size_t)1 << place / 2, place % 2 == 0);
    } else if (array->class == MX_SINGLE) {
        variable->precision.relative_step = SINGLE_STEP;
    }
    return mat_take_reals(stream, (MatType)tag.type, variable) &&
           (!variable->was_complex || (take_part_tag(stream, array, &tag) &&
                                       mat_take_imaginaries(stream, (MatType)tag.type, variable)));
}

/* Takes the array's end from its characters, since Octave overstates the size of a small matrix of
 * text. */
static bool take_text(MatReader *reader, MatArray *array)
{
    MatTag tag;
    if (!take_tag(&reader->stream, &tag) || !make_room(reader, &array->variable)) {
        return false;
    }
    const size_t size = mat_type_size(tag.type);
    array->end = tag.end;
    return reader->workspace == NULL || size == 0 ||
           mat_take_text(reader->arena, &reader->stream, (MatType)tag.type, tag.size / size,
                         reader->workspace, &array->variable);
}

static bool holds_members(const MatArray *array)
{
    return array->class == MX_CELL || array->class == MX_STRUCT;
}

/* Lists the array, with its values if they are wanted. The stream may be left short of its end. */
static bool take_variable(MatReader *reader, MatArray *array)
{
    Variable *variable = &array->variable;
    const bool numbers = array->class != 0 && variable->other == NULL;
    const bool taken = numbers                   ? take_numbers(reader, array)
                       : array->class == MX_CHAR ? take_text(reader, array)
                                                 : make_room(reader, variable);
    if (taken && reader->workspace != NULL) {
        LIST_ADD(reader->arena, reader->workspace->variables, *variable);
    }
    return taken;
}

/* A cell array has one field without a name. */
static bool take_fields(MatReader *reader, const MatArray *array, Strings *names, size_t *count)
{
    uint32_t room;
    MatTag tag;
    *count = 1;
    if (array->class == MX_CELL) {
        return true;
    }
    if (!take_words(&reader->stream, &room, 1, count) || !take_tag(&reader->stream, &tag)) {
        return false;
    }
    *count = room == 0 ? 0 : tag.size / room;
    for (size_t i = 0; reader->workspace != NULL && array->count > 0 && i < *count; i++) {
        LIST_ADD(reader->arena, *names, NULL);
        if (!take_name(reader, room, &names->at[i])) {
            return false;
        }
    }
    return mat_skip_to(&reader->stream, tag.end);
}

static bool is_too_heavy(const MatReader *reader)
{
    return reader->members > MOST_MEMBERS || reader->values > MAX_SAMPLES;
}

/* NOLINTNEXTLINE(misc-no-recursion): DEEPEST_MEMBER ends it */
static bool take_members(MatReader *reader, const MatArray *parent, int depth)
{
    Strings names = {0};
    size_t fields;
    if (!take_fields(reader, parent, &names, &fields)) {
        return false;
    }
    const double count = parent->count * (double)fields;
    reader->members += count > 0 && depth > DEEPEST_MEMBER ? INFINITY : count;
    for (size_t i = 0; !is_too_heavy(reader) && (double)i < count; i++) {
        MatArray array;
        if (!take_heading(reader, &array)) {
            return false;
        }
        reader->values += array.class == MX_SPARSE ? 0 : array.count;
        array.variable.member = true;
        if (reader->workspace != NULL) {
            array.variable.name =
                member_name(reader->arena, parent->variable.name, i / fields, (size_t)parent->count,
                            names.count == 0 ? NULL : names.at[i % fields]);
        }
        if (is_too_heavy(reader) || !take_variable(reader, &array) ||
            !(holds_members(&array) ? take_members(reader, &array, depth + 1)
                                    : mat_skip_to(&reader->stream, array.end))) {
            return false;
        }
    }
    return !is_too_heavy(reader);
}

/* A struct or a cell array that is too large, or damaged, is only listed. */
static bool weigh(MatStream stream, const Workspace *workspace, Variable *variable)
{
    MatReader scales = {.stream = stream, .members = (double)workspace->members};
    MatArray array;
    const bool opens = take_heading(&scales, &array) && take_members(&scales, &array, 1) &&
                       mat_stream_is_intact(&scales.stream);
    variable->other = opens || is_too_heavy(&scales) ? variable->other : "damaged";
    return opens;
}

/* The element at `start` is of this type and has `size` bytes after its tag. */
static MatStream open_element(Arena *arena, const MatStream *file, size_t start, MatTag tag)
{
    const bool compressed = tag.type == MI_COMPRESSED;
    const size_t skipped = compressed ? TAG_SIZE : 0;
    return mat_stream(arena, file->source, start + skipped, TAG_SIZE + tag.size - skipped,
                      file->big_endian, compressed);
}

static bool read_element(MatReader *reader, Arena *scratch, const MatStream *file, size_t start,
                         MatTag tag)
{
    Workspace *workspace = reader->workspace;
    MatArray array;
    reader->stream = open_element(scratch, file, start, tag);
    if (!take_heading(reader, &array)) {
        return mat_fail_damaged(workspace, NULL, reader->error);
    }
    Variable *variable = &array.variable;
    if (variable->name == NULL || variable->name[0] == '\0') { /* MATLAB's own bookkeeping */
        return (mat_skip_to(&reader->stream, array.end) && mat_stream_is_intact(&reader->stream)) ||
               mat_fail_damaged(workspace, NULL, reader->error);
    }
    const bool opens = holds_members(&array) &&
                       weigh(open_element(scratch, file, start, tag), workspace, variable);
    const bool taken = take_variable(reader, &array) &&
                       (!opens || take_members(reader, &array, 1)) &&
                       ((!opens && variable->at == NULL && variable->texts.count == 0) ||
                        mat_stream_is_intact(&reader->stream));
    if (reader->stream.lacks_checksum) {
        strings_printf(reader->arena, &workspace->notes,
                       "%.64s lacks its checksum, and may be damaged", variable->name);
    }
    return taken ||
           (!reader->refused && mat_fail_damaged(workspace, variable->name, reader->error));
}

bool mat5_read(Arena *arena, const Source *source, bool big_endian, Workspace *workspace,
               Error *error)
{
    MatStream file = mat_stream(arena, source, 0, source->input.size, big_endian, false);
    Arena *scratch = arena_child(arena);
    bool done = mat_skip_to(&file, HEADER_SIZE);
    while (done && file.most - file.taken > MOST_STRAY_BYTES) {
        const size_t start = file.next;
        MatTag tag;
        if (!mat_take_word(&file, &tag.type) || !mat_take_word(&file, &tag.size)) {
            return mat_fail_damaged(workspace, NULL, error);
        }
        if (!mat_skip_to(&file, file.taken + tag.size)) {
            return FAIL(error, "%s: is damaged or cut short: %zu bytes are missing",
                        workspace->name, tag.size - (file.end - file.next));
        }
        done = tag.size == 0 ||
               read_element(&(MatReader){arena, .workspace = workspace, .error = error}, scratch,
                            &file, start, tag);
        arena_free(scratch);
    }
    return done;
}
