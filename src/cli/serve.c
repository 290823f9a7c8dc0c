/* `synthlab serve`. */
#include "cli/command.h"

static bool run_serve(Arena *arena, Invocation *invocation, Error *error)
{
    (void)arena, (void)invocation;
    return FAIL(error, "serve is not written yet");
}

const Command SERVE_COMMAND = {.name = "serve", .summary = "", .example = "", .run = run_serve};
