/* NumPy's .npy, in versions 1 to 3 as numpy.lib.format describes them, and .npz, a zip of those.
 * After the magic, the version and a length comes a Python dictionary, and then the items:
 *
 *     {'descr': '<f8', 'fortran_order': False, 'shape': (4410,), }
 *
 * Arrays of Python objects are pickles, which are programs. They are listed, and never opened. */
#include "base/bytes.h"
#include "io/mat/workspace.h"

#include "base/limits.h"
#include "io/archive/zip.h"
#include "io/table/decode.h"

#include <string.h>

enum {
    VERSION_AT = 6,
    LENGTH_AT = 8,
    LONGEST_HEADER = 1 << 16,
    LONGEST_START = LENGTH_AT + 4 + LONGEST_HEADER,
    MOST_DIMENSIONS = 64, /* NumPy's own limit */
    CHARACTER_SIZE = 4,   /* the type U holds UTF-32 */
};

typedef struct {
    char type; /* f, i, u, c, b, U, S, O and so on; V for records */
    size_t item_size;
    bool big_endian, by_columns;
    size_t sizes[MOST_DIMENSIONS], dimensions;
    double count;
    size_t first_item; /* its offset */
} ArrayHeader;

/* Where the key's value starts. The last, since a record's field may have the same name. */
static const char *value_of_key(const char *dictionary, const char *key)
{
    const char *value = "";
    for (const char *at = dictionary; (at = strstr(at, key)) != NULL;) {
        at += strlen(key);
        value = strspn(at, "'\"") == 1 && at[1 + strspn(at + 1, " ")] == ':'
                    ? at + 1 + strspn(at + 1, " :")
                    : value;
    }
    return value;
}

static size_t take_size(const char **text)
{
    double size = 0;
    for (; is_digit(**text); ++*text) {
        size = smaller(10 * size + (**text - '0'), UINT32_MAX);
    }
    return (size_t)size;
}

static bool parse_type(const char *text, ArrayHeader *header)
{
    if (*text == '[') {
        header->type = 'V';
        return true;
    }
    if (strspn(text, "'\"") != 1 || strspn(text + 1, "<>|") != 1 || text[2] == '\0') {
        return false;
    }
    header->big_endian = text[1] == '>';
    header->type = text[2];
    text += 3;
    header->item_size = take_size(&text) * (header->type == 'U' ? CHARACTER_SIZE : 1);
    return true;
}

/* (), (3,) or (3, 2); Python 2 wrote (3L, 2L). */
static bool parse_shape(const char *text, ArrayHeader *header)
{
    if (*text != '(') {
        return false;
    }
    header->count = 1;
    for (text += strspn(text, "( "); is_digit(*text) && header->dimensions < MOST_DIMENSIONS;
         text += strspn(text, "L, ")) {
        const size_t size = header->sizes[header->dimensions++] = take_size(&text);
        header->count = smaller(header->count * (double)size, UINT32_MAX);
    }
    return *text == ')';
}

static bool read_header(Arena *arena, const Source *source, ArrayHeader *header, Error *error)
{
    char start[LENGTH_AT + 4] = {0};
    source_read(source, 0, start, sizeof start);
    if (!string_starts_with(start, NUMPY_MAGIC) || start[VERSION_AT] < 1 || start[VERSION_AT] > 3) {
        return FAIL(error, "%s: is not a NumPy array of version 1, 2 or 3", source->input.name);
    }
    const size_t length_size = start[VERSION_AT] == 1 ? 2 : 4;
    const size_t length = number_from_bytes(start + LENGTH_AT, length_size, false);
    *header = (ArrayHeader){.first_item = LENGTH_AT + length_size + length};
    char *text = arena_alloc(arena, min_size(length, LONGEST_HEADER) + 1, 1);
    const bool whole = length <= LONGEST_HEADER &&
                       source_read(source, LENGTH_AT + length_size, text, length) == length;
    const char *order = value_of_key(text, "fortran_order");
    header->by_columns = string_starts_with(order, "True");
    return (whole && (header->by_columns || string_starts_with(order, "False")) &&
            parse_type(value_of_key(text, "descr"), header) &&
            parse_shape(value_of_key(text, "shape"), header)) ||
           FAIL(error, "%s: is damaged or cut short in its NumPy header", source->input.name);
}

static size_t number_size(const ArrayHeader *header)
{
    return header->type == 'c' ? header->item_size / 2 : header->item_size;
}

