/* Numbered tasks on students' files, which run in a pool of workers and give JSON. */
#ifndef SYNTHLAB_GRADE_TASKS_H
#define SYNTHLAB_GRADE_TASKS_H

#include "io/json.h"

/* The page has no workers, and one request has little time. So a request takes the answers that
 * earlier ones wrote down, runs a few more tasks itself, and stops. */
typedef struct {
    Text answers;        /* one to a line, in the order of the tasks */
    size_t budget;       /* how many more tasks may run */
    const char *give_up; /* if set, the next task is not run, but fails with this reason */
    size_t read;         /* of the answers' bytes */
    const char *what;    /* NULL, until the work stops short */
    size_t done, total;
} Journal;

typedef struct {
    size_t processes;
    double limit_s; /* of processor time for each task, so a busy machine does not matter */
    const char *temporaries; /* the folder for a task's temporary files; NULL for the usual one */
    void (*progress)(const char *what, size_t done, size_t total); /* may be NULL */
    size_t memory_gib; /* the limit for one worker; 0 for none */
    Journal *journal;  /* in place of workers, and of all the above; or NULL */
} WorkerOptions;

typedef struct {
    const char *what; /* for the progress line */
    size_t count;
    void *context;
    /* Runs in a worker, which is given its tasks in rising order. NULL fails the task. */
    json_t *(*run)(Arena *arena, void *context, size_t index, Error *error);
    /* Runs in the caller, in any order, with a result or else the reason why there is none. Both
     * last only for the call. */
    void (*collect)(Arena *arena, void *context, size_t index, json_t *result, const char *failure);
} Tasks;

/* No other thread may be running. False only when no process can be started, or a
 * journal's budget is spent. */
bool run_in_workers(Arena *arena, WorkerOptions options, Tasks tasks, Error *error);

#endif
