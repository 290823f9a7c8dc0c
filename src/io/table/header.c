/* Where a table's values begin. */
#include "io/table/layout.h"

#include "io/table/number.h"
#include "io/value.h"

#include <string.h>

bool is_value(const char *text, TableUse use)
{
    double value;
    Error unused;
    if (starts_as_number(text)) { /* but "440 Hz tone" is a title */
        const char *space = strchr(text, ' ');
        return space == NULL || strchr(space + 1, ' ') == NULL;
    }
    const char *end = number_scan(text, &value, &(Digits){0});
    const bool failed_formula = text[0] == '#' && text[1] >= 'A' && text[1] <= 'Z';
    const bool imaginary = text[0] == '(' && string_ends_with_any_case(text, "j)"); /* NumPy's */
    const bool full_width = string_starts_with(text, "\xEF\xBC"); /* as East Asian keyboards type */
    if ((end != NULL && *end == '\0') || failed_formula || imaginary || full_width ||
        string_equal_any_case(text, "n/a")) {
        return true;
    }
    const bool notes = use == TABLE_OF_RECORDS && !string_equal_any_case(text, "f0");
    return value_parse(text, notes ? UNIT_KEY : UNIT_NONE, &value, &unused);
}

typedef struct {
    size_t values, words;
} CellCounts;

static CellCounts count_cells(TableRows rows, size_t index, TableUse use)
{
    enum { ENOUGH = 64 };
    CellCounts found = {0};
    for (size_t c = 0; index < rows.count && c < rows.at[index].count && c < ENOUGH; c++) {
        const char *text = rows.at[index].at[c].text;
        if (text[strspn(text, " \t")] != '\0') {
            const bool value = use != TABLE_OF_TEXT && is_value(text, use);
            found.values += value;
            found.words += !value;
        }
    }
    return found;
}

/* pandas titles unnamed columns 0, 1, …, and leaves the title of its index empty. */
static bool is_pandas_header(TableRows rows, size_t index)
{
    const TableRow row = rows.at[index];
    return index + 1 < rows.count && row.count > 1 && row.at[0].text[0] == '\0' &&
           string_equal(row.at[1].text, "0") && string_equal(rows.at[index + 1].at[0].text, "0");
}

/* A row of both words and values is data, so that a mistake in it is reported, unless what follows
 * shows it to be a title such as "Lab 3". */
static bool is_data(const Table *table, size_t index, TableUse use)
{
    const TableRows rows = table->rows;
    const CellCounts here = count_cells(rows, index, use);
    if (here.values == 0 || is_pandas_header(rows, index)) {
        return false;
    }
    if (here.words == 0 || index + 1 == rows.count || here.values > here.words) {
        return true;
    }
    const CellCounts next = count_cells(rows, index + 1, use);
    const bool sentence = table->delimiter == ' ' &&
                          rows.at[index].count != rows.at[index + 1].count &&
                          (here.words > here.values || rows.at[index + 1].count == 1);
    return !sentence && (next.values > 0 || index + 2 == rows.count);
}

static size_t count_text_titles(TableRows rows)
{
    for (size_t r = 0; r < rows.count; r++) {
        if (count_cells(rows, r, TABLE_OF_TEXT).words > 1) {
            return r;
        }
    }
    return 0;
}

static bool can_head(const Table *table, size_t index, TableUse use)
{
    const TableRows rows = table->rows;
    const CellCounts titles = count_cells(rows, index, use);
    if (index + 1 == rows.count) {
        return true;
    }
    const CellCounts below = count_cells(rows, index + 1, use);
    if (table->delimiter == ' ' && use == TABLE_OF_NUMBERS) {
        return rows.at[index].count == rows.at[index + 1].count;
    }
    return titles.words + titles.values > 1 || below.words + below.values == 1 ||
           (rows.at[index].count == 2 && rows.at[index + 1].count == 2);
}

/* Oscilloscopes list their settings above the numbers, in rows such as "Sample rate,8000". Returns
 * the number of such rows, with any header. Returns 0 if the last of them could be a row of numbers
 * with a mistake in it. */
