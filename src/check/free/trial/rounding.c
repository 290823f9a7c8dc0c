/* Estimates as a student would have typed them. */
#include "check/free/trial/trial.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_FIGURES = 10 };

/* All the rounding together may add this share of the error that there is, which the noise hides;
 * and this much where there is none, which is a millionth of the level. */
static const double MORE_ERROR = 0.5;
static const double LEAST_ERROR = 1e-12;
/* Shares of the tolerance: the RMS level of the noise that it allows for, and what values that were
 * rounded by more than that noise may use. */
static const double NOISE = 0.15;
static const double MARGIN = 0.6;
/* A time without a slope, such as a delay, matters only to the nearest sample. */
static const double SAME_SAMPLE = 0.49;

double to_figures(double value, int figures)
{
    char digits[40];
    snprintf(digits, sizeof digits, "%.*e", figures - 1, value);
    return strtod(digits, NULL);
}

double shortest_within(double value, double within, int most_figures)
{
    int figures = 1;
    while (figures < most_figures && fabs(to_figures(value, figures) - value) > within) {
        figures++;
    }
    return to_figures(value, figures);
}

/* What a student may have typed for the value, the simplest first. Number 0 is the value that was
 * asked for, 1 is zero, 2 is a key's pitch, and the rest have ever more figures. NAN where there is
 * no such candidate. */
static double candidate(const Knob *knob, double value, Knobs asked, int number)
{
    for (size_t i = 0; number == 0 && i < asked.count; i++) {
        const Knob *same = &asked.at[i];
        if (same->kind == knob->kind && same->name != NULL && same->index == knob->index &&
            same->upstream == knob->upstream && string_equal(same->flag, knob->flag)) {
            return same->expected;
        }
    }
    return number == 0   ? NAN
           : number == 1 ? 0
           : number == 2 ? (knob->estimation == AS_PITCH ? nearest_key_hz(value) : NAN)
                         : to_figures(value, number - 2);
}

/* `error` is the share of the energy that hides the rounding. */
static Hypothesis rounded_tweaks(const Trial *trial, Knobs asked, double error)
{
    const Subject *subject = &trial->subject;
    const size_t horizon = subject->answer.count;
    const ArenaMark scratch = arena_mark(subject->arena);
    const Slopes *slopes = slopes_of(subject, &trial->hypothesis, horizon);
    const size_t count = trial->hypothesis.tweak_count;
    const double allowed = (MORE_ERROR * error + LEAST_ERROR) / (double)count;
    Hypothesis rounded = trial->hypothesis;
    for (size_t i = 0; i < count; i++) {
        const Knob *knob = rounded.tweaks[i].knob;
        const double found = rounded.tweaks[i].value;
        const double value = knob->unit == UNIT_RADIANS ? remainder(found, TWO_PI) : found;
        const double curvature =
            slopes->equations.at[i][i] / slopes->energy / (knob->scale * knob->scale);
        const double within = curvature == 0 && knob->unit == UNIT_SECONDS
                                  ? SAME_SAMPLE / subject->answer.fs
                                  : sqrt(allowed / curvature);
        /* Edges have no slope that tells what a change of their pitch does. */
        const bool by_trial = knob->estimation == AS_PITCH || knob->estimation == AS_OPEN;
        const double before = by_trial ? match(subject, &rounded, horizon).error : 0;
        for (int number = 0; number < MOST_FIGURES + 3; number++) {
            const double simple = candidate(knob, value, asked, number);
            const Hypothesis tried = with_tweak(rounded, knob, simple);
            if (fabs(simple - value) <= within &&
                (!by_trial || match(subject, &tried, horizon).error <= before + 2 * allowed)) {
                rounded = tried;
                break;
            }
        }
    }
    arena_release(subject->arena, scratch);
    return rounded;
}

void trim_lists(Params *params, const Freedom *loose)
{
    const Values values = params->values;
    for (Value *value = values.at; value < values.at + values.count; value++) {
        const size_t count = value->numbers.count;
        if (value->param->estimate != AS_AMPLITUDE || value->param->unit == UNIT_DB ||
            !frees_name(loose, value->param->name)) {
            continue;
        }
        size_t kept = count;
        while (kept > 1 && value->numbers.at[kept - 1] == 0) {
            kept--;
        }
        for (Value *other = values.at; other < values.at + values.count; other++) {
            if (other->param->unit == UNIT_RADIANS && other->numbers.count == count) {
                kept = frees_name(loose, other->param->name) ? kept : count;
                other->numbers.count = kept;
            }
        }
        value->numbers.count = kept;
    }
}

/* Whether round times are further off than making a count of samples would take them. */
static bool times_are_far_from_round(const Trial *trial)
{
    const double most_samples = 1.5;
    for (size_t i = 0; i < trial->hypothesis.tweak_count; i++) {
        const Tweak tweak = trial->hypothesis.tweaks[i];
        const double samples = samples_of(trial, tweak.knob);
        if (samples > 0 &&
            fabs(round_time_s(tweak.value, samples) - tweak.value) * samples > most_samples) {
            return true;
        }
    }
    return false;
}

Params *rounded_params(const Trial *trial, const Params *asked)
{
    const Trial timed = with_round_times(trial, false);
    const bool worse = trial->fits && timed.error > (1 + MORE_ERROR) * trial->error + LEAST_ERROR &&
                       times_are_far_from_round(trial);
    Trial best = timed.fits && !worse ? timed : *trial;
    /* Values that only just fit a part of the answer would not fit the whole. Where slack has
     * made the error large, less rounding may do. */
    Subject exacting = best.subject;
    exacting.tolerance *= MARGIN;
    const double noise = pow(NOISE * best.subject.tolerance / signal_rms(best.subject.answer), 2);
    const double errors[] = {best.error, noise};
    const size_t tries = noise < best.error ? COUNT_OF(errors) : 1;
    for (size_t i = 0; best.hypothesis.tweak_count > 0 && i < tries; i++) {
        const Hypothesis rounded =
            rounded_tweaks(&best, knobs_of(best.subject.arena, asked), errors[i]);
        if (fits(errors[i] > noise ? &exacting : &best.subject, &rounded, horizon_of(&best))) {
            best.hypothesis = rounded;
            break;
        }
    }
    Params *params = trial_params(&best);
    trim_lists(params, trial->loose);
    return params;
}
