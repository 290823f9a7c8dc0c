/* Second-order recursive filters, and echoes. */
#ifndef SYNTHLAB_DSP_FILTER_H
#define SYNTHLAB_DSP_FILTER_H

#include "base/signal.h"

#include <complex.h>

/* H(z) = (b0 + b1·z⁻¹ + b2·z⁻²) / (1 + a1·z⁻¹ + a2·z⁻²) */
typedef struct {
    double b0, b1, b2, a1, a2;
} Biquad;

/* With K = tan(π·cutoff/fs) and D = K²Q + K + Q:
 * b = (1, 2, 1)·K²Q/D,  a1 = 2Q(K² − 1)/D,  a2 = (K²Q − K + Q)/D */
Biquad lowpass(double cutoff_hz, double q, double fs);

/* That filter's response from its analogue prototype, without the coefficients:
 * H = 1/(1 − W² + jW/Q),  W = tan(π·hz/fs)/K */
double complex lowpass_response(double cutoff_hz, double q, double fs, double hz);

/* (1 − p)² / (1 − p·z⁻¹)²: smooths |x| into a loudness. */
Biquad follower(double pole);
double complex follower_response(double pole, double fs, double hz);

/* Filters x in place, from a state of rest. */
void apply_biquad(Signal x, Biquad filter);

typedef struct {
    Vector delays_s, gains;
} Echoes;

/* The longest delay, in samples. */
size_t echoes_tail(Echoes echoes, double fs);

/* y[n] += Σ g_i·x[n − round(d_i·fs)] */
void add_echoes(Signal y, Signal x, Echoes echoes);

/* x and its echoes, with their tail. */
Signal reverb(Arena *arena, Signal x, Echoes echoes);

/* 1 + Σ g_i·e^(−j2π·hz·round(d_i·fs)/fs) */
double complex reverb_response(Echoes echoes, double fs, double hz);

#endif
