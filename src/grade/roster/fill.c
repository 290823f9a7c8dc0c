/* Grades are spliced into the sheet's own bytes, so its quotes, blank rows, remarks and line ends
 * survive, as does text in a code page that was misjudged. */
#include "base/bytes.h"
#include "grade/pages/documents.h"
#include "grade/roster/roster.h"
#include "io/table/csv.h"

#include <string.h>

typedef struct {
    const Roster *roster;
    size_t unit;         /* the bytes of an ASCII character */
    const char *outline; /* a character for each unit of the sheet, by which to find the cells */
    const char *copied;  /* how far in that the result has come */
    Text result;
} Splice;

/* A copy of the sheet with one character for each unit, in which cells are easy to find. ASCII
 * stays, blanks that the reader skips become spaces, and all else becomes x. Every line ends in
 * "\n".
 */
static const char *outline_of(Arena *arena, const Roster *roster, size_t unit)
{
    enum { DOS_END_OF_FILE = 0x1A, NO_BREAK_SPACE = 0xA0, BYTE_ORDER_MARK = 0xFEFF };
    const TextFormat format = roster->table.format;
    const char *bytes = roster->input.bytes;
    const size_t count = roster->input.size / unit;
    char *outline = arena_alloc(arena, count + 3, 1);
    for (size_t i = 0; i < count; i++) {
        const uint32_t c =
            number_from_bytes(bytes + i * unit, unit, format.charset == CHARSET_UTF16BE);
        const bool mark = format.bom && (unit == 1 ? i < strlen("\uFEFF") : c == BYTE_ORDER_MARK);
        const bool blank = format.charset != CHARSET_UTF8
                               ? c == NO_BREAK_SPACE
                               : string_starts_with(bytes + i, "\u00A0") ||
                                     (i > 0 && string_starts_with(bytes + i - 1, "\u00A0"));
        outline[i] = (char)(mark || blank ? ' ' : c < 0x80 ? c : 'x');
    }
    for (size_t end = count;
         end > 0 && (outline[end - 1] == '\0' || outline[end - 1] == DOS_END_OF_FILE); end--) {
        outline[end - 1] = '\0';
    }
    for (char *c = outline; *c != '\0'; c++) {
        *c = (char)(*c == '\r' && c[1] != '\n' && (c[1] != '\r' || c[2] != '\n') ? '\n' : *c);
    }
    return outline;
}

/* Puts `text` in place of what stands from `start` to `end` in the outline. */
static void replace(Splice *splice, const char *start, const char *end, const char *text)
{
    const Roster *roster = splice->roster;
    const Text encoded =
        text_encode(splice->result.arena, text, (TextFormat){roster->table.format.charset});
    text_add_bytes(&splice->result,
                   roster->input.bytes + (size_t)(splice->copied - splice->outline) * splice->unit,
                   (size_t)(start - splice->copied) * splice->unit);
    text_add_bytes(&splice->result, encoded.at, encoded.count);
    splice->copied = end;
}

static const char *cell_end(const char *cell, char delimiter)
{
    const char *at = cell + strspn(cell, delimiter == '\t' ? " " : " \t");
    while (*at == '"') {
        const char *closing = strchr(at + 1, '"');
        at = closing == NULL ? at + strlen(at) : closing + 1;
    }
    return at + strcspn(at, (char[]){delimiter, '\r', '\n', '\0'});
}

static const char *as_cell(Arena *arena, const char *text, bool quoted)
{
    Text cell = text_new(arena);
    csv_add_text(&cell, text);
    return quoted && cell.at[0] != '"' ? string_printf(arena, "\"%s\"", cell.at) : cell.at;
}

/* What is to change in one row; NULL keeps a cell. */
typedef struct {
    const char *grade, *feedback;
} RowEdit;

static const char *filling(const Roster *roster, RowEdit edit, size_t column)
{
    return column == roster->grade_column      ? edit.grade
           : column == roster->feedback_column ? edit.feedback
                                               : NULL;
}

/* A row that ends early gets the cells that it lacks. */
static void splice_row(Splice *splice, const char *row, RowEdit edit)
{
    const Roster *roster = splice->roster;
    const char delimiter[] = {roster->table.delimiter, '\0'};
    const size_t last =
        max_size(roster->grade_column, edit.feedback != NULL ? roster->feedback_column : 0);
    for (size_t c = 0; c <= last; c++) {
        const char *end = cell_end(row, *delimiter);
        const char *filled = filling(roster, edit, c);
        if (filled != NULL) {
            replace(splice, row, end, filled);
        }
        if (*end != *delimiter && c < last) {
            replace(splice, end, end, delimiter);
        }
        row = end + (*end == *delimiter);
    }
}

/* Spells out the characters that the sheet's charset lacks, since one of them would change the
 * charset of the whole file. It also puts a space after "<", which Moodle would read as HTML. */
