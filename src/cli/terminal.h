/* Results go to stdout; warnings and progress go to stderr. */
#ifndef SYNTHLAB_CLI_TERMINAL_H
#define SYNTHLAB_CLI_TERMINAL_H

#include "lab/result.h"

typedef enum { INK_PLAIN, INK_BOLD, INK_FAINT, INK_GOOD, INK_BAD } Ink;

/* In colour only on a terminal, and not under NO_COLOR. */
void print_inked(Ink ink, const char *text);

void print_warnings(Arena *arena, Strings warnings);

/* One line that rewrites itself, on a terminal only. A NULL `what` clears it. */
void print_progress(const char *what, size_t done, size_t total);

/* Text broken at spaces to fit 100 columns, for a line that has already reached `indent`. */
void print_wrapped(Arena *arena, const char *text, size_t indent);

/* The aligned table of expected against measured. */
void print_measurements(Arena *arena, const Measurement *measurements, size_t count);

/* Each case's table, and the tally. */
void print_result(Arena *arena, const LabResult *result);

#endif
