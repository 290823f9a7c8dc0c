/* A student's own grains. Each round puts a grain on the highest peak of what is left, and then
 * fits all of them again, as Li and Stoica's RELAX does for sinusoids. */
#include "analysis/amplitude.h"
#include "analysis/fft.h"
#include "analysis/stft.h"
#include "check/variants/shared.h"
#include "fof/guess_sum.h"

enum { MOST_SAMPLES = 32768, ATTACK_STEPS = 32 };
/* Silent samples put before x, since a grain whose index counts from 1 starts before it. */
enum { LEAD = 2 };

static const double FADED_DB = 80; /* below the peak; what follows is not fitted */
/* A new grain starts from the best pair of these. */
static const double ATTACKS_S[] = {0.0003, 0.001, 0.003, 0.01};
static const double WIDTHS_HZ[] = {15, 50, 150, 400};
/* An attack of fewer samples touches only the first, so it is none. */
static const double SHORTEST_ATTACK = 1.05;
static const double BRIEF_ATTACK = 1.5; /* touches the second sample, and no other */
static const double ATTACK_STEP = 1.2;  /* from there, in a scan */
/* One of fewer than this may only hide the sample at which a sine starts from 0. */
static const double DOUBTFUL_ATTACK = 3;
static const double RISEN = 0.8; /* of an attack; the grain is then at 0.9 */
static const double AT_ZERO_RAD = 0.01;
/* In time constants. A grain has all but died away before a longer attack ends. */
static const double LONG_ATTACK = 2.5;
/* Grains that stop as early as they may leave less than this share of the energy. */
static const double STOPS_LEAVE = 2e-3;
/* Another grain has to leave less than this share of what was left. */
static const double GRAIN_LEAVES = 0.9;
/* Grains that leave less than this share of the tolerance, as an RMS level, leave only rounding. */
static const double ONLY_ROUNDING = 0.2;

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

