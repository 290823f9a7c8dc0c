#include "lab/notes.h"

#include "dsp/oscillator.h"
#include "lab/habits.h"

#include <stdint.h>

enum { AFTER_ENVELOPE = 1, BEFORE_ENVELOPE };
enum { AS_KEY_ZERO = 1, AS_CONSTANT };
enum { FROM_SECOND = 1, FROM_ZERO = -1 };

const Variant MELODY_VARIANTS[] = {
    {READING, "note-peak", AFTER_ENVELOPE, "Each note is normalised on its own."},
    {READING, "note-peak", BEFORE_ENVELOPE, "Each note is normalised before its envelope."},
    {MISTAKE, "one-envelope", 1,
     "One envelope runs over the whole melody. Apply it to each note, before joining them."},
    {MISTAKE, "rest-sounds", AS_CONSTANT,
     "A rest is a tone of 0 Hz, and cos(0) is 1, so the envelope itself comes out. Return zeros "
     "for it."},
    {MISTAKE, "rest-sounds", AS_KEY_ZERO,
     "A rest sounds, at 25.96 Hz: key 0 went through the formula. Return zeros for it."},
    {0},
};

const Variant ENVELOPE_VARIANTS[] = {
    {SLACK, "envelope-timing", 1,
     "The envelope's corners are a few samples off, as when each segment is rounded on its own.",
     .times = 4, .reach = 256},
    {MISTAKE, "no-envelope", 1,
     "No envelope is applied. Multiply the tone by it, sample by sample."},
    {0},
};

const Variant HARMONIC_VARIANTS[] = {
    {READING, "max-y", 1,
     "The sum is divided by max(y), not max(abs(y)), so its troughs may pass the peak."},
    {MISTAKE, "harmonic-off-by-one", FROM_SECOND,
     "Every amplitude sits one harmonic too high. The first belongs to 1*f0."},
    {MISTAKE, "harmonic-off-by-one", FROM_ZERO,
     "Every amplitude sits one harmonic too low, the first at 0 Hz. It belongs to 1*f0."},
    {MISTAKE, "not-normalised", 1,
     "The sum of the harmonics is not normalised. Divide it by max(abs(y))."},
    {0},
};

Note plain_note(double f0_hz, double duration_s)
{
    return (Note){.f0_hz = f0_hz, .duration_s = duration_s, .volume = 1};
}

bool is_rest(Note note)
{
    return note.f0_hz == 0 || note.volume == 0;
}

bool check_amplitudes(Vector amplitudes, const char *flag, Error *error)
{
    return vector_peak(amplitudes) > 0 ||
           FAIL_FLAG(error, flag, "every amplitude is 0, so there is nothing to hear");
}

static bool suits_notes(Vector values, size_t notes, const char *flag, Error *error)
{
    return values.count == 1 || values.count == notes ||
           FAIL_FLAG(error, flag, "%zu values do not go with %zu notes", values.count, notes);
}

bool score_from_lists(Arena *arena, Params *params, Vector pitches_hz, const char *volumes,
                      Error *error)
{
    const Vector durations_s = numbers(params, "durs");
    const Vector levels = volumes == NULL ? (Vector){(double[]){1}, 1} : numbers(params, volumes);
    if (!suits_notes(durations_s, pitches_hz.count, "durs", error) ||
        !suits_notes(levels, pitches_hz.count, volumes, error)) {
        return false;
    }
    for (size_t i = 0; i < pitches_hz.count; i++) {
        LIST_ADD(arena, params->score,
                 (Note){pitches_hz.at[i], durations_s.at[i % durations_s.count],
                        levels.at[i % levels.count]});
    }
    return true;
}

static double signed_peak(Signal y)
{
    double peak = 0;
    for (size_t n = 0; n < y.count; n++) {
        peak = larger(y.at[n], peak);
    }
    return peak;
}

