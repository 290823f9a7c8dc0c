/* Formants from the levels of the harmonics, by Fant's model of the voice: resonances in series,
 * on a source whose spectrum is smooth. */
#ifndef SYNTHLAB_ANALYSIS_FORMANTS_TRACT_H
#define SYNTHLAB_ANALYSIS_FORMANTS_TRACT_H

#include "analysis/formants/resonance.h"

/* A point of a spectrum's envelope, such as a harmonic. */
typedef struct {
    double hz, level_db;
    double weight; /* 1, or less near the noise */
} EnvelopePoint;
typedef LIST(EnvelopePoint) EnvelopePoints;

typedef struct {
    Resonances formants;
    double misfit_db; /* the RMS of what the model leaves */
} TractFit;

TractFit fit_tract(Arena *arena, EnvelopePoints points, double fs);

/* The gain of these resonances in series, in dB, apart from a constant offset. */
double resonances_db(const Resonances *resonances, double hz, double fs);

#endif
