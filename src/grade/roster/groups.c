/* A table of groups: a row for each member, as the platforms export it, or a row for each group. */
#include "grade/roster/columns.h"

#include "base/unicode.h"

#include <string.h>

typedef struct {
    Roster *roster;
    Table table;
    size_t group_column;
    bool headed;
    Strings strangers, ungrouped;
} GroupTable;

/* Tries the lookups from the strictest on, until one finds a row. */
static KeyedList find_member(Arena *arena, const Roster *roster, const char *text)
{
    KeyedList found = {0};
    for (Lookup lookup = BY_ID; lookup < LOOKUPS && found.count == 0; lookup++) {
        found = roster_find(arena, roster, lookup, text);
    }
    return found;
}

/* A cell may list several members. "Lee, Ann" has a comma too, so the whole cell is tried first. */
static Strings members_in(Arena *arena, const Roster *roster, const char *cell)
{
    const char *marks = find_member(arena, roster, cell).count > 0 ? ""
                        : strpbrk(cell, ";|\n") != NULL            ? ";|\n"
                                                                   : ",";
    const Strings parts = string_split(arena, cell, marks);
    Strings members = {0};
    for (size_t i = 0; i < parts.count; i++) {
        const char *member = unicode_composed(arena, string_trimmed(arena, parts.at[i]));
        if (*member != '\0') {
            LIST_ADD(arena, members, member);
        }
    }
    return members;
}

/* How well a column names students: an id counts for more than a name. */
static size_t column_weight(Arena *arena, const GroupTable *groups, size_t column)
{
    size_t weight = 0;
    for (size_t r = 0; r < groups->table.rows.count; r++) {
        const Strings members =
            members_in(arena, groups->roster, row_cell(groups->table.rows.at[r], column).text);
        for (size_t i = 0; i < members.count; i++) {
            const char *member = members.at[i];
            const bool by_id =
                roster_find(arena, groups->roster, BY_ID_IN_ANY_FORM, member).count == 1;
            weight += by_id ? 3 : find_member(arena, groups->roster, member).count > 0 ? 2 : 0;
        }
    }
    return weight;
}

/* If the first row names a student, the table has no header, and that row counts too. */
static void take_header_as_row(Arena *arena, GroupTable *groups)
{
    Table *table = &groups->table;
    TableRows rows = {0};
    LIST_ADD(arena, rows, table->header);
    for (size_t r = 0; r < table->rows.count; r++) {
        LIST_ADD(arena, rows, table->rows.at[r]);
    }
    GroupTable first = *groups;
    first.table.rows = (TableRows){rows.at, 1};
    groups->headed = true;
    for (size_t c = 0; c < table->header.count; c++) {
        groups->headed &= column_weight(arena, &first, c) == 0;
    }
    table->rows = groups->headed ? table->rows : rows;
}

/* The column of the groups' names is found by its title, or else as the only one that names no
 * student. */
static bool find_group_column(Arena *arena, GroupTable *groups, Error *error)
{
    const Table *table = &groups->table;
    const char *asked = groups->roster->options.group_column;
    if (!sheet_column(arena, table, "group-column", asked, groups->headed ? GROUP_TITLES : "",
                      &groups->group_column, error)) {
        return false;
    }
    if (groups->group_column != NO_COLUMN) {
        return true;
    }
    size_t count = 0;
    for (size_t c = 0; c < table->header.count; c++) {
        if (*cell_text(arena, table->header, c) != '\0' && column_weight(arena, groups, c) == 0) {
            groups->group_column = c;
            count++;
        }
    }
    return count == 1 ||
           FAIL(error, "%s: say with --group-column which column names the group; it has %s",
                table->name, sheet_titles(arena, table));
}

/* "Member 2", but not "Member ID". */
static bool titles_one_of_several(Arena *arena, const GroupTable *groups, size_t column)
{
    const char *title = cell_text(arena, groups->table.header, column);
    const char *digits = title + strcspn(title, "0123456789");
    return !groups->headed || *title == '\0' ||
           (*digits != '\0' && digits[count_digits(digits)] == '\0');
}

