/* Two-operator frequency modulation. */
#ifndef SYNTHLAB_DSP_FM_H
#define SYNTHLAB_DSP_FM_H

#include "base/signal.h"

typedef struct {
    double carrier_hz;
    double ratio; /* Q: the modulator's frequency over the carrier's */
    double index; /* B */
    double index_decay_per_s;
} Fm;

/* y(t) = cos(2π·carrier·t + B·e^(−decay·t)·sin(2π·Q·carrier·t)) */
void fill_fm(Signal y, Fm fm);

/* The amplitude of the cosine at carrier·(1 + nQ) when the index is steady: J_n(B). */
double fm_sideband(Fm fm, int n);

/* 2·(B + 1)·Q·carrier */
double carson_bandwidth_hz(Fm fm);

/* min((t/attack)², 1)·e^(−220.5·max(t − release, 0)). The handout's attack takes 0.1 s, and its
 * release begins at 0.95·T. */
void fill_fm_envelope(Signal envelope, double attack_s, double release_s);

#endif
