#include "analysis/prominence.h"

#include "analysis/curve.h"
#include "analysis/fft.h"
#include "analysis/peaks.h"

#include <stdlib.h>

static int by_falling_amplitude(const void *a, const void *b)
{
    const Peak *first = *(const Peak *const *)a;
    const Peak *second = *(const Peak *const *)b;
    return first->amplitude != second->amplitude ? (first->amplitude < second->amplitude ? 1 : -1)
                                                 : (first->hz > second->hz ? 1 : -1);
}

/* Whether the spectrum falls by 6 dB on this side of bin `top` before it rises above it. */
static bool falls_away(Vector a, size_t top, bool upward)
{
    for (size_t k = top; k < a.count && a.at[k] <= a.at[top]; k = upward ? k + 1 : k - 1) {
        if (a.at[k] < a.at[top] / 2) {
            return true;
        }
    }
    return false;
}

/* A coarse copy of a long window. Its leakage depends only on its shape and its duration, so the
 * copy gives the same answers sooner. */
static Signal sketch_of(Arena *arena, Signal window)
{
    enum { POINTS = 512 };
    if (window.count <= POINTS) {
        return window;
    }
    const Signal sketch = signal_new(arena, POINTS, POINTS / signal_duration_s(window));
    double sum = 0;
    for (size_t i = 0; i < POINTS; i++) {
        const double place = ((double)i + 0.5) * (double)window.count / POINTS - 0.5;
        const double *w = window.at + (size_t)place;
        sum += sketch.at[i] = w[0] + (place - floor(place)) * (w[1] - w[0]);
    }
    signal_scale(sketch, 2 / sum);
    return sketch;
}

/* What a unit sine reads `off_hz` away from its frequency. */
static double leakage(Signal window, double off_hz)
{
    return cabs(dtft(window, off_hz)) / 2;
}

/* Far from a peak, its side lobes fall at least in proportion to the distance. */
static bool is_side_lobe(Signal window, double off_hz, double share)
{
    const double bin_hz = 1 / signal_duration_s(window);
    const double near_hz = fmin(off_hz, window.fs / 4);
    return share < 2 * near_hz / off_hz *
                       fmax(leakage(window, near_hz), leakage(window, near_hz + bin_hz / 2));
}

static double lowest_between(Spectrum spectrum, double one_hz, double other_hz)
{
    const size_t end = (size_t)(fmax(one_hz, other_hz) / spectrum.bin_hz);
    double lowest = INFINITY;
    for (size_t k = (size_t)(fmin(one_hz, other_hz) / spectrum.bin_hz); k <= end; k++) {
        lowest = smaller(lowest, spectrum.amplitude.at[k]);
    }
    return lowest;
}

/* Between the half-power points of a peak of this amplitude, whose highest bin is `top`. */
static double width_hz(Spectrum spectrum, size_t top, double amplitude)
{
    const double drop_db = HALF_POWER_DB - amplitude_to_db(amplitude / spectrum.amplitude.at[top]);
    const Curve curve = spectrum_curve(&spectrum);
    return drop_db > 0 ? band_width_hz(curve_band(curve, (double)top * spectrum.bin_hz, drop_db))
                       : NAN;
}

/* How much narrower a sinusoid's peak looks when bins this coarse are joined by straight lines. */
static double width_lost_hz(Signal window, double bin_hz, double off_hz)
{
    enum { SIDE = 4 };
    double bins[2 * SIDE + 1];
    for (size_t k = 0; k < COUNT_OF(bins); k++) {
        bins[k] = leakage(window, ((double)k - SIDE) * bin_hz - off_hz);
    }
    return window_width_hz(window) - width_hz((Spectrum){{bins, COUNT_OF(bins)}, bin_hz}, SIDE, 1);
}

/* For bins that are too far apart to fit a parabola. The ratio of the highest bin to its higher
 * neighbour tells how far between them the sinusoid lies; bisection finds that place. */
static ProminentPeak between_bins(Spectrum spectrum, Signal window, size_t top)
{
    const double *a = spectrum.amplitude.at;
    const double ratio = fmax(a[top - 1], a[top + 1]) / a[top];
    double low_hz = 0;
    double high_hz = spectrum.bin_hz / 2;
    for (int i = 0; i < 14; i++) {
        const double off_hz = (low_hz + high_hz) / 2;
        const bool further =
            leakage(window, spectrum.bin_hz - off_hz) < ratio * leakage(window, off_hz);
        *(further ? &low_hz : &high_hz) = off_hz;
    }
    const double amplitude = a[top] / leakage(window, low_hz);
    return (ProminentPeak){
        (double)top * spectrum.bin_hz + copysign(low_hz, a[top + 1] - a[top - 1]),
        amplitude_to_db(amplitude),
        width_hz(spectrum, top, amplitude) + width_lost_hz(window, spectrum.bin_hz, low_hz)};
}

