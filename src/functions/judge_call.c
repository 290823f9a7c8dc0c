/* One call: its shape and its time vector here, and its samples by the checker. */
#include "check/diagnosis.h"
#include "functions/judge.h"
#include "labs.h"

#include <string.h>

/* A time vector may be this many samples off. The handout's template is off by a few, since it
 * joins four segments. */
static const double TIME_SLACK = 5;

void fail_call(Arena *arena, CallResult *call, const char *id, double cost, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    LIST_ADD(arena, call->diagnoses, (Diagnosis){id, string_vprintf(arena, format, values), cost});
    va_end(values);
    call->outcome = call->outcome == TEST_PASS ? TEST_FAIL : call->outcome;
}

static bool is_vector(const Returned *output)
{
    return output->at != NULL && min_size(output->rows, output->columns) == 1;
}

static Signal signal_of(const Returned *output)
{
    return (Signal){output->at, output->rows * output->columns};
}

Signal returned_signal(const StudentFunction *function, const CallAnswer *answer)
{
    const bool whole = answer->fault.id == NULL && answer->outputs.count == function->outputs.count;
    const Returned *output = whole ? &answer->outputs.at[signal_place(function)] : NULL;
    return output != NULL && is_vector(output) ? signal_of(output) : (Signal){0};
}

bool check_samples(Arena *arena, const StudentFunction *function, const Request *request, Signal y,
                   Verdict **verdict, Error *error)
{
    /* A function cannot be the wrong file, so the labs are only needed to know what is allowed. */
    static const Lab *const NO_LABS[] = {NULL};
    const Lab *const *labs = function->options.allow != NULL ? LABS : NO_LABS;
    Checker *checker;
    *verdict = arena_alloc(arena, 1, sizeof **verdict);
    return checker_new(arena, request, function->options, labs, &checker, error) &&
           check_signal(arena, checker, y, *verdict, error);
}

static void judge_shape(Arena *arena, const StudentFunction *function, const Returned *output,
                        const char *name, CallResult *result)
{
    const char *wanted = function->returns_pitch ? "one number" : "a vector of real numbers";
    if (output->other != NULL) {
        fail_call(arena, result, "wrong-output", COST_EVERYTHING, "It returns %s as %s, not %s.",
                  output->other, name, wanted);
    } else if (min_size(output->rows, output->columns) == 0) {
        fail_call(arena, result, "wrong-output", COST_EVERYTHING, "It returns an empty %s.", name);
    } else if (min_size(output->rows, output->columns) > 1) {
        fail_call(arena, result, "wrong-output", COST_EVERYTHING,
                  "It returns a %zu×%zu matrix as %s, not %s. A row combined with a column makes "
                  "such a matrix.",
                  output->rows, output->columns, name, wanted);
    } else if (output->at == NULL || (function->returns_pitch && signal_of(output).count > 1)) {
        fail_call(arena, result, "wrong-length", COST_EVERYTHING,
                  "It returns %zu values as %s, which is far too many.",
                  max_size(output->rows, output->columns), name);
    }
}

/* The first sample that is not at n/fs, or the count. */
static size_t first_off_time(Signal t, double fs)
{
    size_t n = 0;
    while (n < t.count && fabs(t.at[n] * fs - (double)n) <= TIME_SLACK) {
        n++;
    }
    return n;
}

/* Returns the signal, which is the other output where the two have changed places. */
static Signal judge_time(Arena *arena, const StudentFunction *function, Signal t, Signal y,
                         double fs, CallResult *result)
{
    const char *name = function->outputs.at[signal_place(function)];
    const size_t off = first_off_time(t, fs);
    if (off < t.count && first_off_time(y, fs) == y.count) {
        fail_call(arena, result, "outputs-swapped", COST_MISTAKE,
                  "t and %s have changed places. Return them in the order %s.", name,
                  string_join(arena, function->outputs, ", "));
        return t;
    }
    if (t.count != y.count) {
        fail_call(arena, result, "wrong-time", COST_PARAMETER,
                  "t has %zu values and %s has %zu. Each sample needs its time.", t.count, name,
                  y.count);
    } else if (off < t.count) {
        fail_call(arena, result, "wrong-time", COST_PARAMETER,
                  "Value %zu of t is %.6g, expected %.6g: t runs from 0 in steps of 1/fs seconds.",
                  off + 1, t.at[off], (double)off / fs);
    }
    return y;
}

/* The checker's messages are about flags and a saved file. This rewords one for a function. */
static const char *about_code(Arena *arena, Diagnosis diagnosis)
{
    if (string_equal(diagnosis.id, "silence")) {
        return "Every sample is 0.";
    }
    if (string_equal(diagnosis.id, "clipped")) {
        return "What lies beyond ±1 is cut off.";
    }
    const char *question = strstr(diagnosis.message, WRONG_VARIABLE);
    if (question != NULL) {
        return string_printf(arena, "%sIs the right variable returned?",
                             string_between(arena, diagnosis.message, question));
    }
    Text text = text_new(arena);
    const char *rest = diagnosis.message;
    for (const char *flag; (flag = strstr(rest, " --")) != NULL; rest = flag + strlen(" --")) {
        text_printf(&text, "%.*s ", (int)(flag - rest), rest);
    }
    text_add(&text, rest);
    return text.at;
}

bool judge_call(Arena *arena, const StudentFunction *function, const CallAnswer *answer,
                CallResult *result, Error *error)
{
    const Strings names = function->outputs;
    if (answer->outputs.count != names.count) {
        fail_call(arena, result, "wrong-output", COST_EVERYTHING,
                  "It returns %zu value%s, expected %zu: %s.", answer->outputs.count,
                  answer->outputs.count == 1 ? "" : "s", names.count,
                  string_join(arena, names, ", "));
    }
    for (size_t i = 0; i < names.count && result->outcome == TEST_PASS; i++) {
        judge_shape(arena, function, &answer->outputs.at[i], names.at[i], result);
    }
    Request request;
    Job job;
    if (result->outcome != TEST_PASS) {
        return true;
    }
    if (!call_request(arena, function, result->values, MOST_RETURNED_SAMPLES, &request, &job,
                      error)) {
        return false;
    }
    Signal y = result->signal;
    if (function->returns_pitch) {
        result->expected_hz = job.params->score.at[0].f0_hz;
        return true;
    }
    CallResult of_time = {0};
    if (time_place(function) < names.count) {
        y = judge_time(arena, function, signal_of(&answer->outputs.at[time_place(function)]), y,
                       sample_rate(job.params), &of_time);
    }
    if (!check_samples(arena, function, &request, y, &result->verdict, error)) {
        return false;
    }
    bool other_rate = false; /* which puts the times off too */
    for (size_t i = 0; i < result->verdict->diagnoses.count; i++) {
        const Diagnosis each = result->verdict->diagnoses.at[i];
        if (string_equal(each.id, "bad-samples") && !isfinite(signal_energy(y))) {
            continue; /* they are part of the blow-up, which has its own diagnosis */
        }
        /* In a saved file, a wrong rate is a small slip. A function has ignored its fs. */
        const bool of_rate = string_equal(each.id, "wrong-rate");
        other_rate |= of_rate;
        fail_call(arena, result, each.id, of_rate ? COST_MISTAKE : each.cost, "%s",
                  about_code(arena, each));
    }
    for (size_t i = 0; i < of_time.diagnoses.count && !other_rate; i++) {
        const Diagnosis each = of_time.diagnoses.at[i];
        fail_call(arena, result, each.id, each.cost, "%s", each.message);
    }
    return true;
}
