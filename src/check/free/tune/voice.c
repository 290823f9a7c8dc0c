/* One voice, note after note, by analysis through synthesis: each note is played on the student's
 * instrument and moved until it matches. */
#include "check/free/listen.h"
#include "check/free/tune/scribe.h"

enum {
    SLOWER = 8, /* a note may rise so many times more slowly than the last */
    GROWTH = 4,
    MOST_SHIFT = 4, /* samples by which a first onset is off */
    MOST_NOTES = 2000,
};

/* Shares of the energy that a note leaves: of the first window when its pitch may be right, and of
 * the whole when it is made out. */
static const double POSSIBLE = 0.4;
static const double MADE_OUT = 0.003;
/* A note that is put a period or two from its onset leaves more than this of the first window. */
static const double ON_ITS_ONSET = 0.002;
/* A distorted note that is repeated in phase leaves little of a block. But what it leaves is so
 * many times what the blocks before it left. */
static const double SUDDEN_END = 0.005;
static const double SUDDEN_RISE = 300;
/* A release that leaves no dip takes about this share of its note. */
static const double RELEASE_SHARE = 0.05;
/* The first step of a duration, as a share of it. */
static const double DURATION_STEP = 0.01;

static const Freedom PITCH = {.pitches = true};
static const Freedom PITCH_AND_DURATION = {.pitches = true, .durations = true};

static Trial trial_of(const Scribe *scribe, Note note, size_t onset, size_t count,
                      const Freedom *loose)
{
    const Subject *subject = scribe->subject;
    note.volume = 1;
    return trial_new(subject, playing(subject->arena, scribe->instrument, note),
                     signal_slice(subject->answer, onset, count), loose, &scribe->variants);
}

static Note note_of(const Trial *trial)
{
    Note note = score_owner(trial_params(trial))->score.at[0];
    note.volume = match(&trial->subject, &trial->hypothesis, trial->subject.answer.count).gain;
    return note;
}

/* The first sample at which x and the model, at the gain of the first `trusted`, have parted. */
static size_t parting(const Scribe *scribe, Signal x, Signal model, size_t trusted, size_t block)
{
    const double tolerance = 2 * scribe->subject->tolerance;
    Subject part = *scribe->subject;
    part.answer = signal_slice(x, 0, model.count);
    const Signal left = signal_new(part.arena, part.answer.count, x.fs);
    const double gain = match_signal(&part, model, trusted).gain;
    fill_residual(&part, model, gain, left);
    size_t n = 0;
    /* An edge on another sample is sudden too. */
    const bool smooth = scribe->patch->stage.filter == NULL;
    for (double before = INFINITY; n < left.count; n += block) {
        const double energy = gain * gain * signal_energy(signal_slice(model, n, block));
        const double off = signal_energy(signal_slice(left, n, block));
        const double share = smooth && off > SUDDEN_RISE * before ? SUDDEN_END : ENDED;
        if (!(off <= share * energy + (double)block * tolerance * tolerance)) {
            break;
        }
        before = n < block ? INFINITY : signal_energy(signal_slice(left, n - block, block));
    }
    if (n >= left.count) {
        return left.count;
    }
    const size_t latest = min_size(n + block, left.count);
    n -= min_size(n, 2 * block);
    const double usual = signal_peak(
        signal_slice(left, n - min_size(n, GROWTH * block), min_size(n, GROWTH * block)));
    while (n < latest && fabs(left.at[n]) <= fmax(tolerance, 2 * usual)) {
        n++;
    }
    return n;
}

/* A period of the note, within limits. */
static size_t block_of(Note note, double fs, size_t window)
{
    return max_size(OVERLAP, min_size(sample_count(1 / note.f0_hz, fs) + 1, window / 2));
}

