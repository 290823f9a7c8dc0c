#include "io/reading.h"

/* "header|cells=first|row/second|row/" */
static const char *drawn(Table table)
{
    Text text = text_new(test_arena());
    for (size_t r = 0; r <= table.rows.count; r++) {
        const TableRow row = r == 0 ? table.header : table.rows.at[r - 1];
        for (size_t c = 0; c < row.count; c++) {
            text_printf(&text, "%s%s", c == 0 ? "" : "|", row.at[c].text);
        }
        text_add(&text, r == 0 ? "=" : "/");
    }
    return text.at;
}

Test(table, finds_the_layout)
{
    const struct {
        TableUse use;
        const char *text, *expected;
    } cases[] = {
        {TABLE_OF_NUMBERS, "1, 2.5\n\n3 ,4,\n,,\n", "=1|2.5/3|4/"},
        {TABLE_OF_NUMBERS, "  1   2.5\n3\t 4 5\n6 7", "=1|2.5/3|4|5/6|7/"},
        {TABLE_OF_NUMBERS, "a;b\n1,5;2\n3;-0,25\n", "a|b=1.5|2/3|-0.25/"},
        {TABLE_OF_NUMBERS, "0,5\n-0,25\n", "=0.5/-0.25/"},
        {TABLE_OF_NUMBERS, "0,5\n0,25\n", "=0.5/0.25/"},
        {TABLE_OF_NUMBERS, "0,5 0,25\n", "=0.5|0.25/"},
        {TABLE_OF_NUMBERS, "0,7\n1,5\n2,9\n", "=0|7/1|5/2|9/"},
        {TABLE_OF_NUMBERS, "\"0,5\",\"1,25\"\n", "=0.5|1.25/"},
        {TABLE_OF_NUMBERS, "1.080,5;2,5\n", "=1080.5|2.5/"},
        {TABLE_OF_NUMBERS, "Lab 3\n0.5\n1\n", "=0.5/1/"},
        {TABLE_OF_NUMBERS, "Piano; take 2\nk,a\n1,0.5\n", "k|a=1|0.5/"},
        {TABLE_OF_NUMBERS, "% made by hand\n# t y\n0 1\n# more\n2 3 # last\n", "t|y=0|1/2|3/"},
        {TABLE_OF_NUMBERS, ",0\n0,0.5\n1,0.25\n", "|0=0|0.5/1|0.25/"},
        {TABLE_OF_NUMBERS, ",,\n,t,y\n,ms,-\n,0,0.5\n", "t ms|y=0|0.5/"},
        {TABLE_OF_RECORDS, "sep=;\nC#4;0,5\n", "=C#4|0.5/"},
        {TABLE_OF_RECORDS, "49,1\n51,2\n", "=49|1/51|2/"},
        {TABLE_OF_RECORDS, "C4,1,1,right hand\n", "=C4|1|1|right hand/"},
        {TABLE_OF_RECORDS, "note length (ms)\nC#4 500 ms\n", "note|length (ms)=C#4|500 ms/"},
        {TABLE_OF_RECORDS, "#,note,s\n1,C4,1\n#2,D4,1\n", "#|note|s=1|C4|1/"},
        {TABLE_OF_TEXT, "#,Name\n#7, Student A \n% 8,\n", "#|Name=#7| Student A /% 8|/"},
        {TABLE_OF_TEXT, "# export\nClass list\n\nid;mark\n1;7,5\n", "id|mark=1|7,5/"},
        {TABLE_OF_TEXT, "\"a|1\"\t\"b\"\n\"x, \"\"y\"\"\"\t5\" tall\n", "a|1|b=x, \"y\"|5\" tall/"},
        {TABLE_OF_TEXT, "Full name\nStudent A\n", "Full name=Student A/"},
        {TABLE_OF_TEXT, "id,mark\n", "id|mark="},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *found = drawn(table_of(typed(cases[i].text), cases[i].use));
        cr_assert_str_eq(found, cases[i].expected, "%s became %s", cases[i].text, found);
    }
}

Test(table, keeps_lines_and_what_it_skipped)
{
    const Table table = table_of(
        typed("sep=;\r\n# export\r\nClass list\r\nid;remark\r\n1;\"two\r\nlines\";x\r\n\r\n2;y"),
        TABLE_OF_TEXT);
    cr_assert(table.sep_line && table.delimiter == ';');
    cr_assert_str_eq(table.format.newline, "\r\n");
    cr_assert_str_eq(table.comments.at[0], "# export");
    cr_assert_str_eq(table.titles.at[0].at[0].text, "Class list");
    cr_assert_str_eq(table.rows.at[0].at[1].text, "two\nlines");
    cr_assert(table.header.at[0].line == 4 && table.rows.at[0].at[2].line == 6 &&
              table.rows.at[1].at[0].line == 8);
}

Test(table, decodes_each_charset_and_encodes_it_again)
{
#define BYTES(literal) literal, sizeof(literal) - 1
    const struct {
        const char *bytes;
        size_t size;
        Charset charset;
        bool bom;
    } cases[] = {
        {BYTES("a,b\né,€\n"), CHARSET_UTF8, false},
        {BYTES("\uFEFFa,b\ré,€\r"), CHARSET_UTF8, true},
        {BYTES("a,b\r\n\xE9,\x80\r\n"), CHARSET_WINDOWS_1252, false},
        {BYTES("\xFF\xFE"
               "a\0,\0b\0\n\0\xE9\0,\0\xAC\x20\n\0"),
         CHARSET_UTF16LE, true},
        {BYTES("a\0,\0b\0\n\0\xE9\0,\0\xAC\x20\n\0"), CHARSET_UTF16LE, false},
        {BYTES("\0a\0,\0b\0\n\0\xE9\0,\x20\xAC\0\n"), CHARSET_UTF16BE, false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Table table =
            table_of(input_memory("in", cases[i].bytes, cases[i].size), TABLE_OF_TEXT);
        cr_assert_str_eq(drawn(table), "a|b=é|€/");
        cr_assert(table.format.charset == cases[i].charset && table.format.bom == cases[i].bom);
        const Text again = text_encode(test_arena(), "a,b\né,€\n", table.format);
        cr_assert(again.count == cases[i].size &&
                  memcmp(again.at, cases[i].bytes, again.count) == 0);
    }
    const Input clef = input_memory("in", BYTES("\xFE\xFF\xD8\x34\xDD\x1E"));
    cr_assert_str_eq(drawn(table_of(clef, TABLE_OF_TEXT)), "𝄞=");
    cr_assert_str_eq(text_encode(test_arena(), "𝄞", (TextFormat){CHARSET_WINDOWS_1252}).at,
                     "\uFEFF𝄞");
}

Test(table, what_is_ambiguous_gets_a_line_and_a_cause)
{
    const char *const cases[][2] = {
        {"\n12,5\n30,25\n", "line 2: \"12,5\" could be one number or two"},
        {"0.5;1\n1,080;2\n", "line 2: \"1,080\" has a comma, but \"0.5\" on line 1"},
        {"\"1,080\",2\n", "line 1: the comma of \"1,080\" could mark decimals or thousands"},
        {"1,2\n3,\"4\n5,6\n", "line 2: a quotation mark is never closed"},
        {"# nothing\n\n", "only blank lines and comments"},
        {"y = sin(t);\n", "line 1: there are no numbers"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_samples_refused(typed(cases[i][0]), (SamplesRequest){0}, cases[i][1]);
    }
}
