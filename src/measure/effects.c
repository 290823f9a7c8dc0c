#include "measure/effects.h"

/* An effect as theory runs it. */
typedef struct {
    double arguments[EFFECT_ARGUMENTS];
    double gain; /* with which dynamics() restores the peak; 0 until it has seen the signal */
} EffectSettings;

/* With the threshold θ = 1/3 and u = |x|/θ: 2u/3 below 1, then 1 − (2 − u)²/3 up to 2, then 1. */
static Signal overdrive(Arena *arena, Signal x, EffectSettings *with)
{
    (void)arena;
    for (size_t n = 0; n < x.count; n++) {
        const double u = smaller(fabs(x.at[n]) / with->arguments[0], 2);
        x.at[n] = copysign(u < 1 ? 2 * u / 3 : 1 - (2 - u) * (2 - u) / 3, x.at[n]);
    }
    return x;
}

static Signal fuzz(Arena *arena, Signal x, EffectSettings *with)
{
    (void)arena;
    for (size_t n = 0; n < x.count; n++) {
        const double bent = one_minus_decay(with->arguments[0] * fabs(x.at[n]));
        x.at[n] += with->arguments[1] * ((x.at[n] < 0 ? -bent : bent) - x.at[n]);
    }
    return x;
}

static Signal tremolo(Arena *arena, Signal x, EffectSettings *with)
{
    const Signal swing = signal_new(arena, x.count, x.fs);
    add_phasor(swing, with->arguments[1], I * TWO_PI * with->arguments[0]);
    signal_multiply(swing, x);
    signal_add(x, swing, 1);
    return x;
}

/* The follower is two like filters of one pole. The scale of h does not matter, since the peak is
 * restored. */
static Signal dynamics(Arena *arena, Signal x, EffectSettings *with)
{
    (void)arena;
    const double pole = with->arguments[1];
    const double peak = signal_peak(x);
    double once = 0;
    double twice = 0;
    for (size_t n = 0; n < x.count; n++) {
        once = pole * once + (1 - pole) * fabs(x.at[n]);
        twice = pole * twice + (1 - pole) * once;
        x.at[n] = twice > 0 ? x.at[n] * pow(twice, with->arguments[0]) : 0;
    }
    with->gain = with->gain != 0 || peak == 0 ? with->gain : peak / signal_peak(x);
    signal_scale(x, with->gain);
    return x;
}

double theory_k(double drive)
{
    return 2 / (1 / sin(M_PI * (drive + 1) / 202) - 1);
}

static Signal dist(Arena *arena, Signal x, EffectSettings *with)
{
    (void)arena;
    const double k = theory_k(with->arguments[0]);
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] /= (1 + k * fabs(x.at[n])) / (1 + k);
    }
    return x;
}

static Signal reverb(Arena *arena, Signal x, EffectSettings *with)
{
    (void)with;
    double delays_s[] = {REVERB_DELAYS_S};
    double gains[] = {REVERB_GAINS};
    return theory_echoes(arena, x,
                         (Echoes){{delays_s, COUNT_OF(delays_s)}, {gains, COUNT_OF(gains)}});
}

Signal theory_echoes(Arena *arena, Signal x, Echoes echoes)
{
    const Signal y =
        signal_new(arena, x.count + sample_count(vector_peak(echoes.delays_s), x.fs), x.fs);
    for (size_t tap = 0; tap <= echoes.gains.count; tap++) {
        const size_t delay = tap == 0 ? 0 : sample_count(echoes.delays_s.at[tap - 1], x.fs);
        const double gain = tap == 0 ? 1 : echoes.gains.at[tap - 1];
        for (size_t n = 0; n < x.count; n++) {
            y.at[n + delay] += gain * x.at[n];
        }
    }
    return y;
}

typedef struct {
    const char *name;
    Signal (*run)(Arena *arena, Signal x, EffectSettings *with);
    bool waveshaper;
    const char *constant; /* of an effect without arguments: a number in its formula to measure */
    double value;
} EffectTheory;

static const EffectTheory THEORIES[] = {
    {"overdrive", overdrive, true, "threshold", 1.0 / 3},
    {"fuzz", fuzz, true},
    {"tremolo", tremolo},
    {"compressor", dynamics},
    {"expander", dynamics},
    {"dist", dist, true},
    {"reverb", reverb},
    {0},
};

static const EffectTheory *theory_of(Effect effect)
{
    const EffectTheory *theory = THEORIES;
    while (theory->name != NULL && !string_equal(theory->name, effect.kind->name)) {
        theory++;
    }
    return theory;
}

bool is_waveshaper(Effect effect)
{
    return theory_of(effect)->waveshaper;
}

bool is_tremolo(Effect effect)
{
    return theory_of(effect)->run == tremolo;
}

