/* A student's own formants, once or at a pitch. */
#include "analysis/amplitude.h"
#include "check/free/trial/trial.h"
#include "check/variants/shared.h"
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
/* Repeats that leave less than this share are not worth trying as grains that are played once. */
static const double SURELY_SUNG = 0.05;

static const double SOUNDING_DB = 20; /* below the peak; what follows is a tail */
static const double FAINT = 0.01;     /* of the loudest grain's gain */
static const double SILENT = 1e-6;    /* of the first grain's gain */

static int earliest_first(const void *left, const void *right)
{
    const Grain *a = left;
    const Grain *b = right;
    const double keys[][6] = {{a->onset, a->formant.center_hz, a->formant.bandwidth_hz,
                               a->formant.attack_s, a->formant.phase_rad, a->gain},
                              {b->onset, b->formant.center_hz, b->formant.bandwidth_hz,
                               b->formant.attack_s, b->formant.phase_rad, b->gain}};
    return order_by_keys(keys[0], keys[1], COUNT_OF(keys[0]));
}

/* Fills in each grain's level below the strongest, for one choice of --gain. Returns how far the
 * levels are from whole decibels: students type whole ones, so that tells which choice they made.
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

typedef struct {
    double f0_hz, duration_s;
} Singing;

/* How many formants the lists that are fixed call for; 0 for any number. */
static size_t fixed_count(const Listener *listener, const Params *asked)
{
    static const char *const FLAGS[] = {"centers", "bandwidths", "attacks", "phases", "levels-db"};
    for (size_t i = 0; i < COUNT_OF(FLAGS); i++) {
        const size_t count = numbers(asked, FLAGS[i]).count;
        if (!frees_name(listener->loose, FLAGS[i]) && (count > 1 || i == 0)) {
            return count;
        }
    }
    return 0;
}

/* How far a value that is fixed is off, as a share of it. */
static double misfit(const Listener *listener, const char *flag, double heard, double asked)
{
    return frees_name(listener->loose, flag) ? 0 : fabs(heard - asked) / (heard + asked + 1e-9);
}

/* A formant may be silent, as one of 0 dB is when its level is taken for its gain. This puts one
 * in, at the place that suits the fixed values of the others best. */
static Grains with_silent_one(const Listener *listener, const Params *asked, Grains heard)
{
    size_t best = 0;
    double least = INFINITY;
    for (size_t gap = 0; gap <= heard.count; gap++) {
        double sum = 0;
        for (size_t i = 0; i < heard.count; i++) {
            const Formant theirs = heard.at[i].formant;
            const Formant ours = vowel_formant(asked, i + (i >= gap));
            sum += misfit(listener, "centers", theirs.center_hz, ours.center_hz) +
                   misfit(listener, "bandwidths", theirs.bandwidth_hz, ours.bandwidth_hz) +
                   misfit(listener, "attacks", theirs.attack_s, ours.attack_s);
        }
        best = sum < least ? gap : best;
        least = fmin(least, sum);
    }
    Grains all = {0};
    for (size_t i = 0; i <= heard.count; i++) {
        const Grain silent = {vowel_formant(asked, i), SILENT * heard.at[0].gain,
                              heard.at[0].onset};
        LIST_ADD(listener->arena, all, i == best ? silent : heard.at[i - (i > best)]);
    }
    return all;
}