void play_harmonics(const Params *params, Signal y, double f0_hz, Vector amplitudes,
                    Vector phases_rad, double basis_rad, double peak)
{
    const double shift = variant_amount(params, "harmonic-off-by-one");
    spend(params, amplitudes.count * (y.count / 16 + 400));
    add_partials(y, (1 + shift) * f0_hz, f0_hz, amplitudes, phases_rad, basis_rad);
    if (peak == 0 || has_variant(params, "not-normalised")) {
        return;
    }
    if (signal_peak(y) < 1e-7 * vector_peak(amplitudes)) {
        signal_scale(y, 0); /* such as a sine at fs/2: only rounding errors are left to scale up */
    } else if (has_variant(params, "max-y") && signed_peak(y) > 0) {
        signal_scale(y, peak / signed_peak(y));
    } else {
        signal_scale_to_peak(y, peak);
    }
}

static Template note_template(const Params *params, const Instrument *instrument, Note note)
{
    return instrument->end_point && has_variant(params, "envelope-template")
               ? habit_template(
                     params, habit_segments(params, instrument->segments(params, note.duration_s)))
               : (Template){0};
}

static TimeAxis note_axis(const Params *params, const Instrument *instrument, Note note)
{
    const size_t template_count = note_template(params, instrument, note).count;
    if (template_count > 0) {
        return (TimeAxis){template_count, 0, number(params, "fs")};
    }
    double duration_s = note.duration_s;
    if (instrument->segments != NULL && variant_amount(params, "ratios-as-seconds") >= 0) {
        const double sum_s =
            segments_duration_s(habit_segments(params, instrument->segments(params, duration_s)));
        /* Ratios that sum to nearly 1 leave the duration as it is. */
        duration_s = fabs(sum_s - duration_s) > 2e-6 * duration_s ? sum_s : duration_s;
    }
    return habit_time_axis(params, duration_s, instrument->end_point, note.extra_samples);
}

size_t note_length(const Params *params, const Instrument *instrument, Note note)
{
    return note_axis(params, instrument, note).count;
}

size_t score_length(Arena *arena, const Params *params, const Instrument *instrument, Score score)
{
    size_t *lengths = arena_alloc(arena, score_voice_count(score), sizeof *lengths);
    size_t longest = 0;
    for (const Note *note = score.at; note < score.at + score.count; note++) {
        lengths[note->voice] += note_length(params, instrument, *note);
        longest = max_size(longest, lengths[note->voice]);
    }
    spend(params, 30 * score.count);
    return longest;
}

static void apply_envelope(Arena *arena, const Params *params, const Instrument *instrument,
                           double duration_s, Signal y)
{
    if ((instrument->segments == NULL && instrument->curve == NULL) ||
        has_variant(params, "no-envelope")) {
        return;
    }
    const ArenaMark scratch = arena_mark(arena);
    const size_t lead = has_variant(params, "envelope-timing");
    const Signal envelope = signal_new(arena, y.count + lead, y.fs);
    if (instrument->segments != NULL) {
        const Segments segments = habit_segments(params, instrument->segments(params, duration_s));
        (instrument->exponential ? fill_exp_segments : fill_segments)(envelope, segments);
    } else {
        instrument->curve(params, duration_s, envelope);
    }
    signal_multiply(y, signal_slice(envelope, lead, y.count));
    arena_release(arena, scratch);
}

/* At most `wanted` samples of the note. */
static Signal sound_note(Arena *arena, const Params *params, const Instrument *instrument,
                         Note note, size_t wanted)
{
    const TimeAxis axis = note_axis(params, instrument, note);
    const Template template = note_template(params, instrument, note);
    const size_t count = min_size(axis.count, wanted);
    const size_t spare = template.count > 0 ? 16 : 0; /* its times run ahead of its samples */
    const Signal y = signal_new(arena, axis.first + count + spare, axis.fs);
    /* For a lone note this is only a gain. */
    const double normalised = params->score.count > 1 ? variant_amount(params, "note-peak") : 0;
    note.f0_hz = habit_pitch_hz(params, note.f0_hz);

    spend(params, y.count);
    instrument->tone(arena, params, note, y);
    if (normalised == BEFORE_ENVELOPE) {
        signal_scale_to_peak(y, 1);
    }
    if (!has_variant(params, "one-envelope")) {
        apply_envelope(arena, params, instrument, note.duration_s, y);
    }
    if (normalised == AFTER_ENVELOPE) {
        signal_scale_to_peak(y, 1);
    }
    if (note.volume != 1) {
        signal_scale(y, note.volume);
    }
    const Signal kept = template.count > 0 ? template_samples(arena, template, y) : y;
    return (Signal){kept.at + axis.first, count, number(params, "fs")};
}

