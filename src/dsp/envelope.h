/* Amplitude envelopes. Each function fills the signal that it is given. */
#ifndef SYNTHLAB_DSP_ENVELOPE_H
#define SYNTHLAB_DSP_ENVELOPE_H

#include "base/signal.h"

typedef enum { ATTACK, DECAY, SUSTAIN, RELEASE, SEGMENT_COUNT } SegmentName;

typedef struct {
    double duration_s;
    double from, to; /* levels */
} Segment;

/* Four straight lines, one after the other. */
typedef struct {
    Segment at[SEGMENT_COUNT];
} Segments;

/* Through 0, 1, s, s, 0. */
Segments adsr_segments(double attack_s, double decay_s, double sustain, double hold_s,
                       double release_s);

/* Through 0, 1, levels[0], levels[1], 0; segment i takes ratios[i] of the duration. */
Segments ratio_segments(const double ratios[SEGMENT_COUNT], const double levels[2],
                        double duration_s);

/* The natural logarithm of: e^(t − a); e^(a − t); e^(−d); e^(a + hold − t). */
Segments exp_segments(double attack_s, double decay_s, double hold_s, double release_s);

double segments_duration_s(Segments segments);

/* Where a segment of 0 s makes a jump, a sample on the jump takes the later level. */
void fill_segments(Signal envelope, Segments segments);

/* e to the power of the segments. */
void fill_exp_segments(Signal envelope, Segments segments);

/* (1 − e^(−attack_rate·t))·e^(−decay_rate·t) */
void fill_pluck(Signal envelope, double attack_rate_per_s, double decay_rate_per_s);

#endif
