/* Reading the sheet: whose it is, and who is in it. */
#include "grade/roster/columns.h"

#include "base/unicode.h"

#include <stdlib.h>
#include <string.h>

static bool is_sheet_of(Arena *arena, const Table *table, const Platform *platform)
{
    const Strings sets = string_split(arena, platform->own_titles, "|");
    for (size_t s = 0; s < sets.count; s++) {
        const Strings titles = string_split(arena, sets.at[s], ",");
        size_t found = 0;
        while (found < titles.count && usual_column(arena, table, titles.at[found]) != NO_COLUMN) {
            found++;
        }
        if (found == titles.count) {
            return true;
        }
    }
    return false;
}

/* The first platform whose column titles the sheet has, or else LAYOUT_FOLDERS. */
static Layout platform_by_titles(Arena *arena, const Table *table)
{
    Layout layout = LAYOUT_MOODLE;
    while (layout < LAYOUT_FOLDERS && !is_sheet_of(arena, table, PLATFORMS[layout])) {
        layout++;
    }
    return layout;
}

/* The ids of Moodle ("Participant 17") and Canvas are numbers, whatever a spreadsheet made of them.
 * NULL for a cell that holds none. */
static const char *numeric_id(Arena *arena, const char *cell)
{
    const char *digits = cell;
    while (*(digits += strcspn(digits, "0123456789")) == '0' && count_digits(digits) > 1) {
        digits++;
    }
    const size_t length = count_digits(digits);
    const char *rest = digits + length;
    const bool whole = rest[strspn(rest, ".,0\"")] == '\0' && strchr(rest, ',') == NULL;
    return length > 0 && whole ? string_copy(arena, digits, length) : NULL;
}

