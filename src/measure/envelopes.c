#include "measure/envelopes.h"

/* The terms are the time and the level of each of five corners. The first and the last time are
 * those of the signal's ends, which its length measures. */
enum { CORNERS = SEGMENT_COUNT + 1 };
static const char *const TIMES[CORNERS] = {NULL, "attack end", "decay end", "sustain end", NULL};
static const char *const LEVELS[CORNERS] = {"start level", "attack end level", "decay end level",
                                            "sustain end level", "release end level"};

/* On a jump, a sample takes the later level. The margin forgives 0.1 + 0.2 for exceeding 0.3. */
static double through_corners(const double *values, double t)
{
    const double *corner = values;
    while (corner < values + 2 * (size_t)(CORNERS - 2) && t + 1e-12 >= corner[2]) {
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

static Formula corner_formula(Arena *arena, const double times_s[SEGMENT_COUNT],
                              const double levels[CORNERS], bool logarithms, double fs)
{
    Formula formula = {
        .at = logarithms ? exponential_at : straight_at, .relative = logarithms, .fs = fs};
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

Formula pluck_formula(Arena *arena, const Params *params, Note note)
{
    const double fs = sample_rate(params);
    Formula formula = {.at = pluck_at, .count = sample_count(note.duration_s, fs), .fs = fs};
    add_term(arena, &formula, "gain", "", 1, 0);
    add_term(arena, &formula, "attack rate", "1/s", number(params, "attack-rate"), 1);
    add_term(arena, &formula, "decay rate", "1/s", number(params, "decay-rate"), 1);
    return formula;
}
