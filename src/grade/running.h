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

/* Whether the function could not be run here, so that its points are neither given nor lost. */
bool is_held(const ItemGrade *grade);

void hold(Arena *arena, const Item *item, const char *why, ItemGrade *grade);

/* A warning that ends with these cases, if there are any. */
void warn_of(Arena *arena, Classroom *classroom, const char *what, Strings which);

/* From marking.c: takes the cost of each of these diagnoses from the item's points. */
void deduct(Arena *arena, const Item *item, json_t *diagnoses, ItemGrade *grade);

#endif
