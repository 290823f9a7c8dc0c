/* Sinusoids and the three classic waveforms. All start at n = 0. */
#ifndef SYNTHLAB_DSP_OSCILLATOR_H
#define SYNTHLAB_DSP_OSCILLATOR_H

#include "base/signal.h"

#include <complex.h>

/* cos x = sin(x + COSINE) */
#define COSINE (M_PI / 2)

/* y(t) += amplitude·e^(−decay·t)·sin(2π·hz·t + phase) */
void add_damped_sine(Signal y, double amplitude, double hz, double phase_rad, double decay_per_s);

/* y(t) += amplitude·sin(2π·hz·t + phase) */
void add_sine(Signal y, double amplitude, double hz, double phase_rad);

/* y(t) += amplitude·e^(−decay·t) */
void add_exponential(Signal y, double amplitude, double decay_per_s);

/* x[n] = cos(x[n]), several times as fast as by cos(). */
void take_cosines(Signal x);

/* At p in [0, 1) of a period: rect is +1 for p < ½ and −1 after; sawtooth is 2p − 1; triangle is
 * 1 − 4|p − ½|. */
typedef enum { WAVE_RECT, WAVE_SAWTOOTH, WAVE_TRIANGLE, WAVE_COUNT } Wave;
#define WAVE_NAMES "rect|sawtooth|triangle"

/* y[n] = wave(frac(n·f0/fs + start)). Its harmonics above fs/2 alias. */
void fill_wave(Signal y, Wave wave, double f0_hz, double start_cycles);

/* The Fourier series: wave(p) = Σ Im(c_k·e^(j2πkp)), so |c_k| is the amplitude of a sine and
 * arg c_k its phase. */
double complex wave_harmonic(Wave wave, size_t k);

/* The same wave from its harmonics below fs/2 alone. */
void fill_bandlimited_wave(Signal y, Wave wave, double f0_hz, double start_cycles);

#endif
