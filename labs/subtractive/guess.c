/* A student's own oscillators and cut-offs. Harmonic k of the note is
 *
 *     Σ_i c_k(wave i)·e^(j2πk·start_i)·H(k·f0; fc_i),
 *
 * so each pair of waves is held against the harmonics that are heard: on a grid of starts and
 * cut-offs, and then by least squares. The best are held against the samples. */
#include "subtractive/guess.h"
#include "analysis/fft.h"

#include <stdlib.h>

enum {
    HARMONICS = 16,
    MOST_BETWEEN = 4, /* lines from one harmonic to the next */
    STARTS = 16,
    QUARTERS = 4,
    ATOMS = 11 * STARTS, /* an atom is one oscillator, at one start and one cut-off */
    REFINED = 4,         /* of each pair of waves, from different starts */
    OFFERED = 3,
    SAMPLED = 12, /* pairs that are held against the samples */
    FIT_STEPS = 20,
};

static const double ALIASES = 0.02; /* of the power, at the most */
static const double LOWEST_CUTOFF_HZ = 80;
static const double HIGHEST_CUTOFF = 0.3; /* of the sample rate */
/* Most students start on a quarter period. Free starts also fit the aliases among the harmonics, so
 * they come first only where they leave less by this factor. */
static const double ALIKE = 30;
/* Free starts that end this near to quarter periods, in cycles, have only fitted the aliases. */
static const double ON_QUARTER = 0.002;
/* A pair that leaves less than SAME_SAMPLES of the first samples' energy is the student's. With
 * less than ONLY_ROUNDING, there is no need to try more. */
static const double SAME_SAMPLES = 1e-6;
static const double ONLY_ROUNDING = 1e-8;
/* Two pairs whose errors differ by less than this share are the same sound. */
static const double SAME_LEFT = 1e-3;
/* Like waves start with their cut-offs this far to either side of one, as a logarithm. */
static const double APART = 0.2;

Biquad bench_filter(const Bench *bench, double log_cutoff)
{
    set_number(bench->params, "fc1", fmin(exp(log_cutoff), 0.499 * bench->patch->fs));
    return bench->patch->stage.filter(bench->patch, 0);
}

/* The real and the imaginary part of each harmonic. */
static void add_harmonics(const Bench *bench, Wave wave, const double *values, Signal parts)
{
    const double fs = bench->patch->fs;
    const Biquad f = bench_filter(bench, values[LOG_CUTOFF]);
    for (size_t k = 1; k <= bench->count; k++) {
        const double complex z = cexp(-I * TWO_PI * (double)k * bench->heard.f0_hz / fs);
        const double complex line = wave_harmonic(wave, k) *
                                    cexp(I * TWO_PI * (double)k * values[START]) *
                                    (f.b0 + z * (f.b1 + z * f.b2)) / (1 + z * (f.a1 + z * f.a2));
        parts.at[2 * k - 2] += creal(line);
        parts.at[2 * k - 1] += cimag(line);
    }
}

static Signal heard_parts(const Bench *bench)
{
    return (Signal){(double *)&bench->heard.phasors[1], 2 * bench->count};
}

static void pair_residual(void *context, const double *values, Signal residual)
{
    const Pair *pair = context;
    const Signal heard = heard_parts(pair->bench);
    signal_fill(residual, 0);
    set_number(pair->bench->params, "q", exp(values[LOG_Q]));
    for (size_t i = 0; i < OSCILLATORS; i++) {
        add_harmonics(pair->bench, pair->waves[i], values + i * EACH, residual);
    }
    signal_scale(residual, -signal_gain_of(residual, heard));
    signal_add(residual, heard, 1);
}

/* With fewer starts it has more cut-offs. Two fundamentals that nearly cancel need those. */
typedef struct {
    size_t starts;
    double lead; /* cycles that are added to each */
} Grid;

/* The two grids of cut-offs lie between each other. Like waves that started from one cut-off would
 * have the same slopes, and least squares could never part them. */
static void set_atom(const Bench *bench, Grid grid, size_t oscillator, size_t atom, double *values)
{
    const size_t place = atom / grid.starts * OSCILLATORS + oscillator;
    const size_t last = ATOMS / grid.starts * OSCILLATORS - 1;
    const double span = log(HIGHEST_CUTOFF * bench->patch->fs / LOWEST_CUTOFF_HZ);
    values[LOG_CUTOFF] = isnan(bench->fixed_hz[oscillator])
                             ? log(LOWEST_CUTOFF_HZ) + span * (double)place / (double)last
                             : log(bench->fixed_hz[oscillator]);
    values[START] = (double)(atom % grid.starts) / (double)grid.starts + grid.lead;
}

