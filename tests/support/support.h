/* What the suites share. Criterion runs each test in a process of its own. */
#ifndef SYNTHLAB_TESTS_SUPPORT_H
#define SYNTHLAB_TESTS_SUPPORT_H

#include "base/signal.h"
#include "base/text.h"
#include "os/input.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <stdint.h>

#define ASSERT_NEAR(actual, expected, tolerance) \
    assert_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
void assert_near(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line);

#define ASSERT_CONTAINS(text, part) assert_contains(text, part, __FILE__, __LINE__)
void assert_contains(const char *text, const char *part, const char *file, int line);

/* An arena that lasts as long as the test. */
Arena *test_arena(void);

/* Seeded, so that a property test is the same on every run. */
typedef struct {
    uint64_t state;
} Random;
double random_between(Random *random, double low, double high);
/* White noise between −peak and peak. */
Signal random_signal(Random *random, size_t count, double fs, double peak);

/* The rounds of a seeded sweep: these, unless SYNTHLAB_SWEEP gives another number. */
size_t sweep_count(size_t usual);

/* A path in this test's own folder, which is removed afterwards. */
const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const char *text);
bool file_exists(const char *path);
Text file_text(const char *path);
/* An input that is read from `text`, as if that were a file of this name. */
Input text_input(const char *name, const char *text);

/* A path under $SYNTHLAB_CORPUS. Skips the test when that is not set. */
const char *corpus_path(const char *name);
/* Skips the test when the program is not on the PATH. */
void require_program(const char *name);
/* Skips the test unless `zip` can write archives, and this build can read them. */
void require_zips(void);

typedef struct {
    int status;
    const char *out, *err;
} Run;

/* Runs a shell command in the scratch folder, with the built `synthlab` first on the PATH. */
Run run_shell(const char *format, ...) PRINTF_LIKE(1, 2);
/* The same, for commands that must succeed. Among them, `put FILE PATH` copies a file, and makes
 * the folders of PATH. */
Run run_well(const char *commands);
json_t *parse_json(const char *text);

/* Runs one part of tests/promises/promises.py in the scratch folder. */
void assert_promises_kept(const char *part);

#endif
