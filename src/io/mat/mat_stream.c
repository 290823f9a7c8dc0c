/* The bytes, numbers and characters of a MAT file. The only file that knows zlib. */
#include "base/bytes.h"
#include "io/mat/mat.h"

#include "io/table/decode.h"

#include <string.h>
#include <zlib.h>

enum {
    BLOCK_SIZE = 1 << 14,
    BLOCK_VALUES = BLOCK_SIZE / sizeof(double),
    BEST_DEFLATION = 1032, /* 258 bytes from two bits */
};

struct MatInflater {
    z_stream zlib;
    int status;
    unsigned char packed[BLOCK_SIZE];
};

size_t mat_type_size(uint32_t type)
{
    static const unsigned char SIZES[] = {
        [MI_INT8] = 1,   [MI_UINT8] = 1,  [MI_INT16] = 2,  [MI_UINT16] = 2, [MI_INT32] = 4,
        [MI_UINT32] = 4, [MI_SINGLE] = 4, [MI_DOUBLE] = 8, [MI_INT64] = 8,  [MI_UINT64] = 8,
        [MI_UTF8] = 1,   [MI_UTF16] = 2,  [MI_UTF32] = 4};
    return type < COUNT_OF(SIZES) ? SIZES[type] : 0;
}

static void end_inflating(void *zlib)
{
    inflateEnd(zlib);
}

MatStream mat_stream(Arena *arena, const Source *source, size_t start, size_t size, bool big_endian,
                     bool compressed)
{
    MatStream stream = {source, start, start + size, big_endian, .most = size};
    if (compressed) {
        stream.most *= BEST_DEFLATION;
        stream.inflater = arena_alloc(arena, 1, sizeof *stream.inflater);
        if (inflateInit(&stream.inflater->zlib) != Z_OK) {
            arena_exhausted(arena);
        }
        arena_defer(arena, end_inflating, &stream.inflater->zlib);
    }
    return stream;
}

static size_t read_stored(MatStream *stream, void *bytes, size_t count)
{
    count = source_read(stream->source, stream->next, bytes,
                        min_size(count, stream->end - stream->next));
    stream->next += count;
    return count;
}

static size_t read_inflated(MatStream *stream, void *bytes, size_t count)
{
    MatInflater *inflater = stream->inflater;
    z_stream *zlib = &inflater->zlib;
    zlib->next_out = bytes;
    zlib->avail_out = (uInt)count;
    while (zlib->avail_out > 0 && inflater->status == Z_OK) {
        if (zlib->avail_in == 0) {
            zlib->next_in = inflater->packed;
            zlib->avail_in = (uInt)read_stored(stream, inflater->packed, BLOCK_SIZE);
        }
        inflater->status = inflate(zlib, Z_NO_FLUSH);
    }
    return count - zlib->avail_out;
}

bool mat_take_bytes(MatStream *stream, void *bytes, size_t count)
{
    stream->taken += count;
    return (stream->inflater != NULL ? read_inflated : read_stored)(stream, bytes, count) == count;
}

bool mat_take_word(MatStream *stream, uint32_t *word)
{
    unsigned char bytes[sizeof *word] = {0};
    const bool taken = mat_take_bytes(stream, bytes, sizeof bytes);
    *word = number_from_bytes(bytes, sizeof bytes, stream->big_endian);
    return taken;
}

bool mat_skip_to(MatStream *stream, uint64_t place)
{
    bool there = stream->taken <= place && place <= stream->most;
    if (there && stream->inflater == NULL) {
        stream->next += (size_t)(place - stream->taken);
        stream->taken = place;
    }
    for (char unused[BLOCK_SIZE]; there && stream->taken < place;) {
        const uint64_t left = place - stream->taken;
        there = mat_take_bytes(stream, unused, left < BLOCK_SIZE ? (size_t)left : BLOCK_SIZE);
    }
    return there;
}

