/* From one signal to its verdict. */
#include "check/checker.h"
#include "check/difference.h"
#include "check/search/blemishes.h"

enum { FEWEST_SAMPLES = 32 }; /* fewer would match almost anything */

/* Beyond the one a sample has blown up, and below the other it is too small to be squared. */
static const double LARGEST_SAMPLE = 1e12;
static const double SMALLEST_PEAK = 1e-20;
/* A few short decimals can be exact, so rounding counts only up to these shares: of the peak for a
 * fixed step, and of each sample for a number of figures. */
static const double MOST_STEP = 0.01;
static const double MOST_RELATIVE_STEP = 1e-3;
/* Rounding finer than this is that of 32-bit floats, which is not worth a note. */
static const double FLOAT_STEP = 2e-7;
/* A peak within these of 1, above and below, may be where the signal was clipped. */
static const double OVER_FULL_SCALE = 1e-5;
static const double UNDER_FULL_SCALE = 1e-9;
/* A signal is a constant when no more than this share of its samples are anything else. */
static const double ALL_BUT_CONSTANT = 0.01;

bool is_usable(double sample)
{
    return fabs(sample) < LARGEST_SAMPLE;
}

static size_t count_unusable(Signal x, size_t *first)
{
    size_t count = 0;
    for (size_t n = x.count; n-- > 0;) {
        *first = is_usable(x.at[n]) ? *first : n;
        count += is_usable(x.at[n]) ? 0 : 1;
    }
    return count;
}

/* What can be judged of an answer with samples that are not numbers or have blown up: the part
 * before them. Where they are few, or come at the very start as 0/0 does, they are taken for 0. */
static Signal usable_part(Arena *arena, Signal x)
{
    size_t count = x.count;
    const size_t unusable = count_unusable(x, &count);
    const bool few = unusable <= MOST_BAD_SAMPLES && is_usable(x.at[x.count - 1]);
    if (unusable == 0 || (count >= FEWEST_SAMPLES && !few)) {
        return signal_slice(x, 0, count);
    }
    const Signal mended = signal_copy(arena, x);
    for (size_t n = 0; n < x.count; n++) {
        mended.at[n] = is_usable(x.at[n]) ? x.at[n] : 0;
    }
    return mended;
}

/* The answer, and how far storing may have moved it. */
static Subject subject_of(Arena *arena, const Samples *samples, const Checker *checker)
{
    Signal x = usable_part(arena, samples->signal);
    if (signal_peak(x) < SMALLEST_PEAK) {
        x = signal_new(arena, x.count, x.fs);
    }
    const double peak = signal_peak(x);
    const double step = fmin(samples->step, MOST_STEP * peak);
    const double ceiling = 1 - 2 * step - UNDER_FULL_SCALE;
    return (Subject){
        .arena = arena,
        .answer = x,
        .tolerance = sample_tolerance(checker->options) * peak + 2 * step,
        .relative_tolerance = 2 * fmin(samples->relative_step, MOST_RELATIVE_STEP),
        .ceiling = peak >= ceiling && peak <= 1 + OVER_FULL_SCALE ? ceiling : INFINITY,
        .any_length = x.count < samples->signal.count,
        .allowed = checker->allowed,
    };
}

/* `rest_is_right` when most of the signal is usable, and that part is explained. */
static void report_unusable(Arena *arena, Signal x, size_t first, size_t count, bool rest_is_right,
                            Verdict *verdict)
{
    diagnose(arena, verdict, "nan", rest_is_right ? COST_MISTAKE : COST_EVERYTHING,
             isnan(x.at[first])
                 ? "The signal is NaN at sample %zu, and is no usable number at %zu samples in "
                   "all. Look for 0/0, as in x./abs(x) at x = 0, or for Inf/Inf after a blow-up."
                 : "The signal blows up at sample %zu, and is no usable number at %zu samples in "
                   "all. Look for a wrong sign in an exponent or in a filter's feedback.",
             first + 1, count);
}

static void report_storage(Arena *arena, const Samples *samples, CheckOptions options,
                           Verdict *verdict)
{
    if (samples->bits > 0) {
        allow(arena, verdict, options, "rounding",
              string_printf(arena, "The samples are rounded to %d bits.", samples->bits));
    } else if (samples->lossy) {
        strings_add_once(
            arena, &verdict->notes,
            "The file is compressed with loss, which changes its samples. Save it as WAV or FLAC.");
    } else if (verdict->passed && samples->step + samples->relative_step > FLOAT_STEP &&
               verdict->checks.count > 0 &&
               verdict->checks.at[verdict->checks.count - 1].measured >
                   sample_tolerance((CheckOptions){.strict = true}) *
                       signal_peak(samples->signal)) {
        allow(arena, verdict, options, "rounding",
              "The samples are rounded to the digits that the file has.");
    }
}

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
                 "Every sample is 0. Is the right variable saved? Were samples within ±1 made "
                 "integers without multiplying by 32767?");
    } else {
        Explanation found = {.fit = fit(subject, &(Hypothesis){0}, full_horizon(subject), 0),
                             .explained = true};
        report_explanation(subject, &found, checker->options, verdict);
    }
}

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

