#include "check/free/trial/trial.h"

#include "check/free/trial/edges.h"

/* A reading that is missing can pull a time aside by this share. */
static const double PULLED_ASIDE = 0.02;
/* A few edges that are a sample off leave less than this. */
static const double FEW_EDGES_OFF = 1e-4;
/* The last step of an oscillator's start. */
static const double LAST_STEP_CYCLES = 1e-6;

enum {
    MOST_STEPS = 60,
    ROUND_WITHIN = 4,        /* samples */
    MOST_NUMBERS = 24000000, /* in the slopes of a trial: about 200 MB */
};

static size_t largest_of(Vector values, bool signed_values)
{
    size_t largest = 0;
    for (size_t i = 0; i < values.count; i++) {
        const double value = values.at[i];
        largest =
            (signed_values ? value > values.at[largest] : fabs(value) > fabs(values.at[largest]))
                ? i
                : largest;
    }
    return largest;
}

/* Sets the range in which a trial may move the knob. Returns false for a knob that is to be held.
 * The largest amplitude is held, since the overall gain does its work. So is the largest of the
 * shares that add up to 1, since it follows from the others. */
static bool prepare_knob(Knob *knob, const Params *params, double whole_s)
{
    /* A release that is far longer than the signal would stand in for none. */
    if (knob->unit == UNIT_SECONDS) {
        knob->max = fmin(knob->max, fmax(2 * knob->expected, whole_s / 2));
    }
    if (knob->estimation == AS_AMPLITUDE || knob->estimation == AS_SHARE) {
        const Vector values = numbers(params, knob->flag);
        const size_t largest = largest_of(values, knob->unit == UNIT_DB);
        knob->balance = knob->estimation == AS_SHARE ? largest + 1 : 0;
        knob->scale = knob->unit == UNIT_DB ? 1 : fabs(values.at[largest]);
        knob->min = knob->estimation == AS_SHARE ? 0
                    : knob->unit == UNIT_DB      ? knob->min
                                                 : -2 * knob->scale;
        knob->max = knob->unit == UNIT_DB ? knob->max : 2 * knob->scale;
        return knob->index != largest;
    }
    /* An oscillator that starts on a quarter period does so exactly. */
    if (knob->estimation == AS_OPEN) {
        return remainder(knob->expected, 0.25) != 0;
    }
    /* The other sign is a mistake with a name, as in a fuzz's exponent. */
    if (knob->kind == KNOB_ARGUMENT && knob->expected > 0) {
        knob->min = fmax(knob->min, 0);
    }
    return true;
}

/* The segments of the subject's note; all 0 where its envelope has none. */
static Segments segments_of(const Subject *subject, const Hypothesis *hypothesis)
{
    const Params *params = hypothesis_params(subject->arena, hypothesis, subject->params, 0);
    const Patch *patch = hypothesis_patch(subject->arena, hypothesis, params, 0, NULL);
    const Knobs knobs = knobs_of(subject->arena, params);
    double duration_s = 0;
    for (size_t i = 0; i < knobs.count; i++) {
        duration_s = knobs.at[i].kind == KNOB_LENGTH ? knobs.at[i].expected : duration_s;
    }
    return patch->stage.segments == NULL ? (Segments){0} : patch->stage.segments(patch, duration_s);
}

/* By how many samples a change of 1 moves a time: the rate for one in seconds, a note's length for
 * a share of it, and 0 for a knob that is no time. */
static double samples_per_unit(const Subject *subject, const Hypothesis *variants, const Knob *knob)
{
    const double nudge = 1e-6;
    if (knob->unit != UNIT_NONE || !knob->listed || knob->estimation == AS_AMPLITUDE) {
        return knob->unit == UNIT_SECONDS ? subject->answer.fs : 0;
    }
    const ArenaMark scratch = arena_mark(subject->arena);
    const Hypothesis moved = with_tweak(*variants, knob, knob->expected + nudge);
    const Segments before = segments_of(subject, variants);
    const Segments after = segments_of(subject, &moved);
    double most_s = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        most_s = fmax(most_s, fabs(after.at[i].duration_s - before.at[i].duration_s));
    }
    arena_release(subject->arena, scratch);
    return most_s / nudge * subject->answer.fs;
}

double samples_of(const Trial *trial, const Knob *knob)
{
    const Hypothesis variants = trial_variants(trial);
    return samples_per_unit(&trial->subject, &variants, knob);
}

static bool is_round(double value)
{
    return value == round(value * 1000) / 1000;
}

