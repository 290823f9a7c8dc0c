#include "measure/formula.h"

#include "base/least_squares.h"

#include <float.h>

void add_term(Arena *arena, Formula *formula, const char *name, const char *unit, double value,
              double least)
{
    LIST_ADD(arena, formula->terms,
             (Term){name, unit, value, TOLERANCE_TERM * fmax(fabs(value), least)});
}

void add_constant(Arena *arena, Formula *formula, double value)
{
    LIST_ADD(arena, formula->terms, (Term){.value = value});
}

Vector formula_values(Arena *arena, const Formula *formula)
{
    const Vector values = vector_new(arena, formula->terms.count);
    for (size_t i = 0; i < values.count; i++) {
        values.at[i] = formula->terms.at[i].value;
    }
    return values;
}

void apply_formula(Arena *arena, const Formula *formula, Signal y)
{
    const Vector values = formula_values(arena, formula);
    if (formula->apply != NULL) {
        formula->apply(arena, values.at, y);
        return;
    }
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] *= formula->at(values.at, (double)n / y.fs);
    }
}

/* A fit looks at some hundreds of samples, however long the note. */
typedef struct {
    Arena *arena;
    const Formula *formula;
    Signal tone;
    LIST(size_t) places;
    Signal weights, samples; /* at those places; the samples are weighted already */
    size_t count;            /* of the terms that are being measured */
    size_t terms[MAX_UNKNOWNS];
    double steps[MAX_UNKNOWNS]; /* the unit in which each is moved */
} Fitting;

/* Half of the places are spread evenly. They step by the golden ratio, so that they cannot all fall
 * on the same phase of a periodic signal. The others crowd towards the start, to catch a quick
 * attack. */
static void add_places(Fitting *fit, size_t first, size_t end)
{
    enum { PLACES = 240 };
    const double golden = (sqrt(5) - 1) / 2;
    const size_t count = end - min_size(first, end);
    for (size_t i = 0; i < min_size(count, PLACES); i++) {
        const double share = fmod((double)i * golden, 1);
        const double spread = i % 2 == 0 ? share * (double)count : pow((double)count, share);
        LIST_ADD(fit->arena, fit->places, first + (count <= PLACES ? i : (size_t)spread));
    }
}

/* The samples on either side of a break are left out: they may belong to either part. */
static void choose_places(Fitting *fit, size_t first, size_t end)
{
    const Formula *formula = fit->formula;
    for (size_t i = 0; i < formula->breaks_s.count; i++) {
        const size_t nearest = sample_count(formula->breaks_s.at[i], formula->fs);
        add_places(fit, first, min_size(nearest, end));
        first = max_size(first, nearest + 1);
    }
    add_places(fit, first, end);
}

static Signal weighted_formula(const Fitting *fit, Vector values)
{
    const Formula *formula = fit->formula;
    const Signal y = signal_copy(fit->arena, fit->weights);
    if (formula->retone != NULL) {
        const ArenaMark scratch = arena_mark(fit->arena);
        formula->retone(fit->arena, formula->context, values.at, fit->tone);
        arena_release(fit->arena, scratch);
    }
    for (size_t i = 0; i < fit->places.count; i++) {
        const size_t n = fit->places.at[i];
        y.at[i] *= (formula->at == NULL ? 1 : formula->at(values.at, (double)n / formula->fs)) *
                   (fit->tone.at == NULL ? 1 : fit->tone.at[n]);
    }
    return y;
}

static Signal residual_at(const Fitting *fit, Vector values)
{
    const Signal residual = signal_copy(fit->arena, fit->samples);
    signal_add(residual, weighted_formula(fit, values), -1);
    return residual;
}

/* What one step of a term does to the formula. */
static Signal slope_of(const Fitting *fit, Vector values, size_t term, double step)
{
    const double value = values.at[term];
    values.at[term] = value + step / 2;
    const Signal slope = weighted_formula(fit, values);
    values.at[term] = value - step / 2;
    signal_add(slope, weighted_formula(fit, values), -1);
    values.at[term] = value;
    return slope;
}

/* A term's step is its tolerance, or less where that would move the samples so far that the slope
 * is no longer straight. */
static void choose_steps(Fitting *fit, Vector values, double peak, Signal *slopes)
{
    const double straight = 1e-3;
    const Formula *formula = fit->formula;
    for (size_t term = 0; term < values.count && fit->count < MAX_UNKNOWNS; term++) {
        double step = 10 * formula->terms.at[term].tolerance;
        for (int tries = 0; step > 0 && tries < 8; tries++) {
            step /= 10;
            slopes[fit->count] = slope_of(fit, values, term, step);
            if (signal_peak(slopes[fit->count]) <= straight * peak) {
                fit->terms[fit->count] = term;
                fit->steps[fit->count++] = step;
                break;
            }
        }
    }
}

/* Keeps only the terms that the samples can tell apart. With the slopes as the columns of J, the
 * energy of the part of slope i that the others cannot imitate is 1 over element (i, i) of (JᵀJ)⁻¹.
 * Moving the term by its tolerance must make that part much larger than the rounding errors of the
 * samples, and than the error of the slope itself. */