/* A note that just stops is followed, with its pitch ever finer, until the answer parts from it. */
static Trial follow_to_end(const Scribe *scribe, HeardNote *heard, size_t window)
{
    Arena *arena = scribe->subject->arena;
    const Signal x = signal_slice(scribe->subject->answer, heard->onset, SIZE_MAX);
    const size_t block = block_of(heard->note, x.fs, window);
    Note note = heard->note;
    note.duration_s = duration_for(scribe->patch, x.count);
    size_t reached = 0;
    for (bool further = true; further && *scribe->subject->work > 0;) {
        const ArenaMark scratch = arena_mark(arena);
        const Signal model =
            sound_note(scribe, note, min_size(x.count, max_size(GROWTH * reached, window)));
        const size_t end = parting(scribe, x, model, max_size(reached, window / GROWTH), block);
        further = end > reached + block;
        reached = end;
        Trial trial = trial_of(scribe, note, heard->onset, max_size(reached, block), &PITCH);
        refine_pitch(&trial, further ? reached : block);
        note.f0_hz = further ? note_of(&trial).f0_hz : note.f0_hz;
        arena_release(arena, scratch);
    }
    note.duration_s = fmax(0, duration_for(scribe->patch, reached));
    Trial trial =
        trial_of(scribe, note, heard->onset, reached - min_size(reached / 2, OVERLAP), &PITCH);
    polish(&trial);
    heard->end = heard->onset + reached;
    return trial;
}

static const Knob *duration_knob(const Trial *trial)
{
    return trial->hypothesis.tweaks[trial->hypothesis.tweak_count - 1].knob;
}

/* Where the time axis slips at each corner, and every corner moves with the duration, only a part
 * of a sample around the right duration matches. The note's length says where to look. */
static void scan_duration(Trial *trial, double near_s)
{
    enum { STEPS_PER_SAMPLE = 4 };
    const Subject *subject = &trial->subject;
    const Knob *knob = duration_knob(trial);
    const Hypothesis start = without_tweak(trial->hypothesis, trial->hypothesis.tweak_count - 1);
    const Slopes *slopes = slopes_of(subject, &start, subject->answer.count);
    Trial best = *trial;
    double least = INFINITY;
    for (int step = -STEPS_PER_SAMPLE * SEGMENT_COUNT; step <= STEPS_PER_SAMPLE * SEGMENT_COUNT;
         step++) {
        const Hypothesis tried =
            with_tweak(start, knob, near_s + (step + 0.5) / STEPS_PER_SAMPLE / subject->answer.fs);
        const double error = error_after_step(subject, slopes, &tried);
        best.hypothesis = error < least ? tried : best.hypothesis;
        least = fmin(least, error);
    }
    polish(&best);
    *trial = best.error < trial->error ? best : *trial;
}

static Trial fit_between(const Scribe *scribe, Note note, Placing placing, size_t window)
{
    note.duration_s = fmax(duration_for(scribe->patch, placing.count), 1 / scribe->patch->fs);
    Trial trial =
        trial_of(scribe, note, placing.onset, placing.count - placing.margin, &PITCH_AND_DURATION);
    for (size_t horizon = window; horizon < placing.count; horizon *= GROWTH) {
        refine_pitch(&trial, horizon);
    }
    polish(&trial);
    if (!trial.fits && trial.error < ENDED) {
        const Knob *duration = duration_knob(&trial);
        step_to_best(&trial.subject, &trial.hypothesis, duration, DURATION_STEP * duration->scale,
                     trial.subject.answer.count);
        polish(&trial);
    }
    const bool slips = holds_template(&scribe->variants);
    const Trial rounded = with_round_times(&trial, slips && !trial.fits);
    if (!rounded.fits) {
        settle_corners(&trial);
    }
    if (!rounded.fits && !trial.fits && slips && placing.margin == 0) {
        scan_duration(&trial, note.duration_s);
    }
    return rounded.fits || (!trial.fits && rounded.error < trial.error) ? rounded : trial;
}

/* The share of a note's energy that may be left of it when it is made out. */
static double most_left(const Scribe *scribe)
{
    return holds_template(&scribe->variants) ? SURE : MADE_OUT;
}

static bool is_better(const Trial *a, const Trial *b)
{
    return a->fits != b->fits ? a->fits : a->error < b->error;
}

/* Distortion can fill the dip after a short note. The answer still parts from a note that goes on,
 * where the release begins. */
static Placing placing_by_release(const Scribe *scribe, HeardNote heard, size_t window)
{
    follow_to_end(scribe, &heard, window);
    const size_t held = heard.end - heard.onset;
    const size_t count = sample_count((double)held / (1 - RELEASE_SHARE), 1);
    return (Placing){heard.onset, count, (count - held) / 2};
}

