/* What values that were found mean: which are the student's own, and what they leave out. */
#include "check/free/own.h"
#include "check/free/tune/tune.h"

/* Whether the variant changes nothing of what the hypothesis renders with these values. */
static bool is_idle(const Subject *subject, const Params *params, const Hypothesis *hypothesis,
                    const Variant *variant)
{
    Subject own = subject_with(subject, params, subject->answer);
    own.answer = render_hypothesis(&own, hypothesis, params->max_samples);
    own.tolerance *= signal_peak(own.answer) / signal_peak(subject->answer);
    own.ceiling = INFINITY;
    own.wrapped = false;
    const Hypothesis without = with_variant(*hypothesis, variant);
    return fits(&own, &without, full_horizon(&own));
}

static bool does_without(const Subject *subject, const Hypothesis *found, const Variant *omission)
{
    const Score score = score_owner(subject->params)->score;
    /* A segment of a sample or two counts as missing. But to take it out would move every later
     * note, so the test is made on the longest note alone. */
    if (omission->stages.segments != NULL && score.count > 1 && found->edit_count == 0) {
        Note longest = {0};
        for (const Note *note = score.at; note < score.at + score.count; note++) {
            longest = !is_rest(*note) && note->duration_s >= longest.duration_s ? *note : longest;
        }
        return is_idle(subject, playing(subject->arena, subject->params, longest), found, omission);
    }
    const Hypothesis without = with_variant(*found, omission);
    /* Without the envelope there is no slack at its corners either, so fits() would be too strict.
     * The two errors are compared instead. */
    const size_t full = full_horizon(subject);
    if (omission->stages.envelope != NULL &&
        match(subject, &without, full).error <= match(subject, found, full).error) {
        return true;
    }
    if (!fits(subject, &without, first_horizon(subject))) {
        return false;
    }
    /* Clipping can stand in for an effect, so that is no sign that there was none. */
    const Fit whole = fit(subject, &without, full, 0);
    return whole.fits &&
           (omission->stages.effect == NULL || is_idle(subject, subject->params, found, omission));
}

const Variant *find_omission(const Own *own, const Params *asked)
{
    const Subject *subject = &own->subject;
    const Hypothesis *found = &own->found.hypothesis;
    Hypothesis mistakes = {0};
    for (size_t i = 0; i < found->variant_count; i++) {
        if (found->variants[i]->omits || found->variants[i]->kind == NO_CHOICE) {
            return NULL;
        }
        mistakes = found->variants[i]->kind == MISTAKE ? with_variant(mistakes, found->variants[i])
                                                       : mistakes;
    }
    for (size_t v = 0; v < subject->variants.count; v++) {
        const Variant *variant = subject->variants.at[v];
        /* It counts only where the assignment has that part, and no mistake has moved it. */
        if ((variant->omits || variant->kind == NO_CHOICE) &&
            with_variant(*found, variant).variant_count > found->variant_count &&
            does_without(subject, found, variant) && !is_idle(subject, asked, &mistakes, variant)) {
            return variant;
        }
    }
    return NULL;
}

static double onset_s(Score score, size_t index)
{
    double sum_s = 0;
    for (size_t i = 0; i < index; i++) {
        sum_s += score.at[i].voice == score.at[index].voice ? score.at[i].duration_s : 0;
    }
    return sum_s;
}

/* The note of `theirs` that sounds just when note `index` of `ours` does, the nearest in pitch. */
static Note *note_beside(Score theirs, Score ours, size_t index)
{
    const double same_s = 0.005;
    const Note wanted = ours.at[index];
    const double wanted_s = onset_s(ours, index);
    Note *best = NULL;
    for (size_t i = 0; i < theirs.count; i++) {
        Note *note = &theirs.at[i];
        if (!is_rest(*note) && fabs(note->duration_s - wanted.duration_s) < same_s &&
            (best == NULL || fabs(note->f0_hz - wanted.f0_hz) < fabs(best->f0_hz - wanted.f0_hz)) &&
            fabs(onset_s(theirs, i) - wanted_s) < same_s) {
            best = note;
        }
    }
    return best;
}

Own in_asked_voices(Own own, const Params *asked)
{
    Arena *arena = own.subject.arena;
    const Score ours = score_owner(params_copy(arena, asked))->score;
    if (score_voice_count(ours) < 2) {
        return own;
    }
    Params *params = params_copy(arena, own.subject.params);
    for (size_t i = 0; i < ours.count; i++) {
        Note *heard = is_rest(ours.at[i]) ? NULL : note_beside(score_owner(params)->score, ours, i);
        ours.at[i].f0_hz = heard == NULL ? 0 : heard->f0_hz;
        if (heard != NULL) {
            ours.at[i].volume = heard->volume;
            heard->f0_hz = 0;
        }
    }
    score_owner(params)->score = ours;
    const Subject subject = subject_with(&own.subject, params, own.subject.answer);
    const Explanation found = explain(&subject, own.found.hypothesis, READINGS_ONLY);
    return found.explained ? (Own){subject, found} : own;
}

Own adopt(Own own, const Freedom *free)
{
    Hypothesis *found = &own.found.hypothesis;
    const bool own_tune = free->pitches && free->durations;
    Hypothesis taken = own_tune ? *found : (Hypothesis){0};
    Hypothesis left = *found;
    taken.variant_count = taken.tweak_count = left.tweak_count = 0;
    left.edit_count = own_tune ? 0 : left.edit_count;
    for (size_t i = 0; i < found->tweak_count; i++) {
        const Tweak tweak = found->tweaks[i];
        /* An edit holds the note's pitch and duration as they were before any tweak. */
        if (frees_knob(free, tweak.knob) && (tweak.knob->name != NULL || left.edit_count == 0)) {
            taken.tweaks[taken.tweak_count++] = tweak;
        } else {
            left.tweaks[left.tweak_count++] = tweak;
        }
    }
    const Subject *subject = &own.subject;
    const Knobs before = subject->knobs;
    own.subject = subject_with(
        subject, hypothesis_params(subject->arena, &taken, subject->params, 0), subject->answer);
    for (size_t i = 0; i < left.tweak_count; i++) {
        for (size_t k = 0; k < min_size(before.count, subject->knobs.count); k++) {
            left.tweaks[i].knob =
                left.tweaks[i].knob == &before.at[k] ? &subject->knobs.at[k] : left.tweaks[i].knob;
        }
    }
    *found = left;
    return own;
}
