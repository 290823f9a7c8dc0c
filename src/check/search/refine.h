/* Moving a hypothesis's tweaks to where they match the samples best. */
#ifndef SYNTHLAB_CHECK_SEARCH_REFINE_H
#define SYNTHLAB_CHECK_SEARCH_REFINE_H

#include "check/search/fit.h"

/* Errors below this are rounding. */
#define EXACT 1e-14

/* What each tweak takes off the residual, for a change by its knob's scale. */
typedef struct {
    Signal at[MAX_TWEAKS];
    Equations equations;
    double energy; /* of the answer, up to the horizon */
    size_t horizon;
} Slopes;

Slopes *slopes_of(const Subject *subject, const Hypothesis *hypothesis, size_t horizon);

/* The error that one step along the slopes would leave of another hypothesis with those tweaks. It
 * costs one render, where refine_tweaks() costs dozens. */
double error_after_step(const Subject *subject, const Slopes *slopes, const Hypothesis *hypothesis);

/* By least squares; returns the error. */
double refine_tweaks(const Subject *subject, Hypothesis *hypothesis, size_t horizon);

/* Samples that use their slack pull the estimates aside, and then those without slack do not fit.
 * This weighs each sample by how exact it has to be. It returns whether the hypothesis then fits,
 * and leaves it alone if not. */
bool refine_despite_slack(const Subject *subject, Hypothesis *hypothesis, size_t horizon);

/* One knob, by steps from `step` down. It needs no slope, which the edges of a rect do not have.
 * Returns the error. */
double step_to_best(const Subject *subject, Hypothesis *hypothesis, const Knob *knob, double step,
                    size_t horizon);

#endif
