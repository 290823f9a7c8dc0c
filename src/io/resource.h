/* Files that the build embeds in the program, so that it works from any folder. */
#ifndef SYNTHLAB_IO_RESOURCE_H
#define SYNTHLAB_IO_RESOURCE_H

#include "base/text.h"

typedef struct {
    const char *path; /* as in the source tree: "plots/style.gp" */
    const char *text; /* ends in a NUL that `size` does not count */
    size_t size;
} Resource;

/* Sorted by path; the last has a NULL path. */
extern const Resource RESOURCES[];

/* NULL when there is none. */
const Resource *resource_find(const char *path);

/* The names, without folder and ending, of the resources FOLDER/NAME.ENDING. */
Strings resource_names(Arena *arena, const char *folder, const char *ending);

#endif
