/* How students' programs time, tune and shape a note. Under no variant, each function here gives
 * the assignment's own result. */
#ifndef SYNTHLAB_LAB_HABITS_H
#define SYNTHLAB_LAB_HABITS_H

#include "lab/notes.h"

typedef struct {
    size_t count;
    size_t first; /* the index n of the first sample */
    double fs;    /* t = n/fs */
} TimeAxis;

TimeAxis habit_time_axis(const Params *params, double duration_s, bool end_point,
                         int extra_samples);

double habit_pitch_hz(const Params *params, double f0_hz);

Segments habit_segments(const Params *params, Segments segments);

#endif