static size_t count_settings(TableRows rows)
{
    enum { MOST_SETTINGS = 256, MOST_VALUES = 8 };
    size_t count = 0;
    while (count < min_size(rows.count, MOST_SETTINGS) &&
           !is_value(rows.at[count].at[0].text, TABLE_OF_NUMBERS)) {
        count++;
    }
    if (count == 0 || count == min_size(rows.count, MOST_SETTINGS) ||
        count_cells(rows, count, TABLE_OF_NUMBERS).words > 0) {
        return 0;
    }
    for (size_t r = 0; r < count; r++) {
        const CellCounts cells = count_cells(rows, r, TABLE_OF_NUMBERS);
        if (cells.values > MOST_VALUES || (cells.values > 0 && cells.words == 0)) {
            return 0;
        }
    }
    const TableRow last = rows.at[count - 1];
    const char *label = last.at[0].text;
    const bool labelled =
        (strpbrk(label, " _:=") != NULL && strpbrk(label, "0123456789") == NULL) ||
        string_place_among(label, "fs|sr|dt|samplerate") > 0;
    return labelled || last.count != rows.at[count].count ||
                   count_cells(rows, count - 1, TABLE_OF_NUMBERS).values == 0
               ? count
               : 0;
}

void find_header(Table *table, TableUse use)
{
    TableRows *rows = &table->rows;
    size_t first = 0;
    if (use == TABLE_OF_TEXT) {
        first = count_text_titles(*rows) + 1;
    }
    while (use != TABLE_OF_TEXT && first < rows->count && !is_data(table, first, use)) {
        first++;
    }
    const size_t settings = use == TABLE_OF_NUMBERS ? count_settings(*rows) : 0;
    const bool ends_in_setting =
        settings > first && count_cells(*rows, settings - 1, use).values > 0;
    first = max_size(first, settings);
    const bool headed =
        use == TABLE_OF_TEXT || (first > 0 && !ends_in_setting && can_head(table, first - 1, use));
    table->header = headed ? rows->at[first - 1] : (TableRow){0};
    table->titles = (TableRows){rows->at, first - headed, first - headed};
    *rows = (TableRows){rows->at + first, rows->count - first, rows->count - first};
}

static bool holds_only_units(Arena *arena, TableRow row)
{
    size_t units = 0;
    for (size_t c = 0; c < row.count; c++) {
        const Strings words = string_split(arena, row.at[c].text, "()[] -");
        if (words.count > 1 || (words.count == 1 && unit_of_suffix(words.at[0]) == UNIT_NONE)) {
            return false;
        }
        units += words.count;
    }
    return units > 0;
}

void merge_row_of_units(Arena *arena, Table *table)
{
    const TableRow names =
        table->titles.count > 0 ? table->titles.at[table->titles.count - 1] : (TableRow){0};
    const TableRow units = table->header;
    if (names.count < table->rows.at[0].count || !holds_only_units(arena, units)) {
        return;
    }
    for (size_t c = 0; c < min_size(names.count, units.count); c++) {
        if (strspn(units.at[c].text, "-") < strlen(units.at[c].text)) {
            names.at[c].text = string_printf(arena, "%s %s", names.at[c].text, units.at[c].text);
        }
    }
    table->header = names;
    table->titles.count--;
}

bool fits_as_header(const Table *table, TableRow comment, TableUse use)
{
    return comment.count == table->rows.at[0].count &&
           count_cells((TableRows){&comment, 1}, 0, use).values == 0;
}

static void keep_used(TableRow *row, const bool *used, size_t width)
{
    size_t kept = 0;
    for (size_t c = 0; c < row->count; c++) {
        if (c >= width || used[c]) {
            row->at[kept++] = row->at[c];
        }
    }
    row->count = kept;
}

void drop_empty_columns(Arena *arena, Table *table)
{
    const size_t width = table_width(table);
    bool *used = arena_alloc(arena, width, sizeof *used);
    size_t unused = width;
    for (size_t r = 0; r <= table->rows.count && unused > 0; r++) {
        const TableRow row = r == 0 ? table->header : table->rows.at[r - 1];
        for (size_t c = 0; c < min_size(row.count, width); c++) {
            if (!used[c] && row.at[c].text[0] != '\0') {
                used[c] = true;
                unused--;
            }
        }
    }
    for (size_t r = 0; r <= table->rows.count && unused > 0; r++) {
        keep_used(r == 0 ? &table->header : &table->rows.at[r - 1], used, width);
    }
}
