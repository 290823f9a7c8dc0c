/* Sinusoids whose frequency and amplitude move, followed through a sound. */
#ifndef SYNTHLAB_ANALYSIS_CONTOUR_H
#define SYNTHLAB_ANALYSIS_CONTOUR_H

#include "analysis/outline.h"

/* Point i stands at i·step_s. There are at least two. */
typedef struct {
    Vector hz, amplitude;
    double step_s;
} Contour;
typedef LIST(Contour) Contours;
typedef LIST(Span) Spans;

/* Follows the strongest line of the spectrogram through time. Of all paths, Viterbi's algorithm
 * finds the one that collects the most amplitude, less a price for each change of frequency. The
 * points are a quarter of a frame apart. */
Contour follow_ridge(Arena *arena, Signal x, double frame_s);

/* The strongest peaks of the spectrum, each at a fixed frequency, with a point every 20 ms. */
Contours follow_partials(Arena *arena, Signal x, size_t most);

/* The stretches of points in which the contour is loud, between the dips that part them. */
Spans find_syllables(Arena *arena, Contour contour);

/* Between two syllables, a ridge follows only background noise. This fades the ridge out wherever
 * it is not well above the usual level of those gaps. */
void mute_background(Arena *arena, Contour ridge);

/* Joined by straight lines between the points, and level beyond the ends. */
double contour_hz(Contour contour, double time_s);
double contour_amplitude(Contour contour, double time_s);

/* Σ a²·f / Σ a², over a span of points. */
double contour_mean_hz(Contour contour, Span span);

#endif
