/* The tone that lies under the level of an answer's first note. */
#ifndef SYNTHLAB_CHECK_STAGE_CARRIER_H
#define SYNTHLAB_CHECK_STAGE_CARRIER_H

#include "check/stage/blocks.h"

typedef struct {
    Signal tone;
    BlockFit blocks;        /* of which none is held when no tone was found */
    Likeness likeness;      /* that gave the tone, or else the first */
    bool heard;             /* no likeness gave it: it is the harmonics that the answer has */
    const Variant *mistake; /* that the likeness needed, or NULL */
} Carrier;

Carrier find_carrier(Likenesses likenesses, Joining joining);

#endif
