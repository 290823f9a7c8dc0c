#include "os/parallel.h"

#include "base/signal.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

typedef struct {
    ParallelTask *task;
    void *context;
    size_t count;
    atomic_size_t next;
} Queue;

typedef struct {
    Queue *queue;
    pthread_t handle;
    bool started, failed;
    size_t index;
    Arena arena;
    Error error;
} Thread;

size_t core_count(void)
{
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online < 1 ? 1 : (size_t)online;
}

static bool drain(Arena *arena, void *context, Error *error)
{
    Thread *thread = context;
    Queue *queue = thread->queue;
    while ((thread->index = atomic_fetch_add(&queue->next, 1)) < queue->count) {
        if (!queue->task(arena, queue->context, thread->index, error)) {
            return false;
        }
    }
    return true;
}

static void *work(void *context)
{
    Thread *thread = context;
    thread->failed = !arena_guard(&thread->arena, drain, thread, &thread->error);
    if (thread->failed) {
        atomic_store(&thread->queue->next, thread->queue->count);
    }
    return NULL;
}

/* Three tasks on two cores would leave one of them idle for the last. So a few more tasks than
 * cores all run at once, and share the cores evenly. */
static size_t threads_for(size_t count)
{
    const size_t cores = core_count();
    return 2 * count <= 3 * cores ? max_size(count, 1) : cores;
}

bool parallel_for(Arena *arena, size_t count, ParallelTask *task, void *context, Error *error)
{
    Queue queue = {task, context, count, 0};
    const size_t thread_count = threads_for(count);
    Thread *threads = arena_alloc(arena, thread_count, sizeof *threads);
    for (size_t i = 0; i < thread_count; i++) {
        threads[i].queue = &queue;
        /* The caller is thread 0, so the work gets done even when no thread can start. */
        threads[i].started =
            i > 0 && pthread_create(&threads[i].handle, NULL, work, &threads[i]) == 0;
    }
    work(&threads[0]);

    const Thread *first_failure = NULL;
    for (Thread *thread = threads; thread < threads + thread_count; thread++) {
        if (thread->started) {
            pthread_join(thread->handle, NULL);
        }
        arena_adopt(arena, &thread->arena);
        if (thread->failed && (first_failure == NULL || thread->index < first_failure->index)) {
            first_failure = thread;
        }
    }
    if (first_failure != NULL) {
        *error = first_failure->error;
    }
    return first_failure == NULL;
}

/* With two threads, one item's serial work leaves the cores something else to do. */
enum { PREFETCH_THREADS = 2 };

struct Prefetch {
    PrefetchTask *task;
    void *context;
    size_t lead;
    pthread_t handles[PREFETCH_THREADS];
    size_t thread_count;
    pthread_mutex_t lock; /* of all below */
    pthread_cond_t changed;
    size_t count, next, wanted;
    bool *ready;
};

/* The caller holds the lock, which is let go during the task. */
static void prepare_next(Prefetch *prefetch)
{
    const size_t index = prefetch->next++;
    pthread_mutex_unlock(&prefetch->lock);
    prefetch->task(prefetch->context, index);
    pthread_mutex_lock(&prefetch->lock);
    prefetch->ready[index] = true;
    pthread_cond_broadcast(&prefetch->changed);
}

static void *prepare_items(void *context)
{
    Prefetch *prefetch = context;
    pthread_mutex_lock(&prefetch->lock);
    while (prefetch->next < prefetch->count) {
        if (prefetch->next > prefetch->wanted + prefetch->lead) {
            pthread_cond_wait(&prefetch->changed, &prefetch->lock);
        } else {
            prepare_next(prefetch);
        }
    }
    pthread_mutex_unlock(&prefetch->lock);
    return NULL;
}

static void stop_prefetch(void *context)
{
    Prefetch *prefetch = context;
    pthread_mutex_lock(&prefetch->lock);
    prefetch->count = 0;
    pthread_cond_broadcast(&prefetch->changed);
    pthread_mutex_unlock(&prefetch->lock);
    for (size_t i = 0; i < prefetch->thread_count; i++) {
        pthread_join(prefetch->handles[i], NULL);
    }
    pthread_cond_destroy(&prefetch->changed);
    pthread_mutex_destroy(&prefetch->lock);
}

Prefetch *prefetch_start(Arena *arena, size_t count, size_t lead, PrefetchTask *task, void *context)
{
    Prefetch *prefetch = arena_alloc(arena, 1, sizeof *prefetch);
    *prefetch = (Prefetch){task, context, lead, .count = count,
                           .ready = arena_alloc(arena, count, sizeof(bool))};
    pthread_mutex_init(&prefetch->lock, NULL);
    pthread_cond_init(&prefetch->changed, NULL);
    arena_defer(arena, stop_prefetch, prefetch);
    while (prefetch->thread_count < PREFETCH_THREADS &&
           pthread_create(&prefetch->handles[prefetch->thread_count], NULL, prepare_items,
                          prefetch) == 0) {
        prefetch->thread_count++;
    }
    return prefetch;
}

void prefetch_wait(Prefetch *prefetch, size_t index)
{
    pthread_mutex_lock(&prefetch->lock);
    prefetch->wanted = index;
    pthread_cond_broadcast(&prefetch->changed);
    while (!prefetch->ready[index]) {
        if (prefetch->thread_count > 0) {
            pthread_cond_wait(&prefetch->changed, &prefetch->lock);
        } else {
            prepare_next(prefetch);
        }
    }
    pthread_mutex_unlock(&prefetch->lock);
}

static pthread_mutex_t locks[] = {[LOCK_FFTW] = PTHREAD_MUTEX_INITIALIZER,
                                  [LOCK_MATIO] = PTHREAD_MUTEX_INITIALIZER,
                                  [LOCK_LOADER] = PTHREAD_MUTEX_INITIALIZER};

void lock_take(Lock lock)
{
    pthread_mutex_lock(&locks[lock]);
}

void lock_release(Lock lock)
{
    pthread_mutex_unlock(&locks[lock]);
}
