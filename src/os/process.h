/* This process, and other programs, which are started without a shell. */
#ifndef SYNTHLAB_OS_PROCESS_H
#define SYNTHLAB_OS_PROCESS_H

#include "base/text.h"

/* The program's absolute path, from $PATH; NULL when it is not installed. */
const char *program_find(Arena *arena, const char *name);

/* Runs `words`, whose first is such a path, in `folder` (NULL for this one) and waits for it. When
 * it fails, the error holds the end of what it printed. */
bool program_run(Arena *arena, Strings words, const char *folder, Error *error);

/* The same here, keeping the start of what it printed, on either stream. `said` is NULL when the
 * program did not run to an end of its own. */
bool program_ask(Arena *arena, Strings words, const char **said, Error *error);

/* Starts it and leaves it running, with its output discarded. */
bool program_start(Arena *arena, Strings words, Error *error);

/* The setting "LD_PRELOAD=…" that has a program load the library of this name, which is beside
 * synthlab or in its ../lib/synthlab. NULL when it is in neither, or cannot be loaded in that way.
 */
const char *preload_setting(Arena *arena, const char *name);

/* Signals are megabytes each, and come and go. glibc would hand every one back to the kernel and
 * fault it in again, which costs more than computing it. */
void keep_freed_memory(void);

/* The same for signals of any size, in a process that soon ends. Memory then never shrinks. */
void keep_all_freed_memory(void);

/* glibc gives each thread a heap of its own. Where threads come and go with one large task after
 * another, one heap for all holds far less memory. Call this before any thread starts. */
void share_freed_memory(void);

#endif
