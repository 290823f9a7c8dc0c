/* The plain form of each stage, and the others that several labs use. */
#ifndef SYNTHLAB_SYNTH_STAGES_H
#define SYNTHLAB_SYNTH_STAGES_H

#include "synth/patch.h"

/* The stages that every patch starts with. They play the score, once a lab has added its `tone`. */
extern const Stages PLAIN_STAGES;

/* For `length`: a note of T seconds that also holds the sample at t = T. */
size_t length_with_end_point(const Patch *patch, Note note);

/* Three choices for `envelope`: always 1, the patch's straight segments, or e to the power of those
 * segments. */
void flat_envelope(const Patch *patch, double duration_s, Signal envelope);
void straight_envelope(const Patch *patch, double duration_s, Signal envelope);
void exponential_envelope(const Patch *patch, double duration_s, Signal envelope);

/* Scales a sum of harmonics with these amplitudes so that max|y| = peak. */
void normalise_harmonics(const Patch *patch, Signal y, Vector amplitudes, double peak);

/* The effects in turn. */
Signal play_chain(const Patch *patch, Chain chain, Signal x);

#endif
