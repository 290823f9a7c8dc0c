/* One interpreter makes all of a student's calls. It is started anew only when a function has ended
 * it or had to be stopped, and then goes on with the next function. */
#include "functions/run/runner.h"

#include "functions/run/launch.h"
#include "functions/run/stand_in.h"
#include "os/files.h"
#include "os/output.h"

/* MATLAB can take a minute to start. */
static const double STARTING_S = 180;

static bool ends_with_one_of(const char *name, const char *endings)
{
    const char *dot = strrchr(name, '.');
    return dot != NULL && string_place_among(dot + 1, endings) > 0;
}

Language language_of(const char *name)
{
    return ends_with_one_of(name, "m|mlx")      ? LANGUAGE_MATLAB
           : ends_with_one_of(name, "py|ipynb") ? LANGUAGE_PYTHON
                                                : LANGUAGE_COUNT;
}

bool is_worth_copying(const char *name)
{
    return language_of(name) != LANGUAGE_COUNT ||
           ends_with_one_of(name, "mat|npy|npz|txt|csv|dat|wav|json");
}

typedef struct {
    const Runner *runner;
    Answers *answers;
    Language language;
    WorkFiles files;
    StandIns *stand_ins; /* NULL but in a retrial */
} Session;

static bool write_stage(Arena *arena, const Session *session, const char **stage, Error *error)
{
    const Runner *runner = session->runner;
    *stage = temporary_folder(arena, runner->temporaries);
    if (*stage == NULL) {
        return FAIL_TO_WRITE(error, runner->temporaries);
    }
    const Text script = script_text(arena, session->answers->plan, session->language, SCRIPT_NAME);
    if (!output_write(arena, &(Folder){*stage},
                      session->language == LANGUAGE_MATLAB ? SCRIPT_NAME ".m" : SCRIPT_NAME ".py",
                      script.at, script.count, error) ||
        !folder_create(arena, &(Folder){string_printf(arena, "%s/work", *stage)}, error) ||
        !folder_create(arena, &(Folder){string_printf(arena, "%s/tmp", *stage)}, error)) {
        return false;
    }
    for (size_t i = 0; i < session->files.count; i++) {
        const WorkFile file = session->files.at[i];
        const Text bytes = {arena, (char *)file.content.bytes, file.content.size};
        /* A name that is too long, or is a folder's too, is the student's affair. */
        if (!output_write_path(arena, string_printf(arena, "%s/work/%s", *stage, file.name),
                               (Strings){0}, bytes, error) &&
            (errno == ENOSPC || errno == EDQUOT || errno == EIO)) {
            return false;
        }
    }
    return runner->account == NULL || folder_give(arena, *stage, *runner->account) ||
           FAIL_TO_WRITE(error, *stage);
}

/* The first function that is still to come; NULL when there is none. */
static FunctionAnswer *list_pending(Arena *arena, const Answers *answers, Text *numbers)
{
    FunctionAnswer *first = NULL;
    *numbers = text_new(arena);
    for (size_t f = 0; f < answers->plan->functions.count; f++) {
        if (!answers->functions[f].begun) {
            first = first != NULL ? first : &answers->functions[f];
            text_printf(numbers, "%zu ", f + 1);
        }
    }
    return first;
}

static CodeFault fault_of(Arena *arena, WatchEvent event, double limit_s)
{
    switch (event) {
    case WATCH_OUT_OF_TIME:
        return (CodeFault){
            "time-out",
            string_printf(arena, "It was stopped after %g s. Does it loop for ever?", limit_s)};
    case WATCH_OUT_OF_MEMORY:
        return (CodeFault){"too-much-memory", "It was stopped for taking too much memory."};
    case WATCH_TOO_MANY_PROCESSES:
        return (CodeFault){"too-many-processes", "It was stopped for starting too many processes."};
    case WATCH_SENT:
        return (CodeFault){"wrong-output", "It returns too much, or writes among the results."};
    default:
        return (CodeFault){"crash", "It ended the interpreter, by exit or by a crash."};
    }
}

