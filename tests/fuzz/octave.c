#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Text text = text_new(&arena);
    text_add(&text, "# name: y\n# type: ");
    text_add_bytes(&text, (const char *)data, size);
    const Input input = input_memory("in", text.at, text.count);
    read_as_samples(&arena, input);
    read_as_music(&arena, input);
    arena_free(&arena);
    return 0;
}
