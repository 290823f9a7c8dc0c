/* Waveshapers, tremolo and dynamics, and chains of them. */
#ifndef SYNTHLAB_DSP_EFFECTS_H
#define SYNTHLAB_DSP_EFFECTS_H

#include "dsp/filter.h"

/* a = sin(π/2·(drive + 1)/101),  k = 2a/(1 − a) */
double drive_to_k(double drive);

/* (1 + k)·x / (1 + k|x|) */
double distort(double x, double k);

/* Odd; 2x below 1/3, (3 − (2 − 3x)²)/3 up to 2/3, then 1. */
double overdrive(double x);

/* mix·sgn(x)·(1 − e^(−gain·|x|)) + (1 − mix)·x */
double fuzz(double x, double gain, double mix);

/* x(t) *= 1 + depth·sin(2π·hz·t) */
void apply_tremolo(Arena *arena, Signal x, double hz, double depth);

/* h = |x| through the follower, at peak 1;  y = x·h^C, at x's peak.
 * C below 0 compresses and C above 0 expands. */
void apply_dynamics(Arena *arena, Signal x, double exponent, double pole);

typedef enum {
    EFFECT_OVERDRIVE,
    EFFECT_FUZZ,       /* gain, mix */
    EFFECT_TREMOLO,    /* Hz, depth */
    EFFECT_COMPRESSOR, /* C, pole */
    EFFECT_EXPANDER,   /* C, pole */
    EFFECT_DIST,       /* drive */
    EFFECT_REVERB,
    EFFECT_KIND_COUNT
} EffectKind;

enum { EFFECT_ARGUMENTS = 2 };

typedef struct {
    EffectKind kind;
    double arguments[EFFECT_ARGUMENTS];
} Effect;

typedef LIST(Effect) Chain;

/* The echoes of EFFECT_REVERB, which are also the reverb lab's defaults. */
#define REVERB_DELAYS_S 0.2, 0.3, 0.4
#define REVERB_GAINS 0.4, 0.1, 0.05

/* A waveshaper's output depends on the present sample alone. */
bool is_waveshaper(EffectKind kind);

/* Works in place, but for the reverb, which returns a longer signal. */
Signal apply_effect(Arena *arena, Signal x, Effect effect);

#endif
