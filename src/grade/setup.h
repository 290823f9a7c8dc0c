/* `grade` from its flags to a gathered class, for the command and the page alike. */
#ifndef SYNTHLAB_GRADE_SETUP_H
#define SYNTHLAB_GRADE_SETUP_H

#include "grade/assembly.h"
#include "grade/platforms/gradescope.h"

/* Who the students are; --size-limit; and what goes into the sheet. */
extern const Param CLASS_PARAMS[], SIZE_PARAM[], SHEET_PARAMS[];

typedef struct {
    const Params *flags;
    Rubric rubric; /* the caller reads it, after grading_start() */
    Classroom classroom;
    Roster roster;
    RosterOptions roster_options;
    Input sheet, groups;
    WorkerOptions workers;
    Submitter submitter;
} Grading;

/* These take CLASS_PARAMS, and SHEET_PARAMS. */
bool grading_start(Arena *arena, const Params *flags, WorkerOptions workers, Grading *grading,
                   Error *error);
bool grading_take_sheet_flags(Arena *arena, Grading *grading, Error *error);

/* Finds the students' work, and then takes the roster. `skipped` is the folder of the grades, which
 * may lie among the submissions, or NULL. */
bool grading_gather(Arena *arena, Grading *grading, ClassDownload download, const char *skipped,
                    Error *error);

/* Does nothing without one. */
bool grading_take_roster(Arena *arena, Grading *grading, Error *error);

/* NULL without one. */
Roster *grading_roster(Grading *grading);

#endif
