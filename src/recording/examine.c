/* From a recording's samples to the findings. */
#include "analysis/whole/chord.h"
#include "base/limits.h"
#include "recording/findings.h"

/* How many samples are examined at a time: one second of audio, or a fixed number for a signal that
 * is sampled faster than audio. */
static size_t excerpt_size(double fs)
{
    enum { FEWEST = 1024, OF_FAST = 1 << 16 };
    return fs > MAX_RATE_HZ ? OF_FAST : max_size(FEWEST, sample_count(1, fs));
}

static bool read_loudest(Arena *arena, const Recording *recording, const Outline *outline,
                         Span *span, Signal *x, Error *error)
{
    *span = loudest_span(outline, *span, excerpt_size(outline->fs));
    return recording_read(arena, recording, *span, x, error);
}

/* The pitch or the chord of the loudest second in a span, to which the span is cut. */
static bool examine_note(Arena *arena, const Recording *recording, Span *span,
                         RecordingFindings *findings, Error *error)
{
    Signal x;
    if (!read_loudest(arena, recording, &findings->outline, span, &x, error)) {
        return false;
    }
    Partials *note = &findings->note;
    *note = partials_of(arena, x);
    findings->loudest = signal_slice(x, note->measured.first, note->measured.count);
    note->measured.first += span->first;
    return true;
}

static Vector rises_s(Arena *arena, const RecordingFindings *findings)
{
    const double f0_hz = findings->note.f0_hz;
    const Vector rises =
        outline_onsets(arena, &findings->outline, isnan(f0_hz) ? 0.025 : fmax(0.015, 1 / f0_hz));
    for (size_t i = 0; i < rises.count; i++) {
        rises.at[i] /= findings->outline.fs;
    }
    return rises;
}

/* The onsets of the notes, and also the rises in amplitude that belong to no note, such as a
 * drum's. */
static Vector all_onsets_s(Arena *arena, const Melody *melody, Vector rises)
{
    const double attack_s = 0.15; /* that a note may take before it has a pitch */
    LIST(double) onsets = {0};
    size_t next = 0;
    for (size_t i = 0; i <= melody->notes.count; i++) {
        const TrackedNote note =
            i < melody->notes.count ? melody->notes.at[i] : (TrackedNote){INFINITY, INFINITY};
        for (; next < rises.count && rises.at[next] < note.end_s; next++) {
            if (rises.at[next] < note.onset_s - attack_s) {
                LIST_ADD(arena, onsets, rises.at[next]);
            }
        }
        if (i < melody->notes.count) {
            LIST_ADD(arena, onsets, note.onset_s);
        }
    }
    return (Vector){onsets.at, onsets.count};
}

/* The part of a span between the two onsets that enclose the loudest 50 ms of `loud`. */
static Span note_within(const RecordingFindings *findings, Span span, Span loud)
{
    const double fs = findings->outline.fs;
    const Span top = loudest_span(&findings->outline, loud, sample_count(0.05, fs));
    size_t first = span.first;
    size_t end = span.first + span.count;
    for (size_t i = 0; i < findings->onsets_s.count; i++) {
        const size_t onset = sample_count(findings->onsets_s.at[i], fs);
        if (onset <= top.first + top.count / 2) {
            first = max_size(first, onset);
        } else {
            end = min_size(end, onset);
        }
    }
    return (Span){first, end - first};
}

static bool examine_vowel(Arena *arena, const Recording *recording, RecordingFindings *findings,
                          Error *error)
{
    const double knock_s = 0.6; /* a sound that is over by then has no periods, but only rings */
    const double shot_s = (double)findings->one_shot.count / recording->stream.fs;
    const bool struck = shot_s > 0 && (shot_s < knock_s || isnan(findings->note.f0_hz));
    Span span = struck ? findings->one_shot : (Span){0, recording->stream.count};
    Signal x;
    if (struck ? !recording_read(arena, recording, span, &x, error)
               : !read_loudest(arena, recording, &findings->outline, &span, &x, error)) {
        return false;
    }
    findings->has_vowel = true;
    findings->vowel = struck ? struck_vowel_of(arena, x) : vowel_of(arena, x);
    findings->vowel.measured.first += span.first;
    return true;
}

