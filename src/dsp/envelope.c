#include "dsp/envelope.h"

#include "dsp/oscillator.h"

#include <string.h>

Segments adsr_segments(double attack_s, double decay_s, double sustain, double hold_s,
                       double release_s)
{
    return (Segments){{
        [ATTACK] = {attack_s, 0, 1},
        [DECAY] = {decay_s, 1, sustain},
        [SUSTAIN] = {hold_s, sustain, sustain},
        [RELEASE] = {release_s, sustain, 0},
    }};
}

Segments ratio_segments(const double ratios[SEGMENT_COUNT], const double levels[2],
                        double duration_s)
{
    return (Segments){{
        [ATTACK] = {ratios[ATTACK] * duration_s, 0, 1},
        [DECAY] = {ratios[DECAY] * duration_s, 1, levels[0]},
        [SUSTAIN] = {ratios[SUSTAIN] * duration_s, levels[0], levels[1]},
        [RELEASE] = {ratios[RELEASE] * duration_s, levels[1], 0},
    }};
}

Segments exp_segments(double attack_s, double decay_s, double hold_s, double release_s)
{
    return (Segments){{
        [ATTACK] = {attack_s, -attack_s, 0},
        [DECAY] = {decay_s, 0, -decay_s},
        [SUSTAIN] = {hold_s, -decay_s, -decay_s},
        [RELEASE] = {release_s, -decay_s, -decay_s - release_s},
    }};
}

double segments_duration_s(Segments segments)
{
    double duration_s = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        duration_s += segments.at[i].duration_s;
    }
    return duration_s;
}

/* The first sample at or after a time. The margin forgives 0.1 + 0.2 for exceeding 0.3. */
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

/* Multiplied out: e^(−decay_rate·t) − e^(−(attack_rate + decay_rate)·t). */
void fill_pluck(Signal envelope, double attack_rate_per_s, double decay_rate_per_s)
{
    memset(envelope.at, 0, envelope.count * sizeof envelope.at[0]);
    add_exponential(envelope, 1, decay_rate_per_s);
    add_exponential(envelope, -1, attack_rate_per_s + decay_rate_per_s);
}
