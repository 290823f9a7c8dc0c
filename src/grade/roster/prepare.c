/* What the grade's column expects, and which of its cells stay as they are. */
#include "base/unicode.h"
#include "grade/roster/assignment.h"
#include "grade/roster/columns.h"

#include <string.h>

/* The end of the number that `text` starts with, which may have dots and commas. `text` itself if
 * there is none. */
static const char *number_end(const char *text)
{
    const char *end = text + (*text == '-');
    const size_t length = strspn(end, "0123456789.,");
    if (strspn(end, ".,") == length) {
        return text;
    }
    end += length;
    const bool exponent = *end == 'e' || *end == 'E';
    const char *power = exponent ? end + 1 + (end[1] == '+' || end[1] == '-') : "";
    return count_digits(power) > 0 ? power + count_digits(power) : end;
}

static bool is_number(const char *text)
{
    return *text != '\0' && *number_end(text) == '\0';
}

/* Moodle's import drops a grade that is not one of the scale's words, which the cell lists. */
static bool check_scale(Arena *arena, const Roster *roster, Classroom *classroom, const char *cell,
                        Error *error)
{
    const Strings words = string_split(arena, cell, "\n,");
    bool numbers = true;
    for (size_t i = 0; i < words.count; i++) {
        numbers &= is_number(string_trimmed(arena, words.at[i]));
    }
    const char *scale =
        string_printf(arena, "%s is graded on a scale (%s), and Moodle drops any other grade",
                      roster->table.name, unicode_composed(arena, some_of(arena, words)));
    LIST_ADD(arena, classroom->warnings, scale);
    return numbers || FAIL(error,
                           "%s; give the assignment points and download the worksheet again, or "
                           "leave out --roster",
                           scale);
}

/* Sets `maximum` to the text that starts with the sheet's own, or to "". */
static bool read_maximum(Arena *arena, const Roster *roster, Classroom *classroom,
                         const char **maximum, Error *error)
{
    AssignmentTitle read;
    column_assignment(arena, roster, roster->grade_column, &read);
    *maximum = read.maximum;
    if (!PLATFORMS[roster->platform]->worksheet) {
        return true;
    }
    const size_t next = roster->grade_column + 1;
    const size_t titled = usual_column(arena, &roster->table, "scale|skala");
    const TableRow row = roster->students.at[0].row;
    const bool localised = roster->options.grade_column != NULL;
    const char *scale = row_cell(row, titled != NO_COLUMN ? titled : next).text;
    if (titled != NO_COLUMN ||
        (localised && next != roster->feedback_column && strchr(scale, '\n') != NULL)) {
        return check_scale(arena, roster, classroom, scale, error);
    }
    const size_t column = usual_column(arena, &roster->table, "maximum grade");
    *maximum = cell_text(arena, row, column == NO_COLUMN && localised ? next : column);
    return true;
}

/* '.', ',', or 0 for a number that has neither. Only the last one counts: earlier ones separate
 * thousands. */
static char decimal_mark(const char *number)
{
    char mark = '\0';
    for (; *number != '\0' && strchr("0123456789.,", *number) != NULL; number++) {
        mark = (char)(count_digits(number) == 0 ? *number : mark);
    }
    return mark;
}

/* Whether the sheet writes 7,5 for 7.5. Its maximum may show that, or else its grades, or else a
 * semicolon between its cells. */
static bool has_decimal_comma(Arena *arena, const Roster *roster, const char *maximum)
{
    char mark = decimal_mark(maximum);
    for (size_t c = 0; mark == '\0' && c < roster->table.header.count; c++) {
        AssignmentTitle read;
        const bool grades = c == roster->grade_column || column_assignment(arena, roster, c, &read);
        for (size_t i = 0; grades && mark == '\0' && i < roster->students.count; i++) {
            const char *cell = row_cell(roster->students.at[i].row, c).text;
            cell += strspn(cell, " ");
            const char *last = strrchr(cell, ',');
            mark = decimal_mark(last != NULL && count_digits(last + 1) == 3 ? "" : cell);
        }
    }
    return mark == ',' || (mark == '\0' && roster->table.delimiter == ';');
}