static void keep_distinct_terms(Fitting *fit, Signal *slopes, double noise)
{
    const double least_share = 1e-8; /* of the slope's energy */
    const double floor = (double)fit->places.count * noise * noise;
    Equations equations = normal_equations(slopes, fit->count, fit->samples);
    size_t kept = 0;
    for (size_t i = 0; i < equations.size; i++) {
        double column[MAX_UNKNOWNS];
        for (size_t row = 0; row < equations.size; row++) {
            equations.at[row][equations.size] = row == i;
        }
        solve_equations(&equations, least_share / 1000, floor * least_share, column);
        const double steps = fit->formula->terms.at[fit->terms[i]].tolerance / fit->steps[i];
        if (1 / column[i] > least_share * equations.at[i][i] && steps * steps / column[i] > floor &&
            steps * steps * equations.at[i][i] > floor) {
            slopes[kept] = slopes[i];
            fit->terms[kept] = fit->terms[i];
            fit->steps[kept++] = fit->steps[i];
        }
    }
    fit->count = kept;
}

static Vector moved(const Fitting *fit, Vector values, const double *by)
{
    values = vector_copy(fit->arena, values.at, values.count);
    for (size_t i = 0; i < fit->count; i++) {
        values.at[fit->terms[i]] += by[i] * fit->steps[i];
    }
    return values;
}

/* Levenberg and Marquardt's method. The slopes are worked out again only after a step that leaves
 * more than a hundredth of the residual's energy. */
static Vector descend(const Fitting *fit, Vector values, Signal *slopes)
{
    enum { MAX_STEPS = 40 };
    static const double DAMPINGS[] = {0, 1e-4, 0.01, 1, 100};
    const double settled = 1e-4; /* steps */
    Signal residual = residual_at(fit, values);
    bool fresh = false;
    for (int round = 0; round < MAX_STEPS; round++) {
        const Equations equations = normal_equations(slopes, fit->count, residual);
        const double before = signal_energy(residual);
        for (size_t d = 0; d < COUNT_OF(DAMPINGS) && signal_energy(residual) == before; d++) {
            double by[MAX_UNKNOWNS];
            solve_equations(&equations, DAMPINGS[d], DBL_MIN, by);
            if (d == 0 && signal_energy((Signal){by, fit->count}) < settled * settled) {
                return moved(fit, values, by);
            }
            const Vector next = moved(fit, values, by);
            const Signal left = residual_at(fit, next);
            if (signal_energy(left) < before) {
                values = next;
                residual = left;
            }
        }
        if (fresh && signal_energy(residual) == before) {
            break;
        }
        fresh = signal_energy(residual) > before / 100;
        for (size_t i = 0; fresh && i < fit->count; i++) {
            slopes[i] = slope_of(fit, values, fit->terms[i], fit->steps[i]);
        }
    }
    return values;
}

Vector fit_terms(const CaseResult *result, const Formula *formula, Signal x, Span span)
{
    Arena *arena = scratch_of(result);
    const Vector found = vector_new(result->arena, formula->terms.count);
    const ArenaMark scratch = arena_mark(arena);
    const Vector values = formula_values(arena, formula);
    Fitting fit = {arena, formula,
                   formula->retone == NULL ? formula->tone : signal_copy(arena, formula->tone)};
    choose_places(&fit, span.first,
                  min_size(span.first + span.count, min_size(x.count, formula->count)));
    fit.weights = signal_new(arena, fit.places.count, 1);
    fit.samples = signal_new(arena, fit.places.count, 1);
    for (size_t i = 0; i < fit.places.count; i++) {
        const size_t n = fit.places.at[i];
        fit.weights.at[i] = formula->relative ? 1 / formula->at(values.at, (double)n / x.fs) : 1;
        fit.samples.at[i] = fit.weights.at[i] * x.at[n];
    }
    const double peak = signal_peak(weighted_formula(&fit, values));
    const double loudest = formula->relative ? peak : fmax(peak, result->theory_peak);
    Signal slopes[MAX_UNKNOWNS];
    if (peak > 0) {
        choose_steps(&fit, values, peak, slopes);
        keep_distinct_terms(&fit, slopes, 10 * result->rounding * loudest);
    }
    /* The fit starts two steps away from theory's values. So it can agree with theory only if the
     * samples pull it back there. */
    double aside[MAX_UNKNOWNS];
    for (size_t i = 0; i < fit.count; i++) {
        aside[i] = 2;
    }
    const Vector fitted = descend(&fit, moved(&fit, values, aside), slopes);
    for (size_t term = 0, i = 0; term < found.count; term++) {
        const bool shown = i < fit.count && fit.terms[i] == term;
        found.at[term] = shown ? fitted.at[term] : NAN;
        i += shown;
    }
    arena_release(arena, scratch);
    return found;
}

Vector compare_terms(CaseResult *result, const Formula *formula, Signal x)
{
    const Vector found = fit_terms(result, formula, x, (Span){0, x.count});
    for (size_t i = 0; i < found.count; i++) {
        const Term term = formula->terms.at[i];
        const double expected = term.logarithm ? exp(term.value) : term.value;
        if (term.name != NULL && isnan(found.at[i])) {
            cannot_measure(result, term.name, term.unit, expected,
                           "these samples do not show it apart from the other terms");
        } else if (term.name != NULL) {
            compare(result, term.name, term.unit, expected,
                    term.logarithm ? exp(found.at[i]) : found.at[i],
                    term.tolerance * (term.logarithm ? expected : 1));
        }
    }
    return found;
}
