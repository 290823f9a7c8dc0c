/* Effect chains as users write them: "fuzz:11,overdrive,tremolo:20". */
#ifndef SYNTHLAB_LAB_CHAIN_H
#define SYNTHLAB_LAB_CHAIN_H

#include "lab/param.h"

typedef struct {
    const char *name, *help;
    Param arguments[EFFECT_ARGUMENTS]; /* those that the effect has are named */
} EffectInfo;

extern const EffectInfo EFFECTS[EFFECT_KIND_COUNT];

/* The effect with its default arguments. */
Effect effect_default(EffectKind kind);

/* "" and "none" are the empty chain. An argument that is left out takes its default. */
bool chain_parse(Arena *arena, const char *text, Chain *chain, Error *error);

/* "fuzz → overdrive → tremolo" */
const char *chain_title(Arena *arena, Chain chain);

#endif
