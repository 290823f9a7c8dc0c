/* Holds a pair of oscillators against a note's first samples. Aliases among the harmonics blur the
 * difference between two pairs that sound nearly alike, but the samples of only one are right.
 *
 * An edge that falls very near a sample may be on either side of it. The oscillator's value there
 * is one more unknown, so that it cannot pull the cut-offs aside. */
#include "subtractive/guess.h"

enum { FEWEST_SAMPLES = 1024, MOST_DOUBTS = 24, FIT_STEPS = 25 };
/* After the pair's unknowns comes the pitch. */
enum { PITCH = UNKNOWNS, ALL_UNKNOWNS };

static const double FEWEST_PERIODS = 2.5;
/* The pitch that was heard is right to this share, and an edge's place to so many cycles. */
static const double PITCH_DOUBT = 1e-4;
static const double EDGE_DOUBT = 1e-9;

/* From the note's time 0, which an index from 1 leaves out of the answer. */
typedef struct {
    const Pair *pair;
    Signal x, envelope;
    struct {
        size_t oscillator, n;
    } doubts[MOST_DOUBTS];
    size_t doubt_count;
} NoteStart;

/* The excerpt ends where there would be too many. */
static void find_doubts(NoteStart *excerpt)
{
    const Pair *pair = excerpt->pair;
    for (size_t n = 0; n < excerpt->x.count; n++) {
        const double cycles = (double)n * pair->bench->heard.f0_hz / excerpt->x.fs;
        for (size_t i = 0; i < OSCILLATORS; i++) {
            const double between_edges = pair->waves[i] == WAVE_RECT ? 0.5 : 1;
            if (pair->waves[i] != WAVE_TRIANGLE &&
                fabs(remainder(cycles + pair->values[i * EACH + START], between_edges)) <=
                    EDGE_DOUBT + PITCH_DOUBT * cycles) {
                excerpt->doubts[excerpt->doubt_count].oscillator = i;
                excerpt->doubts[excerpt->doubt_count++].n = n;
            }
        }
        if (excerpt->doubt_count + OSCILLATORS > MOST_DOUBTS) {
            excerpt->x.count = excerpt->envelope.count = n + 1;
        }
    }
}

/* The first part is the note, and each other one is what a doubtful sample adds to it. */
static void fill_parts(const NoteStart *excerpt, const double *values, const Signal *parts)
{
    const Pair *pair = excerpt->pair;
    const Signal y = signal_new(pair->bench->patch->arena, excerpt->x.count, excerpt->x.fs);
    set_number(pair->bench->params, "q", exp(values[LOG_Q]));
    for (size_t i = 0; i < OSCILLATORS; i++) {
        const Biquad filter = bench_filter(pair->bench, values[i * EACH + LOG_CUTOFF]);
        fill_wave(y, pair->waves[i], fabs(values[PITCH]), values[i * EACH + START]);
        y.at[0] = pair->from_one ? 0 : y.at[0];
        apply_biquad(y, filter);
        signal_add(parts[0], y, 1);
        signal_fill(y, 0);
        y.at[0] = 1;
        apply_biquad(y, filter);
        for (size_t k = 0; k < excerpt->doubt_count; k++) {
            if (excerpt->doubts[k].oscillator == i) {
                signal_add(signal_slice(parts[1 + k], excerpt->doubts[k].n, y.count), y, 1);
            }
        }
    }
    for (size_t k = 0; k <= excerpt->doubt_count; k++) {
        signal_multiply(parts[k], excerpt->envelope);
    }
}

static void residual_of(void *context, const double *values, Signal residual)
{
    const NoteStart *excerpt = context;
    Arena *arena = excerpt->pair->bench->patch->arena;
    const ArenaMark scratch = arena_mark(arena);
    const size_t count = 1 + excerpt->doubt_count;
    Signal parts[1 + MOST_DOUBTS];
    double gains[1 + MOST_DOUBTS];
    for (size_t k = 0; k <= excerpt->doubt_count; k++) {
        parts[k] = signal_new(arena, excerpt->x.count, excerpt->x.fs);
    }
    fill_parts(excerpt, values, parts);
    const Equations equations = normal_equations(parts, count, excerpt->x);
    solve_equations(&equations, 1e-12, 1e-30, gains);
    signal_fill(residual, 0);
    signal_add(residual, excerpt->x, 1);
    for (size_t k = 0; k < count; k++) {
        signal_add(residual, parts[k], -gains[k]);
    }
    arena_release(arena, scratch);
}

Pair fit_to_samples(Pair pair, Signal x)
{
    const Bench *bench = pair.bench;
    Arena *arena = bench->patch->arena;
    const ArenaMark scratch = arena_mark(arena);
    const size_t count = min_size(
        x.count, max_size(FEWEST_SAMPLES, sample_count(FEWEST_PERIODS / bench->heard.f0_hz, x.fs)));
    NoteStart excerpt = {&pair, signal_new(arena, count, x.fs), signal_new(arena, count, x.fs)};
    signal_add(signal_slice(excerpt.x, pair.from_one, count), x, 1);
    bench->patch->stage.envelope(bench->patch, signal_duration_s(x), excerpt.envelope);
    find_doubts(&excerpt);
    double values[ALL_UNKNOWNS] = {[PITCH] = bench->heard.f0_hz};
    double nudges[ALL_UNKNOWNS] = {[LOG_Q] = bench->own_q ? 1e-6 : 0, [PITCH] = 1e-6};
    for (size_t i = 0; i < UNKNOWNS; i++) {
        values[i] = pair.values[i];
    }
    for (size_t i = 0; i < OSCILLATORS; i++) {
        nudges[i * EACH + LOG_CUTOFF] = isnan(bench->fixed_hz[i]) ? 1e-6 : 0;
    }
    /* Rects alone give the pitch no slope. */
    nudges[PITCH] *= pair.waves[0] != WAVE_RECT || pair.waves[1] != WAVE_RECT;
    const Problem problem = {
        {values, ALL_UNKNOWNS}, nudges, residual_of, &excerpt, excerpt.x.count};
    const double left = minimise(arena, problem, FIT_STEPS) / signal_energy(excerpt.x);
    pair.left = isfinite(left) ? left : 1;
    for (size_t i = 0; i < UNKNOWNS; i++) {
        pair.values[i] = values[i];
    }
    arena_release(arena, scratch);
    return pair;
}
