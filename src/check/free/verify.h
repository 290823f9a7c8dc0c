/* Holds values that were found against every sample of the answer. */
#ifndef SYNTHLAB_CHECK_FREE_VERIFY_H
#define SYNTHLAB_CHECK_FREE_VERIFY_H

#include "check/free/listen.h"
#include "check/free/tune/tune.h"

/* Values that leave less than this share of the energy may only lack some digits. */
static const double NEARLY_RIGHT = 0.01;

/* One of a guess's starts, as far as least squares has taken it. */
typedef struct {
    Trial trial;
    bool of_note;    /* the trial has only the tune's first note, */
    Placing placing; /* which lies here */
    size_t order;    /* its place among the quest's unsolved ones, before they are sorted */
    const Listener *listener;
} Prospect;

/* One search for a student's values, and the best that it has found. */
typedef struct {
    const Subject *subject;
    const Freedom *loose;
    Depth depth;
    LIST(Prospect) unsolved; /* that no reading made fit; mistakes are tried on them later */
    Own own;
    Own *first_note; /* the longest that fits, or NULL */
} Quest;

/* Each returns whether the answer is explained, and keeps what comes nearest in the quest. The
 * first takes values for the whole answer. The second hears the rest of the tune first, where the
 * prospect is of one note. */
bool verify_values(Quest *quest, Params *params, Hypothesis variants);
bool verify_prospect(Quest *quest, const Prospect *prospect);

#endif
