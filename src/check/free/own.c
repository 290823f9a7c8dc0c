/* Chooses what to try, and in which order. */
#include "check/free/own.h"

#include "check/free/sketch/duet.h"
#include "check/free/verify.h"

#include <stdlib.h>

enum {
    SCORE_START = 1 << 17,     /* samples of a tune that show its instrument */
    MOST_HARMONICS = 16,       /* of an instrument that is only heard in several voices at once */
    MOST_FITTING = 2,          /* of the starts for one note: more only give the same again */
    MISTAKES_WORK = 200000000, /* each start may spend half of what is left of it */
    MOST_WITH_MISTAKES = 4,    /* of the starts that readings did not explain */
};

/* Two starts whose errors differ by less than this share have led to the same values. */
static const double SAME_VALLEY = 0.1;

/* Keeps the values that come nearest, in case none explain the answer. A trial's distance is its
 * error, plus a little for the share of the answer that it has not looked at. */
static void remember(Quest *quest, const Prospect *prospect)
{
    const Trial *trial = &prospect->trial;
    const double share = (double)trial->subject.answer.count / (double)quest->subject->answer.count;
    const double distance = trial->error + NEARLY_RIGHT * (1 - share);
    if (prospect->placing.onset == 0 && distance < quest->own.distance) {
        const Subject *subject = quest->subject;
        quest->own =
            (Own){subject_with(subject, trial_params(trial),
                               prospect->of_note ? trial->subject.answer : subject->answer),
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
        Prospect prospect = {trial_new(quest->subject, listener->starts.at[i], x, listener->loose,
                                       &listener->variants),
                             of_note, placing, quest->unsolved.count, kept};
        polish(&prospect.trial);
        /* A start that has led into the same valley as an earlier one has nothing new to show. */
        if (!prospect.trial.fits && prospect.trial.error < MUCH_BETTER &&
            fabs(prospect.trial.error / valley - 1) < SAME_VALLEY) {
            continue;
        }
        const double polished = prospect.trial.error;
        const bool solved = solve_with_readings(&prospect.trial);
        remember(quest, &prospect);
        fitting += solved && of_note;
        if (!solved) {
            valley = fmin(valley, polished);
            LIST_ADD(listener->arena, quest->unsolved, prospect);
        } else if (verify_prospect(quest, &prospect)) {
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
    const bool segmented = has_segments(subject->arena, subject->params);
    for (size_t i = 0; i < placings.count; i++) {
        /* An envelope without segments starts alike in a note of any length. So where a shorter
         * placing came near and did not fit, a longer one will not fit either. */
        const bool in_vain = !segmented && quest->own.distance < NEAR &&
                             quest->first_note == NULL && placings.at[i].onset == 0 &&
                             placings.at[i].count > placings.at[0].count;
        if (!in_vain && try_first_note(quest, placings.at[i])) {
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
    Hypothesis variants = {0};
    const HeardNotes notes = hear_voices(subject, instrument, quest->depth, &variants);
    if (notes.count == 0) {
        return false;
    }
    Params *params = params_copy(subject->arena, instrument);
    params->score = score_of(subject, instrument, &variants, notes);
    return score_voice_count(params->score) > 1 && verify_values(quest, params, variants);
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
    listener.loose = with_notes_held(subject->arena, listener.loose);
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

/* A gross mistake, such as one in every pitch, leaves a guess nothing to go by. But with that
 * mistake, the values that were asked for may be near enough to start from. */
static bool try_gross_mistake(Quest *quest)
{
    const Subject *subject = quest->subject;
    const size_t horizon = first_horizon(subject);
    Listener listener = listener_for(quest, subject->answer, subject->answer.count);
    double least = MUCH_BETTER * match(subject, &(Hypothesis){0}, horizon).error;
    for (size_t v = 0; v < subject->variants.count; v++) {
        const Hypothesis slip = with_variant((Hypothesis){0}, subject->variants.at[v]);
        if (subject->variants.at[v]->kind == MISTAKE &&
            match(subject, &slip, horizon).error < CLEARLY_BETTER * least) {
            least = match(subject, &slip, horizon).error;
            listener.variants = slip;
        }
    }
    offer(&listener, subject->params);
    return listener.variants.variant_count > 0 && !frees_notes(quest->loose) &&
           try_starts(quest, &listener, false, (Placing){0});
}

static int nearest_first(const void *left, const void *right)
{
    const Prospect *a = left;
    const Prospect *b = right;
    /* Errors within one power of ten count as equal. The guess's own order then decides. */
    return order_by_keys((double[]){floor(log10(a->trial.error)), (double)a->order},
                         (double[]){floor(log10(b->trial.error)), (double)b->order}, 2);
}

static bool try_mistakes(Quest *quest)
{
    size_t *work = quest->subject->work;
    size_t allowed = MISTAKES_WORK;
    /* The guess's first start stays first: a gross mistake leaves it as far off as any. */
    if (quest->unsolved.count > 1) {
        qsort(quest->unsolved.at + 1, quest->unsolved.count - 1, sizeof(Prospect), nearest_first);
    }
    for (size_t i = 0; i < min_size(quest->unsolved.count, MOST_WITH_MISTAKES); i++) {
        Prospect *prospect = &quest->unsolved.at[i];
        const size_t kept = *work - min_size(*work, allowed / 2);
        *work -= kept;
        allowed -= *work;
        const bool solved = solve_with_mistakes(&prospect->trial);
        allowed += *work;
        *work += kept;
        if (solved && verify_prospect(quest, prospect)) {
            return true;
        }
    }
    /* Even so, the other notes may be heard, and show the verdict where the fault lies. */
    for (size_t i = 0; i < min_size(quest->unsolved.count, MOST_WITH_MISTAKES); i++) {
        const Prospect *prospect = &quest->unsolved.at[i];
        if (prospect->of_note && !prospect->trial.fits &&
            prospect->trial.error < NEARLY_RIGHT / 3) {
            return verify_prospect(quest, prospect);
        }
    }
    return false;
}

/* The ways to find a student's values, in the order in which they are tried. Each may spend only a
 * share of the work that is left, so that the next has some. */
typedef struct {
    bool (*find)(Quest *quest);
    double share;
    bool for_mistakes; /* it is left out where only readings are wanted */
} Approach;

static const Approach APPROACHES[] = {
    {try_whole, 0.6},        {try_voices, 0.4},   {try_notes, 0.6},
    {try_later_voices, 0.4}, {try_as_asked, 0.6}, {try_mistakes, 0.9, .for_mistakes = true},
};

static bool try_approach(Quest *quest, Approach approach)
{
    if (approach.for_mistakes && quest->depth == READINGS_ONLY) {
        return false;
    }
    size_t *work = quest->subject->work;
    const size_t kept = *work - (size_t)(approach.share * (double)*work);
    *work -= kept;
    const bool found = approach.find(quest);
    *work += kept;
    return found;
}

Own find_own(const Subject *subject, const Freedom *loose, Depth depth)
{
    Quest quest = {subject, loose, depth, .own = {*subject, .distance = INFINITY}};
    if (match(subject, &(Hypothesis){0}, first_horizon(subject)).error < HOPELESS) {
        quest.own.found = explain(subject, (Hypothesis){0}, READINGS_ONLY);
    }
    bool found = quest.own.found.explained;
    for (size_t i = 0; i < COUNT_OF(APPROACHES) && !found; i++) {
        found = try_approach(&quest, APPROACHES[i]);
    }
    if (!found && depth > READINGS_ONLY) {
        try_gross_mistake(&quest);
    }
    quest.own.first_note = quest.first_note;
    quest.own.asked = subject->params;
    return quest.own;
}
