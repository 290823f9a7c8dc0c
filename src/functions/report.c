#include "functions/report.h"

#include "report/html.h"
#include "report/pictures.h"
#include "report/verdict.h"

static json_t *diagnoses_json(Arena *arena, Diagnoses diagnoses)
{
    json_t *list = json_array();
    for (size_t i = 0; i < diagnoses.count; i++) {
        json_array_append_new(list, diagnosis_json(arena, diagnoses.at[i]));
    }
    return list;
}

static json_t *function_json(Arena *arena, const FunctionResult *function)
{
    json_t *calls = json_array();
    for (size_t c = 0; c < function->calls.count; c++) {
        const CallResult *call = &function->calls.at[c];
        json_array_append_new(
            calls, json_pack("{so so ss so}", "call", json_from_text(arena, call->code), "title",
                             json_from_text(arena, function->planned->calls.at[c].title), "verdict",
                             outcome_name(arena, call->outcome), "diagnoses",
                             diagnoses_json(arena, call->diagnoses)));
    }
    return json_pack("{ss so ss sf sb sb so so so so}", "name", function->planned->function->name,
                     "file", json_from_text(arena, function->file), "verdict",
                     outcome_name(arena, function->outcome), "score", function->score, "counted",
                     !function->unsupported, "unseen", function->unseen, "diagnoses",
                     diagnoses_json(arena, function->diagnoses), "call",
                     json_from_text(arena, function->shown ? function->shown->code : NULL), "notes",
                     json_from_strings(arena, function->notes), "calls", calls);
}

json_t *test_result_json(Arena *arena, const TestResult *result)
{
    json_t *functions = json_array();
    for (size_t f = 0; f < result->functions.count; f++) {
        json_array_append_new(functions, function_json(arena, &result->functions.at[f]));
    }
    return json_pack("{si sI ss sf so}", "format", JSON_FORMAT, "seed",
                     (json_int_t)result->plan->seed, "verdict", result->passed ? "pass" : "fail",
                     "score", result->score, "functions", functions);
}

const char *test_tally(Arena *arena, const TestResult *result)
{
    size_t passed = 0;
    size_t unsupported = 0;
    for (size_t f = 0; f < result->functions.count; f++) {
        passed += result->functions.at[f].outcome == TEST_PASS;
        unsupported += result->functions.at[f].unsupported;
    }
    return string_printf(
        arena, "%zu of %zu functions pass%s: score %.3g.", passed, result->functions.count,
        unsupported == 0
            ? ""
            : string_printf(arena, ", and %zu could not be run here and %s not counted",
                            unsupported, unsupported == 1 ? "is" : "are"),
        result->score);
}

/* The checker's reference has the student's gain, which would hide a wrong level. */
static Verdict at_due_level(Arena *arena, Verdict verdict)
{
    const double visible = 0.01; /* of the peak */
    const Signal ours = signal_copy(arena, verdict.reference);
    const size_t count = min_size(ours.count, verdict.answer.count);
    signal_scale(ours, 1 / checked_gain(&verdict));
    const double least = visible * signal_peak(ours);
    size_t n = 0;
    while (n < count && fabs(verdict.answer.at[n] - ours.at[n]) <= least) {
        n++;
    }
    verdict.parting_s = n < count ? (double)n / verdict.answer.fs : verdict.parting_s;
    verdict.reference = ours;
    return verdict;
}

Figure *function_figure(Arena *arena, const FunctionResult *function, View view)
{
    const CallResult *call = function->shown;
    const char *name = function->planned->function->name;
    if (call == NULL || call->verdict == NULL) {
        return NULL;
    }
    const bool level_counts =
        function->planned->function->level == LEVEL_EXACT || call->verdict->passed;
    const Verdict verdict =
        call->outcome != TEST_PASS && level_counts && checked_gain(call->verdict) != 0
            ? at_due_level(arena, *call->verdict)
            : *call->verdict;
    Figure *figure = verdict_figure(arena, &verdict, string_printf(arena, "test.%s", name), view);
    figure->panels.at[0]->title =
        string_printf(arena, "%s: %s", name, outcome_name(arena, call->outcome));
    return figure;
}

static const char *ink_of(TestOutcome outcome)
{
    return outcome == TEST_PASS ? "ok" : "fail";
}

