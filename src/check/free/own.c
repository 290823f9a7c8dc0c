#include "check/free/own.h"

#include "check/free/gain.h"
#include "check/free/listen.h"
#include "check/free/pitches.h"
#include "check/free/sketch/duet.h"
#include "check/free/tune/scribe.h"

#include <stdlib.h>

enum {
    SCORE_START = 1 << 17,  /* samples of a tune that show its instrument */
    MOST_HARMONICS = 16,    /* of an instrument that is only heard in several voices at once */
    SAMPLES_PER_VALUE = 8,  /* with fewer, values could be found for any signal */
    MOST_FITTING = 2,       /* of the starts for one note: more only give the same again */
    MOST_WITH_MISTAKES = 4, /* of the starts that readings did not explain */
};

/* Values that leave less than this share of the energy may only lack some digits. */
static const double NEARLY_RIGHT = 0.01;
static const double SAME_VALLEY = 0.1;

typedef struct {
    Trial trial;
    bool of_note;
    Placing placing;
    size_t order;
    const Listener *listener;
} Prospect;

typedef struct {
    const Subject *subject;
    const Freedom *loose;
    Depth depth;
    LIST(Prospect) unsolved;
    Own own;
    Own *first_note;
} Quest;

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
    return repair_by_length(&trial.subject, &trial.hypothesis, whole, true) ? trial_params(&trial)
                                                                            : params;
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
    Freedom *instrument = arena_copy(subject->arena, quest->loose, 1, sizeof *instrument);
    instrument->pitches = instrument->durations = false;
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
    return quest->depth > READINGS_ONLY && try_explaining(quest, params, variants, NAMED_MISTAKES);
}

/* Holds values for the whole answer against every sample. */
static bool verify(Quest *quest, Params *params, Hypothesis variants)
{
    Hypothesis spread_variants = variants;
    bool likelier = false;
    Params *spread =
        with_spread_time(quest->subject, params, quest->loose, &spread_variants, &likelier);
    return (likelier && verify_as_it_is(quest, spread, spread_variants)) ||
           verify_as_it_is(quest, params, variants) ||
           (spread != NULL && !likelier && verify_as_it_is(quest, spread, spread_variants));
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
    return verify(quest, params, variants);
}

static bool conclude_as_stated(Quest *quest, const Prospect *candidate)
{
    const Subject *subject = quest->subject;
    const Score asked = score_owner(subject->params)->score;
    Params *params = rounded_params(&candidate->trial, subject->params);
    Hypothesis variants = trial_variants(&candidate->trial);
    if (!candidate->of_note) {
        return verify(quest, at_answers_length(subject, params, candidate->trial.loose, &variants),
                      variants);
    }
    if (!frees_notes(quest->loose)) {
        score_owner(params)->score =
            score_owner(params_copy(subject->arena, subject->params))->score;
        return verify_tune(quest, candidate->listener, params, variants);
    }
    /* A lone note that fits is kept: to hear it again could move an edge across a sample. */
    Params *lone = params_copy(subject->arena, params);
    if (asked.count == 1 && candidate->trial.fits &&
        take_tune(lone, score_owner(lone)->score, asked, quest->loose) &&
        try_explaining(quest, lone, variants, READINGS_ONLY)) {
        return true;
    }
    /* A pitch that is fixed is found again by the last search, with any mistake in it. */
    const HeardNotes notes = hear_voice(subject, params, &variants, candidate->placing.onset);
    return take_tune(params, score_of(subject, params, &variants, notes), asked, quest->loose) &&
           verify_tune(quest, candidate->listener, params, variants);
}

/* The longest one that fits shows most. */
static void keep_first_note(Quest *quest, const Prospect *candidate)
{
    const Trial *trial = &candidate->trial;
    const Signal x = trial->subject.answer;
    if (candidate->of_note && trial->fits && candidate->placing.onset == 0 &&
        (quest->first_note == NULL || x.count > quest->first_note->subject.answer.count)) {
        const Own own = {
            subject_with(&trial->subject, rounded_params(trial, quest->subject->params), x),
            {trial_variants(trial)},
            .asked = quest->subject->params,
            .cut = candidate->placing.cut};
        quest->first_note = arena_copy(own.subject.arena, &own, 1, sizeof own);
    }
}

