/* Files that appear whole or not at all: each is written under a temporary name, then renamed. */
#ifndef SYNTHLAB_OS_OUTPUT_H
#define SYNTHLAB_OS_OUTPUT_H

#include "base/text.h"
#include "os/temporary.h"

/* The names of the files that have been committed in a folder. It lasts as long as the arena. */
typedef struct Written Written;
Written *written_new(Arena *arena);
Strings written_names(Arena *arena, const Written *written);

/* Where a command writes. Threads may share one. */
typedef struct {
    const char *path;
    Strings inputs;   /* paths of the files that the command read: writing over one is refused */
    Written *written; /* may be NULL */
} Folder;

/* Creates the folder and its parents, and makes sure that it can be written. */
bool folder_create(Arena *arena, const Folder *folder, Error *error);

typedef struct {
    const char *path; /* the final one */
    FILE *stream;
    Temporary *file;
    const char *name;
    Written *written;
} Output;

/* Starts the file `name` in `folder`. Unless it is committed, it is removed when the arena is
 * released. */
bool output_open(Arena *arena, const Folder *folder, const char *name, Output **output,
                 Error *error);

/* Reports any write that failed, a full disk for one, or else gives the file its name. */
bool output_commit(Output *output, Error *error);

/* Open, write and commit. */
bool output_write(Arena *arena, const Folder *folder, const char *name, const char *bytes,
                  size_t size, Error *error);

/* Writes one file, in folders that are made as needed. It may not be one of the `inputs`. */
bool output_write_path(Arena *arena, const char *path, Strings inputs, Text bytes, Error *error);

/* Has SIGINT, SIGTERM and SIGHUP remove the uncommitted files before they end the program, and
 * turns the limit on file size into a failed write. */
void output_clean_up_on_signals(void);

#endif
