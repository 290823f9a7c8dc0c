/* A student's own grains. Each round puts a grain on the highest peak of what is left, and then
 * fits all of them again, as Li and Stoica's RELAX does for sinusoids. */
#include "analysis/amplitude.h"
#include "analysis/fft.h"
#include "analysis/stft.h"
#include "fof/fof.h"

/* A grain's unknowns. Its amplitude is a phasor at time 0, which does not turn with its onset. */
enum { CENTRE, WIDTH, RISE, REAL, IMAGINARY, ONSET, EACH };
enum { MOST_GRAINS = 12, MOST_SAMPLES = 32768, FIT_STEPS = 40 };
/* Silent samples put before x, since a grain whose index counts from 1 starts before it. */
enum { LEAD = 2 };

static const double FADED_DB = 80;
static const double ATTACKS_S[] = {0.0003, 0.001, 0.003, 0.01};
static const double WIDTHS_HZ[] = {15, 50, 150, 400};
/* An attack of fewer samples touches only the first, so it is none. */
static const double SHORTEST_ATTACK = 1.5;
/* One of fewer than this may only hide the sample at which a sine starts from 0. */
static const double DOUBTFUL_ATTACK = 3;
static const double RISEN = 0.8; /* of an attack; the grain is then at 0.9 */
static const double AT_ZERO_RAD = 0.01;
/* In time constants. A grain has all but died away before a longer attack ends. */
static const double LONG_ATTACK = 2.5;
/* Another grain has to leave less than this share of what was left. */
static const double GRAIN_LEAVES = 0.9;
/* Another attack has to leave less than this share of what ours left. */
static const double RISE_LEAVES = 0.01;
/* Grains that leave less than this share of the tolerance, as an RMS level, leave only rounding. */
static const double ONLY_ROUNDING = 0.2;

typedef struct {
    Arena *arena;
    Signal x;
    Repeats repeats;
    double ceiling; /* samples that reach it may have been clipped */
    size_t count;
    double values[MOST_GRAINS * EACH];
    /* Each grain as it was last rendered, since a slope moves only one of them. */
    double rendered_for[MOST_GRAINS * EACH];
    Signal rendered[MOST_GRAINS];
} Sum;

static Grain grain_of(const double *v, double fs)
{
    const double onset = fmax(v[ONSET], 0);
    const double phase_rad = atan2(v[IMAGINARY], v[REAL]) + TWO_PI * v[CENTRE] * onset / fs;
    return (Grain){{v[CENTRE], fmax(fabs(v[WIDTH]), 0.01), fmin(fabs(v[RISE]), 10),
                    remainder(phase_rad, TWO_PI)},
                   hypot(v[REAL], v[IMAGINARY]),
                   fmin(onset, MAX_SAMPLES)};
}

static void render(const Sum *sum, const double *v, Signal y)
{
    const Grain first = grain_of(v, y.fs);
    const Repeats way = sum->repeats;
    const double period = way.period > 0 ? way.period : (double)y.count;
    signal_fill(y, 0);
    for (size_t m = 0; (double)m * period < (double)y.count; m++) {
        Grain grain = first;
        grain.onset +=
            way.to_sample != NULL ? way.to_sample((double)m * period) : (double)m * period;
        if (way.rise != NULL) {
            add_fof_rising(way.rise->record, grain, y);
        } else {
            add_fof(NULL, grain, y);
        }
    }
}

static void residual_of(void *context, const double *values, Signal residual)
{
    Sum *sum = context;
    signal_fill(residual, 0);
    signal_add(residual, sum->x, 1);
    for (size_t g = 0; g < sum->count; g++) {
        bool changed = false;
        for (size_t i = g * EACH; i < (g + 1) * EACH; i++) {
            const double value = values[i % EACH == ONSET && !sum->repeats.staggered ? ONSET : i];
            changed |= sum->rendered_for[i] != value;
            sum->rendered_for[i] = value;
        }
        if (changed) {
            render(sum, &sum->rendered_for[g * EACH], sum->rendered[g]);
        }
        signal_add(residual, sum->rendered[g], -1);
    }
    for (size_t n = 0; n < residual.count; n++) {
        residual.at[n] = fabs(sum->x.at[n]) < sum->ceiling ? residual.at[n] : 0;
    }
}

