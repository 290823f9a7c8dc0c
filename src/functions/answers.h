/* The scripts that make the calls, and what comes back from them.
 *
 * A script writes records of doubles. A record holds its kind, the function's number and the call's
 * (both from 1), a count, and that many values. When a student runs the script, it saves the
 * records as one variable. When we run it, it sends them down a pipe. Students' code runs in the
 * same process, so nothing in a record is trusted. */
#ifndef SYNTHLAB_FUNCTIONS_ANSWERS_H
#define SYNTHLAB_FUNCTIONS_ANSWERS_H

#include "functions/calls.h"

typedef struct {
    size_t rows, columns;
    double *at;        /* NULL when it is too long, or no array of real numbers */
    const char *other; /* what it is then: "complex numbers" */
} Returned;

/* Why there is no result. */
typedef struct {
    const char *id, *message; /* NULL when nothing went wrong */
    const char *place;        /* "envelope.m, line 12", or NULL */
} CodeFault;

/* The id of a fault that is not the student's: the interpreter here lacks something. */
#define UNSUPPORTED "unsupported"
#define UNFINISHED ((CodeFault){"time-out", "It did not finish. Does it loop for ever?"})

typedef struct {
    LIST(Returned) outputs;
    CodeFault fault;
} CallAnswer;

typedef struct {
    bool begun, ended;
    Language language;
    const char *file; /* NULL when it was not found */
    Strings uses;     /* those of the other functions that its code names */
    CodeFault fault;  /* of the function as a whole */
    CallAnswer *calls;
} FunctionAnswer;

typedef struct {
    const CallPlan *plan;
    FunctionAnswer *functions;
    /* The state of the script that is being read: */
    bool has_head;
    Language language;
    FunctionAnswer *current; /* between its first record and its last */
    size_t begun;
    Vector question; /* from a stand-in, which waits for the reply */
} Answers;

/* A MATLAB function file called `name`, or a Python program. */
Text script_text(Arena *arena, const CallPlan *plan, Language language, const char *name);

Answers answers_new(Arena *arena, const CallPlan *plan);

/* Takes the whole records from `*used` on, and moves that past them. False at one that is not in
 * order. */
bool answers_take(Arena *arena, Answers *answers, const char *bytes, size_t size, size_t *used);

/* Reads answers.mat or answers.npz, and makes the plan that its script was written from. */
bool answers_read(Arena *arena, Input input, const char *title, StudentFunctions functions,
                  Answers *answers, Error *error);

#endif
