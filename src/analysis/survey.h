/* One pass over a signal too long to hold: its outline, its mean spectrum and its spectrogram. */
#ifndef SYNTHLAB_ANALYSIS_SURVEY_H
#define SYNTHLAB_ANALYSIS_SURVEY_H

#include "analysis/outline.h"
#include "analysis/spectrogram.h"
#include "analysis/whole/mean.h"

/* A signal that is read in blocks. It is cut into stretches, called lanes, and one thread reads
 * each lane in order. The number of lanes does not depend on the number of cores, so the rounding
 * errors are the same on every machine. */
typedef struct {
    size_t count;
    double fs;
    size_t lanes;
    bool (*read)(void *context, size_t lane, size_t first, Signal block, Error *error);
    void *context;
} Stream;

typedef struct {
    Outline outline;
    MeanSpectra spectra;
    Spectrogram grid; /* the frames and the columns; it has no levels */
    /* The columns' power waits here until the frequency range is known. */
    float *power; /* [column·groups + group], the strongest of `group_size` bins */
    size_t groups, group_size;
} Survey;

bool survey_stream(Arena *arena, const Stream *stream, SpectrogramSpec spec, Survey *survey,
                   Error *error);

/* The spectrogram alone, when its range is known. That needs no room for the columns' power. */
bool spectrogram_of_stream(Arena *arena, const Stream *stream, SpectrogramSpec spec,
                           Spectrogram *spectrogram, Error *error);

/* The frequency above which every column stays `drop_db` below the top of them all. */
double survey_extent_hz(const Survey *survey, double drop_db);

/* `fmax_hz` is at most the spec's. */
Spectrogram survey_spectrogram(Arena *arena, const Survey *survey, double fmax_hz);

#endif
