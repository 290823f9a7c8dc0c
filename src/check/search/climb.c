/* The repair that switches a lab's readings and mistakes on and off. */
#include "check/search/search.h"

enum {
    MAX_MISTAKES = 3, /* with more, an explanation is likelier to be chance */
    MAX_STEPS = 8,
    PAIRS_BUDGET =
        4000000,        /* samples that trying every pair may take: some hundredths of a second */
    FEWEST_PAIRS = 100, /* where fewer are affordable, none is tried */
};

/* A fork changes the signal so much that the right one leaves far less than this. */
static const double FORK_LEAVES = 1.0 / 3;
/* A clock that is a hair off leaves less than this over the first stretch. */
static const double MOST_DRIFT = 0.02;
/* A hypothesis that leaves more than this lacks more than its clock. */
static const double FAR_OFF = 0.1;
/* Costs within this share of each other differ by rounding, as they do when only a gain changes. */
static const double SAME_COST = 1e-9;

/* How much worse than now a change may do where the hypothesis is trusted. Clock readings hardly
 * show there, so they get less room. */
typedef struct {
    double times, plus;
} Leeway;
static const Leeway ANY_LEEWAY = {4, 1e-5};
static const Leeway CLOCK_LEEWAY = {1.5, 1e-9};

typedef struct {
    const Subject *subject;
    Stretch stretch;
    Variants candidates;
    size_t early;       /* a short horizon within what is trusted, or 0 */
    double early_limit; /* a change with a greater error there cannot be right */
} Climb;

typedef struct {
    Hypothesis hypothesis;
    double cost;
} Position;

static double cost_of(const Climb *climb, const Hypothesis *hypothesis)
{
    if (mistake_count(hypothesis) > MAX_MISTAKES ||
        (climb->early > 0 &&
         match(climb->subject, hypothesis, climb->early).error > climb->early_limit)) {
        return INFINITY;
    }
    return match_cost(match(climb->subject, hypothesis, climb->stretch.horizon));
}

/* Of two that do nearly alike the earlier stays, so a lab lists its likelier variants first. */
static double consider(const Climb *climb, Hypothesis hypothesis, Position *best)
{
    const double cost = cost_of(climb, &hypothesis);
    if (cost < CLEARLY_BETTER * best->cost) {
        *best = (Position){hypothesis, cost};
    }
    return cost;
}

/* Adds, removes or exchanges one variant. */
static Position best_neighbour(const Climb *climb, Position here)
{
    const Hypothesis *now = &here.hypothesis;
    Position best = here;
    for (size_t i = 0; i < now->variant_count; i++) {
        consider(climb, without_variant(*now, i), &best);
    }
    for (size_t c = 0; c < climb->candidates.count; c++) {
        const Variant *variant = climb->candidates.at[c];
        if (holds_variant(now, variant)) {
            continue;
        }
        const Hypothesis added = with_variant(*now, variant);
        /* A fork that helps only a little is standing in for something else. */
        if (variant->role != ROLE_FORK || cost_of(climb, &added) < FORK_LEAVES * here.cost) {
            consider(climb, added, &best);
        }
        for (size_t i = 0; variant->kind == MISTAKE && i < now->variant_count; i++) {
            if (now->variants[i]->kind == MISTAKE) {
                consider(climb, with_variant(without_variant(*now, i), variant), &best);
            }
        }
    }
    return best;
}

static bool descend(const Climb *climb, Position *here)
{
    for (size_t step = 0; step < MAX_STEPS; step++) {
        const Position next = best_neighbour(climb, *here);
        if (next.cost == here->cost) {
            return false;
        }
        *here = next;
        if (fits(climb->subject, &here->hypothesis, climb->stretch.horizon)) {
            return true;
        }
    }
    return false;
}

/* Two variants may each bring no improvement alone, as a wrong octave and a wrong harmonic do. */
static Position best_pair(const Climb *climb, Position start)
{
    const Variant *telling[64];
    size_t count = 0;
    if (climb->stretch.horizon > PAIRS_BUDGET / FEWEST_PAIRS) {
        return start;
    }
    for (size_t c = 0; c < climb->candidates.count && count < COUNT_OF(telling); c++) {
        const Variant *variant = climb->candidates.at[c];
        /* Far from the answer, a clock that is a hair off is no half of the cause. */
        if (variant->role == ROLE_FORK || (variant->role == ROLE_CLOCK && start.cost > FAR_OFF)) {
            continue;
        }
        const Hypothesis alone = with_variant(start.hypothesis, variant);
        const double cost = cost_of(climb, &alone);
        if (isfinite(cost) && fabs(cost - start.cost) > SAME_COST * start.cost) {
            telling[count++] = variant;
        }
    }
    Position best = start;
    for (size_t a = 0; a < count && count * count / 2 * climb->stretch.horizon <= PAIRS_BUDGET;
         a++) {
        for (size_t b = a + 1; b < count; b++) {
            if (!string_equal(telling[a]->id, telling[b]->id)) {
                consider(climb,
                         with_variant(with_variant(start.hypothesis, telling[a]), telling[b]),
                         &best);
            }
        }
    }
    return best;
}

