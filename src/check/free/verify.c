#include "check/free/verify.h"

#include "check/free/gain.h"
#include "check/free/pitches.h"
#include "check/free/tune/scribe.h"

enum { SAMPLES_PER_VALUE = 8 }; /* with fewer, values could be found for any signal */

/* Notes that are stretched by a sample or two leave less than this share of the energy. */
static const double STRETCH_LEAVES = 1e-4;

static bool try_explaining(Quest *quest, Params *params, Hypothesis variants, Depth depth)
{
    Subject subject = subject_with(quest->subject, params, quest->subject->answer);
    if (quest->loose->pitches && is_keyed(params)) {
        params = params_copy(subject.arena, params);
        find_keys(&subject, params, &variants);
        subject = subject_with(quest->subject, params, quest->subject->answer);
    }
    if (subject.knobs.count * SAMPLES_PER_VALUE >
        subject.answer.count + SAMPLES_PER_VALUE * quest->subject->knobs.count) {
        return false;
    }
    if (settle_gain(&subject, params, &variants, quest->loose)) {
        subject = subject_with(quest->subject, params, quest->subject->answer);
    }
    const Explanation found = explain(&subject, variants, depth);
    const Hypothesis *best = found.hypothesis.edit_count > 0 ? &found.hypothesis : &variants;
    const double error = found.explained ? 0 : match(&subject, best, subject.answer.count).error;
    if (found.explained) {
        quest->own = adopt((Own){subject, found}, quest->loose);
    } else if (error < quest->own.distance) {
        quest->own = (Own){subject, {variants}, error};
    }
    return found.explained;
}

/* A time that only says where the signal stops, such as an exponential release, has no slope. */
static Params *at_answers_length(const Subject *subject, Params *params, const Freedom *loose,
                                 const Hypothesis *variants)
{
    Trial trial = trial_new(subject, params, subject->answer, loose, variants);
    const Stretch whole = {.horizon = subject->answer.count};
    trial.subject.any_length = subject->any_length;
    trial.subject.memo = memo_new(subject->arena);
    const Hypothesis start = trial.hypothesis;
    if (repair_by_length(&trial.subject, &trial.hypothesis, whole, true)) {
        return trial_params(&trial);
    }
    /* Under linspace the length moves every sample a little, so the values may no longer fit. */
    const Match before = match(&trial.subject, &start, whole.horizon);
    if (before.right_length || before.error > STRETCH_LEAVES) {
        return params;
    }
    const size_t count = view_render(&trial.subject, &start, 2 * whole.horizon).count;
    const double more_s = ((double)whole.horizon - (double)count) / subject->answer.fs;
    double least = STRETCH_LEAVES;
    trial.hypothesis = start;
    for (const Tweak *tweak = start.tweaks; tweak < start.tweaks + start.tweak_count; tweak++) {
        if (tweak->knob->unit == UNIT_SECONDS && tweak->knob->kind == KNOB_VALUE) {
            const Hypothesis tried = with_tweak(start, tweak->knob, tweak->value + more_s);
            const Match after = match(&trial.subject, &tried, whole.horizon);
            if (after.right_length && after.error < least) {
                trial.hypothesis = tried;
                least = after.error;
            }
        }
    }
    return trial_params(&trial);
}

static bool verify_as_it_is(Quest *quest, Params *params, Hypothesis variants)
{
    const Subject *subject = quest->subject;
    Params *even = with_even_volumes(subject->arena, params, quest->loose);
    if ((even != NULL && try_explaining(quest, even, variants, READINGS_ONLY)) ||
        try_explaining(quest, params, variants, READINGS_ONLY)) {
        return true;
    }
    /* A part of the answer may not have given enough digits. */
    const Freedom *instrument = with_notes_held(subject->arena, quest->loose);
    Trial whole = trial_new(subject, params, subject->answer, instrument, &variants);
    if (whole.error < NEARLY_RIGHT && whole.hypothesis.tweak_count > 0) {
        if (!fits(&whole.subject, &whole.hypothesis, subject->answer.count)) {
            polish(&whole);
            params = whole.fits ? rounded_params(&whole, subject->params) : params;
        }
        if (try_explaining(quest, at_answers_length(subject, params, instrument, &variants),
                           variants, READINGS_ONLY)) {
            return true;
        }
    }
    return false;
}

/* Where each note is stretched by a share of its own. */
static bool verify_retimed(Quest *quest, const Params *params, Hypothesis variants)
{
    const Subject *subject = quest->subject;
    const Params *owner = score_owner(params);
    if (!quest->loose->pitches || !quest->loose->durations ||
        score_voice_count(owner->score) != 1 || has_segments(subject->arena, params)) {
        return false;
    }
    for (size_t v = 0; v < subject->variants.count; v++) {
        Hypothesis spread = variants;
        Params *changed = spreads_time(subject->variants.at[v])
                              ? retimed(subject, params, &spread, subject->variants.at[v])
                              : NULL;
        if (changed != NULL && verify_as_it_is(quest, changed, spread)) {
            return true;
        }
    }
    return false;
}