static int least_left_first(const void *left, const void *right)
{
    const Pair *a = left;
    const Pair *b = right;
    const double keys[][3] = {{a->left, a->waves[0], a->waves[1]},
                              {b->left, b->waves[0], b->waves[1]}};
    const int order = order_by_keys(keys[0], keys[1], COUNT_OF(keys[0]));
    return order != 0 ? order : order_by_keys(a->values, b->values, UNKNOWNS);
}

typedef LIST(Pair) Pairs;

/* The best of the grid for each start of the first wave; or, on quarters, for each two starts. */
static Pairs best_of_grid(const Bench *bench, Wave first, Wave second, Grid grid)
{
    Arena *arena = bench->patch->arena;
    const Signal heard = heard_parts(bench);
    const Pair plain = {bench, {first, second}, {[LOG_Q] = log(bench->q)}};
    set_number(bench->params, "q", bench->q);
    Signal atoms[OSCILLATORS][ATOMS];
    double products[OSCILLATORS][ATOMS];
    double energies[OSCILLATORS][ATOMS];
    for (size_t i = 0; i < OSCILLATORS; i++) {
        for (size_t a = 0; a < ATOMS; a++) {
            double values[EACH];
            set_atom(bench, grid, i, a, values);
            atoms[i][a] = signal_new(arena, heard.count, 1);
            add_harmonics(bench, plain.waves[i], values, atoms[i][a]);
            products[i][a] = signal_dot(atoms[i][a], heard);
            energies[i][a] = signal_energy(atoms[i][a]);
        }
    }
    Pairs pairs = {arena_alloc(arena, STARTS, sizeof(Pair)), STARTS};
    for (size_t a = 0; a < ATOMS; a++) {
        for (size_t b = 0; b < ATOMS; b++) {
            Pair *best = &pairs.at[grid.starts == QUARTERS ? a % QUARTERS * QUARTERS + b % QUARTERS
                                                           : a % STARTS];
            const double product = products[0][a] + products[1][b];
            const double energy =
                energies[0][a] + energies[1][b] + 2 * signal_dot(atoms[0][a], atoms[1][b]);
            /* Turned over, a rect and a triangle are those that start half a period later. */
            const bool upright = product > 0 || first == WAVE_SAWTOOTH || second == WAVE_SAWTOOTH;
            if (best->bench == NULL ||
                (upright && energy > 0 && -product * product / energy < best->left)) {
                *best = plain;
                best->left = upright && energy > 0 ? -product * product / energy : 0;
                set_atom(bench, grid, 0, a, best->values);
                set_atom(bench, grid, 1, b, best->values + EACH);
            }
        }
    }
    return pairs;
}

/* How far the pair, in this order, is from what was asked for. */
static double distance(const Params *asked, const Pair *pair, size_t first)
{
    double sum = 0;
    for (size_t i = 0; i < OSCILLATORS; i++) {
        const size_t own = (first + i) % OSCILLATORS;
        sum += fmin(1, fabs(pair->values[own * EACH + LOG_CUTOFF] -
                            log(number(asked, OSCILLATOR_FLAGS[i].cutoff)))) +
               (pair->waves[own] == choice(asked, OSCILLATOR_FLAGS[i].wave) ? 0 : 1);
    }
    return sum;
}

static void offer_pair(Listener *listener, const Params *asked, const Pair *pair)
{
    const double f0_hz = pair->bench->heard.f0_hz;
    const size_t first =
        !pair->bench->ordered && distance(asked, pair, 1) < distance(asked, pair, 0);
    Params *start = offer(listener, asked);
    take_pitch(listener, start, f0_hz);
    take_number(listener, start, "q", exp(pair->values[LOG_Q]));
    for (size_t i = 0; i < OSCILLATORS; i++) {
        const size_t own = (first + i) % OSCILLATORS;
        const double *values = pair->values + own * EACH;
        const double cycles = values[START];
        take_number(listener, start, OSCILLATOR_FLAGS[i].wave, pair->waves[own]);
        take_number(listener, start, OSCILLATOR_FLAGS[i].start, cycles - floor(cycles + 0.125));
        take_number(listener, start, OSCILLATOR_FLAGS[i].cutoff,
                    fmin(exp(values[LOG_CUTOFF]), 0.49 * listener->x.fs));
    }
}

