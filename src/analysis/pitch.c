#include "analysis/pitch.h"

#include "analysis/curve.h"
#include "analysis/fft.h"
#include "analysis/peaks.h"

static const double LOWEST_HEARD_HZ = 15;

/* The inverse transform of a power spectrum is the autocorrelation, Σ x[i]·x[i+τ]. This puts it at
 * time[n] for τ = n + `shift`. A shift by part of a sample is a phase that grows from bin to
 * bin. */
static void correlate(Fft *fft, Vector power, double shift)
{
    const double complex step = cexp(I * TWO_PI * shift / (double)fft->size);
    double complex turn = 1;
    for (size_t k = 0; k < power.count; k++, turn *= step) {
        fft->bins[k] = power.at[k] * turn;
    }
    fft_inverse(fft);
}

Vector autocorrelation(Arena *arena, Signal x)
{
    const size_t lags = x.count / 2;
    const Vector sums = vector_new(arena, lags * LAGS_PER_SAMPLE);
    const ArenaMark scratch = arena_mark(arena);
    Fft *fft = fft_new(arena, power_of_two_from(2 * x.count));
    fft_of(fft, x);
    const Vector power = vector_new(arena, fft->bin_count);
    for (size_t k = 0; k + 1 < power.count; k++) {
        power.at[k] = power_of(fft->bins[k]) / (double)fft->size;
    }
    for (size_t part = 0; 2 * part <= LAGS_PER_SAMPLE; part++) {
        correlate(fft, power, (double)part / LAGS_PER_SAMPLE);
        for (size_t lag = 0; lag < lags; lag++) {
            sums.at[lag * LAGS_PER_SAMPLE + part] = fft->time[lag];
        }
        /* The value at −τ, near the end of the transform, equals that at τ. So it gives lag −
         * shift. */
        for (size_t lag = 1; part > 0 && lag <= lags; lag++) {
            sums.at[lag * LAGS_PER_SAMPLE - part] = fft->time[fft->size - lag];
        }
    }
    arena_release(arena, scratch);
    return sums;
}

/* n(τ) = 2·Σ x[i]·x[i+τ] / Σ (x[i]² + x[i+τ]²), which is 1 where x repeats after τ. */
static Vector similarity_by_lag(Arena *arena, Signal x)
{
    const Vector similarity = autocorrelation(arena, x);
    double energy = 2 * signal_energy(x);
    for (size_t i = 0; i < similarity.count; i++) {
        const size_t lag = i / LAGS_PER_SAMPLE;
        const double first = x.at[lag];
        const double last = x.at[x.count - 1 - lag];
        similarity.at[i] = energy > 0 ? 2 * similarity.at[i] / energy : 0;
        energy -= (first * first + last * last) / LAGS_PER_SAMPLE;
    }
    return similarity;
}

static double best_similarity(Vector s, size_t start, size_t end)
{
    double best = 0;
    for (size_t i = start; i + 1 < min_size(end, s.count); i++) {
        best = s.at[i] >= s.at[i + 1] ? larger(s.at[i], best) : best;
    }
    return best;
}

/* The shortest lag, in samples, at which x repeats nearly as well as it ever does. */
static double period_of(Arena *arena, Signal x)
{
    const double least_clarity = 0.6;
    const double clear = 0.75;
    const double nearly = 0.93;
    const Vector s = similarity_by_lag(arena, x);
    size_t start = 1; /* past the lobe around lag 0 */
    while (start < s.count && s.at[start] > 0) {
        start++;
    }
    /* A wide vibrato repeats best after a whole swing, but that is too slow to be a pitch. */
    const double audible =
        best_similarity(s, start, sample_count(LAGS_PER_SAMPLE / LOWEST_HEARD_HZ, x.fs));
    const double best = audible > clear ? audible : best_similarity(s, start, s.count);
    size_t top = 0;
    for (size_t i = start; best >= least_clarity && i + 1 < s.count; i++) {
        if (s.at[i] >= nearly * best && s.at[i] >= s.at[i + 1] &&
            (top == 0 || s.at[i] > s.at[top])) {
            top = i;
        } else if (top != 0 && s.at[i] < 0) {
            break;
        }
    }
    if (top == 0) {
        return NAN;
    }
    const Vertex vertex = parabola_vertex(s.at[top - 1], s.at[top], s.at[top + 1]);
    return ((double)top + vertex.offset) / LAGS_PER_SAMPLE;
}