static Hypothesis toggled(Hypothesis variants, const Variant *fork)
{
    for (size_t i = 0; i < variants.variant_count; i++) {
        if (variants.variants[i] == fork) {
            return without_variant(variants, i);
        }
    }
    return fork == NULL ? variants : with_variant(variants, fork);
}

/* A note that fits only by lasting longer than it sounds lacks the end of its envelope. */
static bool conclude_with_omission(Quest *quest, const Prospect *candidate)
{
    const Trial *trial = &candidate->trial;
    const Placing placing = candidate->placing;
    const size_t longest = placing.count + placing.margin + OVERLAP;
    if (!candidate->of_note || placing.cut || !trial->fits ||
        render_hypothesis(&trial->subject, &trial->hypothesis, longest).count <= longest) {
        return false;
    }
    for (size_t v = 0; v < trial->subject.variants.count; v++) {
        Prospect other = *candidate;
        other.trial.hypothesis = with_variant(trial->hypothesis, trial->subject.variants.at[v]);
        if (trial->subject.variants.at[v]->omits &&
            fits(&trial->subject, &other.trial.hypothesis, horizon_of(trial)) &&
            conclude_as_stated(quest, &other)) {
            return true;
        }
    }
    return false;
}

static bool conclude(Quest *quest, const Prospect *candidate)
{
    if (conclude_as_stated(quest, candidate) || conclude_with_omission(quest, candidate)) {
        return true;
    }
    keep_first_note(quest, candidate);
    if (candidate->listener->restate == NULL && candidate->listener->fork == NULL) {
        return false;
    }
    const Trial *trial = &candidate->trial;
    const Hypothesis variants = toggled(trial_variants(trial), candidate->listener->fork);
    Params *params = trial_params(trial);
    Prospect other = *candidate;
    if (candidate->listener->restate != NULL) {
        candidate->listener->restate(params);
    }
    other.trial = trial_new(quest->subject, params, trial->subject.answer, trial->loose, &variants);
    polish(&other.trial);
    return conclude_as_stated(quest, &other);
}

/* Keeps the values that come nearest, in case none explain the answer. A trial is as far off as
 * what it leaves, and as what it has not looked at. */
static void remember(Quest *quest, const Prospect *candidate)
{
    const Trial *trial = &candidate->trial;
    const double share = (double)trial->subject.answer.count / (double)quest->subject->answer.count;
    const double distance = trial->error + NEARLY_RIGHT * (1 - share);
    if (candidate->placing.onset == 0 && distance < quest->own.distance) {
        const Subject *subject = quest->subject;
        quest->own =
            (Own){subject_with(subject, trial_params(trial),
                               candidate->of_note ? trial->subject.answer : subject->answer),
                  {trial_variants(trial)},
                  distance};
    }
}

static bool try_starts(Quest *quest, const Listener *listener, bool of_note, Placing placing)
{
    const Signal x =
        signal_slice(listener->x, 0, listener->enough > 0 ? listener->enough : SIZE_MAX);
    const Listener *kept = arena_copy(listener->arena, listener, 1, sizeof *listener);
    double valley = INFINITY;
    size_t fitting = 0;
    for (size_t i = 0;
         i < listener->starts.count && fitting < MOST_FITTING && *quest->subject->work != 0; i++) {
        Prospect candidate = {trial_new(quest->subject, listener->starts.at[i], x, listener->loose,
                                        &listener->variants),
                              of_note, placing, quest->unsolved.count, kept};
        polish(&candidate.trial);
        /* A start that has led into the same valley as an earlier one has nothing new to show. */
        if (!candidate.trial.fits && candidate.trial.error < MUCH_BETTER &&
            fabs(candidate.trial.error / valley - 1) < SAME_VALLEY) {
            continue;
        }
        const double polished = candidate.trial.error;
        const bool solved = solve_with_readings(&candidate.trial);
        remember(quest, &candidate);
        fitting += solved && of_note;
        if (!solved) {
            valley = fmin(valley, polished);
            LIST_ADD(listener->arena, quest->unsolved, candidate);
        } else if (conclude(quest, &candidate)) {
            return true;
        }
    }
    return false;
}