static Trial trial_holding(const Subject *outer, const Params *start, Signal answer,
                           const Freedom *loose, const Hypothesis *variants, bool round_times)
{
    Trial trial = {subject_with(outer, start, answer), loose, *variants};
    Knobs *knobs = &trial.subject.knobs;
    size_t kept = 0;
    for (size_t i = 0; i < knobs->count; i++) {
        Knob knob = knobs->at[i];
        const bool held = (round_times && is_round(knob.expected) &&
                           samples_per_unit(&trial.subject, variants, &knob) > 0) ||
                          (knob.kind == KNOB_PITCH && knob.expected < knob.min);
        if (frees_knob(loose, &knob) && prepare_knob(&knob, start, signal_duration_s(answer)) &&
            !held && kept < MAX_TWEAKS) {
            knobs->at[kept] = knob;
            trial.hypothesis = with_tweak(trial.hypothesis, &knobs->at[kept++], knob.expected);
        }
    }
    knobs->count = kept;
    trial.subject.any_length = true;
    trial.subject.answer = signal_slice(answer, 0, MOST_NUMBERS / max_size(kept, 1));
    trial.error = match(&trial.subject, &trial.hypothesis, horizon_of(&trial)).error;
    return trial;
}

Trial trial_new(const Subject *outer, const Params *start, Signal answer, const Freedom *loose,
                const Hypothesis *variants)
{
    return trial_holding(outer, start, answer, loose, variants, false);
}

Hypothesis trial_variants(const Trial *trial)
{
    Hypothesis variants = trial->hypothesis;
    for (size_t i = variants.tweak_count; i-- > 0;) {
        variants =
            variants.tweaks[i].knob->kind == KNOB_LEVEL ? variants : without_tweak(variants, i);
    }
    return variants;
}

Params *trial_params(const Trial *trial)
{
    Hypothesis values = trial->hypothesis;
    values.variant_count = 0;
    return hypothesis_params(trial->subject.arena, &values, trial->subject.params, 0);
}

const Knob *pitch_knob(const Trial *trial)
{
    const Knobs knobs = trial->subject.knobs;
    for (size_t i = 0; i < knobs.count; i++) {
        if (knobs.at[i].estimation == AS_PITCH && !knobs.at[i].listed) {
            return &knobs.at[i];
        }
    }
    return NULL;
}

/* A sampled rect changes only when an edge crosses a sample, and so do grains that start on whole
 * samples, so least squares cannot finish their pitch. A pitch that is typed, or a key's, is found
 * by trying it, and any other by steps. */
static double finish_pitch(const Trial *trial, Hypothesis *hypothesis, size_t horizon,
                           bool by_steps)
{
    const Subject *subject = &trial->subject;
    const Knob *knob = pitch_knob(trial);
    double error = match(subject, hypothesis, horizon).error;
    if (knob == NULL || error > NEAR) {
        return error;
    }
    const double hz = tweaked_value(hypothesis, knob);
    const double step_hz = FIRST_STEP_CYCLES * subject->answer.fs / (double)horizon;
    const double typed_hz[] = {nearest_key_hz(hz), round(hz), round(hz * 10) / 10,
                               round(hz * 100) / 100};
    for (size_t i = 0; i < COUNT_OF(typed_hz); i++) {
        const Hypothesis typed = with_tweak(*hypothesis, knob, typed_hz[i]);
        if (fabs(typed_hz[i] - hz) < 4 * step_hz && match(subject, &typed, horizon).error < error) {
            *hypothesis = typed;
            error = match(subject, hypothesis, horizon).error;
        }
    }
    bool stepped = has_edges(subject);
    for (size_t i = 0; i < hypothesis->variant_count; i++) {
        stepped |= hypothesis->variants[i]->stages.onset != NULL;
    }
    /* Only a narrow range of pitches puts every edge on its sample, and a search by steps can pass
     * over it. So the search is repeated with first steps of other sizes. */
    static const double STEPS[] = {1, 0.69, 0.48};
    for (size_t i = 0; by_steps && stepped && i < COUNT_OF(STEPS) &&
                       (i == 0 || error < FEW_EDGES_OFF) && !fits(subject, hypothesis, horizon);
         i++) {
        error = step_to_best(subject, hypothesis, knob, STEPS[i] * step_hz, horizon);
    }
    return error;
}

void refine_pitch(Trial *trial, size_t horizon)
{
    const Knob *knob = pitch_knob(trial);
    if (knob != NULL) {
        horizon = min_size(horizon, horizon_of(trial));
        Hypothesis only = trial->hypothesis;
        for (size_t i = only.tweak_count; i-- > 0;) {
            only = only.tweaks[i].knob == knob || only.tweaks[i].knob->kind == KNOB_LEVEL
                       ? only
                       : without_tweak(only, i);
        }
        refine_tweaks(&trial->subject, &only, horizon);
        finish_pitch(trial, &only, horizon, true);
        trial->hypothesis = with_tweak(trial->hypothesis, knob, tweaked_value(&only, knob));
    }
}

/* Tries each way of moving the open knobs by -step, 0 or +step, and keeps the best. Two edges that
 * cancel have to move together. Returns whether that helped. */
