#include "functions/run/stand_in.h"

#include "functions/judge.h"

enum { SHAPE_SIZE = 3 };

static bool is_helper(const StandIns *stand_ins, size_t function)
{
    const Strings uses = stand_ins->first->functions[stand_ins->caller].uses;
    const char *name = stand_ins->first->plan->functions.at[function].function->name;
    return strings_find(uses, name) < uses.count;
}

StandIns stand_ins_for(Arena *arena, const Answers *first, size_t caller)
{
    StandIns stand_ins = {first, caller};
    Text numbers = text_new(arena);
    for (size_t f = 0; f < caller; f++) {
        if (is_helper(&stand_ins, f)) {
            text_printf(&numbers, "%zu ", f + 1);
        }
    }
    stand_ins.numbers = numbers.at;
    return stand_ins;
}

static bool take_arguments(Arena *arena, const StudentFunction *function, Vector rest,
                           DrawnValues *fixed)
{
    for (size_t i = 0; i < function->arguments.count; i++) {
        Vector argument = {0};
        if (rest.count > 0) {
            if (!(rest.at[0] >= 0 && rest.at[0] < (double)rest.count)) {
                return false;
            }
            argument = (Vector){rest.at + 1, (size_t)rest.at[0]};
            rest = (Vector){rest.at + 1 + argument.count, rest.count - 1 - argument.count};
        }
        if (!fix_argument(arena, function, function->arguments.at[i], argument, fixed)) {
            return false;
        }
    }
    return rest.count == 0;
}

static bool render_helper(Arena *arena, const StudentFunction *function, Draw draw, Signal *y)
{
    DrawnValues values;
    Request request;
    Job job;
    Error unused;
    if (!draw_call(arena, function, draw, &values, &unused) ||
        !call_request(arena, function, values, MOST_RETURNED_SAMPLES, &request, &job, &unused)) {
        return false;
    }
    *y = function->returns_pitch ? (Signal){&job.params->score.at[0].f0_hz, 1}
                                 : lab_render(arena, job.params);
    return true;
}

/* If no argument sets a helper's length, as with a grain, the student chose one, and the caller may
 * rely on it. The stand-in then returns as many samples as the student's helper did. */
static size_t length_to_give(Arena *arena, const Answers *first, size_t helper, Signal y)
{
    const PlannedFunction *planned = &first->plan->functions.at[helper];
    size_t own = 0;
    for (size_t c = 0; c < planned->calls.count; c++) {
        const Signal theirs =
            returned_signal(planned->function, &first->functions[helper].calls[c]);
        Signal ours;
        if (!render_helper(arena, planned->function, (Draw){first->plan->seed, c}, &ours) ||
            !(fabs(signal_duration_s(ours) - signal_duration_s(y)) * y.fs < 1)) {
            return y.count;
        }
        own = own == 0 || ours.fs == y.fs ? theirs.count : own;
    }
    return own > 0 ? own : y.count;
}

/* The caller was written for the student's own helper, so a column stays a column. */
static bool returns_columns(const FunctionAnswer *helper)
{
    const CallAnswer *call = helper->calls;
    return call->outputs.count > 0 && call->outputs.at[0].columns == 1;
}

Vector stand_in_reply(Arena *arena, StandIns *stand_ins, Vector question)
{
    const bool known = question.at[0] >= 1 && question.at[0] <= (double)stand_ins->caller;
    const size_t helper = known ? (size_t)question.at[0] - 1 : 0;
    const StudentFunction *function = stand_ins->first->plan->functions.at[helper].function;
    Draw draw = {.call = function->given.count};
    Signal y;
    if (!known || !is_helper(stand_ins, helper) ||
        !take_arguments(arena, function, (Vector){question.at + 1, question.count - 1},
                        &draw.fixed) ||
        !render_helper(arena, function, draw, &y)) {
        stand_ins->refused = true;
        return vector_new(arena, SHAPE_SIZE);
    }
    const size_t outputs = function->outputs.count;
    const size_t count = length_to_give(arena, stand_ins->first, helper, y);
    const Vector reply = vector_new(arena, SHAPE_SIZE + outputs * count);
    const bool column = returns_columns(&stand_ins->first->functions[helper]);
    reply.at[0] = (double)outputs;
    reply.at[1] = column ? (double)count : 1;
    reply.at[2] = column ? 1 : (double)count;
    double *values = reply.at + SHAPE_SIZE;
    signal_add((Signal){values + signal_place(function) * count, count}, y, 1);
    for (size_t n = 0; time_place(function) < outputs && n < count; n++) {
        values[time_place(function) * count + n] = (double)n / y.fs;
    }
    return reply;
}