/* Moves the cut-offs that are free, and the starts too unless they are held. */
static Pair refined(Pair pair, bool starts_held)
{
    const double start_nudge = starts_held ? 0 : 1e-7;
    const double *fixed_hz = pair.bench->fixed_hz;
    const double nudges[] = {isnan(fixed_hz[0]) ? 1e-6 : 0, start_nudge,
                             isnan(fixed_hz[1]) ? 1e-6 : 0, start_nudge,
                             pair.bench->own_q ? 1e-6 : 0};
    const Problem problem = {
        {pair.values, COUNT_OF(pair.values)}, nudges, pair_residual, &pair, 2 * pair.bench->count};
    pair.left = minimise(pair.bench->patch->arena, problem, FIT_STEPS);
    return pair;
}

/* Each two quarter periods, with the better of an index from 0 and one from 1. */
static void add_quarter_pairs(Pairs *pairs, const Bench *bench, Wave first, Wave second)
{
    const double lead = bench->heard.f0_hz / bench->patch->fs;
    const Pairs plain = best_of_grid(bench, first, second, (Grid){QUARTERS, 0});
    const Pairs ahead = best_of_grid(bench, first, second, (Grid){QUARTERS, lead});
    for (size_t i = 0; i < plain.count; i++) {
        const Pair from_zero = refined(plain.at[i], true);
        Pair from_one = refined(ahead.at[i], true);
        from_one.from_one = true;
        from_one.values[START] = from_zero.values[START];
        from_one.values[EACH + START] = from_zero.values[EACH + START];
        LIST_ADD(bench->patch->arena, *pairs,
                 from_one.left < from_zero.left ? from_one : from_zero);
    }
}

/* `lead` cycles before its first sample. */
static bool starts_on_quarters(const Pair *pair, double lead)
{
    return fabs(remainder(pair->values[START] - lead, 1.0 / QUARTERS)) < ON_QUARTER &&
           fabs(remainder(pair->values[EACH + START] - lead, 1.0 / QUARTERS)) < ON_QUARTER;
}

/* Pairs that leave the same are one sound under two names. */
static void offer_best(Listener *listener, const Params *asked, Pairs pairs, size_t most)
{
    for (size_t i = 0, offered = 0; i < pairs.count && offered < most; i++) {
        if (i == 0 || pairs.at[i].left > (1 + SAME_LEFT) * pairs.at[i - 1].left) {
            offer_pair(listener, asked, &pairs.at[i]);
            offered++;
        }
    }
}

static void hold_what_is_fixed(Bench *bench, const Params *asked, const Freedom *loose)
{
    bench->q = number(asked, "q");
    bench->own_q = frees_name(loose, "q");
    for (size_t i = 0; i < OSCILLATORS; i++) {
        const char *wave = OSCILLATOR_FLAGS[i].wave;
        const char *cutoff = OSCILLATOR_FLAGS[i].cutoff;
        bench->fixed_waves[i] = frees_name(loose, wave) ? WAVE_COUNT : (Wave)choice(asked, wave);
        bench->fixed_hz[i] = frees_name(loose, cutoff) ? NAN : number(asked, cutoff);
        bench->ordered |= !frees_name(loose, wave) || !frees_name(loose, cutoff);
    }
}

static bool may_be(const Bench *bench, Wave first, Wave second)
{
    const Wave *fixed = bench->fixed_waves;
    return (fixed[0] == WAVE_COUNT || fixed[0] == first) &&
           (fixed[1] == WAVE_COUNT || fixed[1] == second) && (bench->ordered || first <= second);
}

/* Where the period is a simple fraction of samples, the aliases lie evenly between the harmonics,
 * and are heard as those of a lower pitch. */
static HeardTone hear_despite_aliases(const Listener *listener)
{
    const HeardTone heard = hear_tone(listener->arena, listener->x, listener->subject->tolerance,
                                      (size_t)HARMONICS * MOST_BETWEEN);
    size_t step = 1;
    for (size_t tried = 2; tried <= MOST_BETWEEN && heard.count > 0; tried++) {
        double between = 0;
        double all = 0;
        for (size_t k = 1; k <= HARMONICS * tried; k++) {
            between += k % tried == 0 ? 0 : power_of(heard.phasors[k]);
            all += power_of(heard.phasors[k]);
        }
        step = between < ALIASES * all ? tried : step;
    }
    for (size_t k = 1; k <= HARMONICS && heard.count > 0; k++) {
        heard.phasors[k] = heard.phasors[k * step];
    }
    return (HeardTone){(double)step * heard.f0_hz, heard.phasors, heard.count};
}