static const char *fit_for_sheet(Arena *arena, const char *text, TextFormat format)
{
    static const char *const SPELLINGS[][2] = {{"π", "pi"},    {"α", "alpha"}, {"β", "beta"},
                                               {"ω", "omega"}, {"φ", "phi"},   {"−", "-"},
                                               {"→", "->"},    {"√", "sqrt"}};
    Text fitted = text_new(arena);
    for (size_t size; *text != '\0'; text += size) {
        for (size = 1; (text[size] & 0xC0) == 0x80; size++) {
            /* the rest of this character */
        }
        const char *character = size == 1 ? (char[]){*text, '\0'} : string_copy(arena, text, size);
        const bool lacking = size > 1 && format.charset == CHARSET_WINDOWS_1252 &&
                             text_encode(arena, character, format).count != 1;
        const char *spelling = lacking ? "?" : *text == '<' && text[1] != ' ' ? "< " : character;
        for (size_t i = 0; lacking && i < COUNT_OF(SPELLINGS); i++) {
            spelling = string_equal(SPELLINGS[i][0], character) ? SPELLINGS[i][1] : spelling;
        }
        text_add(&fitted, spelling);
    }
    return fitted.at;
}

static RowEdit edit_for(Arena *arena, const Roster *roster, const Rubric *rubric,
                        const Student *student)
{
    const Points full = roster_full_marks(roster, rubric);
    char *grade = points_text(
        arena, full == rubric->total || rubric->total == 0
                   ? student->score
                   : points_share(full, (double)student->score / (double)rubric->total));
    if (roster->decimal_comma && strchr(grade, '.') != NULL) {
        *strchr(grade, '.') = ',';
    }
    const bool needs_quotes =
        roster->table.quoted || strchr(grade, roster->table.delimiter) != NULL;
    RowEdit edit = {needs_quotes ? as_cell(arena, grade, true) : grade};
    if (roster->feedback_column != NO_COLUMN) {
        edit.feedback = as_cell(
            arena,
            fit_for_sheet(arena, student_summary(arena, rubric, student), roster->table.format),
            true);
    }
    return edit;
}

/* For each line of the sheet up to that of its last row. */
static const RowEdit *edits_by_line(Arena *arena, const Roster *roster, const Classroom *classroom,
                                    size_t last_line)
{
    const Table *table = &roster->table;
    RowEdit *edits = arena_alloc(arena, last_line + 1, sizeof *edits);
    if (roster->adds_grade_column) {
        const char *title =
            PLATFORMS[roster->platform]->titles_by_name ? classroom->rubric->title : "Grade";
        edits[table->header.at[0].line].grade =
            as_cell(arena, fit_for_sheet(arena, title, table->format), table->quoted);
    }
    for (size_t r = 0; roster->adds_grade_column && r < table->rows.count; r++) {
        edits[table->rows.at[r].at[0].line].grade = "";
    }
    for (size_t s = 0; s < classroom->students.count; s++) {
        const Student *student = &classroom->students.at[s];
        if (roster_takes_grade(roster, student)) {
            edits[student->roster_line] = edit_for(arena, roster, classroom->rubric, student);
        }
    }
    return edits;
}

static Text text_filled(Arena *arena, const Roster *roster, const RowEdit *edits, size_t last_line)
{
    const Charset charset = roster->table.format.charset;
    Splice splice = {roster, charset == CHARSET_UTF16LE || charset == CHARSET_UTF16BE ? 2 : 1,
                     .result = text_new(arena)};
    const char *row = splice.copied = splice.outline = outline_of(arena, roster, splice.unit);
    for (size_t line = 1; line <= last_line && row != NULL; line++) {
        if (edits[line].grade != NULL) {
            splice_row(&splice, row, edits[line]);
        }
        row = strchr(row, '\n');
        row = row != NULL ? row + 1 : NULL;
    }
    const size_t done = (size_t)(splice.copied - splice.outline) * splice.unit;
    text_add_bytes(&splice.result, roster->input.bytes + done, roster->input.size - done);
    return splice.result;
}

/* As it stands, unlike csv_add_text(), which changes a cell that starts with a minus. */
static void add_own_cell(Text *csv, const char *text)
{
    const char *quote = strpbrk(text, ",\"\n") != NULL ? "\"" : "";
    text_add(csv, quote);
    for (; *text != '\0'; text++) {
        text_add_bytes(csv, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    }
    text_add(csv, quote);
}

/* The platforms take CSV, so a workbook's sheet is handed back as Excel would save that. */
static Text workbook_filled(Arena *arena, const Roster *roster, const RowEdit *edits)
{
    Table table = roster->table;
    const TableRows parts[] = {table.titles, {&table.header, 1}, table.rows};
    const size_t width =
        max_size(table.header.count, table_width(&table)) + roster->adds_grade_column;
    Text csv = text_new(arena);
    text_add(&csv, "\uFEFF");
    for (size_t p = 0; p < COUNT_OF(parts); p++) {
        for (const TableRow *row = parts[p].at; row != NULL && row < parts[p].at + parts[p].count;
             row++) {
            for (size_t c = 0; c < max_size(width, row->count); c++) {
                const char *filled = filling(roster, edits[row->at[0].line], c);
                text_add(&csv, c > 0 ? "," : "");
                (filled != NULL ? text_add : add_own_cell)(
                    &csv, filled != NULL ? filled : row_cell(*row, c).text);
            }
            text_add(&csv, "\r\n");
        }
    }
    return csv;
}

Text roster_filled(Arena *arena, const Roster *roster, const Classroom *classroom)
{
    const TableRows rows = roster->table.rows;
    const size_t last_line = rows.at[rows.count - 1].at[0].line;
    const RowEdit *edits = edits_by_line(arena, roster, classroom, last_line);
    return roster->table.sheet != NULL ? workbook_filled(arena, roster, edits)
                                       : text_filled(arena, roster, edits, last_line);
}
