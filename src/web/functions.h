/* `test` on the page: the script to take away, and the verdict on its answers. No code is run. */
#ifndef SYNTHLAB_WEB_FUNCTIONS_H
#define SYNTHLAB_WEB_FUNCTIONS_H

#include "grade/rubric/rubric.h"
#include "web/packet.h"

/* The flags of /api/test, and those of /api/script. */
extern const Param ANSWERS_PARAMS[], SCRIPT_PARAMS[];

/* The built-in rubric that the flag `assignment` names. Any other name is refused, since it would
 * be read as a path. */
bool load_built_in(Arena *arena, const Params *flags, Rubric *rubric, Error *error);

/* The findings have one case: the signal of that function, or else of the first that fails. */
bool judge_upload(Arena *arena, const Params *flags, Input upload, Findings *findings,
                  Error *error);

/* `name` is make_answers.m or make_answers.py. */
bool script_reply(Arena *arena, const Params *flags, const char *name, Reply *reply, Error *error);

#endif
