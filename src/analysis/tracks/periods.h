/* The pitch of each frame, by Boersma's method (1993). The frame's autocorrelation is divided by
 * that of its window, and each peak of the result is a possible period. Viterbi's algorithm then
 * picks one for each frame, so that the pitch jumps little. */
#ifndef SYNTHLAB_ANALYSIS_TRACKS_PERIODS_H
#define SYNTHLAB_ANALYSIS_TRACKS_PERIODS_H

#include "analysis/outline.h"

#define TRACK_STEP_S 0.01

/* A novelty above this is a sharp attack. */
#define STRUCK_DB 2.5

/* Frame i is centred on i·TRACK_STEP_S. Floats, since an hour has 360,000 of them. */
typedef struct {
    float f0_hz;      /* NAN where there is no pitch */
    float confidence; /* how well the frame repeats after that period, from 0 to 1 */
    float rms;
    float novelty_db;   /* how much the spectrum has risen in the last few frames */
    float harmonics_db; /* the mean level of the first ten, which dips between two notes */
    float fresh_hz; /* where a note is struck: the pitch of what it adds to those that ring on */
} PitchFrame;

typedef struct {
    PitchFrame *at;
    size_t count;
} PitchTrack;

/* The part of a sound that is in memory: x starts at its sample `first`. */
typedef struct {
    Signal x;
    size_t first;
} Excerpt;

/* Fills `frame` with the samples around a time of the sound, less their mean, times the window.
 * Beyond the excerpt there is silence. */
void take_frame(Excerpt excerpt, double time_s, Signal window, double *frame);

/* The pitch of each of these `frames` of the sound. `peak` is the whole sound's largest sample; a
 * frame far below it counts as silent. */
PitchTrack follow_pitch(Arena *arena, Excerpt excerpt, Span frames, double peak);

/* NAN when none of these frames has a pitch. */
double median_pitch_hz(Arena *arena, PitchTrack track, Span frames);

#endif
