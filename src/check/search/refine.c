#include "check/search/search.h"
#include "check/search/work.h"

/* How far a knob is moved to find its slope, as a share of its scale. One that moves an
 * oscillator's edges has to take them across some samples. */
static const double NUDGE = 1e-7;
static const double EDGE_NUDGE = 1e-3;
static const double JUMP_NUDGE = 2; /* samples */
/* A knob whose slope has less than this share of the answer's energy stays where it is. */
static const double RIDGE = 1e-10;
static const double DAMPINGS[] = {1e-7, 0.01, 1, 20}; /* from a full step to a short one */
/* Slack accounts for a residual when less than this share of its energy lies beyond the slack. */
static const double BEYOND_SLACK = 0.2;

/* So many products of two samples cost as much as rendering one. */
enum { PRODUCTS_PER_SAMPLE = 16 };

/* The residual at the hypothesis's own best gain, so that no knob has to stand in for the gain. */
static Signal hypothesis_residual(const Subject *subject, const Hypothesis *hypothesis,
                                  size_t horizon)
{
    const Signal residual = signal_new(subject->arena, horizon, subject->answer.fs);
    const ArenaMark scratch = arena_mark(subject->arena);
    const Signal rendered = view_render(subject, hypothesis, horizon);
    fill_residual(subject, rendered, match_signal(subject, rendered, horizon).gain, residual);
    arena_release(subject->arena, scratch);
    return residual;
}

static bool may_jump(const Hypothesis *hypothesis)
{
    bool jumps = false;
    for (size_t i = 0; i < hypothesis->tweak_count; i++) {
        jumps |= hypothesis->tweaks[i].knob->kind == KNOB_LEVEL;
    }
    for (size_t i = 0; i < hypothesis->variant_count; i++) {
        jumps |= hypothesis->variants[i]->kind == MISTAKE &&
                 hypothesis->variants[i]->stages.segments != NULL;
    }
    return jumps;
}

/* A time has to take an envelope's jump across a sample, or least squares would not know of it. */
static double nudge_of(const Subject *subject, const Hypothesis *hypothesis, size_t index)
{
    const Tweak tweak = hypothesis->tweaks[index];
    const Knob *knob = tweak.knob;
    const double sample = !may_jump(hypothesis)          ? 0
                          : knob->unit == UNIT_SECONDS   ? 1 / subject->answer.fs
                          : knob->estimation == AS_SHARE ? 1 / (double)subject->answer.count
                                                         : 0;
    const double size =
        fmax((knob->estimation == AS_OPEN ? EDGE_NUDGE : NUDGE) * knob->scale, JUMP_NUDGE * sample);
    return tweak.value + size > knob->max ? -size : size;
}

Slopes *slopes_of(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    const size_t count = hypothesis->tweak_count;
    Slopes *slopes = arena_alloc(subject->arena, 1, sizeof *slopes);
    const Signal residual = hypothesis_residual(subject, hypothesis, horizon);
    for (size_t i = 0; i < count; i++) {
        const Tweak tweak = hypothesis->tweaks[i];
        const double step = nudge_of(subject, hypothesis, i);
        const Hypothesis moved = with_tweak(*hypothesis, tweak.knob, tweak.value + step);
        slopes->at[i] = hypothesis_residual(subject, &moved, horizon);
        signal_add(slopes->at[i], residual, -1);
        signal_scale(slopes->at[i], -tweak.knob->scale / step);
    }
    spend(subject->work, count * count / 2 * horizon / PRODUCTS_PER_SAMPLE);
    slopes->equations = normal_equations(slopes->at, count, residual);
    slopes->energy = signal_energy(signal_slice(subject->answer, 0, horizon));
    slopes->horizon = horizon;
    return slopes;
}

double error_after_step(const Subject *subject, const Slopes *slopes, const Hypothesis *hypothesis)
{
    if (*subject->work == 0) {
        return NO_MATCH;
    }
    const ArenaMark scratch = arena_mark(subject->arena);
    const Signal residual = hypothesis_residual(subject, hypothesis, slopes->horizon);
    Equations equations = slopes->equations;
    const size_t count = equations.size;
    double step[MAX_TWEAKS];
    for (size_t i = 0; i < count; i++) {
        equations.at[i][count] = signal_dot(slopes->at[i], residual);
    }
    solve_equations(&equations, DAMPINGS[0], RIDGE * slopes->energy, step);
    double left = signal_energy(residual);
    for (size_t i = 0; i < count; i++) {
        left -= step[i] * equations.at[i][count];
    }
    arena_release(subject->arena, scratch);
    return isfinite(left) ? fabs(left) / slopes->energy : NO_MATCH;
}

static Hypothesis stepped(Hypothesis hypothesis, const Slopes *slopes, double damping)
{
    double step[MAX_TWEAKS];
    solve_equations(&slopes->equations, damping, RIDGE * slopes->energy, step);
    for (size_t i = 0; i < hypothesis.tweak_count; i++) {
        const Tweak tweak = hypothesis.tweaks[i];
        hypothesis = with_tweak(hypothesis, tweak.knob, tweak.value + tweak.knob->scale * step[i]);
    }
    return hypothesis;
}

