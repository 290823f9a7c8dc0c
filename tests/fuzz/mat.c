#include "fuzz.h"

#include <zlib.h>

/* The first byte picks the version, the byte order and compression; the rest follows the header. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { VERSION_5 = 1, BIG_ENDIAN_FILE = 2, COMPRESSED = 4 };
    if (size == 0) {
        return 0;
    }
    Arena arena = {0};
    const uint8_t form = (size--, *data++);
    Text file = text_new(&arena);
    if (form & VERSION_5) {
        text_printf(&file, "%-124s", "MATLAB");
        text_add_bytes(&file, form & BIG_ENDIAN_FILE ? "\1\0MI" : "\0\1IM", 4);
    }
    if (form == (VERSION_5 | COMPRESSED)) {
        uLongf packed_size = compressBound(size);
        uint8_t *packed = arena_alloc(&arena, packed_size, 1);
        require(compress(packed, &packed_size, data, size) == Z_OK);
        text_add_bytes(&file, (char[8]){15, [4] = (char)packed_size, (char)(packed_size >> 8)}, 8);
        data = packed;
        size = packed_size;
    }
    text_add_bytes(&file, (const char *)data, size);
    read_as_samples_and_music(&arena, file);
    arena_free(&arena);
    return 0;
}