/* Every combination of the clock readings. `first` is where the next group of them may begin. */
static void try_clocks(const Climb *climb, Hypothesis hypothesis, size_t first, Position *best)
{
    const Variants all = climb->candidates;
    while (first < all.count && all.at[first]->role != ROLE_CLOCK) {
        first++;
    }
    if (first == all.count) {
        consider(climb, hypothesis, best);
        return;
    }
    size_t end = first;
    while (end < all.count && string_equal(all.at[end]->id, all.at[first]->id)) {
        end++;
    }
    try_clocks(climb, hypothesis, end, best);
    for (size_t i = first; i < end; i++) {
        try_clocks(climb, with_variant(hypothesis, all.at[i]), end, best);
    }
}

/* Worth trying only when what is left is small at the start, and so may be drift. */
static bool reset_clock(Climb climb, Position *here)
{
    const Subject *subject = climb.subject;
    const double early = match(subject, &here->hypothesis, first_horizon(subject)).error;
    if (early > MOST_DRIFT) {
        return false;
    }
    climb.early = climb.stretch.horizon > first_horizon(subject) ? first_horizon(subject) : 0;
    climb.early_limit = CLOCK_LEEWAY.times * early + CLOCK_LEEWAY.plus;
    Hypothesis plain = here->hypothesis;
    for (size_t i = plain.variant_count; i-- > 0;) {
        plain = plain.variants[i]->role == ROLE_CLOCK ? without_variant(plain, i) : plain;
    }
    const double before = here->cost;
    try_clocks(&climb, plain, 0, here);
    return here->cost < before && fits(subject, &here->hypothesis, climb.stretch.horizon);
}

/* Whether one note is all that sounds up to the horizon. Its own gain is then the overall one. */
static bool is_within_first_note(const Subject *subject, size_t horizon)
{
    const Score score = subject->params->score;
    return subject->params->source == NULL && score_voice_count(score) == 1 &&
           (double)horizon < score.at[0].duration_s * subject->answer.fs / 2;
}

bool repair_by_variants(const Subject *subject, Hypothesis *hypothesis, Stretch stretch,
                        Breadth breadth)
{
    const bool mistakes = breadth != ALL_READINGS;
    const Variant *candidates[256];
    Climb climb = {subject, stretch, {candidates}};
    const bool one_note = is_within_first_note(subject, stretch.horizon);
    for (VariantKind kind = READING; kind <= (mistakes ? MISTAKE : READING); kind++) {
        for (size_t i = 0; i < min_size(subject->variants.count, COUNT_OF(candidates)); i++) {
            const Variant *variant = subject->variants.at[i];
            if (variant->kind == kind && !(one_note && variant->role == ROLE_NOTE_GAIN)) {
                candidates[climb.candidates.count++] = variant;
            }
        }
    }
    if (stretch.trusted > 0 && stretch.horizon > 2 * first_horizon(subject)) {
        climb.early = first_horizon(subject);
        climb.early_limit =
            ANY_LEEWAY.times * match(subject, hypothesis, climb.early).error + ANY_LEEWAY.plus;
    }
    const Position start = {*hypothesis, match_cost(match(subject, hypothesis, stretch.horizon))};
    Position single = start;
    bool repaired = descend(&climb, &single);
    Position pair = repaired || breadth == SINGLE_MISTAKES ? start : best_pair(&climb, start);
    if (pair.cost < start.cost) {
        repaired = fits(subject, &pair.hypothesis, stretch.horizon) || descend(&climb, &pair);
        single = repaired || pair.cost < MUCH_BETTER * single.cost ? pair : single;
    }
    const bool is_new = !mistakes || mistake_count(&single.hypothesis) != mistake_count(hypothesis);
    repaired = repaired || (is_new && reset_clock(climb, &single));
    *hypothesis = single.hypothesis;
    return repaired;
}
