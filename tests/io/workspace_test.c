#include "io/mat/workspace.h"
#include "io/reading.h"

#include <fcntl.h>
#include <unistd.h>

#define RANGE(name, values) \
    "# name: " name "\n# type: double_range\n# base, limit, increment\n" values "\n"

Test(workspace, finds_the_signal_and_its_rate)
{
    const struct {
        const char *text;
        double fs;
    } cases[] = {
        {ROW("tone", 3, "0.5 -1 0.25"), 0},
        {SCALAR("Fs", 22050) ROW("amps", 2, "1 0.5") ROW("y", 3, "0.5 -1 0.25"), 22050},
        {RANGE("t", "0 0.00025 0.000125") ROW("tone", 3, "0.5 -1 0.25"), 8000},
        {ROW("ramp", 3, "0 0.001 0.002") ROW("tone", 3, "0.5 -1 0.25"), 0},
        {ROW("ans", 3, "0.5 -1 0.25") ROW("tone", 3, "0.5 -1 0.25"), 0},
        {"# name: c\n# type: cell\n# rows: 1\n# columns: 1\n" ROW("y", 2, "9 8")
             ROW("tone", 3, "0.5 -1 0.25"),
         0},
        {"# name: m\r\n# type: matrix\r\n# rows: 3\r\n# columns: 2\r\n 0 0.5\r\n 0.001 -1\r\n "
         "0.002 0.25\r\n",
         1000},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Samples read = samples_of(typed(cases[i].text), (SamplesRequest){0});
        assert_spelled(read, "0.5 -1 0.25");
        cr_assert(read.signal.fs == cases[i].fs, "case %zu has the rate %g", i, read.signal.fs);
    }
}

Test(workspace, faults_are_named)
{
    const char *const cases[][2] = {
        {ROW("y", 3, "1 2"), "y has fewer values"},
        {ROW("y", 3, "1 x 2"), "line 5: y has a value that is not a number"},
        {ROW("y", 3, "1 NA 2"), "y(2) is NaN"},
        {SCALAR("fs", 44.1) ROW("y", 3, "1 0 2"), "fs is 44.1, outside the limits"},
        {SCALAR("fs", 8000), "no vector of real numbers, only fs (1×1)"},
        {RANGE("y", "0 1e9 1"), "1000000001 values, more than the limit of 100000000"},
        {ROW("a", 3, "1 0 2") ROW("b", 2, "1 0"), "a (1×3), b (1×2) could be the signal"},
        {ROW("a", 3,
             "1 0 2") "# name: y\n# type: complex matrix\n# rows: 1\n# columns: 2\n (1,2) (3,0)\n",
         "y is complex"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_samples_refused(typed(cases[i][0]), (SamplesRequest){0}, cases[i][1]);
    }
}

static void check_whole_workspace(Input input)
{
    assert_samples_refused(input, (SamplesRequest){0}, "any of y (1×81), envelope (1×50) could be");
    const Samples all = samples_of(input, (SamplesRequest){.allow_ambiguous = true});
    assert_is_the_tone(all, 8000, 1e-13);
    cr_assert(all.precision.step == 0 && all.precision.relative_step == 0);
    cr_assert(string_equal(all.next->variable, "envelope") && all.next->next == NULL);
    const Samples stereo = samples_of(input, (SamplesRequest){.variable = "stereo"});
    cr_assert(stereo.signal.at[1] == -200.0 / 32768 && stereo.precision.step == 0x1p-15 &&
              stereo.bits == 16);
    const char *const members[][2] = {{"cells{2}", "3 1 2"},
                                      {"cells{4}{1}", "4"},
                                      {"record.inner.out", "7 8 7"},
                                      {"records(2).x", "6 8 6"}};
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        assert_spelled(samples_of(input, (SamplesRequest){.variable = members[i][0]}),
                       members[i][1]);
    }
    Input file = input;
    ContentKind kind;
    Workspace workspace;
    Error error;
    cr_assert(input_kind(test_arena(), &file, &kind, &error) &&
              workspace_read(test_arena(), file, kind, 99, &workspace, &error));
    cr_assert_str_eq(string_join(test_arena(), workspace_find(&workspace, "words")->texts, "|"),
                     "abcd|efgh");
    cr_assert(samples_of(input, (SamplesRequest){.variable = "narrow"}).precision.relative_step ==
              0x1p-24);
    assert_spelled(samples_of(input, (SamplesRequest){.variable = "found"}), "2 3 5");
    assert_spelled(samples_of(input, (SamplesRequest){.variable = "down"}), "0.3 0.2 0.1 0");
    const char *const refused[][2] = {
        {"x", "has no variable x"},           {"trap", "is text"},     {"cells", "is a cell array"},
        {"records", "is a struct"},           {"flags", "is logical"}, {"z", "is complex"},
        {"cube", "three or more dimensions"}, {"nothing", "is empty"}};
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_samples_refused(input, (SamplesRequest){.variable = refused[i][0]}, refused[i][1]);
    }
}