/* The f0 whose multiples best fit the low partials, by least squares weighted by power. */
static double fit_to_partials(const Tone *tone, double f0_hz)
{
    enum { PARTIALS = 8 };
    const double floor = strongest_peak(tone->peaks).amplitude * db_to_amplitude(-30);
    double moment = 0;
    double weight = 0;
    for (int k = 1; k <= PARTIALS && f0_hz > 1.1 * tone->lobe_hz; k++) {
        const double within_hz = fmin(0.01 * k * f0_hz, 0.05 * f0_hz);
        if (peak_near(tone->peaks, k * f0_hz, within_hz).amplitude > floor) {
            const Peak partial = tone_peak_near(tone, k * f0_hz, within_hz);
            moment += partial.amplitude * partial.amplitude * partial.hz / k;
            weight += partial.amplitude * partial.amplitude;
        }
    }
    return weight > 0 ? moment / weight : f0_hz;
}

static bool is_multiple(double hz, double f0_hz, double within_hz)
{
    return hz > f0_hz / 2 && fabs(remainder(hz, f0_hz)) < within_hz;
}

/* The spectrum's height a little way from a peak, on its higher side, as a share of the peak. */
static double shoulder(const Tone *tone, Peak peak)
{
    const Curve curve = spectrum_curve(&tone->spectrum);
    const double aside_hz = 0.6 * tone->lobe_hz;
    return fmax(curve_at(curve, peak.hz - aside_hz), curve_at(curve, peak.hz + aside_hz)) /
           peak.amplitude;
}

/* Loud enough to count, and as sharp as the strongest peak: not a ripple on another's skirt. */
static bool is_partial(const Tone *tone, Peak peak, Peak top)
{
    return peak.amplitude > top.amplitude * db_to_amplitude(-32) &&
           shoulder(tone, peak) < fmax(0.25, 1.1 * shoulder(tone, top));
}

/* A narrow formant far above the pitch rings like a tone of its own, and period_of() may return
 * that tone's period. The true f0 then shows as the spacing of the partials. Returns that spacing
 * if every partial is an exact multiple of it, and NAN otherwise. */
static double exact_spacing_hz(const Tone *tone)
{
    const Peak top = strongest_peak(tone->peaks);
    const Peak *end = tone->peaks.at + tone->peaks.count;
    double spacing_hz = INFINITY;
    size_t partials = 0;
    for (const Peak *peak = tone->peaks.at; peak < end; peak++) {
        if (peak->hz != top.hz && is_partial(tone, *peak, top)) {
            spacing_hz = fmin(spacing_hz, fabs(peak->hz - top.hz));
            partials++;
        }
    }
    if (partials < 2 || spacing_hz > 0.51 * top.hz || spacing_hz < 2 * tone->lobe_hz) {
        return NAN;
    }
    const double f0_hz =
        tone_peak_near(tone, top.hz, tone->lobe_hz).hz / round(top.hz / spacing_hz);
    for (const Peak *peak = tone->peaks.at; peak < end; peak++) {
        if (is_partial(tone, *peak, top) && !is_multiple(peak->hz, f0_hz, 0.01 * tone->lobe_hz)) {
            return NAN;
        }
    }
    return f0_hz;
}

/* If the fundamental is weak, period_of() may find a harmonic instead. There are then peaks between
 * the multiples of f0, and they all lie on multiples of f0/2, or of f0/3, and so on, which noise
 * would not. Returns that divisor, or 1. */