/* Marks the column that names the most students, and any further ones such as "Member 2". */
static const bool *find_member_columns(Arena *arena, const GroupTable *groups, size_t width)
{
    bool *members = arena_alloc(arena, width, sizeof *members);
    size_t best = NO_COLUMN;
    size_t most = 0;
    for (size_t c = 0; c < width; c++) {
        const char *title = plain_text(arena, row_cell(groups->table.header, c).text);
        const bool of_group =
            c == groups->group_column || (groups->headed && strstr(title, "group id") != NULL);
        const size_t weight = of_group ? 0 : column_weight(arena, groups, c);
        members[c] = weight > 0 && titles_one_of_several(arena, groups, c) &&
                     (*title != '\0' || c > groups->group_column || !groups->headed);
        best = weight > most ? c : best;
        most = max_size(most, weight);
    }
    if (best == NO_COLUMN) {
        return NULL;
    }
    members[best] = true;
    return members;
}

static bool join_group(Arena *arena, GroupTable *groups, TableRow row, const char *member,
                       Error *error)
{
    Roster *roster = groups->roster;
    const char *group = cell_text(arena, row, groups->group_column);
    const KeyedList found = find_member(arena, roster, member);
    if (found.count > 1) {
        return FAIL_AT_CELL(error, &groups->table, row.at[0],
                            "%s could be %s of %s; name the member by their id", member,
                            roster_rows_text(arena, roster, found), roster->table.name);
    }
    if (found.count == 0 || *group == '\0') {
        strings_add_once(arena, found.count == 0 ? &groups->strangers : &groups->ungrouped, member);
        return true;
    }
    Enrolled *student = &roster->students.at[found.at[0].index];
    if (*student->group != '\0' &&
        !string_equal(plain_text(arena, student->group), plain_text(arena, group))) {
        return FAIL_AT_CELL(error, &groups->table, row.at[0], "%s is in both %s and %s", member,
                            student->group, group);
    }
    student->group = group;
    return true;
}

static bool join_groups(Arena *arena, GroupTable *groups, Error *error)
{
    const Table *table = &groups->table;
    const size_t width = table_width(table);
    const bool *of_members = find_member_columns(arena, groups, width);
    if (of_members == NULL) {
        return FAIL(error, "%s: names no student of %s, by id or by name", table->name,
                    groups->roster->table.name);
    }
    for (const TableRow *row = table->rows.at; row < table->rows.at + table->rows.count; row++) {
        for (size_t c = 0; c < width; c++) {
            const char *cell = row_cell(*row, c).text;
            const bool title =
                groups->headed && string_equal(cell, row_cell(table->header, c).text);
            const Strings members =
                members_in(arena, groups->roster, of_members[c] && !title ? cell : "");
            for (size_t i = 0; i < members.count; i++) {
                if (!join_group(arena, groups, *row, members.at[i], error)) {
                    return false;
                }
            }
        }
    }
    return true;
}

bool groups_read(Arena *arena, Roster *roster, Error *error)
{
    GroupTable groups = {roster};
    if (!class_table_read(arena, *roster->options.groups, &groups.table, &roster->warnings,
                          error)) {
        return false;
    }
    take_header_as_row(arena, &groups);
    if (!find_group_column(arena, &groups, error) || !join_groups(arena, &groups, error)) {
        return false;
    }
    if (groups.strangers.count > 0) {
        strings_printf(arena, &roster->warnings, "%s has members who are not in %s: %s",
                       groups.table.name, roster->table.name, some_of(arena, groups.strangers));
    }
    if (groups.ungrouped.count > 0) {
        strings_printf(arena, &roster->warnings, "%s gives no group for %s", groups.table.name,
                       some_of(arena, groups.ungrouped));
    }
    return true;
}
