/* Telling a column of times from a signal, and finding the rate that it stands for. */
#include "io/samples/columns.h"

#include "base/limits.h"

static const double USUAL_RATES_HZ[] = {44100, 48000, 22050, 16000, 8000,  11025,  32000,  24000,
                                        96000, 88200, 10000, 8192,  20000, 192000, 176400, 384000};

bool is_usual_rate(double fs)
{
    for (size_t i = 0; i < COUNT_OF(USUAL_RATES_HZ); i++) {
        if (fs == USUAL_RATES_HZ[i]) {
            return true;
        }
    }
    return false;
}

static double snap(double estimate_hz, double lowest_hz, double highest_hz)
{
    for (size_t i = 0; i < COUNT_OF(USUAL_RATES_HZ); i++) {
        if (USUAL_RATES_HZ[i] >= lowest_hz && USUAL_RATES_HZ[i] <= highest_hz) {
            return USUAL_RATES_HZ[i];
        }
    }
    for (int digits = 1; estimate_hz > MAX_RATE_HZ && digits <= 4; digits++) {
        const double unit_hz = pow(10, floor(log10(estimate_hz)) + 1 - digits);
        const double round_hz = round(estimate_hz / unit_hz) * unit_hz; /* an oscilloscope's */
        if (round_hz >= lowest_hz && round_hz <= highest_hz) {
            return round_hz;
        }
    }
    const double whole_hz = larger(ceil(lowest_hz), smaller(round(estimate_hz), floor(highest_hz)));
    return whole_hz <= highest_hz ? whole_hz : estimate_hz;
}

/* If the times are even, the step is (t[n] − t[0])/n for every n, give or take the rounding of the
 * printed digits. Each n thus allows a range of steps, and the ranges must overlap. */
static TimeColumn fit(Vector t, Precision precision, double unit_s)
{
    const double drift = 1e-9; /* of t += dt over millions of samples */
    const double relative = precision.relative_step + drift;
    const double first_error = t.at[0] == 0 ? 0 : precision.step + relative * fabs(t.at[0]);
    double shortest = 0;
    double longest = INFINITY;
    for (size_t n = 1; n < t.count; n++) {
        const double error = first_error + precision.step + relative * fabs(t.at[n]);
        const double per_step = 1 / (double)n;
        shortest = larger((t.at[n] - t.at[0] - error) * per_step, shortest);
        longest = smaller((t.at[n] - t.at[0] + error) * per_step, longest);
        if (!(t.at[n] >= t.at[n - 1]) || !isfinite(error) || shortest > longest) {
            return (TimeColumn){.uneven_at = n};
        }
    }
    const double step = (t.at[t.count - 1] - t.at[0]) / (double)(t.count - 1);
    if (!(step > 0 && isfinite(step))) {
        return (TimeColumn){.uneven_at = 1};
    }
    return (TimeColumn){
        .even = true,
        .index = step == 1 && t.at[0] == floor(t.at[0]) && unit_s == 1,
        .fs = snap(1 / (step * unit_s), 1 / (longest * unit_s), 1 / (shortest * unit_s))};
}

TimeColumn time_column(Vector times, Precision precision, double unit_s)
{
    if (times.count < 2) {
        return (TimeColumn){0};
    }
    /* 0, 0.001, 0.002 has few digits because it needs no more; two values always look exact. */
    const TimeColumn exact = fit(times, (Precision){0}, unit_s);
    return exact.even && (times.count > 2 || exact.fs == floor(exact.fs))
               ? exact
               : fit(times, precision, unit_s);
}
