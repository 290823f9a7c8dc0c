/* Plays notes on a student's instrument, to find where in the answer they begin. Every note starts
 * at phase 0, which fixes its onset to the sample. */
#ifndef SYNTHLAB_CHECK_FREE_TUNE_SCRIBE_H
#define SYNTHLAB_CHECK_FREE_TUNE_SCRIBE_H

#include "check/free/tune/tune.h"

enum { OVERLAP = 16 }; /* samples by which a note's end is often misjudged */

/* Most notes fill the first window. A low one needs the second, and a short one the third. */
static const double WINDOWS_S[] = {0.09, 0.3, 0.03};
/* Shares of the energy that a note leaves: of the first window when its pitch is surely right, and
 * of a block when the note has ended. */
static const double SURE = 0.02;
static const double ENDED = 0.15;
/* All but 0 Hz, at which cosines give the envelope itself. */
static const double STILL_HZ = 1e-12;

typedef struct {
    const Subject *subject;
    const Params *instrument;
    Hypothesis variants;
    const Patch *patch;
    bool open_ended; /* see is_open_ended() */
    double gain;     /* of the first note */
} Scribe;

Scribe scribe_new(const Subject *subject, const Params *instrument, const Hypothesis *variants);

/* Its first `count` samples. */
Signal sound_note(const Scribe *scribe, Note note, size_t count);

/* Whether the envelope does not depend on the duration, so that a note just stops. */
bool is_open_ended(const Scribe *scribe, Note note);

/* The share of x that the model leaves, when each block has its own gain. */
double left_by_blocks(Signal x, Signal model, size_t block);

typedef struct {
    HeardNote heard;
    size_t window;
    double misfit;
} Opening;

/* The pitch and the onset, from `earliest` to `latest`, at which a note like the last matches best.
 */
Opening find_opening(const Scribe *scribe, Note last, size_t earliest, size_t latest);

#endif