double refine_tweaks(const Subject *subject, Hypothesis *hypothesis, size_t horizon)
{
    enum { MAX_STEPS = 16 };
    if (hypothesis->tweak_count == 0) {
        return NAN;
    }
    double error = match(subject, hypothesis, horizon).error;
    for (size_t step = 0; step < MAX_STEPS && error > EXACT && *subject->work > 0; step++) {
        const ArenaMark scratch = arena_mark(subject->arena);
        const double before = error;
        const Slopes *slopes = error < NO_MATCH ? slopes_of(subject, hypothesis, horizon) : NULL;
        for (size_t d = 0; slopes != NULL && d < COUNT_OF(DAMPINGS) && error == before; d++) {
            const Hypothesis next = stepped(*hypothesis, slopes, DAMPINGS[d]);
            const double next_error = match(subject, &next, horizon).error;
            if (next_error < error) {
                *hypothesis = next;
                error = next_error;
            }
        }
        arena_release(subject->arena, scratch);
        if (error > CLEARLY_BETTER * before) {
            break;
        }
    }
    return error;
}

/* Least squares in which each sample counts by its weight. */
typedef struct {
    const Subject *subject;
    Hypothesis hypothesis;
    Signal weights, answer; /* the answer is weighted already */
} Weighing;

static void weighted_residual(void *context, const double *values, Signal residual)
{
    Weighing *weighing = context;
    const Subject *subject = weighing->subject;
    Hypothesis *hypothesis = &weighing->hypothesis;
    for (size_t i = 0; i < hypothesis->tweak_count; i++) {
        *hypothesis = with_tweak(*hypothesis, hypothesis->tweaks[i].knob, values[i]);
    }
    const ArenaMark scratch = arena_mark(subject->arena);
    signal_fill(residual, 0);
    signal_add(residual, view_render(subject, hypothesis, residual.count), 1);
    signal_multiply(residual, weighing->weights);
    signal_scale(residual, -signal_gain_of(residual, weighing->answer));
    signal_add(residual, weighing->answer, 1);
    arena_release(subject->arena, scratch);
}

/* Empty where the slack does not account for most of what the hypothesis leaves. */
static Signal weights_of(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    const Signal rendered = signal_slice(view_render(subject, hypothesis, horizon), 0, horizon);
    const double gain = match_signal(subject, rendered, horizon).gain;
    const Signal residual = signal_new(subject->arena, rendered.count, rendered.fs);
    const Signal weights = room_of(subject, hypothesis, rendered, horizon);
    fill_residual(subject, rendered, gain, residual);
    double beyond = 0;
    for (size_t n = 0; n < weights.count; n++) {
        const double allowed = subject->tolerance + fabs(gain) * weights.at[n];
        const double excess = larger(fabs(residual.at[n]) - allowed, 0);
        beyond += excess * excess;
        const double doubt = subject->tolerance + SLACK_DOUBT * fabs(gain) * weights.at[n];
        weights.at[n] = fabs(subject->answer.at[n]) < subject->ceiling ? 1 / doubt : 0;
    }
    return beyond < BEYOND_SLACK * signal_energy(residual) ? weights : (Signal){0};
}

bool refine_despite_slack(const Subject *subject, Hypothesis *hypothesis, size_t horizon)
{
    enum { MOST_STEPS = 5 };
    if (hypothesis->tweak_count == 0 || subject->wrapped || *subject->work == 0) {
        return false;
    }
    const ArenaMark scratch = arena_mark(subject->arena);
    Weighing weighing = {subject, *hypothesis, weights_of(subject, hypothesis, horizon)};
    const size_t count = weighing.weights.count;
    double values[MAX_TWEAKS] = {0};
    double nudges[MAX_TWEAKS];
    for (size_t i = 0; i < hypothesis->tweak_count; i++) {
        values[i] = hypothesis->tweaks[i].value;
        nudges[i] = nudge_of(subject, hypothesis, i);
    }
    if (count > 0) {
        weighing.answer = signal_copy(subject->arena, signal_slice(subject->answer, 0, count));
        signal_multiply(weighing.answer, weighing.weights);
        minimise(
            subject->arena,
            (Problem){
                {values, hypothesis->tweak_count}, nudges, weighted_residual, &weighing, count},
            MOST_STEPS);
    }
    arena_release(subject->arena, scratch);
    Hypothesis refined = *hypothesis;
    for (size_t i = 0; i < refined.tweak_count; i++) {
        refined = with_tweak(refined, refined.tweaks[i].knob, values[i]);
    }
    const bool fitted = count > 0 && fits(subject, &refined, horizon);
    *hypothesis = fitted ? refined : *hypothesis;
    return fitted;
}

double step_to_best(const Subject *subject, Hypothesis *hypothesis, const Knob *knob, double step,
                    size_t horizon)
{
    enum { MOST_TRIES = 60, SHRINK = 3, MOST_IN_VAIN = 7 };
    double error = match(subject, hypothesis, horizon).error;
    size_t in_vain = 0;
    for (size_t tries = 0;
         tries < MOST_TRIES && in_vain < 2 * (size_t)MOST_IN_VAIN && error > EXACT; tries++) {
        const Hypothesis moved =
            with_tweak(*hypothesis, knob, tweaked_value(hypothesis, knob) + step);
        const double moved_error = match(subject, &moved, horizon).error;
        if (moved_error < error) {
            *hypothesis = moved;
            in_vain = moved_error < CLEARLY_BETTER * error ? 0 : in_vain & ~(size_t)1;
            error = moved_error;
        } else {
            /* The other way, and when both have failed, a shorter step. */
            step = ++in_vain % 2 == 0 ? step / SHRINK : -step;
        }
    }
    return error;
}
