/* The search for a student's chain of effects, on a short excerpt. */
#ifndef SYNTHLAB_LABS_EFFECTS_GUESS_H
#define SYNTHLAB_LABS_EFFECTS_GUESS_H

#include "effects/effects.h"

enum {
    LONGEST_CHAIN = 3, /* as in the report */
    SETTLING = 32,     /* samples that a follower takes */
};

/* An excerpt of the chain's input, and of the answer. The envelope there is e^(slope·t). */
typedef struct {
    Arena *arena;
    Signal x, y;
    double start_s;
    double f0_hz;   /* of x; NAN for a recording, which has no envelope */
    bool constants; /* the effects' second arguments may be off too */
} Passage;

/* A chain that is being tried on an excerpt, with the values that are fitted along with it. */
typedef struct {
    const Passage *excerpt;
    Effect effects[LONGEST_CHAIN];
    size_t count;
    const Patch *slips[LONGEST_CHAIN]; /* each makes its effect with a mistake; or NULL */
    double lead; /* samples by which the sine is ahead, as with an index from 1 */
    /* A compressor or an expander keeps the peak of the whole signal, which may lie outside the
     * excerpt. This is the logarithm of the gain that it has there. */
    double level;
    double slope_per_s; /* of the envelope's logarithm */
    double left;        /* the share of the excerpt's energy that it does not explain */
    size_t order;       /* in which it was tried */
} Rig;
typedef LIST(Rig) Rigs;

/* The chain's output for x, which is made anew if it is a sine. */
Signal rig_output(const Rig *rig, Signal x, double start_s);

/* Each effect that may have made y of x, and a tremolo at each likely rate. */
Chain effects_to_try(Arena *arena, Signal x, Signal y, double f0_hz);

/* Searches more widely for as long as no chain is the one: with mistakes, and with more chains. */
Rigs search_chains(const Listener *listener, const Params *asked, const Passage *excerpt,
                   Chain effects);

/* The asked chain, with each tremolo at the best of the rates. */
Rigs fit_asked_chain(const Passage *excerpt, Chain asked, Chain effects);

#endif
