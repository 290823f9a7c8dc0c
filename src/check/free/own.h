/* The search for a student's own values.
 *
 * The lab's guess.c measures the answer and offers values to start from. A trial takes each to the
 * values that match best. In a lab that plays a score, that is done on the first note, and the
 * other notes are then heard on the instrument that it showed. What comes out goes to the usual
 * search, which holds it against every sample.
 *
 * Two sets of values are told apart throughout. Those that are `free` are the student's to choose.
 * Those that are `loose` are the ones that this search may move. They can be more, since it also
 * has to find a value that the student should not have changed. */
#ifndef SYNTHLAB_CHECK_FREE_OWN_H
#define SYNTHLAB_CHECK_FREE_OWN_H

#include "check/free/freedom.h"
#include "check/search/search.h"

/* The subject's parameters are the student's. */
typedef struct Own Own;
struct Own {
    Subject subject;
    Explanation found;
    /* Where nothing explains the answer, the subject has the values that come nearest, with all of
     * the answer or its first note. This is about the share of the energy that they leave. */
    double distance;
    /* Or NULL: values that give every sample of a tune's first note, or only of its start. */
    const Own *first_note;
    const Params *asked; /* the case's values */
    bool cut;            /* of a first note: it is only the start */
};

/* `subject` has the values that were asked for. With READINGS_ONLY it looks for no mistake. */
Own find_own(const Subject *subject, const Freedom *loose, Depth depth);

/* Free values can leave out what the lab is about, as an attack of 0 s does. This is the variant
 * that leaves out the same, unless the explanation has one already; or NULL. */
const Variant *find_omission(const Own *own, const Params *asked);

/* Notes that sound together can be dealt to the voices in many ways. This takes the way that was
 * asked for, where the notes begin and end as those do. */
Own in_asked_voices(Own own, const Params *asked);

/* Moves the estimates and the edits that are free from the explanation into the parameters. */
Own adopt(Own own, const Freedom *free);

#endif
