#include "check/search/search.h"

#include <stdint.h>

enum {
    LOOK_AHEAD =
        3000,   /* samples past a departure that a repair must explain: some periods of any note */
    GROWTH = 4, /* of the horizon, so that all shorter renders cost a third of the last */
    ONSET_TOLERANCES = 20,        /* a sample this many tolerances from 0 is surely signal */
    MOST_TWEAKS_WITH_MISTAKE = 2, /* with more, a lab can be bent to fit what is no attempt at it */
};

/* A gain this near 1 is rounding. Over the first stretch, a note's peak is known less well. */
static const double UNIT_GAIN = 5e-4;
static const double EARLY_UNIT_GAIN = 0.02;
/* An answer whose loudest sample should have been no more than this was scaled, not clipped. */
static const double FULL_SCALE = 1.001;
/* Errors below this are both right, so their ratio means nothing. */
static const double NEGLIGIBLE_ERROR = 1e-6;

size_t first_horizon(const Subject *subject)
{
    size_t onset = 0;
    while (onset < subject->answer.count &&
           fabs(subject->answer.at[onset]) < ONSET_TOLERANCES * subject->tolerance) {
        onset++;
    }
    return min_size(onset + FIRST_STRETCH, full_horizon(subject));
}

typedef enum {
    REFINE,
    READINGS,
    SAMPLES,
    MISTAKES,
    LENGTH,
    NOTES,
    ANY_TIME,
    VALUE,
    PAIRS,
    VALUES,
    LEVELS
} Repair;

static bool try_repair(const Subject *subject, Repair repair, Hypothesis *hypothesis,
                       Stretch stretch)
{
    switch (repair) {
    case REFINE:
        return hypothesis->tweak_count > 0 && settle_tweaks(subject, hypothesis, stretch);
    case READINGS:
        return repair_by_variants(subject, hypothesis, stretch, ALL_READINGS);
    case MISTAKES:
        return repair_by_variants(subject, hypothesis, stretch, SINGLE_MISTAKES);
    case PAIRS:
        return repair_by_variants(subject, hypothesis, stretch, ALL_MISTAKES);
    case VALUE:
        return repair_by_value(subject, hypothesis, stretch);
    case SAMPLES:
        return repair_by_samples(subject, hypothesis, stretch);
    case LENGTH:
    case ANY_TIME:
        return repair_by_length(subject, hypothesis, stretch, repair == ANY_TIME);
    case NOTES:
        return repair_by_notes(subject, hypothesis, stretch);
    case LEVELS:
        return repair_by_levels(subject, hypothesis, stretch);
    default:
        return repair_by_values(subject, hypothesis, stretch);
    }
}

static bool is_much_better(const Subject *subject, const Hypothesis *tried,
                           const Hypothesis *before, Stretch stretch)
{
    return match(subject, tried, stretch.horizon).error <
           MUCH_BETTER * match(subject, before, stretch.horizon).error;
}

/* Several things may begin at one sample. So each later repair starts from the readings that came
 * close, from the hypothesis as it stands, and from the mistakes that came close. */
static bool repair(const Subject *subject, Hypothesis *hypothesis, Stretch stretch, Depth depth)
{
    const Repair last = depth == READINGS_ONLY ? SAMPLES : depth == NAMED_MISTAKES ? NOTES : LEVELS;
    Hypothesis starts[3] = {*hypothesis};
    size_t start_count = 1;
    for (Repair each = REFINE; each <= last; each++) {
        for (size_t i = 0; i < (each > MISTAKES ? start_count : 1); i++) {
            Hypothesis tried = each > MISTAKES ? starts[i] : *hypothesis;
            if (try_repair(subject, each, &tried, stretch)) {
                *hypothesis = tried;
                return true;
            }
            if (each == READINGS && is_much_better(subject, &tried, hypothesis, stretch)) {
                starts[start_count++] = *hypothesis;
                starts[0] = tried;
            } else if (each == MISTAKES && mistake_count(&tried) > mistake_count(hypothesis)) {
                starts[start_count++] = tried;
            }
        }
    }
    return false;
}

/* Whether a simpler hypothesis does as well. `horizon` is where the last repair was needed. */
static bool does_as_well(const Subject *subject, const Hypothesis *simpler,
                         const Explanation *found, size_t horizon)
{
    const size_t horizons[] = {first_horizon(subject), horizon, full_horizon(subject)};
    for (size_t i = 0; i < COUNT_OF(horizons); i++) {
        const Fit tried = fit(subject, simpler, horizons[i], 0);
        if (!tried.same_samples || (found->fit.fits && !tried.fits)) {
            return false;
        }
    }
    return true;
}

