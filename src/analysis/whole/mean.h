/* A recording's mean spectrum, in which every moment counts the same. */
#ifndef SYNTHLAB_ANALYSIS_WHOLE_MEAN_H
#define SYNTHLAB_ANALYSIS_WHOLE_MEAN_H

#include "analysis/spectrum.h"

/* A spectrum, with the window that it was made under. */
typedef struct {
    Spectrum spectrum;
    Signal window;
    double gain; /* by which the spectrum was scaled, so that a unit sine still reads 1 */
} Windowed;

/* Two averages of a signal's frames. `within` uses only the frames that lie inside the signal. Its
 * lines are clean, but the windows fade out the signal's ends. `even` adds frames that reach past
 * the ends, into silence. Every moment then counts the same, but each end adds a click. */
typedef struct {
    Spectrum within, even;
    double even_line; /* what a unit sine reads in `even`, where the clicks take some of it */
} MeanSpectra;

MeanSpectra mean_spectra_of(Arena *arena, Signal x, Signal window, size_t fft_size);

/* Chooses between the two. If they agree, the ends hold nothing new, and it returns `within`.
 * Otherwise it returns `even`, which it scales in place so that a unit sine reads 1. */
Windowed fair_spectrum(Arena *arena, MeanSpectra spectra, Signal window);

/* Whether two spectra have the same power, to about 0.6 dB, in each band that matters. The first
 * has the shorter window. */
bool spectra_agree(Arena *arena, Windowed coarse, Windowed fine);

#endif