/* Until the script is done or cannot go on. WATCH_SENT means that what it sent is not in order. */
static WatchEvent follow(Arena *arena, Arena *scratch, const Session *session, Watched *watched)
{
    Answers *answers = session->answers;
    Text received = text_new(scratch);
    Arena *replies = arena_child(scratch);
    Text unused;
    size_t used = 0;
    size_t room = (size_t)RESULTS_MIB << 20;
    WatchEvent event;
    answers->has_head = false;
    answers->current = NULL;
    watched_allow(watched, STARTING_S);
    while ((event = watched_wait(watched, &received)) == WATCH_SENT) {
        const size_t begun = answers->begun;
        const bool had_head = answers->has_head;
        if (received.count > room ||
            !answers_take(arena, answers, received.at, received.count, &used)) {
            break;
        }
        if (used == received.count) { /* so that the same memory serves again */
            room -= used;
            received.count = used = 0;
        }
        if (answers->question.count > 0 && session->stand_ins != NULL) {
            arena_free(replies);
            const Vector reply = stand_in_reply(replies, session->stand_ins, answers->question);
            watched_reply(watched, reply.at, reply.count * sizeof *reply.at);
        }
        answers->question.count = 0;
        if (answers->begun > begun) {
            watched_allow(watched, session->runner->options.limit_s);
        } else if (answers->has_head && !had_head) {
            watched_allow(watched, larger(session->runner->options.limit_s, STARTING_S / 10));
        }
        if (answers->has_head && answers->current == NULL &&
            list_pending(scratch, answers, &unused) == NULL) {
            return WATCH_ENDED;
        }
    }
    return event;
}

static bool start_script(Arena *arena, const Session *session, const char *program,
                         const char *stage, Watched **watched, Error *error)
{
    Text numbers;
    list_pending(arena, session->answers, &numbers);
    WatchOptions options = launch_options(arena, session->runner, program, stage);
    strings_printf(arena, &options.environment, "SYNTHLAB_FUNCTIONS=%s", numbers.at);
    strings_printf(arena, &options.environment, "SYNTHLAB_STAND_INS=%s",
                   session->stand_ins == NULL ? "" : session->stand_ins->numbers);
    return watched_start(arena, options, watched, error);
}

/* Settles at least one function, or else fails. The stage is made anew each time, since code that
 * runs without a sandbox can change it. */
static bool run_once(Arena *arena, const Session *session, const char *program, Error *error)
{
    Answers *answers = session->answers;
    Arena *scratch = arena_child(arena);
    const char *stage;
    Watched *watched;
    Text numbers;
    answers->has_head = false;
    if (!write_stage(scratch, session, &stage, error) ||
        !start_script(scratch, session, program, stage, &watched, error)) {
        arena_free(scratch);
        return false;
    }
    const size_t begun = answers->begun;
    const WatchEvent event = follow(arena, scratch, session, watched);
    const char *said = watched_stop(watched);
    const bool ran = event == WATCH_INTERRUPTED
                         ? FAIL(error, "interrupted")
                         : answers->has_head || FAIL(error, "%s did not start: %s", program, said);
    FunctionAnswer *blamed =
        answers->begun == begun ? list_pending(scratch, answers, &numbers) : answers->current;
    if (ran && blamed != NULL) {
        blamed->begun = true;
        blamed->fault = fault_of(arena, event, session->runner->options.limit_s);
    }
    arena_free(scratch);
    return ran;
}

/* Tries the programs in order until one starts, and drops from `programs` those that did not. */
static bool run_session(Arena *arena, const Session *session, Strings *programs, Error *error)
{
    Error cause = {"no interpreter was found"};
    Text numbers;
    while (programs->count > 0 && !run_once(arena, session, *programs->at, &cause)) {
        *programs = (Strings){programs->at + 1, programs->count - 1};
    }
    if (programs->count == 0) {
        return FAIL(error, "%s (%.600s)", interpreter_advice(session->language), cause.message);
    }
    while (list_pending(arena, session->answers, &numbers) != NULL) {
        if (!run_once(arena, session, *programs->at, error)) {
            return false;
        }
    }
    return true;
}