static Listener listener_for(const Quest *quest, Signal x, size_t count)
{
    return (Listener){quest->subject->arena, quest->subject, quest->loose, x, count};
}

static bool try_first_note(Quest *quest, Placing placing)
{
    const Subject *subject = quest->subject;
    const Score asked = score_owner(subject->params)->score;
    const Note *first = asked.at;
    while (first + 1 < asked.at + asked.count && is_rest(*first)) {
        first++;
    }
    const Note note =
        plain_note(is_rest(*first) ? key_to_hz(KEY_A4) : first->f0_hz, first->duration_s);
    Listener listener = listener_for(
        quest, signal_slice(subject->answer, placing.onset, placing.count - placing.margin),
        placing.count);
    /* The tune is heard at the pitches that it has, whichever it should have. */
    Freedom *loose = arena_copy(subject->arena, quest->loose, 1, sizeof *loose);
    loose->pitches |= frees_notes(loose);
    listener.loose = loose;
    subject->params->lab->checking->guess_note(&listener,
                                               playing(subject->arena, subject->params, note));
    for (size_t i = 0; loose->durations && i < listener.starts.count; i++) {
        const Params *owner = score_owner(listener.starts.at[i]);
        owner->score.at[0].duration_s =
            fmax(1 / listener.x.fs, duration_for(patch_of(subject->arena, owner), placing.count));
    }
    return try_starts(quest, &listener, true, placing);
}

static bool try_notes(Quest *quest)
{
    const Subject *subject = quest->subject;
    const Score asked = score_owner(subject->params)->score;
    if (subject->params->lab->checking->guess_note == NULL || asked.count == 0 ||
        (score_voice_count(asked) > 1 && !quest->loose->pitches)) {
        return false;
    }
    if (asked.count == 1) {
        return try_first_note(quest, (Placing){0, subject->answer.count});
    }
    const Placings placings = first_note_placings(subject);
    for (size_t i = 0; i < placings.count; i++) {
        if (try_first_note(quest, placings.at[i])) {
            return true;
        }
    }
    return false;
}

static bool may_have_voices(const Quest *quest)
{
    Arena *arena = quest->subject->arena;
    const Params *asked = quest->subject->params;
    const Freedom *loose = quest->loose;
    return note_flag(asked, NOTE_VOICES, true) != NULL && loose->pitches && loose->durations &&
           loose->volumes && lab_render(arena, asked).count == score_length(patch_of(arena, asked));
}

static bool try_voices_on(Quest *quest, const Params *instrument)
{
    const Subject *subject = quest->subject;
    double left;
    Hypothesis variants = variants_of_voices(subject, instrument, quest->depth, &left);
    const HeardNotes notes = left < NEARLY_RIGHT ? hear_voices(subject, instrument, &variants,
                                                               subject->answer.count, &left)
                                                 : (HeardNotes){0};
    Params *params = params_copy(subject->arena, instrument);
    params->score =
        left < NEARLY_RIGHT ? score_of(subject, instrument, &variants, notes) : (Score){0};
    return score_voice_count(params->score) > 1 && verify(quest, params, variants);
}

/* On the instrument that was asked for, or on that of two voices that start together. */
static bool try_voices(Quest *quest)
{
    if (!may_have_voices(quest)) {
        return false;
    }
    if (try_voices_on(quest, quest->subject->params)) {
        return true;
    }
    const Params *instrument =
        quest->loose->names.count > 0 ? hear_duet_instrument(quest->subject, quest->loose) : NULL;
    return instrument != NULL && try_voices_on(quest, instrument);
}

/* On the instrument of a first note that sounds alone. */
static bool try_later_voices(Quest *quest)
{
    return quest->first_note != NULL && !quest->first_note->cut && may_have_voices(quest) &&
           mistake_count(&quest->first_note->found.hypothesis) == 0 &&
           try_voices_on(quest, quest->first_note->subject.params);
}

static bool try_whole(Quest *quest)
{
    const Subject *subject = quest->subject;
    Listener listener = listener_for(quest, subject->answer, subject->answer.count);
    if (subject->params->lab->checking->guess != NULL) {
        subject->params->lab->checking->guess(&listener, subject->params);
    }
    if (listener.explained != NULL) {
        quest->own = *listener.explained;
        return true;
    }
    Freedom *instrument = arena_copy(subject->arena, listener.loose, 1, sizeof *instrument);
    instrument->pitches = instrument->durations = false;
    listener.loose = instrument;
    return try_starts(quest, &listener, false, (Placing){0});
}

