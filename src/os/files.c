#include "os/files.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static PathInfo info_from(struct stat status)
{
    const PathKind kind = S_ISREG(status.st_mode)   ? PATH_FILE
                          : S_ISDIR(status.st_mode) ? PATH_FOLDER
                                                    : PATH_OTHER;
    return (PathInfo){kind, (size_t)status.st_size, (uint64_t)status.st_dev, status.st_ino};
}

PathInfo path_info(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? info_from(status) : (PathInfo){PATH_ABSENT};
}

PathInfo path_info_unfollowed(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 ? info_from(status) : (PathInfo){PATH_ABSENT};
}

bool is_same_file(PathInfo a, PathInfo b)
{
    return a.kind != PATH_ABSENT && a.kind == b.kind && a.device == b.device &&
           a.number == b.number;
}

static int by_bytes(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

const char *absolute_path(Arena *arena, const char *path)
{
    return realpath(path, arena_alloc(arena, PATH_MAX, 1));
}

bool folder_list(Arena *arena, const char *path, Strings *names)
{
    *names = (Strings){0};
    DIR *folder = opendir(path);
    if (folder == NULL) {
        return false;
    }
    for (const struct dirent *found; (found = readdir(folder)) != NULL;) {
        if (!string_equal(found->d_name, ".") && !string_equal(found->d_name, "..")) {
            strings_printf(arena, names, "%s", found->d_name);
        }
    }
    closedir(folder);
    LIST_SORT(*names, by_bytes);
    return true;
}

void file_remove(const char *path)
{
    unlink(path);
}

void folder_remove_if_empty(const char *path)
{
    rmdir(path);
}

bool is_terminal(FILE *stream)
{
    return isatty(fileno(stream));
}
