/* `synthlab test`. */
#include "cli/run_labs.h"
#include "cli/terminal.h"
#include "functions/report.h"
#include "grade/work.h"
#include "os/files.h"

#include <time.h>

static const Param TEST_FLAGS[] = {
    {"output", PARAM_FILE, .help = "the folder for a page with figures; with --script, the file"},
    {"seed", PARAM_INTEGER, UNIT_NONE, NULL, 0, MAX_SEED,
     "from which the arguments are drawn; a new one unless given"},
    {"script", PARAM_CHOICE, .help = "write the script that makes the calls, to run elsewhere",
     .choices = LANGUAGE_NAMES},
    {"interpreter", PARAM_FILE, .help = "the Octave, MATLAB or Python to use"},
    {"time-limit", PARAM_NUMBER, UNIT_SECONDS, "20", 0.1, 86400,
     "of processor time, for one function"},
    {0},
};

static uint64_t seed_of(const Params *flags)
{
    enum { FRESH_SEEDS = 1000000 }; /* short enough to retype */
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return is_set(flags, "seed") ? (uint64_t)number(flags, "seed")
                                 : (uint64_t)(now.tv_sec + now.tv_nsec / 1000) % FRESH_SEEDS;
}

static bool write_script(Arena *arena, const Invocation *invocation, const Rubric *rubric,
                         const CallPlan *plan, Error *error)
{
    const Language language = (Language)choice(&invocation->flags, "script");
    const char *path = flag_text(invocation, "output");
    const char *file = path == NULL ? "make_answers.m" : path_name(path);
    const char *name = string_copy(arena, file, name_length(file));
    if (invocation->operands.count > 1) {
        return FAIL_FLAG(error, "script",
                         "takes no folder: the script finds the functions beside it");
    }
    if (language == LANGUAGE_MATLAB &&
        (*name == '\0' || !string_equal(file + strlen(name), ".m"))) {
        return FAIL_FLAG(error, "output",
                         "MATLAB cannot run a file called %s; take a name such as make_answers.m",
                         file);
    }
    for (size_t f = 0; f < rubric->functions.count; f++) {
        if (is_same_name(name, rubric->functions.at[f]->name)) {
            return FAIL_FLAG(error, "output", "%s is the name of a function that is tested", name);
        }
    }
    if (!print_or_write(arena, invocation, rubric->inputs, script_text(arena, plan, language, name),
                        error)) {
        return false;
    }
    if (path != NULL) {
        printf(
            "Run %s beside your functions. It writes answers.%s, which `synthlab test` judges.\n",
            path, language == LANGUAGE_MATLAB ? "mat" : "npz");
    }
    return true;
}

/* A folder, an archive, or one file of code. */
static bool gather_work(Arena *arena, const Invocation *invocation, WorkFiles *work, Error *error)
{
    enum { LIMIT_MIB = 100 };
    const char *path = invocation->operands.at[1];
    if (language_of(path) != LANGUAGE_COUNT && path_info(path).kind == PATH_FILE) {
        LIST_ADD(arena, *work, (WorkFile){path_name(path), input_file(path)});
        return input_load(arena, &work->at[0].content, error);
    }
    ClassDownload download = {path, LIMIT_MIB};
    if (!download_list(arena, &download, NULL, (WorkerOptions){1}, error)) {
        return false;
    }
    HandedFiles files = {0};
    for (size_t i = 0; i < download.entries.count; i++) {
        LIST_ADD(arena, files, (HandedFile){&download.entries.at[i], download.entries.at[i].path});
    }
    Strings problems = {0};
    *work = read_work(arena, &download, LAYOUT_SINGLE, files, &problems);
    print_warnings(arena, problems);
    return true;
}

static bool get_result(Arena *arena, const Invocation *invocation, const Rubric *rubric,
                       const CallPlan *plan, TestResult *result, Error *error)
{
    Answers answers;
    const char *path = invocation->operands.at[1];
    if (path_info(path).kind == PATH_FILE &&
        (string_ends_with_any_case(path, ".mat") || string_ends_with_any_case(path, ".npz"))) {
        return is_set(&invocation->flags, "seed")
                   ? FAIL_FLAG(error, "seed", "%s has the seed of its script", path)
                   : answers_read(arena, input_file(path), rubric->title, rubric->functions,
                                  &answers, error) &&
                         judge_answers(arena, &answers, true, result, error);
    }
    const RunOptions options = {.interpreter = flag_text(invocation, "interpreter"),
                                .limit_s = number(&invocation->flags, "time-limit")};
    WorkFiles work = {0};
    Runner runner;
    return gather_work(arena, invocation, &work, error) &&
           runner_new(arena, options, &runner, error) &&
           test_work(arena, &runner, plan, work, true, result, error);
}

