/* The repairs that estimate the student's parameters, by least squares on the samples. */
#include "check/search/search.h"

/* A move this large shows whether a knob does anything over a stretch. */
static const double TRIAL_MOVE = 0.3;
/* A change of an error below this share is rounding. */
static const double UNCHANGED = 1e-9;

/* How much of the error each may leave, at the most, to be taken: one more knob, and a reading,
 * which has had the estimates bent to suit it. */
static const double KNOB_LEAVES = 0.9;
static const double READING_LEAVES = 0.7;
/* Estimates that leave less than the one are nearly right, and less than the other, found. */
static const double NEARLY_RIGHT = 0.01;
static const double FOUND = 1e-4;
/* Errors within this factor do not tell two knobs apart; a look so many times as far may. */
enum { AS_GOOD = 3, FURTHER = 6 };
/* No clock reading moves a pitch by more than this share. */
static const double CLOCK_SHIFT = 1e-3;
/* A reading that multiplies the error by this, where the hypothesis is trusted, cannot be right. */
enum { SPOILS = 4 };
/* Beyond this many estimates, refining them for each reading costs too much. */
enum { MOST_REFINED = 3 };

/* A scan reaches from 1/span to span times the expected value. For a frequency that is just over an
 * octave, in steps of 1.3 %; its valley is wider than that over the shorter stretches here. */
static const double FREQUENCY_SPAN = 2.2;
static const double OTHER_SPAN = 4;
enum { FREQUENCY_STEPS = 60, OTHER_STEPS = 8, SHORTEST_SCAN = 128, LONGEST_SCAN = 512 };

/* Students type round numbers: a duration is first tried as a whole number of these in a second. */
enum { ROUND_TIMES = 2000 };

static bool is_open(const Knob *knob)
{
    return knob->estimation == AS_OPEN;
}

/* An estimate may be standing in for a reading, so each reading gets estimates of its own. A pitch
 * estimate is dropped for it, since that is what a clock reading would replace. */
static double try_reading(const Subject *subject, Hypothesis *hypothesis, const Variant *reading,
                          Stretch stretch)
{
    const size_t early = first_horizon(subject);
    const double early_error = match(subject, hypothesis, early).error;
    const double error = match(subject, hypothesis, stretch.horizon).error;
    *hypothesis = with_variant(*hypothesis, reading);
    for (size_t i = hypothesis->tweak_count; reading->role == ROLE_CLOCK && i-- > 0;) {
        const Tweak tweak = hypothesis->tweaks[i];
        if (tweak.knob->kind == KNOB_PITCH &&
            fabs(tweak.value / tweak.knob->expected - 1) < CLOCK_SHIFT) {
            *hypothesis = without_tweak(*hypothesis, i);
        }
    }
    if (stretch.trusted > 0 &&
        match(subject, hypothesis, early).error > SPOILS * early_error + FOUND) {
        return INFINITY;
    }
    const double alone = match(subject, hypothesis, stretch.horizon).error;
    return alone == error || hypothesis->tweak_count == 0 || hypothesis->tweak_count > MOST_REFINED
               ? alone
               : refine_tweaks(subject, hypothesis, stretch.horizon);
}

bool settle_tweaks(const Subject *subject, Hypothesis *hypothesis, Stretch stretch)
{
    for (size_t round = 0; round < 3; round++) {
        const double error = refine_tweaks(subject, hypothesis, stretch.horizon);
        if (fits(subject, hypothesis, stretch.horizon)) {
            return true;
        }
        Hypothesis best = *hypothesis;
        double least = READING_LEAVES * error;
        for (size_t v = 0; v < subject->variants.count; v++) {
            Hypothesis tried = *hypothesis;
            const double tried_error =
                subject->variants.at[v]->kind == READING
                    ? try_reading(subject, &tried, subject->variants.at[v], stretch)
                    : INFINITY;
            best = tried_error < least ? tried : best;
            least = fmin(least, tried_error);
        }
        if (!(least < READING_LEAVES * error)) {
            return repair_by_samples(subject, hypothesis, stretch);
        }
        *hypothesis = best;
    }
    return fits(subject, hypothesis, stretch.horizon);
}

static bool is_frequency(const Knob *knob)
{
    return knob->unit == UNIT_HZ || knob->estimation == AS_RATIO;
}

