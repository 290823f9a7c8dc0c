#include "analysis/formants/ringing.h"

#include "analysis/fft.h"
#include "analysis/formants/descent.h"
#include "analysis/window.h"

/* A mode is one damped sine. The unknowns are an offset, then the gains of a cosine and a sine for
 * each mode, and then each mode's frequency and width. */
enum { OFFSET = 1 };
enum { DECIDING = 3 };      /* the formants that decide a vowel, and that must be sure */
enum { SPARE_SAMPLES = 6 }; /* beyond one for each unknown */

#define CERTAIN 0.05 /* a fit with this much doubt, or more, is not used */

static size_t mode_count(const Unknowns *u)
{
    return (u->count - u->gains) / 2;
}

static Resonance mode_of(const Unknowns *u, size_t m)
{
    return (Resonance){u->at[u->gains + 2 * m], u->at[u->gains + 2 * m + 1]};
}

static double complex step_of(Resonance mode, double fs)
{
    return cexp((-M_PI * mode.width_hz + I * TWO_PI * mode.hz) / fs);
}

static void evaluate(const void *context, const Unknowns *u, Signal residual, const Signal *slopes)
{
    const Signal x = *(const Signal *)context;
    for (size_t n = 0; n < x.count; n++) {
        slopes[0].at[n] = 1;
        residual.at[n] = x.at[n] - u->at[0];
    }
    for (size_t m = 0; m < mode_count(u); m++) {
        const size_t gain = OFFSET + 2 * m;
        const size_t shape = u->gains + 2 * m;
        const double complex step = step_of(mode_of(u, m), x.fs);
        double complex z = 1;
        for (size_t n = 0; n < x.count; n++, z *= step) {
            const double pi_t = M_PI / x.fs * (double)n;
            const double value = u->at[gain] * creal(z) + u->at[gain + 1] * cimag(z);
            residual.at[n] -= value;
            slopes[gain].at[n] = creal(z);
            slopes[gain + 1].at[n] = cimag(z);
            slopes[shape].at[n] = 2 * pi_t * (u->at[gain + 1] * creal(z) - u->at[gain] * cimag(z));
            slopes[shape + 1].at[n] = -pi_t * value;
        }
    }
}

static Unknowns with_mode(const Unknowns *u, Resonance mode)
{
    Unknowns more = {u->gains + 2, u->count + 4};
    for (size_t i = 0; i < u->count; i++) {
        more.at[i < u->gains ? i : i + 2] = u->at[i];
    }
    more.at[more.count - 2] = mode.hz;
    more.at[more.count - 1] = mode.width_hz;
    return more;
}

/* The formant of a usual width that would take most off the residual. */
static Resonance likeliest_mode(Signal residual, double fs)
{
    enum { STEP_HZ = 40, USUAL_WIDTH_HZ = 100 };
    Resonance best = {LOWEST_FORMANT_HZ, USUAL_WIDTH_HZ};
    double strongest = -1;
    for (int hz = LOWEST_FORMANT_HZ; hz < fs / 2; hz += STEP_HZ) {
        const double complex step = step_of((Resonance){hz, USUAL_WIDTH_HZ}, fs);
        double complex sum = 0;
        for (size_t n = residual.count; n-- > 0;) {
            sum = sum * step + residual.at[n];
        }
        if (power_of(sum) > strongest) {
            strongest = power_of(sum);
            best.hz = hz;
        }
    }
    return best;
}

static const Ringing NO_RINGING = {.doubt = CERTAIN};

/* Picks the modes that are formants. The others are left over from the pulse; if they and the
 * residual hold too much of the energy, x is not free ringing. */