bool runner_try(Arena *arena, Runner *runner, const CallPlan *plan, Language language, Error *error)
{
    Answers answers = answers_new(arena, plan);
    Strings *programs = &runner->programs[language];
    const bool works = run_session(arena, &(Session){runner, &answers, language}, programs, error);
    programs->count = min_size(programs->count, 1);
    runner->tried[language] = true;
    return works;
}

static bool mentions(Input file, const char *name)
{
    const size_t length = strlen(name);
    for (size_t i = 0; i + length <= file.size; i++) {
        size_t same = 0;
        while (same < length && (file.bytes[i + same] | ' ') == (name[same] | ' ')) {
            same++;
        }
        if (same == length) {
            return true;
        }
    }
    return false;
}

/* Whether it is worth starting an interpreter to look for the function. A live script, and text in
 * UTF-16, cannot be searched here. */
static bool may_define(WorkFiles files, Language language, const char *name)
{
    for (const WorkFile *file = files.at; file != NULL && file < files.at + files.count; file++) {
        if (language_of(file->name) == language &&
            (mentions(input_memory("", file->name, strlen(file->name)), name) ||
             mentions(file->content, name) ||
             memchr(file->content.bytes, 0, file->content.size) != NULL)) {
            return true;
        }
    }
    return false;
}

/* Each function that has not been found yet is looked for in this language. */
static bool run_language(Arena *arena, const Session *session, Error *error)
{
    const Answers *answers = session->answers;
    Strings programs = session->runner->programs[session->language];
    const bool hopeless = session->runner->tried[session->language] && programs.count == 0;
    bool any = false;
    for (size_t f = 0; f < answers->plan->functions.count; f++) {
        FunctionAnswer *function = &answers->functions[f];
        if (function->file != NULL || !may_define(session->files, session->language,
                                                  answers->plan->functions.at[f].function->name)) {
            continue;
        }
        if (hopeless) {
            function->fault = (CodeFault){UNSUPPORTED, "There is no interpreter for it here."};
        } else {
            *function = (FunctionAnswer){.fault = function->fault, function->calls};
            any = true;
        }
    }
    return !any || run_session(arena, session, &programs, error);
}

/* Every function counts as missing, until it is looked for. */
static Answers no_answers(Arena *arena, const CallPlan *plan)
{
    const Answers answers = answers_new(arena, plan);
    for (size_t f = 0; f < plan->functions.count; f++) {
        answers.functions[f].begun = answers.functions[f].ended = true;
    }
    return answers;
}

static bool retry(Arena *arena, Session session, size_t function, bool in_parallel,
                  TestResult *result, Error *error)
{
    StandIns stand_ins = stand_ins_for(arena, session.answers, function);
    Answers answers = no_answers(arena, session.answers->plan);
    TestResult retrial;
    answers.functions[function].begun = answers.functions[function].ended = false;
    session.language = session.answers->functions[function].language;
    session.answers = &answers;
    session.stand_ins = &stand_ins;
    Strings programs = session.runner->programs[session.language];
    if (!run_session(arena, &session, &programs, error)) {
        return false;
    }
    answers.functions[function].uses.count = 0;
    if (!judge_answers(arena, &answers, in_parallel, &retrial, error)) {
        return false;
    }
    if (!stand_ins.refused) {
        take_retrial(arena, result, function, &retrial);
    }
    return true;
}

bool test_work(Arena *arena, const Runner *runner, const CallPlan *plan, WorkFiles files,
               bool in_parallel, TestResult *result, Error *error)
{
    Answers answers = no_answers(arena, plan);
    Session session = {runner, &answers, .files = files};
    for (; session.language < LANGUAGE_COUNT; session.language++) {
        if (!run_language(arena, &session, error)) {
            return false;
        }
    }
    bool done = judge_answers(arena, &answers, in_parallel, result, error);
    for (size_t f = 0; done && f < result->functions.count; f++) {
        done = !result->functions.at[f].needs_retrial ||
               retry(arena, session, f, in_parallel, result, error);
    }
    return done;
}
