/* Least squares for a model in which some unknowns are gains, which only multiply a part of it. The
 * best gains follow from linear equations, so they are solved for exactly after each of Levenberg
 * and Marquardt's steps. This is Golub and Pereyra's variable projection. */
#ifndef SYNTHLAB_ANALYSIS_FORMANTS_DESCENT_H
#define SYNTHLAB_ANALYSIS_FORMANTS_DESCENT_H

#include "base/least_squares.h"

typedef struct {
    size_t gains, count; /* the gains come first */
    double at[MAX_UNKNOWNS];
    double cost; /* Σ residual² */
} Unknowns;

typedef struct {
    /* Fills the residual, data − model, and the model's slope in each unknown. */
    void (*evaluate)(const void *context, const Unknowns *unknowns, Signal residual,
                     const Signal *slopes);
    const void *context;
    Signal residual; /* these two are left at the unknowns that descend() returned */
    Signal slopes[MAX_UNKNOWNS];
} Descent;

/* Gives the residual and the slopes room for `points`. */
void descent_prepare(Arena *arena, Descent *descent, size_t points);

/* Improves the unknowns from `start`, step by step, and returns the best that it found. */
Unknowns descend(const Descent *descent, Unknowns start, int most_steps);

/* How uncertain unknown number `index` is. Call it right after descend(). */
double standard_error(const Descent *descent, const Unknowns *found, size_t index);

#endif
