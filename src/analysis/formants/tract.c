#include "analysis/formants/tract.h"

#include "analysis/fft.h"
#include "analysis/formants/descent.h"

/* The unknowns: the gains of the source's terms, then each resonance's ln(hz) and ln(width). */
enum { SOURCE_TERMS = 5 };
enum { STEPS = 10 }; /* of one descent */

static const double DB_PER_LN_POWER = 10 / M_LN10;

/* A few harmonics say little about a formant's width or about the source. So the fit pulls those
 * towards the values of a usual voice. The worse the model fits, the harder it pulls, and an exact
 * fit is not pulled at all. */
static const double USUAL_TERMS[SOURCE_TERMS] = {0, -8};
static const double TERM_SPREADS[SOURCE_TERMS] = {INFINITY, 6, 30, 10, 6};
static const double USUAL_WIDTH_HZ = 70;
static const double USUAL_WIDTH_SHARE = 0.03; /* of the frequency, on top of that */
static const double WIDTH_SPREAD = 0.7;       /* of ln(width) among voices */

typedef struct {
    EnvelopePoints points;
    double fs, top_hz;
    double *terms;   /* [point·SOURCE_TERMS + term] */
    double *cosines; /* of each point's frequency, in radians a sample */
    double *weights;
    double misfit_db;
} Tract;

static size_t resonance_count(const Unknowns *u)
{
    return (u->count - SOURCE_TERMS) / 2;
}

static Resonance resonance_of(const Unknowns *u, size_t i)
{
    return (Resonance){exp(u->at[SOURCE_TERMS + 2 * i]), exp(u->at[SOURCE_TERMS + 2 * i + 1])};
}

/* With poles at e^(−α ± jθ), 1/|H(ω)|² is proportional to
 *
 *     (cos ω − cosh α·cos θ)² + (sinh α·sin θ)² */
typedef struct {
    double alpha, theta;
    double real, imaginary;    /* cosh α·cos θ and sinh α·sin θ */
    double cosh_sin, sinh_cos; /* for their slopes */
} Poles;

static Poles poles_of(Resonance resonance, double fs)
{
    const double alpha = M_PI * resonance.width_hz / fs;
    const double theta = TWO_PI * resonance.hz / fs;
    return (Poles){alpha,
                   theta,
                   cosh(alpha) * cos(theta),
                   sinh(alpha) * sin(theta),
                   cosh(alpha) * sin(theta),
                   sinh(alpha) * cos(theta)};
}

static double loss_of(const Poles *p, double cosine)
{
    return (cosine - p->real) * (cosine - p->real) + p->imaginary * p->imaginary;
}

double resonances_db(const Resonances *resonances, double hz, double fs)
{
    double loss = 1;
    for (size_t i = 0; i < resonances->count; i++) {
        const Poles poles = poles_of(resonances->at[i], fs);
        loss *= loss_of(&poles, cos(TWO_PI * hz / fs));
    }
    return -10 * log10(loss);
}

static void evaluate(const void *context, const Unknowns *u, Signal residual, const Signal *slopes)
{
    const Tract *tract = context;
    const size_t count = resonance_count(u);
    const double pull = tract->misfit_db / WIDTH_SPREAD;
    Poles poles[MAX_RESONANCES];
    for (size_t i = 0; i < MAX_RESONANCES; i++) {
        const size_t row = tract->points.count + i; /* after the points, one for each width */
        residual.at[row] = 0;
        if (i < count) {
            const Resonance each = resonance_of(u, i);
            poles[i] = poles_of(each, tract->fs);
            const double usual_hz = USUAL_WIDTH_HZ + USUAL_WIDTH_SHARE * each.hz;
            residual.at[row] = pull * log(usual_hz / each.width_hz);
            slopes[SOURCE_TERMS + 2 * i + 1].at[row] = pull;
        }
    }
    for (size_t i = 0; i < SOURCE_TERMS; i++) {
        const size_t row = tract->points.count + MAX_RESONANCES + i;
        slopes[i].at[row] = tract->misfit_db / TERM_SPREADS[i];
        residual.at[row] = slopes[i].at[row] * (USUAL_TERMS[i] - u->at[i]);
    }
    for (size_t n = 0; n < tract->points.count; n++) {
        const double weight = tract->weights[n];
        double product = 1;
        for (size_t i = 0; i < count; i++) {
            const Poles *p = &poles[i];
            const double off = tract->cosines[n] - p->real;
            const double loss = loss_of(p, tract->cosines[n]);
            const double scale = -2 * DB_PER_LN_POWER * weight / loss;
            product *= loss;
            slopes[SOURCE_TERMS + 2 * i].at[n] =
                scale * p->theta * (off * p->cosh_sin + p->imaginary * p->sinh_cos);
            slopes[SOURCE_TERMS + 2 * i + 1].at[n] =
                scale * p->alpha * (p->imaginary * p->cosh_sin - off * p->sinh_cos);
        }
        double model_db = -DB_PER_LN_POWER * log(product);
        for (size_t i = 0; i < SOURCE_TERMS; i++) {
            const double term = tract->terms[n * SOURCE_TERMS + i];
            model_db += u->at[i] * term;
            slopes[i].at[n] = weight * term;
        }
        residual.at[n] = weight * (tract->points.at[n].level_db - model_db);
    }
}

