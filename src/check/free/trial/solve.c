/* A trial that least squares does not finish: readings, mistakes, and corners moved by samples. */
#include "check/free/trial/trial.h"

/* A time axis that slips by parts of a sample leaves less than this. */
static const double SLIPS_LEAVE = 0.05;
/* One that is a sample longer leaves less than this, once the pitch has made up for it. */
static const double SPREAD_LEAVES = 2e-5;

enum { MOST_READINGS = 4, MOST_MISTAKES = 2, SHORTLIST = 3, MOST_SLIDES = 24, CORNER_ROUNDS = 4 };

/* The most promising few, the best first. Of two that promise nearly alike, the earlier stays
 * ahead. */
typedef struct {
    Hypothesis at[SHORTLIST];
    double errors[SHORTLIST];
    size_t count;
    double limit;
} Shortlist;

static void shortlist(Shortlist *list, const Hypothesis *hypothesis, double error)
{
    size_t place = list->count;
    while (place > 0 && error < CLEARLY_BETTER * list->errors[place - 1]) {
        place--;
    }
    if (error < list->limit && place < SHORTLIST) {
        list->count = min_size(list->count + 1, SHORTLIST);
        for (size_t i = list->count - 1; i > place; i--) {
            list->at[i] = list->at[i - 1];
            list->errors[i] = list->errors[i - 1];
        }
        list->at[place] = *hypothesis;
        list->errors[place] = error;
    }
}

static Hypothesis as_guessed(const Trial *trial)
{
    Hypothesis guess = trial->hypothesis;
    for (size_t i = 0; i < guess.tweak_count; i++) {
        guess.tweaks[i].value = guess.tweaks[i].knob->expected;
    }
    return guess;
}

/* Whether loose values can do all that it does. */
static bool is_absorbed(const Trial *trial, const Variant *variant)
{
    const bool moves_pitch =
        variant->stages.pitch_hz != NULL || (spreads_time(variant) && trial->error > SPREAD_LEAVES);
    return (moves_pitch && pitch_knob(trial) != NULL) ||
           (variant->kind != READING && variant->flag != NULL &&
            frees_name(trial->loose, variant->flag));
}

static bool has_phases(const Trial *trial)
{
    for (size_t i = 0; i < trial->subject.knobs.count; i++) {
        if (trial->subject.knobs.at[i].unit == UNIT_RADIANS) {
            return true;
        }
    }
    return false;
}

/* Adds the variant that helps most. Each is tried in two places. A variant that changes the signal
 * a little is tried on the polished values, with one step of least squares to adjust them. One that
 * changes it a lot will have led the polishing astray, so it is tried on the guess's own values. */
static bool add_variant(Trial *trial, VariantKind kind)
{
    const Subject *subject = &trial->subject;
    /* A reading that mends so much does so from the start. */
    const size_t horizon = kind == READING && trial->error > HOPELESS
                               ? min_size(first_horizon(subject), horizon_of(trial))
                               : horizon_of(trial);
    const ArenaMark scratch = arena_mark(subject->arena);
    const Hypothesis guess = as_guessed(trial);
    const Slopes *slopes =
        trial->error < NEAR ? slopes_of(subject, &trial->hypothesis, horizon) : NULL;
    Shortlist lists[] = {{.limit = VARIANT_LEAVES * trial->error},
                         {.limit = (kind == READING ? MUCH_BETTER : VARIANT_LEAVES) *
                                   match(subject, &guess, horizon).error}};
    for (size_t v = 0; v < subject->variants.count; v++) {
        const Variant *variant = subject->variants.at[v];
        if ((variant->kind == NO_CHOICE ? MISTAKE : variant->kind) != kind ||
            holds_variant(&guess, variant) || is_absorbed(trial, variant)) {
            continue;
        }
        const Hypothesis near = with_variant(trial->hypothesis, variant);
        const Hypothesis far = with_variant(guess, variant);
        /* Another clock turns every phase, by more than one step can turn it back. */
        const bool turns =
            slopes != NULL && variant->role == ROLE_CLOCK &&
            (spreads_time(variant) ? pitch_knob(trial) != NULL
                                   : variant->stages.oscillator != NULL && has_phases(trial));
        shortlist(&lists[0], &near,
                  turns            ? MUCH_BETTER * trial->error
                  : slopes == NULL ? NO_MATCH
                                   : error_after_step(subject, slopes, &near));
        shortlist(&lists[1], &far, match(subject, &far, horizon).error);
    }
    arena_release(subject->arena, scratch);
    Trial best = *trial;
    best.error *= VARIANT_LEAVES;
    const double limit = best.error;
    for (size_t i = 0; i < SHORTLIST * COUNT_OF(lists) && !best.fits; i++) {
        const Shortlist *list = &lists[i % COUNT_OF(lists)];
        if (i / COUNT_OF(lists) < list->count) {
            Trial tried = *trial;
            tried.hypothesis = list->at[i / COUNT_OF(lists)];
            polish(&tried);
            best = tried.fits || tried.error < CLEARLY_BETTER * best.error ? tried : best;
        }
    }
    if (best.fits || best.error < limit) {
        *trial = best;
    }
    return best.fits || best.error < limit;
}

static bool add_readings(Trial *trial)
{
    for (size_t i = 0; i < MOST_READINGS && !trial->fits && add_variant(trial, READING); i++) {
    }
    return trial->fits;
}

