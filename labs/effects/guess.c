/* A student's own note, chain and envelope. The chain is built up an effect at a time, on a short
 * and loud excerpt; the envelope is what is then left of the whole. */
#include "analysis/amplitude.h"
#include "analysis/outline.h"
#include "check/variants/shared.h"
#include "effects/effects.h"
#include "lab/chain.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_CHAIN = 3, /* as in the report */
    KEPT_CHAINS = 3,   /* of each length, to be made longer */
    MORE_CHAINS = 8,   /* where those led to nothing */
    MOST_RATES = 3,
    SETTLING = 32, /* samples that a follower takes */
    EXCERPT = 2048,
    FIT_STEPS = 8,
    RATE_SAMPLES = 1 << 17,
};

/* A longer chain has to leave less than this share of what the shorter left. */
static const double EFFECT_LEAVES = 0.5;
/* A chain that leaves less than this share of the energy is the one. */
static const double FOUND = 2e-7;
/* Over so long, the level hardly shows a sine's periods or a tremolo's. */
static const double LEVEL_REACH_S = 0.035;
/* An exponential release shows only where the signal stops, so it is given room at first. */
static const double SPARE_RELEASE = 0.02;

void take_times(const Listener *listener, Params *params, Segments heard)
{
    take_number(listener, params, "attack", heard.at[ATTACK].duration_s);
    take_number(listener, params, "decay", heard.at[DECAY].duration_s);
    take_number(listener, params, "hold", heard.at[SUSTAIN].duration_s);
    take_number(listener, params, "release",
                heard.at[RELEASE].duration_s + (heard.at[RELEASE].duration_s > 0
                                                    ? SPARE_RELEASE * segments_duration_s(heard)
                                                    : 0));
}

/* A excerpt of the chain's input, and of the answer. The envelope there is e^(slope·t). */
typedef struct {
    Arena *arena;
    Signal x, y;
    double start_s;
    double f0_hz;   /* of x; NAN for a recording, which has no envelope */
    bool constants; /* the effects' second arguments may be off too */
} Passage;

/* An effect, done rightly or as a patch with a mistake does it. */
typedef struct {
    Effect effect;
    const Patch *slip;
} Pedal;
typedef LIST(Pedal) Pedals;

typedef struct {
    const Passage *excerpt;
    Effect effects[LONGEST_CHAIN];
    size_t count;
    const Patch *slips[LONGEST_CHAIN];
    double lead; /* samples by which the sine is ahead, as with an index from 1 */
    double slope_per_s, left;
} Rig;

/* A tremolo's phase counts from the signal's start, not from the excerpt's. */
static Signal through(const Rig *rig, Signal x, double start_s)
{
    Arena *arena = rig->excerpt->arena;
    x = signal_copy(arena, x);
    for (size_t i = 0; i < rig->count; i++) {
        const Effect effect = rig->effects[i];
        const Patch *slip = rig->slips[i];
        const double phase_rad = TWO_PI * effect.arguments[0] * (start_s + rig->lead / x.fs);
        x = slip != NULL              ? slip->stage.effect(slip, effect, x)
            : effect.kind == &TREMOLO ? swing(arena, effect, phase_rad, x)
                                      : effect.kind->apply(arena, x, effect.arguments);
    }
    return x;
}

/* The chain's output for x, which is made anew if it is a sine. */
static Signal output_of(const Rig *rig, Signal x, double start_s)
{
    const double f0_hz = rig->excerpt->f0_hz;
    if (!isnan(f0_hz)) {
        x = signal_new(rig->excerpt->arena, x.count, x.fs);
        add_sine(x, 1, f0_hz, TWO_PI * f0_hz * (start_s + rig->lead / x.fs));
    }
    return through(rig, x, start_s);
}

/* The unknowns are the slope, the lead, and each effect's arguments. */
enum { SLOPE, LEAD, ARGUMENTS };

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
}

