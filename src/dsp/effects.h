/* Effects. Each is one file in effects/, and one line of the table here. */
#ifndef SYNTHLAB_DSP_EFFECTS_H
#define SYNTHLAB_DSP_EFFECTS_H

#include "base/param.h"
#include "dsp/filter.h"

enum { EFFECT_ARGUMENTS = 2 };

typedef struct {
    const char *name, *help;
    /* Works in place, unless it returns a longer signal. */
    Signal (*apply)(Arena *arena, Signal x, const double *arguments);
    Param arguments[EFFECT_ARGUMENTS]; /* an unused one has no name */
} EffectKind;

#define EACH_EFFECT(DO) \
    DO(OVERDRIVE)       \
    DO(FUZZ)            \
    DO(TREMOLO)         \
    DO(COMPRESSOR)      \
    DO(EXPANDER)        \
    DO(DIST)            \
    DO(REVERB)

#define DECLARE_EFFECT(kind) extern const EffectKind kind;
EACH_EFFECT(DECLARE_EFFECT)

/* All of them; ends with NULL. */
extern const EffectKind *const EFFECTS[];

typedef struct {
    const EffectKind *kind;
    double arguments[EFFECT_ARGUMENTS];
} Effect;

typedef LIST(Effect) Chain;

/* The echoes of REVERB, which are also the reverb lab's defaults. */
#define REVERB_DELAYS_S 0.2, 0.3, 0.4
#define REVERB_GAINS 0.4, 0.1, 0.05

/* The steepness of DIST. */
double drive_to_k(double drive);

/* The filter with which COMPRESSOR and EXPANDER sense the level. */
Biquad follower(double pole);

#endif