static const char *other_kind(const ArrayHeader *header)
{
    const size_t size = number_size(header);
    const bool usual = size == 2 || size == 4 || size == 8;
    switch (header->type) {
    case 'f':
    case 'c':
        return usual ? NULL : "of extended precision (convert it to float64)";
    case 'i':
    case 'u':
        return usual || size == 1 ? NULL : "an object";
    case 'b':
        return "logical";
    case 'U':
    case 'S':
        return "text";
    case 'V':
        return "a structured array";
    case 'O':
        return "a pickle of Python objects";
    default:
        return "an object";
    }
}

/* IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction. */
static double half_precision(uint64_t bits)
{
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023);
    const double magnitude = exponent == 0   ? ldexp(fraction, -24)
                             : exponent < 31 ? ldexp(1024 + fraction, exponent - 25)
                             : fraction == 0 ? INFINITY
                                             : NAN;
    return bits >> 15 ? -magnitude : magnitude;
}

static double number_at(const ArrayHeader *header, const unsigned char *bytes)
{
    const size_t size = number_size(header);
    const uint64_t bits = bits_from_bytes(bytes, size, header->big_endian);
    if (header->type == 'i' && bytes[header->big_endian ? 0 : size - 1] >= 0x80) {
        const uint64_t above = size < sizeof bits ? UINT64_MAX << 8 * size : 0;
        return -(double)(~(above | bits) + 1); /* two's complement */
    }
    if (header->type == 'i' || header->type == 'u') {
        return (double)bits;
    }
    return size == 2 ? half_precision(bits) : float_from_bits(bits, size);
}

static void read_numbers(const Source *source, const ArrayHeader *header, Variable *variable)
{
    enum { BLOCK_ITEMS = 1024, LARGEST_ITEM = 16 };
    unsigned char block[BLOCK_ITEMS * LARGEST_ITEM] = {0};
    const size_t size = header->item_size;
    const bool by_rows = !header->by_columns && variable_breadth(variable) > 1;
    double imaginary_peak = 0;
    for (size_t i = 0; i < variable->rows * variable->columns; i++) {
        if (i % BLOCK_ITEMS == 0) {
            source_read(source, header->first_item + i * size, block, BLOCK_ITEMS * size);
        }
        const unsigned char *item = block + i % BLOCK_ITEMS * size;
        variable->at[by_rows ? variable_place(variable, i) : i] = number_at(header, item);
        if (header->type == 'c') {
            imaginary_peak =
                imaginary_peak_with(imaginary_peak, number_at(header, item + size / 2));
        }
    }
    if (header->type == 'i' || header->type == 'u') {
        variable_set_integers(variable, size, header->type == 'i');
    } else if (number_size(header) < sizeof(double)) {
        variable->precision = number_size(header) == sizeof(float) ? (Precision){0, SINGLE_STEP}
                                                                   : (Precision){0x1p-25, 0x1p-11};
    }
    variable_settle_complex(variable, imaginary_peak);
}

/* Each string is padded with zeros to the length of the longest. */
static void read_strings(Arena *arena, const Source *source, const ArrayHeader *header,
                         Variable *variable)
{
    char *item = arena_alloc(arena, header->item_size + CHARACTER_SIZE, 1);
    for (size_t i = 0; i < (size_t)header->count; i++) {
        source_read(source, header->first_item + i * header->item_size, item, header->item_size);
        const char *string = header->type == 'S'
                                 ? string_valid_utf8(arena, item)
                                 : text_from_units(arena, item, header->item_size, CHARACTER_SIZE,
                                                   header->big_endian)
                                       .at;
        LIST_ADD(arena, variable->texts, string);
    }
}

/* Describes the array in `variable`, with room for its numbers if they are to be read. */
static bool start_array(Arena *arena, const Source *source, size_t size, Workspace *workspace,
                        ArrayHeader *header, Variable *variable, Error *error)
{
    if (!read_header(arena, source, header, error)) {
        return false;
    }
    variable->other = other_kind(header);
    variable->was_complex = header->type == 'c';
    variable_set_shape(variable, header->sizes, header->dimensions);
    const double stated = (double)header->first_item + header->count * (double)header->item_size;
    if (header->type != 'O' && stated > (double)size) {
        return FAIL(error, "%s: is damaged or cut short: %.0f bytes are missing",
                    source->input.name, stated - (double)size);
    }
    if (variable->other == NULL && stated < (double)size && header->count < UINT32_MAX) {
        strings_printf(arena, &workspace->notes,
                       "read only the first array; %.0f more bytes follow it",
                       (double)size - stated);
    }
    return workspace_make_room(arena, workspace, variable, error);
}

