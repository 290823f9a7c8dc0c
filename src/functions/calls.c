#include "functions/calls.h"

#include "io/audio/write.h"
#include "labs.h"

#include <string.h>

bool plan_calls(Arena *arena, const char *title, StudentFunctions functions, uint64_t seed,
                CallPlan *plan, Error *error)
{
    *plan = (CallPlan){title, seed};
    for (size_t f = 0; f < functions.count; f++) {
        const StudentFunction *function = functions.at[f];
        PlannedFunction planned = {function};
        for (size_t c = 0; c < function->given.count + function->draws; c++) {
            FunctionCall call = {c < function->given.count ? function->given.at[c].title : NULL};
            if (!draw_call(arena, function, (Draw){seed, c}, &call.values, error)) {
                return FAIL_WITHIN(error, "%s", function->name);
            }
            LIST_ADD(arena, planned.calls, call);
        }
        LIST_ADD(arena, plan->functions, planned);
    }
    return true;
}

/* A sweep rises in pitch, so that no delay looks like another, and dies away through every level.
 * Its formula stands here in all three languages. */
static const char *const SWEEP_CODE[] = {
    "%.12g*sin((1:%.0f).^1.5/%.0f).*exp(-2*(1:%.0f)/%.0f)",
    "%.12g*np.sin(np.r_[1:%.0f+1]**1.5/%.0f)*np.exp(-2*np.r_[1:%.0f+1]/%.0f)",
};

static Signal sweep_of(Arena *arena, const double *numbers, double fs)
{
    const Signal x = signal_new(arena, (size_t)numbers[0], fs);
    for (size_t i = 0; i < x.count; i++) {
        const double n = (double)i + 1;
        x.at[i] = numbers[1] * sin(n * sqrt(n) / numbers[2]) * exp(-2 * n / numbers[0]);
    }
    return x;
}

const char *value_code(Arena *arena, const DrawnValue *value, Language language)
{
    const bool python = language == LANGUAGE_PYTHON;
    const double *at = value->numbers.at;
    switch (value->kind) {
    case DRAWN_NUMBER:
        return numbers_text(arena, value->numbers, "");
    case DRAWN_LIST:
        return string_printf(arena, python ? "np.array([%s])" : "[%s]",
                             numbers_text(arena, value->numbers, python ? ", " : " "));
    case DRAWN_WORD:
    case DRAWN_FILE:
        return string_printf(arena, "'%s'", value->word);
    case DRAWN_TIME:
        return string_printf(arena, python ? "np.arange(%.0f)/%.12g" : "(0:%.0f)/%.12g",
                             python ? at[0] : at[0] - 1, at[1]);
    case DRAWN_SWEEP:
        return string_printf(arena, SWEEP_CODE[language], at[1], at[0], at[2], at[0], at[0]);
    default:
        return NULL;
    }
}

const char *arguments_code(Arena *arena, const StudentFunction *function, DrawnValues values,
                           Language language)
{
    Strings arguments = {0};
    for (size_t i = 0; i < function->arguments.count; i++) {
        const DrawnValue *value = drawn_value(values, function->arguments.at[i]);
        if (value->kind != DRAWN_NONE) {
            LIST_ADD(arena, arguments, value_code(arena, value, language));
        }
    }
    return string_join(arena, arguments, ", ");
}

const char *call_code(Arena *arena, const StudentFunction *function, DrawnValues values,
                      Language language)
{
    const bool brackets = function->outputs.count > 1 && language == LANGUAGE_MATLAB;
    return string_printf(arena, brackets ? "[%s] = %s(%s)%s" : "%s = %s(%s)%s",
                         string_join(arena, function->outputs, ", "), function->name,
                         arguments_code(arena, function, values, language),
                         language == LANGUAGE_MATLAB ? ";" : "");
}

const DrawnValue *call_file(DrawnValues values)
{
    for (size_t i = 0; i < values.count; i++) {
        if (values.at[i].kind == DRAWN_FILE) {
            return &values.at[i];
        }
    }
    return NULL;
}

/* A lab takes its input from a file, which here is one in memory. */
static bool add_input(Arena *arena, DrawnValues values, const DrawnValue *sweep, Request *request,
                      Error *error)
{
    const DrawnValue *fs = drawn_value(values, "fs");
    Text wav;
    if (fs == NULL || fs->kind != DRAWN_NUMBER) {
        return FAIL_FLAG(error, sweep->name, "needs a line for fs too");
    }
    if (!audio_encode(arena, sweep_of(arena, sweep->numbers.at, fs->numbers.at[0]),
                      ENCODING_FLOAT64, &wav, error)) {
        return false;
    }
    const Input input = input_memory("sweep", wav.at, wav.count);
    request->upload = arena_copy(arena, &input, 1, sizeof input);
    LIST_ADD(arena, request->settings, (Setting){sweep->name, input.name});
    return true;
}

