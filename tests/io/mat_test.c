/* Our reader of MAT 4 to 7: against matio, and on files that are written here from the format. */
#include "base/limits.h"
#include "io/mat/mat.h"
#include "io/reading.h"
#include "os/files.h"

#include <zlib.h>

enum { CELL = 1, STRUCT = 2, DOUBLE = 6, COMPLEX = 0x800 };

static bool big_endian;

/* All that a workspace says, one variable to a line; or else the message. */
static const char *told(Input input, bool (*read)(Arena *, Input, Workspace *, Error *))
{
    Workspace workspace = {input.name, MAX_SAMPLES};
    Text text = text_new(test_arena());
    Error error;
    if (!read(test_arena(), input, &workspace, &error)) {
        return string_printf(test_arena(), "%s", error.message);
    }
    for (size_t i = 0; i < workspace.variables.count; i++) {
        const Variable *each = &workspace.variables.at[i];
        text_printf(&text, "%s:", each->name);
        if (each->other != NULL) {
            text_printf(&text, " %s %s\n", each->other,
                        string_join(test_arena(), each->texts, "|"));
            continue;
        }
        text_printf(&text, " %zux%zu %d", each->rows, each->columns,
                    each->is_unsigned ? each->integer_bits : -each->integer_bits);
        for (size_t n = 0; each->at != NULL && n < each->rows * each->columns; n++) {
            text_printf(&text, " %.17g", each->at[n]);
        }
        text_add(&text, "\n");
    }
    text_add(&text, string_join(test_arena(), workspace.notes, "; "));
    return text.at;
}

static const char *told_of(Text file)
{
    return told(input_memory("in", file.at, file.count), mat_read);
}

Test(mat, agrees_with_matio)
{
    skip_without_matio();
    Strings names;
    cr_assert(folder_list(test_arena(), corpus_path("formats/mat"), &names) && names.count > 20);
    for (size_t i = 0; i < names.count; i++) {
        const Input input =
            input_file(corpus_path(string_printf(test_arena(), "formats/mat/%s", names.at[i])));
        cr_expect_str_eq(told(input, mat_read), told(input, mat73_read));
    }
}

static void put(Text *text, uint64_t bits, size_t size)
{
    add_integer(text, bits, size, big_endian);
}

static void put_element(Text *text, MatType type, Text content)
{
    const bool small = content.count > 0 && content.count <= 4;
    put(text, type | (small ? content.count << 16 : 0), 4);
    put(text, content.count, small ? 0 : 4);
    text_add_bytes(text, content.at, content.count);
    put(text, 0, type == MI_COMPRESSED ? 0 : -(content.count + (small ? 4 : 0)) % 8);
}

static void put_words(Text *text, MatType type, const uint32_t *words, size_t count)
{
    Text content = text_new(test_arena());
    for (size_t i = 0; i < count; i++) {
        put(&content, words[i], 4);
    }
    put_element(text, type, content);
}

static Text array(uint32_t flags, uint32_t rows, uint32_t columns, const char *name, Text rest)
{
    Text content = text_new(test_arena());
    Text whole = text_new(test_arena());
    put_words(&content, MI_UINT32, (uint32_t[]){flags, 0}, 2);
    put_words(&content, MI_INT32, (uint32_t[]){rows, columns}, 2);
    put_element(&content, MI_INT8, (Text){.at = (char *)name, strlen(name)});
    text_add_bytes(&content, rest.at, rest.count);
    put_element(&whole, MI_MATRIX, content);
    return whole;
}

static Text file_of(Text variable, bool compressed)
{
    Text file = text_new(test_arena());
    text_printf(&file, "%-124s", "MATLAB 5.0");
    put(&file, 0x100, 2);
    put(&file, 'M' << 8 | 'I', 2);
    uLongf size = compressBound(variable.count);
    char *packed = arena_alloc(test_arena(), size, 1);
    cr_assert_eq(compress((Bytef *)packed, &size, (Bytef *)variable.at, variable.count), Z_OK);
    if (compressed) {
        put_element(&file, MI_COMPRESSED, (Text){.at = packed, size});
    } else {
        text_add_bytes(&file, variable.at, variable.count);
    }
    return file;
}

static uint32_t below(Random *random, size_t count)
{
    return (uint32_t)random_between(random, 0, (double)count);
}