static double fit_all(Sum *sum, bool onsets)
{
    const double nudges_of_one[EACH] = {1e-5,
                                        1e-5,
                                        1e-9,
                                        1e-7 * signal_peak(sum->x),
                                        1e-7 * signal_peak(sum->x),
                                        onsets && sum->repeats.staggered ? 1e-4 : 0};
    /* An onset that has strayed before the signal has no slope to come back by. */
    for (size_t g = 0; g < sum->count; g++) {
        sum->values[g * EACH + ONSET] = fmax(sum->values[g * EACH + ONSET], 0);
    }
    double nudges[MOST_GRAINS * EACH];
    for (size_t i = 0; i < sum->count * EACH; i++) {
        nudges[i] = nudges_of_one[i % EACH];
    }
    return minimise(
        sum->arena,
        (Problem){{sum->values, sum->count * EACH}, nudges, residual_of, sum, sum->x.count},
        FIT_STEPS);
}

/* Sets the phasor at which the grain is nearest to `left`, and returns the energy that it takes. */
static double fit_phasor(const Sum *sum, double *v, Signal left)
{
    const ArenaMark scratch = arena_mark(sum->arena);
    Signal parts[2];
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        v[REAL] = i == 0;
        v[IMAGINARY] = i == 1;
        parts[i] = signal_new(sum->arena, left.count, left.fs);
        render(sum, v, parts[i]);
    }
    const Equations equations = normal_equations(parts, COUNT_OF(parts), left);
    solve_equations(&equations, 1e-9, 1e-300, &v[REAL]);
    arena_release(sum->arena, scratch);
    return v[REAL] * equations.at[0][2] + v[IMAGINARY] * equations.at[1][2];
}

/* The sample at which x has most of this frequency, over some periods. */
static double loudest_at(Signal x, double hz)
{
    const size_t width = max_size(sample_count(3 / hz, x.fs), sample_count(0.002, x.fs));
    size_t best = 0;
    double most = 0;
    for (size_t n = 0; n < x.count; n += width / 4 + 1) {
        const double level = cabs(dtft(signal_slice(x, n, width), hz));
        best = level > most ? n : best;
        most = fmax(most, level);
    }
    return (double)best;
}

static void add_grain(Sum *sum)
{
    const Signal left = signal_new(sum->arena, sum->x.count, sum->x.fs);
    sum->rendered[sum->count] = signal_new(sum->arena, left.count, left.fs);
    residual_of(sum, sum->values, left);
    const Spectrum spectrum = raw_spectrum_of(sum->arena, left, padded_size(left.count, 4));
    const double hz = (double)strongest_bin(spectrum.amplitude, 1) * spectrum.bin_hz;
    const double loudest = sum->repeats.staggered ? loudest_at(left, hz) : 0;
    double most = -INFINITY;
    for (size_t i = 0; i < COUNT_OF(ATTACKS_S) * COUNT_OF(WIDTHS_HZ); i++) {
        const double attack_s = ATTACKS_S[i % COUNT_OF(ATTACKS_S)];
        double v[EACH] = {hz,
                          WIDTHS_HZ[i / COUNT_OF(ATTACKS_S)],
                          attack_s,
                          .0,
                          .0,
                          sum->repeats.staggered ? fmax(LEAD, loudest - 0.7 * attack_s * left.fs)
                                                 : sum->values[ONSET]};
        const double taken = fit_phasor(sum, v, left);
        for (size_t k = 0; taken > most && k < EACH; k++) {
            sum->values[sum->count * EACH + k] = v[k];
        }
        most = fmax(most, taken);
    }
    sum->count++;
}

/* Under a long attack a grain is about t²·e^(−αt), whatever the attack. That is a valley of its
 * own, which mimics a grain that rises until 2/α and is a third as wide, so that one is tried too.
 */
