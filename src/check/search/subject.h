/* What every step of the search is given: the answer, and what may be tried on it. */
#ifndef SYNTHLAB_CHECK_SEARCH_SUBJECT_H
#define SYNTHLAB_CHECK_SEARCH_SUBJECT_H

#include "check/search/hypothesis.h"
#include "check/search/render_cache.h"

typedef struct Memo Memo;
Memo *memo_new(Arena *arena);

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
    Memo *memo;         /* of what match() has found for this subject */
    RenderCache *cache; /* or NULL */
    size_t *work;       /* what is left of the budget; see work.h */
} Subject;

/* Lengths this close count as equal: an end point, and a sample for each segment of an envelope. */
enum { LENGTH_SLACK = 5 };

/* End points and rounding change a length by less than this share. */
#define SAME_LENGTH 0.002

/* Whether the lab has slack with ROLE_EVENTS. */
bool has_events(const Subject *subject);

/* The first with this id, or NULL. */
const Variant *variant_named(const Subject *subject, const char *id);

/* The subject with other values and another answer, such as one of its notes. */
Subject subject_with(const Subject *subject, const Params *params, Signal answer);

/* The horizon at which the whole answer is looked at. */
size_t full_horizon(const Subject *subject);

#endif
