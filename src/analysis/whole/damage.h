/* Signs that a sound was clipped, or has aliased. */
#ifndef SYNTHLAB_ANALYSIS_WHOLE_DAMAGE_H
#define SYNTHLAB_ANALYSIS_WHOLE_DAMAGE_H

#include "analysis/peaks.h"

/* The share of x's samples that lie in flat tops at this level, which is its greatest or its least.
 * A smooth top that rounding to `step` has flattened is none, nor is that of a square wave. */
double clipped_share(Signal x, double level, double step);

typedef struct {
    int harmonic; /* 0 for none */
    Peak peak;    /* where it has landed */
} FoldedHarmonic;

/* The first harmonic of f0 above fs/2, if it and the next ones are found folded back. */
FoldedHarmonic first_alias(const Tone *tone, double f0_hz);

/* A high sawtooth or square wave with strong aliases repeats only after several periods, or never.
 * This is its strongest peak, if the peaks between the harmonics are their aliases; else NAN. */
double folded_pitch_hz(const Tone *tone);

/* Whether the spectrum is still strong at fs/2. */
bool reaches_half_the_rate(Spectrum spectrum);

#endif