static void report_unexplained(const Hearing *hearing, bool whole, Verdict *verdict)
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
    if (isnan(verdict->parting_s) && first_note) {
        diagnose(arena, verdict, "differs", COST_NEAR_MISS,
                 "The first %.3g s are the lab's formula, but what follows could not be made out "
                 "as notes on the "
                 "same instrument. Each note needs the same harmonics and the same envelope, and "
                 "starts at t = 0.",
                 signal_duration_s(x));
        return;
    }
    report_difference(&own->subject, true, verdict);
    strings_printf(arena, &verdict->notes, "The reference has the values that come nearest to %s.",
                   first_note ? "your first note" : "your signal");
}

static void report_nearest(const Hearing *hearing, Verdict *verdict)
{
    if (hearing->checker->options.free != NULL) {
        report_beyond_own_values(hearing, verdict);
    } else {
        report_unexplained(hearing, true, verdict);
    }
}

/* An answer that nothing explains may still show one fault. Where notes of it have been made out,
 * it is a near miss. A symptom alone earns no more than `differs` would. */
static void report_partial_causes(const Hearing *hearing, Verdict *verdict)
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
        report_symptoms(hearing, &found);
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
        "That is what a part of the signal shows. The rest could not be made out, so mend this "
        "and check again.");
}

static bool has_estimate(const Verdict *verdict)
{
    bool found = false;
    for (size_t i = 0; i < verdict->diagnoses.count; i++) {
        found = found || string_starts_with(verdict->diagnoses.at[i].id, "parameter:");
    }
    return found;
}

/* The signal before the effect would otherwise earn credit, as the effect at its weakest. */
static bool judge_as_untouched(const Hearing *hearing, Verdict *verdict)
{
    const double rounding = 1e-7; /* as a share of the energy; 16 bits leave less */
    Subject subject = hearing->attempts.at[0].subject;
    size_t work = SIZE_MAX;
    subject.work = &work;
    subject.ceiling = INFINITY; /* to clip is an effect */
    subject.wrapped = false;
    const Variant *bypass = variant_named(&subject, "no-effect");
    if (bypass == NULL) {
        return false;
    }
    const Hypothesis untouched = with_variant((Hypothesis){0}, bypass);
    const size_t full = full_horizon(&subject);
    if (!(match(&subject, &untouched, full).error < rounding) ||
        match(&subject, &(Hypothesis){0}, full).error < rounding) {
        return false;
    }
    verdict->diagnoses.count = verdict->notes.count = 0;
    verdict->score = 1;
    diagnose(subject.arena, verdict, bypass->id, COST_EVERYTHING, "%s", bypass->message);
    return true;
}

/* Returns whether the answer was explained. One that is not whole gets only named causes. */
static bool judge_by_samples(Hearing *hearing, Signal answer, bool whole, Verdict *verdict)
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
    if (whole && has_estimate(verdict) && judge_as_untouched(hearing, verdict)) {
        return true;
    }
    if (!verdict->passed && whole && !hearing->only_pass && checker->options.suggest_free &&
        checker->options.free == NULL && would_pass_if_free(hearing, attempt)) {
        LIST_ADD(hearing->subject.arena, verdict->notes,
                 "This is the lab's formula with other values. If they are yours to choose, it "
                 "passes with --free all.");
    }
    return explained;
}

static bool is_constant(Signal x, double tolerance)
{
    const double middle = vector_median(
        (Vector){(double[]){x.at[x.count / 4], x.at[x.count / 2], x.at[x.count / 4 * 3]}, 3});
    size_t others = 0;
    for (size_t n = 0; n < x.count; n++) {
        others += fabs(x.at[n] - middle) > tolerance;
    }
    return fabs(middle) > tolerance && (double)others <= ALL_BUT_CONSTANT * (double)x.count;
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
    const bool silent = signal_peak(subject.answer) == 0;
    bool explained = false;
    verdict.reference = checker->references[0];
    verdict.answer = subject.answer;
    verdict.answer.fs = x.fs == 0 ? verdict.reference.fs : x.fs;
    if (whole && is_too_short(checker, x.count)) {
        diagnose(arena, &verdict, "wrong-length", COST_EVERYTHING,
                 "The signal is too short to judge: its length is %zu, expected %zu. Is the right "
                 "variable saved?",
                 x.count, verdict.reference.count);
    } else if (silent && whole && by_lab) {
        diagnose(arena, &verdict, "silence", COST_EVERYTHING, "Every sample is 0.");
    } else if (silent && whole) {
        judge_silent_answer(checker, subject, round(x.fs), &verdict);
    } else if (whole && is_only_a_constant(checker, &subject)) {
        diagnose(arena, &verdict, "constant", COST_EVERYTHING,
                 "The signal is the constant %.4g. Is the right variable saved?",
                 x.at[x.count / 2]);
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
