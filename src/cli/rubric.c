/* `synthlab rubric` and `synthlab autograder`. */
#include "cli/command.h"
#include "cli/terminal.h"
#include "grade/platforms/gradescope.h"
#include "os/output.h"

static bool run_rubric(Arena *arena, Invocation *invocation, Error *error)
{
    Rubric rubric = {0};
    Text text = text_new(arena);
    if (invocation->operands.count > 0) {
        if (!rubric_load(arena, invocation->operands.at[0], &rubric, error)) {
            return false;
        }
        print_warnings(arena, rubric.warnings);
        text_printf(&text, "%s\n", string_join(arena, rubric.text.lines, "\n"));
        return print_or_write(arena, invocation, rubric.inputs, text, error);
    }
    const Strings names = rubric_names(arena);
    for (size_t i = 0; i < names.count; i++) {
        if (!rubric_load(arena, names.at[i], &rubric, error)) {
            return false;
        }
        text_printf(&text, "%-17s%s: %zu items, %s points; %zu functions\n", names.at[i],
                    rubric.title, rubric.items.count, points_text(arena, rubric.total),
                    rubric.functions.count);
    }
    return print_or_write(arena, invocation, rubric.inputs, text, error);
}

const Command RUBRIC_COMMAND = {
    .name = "rubric",
    .summary = "List the rubrics, or print one for editing",
    .operands = "[RUBRIC|LAB]",
    .max_operands = 1,
    .example = "three-synths -o lab3.ini",
    .details =
        "A lab's name gives a rubric with an item for each of its cases. A file of your own is "
        "checked, and printed only when it has no error.",
    .flags = {{OUTPUT_FILE_FLAG}},
    .run = run_rubric,
};

static bool run_autograder(Arena *arena, Invocation *invocation, Error *error)
{
    const char *given = flag_text(invocation, "output");
    const char *path = given != NULL ? given : "out/autograder.zip";
    const bool run = is_on(&invocation->flags, "run");
    Rubric rubric;
    Text zip;
    if (!rubric_load(arena, invocation->operands.at[0], &rubric, error) ||
        !rubric_choose_items(arena, &rubric, run, error) ||
        !gradescope_autograder(arena, &rubric, run && rubric.functions.count > 0, &zip, error) ||
        !output_write_path(arena, path, rubric.inputs, zip, error)) {
        return false;
    }
    printf("Upload %s as the autograder, and give it %s points.\n", path,
           points_text(arena, rubric.total));
    if (!run && rubric.functions.count > 0) {
        puts("It grades saved signals. With --run, it calls the students' functions.");
    }
    print_warnings(arena, rubric.warnings);
    return true;
}

static const Param AUTOGRADER_FLAGS[] = {
    {"run", PARAM_SWITCH, .help = "grade the students' functions, as `grade --run` does"}, {0}};

const Command AUTOGRADER_COMMAND = {
    .name = "autograder",
    .summary = "Pack a rubric as an autograder for Gradescope",
    .operands = "RUBRIC|LAB",
    .min_operands = 1,
    .max_operands = 1,
    .example = "three-synths -o autograder.zip",
    .details =
        "The zip holds the rubric, the files that it names, and the source of this program, "
        "which its setup.sh builds. It needs nothing from the network but Ubuntu's packages.",
    .flags = {{OUTPUT_FILE_FLAG, AUTOGRADER_FLAGS}},
    .run = run_autograder,
};
