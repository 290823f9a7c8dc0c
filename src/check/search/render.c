#include "check/search/render.h"

#include "check/search/work.h"

/* Two ratios of samples this close are one gain. */
static const double SAME_GAIN = 1e-5;
/* A change with less than this share of the energy is rounding. */
static const double NO_CHANGE = 1e-12;

static bool is_plain(const Hypothesis *hypothesis)
{
    return hypothesis->variant_count + hypothesis->tweak_count + hypothesis->edit_count == 0;
}

static CostedRender render_anew(const Subject *subject, const Hypothesis *hypothesis, size_t count)
{
    size_t work = SIZE_MAX;
    const Params *params =
        hypothesis_params(subject->arena, hypothesis, subject->params, subject->answer.count);
    const Patch *patch = hypothesis_patch(subject->arena, hypothesis, params, count, &work);
    const Signal y = signal_slice(patch->stage.sound(patch), 0, count);
    return (CostedRender){y, SIZE_MAX - work};
}

/* A render from the cache is charged as if it were new. Otherwise a verdict would depend on which
 * answers had been checked before it. */
static Signal render_plainly(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    enum { COST_OF_ANY_RENDER = 1000 };
    const size_t wanted = horizon + LENGTH_SLACK + 1;
    if (is_plain(hypothesis) && subject->reference.at != NULL) {
        return signal_slice(subject->reference, 0, wanted);
    }
    if (horizon > full_horizon(subject) && subject->cache != NULL) {
        const Signal y = render_plainly(subject, hypothesis, full_horizon(subject));
        if (y.count <= subject->answer.count + LENGTH_SLACK) {
            return y; /* it has ended, so a longer look would show nothing more */
        }
    }
    /* Estimates pass through many values, and only the last of them is rendered whole. */
    const bool whole = horizon >= full_horizon(subject);
    RenderCache *cache = hypothesis->tweak_count == 0 || whole ? subject->cache : NULL;
    const RenderKey key = {subject->params, hypothesis_key(hypothesis, subject->answer.count),
                           wanted};
    CostedRender render;
    if (cache == NULL || !render_cache_find(subject->arena, cache, key, &render)) {
        render = render_anew(subject, hypothesis, wanted);
        if (cache != NULL) {
            render_cache_add(subject->arena, cache, key, render);
        }
    }
    spend(subject->work, render.cost);
    spend(subject->work, wanted / 2 + COST_OF_ANY_RENDER);
    return render.samples;
}

/* Normalising a note passes a change at its peak on to every sample, as a gain. The median ratio is
 * that gain, when a quarter of the samples agree on it. */
Signal change_by(const Subject *subject, const Hypothesis *hypothesis, const Variant *variant,
                 Signal rendered, size_t horizon)
{
    enum { POINTS = 63 };
    const Hypothesis moved = with_variant(*hypothesis, variant);
    const Signal change = signal_copy(
        subject->arena, signal_slice(render_plainly(subject, &moved, horizon), 0, rendered.count));
    double ratios[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        const size_t n = i * change.count / POINTS;
        ratios[i] = n < change.count && rendered.at[n] != 0 ? change.at[n] / rendered.at[n] : 1;
    }
    const double median = vector_median((Vector){ratios, POINTS});
    const bool is_gain =
        variant->role == ROLE_EVENTS && ratios[POINTS * 5 / 8] - ratios[POINTS * 3 / 8] < SAME_GAIN;
    signal_add(change, rendered, is_gain ? -median : -1);
    return change;
}

/* x, less its projection on the unit vector. */
static void remove_part(Signal x, Signal unit)
{
    signal_add(x, unit, -signal_dot(x, unit));
}

/* The render, plus as much of each event slack as brings it nearest to the answer. The changes are
 * first made orthogonal to each other, by the Gram–Schmidt method. */
static Signal with_events(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    Arena *arena = subject->arena;
    const Signal rendered =
        signal_slice(render_plainly(subject, hypothesis, horizon), 0, subject->answer.count);
    const Signal answer = signal_slice(subject->answer, 0, rendered.count);
    const Signal rest_of_answer = signal_copy(arena, answer);
    const Signal rest = signal_copy(arena, rendered);
    LIST(Signal) units = {0};
    for (size_t i = 0; i < subject->variants.count; i++) {
        if (subject->variants.at[i]->role != ROLE_EVENTS) {
            continue;
        }
        const Signal change =
            change_by(subject, hypothesis, subject->variants.at[i], rendered, horizon);
        for (size_t k = 0; k < units.count; k++) {
            remove_part(change, units.at[k]);
        }
        if (signal_energy(change) > NO_CHANGE * signal_energy(rendered)) {
            signal_scale(change, 1 / sqrt(signal_energy(change)));
            remove_part(rest_of_answer, change);
            remove_part(rest, change);
            LIST_ADD(arena, units, change);
        }
    }
    const double gain = signal_gain_of(rest, rest_of_answer);
    signal_add(rest, answer, 1 / gain);
    signal_add(rest, rest_of_answer, -1 / gain);
    return rest;
}

Signal view_render(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    return (subject->absorbs_events ? with_events : render_plainly)(subject, hypothesis, horizon);
}

Signal render_hypothesis(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    return signal_copy(subject->arena, view_render(subject, hypothesis, horizon));
}
