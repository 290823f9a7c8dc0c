/* Runs a program that might never end, use too much memory, or leave processes behind.
 *
 * It runs under a keeper process. The keeper ends every process that the program has started when
 * the program ends, when we stop it, or when we die. The program's descriptor 3 is a pipe to us,
 * and 4 is a pipe from us. On a system without /proc, only its process group is ended, and its time
 * is measured by the clock. */
#ifndef SYNTHLAB_OS_WATCHED_H
#define SYNTHLAB_OS_WATCHED_H

#include "base/text.h"

#define WATCHED_CHANNEL "/dev/fd/3"
#define WATCHED_REPLIES "/dev/fd/4"

typedef struct {
    unsigned long user, group;
} Account;

/* False when there is no user of that name. */
bool account_find(const char *name, Account *account);
bool is_superuser(void);
/* Makes a folder, and all that is in it, that account's. False on failure, with errno set. */
bool folder_give(Arena *arena, const char *path, Account account);

/* Whether the limit on a user's processes counts each user namespace apart, as since Linux 5.14. */
bool namespaces_count_processes_apart(void);

typedef struct {
    Strings words; /* the first is an absolute path */
    const char *folder;
    Strings environment;    /* NAME=VALUE */
    bool keeps_environment; /* ours too, beneath that */
    const Account *account; /* NULL for our own */
    size_t memory_mib;      /* in use by all its processes together */
    size_t allocation_mib;  /* beyond which an allocation fails; 0 for no limit */
    size_t file_mib, processes;
} WatchOptions;

/* No other thread may be running. It is stopped when the arena is released, if not before. */
typedef struct Watched Watched;
bool watched_start(Arena *arena, WatchOptions options, Watched **watched, Error *error);

/* Gives the program so many seconds from now. They count while it computes or sleeps, but not while
 * it waits for a processor, so a busy machine does not matter. */
void watched_allow(Watched *watched, double seconds);

typedef enum {
    WATCH_SENT,
    WATCH_ENDED,
    WATCH_OUT_OF_TIME,
    WATCH_OUT_OF_MEMORY,
    WATCH_TOO_MANY_PROCESSES,
    WATCH_INTERRUPTED, /* an ending signal is being held for us */
} WatchEvent;

/* Waits for the next event, and appends what came down the pipe. */
WatchEvent watched_wait(Watched *watched, Text *received);

/* watched_wait() will send these bytes, in place of any that are still unsent. They are not
 * copied. */
void watched_reply(Watched *watched, const void *bytes, size_t size);

/* Returns once none of its processes is left, with the end of what it wrote to stderr. */
const char *watched_stop(Watched *watched);

#endif
