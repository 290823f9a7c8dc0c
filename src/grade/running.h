/* `grade --run`: the items that are functions. */
#ifndef SYNTHLAB_GRADE_RUNNING_H
#define SYNTHLAB_GRADE_RUNNING_H

#include "functions/run/runner.h"
#include "grade/classroom.h"

/* --run, --no-sandbox, --run-as and --interpreter. */
extern const Param RUN_PARAMS[];

/* False when a flag that needs --run is given without it. */
bool run_options(const Params *flags, RunOptions *options, Error *error);

/* Runs each student's functions and grades them, before classroom_grade(). It does nothing unless
 * some item is a function. */
bool classroom_run(Arena *arena, Classroom *classroom, RunOptions options, WorkerOptions workers,
                   Error *error);

#endif
