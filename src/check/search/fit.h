/* Whether every sample of the answer is a hypothesis's, within the tolerance and the lab's slack.
 */
#ifndef SYNTHLAB_CHECK_SEARCH_FIT_H
#define SYNTHLAB_CHECK_SEARCH_FIT_H

#include "check/search/match.h"

/* The largest error that slack can account for: that of a few corners, and that of many edges. */
#define MOST_SLACK_ERROR 0.02
#define MOST_EVENTS_ERROR 0.15
/* Samples that use their slack all pull one way, which noise does not. So in an estimate they count
 * as if it were so many times as wide. */
#define SLACK_DOUBT 10

typedef struct {
    Match match;
    bool same_samples;    /* every one within the tolerance and the slack */
    bool fits;            /* and the length is right */
    size_t departure;     /* the first sample that is not */
    double largest;       /* difference */
    double overshoot;     /* the most that a sample at the ceiling should have been */
    const Variant *slack; /* that was needed, or NULL */
} Fit;

/* How far the lab's slack may move each sample of the hypothesis's render. */
Signal room_of(const Subject *subject, const Hypothesis *hypothesis, Signal rendered,
               size_t horizon);

/* The sample-by-sample test. When it fails, `departure` is found at the gain that suits the first
 * `trusted` samples, which a later difference cannot pull aside. */
Fit fit(const Subject *subject, const Hypothesis *hypothesis, size_t horizon, size_t trusted);
bool fits(const Subject *subject, const Hypothesis *hypothesis, size_t horizon);

#endif
