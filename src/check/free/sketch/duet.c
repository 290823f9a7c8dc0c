/* Two notes that start together are level1(t)·tone(f1·t) + level2(t)·tone(f2·t). In a short block
 * each level is a straight line, which least squares gives at once. That leaves only the tone's
 * amplitudes and the two pitches to be searched for. */
#include "check/free/sketch/duet.h"

#include "analysis/fft.h"
#include "check/free/listen.h"
#include "dsp/oscillator.h"

enum { NOTES = 2, HARMONICS = 12, MOST_LINES = 16, MOST_PARTNERS = 6, FIT_STEPS = 12 };
/* The unknowns: the pitches, the samples by which the tones are ahead, and the amplitudes. */
enum { LEAD = NOTES, AMPLITUDES, UNKNOWNS = AMPLITUDES + HARMONICS };

/* Most notes fill the first. Two that are an octave apart differ only once an attack has ended. */
static const double OPENINGS_S[] = {0.11, 0.22};
static const double LONGEST_NOTE_S = 4;
static const double SHORTEST_BLOCK_S = 0.006;
static const double BLOCK_PERIODS = 1.5; /* of the lower note */
/* Two notes have to leave less than this share of the energy, and this share of what one leaves. */
static const double DUET_LEAVES = 0.005;
static const double SECOND_LEAVES = 0.2;
/* The corners within its blocks leave up to this share of one note. */
static const double ONE_LEAVES = 3e-4;
/* A note has ended when its level falls below this share of its top. */
static const double ENDED = 0.08;

typedef struct {
    Arena *arena;
    Signal x;
    size_t count; /* of the notes */
    size_t block;
    double values[UNKNOWNS];
    double left; /* as a share of the energy */
} Chord;

static Signal tone_of_note(const Chord *chord, const double *values, size_t note)
{
    const Signal tone = signal_new(chord->arena, chord->x.count, chord->x.fs);
    for (size_t k = 1; k <= HARMONICS && note < chord->count; k++) {
        const double hz = (double)k * values[note];
        add_sine(tone, values[AMPLITUDES + k - 1], hz,
                 COSINE + TWO_PI * hz * values[LEAD] / tone.fs);
    }
    return tone;
}

/* Fills each note's level, sample by sample, and multiplies its tone by it. */
static void fit_levels(const Chord *chord, const Signal *tones, const Signal *levels)
{
    enum { PARTS = 2 * NOTES };
    const Signal ramp = {vector_ramp(chord->arena, -1, 1, chord->block).at, chord->block};
    const Signal sloping[] = {signal_copy(chord->arena, ramp), signal_copy(chord->arena, ramp)};
    for (size_t first = 0; first < chord->x.count; first += chord->block) {
        Signal parts[PARTS];
        double lines[PARTS];
        for (size_t i = 0; i < NOTES; i++) {
            parts[2 * i] = signal_slice(tones[i], first, chord->block);
            parts[2 * i + 1] = signal_slice(sloping[i], 0, parts[2 * i].count);
            for (size_t n = 0; n < parts[2 * i].count; n++) {
                sloping[i].at[n] = ramp.at[n] * parts[2 * i].at[n];
            }
        }
        const Equations equations =
            normal_equations(parts, PARTS, signal_slice(chord->x, first, chord->block));
        solve_equations(&equations, 1e-9, 1e-30, lines);
        for (size_t i = 0; i < NOTES; i++) {
            for (size_t n = 0; n < parts[2 * i].count; n++) {
                levels[i].at[first + n] = lines[2 * i] + lines[2 * i + 1] * ramp.at[n];
                tones[i].at[first + n] *= levels[i].at[first + n];
            }
        }
    }
}

static void play_chord(const Chord *chord, const double *values, Signal *sounds, Signal *levels)
{
    for (size_t i = 0; i < NOTES; i++) {
        sounds[i] = tone_of_note(chord, values, i);
        levels[i] = signal_new(chord->arena, chord->x.count, chord->x.fs);
    }
    fit_levels(chord, sounds, levels);
}

static void residual_of(void *context, const double *values, Signal residual)
{
    const Chord *chord = context;
    const ArenaMark scratch = arena_mark(chord->arena);
    Signal sounds[NOTES];
    Signal levels[NOTES];
    play_chord(chord, values, sounds, levels);
    for (size_t n = 0; n < residual.count; n++) {
        residual.at[n] = chord->x.at[n] - sounds[0].at[n] - sounds[1].at[n];
    }
    arena_release(chord->arena, scratch);
}