/* The source's spectrum, in dB, is a sum of five terms: a level; a slope; a bend at the high end,
 * which also stands for the resonances above the band; and two knees at the low end, of which the
 * second moves with the pitch. */
static Tract tract_new(Arena *arena, EnvelopePoints points, double fs)
{
    enum { FIRST_MISFIT_DB = 3 };
    const double knee_hz = 150;
    Tract tract = {points,
                   fs,
                   0,
                   vector_new(arena, points.count * SOURCE_TERMS).at,
                   vector_new(arena, points.count).at,
                   vector_new(arena, points.count).at,
                   FIRST_MISFIT_DB};
    for (size_t n = 0; n < points.count; n++) {
        tract.top_hz = fmax(tract.top_hz, points.at[n].hz);
    }
    for (size_t n = 0; n < points.count; n++) {
        const double hz = points.at[n].hz;
        double *terms = tract.terms + n * SOURCE_TERMS;
        tract.weights[n] = points.at[n].weight;
        terms[0] = 1;
        terms[1] = log(hz / tract.top_hz);
        terms[2] = pow(hz / tract.top_hz, 2);
        terms[3] = 1 / (1 + pow(hz / knee_hz, 2));
        terms[4] = 1 / (1 + pow(hz / points.at[0].hz / 2, 4));
        tract.cosines[n] = cos(TWO_PI * hz / fs);
    }
    return tract;
}

/* Finds all roots of z^order + a[0]·z^(order − 1) + … together, by Durand and Kerner's method. */
static void find_roots(const double *a, size_t order, double complex *roots)
{
    enum { ROUNDS = 40 };
    for (size_t i = 0; i < order; i++) {
        roots[i] = 0.9 * cexp(I * TWO_PI * ((double)i + 0.3) / (double)order);
    }
    for (size_t step = 0; step < ROUNDS * order; step++) {
        const size_t i = step % order;
        double complex value = 1;
        double complex others = 1;
        for (size_t k = 0; k < order; k++) {
            value = value * roots[i] + a[k];
            others *= k == i ? 1 : roots[i] - roots[k];
        }
        roots[i] -= value * conj(others) / power_of(others);
    }
}

/* A first guess at the resonances, by linear prediction. `flat_db` is the points' levels less the
 * source's level and slope. */
static Unknowns predicted(const Tract *tract, Signal flat_db, size_t pairs)
{
    const size_t order = 2 * pairs;
    const double top_hz = fmin(1.03 * tract->top_hz, tract->fs / 2);
    double correlation[2 * MAX_RESONANCES + 1] = {0};
    for (size_t n = 0; n < tract->points.count; n++) {
        const double complex turn = cexp(I * M_PI * tract->points.at[n].hz / top_hz);
        double complex term = exp(flat_db.at[n] / tract->weights[n] / DB_PER_LN_POWER);
        for (size_t lag = 0; lag <= order; lag++, term *= turn) {
            correlation[lag] += creal(term);
        }
    }
    Equations equations = {order};
    for (size_t i = 0; i < order; i++) {
        for (size_t k = 0; k < order; k++) {
            equations.at[i][k] = correlation[i > k ? i - k : k - i];
        }
        equations.at[i][order] = -correlation[i + 1];
    }
    double a[2 * MAX_RESONANCES];
    double complex roots[2 * MAX_RESONANCES];
    solve_equations(&equations, 1e-9, 0, a);
    find_roots(a, order, roots);
    Unknowns u = {SOURCE_TERMS, SOURCE_TERMS};
    for (size_t i = 0; i < order && resonance_count(&u) < pairs; i++) {
        if (cimag(roots[i]) > 1e-3) {
            u.at[u.count++] = log(carg(roots[i]) / M_PI * top_hz);
            u.at[u.count++] = log(fmax(-log(cabs(roots[i])) * 2 * top_hz / M_PI, USUAL_WIDTH_HZ));
        }
    }
    return u;
}

/* A nasal sound, or a sum of FOFs, has notches in its spectrum, which resonances in series cannot
 * make. So a point that lies far below the model counts for less. */
