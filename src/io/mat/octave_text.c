/* The text that Octave's `save` writes by default:
 *
 *     # name: y
 *     # type: matrix
 *     # rows: 1
 *     # columns: 3
 *      0 0.5 1
 *
 * Cells, structs and function handles are followed by their members, as entries of the same form.
 * Each field of a struct array is a cell array with a value for every element. Strings state their
 * length in bytes, so the file is not decoded. */
#include "io/mat/workspace.h"

#include <ctype.h>
#include <float.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Input input;
    const char *at, *end;
} Cursor;

typedef struct {
    Variable variable;
    const char *type;
    bool by_rows;    /* "rows" and "columns" give the values row after row; "ndims" does not */
    size_t elements; /* of the whole array */
    size_t length;   /* the last "# length:" */
} SavedEntry;

static bool fail_here(const Cursor *cursor, const char *name, const char *cause, Error *error)
{
    size_t line = 1;
    for (const char *c = cursor->input.bytes; c < cursor->at; c++) {
        line += *c == '\n';
    }
    return FAIL(error, "%s, line %zu: %.64s %s", cursor->input.name, line, name, cause);
}

static void skip_space(Cursor *cursor)
{
    while (isspace((unsigned char)*cursor->at)) {
        cursor->at++;
    }
}

static void skip_line(Cursor *cursor)
{
    const char *newline = memchr(cursor->at, '\n', (size_t)(cursor->end - cursor->at));
    cursor->at = newline == NULL ? cursor->end : newline + 1;
}

static bool take(Cursor *cursor, const char *keyword)
{
    skip_space(cursor);
    const bool found = string_starts_with(cursor->at, keyword);
    cursor->at += found ? strlen(keyword) : 0;
    return found;
}

static const char *take_rest_of_line(Arena *arena, Cursor *cursor)
{
    const char *text = string_copy(arena, cursor->at, strcspn(cursor->at, "\r\n"));
    skip_line(cursor);
    return string_valid_utf8(arena, text);
}

static size_t take_count(Cursor *cursor)
{
    char *end;
    const unsigned long long count = strtoull(cursor->at, &end, 10);
    cursor->at = end;
    return count < UINT32_MAX ? (size_t)count : UINT32_MAX;
}

static void take_shape(Cursor *cursor, SavedEntry *entry)
{
    size_t sizes[32] = {1, 1};
    size_t count = 2;
    if (take(cursor, "# ndims:")) {
        count = min_size(take_count(cursor), COUNT_OF(sizes));
        for (size_t i = 0; i < count; i++) {
            sizes[i] = take_count(cursor);
        }
    } else if (take(cursor, "# rows:")) {
        sizes[0] = take_count(cursor);
        sizes[1] = take(cursor, "# columns:") ? take_count(cursor) : 0;
        entry->by_rows = true;
    }
    double elements = 1;
    for (size_t i = 0; i < count; i++) {
        elements = smaller(elements * (double)sizes[i], UINT32_MAX);
    }
    entry->elements = (size_t)elements;
    variable_set_shape(&entry->variable, sizes, count);
}

static const char *other_kind(const char *type)
{
    static const char *const KINDS[][2] = {
        {"string", "text"},
        {"cell", "a cell array"},
        {"struct", "a struct"},
        {"function", "a function handle"},
        {"sparse", "sparse"},
        {"bool", "logical"},
        {"diagonal", "a diagonal matrix"},
        {"permutation", "a permutation matrix"},
    };
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        if (strstr(type, KINDS[i][0]) != NULL) {
            return KINDS[i][1];
        }
    }
    return strstr(type, "scalar") || strstr(type, "matrix") || strstr(type, "range") ? NULL
                                                                                     : "an object";
}

static bool take_number(Cursor *cursor, const char *name, double *value, Error *error)
{
    skip_space(cursor);
    const char *end = number_scan(cursor->at + (*cursor->at == '(' || *cursor->at == ','), value,
                                  &(Digits){0}); /* a complex number is written (1,2) */
    const bool paired = end != NULL && *end == (*cursor->at == '(' ? ',' : ')') &&
                        (*cursor->at == '(' || *cursor->at == ',');
    if (end == NULL || (!paired && end != cursor->end && !isspace((unsigned char)*end))) {
        const bool ended = cursor->at == cursor->end || *cursor->at == '#';
        return fail_here(cursor, name,
                         ended ? "has fewer values than its size says"
                               : "has a value that is not a number",
                         error);
    }
    cursor->at = end + (*end == ')');
    return true;
}

