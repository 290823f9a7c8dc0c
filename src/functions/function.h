/* A function that students are to write, as a rubric describes it. docs/testing.md has the keys. */
#ifndef SYNTHLAB_FUNCTIONS_FUNCTION_H
#define SYNTHLAB_FUNCTIONS_FUNCTION_H

#include "check/check.h"

/* `check` accepts any gain, since a signal is often scaled when it is saved. A rubric may ask a
 * function for the right level too. */
typedef enum {
    LEVEL_ANY,
    LEVEL_EXACT,
    LEVEL_NORMALISED, /* the formula's level, or else a round peak such as 1 or 0.95 */
    LEVEL_STEADY,     /* any gain, but the same in every call, so that a volume counts */
} LevelRule;
#define LEVEL_RULE_NAMES "any|exact|normalised|steady"

/* A call in which some values are given, and only the others drawn. */
typedef struct {
    const char *title;
    Settings values;
} GivenCall;

typedef struct {
    const char *name;
    Strings outputs, arguments; /* the signal is the last output that is not called t */
    const Lab *lab;
    CheckOptions options;
    /* How each value comes about, in order. One that is named like a flag goes to the lab. */
    Settings values;
    LIST(GivenCall) given;
    size_t draws; /* the calls in which every value is drawn */
    LevelRule level;
    bool returns_pitch; /* the frequency of the lab's note, in place of its samples */
    double points;
} StudentFunction;
typedef LIST(const StudentFunction *) StudentFunctions;

/* Sets the name, the outputs and the arguments from "[t, env] = envelope(fs, a, d, s, dur, r)". */
bool function_take_signature(Arena *arena, const char *text, StudentFunction *function,
                             Error *error);

/* Adds a call from "f0 = 440, harmamps = [1 0 0.5]". */
bool function_add_call(Arena *arena, const char *title, const char *text, StudentFunction *function,
                       Error *error);

/* Which output is the signal, and which is the time vector, from 0. If there is no time vector, its
 * place is the number of outputs. */
size_t signal_place(const StudentFunction *function);
size_t time_place(const StudentFunction *function);

/* Names are the same in any letter case, and with - for _. */
bool is_same_name(const char *a, const char *b);

/* The trimmed pieces between those commas that are not within brackets. */
Strings split_at_commas(Arena *arena, const char *text);

/* The length of the name that `text` starts with, or 0. */
size_t name_length(const char *text);

#endif
