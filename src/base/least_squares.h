/* Least squares by the method of Levenberg and Marquardt. The residual r is what the model leaves
 * unexplained, and each step changes the unknowns so as to shrink it. minimise() takes all the
 * steps; the functions before it take one. */
#ifndef SYNTHLAB_BASE_LEAST_SQUARES_H
#define SYNTHLAB_BASE_LEAST_SQUARES_H

#include "base/signal.h"

enum { MAX_UNKNOWNS = 96 };

/* JᵀJ·step = Jᵀr, with the right-hand side as the last column. */
typedef struct {
    size_t size;
    double at[MAX_UNKNOWNS][MAX_UNKNOWNS + 1];
} Equations;

/* `slopes` are the columns of J: how much each unknown takes off the residual r. */
Equations normal_equations(const Signal *slopes, size_t count, Signal residual);

/* The diagonal is multiplied by 1 + damping, which shortens the step, and `ridge` is added to it,
 * which keeps an unknown without any effect where it is. */
void solve_equations(const Equations *equations, double damping, double ridge, double *step);

typedef struct {
    Vector values;        /* the unknowns, from their first guess to their result */
    const double *nudges; /* how far each is moved to find its slope; 0 holds it where it is */
    void (*residual)(void *context, const double *values, Signal residual);
    void *context;
    size_t count; /* of the residual's samples */
} Problem;

/* Makes Σ residual² small, and returns it. Stops when a step no longer helps. */
double minimise(Arena *arena, Problem problem, size_t most_steps);

#endif
