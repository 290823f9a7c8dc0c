/* The quick kernels against the plain formulas, and the closed forms against plain sums. */
#include "dsp/effects.h"
#include "dsp/envelope.h"
#include "dsp/oscillator.h"
#include "envelope/envelope.h"
#include "fof/fof.h"
#include "measure/grains.h"
#include "support/typed.h"
#include "synth/score.h"

static double complex plain_dtft(Signal x, double hz)
{
    double complex sum = 0;
    for (size_t n = 0; n < x.count; n++) {
        sum += x.at[n] * cexp(-I * TWO_PI * hz * (double)n / x.fs);
    }
    return sum;
}

Test(oscillator, damped_sine_is_the_plain_formula)
{
    Random random = {1};
    for (int round = 0; round < 40; round++) {
        const Signal y =
            signal_new(test_arena(), (size_t)exp(random_between(&random, 0, 11)), 44100);
        const double hz = random_between(&random, 0, 60000);
        const double phase = random_between(&random, -7, 7);
        const double decay = round % 2 == 0 ? 0 : random_between(&random, -1, 300);
        add_damped_sine(y, 0.7, hz, phase, decay);
        for (size_t n = 0; n < y.count; n++) {
            const double t = (double)n / y.fs;
            ASSERT_NEAR(y.at[n], 0.7 * exp(-decay * t) * sin(TWO_PI * hz * t + phase), 1e-9);
        }
    }
}

Test(oscillator, quick_cosines_are_those_of_the_library)
{
    Random random = {2};
    const Signal x = signal_new(test_arena(), 10001, 1);
    for (size_t n = 0; n < x.count; n++) {
        const double any = exp(random_between(&random, -20, 18)) * (n % 4 == 0 ? -1 : 1);
        x.at[n] = n % 2 == 0 ? any : (double)n * M_PI / 2; /* where k is about to change */
    }
    const Signal y = signal_copy(test_arena(), x);
    take_cosines(y);
    for (size_t n = 0; n < x.count; n++) {
        ASSERT_NEAR(y.at[n], cos(x.at[n]), 5e-16);
    }
}

Test(oscillator, waves_follow_matlab_even_on_their_edges)
{
    const double expected[WAVE_COUNT][5] = {
        {1, 1, -1, -1, 1}, {-1, -0.5, 0, 0.5, -1}, {-1, 0, 1, 0, -1}};
    for (Wave wave = 0; wave < WAVE_COUNT; wave++) {
        const Signal y = signal_new(test_arena(), 5, 1.2);
        fill_wave(y, wave, 0.3, 0); /* 0.3/1.2 is not ¼ in binary */
        for (size_t n = 0; n < y.count; n++) {
            ASSERT_NEAR(y.at[n], expected[wave][n], 1e-9);
        }
    }
}

Test(oscillator, fourier_series_converge_to_the_waves)
{
    for (Wave wave = 0; wave < WAVE_COUNT; wave++) {
        const Signal y = signal_new(test_arena(), 4000, 4000);
        fill_bandlimited_wave(y, wave, 1, 0.1);
        const double at_three_and_eight_tenths[WAVE_COUNT][2] = {{1, -1}, {-0.4, 0.6}, {0.2, -0.2}};
        ASSERT_NEAR(y.at[800], at_three_and_eight_tenths[wave][0], 1e-3);
        ASSERT_NEAR(y.at[2800], at_three_and_eight_tenths[wave][1], 1e-3);
    }
}

Test(envelope, a_segment_of_no_length_jumps)
{
    const Signal e = signal_new(test_arena(), 5, 10);
    fill_segments(e, adsr_segments(0, 0, 0.5, 0.2, 0.2));
    const double expected[] = {0.5, 0.5, 0.5, 0.25, 0};
    for (size_t n = 0; n < e.count; n++) {
        ASSERT_NEAR(e.at[n], expected[n], 1e-12);
    }
}

