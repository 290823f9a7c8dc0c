/* Figures that describe a tone as a whole. */
#ifndef SYNTHLAB_ANALYSIS_TIMBRE_H
#define SYNTHLAB_ANALYSIS_TIMBRE_H

#include "analysis/peaks.h"

enum { THD_HARMONICS = 10 };

/* The peak at each of the first `count` multiples of f0 below fs/2, looked for within `within_hz`;
 * an amplitude of 0 where there is none. */
Vector harmonic_amplitudes(Arena *arena, const Tone *tone, double f0_hz, size_t count,
                           double within_hz);

/* 100·√(Σ a_k²)/a_1, in percent, over k = first, first + step, …
 * THD is (2, 1), the even harmonics are (2, 2) and the odd ones (3, 2). */
double harmonic_percent(Vector amplitudes, size_t first, size_t step);

/* The share of the power that lies off the multiples of f0, in dB. */
double inharmonic_power_db(const Tone *tone, double f0_hz);

/* Peak over RMS, in dB; NAN for silence. */
double crest_factor_db(Signal x);

/* The share of the sinusoids' power that lies within width/2 of `center_hz`, from 0 to 1. */
double power_share(Peaks peaks, double center_hz, double width_hz);

/* The least such width that holds `share` of the power. */
double power_bandwidth_hz(Peaks peaks, double center_hz, double share);

#endif
