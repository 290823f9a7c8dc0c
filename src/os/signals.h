/* The signals that end the program: SIGINT and SIGTERM, which ask it to stop, and SIGHUP. */
#ifndef SYNTHLAB_OS_SIGNALS_H
#define SYNTHLAB_OS_SIGNALS_H

#include "base/arena.h"

/* The next two functions leave alone a signal that is ignored, so that nohup still works. */
void catch_ending_signals(void (*handler)(int number));
/* Blocks the signals. One that comes while they are blocked takes effect when the arena is
 * released. */
void hold_ending_signals(Arena *arena);
bool ending_signal_came(void);

/* Holds back SIGINT and SIGTERM for good, so that a server can end at a moment of its choice. */
void hold_stop_signals(void);
bool stop_signal_came(void);
enum { SIGNAL_POLL_MS = 100 }; /* how often to look for one */

/* Turns the limit on file size into a failed write. */
void survive_file_size_limit(void);

#endif
