/* From one signal to its verdict. What is too short, silent or constant needs no search. */
#include "check/checker.h"

/* A signal is a constant when no more than this share of its samples are anything else. */
static const double ALL_BUT_CONSTANT = 0.01;

static void judge_by_lab(Arena *arena, const Checker *checker, Signal x, Verdict *verdict)
{
    Judgement best = {.score = -1};
    for (size_t j = 0; j < checker->jobs.count && !best.passed; j++) {
        x.fs = x.fs == 0 ? checker->references[j].fs : x.fs;
        const Judgement judgement =
            checker->request.lab->checking->judge(arena, checker->jobs.at[j].params, x);
        if (judgement.passed || judgement.score > best.score) {
            best = judgement;
            verdict->case_name = checker->jobs.at[j].name;
            verdict->reference = checker->references[j];
        }
    }
    verdict->answer = x;
    LIST_ADD(arena, verdict->checks, (Measurement){"fit", "", NAN, best.score, NAN});
    if (best.passed) {
        LIST_ADD(arena, verdict->notes, best.evidence);
    } else {
        diagnose(arena, verdict, best.id, 1 - best.score, "%s", best.evidence);
    }
}

/* Silence is right only where the reference is silent too. */
static void judge_silence(const Checker *checker, const Attempt *nearest, Verdict *verdict)
{
    const Subject *subject = &nearest->subject;
    const Signal reference = checker->references[nearest->job - checker->jobs.at];
    if (signal_peak(reference) > 0) {
        diagnose(subject->arena, verdict, "silence", COST_EVERYTHING,
                 "Every sample is 0. " WRONG_VARIABLE " Were samples within ±1 made "
                 "integers without multiplying by 32767?");
    } else {
        Explanation found = {.fit = fit(subject, &(Hypothesis){0}, full_horizon(subject), 0),
                             .explained = true};
        report_explanation(subject, &found, checker->options, verdict);
    }
}

static bool is_constant(Signal x, double tolerance)
{
    const double middle = vector_median(
        (Vector){(double[]){x.at[x.count / 4], x.at[x.count / 2], x.at[x.count / 4 * 3]}, 3});
    const size_t most = (size_t)(ALL_BUT_CONSTANT * (double)x.count);
    size_t others = 0;
    for (size_t n = 0; n < x.count && others <= most; n++) {
        others += fabs(x.at[n] - middle) > tolerance;
    }
    return fabs(middle) > tolerance && others <= most;
}

/* Unless that is what some case asks for. */
static bool is_only_a_constant(const Checker *checker, const Subject *subject)
{
    bool constant = is_constant(subject->answer, subject->tolerance);
    for (size_t j = 0; constant && j < checker->jobs.count; j++) {
        const Signal reference = checker->references[j];
        constant = !is_constant(reference, 0.1 * signal_peak(reference));
    }
    return constant;
}

static bool is_too_short(const Checker *checker, size_t count)
{
    for (size_t j = 0; j < checker->jobs.count; j++) {
        if (checker->references[j].count <= count + LENGTH_SLACK) {
            return false;
        }
    }
    return count < FEWEST_SAMPLES;
}

static void judge_silent_answer(const Checker *checker, Subject subject, double stated_fs,
                                Verdict *verdict)
{
    const Hearing hearing = hearing_of(checker, subject, stated_fs, false);
    const Attempt *nearest = &hearing.attempts.at[0];
    *nearest->subject.work = SIZE_MAX;
    judge_silence(checker, nearest, verdict);
    verdict->case_name = nearest->job->name;
    report_comparison(&nearest->subject, &nearest->found, verdict);
}

Verdict judge_samples(Arena *arena, const Checker *checker, const Samples *samples, bool only_pass)
{
    Verdict verdict = {checker->request.lab,        checker->jobs.at[0].name, true, 1,
                       .allowed = checker->allowed, .parting_s = NAN};
    const Subject subject = subject_of(arena, samples, checker);
    const Signal x = samples->signal;
    size_t first_unusable = 0;
    const size_t unusable = count_unusable(x, &first_unusable);
    const bool whole = unusable == 0;
    const bool by_lab = checker->request.lab->checking->judge != NULL;
    const bool silent = subject.tolerance == 0; /* which is a share of the peak */
    bool explained = false;
    verdict.reference = checker->references[0];
    verdict.answer = subject.answer;
    verdict.answer.fs = x.fs == 0 ? verdict.reference.fs : x.fs;
    if (whole && is_too_short(checker, x.count)) {
        diagnose(
            arena, &verdict, "wrong-length", COST_EVERYTHING,
            "The signal is too short to judge: its length is %zu, expected %zu. " WRONG_VARIABLE,
            x.count, verdict.reference.count);
    } else if (silent && whole && by_lab) {
        diagnose(arena, &verdict, "silence", COST_EVERYTHING, "Every sample is 0.");
    } else if (silent && whole) {
        judge_silent_answer(checker, subject, round(x.fs), &verdict);
    } else if (whole && is_only_a_constant(checker, &subject)) {
        diagnose(arena, &verdict, "constant", COST_EVERYTHING,
                 "The signal is the constant %.4g. " WRONG_VARIABLE, x.at[x.count / 2]);
    } else if (by_lab && whole) {
        judge_by_lab(arena, checker, subject.answer, &verdict);
    } else if (!by_lab && !silent) {
        Hearing hearing = hearing_of(checker, subject, round(x.fs), only_pass);
        explained = judge_by_samples(&hearing, x, whole, &verdict);
    }
    if (!whole) {
        report_unusable(arena, x, first_unusable, unusable,
                        explained && subject.answer.count >= x.count / 2, &verdict);
    }
    report_storage(arena, samples, checker->options, &verdict);
    if (checker->jobs.count > 1 && verdict.command == NULL) {
        strings_printf(arena, &verdict.notes, "The closest case is %s.", verdict.case_name);
    }
    for (size_t i = 0; i < samples->notes.count; i++) {
        LIST_ADD(arena, verdict.notes, samples->notes.at[i]);
    }
    return verdict;
}

double distance_from_cases(Arena *arena, const Checker *checker, const Samples *samples)
{
    const ArenaMark scratch = arena_mark(arena);
    const Subject subject = subject_of(arena, samples, checker);
    const double distance =
        checker->request.lab->checking->judge != NULL
            ? 0
            : hearing_of(checker, subject, round(samples->signal.fs), true).attempts.at[0].distance;
    arena_release(arena, scratch);
    return distance;
}
