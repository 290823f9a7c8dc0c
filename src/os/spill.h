/* Temporary files, for libraries and programs that work only on a path. */
#ifndef SYNTHLAB_OS_SPILL_H
#define SYNTHLAB_OS_SPILL_H

#include "os/input.h"
#include "os/temporary.h"

/* $TMPDIR, or else /tmp. */
const char *spill_folder(void);

/* A new file in $TMPDIR that only the user can read. It goes when the arena is released. */
bool spill_create(Arena *arena, const char *name, Temporary **file, Error *error);

/* The input's own path, or else that of such a file with its bytes. */
bool input_path(Arena *arena, Input input, const char **path, Error *error);

#endif
