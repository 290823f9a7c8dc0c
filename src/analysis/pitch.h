/* The fundamental frequency of one note.
 *
 * McLeod and Wyvill's normalised square difference finds the period. The spectrum then says whether
 * weak partials call for a longer one, and gives the last digits. */
#ifndef SYNTHLAB_ANALYSIS_PITCH_H
#define SYNTHLAB_ANALYSIS_PITCH_H

#include "base/signal.h"

/* Only this much of the middle of a note is looked at: more would only cost time. */
#define PITCH_SPAN_S 0.37

/* NAN when x is not periodic, or holds fewer than two periods. Precise from five periods on. */
double pitch_hz(Arena *arena, Signal x);

/* Σ x[i]·x[i+τ] for each delay τ, or lag, up to half of x's length. Lags are taken in quarter
 * samples, since a high note's period is only a few samples long. */
enum { LAGS_PER_SAMPLE = 4 };
Vector autocorrelation(Arena *arena, Signal x);

#endif
