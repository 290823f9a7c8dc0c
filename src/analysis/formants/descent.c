#include "analysis/formants/descent.h"

static const double RIDGE = 1e-18;    /* keeps an unknown without any effect where it is */
static const double ROUNDING = 1e-13; /* a damping that only keeps the equations solvable */

void descent_prepare(Arena *arena, Descent *descent, size_t points)
{
    descent->residual = signal_new(arena, points, 1);
    for (size_t i = 0; i < MAX_UNKNOWNS; i++) {
        descent->slopes[i] = signal_new(arena, points, 1);
    }
}

static Unknowns stepped(Unknowns unknowns, const Equations *equations)
{
    double step[MAX_UNKNOWNS];
    solve_equations(equations, ROUNDING, RIDGE, step);
    for (size_t i = 0; i < equations->size; i++) {
        unknowns.at[i] += step[i];
    }
    return unknowns;
}

static Unknowns with_best_gains(const Descent *d, Unknowns unknowns)
{
    d->evaluate(d->context, &unknowns, d->residual, d->slopes);
    const Equations equations = normal_equations(d->slopes, unknowns.gains, d->residual);
    unknowns = stepped(unknowns, &equations);
    d->evaluate(d->context, &unknowns, d->residual, d->slopes);
    unknowns.cost = signal_energy(d->residual);
    return unknowns;
}

Unknowns descend(const Descent *descent, Unknowns start, int most_steps)
{
    const double worthwhile = 0.003; /* of the cost, for one step to gain */
    Unknowns best = with_best_gains(descent, start);
    Equations equations = normal_equations(descent->slopes, best.count, descent->residual);
    double damping = 1e-3;
    for (int i = 0; i < most_steps; i++) {
        Equations damped = equations;
        for (size_t k = best.gains; k < best.count; k++) {
            damped.at[k][k] *= 1 + damping;
        }
        const Unknowns next = with_best_gains(descent, stepped(best, &damped));
        if (next.cost < best.cost) {
            if (next.cost > (1 - worthwhile) * best.cost && damping < 1e-3) {
                return next;
            }
            best = next;
            equations = normal_equations(descent->slopes, best.count, descent->residual);
            damping /= 10;
        } else {
            damping *= 20;
        }
    }
    descent->evaluate(descent->context, &best, descent->residual, descent->slopes);
    return best;
}

/* The usual standard error is σ·√((JᵀJ)⁻¹), at this unknown's place on the diagonal. It assumes
 * that the residual is noise. If neighbouring residuals are correlated, by ρ, the model itself is
 * at fault, so we multiply the error by (1 + ρ)/(1 − ρ). */
double standard_error(const Descent *descent, const Unknowns *found, size_t index)
{
    Equations equations = normal_equations(descent->slopes, found->count, descent->residual);
    for (size_t i = 0; i < found->count; i++) {
        equations.at[i][found->count] = i == index;
    }
    const double inverse = stepped((Unknowns){0}, &equations).at[index];
    const Signal r = descent->residual;
    const double alike = fmax(signal_dot(r, signal_slice(r, 1, r.count)) / found->cost, 0);
    return (1 + alike) / (1 - alike) *
           sqrt(fabs(inverse) * found->cost / (double)(descent->residual.count - found->count));
}