static bool examine_tracks(Arena *arena, const Recording *recording, const Params *params,
                           RecordingFindings *findings, Error *error)
{
    const Stream *stream = &recording->stream;
    const double duration_s = (double)stream->count / stream->fs;
    const Vector rises = findings->rises_s = rises_s(arena, findings);
    findings->melody.vibrato = (Vibrato){NAN, NAN};
    if (stream->fs <= MAX_RATE_HZ && (duration_s <= MAX_TRACKED_S || is_on(params, "tracks"))) {
        double peak = 0;
        for (size_t i = 0; i < findings->outline.extremes.count; i++) {
            peak = larger(fabs(findings->outline.extremes.at[i] - recording->offset), peak);
        }
        if (!follow_stream(arena, stream, peak, findings->has_vowel ? &findings->vowel : NULL,
                           &findings->tracks, error)) {
            return false;
        }
        findings->melody = melody_of(arena, findings->tracks.pitch, rises, duration_s);
    }
    findings->onsets_s = all_onsets_s(arena, &findings->melody, rises);
    return true;
}

/* Looks at the second that begins with the highest sample (1) or the lowest (0). */
static bool look_for_clipping(Arena *arena, const Recording *recording, size_t side,
                              RecordingFindings *findings, Error *error)
{
    const Outline *outline = &findings->outline;
    if (recording->lossy && findings->whole.count == 0) {
        return true; /* its flat tops are gone, and it would have to be decoded again */
    }
    const double *extremes = outline->extremes.at + side;
    size_t cell = 0;
    for (size_t i = 1; i < outline->energy.count; i++) {
        cell = (side ? extremes[2 * i] > extremes[2 * cell] : extremes[2 * i] < extremes[2 * cell])
                   ? i
                   : cell;
    }
    const size_t first = (cell - min_size(cell, 1)) * outline->step;
    const Span span = {
        first, min_size(excerpt_size(outline->fs) + 2 * outline->step, outline->count - first)};
    const ArenaMark scratch = arena_mark(arena);
    Signal x;
    if (!recording_read(arena, recording, span, &x, error)) {
        return false;
    }
    const double share = clipped_share(x, extremes[2 * cell] - recording->offset, recording->step);
    if (share > 0 && (findings->clipped_share == 0 ||
                      fabs(extremes[2 * cell]) >= fabs(findings->clipped_level))) {
        findings->clipped_level = extremes[2 * cell];
        findings->clipped_s = findings_time_s(findings, (double)(cell * outline->step));
    }
    findings->clipped_share += share;
    arena_release(arena, scratch);
    return true;
}

/* The note of the melody that sounds in the middle of the loudest part, or NULL. */
static TrackedNote *loudest_note(const RecordingFindings *findings)
{
    const Span span = findings->note.measured;
    const double middle_s = ((double)span.first + (double)span.count / 2) / findings->outline.fs;
    for (size_t i = 0; i < findings->melody.notes.count; i++) {
        TrackedNote *note = &findings->melody.notes.at[i];
        if (note->onset_s <= middle_s && middle_s < note->end_s) {
            return note;
        }
    }
    return NULL;
}

/* One sound may be taken for this many notes, as its partials fade. */
enum { ONE_SOUND = 2 };

static bool is_in_chord(Peaks chord, const TrackedNote *note)
{
    const double same_cents = 50;
    bool found = false;
    for (size_t i = 0; i < chord.count; i++) {
        found = found || fabs(cents_between(note->f0_hz, chord.at[i].hz)) < same_cents;
    }
    return found;
}

/* The pitch track gives a pitch even to a chord or a bell, and that makes false notes. In a tune,
 * though, a note may form a chord with those that still ring, and then it is kept. */