Test(workspace, reads_what_octave_saves)
{
    require_program("octave");
    run_shell("octave --no-gui --norc --quiet '%s/io/workspace.m'", SYNTHLAB_TESTS);
    const SamplesRequest plain = {0};
    const Input text = input_file(scratch_path("workspace.txt"));
    check_whole_workspace(text);
    assert_spelled(samples_of(text, (SamplesRequest){.variable = "zz"}), "2 1 3");
    assert_samples_refused(input_file(scratch_path("binary.mat")), plain, "save it with -v7");
    assert_is_the_tone(samples_of(input_file(scratch_path("ascii.txt")), plain), 0, 5e-9);
    check_whole_workspace(input_file(scratch_path("workspace-v6.mat")));
    check_whole_workspace(input_file(scratch_path("workspace-v7.mat")));
    assert_is_the_tone(samples_of(input_file(scratch_path("timed.mat")), plain), 8000, 1e-13);
}

Test(workspace, reads_what_scipy_and_h5py_save)
{
    run_writer("mat");
    cr_assert_str_eq(assert_file_is_the_tone("nested.mat", 8000, 1e-15).variable, "r.inner.y");
    cr_assert_str_eq(assert_file_is_the_tone("cell.mat", 0, 1e-15).variable, "c{2}");
    cr_assert_eq(assert_file_is_the_tone("bytes.mat", 0, 0x1.8p-7).bits, 8);
    skip_without_matio();
    cr_assert_str_eq(assert_file_is_the_tone("padded.mat", 8000, 1e-15).variable, "s.y");
    assert_file_is_the_tone("free.mat", 8000, 1e-15);
    assert_file_is_the_tone("bare.mat", 8000, 1e-15);
}

Test(workspace, an_imaginary_part_goes_only_if_it_is_rounding)
{
#define COMPLEX(values) "# name: y\n# type: complex matrix\n# rows: 1\n# columns: 2\n " values "\n"
    assert_spelled(samples_of(typed(COMPLEX("(1,-1e-16) (-0.5,0)")), (SamplesRequest){0}),
                   "1 -0.5");
    assert_samples_refused(typed(COMPLEX("(1,1e-6) (-0.5,0)")), (SamplesRequest){0}, "complex");
    assert_samples_refused(typed(COMPLEX("(1,NaN) (-0.5,0)")), (SamplesRequest){0}, "complex");
}

Test(workspace, a_mat_file_that_is_cut_short_is_refused_in_silence)
{
    skip_without_matio();
    const char *const versions[] = {"double_4.2c_SOL2", "double_6.1_SOL2", "double_7.4_GLNX86",
                                    "hdf5_7.4_GLNX86"};
    const char *log = scratch_file("stderr", "");
    const int saved = dup(STDERR_FILENO);
    const int descriptor = open(log, O_WRONLY);
    for (size_t i = 0; i < COUNT_OF(versions); i++) {
        const Text mat = file_text(
            corpus_path(string_printf(test_arena(), "formats/mat/test%s.mat", versions[i])));
        dup2(descriptor, STDERR_FILENO);
        cr_assert_eq(
            samples_of(input_memory("in", mat.at, mat.count), (SamplesRequest){0}).signal.count, 9);
        assert_samples_refused(input_memory("in", mat.at, mat.count - 20), (SamplesRequest){0},
                               "cut short");
        dup2(saved, STDERR_FILENO);
    }
    cr_assert_str_eq(file_text(log).at, "");
}

#ifndef HAVE_MATIO
Test(workspace, a_build_without_matio_names_the_package)
{
    assert_samples_refused(input_file(corpus_path("formats/mat/testhdf5_7.4_GLNX86.mat")),
                           (SamplesRequest){0}, "with -v7, or use a synthlab built with libmatio");
}
#endif