double window_width_hz(Signal window)
{
    double low_hz = 0;
    double high_hz = 2 / signal_duration_s(window);
    for (int i = 0; i < 16; i++) {
        const double off_hz = (low_hz + high_hz) / 2;
        *(leakage(window, off_hz) > M_SQRT1_2 ? &low_hz : &high_hz) = off_hz;
    }
    return low_hz + high_hz;
}

typedef struct {
    Spectrum spectrum;
    Signal window;
    double window_hz; /* its width */
    Peaks tops;       /* in order of frequency */
    size_t lines_in_a_hump;
} Landscape;

/* A peak, and the band around it in which no other peak may be listed. A hump is a cluster of close
 * lines that counts as one peak. */
typedef struct {
    ProminentPeak peak;
    Band band;
    bool is_hump;
    bool is_part; /* of a higher hump, and so no peak at all */
} PeakClaim;
typedef LIST(PeakClaim) PeakClaims;

/* Whether the peak belongs to a stronger one: as a side lobe, as a part of its hump, or on its
 * skirt. The skirt reaches a semitone, unless a gap 30 dB deep lies between the two or both are
 * sharp lines. */
static bool is_in_shadow(const Landscape *land, PeakClaims stronger, ProminentPeak peak)
{
    const double sharp_hz = 1.5 * land->window_hz;
    const double amplitude = db_to_amplitude(peak.level_db);
    for (const PeakClaim *each = stronger.at; each < stronger.at + stronger.count; each++) {
        const double off_hz = fabs(peak.hz - each->peak.hz);
        const double share = db_to_amplitude(peak.level_db - each->peak.level_db);
        const bool two_lines = !each->is_hump && each->peak.width_hz < sharp_hz &&
                               peak.width_hz < sharp_hz && share > 0.03;
        if ((peak.hz >= each->band.low_hz && peak.hz <= each->band.high_hz) ||
            (!two_lines && off_hz < 0.06 * each->peak.hz &&
             lowest_between(land->spectrum, peak.hz, each->peak.hz) > amplitude / 32) ||
            off_hz < each->peak.width_hz || is_side_lobe(land->window, off_hz, share)) {
            return true;
        }
    }
    return false;
}

/* The widest gap between a vibrato's side bands, even if one between them is missing. */
static double side_band_gap_hz(double hz)
{
    return fmin(16, 0.07 * hz);
}

/* One side of a hump: the peak `top`, and then the peaks that follow it closely, upwards or
 * downwards. Those more than 12 dB below it are left out. */
static Peaks flank_of(Arena *arena, const Landscape *land, size_t top, bool upward)
{
    const Peak centre = land->tops.at[top];
    Peaks flank = {0};
    LIST_ADD(arena, flank, centre);
    for (size_t i = upward ? top + 1 : top - 1; i < land->tops.count; i = upward ? i + 1 : i - 1) {
        const Peak next = land->tops.at[i];
        if (fabs(next.hz - flank.at[flank.count - 1].hz) > side_band_gap_hz(centre.hz)) {
            break;
        }
        if (next.amplitude > centre.amplitude / 4) {
            LIST_ADD(arena, flank, next);
        }
    }
    return flank;
}

/* Where the line through a flank's tops last falls through half of the first one's power. */
static double half_power_hz(Peaks flank, double spacing_hz)
{
    const double half = pow(flank.at[0].amplitude, 2) / 2;
    size_t last = flank.count - 1;
    while (pow(flank.at[last].amplitude, 2) < half) {
        last--;
    }
    const Peak above = flank.at[last];
    const Peak below =
        last + 1 < flank.count ? flank.at[last + 1] : (Peak){above.hz + spacing_hz, 0};
    return above.hz + (below.hz - above.hz) * (pow(above.amplitude, 2) - half) /
                          (pow(above.amplitude, 2) - pow(below.amplitude, 2));
}

