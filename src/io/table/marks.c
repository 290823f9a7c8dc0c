/* The marks within a table's numbers: for decimals, and for thousands. */
#include "io/table/table.h"

#include "io/table/number.h"

#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* Whether `mark` could group the thousands, as the comma of 2,650 could. */
static bool could_group(const char *text, const char *mark)
{
    const char *first = text + strcspn(text, DIGITS);
    return first < mark && *first != '0' && mark - first <= 3 && strspn(mark + 1, DIGITS) == 3 &&
           mark[4] != 'e' && mark[4] != 'E';
}

/* The first cell of each kind. */
typedef struct {
    Cell point, comma;
    bool sure_of_comma;
} Marks;

static void unify_cell(Cell cell, Marks *marks)
{
    char *text = (char *)cell.text; /* the table's own copy */
    char *number_end = text + strcspn(text, " ");
    char *point = memchr(text, '.', (size_t)(number_end - text));
    char *comma = memchr(text, ',', (size_t)(number_end - text));
    if (point != NULL && comma != NULL) { /* 2,650.5 or 2.650,5 */
        char *group = point < comma ? point : comma;
        if (could_group(text, group) && (group + 4 == point || group + 4 == comma)) {
            group[4] = '.';
            memmove(group, group + 1, strlen(group));
        }
    } else if (point != NULL) {
        marks->point = marks->point.text == NULL ? cell : marks->point;
    } else if (comma != NULL && strchr(comma + 1, ',') == NULL) {
        marks->sure_of_comma |= !could_group(text, comma);
        if (marks->comma.text == NULL) {
            marks->comma = cell; /* changed last, so that a message can show it */
        } else {
            *comma = '.';
        }
    }
}

bool table_unify_decimal_marks(Table *table, Error *error)
{
    Marks marks = {0};
    for (size_t r = 0; table->holds_commas && r < table->rows.count; r++) {
        const TableRow row = table->rows.at[r];
        for (size_t c = 0; c < row.count; c++) {
            if (starts_as_number(row.at[c].text)) {
                unify_cell(row.at[c], &marks);
            }
        }
    }
    if (marks.comma.text == NULL) {
        return true;
    }
    if (marks.point.text != NULL) {
        return FAIL_AT_CELL(error, table, marks.comma,
                            "\"%.40s\" has a comma, but \"%.40s\" on line %zu has a point; use one "
                            "decimal mark, and none for thousands",
                            marks.comma.text, marks.point.text, marks.point.line);
    }
    if (!marks.sure_of_comma) {
        return FAIL_AT_CELL(error, table, marks.comma,
                            "the comma of \"%.40s\" could mark decimals or thousands; write a "
                            "decimal point, or no mark",
                            marks.comma.text);
    }
    *strchr(marks.comma.text, ',') = '.';
    return true;
}

/* Whether the mark could group the thousands of an audible frequency, or of a note's milliseconds.
 * It could in 2,650, but not in 650.000, which would be 650 kHz. */
static bool groups_a_frequency(const char *text, const char *mark)
{
    enum { HIGHEST_KHZ = 20 };
    return could_group(text, mark) && strtol(text, NULL, 10) < HIGHEST_KHZ &&
           strpbrk(mark, "kK") == NULL;
}

static bool marks_decimals(const Table *table, char mark)
{
    for (size_t r = 0; r < table->rows.count; r++) {
        for (size_t c = 0; c < table->rows.at[r].count; c++) {
            const char *text = table->rows.at[r].at[c].text;
            const char *found = starts_as_number(text) ? strchr(text, mark) : NULL;
            if (found != NULL && !groups_a_frequency(text, found)) {
                return true;
            }
        }
    }
    return false;
}

void table_drop_thousands_marks(Table *table, size_t column)
{
    static const char *const MARKS[] = {",", ".", " ", "'", "\u2019", "\u00A0", "\u202F", "\u2009"};
    for (size_t i = 0; i < COUNT_OF(MARKS); i++) {
        const size_t size = strlen(MARKS[i]);
        const bool decimal =
            strchr(",.", MARKS[i][0]) != NULL && marks_decimals(table, MARKS[i][0]);
        for (size_t r = 0; r < table->rows.count && !decimal && table->delimiter != 0; r++) {
            char *text = (char *)row_cell(table->rows.at[r], column).text; /* its own copy */
            char *mark = text + strspn(text, DIGITS);
            if (mark > text && string_starts_with(mark, MARKS[i]) &&
                strspn(mark + size, DIGITS) == 3) {
                memmove(mark, mark + size, strlen(mark + size) + 1);
            }
        }
    }
}