/* One note, where `upper_hz` is 0. The amplitudes start as the lines of the lower one. */
static Chord fit_chord(Arena *arena, Signal x, double lower_hz, double upper_hz)
{
    Chord chord = {arena, x, upper_hz > 0 ? NOTES : 1,
                   sample_count(fmax(BLOCK_PERIODS / lower_hz, SHORTEST_BLOCK_S), x.fs) + 2,
                   .values = {lower_hz, upper_hz}};
    double nudges[UNKNOWNS] = {1e-6, upper_hz > 0 ? 1e-6 : 0, 1e-6};
    const double first = cabs(dtft(x, lower_hz));
    for (size_t k = 1; k <= HARMONICS; k++) {
        const double hz = (double)k * lower_hz;
        const bool shared = upper_hz > 0 && fabs(remainder(hz, upper_hz)) < lower_hz / 8;
        chord.values[AMPLITUDES + k - 1] =
            k == 1          ? 1
            : hz < x.fs / 2 ? cabs(dtft(x, hz)) / first / (shared ? 2.0 * (double)k : 1)
                            : 0;
        nudges[AMPLITUDES + k - 1] = k > 1 ? 1e-6 : 0;
    }
    const Problem problem = {{chord.values, UNKNOWNS}, nudges, residual_of, &chord, x.count};
    chord.left = minimise(arena, problem, FIT_STEPS) / signal_energy(x);
    return chord;
}

/* The lowest line is the lower note's pitch, and one of the next few is the upper's. */
static Chord best_chord(Arena *arena, Signal x)
{
    const Peaks lines = strong_peaks(arena, x, MOST_LINES);
    const Vector keys = vector_new(arena, lines.count);
    for (size_t i = 0; i < lines.count; i++) {
        keys.at[i] = round(hz_to_key(lines.at[i].hz));
    }
    vector_sort(keys);
    if (keys.count < NOTES || !(keys.at[0] >= 1)) {
        return (Chord){0};
    }
    const Chord one = fit_chord(arena, x, key_to_hz(keys.at[0]), 0);
    Chord best = {.left = fmin(SECOND_LEAVES * one.left, DUET_LEAVES)};
    for (size_t i = 1; i < min_size(keys.count, 1 + MOST_PARTNERS) && one.left > ONE_LEAVES; i++) {
        const Chord two = keys.at[i] == keys.at[i - 1]
                              ? best
                              : fit_chord(arena, x, key_to_hz(keys.at[0]), key_to_hz(keys.at[i]));
        best = two.left < best.left ? two : best;
    }
    return best;
}

/* The sample at which the level first comes down to 0, by the line of its last blocks. `top` gets
 * the one at which it is highest before that. */
static size_t end_of_note(Signal level, size_t block, size_t *top)
{
    *top = block / 2;
    for (size_t n = block / 2; n < level.count; n += block) {
        *top = level.at[n] > level.at[*top] ? n : *top;
        if (n >= *top + 2 * block && level.at[n] < ENDED * level.at[*top]) {
            const double before = level.at[n - block];
            const double fall = (level.at[n - 2 * block] - before) / (double)block;
            return n - block +
                   min_size(fall > 0 ? sample_count(before / fall, 1) : block, 4 * block);
        }
    }
    return level.count;
}

DuetStart part_duet(const Subject *subject)
{
    Arena *arena = subject->arena;
    const Signal x = subject->answer;
    Chord chord = {0};
    for (size_t i = 0; i < COUNT_OF(OPENINGS_S) && chord.count == 0; i++) {
        chord = best_chord(arena, signal_slice(x, 0, sample_count(OPENINGS_S[i], x.fs)));
    }
    if (chord.count == 0) {
        return (DuetStart){0};
    }
    Signal sounds[NOTES];
    Signal levels[NOTES];
    size_t tops[NOTES];
    size_t ends[NOTES];
    chord.x = signal_slice(x, 0, sample_count(LONGEST_NOTE_S, x.fs));
    play_chord(&chord, chord.values, sounds, levels);
    for (size_t i = 0; i < NOTES; i++) {
        ends[i] = end_of_note(levels[i], chord.block, &tops[i]);
    }
    const size_t first = ends[1] < ends[0];
    const size_t other = 1 - first;
    end_of_note(signal_slice(levels[other], 0, ends[first]), chord.block, &tops[other]);
    DuetStart duet = {signal_copy(arena, signal_slice(x, 0, ends[first])), {.count = NOTES}};
    signal_add(duet.note, sounds[other], -1);
    const double peak = signal_peak(tone_of_note(&chord, chord.values, first));
    for (size_t i = 0; i < NOTES; i++) {
        duet.sketch.at[i != first] =
            (SketchStroke){-chord.values[LEAD], peak * levels[i].at[min_size(tops[i], x.count - 1)],
                           (double)(i == first ? ends[i] : tops[i]), chord.values[i] / x.fs};
    }
    return duet;
}