static void offer_grains(Listener *listener, const Params *asked, Grains grains, Singing singing)
{
    const size_t count = fixed_count(listener, asked);
    LIST_SORT(grains, earliest_first);
    if (count == grains.count + 1) {
        grains = with_silent_one(listener, asked, grains);
    } else if (count != 0 && count != grains.count) {
        return;
    }
    Params *start = offer(listener, asked);
    const Vector levels_db = vector_new(listener->arena, grains.count);
    const Vector steps = vector_new(listener->arena, max_size(grains.count - 1, 1));
    const double fs = listener->x.fs;
    if (grains.at[0].onset == -1) {
        take_index_from_one(listener);
    }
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
    take_number(listener, start, "f0", singing.f0_hz);
    take_number(listener, start, "duration", singing.duration_s);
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

/* One repeat, from the sample before its onset, for as long as it matters. */
static Signal one_repeat(const Listener *listener, Grains grains, Repeats way)
{
    const Signal y = signal_new(listener->arena, listener->x.count + 1, listener->x.fs);
    for (size_t i = 0; i < grains.count; i++) {
        Grain grain = grains.at[i];
        grain.onset++;
        if (way.rise != NULL) {
            add_fof_rising(way.rise->record, grain, y);
        } else {
            add_fof(NULL, grain, y);
        }
    }
    return signal_slice(audible_part(y, 60), 1, SIZE_MAX);
}

/* The number from `low` to `high` with the fewest figures. */
static double shortest_between(double low, double high)
{
    enum { MOST_FIGURES = 12 };
    const double middle = (low + high) / 2;
    return shortest_within(middle, fabs(high - middle) + 1e-9, MOST_FIGURES);
}

/* Takes the repeats out of the answer one by one, until there is none. Where they start on whole
 * samples, least squares cannot find the pitch; but each onset narrows down the period. */
static Singing follow_repeats(const Listener *listener, Grains grains, Repeats way)
{
    const Signal repeat = one_repeat(listener, grains, way);
    const Signal left = signal_copy(listener->arena, listener->x);
    const Signal start = signal_slice(repeat, 0, sample_count(way.period, 1));
    const double early = way.to_sample == tolerant_floor ? 0 : 0.5;
    double shortest = way.period - 1;
    double longest = way.period + 1;
    double m = 0;
    bool rings_out = false;
    for (size_t onset = 0; onset < left.count; m++) {
        const Signal part = signal_slice(start, 0, left.count - onset);
        rings_out =
            signal_dot(signal_slice(left, onset, part.count), part) < signal_energy(part) / 2;
        if (rings_out || part.count < start.count) {
            rings_out &= signal_energy(part) > FAINT * signal_energy(start);
            break;
        }
        shortest = m == 0 ? shortest : fmax(shortest, ((double)onset - early) / m);
        longest = m == 0 ? longest : fmin(longest, ((double)onset + 1 - early) / m);
        signal_add(signal_slice(left, onset, repeat.count),
                   signal_slice(repeat, 0, left.count - onset), -1);
        const size_t soonest = onset + (size_t)way.period - 1;
        onset = soonest;
        for (size_t n = soonest; n < soonest + 4 && n + start.count <= left.count; n++) {
            onset = signal_dot(signal_slice(left, n, start.count), start) >
                            signal_dot(signal_slice(left, onset, start.count), start)
                        ? n
                        : onset;
        }
    }
    const double fs = left.fs;
    return (Singing){way.to_sample != NULL && shortest < longest + 1e-9
                         ? shortest_between(fs / longest, fs / shortest)
                         : fs / way.period,
                     rings_out
                         ? shortest_between(((m - 1) * way.period + 2) / fs, m * way.period / fs)
                         : signal_duration_s(left)};
}

/* Takes the pitch out of the loose values. It was found from every repeat, and least squares, which
 * sees only the first periods, would make it worse. */
static void hold_pitch(Listener *listener)
{
    Freedom *held = arena_copy(listener->arena, listener->loose, 1, sizeof *held);
    held->names = (Strings){0};
    for (size_t i = 0; i < listener->loose->names.count; i++) {
        if (!string_equal(listener->loose->names.at[i], "f0")) {
            LIST_ADD(listener->arena, held->names, listener->loose->names.at[i]);
        }
    }
    listener->loose = held;
}

/* The first reading that starts as many repeats on the same samples. */
static void take_onsets(Listener *listener, Repeats way)
{
    const Variants variants = listener->subject->variants;
    for (size_t v = 0; v < variants.count; v++) {
        double (*const onset)(double, double) = variants.at[v]->stages.onset;
        bool same = onset != NULL;
        for (size_t m = 1; same && m <= ENOUGH_PERIODS; m++) {
            same = onset((double)m, way.period) == way.to_sample((double)m * way.period);
        }
        if (same) {
            listener->variants = with_variant(listener->variants, variants.at[v]);
            return;
        }
    }
}

/* The samples that the formants are fitted to. */
static Signal fitted_part(Signal x, Repeats way)
{
    const size_t count = max_size(sample_count(PERIODS * way.period, 1), FEWEST_SAMPLES);
    return way.period == 0 ? x : signal_slice(x, 0, way.staggered ? 2 * count : count);
}

void guess_vowel(Listener *listener, const Params *asked)
{
    const Signal x = listener->x;
    const Signal loud_part = audible_part(x, SOUNDING_DB);
    const bool sung = loud_part.count > x.count / 2 &&
                      signal_energy(signal_slice(loud_part, loud_part.count / 4 * 3, x.count)) >
                          STILL_SOUNDING * signal_energy(x);
    const double f0_hz =
        sung ? hear_pitch_hz(listener->arena, signal_slice(loud_part, loud_part.count / 4, x.count))
             : NAN;
    const double period = x.fs / f0_hz;
    const Repeats ways[] = {{period}, {period, .staggered = true}, {0}, {.staggered = true}};
    HeardGrains heard = {.share_left = INFINITY};
    for (size_t i = 0; i < COUNT_OF(ways) && heard.share_left > NEARLY; i++) {
        const Repeats way = ways[i];
        if (way.period == 0 ? heard.repeats.period == 0 || heard.share_left > SURELY_SUNG
                            : way.period < (double)x.count / PERIODS) {
            const HeardGrains other =
                hear_grains(listener, fitted_part(x, way), way, MOST_FORMANTS);
            heard = other.share_left < heard.share_left ? other : heard;
        }
    }
    if (heard.grains.count == 0) {
        return;
    }
    /* Onsets of their own may only have been making up for the attack. */
    const Repeats together = {heard.repeats.period, heard.repeats.to_sample};
    heard = hear_other_rise(listener, fitted_part(x, together), together, heard);
    if (heard.repeats.staggered) {
        heard = hear_other_rise(listener, fitted_part(x, heard.repeats), heard.repeats, heard);
    }
    const Grains best = heard.grains;
    const Repeats best_way = heard.repeats;
    const Singing singing = best_way.period > 0 ? follow_repeats(listener, best, best_way)
                                                : (Singing){0, signal_duration_s(x)};
    listener->enough = sample_count(ENOUGH_PERIODS * best_way.period, 1);
    const Grains loud = without_faint(listener->arena, best);
    if (loud.count > 0 && loud.count < best.count) {
        offer_grains(listener, asked, loud, singing);
    }
    offer_grains(listener, asked, best, singing);
    if (best_way.to_sample != NULL) {
        take_onsets(listener, (Repeats){x.fs / singing.f0_hz, best_way.to_sample});
        hold_pitch(listener);
    }
}