/* The best of many values of the knob, over the samples before `brief`. */
static Hypothesis scanned(const Subject *subject, const Hypothesis *start, const Knob *knob,
                          size_t brief)
{
    const bool angle = knob->unit == UNIT_RADIANS || is_open(knob);
    const int steps = is_frequency(knob) ? FREQUENCY_STEPS : OTHER_STEPS;
    Hypothesis best = with_tweak(*start, knob, tweaked_value(start, knob));
    double least = match(subject, &best, brief).error;
    for (int step = -steps; step <= steps; step++) {
        const double share = (double)step / steps;
        const double value = angle
                                 ? knob->expected + share * (is_open(knob) ? 1 : TWO_PI) / 2
                                 : copysign(knob->scale, knob->expected) *
                                       pow(is_frequency(knob) ? FREQUENCY_SPAN : OTHER_SPAN, share);
        const Hypothesis tried = with_tweak(*start, knob, value);
        const double error = match(subject, &tried, brief).error;
        best = error < least ? tried : best;
        least = fmin(least, error);
    }
    return best;
}

/* Least squares finds only the nearest valley, and a frequency's is narrow. So look widely first,
 * over a stretch short enough for the valley to be wider than the steps, and then lengthen it. */
static Hypothesis scanned_widely(const Subject *subject, const Hypothesis *start, const Knob *knob,
                                 size_t horizon)
{
    const size_t onset = horizon - min_size(horizon, FIRST_STRETCH);
    Hypothesis best = *start;
    double least = INFINITY;
    for (size_t brief = is_frequency(knob) ? SHORTEST_SCAN : FIRST_STRETCH;
         brief <= (is_frequency(knob) ? LONGEST_SCAN : FIRST_STRETCH); brief *= 4) {
        Hypothesis tried = scanned(subject, start, knob, min_size(onset + brief, horizon));
        double error = INFINITY;
        for (size_t longer = brief; longer <= FIRST_STRETCH; longer *= 4) {
            error = refine_tweaks(subject, &tried, min_size(onset + longer, horizon));
        }
        best = error < least ? tried : best;
        least = fmin(least, error);
    }
    return best;
}

static bool has_effect(const Subject *subject, const Hypothesis *hypothesis, const Knob *knob,
                       size_t horizon, double error)
{
    const double value = tweaked_value(hypothesis, knob);
    const Hypothesis moved = with_tweak(
        *hypothesis, knob, value - (value > knob->min ? 1 : -1) * TRIAL_MOVE * knob->scale);
    return fabs(match(subject, &moved, horizon).error - error) > UNCHANGED * (error + EXACT);
}

static bool is_tweaked(const Hypothesis *hypothesis, const Knob *knob)
{
    return with_tweak(*hypothesis, knob, 0).tweak_count == hypothesis->tweak_count;
}

/* Adds the one knob that helps most; false when none helps. */
static bool add_best_knob(const Subject *subject, Hypothesis *hypothesis, Stretch stretch,
                          bool scan)
{
    const Hypothesis start = *hypothesis;
    const double start_error = match(subject, &start, stretch.horizon).error;
    double least = KNOB_LEAVES * start_error;
    /* Lists are many knobs, so they come last, and are not scanned once another knob has done. */
    const size_t count = subject->knobs.count;
    for (size_t i = 0; i < 2 * count; i++) {
        const Knob *knob = &subject->knobs.at[i < count ? i : i - count];
        if (knob->listed != (i >= count) || (scan && least < FOUND * start_error) ||
            is_tweaked(&start, knob) || knob->kind == KNOB_LENGTH ||
            !has_effect(subject, &start, knob, stretch.horizon, start_error)) {
            continue;
        }
        Hypothesis tried = scan ? scanned_widely(subject, &start, knob, stretch.horizon)
                                : with_tweak(start, knob, knob->expected);
        const double error = refine_tweaks(subject, &tried, stretch.horizon);
        /* A slope may be too steep for its length or for its level. What follows it tells which. */
        const bool as_good =
            hypothesis->tweak_count > start.tweak_count && error < AS_GOOD * (least + EXACT) &&
            least < AS_GOOD * (error + EXACT) && error < NEARLY_RIGHT * start_error;
        const size_t further = min_size(FURTHER * stretch.horizon, full_horizon(subject));
        if (as_good ? match_cost(match(subject, &tried, further)) <
                          match_cost(match(subject, hypothesis, further))
                    : error < least) {
            least = error;
            *hypothesis = tried;
        }
    }
    return hypothesis->tweak_count > start.tweak_count;
}

