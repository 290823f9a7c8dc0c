/* What the files that reach a verdict share. */
#ifndef SYNTHLAB_CHECK_CHECKER_H
#define SYNTHLAB_CHECK_CHECKER_H

#include "check/diagnosis.h"
#include "check/free/own.h"
#include "check/search/attempts.h"

struct Checker {
    Request request;
    CheckOptions options;
    Strings allowed;
    const Lab *const *labs;
    Jobs jobs;
    Signal *references;   /* one for each job */
    RenderCache **caches; /* likewise */
};

/* One answer before the checker. */
typedef struct {
    const Checker *checker;
    Subject subject;
    double stated_fs; /* 0 when the file has no rate */
    bool only_pass;   /* all that is wanted is whether readings explain it */
    Attempts attempts;
    /* What came nearest, once it has explained nothing: under --free, and with every value free. */
    Own nearest, loosest;
} Hearing;

/* From cases.c. Searches around the values that were asked for, the most innocent explanation
 * first. Returns the attempt that explains the answer; or NULL, with a diagnosis when it is the
 * answer to something else. */
const Attempt *search_cases(const Hearing *hearing, Verdict *verdict);
void report_rate(const Hearing *hearing, const Job *job, double fs, Verdict *verdict);

/* From own_values.c. Each returns false, and leaves the verdict alone, when it explains nothing. */

/* With --free. */
bool judge_own_values(Hearing *hearing, Verdict *verdict);
/* For an attempt that the usual search explained under --free. */
void report_adopted(const Hearing *hearing, const Attempt *attempt, Verdict *verdict);
/* The last resort: estimates every value, and names those that should have been others. */
bool judge_all_values(Hearing *hearing, Verdict *verdict);
/* The same for only those that the assignment leaves open, which are so found more surely. */
bool judge_open_values(const Hearing *hearing, Verdict *verdict);
/* `explained` is what the usual search found, or NULL. */
bool would_pass_if_free(const Hearing *hearing, const Attempt *explained);

/* From first_note.c. Where a tune is not explained, names what its first two notes show. */
void report_first_notes(const Hearing *hearing, Verdict *verdict);

/* From symptoms.c. Each names what an unexplained answer shows: a note that is not ours, and what
 * its samples tell by themselves. */
void report_stray_notes(const Hearing *hearing, Verdict *verdict);
void report_symptoms(const Hearing *hearing, Verdict *verdict);
/* White noise is no lab's formula, whatever the values, so it is not worth a search. */
bool is_noise(const Hearing *hearing);

/* From mending.c, likewise. `answer` still has its NaNs, which are told by themselves. */
bool judge_unwrapped(const Hearing *hearing, Verdict *verdict);
bool judge_despite_blemishes(const Hearing *hearing, Signal answer, Verdict *verdict);

/* From unexplained.c. */

/* Holds the answer against the nearest case. One that is not `whole` gets no `differs`. */
void report_unexplained(const Hearing *hearing, bool whole, Verdict *verdict);
/* The same, or under --free against the values that came nearest. */
void report_nearest(const Hearing *hearing, Verdict *verdict);
/* Leaves the verdict alone unless a fault can be named. */
void report_partial_causes(const Hearing *hearing, Verdict *verdict);

/* From hearing.c. */
Hearing hearing_of(const Checker *checker, Subject subject, double stated_fs, bool only_pass);
void report_attempt(const Hearing *hearing, const Attempt *attempt, Verdict *verdict);
/* Returns whether the answer was explained. One that is not whole gets only named causes. */
bool judge_by_samples(Hearing *hearing, Signal answer, bool whole, Verdict *verdict);

/* From storage.c. */

enum { FEWEST_SAMPLES = 32 }; /* fewer would match almost anything */
/* Whether it is a number, and has not blown up. */
bool is_usable(double sample);
size_t count_unusable(Signal x, size_t *first);
/* The answer, and how far storing may have moved it. */
Subject subject_of(Arena *arena, const Samples *samples, const Checker *checker);
/* `rest_is_right` when most of the signal is usable, and that part is explained. */
void report_unusable(Arena *arena, Signal x, size_t first, size_t count, bool rest_is_right,
                     Verdict *verdict);
void report_storage(Arena *arena, const Samples *samples, CheckOptions options, Verdict *verdict);

/* From judge.c. */

/* The whole verdict on one signal. */
Verdict judge_samples(Arena *arena, const Checker *checker, const Samples *samples, bool only_pass);
/* How far the signal is from the nearest case, to put a workspace's variables in order. */
double distance_from_cases(Arena *arena, const Checker *checker, const Samples *samples);

#endif
