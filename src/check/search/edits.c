/* The repairs that edit the score. */
#include "check/search/search.h"

/* A note of the hypothesis's score, and where it lies. */
typedef struct {
    size_t index; /* the score's count for "after the voice's last note" */
    size_t onset;
    Note note, before; /* `before` lasts 0 s when there is none */
    size_t before_index;
} Place;

enum {
    NEAR = 64,     /* a note that ends within this many samples is over: the next one is meant */
    LISTEN = 2048, /* samples that tell neighbouring keys apart */
    MAX_VOICES = 8,
    MAX_WRONG_NOTES = 4, /* with more, it is another tune */
};

/* A key that leaves more than this of what is heard is not the one that is played. */
static const double MOST_KEY_ERROR = 0.5;
/* An edit that leaves less than this has left only the rounding of 16 bits, and needs no rival. */
static const double WINNING_COST = 1e-7;
/* What lies this close is what the score says: a table's rounding, or the estimate's own error. */
static const double SAME_KEY_CENTS = 5;
static const double SAME_VOLUME = 0.01;
static const double SAME_DURATION_S = 0.002;

/* The note of the voice that sounds at a sample, or is about to. */
static Place place_at(const Patch *patch, size_t voice, size_t sample)
{
    Place place = {patch->score.count};
    for (size_t i = 0; i < patch->score.count; i++) {
        const Note note = patch->score.at[i];
        const size_t length = patch->stage.length(patch, note);
        if (note.voice == voice && place.onset + length > sample + NEAR) {
            place.index = i;
            place.note = note;
            break;
        }
        if (note.voice == voice) {
            place.onset += length;
            place.before = place.note = note;
            place.before_index = i;
        }
    }
    return place;
}

/* Fills in one place for each voice; returns how many. */
static size_t places_at(const Subject *subject, const Hypothesis *hypothesis, size_t sample,
                        Place *places)
{
    const ArenaMark scratch = arena_mark(subject->arena);
    const Params *params =
        hypothesis_params(subject->arena, hypothesis, subject->params, subject->answer.count);
    const Patch *patch = hypothesis_patch(subject->arena, hypothesis, score_owner(params), 0, NULL);
    const size_t voices = min_size(score_voice_count(patch->score), MAX_VOICES);
    for (size_t voice = 0; voice < voices; voice++) {
        places[voice] = place_at(patch, voice, sample);
    }
    arena_release(subject->arena, scratch);
    return voices;
}

typedef struct {
    const Subject *subject;
    const Hypothesis *start;
    size_t horizon;
    Hypothesis best;
    double cost;
} Contest;

static Contest contest_new(const Subject *subject, const Hypothesis *start, size_t horizon)
{
    return (Contest){subject, start, horizon, *start, match_cost(match(subject, start, horizon))};
}

static void enter(Contest *contest, Edit edit)
{
    if (contest->cost < WINNING_COST && edit.kind != EDIT_SAMPLES) {
        return;
    }
    const Hypothesis edited = with_edit(*contest->start, edit);
    const double cost = match_cost(match(contest->subject, &edited, contest->horizon));
    if (cost < CLEARLY_BETTER * contest->cost) {
        contest->best = edited;
        contest->cost = cost;
    }
}

bool repair_by_samples(const Subject *subject, Hypothesis *hypothesis, Stretch stretch)
{
    Place places[MAX_VOICES];
    const size_t voices =
        stretch.trusted == 0 ? 0 : places_at(subject, hypothesis, stretch.departure, places);
    for (size_t voice = 0; voice < voices; voice++) {
        const Place place = places[voice];
        if (place.before.duration_s == 0 || stretch.departure > place.onset + LISTEN) {
            continue;
        }
        const Hypothesis start = *hypothesis;
        Contest contest = contest_new(subject, &start, stretch.horizon);
        for (int extra = -LENGTH_SLACK; extra <= LENGTH_SLACK; extra++) {
            enter(&contest, (Edit){EDIT_SAMPLES, .note = {.duration_s = place.before.duration_s,
                                                          .extra_samples = extra}});
        }
        *hypothesis = contest.best;
        if (hypothesis->edit_count > start.edit_count &&
            (fits(subject, hypothesis, stretch.horizon) ||
             repair_by_variants(subject, hypothesis, stretch, ALL_READINGS))) {
            return true;
        }
    }
    return false;
}

/* The note that the answer plays at a place: the key that best matches what is left there when the
 * hypothesis's own note is taken out. */
static Note note_heard(const Subject *subject, const Hypothesis *hypothesis, Place place,
                       double gain)
{
    Arena *arena = subject->arena;
    const ArenaMark scratch = arena_mark(arena);
    Note heard = place.note;
    heard.f0_hz = 0;
    const bool exists =
        place.index <
        score_owner(hypothesis_params(arena, hypothesis, subject->params, 0))->score.count;
    const Hypothesis muted =
        exists ? with_edit(*hypothesis, (Edit){EDIT_REPLACE, place.index, heard}) : *hypothesis;
    const Signal left = signal_copy(arena, signal_slice(subject->answer, place.onset, LISTEN));
    signal_add(
        left, signal_slice(view_render(subject, &muted, place.onset + LISTEN), place.onset, LISTEN),
        -gain);

    Params *solo = hypothesis_params(arena, hypothesis, subject->params, left.count);
    Note alone = {.duration_s = place.note.duration_s, .volume = 1};
    score_owner(solo)->score = (Score){&alone, 1};
    const Patch *patch = hypothesis_patch(arena, hypothesis, solo, LISTEN, NULL);
    Subject listener = *subject;
    listener.answer = left;
    double least = MOST_KEY_ERROR;
    for (int key = 1; key <= KEY_HIGHEST && signal_peak(left) > 4 * subject->tolerance; key++) {
        const ArenaMark render = arena_mark(arena);
        alone.f0_hz = key_to_hz(key);
        const Match tried = match_signal(&listener, patch->stage.sound(patch), LISTEN);
        if (tried.error < least) {
            least = tried.error;
            heard.f0_hz = alone.f0_hz;
            const double volume = tried.gain / gain;
            heard.volume =
                place.onset == 0 || fabs(volume - place.note.volume) < SAME_VOLUME * volume
                    ? place.note.volume
                    : volume;
        }
        arena_release(arena, render);
    }
    arena_release(arena, scratch);
    return heard;
}