static void reweigh(Tract *tract, Signal residual)
{
    const double notch_db = 4;
    double squares = 0;
    double weights = 0;
    for (size_t n = 0; n < tract->points.count; n++) {
        const double off_db = residual.at[n] / tract->weights[n];
        const double depth = smaller(off_db, 0) / notch_db;
        const double weight = tract->points.at[n].weight / sqrt(1 + depth * depth);
        tract->weights[n] = weight;
        squares += weight * weight * off_db * off_db;
        weights += weight * weight;
    }
    tract->misfit_db = sqrt(squares / weights);
}

static Unknowns settled(Tract *tract, const Descent *descent, Unknowns u, int rounds)
{
    for (int i = 0; i < rounds; i++) {
        u = descend(descent, u, STEPS);
        reweigh(tract, descent->residual);
    }
    return descend(descent, u, STEPS);
}

/* The best fit without one of the resonances below a frequency. */
static Unknowns with_one_fewer(const Descent *descent, const Unknowns *u, double below_hz)
{
    Unknowns best = {.cost = INFINITY};
    for (size_t i = SOURCE_TERMS; i < u->count; i += 2) {
        if (!(exp(u->at[i]) < below_hz)) {
            continue;
        }
        Unknowns fewer = *u;
        fewer.count -= 2;
        fewer.at[i] = u->at[fewer.count];
        fewer.at[i + 1] = u->at[fewer.count + 1];
        fewer = descend(descent, fewer, 1);
        best = fewer.cost < best.cost ? fewer : best;
    }
    return isfinite(best.cost) ? descend(descent, best, STEPS) : best;
}

/* Drops resonances, one by one, for as long as the fit hardly gets worse. */
static Unknowns pruned(Tract *tract, const Descent *descent, Unknowns u)
{
    const double hardly = 1.1;    /* times the cost */
    const double exact_db = 0.05; /* what the levels are good to */
    const double slack =
        exact_db * exact_db * signal_energy((Signal){tract->weights, tract->points.count});
    for (Unknowns fewer;
         (fewer = with_one_fewer(descent, &u, INFINITY)).cost < hardly * u.cost + slack;) {
        u = settled(tract, descent, fewer, 1);
    }
    return u;
}

static bool is_formant(const Tract *tract, Resonance each)
{
    return each.hz > LOWEST_FORMANT_HZ && each.hz < tract->top_hz &&
           each.width_hz < WIDEST_FORMANT_HZ;
}

/* A voice has at most two formants below 1500 Hz. A third there only squares off a broad hump,
 * unless the fit is so close that it cannot be doubted. */
static Unknowns uncrowded(Tract *tract, const Descent *descent, Unknowns u)
{
    enum { LOW_HZ = 1500, MOST_LOW = 2 };
    const double close_db = 0.3;
    size_t low = 0;
    for (size_t i = 0; i < resonance_count(&u); i++) {
        const Resonance each = resonance_of(&u, i);
        low += each.hz < LOW_HZ && is_formant(tract, each);
    }
    if (low <= MOST_LOW || tract->misfit_db < close_db) {
        return u;
    }
    const Unknowns fewer = with_one_fewer(descent, &u, LOW_HZ);
    return isfinite(fewer.cost) ? settled(tract, descent, fewer, 1) : u;
}

TractFit fit_tract(Arena *arena, EnvelopePoints points, double fs)
{
    enum { HZ_TO_A_FORMANT = 1000, ROUNDS = 3 };
    TractFit fit = {.misfit_db = INFINITY};
    if (points.count < SOURCE_TERMS + 3) {
        return fit;
    }
    const ArenaMark scratch = arena_mark(arena);
    Tract tract = tract_new(arena, points, fs);
    Descent descent = {evaluate, &tract};
    descent_prepare(arena, &descent, points.count + MAX_RESONANCES + SOURCE_TERMS);
    const size_t pairs =
        min_size((size_t)(tract.top_hz / HZ_TO_A_FORMANT + 1.5), (points.count - SOURCE_TERMS) / 2);
    descend(&descent, (Unknowns){2, SOURCE_TERMS}, 0); /* the source's level and slope alone */
    Unknowns u = predicted(&tract, descent.residual, pairs);
    u = pruned(&tract, &descent, settled(&tract, &descent, u, ROUNDS));
    u = uncrowded(&tract, &descent, u);
    fit.misfit_db = tract.misfit_db;
    for (size_t i = 0; i < resonance_count(&u); i++) {
        const Resonance each = resonance_of(&u, i);
        if (is_formant(&tract, each)) {
            resonances_insert(&fit.formants, each);
        }
    }
    arena_release(arena, scratch);
    return fit;
}
