#include "measure/envelopes.h"

/* The terms are the time and the level of each of five corners. The first and the last time are
 * those of the signal's ends, which its length measures. */
enum { CORNERS = SEGMENT_COUNT + 1 };
static const char *const TIMES[CORNERS] = {NULL, "attack end", "decay end", "sustain end", NULL};
static const char *const LEVELS[CORNERS] = {"start level", "attack end level", "decay end level",
                                            "sustain end level", "release end level"};

static const double MARGIN_S = 1e-12; /* in a double, 0.1 + 0.2 is a little more than 0.3 */

/* On a jump, a sample takes the later level. */
static double through_corners(const double *values, double t)
{
    const double *corner = values;
    while (corner < values + 2 * (size_t)(CORNERS - 2) && t + MARGIN_S >= corner[2]) {
        corner += 2;
    }
    const double length_s = corner[2] - corner[0];
    return corner[1] + (corner[3] - corner[1]) * (length_s > 0 ? (t - corner[0]) / length_s : 1);
}

static double straight_at(const double *values, double t)
{
    const double *last = values + 2 * (size_t)(CORNERS - 1);
    return t >= last[0] ? last[1] : through_corners(values, t);
}

static double exponential_at(const double *values, double t)
{
    return exp(through_corners(values, t));
}

/* e^x, for an x that grows by `step` from each sample to the next. */
typedef struct {
    double ratio, value;
    size_t run; /* multiplications between calls of exp(), which keep errors from adding up */
    size_t left;
} Growth;

static Growth growth_by(double step)
{
    enum { RUN = 32 };
    return (Growth){exp(step), 0, fabs(step) < 1 ? RUN : 0};
}

static double grow_to(Growth *growth, double x)
{
    const bool exact = growth->left == 0;
    growth->left = exact ? growth->run : growth->left - 1;
    return growth->value = exact ? exp(x) : growth->value * growth->ratio;
}

static void apply_exponential(Arena *arena, const double *values, Signal y)
{
    (void)arena;
    size_t n = 0;
    for (size_t segment = 0; segment < SEGMENT_COUNT; segment++) {
        const double *corner = values + 2 * segment;
        const double length_s = corner[2] - corner[0];
        const double slope = length_s > 0 ? (corner[3] - corner[1]) / length_s : 0;
        const double start = corner[length_s > 0 ? 1 : 3];
        const double end_s = segment + 1 < SEGMENT_COUNT ? corner[2] : INFINITY;
        Growth level = growth_by(slope / y.fs);
        for (; n < y.count && (double)n / y.fs + MARGIN_S < end_s; n++) {
            y.at[n] *= grow_to(&level, start + slope * ((double)n / y.fs - corner[0]));
        }
    }
}

static Formula corner_formula(Arena *arena, const double times_s[SEGMENT_COUNT],
                              const double levels[CORNERS], bool logarithms, double fs)
{
    Formula formula = {.at = logarithms ? exponential_at : straight_at,
                       .apply = logarithms ? apply_exponential : NULL,
                       .relative = logarithms,
                       .fs = fs};
    double time_s = 0;
    for (size_t i = 0; i < CORNERS; i++) {
        time_s += i == 0 ? 0 : times_s[i - 1];
        LIST_ADD(arena, formula.terms,
                 (Term){TIMES[i], "s", time_s, TIMES[i] == NULL ? 0 : TOLERANCE_SAMPLES / fs});
        LIST_ADD(arena, formula.terms,
                 (Term){LEVELS[i], "", levels[i], TOLERANCE_TERM, logarithms});
        LIST_ADD(arena, formula.breaks_s, time_s);
    }
    formula.count = sample_count(time_s, fs) + 1;
    return formula;
}

Formula adsr_formula(Arena *arena, const double times_s[SEGMENT_COUNT], double sustain, double fs)
{
    return corner_formula(arena, times_s, (double[]){0, 1, sustain, sustain, 0}, false, fs);
}

Formula ratio_formula(Arena *arena, const Params *params, Note note)
{
    const double *levels = numbers(params, "levels").at;
    double times_s[SEGMENT_COUNT];
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        times_s[i] = numbers(params, "ratios").at[i] * note.duration_s;
    }
    Formula formula = corner_formula(arena, times_s, (double[]){0, 1, levels[0], levels[1], 0},
                                     false, sample_rate(params));
    formula.count = sample_count(note.duration_s, formula.fs);
    return formula;
}

Formula exp_formula(Arena *arena, const Params *params, Note note)
{
    const double a = number(params, "attack");
    const double d = number(params, "decay");
    const double r = number(params, "release");
    return corner_formula(arena, (double[]){a, d, note.duration_s, r},
                          (double[]){-a, 0, -d, -d, -d - r}, true, sample_rate(params));
}

static double pluck_at(const double *values, double t)
{
    return values[PLUCK_GAIN] * one_minus_decay(values[PLUCK_ATTACK] * t) *
           exp(-values[PLUCK_DECAY] * t);
}

static void apply_pluck(Arena *arena, const double *values, Signal y)
{
    (void)arena;
    const double attack_step = values[PLUCK_ATTACK] / y.fs;
    const double decay_step = values[PLUCK_DECAY] / y.fs;
    Growth lack = growth_by(-attack_step);
    Growth decay = growth_by(-decay_step);
    for (size_t n = 0; n < y.count; n++) {
        const double x = attack_step * (double)n;
        const double attack = x > 0.1 && x < 40 ? 1 - grow_to(&lack, -x) : one_minus_decay(x);
        y.at[n] *= values[PLUCK_GAIN] * attack * grow_to(&decay, -decay_step * (double)n);
    }
}

Formula pluck_formula(Arena *arena, const Params *params, Note note)
{
    const double fs = sample_rate(params);
    Formula formula = {
        .at = pluck_at, .apply = apply_pluck, .count = sample_count(note.duration_s, fs), .fs = fs};
    add_term(arena, &formula, "gain", "", 1, 0);
    add_term(arena, &formula, "attack rate", "1/s", number(params, "attack-rate"), 1);
    add_term(arena, &formula, "decay rate", "1/s", number(params, "decay-rate"), 1);
    return formula;
}