bool is_dynamics(Effect effect)
{
    return theory_of(effect)->run == dynamics;
}

static EffectSettings settings_of(Effect effect)
{
    const EffectTheory *theory = theory_of(effect);
    return (EffectSettings){
        {theory->constant != NULL ? theory->value : effect.arguments[0], effect.arguments[1]}};
}

/* An effect that has no theory yet is left out, so its lab disagrees until it gets one. */
static Signal run_effect(Arena *arena, Effect effect, Signal x, EffectSettings *with)
{
    return theory_of(effect)->run == NULL ? x : theory_of(effect)->run(arena, x, with);
}

Signal theory_effect(Arena *arena, Effect effect, Signal x)
{
    EffectSettings with = settings_of(effect);
    return run_effect(arena, effect, x, &with);
}

Signal theory_chain(Arena *arena, Chain chain, Signal x)
{
    for (size_t i = 0; i < chain.count; i++) {
        x = theory_effect(arena, chain.at[i], x);
    }
    return x;
}

/* The formula's terms are the envelope's, a gain, and from `first` on the effects' arguments. */
typedef struct {
    Chain chain;
    Signal dry;
    const EffectSettings *settings;
    size_t first;
} ChainTone;

static void run_chain(Arena *arena, const void *context, const double *values, Signal tone)
{
    const ChainTone *chain = context;
    Signal x = signal_copy(arena, signal_slice(chain->dry, 0, tone.count));
    for (size_t i = 0; i < chain->chain.count; i++) {
        const double *arguments = values + chain->first + i * EFFECT_ARGUMENTS;
        x = run_effect(arena, chain->chain.at[i], x,
                       &(EffectSettings){{arguments[0], arguments[1]}, chain->settings[i].gain});
    }
    signal_fill(tone, 0);
    signal_add(tone, x, values[chain->first - 1]);
}

/* "fuzz gain", or "fuzz 3 gain" for the third effect of a chain that has another fuzz. */
static const char *term_name(Arena *arena, Chain chain, size_t index, const char *argument)
{
    size_t alike = 0;
    for (size_t i = 0; i < chain.count; i++) {
        alike += chain.at[i].kind == chain.at[index].kind;
    }
    return alike == 1
               ? string_printf(arena, "%s %s", chain.at[index].kind->name, argument)
               : string_printf(arena, "%s %zu %s", chain.at[index].kind->name, index + 1, argument);
}

void compare_chain_terms(CaseResult *result, Chain chain, Signal dry, const Formula *envelope,
                         double gain)
{
    enum { STRETCH = 4096, LATEST_ONSET = 1 << 18 };
    Arena *arena = scratch_of(result);
    EffectSettings *settings = arena_alloc(arena, chain.count, sizeof *settings);
    Formula formula = envelope != NULL ? *envelope : (Formula){.fs = dry.fs};
    formula.terms.count = formula.terms.capacity = 0;
    for (size_t i = 0; envelope != NULL && i < envelope->terms.count; i++) {
        add_constant(arena, &formula, envelope->terms.at[i].value);
    }
    add_term(arena, &formula, NULL, "", gain, 0);
    const ChainTone context = {chain, dry, settings, formula.terms.count};
    size_t whole = 0; /* the first so many effects need the whole signal, to find its peak */
    for (size_t i = 0; i < chain.count; i++) {
        settings[i] = settings_of(chain.at[i]);
        whole = is_dynamics(chain.at[i]) ? i + 1 : whole;
        for (size_t k = 0; k < EFFECT_ARGUMENTS; k++) {
            const Param *param = &chain.at[i].kind->arguments[k];
            const char *name =
                k == 0 && param->name == NULL ? theory_of(chain.at[i])->constant : param->name;
            if (name == NULL) {
                add_constant(arena, &formula, 0);
            } else {
                add_term(arena, &formula, term_name(result->arena, chain, i, name),
                         unit_symbol(param->unit), settings[i].arguments[k], 1);
            }
        }
    }
    Signal x = whole > 0 ? signal_copy(arena, dry) : dry;
    for (size_t i = 0; i < whole; i++) {
        x = run_effect(arena, chain.at[i], x, &settings[i]);
    }
    /* The fit covers the signal from its start, where a follower's state is known, until STRETCH
     * samples after it first gets loud. */
    const double loud = signal_peak(dry) / 2;
    size_t onset = 0;
    while (onset < min_size(dry.count, LATEST_ONSET) && fabs(dry.at[onset]) < loud) {
        onset++;
    }
    formula.count = min_size(onset + STRETCH, dry.count);
    formula.tone = signal_new(arena, formula.count, dry.fs);
    formula.retone = run_chain;
    formula.context = &context;
    compare_terms(result, &formula, result->signal);
}
