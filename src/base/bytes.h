/* Numbers as binary files store them. */
#ifndef SYNTHLAB_BASE_BYTES_H
#define SYNTHLAB_BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An unsigned number of up to four bytes. */
static inline uint32_t number_from_bytes(const void *bytes, size_t size, bool big_endian)
{
    uint32_t number = 0;
    for (size_t i = 0; i < size; i++) {
        number = number << 8 | ((const unsigned char *)bytes)[big_endian ? i : size - 1 - i];
    }
    return number;
}

#endif
