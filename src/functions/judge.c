/* Every call of every function. */
#include "functions/judge.h"

#include "check/diagnosis.h"
#include "os/parallel.h"

#include <string.h>

const char *outcome_name(Arena *arena, TestOutcome outcome)
{
    return string_split(arena, OUTCOME_NAMES, "|").at[outcome];
}

typedef struct {
    const StudentFunction *function;
    const CallAnswer *answer;
    CallResult *result;
} CallTask;
typedef LIST(CallTask) CallTasks;

static bool judge_task(Arena *arena, void *tasks, size_t index, Error *error)
{
    const CallTask *task = &((const CallTasks *)tasks)->at[index];
    return judge_call(arena, task->function, task->answer, task->result, error) ||
           FAIL_WITHIN(error, "%s", task->result->code);
}

/* Whether calls with different values all return the same, which is not just zeros. */
static bool returns_one_thing(const FunctionResult *function)
{
    const CallResult *calls = function->calls.at;
    bool varied = false;
    for (size_t c = 0; c < function->calls.count; c++) {
        const Signal y = calls[c].signal;
        if (y.count == 0 || y.count != calls->signal.count ||
            memcmp(y.at, calls->signal.at, y.count * sizeof *y.at) != 0) {
            return false;
        }
        varied |= !string_equal(calls[c].code, calls->code);
    }
    return varied && signal_peak(calls->signal) > 0;
}

/* For a line such as "fs = 44100 or 8500", picks the alternative that fits the function's calls
 * best. All of its calls are then judged with that one. */
static size_t choose_alternative(Arena *arena, FunctionResult *function)
{
    const double as_good_as_exact = 1e-9;
    Strings texts;
    const Setting *line = line_with_alternatives(arena, function->planned->function, &texts);
    double least = INFINITY;
    size_t chosen = 0;
    for (size_t i = 0; i < texts.count && least > as_good_as_exact; i++) {
        double sum = 0;
        for (size_t c = 0; c < function->calls.count; c++) {
            const CallResult *call = &function->calls.at[c];
            sum += fmin(1, misfit(arena, function->planned->function, (Draw){call->draw.seed, c, i},
                                  call->signal));
        }
        chosen = sum < least ? i : chosen;
        least = fmin(sum, least);
    }
    if (line != NULL && function->file != NULL) {
        strings_printf(arena, &function->notes, "%s is left to you, and is taken as %s.",
                       line->name, texts.at[chosen]);
    }
    return chosen;
}

static void take_fault(Arena *arena, CodeFault fault, CallResult *call)
{
    call->outcome = TEST_ERROR;
    call->place = fault.place;
    fail_call(arena, call, fault.id, COST_EVERYTHING, "%s%s%s", fault.place ? fault.place : "",
              fault.place ? ": " : "", fault.message);
}

/* Lists the calls that were made, and settles those that need no checker. */
static bool list_calls(Arena *arena, const CallPlan *plan, FunctionResult *function,
                       const FunctionAnswer *answer, CallTasks *tasks, Error *error)
{
    const PlannedFunction *planned = function->planned;
    bool cut_short = false;
    for (size_t c = 0; answer->file != NULL && c < planned->calls.count && !cut_short; c++) {
        const CallAnswer *call = &answer->calls[c];
        CallResult result = {
            call_code(arena, planned->function, planned->calls.at[c].values, answer->language),
            .draw = {plan->seed, c}, .signal = returned_signal(planned->function, call)};
        cut_short = call->fault.id == NULL && call->outputs.count == 0;
        if (cut_short || call->fault.id != NULL) {
            take_fault(arena,
                       !cut_short         ? call->fault
                       : answer->fault.id ? answer->fault
                                          : UNFINISHED,
                       &result);
        }
        LIST_ADD(arena, function->calls, result);
    }
    const bool stored = returns_one_thing(function);
    const size_t alternative = stored ? 0 : choose_alternative(arena, function);
    for (size_t c = 0; c < function->calls.count; c++) {
        const CallTask task = {planned->function, &answer->calls[c], &function->calls.at[c]};
        task.result->draw.alternative = alternative;
        if (stored) {
            fail_call(arena, task.result, "stored-signal", COST_EVERYTHING,
                      "It returns the same whatever its arguments are. Compute the result from "
                      "them.");
        } else if (task.result->outcome == TEST_PASS) {
            if (!draw_call(arena, task.function, task.result->draw, &task.result->values, error)) {
                return false;
            }
            LIST_ADD(arena, *tasks, task);
        }
    }
    return true;
}

bool judge_answers(Arena *arena, const Answers *answers, bool in_parallel, TestResult *result,
                   Error *error)
{
    const CallPlan *plan = answers->plan;
    CallTasks tasks = {0};
    *result = (TestResult){plan};
    for (size_t f = 0; f < plan->functions.count; f++) {
        FunctionResult function = {&plan->functions.at[f], answers->functions[f].file};
        if (!list_calls(arena, plan, &function, &answers->functions[f], &tasks, error)) {
            return false;
        }
        LIST_ADD(arena, result->functions, function);
    }
    bool done = !in_parallel || parallel_for(arena, tasks.count, judge_task, &tasks, error);
    for (size_t i = 0; !in_parallel && done && i < tasks.count; i++) {
        done = judge_task(arena, &tasks, i, error);
    }
    for (size_t f = 0; done && f < result->functions.count; f++) {
        FunctionResult *function = &result->functions.at[f];
        (function->planned->function->returns_pitch ? judge_pitches : judge_level)(arena, function);
        done = look_for_slip(arena, function, error);
    }
    if (done) {
        conclude_functions(arena, answers, result);
    }
    return done;
}
