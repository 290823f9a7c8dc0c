/* The table of commands, and the flags that they share. */
#include "cli/command.h"

#include "figure/script.h"
#include "labs.h"
#include "os/output.h"

static const Command *const OTHER_COMMANDS[] = {
    &ALL_COMMAND,        &LIST_COMMAND,  &ANALYZE_COMMAND, &CHECK_COMMAND,
    &TEST_COMMAND,       &GRADE_COMMAND, &RUBRIC_COMMAND,  &VALUES_COMMAND,
    &AUTOGRADER_COMMAND, &SERVE_COMMAND, &MANUAL_COMMAND,
};

Commands all_commands(Arena *arena)
{
    Commands commands = {0};
    for (const Lab *const *lab = LABS; *lab != NULL; lab++) {
        LIST_ADD(arena, commands, lab_command(*lab));
    }
    for (size_t i = 0; i < COUNT_OF(OTHER_COMMANDS); i++) {
        LIST_ADD(arena, commands, *OTHER_COMMANDS[i]);
    }
    return commands;
}

const Param OUTPUT_FLAG[] = {{"output", PARAM_FILE, .help = "the folder to write to"}, {0}};

const Param OUTPUT_FILE_FLAG[] = {{"output", PARAM_FILE, .help = "the file to write"}, {0}};

const Param JSON_FLAG[] = {{"json", PARAM_SWITCH, .help = "print the results as JSON"}, {0}};

const Param PICTURE_FLAGS[] = {
    {"no-plots", PARAM_SWITCH, .help = "write the scripts and CSVs, but do not run gnuplot"},
    {"format", PARAM_CHOICE, UNIT_NONE, "png", .help = "of the pictures", .choices = FORMAT_NAMES},
    {0},
};

const Param CASE_FLAG[] = {
    {"case", PARAM_TEXT, .help = "one of the lab's cases, which other flags then change"},
    {0},
};

const char *flag_text(const Invocation *invocation, const char *name)
{
    return value_of(invocation->flags.values, name)->text;
}

const char *output_path(Arena *arena, const Invocation *invocation, const char *name)
{
    const char *given = flag_text(invocation, "output");
    return given != NULL ? given : string_printf(arena, "out/%s", name);
}

bool print_or_write(Arena *arena, const Invocation *invocation, Strings inputs, Text text,
                    Error *error)
{
    const char *path = flag_text(invocation, "output");
    if (path == NULL) {
        fputs(text.at, stdout);
    }
    return path == NULL || output_write_path(arena, path, inputs, text, error);
}
