/* What the suites of `grade` share. */
#ifndef SYNTHLAB_TESTS_GRADING_H
#define SYNTHLAB_TESTS_GRADING_H

#include "grade/rubric/rubric.h"
#include "support/support.h"

#include <string.h>

static inline Rubric rubric_of(const char *text)
{
    Rubric rubric;
    Error error;
    cr_assert(rubric_read(test_arena(), text_input("r.ini", text), &rubric, &error), "%s",
              error.message);
    return rubric;
}

/* Writes a FOF grain with a 1 ms attack, from the formula, as a column of numbers. */
static inline void write_grain(const char *name, double center_hz, double bandwidth_hz)
{
    enum { FS = 44100 };
    Text text = text_new(test_arena());
    for (int n = 0; n < FS / 10; n++) {
        const double t = (double)n / FS;
        const double attack = t < 0.001 ? (1 - cos(M_PI * t / 0.001)) / 2 : 1;
        text_printf(&text, "%.12g\n",
                    attack * exp(-M_PI * bandwidth_hz * t) * sin(TWO_PI * center_hz * t));
    }
    scratch_file(name, text.at);
}

/* r.ini asks for two grains; right.csv answers both, and wrong.csv lacks π in its decay. */
static inline void write_material(void)
{
    scratch_file("r.ini",
                 "title = Lab 3\nlab = fof\ndue = 2026-03-01\nlate-penalty = 10%\n"
                 "[one]\ncase = attack-1ms\npoints = 6\n[two]\ncase = attack-1ms\npoints = 4\n");
    write_grain("right.csv", 2000, 80);
    write_grain("wrong.csv", 2000, 80 / M_PI);
}

static inline const char *written(const char *name)
{
    return file_text(scratch_path(name)).at;
}

#endif