static Note lasting(Note note, double duration_s)
{
    note.duration_s = duration_s;
    return note;
}

/* Another duration for a note: the usual slips, and the one that makes the total length right. */
static void enter_durations(Contest *contest, size_t index, Note note, double missing_s)
{
    const double durations_s[] = {note.duration_s + missing_s, 2 * note.duration_s,
                                  note.duration_s / 2};
    for (size_t i = 0; note.duration_s > 0 && i < COUNT_OF(durations_s); i++) {
        if (durations_s[i] > 0 && fabs(durations_s[i] - note.duration_s) > SAME_DURATION_S) {
            enter(contest, (Edit){EDIT_REPLACE, index, lasting(note, durations_s[i]), note});
        }
    }
}

/* An extra note is often one of the score's own. */
static void enter_repeat(Contest *contest, Place place, Note heard)
{
    const Score score = score_owner(contest->subject->params)->score;
    for (const Note *note = score.at; note < score.at + score.count; note++) {
        if (note->voice == heard.voice &&
            fabs(cents_between(note->f0_hz, heard.f0_hz)) < SAME_KEY_CENTS) {
            enter(contest, (Edit){EDIT_INSERT, place.index, *note});
            return;
        }
    }
}

static void enter_edits(Contest *contest, Place place, Note heard, size_t notes, double missing_s)
{
    const bool same_key = heard.f0_hz == place.note.f0_hz ||
                          fabs(cents_between(heard.f0_hz, place.note.f0_hz)) < SAME_KEY_CENTS;
    heard.f0_hz = same_key ? place.note.f0_hz : heard.f0_hz;
    if (place.index < notes) {
        Note only_pitch = heard;
        only_pitch.volume = place.note.volume;
        enter(contest, (Edit){EDIT_REPLACE, place.index, only_pitch, place.note});
        enter(contest, (Edit){EDIT_REPLACE, place.index, heard, place.note});
    }
    if (place.index < notes && notes > 1) {
        enter(contest, (Edit){EDIT_DELETE, place.index, .original = place.note});
        enter_durations(contest, place.index, place.note, missing_s);
    }
    if (notes > 1) {
        Note level = lasting(heard, fmax(missing_s, 0));
        level.volume = place.note.volume;
        enter(contest, (Edit){EDIT_INSERT, place.index, place.before});
        enter(contest, (Edit){EDIT_INSERT, place.index, level});
        enter_repeat(contest, place, heard);
        enter(contest, (Edit){EDIT_INSERT, place.index, heard});
        enter(contest, (Edit){EDIT_INSERT, place.index, lasting(heard, fmax(missing_s, 0))});
        enter(contest, (Edit){EDIT_INSERT, place.index, lasting(heard, place.before.duration_s)});
        enter_durations(contest, place.before_index, place.before, missing_s);
    }
}

static size_t wrong_note_count(const Hypothesis *hypothesis)
{
    size_t count = 0;
    for (size_t i = 0; i < hypothesis->edit_count; i++) {
        count += hypothesis->edits[i].kind != EDIT_SAMPLES;
    }
    return count;
}

/* The answer's length less the hypothesis's, to the millisecond. */
static double missing_seconds(const Subject *subject, const Hypothesis *hypothesis, size_t *notes)
{
    const ArenaMark scratch = arena_mark(subject->arena);
    const Params *params =
        hypothesis_params(subject->arena, hypothesis, subject->params, subject->answer.count);
    *notes = score_owner(params)->score.count;
    const size_t count = view_render(subject, hypothesis, 4 * full_horizon(subject)).count;
    arena_release(subject->arena, scratch);
    return round(1000 * ((double)subject->answer.count - (double)count) / subject->answer.fs) /
           1000;
}

bool repair_by_notes(const Subject *subject, Hypothesis *hypothesis, Stretch stretch)
{
    Place places[MAX_VOICES];
    const size_t voices = places_at(subject, hypothesis, stretch.departure, places);
    if (voices == 0 || wrong_note_count(hypothesis) == MAX_WRONG_NOTES) {
        return false;
    }
    size_t notes;
    const double missing_s = missing_seconds(subject, hypothesis, &notes);
    const double gain = stretch.trusted == 0 ? 1 : match(subject, hypothesis, stretch.trusted).gain;
    const Hypothesis start = *hypothesis;
    /* Only the notes that follow tell a wrong note from a missing or an extra one. */
    Contest contest = contest_new(subject, &start, full_horizon(subject));
    for (size_t voice = 0; voice < voices; voice++) {
        enter_edits(&contest, places[voice], note_heard(subject, &start, places[voice], gain),
                    notes, missing_s);
    }
    *hypothesis = contest.best;
    return hypothesis->edit_count > start.edit_count &&
           (fits(subject, hypothesis, stretch.horizon) ||
            repair_by_variants(subject, hypothesis, stretch, ALL_READINGS) ||
            repair_by_samples(subject, hypothesis, stretch) ||
            (stretch.trusted == 0 &&
             repair_by_variants(subject, hypothesis, stretch, SINGLE_MISTAKES)));
}