/* base:increment:limit, whose last value may pass the limit by a rounding error. */
static bool read_range(Arena *arena, Cursor *cursor, Workspace *workspace, Variable *variable,
                       Error *error)
{
    if (take(cursor, "#")) {
        skip_line(cursor);
    }
    double base, limit, increment;
    if (!take_number(cursor, variable->name, &base, error) ||
        !take_number(cursor, variable->name, &limit, error) ||
        !take_number(cursor, variable->name, &increment, error)) {
        return false;
    }
    const double slack = 3 * DBL_EPSILON * larger(fabs(base), fabs(limit)) / fabs(increment);
    /* With no increment, as in ones(1, n), the second number is the count. */
    const double count =
        increment == 0 ? limit : floor((limit - base) / increment + smaller(slack, 0.5)) + 1;
    variable->columns = count > 0 ? (size_t)smaller(count, UINT32_MAX) : 0;
    if (!workspace_make_room(arena, workspace, variable, error)) {
        return false;
    }
    for (size_t i = 0; variable->at != NULL && i < variable->columns; i++) {
        const double value = base + (double)i * increment;
        variable->at[i] = increment > 0   ? smaller(value, limit)
                          : increment < 0 ? larger(value, limit)
                                          : base;
    }
    return true;
}

static bool read_values(Arena *arena, Cursor *cursor, Workspace *workspace, SavedEntry *entry,
                        Error *error)
{
    Variable *variable = &entry->variable;
    if (variable->other == NULL && strstr(entry->type, "range") != NULL) {
        return read_range(arena, cursor, workspace, variable, error);
    }
    if (variable->other == NULL && entry->elements > (size_t)(cursor->end - cursor->at)) {
        return fail_here(cursor, variable->name, "has fewer values than its size says", error);
    }
    if (!workspace_make_room(arena, workspace, variable, error)) {
        return false;
    }
    const char *integers = strstr(entry->type, "int");
    if (integers != NULL) {
        const size_t bits = strtoul(integers + strlen("int"), NULL, 10);
        variable_set_integers(variable, min_size(bits, 64) / 8, entry->type[0] != 'u');
    }
    variable->precision.relative_step = strstr(entry->type, "float") != NULL ? SINGLE_STEP : 0;
    double imaginary_peak = 0;
    for (size_t i = 0; variable->at != NULL && i < variable->rows * variable->columns; i++) {
        double *real = &variable->at[entry->by_rows ? variable_place(variable, i) : i];
        double imaginary = 0;
        if (!take_number(cursor, variable->name, real, error) ||
            (*cursor->at == ',' && !take_number(cursor, variable->name, &imaginary, error))) {
            return false;
        }
        imaginary_peak = imaginary_peak_with(imaginary_peak, imaginary);
    }
    if (variable->at != NULL) {
        variable_settle_complex(variable, imaginary_peak);
    }
    return true;
}

/* Skips `count` characters from the start of the next line, and returns where they start. */
static const char *skip_characters(Cursor *cursor, size_t count)
{
    skip_line(cursor);
    const char *start = cursor->at;
    cursor->at += min_size(count, (size_t)(cursor->end - cursor->at));
    return start;
}

/* Moves on to the next "# name:". Strings are skipped by their length, since they may hold those
 * very words, and are kept in the entry. */
static void skip_body(Arena *arena, Cursor *cursor, Workspace *workspace, SavedEntry *entry)
{
    const bool text = strstr(entry->type, "string") != NULL;
    if (text && entry->elements > 1) {
        skip_characters(cursor, entry->elements);
    }
    for (skip_space(cursor);
         cursor->at < cursor->end && !string_starts_with(cursor->at, "# name: ");
         skip_space(cursor)) {
        if (take(cursor, "# length:")) {
            entry->length = take_count(cursor);
            const char *start = skip_characters(cursor, text ? entry->length : 0);
            if (text && workspace_takes_text(workspace, 1, (double)(cursor->at - start))) {
                LIST_ADD(arena, entry->variable.texts,
                         string_valid_utf8(arena, string_between(arena, start, cursor->at)));
            }
        } else {
            skip_line(cursor);
        }
    }
}

