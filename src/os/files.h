/* What a path leads to, and what a folder holds. */
#ifndef SYNTHLAB_OS_FILES_H
#define SYNTHLAB_OS_FILES_H

#include "base/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef enum { PATH_ABSENT, PATH_FILE, PATH_FOLDER, PATH_OTHER } PathKind;

typedef struct {
    PathKind kind; /* PATH_ABSENT, with errno set, also when the path cannot be looked at */
    size_t size;
    uint64_t device, number; /* which tell it from every other file */
} PathInfo;

PathInfo path_info(const char *path);
/* The same, but a symbolic link is PATH_OTHER. */
PathInfo path_info_unfollowed(const char *path);
bool is_same_file(PathInfo a, PathInfo b);

/* An absolute path without links, or NULL when nothing is there. */
const char *absolute_path(Arena *arena, const char *path);

/* The names in byte order, without "." and "..". False on failure, with errno set. */
bool folder_list(Arena *arena, const char *path, Strings *names);

/* Removes a file, if it can, and never a folder. */
void file_remove(const char *path);

void folder_remove_if_empty(const char *path);

bool is_terminal(FILE *stream);

/* These name the cause that errno holds. */
#define FAIL_TO_READ(error, name) FAIL(error, "%s: cannot read it: %s", name, strerror(errno))
#define FAIL_TO_WRITE(error, name) FAIL(error, "cannot write %s: %s", name, strerror(errno))

#endif
