/* A chain is built up an effect at a time, from the best few that are one shorter. */
#include "check/variants/shared.h"
#include "effects/guess.h"
#include "lab/chain.h"

#include <stdlib.h>

enum {
    KEPT_CHAINS = 3, /* of each length, to be made longer */
    MORE_CHAINS = 8, /* where those led to nothing */
    MOST_RATES = 3,
    FIT_STEPS = 8,
};

/* A longer chain has to leave less than this share of what the shorter left. */
static const double EFFECT_LEAVES = 0.5;
/* A chain that leaves less than this share of the energy is the one. */
static const double FOUND = 2e-7;
/* Two rigs whose errors differ by less than this share are the same chain. */
static const double SAME_LEFT = 1e-3;
/* A rig's `level` stays within this of 0. */
static const double MOST_LEVEL = 1.5;

/* An effect, done rightly or as a patch with a mistake does it. */
typedef struct {
    Effect effect;
    const Patch *slip;
} Pedal;
typedef LIST(Pedal) Pedals;

static bool is_dynamic(Effect effect)
{
    return effect.kind == &COMPRESSOR || effect.kind == &EXPANDER;
}

/* A tremolo's phase counts from the signal's start, not from the excerpt's. */
static Signal through(const Rig *rig, Signal x, double start_s)
{
    Arena *arena = rig->excerpt->arena;
    x = signal_copy(arena, x);
    for (size_t i = 0; i < rig->count; i++) {
        const Effect effect = rig->effects[i];
        const Patch *slip = rig->slips[i];
        const double phase_rad = TWO_PI * effect.arguments[0] * (start_s + rig->lead / x.fs);
        const double peak = is_dynamic(effect) ? signal_peak(x) : 0;
        x = slip != NULL              ? slip->stage.effect(slip, effect, x)
            : effect.kind == &TREMOLO ? swing(arena, effect, phase_rad, x)
                                      : effect.kind->apply(arena, x, effect.arguments);
        if (peak > 0) {
            signal_scale(x,
                         exp(rig->level) * peak / signal_peak(signal_slice(x, SETTLING, x.count)));
        }
    }
    return x;
}

Signal rig_output(const Rig *rig, Signal x, double start_s)
{
    const double f0_hz = rig->excerpt->f0_hz;
    if (!isnan(f0_hz)) {
        x = signal_new(rig->excerpt->arena, x.count, x.fs);
        add_sine(x, 1, f0_hz, TWO_PI * f0_hz * (start_s + rig->lead / x.fs));
    }
    return through(rig, x, start_s);
}

/* The unknowns are the slope, the lead, the level, and each effect's arguments. */
enum { SLOPE, LEAD, LEVEL, ARGUMENTS };

static void take_values(Rig *rig, const double *values)
{
    for (size_t i = 0; i < rig->count * EFFECT_ARGUMENTS; i++) {
        Effect *effect = &rig->effects[i / EFFECT_ARGUMENTS];
        const Param *param = &effect->kind->arguments[i % EFFECT_ARGUMENTS];
        effect->arguments[i % EFFECT_ARGUMENTS] =
            fmin(fmax(values[ARGUMENTS + i], param->min), param->max);
    }
    rig->slope_per_s = values[SLOPE];
    rig->lead = values[LEAD];
    rig->level = fmin(fmax(values[LEVEL], -MOST_LEVEL), MOST_LEVEL);
}

static void residual_of(void *context, const double *values, Signal residual)
{
    Rig *rig = context;
    const Passage *excerpt = rig->excerpt;
    const ArenaMark scratch = arena_mark(excerpt->arena);
    take_values(rig, values);
    const Signal wet =
        signal_slice(rig_output(rig, excerpt->x, excerpt->start_s), SETTLING, residual.count);
    const Signal envelope = signal_new(excerpt->arena, wet.count, wet.fs);
    const Signal y = signal_slice(excerpt->y, SETTLING, residual.count);
    add_exponential(envelope, 1, -rig->slope_per_s);
    signal_multiply(wet, envelope);
    signal_fill(residual, 0);
    signal_add(residual, y, 1);
    signal_add(residual, wet, -signal_gain_of(wet, y));
    arena_release(excerpt->arena, scratch);
}

