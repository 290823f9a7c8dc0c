#include "fuzz.h"

#include <string.h>

/* The first line is the dictionary, and the rest the items. Without a newline, all is header. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    const uint8_t *newline = size == 0 ? NULL : memchr(data, '\n', size);
    Text file = text_new(&arena);
    text_add(&file, "\x93NUMPY");
    if (newline != NULL) {
        static const char START[] = "{'fortran_order':False,'descr':'<f4','shape':(2,),";
        const size_t length = strlen(START) + (size_t)(newline - data) + 1;
        text_add_bytes(&file, (char[]){1, 0, (char)length, (char)(length >> 8)}, 4);
        text_add(&file, START); /* whose entries the input may repeat, and so replace */
    }
    text_add_bytes(&file, (const char *)data, size);
    read_as_samples_and_music(&arena, file);
    arena_free(&arena);
    return 0;
}