static Ringing formants_among(const Descent *descent, const Unknowns *u, Signal x)
{
    enum { NARROWEST_HZ = 5, WIDEST_HZ = 500 };
    const double faint = 1e-10;   /* of the energy */
    const double leftover = 1e-3; /* the same */
    const double energy = signal_energy(x);
    Ringing found = {0};
    double other = u->cost;
    for (size_t m = 0; m < mode_count(u); m++) {
        const Resonance mode = mode_of(u, m);
        const double *gain = &u->at[OFFSET + 2 * m];
        const double own = (gain[0] * gain[0] + gain[1] * gain[1]) *
                           signal_energy(descent->slopes[OFFSET + 2 * m]);
        const double doubt = standard_error(descent, u, u->gains + 2 * m + 1) / mode.width_hz;
        if (mode.hz > LOWEST_FORMANT_HZ && mode.hz < x.fs / 2 && mode.width_hz > NARROWEST_HZ &&
            mode.width_hz < WIDEST_HZ && own > faint * energy && doubt < 4 * CERTAIN) {
            resonances_insert(&found.formants, mode);
            found.doubt += found.formants.count <= DECIDING ? doubt : 0;
        } else if (fabs(mode.hz) > LOWEST_FORMANT_HZ) {
            other += own;
        }
    }
    found.doubt /= (double)min_size(found.formants.count, DECIDING);
    return found.formants.count > 0 && other < leftover * energy ? found : NO_RINGING;
}

/* Refines a good guess, without adding modes. */
static Ringing ringing_from(Arena *arena, Signal x, Unknowns u, int steps)
{
    if (u.count + SPARE_SAMPLES > x.count) {
        return NO_RINGING;
    }
    const ArenaMark scratch = arena_mark(arena);
    Descent descent = {evaluate, &x};
    descent_prepare(arena, &descent, x.count);
    u = descend(&descent, u, steps);
    const Ringing found = formants_among(&descent, &u, x);
    arena_release(arena, scratch);
    return found;
}

/* A few damped sines can imitate any short stretch by chance. So fit again without the start of the
 * stretch: true formants come out the same. */
static bool is_confirmed(Arena *arena, Signal x, const Unknowns *u, const Resonances *found)
{
    enum { STEPS = 12 };
    const double apart = 0.2; /* of the width, in frequency and in width */
    const Resonances again =
        ringing_from(arena, signal_slice(x, x.count / 7, x.count), *u, STEPS).formants;
    bool same = true;
    for (size_t i = 0; i < min_size(found->count, DECIDING); i++) {
        const Resonance one = found->at[i];
        same = same && i < again.count &&
               fmax(fabs(again.at[i].hz - one.hz), fabs(again.at[i].width_hz - one.width_hz)) <
                   apart * one.width_hz;
    }
    return same;
}

/* Adds one mode after another, while each explains more than noise would (Schwarz's criterion).
 * Returns the surest of these fits, or the best so far. */
static Ringing ringing_of(Arena *arena, Signal x, Ringing best)
{
    enum { STEPS = 30 };
    const double exact = 1e-14;
    const ArenaMark scratch = arena_mark(arena);
    Descent descent = {evaluate, &x};
    descent_prepare(arena, &descent, x.count);
    const double count = (double)x.count;
    Unknowns u = descend(&descent, (Unknowns){OFFSET, OFFSET}, 0);
    while (mode_count(&u) < MAX_RESONANCES && u.count + 4 + SPARE_SAMPLES <= x.count &&
           u.cost > exact * signal_energy(x)) {
        const double before = u.cost;
        u = descend(&descent, with_mode(&u, likeliest_mode(descent.residual, x.fs)), STEPS);
        if (!((count - (double)u.count) * log(before / u.cost) > 4 * log(count))) {
            break;
        }
        const Ringing found = formants_among(&descent, &u, x);
        if (found.doubt < best.doubt && is_confirmed(arena, x, &u, &found.formants)) {
            best = found;
        }
    }
    arena_release(arena, scratch);
    return best;
}

