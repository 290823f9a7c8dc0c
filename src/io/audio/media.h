/* The sound of phones, browsers and cameras, which libsndfile cannot read. ffmpeg.c decodes it in
 * a child process; in synthlab.html, browser.c takes its place. */
#ifndef SYNTHLAB_IO_AUDIO_MEDIA_H
#define SYNTHLAB_IO_AUDIO_MEDIA_H

#include "os/input.h"

typedef struct {
    const char *demuxer; /* ffmpeg's name for it */
    const char *name;    /* for messages */
    bool shared;         /* libsndfile reads some files of this kind, and is tried first */
} MediaFormat;

/* By its first bytes, from a list of formats that hold their own sound. NULL for any other. */
const MediaFormat *media_format(const Source *source);

typedef struct {
    Source *wav;
    bool lossy;
    Strings notes;
} Decoded;

/* Decodes the first audio track to a WAV file, which has no name and goes when it is closed. */
bool media_decode(Arena *arena, Input input, const MediaFormat *format, Decoded *decoded,
                  Error *error);

#endif
