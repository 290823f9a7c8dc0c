/* Formants from the time between two pulses of the voice. Nothing drives the resonances then, so
 * the sound is a sum of damped sines, whatever the pulses' shape and however the formants are
 * mixed. */
#ifndef SYNTHLAB_ANALYSIS_FORMANTS_RINGING_H
#define SYNTHLAB_ANALYSIS_FORMANTS_RINGING_H

#include "analysis/formants/resonance.h"

typedef struct {
    Resonances formants;
    double doubt; /* the mean of (standard error / width) over the first three formants found */
} Ringing;
#define BEYOND_DOUBT 0.003

/* The formants of a steady sound with this pitch. It returns none unless damped sines fit a part of
 * the period so well that the widths are certain to a few percent. With a `guess`, which may be
 * NULL, it looks only for those formants. */
Ringing ringing_in_period(Arena *arena, Signal x, double f0_hz, const Resonances *guess);

/* The same for a sound that is struck once, near its start. */
Ringing ringing_after_stroke(Arena *arena, Signal x);

#endif
