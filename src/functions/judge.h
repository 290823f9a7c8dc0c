/* From what students' functions returned to verdicts. Nothing here starts a process. */
#ifndef SYNTHLAB_FUNCTIONS_JUDGE_H
#define SYNTHLAB_FUNCTIONS_JUDGE_H

#include "functions/answers.h"

typedef enum { TEST_PASS, TEST_FAIL, TEST_ERROR, TEST_MISSING } TestOutcome;
#define OUTCOME_NAMES "pass|fail|error|missing"
typedef LIST(Diagnosis) Diagnoses;

typedef struct {
    const char *code; /* ready to paste */
    TestOutcome outcome;
    Diagnoses diagnoses;
    const char *place; /* of an error */
    Verdict *verdict;  /* NULL unless a signal was compared */
    Draw draw;
    DrawnValues values;
    Signal signal;      /* as it was returned; empty when it is none */
    double expected_hz; /* of a function that returns a pitch */
    bool has_slip;      /* it is right for other arguments, and its diagnosis says which */
} CallResult;

typedef struct {
    const PlannedFunction *planned;
    const char *file;
    TestOutcome outcome;
    double score;
    bool unsupported; /* it could not be run here, so it is neither right nor wrong */
    bool unseen; /* a helper's fault hides whether its own code is right; it keeps its points */
    Diagnoses diagnoses;
    Strings notes;
    LIST(CallResult) calls;
    const CallResult *shown; /* the one that shows the first diagnosis best, or NULL */
    Diagnoses faults;        /* its own and those that it inherited */
    Strings helpers;         /* the failing functions that it calls */
    bool needs_retrial;      /* it can be judged only with right helpers in their place */
} FunctionResult;

typedef struct {
    const CallPlan *plan;
    LIST(FunctionResult) functions;
    bool passed;
    double score; /* by points, over the functions that could be run */
} TestResult;

/* With `in_parallel` it uses every core. */
bool judge_answers(Arena *arena, const Answers *answers, bool in_parallel, TestResult *result,
                   Error *error);

/* A `retrial` tests the function again with right helpers: see run/stand_in.h. This takes the
 * function's own faults from it. */
void take_retrial(Arena *arena, TestResult *result, size_t function, const TestResult *retrial);

const char *outcome_name(Arena *arena, TestOutcome outcome);

/* ---- The steps of judge_answers(), in their order. */

/* Empty unless the call returned one. */
Signal returned_signal(const StudentFunction *function, const CallAnswer *answer);
/* One call that has an answer, whose values and signal are set already. */
bool judge_call(Arena *arena, const StudentFunction *function, const CallAnswer *answer,
                CallResult *result, Error *error);
/* These two compare the calls that have passed so far, for faults that one call alone cannot
 * show. */
void judge_level(Arena *arena, FunctionResult *function);
void judge_pitches(Arena *arena, FunctionResult *function);
/* Where the checker names no cause, tries whether an argument is ignored, swapped or scaled. */
bool look_for_slip(Arena *arena, FunctionResult *function, Error *error);
/* Gives each function its diagnoses and its score, from those of its calls. */
void conclude_functions(Arena *arena, const Answers *answers, TestResult *result);

/* ---- What they share. */

void fail_call(Arena *arena, CallResult *call, const char *id, double cost, const char *format, ...)
    PRINTF_LIKE(5, 6);
bool check_samples(Arena *arena, const StudentFunction *function, const Request *request, Signal y,
                   Verdict **verdict, Error *error);
/* The gain that the checker forgave. */
double checked_gain(const Verdict *verdict);
/* The share of y's energy that the plain formula leaves unexplained with these values, at the best
 * gain; NAN when the lab refuses them. It is far quicker than the checker. */
double misfit(Arena *arena, const StudentFunction *function, Draw draw, Signal y);
/* Whether every diagnosis says which slip was made, and not just what is off. */
bool has_only_causes(const CallResult *call);

#endif
