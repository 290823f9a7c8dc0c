#include "os/process.h"

#include "os/child.h"
#include "os/files.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

const char *program_find(Arena *arena, const char *name)
{
    const char *search = getenv("PATH");
    const Strings folders = string_split(arena, search == NULL ? "/usr/bin:/bin" : search, ":");
    for (size_t i = 0; i < folders.count; i++) {
        const char *folder = absolute_path(arena, folders.at[i]);
        const char *path = string_printf(arena, "%s/%s", folder == NULL ? "" : folder, name);
        if (folder != NULL && path_info(path).kind == PATH_FILE && access(path, X_OK) == 0) {
            return path;
        }
    }
    return NULL;
}

const char *preload_setting(Arena *arena, const char *name)
{
    static const char *const FOLDERS[] = {"", "../lib/synthlab/"};
    const char *program = absolute_path(arena, "/proc/self/exe");
    if (program == NULL || getenv("LD_PRELOAD") != NULL) { /* the user's own setting stays */
        return NULL;
    }
    const char *folder = string_between(arena, program, path_name(program));
    for (size_t i = 0; i < COUNT_OF(FOLDERS); i++) {
        const char *path = string_printf(arena, "%s%s%s", folder, FOLDERS[i], name);
        /* The loader splits the setting at spaces and colons, and expands a $. */
        if (path_info(path).kind == PATH_FILE && strpbrk(path, " :$") == NULL) {
            return string_printf(arena, "LD_PRELOAD=%s", path);
        }
    }
    return NULL;
}

static const char *start_of_log(Arena *arena, FILE *log)
{
    enum { KEPT = 1 << 16 };
    char *text = arena_alloc(arena, KEPT + 1, 1);
    text[fseek(log, 0, SEEK_SET) == 0 ? fread(text, 1, KEPT, log) : 0] = '\0';
    return text;
}

/* `printed` may be NULL. */
static bool run_to_end(Arena *arena, Strings words, const char *folder, const char **printed,
                       Error *error)
{
    FILE *log = child_log_new(arena);
    const int output = log == NULL ? -1 : fileno(log);
    const pid_t child = child_start(arena, words, (ChildSetup){-1, output, output, folder});
    if (child < 0) {
        return FAIL(error, "cannot start %s: %s", words.at[0], strerror(errno));
    }
    const int status = child_wait(child);
    if (printed != NULL && !WIFSIGNALED(status)) {
        *printed = log == NULL ? "" : start_of_log(arena, log);
    }
    return child_succeeded(arena, words.at[0], status, log, error);
}

bool program_run(Arena *arena, Strings words, const char *folder, Error *error)
{
    return run_to_end(arena, words, folder, NULL, error);
}

bool program_ask(Arena *arena, Strings words, const char **said, Error *error)
{
    *said = NULL;
    return run_to_end(arena, words, NULL, said, error);
}

bool program_start(Arena *arena, Strings words, Error *error)
{
    return child_start(arena, words, (ChildSetup){-1, -1, -1, .detached = true}) >= 0 ||
           FAIL(error, "cannot start %s: %s", words.at[0], strerror(errno));
}

void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

void keep_all_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

void share_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_ARENA_MAX, 1);
#endif
}