static double centroid_hz(Spectrum spectrum, Band band)
{
    const size_t first = (size_t)(fmax(band.low_hz, 0) / spectrum.bin_hz);
    const size_t end =
        min_size((size_t)(band.high_hz / spectrum.bin_hz) + 2, spectrum.amplitude.count);
    return (double)first * spectrum.bin_hz +
           spectral_centroid_hz(
               (Spectrum){{spectrum.amplitude.at + first, end - first}, spectrum.bin_hz});
}

/* A vibrato splits a peak into side bands, and noise makes it ragged. This joins such a hump into
 * one peak. */
static PeakClaim claim_of(Arena *arena, const Landscape *land, size_t top, ProminentPeak line)
{
    const ArenaMark scratch = arena_mark(arena);
    const Peaks below = flank_of(arena, land, top, false);
    const Peaks above = flank_of(arena, land, top, true);
    const size_t lines = below.count + above.count - 1;
    PeakClaim claim = {line, {line.hz, line.hz}, lines >= land->lines_in_a_hump};
    const double highest = fmax(strongest_peak(below).amplitude, strongest_peak(above).amplitude);
    claim.is_part = claim.is_hump && highest > below.at[0].amplitude;
    if (claim.is_hump) {
        const Band all = {below.at[below.count - 1].hz, above.at[above.count - 1].hz};
        const double spacing_hz = band_width_hz(all) / (double)(lines - 1);
        const Band half = {half_power_hz(below, -spacing_hz), half_power_hz(above, spacing_hz)};
        const double width_hz = band_width_hz(half);
        const double reach_hz = side_band_gap_hz(line.hz) + width_hz / 2;
        claim.peak.hz =
            centroid_hz(land->spectrum, (Band){half.low_hz - width_hz, half.high_hz + width_hz});
        claim.peak.width_hz = fmax(width_hz, line.width_hz);
        claim.band = (Band){all.low_hz - reach_hz, all.high_hz + reach_hz};
    }
    arena_release(arena, scratch);
    return claim;
}

static ProminentPeaks peaks_of(Arena *arena, Spectrum spectrum, Signal window, size_t most,
                               size_t lines_in_a_hump)
{
    enum { MAX_TRIED = 2000 };
    const bool coarse = spectrum.bin_hz * signal_duration_s(window) > 0.6;
    const Signal sketch = sketch_of(arena, window);
    const Landscape land = {spectrum, sketch, window_width_hz(sketch),
                            spectrum_peaks(arena, spectrum, 60), lines_in_a_hump};
    struct {
        const Peak **at;
        size_t count;
    } ranked = {arena_alloc(arena, land.tops.count, sizeof(Peak *)), land.tops.count};
    for (size_t i = 0; i < ranked.count; i++) {
        ranked.at[i] = &land.tops.at[i];
    }
    qsort(ranked.at, ranked.count, sizeof(Peak *), by_falling_amplitude);
    const double *a = spectrum.amplitude.at;
    PeakClaims claims = {0};
    ProminentPeaks found = {0};
    for (size_t i = 0; i < min_size(ranked.count, MAX_TRIED) && found.count < most; i++) {
        const Peak peak = *ranked.at[i];
        const size_t below = (size_t)(peak.hz / spectrum.bin_hz);
        const size_t top = below + (a[below + 1] > a[below]);
        if (!falls_away(spectrum.amplitude, top, true) ||
            !falls_away(spectrum.amplitude, top, false)) {
            continue;
        }
        const ProminentPeak line = {peak.hz, amplitude_to_db(peak.amplitude),
                                    width_hz(spectrum, top, peak.amplitude)};
        /* No sound makes a peak much narrower than the window: that is a side lobe. */
        if ((coarse || !(line.width_hz < 0.65 * land.window_hz)) &&
            !is_in_shadow(&land, claims, line)) {
            const PeakClaim claim = claim_of(arena, &land, (size_t)(ranked.at[i] - land.tops.at),
                                             coarse ? between_bins(spectrum, sketch, top) : line);
            LIST_ADD(arena, claims, claim);
            if (!claim.is_part) {
                LIST_ADD(arena, found, claim.peak);
            }
        }
    }
    return found;
}

ProminentPeaks prominent_peaks(Arena *arena, Spectrum spectrum, Signal window, size_t most)
{
    return peaks_of(arena, spectrum, window, most, 4);
}

ProminentPeaks wavering_peaks(Arena *arena, Spectrum spectrum, Signal window, size_t most)
{
    return peaks_of(arena, spectrum, window, most, 3);
}
