/* What is asked of each student, and for how many points. docs/grading.md lists the keys. */
#ifndef SYNTHLAB_GRADE_RUBRIC_RUBRIC_H
#define SYNTHLAB_GRADE_RUBRIC_RUBRIC_H

#include "base/date.h"
#include "functions/function.h"
#include "grade/rubric/lines.h"
#include "grade/rubric/points.h"
#include "lab/choices.h"

typedef LIST(Input) Uploads;

typedef struct {
    const char *name, *title;
    size_t line;
    const Lab *lab;
    const char *case_name; /* NULL takes the closest */
    LIST(Choices) flags;
    bool personal;    /* some flag differs from student to student */
    Strings patterns; /* of its file, as typed; with none, the file goes by name */
    Points points;
    bool partial; /* a wrong answer keeps what its mistakes do not cost */
    CheckOptions options;
    const StudentFunction *function; /* NULL for an item that is a file */
    bool with_run;                   /* a file that is still asked for when functions are run */
    const Uploads *uploads;          /* the rubric's */
} Item;
typedef LIST(Item) Items;

typedef struct {
    RubricText text;
    const char *title, *secret;
    Items items; /* those that are graded: the files, until rubric_choose_items() says otherwise */
    Items written; /* all of them */
    StudentFunctions functions;
    Points total;
    bool personal;
    bool has_due;
    Moment due;
    double late_share; /* of what was earned */
    Points late_points;
    const char *gradescope_id, *visibility;
    Strings inputs; /* the paths of the rubric and of the files that it names */
    Strings warnings;
    Uploads *uploads; /* those files, under those paths, where no path may be opened; or NULL */
} Rubric;

/* The text of a rubric that is built in, of one with an item for each case of a lab, or else of a
 * file. */
bool rubric_find(Arena *arena, const char *name, Input *input, Error *error);
Strings rubric_names(Arena *arena);

/* Tries every item's values, so that an error comes now and names its line. */
bool rubric_read(Arena *arena, Input input, Rubric *rubric, Error *error);

/* The same for the page. A file that the rubric names is one of `attached`, by its name alone. */
bool rubric_read_upload(Arena *arena, Input input, Uploads attached, Rubric *rubric, Error *error);

/* Finds and reads. */
bool rubric_load(Arena *arena, const char *name, Rubric *rubric, Error *error);

/* With `run`, the items become the functions and the files that go with them. An error when that
 * leaves nothing to grade. */
bool rubric_choose_items(Arena *arena, Rubric *rubric, bool run, Error *error);

/* What the student with this id is to render. Only a personal item needs the id. */
Request item_request(Arena *arena, const Rubric *rubric, const Item *item, const char *id);

/* Puts the line of the flag at fault, or else that of the item, before the message. */
bool item_blame(const Rubric *rubric, const Item *item, Error *error);

/* Whether a value of this flag names a file, and not a table that is built in. */
bool names_a_file(Arena *arena, const Param *param, const char *text);

#endif
