/* The formant wave function (FOF): a damped sine with a raised-cosine attack.
 *
 *     s(n) = w(n)·e^(−αn)·sin(ωn + φ),   w(n) = (1 − cos βn)/2 up to n = π/β, and 1 after
 *     ω = 2π·center/fs,   α = π·bandwidth/fs,   β = π/(attack·fs)
 */
#ifndef SYNTHLAB_DSP_FOF_H
#define SYNTHLAB_DSP_FOF_H

#include "base/signal.h"

#include <complex.h>

typedef struct {
    double center_hz;
    double bandwidth_hz;
    double attack_s;
    double phase_rad;
    double level_db;
} Formant;

typedef LIST(Formant) Formants;

/* Adds gain·s(n − onset) to y. The onset is in samples and may fall between two. Leaves
 * `level_db` to the caller, who decides what gain it stands for. */
void fof_add(Signal y, Formant formant, double gain, double onset);

/* Σ s(n)·e^(−j2π·hz·n/fs) over the first `count` samples, in closed form. */
double complex fof_spectrum(Formant formant, double fs, size_t count, double hz);

/* ∫ s(t)·e^(−j2π·hz·t) dt of the endless grain in continuous time, in closed form. Grains repeated
 * f0 times a second have a harmonic of amplitude 2·f0·|this| at each multiple of f0. */
double complex fof_transform(Formant formant, double hz);

#endif
