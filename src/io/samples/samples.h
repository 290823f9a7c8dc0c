/* One whole signal from audio, a table or a workspace. The content decides which, not the name. */
#ifndef SYNTHLAB_IO_SAMPLES_SAMPLES_H
#define SYNTHLAB_IO_SAMPLES_SAMPLES_H

#include "base/signal.h"
#include "io/precision.h"
#include "os/input.h"

typedef struct {
    const char *variable;  /* of a MAT file, or a column's title; NULL to find it */
    size_t channel;        /* from 1; 0 averages them all */
    size_t max_count;      /* longer signals are refused before they are read; 0 for MAX_SAMPLES */
    bool allow_non_finite; /* keep NaN and infinity, where they would be an error */
    bool allow_ambiguous;  /* of several variables that could be the signal, return all */
    double max_rate_hz; /* for a caller who must render at the file's rate; 0 for no such limit */
} SamplesRequest;

typedef struct Samples Samples;
struct Samples {
    Signal signal;        /* fs is 0 when the file has no rate */
    const char *variable; /* the one that was read, or NULL */
    int bits;             /* of an integer encoding, whose full scale became ±1; 0 for any other */
    bool lossy;
    Precision precision;
    Strings notes; /* how the file was read: channels, a time column, the variable chosen */
    Samples *next; /* with allow_ambiguous, the next candidate */
};

bool samples_read(Arena *arena, Input input, SamplesRequest request, Samples *samples,
                  Error *error);

#endif
