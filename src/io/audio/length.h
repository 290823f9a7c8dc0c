/* Where libsndfile misjudges a file's length, or stops early without a word. */
#ifndef SYNTHLAB_IO_AUDIO_LENGTH_H
#define SYNTHLAB_IO_AUDIO_LENGTH_H

#include "os/input.h"

/* Where the audio starts: after any ID3v2 tags. */
size_t offset_after_id3(const Source *source);

/* An encoder may state an MP3's length in a first frame that is marked Xing or Info. */
typedef struct {
    size_t mark_offset; /* 0 when there is no such frame */
    bool trusted;       /* it counts the frames, and no other MP3 was joined on after them */
} MpegLength;
MpegLength mpeg_length(const Source *source);

/* The bytes that follow the first of several Ogg files joined together, or the stated end of an
 * AIFF or AU file. 0 for any other file. */
size_t size_left_unread(const Source *source);

/* Whether a WAV or AVI file is smaller than it states. ffmpeg gives no warning of that. */
bool is_cut_riff(const Source *source);

/* Tags and padding may follow any audio. */
bool is_only_a_trailer(const Source *source, size_t offset);

#endif
