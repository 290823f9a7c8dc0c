/* How well a hypothesis matches the student's samples, after one overall gain. */
#ifndef SYNTHLAB_CHECK_SEARCH_MATCH_H
#define SYNTHLAB_CHECK_SEARCH_MATCH_H

#include "check/search/hypothesis.h"

typedef struct Memo Memo;
Memo *memo_new(Arena *arena);

/* A whole render is dear, and the last one is often wanted again. */
typedef struct LastRender LastRender;

/* One answer, held against one case at one sample rate. */
typedef struct {
    Arena *arena;
    Signal answer;
    double tolerance, relative_tolerance; /* a sample x may be off by the one plus the other·|x| */
    double ceiling;      /* samples this large may have been clipped; INFINITY when none can be */
    bool wrapped;        /* the samples wrapped around at ±1 */
    bool any_length;     /* the answer's end was cut off here, so its length says nothing */
    bool absorbs_events; /* renders take in the mean effect of ROLE_EVENTS slack */
    const Params *params;
    Signal reference; /* their render, if it is at hand */
    Strings allowed;  /* the ids of mistakes that count as readings */
    Variants variants;
    Knobs knobs;
    Memo *memo;              /* of what match() has found for this subject */
    LastRender *last_render; /* or NULL */
    size_t *work;            /* what is left of the budget; see work.h */
} Subject;

/* Lengths this close count as equal: an end point, and a sample for each segment of an envelope. */
enum { LENGTH_SLACK = 5 };

/* The error of a render that failed or could not be afforded. That of any other is at most 1. */
#define NO_MATCH 2.0
/* The largest error that slack can account for: that of a few corners, and that of many edges. */
#define MOST_SLACK_ERROR 0.02
#define MOST_EVENTS_ERROR 0.15
/* Samples that use their slack all pull one way, which noise does not. So in an estimate they count
 * as if it were so many times as wide. */
#define SLACK_DOUBT 10

typedef struct {
    double gain;
    double error;      /* the energy of what is left over, as a share of the answer's */
    bool right_length; /* true until the horizon reaches the answer's end */
    size_t count;      /* the hypothesis's samples, up to a little past the horizon */
} Match;

typedef struct {
    Match match;
    bool same_samples;    /* every one within the tolerance and the slack */
    bool fits;            /* and the length is right */
    size_t departure;     /* the first sample that is not */
    double largest;       /* difference */
    double overshoot;     /* the most that a sample at the ceiling should have been */
    const Variant *slack; /* that was needed, or NULL */
} Fit;

LastRender *last_render_new(const Subject *subject);

/* Whether the lab has slack with ROLE_EVENTS. */
bool has_events(const Subject *subject);

/* The first with this id, or NULL. */
const Variant *variant_named(const Subject *subject, const char *id);

/* The subject with other values and another answer, such as one of its notes. */
Subject subject_with(const Subject *subject, const Params *params, Signal answer);

/* The horizon at which the whole answer is looked at. */
size_t full_horizon(const Subject *subject);

/* The hypothesis's samples, up to a little past the horizon. */
Signal render_hypothesis(const Subject *subject, const Hypothesis *hypothesis, size_t horizon);

/* Of the samples before the horizon. */
Match match_signal(const Subject *subject, Signal rendered, size_t horizon);
Match match(const Subject *subject, const Hypothesis *hypothesis, size_t horizon);

/* What a search makes small: the error, and a little for a wrong length. */
double match_cost(Match match);

/* answer − gain·rendered, as `match_signal` counts it. */
void fill_residual(const Subject *subject, Signal rendered, double gain, Signal residual);

/* How far the lab's slack may move each sample of the hypothesis's render. */
Signal room_of(const Subject *subject, const Hypothesis *hypothesis, Signal rendered,
               size_t horizon);

/* The sample-by-sample test. When it fails, `departure` is found at the gain that suits the first
 * `trusted` samples, which a later difference cannot pull aside. */
Fit fit(const Subject *subject, const Hypothesis *hypothesis, size_t horizon, size_t trusted);
bool fits(const Subject *subject, const Hypothesis *hypothesis, size_t horizon);

#endif
