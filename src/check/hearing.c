/* The order in which the searches are tried on one answer. */
#include "check/checker.h"
#include "check/stage/stage.h"

/* In a signal that blows up, what grows fastest drowns the rest, which so seems to be left out. */
static Variants without_omissions(Arena *arena, Variants all)
{
    Variants kept = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (!all.at[i]->omits) {
            LIST_ADD(arena, kept, all.at[i]);
        }
    }
    return kept;
}

Hearing hearing_of(const Checker *checker, Subject subject, double stated_fs, bool only_pass)
{
    size_t *work = arena_alloc(subject.arena, 1, sizeof *work);
    *work = work_limit(subject.answer);
    const Attempts attempts = list_attempts(checker->jobs, checker->references, checker->caches,
                                            subject, stated_fs, work);
    for (size_t i = 0; subject.any_length && checker->options.free != NULL && i < attempts.count;
         i++) {
        Subject *each = &attempts.at[i].subject;
        each->variants = without_omissions(subject.arena, each->variants);
    }
    return (Hearing){checker, subject, stated_fs, only_pass, attempts};
}

void report_attempt(const Hearing *hearing, const Attempt *attempt, Verdict *verdict)
{
    if (hearing->checker->options.free != NULL) {
        report_adopted(hearing, attempt, verdict);
        return;
    }
    verdict->case_name = attempt->job->name;
    report_explanation(&attempt->subject, &attempt->found, hearing->checker->options, verdict);
    report_rate(hearing, attempt->job, attempt->subject.answer.fs, verdict);
    report_comparison_if_wanted(&attempt->subject, &attempt->found, hearing->checker->options,
                                verdict);
}

/* With so many other values, a lab can be bent to fit a slip that it does not know. */
static bool may_be_bent(const Verdict *verdict)
{
    enum { MOST_ESTIMATES = 3 };
    size_t estimates = 0;
    for (size_t i = 0; i < verdict->diagnoses.count; i++) {
        estimates += string_starts_with(verdict->diagnoses.at[i].id, "parameter:");
    }
    return estimates > MOST_ESTIMATES;
}

/* Under --free, a case without the lab's effect has been tried with the student's values already.
 * With its chain free as well, it would only stand in for the other cases. */
static bool judge_with_all_values(Hearing *hearing, Verdict *verdict)
{
    const Attempts all = hearing->attempts;
    Attempts processed = {0};
    for (size_t i = 0; hearing->checker->options.free != NULL && i < all.count; i++) {
        if (!all.at[i].job->unprocessed) {
            LIST_ADD(hearing->subject.arena, processed, all.at[i]);
        }
    }
    hearing->attempts = processed.count > 0 ? processed : all;
    Verdict found = *verdict;
    const bool explained = judge_all_values(hearing, &found);
    hearing->attempts = all;
    if (!explained || (may_be_bent(&found) && find_stage_fault(hearing).exact)) {
        return false;
    }
    *verdict = found;
    return true;
}

/* Free values would take this for the weakest effect or for none, made louder and then clipped. */
static bool judge_hard_clip(const Hearing *hearing, Verdict *verdict)
{
    const double louder = 1.01;
    const Attempt *nearest = &hearing->attempts.at[0];
    const Subject *subject = &nearest->subject;
    const Variant *bypass = variant_named(subject, "no-effect");
    if (subject->params->input.count == 0 || isinf(subject->ceiling) || hearing->only_pass ||
        bypass == NULL || variant_named(subject, "hard-clip") == NULL) {
        return false;
    }
    const Hypothesis untouched = with_variant((Hypothesis){0}, bypass);
    const Fit found = fit(subject, &untouched, full_horizon(subject), 0);
    if (!found.fits || found.match.gain < louder || found.overshoot < louder) {
        return false;
    }
    diagnose(
        subject->arena, verdict, "hard-clip", COST_MISTAKE,
        "The input is multiplied by %.3g and cut off at ±1. No curve bends it on the way there.",
        found.match.gain);
    report_unexplained(hearing, true, verdict);
    return true;
}

bool judge_by_samples(Hearing *hearing, Signal answer, bool whole, Verdict *verdict)
{
    const Checker *checker = hearing->checker;
    if (whole && !hearing->only_pass && is_noise(hearing)) {
        hearing->nearest.distance = INFINITY;
        report_nearest(hearing, verdict);
        return false;
    }
    if (checker->options.free != NULL &&
        (judge_hard_clip(hearing, verdict) || judge_unwrapped(hearing, verdict) ||
         judge_own_values(hearing, verdict))) {
        return true;
    }
    const Attempt *attempt = search_cases(hearing, verdict);
    bool explained = attempt != NULL;
    if (explained) {
        Verdict second = *verdict;
        report_attempt(hearing, attempt, verdict);
        /* Estimates that were made one at a time may be standing in for a simpler cause. */
        if (!verdict->passed && attempt->found.hypothesis.tweak_count > 0 &&
            (judge_open_values(hearing, &second) ||
             (verdict->diagnoses.count > 1 && judge_with_all_values(hearing, &second))) &&
            second.score > verdict->score) {
            *verdict = second;
        }
    } else if (verdict->passed && !hearing->only_pass) {
        explained =
            (checker->options.free == NULL && judge_open_values(hearing, verdict)) ||
            (!hearing->subject.any_length && judge_despite_blemishes(hearing, answer, verdict)) ||
            judge_with_all_values(hearing, verdict);
    }
    if (!explained && verdict->passed && whole && !hearing->only_pass) {
        report_partial_causes(hearing, verdict);
    }
    if (!explained && verdict->passed && whole && !hearing->only_pass) {
        report_nearest(hearing, verdict);
    } else if (!explained) {
        report_unexplained(hearing, whole, verdict);
    }
    if (!verdict->passed && whole && !hearing->only_pass && checker->options.suggest_free &&
        checker->options.free == NULL && would_pass_if_free(hearing, attempt)) {
        LIST_ADD(hearing->subject.arena, verdict->notes,
                 "This is the lab's formula with other values. If they are yours to choose, it "
                 "passes with --free all.");
    }
    return explained;
}
