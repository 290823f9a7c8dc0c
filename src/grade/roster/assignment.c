#include "grade/roster/assignment.h"

#include "grade/roster/columns.h"

#include <string.h>

static const char GRADE_TITLES[] = "grade|score|points|mark";

typedef LIST(size_t) ColumnList;

/* Canvas has each assignment's maximum in a row of its own. */
static const char *points_possible(Arena *arena, const Table *table, size_t column)
{
    enum { NEAR_TOP = 3 };
    for (size_t r = 0; r < min_size(table->rows.count, NEAR_TOP); r++) {
        if (string_equal(plain_text(arena, table->rows.at[r].at[0].text), "points possible")) {
            return cell_text(arena, table->rows.at[r], column);
        }
    }
    return "";
}

bool column_assignment(Arena *arena, const Roster *roster, size_t column, AssignmentTitle *read)
{
    const Platform *platform = PLATFORMS[roster->platform];
    const char *title = cell_text(arena, roster->table.header, column);
    const char *possible = points_possible(arena, &roster->table, column);
    const bool known =
        platform->read_assignment != NULL && platform->read_assignment(arena, title, read);
    *read = known ? *read : (AssignmentTitle){title};
    read->maximum = read->maximum != NULL ? read->maximum : possible;
    return known || count_digits(possible) > 0;
}

static bool fail_to_choose(Arena *arena, const Roster *roster, ColumnList columns, Error *error)
{
    Strings titles = {0};
    for (size_t i = 0; i < columns.count; i++) {
        LIST_ADD(arena, titles, cell_text(arena, roster->table.header, columns.at[i]));
    }
    return FAIL(error, "%s: say with --grade-column which assignment this is: %s",
                roster->table.name, string_join(arena, titles, "; "));
}

static const char *numbers_in(Arena *arena, const char *text)
{
    Text numbers = text_new(arena);
    while (*(text += strcspn(text, "0123456789")) != '\0') {
        text += count_digits(text) > 1 && *text == '0';
        text_printf(&numbers, " %.*s ", (int)count_digits(text), text);
        text += count_digits(text);
    }
    return numbers.at;
}

/* Lab 2 is not Lab 3, even if it is the only assignment in the sheet. A rubric without a title goes
 * by its file's name, whose numbers mean nothing. */
static bool numbers_conflict(Arena *arena, const char *name, const Rubric *rubric)
{
    const char *own = numbers_in(arena, rubric->title);
    const char *other = numbers_in(arena, name);
    return !string_equal(rubric->title, path_name(rubric->text.name)) &&
           strstr(own, other) == NULL && strstr(other, own) == NULL;
}

/* The one column that has the name of this assignment or a grade's usual title; or else the only
 * assignment. NO_COLUMN when there is none. */
static bool find_grade_column(Arena *arena, Roster *roster, const Classroom *classroom,
                              Error *error)
{
    const char *title = spaced_words(arena, classroom->rubric->title);
    const char *downloaded =
        classroom->assignment == NULL ? title : spaced_words(arena, classroom->assignment);
    ColumnList named = {0};
    ColumnList possible = {0};
    bool conflict = false;
    for (size_t c = 0; c < roster->table.header.count; c++) {
        AssignmentTitle read;
        const bool assignment = column_assignment(arena, roster, c, &read);
        const char *name = spaced_words(arena, read.name);
        const bool usual = !assignment && string_place_among(name, GRADE_TITLES) > 0;
        const bool own =
            *name != '\0' && (string_equal(name, title) || string_equal(name, downloaded));
        if (own || usual) {
            LIST_ADD(arena, named, c);
        }
        if (own || usual || assignment) {
            LIST_ADD(arena, possible, c);
        }
        conflict |= assignment && !own && numbers_conflict(arena, read.name, classroom->rubric);
        roster->grade_column = own ? c : roster->grade_column;
    }
    if (named.count == 1 && roster->grade_column != NO_COLUMN) {
        return true;
    }
    if (possible.count > 1 || conflict) {
        return fail_to_choose(arena, roster, named.count > 1 ? named : possible, error);
    }
    roster->grade_column = possible.count == 1 ? possible.at[0] : NO_COLUMN;
    return true;
}

/* "Lab 3" means the assignment of that name, though another's title may start in the same way. */
static bool take_grade_column(Arena *arena, Roster *roster, const char *asked, Error *error)
{
    ColumnList named = {0};
    for (size_t c = 0; asked[count_digits(asked)] != '\0' && c < roster->table.header.count; c++) {
        AssignmentTitle read;
        column_assignment(arena, roster, c, &read);
        if (string_equal(plain_text(arena, read.name), plain_text(arena, asked))) {
            LIST_ADD(arena, named, c);
            roster->grade_column = c;
        }
    }
    return named.count == 1 || sheet_column(arena, &roster->table, "grade-column", asked, "",
                                            &roster->grade_column, error);
}

bool settle_columns(Arena *arena, Roster *roster, Classroom *classroom, Error *error)
{
    const Table *table = &roster->table;
    const RosterOptions options = roster->options;
    roster->grade_column = NO_COLUMN;
    if (!(options.grade_column != NULL
              ? take_grade_column(arena, roster, options.grade_column, error)
              : find_grade_column(arena, roster, classroom, error)) ||
        !sheet_column(arena, table, "feedback-column", options.feedback_column,
                      "feedback comments|feedback to learner|feedback", &roster->feedback_column,
                      error)) {
        return false;
    }
    if (roster->grade_column == NO_COLUMN && PLATFORMS[roster->platform]->fixed_columns) {
        return FAIL(error, "%s: say with --grade-column which column takes the grade; it has %s",
                    table->name, sheet_titles(arena, table));
    }
    if (roster->grade_column == NO_COLUMN) {
        roster->adds_grade_column = true;
        roster->grade_column = max_size(table->header.count, table_width(table));
        strings_printf(arena, &classroom->warnings,
                       "%s has no column for the grade, so one is added", table->name);
    }
    return (roster->grade_column != roster->id_column &&
            roster->feedback_column != roster->id_column &&
            roster->grade_column != roster->feedback_column) ||
           FAIL(error, "%s: the id, the grade and the feedback each need a column of their own",
                table->name);
}