/* Takes out each variant and each tweak that the explanation can do without. */
static void simplify(const Subject *subject, Explanation *found, size_t horizon)
{
    Hypothesis *best = &found->hypothesis;
    for (size_t i = best->tweak_count; i-- > 0;) {
        Hypothesis simpler = without_tweak(*best, i);
        refine_tweaks(subject, &simpler, horizon);
        *best = does_as_well(subject, &simpler, found, horizon) ? simpler : *best;
    }
    for (size_t i = best->variant_count; i-- > 0;) {
        Hypothesis simpler = without_variant(*best, i);
        refine_tweaks(subject, &simpler, horizon);
        *best = does_as_well(subject, &simpler, found, horizon) ? simpler : *best;
    }
}

/* Estimates that a variant accounts for are better told by the variant's name: one of them, or all
 * but one. */
static void name_tweaks(const Subject *subject, Explanation *found, size_t horizon)
{
    Hypothesis *best = &found->hypothesis;
    for (size_t v = 0; v < subject->variants.count && best->tweak_count > 0; v++) {
        const Hypothesis named = with_variant(*best, subject->variants.at[v]);
        if (subject->variants.at[v]->kind >= SLACK ||
            match(subject, &named, horizon).error == match(subject, best, horizon).error) {
            continue;
        }
        for (size_t i = 0; i < named.tweak_count && best->tweak_count == named.tweak_count; i++) {
            const Hypothesis fewer = without_tweak(named, i);
            Hypothesis only = named;
            only.tweaks[0] = named.tweaks[i];
            only.tweak_count = 1;
            if (named.tweak_count > 2 && does_as_well(subject, &only, found, horizon)) {
                *best = only;
            } else if (does_as_well(subject, &fewer, found, horizon)) {
                *best = fewer;
            }
        }
    }
}

static bool is_unit_gain(double gain, double within)
{
    return fabs(gain - 1) < within;
}

/* A gain is a reading, unless a variant that changes nothing else gives just that gain. */
static void name_gain(const Subject *subject, Explanation *found, size_t horizon)
{
    const Hypothesis start = found->hypothesis;
    /* An answer at peak 1 was scaled there for saving, whatever its gain was before. */
    const bool rescaled = isfinite(subject->ceiling) && found->fit.overshoot < FULL_SCALE;
    const double unnamed = match(subject, &start, first_horizon(subject)).gain;
    for (VariantKind kind = READING; kind <= (rescaled ? READING : MISTAKE); kind++) {
        for (size_t v = 0; v < subject->variants.count; v++) {
            const Hypothesis named = with_variant(start, subject->variants.at[v]);
            if (subject->variants.at[v]->kind != kind) {
                continue;
            }
            const double early = match(subject, &named, first_horizon(subject)).gain;
            const bool moved = !is_unit_gain(early / unnamed, UNIT_GAIN / 2);
            if ((moved || kind == READING) &&
                is_unit_gain(early, moved ? EARLY_UNIT_GAIN : UNIT_GAIN) &&
                does_as_well(subject, &named, found, horizon) &&
                is_unit_gain(fit(subject, &named, full_horizon(subject), 0).match.gain,
                             UNIT_GAIN)) {
                found->hypothesis = named;
                return;
            }
        }
    }
}

/* Where slack is wide, it may hide a wrong value. But it may as well hide a reading, for which an
 * estimate would then stand in. */
static void look_under_slack(const Subject *subject, Explanation *found, size_t horizon)
{
    const Stretch early = {.horizon = first_horizon(subject)};
    Hypothesis estimated = found->hypothesis;
    if (!estimate_despite_events(subject, &estimated) ||
        !does_as_well(subject, &estimated, found, horizon)) {
        return;
    }
    Hypothesis read = found->hypothesis;
    const bool innocent = repair_by_variants(subject, &read, early, ALL_READINGS) &&
                          match(subject, &read, early.horizon).error < NEGLIGIBLE_ERROR &&
                          does_as_well(subject, &read, found, horizon);
    found->hypothesis = innocent ? read : estimated;
}

static void finish(const Subject *subject, Explanation *found, size_t horizon)
{
    /* Tidying is bounded by the hypothesis's size, and must not be cut short. */
    size_t work = SIZE_MAX;
    Subject unlimited = *subject;
    unlimited.work = &work;
    const uint64_t before = hypothesis_key(&found->hypothesis, 0);
    simplify(&unlimited, found, horizon);
    name_tweaks(&unlimited, found, horizon);
    if (found->fit.slack != NULL) {
        look_under_slack(&unlimited, found, horizon);
    }
    if (!is_unit_gain(found->fit.match.gain, UNIT_GAIN)) {
        name_gain(&unlimited, found, horizon);
    }
    if (hypothesis_key(&found->hypothesis, 0) != before) {
        found->fit = fit(&unlimited, &found->hypothesis, full_horizon(subject), 0);
    }
}

