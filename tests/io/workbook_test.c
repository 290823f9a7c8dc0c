#include "io/reading.h"

#include <time.h>

TestSuite(workbook, .init = skip_without_workbooks);

static Input part(const char *name, const char *text)
{
    return input_memory(name, text, strlen(text));
}

/* Styles 1 to 3 are a date with a time, a number with a unit in quotes, and a percentage. */
static Input book(const char *first, const char *second, const char *strings, const char *settings)
{
    Arena *arena = test_arena();
    const Input parts[] = {
        part("xl/workbook.xml", string_printf(arena,
                                              "<workbook>%s<sheets><sheet name='One' r:id='a'/>"
                                              "<sheet name='Two' r:id='b'/></sheets></workbook>",
                                              settings)),
        part("xl/_rels/workbook.xml.rels",
             "<Relationships><Relationship Id='b' Type='x/worksheet' Target='/xl/1.xml'/>"
             "<Relationship Id='a' Type='x/worksheet' Target='2.xml'/>"
             "<Relationship Id='c' Type='x/styles' Target='styles.xml'/>"
             "<Relationship Id='d' Type='x/sharedStrings' Target='s.xml'/></Relationships>"),
        part("xl/styles.xml",
             "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[Red]0.0\\d \"days\"'/>"
             "</numFmts><cellXfs><xf/><xf numFmtId='22'/><xf numFmtId='164'/><xf "
             "numFmtId='9'/></cellXfs></styleSheet>"),
        part("xl/s.xml", strings),
        part("xl/2.xml", string_printf(arena, "<x:w><x:sheetData>%s</x:sheetData></x:w>", first)),
        part("xl/1.xml", string_printf(arena, "<w><sheetData>%s</sheetData></w>", second)),
    };
    return zipped(parts, COUNT_OF(parts));
}

static Input sheet(const char *rows)
{
    return book(rows, "", "<sst/>", "");
}

static const char *joined(TableRow row)
{
    Text text = text_new(test_arena());
    for (size_t c = 0; c < row.count; c++) {
        text_printf(&text, "%s|", row.at[c].text);
    }
    return text.at;
}

Test(workbook, cells_of_every_type)
{
    const Table table =
        table_of(book("<row><c t='s'><v>1</v></c><c r='C1' t='s'><v>0</v></c><c "
                      "t='inlineStr'><is><t>a_x000A_b_x005F_x000A_</t></is></c>"
                      "<c t='b'><v>0</v></c><c t='e'><f>1/0</f><v>#DIV/0!</v></c><c "
                      "t='str'><f>A1</f><v>x</v></c>"
                      "<c s='2'><v>0.28000000000000003</v></c><c s='3'><v>0.07</v></c><c "
                      "s='1'><v>0.5</v></c><c s='1'/></row>",
                      "",
                      "<sst><si><t>&lt;é&gt;</t></si><si><r><t>東</t></r><r><t>京</t></"
                      "r><rPh><t>とう</t></rPh></si></sst>",
                      "<workbookPr date1904='1'/>"),
                 TABLE_OF_TEXT);
    cr_assert_str_eq(joined(table.header),
                     "東京||<é>|a\nb_x000A_|FALSE|#DIV/0!|x|0.28|7%|1904-01-01 12:00:00|");
}

Test(workbook, any_cell_keeps_its_place_and_any_date_its_day)
{
    enum { ROWS = 40, COLUMNS = 60, DAY_OF_1970 = 25569, DAY_S = 86400 };
    Random random = {5};
    for (int trial = 0; trial < 10; trial++) {
        char expected[ROWS + 1][COLUMNS][24] = {0};
        Text rows = text_new(test_arena());
        text_add(&rows, "<row><c><v>1</v></c><c><v>2</v></c></row>");
        size_t filled = 0;
        for (int r = 2; r <= ROWS; r += (int)random_between(&random, 1, 4), filled++) {
            text_printf(&rows, "<row r='%d'>", r);
            for (int c = (int)random_between(&random, 0, 9); c < COLUMNS;
                 c += (int)random_between(&random, 1, 9)) {
                const time_t moment = (time_t)random_between(&random, 0, 2e10);
                strftime(expected[r][c], sizeof expected[r][c], "%Y-%m-%d %H:%M:%S",
                         gmtime(&moment));
                text_printf(&rows, "<c r='%.*s%c%d' s='1'><v>%.17g</v></c>", c >= 26,
                            c >= 52 ? "B" : "A", 'A' + c % 26, r,
                            DAY_OF_1970 + (double)moment / DAY_S);
            }
            text_add(&rows, "</row>");
        }
        const Table table = table_of(sheet(rows.at), TABLE_OF_TEXT);
        cr_assert_eq(table.rows.count, filled);
        for (const TableRow *row = table.rows.at; row < table.rows.at + filled; row++) {
            for (size_t c = 0; c < COLUMNS; c++) {
                cr_assert_str_eq(row_cell(*row, c).text, expected[row->at[0].line][c]);
            }
        }
    }
}

