/* Verdicts on answers that no search explains. */
#include "check/checker.h"
#include "check/difference.h"
#include "check/stage/stage.h"

void report_unexplained(const Hearing *hearing, bool whole, Verdict *verdict)
{
    /* Only a rate that does far better than the file's own is compared at. */
    const Attempt *nearest = &hearing->attempts.at[0];
    for (size_t i = hearing->attempts.count; i-- > 0;) {
        const Attempt *attempt = &hearing->attempts.at[i];
        if (attempt->subject.answer.fs == hearing->stated_fs &&
            MUCH_BETTER * attempt->distance < hearing->attempts.at[0].distance) {
            nearest = attempt;
        }
    }
    Explanation found = nearest->found;
    found.explained = false;
    *nearest->subject.work = SIZE_MAX;
    verdict->case_name = nearest->job->name;
    report_comparison(&nearest->subject, &found, verdict);
    const double fs = nearest->subject.answer.fs;
    if (hearing->stated_fs != 0 && fs != hearing->stated_fs) {
        strings_printf(hearing->subject.arena, &verdict->notes,
                       "The file says %g Hz, but its samples are compared at %g Hz: every time and "
                       "frequency here is at that rate.",
                       hearing->stated_fs, fs);
    } else if (fs != sample_rate(nearest->job->params)) {
        strings_printf(hearing->subject.arena, &verdict->notes,
                       "The signals are compared at %g Hz. The case's own rate is %g Hz.", fs,
                       sample_rate(nearest->job->params));
    }
    if (verdict->passed && hearing->only_pass) {
        diagnose(hearing->subject.arena, verdict, "differs", COST_EVERYTHING,
                 "No reading explains this signal.");
    } else if (verdict->passed && whole) {
        report_difference(&nearest->subject, false, verdict);
    }
}

/* The values that were asked for were not binding, so the answer is held against the nearest. */
static void report_beyond_own_values(const Hearing *hearing, Verdict *verdict)
{
    const double near = 0.5; /* of the energy */
    const Own *own = &hearing->nearest;
    Arena *arena = hearing->subject.arena;
    if (!(own->distance < near)) {
        diagnose(arena, verdict, "differs", COST_EVERYTHING,
                 "No values that were found bring the lab's formula near this signal. Is it the "
                 "answer to this lab?");
        return;
    }
    const Signal x = own->subject.answer;
    const bool first_note = x.count < hearing->subject.answer.count;
    report_comparison(&own->subject, &own->found, verdict);
    if (first_note && !(verdict->parting_s < signal_duration_s(x))) {
        diagnose(arena, verdict, "differs", COST_NEAR_MISS,
                 "The first %.3g s are the lab's formula, but what follows could not be made out "
                 "as notes on the same instrument. Each note needs the same harmonics and the same "
                 "envelope, and starts at t = 0.",
                 signal_duration_s(x));
        return;
    }
    report_difference(&own->subject, true, verdict);
    strings_printf(arena, &verdict->notes, "The reference has the values that come nearest to %s.",
                   first_note ? "your first note" : "your signal");
}

void report_nearest(const Hearing *hearing, Verdict *verdict)
{
    if (hearing->checker->options.free != NULL) {
        report_beyond_own_values(hearing, verdict);
    } else {
        report_unexplained(hearing, true, verdict);
    }
}

/* A symptom says more than the name of its stage, and less than that of a slip. */
static void report_stage_or_symptom(const Hearing *hearing, Verdict *verdict)
{
    const StageFault fault = find_stage_fault(hearing);
    if (!fault.exact) {
        report_symptoms(hearing, verdict);
    }
    if (verdict->passed && fault.id != NULL) {
        diagnose(hearing->subject.arena, verdict, fault.id, COST_MISTAKE, "%s", fault.message);
    }
}

/* An answer that nothing explains may still show one fault. Where notes of it have been made out,
 * it is a near miss. A symptom alone earns no more than `differs` would. */
void report_partial_causes(const Hearing *hearing, Verdict *verdict)
{
    Verdict found = *verdict;
    double score = 1 - COST_NEAR_MISS;
    report_stray_notes(hearing, &found);
    if (found.passed) {
        found = *verdict;
        report_first_notes(hearing, &found);
    }
    if (found.passed) {
        found = *verdict;
        report_stage_or_symptom(hearing, &found);
        if (found.passed) {
            return;
        }
        Verdict unnamed = {verdict->lab, .passed = true, .score = 1};
        report_nearest(hearing, &unnamed);
        score = unnamed.score;
    }
    *verdict = found;
    diagnose(
        hearing->subject.arena, verdict, "differs", fmax(0, verdict->score - score),
        "No known mistake gives every sample, so there may be more. Mend this, and check again.");
}