/* A note whose envelope shows its duration, which lies near one of the next dips. */
static Trial fit_to_dip(const Scribe *scribe, HeardNote *heard, size_t window)
{
    const Placings placings = note_placings(
        scribe->subject, heard->onset, heard->note.f0_hz > STILL_HZ ? heard->note.f0_hz : INFINITY);
    const size_t tries = placings.count + (scribe->patch->stage.segments == NULL);
    Trial best = {.error = INFINITY};
    for (size_t i = 0; i < tries && !best.fits && best.error > most_left(scribe); i++) {
        const Placing placing =
            i < placings.count ? placings.at[i] : placing_by_release(scribe, *heard, window);
        if (i == placings.count && placing.count < window) {
            break;
        }
        const Trial trial = fit_between(scribe, heard->note, placing, window);
        heard->end = is_better(&trial, &best) ? heard->onset + placing.count : heard->end;
        best = is_better(&trial, &best) ? trial : best;
    }
    /* Slips may have pulled the duration further aside than the dip is. */
    if (best.fits || (best.error < 1 && !holds_template(&scribe->variants))) {
        heard->end = heard->onset + scribe->patch->stage.length(scribe->patch, note_of(&best));
    }
    return best;
}

/* False when it cannot be made out. Only a first note's onset is `fixed`. */
static bool hear_note(const Scribe *scribe, HeardNote *heard, size_t window, bool fixed)
{
    Trial (*const fit_note)(const Scribe *, HeardNote *, size_t) =
        scribe->open_ended ? follow_to_end : fit_to_dip;
    const ArenaMark scratch = arena_mark(scribe->subject->arena);
    const size_t first_onset = heard->onset;
    Trial best = fit_note(scribe, heard, window);
    for (int way = -1; way <= 1 && !fixed && best.error < POSSIBLE && heard->onset == first_onset;
         way += 2) {
        for (size_t shift = 0;
             shift < MOST_SHIFT && !(best.fits && best.error < MADE_OUT * MADE_OUT); shift++) {
            HeardNote moved = {note_of(&best), way < 0 ? heard->onset - 1 : heard->onset + 1};
            const Trial trial = fit_note(scribe, &moved, window);
            /* Edges that go the other way can leave more than a wrong onset does. */
            const bool better = scribe->patch->stage.filter != NULL ? is_better(&trial, &best)
                                                                    : trial.error < best.error;
            if (!better || moved.end <= moved.onset + OVERLAP) {
                break;
            }
            best = trial;
            *heard = moved;
        }
    }
    const bool made_out =
        (best.fits || best.error < most_left(scribe)) && heard->end > heard->onset + OVERLAP;
    if (made_out) {
        heard->note = score_owner(rounded_params(&best, best.subject.params))->score.at[0];
        heard->note.volume = note_of(&best).volume;
    }
    arena_release(scribe->subject->arena, scratch);
    return made_out;
}

/* Once it is known on which sample a note ends, all of it is fitted. */
static void close_note(const Scribe *scribe, HeardNote *heard, size_t end)
{
    const Patch *patch = scribe->patch;
    const ArenaMark scratch = arena_mark(patch->arena);
    const size_t count = end - heard->onset;
    Note note = heard->note;
    note.duration_s =
        scribe->open_ended ? round_time_s(duration_for(patch, count), patch->fs) : note.duration_s;
    note = with_length(patch, note, count);
    const Trial kept = trial_of(scribe, note, heard->onset, count, &PITCH);
    if (!fits(&kept.subject, &kept.hypothesis, count)) {
        Trial polished = scribe->open_ended ? kept
                                            : fit_between(scribe, heard->note,
                                                          (Placing){heard->onset, count}, count);
        polish(&polished);
        note = polished.error < kept.error || polished.fits ? note_of(&polished) : note;
    }
    heard->note = note;
    heard->end = end;
    arena_release(patch->arena, scratch);
}

/* A note that is cut off while it is loud may have a sample or two more before a rest. */
static size_t end_before_rest(const Subject *subject, size_t end)
{
    const size_t latest = end + OVERLAP / 2;
    while (end < subject->answer.count && first_loud(subject, end) < latest) {
        end++;
    }
    return min_size(end, subject->answer.count);
}

/* How far the end of a note that just stops may be from where it parted: an edge that falls on
 * another sample looks like the next note. */
static size_t doubt_of(const Scribe *scribe, Note note)
{
    const double fs = scribe->patch->fs;
    return scribe->open_ended ? 3 * block_of(note, fs, sample_count(WINDOWS_S[2], fs)) : 0;
}

