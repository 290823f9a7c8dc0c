/* A class: who handed in what, and what it earned. */
#ifndef SYNTHLAB_GRADE_CLASSROOM_H
#define SYNTHLAB_GRADE_CLASSROOM_H

#include "base/keyed.h"
#include "grade/platforms/platforms.h"
#include "grade/rubric/rubric.h"

typedef struct {
    const DownloadEntry *entry;
    const char *name;      /* as the student had it, with its folders */
    int64_t upload;        /* higher for a later one; 0 when the platform does not tell */
    const char *set_aside; /* why it is not for grading, or NULL */
    bool graded;
} HandedFile;
typedef LIST(HandedFile) HandedFiles;

typedef enum { ITEM_MISSING, ITEM_UNREADABLE, ITEM_WRONG, ITEM_RIGHT, ITEM_STATUSES } ItemStatus;

typedef struct {
    const char *id, *message;
    Points lost;
} Deduction;

typedef struct Student Student;

typedef struct {
    ItemStatus status;
    const HandedFile *file; /* NULL when it is missing */
    Points score;
    LIST(Deduction) deductions; /* they add up to what was lost */
    Strings notes;
    Request request;     /* of a personal item: the student's own values */
    const Student *fits; /* a classmate under whose values the file would be right */
    size_t rivals;       /* the other files that fit the item just as well */
    bool own_render;     /* the file says that synthlab wrote it */
} ItemGrade;

struct Student {
    const char *id, *name;
    const char *label; /* the name, with the id where two students share it */
    const char *page;  /* "feedback/NAME.html" */
    bool submitted, late;
    size_t roster_line; /* 0 when the roster does not have them */
    HandedFiles files;
    ItemGrade *grades; /* one for each item */
    Points late_penalty, score;
    const char *values_id; /* from which their values derive: their id, or one of their group's */
    const char *group;     /* whose work they share, or NULL */
    Author author;         /* these two are the download's, for finding the row */
    Strings aliases;
    bool draft;
    Points held; /* of what could not be run or checked; until they are given, there is no grade */
    const char *kept_cell; /* what stays in the sheet in place of their grade, or NULL */
};
typedef LIST(Student) Students;

typedef struct {
    const Rubric *rubric;
    ClassDownload download;
    Layout layout;
    Students students;
    HandedFiles strays; /* of no student */
    bool has_roster;
    Strings warnings;
    Strings decisions;      /* how the download and the sheet were read, in sentences */
    bool layout_found;      /* from the names; no flag gave it */
    const char *assignment; /* its title, where the download has it; or NULL */
    KeyedList enrolled_ids; /* sorted; they decide between two readings of a path */
} Classroom;

/* Finds the layout, unless it is set, and in it the students and their files. `only_id` is that of
 * the one student of a single layout, and may be NULL. A second call starts over. */
void classroom_gather(Arena *arena, Classroom *classroom, const char *only_id);

/* Sorts the students and gives each a label, a page, a file for each item, and their own values. */
bool classroom_settle(Arena *arena, Classroom *classroom, Error *error);

/* Checks every file that an item has, and adds up the points. */
bool classroom_grade(Arena *arena, Classroom *classroom, WorkerOptions options, Error *error);

/* Whether this is one student's own work, so that there is no class to report on. */
bool classroom_is_one_student(const Classroom *classroom);

#endif
