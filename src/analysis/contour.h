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

/* The strongest ridge of the spectrogram: the path with the most amplitude, less a price for each
 * change of frequency (Viterbi's algorithm). It has four points to a frame. */
Contour follow_ridge(Arena *arena, Signal x, double frame_s);

/* The strongest peaks of the spectrum, each at a fixed frequency, with a point every 20 ms. */
Contours follow_partials(Arena *arena, Signal x, size_t most);

/* The stretches of points in which the contour is loud, between the dips that part them. */
Spans find_syllables(Arena *arena, Contour contour);

/* Between its syllables a ridge follows the background. This fades it out wherever it is not well
 * above its usual level there. */
void mute_background(Arena *arena, Contour ridge);

/* Joined by straight lines between the points, and level beyond the ends. */
double contour_hz(Contour contour, double time_s);
double contour_amplitude(Contour contour, double time_s);

/* Σ a²·f / Σ a², over a span of points. */
double contour_mean_hz(Contour contour, Span span);

#endif