/* Whether a curve comes after a compressor or an expander. */
static bool shows_level(const Rig *rig)
{
    bool after = false;
    for (const Effect *effect = rig->effects; effect < rig->effects + rig->count; effect++) {
        if (after && !is_dynamic(*effect) && effect->kind != &TREMOLO) {
            return true;
        }
        after |= is_dynamic(*effect);
    }
    return false;
}

static Rig fitted(Rig rig)
{
    double values[ARGUMENTS + LONGEST_CHAIN * EFFECT_ARGUMENTS] = {rig.slope_per_s, rig.lead,
                                                                   rig.level};
    double nudges[COUNT_OF(values)];
    const size_t count = ARGUMENTS + rig.count * EFFECT_ARGUMENTS;
    for (size_t i = 0; ARGUMENTS + i < count; i++) {
        const Effect effect = rig.effects[i / EFFECT_ARGUMENTS];
        const Param *param = &effect.kind->arguments[i % EFFECT_ARGUMENTS];
        const bool held = param->name == NULL || (param->constant && !rig.excerpt->constants);
        values[ARGUMENTS + i] = effect.arguments[i % EFFECT_ARGUMENTS];
        nudges[ARGUMENTS + i] = held ? 0 : values[ARGUMENTS + i] < param->max ? 1e-6 : -1e-6;
    }
    nudges[SLOPE] = nudges[LEAD] = isnan(rig.excerpt->f0_hz) ? 0 : 1e-6;
    nudges[LEVEL] = shows_level(&rig) ? 1e-6 : 0;
    const Signal y = signal_slice(rig.excerpt->y, SETTLING, SIZE_MAX);
    const double left =
        minimise(rig.excerpt->arena, (Problem){{values, count}, nudges, residual_of, &rig, y.count},
                 FIT_STEPS);
    take_values(&rig, values);
    rig.left = isfinite(left) ? left / signal_energy(y) : 1;
    return rig;
}

static int least_left_first(const void *left, const void *right)
{
    const Rig *a = left;
    const Rig *b = right;
    return order_by_keys((double[]){a->left, (double)a->order},
                         (double[]){b->left, (double)b->order}, 2);
}

static void add_fitted(Rigs *rigs, Rig rig)
{
    rig.order = rigs->count;
    LIST_ADD(rig.excerpt->arena, *rigs, fitted(rig));
}

/* The best first. Rigs that leave the same are one chain that was reached in two ways. */
static Rigs distinct(Rigs rigs)
{
    LIST_SORT(rigs, least_left_first);
    size_t count = min_size(rigs.count, 1);
    for (size_t i = 1; i < rigs.count; i++) {
        if (rigs.at[i].left > (1 + SAME_LEFT) * rigs.at[count - 1].left) {
            rigs.at[count++] = rigs.at[i];
        }
    }
    rigs.count = count;
    return rigs;
}

/* A tremolo multiplies x by a sine, so what is left of y beside x, times x, has a line at its rate.
 * A curve puts lines at multiples of the pitch, if there is one. */
Chain effects_to_try(Arena *arena, Signal x, Signal y, double f0_hz)
{
    Chain effects = {0};
    for (const EffectKind *const *kind = EFFECTS; *kind != NULL; kind++) {
        if (*kind != &TREMOLO && *kind != &REVERB) {
            LIST_ADD(arena, effects, effect_default(*kind));
        }
    }
    const Signal product = signal_copy(arena, y);
    signal_add(product, x, -signal_gain_of(x, y));
    signal_multiply(product, x);
    const Peaks lines = strong_peaks(arena, product, 4 * (size_t)MOST_RATES);
    const double bin_hz = 1 / signal_duration_s(product);
    for (size_t i = 0, count = 0; i < lines.count && count < MOST_RATES; i++) {
        if (!(fabs(remainder(lines.at[i].hz, 2 * f0_hz)) < 2 * bin_hz)) {
            LIST_ADD(arena, effects, effect_default(&TREMOLO));
            effects.at[effects.count - 1].arguments[0] = lines.at[i].hz;
            count++;
        }
    }
    return effects;
}

static Pedals plain_pedals(Arena *arena, Chain effects)
{
    Pedals pedals = {0};
    for (size_t i = 0; i < effects.count; i++) {
        LIST_ADD(arena, pedals, ((Pedal){effects.at[i]}));
    }
    return pedals;
}