static int in_order(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static const char *lookup_key(Arena *arena, Lookup lookup, const char *text)
{
    if (lookup == BY_ID) {
        return unicode_folded(arena, text);
    }
    if (lookup == BY_NAME) {
        const Strings words = unicode_words(arena, text);
        LIST_SORT(words, in_order);
        return string_join(arena, words, " ");
    }
    const char *key = plain_text(arena, text);
    key += strspn(key, "#'=\""); /* which keep a spreadsheet from taking it for a number */
    const char *number = count_digits(key) > 0 ? numeric_id(arena, key) : NULL;
    return number != NULL ? number : key;
}

KeyedList roster_find(Arena *arena, const Roster *roster, Lookup lookup, const char *text)
{
    return keyed_find(roster->keys[lookup], lookup_key(arena, lookup, text));
}

const char *roster_rows_text(Arena *arena, const Roster *roster, KeyedList rows)
{
    Strings texts = {0};
    for (size_t i = 0; i < rows.count; i++) {
        const Enrolled *student = &roster->students.at[rows.at[i].index];
        strings_printf(arena, &texts, "%s (%s %zu)", student->id, roster->table.place,
                       student->row.at[0].line);
    }
    return some_of(arena, texts);
}

static int by_line(const void *line, const void *student)
{
    const size_t own = ((const Enrolled *)student)->row.at[0].line;
    return (*(const size_t *)line > own) - (*(const size_t *)line < own);
}

const Enrolled *roster_row_of(const Roster *roster, const Student *student)
{
    return bsearch(&student->roster_line, roster->students.at, roster->students.count,
                   sizeof(Enrolled), by_line);
}

/* Adds the key unless this student has it already. Their keys are the last in the list. */
static void add_key(Arena *arena, Roster *roster, Lookup lookup, const char *text, size_t index)
{
    KeyedList *keys = &roster->keys[lookup];
    const char *key = lookup_key(arena, lookup, text);
    for (size_t k = keys->count; k > 0 && keys->at[k - 1].index == index; k--) {
        key = string_equal(keys->at[k - 1].key, key) ? "" : key;
    }
    if (*key != '\0') {
        LIST_ADD(arena, *keys, (Keyed){key, index});
    }
}

/* Whether a column with this title identifies a student. A first or last name alone does not: it
 * could belong to someone who is not in the roster. */
static bool tells_students_apart(Arena *arena, const char *title)
{
    static const char *const TITLES[] = {"*id",    "*id number", "*name",
                                         "*mail*", "*login*",    "student"};
    const char *plain = plain_text(arena, title);
    bool fits = false;
    for (size_t i = 0; i < COUNT_OF(TITLES); i++) {
        fits |= string_matches(TITLES[i], plain);
    }
    return fits && !string_starts_with(plain, "first") && !string_starts_with(plain, "last") &&
           strstr(plain, "group") == NULL && strstr(plain, "team") == NULL;
}

static void index_students(Arena *arena, Roster *roster)
{
    const TableRow header = roster->table.header;
    bool *identifies = arena_alloc(arena, header.count, sizeof *identifies);
    for (size_t c = 0; c < header.count; c++) {
        identifies[c] = tells_students_apart(arena, header.at[c].text);
    }
    for (size_t i = 0; i < roster->students.count; i++) {
        const Enrolled *student = &roster->students.at[i];
        add_key(arena, roster, BY_ID, student->id, i);
        add_key(arena, roster, BY_ID_IN_ANY_FORM, student->id, i);
        add_key(arena, roster, BY_OTHER_CELL, student->name, i);
        add_key(arena, roster, BY_OTHER_CELL, row_cell(student->row, roster->id_column).text, i);
        for (size_t c = 0; c < header.count; c++) {
            if (identifies[c]) {
                add_key(arena, roster, BY_OTHER_CELL, row_cell(student->row, c).text, i);
            }
        }
        /* Brightspace can be set to put the username before the name. */
        add_key(arena, roster, BY_NAME, student->name, i);
        add_key(arena, roster, BY_NAME,
                *student->name == '\0' ? ""
                                       : string_printf(arena, "%s %s", student->id, student->name),
                i);
    }
    for (Lookup lookup = BY_ID; lookup < LOOKUPS; lookup++) {
        keyed_sort(roster->keys[lookup]);
    }
}

static bool ids_differ(const Roster *roster, Error *error)
{
    const KeyedList ids = roster->keys[BY_ID];
    for (size_t i = 1; i < ids.count; i++) {
        if (string_equal(ids.at[i].key, ids.at[i - 1].key)) {
            const Enrolled *second = &roster->students.at[ids.at[i].index];
            return FAIL_AT_CELL(error, &roster->table, second->row.at[0],
                                "%.60s stands on line %zu too; --id-column names a column in which "
                                "no two students are alike",
                                second->id,
                                roster->students.at[ids.at[i - 1].index].row.at[0].line);
        }
    }
    return true;
}

typedef struct {
    size_t whole, first, last;
} NameColumns;

static bool add_enrolled(Arena *arena, Roster *roster, NameColumns names, TableRow row,
                         Error *error)
{
    const char *typed = cell_text(arena, row, roster->id_column);
    const char *title = cell_text(arena, roster->table.header, roster->id_column);
    Enrolled student = {PLATFORMS[roster->platform]->numeric_ids ? numeric_id(arena, typed) : typed,
                        cell_text(arena, row, names.whole),
                        cell_text(arena, row, roster->group_column), row,
                        status_read(arena, roster, cell_text(arena, row, roster->status_column))};
    if (*typed == '\0' || string_equal(typed, title)) {
        return true; /* Canvas's Points Possible, a remark, or the header again */
    }
    if (student.id == NULL) {
        return FAIL_AT_CELL(error, &roster->table, row_cell(row, roster->id_column),
                            "\"%.60s\" under %s is not a number, as the ids of %s are", typed,
                            title, PLATFORMS[roster->platform]->title);
    }
    if (*student.name == '\0') {
        student.name =
            string_trimmed(arena, string_printf(arena, "%s %s", cell_text(arena, row, names.first),
                                                cell_text(arena, row, names.last)));
    }
    LIST_ADD(arena, roster->students, student);
    return true;
}

static bool add_students(Arena *arena, Roster *roster, Error *error)
{
    const Table *table = &roster->table;
    const NameColumns names = {
        usual_column(arena, table, "full name|student name|student|name|" TRANSLATED_NAME_TITLES),
        usual_column(arena, table, "first name|firstname|given name"),
        usual_column(arena, table, "last name|lastname|family name|surname")};
    for (size_t r = 0; r < table->rows.count; r++) {
        if (!add_enrolled(arena, roster, names, table->rows.at[r], error)) {
            return false;
        }
    }
    index_students(arena, roster);
    return roster->students.count > 0 ? ids_differ(roster, error)
                                      : FAIL(error, "%s: lists no students", table->name);
}

bool roster_read(Arena *arena, Input input, RosterOptions options, Layout layout, Roster *roster,
                 Error *error)
{
    *roster = (Roster){input, options, .group_column = NO_COLUMN};
    const Table *table = &roster->table;
    if (!input_load(arena, &roster->input, error) ||
        !class_table_read(arena, roster->input, &roster->table, &roster->warnings, error)) {
        return false;
    }
    const IdRelation ids = PLATFORMS[layout]->ids;
    roster->platform =
        ids == IDS_SHARED || ids == IDS_BY_ASSIGNMENT ? layout : platform_by_titles(arena, table);
    if (!sheet_column(arena, table, "id-column", options.id_column,
                      PLATFORMS[roster->platform]->id_titles, &roster->id_column, error) ||
        !sheet_column(arena, table, "status-column", options.status_column,
                      "status|statut|estado|stato", &roster->status_column, error) ||
        (options.groups == NULL && !sheet_column(arena, table, "group-column", options.group_column,
                                                 GROUP_TITLES, &roster->group_column, error))) {
        return false;
    }
    if (roster->id_column == NO_COLUMN) {
        return FAIL(error, "%s: say with --id-column which column identifies a student; it has %s",
                    input.name, sheet_titles(arena, table));
    }
    return add_students(arena, roster, error) &&
           (options.groups == NULL || groups_read(arena, roster, error));
}
