/* Something to read: a file, or bytes that came from an upload, a zip or the program itself. */
#ifndef SYNTHLAB_IO_INPUT_H
#define SYNTHLAB_IO_INPUT_H

#include "base/text.h"

typedef struct {
    const char *name;  /* what messages call it */
    const char *path;  /* NULL when the bytes are in memory */
    const char *bytes; /* NULL for a file */
    size_t size;
} Input;

Input input_file(const char *path);
Input input_memory(const char *name, const char *bytes, size_t size);

/* Brings the whole of a file into `bytes`, with a NUL after it. */
bool input_load(Arena *arena, Input *input, Error *error);

#endif
