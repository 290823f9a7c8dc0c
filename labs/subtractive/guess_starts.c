/* Where the oscillators start, when their waves and cut-offs are known. Each is played alone from
 * every start on a grid, and the sum of each pair is compared with the answer. Comparing samples is
 * safer than comparing harmonics, which aliases or a cancelled fundamental would spoil.
 *
 * A sampled edge moves only when the start takes it across a sample, so the error changes in steps,
 * like a staircase with treads of uneven width. From the best pairs of the grid, the search goes
 * down that staircase. */
#include "subtractive/guess.h"

enum {
    STARTS = 96,
    GRID_SAMPLES = 2048,
    MOST_SAMPLES = 65536,
    OFFERED = 3,
    NEIGHBOURS = 3,
    EVEN_TREADS = 4096, /* a sawtooth and a triangle change between their edges too */
    MOST_STEPS = 60,
    LAST_REACH = 12,
};

/* Two edges that are closer than this, in cycles, have no tread between them. */
static const double SAME_START = 1e-9;

/* Two oscillators of which only the starts are not known, and the note that they should give. */
typedef struct {
    const Patch *patch;
    Oscillator oscillators[OSCILLATORS];
    Signal x, envelope;
} KnownPair;

static Signal play(const KnownPair *pair, size_t index, double start_cycles, size_t count)
{
    const Patch *patch = pair->patch;
    const Signal y = signal_new(patch->arena, min_size(count, pair->x.count), pair->x.fs);
    Oscillator oscillator = pair->oscillators[index];
    oscillator.start_cycles = start_cycles;
    patch->stage.oscillator(patch, oscillator, y);
    apply_biquad(y, patch->stage.filter(patch, index));
    signal_multiply(y, signal_slice(pair->envelope, 0, y.count));
    return y;
}

/* The energy of x that each two starts explain over `count` samples, the second start running
 * fastest. */
static void fill_explained(const KnownPair *pair, const Vector *starts, size_t count,
                           double *explained)
{
    Arena *arena = pair->patch->arena;
    const ArenaMark scratch = arena_mark(arena);
    Signal plays[OSCILLATORS][STARTS];
    double products[OSCILLATORS][STARTS];
    double energies[OSCILLATORS][STARTS];
    for (size_t i = 0; i < OSCILLATORS; i++) {
        for (size_t k = 0; k < starts[i].count; k++) {
            plays[i][k] = play(pair, i, starts[i].at[k], count);
            products[i][k] = signal_dot(plays[i][k], signal_slice(pair->x, 0, count));
            energies[i][k] = signal_energy(plays[i][k]);
        }
    }
    for (size_t a = 0; a < starts[0].count; a++) {
        for (size_t b = 0; b < starts[1].count; b++) {
            const double product = products[0][a] + products[1][b];
            const double energy =
                energies[0][a] + energies[1][b] + 2 * signal_dot(plays[0][a], plays[1][b]);
            *explained++ = energy > 0 ? product * product / energy : 0;
        }
    }
    arena_release(arena, scratch);
}

/* The index of the greatest value. That is `otherwise`, unless another is greater. */
static size_t place_of_most(const double *values, size_t count, size_t otherwise)
{
    for (size_t i = 0; i < count; i++) {
        otherwise = values[i] > values[otherwise] ? i : otherwise;
    }
    return otherwise;
}

/* One start in the middle of each stretch in which no sample meets an edge, in rising order. */
static Vector treads_of(const KnownPair *pair)
{
    const size_t count = 2 * pair->x.count;
    Vector ends = vector_new(pair->patch->arena, count + EVEN_TREADS + 1);
    for (size_t n = 0; n < pair->x.count; n++) {
        for (size_t half = 0; half < 2; half++) {
            const double cycles =
                0.5 * (double)half - (double)n * pair->oscillators[0].f0_hz / pair->x.fs;
            ends.at[2 * n + half] = cycles - floor(cycles);
        }
    }
    for (size_t i = 0; i <= EVEN_TREADS; i++) {
        ends.at[count + i] = (double)i / EVEN_TREADS;
    }
    vector_sort(ends);
    Vector treads = {ends.at, 0};
    for (size_t i = 0; i + 1 < ends.count; i++) {
        if (ends.at[i + 1] - ends.at[i] > SAME_START) {
            treads.at[treads.count++] = (ends.at[i] + ends.at[i + 1]) / 2;
        }
    }
    return treads;
}

