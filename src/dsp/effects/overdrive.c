/* Symmetrical soft clipping by Schetzen's formula, which the report takes from Zölzer's DAFX. */
#include "dsp/effects.h"

/* 2x below 1/3, (3 − (2 − 3x)²)/3 up to 2/3, then 1. For a negative x, f(x) = −f(−x). */
static Signal overdrive(Arena *arena, Signal x, const double *arguments)
{
    (void)arena, (void)arguments;
    for (size_t n = 0; n < x.count; n++) {
        const double size = fabs(x.at[n]);
        const double bent = size < 1.0 / 3   ? 2 * size
                            : size < 2.0 / 3 ? (3 - (2 - 3 * size) * (2 - 3 * size)) / 3
                                             : 1;
        x.at[n] = copysign(bent, x.at[n]);
    }
    return x;
}

const EffectKind OVERDRIVE = {"overdrive", "symmetric soft clipping", overdrive};
