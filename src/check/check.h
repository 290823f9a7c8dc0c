/* Whether a student's signal is a right answer, and if it is not, why. */
#ifndef SYNTHLAB_CHECK_CHECK_H
#define SYNTHLAB_CHECK_CHECK_H

#include "io/samples/samples.h"
#include "lab/result.h"

typedef struct {
    bool strict;          /* refuse the readings */
    double tolerance;     /* the share by which a parameter may be off; 0 for the default */
    const char *variable; /* of a MAT file; NULL tries each that could be the signal */
    size_t channel;       /* from 1; 0 averages them all */
    const char *free;     /* "all", or flags between commas, whose values are the student's own */
    const char *allow;    /* ids of mistakes, between commas, that count as readings */
    bool suggest_free;    /* say so when an answer that fails would pass with `free` as "all" */
    bool words_only;      /* the verdict need not have `checks`, `reference` and `parting_s` */
} CheckOptions;

/* Those options as flags. */
extern const Param CHECK_PARAMS[];
CheckOptions check_options(const Params *flags);

/* Ends the message about a signal that is no attempt at the task. */
#define WRONG_VARIABLE "Is the right variable saved?"

typedef struct {
    const char *id;      /* stable: "alpha-lacks-pi" */
    const char *message; /* the evidence and the fix, in sentences */
    double cost;         /* the share of the credit that it takes away */
} Diagnosis;

/* A parameter that differs from the one asked for. */
typedef struct {
    const char *flag; /* "f0" */
    size_t index;     /* within a list, from 0 */
    double expected, estimated;
} Estimate;

/* A value that was the student's own. */
typedef struct {
    const char *flag;
    const char *text; /* as the flag takes it */
    Vector numbers;   /* none for a choice or a chain */
    bool is_list;
} OwnValue;

typedef struct {
    const Lab *lab;
    const char *case_name;
    bool passed;
    double score; /* 1 less the diagnoses' costs, which never sum to more than 1 */
    LIST(Measurement) checks;
    Strings notes;             /* the readings, and how the file was read */
    LIST(Diagnosis) diagnoses; /* the likeliest cause first; at least one when it fails */
    LIST(Estimate) estimates;
    LIST(OwnValue) parameters; /* with `free`, when the answer was explained */
    const char *command;       /* that renders them, or NULL */
    Strings allowed;           /* the ids that only get a note */
    Signal answer, reference;  /* the reference under the student's readings, and at their gain */
    double largest_difference; /* from the explanation's samples; 0 without one */
    double parting_s;          /* where the two first differ; NAN when they do not */
} Verdict;

/* The references of a request, each rendered once. It keeps other renders from one answer to the
 * next, so only one thread may use it at a time, and it must outlast the arenas of its verdicts. An
 * answer that is far from them is looked for among `labs`, a list that ends with NULL. */
typedef struct Checker Checker;
bool checker_new(Arena *arena, const Request *request, CheckOptions options, const Lab *const *labs,
                 Checker **checker, Error *error);

/* False when the file cannot be read. With several cases, the verdict is on the closest. */
bool check_input(Arena *arena, const Checker *checker, Input input, Verdict *verdict, Error *error);

/* The same for samples that nothing has rounded. A rate of 0 stands for the case's. */
bool check_signal(Arena *arena, const Checker *checker, Signal answer, Verdict *verdict,
                  Error *error);

#endif
