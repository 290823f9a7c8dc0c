/* The cues that tell melody.c where a note begins, and their least, mean and greatest values over
 * some frames. */
#ifndef SYNTHLAB_ANALYSIS_TRACKS_CUES_H
#define SYNTHLAB_ANALYSIS_TRACKS_CUES_H

#include "analysis/tracks/periods.h"

/* What can be asked of a frame. */
typedef double FrameMeasure(const PitchFrame *frame);

static inline double level_db(const PitchFrame *frame)
{
    return amplitude_to_db(frame->rms);
}

static inline double harmonics_db(const PitchFrame *frame)
{
    return frame->f0_hz > 0 ? frame->harmonics_db : level_db(frame) - 30; /* as if it were faint */
}

/* The share of the power that does not repeat, down to a floor. */
static inline double roughness_db(const PitchFrame *frame)
{
    return 10 * log10(1.003 - frame->confidence);
}

static inline double novelty_db(const PitchFrame *frame)
{
    return frame->novelty_db;
}

typedef struct {
    double least, mean, most;
    size_t most_at;
} CueSpread;

/* Over the frames from `first` up to `end`; over the nearest one, if there are none. */
static inline CueSpread spread_of(PitchTrack track, FrameMeasure *measure, size_t first, size_t end)
{
    first = min_size(first, track.count - 1);
    end = min_size(max_size(end, first + 1), track.count);
    CueSpread spread = {INFINITY, 0, -INFINITY, first};
    for (size_t i = first; i < end; i++) {
        const double value = measure(&track.at[i]);
        spread.least = smaller(value, spread.least);
        spread.mean += value / (double)(end - first);
        spread.most_at = value > spread.most ? i : spread.most_at;
        spread.most = larger(value, spread.most);
    }
    return spread;
}

#endif