/* Settles the estimates, and looks for a mistake that the wrong values were hiding. */
static bool settle_with_mistakes(const Subject *subject, Hypothesis *hypothesis, Stretch stretch)
{
    const size_t mistakes = mistake_count(hypothesis);
    return settle_tweaks(subject, hypothesis, stretch) ||
           repair_by_variants(subject, hypothesis, stretch, SINGLE_MISTAKES) ||
           (mistake_count(hypothesis) > mistakes && settle_tweaks(subject, hypothesis, stretch));
}

/* Estimates together every knob that has an effect, or only those that are not part of a list. */
static bool estimate_together(const Subject *subject, Hypothesis *hypothesis, Stretch stretch,
                              bool lists)
{
    const Hypothesis start = *hypothesis;
    const double error = match(subject, &start, stretch.horizon).error;
    for (const Knob *knob = subject->knobs.at; knob < subject->knobs.at + subject->knobs.count;
         knob++) {
        if (knob->kind != KNOB_LENGTH && (lists || (!knob->listed && !is_open(knob))) &&
            has_effect(subject, &start, knob, stretch.horizon, error)) {
            *hypothesis = with_tweak(*hypothesis, knob, tweaked_value(hypothesis, knob));
        }
    }
    if (hypothesis->tweak_count <= start.tweak_count + 1) {
        return false;
    }
    /* With so many estimates, trying every reading is worth it only when little is left. */
    const double left = refine_tweaks(subject, hypothesis, stretch.horizon);
    return lists ? left < NEARLY_RIGHT * error && settle_tweaks(subject, hypothesis, stretch)
                 : fits(subject, hypothesis, stretch.horizon);
}

bool repair_by_value(const Subject *subject, Hypothesis *hypothesis, Stretch stretch)
{
    Hypothesis one = *hypothesis;
    Hypothesis together = *hypothesis;
    if (estimate_despite_events(subject, hypothesis) &&
        fits(subject, hypothesis, stretch.horizon)) {
        return true;
    }
    if (!add_best_knob(subject, &one, stretch, false)) {
        return false;
    }
    if (!fits(subject, &one, stretch.horizon) &&
        estimate_together(subject, &together, stretch, false)) {
        *hypothesis = together;
        return true;
    }
    *hypothesis = one;
    return settle_with_mistakes(subject, hypothesis, stretch);
}

/* As few parameters as will do: one that is far off, then two, and then all. */
bool repair_by_values(const Subject *subject, Hypothesis *hypothesis, Stretch stretch)
{
    Hypothesis one = *hypothesis;
    const bool helps = add_best_knob(subject, &one, stretch, stretch.trusted == 0);
    *hypothesis = one;
    if (helps && settle_with_mistakes(subject, hypothesis, stretch)) {
        return true;
    }
    *hypothesis = one;
    if (helps && add_best_knob(subject, hypothesis, stretch, false) &&
        settle_tweaks(subject, hypothesis, stretch)) {
        return true;
    }
    *hypothesis = one;
    return estimate_together(subject, hypothesis, stretch, true);
}

bool repair_by_length(const Subject *subject, Hypothesis *hypothesis, Stretch stretch,
                      bool any_time)
{
    const ArenaMark scratch = arena_mark(subject->arena);
    const double count = (double)view_render(subject, hypothesis, 16 * full_horizon(subject)).count;
    arena_release(subject->arena, scratch);
    const double answer_count = (double)subject->answer.count;
    if (subject->any_length || fabs(answer_count - count) <= LENGTH_SLACK || count == 0) {
        return false;
    }
    const Hypothesis start = *hypothesis;
    for (const Knob *knob = subject->knobs.at; knob < subject->knobs.at + subject->knobs.count;
         knob++) {
        const double value = tweaked_value(&start, knob);
        if (knob->unit != UNIT_SECONDS || (knob->kind != KNOB_LENGTH) != any_time) {
            continue;
        }
        /* The samples that a reading adds are not part of a round number. */
        const double exact = any_time ? value + (answer_count - count) / subject->answer.fs
                                      : value * answer_count / count;
        const double candidates[] = {round(exact * ROUND_TIMES) / ROUND_TIMES, exact};
        for (size_t i = 0; i < COUNT_OF(candidates); i++) {
            *hypothesis = with_tweak(start, knob, candidates[i]);
            if (fits(subject, hypothesis, stretch.horizon) ||
                (!any_time &&
                 match(subject, hypothesis, stretch.horizon).error <
                     match(subject, &start, stretch.horizon).error &&
                 repair_by_variants(subject, hypothesis, stretch, ALL_READINGS))) {
                return true;
            }
        }
    }
    return false;
}