/* Adds the effects under each mistake that gives a curve which no argument would. */
static Pedals with_slips(const Listener *listener, const Params *asked, Pedals plain)
{
    static const struct {
        const char *id;
        const EffectKind *kind;
    } SLIPS[] = {{"abs-missing", &FUZZ},
                 {"fuzz-sign", &FUZZ},
                 {"sign-lost", &FUZZ},
                 {"sign-lost", &OVERDRIVE},
                 {"one-sided-overdrive", &OVERDRIVE},
                 {"hard-clip", &OVERDRIVE}};
    const Variants variants = listener->subject->variants;
    Pedals pedals = plain;
    for (size_t v = 0; v < variants.count; v++) {
        for (size_t i = 0; i < COUNT_OF(SLIPS); i++) {
            if (string_equal(variants.at[v]->id, SLIPS[i].id)) {
                const Hypothesis slip = with_variant((Hypothesis){0}, variants.at[v]);
                const Pedal pedal = {
                    effect_default(SLIPS[i].kind),
                    hypothesis_patch(listener->arena, &slip, asked, SIZE_MAX, NULL)};
                LIST_ADD(listener->arena, pedals, pedal);
            }
        }
    }
    return pedals;
}

static Rig with_pedal(Rig rig, Pedal pedal, size_t place)
{
    for (size_t k = rig.count++; k > place; k--) {
        rig.effects[k] = rig.effects[k - 1];
        rig.slips[k] = rig.slips[k - 1];
    }
    rig.effects[place] = pedal.effect;
    rig.slips[place] = pedal.slip;
    return rig;
}

/* The best chain of each length that is clearly better than the one before, the shortest first. */
static Rigs find_chains(const Passage *excerpt, Pedals effects, size_t width, double enough)
{
    Arena *arena = excerpt->arena;
    Rigs best = {0};
    Rigs kept = {0};
    LIST_ADD(arena, kept, fitted((Rig){excerpt}));
    LIST_ADD(arena, best, kept.at[0]);
    while (kept.at[0].count < LONGEST_CHAIN && kept.at[0].left > enough) {
        Rigs longer = {0};
        for (const Rig *rig = kept.at; rig < kept.at + min_size(kept.count, width); rig++) {
            for (size_t place = 0; place <= rig->count; place++) {
                for (size_t i = 0; i < effects.count; i++) {
                    add_fitted(&longer, with_pedal(*rig, effects.at[i], place));
                }
            }
        }
        if (longer.count == 0) {
            break;
        }
        kept = distinct(longer);
        if (kept.at[0].left < EFFECT_LEAVES * best.at[best.count - 1].left) {
            LIST_ADD(arena, best, kept.at[0]);
        }
    }
    return best;
}

Rigs search_chains(const Listener *listener, const Params *asked, const Passage *excerpt,
                   Chain effects)
{
    const double noise = listener->subject->tolerance / 4 / signal_rms(excerpt->y);
    const double enough = FOUND + noise * noise;
    const Pedals plain = plain_pedals(listener->arena, effects);
    Rigs best = find_chains(excerpt, plain, KEPT_CHAINS, enough);
    for (size_t round = 0; round < 2 && best.at[best.count - 1].left > enough; round++) {
        const Rigs other = round == 0 ? find_chains(excerpt, with_slips(listener, asked, plain),
                                                    KEPT_CHAINS, enough)
                                      : find_chains(excerpt, plain, MORE_CHAINS, enough);
        best = other.at[other.count - 1].left <= enough ? other : best;
    }
    return best;
}

Rigs fit_asked_chain(const Passage *excerpt, Chain asked, Chain effects)
{
    Rig rig = {excerpt, .count = asked.count};
    Rigs rigs = {0};
    for (size_t i = 0; i < asked.count && asked.count <= LONGEST_CHAIN; i++) {
        rig.effects[i] = asked.at[i];
    }
    for (size_t e = 0; e <= effects.count && asked.count <= LONGEST_CHAIN; e++) {
        Rig tried = rig;
        for (size_t i = 0; e < effects.count && i < rig.count; i++) {
            tried.effects[i].arguments[0] = rig.effects[i].kind == &TREMOLO
                                                ? effects.at[e].arguments[0]
                                                : rig.effects[i].arguments[0];
        }
        if (e == effects.count || effects.at[e].kind == &TREMOLO) {
            add_fitted(&rigs, tried);
        }
    }
    LIST_SORT(rigs, least_left_first);
    rigs.count = min_size(rigs.count, 1);
    return rigs;
}
