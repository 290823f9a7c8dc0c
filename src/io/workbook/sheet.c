/* The cells of a worksheet, and the strings that they share:
 *
 *     <row r="2"><c r="A2" t="s"><v>0</v></c><c r="B2" s="1"><f>1/4</f><v>0.25</v></c></row>
 *
 * Empty cells and rows are left out, and `r` may be too. */
#include "io/workbook/workbook.h"

#include "base/limits.h"
#include "base/signal.h"
#include "io/workbook/xml.h"

#include <stdlib.h>
#include <string.h>

enum { LETTERS = 26, MOST_COLUMNS = 16384, TYPE_SIZE = 16 };

typedef struct {
    Workbook *book;
    const char *name;
    Text store; /* the latest block of the cells' texts */
    TableRows *rows;
    LIST(Cell) row;
    size_t row_number, column; /* from 1 */
    /* The cell or shared string that is open: */
    char type[TYPE_SIZE];
    size_t style;
    bool formula;
    Text value, shown;
} SheetReader;

size_t whole_number_in(const char *text)
{
    enum { MOST_DIGITS = 9 };
    const size_t digits = strspn(text, "0123456789");
    return digits > 0 && digits <= MOST_DIGITS && text[digits] == '\0' ? strtoul(text, NULL, 10)
                                                                       : SIZE_MAX;
}

bool workbook_count(Workbook *book, size_t more, Error *error)
{
    book->items += more;
    return book->items <= MAX_WORKBOOK_CELLS ||
           FAIL(error, "%s: has more than the limit of %d cells; save the sheet as CSV", book->name,
                MAX_WORKBOOK_CELLS);
}

static void clear(Text *text)
{
    text->count = 0;
    text->at[0] = '\0';
}

/* A lasting copy. Millions of short texts take far less room in blocks than each on its own. */
static const char *keep(SheetReader *reader, Text text)
{
    enum { BLOCK_SIZE = 1 << 14 };
    Text *store = &reader->store;
    if (store->count + text.count >= store->capacity) {
        const size_t size = max_size(BLOCK_SIZE, text.count + 1);
        *store = (Text){NULL, arena_alloc(reader->book->arena, size, 1), 0, size};
    }
    const char *copy = memcpy(store->at + store->count, text.at, text.count);
    store->count += text.count + 1;
    return copy;
}

/* What XML cannot hold is written as _x000D_ (ECMA-376 Part 1, 22.9.2.19). */
static void add_unescaped(Text *to, const char *text)
{
    enum { HEX_DIGITS = 4, LENGTH = HEX_DIGITS + 3, FIRST_SURROGATE = 0xD800 };
    for (const char *escape; (escape = strstr(text, "_x")) != NULL;) {
        const bool well_formed =
            strspn(escape + 2, "0123456789ABCDEFabcdef") == HEX_DIGITS && escape[LENGTH - 1] == '_';
        const uint32_t c = well_formed ? (uint32_t)strtoul(escape + 2, NULL, 16) : 0;
        const bool taken = c > 0 && c < FIRST_SURROGATE;
        text_add_bytes(to, text, (size_t)(escape - text) + !taken);
        if (taken && c != '\r') {
            text_add_character(to, c);
        }
        text = escape + (taken ? LENGTH : 1);
    }
    text_add(to, text);
}

/* A string may come in runs of different fonts. Its guide to pronunciation is no part of it. */
static bool add_run(SheetReader *reader, XmlElement element, Error *error)
{
    enum { LONGEST_TEXT = 4 * 32767 }; /* Excel's limit, in characters of four bytes */
    if ((string_equal(element.name, "t") && !string_equal(element.parent, "rPh")) ||
        xml_is(element, "c", "v")) {
        add_unescaped(&reader->value, element.text);
    }
    return reader->value.count <= LONGEST_TEXT ||
           FAIL(error, "%s: is damaged: a cell's text is too long", reader->book->name);
}

static bool close_shared(void *context, XmlElement element, Error *error)
{
    SheetReader *reader = context;
    if (!add_run(reader, element, error)) {
        return false;
    }
    if (!xml_is(element, "sst", "si")) {
        return true;
    }
    LIST_ADD(reader->book->arena, reader->book->shared, keep(reader, reader->value));
    clear(&reader->value);
    return workbook_count(reader->book, 1, error);
}

bool shared_strings_read(Arena *scratch, Input part, Workbook *book, Error *error)
{
    SheetReader reader = {book, .value = text_new(scratch)};
    return xml_read(scratch, part, (XmlHandlers){.close = close_shared}, &reader, error);
}

static bool fail_in_row(const SheetReader *reader, const char *cause, Error *error)
{
    return FAIL(error, "%s, row %zu: %s", reader->name, reader->row_number, cause);
}