static void add_overview(Text *page, const TestResult *result)
{
    Arena *arena = page->arena;
    html_add(page, "<p class=\"above\">Your functions, called with seed %s</p>\n<h1>%s</h1>\n",
             string_printf(arena, "%llu", (unsigned long long)result->plan->seed),
             result->plan->title);
    html_add(page,
             "<p>%s</p>\n<table><tr><th>Function</th><th>File</th><th>Result</th><th>Cause</th>"
             "<th class=\"number\">Score</th></tr>\n",
             test_tally(arena, result));
    for (size_t f = 0; f < result->functions.count; f++) {
        const FunctionResult *function = &result->functions.at[f];
        const char *name = function->planned->function->name;
        html_add(page,
                 "<tr><td><a href=\"#%u\">%s</a></td><td>%s</td><td class=\"%s\">%s</td><td>%s</td>"
                 "<td class=\"number\">%s</td></tr>\n",
                 name, name, function->file, ink_of(function->outcome),
                 outcome_name(page->arena, function->outcome),
                 function->diagnoses.count > 0 ? function->diagnoses.at[0].id : "",
                 function->unsupported ? "–" : string_printf(arena, "%.3g", function->score));
    }
    html_add(page, "</table>\n");
}

static void add_function(Text *page, const FunctionResult *function)
{
    const char *name = function->planned->function->name;
    html_add(page, "<h2 id=\"%s\">%s: <span class=\"%s\">%s</span> <small>%s</small></h2>\n", name,
             name, ink_of(function->outcome), outcome_name(page->arena, function->outcome),
             function->file);
    for (size_t i = 0; i < function->diagnoses.count; i++) {
        html_add(page, "<div class=\"note\"><h3>%s</h3><p>%s</p></div>\n",
                 function->diagnoses.at[i].id, function->diagnoses.at[i].message);
    }
    if (function->shown != NULL) {
        html_add(page, "<pre>%s</pre>\n", function->shown->code);
    }
    for (size_t i = 0; i < function->notes.count; i++) {
        html_add(page, "<p class=\"remark\">%s</p>\n", function->notes.at[i]);
    }
}

static void add_calls(Text *page, const FunctionResult *function)
{
    if (function->calls.count == 0) {
        return;
    }
    html_add(page, "<details><summary>Every call</summary><table>\n");
    for (size_t c = 0; c < function->calls.count; c++) {
        const CallResult *call = &function->calls.at[c];
        const char *title = function->planned->calls.at[c].title;
        html_add(
            page,
            "<tr><td>%s</td><td><code>%s</code></td><td class=\"%s\">%s</td><td>%s</td></tr>\n",
            title != NULL ? title : "drawn", call->code, ink_of(call->outcome),
            outcome_name(page->arena, call->outcome),
            call->diagnoses.count > 0 ? call->diagnoses.at[0].id : "");
    }
    html_add(page, "</table></details>\n");
}

bool write_test_page(Arena *arena, const Folder *folder, const TestResult *result,
                     ReportOptions options, View view, Strings *warnings, Error *error)
{
    const size_t count = result->functions.count;
    Figure **own = arena_alloc(arena, count, sizeof(Figure *));
    Figures figures = {0};
    for (size_t f = 0; f < count; f++) {
        own[f] = function_figure(arena, &result->functions.at[f], view);
        if (own[f] != NULL) {
            LIST_ADD(arena, figures, own[f]);
        }
    }
    const Text json = json_to_text(arena, test_result_json(arena, result), true);
    bool drawn = false;
    if (!folder_create(arena, folder, error) ||
        !output_write(arena, folder, "test.json", json.at, json.count, error) ||
        !write_figure_sources(arena, folder, figures, (Datasets){0}, options.format, error) ||
        (!options.no_plots && figures.count > 0 &&
         !draw_figures(arena, folder, figures, options.format, &drawn, warnings, error))) {
        return false;
    }
    Text page = text_new(arena);
    add_overview(&page, result);
    for (size_t f = 0; f < count; f++) {
        add_function(&page, &result->functions.at[f]);
        if (own[f] != NULL) {
            html_add_figure(&page, own[f], options.format, drawn);
        }
        add_calls(&page, &result->functions.at[f]);
    }
    return html_write(arena, folder, "test.html", result->plan->title, page, error);
}
