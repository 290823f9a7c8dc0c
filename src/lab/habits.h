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

/* The handout's template builds the time of each segment with a colon of its own, from one step
 * after the last corner. Where a segment is not whole samples long, time then slips at its end. */
typedef struct {
    double first[SEGMENT_COUNT]; /* in samples */
    size_t counts[SEGMENT_COUNT];
    size_t count; /* of all four; 0 when the template is not in use */
} Template;

Template habit_template(const Params *params, Segments segments);

/* y at the template's times, for as many of them as y reaches. */
Signal template_samples(Arena *arena, Template template, Signal y);

double habit_pitch_hz(const Params *params, double f0_hz);

Segments habit_segments(const Params *params, Segments segments);

#endif
