/* What a lab is: one descriptor, from which the commands, the pages and the checker all derive. */
#ifndef SYNTHLAB_LAB_LAB_H
#define SYNTHLAB_LAB_LAB_H

#include "lab/param.h"
#include "synth/mix.h"
#include "synth/stages.h"

typedef struct Lab Lab;
typedef struct Measuring Measuring; /* see lab/result.h */
typedef struct Checking Checking;   /* see check/variant.h */

/* One named signal that the assignment asks for. A table of these ends with {0}. */
typedef struct {
    const char *name, *title;
    Setting settings[8];
    const char *aliases; /* "C|Γ" */
    /* The handout does not ask for it. So a rubric leaves it out, and a flag that it alone sets
     * still applies to every case. */
    bool extra;
    bool unprocessed; /* an effect's input, which --free accepts only if the case is named */
} Case;

/* The values of one case. */
struct Params {
    const Lab *lab;
    Values values;
    size_t max_samples;
    /* What `prepare` read or derived: */
    Score score;
    Signal input;
    double input_step;    /* how far storing may have moved a sample of it */
    Params *source;       /* the other lab whose signal this one works on */
    const void *prepared; /* anything else */
    Strings notes;        /* for the user: how a file was read */
};

typedef struct {
    const char *name, *title;
} Assignment;

/* A signal that is rendered only to be measured, since the case's own samples cannot show all. */
typedef struct {
    const char *name, *description;
    Signal signal;
} Probe;
typedef LIST(Probe) Probes;

struct Lab {
    const char *name, *summary;
    const Assignment *assignment;
    const char *task;    /* a paragraph for the lab's page */
    const char *formula; /* one to a line */
    const char *example; /* flags */
    const char *errata[8];
    const char *cover; /* the figure that stands for the lab in the index */
    ParamTables params;
    const Case *cases;

    /* Optional. Reads files, and checks what depends on more than one value. */
    bool (*prepare)(Arena *arena, Params *params, Error *error);
    /* Optional. Whether one of the cases has anything to show with these values. */
    bool (*applies)(const Params *params);
    /* Optional. Renders the probes that the measurements need. */
    void (*probe)(const Patch *patch, Probes *probes);

    Stages (*stages)(const Params *params); /* from sound.c */
    const Measuring *measuring;             /* from measure.c */
    const Checking *checking;               /* from mistakes.c */
};

/* The lab's patch with these values, and the sound that it plays. */
Patch *patch_of(Arena *arena, const Params *params);
Signal lab_render(Arena *arena, const Params *params);

/* --fs, at 44100 and at 48000 Hz. */
extern const Param RATE_44100[], RATE_48000[];

double number(const Params *params, const char *name);
Vector numbers(const Params *params, const char *name);
size_t choice(const Params *params, const char *name);
bool is_on(const Params *params, const char *name);
bool is_set(const Params *params, const char *name);
/* By the user, not by a default or a case. */
bool is_given(const Params *params, const char *name);
/* For a value that another has made meaningless, so that the results do not list it. */
void unset(Params *params, const char *name);
void set_number(Params *params, const char *name, double value);
/* For a list of any length. The numbers are not copied. */
void set_numbers(Params *params, const char *name, Vector values);

/* --fs; it is set for the source too. */
double sample_rate(const Params *params);
void set_sample_rate(Params *params, double fs);

/* For `prepare`: sets `name` to a value that was worked out from the flag `from`. If the value is
 * out of range, the error names `from`. */
bool derive_number(Params *params, const char *name, double value, const char *from, Error *error);

/* For `prepare`: refuses a signal that is too long or too short, in the name of `flag`. */
bool check_length(const Params *params, size_t count, const char *flag, Error *error);

/* INPUT_PARAM is --input. READING_PARAMS are --var and --channel. */
extern const Param INPUT_PARAM[], READING_PARAMS[];

/* For `prepare`: reads them, and takes the input's rate as --fs. */
bool read_input(Arena *arena, Params *params, Error *error);

/* A copy whose values and notes can be changed. */
Params *params_copy(Arena *arena, const Params *params);

#endif
