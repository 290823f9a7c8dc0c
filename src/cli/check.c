/* `synthlab check`. */
#include "check/check.h"
#include "cli/run_labs.h"
#include "cli/terminal.h"
#include "labs.h"
#include "os/process.h"
#include "report/pages.h"
#include "report/pictures.h"
#include "report/verdict.h"

#include <string.h>

static void print_verdict(Arena *arena, const Verdict *verdict, const char *file)
{
    print_inked(verdict->passed ? INK_GOOD : INK_BAD, verdict->passed ? "PASS" : "FAIL");
    printf("  %s as %s, case %s: score %g\n", file, verdict->lab->name, verdict->case_name,
           verdict->score);
    for (size_t i = 0; i < verdict->diagnoses.count; i++) {
        print_inked(INK_BOLD, string_printf(arena, "\n  %s\n    ", verdict->diagnoses.at[i].id));
        print_wrapped(arena, verdict->diagnoses.at[i].message, 4);
    }
    fputs(verdict->parameters.count > 0 ? "\n  Your values:\n" : "", stdout);
    for (size_t i = 0; i < verdict->parameters.count; i++) {
        printf("    %-12s %s\n", verdict->parameters.at[i].flag, verdict->parameters.at[i].text);
    }
    fputs(verdict->notes.count > 0 ? "\n" : "", stdout);
    for (size_t i = 0; i < verdict->notes.count; i++) {
        fputs("  note: ", stdout);
        /* A command stays on one line, so that it can be pasted. */
        if (verdict->command != NULL && strstr(verdict->notes.at[i], verdict->command) != NULL) {
            puts(verdict->notes.at[i]);
        } else {
            print_wrapped(arena, verdict->notes.at[i], 8);
        }
    }
    if (verdict->checks.count > 0) {
        putchar('\n');
        print_measurements(arena, verdict->checks.at, verdict->checks.count);
    }
}

static Text verdict_page(Arena *arena, const Verdict *verdict, const char *file)
{
    Text page = text_new(arena);
    html_add(&page,
             "<p class=\"above\">%s, case %s</p>\n<h1>%s: <span class=\"%s\">%s</span></h1>\n",
             verdict->lab->name, verdict->case_name, file, verdict->passed ? "ok" : "fail",
             verdict->passed ? "pass" : "fail");
    for (size_t i = 0; i < verdict->diagnoses.count; i++) {
        html_add(&page, "<div class=\"note\"><h3>%s</h3><p>%s</p></div>\n",
                 verdict->diagnoses.at[i].id, verdict->diagnoses.at[i].message);
    }
    html_add(&page, "<ul>\n");
    for (size_t i = 0; i < verdict->notes.count; i++) {
        html_add(&page, "<li>%s\n", verdict->notes.at[i]);
    }
    html_add(&page, "</ul>\n");
    html_add_measurements(&page, verdict->checks.at, verdict->checks.count);
    return page;
}

/* The files are all named check.…, so that they can go into a lab's folder. */
static bool write_verdict(Arena *arena, const Invocation *invocation, const Verdict *verdict,
                          Text json, Error *error)
{
    const char *file = invocation->operands.at[0];
    Folder folder = {flag_text(invocation, "output"), {invocation->operands.at, 1}};
    for (size_t i = 0; i < invocation->request.settings.count; i++) {
        LIST_ADD(arena, folder.inputs,
                 invocation->request.settings.at[i].text); /* some are paths */
    }
    const ReportOptions options = report_options(invocation);
    Figure *figure = verdict_figure(arena, verdict, "check", view_from(invocation->flags.values));
    const Figures figures = {&figure, 1};
    Strings warnings = {0};
    bool drawn = false;
    if (!folder_create(arena, &folder, error) ||
        !output_write(arena, &folder, "check.json", json.at, json.count, error) ||
        !write_figure_sources(arena, &folder, figures, (Datasets){0}, options.format, error) ||
        (!options.no_plots &&
         !draw_figures(arena, &folder, figures, options.format, &drawn, &warnings, error))) {
        return false;
    }
    print_warnings(arena, warnings);
    Text page = verdict_page(arena, verdict, file);
    html_add_figure(&page, figure, options.format, drawn);
    return html_write(arena, &folder, "check.html", file, page, error);
}

static bool run_check(Arena *arena, Invocation *invocation, Error *error)
{
    const Params *flags = &invocation->flags;
    const char *file = invocation->operands.at[0];
    Checker *checker;
    Verdict verdict;
    keep_all_freed_memory();
    if (!view_check(view_from(flags->values), error) ||
        !checker_new(arena, &invocation->request, check_options(flags), LABS, &checker, error) ||
        !check_input(arena, checker, input_file(file), &verdict, error)) {
        return false;
    }
    const Text json = json_to_text(arena, verdict_json(arena, &verdict), true);
    if (is_set(flags, "output") && !write_verdict(arena, invocation, &verdict, json, error)) {
        return false;
    }
    if (is_on(flags, "json")) {
        fputs(json.at, stdout);
    } else {
        print_verdict(arena, &verdict, file);
        if (is_set(flags, "output")) {
            printf("\nOpen %s/check.html\n", flag_text(invocation, "output"));
        }
    }
    invocation->failed = !verdict.passed;
    return true;
}

const Command CHECK_COMMAND = {
    .name = "check",
    .summary = "Check your own answer to a lab, and name any mistake in it",
    .operands = "LAB FILE",
    .min_operands = 1,
    .max_operands = 1,
    .example = "fof my_fof.wav --attack 1ms -o out/check",
    .details = "FILE is audio, a table or a MAT file. The lab's own flags say what you were to "
               "render. Without --case, the "
               "closest case is taken. With -o, your signal is drawn over the reference.",
    .flags = {{CASE_FLAG, CHECK_PARAMS, JSON_FLAG, OUTPUT_FLAG, PICTURE_FLAGS, VIEW_PARAMS}},
    .lab_operand = true,
    .run = run_check,
};