Points roster_full_marks(const Roster *roster, const Rubric *rubric)
{
    return roster->options.out_of > 0 ? roster->options.out_of : rubric->total;
}

static void compare_maximum(Arena *arena, const Roster *roster, Classroom *classroom,
                            const char *text)
{
    const char mark = decimal_mark(text);
    Text plain = text_new(arena);
    for (const char *end = number_end(text); text < end; text++) {
        text_add_bytes(&plain, *text == mark ? "." : text,
                       *text == mark || strchr(".,", *text) == NULL);
    }
    const Points written = roster_full_marks(roster, classroom->rubric);
    Points maximum;
    Error unused;
    if (points_parse(plain.at, &maximum, &unused) && maximum > 0 && maximum != written) {
        strings_printf(
            arena, &classroom->warnings,
            "%s expects grades out of %s, but these are out of %s; --out-of %s scales them",
            roster->table.name, points_text(arena, maximum), points_text(arena, written),
            points_text(arena, maximum));
    }
}

bool roster_takes_grade(const Roster *roster, const Student *student)
{
    return student->roster_line > 0 && student->kept_cell == NULL && student->held == 0 &&
           (student->submitted || roster->options.zero_missing);
}

/* A grade may replace an earlier grade, or Blackboard's "Needs Grading". The 0 for missing work
 * replaces neither, since both show that there was work. */
static bool may_replace(Arena *arena, const Roster *roster, const Student *student,
                        const char *cell)
{
    const char *key = unicode_key(arena, cell);
    const char *replace = roster->options.replace;
    if (*key == '\0' || string_place_among(key, "-|–|—") > 0 ||
        (replace != NULL && string_place_among(key, unicode_key(arena, replace)) > 0)) {
        return true;
    }
    return student->submitted ? is_number(key) || string_starts_with(key, "needs grading") ||
                                    string_starts_with(key, "in progress")
                              : is_number(key) && key[strspn(key, "0.,")] == '\0';
}

/* What the cells of the two columns hold now. */
typedef struct {
    size_t filled, grades, comments, locked, kept;
    Strings withheld; /* the texts that stay in place of a grade that was earned */
} CellTally;

static CellTally keep_cells(Arena *arena, const Roster *roster, Classroom *classroom)
{
    const size_t changeable = usual_column(arena, &roster->table, "grade can be changed");
    CellTally tally = {0};
    for (size_t s = 0; s < classroom->students.count; s++) {
        Student *student = &classroom->students.at[s];
        if (!roster_takes_grade(roster, student)) {
            continue;
        }
        const TableRow row = roster_row_of(roster, student)->row;
        const char *cell = cell_text(arena, row, roster->grade_column);
        if (!may_replace(arena, roster, student, cell)) {
            student->kept_cell = cell;
            tally.kept++;
            if (student->submitted) {
                strings_add_once(arena, &tally.withheld, string_printf(arena, "\"%s\"", cell));
            }
            continue;
        }
        tally.filled++;
        tally.grades += is_number(cell);
        tally.comments += *cell_text(arena, row, roster->feedback_column) != '\0';
        tally.locked += string_equal_any_case(cell_text(arena, row, changeable), "no");
    }
    return tally;
}

static const char *what_they_held(Arena *arena, size_t count, const char *noun)
{
    return count == 0
               ? string_printf(arena, "which held no %s", noun)
               : string_printf(arena, "in place of %s",
                               counted(arena, count, string_printf(arena, "earlier %s", noun)));
}

