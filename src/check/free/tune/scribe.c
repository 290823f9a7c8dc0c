#include "check/free/tune/scribe.h"

#include "check/free/listen.h"

enum {
    MOST_RATIOS = 8, /* lines of the last note that may be the strongest in the next */
    FIRST_HARMONICS = 4,
    BLOCKS = 8, /* in a window, each with a gain of its own */
};

Params *playing(Arena *arena, const Params *instrument, Note note)
{
    Params *params = params_copy(arena, instrument);
    score_owner(params)->score = (Score){arena_copy(arena, &note, 1, sizeof note), 1, 1};
    return params;
}

double duration_for(const Patch *patch, size_t count)
{
    return ((double)count - (double)patch->stage.length(patch, plain_note(0, 0))) / patch->fs;
}

Note with_length(const Patch *patch, Note note, size_t count)
{
    note.extra_samples = 0;
    note.extra_samples = (int)((double)count - (double)patch->stage.length(patch, note));
    return note;
}

bool has_segments(Arena *arena, const Params *params)
{
    return patch_of(arena, score_owner(params))->stage.segments != NULL;
}

Scribe scribe_new(const Subject *subject, const Params *instrument, const Hypothesis *variants)
{
    const Params *owner = score_owner(hypothesis_params(subject->arena, variants, instrument, 0));
    return (Scribe){subject, instrument, *variants,
                    hypothesis_patch(subject->arena, variants, owner, 0, NULL), .gain = 1};
}

Signal sound_note(const Scribe *scribe, Note note, size_t count)
{
    Subject player = *scribe->subject;
    player.params = playing(player.arena, scribe->instrument, note);
    player.reference = (Signal){0};
    return signal_slice(render_hypothesis(&player, &scribe->variants, count), 0, count);
}

double left_by_blocks(Signal x, Signal model, size_t block)
{
    double left = signal_energy(signal_slice(x, 0, model.count));
    const double whole = left;
    for (size_t n = 0; n < model.count; n += block) {
        const Signal part = signal_slice(model, n, block);
        const double product = signal_dot(signal_slice(x, n, block), part);
        left -= product == 0 ? 0 : product * product / signal_energy(part);
    }
    return whole > 0 ? left / whole : 1;
}

/* The strongest line of a note is the same multiple of its pitch as one of the last note's. */
static Vector likely_pitches(const Scribe *scribe, Signal window, Note last)
{
    Arena *arena = scribe->subject->arena;
    const Peaks heard = strong_peaks(arena, window, 1);
    const Peaks own = strong_peaks(arena, sound_note(scribe, last, window.count), MOST_RATIOS);
    Vector pitches = vector_new(arena, own.count + FIRST_HARMONICS + 2);
    pitches.count = 0;
    for (size_t i = 0; heard.count > 0 && i < own.count + FIRST_HARMONICS; i++) {
        const double ratio =
            i < own.count ? own.at[i].hz / last.f0_hz : (double)(i - own.count + 1);
        const bool whole = fabs(ratio - round(ratio)) < 1e-3 * ratio;
        pitches.at[pitches.count++] = heard.at[0].hz / (whole ? round(ratio) : ratio);
    }
    /* What a rest becomes when it goes through the formula. */
    pitches.at[pitches.count++] = key_to_hz(KEY_REST);
    pitches.at[pitches.count++] = STILL_HZ;
    return pitches;
}

Opening find_opening(const Scribe *scribe, Note last, size_t earliest, size_t latest)
{
    Arena *arena = scribe->subject->arena;
    const Signal x = scribe->subject->answer;
    Opening best = {.misfit = INFINITY};
    for (size_t w = 0; w < COUNT_OF(WINDOWS_S) && best.misfit > SURE; w++) {
        const ArenaMark scratch = arena_mark(arena);
        const Signal window = signal_slice(x, latest, sample_count(WINDOWS_S[w], x.fs));
        Note note = last;
        note.duration_s = fmax(note.duration_s, duration_for(scribe->patch, window.count));
        const Vector pitches = likely_pitches(scribe, window, note);
        for (size_t p = 0; p < pitches.count && best.misfit > SURE; p++) {
            note.f0_hz = pitches.at[p];
            const Signal model = sound_note(scribe, note, window.count);
            size_t onset = earliest;
            double most = -INFINITY;
            for (size_t n = earliest; n <= latest; n++) {
                const Signal part = signal_slice(x, n, model.count);
                const double likeness =
                    scribe->gain * signal_dot(part, model) / sqrt(signal_energy(part));
                onset = likeness > most ? n : onset;
                most = fmax(most, likeness);
            }
            const double left = left_by_blocks(signal_slice(x, onset, model.count), model,
                                               model.count / BLOCKS + 1);
            best = left < best.misfit ? (Opening){{note, onset}, window.count, left} : best;
        }
        arena_release(arena, scratch);
    }
    return best;
}

double hear_known_note_hz(const Listener *listener, const Params *instrument)
{
    Subject subject = *listener->subject;
    subject.answer = listener->x;
    const Scribe scribe = scribe_new(&subject, instrument, &listener->variants);
    const Note asked = plain_note(first_pitch_hz(score_owner(instrument)->score),
                                  duration_for(scribe.patch, listener->count));
    return find_opening(&scribe, asked, 0, 0).heard.note.f0_hz;
}

bool is_open_ended(const Scribe *scribe, Note note)
{
    const double same = 1e-5; /* of the energy */
    const size_t count = scribe->patch->stage.length(scribe->patch, note);
    const Signal own = sound_note(scribe, note, count - min_size(count / 2, OVERLAP));
    note.duration_s += signal_duration_s(own);
    return left_by_blocks(own, sound_note(scribe, note, own.count), own.count) < same;
}
