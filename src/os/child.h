/* Starting a program and seeing how it ended. For the other files of this folder. */
#ifndef SYNTHLAB_OS_CHILD_H
#define SYNTHLAB_OS_CHILD_H

#include "base/text.h"

#include <stdio.h>
#include <sys/types.h>

typedef struct {
    int input, output, errors; /* descriptors for its three streams; -1 is /dev/null */
    const char *folder;        /* in which it runs; NULL for this one */
    Strings settings;          /* "NAME=VALUE", added to the environment */
    bool detached;             /* so that Ctrl-C here does not end it */
} ChildSetup;

/* -1 on failure, with errno set. */
pid_t child_start(Arena *arena, Strings words, ChildSetup setup);

/* Waits for it to end, and returns its status as waitpid() gives it. */
int child_wait(pid_t child);

/* Closes one end of a pipe, unless it is -1 already, and sets it to -1. */
void close_end(int *end);

/* A nameless file for what it prints, which goes with the arena; NULL if none can be made. */
FILE *child_log_new(Arena *arena);

/* Whether that status is a success. If not, the error holds the end of the log. */
bool child_succeeded(Arena *arena, const char *program, int status, FILE *log, Error *error);

#endif