static void residual_of(void *context, const double *values, Signal residual)
{
    Rig *rig = context;
    const Passage *excerpt = rig->excerpt;
    const ArenaMark scratch = arena_mark(excerpt->arena);
    take_values(rig, values);
    const Signal wet =
        signal_slice(output_of(rig, excerpt->x, excerpt->start_s), SETTLING, residual.count);
    const Signal envelope = signal_new(excerpt->arena, wet.count, wet.fs);
    const Signal y = signal_slice(excerpt->y, SETTLING, residual.count);
    add_exponential(envelope, 1, -rig->slope_per_s);
    signal_multiply(wet, envelope);
    signal_fill(residual, 0);
    signal_add(residual, y, 1);
    signal_add(residual, wet, -signal_dot(y, wet) / signal_energy(wet));
    arena_release(excerpt->arena, scratch);
}

static Rig fitted(Rig rig)
{
    double values[ARGUMENTS + LONGEST_CHAIN * EFFECT_ARGUMENTS] = {rig.slope_per_s, rig.lead};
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
    return (a->left > b->left) - (a->left < b->left);
}

typedef LIST(Rig) Rigs;

/* A tremolo multiplies x by a sine, so what is left of y beside x, times x, has a line at its rate.
 * A curve puts lines at multiples of the pitch, if there is one. */
static Chain effects_to_try(Arena *arena, Signal x, Signal y, double f0_hz)
{
    Chain effects = {0};
    for (const EffectKind *const *kind = EFFECTS; *kind != NULL; kind++) {
        if (*kind != &TREMOLO && *kind != &REVERB) {
            LIST_ADD(arena, effects, effect_default(*kind));
        }
    }
    const Signal product = signal_copy(arena, y);
    signal_add(product, x, -signal_dot(x, y) / signal_energy(x));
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
            if (strcmp(variants.at[v]->id, SLIPS[i].id) == 0) {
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
                    LIST_ADD(arena, longer, fitted(with_pedal(*rig, effects.at[i], place)));
                }
            }
        }
        if (longer.count == 0) {
            break;
        }
        LIST_SORT(longer, least_left_first);
        kept = longer;
        if (kept.at[0].left < EFFECT_LEAVES * best.at[best.count - 1].left) {
            LIST_ADD(arena, best, kept.at[0]);
        }
    }
    return best;
}

/* Searches more widely for as long as no chain is the one: with mistakes, and with more chains. */
static Rigs search_chains(const Listener *listener, const Params *asked, const Passage *excerpt,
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

/* The asked chain, with each tremolo at the best of the rates. */
static Rigs fit_asked_chain(const Passage *excerpt, Chain asked, Chain effects)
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
            LIST_ADD(excerpt->arena, rigs, fitted(tried));
        }
    }
    LIST_SORT(rigs, least_left_first);
    rigs.count = min_size(rigs.count, 1);
    return rigs;
}

static Params *with_chain(const Listener *listener, const Params *asked, const Rig *rig,
                          bool own_effects)
{
    Params *start = params_copy(listener->arena, asked);
    Chain *chain = &value_of(start->values, "chain")->chain;
    if (own_effects) {
        *chain = (Chain){arena_copy(listener->arena, rig->effects, rig->count, sizeof(Effect)),
                         rig->count, rig->count};
    }
    for (size_t i = 0; i < rig->count; i++) {
        const EffectKind *kind = rig->effects[i].kind;
        for (size_t k = 0; k < EFFECT_ARGUMENTS && kind->arguments[k].name != NULL; k++) {
            const char *name =
                string_printf(listener->arena, "%s:%s", kind->name, kind->arguments[k].name);
            /* A fuzz's gain below 0 is the mistake in its exponent, and has a name. */
            const double value = rig->effects[i].arguments[k];
            if (frees_name(listener->loose, name)) {
                chain->at[i].arguments[k] = kind == &FUZZ ? fabs(value) : value;
            }
        }
    }
    return start;
}

