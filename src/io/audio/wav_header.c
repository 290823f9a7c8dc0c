#include "io/audio/wav_header.h"

#include "base/bytes.h"
#include "base/signal.h"
#include "io/audio/length.h"

#include <string.h>

enum { TAG_SIZE = 4, CHUNK_HEAD = 8, FIRST_CHUNK = 12, MOST_CHUNKS = 10000 };

typedef struct {
    char tag[TAG_SIZE + 1];
    uint32_t size;
    size_t body, next; /* offsets */
} Chunk;

static uint32_t number_at(const Source *source, const WavHeader *header, size_t offset, size_t size)
{
    unsigned char bytes[4] = {0};
    source_read(source, offset, bytes, size);
    return number_from_bytes(bytes, size, header->big_endian);
}

static Chunk chunk_at(const Source *source, const WavHeader *header, size_t offset)
{
    Chunk chunk = {.size = number_at(source, header, offset + TAG_SIZE, 4),
                   .body = offset + CHUNK_HEAD};
    source_read(source, offset, chunk.tag, TAG_SIZE);
    chunk.next = chunk.body + chunk.size + chunk.size % 2;
    return chunk;
}

/* Whether all from `offset` to the end is whole chunks, and so not samples. */
static bool only_chunks_follow(const Source *source, const WavHeader *header, size_t offset)
{
    for (int i = 0; i < MOST_CHUNKS && offset < source->input.size; i++) {
        const Chunk chunk = chunk_at(source, header, offset);
        if (i > 0 && is_only_a_trailer(source, offset)) {
            return true;
        }
        for (size_t k = 0; k < TAG_SIZE; k++) {
            if (chunk.tag[k] < ' ' || chunk.tag[k] > '~') {
                return false;
            }
        }
        if (chunk.body + chunk.size > source->input.size) {
            return false;
        }
        offset = chunk.next;
    }
    return offset >= source->input.size;
}

static bool read_format(const Source *source, Chunk chunk, WavHeader *header, Error *error)
{
    enum {
        PCM = 1,
        EXTENSIBLE = 0xFFFE,
        CHANNELS_AT = 2,
        RATE_AT = 4,
        FRAME_SIZE_AT = 12,
        BITS_AT = 14,
        SUBFORMAT_AT = 24
    };
    uint32_t format = number_at(source, header, chunk.body, 2);
    if (format == EXTENSIBLE) {
        format = number_at(source, header, chunk.body + SUBFORMAT_AT, 4);
    }
    const uint32_t rate_hz = number_at(source, header, chunk.body + RATE_AT, 4);
    if (rate_hz == 0 || rate_hz > INT32_MAX) {
        return FAIL(error, "its header gives a rate of %lu Hz, outside the limits of a WAV file",
                    (unsigned long)rate_hz);
    }
    header->channels = number_at(source, header, chunk.body + CHANNELS_AT, 2);
    header->frame_size = number_at(source, header, chunk.body + FRAME_SIZE_AT, 2);
    header->bits = format == PCM ? (int)number_at(source, header, chunk.body + BITS_AT, 2) : 0;
    if (header->bits > 32) {
        return FAIL(error,
                    "holds %d-bit integers, and audio has 32 bits at most; in NumPy, convert with "
                    "astype(numpy.int16) or astype(numpy.float32) before writing",
                    header->bits);
    }
    return true;
}

/* Whether one of the chunks that usually follow the samples starts here. */
static bool starts_metadata(const char *bytes)
{
    static const char *const TAGS[] = {"LIST", "id3 ", "ID3 ", "cue ",
                                       "smpl", "bext", "iXML", "_PMX"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(TAGS); i++) {
        found |= memcmp(bytes, TAGS[i], TAG_SIZE) == 0;
    }
    return found;
}

/* The bytes from `offset` to the metadata that ends the file, or else to its end. */
static size_t size_before_metadata(const Source *source, const WavHeader *header, size_t offset)
{
    char tail[1 << 13] = {0};
    const size_t first = source->input.size - min_size(source->input.size - offset, sizeof tail);
    const size_t count = source_read(source, first, tail, sizeof tail);
    for (size_t i = 0; i + CHUNK_HEAD <= count; i++) {
        if (starts_metadata(tail + i) && only_chunks_follow(source, header, first + i)) {
            return first + i - offset;
        }
    }
    return source->input.size - offset;
}

/* Whether the stated samples are followed by something that may be more samples. Tags are not, and
 * nor are chunks, even if they are cut short or lack their padding. */
static bool is_followed_by_more(const Source *source, const WavHeader *header, Chunk data)
{
    for (size_t offset = data.body + data.size; offset <= data.next; offset++) {
        if (is_only_a_trailer(source, offset) || only_chunks_follow(source, header, offset) ||
            starts_metadata(chunk_at(source, header, offset).tag)) {
            return false;
        }
    }
    return true;
}