/* Some files from MATLAB stop short of the checksum, as SciPy notes, so it may be absent. */
bool mat_stream_is_intact(MatStream *stream)
{
    char padding[sizeof(uint64_t)];
    if (stream->inflater == NULL) {
        return true;
    }
    const bool ends = read_inflated(stream, padding, sizeof padding) < sizeof padding;
    stream->lacks_checksum = stream->inflater->status == Z_BUF_ERROR;
    return ends && (stream->lacks_checksum || stream->inflater->status == Z_STREAM_END);
}

static double value_of_bits(uint64_t bits, MatType type)
{
    switch (type) {
    case MI_DOUBLE:
        return float_from_bits(bits, sizeof(double));
    case MI_SINGLE:
        return float_from_bits(bits, sizeof(float));
    case MI_INT8:
        return (int8_t)bits;
    case MI_INT16:
        return (int16_t)bits;
    case MI_INT32:
        return (int32_t)bits;
    case MI_INT64:
        return (double)(int64_t)bits;
    default:
        return (double)bits;
    }
}

static bool take_values(MatStream *stream, MatType type, double *values, size_t count)
{
    const size_t size = mat_type_size(type);
    unsigned char block[BLOCK_SIZE] = {0};
    for (size_t n = 0; n < count; n++) {
        if (n % BLOCK_VALUES == 0 &&
            !mat_take_bytes(stream, block, size * min_size(BLOCK_VALUES, count - n))) {
            return false;
        }
        const unsigned char *bytes = block + n % BLOCK_VALUES * size;
        values[n] = value_of_bits(bits_from_bytes(bytes, size, stream->big_endian), type);
    }
    return true;
}

bool mat_take_reals(MatStream *stream, MatType type, Variable *variable)
{
    if (type == MI_SINGLE) {
        variable->precision.relative_step = SINGLE_STEP;
    }
    return take_values(stream, type, variable->at, variable->rows * variable->columns);
}

bool mat_take_imaginaries(MatStream *stream, MatType type, Variable *variable)
{
    double peak = 0;
    double values[BLOCK_VALUES];
    for (size_t left = variable->rows * variable->columns; left > 0;) {
        const size_t count = min_size(left, BLOCK_VALUES);
        if (!take_values(stream, type, values, count)) {
            return false;
        }
        for (size_t n = 0; n < count; n++) {
            peak = imaginary_peak_with(peak, values[n]);
        }
        left -= count;
    }
    variable_settle_complex(variable, peak);
    return true;
}

/* Characters lie column after column. Single bytes are UTF-8, and wider units UTF-16 or 32. */
bool mat_take_text(Arena *arena, MatStream *stream, MatType type, uint64_t count,
                   Workspace *workspace, Variable *variable)
{
    const double rows = (double)variable->rows;
    if (count == 0 || rows == 0 || !workspace_takes_text(workspace, rows, (double)count / rows)) {
        return true;
    }
    const size_t width = mat_type_size(type) == 1 ? 1 : sizeof(uint32_t);
    Arena *scratch = arena_child(arena);
    const Vector units = vector_new(scratch, (size_t)count);
    const bool taken = take_values(stream, type, units.at, units.count);
    for (size_t r = 0; taken && r < variable->rows; r++) {
        Text row = text_new(scratch);
        for (size_t i = r; i < units.count; i += variable->rows) {
            const uint32_t c = fabs(units.at[i]) <= INT32_MAX ? (uint32_t)(int32_t)units.at[i] : 0;
            text_add_bytes(
                &row, (char[]){(char)c, (char)(c >> 8), (char)(c >> 16), (char)(c >> 24)}, width);
        }
        LIST_ADD(arena, variable->texts,
                 width == 1 ? string_valid_utf8(arena, row.at)
                            : text_from_units(arena, row.at, row.count, width, false).at);
    }
    arena_free(scratch);
    return taken;
}