static void print_function(Arena *arena, const FunctionResult *function)
{
    enum { INDENT = 9 };
    static const char *const WORDS[] = {"PASS", "FAIL", "ERROR", "MISSING"};
    const bool passed = function->outcome == TEST_PASS;
    print_inked(passed                  ? INK_GOOD
                : function->unsupported ? INK_BOLD
                                        : INK_BAD,
                string_printf(arena, "%-*s", INDENT,
                              function->unsupported ? "NOT RUN" : WORDS[function->outcome]));
    fputs(function->planned->function->name, stdout);
    print_inked(INK_FAINT, function->file ? string_printf(arena, "  %s\n", function->file) : "\n");
    for (size_t i = 0; i < function->diagnoses.count; i++) {
        const Diagnosis each = function->diagnoses.at[i];
        printf("%*s", INDENT, "");
        print_wrapped(arena, string_printf(arena, "%s: %s", each.id, each.message), INDENT);
    }
    if (!passed && function->shown != NULL) {
        print_inked(INK_BOLD, string_printf(arena, "%*s%s\n", INDENT, "", function->shown->code));
    }
    for (size_t i = 0; !passed && i < function->notes.count; i++) {
        printf("%*s", INDENT, "");
        print_wrapped(arena, function->notes.at[i], INDENT);
    }
}

static void print_test(Arena *arena, const Invocation *invocation, const TestResult *result)
{
    bool needs_matlab = false;
    for (size_t f = 0; f < result->functions.count; f++) {
        const FunctionResult *function = &result->functions.at[f];
        print_function(arena, function);
        needs_matlab |= function->unsupported && function->file != NULL &&
                        language_of(function->file) == LANGUAGE_MATLAB;
    }
    printf("\n%s --seed %llu makes the same calls again.\n", test_tally(arena, result),
           (unsigned long long)result->plan->seed);
    if (needs_matlab) {
        printf("To test in MATLAB itself, run there what `--script matlab -o make_answers.m` "
               "writes.\n");
    }
    if (is_set(&invocation->flags, "output")) {
        printf("Open %s/test.html\n", flag_text(invocation, "output"));
    }
}

static bool run_test(Arena *arena, Invocation *invocation, Error *error)
{
    const Params *flags = &invocation->flags;
    Rubric rubric;
    CallPlan plan;
    if (!rubric_load(arena, invocation->operands.at[0], &rubric, error)) {
        return false;
    }
    print_warnings(arena, rubric.warnings);
    if (rubric.functions.count == 0) {
        return FAIL(error, "%s: has no functions; these have: %s", rubric.text.name,
                    string_join(arena, rubric_names(arena), ", "));
    }
    if (!plan_calls(arena, rubric.title, rubric.functions, seed_of(flags), &plan, error)) {
        return false;
    }
    if (is_set(flags, "script")) {
        return write_script(arena, invocation, &rubric, &plan, error);
    }
    if (invocation->operands.count < 2) {
        return FAIL(error, "name the folder that holds your functions, or give --script");
    }
    TestResult result;
    Folder folder = {flag_text(invocation, "output"), rubric.inputs};
    Strings warnings = {0};
    LIST_ADD(arena, folder.inputs, invocation->operands.at[1]);
    if (!get_result(arena, invocation, &rubric, &plan, &result, error) ||
        (folder.path != NULL &&
         !write_test_page(arena, &folder, &result, report_options(invocation),
                          view_from(flags->values), &warnings, error))) {
        return false;
    }
    print_warnings(arena, warnings);
    if (is_on(flags, "json")) {
        fputs(json_to_text(arena, test_result_json(arena, &result), true).at, stdout);
    } else {
        print_test(arena, invocation, &result);
    }
    invocation->failed = !result.passed;
    return true;
}

const Command TEST_COMMAND = {
    .name = "test",
    .summary = "Call your own functions, and name any mistake in them",
    .operands = "ASSIGNMENT|RUBRIC [FOLDER|ANSWERS]",
    .min_operands = 1,
    .max_operands = 2,
    .example = "synthesizer-lab my-folder -o out/test",
    .details = "FOLDER is a folder or an archive with your .m files, .py files or notebooks. They "
               "run in MATLAB, Octave or Python, with your own rights, on the handout's values and "
               "on others. ANSWERS is the answers.mat or answers.npz that the script from --script "
               "has written. `synthlab rubric` lists the assignments.",
    .flags = {{TEST_FLAGS, JSON_FLAG, PICTURE_FLAGS, VIEW_PARAMS}},
    .run = run_test,
};
