/* Verdicts on answers whose values are not those that were asked for. */
#include "check/checker.h"
#include "check/free/contrast.h"
#include "check/free/listen.h"
#include "check/free/pitches.h"
#include "check/free/settings.h"
#include "check/free/trial/trial.h"

#include <stdlib.h>

enum {
    BUDGETS = 4,            /* of the usual search's, for each round over the tasks */
    MOST_AS_ASKED = 6,      /* of the attempts, the nearest first */
    MOST_WITH_MISTAKES = 3, /* of the tasks, the nearest first */
};

/* A length within this share of the case's is no chance, even where the durations are free. */
static const double CASES_LENGTH = 0.001;
/* Of two tasks' distances from the answer. */
static const double SAME_DISTANCE = 1e-4;
static const double MUCH_FURTHER = 10;
/* An answer that is further than this from every case as it was asked for has values of its own. */
static const double FAR_FROM_ASKED = 0.2;

/* A case, with the values that are to be found in it. */
typedef struct {
    const Attempt *attempt;
    Freedom loose;
    double distance;
} Errand;
typedef LIST(Errand) Errands;

/* NULL frees everything. */
static Freedom freedom_in(const Hearing *hearing, const Params *asked, const char *text)
{
    Arena *arena = hearing->subject.arena;
    Freedom freedom = text == NULL ? total_freedom(arena, asked) : freedom_of(arena, asked, text);
    freedom.same_effects = text != NULL && hearing->checker->request.case_name != NULL;
    return freedom;
}

/* The file's rate; or the case's, where the file has none, or has just the case's number of
 * samples, though not all was the student's to choose. */
static double likely_rate_hz(const Hearing *hearing, const Job *job)
{
    const Checker *checker = hearing->checker;
    const Params *asked = job->params;
    const double count = (double)checker->references[job - checker->jobs.at].count;
    const bool mislabelled =
        fabs((double)hearing->subject.answer.count / count - 1) < CASES_LENGTH &&
        !string_equal(checker->options.free, "all");
    return hearing->stated_fs == 0 || asked->input.count > 0 || mislabelled ? sample_rate(asked)
                                                                            : hearing->stated_fs;
}

/* With other values, any case can stand in for the one that was meant. These are the least likely
 * to be it: one without the lab's effect, and one at an unusual rate which the file does not state.
 */
static bool is_last_resort(const Hearing *hearing, const Job *job, bool own_values)
{
    const double usual_hz = sample_rate(hearing->checker->jobs.at[0].params);
    return (job->unprocessed && own_values) ||
           (hearing->stated_fs == 0 && sample_rate(job->params) != usual_hz);
}

/* The cases that differ in more than what is loose, each at its likely rate: the nearest first, and
 * the last resorts after the others. */
static Errands errands_of(const Hearing *hearing, const char *text)
{
    const Attempts attempts = hearing->attempts;
    const bool own_values = text != NULL || hearing->checker->options.free != NULL;
    Errands errands = {0};
    for (size_t k = 0; k < 2 * attempts.count; k++) {
        const Attempt *attempt = &attempts.at[k < attempts.count ? k : k - attempts.count];
        const Params *asked = attempt->job->params;
        const double fs = likely_rate_hz(hearing, attempt->job);
        bool wanted = attempt->subject.answer.fs == fs && !attempt->subject.wrapped &&
                      is_last_resort(hearing, attempt->job, own_values) == (k >= attempts.count);
        for (size_t i = 0; wanted && i < errands.count; i++) {
            wanted = !same_task(errands.at[i].attempt->job->params, asked, &errands.at[i].loose);
        }
        if (wanted) {
            LIST_ADD(hearing->subject.arena, errands,
                     (Errand){attempt, freedom_in(hearing, asked, text)});
        }
    }
    return errands;
}

static int nearest_first(const void *left, const void *right)
{
    const Errand *a = left;
    const Errand *b = right;
    const int order = order_by_keys(&a->distance, &b->distance, 1);
    return order != 0 ? order : (a->attempt > b->attempt) - (a->attempt < b->attempt);
}

