/* What a column's title says: "Duration (ms)" is the word "duration" and the suffix "ms". */
#ifndef SYNTHLAB_IO_TABLE_TITLE_H
#define SYNTHLAB_IO_TABLE_TITLE_H

#include "io/table/table.h"
#include "io/value.h"

typedef struct {
    Strings words;      /* in lower case; the suffix is among them */
    const char *suffix; /* "" when it names no unit */
} Title;

Title title_parse(Arena *arena, const char *text);

/* Whether it has one of the `words`, which stand between spaces. */
bool title_has(Title title, const char *words);

/* What a column can be for. */
typedef struct {
    const char *name;  /* for messages */
    const char *words; /* any of which in a title picks this role */
    Unit unit;
    bool unused; /* known, but not one to suggest */
} Role;

typedef struct {
    bool present;
    size_t index;
    Title title;
} Field;

/* The first role that the title fits, or `count`. */
size_t role_of(Title title, const Role *roles, size_t count);

/* Whether the table lies on its side, with a title at the start of each row. */
bool rows_have_roles(Arena *arena, const Table *table, const Role *roles, size_t count);

/* Fills a field for each role from the header. A column of numbers that fits no role is an error,
 * so that a mistyped title is noticed, unless the column only counts the rows. A comment is no
 * header unless it names every column. Nor is a row that names no column and has a different width
 * from the others. */
bool fields_find(Arena *arena, Table *table, const Role *roles, size_t count, Field *fields,
                 Error *error);

/* Without a header, the columns have the roles in `order`. Either way no row may be longer. */
bool fields_by_position(const Table *table, const size_t *order, size_t count, Field *fields,
                        Error *error);

/* The number in the field's cell, in the role's unit. */
bool field_value(const Table *table, TableRow row, Role role, Field field, double *value,
                 Error *error);

#endif