/* Tries each start up to `reach` steps lower and higher, and both together, since two edges that
 * cancel have to move as one. Returns whether either has moved. */
static bool move_to_best(const KnownPair *pair, Vector treads, size_t step, size_t reach,
                         size_t *places)
{
    const size_t ways = 2 * reach + 1;
    const size_t both_stay = reach * ways + reach;
    double starts[OSCILLATORS][2 * LAST_REACH + 1];
    double explained[(2 * LAST_REACH + 1) * (2 * LAST_REACH + 1)];
    for (size_t i = 0; i < OSCILLATORS; i++) {
        places[i] += treads.count - reach * step;
        for (size_t way = 0; way < ways; way++) {
            starts[i][way] = treads.at[(places[i] + way * step) % treads.count];
        }
    }
    fill_explained(pair, (Vector[]){{starts[0], ways}, {starts[1], ways}}, SIZE_MAX, explained);
    const size_t best = place_of_most(explained, ways * ways, both_stay);
    places[0] = (places[0] + best / ways * step) % treads.count;
    places[1] = (places[1] + best % ways * step) % treads.count;
    return best != both_stay;
}

/* By ever shorter steps, and then over every tread nearby, as the lowest may be narrow. */
static void descend(const KnownPair *pair, Vector treads, double *start_cycles)
{
    size_t places[OSCILLATORS] = {0};
    for (size_t i = 0; i < OSCILLATORS; i++) {
        while (places[i] + 1 < treads.count && treads.at[places[i]] < start_cycles[i]) {
            places[i]++;
        }
    }
    size_t step = treads.count / STARTS;
    for (size_t tries = 0; treads.count > 0 && step > 0 && tries < MOST_STEPS; tries++) {
        step = step > 1 ? step / (move_to_best(pair, treads, step, 1, places) ? 1 : 2)
                        : move_to_best(pair, treads, 1, LAST_REACH, places);
    }
    for (size_t i = 0; i < OSCILLATORS; i++) {
        start_cycles[i] = treads.at[places[i]];
    }
}

static bool are_neighbours(size_t a, size_t b)
{
    return fabs(remainder((double)a - (double)b, STARTS)) <= NEIGHBOURS;
}

void offer_starts(Listener *listener, const Params *asked, double f0_hz)
{
    KnownPair pair = {patch_of(listener->arena, asked),
                      .x = signal_slice(listener->x, 0, MOST_SAMPLES)};
    pair.envelope = signal_new(listener->arena, pair.x.count, pair.x.fs);
    pair.patch->stage.envelope(pair.patch, signal_duration_s(listener->x), pair.envelope);
    for (size_t i = 0; i < OSCILLATORS; i++) {
        pair.oscillators[i] = (Oscillator){i, (Wave)choice(asked, OSCILLATOR_FLAGS[i].wave), f0_hz,
                                           0, is_on(asked, "bandlimited")};
    }
    const Vector treads = treads_of(&pair);
    const Vector grid = vector_new(listener->arena, STARTS);
    for (size_t i = 0; i < STARTS; i++) {
        grid.at[i] = ((double)i + 0.5) / STARTS;
    }
    const Vector explained = vector_new(listener->arena, (size_t)STARTS * STARTS);
    fill_explained(&pair, (Vector[]){grid, grid}, GRID_SAMPLES, explained.at);
    for (size_t offered = 0; offered < OFFERED; offered++) {
        const size_t best = place_of_most(explained.at, explained.count, 0);
        double start_cycles[] = {grid.at[best / STARTS], grid.at[best % STARTS]};
        descend(&pair, treads, start_cycles);
        Params *start = offer(listener, asked);
        for (size_t i = 0; i < OSCILLATORS; i++) {
            take_number(listener, start, OSCILLATOR_FLAGS[i].start, start_cycles[i]);
        }
        for (size_t i = 0; i < explained.count; i++) {
            explained.at[i] *= !(are_neighbours(i / STARTS, best / STARTS) &&
                                 are_neighbours(i % STARTS, best % STARTS));
        }
    }
}
