#include "synth/mix.h"

/* Renders at most `wanted` samples of a note. The stage `pitch_hz` has been applied already. */
static Signal sound_note(const Patch *patch, Note note, size_t wanted)
{
    const size_t count = min_size(patch->stage.length(patch, note), wanted);
    const Signal y = signal_new(patch->arena, count, patch->fs);
    patch->stage.note(patch, note, y);
    signal_scale(y, note.volume);
    return y;
}

Signal play_note(const Patch *patch, Note note)
{
    note.f0_hz = patch->stage.pitch_hz(patch, note.f0_hz);
    return sound_note(patch, note, patch->max_count);
}

size_t score_length(const Patch *patch)
{
    const Score score = patch->score;
    size_t *lengths = arena_alloc(patch->arena, score_voice_count(score), sizeof *lengths);
    size_t longest = 0;
    for (const Note *note = score.at; note < score.at + score.count; note++) {
        size_t *length = &lengths[note->voice];
        *length = min_size(*length + patch->stage.length(patch, *note), LARGEST_COUNT);
        longest = max_size(longest, *length);
    }
    return longest;
}

Signal play_score(const Patch *patch)
{
    const Signal y =
        signal_new(patch->arena, min_size(score_length(patch), patch->max_count), patch->fs);
    patch->stage.mix(patch, y);
    return y;
}

/* Keeps the first few notes that were rendered, so that a repeated note need not be rendered
 * again. */
enum { REMEMBERED_NOTES = 16 };
typedef struct {
    Note notes[REMEMBERED_NOTES];
    Signal sounds[REMEMBERED_NOTES];
    size_t count;
} NoteCache;

static void add_note(const Patch *patch, Note note, NoteCache *cache, Signal place)
{
    /* A tone that is to be normalised is rendered far enough to show its peak, even when the note
     * is cut short. */
    const size_t least_rendered = patch->stage.normalise != NULL ? 4096 : 0;
    for (size_t i = 0; i < cache->count; i++) {
        const Note other = cache->notes[i];
        if (other.f0_hz == note.f0_hz && other.duration_s == note.duration_s &&
            other.volume == note.volume && other.extra_samples == note.extra_samples &&
            cache->sounds[i].count >= place.count) {
            signal_add(place, cache->sounds[i], 1);
            return;
        }
    }
    const ArenaMark scratch = arena_mark(patch->arena);
    const Signal sound = sound_note(patch, note, max_size(place.count, least_rendered));
    signal_add(place, sound, 1);
    if (cache->count < REMEMBERED_NOTES) {
        cache->notes[cache->count] = note;
        cache->sounds[cache->count++] = sound;
    } else {
        arena_release(patch->arena, scratch);
    }
}

void add_notes(const Patch *patch, Signal y)
{
    const ArenaMark scratch = arena_mark(patch->arena);
    size_t *onsets = arena_alloc(patch->arena, score_voice_count(patch->score), sizeof *onsets);
    NoteCache cache = {0};
    for (size_t i = 0; i < patch->score.count; i++) {
        Note note = patch->score.at[i];
        const size_t onset = onsets[note.voice];
        const size_t length = onset < y.count ? patch->stage.length(patch, note) : 0;
        note.f0_hz = patch->stage.pitch_hz(patch, note.f0_hz);
        if (length > 0 && !is_rest(note)) {
            add_note(patch, note, &cache, signal_slice(y, onset, length));
        }
        onsets[note.voice] += length;
    }
    arena_release(patch->arena, scratch);
}
