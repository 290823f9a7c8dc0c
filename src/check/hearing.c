/* The order in which the searches are tried on one answer. */
#include "check/checker.h"

Hearing hearing_of(const Checker *checker, Subject subject, double stated_fs, bool only_pass)
{
    size_t *work = arena_alloc(subject.arena, 1, sizeof *work);
    *work = work_limit(subject.answer);
    return (Hearing){checker, subject, stated_fs, only_pass,
                     list_attempts(checker->jobs, checker->references, subject, stated_fs, work)};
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
    report_comparison(&attempt->subject, &attempt->found, verdict);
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
        (judge_unwrapped(hearing, verdict) || judge_own_values(hearing, verdict))) {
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
             (verdict->diagnoses.count > 1 && judge_all_values(hearing, &second))) &&
            second.score > verdict->score) {
            *verdict = second;
        }
    } else if (verdict->passed && !hearing->only_pass) {
        explained =
            (checker->options.free == NULL && judge_open_values(hearing, verdict)) ||
            (!hearing->subject.any_length && judge_despite_blemishes(hearing, answer, verdict)) ||
            judge_all_values(hearing, verdict);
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
