#include "dsp/oscillator.h"

#include <string.h>

void add_sine(Signal y, double amplitude, double hz, double phase_rad)
{
    if (amplitude != 0) {
        add_damped_sine(y, amplitude, hz, phase_rad, 0);
    }
}

void add_exponential(Signal y, double amplitude, double decay_per_s)
{
    add_damped_sine(y, amplitude, 0, COSINE, decay_per_s);
}

/* 1 − r²/2! + r⁴/4! − … + r²⁰/20!, which is cos r to the last digit while |r| ≤ π/2. The terms are
 * grouped in pairs, so that the processor can work out the groups side by side. */
static double cosine_series(double r)
{
    const double r2 = r * r;
    const double r4 = r2 * r2;
    const double r8 = r4 * r4;
    const double to_r6 = (1 - r2 / 2) + r4 * (1 / 24.0 - r2 * (1 / 720.0));
    const double to_r14 =
        (1 / 40320.0 - r2 * (1 / 3628800.0)) + r4 * (1 / 479001600.0 - r2 * (1 / 87178291200.0));
    const double to_r20 =
        (1 / 20922789888000.0 - r2 * (1 / 6402373705728000.0)) + r4 * (1 / 2432902008176640000.0);
    return to_r6 + r8 * (to_r14 + r8 * to_r20);
}

/* With x = kπ + r, cos x is cos r for an even k, and −cos r for an odd one. */
void take_cosines(Signal x)
{
    /* π in two parts. The first has few digits, so k times it is not rounded. */
    const double pi_high = 0x1.921fb5p1;
    const double pi_low = 0x1.110b4611a6263p-25;
    for (size_t n = 0; n < x.count; n++) {
        const double k = nearest_whole(x.at[n] * M_1_PI);
        const double odd = fabs(k - 2 * nearest_whole(k / 2));
        x.at[n] = (1 - 2 * odd) * cosine_series(x.at[n] - k * pi_high - k * pi_low);
    }
}

/* Each sample's place in its period, from 0 to 1. */
static void fill_places(Signal p, double f0_hz, double start_cycles)
{
    /* Keeps a sample that is exactly on an edge from being rounded to just before it. */
    const double nudge_cycles = 1e-11;
    const double first = start_cycles - floor(start_cycles) + nudge_cycles;
    for (int n = 0; n < (int)p.count; n++) { /* an int is quicker to convert than a size_t */
        const double cycles = n * f0_hz / p.fs + first;
        const double past_nearest = cycles - nearest_whole(cycles);
        p.at[n] = past_nearest + (past_nearest < 0 ? 1 : 0);
    }
}

void fill_wave(Signal y, Wave wave, double f0_hz, double start_cycles)
{
    fill_places(y, f0_hz, start_cycles);
    for (size_t n = 0; n < y.count; n++) {
        const double p = y.at[n];
        y.at[n] = wave == WAVE_RECT       ? (p < 0.5 ? 1 : -1)
                  : wave == WAVE_SAWTOOTH ? 2 * p - 1
                                          : 1 - 4 * fabs(p - 0.5);
    }
}

double complex wave_harmonic(Wave wave, size_t k)
{
    const double pi_k = M_PI * (double)k;
    const bool odd = k % 2 == 1;
    switch (wave) {
    case WAVE_RECT:
        return odd ? 4 / pi_k : 0;
    case WAVE_SAWTOOTH:
        return -2 / pi_k;
    default:
        return odd ? -8 / (pi_k * pi_k) * I : 0;
    }
}

void fill_bandlimited_wave(Signal y, Wave wave, double f0_hz, double start_cycles)
{
    memset(y.at, 0, y.count * sizeof y.at[0]);
    for (size_t k = 1; (double)k * f0_hz < y.fs / 2; k++) {
        const double complex c = wave_harmonic(wave, k);
        add_sine(y, cabs(c), (double)k * f0_hz, carg(c) + TWO_PI * (double)k * start_cycles);
    }
}

/* The plain loop is
 *
 *     y[n] += amplitude * exp(-alpha * n) * sin(omega * n + phase);
 *
 * This gives the same samples, with far fewer calls of sin() and exp(), and without the rounding
 * errors that a recursion would gather. The signal is cut into blocks, and with n = start + i,
 *
 *     e^(−αn)·sin(ωn + φ) = S·e^(−αi)·cos ωi + C·e^(−αi)·sin ωi,
 *
 * where S and C are the damped sine and cosine at the block's start. The terms in i are the same in
 * every block, and most of them follow from two others by the same rule for a sum of angles. */
void add_damped_sine(Signal y, double amplitude, double hz, double phase_rad, double decay_per_s)
{
    enum { LONGEST_BLOCK = 512, FINE_STEPS = 16 };
    const size_t block = min_size(LONGEST_BLOCK, 3 * (size_t)sqrt((double)y.count) + 1);
    const double omega = TWO_PI * hz / y.fs;
    const double alpha = decay_per_s / y.fs;

    double cosine[LONGEST_BLOCK];
    double sine[LONGEST_BLOCK];
    for (size_t i = 0; i < block; i++) {
        const size_t fine = i % FINE_STEPS;
        const size_t coarse = i - fine;
        if (fine == 0 || coarse == 0) {
            const double damping = exp(-alpha * (double)i);
            cosine[i] = damping * cos(omega * (double)i);
            sine[i] = damping * sin(omega * (double)i);
        } else {
            cosine[i] = cosine[coarse] * cosine[fine] - sine[coarse] * sine[fine];
            sine[i] = sine[coarse] * cosine[fine] + cosine[coarse] * sine[fine];
        }
    }
    for (size_t start = 0; start < y.count; start += block) {
        const double level = amplitude * exp(-alpha * (double)start);
        const double sine_at_start = level * sin(omega * (double)start + phase_rad);
        const double cosine_at_start = level * cos(omega * (double)start + phase_rad);
        const size_t count = min_size(block, y.count - start);
        for (size_t i = 0; i < count; i++) {
            y.at[start + i] += sine_at_start * cosine[i] + cosine_at_start * sine[i];
        }
    }
}