/* The same with just the modes that are expected, which is far quicker. */
static Ringing ringing_like(Arena *arena, Signal x, const Resonances *guess, Ringing best)
{
    enum { STEPS = 5 };
    Unknowns u = {OFFSET, OFFSET};
    for (size_t i = 0; i < guess->count; i++) {
        u = with_mode(&u, guess->at[i]);
    }
    const Ringing found = ringing_from(arena, x, u, STEPS);
    return found.formants.count == guess->count && found.doubt < best.doubt ? found : best;
}

/* Lowers the sample rate to about 16 kHz, which makes the fit quicker. The low-pass filter is so
 * short that it hardly lengthens the pulses, and no filter changes a damped sine's frequency or
 * width. */
static Signal thinned(Arena *arena, Signal x)
{
    enum { RATE_HZ = 16000 };
    const size_t factor = max_size((size_t)(x.fs / RATE_HZ + 0.25), 1);
    const Signal filter = window_new(arena, WINDOW_HANN, 3 * factor - 2, x.fs);
    const Signal y = signal_new(arena, (x.count - min_size(filter.count, x.count)) / factor,
                                x.fs / (double)factor);
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] = signal_dot(filter, signal_slice(x, n * factor, filter.count));
    }
    signal_scale_to_peak(y, 1);
    return y;
}

/* Adds up stretches of about two periods, each lined up with the sum so far. The sum holds the same
 * damped sines as each stretch does, with less noise. */
static Signal summed_periods(Arena *arena, Signal x, double period)
{
    const size_t play = (size_t)(0.04 * period) + 1; /* for a pitch that wavers */
    const Signal sum = signal_copy(arena, signal_slice(x, 0, (size_t)(2.2 * period)));
    for (size_t first = 0; first + (size_t)period + 2 * play + sum.count < x.count;) {
        const size_t from = first + (size_t)period - play + 1;
        double best = -INFINITY;
        for (size_t start = from; start < from + 2 * play; start++) {
            const Signal next = signal_slice(x, start, sum.count);
            const double match = signal_dot(sum, next) / sqrt(signal_energy(next) + 1e-300);
            first = match > best ? start : first;
            best = larger(match, best);
        }
        signal_add(sum, signal_slice(x, first, sum.count), 1);
    }
    return sum;
}

Ringing ringing_in_period(Arena *arena, Signal x, double f0_hz, const Resonances *guess)
{
    enum { PLACES = 14, MAX_SAMPLES_FITTED = 240 };
    static const double SHARES[] = {0.8, 0.6, 0.45, 0.34}; /* of the period */
    const ArenaMark scratch = arena_mark(arena);
    const Signal y = thinned(arena, summed_periods(arena, x, x.fs / f0_hz));
    const double period = y.fs / f0_hz;
    Ringing best = NO_RINGING;
    for (size_t i = 0; i < COUNT_OF(SHARES) && best.doubt > BEYOND_DOUBT; i++) {
        const size_t count = min_size((size_t)(SHARES[i] * period), MAX_SAMPLES_FITTED);
        for (int place = 0; place < PLACES; place++) {
            const Signal part = signal_slice(y, (size_t)(period * place / PLACES), count);
            best = guess == NULL ? ringing_of(arena, part, best)
                                 : ringing_like(arena, part, guess, best);
        }
    }
    arena_release(arena, scratch);
    return best;
}

Ringing ringing_after_stroke(Arena *arena, Signal x)
{
    static const double DELAYS_S[] = {0.001, 0.002, 0.004, 0.007, 0.012, 0.025};
    const double fitted_s = 0.025;
    const ArenaMark scratch = arena_mark(arena);
    const Signal y = thinned(arena, signal_slice(x, 0, sample_count(3 * fitted_s, x.fs)));
    Ringing best = NO_RINGING;
    for (size_t i = 0; i < COUNT_OF(DELAYS_S); i++) {
        best = ringing_of(
            arena, signal_slice(y, sample_count(DELAYS_S[i], y.fs), sample_count(fitted_s, y.fs)),
            best);
    }
    arena_release(arena, scratch);
    return best;
}
