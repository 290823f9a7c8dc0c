#include "os/output.h"

#include "os/files.h"
#include "os/signals.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { FILE_MODE = 0666, FOLDER_MODE = 0777 }; /* less the umask */

/* A thread's arena may be released before this list is read, so the links come from malloc(). */
typedef struct WrittenLink WrittenLink;
struct WrittenLink {
    WrittenLink *older;
    char name[];
};

struct Written {
    WrittenLink *_Atomic newest;
};

static void free_links(void *written)
{
    for (WrittenLink *link = ((Written *)written)->newest; link != NULL;) {
        WrittenLink *older = link->older;
        free(link);
        link = older;
    }
}

Written *written_new(Arena *arena)
{
    Written *written = arena_alloc(arena, 1, sizeof *written);
    arena_defer(arena, free_links, written);
    return written;
}

Strings written_names(Arena *arena, const Written *written)
{
    Strings names = {0};
    for (const WrittenLink *link = written->newest; link != NULL; link = link->older) {
        strings_add_once(arena, &names, link->name);
    }
    return names;
}

static bool written_add(Written *written, const char *name)
{
    WrittenLink *link = malloc(sizeof *link + strlen(name) + 1);
    if (link != NULL) {
        memcpy(link->name, name, strlen(name) + 1);
        link->older = atomic_exchange(&written->newest, link);
    }
    return link != NULL;
}

static bool make_one_folder(const char *path, Error *error)
{
    if (mkdir(path, FOLDER_MODE) == 0) {
        return true;
    }
    const int cause = errno;
    const PathKind kind = path_info(path).kind;
    if (kind == PATH_ABSENT) {
        return FAIL(error, "cannot create the folder %s: %s", path, strerror(cause));
    }
    return kind == PATH_FOLDER || FAIL(error, "%s is a file, not a folder", path);
}

bool folder_create(Arena *arena, const Folder *folder, Error *error)
{
    if (folder->path[0] == '\0') {
        return FAIL(error, "the name of the output folder is empty");
    }
    char *path = string_copy(arena, folder->path, strlen(folder->path));
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL; *slash = '/') {
        *slash = '\0';
        if (!make_one_folder(path, error)) {
            return false;
        }
    }
    if (!make_one_folder(path, error)) {
        return false;
    }
    Temporary *probe = temporary_create(arena, path, FILE_MODE);
    if (probe == NULL) {
        return FAIL(error, "cannot write in the folder %s: %s", path, strerror(errno));
    }
    temporary_remove(probe);
    return true;
}

static bool may_replace(const Folder *folder, const char *path, Error *error)
{
    const PathInfo old = path_info(path);
    if (old.kind == PATH_FOLDER || old.kind == PATH_OTHER) {
        return FAIL(error, "cannot write %s: it is %s", path,
                    old.kind == PATH_FOLDER ? "a folder" : "not an ordinary file");
    }
    for (size_t i = 0; old.kind == PATH_FILE && i < folder->inputs.count; i++) {
        if (is_same_file(old, path_info(folder->inputs.at[i]))) {
            return FAIL(error, "writing %s would overwrite the input %s; choose another folder",
                        path, folder->inputs.at[i]);
        }
    }
    return true;
}

bool output_open(Arena *arena, const Folder *folder, const char *name, Output **output,
                 Error *error)
{
    const size_t length = strlen(folder->path);
    const char *slash = length > 0 && folder->path[length - 1] == '/' ? "" : "/";
    const char *path = string_printf(arena, "%s%s%s", length > 0 ? folder->path : ".", slash, name);
    if (!may_replace(folder, path, error)) {
        return false;
    }
    const char *parent = string_between(arena, path, strrchr(path, '/'));
    Temporary *file = temporary_create(arena, parent, FILE_MODE);
    if (file == NULL) {
        return FAIL_TO_WRITE(error, path);
    }
    *output = arena_copy(
        arena,
        &(Output){path, file->stream, file, path + strlen(path) - strlen(name), folder->written}, 1,
        sizeof(Output));
    return true;
}

bool output_commit(Output *output, Error *error)
{
    Temporary *file = output->file;
    output->stream = NULL;
    if (temporary_close(file) && temporary_rename(file, output->path) &&
        (output->written == NULL || written_add(output->written, output->name))) {
        return true;
    }
    temporary_remove(file);
    return FAIL_TO_WRITE(error, output->path);
}

bool output_write(Arena *arena, const Folder *folder, const char *name, const char *bytes,
                  size_t size, Error *error)
{
    Output *output;
    if (!output_open(arena, folder, name, &output, error)) {
        return false;
    }
    if (size > 0) {
        fwrite(bytes, 1, size, output->stream);
    }
    return output_commit(output, error);
}

bool output_write_path(Arena *arena, const char *path, Strings inputs, Text bytes, Error *error)
{
    const char *name = path_name(path);
    const Folder folder = {name == path ? "." : string_between(arena, path, name), inputs};
    return folder_create(arena, &folder, error) &&
           output_write(arena, &folder, name, bytes.at, bytes.count, error);
}

void output_clean_up_on_signals(void)
{
    temporary_remove_on_signals();
    survive_file_size_limit();
}
