/* Independent pieces of work, spread over the processor's cores, and locks between them. */
#ifndef SYNTHLAB_OS_PARALLEL_H
#define SYNTHLAB_OS_PARALLEL_H

#include "base/arena.h"

size_t core_count(void);

typedef bool ParallelTask(Arena *arena, void *context, size_t index, Error *error);

/* Runs `task` for each index below `count`. Each thread has an arena of its own, which joins
 * `arena` at the end. After a failure no more tasks start, and the error is that of the lowest
 * index, so the outcome does not depend on the number of cores. */
bool parallel_for(Arena *arena, size_t count, ParallelTask *task, void *context, Error *error);

/* Threads that prepare items in order, while the caller uses the earlier ones. Releasing the arena
 * stops them, once they have finished the items that they are on. */
typedef struct Prefetch Prefetch;
typedef void PrefetchTask(void *context, size_t index);
Prefetch *prefetch_start(Arena *arena, size_t count, size_t lead, PrefetchTask *task,
                         void *context);

/* Returns when that item is ready. The threads may then prepare up to `lead` items after it. */
void prefetch_wait(Prefetch *prefetch, size_t index);

/* One lock for each library that has state of its own. */
typedef enum { LOCK_FFTW, LOCK_MATIO, LOCK_LOADER } Lock;
void lock_take(Lock lock);
void lock_release(Lock lock);

#endif