Signal play_note(Arena *arena, const Params *params, const Instrument *instrument, Note note)
{
    return sound_note(arena, params, instrument, note, within_horizon(params, SIZE_MAX));
}

Signal note_envelope(Arena *arena, const Params *params, const Instrument *instrument, Note note)
{
    const Signal envelope =
        signal_new(arena, note_length(params, instrument, note), number(params, "fs"));
    add_exponential(envelope, note.volume, 0);
    apply_envelope(arena, params, instrument, note.duration_s, envelope);
    return envelope;
}

/* How much of a note to render for its first `count` samples to come out right. A steady tone shows
 * its peak within a few thousand samples; under an envelope, the peak may be anywhere. */
static size_t needed_count(const Params *params, size_t count)
{
    return has_variant(params, "note-peak") ? SIZE_MAX : max_size(count, 4096);
}

/* The first few notes that were rendered, so that one that returns is only copied. */
enum { REMEMBERED_NOTES = 16 };
typedef struct {
    Note notes[REMEMBERED_NOTES];
    Signal sounds[REMEMBERED_NOTES];
    size_t count;
} Memory;

static void add_note(Arena *arena, const Params *params, const Instrument *instrument, Note note,
                     Memory *memory, Signal place)
{
    for (size_t i = 0; i < memory->count; i++) {
        const Note other = memory->notes[i];
        if (other.f0_hz == note.f0_hz && other.duration_s == note.duration_s &&
            other.volume == note.volume && other.extra_samples == note.extra_samples &&
            memory->sounds[i].count >= place.count) {
            signal_add(place, memory->sounds[i], 1);
            return;
        }
    }
    const ArenaMark scratch = arena_mark(arena);
    const Signal sound =
        sound_note(arena, params, instrument, note, needed_count(params, place.count));
    signal_add(place, sound, 1);
    if (memory->count < REMEMBERED_NOTES) {
        memory->notes[memory->count] = note;
        memory->sounds[memory->count++] = sound;
    } else {
        arena_release(arena, scratch);
    }
}

static void add_notes(Arena *arena, const Params *params, const Instrument *instrument, Score score,
                      Signal y)
{
    const ArenaMark scratch = arena_mark(arena);
    size_t *onsets = arena_alloc(arena, score_voice_count(score), sizeof *onsets);
    Memory memory = {0};
    for (size_t i = 0; i < score.count; i++) {
        Note note = score.at[i];
        if (note.f0_hz == 0 && has_variant(params, "rest-sounds")) {
            note.f0_hz =
                variant_amount(params, "rest-sounds") == AS_KEY_ZERO ? key_to_hz(KEY_REST) : 1e-12;
        }
        const size_t length =
            onsets[note.voice] < y.count ? note_length(params, instrument, note) : 0;
        if (length > 0 && !is_rest(note)) {
            add_note(arena, params, instrument, note, &memory,
                     signal_slice(y, onsets[note.voice], length));
        }
        onsets[note.voice] += length;
    }
    arena_release(arena, scratch);
}

static void add_under_one_envelope(Arena *arena, const Params *params, const Instrument *instrument,
                                   Score voice, Signal sum)
{
    const Signal y = signal_new(arena, sum.count, sum.fs);
    const size_t margin = note_length(params, instrument, plain_note(0, 0));
    add_notes(arena, params, instrument, voice, y);
    apply_envelope(arena, params, instrument,
                   ((double)score_length(arena, params, instrument, voice) - (double)margin) / y.fs,
                   y);
    signal_add(sum, y, 1);
}

Signal play_score(Arena *arena, const Params *params, const Instrument *instrument, Score score)
{
    const Signal sum =
        signal_new(arena, within_horizon(params, score_length(arena, params, instrument, score)),
                   number(params, "fs"));
    if (!has_variant(params, "one-envelope")) {
        add_notes(arena, params, instrument, score, sum);
        return sum;
    }
    for (size_t voice = score_voice_count(score); voice-- > 0;) {
        const ArenaMark scratch = arena_mark(arena);
        add_under_one_envelope(arena, params, instrument, score_voice(arena, score, voice), sum);
        arena_release(arena, scratch);
    }
    return sum;
}
