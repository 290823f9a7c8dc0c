/* A function that calls a wrong helper is tried again with a stand-in for that helper. The stand-in
 * asks synthlab for the right result, down a pipe. So the function's own code can be judged, and
 * the script still holds no right answer.
 *
 * A question is the helper's number, then each argument's count and values. A reply is the number
 * of outputs, their rows and columns, and their values. */
#ifndef SYNTHLAB_FUNCTIONS_RUN_STAND_IN_H
#define SYNTHLAB_FUNCTIONS_RUN_STAND_IN_H

#include "functions/answers.h"

typedef struct {
    const Answers *first; /* of the first run */
    size_t caller;
    const char *numbers; /* of the helpers, from 1: "1 2" */
    bool refused;        /* some question could not be answered */
} StandIns;

/* Stands in for all the helpers that `caller` uses, even right ones, so that their lengths
 * agree. */
StandIns stand_ins_for(Arena *arena, const Answers *first, size_t caller);

Vector stand_in_reply(Arena *arena, StandIns *stand_ins, Vector question);

#endif