static Explanation advance(const Subject *subject, Hypothesis start, Depth depth)
{
    const size_t full = full_horizon(subject);
    Explanation found = {start};
    Stretch stretch = {0};
    size_t repaired = first_horizon(subject);
    for (size_t next = repaired; stretch.trusted < full;
         next = min_size(GROWTH * stretch.trusted, full)) {
        found.fit = fit(subject, &found.hypothesis, next, stretch.trusted);
        stretch.departure = found.fit.departure;
        stretch.horizon = next;
        if (!found.fit.fits) {
            if (stretch.trusted > 0) {
                stretch.horizon =
                    min_size(next, max_size(stretch.departure, stretch.trusted) + LOOK_AHEAD);
            }
            const bool holds =
                stretch.horizon < next && fits(subject, &found.hypothesis, stretch.horizon);
            if (!holds && !repair(subject, &found.hypothesis, stretch, depth)) {
                found.explained = found.fit.same_samples && next == full && depth > READINGS_ONLY;
                break;
            }
            repaired = holds ? repaired : stretch.horizon;
            if (stretch.horizon == full) {
                found.fit = fit(subject, &found.hypothesis, full, 0);
            }
        }
        stretch.trusted = stretch.horizon;
        found.explained = stretch.trusted == full;
    }
    if (found.explained) {
        finish(subject, &found, repaired);
    }
    return found;
}

/* A mistake that explains only the start, as swapped segments can, leads nowhere: bar it and begin
 * again. */
static Explanation advance_without(const Subject *subject, const Hypothesis *failed, Depth depth)
{
    Subject narrower = *subject;
    narrower.variants = (Variants){0};
    Hypothesis readings = {0};
    for (size_t i = 0; i < subject->variants.count; i++) {
        const Variant *variant = subject->variants.at[i];
        const bool held = holds_variant(failed, variant);
        readings = held && variant->kind == READING ? with_variant(readings, variant) : readings;
        if (!held || variant->kind != MISTAKE) {
            LIST_ADD(subject->arena, narrower.variants, variant);
        }
    }
    return advance(&narrower, readings, depth);
}

/* Whether the other way at a fork changes the signal, and not for the worse at its start. */
static bool is_promising(const Subject *subject, const Variant *fork)
{
    const Hypothesis plain = {0};
    const Hypothesis other = with_variant(plain, fork);
    const size_t early = first_horizon(subject);
    const size_t later = min_size(early * GROWTH * GROWTH, full_horizon(subject));
    return match(subject, &other, early).error * MUCH_BETTER <
               match(subject, &plain, early).error + NEGLIGIBLE_ERROR &&
           match(subject, &other, later).error != match(subject, &plain, later).error;
}

static size_t fault_count(const Explanation *found)
{
    const Hypothesis *hypothesis = &found->hypothesis;
    return found->explained ? mistake_count(hypothesis) + hypothesis->tweak_count + !found->fit.fits
                            : SIZE_MAX;
}

Explanation explain(const Subject *subject, Hypothesis start, Depth depth)
{
    const size_t kept = depth == ANY_REPAIR ? *subject->work / 3 : 0; /* for a second try */
    *subject->work -= kept;
    Explanation best = advance(subject, start, depth);
    *subject->work += kept;
    if (!best.explained && depth == ANY_REPAIR && mistake_count(&best.hypothesis) > 0) {
        const Explanation second = advance_without(subject, &best.hypothesis, depth);
        best = second.explained ? second : best;
    }
    /* Take each fork in the assignment the other way too, in case fewer faults lie there. */
    const Hypothesis first = best.hypothesis;
    for (size_t i = 0; depth == ANY_REPAIR && i < subject->variants.count && fault_count(&best) > 1;
         i++) {
        const Variant *fork = subject->variants.at[i];
        if (fork->role == ROLE_FORK && (best.explained || is_promising(subject, fork))) {
            Hypothesis other = with_variant((Hypothesis){0}, fork);
            for (size_t k = 0; k < first.variant_count; k++) {
                other = first.variants[k]->role == ROLE_FORK
                            ? with_variant(other, first.variants[k])
                            : other;
            }
            const Explanation second = advance(subject, other, depth);
            best = fault_count(&second) < fault_count(&best) ? second : best;
        }
    }
    best.explained = best.explained && (mistake_count(&best.hypothesis) == 0 ||
                                        best.hypothesis.tweak_count <= MOST_TWEAKS_WITH_MISTAKE);
    return best;
}
