#include "io/audio/length.h"

#include "base/bytes.h"

#include <string.h>

enum { TAG_SIZE = 4, ID3V1_SIZE = 128 };

static bool has_at(const Source *source, size_t offset, const char *magic)
{
    char bytes[16] = {0};
    source_read(source, offset, bytes, strlen(magic));
    return string_equal(bytes, magic);
}

static size_t number_at(const Source *source, size_t offset, size_t size)
{
    unsigned char bytes[4] = {0};
    source_read(source, offset, bytes, size);
    return number_from_bytes(bytes, size, true);
}

/* A tag states its size in four bytes of seven bits. */
static size_t after_id3(const Source *source, size_t offset)
{
    enum { HEAD = 10, SIZE_AT = 6, MOST_TAGS = 8 };
    for (int tags = 0; tags < MOST_TAGS && has_at(source, offset, "ID3"); tags++) {
        size_t size = 0;
        for (size_t i = SIZE_AT; i < HEAD; i++) {
            size = size << 7 | (number_at(source, offset + i, 1) & 0x7F);
        }
        offset += HEAD + size;
    }
    return offset;
}

size_t offset_after_id3(const Source *source)
{
    return after_id3(source, 0);
}

/* After the mark come flags, and then the count of frames and that of bytes, if flagged. */
MpegLength mpeg_length(const Source *source)
{
    enum { LAST_MARK_AT = 44, HAS_FRAMES = 1, HAS_BYTES = 2, SYNC = 0xFFE0 };
    const size_t start = offset_after_id3(source);
    for (size_t at = start + TAG_SIZE; at <= start + LAST_MARK_AT; at++) {
        if (has_at(source, at, "Xing") || has_at(source, at, "Info")) {
            const size_t flags = number_at(source, at + 4, 4);
            size_t end = start + number_at(source, at + 12, 4);
            end = after_id3(source, end + (has_at(source, end, "TAG") ? ID3V1_SIZE : 0));
            const bool goes_on = (flags & HAS_BYTES) != 0 && number_at(source, end, 2) >= SYNC;
            return (MpegLength){at, (flags & HAS_FRAMES) != 0 && number_at(source, at + 8, 4) > 0 &&
                                        !goes_on};
        }
    }
    return (MpegLength){0};
}

bool is_only_a_trailer(const Source *source, size_t offset)
{
    enum { LONGEST_PADDING = 4096 }; /* to fill a disk's block */
    const size_t size =
        source->input.size - (offset < source->input.size ? offset : source->input.size);
    if ((size == ID3V1_SIZE && has_at(source, offset, "TAG")) || has_at(source, offset, "ID3") ||
        has_at(source, offset, "APETAGEX")) {
        return true;
    }
    char bytes[LONGEST_PADDING] = {0};
    source_read(source, offset, bytes, sizeof bytes);
    return size < TAG_SIZE || (size <= sizeof bytes && bytes[0] == 0 &&
                               memcmp(bytes, bytes + 1, sizeof bytes - 1) == 0);
}

/* Each Ogg page states its size in a table of segments (RFC 3533). A second first page, after other
 * pages, starts a second file. */
static size_t end_of_first_ogg(const Source *source)
{
    enum { FLAGS_AT = 5, FIRST_PAGE = 2, SEGMENTS_AT = 26, PAGE_HEAD = 27 };
    unsigned char page[PAGE_HEAD + UINT8_MAX];
    bool begun = false;
    for (size_t offset = 0; memset(page, 0, sizeof page),
                source_read(source, offset, page, sizeof page) >= PAGE_HEAD &&
                                memcmp(page, "OggS", TAG_SIZE) == 0;) {
        if (begun && (page[FLAGS_AT] & FIRST_PAGE) != 0) {
            return offset;
        }
        begun = (page[FLAGS_AT] & FIRST_PAGE) == 0;
        offset += PAGE_HEAD + (size_t)page[SEGMENTS_AT];
        for (size_t i = 0; i < page[SEGMENTS_AT]; i++) {
            offset += page[PAGE_HEAD + i];
        }
    }
    return source->input.size;
}

/* The end of the chunk of samples, if what follows it is no chunk. */
static size_t end_of_aiff(const Source *source)
{
    enum { FIRST_CHUNK = 12, CHUNK_HEAD = 8, MOST_CHUNKS = 10000 };
    size_t offset = FIRST_CHUNK;
    for (int i = 0; i < MOST_CHUNKS && offset < source->input.size; i++) {
        const size_t size = number_at(source, offset + TAG_SIZE, 4);
        if (has_at(source, offset, "SSND") &&
            (size <= CHUNK_HEAD || offset + size > source->input.size)) {
            break; /* libsndfile then reads to the end */
        }
        if (offset + size > source->input.size || has_at(source, offset, "FORM") || size == 0) {
            return offset;
        }
        offset += CHUNK_HEAD + size + size % 2;
    }
    return source->input.size;
}

bool is_cut_riff(const Source *source)
{
    unsigned char size[4] = {0};
    source_read(source, TAG_SIZE, size, sizeof size);
    const size_t stated = number_from_bytes(size, sizeof size, false);
    return has_at(source, 0, "RIFF") && stated > source->input.size && stated < UINT32_MAX;
}

size_t size_left_unread(const Source *source)
{
    const size_t size = source->input.size;
    const size_t end = has_at(source, 0, "OggS")   ? end_of_first_ogg(source)
                       : has_at(source, 0, "FORM") ? end_of_aiff(source)
                       : has_at(source, 0, ".snd")
                           ? number_at(source, 4, 4) + number_at(source, 8, 4)
                           : size;
    return is_only_a_trailer(source, end) ? 0 : size - end;
}
