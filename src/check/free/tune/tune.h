/* The notes of a student's own tune. */
#ifndef SYNTHLAB_CHECK_FREE_TUNE_TUNE_H
#define SYNTHLAB_CHECK_FREE_TUNE_TUNE_H

#include "analysis/outline.h"
#include "check/free/trial/trial.h"

/* A gap of up to so many samples between two notes comes from rounding, and is no rest. */
enum { JOINED = LENGTH_SLACK + 3 };

/* Where a note may lie. Its last `margin` samples may be the next note's already. */
typedef struct {
    size_t onset, count, margin;
    bool cut; /* it is only the start of a note, whose end did not show */
} Placing;
typedef LIST(Placing) Placings;

/* For the answer's first note, the likeliest first. */
Placings first_note_placings(const Subject *subject);

/* Where the note that sounds at `onset` may end: at each of the next few dips of its level. */
Placings note_placings(const Subject *subject, size_t onset, double f0_hz);

/* A copy that plays just this note. */
Params *playing(Arena *arena, const Params *instrument, Note note);

/* The duration that gives a note this many samples. It is below 0 where none does. */
double duration_for(const Patch *patch, size_t count);

/* The note with the extra samples, or the missing ones, that give it `count` in all. */
Note with_length(const Patch *patch, Note note, size_t count);

/* Whether the lab's envelope is made of segments, as an ADSR is. */
bool has_segments(Arena *arena, const Params *params);

typedef struct {
    Note note; /* its volume is its gain */
    size_t onset, end;
} HeardNote;
typedef LIST(HeardNote) HeardNotes;

/* One voice, on the instrument that was found in its first note, which is `first`. `variants` are
 * those that it was found with. Empty when a note cannot be made out. */
HeardNotes hear_voice(const Subject *subject, const Params *first, const Hypothesis *variants,
                      Placing placing);

/* The sample at which a second note of that instrument begins at full level, with no attack of its
 * own; or 0. The variants `bare` leave the envelope out. */
size_t find_sudden_onset(const Subject *subject, const Params *first, const Hypothesis *bare);

/* Piano keys in any number of voices, on an instrument that is known. It sets `variants` to those
 * that the notes need. Empty unless they account for the whole answer. */
HeardNotes hear_voices(const Subject *subject, const Params *instrument, Depth depth,
                       Hypothesis *variants);

/* A score that puts each note on its sample, with rests and as many voices as that takes. It may
 * add a reading of the notes' lengths to `variants`. Empty when the instrument cannot play it. */
Score score_of(const Subject *subject, const Params *instrument, Hypothesis *variants,
               HeardNotes notes);

/* For one voice on an instrument whose envelope has no segments. The notes as long and as high as
 * they were heard, on the time axis `spread`, which is added to `variants`; or NULL. */
Params *retimed(const Subject *subject, const Params *params, Hypothesis *variants,
                const Variant *spread);

#endif
