/* The cases and sample rates that an answer might be an answer to. */
#ifndef SYNTHLAB_CHECK_SEARCH_ATTEMPTS_H
#define SYNTHLAB_CHECK_SEARCH_ATTEMPTS_H

#include "check/search/search.h"
#include "lab/request.h"

/* One way to take the answer: as this case, rendered at this rate. */
typedef struct {
    const Job *job;
    Subject subject;
    double distance; /* from the plain reference */
    bool inferred;   /* the rate is neither the case's nor the file's */
    Explanation found;
} Attempt;
typedef LIST(Attempt) Attempts;

/* What the whole search may render: some tenths of a second's work, and more for a long answer. */
size_t work_limit(Signal answer);

/* Whether x jumps as samples do that wrap around at ±1. */
bool looks_wrapped(Signal x);

/* `reference` is the job's render, or empty. */
Attempt attempt_new(Subject subject, const Job *job, Signal reference, double fs, size_t *work);

/* Nearest first. `references` holds each job's render, and `caches` its cache. `stated_fs` is 0 for
 * a file with no rate. */
Attempts list_attempts(Jobs jobs, const Signal *references, RenderCache *const *caches,
                       Subject subject, double stated_fs, size_t *work);

/* The first attempt that a search of this depth explains, or NULL. Readings are cheap enough to try
 * on every attempt; the rest only on the nearest few. */
Attempt *first_explained(Attempts attempts, Depth depth, bool inferred);

/* A case of the request's lab that the answer is right for, apart from `asked`; or NULL. */
const Job *other_case(Subject subject, const Request *request, const char *asked, double stated_fs,
                      double *gain);

#endif
