/* The rows of `analyze` that must not be wrong in silence. */
#include "dsp/oscillator.h"
#include "fof/fof.h"
#include "measure/plots.h"
#include "recording/recorded.h"

#include <string.h>

/* The level of the listed peak within half a hertz of a frequency. */
static double level_at(const CaseResult *result, double hz)
{
    for (size_t i = 1; i <= 6; i++) {
        if (fabs(row(result, "peak", i, "frequency") - hz) < 0.5) {
            return row(result, "peak", i, "level");
        }
    }
    return NAN;
}

static bool warns_of(const CaseResult *result, const char *word)
{
    return strstr(string_join(test_arena(), result->warnings, " "), word) != NULL;
}

Test(trust, a_grain_keeps_its_width_wherever_it_is)
{
    const double files[][3] = {
        {2, 0, 0}, {3, 1.7, 0.2}, {2, 1.9, 0}, {70, 31, 0}}; /* length, start, offset */
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const Signal x = silence(files[i][0], 44100);
        signal_fill(x, files[i][2]);
        add_fof(NULL, (Grain){(Formant){2000, 80, 0.001}, 0.7, 0}, during(x, files[i][1], 0.1));
        ASSERT_NEAR(measured(analysed_with(x, NULL), "peak 1 width"), 79.76, 0.1);
    }
}

Test(trust, close_lines_are_parted_at_any_length_and_rate)
{
    const double files[][4] = {{1, 44100, 440, 444},
                               {3, 48000, 440, 443},
                               {5, 96000, 1000, 1001.5},
                               {140, 8000, 110, 113},
                               {250, 8000, 65.41, 69.3}};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const Signal x = silence(files[i][0], files[i][1]);
        add_sine(x, 0.4, files[i][2], 0);
        add_sine(x, 0.2, files[i][3], 0);
        const CaseResult *result = analysed_with(x, NULL);
        ASSERT_NEAR(level_at(result, files[i][2]), 20 * log10(0.4), 0.15);
        ASSERT_NEAR(level_at(result, files[i][3]), 20 * log10(0.2), 0.15);
    }
}

Test(trust, an_offset_is_a_row_and_no_peak)
{
    const double lengths_s[] = {1, 140};
    for (size_t i = 0; i < COUNT_OF(lengths_s); i++) {
        const Signal x = silence(lengths_s[i], 8000);
        signal_fill(x, -0.25);
        add_sine(x, 0.04, 150, 0);
        add_sine(x, 0.02, 450, 0);
        const CaseResult *result = analysed_with(x, NULL);
        ASSERT_NEAR(measured(result, "DC offset"), -0.25, 1e-6);
        ASSERT_NEAR(measured(result, "centroid"), 0.8 * 150 + 0.2 * 450, 0.05);
        cr_assert_null(measurement_find(result, "peak 3 level"));
    }
}

Test(trust, the_ends_count_as_the_middle)
{
    const double lengths_s[] = {1.3, 6, 140};
    for (size_t i = 0; i < COUNT_OF(lengths_s); i++) {
        const Signal x = silence(lengths_s[i], 8000);
        add_sine(during(x, 0, 0.2), 0.5, 500, 0);
        add_sine(during(x, lengths_s[i] / 2, 0.2), 0.5, 1000, 0);
        add_sine(during(x, lengths_s[i] - 0.2, 0.2), 0.5, 2000, 0);
        const CaseResult *result = analysed_with(x, NULL);
        ASSERT_NEAR(level_at(result, 500), level_at(result, 1000), 0.3);
        ASSERT_NEAR(level_at(result, 2000), level_at(result, 1000), 0.3);
    }
}

static Signal notes_together(const double *hz, size_t harmonics)
{
    const Signal x = silence(0.8, 16000);
    for (; *hz > 0; hz++) {
        for (size_t k = 1; k <= harmonics; k++) {
            add_sine(x, 0.1 / (double)k, (double)k * *hz, (double)k);
        }
    }
    return x;
}

Test(trust, a_chord_is_named_and_has_no_pitch)
{
    const struct {
        double hz[5];
        const char *words;
    } chords[] = {{{220, 261.63, 329.63}, "A3, C4 and E4"},
                  {{261.63, 392}, "C4 and G4"},
                  {{440, 550, 660}, "A4, C#5 and E5"},
                  {{130.81, 196, 329.63}, "C3, G3 and E4"},
                  {{196, 246.94, 293.66, 349.23}, "G3, B3, D4 and F4"}};
    for (size_t i = 0; i < 2 * COUNT_OF(chords); i++) {
        const CaseResult *result =
            analysed_with(notes_together(chords[i / 2].hz, i % 2 == 0 ? 1 : 8), NULL);
        cr_assert(isnan(measured(result, "f0")));
        ASSERT_CONTAINS(measurement_find(result, "f0")->remark, chords[i / 2].words);
        ASSERT_NEAR(measured(result, "chord note 2"), chords[i / 2].hz[1], 0.05);
        cr_assert_eq(measured(result, "notes"), 0);
    }
}

