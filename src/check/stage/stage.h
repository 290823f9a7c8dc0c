/* Which stage is wrong, where no known mistake gives every sample.
 *
 * Each test leaves one stage open: any slow envelope, any curve, echoes of any size. If the other
 * stages then give the samples, and what is found in the open one is not ours, the fault is there.
 */
#ifndef SYNTHLAB_CHECK_STAGE_STAGE_H
#define SYNTHLAB_CHECK_STAGE_STAGE_H

#include "check/checker.h"

typedef struct {
    const char *id; /* NULL when nothing is found */
    const char *message;
    bool exact; /* it names the slip, and not only its stage */
} StageFault;

StageFault find_stage_fault(const Hearing *hearing);

/* Our program with some values, beside the whole answer. */
typedef struct {
    Subject subject;
    Hypothesis variants;
    bool binding; /* the values are those that were asked for, or that the student may choose */
    bool fitted;  /* they were found from the answer */
    Freedom free;
} Likeness;
typedef LIST(Likeness) Likenesses;

/* From likeness.c. */

/* The binding ones come first. */
Likenesses likenesses_of(const Hearing *hearing);
const Patch *likeness_patch(const Likeness *likeness);
/* The samples up to the end of the first note that sounds, in the voice where that comes first. */
size_t first_note_count(const Likeness *likeness);

/* Each renders at most `count` samples: all stages; the tone without its envelope or echoes; and
 * the envelope alone. */
Signal render_all(const Likeness *likeness, size_t count);
Signal render_tone(const Likeness *likeness, size_t count);
Signal render_envelope(const Likeness *likeness, size_t count);

/* The likeness whose render is the signal that goes into the effects. */
Likeness without_effects(Likeness likeness);

bool chain_has(const Params *params, const EffectKind *kind);

/* The share of the answer that a test leaves unexplained. */
typedef double Misfit(const Likeness *likeness);
/* Adds the readings that lower it, one at a time, and returns what is left. */
double take_readings(Likeness *likeness, Misfit *misfit);

/* The share of x that y leaves, at its best gain. */
double share_left(Signal x, Signal y);

/* For a message that speaks of "ours": a sentence on what that is under --free, or "". */
const char *about_ours(const Likeness *likeness);

/* One file for each. */
StageFault find_envelope_fault(Likenesses likenesses);
StageFault find_added_signal(Likenesses likenesses);
StageFault find_ring_fault(Likenesses likenesses);
StageFault find_tone_fault(Likenesses likenesses);
StageFault find_curve_fault(Likenesses likenesses);
StageFault find_grain_fault(Likenesses likenesses);
StageFault find_echo_fault(Likenesses likenesses);

#endif
