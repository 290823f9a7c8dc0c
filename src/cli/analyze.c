/* `synthlab analyze`. */
#include "cli/command.h"

static bool run_analyze(Arena *arena, Invocation *invocation, Error *error)
{
    (void)arena, (void)invocation;
    return FAIL(error, "analyze is not written yet");
}

const Command ANALYZE_COMMAND = {
    .name = "analyze", .summary = "", .example = "", .run = run_analyze};
