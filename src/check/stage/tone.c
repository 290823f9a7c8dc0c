/* An answer whose first note is not our tone, under any envelope. */
#include "check/free/listen.h"
#include "check/stage/blocks.h"

/* A tone is another when most blocks leave more than this. */
static const double OTHER_TONE = 4 * SAME_TONE;
/* A level is taken over this time, which is some periods of a low note. */
static const double LEVEL_S = 0.04;
/* Another waveform under our envelope moves that level by up to this share of the top. */
static const double SAME_LEVEL = 0.15;
/* Steady harmonics never move it by this much. */
static const double BEATS = 0.4;
/* Few notes are shorter than this. */
static const double SHORT_NOTE_S = 0.17;
/* A tone has this share of its power in its strongest partials, at the least. */
static const double TONAL = 0.5;

/* The most by which the answer's level is off, as a share of the top; NAN for too short a note. */
static double level_difference(const Likeness *likeness, size_t count)
{
    enum { FEWEST_BLOCKS = 3 };
    Arena *arena = likeness->subject.arena;
    const Signal x = likeness->subject.answer;
    const Signal y = render_all(likeness, count);
    const size_t size = sample_count(LEVEL_S, x.fs) + 1;
    const size_t blocks = y.count / size;
    const Signal theirs = {block_levels(arena, x, size, blocks).at, blocks};
    const Signal ours = {block_levels(arena, y, size, blocks).at, blocks};
    if (blocks < FEWEST_BLOCKS || signal_peak(ours) == 0) {
        return NAN;
    }
    const double top = signal_peak(theirs);
    signal_add(theirs, ours, -signal_gain_of(ours, theirs));
    return signal_peak(theirs) / top;
}

/* As in "440, 880, 1320", the strongest first; NULL when there are none. */
static const char *partials_text(Arena *arena, Signal x)
{
    enum { SHOWN = 3 };
    const Peaks peaks = strong_peaks(arena, x, SHOWN);
    Strings each = {0};
    for (size_t i = 0; i < peaks.count; i++) {
        strings_printf(arena, &each, "%.0f", peaks.at[i].hz);
    }
    return peaks.count == 0 ? NULL : string_join(arena, each, ", ");
}

/* Noise has no partials, and is no attempt at the tone. */
static bool is_tonal(Arena *arena, Signal x)
{
    enum { LINES = 24, PART = 2048 };
    const Signal part =
        signal_copy(arena, signal_slice(x, (x.count - min_size(x.count, PART)) / 2, PART));
    const Peaks peaks = strong_peaks(arena, part, LINES);
    Signal sines[2 * LINES + 1];
    sines[2 * peaks.count] = signal_new(arena, part.count, part.fs);
    signal_fill(sines[2 * peaks.count], 1);
    for (size_t i = 0; i < 2 * peaks.count; i++) {
        sines[i] = signal_new(arena, part.count, part.fs);
        add_sine(sines[i], 1, peaks.at[i / 2].hz, i % 2 == 0 ? 0 : COSINE);
    }
    return take_out_parts(part, sines, 2 * peaks.count + 1) < 1 - TONAL;
}

static const char *advice_for(const Patch *patch, const Subject *subject)
{
    return patch->stage.filter != NULL ? "Look at the oscillators and their filters: each has its "
                                         "own, and the two are added."
           : variant_named(subject, "constant-index") != NULL
               ? "Look at the carrier's frequency, and at the modulator's frequency and index."
           : variant_named(subject, "no-effect") != NULL
               ? "Look at the sine's frequency, and at each effect of the chain by itself."
               : "Look at each partial's frequency, amplitude and phase.";
}

/* Whether a tone of the student's own could be this one, though its values were not found. */
static bool may_be_own(const Likeness *ours, Signal x)
{
    Arena *arena = ours->subject.arena;
    if (ours->free.pitches && note_flag(ours->subject.params, NOTE_VOICES, true) != NULL) {
        return true;
    }
    const HeardTone heard = frees_name(&ours->free, "amps") && frees_name(&ours->free, "phases")
                                ? hear_tone(arena, x, ours->subject.tolerance, 0)
                                : (HeardTone){0};
    return heard.count > 0 &&
           fit_blocks(ours, play_heard_tone(arena, heard, x), TIMES_SLOW).held > 0;
}

StageFault find_tone_fault(Likenesses likenesses)
{
    Likeness ours = likenesses.at[0];
    Arena *arena = ours.subject.arena;
    const Patch *patch = likeness_patch(&ours);
    double left = 1;
    for (size_t i = 0; i < likenesses.count && likenesses.at[i].binding && left > OTHER_TONE; i++) {
        Likeness read = likenesses.at[i];
        const double misfit = take_readings(&read, misfit_times_slow);
        left = fits(&read.subject, &read.variants, first_horizon(&read.subject))
                   ? 0
                   : fmin(left, misfit);
    }
    const size_t count =
        ours.free.durations && patch->score.count > 0
            ? min_size(first_note_count(&ours), sample_count(SHORT_NOTE_S, ours.subject.answer.fs))
            : first_note_count(&ours);
    const Signal x = signal_slice(ours.subject.answer, 0, count);
    if (left <= OTHER_TONE || score_voice_count(patch->score) > 1 || may_be_own(&ours, x) ||
        !is_tonal(arena, x)) {
        return (StageFault){0};
    }
    const double difference = level_difference(&ours, count);
    const bool steady = patch->stage.envelope == flat_envelope && patch->stage.grain == NULL;
    if (steady && difference > BEATS) {
        return (StageFault){"wrong-tone",
                            "The tone's level is not steady, as that of harmonics is. Partials "
                            "that lie a few Hz apart beat like this. Harmonic k belongs at k*f0."};
    }
    const char *theirs = partials_text(arena, x);
    const char *expected = partials_text(arena, render_all(&ours, count));
    /* A wrong envelope can keep a student's own tone from being found. */
    const bool own_values = ours.free.names.count > 0 || frees_notes(&ours.free);
    if ((own_values && !steady && !(difference < SAME_LEVEL)) || theirs == NULL ||
        expected == NULL) {
        return (StageFault){0};
    }
    const char *evidence =
        string_equal(theirs, expected)
            ? string_printf(
                  arena,
                  "The strongest partials are at %s Hz in both, but the waveform is another.",
                  theirs)
            : string_printf(arena, "Your strongest partials are at %s Hz, and ours at %s Hz.",
                            theirs, expected);
    return (StageFault){
        "wrong-tone",
        string_printf(arena, "The first tone is not ours, whatever its envelope. %s%s %s", evidence,
                      about_ours(&ours), advice_for(patch, &ours.subject))};
}