static bool wants_strings(Workspace *workspace, const ArrayHeader *header)
{
    return (header->type == 'U' || header->type == 'S') && header->count > 0 &&
           workspace_takes_text(workspace, header->count, (double)header->item_size);
}

typedef struct {
    Arena *scratch;
    ZipReader *zip; /* NULL for a file on its own */
    size_t index, size;
} ArrayPlace;

/* For an entry of an .npz, `input` holds only its start. The rest is unpacked only if the header
 * shows that the values are wanted. */
static bool read_npy(Arena *arena, Input input, const char *name, ArrayPlace place,
                     Workspace *workspace, Error *error)
{
    Source *source;
    ArrayHeader header;
    Variable variable = {name};
    if (!source_open(place.scratch, input, &source, error) ||
        !start_array(arena, source, place.zip == NULL ? source->input.size : place.size, workspace,
                     &header, &variable, error)) {
        return false;
    }
    const bool wanted = variable.at != NULL || wants_strings(workspace, &header);
    if (wanted && place.zip != NULL && input.size < place.size &&
        !zip_read(place.scratch, place.zip, place.index, &source->input, error)) {
        return false;
    }
    if (variable.at != NULL) {
        read_numbers(source, &header, &variable);
    } else if (wanted) {
        read_strings(arena, source, &header, &variable);
    }
    LIST_ADD(arena, workspace->variables, variable);
    return true;
}

/* The bytes that the values will take as doubles, which for int8 is eight times their own. A header
 * that cannot be read is left for the reading to report. */
static double size_when_read(Arena *arena, Input input, ZipEntries entries, Workspace trial)
{
    ZipReader *reader = zip_reader_new(arena, input);
    Arena *scratch = arena_child(arena);
    for (size_t i = 0; i < entries.count; i++) {
        Input start = {input.name};
        Source *source;
        ArrayHeader header;
        Error unused;
        trial.notes = (Strings){0};
        if (zip_read_start(scratch, reader, i, LONGEST_START, &start, &unused) &&
            source_open(scratch, start, &source, &unused)) {
            start_array(scratch, source, entries.at[i].size, &trial, &header, &(Variable){""},
                        &unused);
        }
        arena_free(scratch);
    }
    return (double)trial.values_read * sizeof(double);
}

static bool read_npz(Arena *arena, Input input, Workspace *workspace, Arena *scratch, Error *error)
{
    ZipEntries entries;
    if (!zip_list(scratch, input, &entries, error)) {
        return false;
    }
    double unpacked = 0;
    for (size_t i = 0; i < entries.count; i++) {
        unpacked += (double)entries.at[i].size;
    }
    const double limit = ldexp(MAX_NPZ_MIB, 20);
    if (unpacked > limit || size_when_read(scratch, input, entries, *workspace) > limit) {
        return FAIL(error, "%s: unpacks to more than the limit of %d MiB", input.name, MAX_NPZ_MIB);
    }
    ZipReader *starts = zip_reader_new(scratch, input); /* two, so that neither has to go back */
    ZipReader *wholes = zip_reader_new(scratch, input);
    Arena *unpacking = arena_child(scratch);
    for (size_t i = 0; i < entries.count; i++) {
        const char *stored = entries.at[i].name;
        const char *name = string_copy(arena, stored, strlen(stored) - strlen(NUMPY_ENDING));
        Input array = {string_printf(arena, "%s (%.64s)", input.name, name)};
        if (!zip_read_start(unpacking, starts, i, LONGEST_START, &array, error) ||
            !read_npy(arena, array, name, (ArrayPlace){unpacking, wholes, i, entries.at[i].size},
                      workspace, error)) {
            return false;
        }
        arena_free(unpacking);
    }
    return true;
}

bool numpy_read(Arena *arena, Input input, ContentKind kind, Workspace *workspace, Error *error)
{
    Arena *scratch = arena_child(arena);
    const bool done =
        kind == KIND_NPZ ? read_npz(arena, input, workspace, scratch, error)
                         : read_npy(arena, input, "array", (ArrayPlace){scratch}, workspace, error);
    arena_free(scratch);
    return done;
}