Test(fof, closed_forms_are_the_plain_sums)
{
    Random random = {2};
    for (int round = 0; round < 20; round++) {
        const Formant formant = {
            random_between(&random, 200, 4000), random_between(&random, 60, 300),
            random_between(&random, 0.001, 0.01), random_between(&random, -3, 3)};
        const Signal y = signal_new(test_arena(), round % 2 == 0 ? 8820 : 200, 44100);
        add_fof(NULL, (Grain){formant, 1, 0}, y);
        const double hz = formant.center_hz + random_between(&random, -150, 150);
        const double complex sum = plain_dtft(y, hz);
        const GrainSum theory = {{&(Grain){formant, 1}, 1}, y.count, y.fs};
        ASSERT_NEAR(curve_at(grains_curve(&theory), hz), cabs(sum), 1e-8);
        if (round % 2 == 0) { /* a whole grain, whose sum is nearly the integral */
            ASSERT_NEAR(formant_response(formant, y.fs, hz), cabs(sum), 1e-8);
            ASSERT_NEAR(formant_harmonic(formant, hz) / 2 * y.fs / cabs(sum), 1, 1e-4);
            ASSERT_NEAR(cabs(grain_transform(theory.grains.at[0], y.fs, hz) * y.fs / sum - 1), 0,
                        1e-4);
        }
    }
}

Test(fof, starts_between_samples)
{
    const Signal y = signal_new(test_arena(), 300, 8000);
    add_fof(NULL, (Grain){(Formant){1000, 100, 0.002, 0.3}, 2, 10.25}, y);
    for (size_t n = 0; n < y.count; n++) {
        const double t = ((double)n - 10.25) / 8000;
        const double attack = t < 0 ? 0 : t < 0.002 ? (1 - cos(M_PI * t / 0.002)) / 2 : 1;
        ASSERT_NEAR(y.at[n], 2 * attack * exp(-M_PI * 100 * t) * sin(TWO_PI * 1000 * t + 0.3),
                    1e-12);
    }
}

Test(filter, biquad_has_its_prototypes_response)
{
    Random random = {3};
    for (int round = 0; round < 30; round++) {
        const double cutoff_hz = random_between(&random, 200, 18000);
        const double q = random_between(&random, 0.4, 4);
        const double hz = random_between(&random, 0, 22000);
        const Signal h = signal_new(test_arena(), 8192, 44100);
        h.at[0] = 1;
        const Patch *patch = patch_of(
            test_arena(), typed_params(string_printf(
                              test_arena(), "subtractive --fc1 %.17g --q %.17g", cutoff_hz, q)));
        apply_biquad(h, patch->stage.filter(patch, 0));
        const double w = tan(M_PI * hz / h.fs) / tan(M_PI * cutoff_hz / h.fs);
        ASSERT_NEAR(cabs(plain_dtft(h, hz) - 1 / (1 - w * w + I * w / q)), 0, 1e-9);
        ASSERT_NEAR(cabs(plain_dtft(h, cutoff_hz)), q,
                    1e-9); /* a second-order low-pass has gain Q there */
    }
}

static double shaped(Effect effect, double x)
{
    return effect.kind->apply(test_arena(), (Signal){&x, 1, 100}, effect.arguments).at[0];
}

Test(effects, have_the_reports_values)
{
    ASSERT_NEAR(drive_to_k(50), 4.9586, 5e-5);
    ASSERT_NEAR(drive_to_k(90), 163.706, 5e-4);
    ASSERT_NEAR(shaped((Effect){&OVERDRIVE}, -0.5), -11.0 / 12, 1e-15);
    ASSERT_NEAR(shaped((Effect){&FUZZ, {-11, 0.1}}, 1), -5986,
                0.5); /* the listing, without its minus sign */
    ASSERT_NEAR(shaped((Effect){&FUZZ, {11, 0.1}}, 0), 0, 0);
}

Test(effects, compressor_is_the_listing_without_its_nan)
{
    /* By hand, with p = ½: h = 0, ¼, ⅜; over its peak, 0, ⅔, 1; y ∝ 0, √1.5, −½. */
    const Signal x = signal_copy(test_arena(), (Signal){(double[]){0, 1, -0.5}, 3, 100});
    COMPRESSOR.apply(test_arena(), x, (double[]){-0.5, 0.5});
    ASSERT_NEAR(x.at[0], 0, 0);
    ASSERT_NEAR(x.at[1], 1, 1e-15);
    ASSERT_NEAR(x.at[2], -0.5 / sqrt(1.5), 1e-15);
}

Test(score, keys_have_their_frequencies_and_names)
{
    ASSERT_NEAR(key_to_hz(1), 27.5, 1e-12);
    ASSERT_NEAR(key_to_hz(35), 196.0, 0.05); /* G3 and C5, which the report's table has wrong */
    ASSERT_NEAR(key_to_hz(52), 523.3, 0.05);
    cr_assert_str_eq(note_name(16.35).text, "C0");
    cr_assert_str_eq(note_name(246.9).text, "B3");
    cr_assert_str_eq(note_name(277.2).text, "C#4");
}
