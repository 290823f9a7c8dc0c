/* From a guess to the values that match: least squares on all loose knobs at once, and variants
 * where that is not enough. */
#ifndef SYNTHLAB_CHECK_FREE_TRIAL_TRIAL_H
#define SYNTHLAB_CHECK_FREE_TRIAL_TRIAL_H

#include "check/free/clock.h"
#include "check/free/freedom.h"
#include "check/search/search.h"

/* A variant is polished when it promises to leave less than this share of the error, and kept when
 * it does. */
static const double VARIANT_LEAVES = 0.7;
/* From further off than this, least squares only bends the values out of shape. */
static const double HOPELESS = 0.6;
/* From further off than this, a pitch or a time is not worth rounding or stepping. */
static const double NEAR = 0.1;

/* The length of the answer is no part of a trial. */
typedef struct {
    Subject subject; /* its knobs are the loose ones */
    const Freedom *loose;
    Hypothesis hypothesis; /* variants, and a tweak for each knob */
    double error;
    bool fits;
} Trial;

static inline size_t horizon_of(const Trial *trial)
{
    return trial->subject.answer.count;
}

/* `variants` has no tweaks. */
Trial trial_new(const Subject *outer, const Params *start, Signal answer, const Freedom *loose,
                const Hypothesis *variants);

/* The samples that a unit of the knob comes to; 0 unless it is a time. */
double samples_of(const Trial *trial, const Knob *knob);

/* The knob of its one pitch, or NULL. */
const Knob *pitch_knob(const Trial *trial);

/* Moves only the pitch, to match the samples before the horizon. It does not update the error. */
void refine_pitch(Trial *trial, size_t horizon);

/* Moves every knob to match all the samples, and sets the trial's `error` and `fits`. */
void polish(Trial *trial);

/* Where the time axis is built segment by segment, or the envelope may jump, moves each corner to
 * its sample. */
void settle_corners(Trial *trial);

/* For a polished trial. Adds readings, or mistakes and then readings. Each returns whether it fits.
 */
bool solve_with_readings(Trial *trial);
bool solve_with_mistakes(Trial *trial);

/* Students type round times, and how their time axis falls can depend on the last digit. This sets
 * the times that are within a few samples of round ones, or `roughly` within 2 %, holds them, and
 * polishes the rest. */
Trial with_round_times(const Trial *trial, bool roughly);
double round_time_s(double time_s, double fs);

/* The values that it has reached, and its variants alone. */
Params *trial_params(const Trial *trial);
Hypothesis trial_variants(const Trial *trial);

/* The values with no more digits than the samples bear out; or `asked`'s, where they will do. */
Params *rounded_params(const Trial *trial, const Params *asked);

/* Harmonics of amplitude 0 at the end are left out, with their phases. */
void trim_lists(Params *params, const Freedom *loose);

/* The value to so many significant digits. */
double to_figures(double value, int figures);

/* The value to as few significant digits as keep it `within` of itself, or to `most_figures`. */
double shortest_within(double value, double within, int most_figures);

#endif
