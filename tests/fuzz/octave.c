#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Text text = text_new(&arena);
    text_add(&text, "# name: y\n# type: ");
    text_add_bytes(&text, (const char *)data, size);
    read_as_samples_and_music(&arena, text);
    arena_free(&arena);
    return 0;
}
