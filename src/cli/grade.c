/* `synthlab grade`. */
#include "cli/command.h"

static bool run_grade(Arena *arena, Invocation *invocation, Error *error)
{
    (void)arena, (void)invocation;
    return FAIL(error, "grade is not written yet");
}

const Command GRADE_COMMAND = {.name = "grade", .summary = "", .example = "", .run = run_grade};
