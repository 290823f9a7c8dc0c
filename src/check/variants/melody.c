/* How students' programs join notes into a melody. */
#include "check/variants/shared.h"

/* The `amount` of a variant that normalises each note. */
enum { BY_PEAK, BY_MAXIMUM };

/* Runs a stage and normalises what it gives. The search may want only the start of a note, but the
 * peak can be anywhere, so the whole note is rendered. A lone note is left as it is: scaling it
 * would only be a gain, which the search allows anyway. */
static void normalise_whole(const Patch *inside, void (*stage)(const Patch *, Note, Signal),
                            Note note, Signal y)
{
    if (inside->score.count <= 1) {
        stage(inside, note, y);
        return;
    }
    const size_t count = max_size(y.count, inside->stage.length(inside, note));
    const Signal whole = signal_new(inside->arena, count, y.fs);
    stage(inside, note, whole);
    const double divisor =
        variant_of(inside)->amount == BY_MAXIMUM ? highest_sample(whole) : signal_peak(whole);
    signal_add(y, whole, divisor > 0 ? 1 / divisor : 0);
}

static void normalise_note(const Patch *patch, Note note, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, note);
    normalise_whole(&inside, inside.stage.note, note, y);
}

static void normalise_tone(const Patch *patch, Note note, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, tone);
    normalise_whole(&inside, inside.stage.tone, note, y);
}

static void mix_under_one_envelope(const Patch *patch, Signal y)
{
    Arena *arena = patch->arena;
    Patch bare = PATCH_INSIDE(patch, mix);
    bare.stage.envelope = flat_envelope;
    /* The samples that even a note of 0 s has. The envelope adds them to its duration itself. */
    const size_t margin = patch->stage.length(patch, plain_note(0, 0));
    for (size_t i = 0; i < score_voice_count(patch->score); i++) {
        const ArenaMark scratch = arena_mark(arena);
        const Signal voice = signal_new(arena, y.count, y.fs);
        const Signal envelope = signal_new(arena, y.count, y.fs);
        bare.score = score_voice(arena, patch->score, i);
        bare.stage.mix(&bare, voice);
        patch->stage.envelope(patch, ((double)score_length(&bare) - (double)margin) / y.fs,
                              envelope);
        signal_multiply(voice, envelope);
        signal_add(y, voice, 1);
        arena_release(arena, scratch);
    }
}

/* A rest is played at `amount` Hz. */
static double sound_rests(const Patch *patch, double hz)
{
    const Patch inside = PATCH_INSIDE(patch, pitch_hz);
    return inside.stage.pitch_hz(&inside, hz == 0 ? variant_of(&inside)->amount : hz);
}

/* Puts the voices one after the other. An answer that ends with the first voice gives no sign of
 * this mistake, so for such an answer the score stays as it is. */
static void join_voices(Change change)
{
    const Score voices = change.params->score;
    const double rounding_s = 0.01; /* what end points may add to a voice */
    Score joined = {0};
    double first_s = 0;
    for (size_t voice = 0; voice < score_voice_count(voices); voice++) {
        const Score notes = score_voice(change.arena, voices, voice);
        for (size_t i = 0; i < notes.count; i++) {
            LIST_ADD(change.arena, joined, notes.at[i]);
            joined.at[joined.count - 1].voice = 0;
            first_s += voice == 0 ? notes.at[i].duration_s : 0;
        }
    }
    change.params->score = change.answer_s > first_s + rounding_s ? joined : voices;
}

/* Exactly 0 Hz would be taken for a rest again. */
#define ALMOST_0_HZ 1e-12
/* 440·2^((0 − 49)/12) */
#define KEY_0_HZ 25.956543598746574

const Variant MELODY_VARIANTS[] = {
    {READING, "note-peak", "Each note is normalised on its own.", .stages.note = normalise_note,
     .role = ROLE_NOTE_GAIN, .amount = BY_PEAK},
    {READING, "note-peak", "Each note is normalised before its envelope.",
     .stages.tone = normalise_tone, .role = ROLE_NOTE_GAIN, .amount = BY_PEAK},
    {READING, "note-peak", "Each note is divided by its own max(y), not max(abs(y)).",
     .stages.note = normalise_note, .role = ROLE_NOTE_GAIN, .amount = BY_MAXIMUM},
    {READING, "note-peak",
     "Each note is divided by its own max(y), not max(abs(y)), before its envelope.",
     .stages.tone = normalise_tone, .role = ROLE_NOTE_GAIN, .amount = BY_MAXIMUM},
    {MISTAKE, "one-envelope",
     "One envelope runs over the whole melody. Apply it to each note, before joining them.",
     .stages.mix = mix_under_one_envelope},
    {MISTAKE, "rest-sounds",
     "A rest is a tone of 0 Hz, and cos(0) is 1, so the envelope itself comes out. Return zeros "
     "for it.",
     .stages.pitch_hz = sound_rests, .amount = ALMOST_0_HZ},
    {MISTAKE, "rest-sounds",
     "A rest sounds, at 25.96 Hz: key 0 went through the formula. Return zeros for it.",
     .stages.pitch_hz = sound_rests, .amount = KEY_0_HZ},
    {0},
};

const Variant VOICE_VARIANTS[] = {
    {MISTAKE, "wrong-length",
     "The voices follow each other. Add them, so that they sound together.", join_voices},
    {0},
};