Test(workbook, any_samples_read_back_exactly)
{
    Random random = {6};
    const Vector expected = vector_new(test_arena(), 20000); /* which take several pieces of XML */
    Text rows = text_new(test_arena());
    for (size_t n = 0; n < expected.count; n++) {
        expected.at[n] = random_between(&random, -1, 1) * pow(10, random_between(&random, -12, 0));
        text_printf(&rows, "<row><c><v>%.17G</v></c><c><v>%.17G</v></c></row>", (double)n / 48000,
                    expected.at[n]);
    }
    const Signal read = samples_of(sheet(rows.at), (SamplesRequest){0}).signal;
    cr_assert(read.count == expected.count && read.fs == 48000);
    cr_assert_arr_eq(read.at, expected.at, expected.count * sizeof(double));
}

Test(workbook, of_several_sheets_the_open_one_is_read_with_a_note)
{
    const char *one = "<row><c><v>1</v></c></row><row><c><v>5</v></c></row>";
    const char *two = "<row><c><v>2</v></c></row><row r='3'><c><v>5</v></c></row>";
    assert_spelled(samples_of(book(one, two, "<sst/>", ""), (SamplesRequest){0}), "1 5");
    const Samples open =
        samples_of(book(one, two, "<sst/>", "<bookViews><workbookView activeTab='1'/></bookViews>"),
                   (SamplesRequest){0});
    assert_spelled(open, "2 5");
    ASSERT_CONTAINS(notes_of(open),
                    "read only \"Two\"; skipped the rows without a number, 1 in all");
}

static const char *repeated(const char *text, size_t count)
{
    Text all = text_new(test_arena());
    for (size_t i = 0; i < count; i++) {
        text_add(&all, text);
    }
    return all.at;
}

Test(workbook, damage_and_excess_are_refused)
{
    Text names = text_new(test_arena());
    for (int i = 0; i < 110000; i++) {
        text_printf(&names, "<a%d/>", i);
    }
    const struct {
        Input input;
        const char *cause;
    } cases[] = {
        {sheet(""), "no sheet with cells"},
        {sheet("<row><c><v>1</v></row>"), "damaged or cut short"},
        {sheet("<row r='2'/><row r='1'/>"), "rows are out of order"},
        {sheet("<row><c r='B1'/><c r='A1'/></row>"), "cells are out of order"},
        {sheet("<row><c t='s'><v>7</v></c></row>"), "text is missing"},
        {book("<row><c><f>1/4</f><v>0</v></c></row>", "", "<sst/>", "<calcPr fullCalcOnLoad='1'/>"),
         "row 1: a formula has not been worked out"},
        {book("", "", "<!DOCTYPE sst [<!ENTITY a 'b'>]><sst/>", ""), "document type"},
        {sheet(names.at), "too many different names"},
        {sheet(repeated("<a>", 100)), "nested too deeply"},
        {sheet(repeated("0123456789", 120000)), "too long"},
        {sheet(repeated("<row><c r='XFD1'><v>1</v></c></row>", 300)), "limit of 4194304 cells"},
        {with_stated_size(sheet(""), "xl/2.xml", 1 << 28), "limit of 128 MiB"},
        {with_stated_size(sheet(repeated("<row/>", 999)), "xl/2.xml", 100), "cannot unpack"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_samples_refused(cases[i].input, (SamplesRequest){0}, cases[i].cause);
    }
}

Test(workbook, reads_what_openpyxl_saves)
{
    run_writer("workbook");
    cr_assert_str_eq(score_of(input_file(scratch_path("score.xlsx")), 0),
                     "440.00 0.5 0.8 0/0.00 0.25 1 0/");
    ASSERT_CONTAINS(score_of(input_file(scratch_path("date.xlsx")), 0),
                    "row 2: duration: \"2026-01-04\"");
    ASSERT_CONTAINS(score_of(input_file(scratch_path("formula.xlsx")), 0), "row 2: a formula");
    const Table roster = table_of(input_file(scratch_path("roster.xlsx")), TABLE_OF_TEXT);
    cr_assert_str_eq(joined(roster.rows.at[0]),
                     "00042|Zoë & <b> |26:00:05|2024-02-29 23:59:00|#FORMULA!|");
    cr_assert_str_eq(joined(roster.rows.at[1]), "123456789012||TRUE|0.3|");
}

Test(workbook, reads_what_pandas_saves)
{
    run_writer("pandas");
    ASSERT_CONTAINS(notes_of(assert_file_is_the_tone("series.csv", 0, 1e-15)),
                    "header that pandas");
    assert_file_is_the_tone("indexed.csv", 0, 1e-15);
    assert_file_is_the_tone("indexed.xlsx", 0, 1e-15);
    assert_file_is_the_tone("timed.csv", 8000, 1e-15);
    assert_file_is_the_tone("timed.xlsx", 8000, 1e-15);
    assert_file_is_the_tone("rated.csv", 8000, 1e-15);
    assert_file_is_the_tone("ifft.txt", 0, 1e-14);
}
