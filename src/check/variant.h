/* A variant is a way in which a student's program may differ from ours: a reading or a mistake. It
 * changes a parameter or replaces a stage, so the right render knows nothing of it. */
#ifndef SYNTHLAB_CHECK_VARIANT_H
#define SYNTHLAB_CHECK_VARIANT_H

#include "lab/lab.h"

typedef enum {
    READING, /* another right way to take the assignment: passes, with a note */
    MISTAKE, /* fails, by name */
    SLACK, /* a difference that may come or go at any sample: an answer may lie anywhere between */
    NO_CHOICE, /* a value that leaves the lab's subject out, and so fails even where it is free */
} VariantKind;

/* What the search has to know of a variant, to find it in company with others. */
typedef enum {
    ROLE_NONE,
    ROLE_CLOCK,     /* shifts time or pitch a little: such readings can pass for each other */
    ROLE_FORK,      /* changes the signal so much that a mistake on top of it looks like neither */
    ROLE_EVENTS,    /* slack from like events, so wide where they are many that estimates must allow
                       for it */
    ROLE_NOTE_GAIN, /* scales each note on its own, for which the whole note has to be rendered */
} VariantRole;

typedef struct Variant Variant;

/* What a variant that changes parameters is given. */
typedef struct {
    Arena *arena;
    Params *params;
    const Variant *variant;
    double answer_s; /* how long the student's signal is */
} Change;

/* Variants that share an id stand together, and exclude each other. A table ends with {0}. */
struct Variant {
    VariantKind kind;
    const char *id;
    const char *message; /* what was done and, for a mistake, how to mend it */
    /* One of these two: */
    void (*change)(Change change);
    Stages stages; /* each replaces the lab's; a variant that is listed later goes around an earlier
                      one */
    /* For those functions, where several variants share one: */
    const char *flag;
    double amount;
    const void *record;

    VariantRole role;
    double times;    /* of slack: how many times this difference an answer may show */
    size_t reach;    /* of slack: how many samples away the difference may show */
    bool only_after; /* of slack: but not before the first sample that it changes */
    bool omits; /* of a mistake: free values can do the same, and it is a mistake all the same */
    /* Set by variants_of(): */
    size_t rank;   /* its place among its lab's variants */
    bool upstream; /* it belongs to the lab whose signal this one works on */
};
typedef LIST(const Variant *) Variants;

typedef struct {
    bool passed;
    double score; /* from 0 to 1 */
    const char *id, *evidence;
} Judgement;

typedef struct Listener Listener; /* see free/listen.h */

/* A lab's mistakes.c. */
struct Checking {
    const Variant *tables[MAX_TABLES]; /* the likelier first */
    bool free_rate;                    /* the assignment lets students choose the sample rate */
    /* Optional, from guess.c. Each offers values from which least squares can reach a student's
     * own: by the whole signal, or by its first note in a lab that plays a score. */
    void (*guess)(Listener *listener, const Params *asked);
    void (*guess_note)(Listener *listener, const Params *asked);
    /* Optional. Takes the place of comparing samples, where no one answer is right. */
    Judgement (*judge)(Arena *arena, const Params *params, Signal answer);
};

/* Copies of the lab's variants and of its source's, in order and with their ranks. A mistake whose
 * id is `allowed` becomes a reading. */
Variants variants_of(Arena *arena, const Params *params, Strings allowed);

/* Whether the assignment lets students choose the sample rate, and the user has not set it. */
bool is_rate_open(const Params *params);

/* Changes for any lab: each number of `flag` is multiplied by `amount`, or set to it; a choice or a
 * switch is moved on by `amount` places, round and round. */
void scale_flag(Change change);
void set_flag(Change change);
void step_flag(Change change);

/* The variant whose stage is running, given what PATCH_INSIDE returned to it. */
static inline const Variant *variant_of(const Patch *inside)
{
    return inside->context;
}

#endif
