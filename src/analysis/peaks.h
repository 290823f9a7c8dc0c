/* The sinusoids in a signal: frequency, amplitude and phase, finer than a bin. */
#ifndef SYNTHLAB_ANALYSIS_PEAKS_H
#define SYNTHLAB_ANALYSIS_PEAKS_H

#include "analysis/spectrum.h"

/* amplitude·sin(2π·hz·t + phase), with t = 0 at the first sample. All NAN for "none". */
typedef struct {
    double hz, amplitude, phase_rad;
} Peak;

typedef LIST(Peak) Peaks;

/* The top of the parabola through three evenly spaced values, as an offset from the middle one. */
typedef struct {
    double offset, height;
} Vertex;
Vertex parabola_vertex(double before, double middle, double after);

/* The local maxima within `range_db` of the highest, in order of frequency, each from a parabola
 * through three bins in dB. A spectrum has no phases, so they are NAN. */
Peaks spectrum_peaks(Arena *arena, Spectrum spectrum, double range_db);

/* The highest peak within `within_hz` of `hz`. */
Peak peak_near(Peaks peaks, double hz, double within_hz);
/* The highest of them all. */
Peak strongest_peak(Peaks peaks);

/* A signal made ready for measuring its sinusoids, under a Nuttall window. */
typedef struct {
    Signal windowed;
    Spectrum spectrum;
    Peaks peaks;    /* those above the window's side lobes */
    double lobe_hz; /* sinusoids closer than this run together */
} Tone;

Tone tone_of(Arena *arena, Signal x);

/* peak_near(), moved to the exact maximum of the DTFT and given its phase. */
Peak tone_peak_near(const Tone *tone, double hz, double within_hz);

#endif