/* Of errands that are in order. One that comes as near as the last is the same task in other words,
 * and no mistake would take the answer so much further from its task than from another. */
static Errands worth_mistakes(Errands errands)
{
    size_t count = min_size(errands.count, 1);
    for (size_t i = 1; i < errands.count && count < MOST_WITH_MISTAKES; i++) {
        const double distance = errands.at[i].distance;
        const double last = errands.at[count - 1].distance;
        if (isinf(last) || (distance > (1 + SAME_DISTANCE) * last &&
                            distance < MUCH_FURTHER * errands.at[0].distance)) {
            errands.at[count++] = errands.at[i];
        }
    }
    errands.count = count;
    return errands;
}

/* Readings are tried in every case before a mistake is in any. Returns the attempt that `own` is
 * about: the one that explains the answer, or else the nearest. */
static const Attempt *find_in_errands(const Hearing *hearing, Errands errands, Depth depth,
                                      Own *own)
{
    size_t *work = hearing->attempts.at[0].subject.work;
    const Attempt *nearest = NULL;
    *own = (Own){.distance = INFINITY};
    for (Depth round = errands.count == 1 ? depth : READINGS_ONLY; round <= depth; round++) {
        errands = round == READINGS_ONLY ? errands : worth_mistakes(errands);
        const size_t count = errands.count;
        for (Errand *errand = errands.at; errand < errands.at + count; errand++) {
            const Subject *subject = &errand->attempt->subject;
            const ArenaMark scratch = arena_mark(subject->arena);
            drop_idle_flags(subject->arena, subject->params, &errand->loose);
            *work = BUDGETS * work_limit(subject->answer) / min_size(count, 2);
            const Own found = find_own(subject, &errand->loose, round);
            *work = SIZE_MAX;
            errand->distance = found.distance;
            if (found.found.explained || found.distance < own->distance) {
                *own = found;
                nearest = errand->attempt;
            } else {
                arena_release(subject->arena, scratch);
            }
            if (found.found.explained) {
                return nearest;
            }
        }
        LIST_SORT(errands, nearest_first);
    }
    return nearest;
}

static void report_stray_pitch(const Own *own, Verdict *verdict)
{
    const Score score = own->subject.params->score;
    for (size_t i = 0; i < score.count; i++) {
        const double hz = score.at[i].f0_hz;
        if (!is_on_key(hz)) {
            diagnose(own->subject.arena, verdict, "parameter:f0", COST_PARAMETER,
                     "Note %zu is at %.6g Hz, which is no piano key's pitch. Key K is at 440*2^((K "
                     "- 49)/12) Hz.",
                     i + 1, hz);
            return;
        }
    }
}

/* The values as the readings have left them, so that a command gives the student's signal. */
static const Params *with_readings(const Own *own)
{
    Hypothesis readings = {0};
    for (size_t i = 0; i < own->found.hypothesis.variant_count; i++) {
        const Variant *variant = own->found.hypothesis.variants[i];
        if (variant->kind == READING && variant->stages.grain == NULL) {
            readings = with_variant(readings, variant);
        }
    }
    return hypothesis_params(own->subject.arena, &readings, own->subject.params,
                             own->subject.answer.count);
}

/* With values of one's own, any sound that the effect never touched would pass as such a case. */
static void report_unprocessed(const Hearing *hearing, const Job *job, Verdict *verdict)
{
    const Jobs jobs = hearing->checker->jobs;
    for (size_t j = 0; job->unprocessed && j < jobs.count; j++) {
        if (!jobs.at[j].unprocessed) {
            diagnose(hearing->subject.arena, verdict, "no-effect", COST_EVERYTHING,
                     "The signal has been through no effect at all. If that is the task, add "
                     "--case %s.",
                     job->name);
            return;
        }
    }
}

