/* Which of a lab's values are the student's own. */
#ifndef SYNTHLAB_CHECK_FREE_FREEDOM_H
#define SYNTHLAB_CHECK_FREE_FREEDOM_H

#include "check/search/hypothesis.h"
#include "lab/request.h"

typedef struct {
    Strings names;                    /* of flags, and of effects' arguments: "tremolo:rate" */
    bool pitches, durations, volumes; /* of the score's notes */
    bool same_effects;                /* the chain keeps its effects, whatever their arguments */
} Freedom;

/* Refuses what --free cannot take: it takes "all", or names between commas. */
bool check_free_names(Arena *arena, const Lab *lab, const char *text, Error *error);

/* request_jobs() for flags that only go together once those that the text frees have other values.
 */
bool jobs_with_placeholders(Arena *arena, const Request *request, const char *text, Jobs *jobs);

/* What the text frees. A flag that the user gave stays fixed. */
Freedom freedom_of(Arena *arena, const Params *asked, const char *text);

/* All that can be estimated: the handout's constants too, and the flags that were given. */
Freedom total_freedom(Arena *arena, const Params *asked);

/* A lab has flags for all its cases, and the bare envelope has no use for --amps. This takes out
 * those that do nothing to the signal. */
void drop_idle_flags(Arena *arena, const Params *asked, Freedom *freedom);

/* A copy in which the notes keep their pitches and durations, for fitting only the instrument. */
const Freedom *with_notes_held(Arena *arena, const Freedom *freedom);

/* Whether the two differ in nothing that is fixed. */
bool same_task(const Params *a, const Params *b, const Freedom *freedom);

bool frees_name(const Freedom *freedom, const char *name);
bool frees_knob(const Freedom *freedom, const Knob *knob);
bool frees_notes(const Freedom *freedom);

/* Whether it gives the score's notes, or one of their pitches, durations, volumes and voices. */
bool gives_notes(const Param *param);

/* Whether another flag that the user gave stands for it, as --omega does for --center. */
bool is_given_otherwise(const Params *params, const Param *param);

/* The lab's flag of this kind that is a list, or that is not; or NULL. */
const Param *note_flag(const Params *params, Estimation kind, bool list);

/* Whether the lab gives pitches as piano keys. */
bool is_keyed(const Params *params);

/* Whether the two give a flag the same value, to nine figures. */
bool same_value(const Value *a, const Value *b);

#endif