/* A WAV writer takes each column of an array for a channel. So a row vector becomes a great many
 * channels of one sample each. */
static bool check_upright(const WavHeader *header, size_t size, Error *error)
{
    enum { MOST_ROWS = 8, MOST_USUAL_CHANNELS = 32, MOST_CHANNELS = 1024 /* libsndfile's */ };
    const size_t frames = size / max_size(header->frame_size, 1);
    if (header->channels > MOST_USUAL_CHANNELS && frames > 0 && frames <= MOST_ROWS) {
        return FAIL(
            error,
            "has %zu channels of %zu sample%s each, so a row was saved where a column was meant; "
            "transpose it, with y.T or y(:)",
            header->channels, frames, frames == 1 ? "" : "s");
    }
    return header->channels <= MOST_CHANNELS ||
           FAIL(error, "has %zu channels, more than the limit of %d", header->channels,
                MOST_CHANNELS);
}

/* A program that writes to a pipe, or is stopped, cannot go back to fill in the size. It leaves 0,
 * 0xFFFFFFFF or, as SoX and arecord do, about 2 GiB. Other programs state too little, such as the
 * number of samples in place of the number of bytes. The size that the header gives for the whole
 * file then shows that more samples follow. */
static bool read_data_size(const Source *source, Chunk chunk, WavHeader *header, Error *error)
{
    const size_t present = source->input.size - chunk.body;
    header->data_offset = chunk.body;
    header->stated_size = chunk.size;
    const bool placeholder =
        chunk.size == UINT32_MAX ||
        (chunk.size >= 0x7FFF0000 && chunk.size <= 0x80000000 && chunk.size > present);
    const bool stated = chunk.size != 0 && !placeholder;
    if (!check_upright(header, stated ? chunk.size : present, error)) {
        return false;
    }
    const bool more = stated && chunk.size < present && is_followed_by_more(source, header, chunk);
    const size_t stated_end = CHUNK_HEAD + (size_t)number_at(source, header, TAG_SIZE, 4);
    if (stated && (!more || stated_end <= chunk.next + CHUNK_HEAD)) {
        header->missing_size = chunk.size > present ? chunk.size - present : 0;
        header->unread_size = more ? source->input.size - chunk.next : 0;
        return present > 0 || FAIL(error, "is cut short: it ends after its header");
    }
    const size_t size = size_before_metadata(source, header, chunk.body);
    if (size == 0 || (!stated && only_chunks_follow(source, header, chunk.body))) {
        return FAIL(error, "holds no samples");
    }
    header->repaired_size = (uint32_t)size;
    return source->input.size < UINT32_MAX ||
           FAIL(error,
                "is over 4 GiB, which a WAV header cannot state; convert it to RF64 or FLAC");
}

bool wav_header_read(const Source *source, WavHeader *header, Error *error)
{
    char start[FIRST_CHUNK] = {0};
    source_read(source, 0, start, sizeof start);
    *header = (WavHeader){.big_endian = memcmp(start, "RIFX", TAG_SIZE) == 0};
    if ((!header->big_endian && memcmp(start, "RIFF", TAG_SIZE) != 0) ||
        memcmp(start + CHUNK_HEAD, "WAVE", TAG_SIZE) != 0) {
        return true;
    }
    size_t offset = FIRST_CHUNK;
    for (int i = 0; i < MOST_CHUNKS && offset + CHUNK_HEAD <= source->input.size; i++) {
        const Chunk chunk = chunk_at(source, header, offset);
        if (string_equal(chunk.tag, "data")) {
            return read_data_size(source, chunk, header, error);
        }
        if (string_equal(chunk.tag, "fmt ")) {
            if (chunk.next + CHUNK_HEAD > source->input.size) {
                return FAIL(error, "is cut short: it ends within its header");
            }
            if (!read_format(source, chunk, header, error)) {
                return false;
            }
        }
        offset = chunk.next;
    }
    /* If the file is complete, leave it to libsndfile, which has its own messages. */
    return !is_cut_riff(source) || FAIL(error, "is cut short: it ends before its samples");
}

void wav_header_repair(const WavHeader *header, size_t offset, void *bytes, size_t count)
{
    if (header->repaired_size == 0) {
        return;
    }
    const size_t places[] = {TAG_SIZE, header->data_offset - 4};
    const size_t sizes[] = {header->data_offset + header->repaired_size - CHUNK_HEAD,
                            header->repaired_size};
    for (size_t field = 0; field < COUNT_OF(places); field++) {
        for (size_t i = 0; i < 4; i++) {
            const size_t place = places[field] + (header->big_endian ? 3 - i : i);
            if (place >= offset && place - offset < count) {
                ((unsigned char *)bytes)[place - offset] = (unsigned char)(sizes[field] >> 8 * i);
            }
        }
    }
}