static void add_grain(FofSum *sum)
{
    const Signal left = signal_new(sum->arena, sum->x.count, sum->x.fs);
    sum->rendered[sum->count] = signal_new(sum->arena, left.count, left.fs);
    sum_residual(sum, sum->values, left);
    const Spectrum spectrum = raw_spectrum_of(sum->arena, left, padded_size(left.count, 4));
    const double hz = (double)strongest_bin(spectrum.amplitude, 1) * spectrum.bin_hz;
    const double period = sum->repeats.period;
    const double loudest = sum->repeats.staggered ? loudest_at(left, hz) : 0;
    /* Where grains repeat, the loudest may be a later repeat. */
    const size_t repeats = period > 0 ? (size_t)(loudest / period) + 1 : 1;
    const size_t shapes = COUNT_OF(ATTACKS_S) * COUNT_OF(WIDTHS_HZ);
    double most = -INFINITY;
    for (size_t i = 0; i < shapes * repeats; i++) {
        const size_t repeat = i / shapes;
        const double attack_s = ATTACKS_S[i % COUNT_OF(ATTACKS_S)];
        const double onset = loudest - (double)repeat * period - 0.7 * attack_s * left.fs;
        double v[EACH] = {[CENTRE] = hz,
                          [WIDTH] = WIDTHS_HZ[i % shapes / COUNT_OF(ATTACKS_S)],
                          [RISE] = attack_s,
                          [ONSET] =
                              sum->repeats.staggered ? fmax(LEAD, onset) : sum->values[ONSET]};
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
static double shorten_attacks(FofSum *sum, double left, double enough)
{
    for (size_t g = 0; g < sum->count && left > enough; g++) {
        double *v = &sum->values[g * EACH];
        const double alpha_per_s = M_PI * fabs(v[WIDTH]);
        if (fabs(v[RISE]) * alpha_per_s < LONG_ATTACK) {
            continue;
        }
        const FofSum kept = *sum;
        const Signal others_leave = signal_new(sum->arena, sum->x.count, sum->x.fs);
        sum_residual(sum, sum->values, others_leave);
        signal_add(others_leave, sum->rendered[g], 1);
        v[RISE] = 2 / alpha_per_s;
        v[WIDTH] /= 3;
        v[ONSET] = sum->repeats.staggered || g == 0 ? v[ONSET] : sum->values[ONSET];
        fit_phasor(sum, v, others_leave);
        const double now = fit_sum(sum, true);
        for (size_t i = 0; !(now < left) && i < sum->count * EACH; i++) {
            sum->values[i] = kept.values[i];
        }
        left = fmin(left, now);
    }
    return left;
}

/* Least squares can step over an attack of a sample or two, and beyond it there is no slope. Nor
 * can it follow one that ends in a jump. So each attack is tried at every length too. */
static double scan_attacks(FofSum *sum, double left, double enough)
{
    const Signal others_leave = signal_new(sum->arena, sum->x.count, sum->x.fs);
    for (size_t g = 0; g < sum->count && left > enough; g++) {
        const bool brief = fabs(sum->values[g * EACH + RISE]) * sum->x.fs < DOUBTFUL_ATTACK;
        if (!brief && sum->repeats.rise == NULL) {
            continue;
        }
        sum_residual(sum, sum->values, others_leave);
        signal_add(others_leave, sum->rendered[g], 1);
        FofSum best = *sum;
        double most = -INFINITY;
        for (int step = 0; step < ATTACK_STEPS; step++) {
            FofSum tried = *sum;
            double *v = &tried.values[g * EACH];
            v[RISE] = BRIEF_ATTACK / sum->x.fs * pow(ATTACK_STEP, step);
            v[ONSET] = sum->repeats.staggered ? v[ONSET] : sum->values[ONSET];
            const double taken = fit_phasor(sum, v, others_leave);
            best = taken > most ? tried : best;
            most = fmax(most, taken);
        }
        left = keep_if_better(sum, &best, left);
    }
    return left;
}

/* Where each repeat starts is found along the way: between two samples, or on one beside. */
static double place_repeats(FofSum *sum, double left)
{
    static double (*const WAYS[])(double) = {NULL, round, nearbyint, tolerant_floor};
    const Signal residual = signal_new(sum->arena, sum->x.count, sum->x.fs);
    FofSum best = *sum;
    double least = CLEARLY_BETTER * left;
    for (size_t i = 0; sum->repeats.period > 0 && i < COUNT_OF(WAYS); i++) {
        FofSum tried = *sum;
        tried.repeats.to_sample = WAYS[i];
        forget_renders(&tried);
        sum_residual(&tried, tried.values, residual);
        const double now = left_after_phasors(&tried, residual);
        best = now < least ? tried : best;
        least = fmin(least, CLEARLY_BETTER * now);
    }
    forget_renders(sum);
    return best.repeats.to_sample == sum->repeats.to_sample ? left
                                                            : keep_if_better(sum, &best, left);
}

/* A student's grains may stop once they have died away, and more grains would then be found to
 * cancel ours. So this fits them again, with each sample counting less by what may be missing
 * there. It keeps that fit, and its weights, where it leaves no more than `enough`. */
static double allow_for_stops(FofSum *sum, double left, double enough)
{
    const Signal x = sum->x;
    if (left <= enough || left > STOPS_LEAVE * signal_energy(x)) {
        return left;
    }
    FofSum tried = *sum;
    tried.weights = signal_new(sum->arena, x.count, x.fs);
    for (size_t g = 0; g < sum->count; g++) {
        const Grain grain = grain_from_values(&sum->values[g * EACH], x.fs);
        const double decay_per_s = M_PI * grain.formant.bandwidth_hz;
        const double over_s = grain_over_s(grain.formant);
        for (size_t m = 0;
             m == 0 || (sum->repeats.period > 0 && repeat_onset(sum->repeats, m) < (double)x.count);
             m++) {
            const double stop = grain.onset + repeat_onset(sum->repeats, m) + over_s * x.fs;
            add_exponential(signal_slice(tried.weights, sample_count(stop, 1), x.count),
                            grain.gain * exp(-decay_per_s * over_s), decay_per_s);
        }
    }
    const double noise = sqrt(enough / (double)x.count);
    for (size_t n = 0; n < x.count; n++) {
        tried.weights.at[n] = noise / (noise + tried.weights.at[n]);
    }
    forget_renders(sum);
    forget_renders(&tried);
    const double now = fit_sum(&tried, true);
    *sum = now <= enough ? tried : *sum;
    return now <= enough ? now : left;
}

/* Takes out each grain that the others can do without, as when two have shared one formant. */
static double prune(FofSum *sum, double left, double enough)
{
    for (size_t g = sum->count; sum->count > 1 && g-- > 0;) {
        const Grain grain = grain_from_values(&sum->values[g * EACH], sum->x.fs);
        bool doubtful = signal_energy(sum->rendered[g]) < 100 * left;
        for (size_t other = 0; other < sum->count; other++) {
            doubtful |= other != g && fabs(sum->values[other * EACH + CENTRE] -
                                           grain.formant.center_hz) < grain.formant.bandwidth_hz;
        }
        FofSum fewer = *sum;
        fewer.count--;
        for (size_t i = 0; i < EACH; i++) {
            fewer.values[g * EACH + i] = sum->values[fewer.count * EACH + i];
        }
        fewer.values[ONSET] = (sum->repeats.staggered ? &fewer : sum)->values[ONSET];
        forget_renders(&fewer);
        forget_renders(sum);
        const double fewer_left = doubtful ? fit_sum(&fewer, true) : INFINITY;
        if (fewer_left < fmax(2 * left, enough)) {
            *sum = fewer;
            left = fewer_left;
        }
        sum_residual(sum, sum->values, signal_new(sum->arena, sum->x.count, sum->x.fs));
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
static double settle_onsets(FofSum *sum, double shortest)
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
    return fit_sum(sum, false);
}

/* Does without the doubtful attacks, unless the samples need them. */
static double settle(FofSum *sum, double enough)
{
    FofSum plain = *sum;
    const double left = settle_onsets(sum, SHORTEST_ATTACK);
    forget_renders(&plain);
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

static HeardGrains grains_from(const Listener *listener, Signal x, Repeats repeats, size_t most,
                               double onset)
{
    Arena *arena = listener->arena;
    FofSum *sum = arena_alloc(arena, 1, sizeof *sum);
    *sum = (FofSum){arena, with_lead(arena, x), repeats, listener->subject->ceiling};
    sum->values[ONSET] = LEAD + onset;
    const double noise = ONLY_ROUNDING * listener->subject->tolerance;
    const double enough = (double)sum->x.count * noise * noise;
    double left = signal_energy(sum->x);
    while (sum->count < min_size(most, MOST_GRAINS) && (sum->count == 0 || left > enough)) {
        const double before = left;
        add_grain(sum);
        left = place_repeats(sum, fit_sum(sum, true));
        left = scan_attacks(sum, shorten_attacks(sum, left, enough), enough);
        left = allow_for_stops(sum, left, enough);
        if (!(left < GRAIN_LEAVES * before)) {
            break;
        }
    }
    prune(sum, left, enough);
    left = settle(sum, enough);
    Grains grains = {0};
    for (size_t g = 0; g < sum->count; g++) {
        sum->values[g * EACH + ONSET] = sum->values[(repeats.staggered ? g * EACH : 0) + ONSET];
        Grain grain = grain_from_values(&sum->values[g * EACH], x.fs);
        grain.onset -= LEAD;
        grain.formant.attack_s *= grain.formant.attack_s * x.fs >= SHORTEST_ATTACK;
        LIST_ADD(arena, grains, from_its_zero(grain, x.fs));
    }
    return (HeardGrains){grains, sum->repeats, left <= enough ? 0 : left / signal_energy(sum->x)};
}

/* Grains that start together do so at sample 0, or one before it. The wrong one needs more grains.
 */
HeardGrains hear_grains(const Listener *listener, Signal x, Repeats repeats, size_t most)
{
    const HeardGrains plain = grains_from(listener, x, repeats, most, 0);
    const size_t fewer = plain.grains.count - (plain.share_left == 0);
    if (repeats.staggered || fewer == 0) {
        return plain;
    }
    const HeardGrains early = grains_from(listener, x, repeats, fewer, -1);
    return early.share_left < plain.share_left || early.share_left == 0 ? early : plain;
}
