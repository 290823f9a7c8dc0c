/* The pitch and the harmonics of a synthesized tone, under whatever envelope. An envelope widens
 * every line alike and moves none, so the lines' heights keep their proportions. */
#include "analysis/amplitude.h"
#include "analysis/fft.h"
#include "analysis/pitch.h"
#include "check/free/listen.h"

#include <stdlib.h>

enum {
    LONGEST_WINDOW = 65536,
    SHORTEST_WINDOW = 16,
    MOST_HARMONICS = 128,
    MOST_ALIASED = 40,
    HIGHEST_STRONGEST = 64, /* the strongest line may be this harmonic */
    MOST_PEAKS = 48,
    FEWEST_PERIODS = 7, /* with fewer, the lines run together */
};

static const double FADED_DB = 35;   /* a note that has fallen so far adds only noise */
static const double WEAKEST = 0.003; /* of the strongest line */
/* A corner or a jump in the envelope puts ripples beside a line, which fall with their distance in
 * bins. A peak below this share of a stronger one, over that distance, is taken for one. */
static const double RIPPLE = 0.3;
static const double ON_LINE_BINS = 0.25;
/* A pitch has to account for this share of the power with each harmonic, and for more with each one
 * that is missing. */
static const double HARMONIC_COST = 1e-5;
static const double GAP_COST = 1e-4;
static const double UNEXPLAINED = 0.15; /* a pitch that leaves more of the power is in doubt */
/* A harmonic stands so many times above the spectrum around it. */
static const double STANDS_OUT = 4;

static Signal window_of(Signal x)
{
    const Signal audible = audible_part(x, FADED_DB);
    return signal_slice(audible.count < SHORTEST_WINDOW ? x : audible, 0, LONGEST_WINDOW);
}

static int strongest_first(const void *left, const void *right)
{
    const Peak *a = left;
    const Peak *b = right;
    return order_by_keys((double[]){-a->amplitude, a->hz}, (double[]){-b->amplitude, b->hz}, 2);
}

static Peaks strongest_of(Arena *arena, const Tone *tone, size_t most)
{
    const double bin_hz = tone->lobe_hz / NUTTALL_LOBE_BINS;
    Peaks all = {arena_copy(arena, tone->peaks.at, tone->peaks.count, sizeof(Peak)),
                 tone->peaks.count};
    LIST_SORT(all, strongest_first);
    Peaks strong = {0};
    for (size_t i = 0; i < all.count && strong.count < most &&
                       all.at[i].amplitude >= WEAKEST * all.at[0].amplitude;
         i++) {
        bool ripple = false;
        for (size_t k = 0; k < strong.count; k++) {
            ripple |= all.at[i].amplitude * fabs(all.at[i].hz - strong.at[k].hz) <
                      RIPPLE * strong.at[k].amplitude * bin_hz;
        }
        if (!ripple) {
            LIST_ADD(arena, strong,
                     i == 0 ? tone_peak_near(tone, all.at[0].hz, bin_hz) : all.at[i]);
        }
    }
    return strong;
}

Peaks strong_peaks(Arena *arena, Signal x, size_t most)
{
    if (x.count < SHORTEST_WINDOW) {
        return (Peaks){0};
    }
    const Tone tone = tone_of(arena, x);
    return strongest_of(arena, &tone, most);
}

/* The share of the peaks' power that the harmonics leave, plus the cost of those that are needed.
 */
static double pitch_cost(Peaks peaks, double f0_hz, double within_hz, double fs)
{
    double held[MOST_HARMONICS + 1] = {0};
    double total = 0;
    for (const Peak *peak = peaks.at; peak < peaks.at + peaks.count; peak++) {
        total += peak->amplitude * peak->amplitude;
        const double unfolded_hz[] = {peak->hz, fs - peak->hz, fs + peak->hz};
        for (size_t i = 0; i < COUNT_OF(unfolded_hz); i++) {
            const double k = round(unfolded_hz[i] / f0_hz);
            if (k <= (i == 0 ? MOST_HARMONICS : MOST_ALIASED) &&
                fabs(k * f0_hz - unfolded_hz[i]) < within_hz) {
                held[(size_t)k] += peak->amplitude * peak->amplitude;
                break;
            }
        }
    }
    double left = 1;
    double cost = 0;
    double least = 1;
    for (size_t k = 0; k <= MOST_HARMONICS; k++) {
        left -= held[k] / total;
        cost += held[k] > 0 ? HARMONIC_COST : GAP_COST;
        least = fmin(least, left + cost);
    }
    return least;
}

