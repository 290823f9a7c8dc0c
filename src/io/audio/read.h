/* Audio files of every kind that libsndfile reads, and those that ffmpeg decodes for it, as a
 * stream of mono samples. */
#ifndef SYNTHLAB_IO_AUDIO_READ_H
#define SYNTHLAB_IO_AUDIO_READ_H

#include "base/signal.h"
#include "io/precision.h"
#include "os/input.h"

typedef struct AudioReader AudioReader;

typedef struct {
    double fs;
    size_t count; /* samples in each channel */
    size_t channels;
    int bits;   /* of an integer encoding; 0 for any other */
    bool lossy; /* MP3, Vorbis, µ-law and the like */
    Precision
        precision;    /* all 0 for doubles, and for a lossy encoding other than µ-law and A-law */
    bool converted;   /* by ffmpeg, which runs again for each reader that is opened */
    bool by_synthlab; /* its metadata says that synthlab wrote it */
} AudioInfo;

/* `channel` counts from 1; 0 averages them all. The reader closes when the arena is released.
 * Several readers, each in a thread of its own, may share one input. */
bool audio_open(Arena *arena, Input input, size_t channel, AudioReader **opened, Error *error);
AudioInfo audio_info(const AudioReader *reader);

/* `by_synthlab`, for an input of any kind. False also for what cannot be read. */
bool is_wav_by_synthlab(Arena *arena, Input input);

/* Fills `block` from sample `first`, with zeros past the end. Quickest when each block follows
 * the last. NaN and infinity are errors that give the position. */
bool audio_read(AudioReader *reader, size_t first, Signal block, Error *error);

/* Keeps NaN and infinity from here on, where they would be an error. */
void audio_allow_non_finite(AudioReader *reader);

/* `count`, or less if reading has met the end early, as in a FLAC or MP3 that is cut short. */
size_t audio_count_found(const AudioReader *reader);

/* Closes the file before the arena does. */
void audio_close(AudioReader *reader);

/* Adds what the user should know of the part read so far: channels averaged, channels that
 * cancel, a header that was repaired, a file cut short. */
void audio_notes(Arena *arena, const AudioReader *reader, Strings *notes);

#endif
