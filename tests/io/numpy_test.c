#include "io/archive/zip.h"
#include "io/mat/workspace.h"
#include "io/reading.h"

static Text npy(int version, const char *dictionary)
{
    Text file = text_new(test_arena());
    const char start[] = {(char)version, 0, (char)strlen(dictionary), 0, 0, 0};
    text_add(&file, "\x93NUMPY");
    text_add_bytes(&file, start, version == 1 ? 4 : 6);
    text_add(&file, dictionary);
    return file;
}

static Workspace workspace_of(Input input)
{
    ContentKind kind;
    Workspace workspace;
    Error error;
    cr_assert(input_kind(test_arena(), &input, &kind, &error) && holds_variables(kind));
    cr_assert(workspace_read(test_arena(), input, kind, 5000, &workspace, &error), "%s",
              error.message);
    return workspace;
}

/* The value that a type stores for `wanted`, whose bytes are added to the file. */
static double add_item(Text *file, const char *type, bool big_endian, double wanted)
{
    const size_t size = (size_t)(type[1] - '0');
    const float narrow = (float)wanted;
    double stored = wanted;
    uint64_t bits = 0;
    if (type[0] != 'f') {
        stored =
            trunc(ldexp(type[0] == 'u' ? fabs(wanted) : wanted, 8 * (int)size - (type[0] == 'i')));
        bits = type[0] == 'u' ? (uint64_t)stored : (uint64_t)(int64_t)stored;
    } else if (size == sizeof narrow) {
        uint32_t word;
        memcpy(&word, &narrow, size);
        bits = word;
        stored = narrow;
    } else {
        memcpy(&bits, &wanted, size);
    }
    add_integer(file, bits, size, big_endian);
    return stored;
}

Test(numpy, any_type_order_and_shape_reads_back_exactly_and_no_part_of_it_does)
{
    static const char *const TYPES[] = {"f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"};
    Random random = {14};
    for (size_t trial = 0; trial < 120; trial++) {
        const char *type = TYPES[trial % COUNT_OF(TYPES)];
        const bool big_endian = random_between(&random, 0, 1) < 0.5;
        const bool fortran = random_between(&random, 0, 1) < 0.5;
        const bool tall = random_between(&random, 0, 1) < 0.5;
        const size_t rows = (size_t)random_between(&random, 1, tall ? 1500 : 9);
        const size_t columns = (size_t)random_between(&random, 1, tall ? 9 : 1500);
        Text file =
            npy(1 + (int)trial % 3,
                string_printf(test_arena(),
                              "{'shape': (%zu, %zu), 'descr': '%c%s', 'fortran_order': %s}\n", rows,
                              columns, big_endian ? '>' : '<', type, fortran ? "True" : "False"));
        const Vector expected = vector_new(test_arena(), rows * columns);
        for (size_t i = 0; i < expected.count; i++) {
            expected.at[fortran ? i : i / columns + i % columns * rows] =
                add_item(&file, type, big_endian, random_between(&random, -0.999, 0.999));
        }
        const Variable read = workspace_of(input_memory("in", file.at, file.count)).variables.at[0];
        cr_assert(read.rows == rows && read.columns == columns);
        for (size_t i = 0; i < expected.count; i++) {
            ASSERT_NEAR(read.at[i], expected.at[i], 0);
        }
        const size_t cut = (size_t)random_between(&random, 8, (double)file.count);
        assert_samples_refused(input_memory("in", file.at, cut), (SamplesRequest){0}, "cut short");
    }
}

Test(numpy, a_shape_beyond_the_file_or_the_limit_is_refused_before_it_is_read)
{
    const Text huge =
        npy(1, "{'descr': '<f8', 'fortran_order': False, 'shape': (99999999999, 99999999999), }");
    assert_samples_refused(input_memory("in", huge.at, huge.count), (SamplesRequest){0},
                           "cut short");
    skip_without_libarchive();
    Text array = npy(1, "{'descr': '|i1', 'fortran_order': False, 'shape': (200000,), }");
    text_add_bytes(&array, arena_alloc(test_arena(), 200000, 1), 200000);
    const Input npz = zipped((Input[]){input_memory("y.npy", array.at, array.count)}, 1);
    assert_samples_refused(npz, (SamplesRequest){.max_count = 1000},
                           "200000 values, more than the limit of 1000");
    cr_assert_eq(samples_of(npz, (SamplesRequest){0}).signal.count, 200000);
    assert_samples_refused(with_stated_size(npz, "y.npy", 3U << 29), (SamplesRequest){0},
                           "more than the limit of 1024 MiB");
}

Test(numpy, reads_what_numpy_saves)
{
    run_writer("numpy");
    assert_file_is_the_tone("plain.npy", 0, 1e-15);
    assert_file_is_the_tone("narrow.npy", 0, 0x1p-24);
    assert_file_is_the_tone("half.npy", 0, 0x1p-11);
    cr_assert_eq(assert_file_is_the_tone("int.npy", 0, 0x1.8p-15).bits, 16);
    ASSERT_CONTAINS(notes_of(assert_file_is_the_tone("ifft.npy", 0, 1e-14)), "imaginary part");
    assert_file_is_the_tone("rows.npy", 8000, 1e-15);
    assert_file_is_the_tone("columns.npy", 8000, 1e-15);
    assert_samples_refused(input_file(scratch_path("pickle.npy")), (SamplesRequest){0}, "pickle");
    skip_without_libarchive();
    assert_file_is_the_tone("plain.npz", 8000, 1e-15);
    assert_file_is_the_tone("all.npz", 8000, 1e-15);
    const Workspace all = workspace_of(input_file(scratch_path("all.npz")));
    cr_assert_str_eq(string_join(test_arena(), workspace_find(&all, "words")->texts, "|"),
                     "ré||𝄞 clef");
    cr_assert_str_eq(workspace_find(&all, "raw")->texts.at[0], "abc");
    ASSERT_CONTAINS(workspace_list(test_arena(), &all),
                    "z (complex), wide (99×999), words (text), raw (text), on (logical), records "
                    "(a structured array), fs (1×1)");
}