Test(trust, a_missing_fundamental_is_no_chord)
{
    const double harmonics[][5] = {{400, 600, 800, 1000}, {600, 800, 1000}, {400, 600}};
    for (size_t i = 0; i < COUNT_OF(harmonics); i++) {
        const CaseResult *result = analysed_with(notes_together(harmonics[i], 1), NULL);
        ASSERT_NEAR(measured(result, "f0"), 200, 0.01);
    }
    ASSERT_CONTAINS(measurement_find(analysed_with(notes_together((double[]){445, 0}, 1), NULL),
                                     "peak 1 frequency")
                        ->remark,
                    "A4 +19.6");
}

/* A sine that is clipped at ±0.5 after this gain. Without end, that makes a square wave. */
static const CaseResult *overdriven(double gain, double hz)
{
    const Signal x = silence(0.5, 44100);
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] = fmax(-0.5, fmin(0.5, gain * sin(TWO_PI * hz * ((double)n + 0.3) / x.fs)));
    }
    return analysed_with(x, NULL);
}

Test(trust, clipping_and_aliasing_are_noted_only_where_they_are)
{
    cr_assert(warns_of(overdriven(0.52, 440), "clipped"));
    cr_assert(warns_of(overdriven(10, 100), "clipped"));
    cr_assert_eq(overdriven(0.5, 30)->warnings.count, 0);
    const CaseResult *square = overdriven(1e9, 1234.5);
    cr_assert_not(warns_of(square, "clipped"));
    cr_assert(warns_of(
        square,
        "harmonic 19 lies above half the rate, 22050 Hz, and has folded back to 20644.5 Hz"));
    cr_assert_eq(analysed_with(notes_together((double[]){987, 0}, 8), NULL)->warnings.count, 0);
}

/* Each repeats well only after several of its periods, or never. */
Test(trust, a_high_sawtooth_has_its_own_pitch_among_its_aliases)
{
    static const double WAVES[][2] = {
        {3100, 44100}, {5000, 44100}, {6000, 44100}, {440, 8000}, {523.25, 8000}};
    for (size_t i = 0; i < COUNT_OF(WAVES); i++) {
        const Signal x = silence(0.5, WAVES[i][1]);
        for (size_t n = 0; n < x.count; n++) {
            x.at[n] = fmod(WAVES[i][0] * (double)n / x.fs, 1) - 0.5;
        }
        const CaseResult *result = analysed_with(x, NULL);
        ASSERT_NEAR(measured(result, "f0"), WAVES[i][0], 0.05);
        cr_assert(warns_of(result, "folded back"), "%g Hz", WAVES[i][0]);
    }
}

Test(trust, a_view_has_its_band_and_its_size)
{
    const Signal x = silence(2, 16000);
    add_sine(x, 0.5, 1000, 0);
    View view = default_view(test_arena());
    view.fmin_hz = 900;
    view.fmax_hz = 1200;
    view.size = (PictureSize){1200, 600};
    const CaseResult *result = analysis_of(input_file(saved("x.wav", x)), (Settings){0}, view);
    const Panel *panel = case_panel(result, "spectrogram");
    const Spectrogram *image = panel->image;
    cr_assert(panel->y.low == 900 && panel->y.high == 1200 &&
              case_panel(result, "spectrum")->x.low == 900);
    cr_assert(image->columns > 1100 && image->columns <= 1200 && image->rows == 600);
    const Vector middle = {image->level_db + image->columns / 2 * image->rows, image->rows};
    size_t top = 0;
    for (size_t i = 0; i < middle.count; i++) {
        top = middle.at[i] > middle.at[top] ? i : top;
    }
    ASSERT_NEAR(image->row_hz.at[top], 1000, 0.5);
    ASSERT_NEAR(middle.at[top], 20 * log10(0.5), 0.02);
    ASSERT_CONTAINS(panel->note, "Hann window of 4096 samples, FFT of 32768");
    cr_assert_eq(result->figures.at[0]->size.width, 1200);
}

Test(trust, a_span_has_no_edges_where_the_file_goes_on)
{
    const Signal x = silence(2, 16000);
    add_sine(x, 0.5, 1000, 0);
    Setting span[] = {{"from", "0.5"}, {"to", "1"}};
    const Spectrogram *image =
        case_panel(analysis_of(input_file(saved("x.wav", x)), (Settings){span, 2},
                               default_view(test_arena())),
                   "spectrogram")
            ->image;
    cr_assert_lt(image->level_db[image->rows / 4], -70);
}
