#include "io/audio/write.h"

#include "base/limits.h"

#include <float.h>
#include <sndfile.h>
#include <string.h>

static const struct {
    int format;
    int bits;
    bool whole;
} ENCODINGS[] = {
    [ENCODING_PCM16] = {SF_FORMAT_PCM_16, 16, true},
    [ENCODING_PCM24] = {SF_FORMAT_PCM_24, 24, true},
    [ENCODING_FLOAT32] = {SF_FORMAT_FLOAT, 32, false},
    [ENCODING_FLOAT64] = {SF_FORMAT_DOUBLE, 64, false},
};

/* A file in memory for libsndfile to write. Its room is set aside beforehand. */
typedef struct {
    Text *bytes;
    sf_count_t position;
} Sink;

static sf_count_t sink_size(void *sink)
{
    return (sf_count_t)((Sink *)sink)->bytes->count;
}

static sf_count_t sink_tell(void *sink)
{
    return ((Sink *)sink)->position;
}

static sf_count_t sink_seek(sf_count_t offset, int whence, void *sink)
{
    const sf_count_t origin = whence == SEEK_END ? sink_size(sink) : sink_tell(sink);
    return ((Sink *)sink)->position = offset + (whence == SEEK_SET ? 0 : origin);
}

static sf_count_t sink_write(const void *bytes, sf_count_t count, void *context)
{
    Sink *sink = context;
    const size_t end = (size_t)(sink->position + count);
    if (end >= sink->bytes->capacity) {
        return 0;
    }
    memcpy(sink->bytes->at + sink->position, bytes, (size_t)count);
    sink->position += count;
    sink->bytes->count = max_size(sink->bytes->count, end);
    return count;
}

double audio_gain(Signal x, Encoding encoding)
{
    return ENCODINGS[encoding].whole ? 1 / larger(signal_peak(x), 1) : 1;
}

static bool check_signal(Signal x, Encoding encoding, Error *error)
{
    if (!is_allowed_rate(x.fs) || x.fs > MAX_RATE_HZ || x.fs != floor(x.fs)) {
        return FAIL(error, "the rate of a WAV file is a whole number from %d to %d Hz, not %.10g",
                    MIN_RATE_HZ, MAX_RATE_HZ, x.fs);
    }
    const double largest = encoding == ENCODING_FLOAT32 ? FLT_MAX : DBL_MAX;
    const bool all_small =
        signal_energy(x) < FLT_MAX; /* as nearly always, and this is quick to see */
    for (size_t n = 0; !all_small && n < x.count; n++) {
        if (!(fabs(x.at[n]) <= largest)) {
            return FAIL(error, "sample %zu (at %.6g s) is %g, which is %s", n + 1, (double)n / x.fs,
                        x.at[n], isfinite(x.at[n]) ? "too large for float32" : "not finite");
        }
    }
    return true;
}

/* Readers divide by 2^(bits−1), so we multiply by that; +1 does not fit, and becomes the largest
 * integer. Left to itself, libsndfile would multiply by one less, and wrap around on overflow. */
static bool write_whole_numbers(SNDFILE *file, Signal x, int bits, double gain)
{
    enum { BLOCK = 4096 };
    const double full_scale = ldexp(1, bits - 1);
    const int to_32_bits = 1 << (32 - bits);
    int block[BLOCK];
    for (size_t first = 0; first < x.count; first += BLOCK) {
        const Signal part = signal_slice(x, first, BLOCK);
        for (size_t n = 0; n < part.count; n++) {
            const double steps = nearest_whole(part.at[n] * gain * full_scale);
            block[n] = (int)larger(-full_scale, smaller(steps, full_scale - 1)) * to_32_bits;
        }
        if (sf_write_int(file, block, (sf_count_t)part.count) != (sf_count_t)part.count) {
            return false;
        }
    }
    return true;
}

static void put_size(char *at, size_t size)
{
    for (size_t i = 0; i < sizeof(uint32_t); i++) {
        at[i] = (char)(size >> 8 * i);
    }
}

/* Inserts the chunk that names synthlab. It goes before the samples, since a simple script may take
 * all that follows "data" for samples. We write it ourselves because libsndfile would add its own
 * version number, and the bytes would then differ between machines. */
static void add_software(Text *wav, size_t data_size)
{
    enum { SIZE_AT = 4, CHUNK_HEAD = 8, ENTRY_AT = 12, LIST_SIZE = 32 };
    static const char LIST[LIST_SIZE] = "LISTsizeINFOISFTsize" WAV_SOFTWARE;
    const size_t data_chunk_size = CHUNK_HEAD + data_size + data_size % 2; /* with its padding */
    char *list = wav->at + wav->count - data_chunk_size;
    memmove(list + LIST_SIZE, list, data_chunk_size);
    memcpy(list, LIST, LIST_SIZE);
    wav->count += LIST_SIZE;
    put_size(list + SIZE_AT, LIST_SIZE - CHUNK_HEAD);
    put_size(list + ENTRY_AT + SIZE_AT, LIST_SIZE - ENTRY_AT - CHUNK_HEAD);
    put_size(wav->at + SIZE_AT, wav->count - CHUNK_HEAD);
}

bool audio_encode(Arena *arena, Signal x, Encoding encoding, Text *wav, Error *error)
{
    enum { HEADER_ROOM = 256 };
    if (!check_signal(x, encoding, error)) {
        return false;
    }
    const int bits = ENCODINGS[encoding].bits;
    const size_t capacity = HEADER_ROOM + x.count * (size_t)(bits / 8);
    *wav = (Text){arena, arena_alloc(arena, capacity, 1), 0, capacity};
    Sink sink = {wav};
    SF_VIRTUAL_IO calls = {sink_size, sink_seek, NULL, sink_write, sink_tell};
    SF_INFO info = {.samplerate = (int)x.fs,
                    .channels = 1,
                    .format = SF_FORMAT_WAV | ENCODINGS[encoding].format};
    SNDFILE *file = sf_open_virtual(&calls, SFM_WRITE, &info, &sink);
    if (file == NULL) {
        return FAIL(error, "cannot start a WAV file: %s", sf_strerror(NULL));
    }
    sf_command(file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE); /* it would hold the time of day */
    const bool written =
        ENCODINGS[encoding].whole
            ? write_whole_numbers(file, x, bits, audio_gain(x, encoding))
            : sf_write_double(file, x.at, (sf_count_t)x.count) == (sf_count_t)x.count;
    if (sf_close(file) != 0 || !written) {
        return FAIL(error, "libsndfile could not encode it");
    }
    add_software(wav, capacity - HEADER_ROOM);
    return true;
}

bool audio_write(Arena *arena, const Folder *folder, const char *name, Signal x, Encoding encoding,
                 Error *error)
{
    const ArenaMark mark = arena_mark(arena);
    Text wav;
    const bool done = audio_encode(arena, x, encoding, &wav, error)
                          ? output_write(arena, folder, name, wav.at, wav.count, error)
                          : FAIL_WITHIN(error, "cannot write %s", name);
    arena_release(arena, mark);
    return done;
}