/* From the values that were asked for, with room for more harmonics where voices hide them. */
static bool try_as_asked(Quest *quest)
{
    const Subject *subject = quest->subject;
    const Score asked = score_owner(subject->params)->score;
    Listener listener = listener_for(quest, subject->answer, subject->answer.count);
    Params *start = offer(&listener, subject->params);
    for (size_t i = 0; score_voice_count(asked) > 1 && i < start->values.count; i++) {
        const Value *value = &start->values.at[i];
        if (value->param->estimate == AS_AMPLITUDE) {
            const Vector padded =
                vector_new(subject->arena, max_size(value->numbers.count, MOST_HARMONICS));
            signal_add((Signal){padded.at, padded.count},
                       (Signal){value->numbers.at, value->numbers.count}, 1);
            take_numbers(&listener, start, value->param->name, padded);
        }
    }
    Freedom *instrument = arena_copy(subject->arena, quest->loose, 1, sizeof *instrument);
    instrument->pitches &= asked.count == 1;
    instrument->durations &= asked.count == 1;
    listener.loose = instrument;
    listener.enough = asked.count > 1 ? SCORE_START : 0;
    const size_t horizon = first_horizon(subject);
    return match(subject, &(Hypothesis){0}, horizon).error < MUCH_BETTER &&
           try_starts(quest, &listener, false, (Placing){0});
}

static int nearest_first(const void *left, const void *right)
{
    const Prospect *a = left;
    const Prospect *b = right;
    /* Errors of one order are alike, and then the guess's own order holds. */
    const double orders[] = {floor(log10(a->trial.error)), floor(log10(b->trial.error))};
    return orders[0] != orders[1] ? (orders[0] < orders[1] ? -1 : 1) : a->order < b->order ? -1 : 1;
}

static bool try_mistakes(Quest *quest)
{
    /* The guess's first start stays first: a gross mistake leaves it as far off as any. */
    if (quest->unsolved.count > 1) {
        qsort(quest->unsolved.at + 1, quest->unsolved.count - 1, sizeof(Prospect), nearest_first);
    }
    for (size_t i = 0; i < min_size(quest->unsolved.count, MOST_WITH_MISTAKES); i++) {
        Prospect *candidate = &quest->unsolved.at[i];
        const bool solved = solve_with_mistakes(&candidate->trial);
        if (solved && conclude(quest, candidate)) {
            return true;
        }
    }
    /* Even so, the other notes may be heard, and show the verdict where the fault lies. */
    for (size_t i = 0; i < min_size(quest->unsolved.count, MOST_WITH_MISTAKES); i++) {
        const Prospect *candidate = &quest->unsolved.at[i];
        if (candidate->of_note && !candidate->trial.fits &&
            candidate->trial.error < NEARLY_RIGHT / 3) {
            return conclude(quest, candidate);
        }
    }
    return false;
}

/* Each way may spend this share of the work that is left, so that the next has some. */
static bool within_share(Quest *quest, bool (*way)(Quest *), double share)
{
    size_t *work = quest->subject->work;
    const size_t kept = *work - (size_t)(share * (double)*work);
    *work -= kept;
    const bool found = way(quest);
    *work += kept;
    return found;
}

Own find_own(const Subject *subject, const Freedom *loose, Depth depth)
{
    Quest quest = {subject, loose, depth,
                   .own = {*subject, explain(subject, (Hypothesis){0}, READINGS_ONLY), INFINITY}};
    if (!quest.own.found.explained && !within_share(&quest, try_whole, 0.6) &&
        !within_share(&quest, try_voices, 0.4) && !within_share(&quest, try_notes, 0.6) &&
        !within_share(&quest, try_later_voices, 0.4) && !within_share(&quest, try_as_asked, 0.6) &&
        depth > READINGS_ONLY) {
        try_mistakes(&quest);
    }
    quest.own.first_note = quest.first_note;
    return quest.own;
}
