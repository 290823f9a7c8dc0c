/* Signs that a sound was clipped, or has aliased. */
#ifndef SYNTHLAB_ANALYSIS_WHOLE_DAMAGE_H
#define SYNTHLAB_ANALYSIS_WHOLE_DAMAGE_H

#include "analysis/peaks.h"

/* The share of x's samples that lie in flat tops at `level`, which is x's greatest or least value.
 * A square wave's tops do not count, nor does a smooth top that only rounding to `step` has
 * flattened. */
double clipped_share(Signal x, double level, double step);

typedef struct {
    int harmonic; /* 0 for none */
    Peak peak;    /* where it has landed */
} FoldedHarmonic;

/* The first harmonic of f0 above fs/2, if it and the next ones are found folded back. */
FoldedHarmonic first_alias(const Tone *tone, double f0_hz);

/* The pitch of a high sawtooth or square wave with strong aliases, which repeats only after several
 * periods, or never. It is the strongest peak's frequency, if the peaks between that one's
 * harmonics are their aliases. Otherwise NAN. */
double folded_pitch_hz(const Tone *tone);

/* Whether the spectrum is still strong at fs/2. */
bool reaches_half_the_rate(Spectrum spectrum);

#endif
