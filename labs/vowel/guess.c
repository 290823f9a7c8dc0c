/* A student's own formants, once or at a pitch. */
#include "vowel/vowel.h"

#include <stdlib.h>

enum {
    MOST_FORMANTS = 8,
    PERIODS = 4, /* of a sung vowel that its formants are fitted to; but at least so many samples */
    FEWEST_SAMPLES = 1024,
    ENOUGH_PERIODS = 16,
};

/* A vowel is sung when its last quarter has this share of the energy. */
static const double STILL_SOUNDING = 0.02;
/* Grains that leave less than this share may only have been cut off, and need no other way. */
static const double NEARLY = 1e-5;

static const double FAINT = 0.01; /* of the loudest grain's gain */

static int earliest_first(const void *left, const void *right)
{
    const Grain *a = left;
    const Grain *b = right;
    return a->onset != b->onset ? (a->onset < b->onset ? -1 : 1)
                                : (a->formant.center_hz > b->formant.center_hz) -
                                      (a->formant.center_hz < b->formant.center_hz);
}

/* Below the strongest, for either meaning of a level. Returns how far they are from whole decibels.
 */
static double levels_of(Grains grains, size_t gain, double fs, Vector levels_db)
{
    double top_db = -INFINITY;
    double odd = 0;
    for (size_t i = 0; i < grains.count; i++) {
        const Formant formant = grains.at[i].formant;
        levels_db.at[i] = amplitude_to_db(
            grains.at[i].gain *
            (gain == GAIN_GRAIN ? 1 : formant_response(formant, fs, formant.center_hz)));
        top_db = fmax(top_db, levels_db.at[i]);
    }
    for (size_t i = 0; i < grains.count; i++) {
        levels_db.at[i] -= top_db;
        odd += fabs(remainder(levels_db.at[i], 1));
    }
    return odd;
}

static void take_list(const Listener *listener, Params *start, const char *flag, Grains grains,
                      size_t offset)
{
    const Vector values = vector_new(listener->arena, grains.count);
    for (size_t i = 0; i < grains.count; i++) {
        values.at[i] = *(const double *)((const char *)&grains.at[i].formant + offset);
    }
    take_numbers(listener, start, flag, values);
}

static void offer_grains(Listener *listener, const Params *asked, Grains grains, double f0_hz)
{
    static const char *const FLAGS[] = {"centers", "bandwidths", "attacks", "phases", "levels-db"};
    for (size_t i = 0; i < COUNT_OF(FLAGS); i++) {
        const size_t count = numbers(asked, FLAGS[i]).count;
        if (!frees_name(listener->loose, FLAGS[i]) && (count > 1 || i == 0) &&
            count != grains.count) {
            return;
        }
    }
    Params *start = offer(listener, asked);
    const Vector levels_db = vector_new(listener->arena, grains.count);
    const Vector steps = vector_new(listener->arena, max_size(grains.count - 1, 1));
    const double fs = listener->x.fs;
    LIST_SORT(grains, earliest_first);
    take_first_onset(listener, grains.at[0].onset);
    for (size_t i = 1; i < grains.count; i++) {
        steps.at[i - 1] = grains.at[i].onset - grains.at[i - 1].onset;
    }
    take_number(listener, start, "gain",
                levels_of(grains, GAIN_GRAIN, fs, levels_db) <=
                        levels_of(grains, GAIN_SPECTRAL, fs, levels_db)
                    ? GAIN_GRAIN
                    : GAIN_SPECTRAL);
    levels_of(grains, choice(start, "gain"), fs, levels_db);
    take_list(listener, start, "centers", grains, offsetof(Formant, center_hz));
    take_list(listener, start, "bandwidths", grains, offsetof(Formant, bandwidth_hz));
    take_list(listener, start, "attacks", grains, offsetof(Formant, attack_s));
    take_list(listener, start, "phases", grains, offsetof(Formant, phase_rad));
    take_numbers(listener, start, "levels-db", levels_db);
    take_numbers(listener, start, "steps",
                 (Vector){steps.at, vector_peak(steps) > 0 ? steps.count : 1});
    take_number(listener, start, "formant", 0);
    take_number(listener, start, "f0", f0_hz);
    take_number(listener, start, "duration", signal_duration_s(listener->x));
}

static bool is_resonant(Formant formant)
{
    return formant.center_hz > formant.bandwidth_hz / 2;
}

/* A grain that is faint or does not swing may only have been making up for the others' last digits.
 */
static Grains without_faint(Arena *arena, Grains grains)
{
    double loudest = 0;
    Grains kept = {0};
    for (size_t i = 0; i < grains.count; i++) {
        loudest = is_resonant(grains.at[i].formant) ? fmax(loudest, grains.at[i].gain) : loudest;
    }
    for (size_t i = 0; i < grains.count; i++) {
        if (grains.at[i].gain >= FAINT * loudest && is_resonant(grains.at[i].formant)) {
            LIST_ADD(arena, kept, grains.at[i]);
        }
    }
    return kept;
}

void guess_vowel(Listener *listener, const Params *asked)
{
    const Signal x = listener->x;
    const bool sung = signal_energy(signal_slice(x, x.count / 4 * 3, x.count)) >
                      STILL_SOUNDING * signal_energy(x);
    const double f0_hz =
        sung ? hear_pitch_hz(listener->arena, signal_slice(x, x.count / 4, x.count)) : NAN;
    const double period = x.fs / f0_hz;
    const Repeats ways[] = {{period},
                            {period, .on_samples = true},
                            {0},
                            {.staggered = true},
                            {period, .staggered = true}};
    Grains best = {0};
    Repeats best_way = {0};
    double least = INFINITY;
    for (size_t i = 0; i < COUNT_OF(ways) && least > NEARLY; i++) {
        const Repeats way = ways[i];
        if (way.period == 0 || way.period < (double)x.count / PERIODS) {
            double left;
            const size_t count = way.period > 0
                                     ? max_size(sample_count(PERIODS * period, 1), FEWEST_SAMPLES)
                                     : x.count;
            const Grains grains =
                hear_grains(listener, signal_slice(x, 0, count), way, MOST_FORMANTS, &left);
            best = left < least ? grains : best;
            best_way = left < least ? way : best_way;
            least = fmin(least, left);
        }
    }
    listener->enough = sample_count(ENOUGH_PERIODS * best_way.period, 1);
    const Grains loud = without_faint(listener->arena, best);
    if (loud.count > 0 && loud.count < best.count) {
        offer_grains(listener, asked, loud, best_way.period > 0 ? f0_hz : 0);
    }
    if (best.count > 0) {
        offer_grains(listener, asked, best, best_way.period > 0 ? f0_hz : 0);
    }
}