/* Writes a vector of any type, as its own class or as double, and adds what it should read as. */
static Text random_numbers(Random *random, const char *name, const char *path, Text *expected)
{
    static const struct {
        MatType type;
        uint32_t class;
        int bits; /* negative when signed */
    } KINDS[] = {{MI_DOUBLE, 6},      {MI_SINGLE, 7},      {MI_INT8, 8, -8},    {MI_UINT8, 9, 8},
                 {MI_INT16, 10, -16}, {MI_UINT16, 11, 16}, {MI_INT32, 12, -32}, {MI_UINT32, 13, 32},
                 {MI_INT64, 14, -64}, {MI_UINT64, 15, 64}};
    const size_t k = below(random, COUNT_OF(KINDS));
    const int bits = KINDS[k].bits;
    const bool as_double = below(random, 2);
    const uint32_t count = 1 + below(random, below(random, 20) == 0 ? 5000 : 5);
    Text values = text_new(test_arena());
    text_printf(expected, "%s: 1x%u %d", path, count, as_double ? 0 : bits);
    for (size_t n = 0; n < count; n++) {
        const double x = random_between(random, bits > 0 ? 0 : -1, 1);
        const double whole = floor(ldexp(x, abs(bits) - (bits < 0)));
        const union {
            double value;
            uint64_t bits;
        } wide = {x};
        const union {
            float value;
            uint32_t bits;
        } narrow = {(float)x};
        put(&values,
            k == 0     ? wide.bits
            : k == 1   ? narrow.bits
            : bits < 0 ? (uint64_t)(int64_t)whole
                       : (uint64_t)whole,
            k < 2 ? 8U >> k : (size_t)abs(bits) / 8);
        text_printf(expected, " %.17g", k == 0 ? x : k == 1 ? narrow.value : whole);
    }
    text_add(expected, "\n");
    Text rest = text_new(test_arena());
    put_element(&rest, KINDS[k].type, values);
    return array(as_double ? DOUBLE : KINDS[k].class, 1, count, name, rest);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static Text random_array(Random *random, int depth, const char *path, Text *expected)
{
    const char *name = depth == 0 ? path : "";
    const uint32_t class = depth == 3 ? 0 : below(random, 4);
    Text rest = text_new(test_arena());
    if (class == 3 && depth > 0) {
        text_printf(expected, "%s: 0x0 0\n", path);
        put_element(&rest, MI_MATRIX, text_new(test_arena()));
        return rest;
    }
    if (class != CELL && class != STRUCT) {
        return random_numbers(random, name, path, expected);
    }
    text_printf(expected, "%s: %s \n", path, class == CELL ? "a cell array" : "a struct");
    if (class == STRUCT) {
        put_words(&rest, MI_INT32, &(uint32_t){3}, 1);
        put_element(&rest, MI_INT8, (Text){.at = "a\0\0bc", 6});
    }
    for (int i = 0; i < (class == CELL ? 2 : 4); i++) {
        const char *inner = class == CELL ? string_printf(test_arena(), "%s{%d}", path, i + 1)
                                          : string_printf(test_arena(), "%s(%d).%s", path,
                                                          i / 2 + 1, i % 2 == 0 ? "a" : "bc");
        const Text member = random_array(random, depth + 1, inner, expected);
        text_add_bytes(&rest, member.at, member.count);
    }
    return array(class, 1, 2, name, rest);
}

Test(mat, random_files_read_as_written_and_damage_changes_no_value)
{
    Random random = {15};
    for (size_t round = 0; round < sweep_count(200); round++) {
        big_endian = round % 2;
        const bool compressed = round / 2 % 2;
        Text expected = text_new(test_arena());
        const Text file = file_of(random_array(&random, 0, "v", &expected), compressed);
        cr_assert_str_eq(told_of(file), expected.at, "round %zu", round);

        const size_t place = 136 + below(&random, file.count - 136);
        ASSERT_CONTAINS(told_of((Text){.at = file.at, place}), "cut short");
        file.at[place] = (char)(file.at[place] ^ 1 << below(&random, 8));
        const char *read = told_of(file); /* without a checksum, it only has to come back */
        cr_assert(!compressed || strstr(read, " 1x") == NULL ||
                      strstr(read, "may be damaged") != NULL || string_equal(read, expected.at),
                  "round %zu: %s", round, read);
    }
}

static Text bytes_element(const char *bytes, size_t count)
{
    Text text = text_new(test_arena());
    put_element(&text, MI_INT8, (Text){.at = (char *)bytes, count});
    return text;
}

Test(mat, sizes_are_not_taken_on_trust)
{
    const Text three = bytes_element("\1\2\3", 3);
    const uint32_t shapes[][2] = {{1, 4}, {1, 2}, {1, MAX_SAMPLES}, {UINT32_MAX, UINT32_MAX}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        ASSERT_CONTAINS(
            told_of(file_of(array(DOUBLE, shapes[i][0], shapes[i][1], "y", three), i % 2)),
            "damaged or cut short in the variable y");
    }
    ASSERT_CONTAINS(told_of(file_of(array(DOUBLE | COMPLEX, 1, 3, "y", three), true)), "damaged");
    Text nested = array(DOUBLE, 1, 3, "", three);
    cr_assert_str_eq(told_of(file_of(array(CELL, 1, 2, "c", nested), false)), "c: damaged \n");
    cr_assert_str_eq(told_of(file_of(array(CELL, 1 << 30, 1 << 30, "c", nested), false)),
                     "c: a cell array \n");
    for (int depth = 1; depth <= DEEPEST_MEMBER + 1; depth++) {
        nested = array(CELL, 1, 1, "c", nested);
        cr_assert_eq(strstr(told_of(file_of(nested, true)), "1x3 0 1 2 3") != NULL,
                     depth <= DEEPEST_MEMBER);
    }
}

Test(mat, version_4_in_both_byte_orders)
{
    Text file = text_new(test_arena());
    for (uint32_t order = 0; order < 2; order++) {
        big_endian = order;
        const uint32_t words[] = {1000 * order + 30, 1, 2, 1, 2}; /* complex int16 */
        for (size_t i = 0; i < COUNT_OF(words); i++) {
            put(&file, words[i], 4);
        }
        text_add_bytes(&file, order == 0 ? "a" : "b", 2);
        put(&file, (uint16_t)-300, 2);
        put(&file, 7, 2);
        put(&file, order, 4);
    }
    cr_assert_str_eq(told_of(file), "a: 1x2 0 -300 7\nb: complex \n");
    file.count--;
    ASSERT_CONTAINS(told_of(file), "cut short in the variable b");
}

Test(mat, octave_s_small_matrices_of_characters)
{
    require_program("octave");
    run_shell(
        "octave --no-gui --norc --quiet --eval \"s.t = ['ab'; 'cd']; s.u = 'ré'; s.y = [1 2]; "
        "t = s.t; y = 3; save -v7 7.mat s t y\"");
    cr_assert_str_eq(told(input_file(scratch_path("7.mat")), mat_read),
                     "s: a struct \ns.t: text ab|cd\ns.u: text ré\ns.y: 1x2 0 1 2\nt: text ab|cd\n"
                     "y: 1x1 0 3\n");
}