static double shorten_attacks(Sum *sum, double left, double enough)
{
    for (size_t g = 0; g < sum->count && left > enough; g++) {
        double *v = &sum->values[g * EACH];
        const double alpha_per_s = M_PI * fabs(v[WIDTH]);
        if (fabs(v[RISE]) * alpha_per_s < LONG_ATTACK) {
            continue;
        }
        const Sum kept = *sum;
        const Signal others_leave = signal_new(sum->arena, sum->x.count, sum->x.fs);
        residual_of(sum, sum->values, others_leave);
        signal_add(others_leave, sum->rendered[g], 1);
        v[RISE] = 2 / alpha_per_s;
        v[WIDTH] /= 3;
        v[ONSET] = sum->repeats.staggered || g == 0 ? v[ONSET] : sum->values[ONSET];
        fit_phasor(sum, v, others_leave);
        const double now = fit_all(sum, true);
        for (size_t i = 0; !(now < left) && i < sum->count * EACH; i++) {
            sum->values[i] = kept.values[i];
        }
        left = fmin(left, now);
    }
    return left;
}

/* Takes out each grain that the others can do without, as when two have shared one formant. */
static double prune(Sum *sum, double left, double enough)
{
    for (size_t g = sum->count; sum->count > 1 && g-- > 0;) {
        const Grain grain = grain_of(&sum->values[g * EACH], sum->x.fs);
        bool doubtful = signal_energy(sum->rendered[g]) < 100 * left;
        for (size_t other = 0; other < sum->count; other++) {
            doubtful |= other != g && fabs(sum->values[other * EACH + CENTRE] -
                                           grain.formant.center_hz) < grain.formant.bandwidth_hz;
        }
        Sum fewer = *sum;
        fewer.count--;
        for (size_t i = 0; i < EACH; i++) {
            fewer.values[g * EACH + i] = sum->values[fewer.count * EACH + i];
        }
        fewer.values[ONSET] = (sum->repeats.staggered ? &fewer : sum)->values[ONSET];
        for (size_t i = 0; i < COUNT_OF(fewer.rendered_for); i++) {
            fewer.rendered_for[i] = sum->rendered_for[i] = NAN;
        }
        const double fewer_left = doubtful ? fit_all(&fewer, true) : INFINITY;
        if (fewer_left < fmax(2 * left, enough)) {
            *sum = fewer;
            left = fewer_left;
        }
        residual_of(sum, sum->values, signal_new(sum->arena, sum->x.count, sum->x.fs));
    }
    return left;
}

/* Up to where it has faded. */
static Signal with_lead(Arena *arena, Signal x)
{
    const size_t count = min_size(audible_part(x, FADED_DB).count, MOST_SAMPLES);
    const Signal led = signal_new(arena, LEAD + count, x.fs);
    signal_add(signal_slice(led, LEAD, count), signal_slice(x, 0, count), 1);
    return led;
}

/* Puts each onset on a sample. A grain that is up within `shortest` samples has no attack, and
 * starts where it has risen. Returns what is then left. */
static double settle_onsets(Sum *sum, double shortest)
{
    for (size_t g = 0; g < sum->count; g++) {
        double *v = &sum->values[g * EACH];
        const double onset = sum->repeats.staggered ? v[ONSET] : sum->values[ONSET];
        const double attack = fabs(v[RISE]) * sum->x.fs;
        v[ONSET] = round(onset);
        if (attack < shortest) {
            v[RISE] = 0;
            v[ONSET] = sum->repeats.staggered ? ceil(onset + RISEN * attack) : LEAD;
        }
    }
    return fit_all(sum, false);
}

/* Does without the doubtful attacks, unless the samples need them. */
static double settle(Sum *sum, double enough)
{
    Sum plain = *sum;
    const double left = settle_onsets(sum, SHORTEST_ATTACK);
    for (size_t i = 0; i < COUNT_OF(plain.rendered_for); i++) {
        plain.rendered_for[i] = NAN;
    }
    const double plain_left = settle_onsets(&plain, DOUBTFUL_ATTACK);
    if (plain_left > fmax(2 * left, enough)) {
        return left;
    }
    *sum = plain;
    return plain_left;
}