static size_t count_members(const SavedEntry *entry)
{
    if (string_equal(entry->type, "cell")) {
        return entry->elements;
    }
    const bool has_fields = strstr(entry->type, "struct") != NULL ||
                            string_equal(entry->type, "class") ||
                            string_equal(entry->type, "function handle");
    return has_fields ? entry->length : 0;
}

/* From after "# name: " to the first value. */
static bool take_heading(Arena *arena, Cursor *cursor, SavedEntry *entry, Error *error)
{
    *entry = (SavedEntry){.variable.name = take_rest_of_line(arena, cursor), .type = ""};
    for (;;) {
        if (!take(cursor, "# type: ")) {
            return fail_here(cursor, entry->variable.name, "has no \"# type:\" line", error);
        }
        take(cursor, "global ");
        entry->type = take_rest_of_line(arena, cursor);
        /* What find() returns is a wrapper around one more entry. */
        if (!string_equal(entry->type, "lazy_index") || !take(cursor, "# name: ")) {
            break;
        }
        skip_line(cursor);
    }
    entry->variable.other = other_kind(entry->type);
    entry->variable.was_complex = strstr(entry->type, "complex") != NULL;
    take_shape(cursor, entry);
    return true;
}

/* An entry whose members are being read. */
typedef struct {
    const char *name;
    const char *field; /* where it is a cell array that stands for a field of the struct `name` */
    const char *type;
    size_t count, done;
} Container;

typedef struct {
    Container open[DEEPEST_MEMBER * 2];
    size_t depth;
    uint64_t passed_over; /* how many of the next entries are members that are not read */
} Nesting;

/* Gives the entry its path, and returns the container that it is, should it have members. */
static Container place_entry(Arena *arena, Nesting *nesting, Variable *variable, const char *type)
{
    while (nesting->depth > 0 &&
           nesting->open[nesting->depth - 1].done == nesting->open[nesting->depth - 1].count) {
        nesting->depth--;
    }
    if (nesting->depth > 0) {
        Container *parent = &nesting->open[nesting->depth - 1];
        const size_t index = parent->done++;
        if (string_equal(parent->type, "struct")) {
            return (Container){parent->name, variable->name, type};
        }
        variable->member = true;
        variable->name = string_equal(parent->type, "cell")
                             ? member_name(arena, parent->name, index, parent->count, parent->field)
                             : member_name(arena, parent->name, 0, 1, variable->name);
    }
    return (Container){variable->name, NULL, type};
}

static bool read_entry(Arena *arena, Cursor *cursor, Workspace *workspace, Nesting *nesting,
                       Error *error)
{
    SavedEntry entry;
    if (!take_heading(arena, cursor, &entry, error)) {
        return false;
    }
    if (nesting->passed_over > 0) {
        skip_body(arena, cursor, workspace, &entry);
        nesting->passed_over = nesting->passed_over - 1 + count_members(&entry);
        return true;
    }
    Container own = place_entry(arena, nesting, &entry.variable, entry.type);
    if (own.field == NULL && !read_values(arena, cursor, workspace, &entry, error)) {
        return false;
    }
    skip_body(arena, cursor, workspace, &entry);
    if (own.field == NULL) {
        LIST_ADD(arena, workspace->variables, entry.variable);
    }
    own.count = count_members(&entry);
    if (string_place_among(entry.type, "cell|struct|scalar struct") > 0 &&
        nesting->depth < COUNT_OF(nesting->open) &&
        workspace->members + own.count <= MOST_MEMBERS) {
        nesting->open[nesting->depth++] = own;
    } else {
        nesting->passed_over = own.count;
    }
    return true;
}

bool octave_text_read(Arena *arena, Input input, Workspace *workspace, Error *error)
{
    if (!input_load(arena, &input, error)) {
        return false;
    }
    Cursor cursor = {input, input.bytes, input.bytes + input.size};
    take(&cursor, "\uFEFF");
    skip_body(arena, &cursor, workspace, &(SavedEntry){.type = ""});
    for (Nesting nesting = {0}; take(&cursor, "# name: ");) {
        if (!read_entry(arena, &cursor, workspace, &nesting, error)) {
            return false;
        }
    }
    return true;
}
