/* A verdict as JSON and as a figure. */
#ifndef SYNTHLAB_REPORT_VERDICT_H
#define SYNTHLAB_REPORT_VERDICT_H

#include "check/check.h"
#include "io/json.h"

json_t *diagnosis_json(Arena *arena, Diagnosis diagnosis);

/* What `check --json` prints. */
json_t *verdict_json(Arena *arena, const Verdict *verdict);

/* The answer over the reference, in time and in frequency. Its files are named NAME.…. */
Figure *verdict_figure(Arena *arena, const Verdict *verdict, const char *name, View view);

#endif
