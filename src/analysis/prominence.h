/* The strongest peaks of a recording's spectrum, with their widths. */
#ifndef SYNTHLAB_ANALYSIS_PROMINENCE_H
#define SYNTHLAB_ANALYSIS_PROMINENCE_H

#include "analysis/spectrum.h"

/* A local maximum of a spectrum that stands clear of its surroundings. */
typedef struct {
    double hz, level_db;
    double width_hz; /* at half its power; NAN when it does not fall that far on both sides */
} ProminentPeak;
typedef LIST(ProminentPeak) ProminentPeaks;

/* Up to `most` peaks, the strongest first. `window` is the one that the spectrum was made with; it
 * is needed to tell a peak from a side lobe, and to find the level between two bins. Four or more
 * lines close together count as one peak. */
ProminentPeaks prominent_peaks(Arena *arena, Spectrum spectrum, Signal window, size_t most);
/* The same for a sound with vibrato, where three close lines already count as one peak. */
ProminentPeaks wavering_peaks(Arena *arena, Spectrum spectrum, Signal window, size_t most);

/* The width that a steady sinusoid has under this window. */
double window_width_hz(Signal window);

#endif
