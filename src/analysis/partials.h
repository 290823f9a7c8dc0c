/* The pitch and the partials of a recorded note, which may waver, be stretched, or have none. */
#ifndef SYNTHLAB_ANALYSIS_PARTIALS_H
#define SYNTHLAB_ANALYSIS_PARTIALS_H

#include "analysis/outline.h"
#include "analysis/peaks.h"

enum { NOTE_PARTIALS = 20 };

typedef struct {
    double f0_hz;  /* NAN when there is no pitch */
    double waver;  /* how far the pitch strays to either side, as a share of it */
    Span measured; /* where in the signal the partials were measured */
    /* Harmonic k is at k − 1. One that is lost in noise, or is more than 60 dB below the
     * strongest, has a frequency of NAN and an amplitude of 0. */
    Vector hz, amplitude;
} Partials;

/* x is about a second of one note, or less. */
Partials partials_of(Arena *arena, Signal x);

#endif
