#include "grade/roster/columns.h"

#include "base/unicode.h"

#include <stdlib.h>
#include <string.h>

bool class_table_read(Arena *arena, Input input, Table *table, Strings *warnings, Error *error)
{
    if (!table_read(arena, input, TABLE_OF_TEXT, table, error)) {
        return false;
    }
    for (size_t i = 0; i < table->notes.count; i++) {
        LIST_ADD(arena, *warnings, table->notes.at[i]);
    }
    if (table->format.charset == CHARSET_WINDOWS_1252) {
        strings_printf(arena, warnings,
                       "%s is read as Windows-1252; if its names look wrong, save it as UTF-8",
                       table->name);
    }
    return true;
}

const char *cell_text(Arena *arena, TableRow row, size_t column)
{
    return unicode_composed(arena, string_trimmed(arena, row_cell(row, column).text));
}

char *plain_text(Arena *arena, const char *text)
{
    const char *one_line = string_join(arena, string_split(arena, text, "\n\t"), " ");
    return string_join(arena, string_split(arena, unicode_key(arena, one_line), " _"), " ");
}

char *spaced_words(Arena *arena, const char *text)
{
    return string_join(arena, unicode_words(arena, text), " ");
}

char *joined_words(Arena *arena, const char *text)
{
    return string_join(arena, unicode_words(arena, text), "");
}

const char *sheet_titles(Arena *arena, const Table *table)
{
    Strings titles = {0};
    for (size_t c = 0; c < table->header.count; c++) {
        LIST_ADD(arena, titles, cell_text(arena, table->header, c));
    }
    return string_join(arena, titles, ", ");
}

static Strings plain_titles(Arena *arena, const Table *table)
{
    Strings titles = {0};
    for (size_t c = 0; c < table->header.count; c++) {
        LIST_ADD(arena, titles, plain_text(arena, table->header.at[c].text));
    }
    return titles;
}

size_t usual_column(Arena *arena, const Table *table, const char *usual)
{
    const Strings titles = plain_titles(arena, table);
    const Strings wanted = string_split(arena, usual, "|");
    for (size_t i = 0; i < wanted.count; i++) {
        const size_t column = strings_find(titles, wanted.at[i]);
        if (column < titles.count) {
            return column;
        }
    }
    return NO_COLUMN;
}

/* Counts the titles that equal `wanted`, or unless `whole` start with it. "lab 10" does not count
 * as starting with "lab 1". */
static size_t find_titles(Strings titles, const char *wanted, bool whole, size_t *column)
{
    const size_t length = strlen(wanted);
    size_t count = 0;
    for (size_t c = 0; length > 0 && c < titles.count; c++) {
        const char *title = titles.at[c];
        if (whole ? string_equal(title, wanted)
                  : string_starts_with(title, wanted) && count_digits(title + length - 1) < 2) {
            *column = c;
            count++;
        }
    }
    return count;
}

bool sheet_column(Arena *arena, const Table *table, const char *flag, const char *asked,
                  const char *usual, size_t *column, Error *error)
{
    const Strings titles = plain_titles(arena, table);
    *column = asked == NULL ? usual_column(arena, table, usual) : NO_COLUMN;
    if (asked == NULL && *column == NO_COLUMN) {
        return true;
    }
    const char *wanted =
        plain_text(arena, asked != NULL ? asked : row_cell(table->header, *column).text);
    const size_t equal = find_titles(titles, wanted, true, column);
    if (equal > 0) {
        return equal == 1 ||
               FAIL(error,
                    "%s has %zu columns titled \"%s\"; give --%s the number of the right one",
                    table->name, equal, cell_text(arena, table->header, *column), flag);
    }
    const size_t place = wanted[count_digits(wanted)] == '\0' ? strtoul(wanted, NULL, 10) : 0;
    if (place >= 1 && place <= titles.count) {
        *column = place - 1;
        return true;
    }
    const size_t starts = find_titles(titles, wanted, false, column);
    return starts == 1 ||
           FAIL_FLAG(error, flag, "%s has %s \"%s\"; its columns are %s", table->name,
                     starts == 0 ? "no column" : "several columns that start with", asked,
                     sheet_titles(arena, table));
}

const char *counted(Arena *arena, size_t count, const char *noun)
{
    return string_printf(arena, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

const char *some_of(Arena *arena, Strings texts)
{
    enum { MOST = 3 };
    const char *start = string_join(arena, (Strings){texts.at, min_size(texts.count, MOST)}, ", ");
    return texts.count <= MOST ? start
                               : string_printf(arena, "%s and %zu more", start, texts.count - MOST);
}
