#include "dsp/fof.h"

#include "dsp/oscillator.h"

/* The first whole sample after the attack. */
static size_t attack_end(Formant formant, double fs, double onset)
{
    return (size_t)floor(onset + formant.attack_s * fs) + (formant.attack_s > 0);
}

void fof_add(Signal y, Formant formant, double gain, double onset)
{
    const double omega = TWO_PI * formant.center_hz / y.fs;
    const double alpha = M_PI * formant.bandwidth_hz / y.fs;
    const double beta = M_PI / (formant.attack_s * y.fs);

    const size_t first = (size_t)ceil(onset);
    const size_t tail = max_size(first, attack_end(formant, y.fs, onset));
    for (size_t i = first; i < min_size(tail, y.count); i++) {
        const double n = (double)i - onset;
        y.at[i] +=
            gain * (1 - cos(beta * n)) / 2 * exp(-alpha * n) * sin(omega * n + formant.phase_rad);
    }

    /* After 40 time constants the grain is below 1e-17 of its start, and adds nothing. */
    const size_t audible = (size_t)fmin(40 / alpha + 1, (double)y.count);
    const double n = (double)tail - onset;
    add_damped_sine(signal_slice(y, tail, audible), gain * exp(-alpha * n), formant.center_hz,
                    omega * n + formant.phase_rad, alpha * y.fs);
}

/* Σ e^(zn) for n from `first` up to, but without, `end`. */
static double complex geometric_sum(double complex z, size_t first, size_t end)
{
    return (cexp(z * (double)first) - cexp(z * (double)end)) / (1 - cexp(z));
}

/* Σ w(n)·e^(zn). During the attack, w = ½ − ¼e^(jβn) − ¼e^(−jβn). */
static double complex windowed_sum(Formant formant, double fs, size_t count, double complex z)
{
    const size_t tail = min_size(attack_end(formant, fs, 0), count);
    double complex sum = geometric_sum(z, tail, count);
    if (tail > 0) {
        const double complex j_beta = I * M_PI / (formant.attack_s * fs);
        sum += geometric_sum(z, 0, tail) / 2 - geometric_sum(z + j_beta, 0, tail) / 4 -
               geometric_sum(z - j_beta, 0, tail) / 4;
    }
    return sum;
}

/* sin x = (e^(jx) − e^(−jx))/2j: the formant, less its image at the negative frequency. */
static double complex sine_from(double complex formant, double complex image, double phase_rad)
{
    return (cexp(I * phase_rad) * formant - cexp(-I * phase_rad) * image) / (2 * I);
}

double complex fof_spectrum(Formant formant, double fs, size_t count, double hz)
{
    const double complex z = (-M_PI * formant.bandwidth_hz - I * TWO_PI * hz) / fs;
    const double complex j_omega = I * TWO_PI * formant.center_hz / fs;
    return sine_from(windowed_sum(formant, fs, count, z + j_omega),
                     windowed_sum(formant, fs, count, z - j_omega), formant.phase_rad);
}

/* ∫ w(t)·e^(−st) dt = β²·(1 + e^(−s·attack)) / (2s·(s² + β²)), with β = π/attack. */
static double complex windowed_integral(double attack_s, double complex s)
{
    const double complex s_over_beta = s * attack_s / M_PI;
    return (1 + cexp(-s * attack_s)) / (2 * s * (s_over_beta * s_over_beta + 1));
}

double complex fof_transform(Formant formant, double hz)
{
    const double complex s = M_PI * formant.bandwidth_hz + I * TWO_PI * hz;
    const double complex j_omega = I * TWO_PI * formant.center_hz;
    return sine_from(windowed_integral(formant.attack_s, s - j_omega),
                     windowed_integral(formant.attack_s, s + j_omega), formant.phase_rad);
}
