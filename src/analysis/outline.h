/* A signal of any length, reduced to the extremes and the energy of short cells. */
#ifndef SYNTHLAB_ANALYSIS_OUTLINE_H
#define SYNTHLAB_ANALYSIS_OUTLINE_H

#include "base/signal.h"

typedef struct {
    size_t first, count;
} Span;

typedef struct {
    size_t count; /* of the signal's samples */
    double fs;
    size_t step;     /* samples in a cell: a millisecond of audio, or more in a long signal */
    Signal extremes; /* each cell's least sample, then its greatest */
    Vector energy;   /* each cell's Σ x² */
    Vector sum;      /* and its Σ x */
} Outline;

Outline outline_of(Arena *arena, Signal x);

/* The same in steps, for a signal that is streamed. */
Outline outline_new(Arena *arena, size_t count, double fs);
void outline_set_cell(const Outline *outline, size_t cell, const double *samples);

double outline_rms(const Outline *outline);
/* The RMS of the cells that a span touches. */
double span_rms(const Outline *outline, Span span);

/* The mean of the samples. With `tapered`, the ends count for less. That estimates a constant
 * offset better, because an unfinished period at the end no longer tips the mean. */
double outline_mean(const Outline *outline, bool tapered);

/* If the sound is loudest near its start and dies away, as one grain does, the span from its start
 * until nothing is left of it. For any other sound, an empty span. */
Span one_shot_span(const Outline *outline);

/* The `count` samples with the most energy in a span, less any silence at their ends. */
Span loudest_span(const Outline *outline, Span within, size_t count);

/* Where sounds begin, in samples. The level is the peak-to-peak amplitude of the last `hold_s`. A
 * sound begins where that quickly doubles after a dip and comes within 30 dB of its greatest value.
 * The onset is placed a twentieth of the way up the rise. */
Vector outline_onsets(Arena *arena, const Outline *outline, double hold_s);

#endif
