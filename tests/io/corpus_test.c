/* SciPy's WAV and MAT files. The expected values are those that scipy.io reads, and for µ-law those
 * of Python's audioop. */
#include "io/reading.h"

static Input corpus_file(const char *format, const char *name)
{
    return input_file(corpus_path(string_printf(test_arena(), format, name)));
}

/* Σ (n + 1)·x[n], which also notices samples out of order. */
static double moment(Signal x)
{
    double sum = 0;
    for (size_t n = 0; n < x.count; n++) {
        sum += (double)(n + 1) * x.at[n];
    }
    return sum;
}

Test(corpus, wav_files)
{
    const struct {
        const char *name;
        double fs;
        size_t count, channels;
        double moment_of_average, moment_of_last_channel;
    } cases[] = {
        {"44100Hz-2ch-32bit-float-be", 44100, 441, 2, 4590.30480110645, 4590.30480110645},
        {"44100Hz-2ch-32bit-float-le", 44100, 441, 2, 4590.30161893368, 4590.30161893368},
        {"44100Hz-be-1ch-4bytes", 44100, 4410, 1, -21781.4353958429, -21781.4353958429},
        {"44100Hz-le-1ch-4bytes", 44100, 4410, 1, -21781.4353958429, -21781.4353958429},
        {"48000Hz-2ch-64bit-float-le-wavex", 48000, 480, 2, 5446.16293044202, 5446.16293044202},
        {"8000Hz-be-3ch-5S-24bit", 8000, 5, 3, 3.3333332935969, 1.19209289550781e-06},
        {"8000Hz-le-1ch-1byte-ulaw", 8000, 9, 1, -8.63916015625, -8.63916015625},
        {"8000Hz-le-2ch-1byteu", 8000, 800, 2, -681.5, -631.7890625},
        {"8000Hz-le-3ch-5S-24bit", 8000, 5, 3, 3.3333332935969, 1.19209289550781e-06},
        {"8000Hz-le-4ch-9S-12bit", 8000, 9, 4, -3.833740234375, 0},
        {"8000Hz-le-5ch-9S-5bit", 8000, 9, 5, 1.2375, 24.0625},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Input input = corpus_file("formats/wav/test-%s.wav", cases[i].name);
        const Signal average = samples_of(input, (SamplesRequest){0}).signal;
        cr_assert(average.fs == cases[i].fs && average.count == cases[i].count, "%s", input.name);
        ASSERT_NEAR(moment(average), cases[i].moment_of_average, 1e-9);
        const Signal last =
            samples_of(input, (SamplesRequest){.channel = cases[i].channels}).signal;
        ASSERT_NEAR(moment(last), cases[i].moment_of_last_channel, 1e-9);
    }
    const char *const too_wide[] = {"36", "45", "53", "64"};
    for (size_t i = 0; i < COUNT_OF(too_wide); i++) {
        assert_samples_refused(
            corpus_file("formats/wav/test-8000Hz-le-3ch-5S-%sbit.wav", too_wide[i]),
            (SamplesRequest){0}, string_printf(test_arena(), "%s-bit integers", too_wide[i]));
    }
}

static Input mat_file(const char *name)
{
    if (strstr(name, "hdf5") != NULL) {
        skip_without_matio();
    }
    return corpus_file("formats/mat/%s.mat", name);
}

Test(corpus, mat_vectors)
{
    const char *const names[] = {
        "testdouble_4.2c_SOL2",  "testdouble_6.1_SOL2",   "testdouble_6.5.1_GLNX86",
        "testdouble_7.1_GLNX86", "testdouble_7.4_GLNX86", "testmulti_4.2c_SOL2",
        "testmulti_7.1_GLNX86",  "testmulti_7.4_GLNX86",  "testhdf5_7.4_GLNX86"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const Signal x = samples_of(mat_file(names[i]), (SamplesRequest){0}).signal;
        cr_assert(x.count == 9 && x.fs == 0, "%s", names[i]);
        for (size_t n = 0; n < x.count; n++) {
            ASSERT_NEAR(x.at[n], (double)n * M_PI / 4, 0);
        }
    }
    const Input two = mat_file("testvec_4_GLNX86");
    assert_samples_refused(two, (SamplesRequest){0}, "fit_params (2×1), xdot_filt (2×1)");
    assert_spelled(samples_of(two, (SamplesRequest){.variable = "fit_params"}),
                   "1276613641 0.007511302558");
}

Test(corpus, mat_matrices)
{
    const char *const names[] = {"testmatrix_4.2c_SOL2", "testmatrix_6.1_SOL2",
                                 "testmatrix_6.5.1_GLNX86", "testmatrix_7.1_GLNX86",
                                 "testmatrix_7.4_GLNX86"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_samples_refused(mat_file(names[i]), (SamplesRequest){0}, "is a 3×5 matrix");
        assert_spelled(samples_of(mat_file(names[i]), (SamplesRequest){.channel = 1}), "1 2 3 4 5");
        assert_spelled(samples_of(mat_file(names[i]), (SamplesRequest){.channel = 3}), "3 0 0 0 0");
    }
    assert_spelled(samples_of(mat_file("big_endian"), (SamplesRequest){.channel = 2}), "3 4");
    assert_spelled(samples_of(mat_file("little_endian"), (SamplesRequest){0}), "2.5 3.5");
}

Test(corpus, mat_files_without_a_signal)
{
    const SamplesRequest fourth = {.variable = "testcell{4}"};
    assert_spelled(samples_of(mat_file("testcell_7.4_GLNX86"), fourth), "1 2 3");
    const char *const cases[][2] = {{"testcomplex_7.4_GLNX86", "(complex)"},
                                    {"testsparse_7.4_GLNX86", "(sparse)"},
                                    {"teststring_7.4_GLNX86", "(text)"},
                                    {"teststructarr_7.4_GLNX86", "(a struct)"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_samples_refused(mat_file(cases[i][0]), (SamplesRequest){0}, cases[i][1]);
    }
}