bool call_request(Arena *arena, const StudentFunction *function, DrawnValues values,
                  size_t max_samples, Request *request, Job *job, Error *error)
{
    *request = (Request){function->lab, .max_samples = max_samples, .no_files = true};
    for (size_t i = 0; i < values.count; i++) {
        const DrawnValue *value = &values.at[i];
        if (value->kind == DRAWN_NONE || param_find(&function->lab->params, value->name) == NULL) {
            continue;
        }
        if (value->kind != DRAWN_SWEEP) {
            LIST_ADD(arena, request->settings,
                     (Setting){value->name, value->kind == DRAWN_WORD
                                                ? value->word
                                                : numbers_text(arena, value->numbers, ", ")});
        } else if (!add_input(arena, values, value, request, error)) {
            return false;
        }
    }
    Jobs jobs;
    if (!request_jobs(arena, request, &jobs, error)) {
        return false;
    }
    /* Name the case only if there are several, since the checker then searches the other cases
     * too. */
    request->case_name = jobs.count > 1 ? "custom" : NULL;
    if (jobs.count > 1 && !request_jobs(arena, request, &jobs, error)) {
        return false;
    }
    *job = jobs.at[0];
    return true;
}

static bool check_arguments(const StudentFunction *function, DrawnValues values, Error *error)
{
    bool left_out = false;
    for (size_t i = 0; i < function->arguments.count; i++) {
        DrawnValue *value = drawn_value(values, function->arguments.at[i]);
        if (value == NULL) {
            return FAIL_FLAG(error, "function", "the argument %s needs a line, such as %s = 1..2",
                             function->arguments.at[i], function->arguments.at[i]);
        }
        if (value->kind == DRAWN_WORD && strpbrk(value->word, "'\\*/+(") != NULL) {
            return FAIL_FLAG(error, value->name, "\"%.40s\" is neither a number nor a word",
                             value->word);
        }
        if (left_out && value->kind != DRAWN_NONE) {
            return FAIL_FLAG(error, value->name, "follows an argument that is left out");
        }
        left_out = value->kind == DRAWN_NONE;
        value->used = true;
    }
    return true;
}

/* A line that nothing uses is most likely a flag that is misspelt. */
static bool check_all_used(Arena *arena, const Lab *lab, DrawnValues values, Error *error)
{
    const ParamList params = param_list(arena, &lab->params);
    Strings flags = {0};
    for (size_t i = 0; i < params.count; i++) {
        LIST_ADD(arena, flags, params.at[i]->name);
    }
    for (size_t i = 0; i < values.count; i++) {
        const char *name = values.at[i].name;
        if (!values.at[i].used && strings_find(flags, name) == flags.count) {
            return FAIL_FLAG(error, name,
                             "is no argument and no flag of %s, and no line below uses it%s",
                             lab->name, suggest_name(arena, name, flags, ""));
        }
    }
    return true;
}

static bool try_call(Arena *arena, const StudentFunction *function, size_t call, size_t alternative,
                     Error *error)
{
    DrawnValues values;
    Request request;
    Job job;
    Checker *checker;
    return draw_call(arena, function, (Draw){0, call, alternative}, &values, error) &&
           check_arguments(function, values, error) &&
           (call < function->given.count || check_all_used(arena, function->lab, values, error)) &&
           call_request(arena, function, values, MOST_RETURNED_SAMPLES, &request, &job, error) &&
           (!function->returns_pitch || job.params->score.count > 0 ||
            FAIL_FLAG(error, "returns", "%s has no note with a pitch", function->lab->name)) &&
           /* The checker knows what may be free or allowed. */
           (call != function->given.count ||
            (function->options.free == NULL && function->options.allow == NULL) ||
            checker_new(arena, &request, function->options, LABS, &checker, error));
}

bool function_try(Arena *arena, const StudentFunction *function, Error *error)
{
    const ArenaMark mark = arena_mark(arena);
    const size_t given = function->given.count;
    Strings alternatives;
    line_with_alternatives(arena, function, &alternatives);
    bool works = try_call(arena, function, given, 0, error);
    for (size_t i = 1; works && i < alternatives.count; i++) {
        works = try_call(arena, function, given, i, error);
    }
    for (size_t c = 0; works && c < given + function->draws; c++) {
        works = c == given || try_call(arena, function, c, 0, error);
        if (!works && c < given) {
            memmove(error->message, error->message + strspn(error->message, "-"),
                    strlen(error->message) + 1 - strspn(error->message, "-"));
            error_blame(error, string_printf(arena, "call %s", function->given.at[c].title));
        }
    }
    arena_release(arena, mark);
    return works;
}
