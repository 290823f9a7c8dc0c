/* A sum of grains that is quick to render, and its fit to a signal by least squares. */
#ifndef SYNTHLAB_LABS_FOF_GUESS_SUM_H
#define SYNTHLAB_LABS_FOF_GUESS_SUM_H

#include "fof/fof.h"

/* A grain's unknowns. Its amplitude is a phasor at time 0, which does not turn with its onset. */
enum { CENTRE, WIDTH, RISE, REAL, IMAGINARY, ONSET, EACH };
enum { MOST_GRAINS = 12 };

typedef struct {
    Arena *arena;
    Signal x;
    Repeats repeats;
    double ceiling; /* samples that reach it may have been clipped */
    size_t count;
    double values[MOST_GRAINS * EACH];
    /* Each grain as it was last rendered, since a slope moves only one of them. */
    double rendered_for[MOST_GRAINS * EACH];
    Signal rendered[MOST_GRAINS];
    Signal weights; /* of the samples; empty while all count alike */
} FofSum;

Grain grain_from_values(const double *v, double fs);

double repeat_onset(Repeats way, size_t m);

/* After a change that the values do not show. */
void forget_renders(FofSum *sum);

/* x less the grains with these values. `context` is the sum. */
void sum_residual(void *context, const double *values, Signal residual);

/* By least squares, with the onsets or without. Returns the energy that is left. */
double fit_sum(FofSum *sum, bool onsets);

/* Fits `tried`, which shares its renders with `sum`, and takes it if it leaves less. */
double keep_if_better(FofSum *sum, FofSum *tried, double left);

/* Sets the phasor at which the grain is nearest to `left`, and returns the energy that it takes. */
double fit_phasor(const FofSum *sum, double *v, Signal left);

/* The energy of the residual once each grain in turn has had its phasor set anew. */
double left_after_phasors(FofSum *sum, Signal residual);

#endif