/* 28 for AB7; 0 when there are no letters. */
static size_t column_of(const char *reference)
{
    size_t column = 0;
    for (; *reference >= 'A' && *reference <= 'Z' && column <= MOST_COLUMNS; reference++) {
        column = column * LETTERS + (size_t)(*reference - 'A' + 1);
    }
    return column;
}

static bool open_in_sheet(void *context, XmlElement element, Error *error)
{
    SheetReader *reader = context;
    if (xml_is(element, "sheetData", "row")) {
        const size_t before = reader->row_number;
        const size_t stated = whole_number_in(xml_attribute(element, "r"));
        reader->row_number = stated == SIZE_MAX ? before + 1 : stated;
        reader->row.count = reader->column = 0;
        return reader->row_number > before ||
               fail_in_row(reader, "is damaged: the rows are out of order", error);
    }
    if (xml_is(element, "row", "c")) {
        const size_t before = reader->column;
        const size_t stated = column_of(xml_attribute(element, "r"));
        const char *type = xml_attribute(element, "t");
        reader->column = stated == 0 ? before + 1 : stated;
        memset(reader->type, 0, TYPE_SIZE);
        memcpy(reader->type, type, min_size(strlen(type), TYPE_SIZE - 1));
        const size_t style = whole_number_in(xml_attribute(element, "s"));
        reader->style = style == SIZE_MAX ? 0 : style;
        reader->formula = false;
        clear(&reader->value);
        return (reader->column > before && reader->column > reader->row.count &&
                reader->column <= MOST_COLUMNS) ||
               fail_in_row(reader, "is damaged: the cells are out of order", error);
    }
    return true;
}

/* Sets `shown` from the value, by the cell's type. */
static bool show_cell(SheetReader *reader, Error *error)
{
    const Workbook *book = reader->book;
    const char *value = reader->value.at;
    const bool number = reader->type[0] == '\0' || string_equal(reader->type, "n");
    clear(&reader->shown);
    /* openpyxl stores no result with a formula, and XlsxWriter stores 0. */
    if (reader->formula && number &&
        (*value == '\0' || (book->uncalculated && string_equal(value, "0")))) {
        text_add(&reader->shown, "#FORMULA!");
        return book->use == TABLE_OF_TEXT ||
               fail_in_row(reader,
                           "a formula has not been worked out; open the workbook in a spreadsheet "
                           "and save it",
                           error);
    }
    if (*value == '\0') {
        return true;
    }
    if (number) {
        add_styled_number(&reader->shown, book, value, reader->style);
    } else if (string_equal(reader->type, "s")) {
        const size_t index = whole_number_in(value);
        if (index >= book->shared.count) {
            return fail_in_row(reader, "is damaged: a cell's text is missing", error);
        }
        text_add(&reader->shown, book->shared.at[index]);
    } else {
        const bool truth = string_equal(reader->type, "b");
        text_add(&reader->shown, !truth ? value : *value == '0' ? "FALSE" : "TRUE");
    }
    return true;
}

static bool close_cell(SheetReader *reader, Error *error)
{
    enum { BYTES_AS_A_CELL = 32 }; /* long texts count as more cells, to limit the memory */
    if (!show_cell(reader, error)) {
        return false;
    }
    if (reader->shown.count == 0 || reader->column <= reader->row.count) {
        return true;
    }
    const size_t cells = reader->column - reader->row.count;
    if (!workbook_count(reader->book, cells + reader->shown.count / BYTES_AS_A_CELL, error)) {
        return false;
    }
    while (reader->row.count + 1 < reader->column) {
        LIST_ADD(reader->value.arena, reader->row, (Cell){"", reader->row_number});
    }
    LIST_ADD(reader->value.arena, reader->row,
             (Cell){keep(reader, reader->shown), reader->row_number});
    return true;
}

static bool close_in_sheet(void *context, XmlElement element, Error *error)
{
    SheetReader *reader = context;
    Arena *arena = reader->book->arena;
    if (!add_run(reader, element, error)) {
        return false;
    }
    if (xml_is(element, "c", "f")) {
        reader->formula = true;
    } else if (xml_is(element, "row", "c")) {
        return close_cell(reader, error);
    } else if (xml_is(element, "sheetData", "row") && reader->row.count > 0) {
        const size_t count = reader->row.count;
        LIST_ADD(arena, *reader->rows,
                 (TableRow){arena_copy(arena, reader->row.at, count, sizeof(Cell)), count});
        reader->row.count = 0;
        return workbook_count(reader->book, 1, error);
    }
    return true;
}

bool sheet_read(Arena *scratch, Input part, Workbook *book, TableRows *rows, Error *error)
{
    *rows = (TableRows){0};
    SheetReader reader = {book, part.name, .rows = rows, .value = text_new(scratch),
                          .shown = text_new(scratch)};
    return xml_read(scratch, part, (XmlHandlers){open_in_sheet, close_in_sheet}, &reader, error);
}
