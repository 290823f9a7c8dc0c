/* An instrument that is not known, from two voices that start together. */
#ifndef SYNTHLAB_CHECK_FREE_SKETCH_DUET_H
#define SYNTHLAB_CHECK_FREE_SKETCH_DUET_H

#include "check/free/sketch/sketch.h"

typedef struct {
    Signal note;   /* the first that ends, without the other voice; empty when there is no duet */
    Sketch sketch; /* of the two first notes; the second's `length` is only that of its attack */
} DuetStart;

/* From duet.c. Parts the two first notes, without knowing their envelope. */
DuetStart part_duet(const Subject *subject);

/* From instrument.c. The values of `subject` with those of the duet's instrument, or NULL. */
Params *hear_duet_instrument(const Subject *subject, const Freedom *loose);

#endif