/* `free` is what the student could choose. Any other value that is not as asked is a fault. */
static void report_own(const Hearing *hearing, const Attempt *attempt, const Own *own,
                       const Freedom *free, Verdict *verdict)
{
    Arena *arena = hearing->subject.arena;
    const CheckOptions options = hearing->checker->options;
    const Subject *asked = &attempt->subject;
    const Params *found = own->subject.params;
    verdict->case_name = attempt->job->name;
    const bool own_values = free->names.count > 0 || frees_notes(free);
    if (own_values) {
        report_unprocessed(hearing, attempt->job, verdict);
    }
    const Variant *omission = find_omission(own, asked->params);
    if (omission != NULL) {
        diagnose(arena, verdict, omission->id, variant_cost(omission), "%s", omission->message);
    }
    report_explanation(&own->subject, &own->found, options, verdict);
    report_contrast(asked, found, free, options, verdict);
    if (free->pitches && is_keyed(found)) {
        report_stray_pitch(own, verdict);
    }
    const Score score = score_owner(found)->score;
    for (size_t i = 0; i < score.count; i++) {
        if (score.at[i].extra_samples != 0) {
            allow(arena, verdict, options, "note-length", ODD_SAMPLES_MESSAGE);
            break;
        }
    }
    report_rate(hearing, attempt->job, asked->answer.fs, verdict);
    Own right = *own;
    if (!verdict->passed) {
        right.subject =
            subject_with(&own->subject, as_asked(arena, found, asked->params, free), asked->answer);
    }
    report_comparison_if_wanted(&right.subject, &right.found, options, verdict);
    if (own_values) {
        report_own_values(arena, &hearing->checker->request, with_readings(&right), free, verdict);
    }
}

static Freedom live_freedom(const Hearing *hearing, const Attempt *attempt, const char *text)
{
    Freedom free = text == NULL ? (Freedom){0} : freedom_in(hearing, attempt->subject.params, text);
    if (text != NULL) {
        drop_idle_flags(hearing->subject.arena, attempt->subject.params, &free);
    }
    return free;
}

static void adopt_and_report(const Hearing *hearing, const Attempt *attempt, const char *text,
                             Verdict *verdict)
{
    const Freedom free = live_freedom(hearing, attempt, text);
    const Own own = adopt((Own){attempt->subject, attempt->found}, &free);
    *attempt->subject.work = SIZE_MAX;
    report_own(hearing, attempt, &own, &free, verdict);
}

void report_adopted(const Hearing *hearing, const Attempt *attempt, Verdict *verdict)
{
    adopt_and_report(hearing, attempt, hearing->checker->options.free, verdict);
}

/* Where the lab fixes the rate and the file states another, the samples may have the lab's. */
static bool judge_at_asked_rate(const Hearing *hearing, Verdict *verdict)
{
    const char *text = hearing->checker->options.free;
    const Job *job = hearing->attempts.at[0].job;
    if (is_rate_open(job->params) || likely_rate_hz(hearing, job) == sample_rate(job->params)) {
        return false;
    }
    Hearing unstated = *hearing;
    unstated.stated_fs = 0;
    Own own;
    const Attempt *attempt =
        find_in_errands(hearing, errands_of(&unstated, text), READINGS_ONLY, &own);
    if (own.found.explained) {
        const Freedom free = live_freedom(hearing, attempt, text);
        report_own(hearing, attempt, &own, &free, verdict);
    }
    return own.found.explained;
}

static bool judge_with_free(Hearing *hearing, const char *text, Depth depth, Verdict *verdict)
{
    Own *own = &hearing->nearest;
    const Attempt *attempt = find_in_errands(hearing, errands_of(hearing, text), depth, own);
    if (own->found.explained) {
        const Freedom free = live_freedom(hearing, attempt, text);
        report_own(hearing, attempt, own, &free, verdict);
    }
    return own->found.explained;
}

