/* From notes at their samples to a score that plays them there. */
#include "check/free/tune/tune.h"

#include <stdlib.h>

enum { MOST_VOICES = 4 };

/* Appends a note that is to have `count` samples. False when rounding cannot give it so many. */
static bool add_note(const Patch *patch, Score *score, Note note, size_t count)
{
    note = with_length(patch, note, count);
    LIST_ADD(patch->arena, *score, note);
    return abs(note.extra_samples) <= 2 * JOINED;
}

static bool add_rest(const Patch *patch, Score *score, size_t voice, size_t count)
{
    const double duration_s = duration_for(patch, count);
    add_note(patch, score, (Note){0, round_time_s(fmax(duration_s, 0), patch->fs), 1, voice},
             count);
    return duration_s * patch->fs > -JOINED;
}

static double gap(size_t end, size_t onset)
{
    return fabs((double)onset - (double)end);
}

/* Each note joins the voice that ended nearest before it. False when that takes too many. */
static bool assign_voices(HeardNotes notes)
{
    size_t ends[MOST_VOICES] = {0};
    size_t count = 0;
    for (HeardNote *heard = notes.at; heard < notes.at + notes.count; heard++) {
        size_t voice = count;
        for (size_t v = 0; v < count; v++) {
            voice = ends[v] <= heard->onset + 2 * (size_t)JOINED &&
                            (voice == count ||
                             gap(ends[v], heard->onset) < gap(ends[voice], heard->onset))
                        ? v
                        : voice;
        }
        if (voice == MOST_VOICES) {
            return false;
        }
        count = max_size(count, voice + 1);
        heard->note.voice = voice;
        ends[voice] = heard->end;
    }
    return true;
}

/* Puts the notes' odd samples down to a reading, where one gives every note its length. */
static void read_lengths(const Subject *subject, const Params *owner, Hypothesis *variants,
                         Score score)
{
    const Patch *plain = hypothesis_patch(subject->arena, variants, owner, 0, NULL);
    bool odd = false;
    for (size_t i = 0; i < score.count; i++) {
        odd |= score.at[i].extra_samples != 0;
    }
    for (size_t v = 0; odd && v < subject->variants.count; v++) {
        const Variant *variant = subject->variants.at[v];
        const Hypothesis read = with_variant(*variants, variant);
        bool right = variant->kind == READING && variant->role == ROLE_CLOCK &&
                     variant->stages.length != NULL;
        const Patch *patch = right ? hypothesis_patch(subject->arena, &read, owner, 0, NULL) : NULL;
        for (size_t i = 0; right && i < score.count; i++) {
            Note note = score.at[i];
            note.extra_samples = 0;
            right = patch->stage.length(patch, note) == plain->stage.length(plain, score.at[i]);
        }
        for (size_t i = 0; right && i < score.count; i++) {
            score.at[i].extra_samples = 0;
        }
        *variants = right ? read : *variants;
        odd = !right;
    }
}

Score score_of(const Subject *subject, const Params *instrument, Hypothesis *variants,
               HeardNotes notes)
{
    const Params *owner = score_owner(instrument);
    const Patch *patch = hypothesis_patch(subject->arena, variants, owner, 0, NULL);
    Score score = {0};
    bool playable = notes.count > 0 && assign_voices(notes);
    for (size_t voice = 0; playable && voice < MOST_VOICES; voice++) {
        size_t reached = 0;
        for (size_t i = 0; i < notes.count; i++) {
            const HeardNote heard = notes.at[i];
            size_t next = i + 1;
            while (next < notes.count && notes.at[next].note.voice != voice) {
                next++;
            }
            if (heard.note.voice != voice) {
                continue;
            }
            playable &=
                heard.onset <= reached || add_rest(patch, &score, voice, heard.onset - reached);
            const size_t following =
                next < notes.count ? notes.at[next].onset : subject->answer.count;
            reached = following <= heard.end + 2 * (size_t)JOINED ? following : heard.end;
            playable &= add_note(patch, &score, heard.note, reached - heard.onset);
        }
        if (voice == 0 && reached < subject->answer.count) {
            playable &= add_rest(patch, &score, voice, subject->answer.count - reached);
        }
    }
    read_lengths(subject, owner, variants, score);
    return playable ? score : (Score){0};
}
