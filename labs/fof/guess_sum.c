#include "fof/guess_sum.h"

enum { FIT_STEPS = 40 };

/* After so many, a grain is 260 dB down, and is not rendered further. */
static const double SILENT_TIME_CONSTANTS = 30;

Grain grain_from_values(const double *v, double fs)
{
    const double onset = fmax(v[ONSET], 0);
    const double phase_rad = atan2(v[IMAGINARY], v[REAL]) + TWO_PI * v[CENTRE] * onset / fs;
    return (Grain){{v[CENTRE], fmax(fabs(v[WIDTH]), 0.01), fmin(fabs(v[RISE]), 10),
                    remainder(phase_rad, TWO_PI)},
                   hypot(v[REAL], v[IMAGINARY]),
                   fmin(onset, MAX_SAMPLES)};
}

/* add_fof() and add_fof_rising() by recursion, which is many times quicker under a long attack. */
static void add_quickly(const Rise *rise, Grain grain, Signal y)
{
    const Formant formant = grain.formant;
    const double attack = formant.attack_s * y.fs;
    const double complex pole =
        (-M_PI * formant.bandwidth_hz + I * TWO_PI * formant.center_hz) / y.fs;
    const size_t first = (size_t)ceil(grain.onset);
    const size_t end =
        min_size(y.count, first + sample_count(SILENT_TIME_CONSTANTS / -creal(pole), 1));
    const double late = (double)first - grain.onset;
    const double complex step = cexp(pole);
    double complex swing = grain.gain * cexp(pole * late + I * formant.phase_rad);
    size_t n = first;
    if (attack > 0) {
        const size_t risen =
            rise != NULL && rise->endless ? end : (size_t)(grain.onset + attack) + 1;
        const double complex rise_step = cexp(I * M_PI / attack);
        double complex turn = cexp(I * M_PI / attack * late);
        for (; n < min_size(risen, end); n++) {
            const double level = rise == NULL
                                     ? (1 - creal(turn)) / 2
                                     : rise->level(M_PI * ((double)n - grain.onset) / attack);
            y.at[n] += level * cimag(swing);
            swing *= step;
            turn *= rise_step;
        }
        if (rise != NULL && rise->restarts) {
            swing = grain.gain * cexp(pole * rise->restart_n + I * formant.phase_rad);
        }
    }
    for (; n < end; n++) {
        y.at[n] += cimag(swing);
        swing *= step;
    }
}

double repeat_onset(Repeats way, size_t m)
{
    return way.to_sample != NULL ? way.to_sample((double)m * way.period) : (double)m * way.period;
}

static void render(const FofSum *sum, const double *v, Signal y)
{
    const Repeats way = sum->repeats;
    const Rise *rise = way.rise == NULL ? NULL : way.rise->record;
    const Grain first = grain_from_values(v, y.fs);
    signal_fill(y, 0);
    add_quickly(rise, first, y);
    const ArenaMark scratch = arena_mark(sum->arena);
    const Signal once = way.to_sample == NULL ? y : signal_copy(sum->arena, y);
    for (size_t m = 1; way.period > 0 && repeat_onset(way, m) < (double)y.count; m++) {
        Grain grain = first;
        grain.onset += repeat_onset(way, m);
        if (way.to_sample == NULL) {
            add_quickly(rise, grain, y);
        } else {
            signal_add(signal_slice(y, (size_t)repeat_onset(way, m), y.count), once, 1);
        }
    }
    arena_release(sum->arena, scratch);
}

void forget_renders(FofSum *sum)
{
    for (size_t i = 0; i < COUNT_OF(sum->rendered_for); i++) {
        sum->rendered_for[i] = NAN;
    }
}

void sum_residual(void *context, const double *values, Signal residual)
{
    FofSum *sum = context;
    signal_fill(residual, 0);
    signal_add(residual, sum->x, 1);
    for (size_t g = 0; g < sum->count; g++) {
        bool changed = false;
        for (size_t i = g * EACH; i < (g + 1) * EACH; i++) {
            const double value = values[i % EACH == ONSET && !sum->repeats.staggered ? ONSET : i];
            changed |= sum->rendered_for[i] != value;
            sum->rendered_for[i] = value;
        }
        if (changed) {
            render(sum, &sum->rendered_for[g * EACH], sum->rendered[g]);
        }
        signal_add(residual, sum->rendered[g], -1);
    }
    for (size_t n = 0; isfinite(sum->ceiling) && n < residual.count; n++) {
        residual.at[n] = fabs(sum->x.at[n]) < sum->ceiling ? residual.at[n] : 0;
    }
    signal_multiply(residual, sum->weights);
}

double fit_sum(FofSum *sum, bool onsets)
{
    const double nudges_of_one[EACH] = {1e-5,
                                        1e-5,
                                        1e-9,
                                        1e-7 * signal_peak(sum->x),
                                        1e-7 * signal_peak(sum->x),
                                        onsets && sum->repeats.staggered ? 1e-4 : 0};
    /* An onset that has strayed before the signal has no slope to come back by. */
    for (size_t g = 0; g < sum->count; g++) {
        sum->values[g * EACH + ONSET] = fmax(sum->values[g * EACH + ONSET], 0);
    }
    double nudges[MOST_GRAINS * EACH];
    for (size_t i = 0; i < sum->count * EACH; i++) {
        nudges[i] = nudges_of_one[i % EACH];
    }
    return minimise(
        sum->arena,
        (Problem){{sum->values, sum->count * EACH}, nudges, sum_residual, sum, sum->x.count},
        FIT_STEPS);
}

double keep_if_better(FofSum *sum, FofSum *tried, double left)
{
    forget_renders(sum);
    forget_renders(tried);
    const double now = fit_sum(tried, true);
    *sum = now < left ? *tried : *sum;
    return fmin(left, now);
}

double fit_phasor(const FofSum *sum, double *v, Signal left)
{
    const ArenaMark scratch = arena_mark(sum->arena);
    Signal parts[2];
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        v[REAL] = i == 0;
        v[IMAGINARY] = i == 1;
        parts[i] = signal_new(sum->arena, left.count, left.fs);
        render(sum, v, parts[i]);
    }
    const Equations equations = normal_equations(parts, COUNT_OF(parts), left);
    solve_equations(&equations, 1e-9, 1e-300, &v[REAL]);
    arena_release(sum->arena, scratch);
    return v[REAL] * equations.at[0][2] + v[IMAGINARY] * equations.at[1][2];
}

double left_after_phasors(FofSum *sum, Signal residual)
{
    for (size_t g = 0; g < sum->count; g++) {
        signal_add(residual, sum->rendered[g], 1);
        fit_phasor(sum, &sum->values[g * EACH], residual);
        sum_residual(sum, sum->values, residual);
    }
    return signal_energy(residual);
}
