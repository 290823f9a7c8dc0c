/* From an explanation to what the student is told. */
#ifndef SYNTHLAB_CHECK_DIAGNOSIS_H
#define SYNTHLAB_CHECK_DIAGNOSIS_H

#include "check/check.h"
#include "check/search/search.h"

/* The share of the credit that each kind of fault takes. */
#define COST_READING 0.1 /* under --strict */
#define COST_SAMPLES 0.1 /* a few of them */
#define COST_NOTE 0.2
#define COST_SAVING 0.25 /* the signal was right until it was written */
#define COST_PARAMETER 0.3
#define COST_MISTAKE 0.4
#define COST_NEAR_MISS 0.5
#define COST_EVERYTHING 1.0

/* The ids that --allow takes, beside those of the labs' mistakes and parameters. */
#define ALLOWABLE_IDS \
    "wrong-length|wrong-rate|wrong-note|missing-note|extra-note|clipped|int-scaled|bad-samples"

/* The ids that name a stage, and not always the slip in it. */
#define STAGE_IDS "wrong-envelope|wrong-tone|wrong-curve|wrong-tremolo|wrong-echoes"

#define SEGMENTS_ADVICE \
    "Each segment starts where the last one ended, and counts its time from there."
#define ODD_SAMPLES_MESSAGE \
    "The notes' lengths are a few samples off, as when each segment is rounded on its own."

/* The share of the peak by which a sample may be off, before what saving rounded away. */
double sample_tolerance(CheckOptions options);

/* Fails the verdict, or adds a note when the id is allowed. The cost is cut to what is left of the
 * score. */
void diagnose(Arena *arena, Verdict *verdict, const char *id, double cost, const char *format, ...)
    PRINTF_LIKE(5, 6);

/* A reading: a note, or under --strict a diagnosis. */
void allow(Arena *arena, Verdict *verdict, CheckOptions options, const char *id,
           const char *message);

double variant_cost(const Variant *variant);

void report_wrapped(Arena *arena, double peak, Verdict *verdict);

void report_explanation(const Subject *subject, const Explanation *found, CheckOptions options,
                        Verdict *verdict);

/* A value that is not the one asked for: a reading when it is close enough. */
void report_tweak(const Subject *subject, Tweak tweak, CheckOptions options, Verdict *verdict);
bool is_close_enough(const Subject *subject, Tweak tweak, CheckOptions options);

/* Adds the table of checks, and the signals for the figure. */
void report_comparison(const Subject *subject, const Explanation *found, Verdict *verdict);
/* The same, unless the options ask for words only. */
void report_comparison_if_wanted(const Subject *subject, const Explanation *found,
                                 CheckOptions options, Verdict *verdict);

/* The part of report_explanation() that names wrong, missing and extra notes. */
void report_edits(const Subject *subject, const Hypothesis *hypothesis, CheckOptions options,
                  Verdict *verdict);

#endif
