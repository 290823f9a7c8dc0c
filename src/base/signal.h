/* Arrays of doubles that carry their length. Both types are views: pass them by value. */
#ifndef SYNTHLAB_BASE_SIGNAL_H
#define SYNTHLAB_BASE_SIGNAL_H

#include "base/arena.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

#define TWO_PI (2 * M_PI)

typedef struct {
    double *at;
    size_t count;
} Vector;

/* Sample n stands at t = n / fs seconds. */
typedef struct {
    double *at;
    size_t count;
    double fs;
} Signal;

Vector vector_new(Arena *arena, size_t count);
Vector vector_copy(Arena *arena, const double *values, size_t count);
/* `count` values evenly spaced from `first` to `last`, both included. */
Vector vector_ramp(Arena *arena, double first, double last, size_t count);
/* The largest magnitude. */
double vector_peak(Vector values);
void vector_sort(Vector values);
/* The middle value; sorts `values`. NAN when there are none. */
double vector_median(Vector values);

/* Silence. */
Signal signal_new(Arena *arena, size_t count, double fs);
Signal signal_copy(Arena *arena, Signal x);
/* A view of up to `count` samples from `first`, cut to what x has. */
Signal signal_slice(Signal x, size_t first, size_t count);
double signal_duration_s(Signal x);

/* max|x| */
double signal_peak(Signal x);
/* max(x), or 0 when no sample is above 0. */
double signal_maximum(Signal x);
/* max|a − gain·b|. The shorter of the two goes on with zeros. */
double signal_distance(Signal a, Signal b, double gain);
/* Σ a·b, over the samples that both have. */
double signal_dot(Signal a, Signal b);
/* Σ x² */
double signal_energy(Signal x);
double signal_rms(Signal x);
/* Σ x·model / Σ model², the gain that brings the model nearest to x by least squares. */
double signal_gain_of(Signal model, Signal x);

void signal_fill(Signal x, double value);
void signal_scale(Signal x, double gain);
/* Scales so that max|x| = peak. Silence stays silence. */
void signal_scale_to_peak(Signal x, double peak);
/* y += gain·x and y *= x, over the samples that both have. */
void signal_add(Signal y, Signal x, double gain);
void signal_multiply(Signal y, Signal x);

/* Above MAX_SAMPLES, and low enough that a few can be added. In the browser, size_t has 32 bits. */
#define LARGEST_COUNT ((size_t)1 << (SIZE_MAX > UINT32_MAX ? 40 : 28))

/* round(seconds·fs), or LARGEST_COUNT if that is less. */
size_t sample_count(double seconds, double fs);

/* 20·log10(amplitude), with a floor of −400 dB for zero, and its inverse. */
double amplitude_to_db(double amplitude);
double db_to_amplitude(double level_db);

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* Quicker in a loop than fmax() and fmin(), which are library calls because they treat NaN
 * apart. */
static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

/* The nearest whole number, for x within ±2^51. A double as large as `sum` has no bits left for a
 * fraction, so the addition rounds it. Unlike round(), this lets the compiler work on several
 * samples at once. */
static inline double nearest_whole(double x)
{
    const double large = 0x1.8p52;
    const double sum = x + large;
    return FLT_EVAL_METHOD == 0 ? sum - large : nearbyint(x); /* an x87 keeps more bits */
}

#endif
