/* The faults of a WAV header that libsndfile would pass over or not explain. */
#ifndef SYNTHLAB_IO_AUDIO_WAV_HEADER_H
#define SYNTHLAB_IO_AUDIO_WAV_HEADER_H

#include "os/input.h"

#include <stdint.h>

/* All zero for a file of another format. */
typedef struct {
    bool big_endian;
    int bits; /* that an integer sample uses, which may be fewer than it takes up */
    size_t channels, frame_size; /* the latter in bytes */
    size_t data_offset;          /* of the first sample */
    uint32_t stated_size;
    uint32_t repaired_size; /* the true size, where the stated one is missing or too small; or 0 */
    size_t missing_size;    /* stated, but beyond the end of the file */
    size_t unread_size;     /* beyond the stated end of the file, and no tag */
} WavHeader;

bool wav_header_read(const Source *source, WavHeader *header, Error *error);

/* Puts the repaired sizes into `count` bytes that were read from `offset`. */
void wav_header_repair(const WavHeader *header, size_t offset, void *bytes, size_t count);

#endif
