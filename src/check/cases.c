/* Which case, at which rate, explains an answer. The explaining itself is in search/. */
#include "check/checker.h"

/* Readings get plenty of work: running out there would fail a right answer. */
enum { READINGS_BUDGETS = 8 };

/* Gains this close are the same. */
static const double SAME_GAIN = 1e-3;
/* An answer further than this from every case is looked for among the other labs first. */
static const double FAR_FROM_CASES = 0.05;

/* Looks among every lab's own cases: this lab's too, since flags may have replaced them. */
static bool diagnose_other_lab(const Checker *checker, Subject subject, double stated_fs,
                               Verdict *verdict)
{
    double gain;
    for (const Lab *const *lab = checker->labs; *lab != NULL && !subject.any_length; lab++) {
        const bool own = *lab == checker->request.lab;
        const Job *job = own && checker->request.settings.count == 0
                             ? NULL
                             : other_case(subject, &(Request){*lab}, NULL, stated_fs, &gain);
        if (job != NULL && own &&
            checker->jobs.at[0].params->score.count != job->params->score.count) {
            diagnose(subject.arena, verdict, "other-case", COST_EVERYTHING,
                     "This is case %s as it is without your flags.", job->name);
            return true;
        }
        if (job != NULL && own) {
            return false; /* estimating will say more: which of the flags was not followed */
        }
        if (job != NULL) {
            diagnose(subject.arena, verdict, "other-lab", COST_EVERYTHING,
                     "This is the answer to another lab: %s, case %s.", (*lab)->name, job->name);
            return true;
        }
    }
    return false;
}

void report_rate(const Hearing *hearing, const Job *job, double fs, Verdict *verdict)
{
    Arena *arena = hearing->subject.arena;
    const Params *asked = job->params;
    const double stated_fs = hearing->stated_fs;
    if (stated_fs != 0 && stated_fs != fs) {
        diagnose(arena, verdict, "wrong-rate", COST_SAVING,
                 "The samples were made at %g Hz, but the file says %g Hz, so it plays at the "
                 "wrong pitch. Save it with the fs that made it.",
                 fs, stated_fs);
    } else if (fs != sample_rate(asked) && !is_rate_open(asked)) {
        diagnose(arena, verdict, "wrong-rate", COST_SAVING,
                 "The sample rate is %g Hz, expected %g Hz.", fs, sample_rate(asked));
    } else if (fs != sample_rate(asked)) {
        allow(arena, verdict, hearing->checker->options, "sample-rate",
              string_printf(arena, "The sample rate is %g Hz, where ours is %g Hz.", fs,
                            sample_rate(asked)));
    }
}

/* A mistake may give another case's signal, as ignoring the phases does. It is the likelier cause
 * unless it needs a gain that the other case does not, as a delay of no samples does. */
static bool is_likelier_than_case(const Attempt *attempt, double case_gain)
{
    const double gain = attempt->found.fit.match.gain;
    return mistake_count(&attempt->found.hypothesis) > 0 &&
           (fabs(gain - 1) < SAME_GAIN || fabs(gain / case_gain - 1) < SAME_GAIN);
}

/* The signal before the effect would otherwise earn credit, as the effect at its weakest. */
static const Attempt *explain_as_untouched(const Attempt *nearest)
{
    Attempt untouched = *nearest;
    Subject *subject = &untouched.subject;
    const Variant *bypass = variant_named(subject, "no-effect");
    if (bypass == NULL || subject->any_length) {
        return NULL;
    }
    size_t work = work_limit(subject->answer);
    subject->work = &work;
    subject->ceiling = INFINITY; /* to clip is an effect */
    subject->memo = memo_new(subject->arena);
    const Hypothesis start = with_variant((Hypothesis){0}, bypass);
    if (match(subject, &start, first_horizon(subject)).error > FAR_FROM_CASES) {
        return NULL;
    }
    untouched.found = explain(subject, start, READINGS_ONLY);
    subject->work = nearest->subject.work;
    return untouched.found.explained && holds_variant(&untouched.found.hypothesis, bypass)
               ? arena_copy(subject->arena, &untouched, 1, sizeof untouched)
               : NULL;
}

const Attempt *search_cases(const Hearing *hearing, Verdict *verdict)
{
    const Checker *checker = hearing->checker;
    const Subject subject = hearing->subject;
    const Attempts attempts = hearing->attempts;
    const double stated_fs = hearing->stated_fs;
    size_t *work = attempts.at[0].subject.work;
    *work = READINGS_BUDGETS * work_limit(subject.answer);
    const Attempt *attempt = first_explained(attempts, READINGS_ONLY, false);
    *work = hearing->only_pass ? SIZE_MAX : work_limit(subject.answer);
    if (hearing->only_pass) {
        return attempt;
    }
    const Job *sibling = NULL;
    double sibling_gain = 0;
    if (attempt == NULL && checker->request.case_name != NULL) {
        const Request all_cases = request_for_all_cases(subject.arena, &checker->request);
        sibling =
            other_case(subject, &all_cases, checker->jobs.at[0].name, stated_fs, &sibling_gain);
    }
    if (attempt == NULL) {
        attempt = first_explained(attempts, NAMED_MISTAKES, false);
        attempt =
            attempt != NULL && sibling != NULL && !is_likelier_than_case(attempt, sibling_gain)
                ? NULL
                : attempt;
    }
    if (sibling == NULL && (attempt == NULL || attempt->found.hypothesis.tweak_count > 0)) {
        const Attempt *untouched = explain_as_untouched(&attempts.at[0]);
        attempt = untouched != NULL ? untouched : attempt;
    }
    /* Another rate is one fault, and so is likelier than a wrong octave with a wrong length. */
    if (attempt == NULL ? sibling == NULL
                        : attempt->found.hypothesis.tweak_count > 0 &&
                              mistake_count(&attempt->found.hypothesis) > 0) {
        const Attempt *at_another_rate = first_explained(attempts, READINGS_ONLY, true);
        attempt = at_another_rate != NULL ? at_another_rate : attempt;
    }
    /* What is far from every case is looked for among the other labs before any estimating. */
    const bool misplaced = attempt == NULL && sibling == NULL &&
                           attempts.at[0].distance > FAR_FROM_CASES &&
                           diagnose_other_lab(checker, subject, stated_fs, verdict);
    for (int inferred = 0; attempt == NULL && sibling == NULL && !misplaced && inferred <= 1;
         inferred++) {
        attempt = first_explained(attempts, ANY_REPAIR, inferred == 1);
    }
    *work = SIZE_MAX; /* reporting is not cut short */
    if (attempt != NULL) {
        return attempt;
    }
    if (sibling != NULL) {
        diagnose(subject.arena, verdict, "other-case", COST_EVERYTHING,
                 "This is the answer to case %s, not to case %s.", sibling->name,
                 checker->jobs.at[0].name);
    } else if (attempts.at[0].distance <= FAR_FROM_CASES) {
        diagnose_other_lab(checker, subject, stated_fs, verdict);
    }
    attempts.at[0].found.explained = false;
    return NULL;
}