bool judge_own_values(Hearing *hearing, Verdict *verdict)
{
    Hearing as_asked = *hearing;
    as_asked.only_pass = true;
    /* The others are tried with their values free, which covers the asked ones. */
    as_asked.attempts.count = min_size(as_asked.attempts.count, MOST_AS_ASKED);
    const Attempt *attempt = search_cases(&as_asked, verdict);
    if (attempt != NULL) {
        report_adopted(hearing, attempt, verdict);
    }
    if (attempt != NULL ||
        judge_with_free(hearing, hearing->checker->options.free,
                        hearing->only_pass ? READINGS_ONLY : NAMED_MISTAKES, verdict)) {
        return true;
    }
    if (!hearing->only_pass && judge_at_asked_rate(hearing, verdict)) {
        return true;
    }
    /* A constant that is off is then found sooner from those values than from the case's. */
    return !hearing->only_pass && hearing->attempts.at[0].distance > FAR_FROM_ASKED &&
           judge_all_values(hearing, verdict);
}

/* Finds the values that the errands free, and holds them against those that were asked for. */
static bool judge_found_values(const Hearing *hearing, Errands errands, Depth depth, Own *own,
                               Verdict *verdict)
{
    enum { MOST_TASKS = 3 };
    errands.count = min_size(errands.count, MOST_TASKS);
    if (errands.count == 0) {
        return false;
    }
    const Attempt *attempt = find_in_errands(hearing, errands, depth, own);
    if (own->found.explained) {
        const Freedom free = live_freedom(hearing, attempt, hearing->checker->options.free);
        *own = nearest_to_asked(*own, attempt->subject.params, &free);
        report_own(hearing, attempt, own, &free, verdict);
    }
    return own->found.explained;
}

bool judge_open_values(const Hearing *hearing, Verdict *verdict)
{
    const Errands errands = errands_of(hearing, "");
    return errands.count > 0 && errands.at[0].loose.names.count > 0 &&
           judge_found_values(hearing, errands, READINGS_ONLY, &(Own){0}, verdict);
}

/* Whether the errand frees more than --free has. */
static bool frees_more(const Hearing *hearing, Errand errand)
{
    const Freedom free = live_freedom(hearing, errand.attempt, hearing->checker->options.free);
    Freedom all = freedom_in(hearing, errand.attempt->subject.params, NULL);
    drop_idle_flags(hearing->subject.arena, errand.attempt->subject.params, &all);
    return all.names.count != free.names.count || all.pitches != free.pitches ||
           all.durations != free.durations || all.volumes != free.volumes || free.same_effects;
}

bool judge_all_values(Hearing *hearing, Verdict *verdict)
{
    if (hearing->loosest.asked != NULL && !hearing->loosest.found.explained) {
        return false;
    }
    Errands errands = errands_of(hearing, NULL);
    const Own *nearest = &hearing->nearest;
    /* The search under --free has shown which task it is. */
    for (size_t i = 0; i < errands.count && nearest->distance < NEAR; i++) {
        if (errands.at[i].attempt->subject.params == nearest->asked) {
            errands = (Errands){&errands.at[i], 1, 1};
        }
    }
    bool more = nearest->asked == NULL;
    for (size_t i = 0; i < errands.count && !more; i++) {
        more = frees_more(hearing, errands.at[i]);
    }
    return more && judge_found_values(hearing, errands, NAMED_MISTAKES, &hearing->loosest, verdict);
}

bool would_pass_if_free(const Hearing *hearing, const Attempt *explained)
{
    const Verdict blank = {hearing->checker->request.lab, .passed = true, .score = 1,
                           .allowed = hearing->checker->allowed};
    Verdict verdict = blank;
    Checker brief = *hearing->checker;
    brief.options.words_only = true;
    Hearing again = *hearing;
    again.checker = &brief;
    if (explained != NULL) {
        adopt_and_report(&again, explained, "all", &verdict);
        /* A named mistake, or several estimates, may be standing in for other values. Wrong notes
         * or one wrong value are what they seem, and a search for others would be long. */
        const Hypothesis *found = &explained->found.hypothesis;
        if (verdict.passed || (mistake_count(found) == 0 && found->tweak_count <= 1)) {
            return verdict.passed;
        }
    }
    verdict = blank;
    return judge_with_free(&again, "all", READINGS_ONLY, &verdict) && verdict.passed;
}
