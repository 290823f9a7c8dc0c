#include "measure/shaping.h"

#include "analysis/timbre.h"
#include "measure/lines.h"

#include <stdlib.h>

/* The chain's tremolo rate, or 0 without a tremolo. NAN if chain_lines() cannot work out its lines,
 * because it has an effect with memory or two different rates. */
static double tremolo_hz(Chain chain)
{
    double hz = 0;
    for (const Effect *effect = chain.at; effect < chain.at + chain.count; effect++) {
        const double rate_hz = is_tremolo(*effect) ? effect->arguments[0] : 0;
        if ((!is_tremolo(*effect) && !is_waveshaper(*effect)) ||
            (rate_hz != 0 && hz != 0 && rate_hz != hz)) {
            return NAN;
        }
        hz = fmax(hz, rate_hz);
    }
    return hz;
}

/* One period of the sine through the chain, with the tremolo held at a phase. */
static void shape_period(Arena *arena, Signal period, Chain chain, double tremolo_rad)
{
    signal_fill(period, 0);
    add_phasor(period, 1, I * TWO_PI);
    for (const Effect *effect = chain.at; effect < chain.at + chain.count; effect++) {
        if (!is_tremolo(*effect)) {
            theory_effect(arena, *effect, period);
        } else if (effect->arguments[0] != 0) {
            signal_scale(period, 1 + effect->arguments[1] * sin(tremolo_rad));
        }
    }
}

static const char *line_name(Arena *arena, size_t k, int m)
{
    if (m == 0 && k < THD_HARMONICS) {
        return k == 1 ? "fundamental" : string_printf(arena, "harmonic %zu", k);
    }
    return k == 1 && abs(m) == 1 ? (m < 0 ? "lower sideband" : "upper sideband") : NULL;
}

/* The lines of a unit sine after the chain; none when it has memory or two tremolo rates.
 *
 * The output is a function of two phases, the sine's θ and the tremolo's ψ, and periodic in both.
 * Its coefficient for e^(j(kθ + mψ)) is the line at k·f0 + m·rate. Every effect here is an odd
 * function, so only odd k occur. */
static Lines chain_lines(Arena *arena, Chain chain, double f0_hz)
{
    const double rate_hz = tremolo_hz(chain);
    Lines lines = {0};
    if (isnan(rate_hz)) {
        return lines;
    }
    const size_t steps = rate_hz > 0 ? 64 : 1;
    const size_t size = rate_hz > 0 ? 2048 : 32768;
    const size_t harmonics = size / 8;
    const Signal period = signal_new(arena, size, (double)size);
    Fft *fft = fft_new(arena, size);
    double complex *by_step = arena_alloc(arena, steps * harmonics, sizeof *by_step);
    double complex *turn = arena_alloc(arena, steps, sizeof *turn);
    for (size_t step = 0; step < steps; step++) {
        turn[step] = cexp(-I * TWO_PI * (double)step / (double)steps);
        shape_period(arena, period, chain, TWO_PI * (double)step / (double)steps);
        fft_of(fft, period);
        for (size_t k = 1; k < harmonics; k += 2) {
            by_step[k * steps + step] = 2 * I * fft->bins[k] / (double)(size * steps);
        }
    }
    const int most = (int)(steps - 1) / 2;
    for (size_t k = 1; k < harmonics; k += 2) {
        for (int m = -most; m <= most; m++) {
            double complex sum = 0;
            for (size_t step = 0; step < steps; step++) {
                sum += by_step[k * steps + step] * turn[(size_t)(m + (int)steps) * step % steps];
            }
            if (power_of(sum) > 1e-16) {
                LIST_ADD(arena, lines,
                         (Line){(double)k * f0_hz + m * rate_hz, sum, line_name(arena, k, m)});
            }
        }
    }
    return lines;
}

static void compare_distortion(CaseResult *result, const Tone *tone, double f0_hz)
{
    const struct {
        const char *name, *remark;
        size_t first, step;
    } SUMS[] = {{"THD", "harmonics 2 to 10, over the fundamental", 2, 1},
                {"odd harmonics", NULL, 3, 2},
                {"even harmonics", NULL, 2, 2}};
    const Vector found =
        harmonic_amplitudes(result->arena, tone, f0_hz, THD_HARMONICS, tone->lobe_hz / 2);
    const Vector expected = vector_new(result->arena, found.count);
    const double floor = 2e-4 * line_amplitude(result->lines, f0_hz, 0, 0);
    for (size_t k = 1; k <= expected.count; k++) {
        const double hz = (double)k * f0_hz;
        const bool resolved = fmin(f0_hz, tone->windowed.fs / 2 - hz) > 2 * tone->lobe_hz;
        expected.at[k - 1] =
            resolved ? line_amplitude(result->lines, hz, 1.5 * tone->lobe_hz, floor) : NAN;
    }
    for (size_t i = 0; i < COUNT_OF(SUMS); i++) {
        /* The floor is what five harmonics' worth of lines too weak to rule out can add. */
        const double percent = harmonic_percent(expected, SUMS[i].first, SUMS[i].step);
        compare(result, SUMS[i].name, "%", percent,
                harmonic_percent(found, SUMS[i].first, SUMS[i].step),
                fmax(TOLERANCE_SHARE * percent, 0.05));
        remark(result, isnan(percent) && result->lines.count > 0
                           ? "other lines lie too near the harmonics for theory to say"
                           : SUMS[i].remark);
    }
}

void measure_shaped_sine(CaseResult *result, Signal output, Chain chain, double f0_hz)
{
    const Tone tone = compare_lines(
        result, (LineTest){output, .lines = chain_lines(scratch_of(result), chain, f0_hz)});
    compare_distortion(result, &tone, f0_hz);
    observe(result, "spectral centroid", "Hz", spectral_centroid_hz(tone.spectrum));
    if (tremolo_hz(chain) == 0 && chain.count > 0) {
        observe(result, "aliasing", "dB", inharmonic_power_db(&tone, f0_hz));
        remark(result, "the share of the power that lies between the harmonics");
    }
}
