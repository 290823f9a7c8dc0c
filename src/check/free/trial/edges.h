/* A trial in which an oscillator's edges fall on samples, and go either way by rounding. */
#ifndef SYNTHLAB_CHECK_FREE_TRIAL_EDGES_H
#define SYNTHLAB_CHECK_FREE_TRIAL_EDGES_H

#include "check/free/trial/trial.h"

/* Edges that are a sample off leave less than this. */
static const double EDGES_OFF = 0.02;
/* Slack that leaves more than this has pulled the values so far that they only just fit. */
static const double PULLS_ASIDE = 3e-6;
/* A first step of the pitch turns the last sample's phase by this many cycles. */
static const double FIRST_STEP_CYCLES = 0.005;

/* Whether the lab's oscillators may jump, as a rect does. Those are the labs with filters. */
bool has_edges(const Subject *subject);

/* Many edges fall on samples at a round pitch. Another pitch, or other values, may then leave less
 * than the right ones do. So this takes a round pitch that is near, if the trial then fits. */
bool fits_despite_events(Trial *trial);

/* Estimates the values without the pull of those edges, and keeps them if they fit. */
void refine_despite_events(Trial *trial);

#endif
