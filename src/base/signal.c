#include "base/signal.h"

#include <stdlib.h>

Vector vector_new(Arena *arena, size_t count)
{
    return (Vector){arena_alloc(arena, count, sizeof(double)), count};
}

Vector vector_copy(Arena *arena, const double *values, size_t count)
{
    return (Vector){arena_copy(arena, values, count, sizeof(double)), count};
}

Vector vector_ramp(Arena *arena, double first, double last, size_t count)
{
    const Vector ramp = vector_new(arena, count);
    for (size_t i = 0; i < count; i++) {
        ramp.at[i] = i == 0 ? first : first + (last - first) * (double)i / (double)(count - 1);
    }
    return ramp;
}

/* Compares four values among themselves first. Those comparisons do not depend on the peak so far,
 * so the processor can do them side by side. */
double vector_peak(Vector values)
{
    const double *v = values.at;
    double peak = 0;
    size_t i = 0;
    for (; i + 4 <= values.count; i += 4) {
        const double first = larger(fabs(v[i]), larger(fabs(v[i + 1]), 0));
        const double second = larger(fabs(v[i + 2]), larger(fabs(v[i + 3]), 0));
        peak = larger(larger(first, second), peak);
    }
    for (; i < values.count; i++) {
        peak = larger(fabs(v[i]), peak);
    }
    return peak;
}

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void vector_sort(Vector values)
{
    LIST_SORT(values, ascending);
}

double vector_median(Vector values)
{
    if (values.count == 0) {
        return NAN;
    }
    vector_sort(values);
    return (values.at[(values.count - 1) / 2] + values.at[values.count / 2]) / 2;
}

Signal signal_new(Arena *arena, size_t count, double fs)
{
    return (Signal){vector_new(arena, count).at, count, fs};
}

Signal signal_copy(Arena *arena, Signal x)
{
    return (Signal){vector_copy(arena, x.at, x.count).at, x.count, x.fs};
}

Signal signal_slice(Signal x, size_t first, size_t count)
{
    first = min_size(first, x.count);
    return (Signal){first == 0 ? x.at : x.at + first, min_size(count, x.count - first), x.fs};
}

double signal_duration_s(Signal x)
{
    return (double)x.count / x.fs;
}

double signal_peak(Signal x)
{
    return vector_peak((Vector){x.at, x.count});
}

double signal_maximum(Signal x)
{
    double maximum = 0;
    for (size_t n = 0; n < x.count; n++) {
        maximum = larger(x.at[n], maximum);
    }
    return maximum;
}

/* In four partial maxima, which the processor can find side by side. */
double signal_distance(Signal a, Signal b, double gain)
{
    enum { LANES = 4 };
    double largest[LANES] = {0};
    size_t n = 0;
    for (; n + LANES <= min_size(a.count, b.count); n += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            largest[lane] = larger(fabs(a.at[n + lane] - gain * b.at[n + lane]), largest[lane]);
        }
    }
    for (; n < max_size(a.count, b.count); n++) {
        const double difference = (n < a.count ? a.at[n] : 0) - (n < b.count ? gain * b.at[n] : 0);
        largest[0] = larger(fabs(difference), largest[0]);
    }
    return vector_peak((Vector){largest, LANES});
}

/* In four partial sums, which the processor can add side by side. */
double signal_dot(Signal a, Signal b)
{
    enum { LANES = 4 };
    const size_t count = min_size(a.count, b.count);
    double sums[LANES] = {0};
    size_t n = 0;
    for (; n + LANES <= count; n += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            sums[lane] += a.at[n + lane] * b.at[n + lane];
        }
    }
    for (; n < count; n++) {
        sums[0] += a.at[n] * b.at[n];
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
}

double signal_energy(Signal x)
{
    return signal_dot(x, x);
}

double signal_rms(Signal x)
{
    return x.count == 0 ? 0 : sqrt(signal_energy(x) / (double)x.count);
}

double signal_gain_of(Signal model, Signal x)
{
    return signal_dot(x, model) / signal_energy(model);
}

void signal_fill(Signal x, double value)
{
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] = value;
    }
}

void signal_scale(Signal x, double gain)
{
    for (size_t n = 0; gain != 1 && n < x.count; n++) {
        x.at[n] *= gain;
    }
}

void signal_scale_to_peak(Signal x, double peak)
{
    const double present = signal_peak(x);
    for (size_t n = 0; present > 0 && n < x.count; n++) {
        x.at[n] = x.at[n] / present * peak; /* in this order, the peak comes out exact */
    }
}

void signal_add(Signal y, Signal x, double gain)
{
    const size_t count = min_size(y.count, x.count);
    for (size_t n = 0; n < count; n++) {
        y.at[n] += gain * x.at[n];
    }
}

void signal_multiply(Signal y, Signal x)
{
    const size_t count = min_size(y.count, x.count);
    for (size_t n = 0; n < count; n++) {
        y.at[n] *= x.at[n];
    }
}

size_t sample_count(double seconds, double fs)
{
    return (size_t)fmin(fmax(round(seconds * fs), 0), (double)LARGEST_COUNT);
}

double amplitude_to_db(double amplitude)
{
    return 20 * log10(larger(1e-20, amplitude));
}

double db_to_amplitude(double level_db)
{
    return pow(10, level_db / 20);
}
