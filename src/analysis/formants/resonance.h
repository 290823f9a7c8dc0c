/* A formant as it is measured: a pair of poles, which rings as e^(−π·width·t)·sin(2π·hz·t). */
#ifndef SYNTHLAB_ANALYSIS_FORMANTS_RESONANCE_H
#define SYNTHLAB_ANALYSIS_FORMANTS_RESONANCE_H

#include "base/signal.h"

enum { MAX_RESONANCES = 7 };

/* A resonance outside these limits is no formant: it only helps to describe the source. */
enum { LOWEST_FORMANT_HZ = 150, HIGHEST_FORMANT_HZ = 5500, WIDEST_FORMANT_HZ = 800 };

typedef struct {
    double hz, width_hz;
} Resonance;

typedef struct {
    Resonance at[MAX_RESONANCES]; /* in order of frequency */
    size_t count;
} Resonances;

static inline void resonances_insert(Resonances *all, Resonance one)
{
    size_t i = all->count++;
    for (; i > 0 && all->at[i - 1].hz > one.hz; i--) {
        all->at[i] = all->at[i - 1];
    }
    all->at[i] = one;
}

#endif
