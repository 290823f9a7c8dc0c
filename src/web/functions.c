#include "web/functions.h"

#include "functions/report.h"

const Param ANSWERS_PARAMS[] = {{"assignment", PARAM_TEXT}, {"function", PARAM_TEXT}, {0}};
const Param SCRIPT_PARAMS[] = {
    {"assignment", PARAM_TEXT}, {"seed", PARAM_INTEGER, UNIT_NONE, "1", 0, MAX_SEED}, {0}};

bool load_built_in(Arena *arena, const Params *flags, Rubric *rubric, Error *error)
{
    const Strings names = rubric_names(arena);
    const char *name = value_of(flags->values, "assignment")->text;
    return strings_find(names, name) < names.count
               ? rubric_load(arena, name, rubric, error)
               : FAIL_FLAG(error, "assignment", "must be one of %s",
                           string_join(arena, names, ", "));
}

static const FunctionResult *function_to_show(const TestResult *result, const char *name)
{
    const FunctionResult *best = result->functions.at;
    int best_rank = 0;
    for (size_t f = 0; f < result->functions.count; f++) {
        const FunctionResult *each = &result->functions.at[f];
        const bool has_signal = each->shown != NULL && each->shown->verdict != NULL;
        const int rank = string_equal(each->planned->function->name, name) ? 3
                         : has_signal ? 1 + (each->outcome != TEST_PASS)
                                      : 0;
        best = rank > best_rank ? each : best;
        best_rank = rank > best_rank ? rank : best_rank;
    }
    return best;
}

bool judge_upload(Arena *arena, const Params *flags, Input upload, Findings *findings, Error *error)
{
    Rubric rubric;
    Answers answers;
    TestResult result;
    if (!load_built_in(arena, flags, &rubric, error) ||
        !answers_read(arena, upload, rubric.title, rubric.functions, &answers, error) ||
        !judge_answers(arena, &answers, true, &result, error)) {
        return false;
    }
    const FunctionResult *shown =
        function_to_show(&result, value_of(flags->values, "function")->text);
    const StudentFunction *function = shown->planned->function;
    const View view = view_from(flags->values);
    Figure *figure = function_figure(arena, shown, view);
    const Verdict verdict = figure != NULL ? *shown->shown->verdict : (Verdict){0};
    CaseResult only = {
        arena, function->name, function->name, arena_copy(arena, flags, 1, sizeof *flags),
        view,  verdict.answer, upload.name};
    if (figure != NULL) {
        LIST_ADD(arena, only.figures, figure);
    }
    Text command = text_new(arena);
    text_printf(&command, "synthlab test %s", rubric.text.name);
    add_file_operand(&command, upload.name);
    *findings = (Findings){{arena, function->lab, command.at, view},
                           json_keep(arena, test_result_json(arena, &result)),
                           verdict.reference};
    LIST_ADD(arena, findings->result.cases, only);
    return true;
}

bool script_reply(Arena *arena, const Params *flags, const char *name, Reply *reply, Error *error)
{
    const size_t place =
        name == NULL ? 0 : string_place_among(name, "make_answers.m|make_answers.py");
    Rubric rubric;
    CallPlan plan;
    if (place == 0) {
        return FAIL_FLAG(error, "download", "must be make_answers.m or make_answers.py");
    }
    if (!load_built_in(arena, flags, &rubric, error) ||
        !plan_calls(arena, rubric.title, rubric.functions, (uint64_t)number(flags, "seed"), &plan,
                    error)) {
        return false;
    }
    *reply = reply_file(name, script_text(arena, &plan, (Language)(place - 1), "make_answers"));
    return true;
}