bool verify_values(Quest *quest, Params *params, Hypothesis variants)
{
    Hypothesis spread_variants = variants;
    bool likelier = false;
    Params *spread =
        with_spread_time(quest->subject, params, quest->loose, &spread_variants, &likelier);
    if ((likelier && verify_as_it_is(quest, spread, spread_variants)) ||
        verify_as_it_is(quest, params, variants)) {
        return true;
    }
    if (quest->own.distance < STRETCH_LEAVES && verify_retimed(quest, params, variants)) {
        return true;
    }
    if (spread != NULL && !likelier && verify_as_it_is(quest, spread, spread_variants)) {
        return true;
    }
    return quest->depth > READINGS_ONLY &&
           ((likelier && try_explaining(quest, spread, spread_variants, NAMED_MISTAKES)) ||
            try_explaining(quest, params, variants, NAMED_MISTAKES) ||
            (spread != NULL && !likelier &&
             try_explaining(quest, spread, spread_variants, NAMED_MISTAKES)));
}

/* Takes from the tune that was heard what is loose. False when the rest does not go with it. */
static bool take_tune(Params *params, Score heard, Score asked, const Freedom *loose)
{
    const bool same_count = heard.count == asked.count;
    for (size_t i = 0; i < heard.count; i++) {
        const Note ours = asked.at[same_count ? i : 0];
        Note *note = &heard.at[i];
        note->f0_hz = loose->pitches ? note->f0_hz : ours.f0_hz;
        note->volume = loose->volumes ? fabs(note->volume) : ours.volume;
        note->duration_s = loose->durations ? note->duration_s : ours.duration_s;
        note->extra_samples = loose->durations ? note->extra_samples : 0;
    }
    score_owner(params)->score = heard;
    return heard.count > 0 && (same_count || (asked.count > 1 && loose->pitches));
}

static bool verify_tune(Quest *quest, const Listener *listener, Params *params, Hypothesis variants)
{
    if (listener->finish != NULL) {
        listener->finish(quest->subject, params, &variants);
    }
    return verify_values(quest, params, variants);
}

static bool verify_as_stated(Quest *quest, const Prospect *prospect)
{
    const Subject *subject = quest->subject;
    const Score asked = score_owner(subject->params)->score;
    Params *params = rounded_params(&prospect->trial, subject->params);
    Hypothesis variants = trial_variants(&prospect->trial);
    if (!prospect->of_note) {
        return verify_values(
            quest, at_answers_length(subject, params, prospect->trial.loose, &variants), variants);
    }
    if (!frees_notes(quest->loose)) {
        score_owner(params)->score =
            score_owner(params_copy(subject->arena, subject->params))->score;
        return verify_tune(quest, prospect->listener, params, variants);
    }
    /* A lone note that fits is kept: to hear it again could move an edge across a sample. */
    Params *lone = params_copy(subject->arena, params);
    if (asked.count == 1 && prospect->trial.fits &&
        take_tune(lone, score_owner(lone)->score, asked, quest->loose) &&
        try_explaining(quest, lone, variants, READINGS_ONLY)) {
        return true;
    }
    /* A pitch that is fixed is found again by the last search, with any mistake in it. */
    const HeardNotes notes = hear_voice(subject, params, &variants, prospect->placing);
    return take_tune(params, score_of(subject, params, &variants, notes), asked, quest->loose) &&
           verify_tune(quest, prospect->listener, params, variants);
}

/* The longest one that fits shows most. */
static void keep_first_note(Quest *quest, const Prospect *prospect)
{
    const Trial *trial = &prospect->trial;
    const Signal x = trial->subject.answer;
    if (prospect->of_note && trial->fits && prospect->placing.onset == 0 &&
        (quest->first_note == NULL || x.count > quest->first_note->subject.answer.count)) {
        const Own own = {
            subject_with(&trial->subject, rounded_params(trial, quest->subject->params), x),
            {trial_variants(trial)},
            .asked = quest->subject->params,
            .cut = prospect->placing.cut};
        quest->first_note = arena_copy(own.subject.arena, &own, 1, sizeof own);
    }
}

/* A note that fits only by lasting longer than it sounds lacks the end of its envelope. */
static bool verify_with_omission(Quest *quest, const Prospect *prospect)
{
    const Trial *trial = &prospect->trial;
    const Placing placing = prospect->placing;
    const size_t longest = placing.count + placing.margin + OVERLAP;
    if (!prospect->of_note || placing.cut || !trial->fits ||
        view_render(&trial->subject, &trial->hypothesis, longest).count <= longest) {
        return false;
    }
    for (size_t v = 0; v < trial->subject.variants.count; v++) {
        Prospect other = *prospect;
        other.trial.hypothesis = with_variant(trial->hypothesis, trial->subject.variants.at[v]);
        if (trial->subject.variants.at[v]->omits &&
            fits(&trial->subject, &other.trial.hypothesis, horizon_of(trial)) &&
            verify_as_stated(quest, &other)) {
            return true;
        }
    }
    return false;
}

bool verify_prospect(Quest *quest, const Prospect *prospect)
{
    if (verify_as_stated(quest, prospect) || verify_with_omission(quest, prospect)) {
        return true;
    }
    keep_first_note(quest, prospect);
    if (prospect->listener->restate == NULL) {
        return false;
    }
    const Trial *trial = &prospect->trial;
    const Hypothesis variants = trial_variants(trial);
    Params *params = trial_params(trial);
    Prospect other = *prospect;
    prospect->listener->restate(params);
    other.trial = trial_new(quest->subject, params, trial->subject.answer, trial->loose, &variants);
    polish(&other.trial);
    return verify_as_stated(quest, &other);
}
