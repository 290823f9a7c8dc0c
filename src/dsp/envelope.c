#include "dsp/envelope.h"

#include "dsp/oscillator.h"

#include <string.h>

double segments_duration_s(Segments segments)
{
    double duration_s = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        duration_s += segments.at[i].duration_s;
    }
    return duration_s;
}

/* The first sample at or after a time. The margin allows for rounding: in a double, 0.1 + 0.2 is a
 * little more than 0.3. */
static size_t sample_from(double time_s, double fs)
{
    return (size_t)fmax(0, ceil(time_s * fs - 1e-7));
}

static double slope_per_s(Segment segment)
{
    return segment.duration_s > 0 ? (segment.to - segment.from) / segment.duration_s : 0;
}

void fill_segments(Signal envelope, Segments segments)
{
    size_t n = 0;
    double start_s = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        const Segment segment = segments.at[i];
        const double start = start_s * envelope.fs;
        const double slope = slope_per_s(segment) / envelope.fs;
        const size_t end =
            min_size(sample_from(start_s + segment.duration_s, envelope.fs), envelope.count);
        for (; n < end; n++) {
            envelope.at[n] = segment.from + slope * ((double)n - start);
        }
        start_s += segment.duration_s;
    }
    for (; n < envelope.count; n++) {
        envelope.at[n] = segments.at[RELEASE].to;
    }
}

void fill_exp_segments(Signal envelope, Segments segments)
{
    memset(envelope.at, 0, envelope.count * sizeof envelope.at[0]);
    double start_s = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        const Segment segment = segments.at[i];
        const double slope = slope_per_s(segment);
        const size_t first = sample_from(start_s, envelope.fs);
        const size_t count = i == RELEASE
                                 ? envelope.count
                                 : sample_from(start_s + segment.duration_s, envelope.fs) - first;
        const double level = exp(segment.from + slope * ((double)first / envelope.fs - start_s));
        add_exponential(signal_slice(envelope, first, count), level, -slope);
        start_s += segment.duration_s;
    }
}