static void drop_false_notes(RecordingFindings *findings, const TrackedNote *heard)
{
    const double clear = 0.9;
    const double lowest = 0.97; /* a pitch below this share of the chord's lowest note is false */
    Melody *melody = &findings->melody;
    const Peaks chord = findings->chord;
    const size_t frame = (size_t)((heard->onset_s + heard->end_s) / 2 / TRACK_STEP_S);
    /* If the recording is a single chord, every note below its lowest one is false too. */
    const bool is_below = chord.count > 0 && !is_in_chord(chord, heard);
    const bool alone = findings->rises_s.count <= ONE_SOUND;
    const double onset_s = heard->onset_s;
    if (melody->notes.count <= ONE_SOUND &&
        (chord.count > 0 || findings->tracks.pitch.at[frame].confidence < clear)) {
        melody->notes.count = 0;
    }
    size_t kept = 0;
    for (const TrackedNote *note = melody->notes.at; note < melody->notes.at + melody->notes.count;
         note++) {
        if (!is_below ||
            (note->onset_s != onset_s && !(alone && note->f0_hz < chord.at[0].hz * lowest))) {
            melody->notes.at[kept++] = *note;
        }
    }
    melody->notes.count = kept;
    melody->vibrato = kept == 0 ? (Vibrato){NAN, NAN} : melody->vibrato;
}

static void examine_harmony(Arena *arena, RecordingFindings *findings)
{
    enum { WIDE_CENTS = 30 }; /* such a vibrato has lines that look like other notes */
    Partials *note = &findings->note;
    TrackedNote *heard = loudest_note(findings);
    if (heard != NULL && findings->melody.vibrato.depth_cents > WIDE_CENTS) {
        note->f0_hz = isnan(note->f0_hz) ? heard->f0_hz : note->f0_hz;
        return;
    }
    const Tone tone = tone_of(arena, findings->loudest);
    if (isnan(folded_pitch_hz(&tone))) { /* aliases may be whole semitones apart by chance */
        findings->chord = chord_of(arena, findings->loudest, &tone, note->f0_hz);
    }
    /* In a tune, this is no chord: the note before is still ringing. */
    if (heard != NULL && findings->melody.notes.count > ONE_SOUND &&
        is_in_chord(findings->chord, heard) &&
        is_in_chord((Peaks){&(Peak){note->f0_hz}, 1}, heard)) {
        findings->chord.count = 0;
    }
    if (findings->chord.count > 0) {
        *note = (Partials){NAN, .measured = note->measured};
    }
    if (note->f0_hz > 0) {
        findings->alias = first_alias(&tone, note->f0_hz);
    } else if (heard != NULL) {
        drop_false_notes(findings, heard);
        findings->onsets_s = all_onsets_s(arena, &findings->melody, findings->rises_s);
    }
}

static bool can_be_met(const Recording *recording, const Params *params, View view, Error *error)
{
    const double fs = recording->stream.fs;
    if (view.fmin_hz >= fs / 2) {
        return FAIL_FLAG(error, "fmin", "%s holds nothing above %g Hz, half its rate",
                         recording->name, fs / 2);
    }
    const char *flag = is_on(params, "formants") ? "formants" : "tracks";
    return fs <= MAX_RATE_HZ || !is_on(params, flag) ||
           FAIL_FLAG(error, flag, "is for sound, at up to %d Hz; %s has a rate of %g Hz",
                     MAX_RATE_HZ, recording->name, fs);
}

bool examine_recording(Arena *arena, Arena *kept, Recording *recording, const Params *params,
                       View view, RecordingFindings *findings, Error *error)
{
    if (!can_be_met(recording, params, view, error) ||
        !examine_samples(arena, recording, view, findings, error)) {
        return false;
    }
    Span excerpt = {0, recording->stream.count};
    if (!look_for_clipping(arena, recording, 0, findings, error) ||
        !look_for_clipping(arena, recording, 1, findings, error) ||
        !examine_note(arena, recording, &excerpt, findings, error) ||
        (is_on(params, "formants") && !examine_vowel(arena, recording, findings, error)) ||
        !examine_tracks(arena, recording, params, findings, error)) {
        return false;
    }
    /* Where that second held several notes, the pitch is the loudest one's. */
    Span one = note_within(findings, excerpt, findings->note.measured);
    const bool long_enough = (double)one.count > 0.07 * recording->stream.fs;
    if (one.count < excerpt.count - excerpt.count / 20 && long_enough &&
        !examine_note(arena, recording, &one, findings, error)) {
        return false;
    }
    examine_harmony(arena, findings);
    return examine_spectra(arena, kept, recording, view, findings, error);
}
