/* How well a hypothesis matches the student's samples, after one overall gain. */
#ifndef SYNTHLAB_CHECK_SEARCH_MATCH_H
#define SYNTHLAB_CHECK_SEARCH_MATCH_H

#include "check/search/render.h"

/* The error of a render that failed or could not be afforded. That of any other is at most 1. */
#define NO_MATCH 2.0

typedef struct {
    double gain;
    double error;      /* the energy of what is left over, as a share of the answer's */
    bool right_length; /* true until the horizon reaches the answer's end */
    size_t count;      /* the hypothesis's samples, up to a little past the horizon */
} Match;

/* Of the samples before the horizon. */
Match match_signal(const Subject *subject, Signal rendered, size_t horizon);
Match match(const Subject *subject, const Hypothesis *hypothesis, size_t horizon);

/* What a search makes small: the error, and a little for a wrong length. */
double match_cost(Match match);

/* How many samples are compared. An answer may run a few past the render's end. */
size_t compared_count(const Subject *subject, Signal rendered, size_t horizon);

/* answer − expected, without what clipping or wrapping around has done to the answer. */
static inline double sample_residual(const Subject *subject, double answer, double expected)
{
    if (fabs(answer) >= subject->ceiling && expected / answer > 1) {
        return 0;
    }
    return subject->wrapped ? remainder(answer - expected, 2) : answer - expected;
}

/* The same for each sample of gain·rendered. */
void fill_residual(const Subject *subject, Signal rendered, double gain, Signal residual);

#endif