static void state_columns(Arena *arena, const Roster *roster, Classroom *classroom, CellTally tally)
{
    const TableRow header = roster->table.header;
    strings_printf(
        arena, &classroom->decisions, "Grades out of %s go into %s of %s, %s.%s",
        points_text(arena, roster_full_marks(roster, classroom->rubric)),
        counted(arena, tally.filled, "cell"),
        roster->adds_grade_column
            ? "a new column"
            : string_printf(arena, "\"%s\"", cell_text(arena, header, roster->grade_column)),
        what_they_held(arena, tally.grades, "grade"),
        tally.kept == 0
            ? ""
            : string_printf(arena, " Left alone: %s.", counted(arena, tally.kept, "cell")));
    if (roster->feedback_column != NO_COLUMN) {
        strings_printf(arena, &classroom->decisions, "Feedback goes into those rows of \"%s\", %s.",
                       cell_text(arena, header, roster->feedback_column),
                       what_they_held(arena, tally.comments, "comment"));
    }
    if (usual_column(arena, &roster->table, "last modified (grade)") != NO_COLUMN) {
        LIST_ADD(arena, classroom->decisions,
                 "Moodle's import will skip any row that was graded there after this worksheet was "
                 "downloaded.");
    }
}

static void warn_of_cells(Arena *arena, const Roster *roster, Classroom *classroom, CellTally tally)
{
    const Table *table = &roster->table;
    if (tally.withheld.count > 0) {
        strings_printf(arena, &classroom->warnings,
                       "%s keeps %s where students have earned a grade; --replace TEXT writes over "
                       "such a cell",
                       table->name, some_of(arena, tally.withheld));
    }
    if (tally.locked > 0) {
        strings_printf(arena, &classroom->warnings,
                       "Moodle's import will skip %s whose grade cannot be changed",
                       counted(arena, tally.locked, "row"));
    }
    AssignmentTitle read;
    if (!column_assignment(arena, roster, roster->grade_column, &read)) {
        return;
    }
    if (tally.grades > 0 && roster->options.grade_column == NULL &&
        !string_equal(spaced_words(arena, read.name),
                      spaced_words(arena, classroom->rubric->title))) {
        strings_printf(arena, &classroom->warnings,
                       "\"%s\" holds grades already, and is not the rubric's title; --grade-column "
                       "names another column",
                       read.name);
    }
    if (read.not_in_points) {
        strings_printf(arena, &classroom->warnings,
                       "\"%s\" is not shown in points, which are what it gets; have it show its "
                       "score, and download the sheet again",
                       read.name);
    }
}

/* A comma without quotes moves the cells after it, so the grade would land in another column. */
static bool rows_line_up(const Roster *roster, Error *error)
{
    const Table *table = &roster->table;
    const Enrolled *longer = NULL;
    size_t even = 0;
    for (const Enrolled *each = roster->students.at;
         each < roster->students.at + roster->students.count; each++) {
        const bool open_comma = each->row.count == table->header.count + 1 &&
                                *each->row.at[table->header.count].text == '\0';
        longer = longer == NULL && open_comma ? each : longer;
        even += each->row.count == table->header.count;
    }
    bool spaced = false; /* as in Lee, Ann */
    for (size_t c = 1; longer != NULL && c <= min_size(roster->grade_column, table->header.count);
         c++) {
        spaced |= *longer->row.at[c].text == ' ';
    }
    return even == 0 || !spaced ||
           FAIL_AT_CELL(
               error, table, longer->row.at[0],
               "has a cell more than the header; put quotes around the name that holds a \"%c\"",
               table->delimiter);
}

bool roster_prepare(Arena *arena, Roster *roster, Classroom *classroom, Error *error)
{
    const char *maximum;
    if (!settle_columns(arena, roster, classroom, error) || !rows_line_up(roster, error) ||
        !read_maximum(arena, roster, classroom, &maximum, error) ||
        !statuses_check(arena, roster, classroom, error)) {
        return false;
    }
    roster->decimal_comma = has_decimal_comma(arena, roster, maximum);
    compare_maximum(arena, roster, classroom, maximum);
    const CellTally tally = keep_cells(arena, roster, classroom);
    state_columns(arena, roster, classroom, tally);
    warn_of_cells(arena, roster, classroom, tally);
    return true;
}
