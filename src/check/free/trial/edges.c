#include "check/free/trial/edges.h"

/* Edges that are off only where they fall exactly on a sample leave less than this. */
static const double EVENTS_LEAVE = 1e-3;
static const double EVENTS_PULL = 1.5e-3; /* and pull a value aside by this share */

/* Each value with as few figures as keep it near, or the handout's constant. */
static Hypothesis as_typed(const Trial *trial, Hypothesis hypothesis)
{
    for (size_t i = 0; i < hypothesis.tweak_count; i++) {
        Tweak *tweak = &hypothesis.tweaks[i];
        const double typed[] = {to_figures(tweak->value, 2), M_SQRT1_2,
                                to_figures(tweak->value, 3)};
        for (size_t k = 0; k < COUNT_OF(typed) && tweak->knob != pitch_knob(trial); k++) {
            if (fabs(typed[k] / tweak->value - 1) < EVENTS_PULL) {
                tweak->value = typed[k];
                break;
            }
        }
    }
    return hypothesis;
}

bool has_edges(const Subject *subject)
{
    return patch_of(subject->arena, score_owner(subject->params))->stage.filter != NULL;
}

/* Whether a later sample than the first is exactly on a half period. */
static bool has_edge_on_sample(Signal x, double hz)
{
    const double same_cycles = 1e-9;
    for (size_t n = 1; n < x.count; n++) {
        const double halves = 2 * hz * (double)n / x.fs;
        if (fabs(halves - rint(halves)) < same_cycles) {
            return true;
        }
    }
    return false;
}

/* The round pitch that the trial's is near, or NAN. The rounder it is, the more of its edges fall
 * on samples, and the further they pull the estimate. */
static double round_pitch_hz(const Trial *trial, const Knob *knob)
{
    const double whole_reach = 4;
    const Signal x = trial->subject.answer;
    const double hz = tweaked_value(&trial->hypothesis, knob);
    const double reach_hz = FIRST_STEP_CYCLES / signal_duration_s(x);
    const double tenths_hz = round(hz * 10) / 10;
    const double hundredths_hz = round(hz * 100) / 100;
    if (fabs(tenths_hz - hz) <= reach_hz) {
        return tenths_hz;
    }
    if (fabs(hundredths_hz - hz) <= reach_hz && has_edge_on_sample(x, hundredths_hz)) {
        return hundredths_hz;
    }
    return fabs(round(hz) - hz) <= whole_reach * reach_hz ? round(hz) : NAN;
}

bool fits_despite_events(Trial *trial)
{
    const Subject *subject = &trial->subject;
    const Knob *knob = pitch_knob(trial);
    if (!has_edges(subject) || trial->error > EDGES_OFF ||
        (knob != NULL && isnan(round_pitch_hz(trial, knob)))) {
        return false;
    }
    const Hypothesis typed = knob == NULL
                                 ? trial->hypothesis
                                 : with_tweak(trial->hypothesis, knob, round_pitch_hz(trial, knob));
    if (!fits(subject, &typed, horizon_of(trial))) {
        return false;
    }
    trial->hypothesis = typed;
    trial->error = match(subject, &typed, horizon_of(trial)).error;
    trial->fits = true;
    return true;
}

static void exchange_knob(Hypothesis *hypothesis, const Knob *from, const Knob *to)
{
    for (size_t i = 0; i < hypothesis->tweak_count; i++) {
        hypothesis->tweaks[i].knob =
            hypothesis->tweaks[i].knob == from ? to : hypothesis->tweaks[i].knob;
    }
}

void refine_despite_events(Trial *trial)
{
    if (!(trial->error < EVENTS_LEAVE) || !has_edges(&trial->subject)) {
        return;
    }
    Subject absorbing = trial->subject;
    absorbing.absorbs_events = has_events(&absorbing);
    absorbing.memo = memo_new(absorbing.arena);
    Hypothesis refined = trial->hypothesis;
    /* A round pitch is held, since the least change would take all its edges across their samples.
     */
    const Knob *knob = pitch_knob(trial);
    Knob held = knob != NULL ? *knob : (Knob){0};
    if (knob != NULL && !isnan(round_pitch_hz(trial, knob))) {
        held.min = held.max = round_pitch_hz(trial, knob);
        refined = with_tweak(refined, knob, held.min);
        exchange_knob(&refined, knob, &held);
    }
    refine_tweaks(&absorbing, &refined, horizon_of(trial));
    if (!fits(&trial->subject, &refined, horizon_of(trial))) {
        refine_despite_slack(&trial->subject, &refined, horizon_of(trial));
    }
    exchange_knob(&refined, &held, knob);
    const Hypothesis tried[] = {refined, as_typed(trial, refined)};
    for (size_t i = 0; i < COUNT_OF(tried) && !trial->fits; i++) {
        trial->fits = fits(&trial->subject, &tried[i], horizon_of(trial));
        trial->hypothesis = trial->fits ? tried[i] : trial->hypothesis;
    }
}