/* A sine with no attack is first heard one sample after it starts from 0. */
static Grain from_its_zero(Grain grain, double fs)
{
    const double earlier_rad = grain.formant.phase_rad - TWO_PI * grain.formant.center_hz / fs;
    if (grain.formant.attack_s == 0 && grain.onset >= 1 &&
        fabs(remainder(earlier_rad, M_PI)) < AT_ZERO_RAD) {
        grain.onset--;
        grain.formant.phase_rad = earlier_rad;
        grain.gain *= exp(M_PI * grain.formant.bandwidth_hz / fs);
    }
    return grain;
}

static Grains grains_from(const Listener *listener, Signal x, Repeats repeats, size_t most,
                          double onset, double *share_left)
{
    Arena *arena = listener->arena;
    Sum *sum = arena_alloc(arena, 1, sizeof *sum);
    *sum = (Sum){arena, with_lead(arena, x), repeats, listener->subject->ceiling};
    sum->values[ONSET] = LEAD + onset;
    const double noise = ONLY_ROUNDING * listener->subject->tolerance;
    const double enough = (double)sum->x.count * noise * noise;
    double left = signal_energy(sum->x);
    while (sum->count < min_size(most, MOST_GRAINS) && (sum->count == 0 || left > enough)) {
        const double before = left;
        add_grain(sum);
        left = shorten_attacks(sum, fit_all(sum, true), enough);
        if (!(left < GRAIN_LEAVES * before)) {
            break;
        }
    }
    prune(sum, left, enough);
    left = settle(sum, enough);
    Grains grains = {0};
    for (size_t g = 0; g < sum->count; g++) {
        sum->values[g * EACH + ONSET] = sum->values[(repeats.staggered ? g * EACH : 0) + ONSET];
        Grain grain = grain_of(&sum->values[g * EACH], x.fs);
        grain.onset -= LEAD;
        grain.formant.attack_s *= grain.formant.attack_s * x.fs >= SHORTEST_ATTACK;
        LIST_ADD(arena, grains, from_its_zero(grain, x.fs));
    }
    *share_left = left <= enough ? 0 : left / signal_energy(sum->x);
    return grains;
}

/* Grains that start together do so at sample 0, or one before it. The wrong one needs more grains.
 */
Grains hear_grains(const Listener *listener, Signal x, Repeats repeats, size_t most,
                   double *share_left)
{
    const Grains plain = grains_from(listener, x, repeats, most, 0, share_left);
    if (repeats.staggered) {
        return plain;
    }
    double left;
    const Grains early = grains_from(listener, x, repeats, min_size(most, plain.count), -1, &left);
    if (left < *share_left || (left == *share_left && early.count < plain.count)) {
        *share_left = left;
        return early;
    }
    return plain;
}

Grains hear_other_rise(Listener *listener, Signal x, Repeats repeats, Grains heard,
                       double share_left)
{
    const Variants variants = listener->subject->variants;
    const Variant *found = NULL;
    Grains best = heard;
    double least = RISE_LEAVES * share_left;
    for (size_t v = 0; v < variants.count && least > 0; v++) {
        if (string_equal(variants.at[v]->id, RISE_VARIANTS[0].id)) {
            double left;
            repeats.rise = variants.at[v];
            const Grains grains = hear_grains(listener, x, repeats, heard.count, &left);
            best = left < least ? grains : best;
            found = left < least ? repeats.rise : found;
            least = fmin(least, left);
        }
    }
    listener->variants =
        found != NULL ? with_variant(listener->variants, found) : listener->variants;
    return best;
}

void guess_fof(Listener *listener, const Params *asked)
{
    double left;
    const Grains plain = hear_grains(listener, listener->x, (Repeats){0}, 1, &left);
    const Grains grains = hear_other_rise(listener, listener->x, (Repeats){0}, plain, left);
    if (grains.count == 0) {
        return;
    }
    const Grain grain = grains.at[0];
    const Formant formant = grain.formant;
    if (grain.onset == -1) {
        take_index_from_one(listener);
    }
    Params *start = offer(listener, asked);
    take_number(listener, start, "center", formant.center_hz);
    take_number(listener, start, "bandwidth", formant.bandwidth_hz);
    take_number(listener, start, "attack", formant.attack_s);
    take_number(listener, start, "phase", formant.phase_rad);
    take_number(listener, start, "duration", signal_duration_s(listener->x));
}
