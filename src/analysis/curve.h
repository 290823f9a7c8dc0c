/* Peaks and widths of any magnitude response, to far less than a bin. Each search walks along the
 * curve until it has passed its goal, and then narrows down on it. */
#ifndef SYNTHLAB_ANALYSIS_CURVE_H
#define SYNTHLAB_ANALYSIS_CURVE_H

#include "analysis/spectrum.h"

/* What "−3 dB" and "−6 dB" stand for: half the power and half the amplitude. */
#define HALF_POWER_DB 3.0102999566398120
#define HALF_AMPLITUDE_DB (2 * HALF_POWER_DB)

/* An amplitude for every frequency from 0 to `top_hz`. */
typedef struct {
    double (*at)(const void *context, double hz);
    const void *context;
    double top_hz;
} Curve;

/* |DTFT| of a signal, and a spectrum's bins joined by straight lines. Both keep the pointer. */
Curve dtft_curve(const Signal *x);
Curve spectrum_curve(const Spectrum *spectrum);

double curve_at(Curve curve, double hz);

/* The top of the hill on which `start_hz` lies. */
double curve_peak_hz(Curve curve, double start_hz);

/* Where the curve first falls below `level`, going up (+1) or down (−1) from `start_hz`.
 * NAN when it never does. */
double curve_crossing_hz(Curve curve, double start_hz, int direction, double level);

typedef struct {
    double low_hz, high_hz;
} Band;

/* The crossings on both sides of a peak, `drop_db` below it. Their distance is the width. */
Band curve_band(Curve curve, double peak_hz, double drop_db);

static inline double band_width_hz(Band band)
{
    return band.high_hz - band.low_hz;
}

#endif
