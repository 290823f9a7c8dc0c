/* Verdicts on answers that are explained once their samples are mended. */
#include "check/checker.h"
#include "check/search/blemishes.h"

/* A bad sample may only stand out once a fault before it is known. */
enum { MOST_ROUNDS = 3 };
/* Unwrapping that leads beyond this has lost its way. */
static const double MOST_WRAPPED = 30;

/* Leaves the verdict alone unless it is. */
static bool judge_if_explained(Hearing *hearing, Verdict *verdict)
{
    if (hearing->checker->options.free != NULL && judge_own_values(hearing, verdict)) {
        return true;
    }
    Verdict unused = *verdict;
    const Attempt *attempt = search_cases(hearing, &unused);
    if (attempt != NULL) {
        report_attempt(hearing, attempt, verdict);
    }
    return attempt != NULL;
}

/* Other values can only be heard once the jumps are out: each step is taken as the shorter way
 * round. */
bool judge_unwrapped(const Hearing *hearing, Verdict *verdict)
{
    Subject subject = hearing->subject;
    if (!looks_wrapped(subject.answer)) {
        return false;
    }
    const Signal x = subject.answer;
    const Signal y = signal_copy(subject.arena, x);
    double sum = y.at[0];
    for (size_t n = 1; n < x.count; n++) {
        const double expected = n < 2 ? y.at[0] : 2 * y.at[n - 1] - y.at[n - 2];
        y.at[n] = expected + remainder(x.at[n] - expected, 2);
        sum += y.at[n];
    }
    /* The first sample may have wrapped too, which puts all the others a turn aside. */
    const double aside = 2 * round(sum / (double)y.count / 2);
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] -= aside;
    }
    subject.answer = y;
    subject.ceiling = INFINITY;
    subject.tolerance *= fmax(1, signal_peak(y));
    if (signal_peak(y) > MOST_WRAPPED || signal_peak(y) <= 1) {
        return false;
    }
    Hearing again = hearing_of(hearing->checker, subject, hearing->stated_fs, false);
    Verdict wrapped = *verdict;
    report_wrapped(subject.arena, signal_peak(y), &wrapped);
    const bool explained = judge_if_explained(&again, &wrapped);
    *verdict = explained ? wrapped : *verdict;
    return explained;
}

/* "sample 12", or "samples 12, 40 and 3 more", counted from 1. */
static const char *places_text(Arena *arena, const size_t *places, size_t count)
{
    enum { SHOWN = 3 };
    Text text = text_new(arena);
    for (size_t i = 0; i < min_size(count, SHOWN); i++) {
        text_printf(&text, "%s%zu",
                    i > 0        ? (i + 1 == count ? " and " : ", ")
                    : count == 1 ? "sample "
                                 : "samples ",
                    places[i] + 1);
    }
    if (count > SHOWN) {
        text_printf(&text, " and %zu more", count - SHOWN);
    }
    return text.at;
}

/* The bad samples have pulled the values aside, and so the samples that took their place. */
static Blemishes find_blemishes_again(const Subject *subject, Hypothesis hypothesis,
                                      Blemishes found)
{
    Subject mended = subject_with(subject, subject->params, found.mended);
    size_t work = work_limit(found.mended);
    mended.work = &work;
    for (const Knob *knob = mended.knobs.at; knob < mended.knobs.at + mended.knobs.count; knob++) {
        hypothesis = knob->name != NULL && knob->kind != KNOB_LENGTH && knob->estimation != AS_OPEN
                         ? with_tweak(hypothesis, knob, knob->expected)
                         : hypothesis;
    }
    refine_tweaks(&mended, &hypothesis, found.mended.count);
    return find_blemishes(subject, &hypothesis);
}

/* Against the values that came nearest; or else against each hypothesis that does best at the
 * start. */
static Blemishes blemishes_of(const Hearing *hearing)
{
    const Own *own = &hearing->nearest;
    if (hearing->checker->options.free != NULL && own->distance < 1 &&
        own->subject.answer.count == hearing->subject.answer.count) {
        const Blemishes found = find_blemishes(&own->subject, &own->found.hypothesis);
        return found.bad.count > 0
                   ? find_blemishes_again(&own->subject, own->found.hypothesis, found)
                   : found;
    }
    const Attempt *nearest = &hearing->attempts.at[0];
    const Subject *subject = &nearest->subject;
    const Stretch early = {.horizon = first_horizon(subject)};
    Hypothesis tries[] = {nearest->found.hypothesis, {0}, {0}};
    Blemishes found = {0};
    *subject->work = work_limit(subject->answer) / 4;
    repair_by_variants(subject, &tries[1], early, SINGLE_MISTAKES);
    repair_by_value(subject, &tries[2], early);
    for (size_t i = 0; i < COUNT_OF(tries) && found.bad.count + found.repeated.count == 0; i++) {
        found = find_blemishes(subject, &tries[i]);
    }
    return found;
}

/* The place in the answer as it came, of one that was counted without its first `repeats`. */
static size_t first_place(const Blemishes *all, size_t repeats, size_t place)
{
    for (size_t i = 0; i < repeats; i++) {
        place += all->repeated.at[i] <= place;
    }
    return place;
}

bool judge_despite_blemishes(const Hearing *hearing, Signal answer, Verdict *verdict)
{
    Arena *arena = hearing->subject.arena;
    Hearing again = *hearing;
    Blemishes all = {0};
    bool explained = false;
    for (size_t round = 0; round < MOST_ROUNDS && !explained; round++) {
        const Blemishes found = blemishes_of(&again);
        const size_t repeats = all.repeated.count;
        if (found.bad.count + found.repeated.count == 0 ||
            all.bad.count + found.bad.count > MOST_BAD_SAMPLES) {
            return false;
        }
        for (size_t i = 0; i < found.bad.count; i++) {
            const size_t place = first_place(&all, repeats, found.bad.at[i]);
            if (place < answer.count && is_usable(answer.at[place])) {
                LIST_ADD(arena, all.bad, place);
            }
        }
        for (size_t i = 0; i < found.repeated.count; i++) {
            const size_t place = first_place(&all, repeats, found.repeated.at[i]);
            LIST_ADD(arena, all.repeated, place);
        }
        /* A bad sample may have been the peak, of which the tolerance is a share. */
        Subject mended = again.subject;
        mended.tolerance *= fmin(1, 2 * signal_peak(found.mended) / signal_peak(mended.answer));
        mended.answer = found.mended;
        again = hearing_of(hearing->checker, mended, hearing->stated_fs, false);
        explained = judge_if_explained(&again, verdict);
    }
    if (explained && all.bad.count > 0) {
        diagnose(arena, verdict, "bad-samples", COST_SAMPLES,
                 "The signal is off at %s alone. Look at where its pieces meet: a sample there may "
                 "be in two of them, or in none.",
                 places_text(arena, all.bad.at, all.bad.count));
    }
    if (explained && all.repeated.count > 0) {
        allow(arena, verdict, hearing->checker->options, "repeated-samples",
              string_printf(arena,
                            "An instant comes twice, at %s, as when two pieces of a time axis both "
                            "hold their corner.",
                            places_text(arena, all.repeated.at, all.repeated.count)));
    }
    return explained;
}
