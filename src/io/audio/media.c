#include "io/audio/media.h"

#include "io/audio/length.h"

enum { HEAD_SIZE = 512 };

static const MediaFormat MP4 = {"mov", "MP4, M4A or QuickTime"};
static const MediaFormat AAC = {"aac", "AAC"};
static const MediaFormat TRANSPORT_STREAM = {"mpegts", "an MPEG transport stream"};

/* In a pattern, ? stands for any byte. */
static const struct {
    const char *pattern;
    const MediaFormat *format;
} SIGNATURES[] = {
    {"????ftyp", &MP4},
    {"????moov", &MP4},
    {"????mdat", &MP4},
    {"????wide", &MP4},
    {"\x1A\x45\xDF\xA3", &(const MediaFormat){"matroska", "WebM or Matroska"}},
    {"RIFF????AVI ", &(const MediaFormat){"avi", "AVI"}},
    {"\x30\x26\xB2\x75\x8E\x66", &(const MediaFormat){"asf", "WMA or WMV"}},
    {"#!AMR", &(const MediaFormat){"amr", "AMR"}},
    {"FLV\x01", &(const MediaFormat){"flv", "Flash video"}},
    {"??\x01\xBA", &(const MediaFormat){"mpeg", "MPEG video"}},
    {"\x0B\x77", &(const MediaFormat){"ac3", "AC-3"}},
    {"wvpk", &(const MediaFormat){"wv", "WavPack"}},
    {"OggS", &(const MediaFormat){"ogg", "Ogg", .shared = true}},
    {"caff", &(const MediaFormat){"caf", "CAF", .shared = true}},
};

static bool matches(const unsigned char *head, const char *pattern)
{
    for (; *pattern != '\0'; pattern++, head++) {
        if (*pattern != '?' && (unsigned char)*pattern != *head) {
            return false;
        }
    }
    return true;
}

/* The libsndfile of synthlab.html has no codec for these, nor for Ogg. */
static const MediaFormat *lacking_codec(const unsigned char *head, bool tagged)
{
#ifdef __EMSCRIPTEN__
    static const MediaFormat FLAC = {"flac", "FLAC"};
    static const MediaFormat MP3 = {"mp3", "MP3", .shared = true};
    const bool frame = head[0] == 0xFF && (head[1] & 0xE0) == 0xE0;
    return matches(head, "fLaC")                                       ? &FLAC
           : tagged || frame || matches(head, "RIFF????WAVEfmt ????U") ? &MP3
                                                                       : NULL;
#else
    (void)head, (void)tagged;
    return NULL;
#endif
}

const MediaFormat *media_format(const Source *source)
{
    enum { PACKET = 188, STAMP = 4, SYNC = 0x47 }; /* a camcorder stamps each packet with a time */
    unsigned char head[HEAD_SIZE] = {0};
    const size_t start = offset_after_id3(source);
    source_read(source, start, head, sizeof head);
    for (size_t i = 0; i < COUNT_OF(SIGNATURES); i++) {
        if (matches(head, SIGNATURES[i].pattern)) {
            return SIGNATURES[i].format;
        }
    }
    for (size_t stamp = 0; stamp <= STAMP; stamp += STAMP) {
        const size_t step = PACKET + stamp;
        if (head[stamp] == SYNC && head[stamp + step] == SYNC && head[stamp + 2 * step] == SYNC) {
            return &TRANSPORT_STREAM;
        }
    }
    /* An ADTS frame starts as one of MP3 does, but with a layer of 0. */
    return head[0] == 0xFF && (head[1] & 0xF6) == 0xF0 ? &AAC : lacking_codec(head, start > 0);
}
