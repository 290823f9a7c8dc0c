/* An answer held against a tone in short blocks, so that its level is free to move between them. */
#ifndef SYNTHLAB_CHECK_STAGE_BLOCKS_H
#define SYNTHLAB_CHECK_STAGE_BLOCKS_H

#include "check/stage/stage.h"

/* A block is the tone when no more than this share of its energy is left. */
#define SAME_TONE 1e-3

/* What may happen to the tone in a block: it is multiplied by a cubic, or has one added. */
typedef enum { TIMES_SLOW, PLUS_SLOW } Joining;

typedef struct {
    size_t size;   /* of a block, in samples */
    Vector left;   /* the share of each block's energy; NAN where it is too quiet to tell */
    size_t held;   /* the blocks from the start that are the tone, but for a few; or 0 */
    size_t sounds; /* those of them up to the last that is not quiet */
} BlockFit;

BlockFit fit_blocks(const Likeness *likeness, Signal tone, Joining joining);

/* Misfits of the likeness's own tone, over the start of its first note. */
double misfit_times_slow(const Likeness *likeness);
double misfit_plus_slow(const Likeness *likeness);

/* The RMS level of each of the first `count` blocks of x. */
Vector block_levels(Arena *arena, Signal x, size_t size, size_t count);

/* The highest less the lowest. */
double range_of(Vector values);

/* Takes from x all that the parts can give, and spoils them. Returns the share that is left. */
double take_out_parts(Signal x, const Signal *parts, size_t count);

#endif