static int divisor_for_weak_partials(const Tone *tone, double f0_hz)
{
    enum { LARGEST_DIVISOR = 8 };
    const Peak top = strongest_peak(tone->peaks);
    for (int divisor = 2; divisor <= LARGEST_DIVISOR && f0_hz / divisor > tone->lobe_hz;
         divisor++) {
        double explained = 0;
        double between = 0;
        for (size_t i = 0; i < tone->peaks.count && tone->peaks.at[i].hz < 6 * f0_hz; i++) {
            const Peak peak = tone->peaks.at[i];
            if (is_partial(tone, peak, top) && !is_multiple(peak.hz, f0_hz, 0.06 * f0_hz)) {
                const double power = peak.amplitude * peak.amplitude;
                between += power;
                explained += is_multiple(peak.hz, f0_hz / divisor, 0.002 * peak.hz) ? power : 0;
            }
        }
        if (explained > 0.9 * between) {
            return divisor;
        }
    }
    return 1;
}

/* If fs/f0 is a simple fraction, aliases also lie on the multiples of some f0/n, and look like weak
 * partials. The difference is that aliases grow stronger towards fs/2, while partials fade. */
static bool has_aliases(const Tone *tone, double f0_hz)
{
    const double fs = tone->windowed.fs;
    double strongest[2] = {0}; /* between the harmonics, below and above fs/4 */
    for (const Peak *peak = tone->peaks.at; peak < tone->peaks.at + tone->peaks.count; peak++) {
        if (!is_multiple(peak->hz, f0_hz, 0.06 * f0_hz)) {
            const bool high = peak->hz > fs / 4;
            strongest[high] = larger(peak->amplitude, strongest[high]);
        }
    }
    const double audible = strongest_peak(tone->peaks).amplitude * db_to_amplitude(-60);
    return f0_hz < fs / 10 && strongest[1] > audible && strongest[1] > 1.1 * strongest[0] &&
           strongest[1] < 2 * strongest[0];
}

/* The largest n for which every partial is a multiple of n·f0: 1, unless f0 is too low. */
static int common_harmonic(const Tone *tone, double f0_hz)
{
    const Peak top = strongest_peak(tone->peaks);
    for (int n = 8; n > 1; n--) {
        bool fits = is_multiple(top.hz, n * f0_hz, 0.06 * f0_hz);
        for (const Peak *peak = tone->peaks.at; fits && peak < tone->peaks.at + tone->peaks.count;
             peak++) {
            fits = !is_partial(tone, *peak, top) || is_multiple(peak->hz, n * f0_hz, f0_hz / 2);
        }
        if (fits && f0_hz > 2 * tone->lobe_hz) {
            return n;
        }
    }
    return 1;
}

static Signal without_offset(Arena *arena, Signal x)
{
    double mean = 0;
    for (size_t n = 0; n < x.count; n++) {
        mean += x.at[n] / (double)x.count;
    }
    const Signal centred = signal_copy(arena, x);
    for (size_t n = 0; n < x.count; n++) {
        centred.at[n] -= mean;
    }
    return centred;
}

double pitch_hz(Arena *arena, Signal x)
{
    const size_t count = min_size(x.count, max_size(1024, sample_count(PITCH_SPAN_S, x.fs)));
    const ArenaMark scratch = arena_mark(arena);
    const Signal middle = signal_slice(x, (x.count - count) / 2, count);
    const Signal centred = without_offset(arena, middle);
    double f0_hz = NAN;
    if (count >= 8 && signal_peak(centred) > 1e-9 * signal_peak(middle)) {
        f0_hz = x.fs / period_of(arena, centred);
    }
    if (!isnan(f0_hz)) {
        const Tone tone = tone_of(arena, centred);
        f0_hz = fit_to_partials(&tone, f0_hz);
        if (!has_aliases(&tone, f0_hz)) {
            const double spacing_hz = exact_spacing_hz(&tone);
            f0_hz =
                isnan(spacing_hz) ? f0_hz / divisor_for_weak_partials(&tone, f0_hz) : spacing_hz;
            f0_hz *= common_harmonic(&tone, f0_hz);
        }
    }
    arena_release(arena, scratch);
    return f0_hz;
}