static double pitch_of(Arena *arena, const Tone *tone, Signal x)
{
    const Peaks peaks = strongest_of(arena, tone, MOST_PEAKS);
    const double bin_hz = 1 / signal_duration_s(x);
    double best_hz = NAN;
    double least = INFINITY;
    for (size_t i = 0; peaks.count > 0 && i < HIGHEST_STRONGEST + MOST_ALIASED; i++) {
        const bool aliased = i >= HIGHEST_STRONGEST;
        const double f0_hz = aliased ? (x.fs - peaks.at[0].hz) / (double)(i - HIGHEST_STRONGEST + 2)
                                     : peaks.at[0].hz / (double)(i + 1);
        const double cost =
            pitch_cost(peaks, f0_hz, ON_LINE_BINS * bin_hz, x.fs) + (aliased ? GAP_COST : 0);
        if (cost < least && (i == 0 || f0_hz > NUTTALL_LOBE_BINS * bin_hz)) {
            least = cost;
            best_hz = f0_hz;
        }
    }
    if (!(least < UNEXPLAINED && best_hz > FEWEST_PERIODS * bin_hz)) {
        const double by_period_hz = pitch_hz(arena, x);
        best_hz = by_period_hz < 2 * FEWEST_PERIODS * bin_hz ? by_period_hz : best_hz;
    }
    return best_hz;
}

double hear_pitch_hz(Arena *arena, Signal x)
{
    x = window_of(x);
    if (x.count < SHORTEST_WINDOW) {
        return NAN;
    }
    const ArenaMark scratch = arena_mark(arena);
    const Tone tone = tone_of(arena, x);
    const double hz = pitch_of(arena, &tone, x);
    arena_release(arena, scratch);
    return hz;
}

static double level_at(Spectrum spectrum, double hz, double fs)
{
    const size_t bin = sample_count(alias_hz(hz, fs) / spectrum.bin_hz, 1);
    return spectrum.amplitude.at[min_size(bin, spectrum.amplitude.count - 1)];
}

/* Whether harmonic k is there to be seen. Beyond fs/2 it must not land on a lower one. */
static bool shows(const Tone *tone, double f0_hz, size_t k, double noise)
{
    enum { POINTS = 8 };
    const double fs = tone->windowed.fs;
    const double hz = (double)k * f0_hz;
    for (size_t lower = 0; hz > fs / 2 && lower < k; lower++) {
        if (k > MOST_ALIASED ||
            fabs(alias_hz(hz, fs) - alias_hz((double)lower * f0_hz, fs)) < tone->lobe_hz) {
            return false;
        }
    }
    double around[POINTS];
    const double step_hz = fmin(f0_hz / (POINTS + 1), tone->lobe_hz);
    for (size_t i = 0; i < POINTS / 2; i++) {
        const double off_hz = fmin(tone->lobe_hz + (double)i * step_hz, f0_hz / 2);
        around[2 * i] = level_at(tone->spectrum, hz + off_hz, fs);
        around[2 * i + 1] = level_at(tone->spectrum, hz - off_hz, fs);
    }
    const double level = level_at(tone->spectrum, hz, fs);
    const bool crowded = f0_hz < 2 * tone->lobe_hz;
    return level > noise &&
           (crowded ? hz < fs / 2 && level > WEAKEST * vector_peak(tone->spectrum.amplitude)
                    : level > STANDS_OUT * vector_median((Vector){around, POINTS}));
}

HeardTone hear_tone(Arena *arena, Signal x, double noise, size_t least)
{
    x = window_of(x);
    if (x.count < SHORTEST_WINDOW) {
        return (HeardTone){0};
    }
    const Tone tone = tone_of(arena, x);
    HeardTone heard = {pitch_of(arena, &tone, x)};
    bool shown[MOST_HARMONICS + 1] = {0};
    /* Under an envelope the lines are lower than the samples' peak would have them. */
    const double faintest = noise / 8 * signal_rms(x) / signal_peak(x);
    for (size_t k = 1; heard.f0_hz > 1 / signal_duration_s(x) && k <= MOST_HARMONICS; k++) {
        shown[k] = shows(&tone, heard.f0_hz, k, faintest);
        heard.count = shown[k] ? k : heard.count;
    }
    const size_t count = max_size(heard.count + SPARE_HARMONICS, least);
    heard.phasors = arena_alloc(arena, count + 1, sizeof *heard.phasors);
    for (size_t k = 0; heard.count > 0 && k <= min_size(count, MOST_HARMONICS); k++) {
        const double hz = (double)k * heard.f0_hz;
        if (shown[k] || hz < x.fs / 2) {
            heard.phasors[k] =
                I * dtft(tone.windowed, hz) / (k == 0 ? 2 : 1); /* a sine lags by π/2 */
        }
    }
    return heard;
}

Signal play_heard_tone(Arena *arena, HeardTone tone, Signal like)
{
    const Signal y = signal_new(arena, like.count, like.fs);
    for (size_t k = 0; k <= tone.count; k++) {
        add_sine(y, cabs(tone.phasors[k]), (double)k * tone.f0_hz, carg(tone.phasors[k]));
    }
    return y;
}