/* How long before it is loud a note may have begun. After a rest of exact zeros, it takes longer to
 * get loud than it took to leave 0. */
static size_t lead_after_rest(const Subject *subject, size_t end, size_t loud)
{
    enum { TIMES = 3 };
    size_t first = end + OVERLAP / 2;
    while (first < loud && subject->answer.at[first] == 0) {
        first++;
    }
    return first > end + OVERLAP && first <= loud ? TIMES * (loud - first) + OVERLAP : SIZE_MAX;
}

/* The note after the last of the list, which is then closed. False when there is none to be made
 * out. */
static bool hear_next(const Scribe *scribe, HeardNotes notes, HeardNote *next)
{
    const Subject *subject = scribe->subject;
    HeardNote *last = &notes.at[notes.count - 1];
    const HeardNote *model = last;
    while (model > notes.at && model->note.f0_hz < key_to_hz(1)) {
        model--;
    }
    const size_t loud = first_loud(subject, last->end + OVERLAP / 2);
    const size_t rise = first_loud(subject, last->onset) - last->onset;
    const size_t lead =
        min_size(SLOWER * rise + OVERLAP, lead_after_rest(subject, last->end, loud));
    const size_t earliest = max_size(last->end - OVERLAP, loud - min_size(loud, lead));
    const Note like = plain_note(model->note.f0_hz, model->note.duration_s);
    const size_t doubt = min_size(doubt_of(scribe, like), (last->end - last->onset) / 2);
    Opening opening = find_opening(scribe, like, earliest, loud);
    if (opening.misfit > ON_ITS_ONSET && doubt > 0) {
        const Opening wider = find_opening(scribe, like, last->end - doubt, last->end + doubt);
        /* A sample or two are for the note's own fit to decide. */
        const bool elsewhere =
            fabs((double)wider.heard.onset - (double)opening.heard.onset) > MOST_SHIFT;
        if (wider.misfit < MUCH_BETTER * opening.misfit && (elsewhere || opening.misfit > SURE)) {
            last->end = wider.heard.onset;
            opening = wider;
        }
    }
    *next = opening.heard;
    /* Without a pitch there is no phase to go by. */
    next->onset =
        next->note.f0_hz > STILL_HZ || loud > last->end + OVERLAP ? next->onset : last->end;
    if (opening.misfit > POSSIBLE || !hear_note(scribe, next, opening.window, false) ||
        next->onset <= last->onset + OVERLAP) {
        return false;
    }
    close_note(scribe, last,
               next->onset <= last->end + OVERLAP ? next->onset
                                                  : end_before_rest(subject, last->end));
    return true;
}

HeardNotes hear_voice(const Subject *subject, const Params *first, const Hypothesis *variants,
                      Placing placing)
{
    const size_t onset = placing.onset;
    const Signal x = subject->answer;
    Scribe scribe = scribe_new(subject, first, variants);
    HeardNote heard = {score_owner(first)->score.at[0], onset};
    const size_t length = scribe.patch->stage.length(scribe.patch, heard.note);
    scribe.open_ended = is_open_ended(&scribe, heard.note);
    HeardNotes notes = {0};
    if (!scribe.open_ended && !(placing.cut && scribe.patch->stage.segments == NULL)) {
        const Trial trial =
            trial_of(&scribe, heard.note, onset, length - min_size(length / 2, OVERLAP), &PITCH);
        heard = (HeardNote){note_of(&trial), onset, onset + length};
    } else if (!hear_note(&scribe, &heard, min_size(length, sample_count(WINDOWS_S[0], x.fs)),
                          true)) {
        return notes;
    }
    scribe.gain = heard.note.volume;
    do {
        LIST_ADD(subject->arena, notes, heard);
        const size_t loud = first_loud(subject, heard.end + OVERLAP / 2);
        if (loud + OVERLAP + doubt_of(&scribe, heard.note) >= x.count) {
            close_note(&scribe, &notes.at[notes.count - 1],
                       x.count <= heard.end + OVERLAP || loud + OVERLAP < x.count
                           ? x.count
                           : end_before_rest(subject, heard.end));
            return notes;
        }
    } while (notes.count < MOST_NOTES && heard.end > OVERLAP && hear_next(&scribe, notes, &heard));
    return (HeardNotes){0};
}
