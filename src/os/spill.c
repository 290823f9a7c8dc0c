#include "os/spill.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

const char *spill_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder == NULL || *folder == '\0' ? "/tmp" : folder;
}

static bool fail_to_copy(const char *name, Error *error)
{
    return FAIL(error, "%s: cannot make a temporary copy in %s: %s", name, spill_folder(),
                strerror(errno));
}

bool spill_create(Arena *arena, const char *name, Temporary **file, Error *error)
{
    *file = temporary_create(arena, spill_folder(), 0600);
    return *file != NULL || fail_to_copy(name, error);
}

bool input_path(Arena *arena, Input input, const char **path, Error *error)
{
    Temporary *copy;
    *path = input.path;
    if (input.path != NULL) {
        return true;
    }
    if (!spill_create(arena, input.name, &copy, error)) {
        return false;
    }
    fwrite(input.bytes, 1, input.size, copy->stream);
    *path = copy->path;
    return temporary_close(copy) || fail_to_copy(input.name, error);
}