static bool step_open_knobs(Trial *trial, double step)
{
    const Hypothesis from = trial->hypothesis;
    const double before = trial->error;
    size_t ways = 1;
    for (size_t i = 0; i < from.tweak_count; i++) {
        ways *= from.tweaks[i].knob->estimation == AS_OPEN ? 3 : 1;
    }
    for (size_t way = 1; way < ways; way++) {
        Hypothesis moved = from;
        for (size_t i = 0, digits = way; i < moved.tweak_count; i++) {
            if (moved.tweaks[i].knob->estimation == AS_OPEN) {
                moved.tweaks[i].value += step * (double[]){0, 1, -1}[digits % 3];
                digits /= 3;
            }
        }
        const double error = match(&trial->subject, &moved, horizon_of(trial)).error;
        trial->hypothesis = error < trial->error ? moved : trial->hypothesis;
        trial->error = fmin(error, trial->error);
    }
    return trial->error < before;
}

/* Where an oscillator starts moves its edges, as its pitch does, so it too is found by steps. */
static void finish_open_knobs(Trial *trial)
{
    const Subject *subject = &trial->subject;
    for (double before = INFINITY; !trial->fits && trial->error < VARIANT_LEAVES * before;) {
        before = trial->error;
        double step = 2 * FIRST_STEP_CYCLES;
        for (size_t i = 0; i < MOST_STEPS && step > LAST_STEP_CYCLES && !trial->fits; i++) {
            step /= step_open_knobs(trial, step) ? 1 : 2;
            trial->fits =
                trial->error < before && fits(subject, &trial->hypothesis, horizon_of(trial));
        }
        if (!trial->fits && trial->error < CLEARLY_BETTER * before) {
            refine_tweaks(subject, &trial->hypothesis, horizon_of(trial));
            trial->error = finish_pitch(trial, &trial->hypothesis, horizon_of(trial), true);
            trial->fits = fits(subject, &trial->hypothesis, horizon_of(trial));
        }
    }
}

void polish(Trial *trial)
{
    const Subject *subject = &trial->subject;
    const size_t horizon = horizon_of(trial);
    trial->error = finish_pitch(trial, &trial->hypothesis, horizon, false);
    if (trial->error > HOPELESS) {
        return;
    }
    if (trial->error >= PULLS_ASIDE && fits_despite_events(trial)) {
        return;
    }
    for (size_t round = 0; round < 2; round++) {
        refine_tweaks(subject, &trial->hypothesis, horizon);
        const double refined = match(subject, &trial->hypothesis, horizon).error;
        trial->error = finish_pitch(trial, &trial->hypothesis, horizon, true);
        if (!(trial->error < VARIANT_LEAVES * refined)) {
            break;
        }
    }
    trial->fits = trial->error < 2 * NEAR && fits(subject, &trial->hypothesis, horizon);
    if (!trial->fits && fits_despite_events(trial)) {
        return;
    }
    if (!trial->fits) {
        refine_despite_events(trial);
    }
    if ((!trial->fits || trial->error > PULLS_ASIDE) && trial->error < MOST_SLACK_ERROR &&
        refine_despite_slack(subject, &trial->hypothesis, horizon)) {
        trial->fits = true;
        trial->error = match(subject, &trial->hypothesis, horizon).error;
    }
    if (trial->error < EDGES_OFF) {
        finish_open_knobs(trial);
    }
}

double round_time_s(double time_s, double fs)
{
    const double most_share = 0.02;
    static const double PER_SECOND[] = {100, 1000};
    for (size_t i = 0; i < COUNT_OF(PER_SECOND); i++) {
        const double rounded_s = round(time_s * PER_SECOND[i]) / PER_SECOND[i];
        if (fabs(rounded_s - time_s) <= fmin(ROUND_WITHIN / fs, most_share * time_s)) {
            return rounded_s;
        }
    }
    return time_s;
}

Trial with_round_times(const Trial *trial, bool roughly)
{
    const double share = roughly ? PULLED_ASIDE : 0;
    Trial rounded = *trial;
    for (size_t i = 0; i < trial->hypothesis.tweak_count; i++) {
        Tweak *tweak = &rounded.hypothesis.tweaks[i];
        const double samples = samples_of(trial, tweak->knob);
        const double coarse = round(100 * tweak->value) / 100;
        tweak->value = samples == 0 ? tweak->value
                       : fabs(coarse - tweak->value) < share * coarse
                           ? coarse
                           : round_time_s(tweak->value, samples);
    }
    const Hypothesis variants = trial_variants(trial);
    rounded = trial_holding(&trial->subject, trial_params(&rounded), trial->subject.answer,
                            trial->loose, &variants, true);
    if (rounded.subject.knobs.count == trial->subject.knobs.count) {
        return *trial;
    }
    polish(&rounded);
    return rounded;
}