/* Like waves from like starts sound nearly as one wave does, so the harmonics may have given all of
 * the sound to one of them. */
static Pair sharing_the_sound(Pair pair)
{
    const double higher = fmax(pair.values[LOG_CUTOFF], pair.values[EACH + LOG_CUTOFF]);
    const size_t louder = pair.values[EACH + LOG_CUTOFF] == higher;
    const Wave wave = pair.waves[louder];
    const double start = pair.values[louder * EACH + START];
    for (size_t i = 0; i < OSCILLATORS; i++) {
        const double fixed_hz = pair.bench->fixed_hz[i];
        pair.waves[i] = wave;
        pair.values[i * EACH + START] = start;
        pair.values[i * EACH + LOG_CUTOFF] =
            isnan(fixed_hz) ? higher + (i == 0 ? -APART : APART) : log(fixed_hz);
    }
    return pair;
}

/* Of the first pairs, the one whose samples are most like x's, with an index from 0 or from 1. */
static Pair best_by_samples(Pairs pairs, Signal x)
{
    Pair best = pairs.at[0];
    best.left = INFINITY;
    for (size_t i = 0; i <= min_size(pairs.count, SAMPLED) && best.left > ONLY_ROUNDING; i++) {
        Pair pair = i == 1 ? sharing_the_sound(pairs.at[0]) : pairs.at[i - (i > 0)];
        for (size_t way = 0; way < 2 && best.left > ONLY_ROUNDING &&
                             may_be(pair.bench, pair.waves[0], pair.waves[1]);
             way++) {
            const Pair fitted = fit_to_samples(pair, x);
            best = fitted.left < MUCH_BETTER * best.left ? fitted : best;
            pair.from_one = !pair.from_one;
        }
    }
    return best;
}

/* For each two waves that there may be, from starts on quarter periods or from any. */
static Pairs pairs_by_harmonics(const Bench *bench, bool on_quarters)
{
    Pairs pairs = {0};
    for (Wave first = 0; first < WAVE_COUNT; first++) {
        for (Wave second = 0; second < WAVE_COUNT; second++) {
            if (!may_be(bench, first, second)) {
                continue;
            }
            if (on_quarters) {
                add_quarter_pairs(&pairs, bench, first, second);
                continue;
            }
            Pairs grid = best_of_grid(bench, first, second, (Grid){STARTS, 0});
            LIST_SORT(grid, least_left_first);
            for (size_t i = 0; i < REFINED; i++) {
                LIST_ADD(bench->patch->arena, pairs, refined(grid.at[i], false));
            }
        }
    }
    LIST_SORT(pairs, least_left_first);
    return pairs;
}

void guess_subtractive(Listener *listener, const Params *asked)
{
    Arena *arena = listener->arena;
    Bench bench = {params_copy(arena, asked), .heard = hear_despite_aliases(listener)};
    hold_what_is_fixed(&bench, asked, listener->loose);
    if (!listener->loose->pitches && bench.fixed_waves[0] != WAVE_COUNT &&
        bench.fixed_waves[1] != WAVE_COUNT && !isnan(bench.fixed_hz[0] + bench.fixed_hz[1])) {
        offer_starts(listener, asked, first_pitch_hz(score_owner(asked)->score));
    }
    if (bench.heard.count == 0) {
        return;
    }
    bench.patch = patch_of(arena, bench.params);
    bench.count = min_size(HARMONICS, (size_t)(listener->x.fs / 2 / bench.heard.f0_hz));
    const Pairs on_quarters = pairs_by_harmonics(&bench, true);
    const Pair sampled = best_by_samples(on_quarters, listener->x);
    if (sampled.left < SAME_SAMPLES) {
        if (sampled.from_one) {
            take_index_from_one(listener);
        }
        offer_pair(listener, asked, &sampled);
        return;
    }
    const Pairs anywhere = pairs_by_harmonics(&bench, false);
    const double lead = on_quarters.at[0].from_one ? bench.heard.f0_hz / listener->x.fs : 0;
    const bool plain = on_quarters.at[0].left < ALIKE * anywhere.at[0].left ||
                       starts_on_quarters(&anywhere.at[0], lead);
    if (plain && lead > 0) {
        take_index_from_one(listener);
        for (Pair *pair = anywhere.at; pair < anywhere.at + anywhere.count; pair++) {
            pair->values[START] -= lead;
            pair->values[EACH + START] -= lead;
        }
    }
    offer_best(listener, asked, plain ? on_quarters : anywhere, OFFERED);
    offer_best(listener, asked, plain ? anywhere : on_quarters, OFFERED - 1);
}
