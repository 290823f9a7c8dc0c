#include "grade/tasks.h"

#include "os/pool.h"

#include <errno.h>
#include <string.h>

typedef struct {
    const Tasks *tasks;
    size_t index;
    json_t *result;
} RunningTask;

static bool run_task(Arena *arena, void *context, Error *error)
{
    RunningTask *task = context;
    task->result = task->tasks->run(arena, task->tasks->context, task->index, error);
    return task->result != NULL;
}

static Text failure_answer(Arena *arena, const char *why)
{
    return json_to_text(arena, json_pack("{so}", "failure", json_from_text(arena, why)), false);
}

/* A line of JSON, with the task's result or its failure. */
static Text answer_of(Arena *arena, const Tasks *tasks, size_t index)
{
    RunningTask task = {tasks, index};
    Arena scratch = {0};
    Error error = {"its result could not be passed on"};
    const bool done = arena_guard(&scratch, run_task, &task, &error);
    arena_free(&scratch);
    return done ? json_to_text(arena, json_pack("{so}", "result", task.result), false)
                : failure_answer(arena, error.message);
}

static void collect_answer(Arena *arena, const Tasks *tasks, size_t index, const char *answer,
                           size_t size)
{
    Arena scratch = {.escape = arena->escape};
    json_t *json = json_keep(&scratch, json_loadb(answer, size, 0, NULL));
    tasks->collect(arena, tasks->context, index, json_object_get(json, "result"),
                   json != NULL ? json_text_at(&scratch, json, "failure")
                                : "its result could not be passed on");
    arena_free(&scratch);
}

static bool run_by_journal(Arena *arena, Journal *journal, const Tasks *tasks, Error *error)
{
    Text *answers = &journal->answers;
    for (size_t index = 0; index < tasks->count; index++) {
        if (journal->read == answers->count && journal->give_up != NULL) {
            text_add(answers, failure_answer(arena, journal->give_up).at);
            journal->give_up = NULL;
        } else if (journal->read == answers->count && journal->budget > 0) {
            text_add(answers, answer_of(arena, tasks, index).at);
            journal->budget--;
        } else if (journal->read == answers->count) {
            *journal = (Journal){*answers, .what = tasks->what, index, tasks->count};
            return FAIL(error, "%s: not finished", tasks->what);
        }
        const size_t size = strcspn(answers->at + journal->read, "\n");
        collect_answer(arena, tasks, index, answers->at + journal->read, size);
        journal->read = min_size(journal->read + size + 1, answers->count);
    }
    return true;
}

/* The request is a task's index. */
static Message answer_task(Arena *arena, void *tasks, Message request)
{
    const Text text = answer_of(arena, tasks, *(const size_t *)request.at[0].bytes);
    Message reply = {0};
    LIST_ADD(arena, reply, (MessagePart){text.at, text.count});
    return reply;
}

typedef struct {
    WorkerOptions options;
    Tasks tasks;
    Pool *pool;
    size_t *given; /* for each worker, the index of its task */
    size_t started, finished;
} Schedule;

static void give_task(Schedule *schedule, size_t place)
{
    MessagePart index = {&schedule->started, sizeof schedule->started};
    if (schedule->started == schedule->tasks.count) {
        pool_dismiss(schedule->pool, place);
    } else if (pool_send(schedule->pool, place, (Message){&index, 1})) {
        schedule->given[place] = schedule->started++;
    }
}

static const char *why_it_ended(Arena *arena, WorkerEnd end, double limit_s)
{
    return end.out_of_time
               ? string_printf(arena, "reading it took longer than the limit of %g s", limit_s)
               : string_printf(arena, "the reader crashed on it (%s)",
                               end.signalled ? end.signal : "it gave up");
}

static void take_answer(Arena *arena, Schedule *schedule, size_t place)
{
    const Tasks tasks = schedule->tasks;
    Arena scratch = {.escape = arena->escape};
    Message reply;
    WorkerEnd end;
    const size_t index = schedule->given[place];
    if (pool_receive(&scratch, schedule->pool, place, &reply, &end)) {
        collect_answer(arena, &tasks, index, reply.at[0].bytes, reply.at[0].size);
    } else {
        tasks.collect(arena, tasks.context, index, NULL,
                      why_it_ended(&scratch, end, schedule->options.limit_s));
    }
    arena_free(&scratch);
    schedule->finished++;
    if (schedule->options.progress != NULL) {
        schedule->options.progress(schedule->finished < tasks.count ? tasks.what : NULL,
                                   schedule->finished, tasks.count);
    }
}

bool run_in_workers(Arena *arena, WorkerOptions options, Tasks tasks, Error *error)
{
    if (options.journal != NULL) {
        return run_by_journal(arena, options.journal, &tasks, error);
    }
    /* A task that waits for ever uses no processor time, so a generous clock runs too. */
    enum { WAITING_FACTOR = 50, LEAST_WAIT_S = 60 };
    const double wait_s = floor(larger(WAITING_FACTOR * options.limit_s, LEAST_WAIT_S));
    const size_t size = min_size(options.processes, tasks.count);
    Pool *pool =
        pool_new(arena, (PoolOptions){size, answer_task, &tasks, .processor_s = options.limit_s,
                                      .clock_s = options.limit_s == 0 ? 0 : wait_s,
                                      .memory_gib = options.memory_gib,
                                      .temporaries = options.temporaries, .no_core_dump = true});
    Schedule schedule = {options, tasks, pool, arena_alloc(arena, size, sizeof(size_t))};
    for (size_t place = 0; place < size; place++) {
        give_task(&schedule, place);
    }
    while (schedule.finished < tasks.count) {
        if (schedule.started == schedule.finished) {
            return FAIL(error, "cannot start a process: %s", strerror(errno));
        }
        size_t place;
        if (!pool_wait(pool, NO_CLIENT, &place)) {
            return FAIL(error, "cannot wait for the workers: %s", strerror(errno));
        }
        take_answer(arena, &schedule, place);
        give_task(&schedule, place);
    }
    return true;
}
