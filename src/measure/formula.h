/* A formula with named terms, and how each term is measured: by least squares on the samples. */
#ifndef SYNTHLAB_MEASURE_FORMULA_H
#define SYNTHLAB_MEASURE_FORMULA_H

#include "analysis/outline.h"
#include "lab/result.h"

/* A term's tolerance, as a share of its value. It can be this tight because the samples are
 * computed, and have no noise. */
#define TOLERANCE_TERM 1e-5
#define TOLERANCE_SAMPLES 0.1 /* of a time at which a formula bends */

typedef struct {
    const char *name, *unit; /* a term without a name is not reported */
    double value;
    double tolerance; /* a term without one is not measured, but taken as it is */
    bool logarithm;   /* the value is the natural logarithm of what is reported */
} Term;

/* y[n] = at(values, n/fs) × tone[n]. Either may be left out. */
typedef struct {
    LIST(Term) terms;
    double (*at)(const double *values, double t);
    /* Optional. y[n] *= at(values, n/fs) for every sample, by a quicker way than calling it. */
    void (*apply)(Arena *arena, const double *values, Signal y);
    Signal tone;
    /* Optional. Makes the tone anew, where it depends on the terms. */
    void (*retone)(Arena *arena, const void *context, const double *values, Signal tone);
    const void *context;
    LIST(double) breaks_s; /* in order: where `at` bends or jumps, so that each part is looked at */
    bool relative;         /* a quiet part counts as much as a loud one */
    size_t count;          /* of samples */
    double fs;
} Formula;

/* Adds a term whose tolerance is TOLERANCE_TERM × max(|value|, least). */
void add_term(Arena *arena, Formula *formula, const char *name, const char *unit, double value,
              double least);
/* Adds a term that is not measured. */
void add_constant(Arena *arena, Formula *formula, double value);

/* The terms' values, as theory has them. */
Vector formula_values(Arena *arena, const Formula *formula);

/* 1 − e^(−x). expm1() is slow, and only near 0 would a subtraction lose digits. */
static inline double one_minus_decay(double x)
{
    return x > 40 ? 1 : x > 0.1 ? 1 - exp(-x) : -expm1(-x);
}

/* y[n] *= at(values, n/fs) */
void apply_formula(Arena *arena, const Formula *formula, Signal y);

/* The values at which the formula is nearest to x over a span. NAN for a term that is not measured,
 * or whose effect there is too small or too like that of the others. */
Vector fit_terms(const CaseResult *result, const Formula *formula, Signal x, Span span);

/* Adds a row for each named term, fitted to the whole of x. Returns the values. */
Vector compare_terms(CaseResult *result, const Formula *formula, Signal x);

#endif
