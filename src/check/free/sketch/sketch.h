/* A sketch of a tune on a known instrument: notes and echoes whose times need not be whole samples.
 * It can be worked out at any one sample, so a few hundred samples are enough to fit it. */
#ifndef SYNTHLAB_CHECK_FREE_SKETCH_H
#define SYNTHLAB_CHECK_FREE_SKETCH_H

#include "check/free/tune/tune.h"

enum { MOST_STROKES = 256 };

/* A note, with its times in samples and its pitch in cycles a sample. Or an echo of all the notes,
 * whose onset is its delay and whose volume is its gain. */
typedef struct {
    double onset, volume, length, pitch;
    bool is_echo;
} SketchStroke;

/* What sounds at once. */
typedef enum {
    VOICES,
    ECHOES,   /* of one voice */
    FEEDBACK, /* one voice, and echoes of the answer itself */
    VOICES_AND_ECHOES,
} Texture;

typedef struct {
    Texture texture;
    bool echoes_first; /* what begins between notes may be an echo, or the first note once more */
    SketchStroke at[MOST_STROKES];
    size_t count;
    double error; /* the energy that it left of the samples that it was last fitted to */
} Sketch;

typedef struct {
    const Subject *subject;
    Signal cycle, envelope; /* one period of the tone, and the envelope from start to end */
    double attack;          /* as a share of a note */
    double noise;           /* a sample that is off by less than this is right */
} Timbre;

Timbre timbre_of(const Subject *subject, const Params *params, const Hypothesis *variants);

/* Samples of the answer, in order. Only the notes that sound from `first` to `end` are fitted, and
 * a note is taken to sound for `tail` samples after its end. */
typedef struct {
    size_t *at;
    size_t count, first, end;
    double tail;
} Spots;

Spots every_sample(Arena *arena, size_t first, size_t end);

/* About `count` from `first` to `end`, and as many from the rest of those notes before `horizon`.
 */
Spots spread_spots(const Timbre *timbre, const Sketch *sketch, size_t first, size_t end,
                   size_t horizon, size_t count);

Signal sketch_sound(const Timbre *timbre, const Sketch *sketch, Spots spots);
Signal sketch_residual(const Timbre *timbre, const Sketch *sketch, Spots spots);

/* Where the answer parts from the sketch, or `end`. */
size_t sketch_departure(const Timbre *timbre, const Sketch *sketch, size_t first, size_t end);

void fit_sketch(const Timbre *timbre, Sketch *sketch, Spots spots);

/* Follows the answer up to the horizon. Returns how far it came.
 * The notes come first, then the echoes, each in the order of their onsets. */
size_t pursue(const Timbre *timbre, size_t horizon, Sketch *sketch);

typedef struct {
    Timbre timbre;
    Sketch sketch;
    size_t reached;
} Tune;

/* Pursues the whole answer on the instrument of `params`, or else on what a mistake makes of it.
 * Returns that mistake. */
Hypothesis sketch_tune(const Subject *subject, const Params *params, Depth depth, Texture texture,
                       Tune *tune);

/* The sketch's notes on whole samples and on keys. It adds the readings of time and pitch that this
 * takes to `variants`. The tune has `count` samples. */
HeardNotes notes_of(const Timbre *timbre, const Sketch *sketch, const Params *params, size_t count,
                    Hypothesis *variants);

#endif
