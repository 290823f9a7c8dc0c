/* How each course platform names the files of a download and the columns of its sheet. */
#ifndef SYNTHLAB_GRADE_PLATFORMS_PLATFORMS_H
#define SYNTHLAB_GRADE_PLATFORMS_PLATFORMS_H

#include "grade/submissions/download.h"

typedef enum {
    LAYOUT_AUTO,
    LAYOUT_MOODLE,
    LAYOUT_CANVAS,
    LAYOUT_BRIGHTSPACE, /* before Blackboard, since their sheets both have a Username */
    LAYOUT_BLACKBOARD,
    LAYOUT_FOLDERS, /* a folder or an archive for each student */
    LAYOUT_SINGLE,  /* one student's own work */
} Layout;
#define LAYOUT_NAMES "auto|moodle|canvas|brightspace|blackboard|folders|single"

const char *layout_name(Arena *arena, Layout layout);

/* Who handed a file in, as far as its path shows. A group's path may look like a student's. */
typedef enum { BY_STUDENT, BY_GROUP, BY_ANONYMOUS } Author;

/* Whose a file is, by its path. */
typedef struct Claim Claim;
struct Claim {
    const char *id, *name; /* of the student */
    const char *file;      /* the rest of the path, as the student had it */
    int64_t upload;        /* Canvas's attachment number, or a Moment.clock_s; 0 when not known */
    bool late, receipt;
    bool doubtful; /* a student might have given their own file such a name */
    Author author;
    Strings aliases;        /* what else a sheet may call them */
    const char *assignment; /* its title, where the path has it */
    const Claim *otherwise; /* a less likely way to read the same path, or NULL */
    const DownloadEntry *entry;
};
typedef LIST(Claim) Claims;

/* What the title of an assignment's column says. */
typedef struct {
    const char *name;
    const char *maximum; /* starts with the number; NULL when the title has none */
    bool not_in_points;  /* the column holds percentages or letters */
} AssignmentTitle;

/* Whether the ids in a download are the same as those in the platform's sheet. */
typedef enum {
    IDS_ARE_NAMES, /* folders' names, which may match any cell of a row */
    IDS_SHARED,
    IDS_BY_ASSIGNMENT, /* shared, but another assignment or a group has the same numbers */
    IDS_UNRELATED,
} IdRelation;

typedef struct {
    const char *title; /* "Moodle" */
    /* Whether the first folder or file of `path` is named as the platform names them. */
    bool (*claim)(Arena *arena, const char *path, Claim *claim);
    /* Fills in what can be found only by comparing all the paths. It may be NULL, and so may any
     * text in this struct. */
    void (*complete)(Arena *arena, Claims claims);
    const char *receipts;    /* the pattern of the files whose first line it needs */
    const char *no_dotfiles; /* the pattern of its names that start with a dot */
    const char *index_file;  /* its own list of the download */
    bool loose_names;        /* a student's own lab_1_2_tone.wav could pass for one of them */
    bool numbered_copies;    /* it adds -1 to a name that it has seen */
    bool marks_late;
    bool dated_uploads;     /* `upload` is a time */
    bool last_attempt_only; /* an upload replaces all that came before it */
    IdRelation ids;

    /* Its sheet. Titles are in lower case, with | between alternatives. */
    const char *own_titles; /* "a,b|c": a sheet with both a and b, or with c, is this platform's */
    const char *id_titles;
    bool numeric_ids;
    /* Reads the title of an assignment's column, and returns false for any other column. */
    bool (*read_assignment)(Arena *arena, const char *title, AssignmentTitle *assignment);
    /* Its sheet is Moodle's worksheet: the column after the grade holds the maximum or the scale,
     * and the status has a fixed form. */
    bool worksheet;
    bool fixed_columns;  /* none can be added */
    bool titles_by_name; /* an added column takes the assignment's name, not "Grade" */
} Platform;

/* Indexed by Layout. A layout that is no platform has no `claim`, and accepts any class list as its
 * sheet. */
extern const Platform *const PLATFORMS[LAYOUT_SINGLE + 1];
extern const Platform MOODLE_PLATFORM, CANVAS_PLATFORM, BRIGHTSPACE_PLATFORM, BLACKBOARD_PLATFORM;

/* The titles under which any class list may have its ids. Values by student derive from the column
 * that is found, so new titles go at the end. */
#define USUAL_ID_TITLES \
    "id|student id|sid|identifier|login|email|email address|student|name|full name"

/* Whether the name fits some platform's `receipts`, or its `no_dotfiles`. */
bool is_receipt_name(const char *name);
bool is_dotted_student(const char *name);

/* Finds `marker` in the first part of a path, before any slash. NULL if it is not there. */
const char *find_in_first(const char *path, const char *marker);
/* How many digits `text` starts with. */
size_t count_digits(const char *text);

#endif