/* The loudest `count` samples, or fewer, that lie within one of the segments. */
static Span loud_excerpt(Signal level, Segments segments, size_t count)
{
    const size_t margin = sample_count(1.5 * LEVEL_REACH_S, level.fs);
    Span best = {0, min_size(count, level.count)};
    double most = 0;
    size_t first = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        const size_t length =
            min_size(sample_count(segments.at[i].duration_s, level.fs), level.count - first);
        const size_t room = length - min_size(length, 2 * margin);
        const Span span = {first + margin + (i == ATTACK ? room - min_size(room, count) : 0),
                           min_size(room, count)};
        const double energy = signal_energy(signal_slice(level, span.first, span.count));
        best = energy > most && span.count >= EXCERPT / 4 ? span : best;
        most = span.count >= EXCERPT / 4 ? fmax(most, energy) : most;
        first += length;
    }
    return best;
}

void guess_effects(Listener *listener, const Params *asked)
{
    Arena *arena = listener->arena;
    const Signal y = listener->x;
    const bool of_input = is_set(asked, "input");
    Signal x = signal_slice(asked->input, 0, y.count);
    Signal flat = signal_slice(y, 0, x.count);
    double f0_hz = NAN;
    Span span = {0, x.count};
    if (!of_input) {
        const Signal level = amplitude_envelope(arena, y, sample_count(LEVEL_REACH_S, y.fs));
        const Outlines rough = hear_segments(listener, level, (Signal){0}, true);
        const Outline outline = outline_of(arena, y);
        const Span loud = loudest_span(&outline, (Span){0, y.count}, RATE_SAMPLES);
        const Peaks lines = strong_peaks(arena, signal_slice(y, loud.first, loud.count), 1);
        if (lines.count == 0 || rough.count == 0 || choice(asked, "source") != SOURCE_SINE) {
            return;
        }
        f0_hz = lines.at[0].hz;
        x = signal_new(arena, y.count, y.fs);
        add_sine(x, 1, f0_hz, 0);
        flat = signal_copy(arena, y);
        const Signal envelope = signal_new(arena, y.count, y.fs);
        fill_exp_segments(envelope, rough.at[0]);
        for (size_t n = 0; n < y.count; n++) {
            flat.at[n] /= envelope.at[n];
        }
        span = loud_excerpt(level, rough.at[0], max_size(EXCERPT, sample_count(3 / f0_hz, y.fs)));
    } else if (x.count > 2 * (size_t)EXCERPT) {
        const Outline outline = outline_of(arena, x);
        span = loudest_span(&outline, span, 2 * (size_t)EXCERPT);
    }
    if (span.count <= 2 * (size_t)SETTLING) {
        return;
    }
    const size_t from = span.first - min_size(span.first, RATE_SAMPLES / 2);
    const Chain effects = effects_to_try(arena, signal_slice(x, from, RATE_SAMPLES),
                                         signal_slice(flat, from, RATE_SAMPLES), f0_hz);
    const Passage excerpt = {arena,
                             signal_slice(x, span.first, span.count),
                             signal_slice(y, span.first, span.count),
                             (double)span.first / y.fs,
                             f0_hz,
                             frees_name(listener->loose, "tremolo:depth") ||
                                 frees_name(listener->loose, "fuzz:mix")};
    const bool own_effects = frees_name(listener->loose, "chain") && !listener->loose->same_effects;
    const Rigs rigs = own_effects ? search_chains(listener, asked, &excerpt, effects)
                                  : fit_asked_chain(&excerpt, effects_chain(asked), effects);
    for (size_t i = rigs.count; i-- > 0;) {
        Params *start = with_chain(listener, asked, &rigs.at[i], own_effects);
        if (of_input) {
            offer(listener, start);
        } else {
            take_pitch(listener, start, f0_hz);
            Outlines outlines = hear_segments(listener, y, output_of(&rigs.at[i], x, 0), true);
            outlines.count = min_size(outlines.count, i + 1 == rigs.count ? 2 : 1);
            offer_envelopes(listener, (Starts){&start, 1}, outlines, take_times);
        }
    }
}