/* Moves one time by whole samples, for as long as that helps. The next time makes up for it, unless
 * that is the same one. */
static void slide_corner(Trial *trial, const double *samples, size_t first, size_t next)
{
    static const double MOVES[] = {-16, 16, -4, 4, -1, 1};
    for (size_t i = 0, tries = 0; i < COUNT_OF(MOVES) && tries < MOST_SLIDES; tries++) {
        Hypothesis moved = trial->hypothesis;
        moved.tweaks[first].value += MOVES[i] / samples[first];
        moved.tweaks[next].value -= next == first ? 0 : MOVES[i] / samples[next];
        const bool possible = moved.tweaks[first].value >= 0 && moved.tweaks[next].value >= 0;
        const double error =
            possible ? match(&trial->subject, &moved, horizon_of(trial)).error : NO_MATCH;
        i += error < trial->error ? 0U : 1U;
        trial->hypothesis = error < trial->error ? moved : trial->hypothesis;
        trial->error = fmin(error, trial->error);
    }
}

/* Least squares cannot take a corner across a sample where the envelope jumps there, or where a
 * time axis slips by the part of a sample that the corner lies past the last. */
static void move_corners(Trial *trial)
{
    const size_t count = trial->hypothesis.tweak_count;
    double samples[MAX_TWEAKS];
    for (size_t i = 0; i < count; i++) {
        samples[i] = samples_of(trial, trial->hypothesis.tweaks[i].knob);
    }
    for (size_t round = 0; round < CORNER_ROUNDS && !trial->fits; round++) {
        const double before = trial->error;
        for (size_t first = 0; first < count; first++) {
            for (size_t next = first; samples[first] > 0 && next < count; next++) {
                if (samples[next] > 0) {
                    slide_corner(trial, samples, first, next);
                }
            }
        }
        if (!(trial->error < CLEARLY_BETTER * before)) {
            break;
        }
        polish(trial);
    }
}

void settle_corners(Trial *trial)
{
    for (size_t i = 0; i < trial->hypothesis.variant_count && trial->error < NEAR; i++) {
        if (is_template(trial->hypothesis.variants[i]) ||
            trial->hypothesis.variants[i]->stages.segments != NULL) {
            move_corners(trial);
            return;
        }
    }
}

/* For times that are not round, at which the reading may not have helped at once. Each corner
 * starts half-way between two samples, from where any slip is within reach. */
static bool add_template(Trial *trial)
{
    trial->hypothesis = with_first_variant(&trial->subject, trial->hypothesis, is_template);
    for (size_t i = 0; i < trial->hypothesis.tweak_count; i++) {
        Tweak *tweak = &trial->hypothesis.tweaks[i];
        const double samples = samples_of(trial, tweak->knob);
        tweak->value = samples > 0 ? (floor(tweak->value * samples) + 0.5) / samples : tweak->value;
    }
    polish(trial);
    move_corners(trial);
    return trial->fits;
}

bool solve_with_readings(Trial *trial)
{
    const Trial before = *trial;
    const bool has_template = first_variant(&trial->subject, is_template) != NULL;
    if (!trial->fits && trial->error < NEAR && has_template) {
        Trial rounded = with_round_times(&before, true);
        *trial = rounded.subject.params != before.subject.params && add_readings(&rounded) ? rounded
                                                                                           : *trial;
    }
    if (!add_readings(trial)) {
        settle_corners(trial);
    }
    if (!trial->fits && trial->error < SLIPS_LEAVE && has_template) {
        Trial slipping = before;
        *trial = add_template(&slipping) ? slipping : *trial;
    }
    return trial->fits;
}

static void add_mistakes(Trial *trial)
{
    for (size_t i = 0; i < MOST_MISTAKES && !trial->fits && add_variant(trial, MISTAKE); i++) {
        settle_corners(trial);
        Trial read = *trial;
        *trial = solve_with_readings(&read) ? read : *trial;
    }
}

bool solve_with_mistakes(Trial *trial)
{
    /* Readings that were taken up in vain may have been standing in for the mistake. */
    Trial plain = *trial;
    for (size_t i = plain.hypothesis.variant_count; i-- > 0;) {
        if (plain.hypothesis.variants[i]->kind == READING &&
            plain.hypothesis.variants[i]->role != ROLE_FORK) {
            plain.hypothesis = without_variant(plain.hypothesis, i);
        }
    }
    const bool had_readings = plain.hypothesis.variant_count < trial->hypothesis.variant_count;
    if (had_readings) {
        polish(&plain);
    }
    add_mistakes(&plain);
    if (!plain.fits && had_readings) {
        Trial read = *trial;
        add_mistakes(&read);
        plain = read.fits ? read : plain;
    }
    if (!plain.fits) {
        Trial shifted = *trial;
        shifted.hypothesis = as_guessed(trial);
        shifted.fits = repair_by_levels(&shifted.subject, &shifted.hypothesis,
                                        (Stretch){.horizon = horizon_of(trial)});
        shifted.error = match(&shifted.subject, &shifted.hypothesis, horizon_of(trial)).error;
        plain = shifted.fits ? shifted : plain;
    }
    *trial = plain.fits || plain.error < trial->error ? plain : *trial;
    return trial->fits;
}
