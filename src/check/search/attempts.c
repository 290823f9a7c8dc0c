#include "check/search/attempts.h"

#include <stdlib.h>

/* An attempt's distance is its error over the first stretch, plus these for what that cannot show:
 * a length that is off by a factor of e, a rate that the file does not state, and the error over
 * the whole. They are small, so they only decide between cases that begin alike. */
static const double LENGTH_WEIGHT = 0.1;
static const double RATE_WEIGHT = 0.05;
static const double WHOLE_WEIGHT = 0.05;
/* No reading takes an answer further from its case than this. */
static const double MOST_READING_DISTANCE = 0.2;
/* From one sample to the next, only a wrap from +1 to −1 jumps further. */
static const double WRAP_JUMP = 1.5;

size_t work_limit(Signal answer)
{
    enum { FOR_ANY_ANSWER = 48000000, WHOLE_RENDERS = 400 };
    return FOR_ANY_ANSWER + WHOLE_RENDERS * answer.count;
}

Attempt attempt_new(Subject subject, const Job *job, Signal reference, double fs, size_t *work)
{
    Params *params = job->params;
    if (fs != sample_rate(params)) {
        params = params_copy(subject.arena, params);
        set_sample_rate(params, fs);
    }
    subject = subject_with(&subject, params, (Signal){subject.answer.at, subject.answer.count, fs});
    subject.reference = params == job->params ? reference : (Signal){0};
    subject.work = work;
    subject.variants = variants_of(subject.arena, params, subject.allowed);
    return (Attempt){job, subject,
                     match(&subject, &(Hypothesis){0}, first_horizon(&subject)).error};
}

/* The usual rate at which the reference would have the answer's length, or 0. */
static double rate_by_length(size_t count, Signal reference)
{
    static const double RATES[] = {8000,  10000, 11025, 16000, 20000, 22050,
                                   24000, 32000, 44100, 48000, 88200, 96000};
    for (size_t i = 0; i < COUNT_OF(RATES); i++) {
        if (fabs((double)count / RATES[i] / signal_duration_s(reference) - 1) < SAME_LENGTH) {
            return RATES[i];
        }
    }
    return 0;
}

static int nearest_first(const void *left, const void *right)
{
    const Attempt *a = left;
    const Attempt *b = right;
    if (a->distance != b->distance) {
        return a->distance < b->distance ? -1 : 1;
    }
    return a->job != b->job                              ? (a->job < b->job ? -1 : 1)
           : a->subject.answer.fs < b->subject.answer.fs ? -1
                                                         : 1;
}

bool looks_wrapped(Signal x)
{
    for (size_t n = 1; n < x.count; n++) {
        if (fabs(x.at[n] - x.at[n - 1]) > WRAP_JUMP) {
            return signal_peak(x) <= 1;
        }
    }
    return false;
}

Attempts list_attempts(Jobs jobs, const Signal *references, RenderCache *const *caches,
                       Subject subject, double stated_fs, size_t *work)
{
    Attempts attempts = {0};
    for (size_t j = 0; j < jobs.count; j++) {
        const Job *job = &jobs.at[j];
        const Signal reference = references[j];
        const double rates[] = {reference.fs, stated_fs,
                                rate_by_length(subject.answer.count, reference)};
        for (size_t r = 0; r < COUNT_OF(rates); r++) {
            if (r > 0 && (rates[r] == 0 || rates[r] == rates[0] || rates[r] == rates[r - 1] ||
                          job->params->input.count > 0)) {
                continue;
            }
            Attempt attempt = attempt_new(subject, job, reference, rates[r], work);
            attempt.inferred = r == 2;
            /* Cases may begin alike, and the rate that the file states is the likeliest. */
            const double length =
                (double)subject.answer.count / rates[r] / signal_duration_s(reference);
            attempt.distance +=
                LENGTH_WEIGHT * fmin(fabs(log(length)), 1) +
                (rates[r] == (stated_fs == 0 ? rates[0] : stated_fs) ? 0 : RATE_WEIGHT);
            if (r == 0 && jobs.count > 1) {
                attempt.distance +=
                    WHOLE_WEIGHT *
                    match_signal(&attempt.subject, reference, subject.answer.count).error;
            }
            LIST_ADD(subject.arena, attempts, attempt);
        }
    }
    if (attempts.count > 1) {
        qsort(attempts.at, attempts.count, sizeof(Attempt), nearest_first);
    }
    if (attempts.count > 0) {
        /* Most of the search is spent on the nearest. At another rate, its parameters are a copy
         * that lasts only as long as this answer. */
        const Job *job = attempts.at[0].job;
        Subject *nearest = &attempts.at[0].subject;
        nearest->cache =
            nearest->params == job->params
                ? caches[job - jobs.at]
                : render_cache_new(subject.arena, nearest->params, subject.answer.count);
    }
    if (attempts.count > 0 && looks_wrapped(subject.answer)) {
        Attempt wrapped = attempts.at[0];
        wrapped.subject.wrapped = true;
        wrapped.subject.memo = memo_new(subject.arena);
        wrapped.subject.ceiling = INFINITY;
        LIST_ADD(subject.arena, attempts, attempts.at[min_size(1, attempts.count - 1)]);
        attempts.at[1] = wrapped;
    }
    return attempts;
}

Attempt *first_explained(Attempts attempts, Depth depth, bool inferred)
{
    enum { NEAREST_FEW = 3 };
    const size_t count =
        depth == READINGS_ONLY ? attempts.count : min_size(NEAREST_FEW, attempts.count);
    for (Attempt *attempt = attempts.at; attempt < attempts.at + count; attempt++) {
        if (attempt->inferred == inferred) {
            /* Some of the work is kept for the searches that may follow. */
            size_t *work = attempt->subject.work;
            const size_t kept =
                depth == ANY_REPAIR && attempt == attempts.at ? *work / 8 : *work / 2;
            *work -= kept;
            attempt->found = explain(&attempt->subject, attempt->found.hypothesis, depth);
            *work += kept;
            if (attempt->found.explained) {
                return attempt;
            }
        }
    }
    return NULL;
}

const Job *other_case(Subject subject, const Request *request, const char *asked, double stated_fs,
                      double *gain)
{
    Jobs jobs;
    Error ignored;
    size_t work = work_limit(subject.answer) / 3;
    if (request->lab->checking->judge != NULL ||
        !request_jobs(subject.arena, request, &jobs, &ignored)) {
        return NULL;
    }
    for (const Job *job = jobs.at; job < jobs.at + jobs.count; job++) {
        if (string_equal(job->name, asked)) {
            continue;
        }
        const ArenaMark scratch = arena_mark(subject.arena);
        const Attempt attempt = attempt_new(
            subject, job, (Signal){0}, stated_fs > 0 ? stated_fs : sample_rate(job->params), &work);
        /* Among many cases, only those that are near without any reading are searched. */
        const Explanation found =
            attempt.distance < MOST_READING_DISTANCE || (asked != NULL && jobs.count <= 4)
                ? explain(&attempt.subject, (Hypothesis){0}, READINGS_ONLY)
                : (Explanation){0};
        const bool right = found.explained && mistake_count(&found.hypothesis) == 0;
        arena_release(subject.arena, scratch);
        if (right) {
            *gain = found.fit.match.gain;
            return job;
        }
    }
    return NULL;
}
