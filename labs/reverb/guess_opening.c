#include "reverb/guess_opening.h"

#include "dsp/oscillator.h"

enum {
    TABLE = 4096, /* steps of a period */
    EARLY_SPOTS = 500,
    RECENT_SPOTS = 200,
    FIT_STEPS = 8,
    MOST_VALUES = 3 + MOST_AMPLITUDES + 2 * (MOST_CORNERS + MOST_EARLY_ECHOES),
};

double opening_level(const WetOpening *opening, double m)
{
    double level = m;
    for (size_t j = 0; j < opening->corner_count; j++) {
        level += opening->corners[j].size * larger(m - opening->corners[j].time, 0);
    }
    return level;
}

double opening_note_end(const WetOpening *opening)
{
    const double last =
        opening->corner_count == 0 ? 0 : opening->corners[opening->corner_count - 1].time;
    const double level = opening_level(opening, last);
    const double fall = level - opening_level(opening, last + 1);
    return fall > 0 ? last + level / fall : INFINITY;
}

/* One period of the tone, and a step more. */
static void fill_cycle(const WetOpening *opening, Signal cycle)
{
    signal_fill(cycle, 0);
    for (size_t k = 1; k <= opening->amplitude_count; k++) {
        add_sine(cycle, opening->amplitudes[k - 1], (double)k, COSINE);
    }
}

static double sample_at(const WetOpening *opening, Signal cycle, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i <= opening->echo_count; i++) {
        const Onset echo = i == 0 ? (Onset){0, 1} : opening->echoes[i - 1];
        const double m = (double)n + opening->lead - echo.time;
        const double cycles = (m + opening->lag) * opening->pitch;
        if (m > 0 && fabs(cycles) < MAX_SAMPLES) {
            const double place = (fabs(cycles) - (double)(long)fabs(cycles)) * TABLE;
            const int step = (int)place;
            sum += echo.size * opening_level(opening, m) *
                   (cycle.at[step] + (cycle.at[step + 1] - cycle.at[step]) * (place - step));
        }
    }
    return sum;
}

Signal opening_sound(const WetOpening *opening, size_t first, size_t end)
{
    const Signal sound = signal_new(opening->arena, end - first, opening->y.fs);
    const Signal cycle = signal_new(opening->arena, TABLE + 1, TABLE);
    fill_cycle(opening, cycle);
    for (size_t n = first; n < end; n++) {
        sound.at[n - first] = sample_at(opening, cycle, n);
    }
    return sound;
}

Signal opening_residual(const WetOpening *opening, size_t first, size_t end)
{
    const Signal left = opening_sound(opening, first, end);
    signal_scale(left, -1);
    signal_add(left, signal_slice(opening->y, first, end - first), 1);
    return left;
}

typedef struct {
    WetOpening *opening;
    Signal cycle;
    bool with_tone;
    double *unknowns[MOST_VALUES];
    double values[MOST_VALUES], nudges[MOST_VALUES];
    size_t spots[EARLY_SPOTS + RECENT_SPOTS];
    size_t count, spot_count;
} OpeningFit;

static void add_unknown(OpeningFit *fit, double *unknown, double nudge)
{
    fit->unknowns[fit->count] = unknown;
    fit->values[fit->count] = *unknown;
    fit->nudges[fit->count++] = nudge;
}

/* At most `most` samples from `first` up to `end`. */
static void add_spots(OpeningFit *fit, size_t first, size_t end, size_t most)
{
    const size_t stride = (end - first) / most + 1;
    for (size_t i = 0; first + (i + 1) * stride <= end; i++) {
        fit->spots[fit->spot_count++] = first + spot_in_stride(i, stride);
    }
}

static void take_values(const OpeningFit *fit, const double *values)
{
    for (size_t i = 0; i < fit->count; i++) {
        *fit->unknowns[i] = values[i];
    }
}

static void residual_of(void *context, const double *values, Signal residual)
{
    const OpeningFit *fit = context;
    take_values(fit, values);
    if (fit->with_tone) {
        fill_cycle(fit->opening, fit->cycle);
    }
    for (size_t i = 0; i < residual.count; i++) {
        const size_t n = fit->spots[i];
        residual.at[i] = fit->opening->y.at[n] - sample_at(fit->opening, fit->cycle, n);
    }
}

void fit_opening(WetOpening *opening, size_t end, size_t recent, bool with_tone)
{
    const ArenaMark scratch = arena_mark(opening->arena);
    OpeningFit fit = {opening, signal_new(opening->arena, TABLE + 1, TABLE), with_tone};
    fill_cycle(opening, fit.cycle);
    /* A key's pitch is better than what a part of a period would make of it. */
    if ((double)end * opening->pitch > 1) {
        add_unknown(&fit, &opening->pitch, 1e-11);
    }
    for (size_t k = 0; with_tone && k < opening->amplitude_count; k++) {
        add_unknown(&fit, &opening->amplitudes[k],
                    1e-6 * signal_peak(signal_slice(opening->y, 0, end)));
    }
    if (with_tone) {
        add_unknown(&fit, &opening->lead, 1e-4);
        add_unknown(&fit, &opening->lag, 1e-4);
    }
    for (size_t i = 0; i < opening->corner_count + opening->echo_count; i++) {
        Onset *onset = i < opening->corner_count ? &opening->corners[i]
                                                 : &opening->echoes[i - opening->corner_count];
        add_unknown(&fit, &onset->time, 1e-4);
        add_unknown(&fit, &onset->size, 1e-7);
    }
    add_spots(&fit, 0, end - min_size(end, recent), EARLY_SPOTS);
    add_spots(&fit, end - min_size(end, recent), end, RECENT_SPOTS);
    const Problem problem = {
        {fit.values, fit.count}, fit.nudges, residual_of, &fit, fit.spot_count};
    minimise(opening->arena, problem, FIT_STEPS);
    take_values(&fit, fit.values);
    arena_release(opening->arena, scratch);
}
