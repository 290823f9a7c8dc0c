/* The analysis, on signals whose answers are known and that are made here with plain sin(). */
#include "analysis/amplitude.h"
#include "analysis/curve.h"
#include "analysis/deconvolve.h"
#include "analysis/spectrogram.h"
#include "analysis/timbre.h"
#include "support/support.h"

static Signal plus_sine(Signal x, double amplitude, double hz, double phase_rad)
{
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] += amplitude * sin(TWO_PI * hz * (double)n / x.fs + phase_rad);
    }
    return x;
}

static Signal silence(size_t count)
{
    return signal_new(test_arena(), count, 44100);
}

Test(spectrum, a_unit_sine_reads_0_db_with_any_window_and_size)
{
    Random random = {4};
    for (Window window = WINDOW_RECT; window <= WINDOW_NUTTALL; window++) {
        for (size_t frame = 500; frame <= 32000; frame *= 4) {
            const Signal x = plus_sine(silence(10000), 1, random_between(&random, 8000, 14000), 1);
            const Spectrum spectrum =
                spectrum_of(test_arena(), x, window, frame, padded_size(frame, 16));
            ASSERT_NEAR(amplitude_to_db(vector_peak(spectrum.amplitude)), 0, 0.05);
        }
    }
}

Test(peaks, frequency_level_and_phase_are_finer_than_a_bin)
{
    Random random = {5};
    for (int round = 0; round < 30; round++) {
        const Peak wanted = {random_between(&random, 300, 9000), random_between(&random, 0.01, 1),
                             random_between(&random, -3, 3)};
        const Signal x = plus_sine(silence(8000), wanted.amplitude, wanted.hz, wanted.phase_rad);
        const Tone tone = tone_of(test_arena(), plus_sine(x, 1, wanted.hz + 1000, 0));
        const Peak found = tone_peak_near(&tone, wanted.hz + 3, 20);
        ASSERT_NEAR(found.hz, wanted.hz, 1e-3); /* a bin is 5.5 Hz */
        ASSERT_NEAR(amplitude_to_db(found.amplitude / wanted.amplitude), 0, 1e-3);
        ASSERT_NEAR(found.phase_rad, wanted.phase_rad, 1e-3);
    }
}

Test(curve, widths_of_a_resonance_at_any_drop)
{
    /* e^(−πBt)·sin has the width B·√(10^(drop/10) − 1), far from 0 Hz and from fs/2. */
    const Signal x = plus_sine(silence(20000), 1, 11025, 0);
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] *= exp(-M_PI * 30 * (double)n / x.fs);
    }
    const double peak_hz = curve_peak_hz(dtft_curve(&x), 11000);
    ASSERT_NEAR(peak_hz, 11025, 1e-3);
    for (int drop_db = 1; drop_db <= 20; drop_db += 3) {
        const double expected_hz = 30 * sqrt(pow(10, drop_db / 10.0) - 1);
        ASSERT_NEAR(band_width_hz(curve_band(dtft_curve(&x), peak_hz, drop_db)), expected_hz,
                    2e-4 * expected_hz);
    }
    cr_assert(isnan(curve_crossing_hz(dtft_curve(&x), peak_hz, -1, 1e-9)));
}

Test(timbre, thd_centroid_and_crest_factor)
{
    const Signal x =
        plus_sine(plus_sine(plus_sine(silence(22050), 1, 500, 0), 0.3, 1000, 1), 0.4, 1500, 2);
    const Tone tone = tone_of(test_arena(), x);
    const Vector amplitudes = harmonic_amplitudes(test_arena(), &tone, 500, THD_HARMONICS, 5);
    ASSERT_NEAR(harmonic_percent(amplitudes, 2, 1), 50, 1e-4);
    ASSERT_NEAR(harmonic_percent(amplitudes, 2, 2), 30, 1e-4);
    ASSERT_NEAR(spectral_centroid_hz(tone.spectrum), (500 + 90 + 240) / 1.25, 1e-3);
    ASSERT_NEAR(crest_factor_db(plus_sine(silence(44100), 0.2, 441, 0)), 3.0103, 1e-3);
    const Tone impure =
        tone_of(test_arena(), plus_sine(plus_sine(silence(22050), 1, 500, 0), 0.01, 730, 0));
    ASSERT_NEAR(inharmonic_power_db(&impure, 500), -40, 0.01);
}

Test(spectrogram, places_a_tone_and_skips_no_frame)
{
    const Signal x = silence(2000000);
    plus_sine(signal_slice(x, 0, 1000000), 1, 44100.0 * 100 / 1024, 0);
    x.at[1500123] = 1; /* one click, among 3,900 frames in 400 columns */
    const Spectrogram s =
        spectrogram_of(test_arena(), x, (SpectrogramSpec){1024, 0, WINDOW_HANN, 8000});
    ASSERT_NEAR(s.row_hz.at[100], 44100.0 * 100 / 1024, 1e-6);
    ASSERT_NEAR(s.level_db[50 * s.rows + 100], 0, 0.01);
    const size_t column = (size_t)round((1500123 / 44100.0 - s.first_s) / s.column_s);
    cr_assert_gt(s.level_db[column * s.rows + 30], -70);
    cr_assert_lt(s.level_db[(column + 2) * s.rows + 30], -190);
}

Test(amplitude, envelope_is_the_plain_running_maximum)
{
    const Signal x = random_signal(&(Random){6}, 500, 44100, 1);
    for (size_t reach = 0; reach < 700; reach = 3 * reach + 1) {
        const Signal envelope = amplitude_envelope(test_arena(), x, reach);
        for (size_t n = 0; n < x.count; n++) {
            const size_t first = n - min_size(n, reach);
            ASSERT_NEAR(envelope.at[n], signal_peak(signal_slice(x, first, n + reach + 1 - first)),
                        0);
        }
    }
}

Test(amplitude, onsets_fall_on_the_sample)
{
    const size_t starts[] = {1234, 9001, 15017, 24000};
    const Signal x = silence(starts[3]);
    for (size_t i = 0; i < 3; i++) {
        const Signal note =
            plus_sine(signal_slice(x, starts[i], starts[i + 1] - starts[i]), 1, 441, 0);
        for (size_t n = 0; n < note.count; n++) {
            note.at[n] *= sin(M_PI * (double)n / (double)note.count);
        }
    }
    const Vector onsets = find_onsets(test_arena(), x, 1 / 441.0);
    cr_assert_eq(onsets.count, 3);
    for (size_t i = 0; i < 3; i++) {
        ASSERT_NEAR(onsets.at[i], (double)starts[i], 0);
    }
}

Test(deconvolve, recovers_a_filter)
{
    const Signal x = {(double[]){1, 2, 4}, 3, 1};
    const Signal h = impulse_response(test_arena(), x, (Signal){(double[]){3, 5, 10, -4}, 4, 1});
    cr_assert_eq(h.count, 2);
    ASSERT_NEAR(h.at[0], 3, 1e-12);
    ASSERT_NEAR(h.at[1], -1, 1e-12);
}
