#include "analysis/whole/damage.h"

double clipped_share(Signal x, double level, double step)
{
    enum { FLAT = 3, STEEP_STEPS = 12 }; /* samples in a row; the fall within two samples of them */
    size_t clipped = 0;
    for (size_t n = 2; n < x.count; n++) {
        const size_t first = n;
        while (n < x.count && x.at[n] == level) {
            n++;
        }
        if (n - first >= FLAT) {
            const double last = fabs(level - x.at[first - 1]);
            const double before = fabs(level - x.at[first - 2]);
            const bool climbs = last > 0 && before > last && before > STEEP_STEPS * step;
            clipped += climbs ? n - first : 0;
        }
    }
    return (double)clipped / (double)x.count;
}

FoldedHarmonic first_alias(const Tone *tone, double f0_hz)
{
    enum { TRIED = 8, ENOUGH = 3 };
    const double audible_db = 66; /* below the strongest partial */
    const double fs = tone->windowed.fs;
    const double floor = strongest_peak(tone->peaks).amplitude * db_to_amplitude(-audible_db);
    const int first = (int)fmin(fs / 2 / f0_hz, 1e6) + 1;
    const bool crowded = !isnan(folded_pitch_hz(tone)); /* with aliases, and not with noise */
    FoldedHarmonic alias = {0};
    int found = 0;
    for (int k = first; k < first + TRIED; k++) {
        const double hz = alias_hz(k * f0_hz, fs);
        const Peak peak = peak_near(tone->peaks, hz, tone->lobe_hz / 8);
        /* An alias stands alone, whereas a peak of noise has others of its size just beside it. */
        const double beside =
            fmax(peak_near(tone->peaks, hz - tone->lobe_hz, tone->lobe_hz / 2).amplitude,
                 peak_near(tone->peaks, hz + tone->lobe_hz, tone->lobe_hz / 2).amplitude);
        if (fabs(remainder(hz, f0_hz)) > tone->lobe_hz && peak.amplitude > floor &&
            (crowded || !(beside > peak.amplitude / 10))) {
            alias = found++ == 0 ? (FoldedHarmonic){k, peak} : alias;
        }
    }
    return found >= ENOUGH ? alias : (FoldedHarmonic){0};
}

/* Whether a peak is where a harmonic of `top` lands, and no louder than twice a sawtooth's. */
static bool is_folded_harmonic(const Tone *tone, Peak top, Peak peak)
{
    for (int k = 2; k * peak.amplitude < 2 * top.amplitude; k++) {
        if (fabs(alias_hz(k * top.hz, tone->windowed.fs) - peak.hz) < tone->lobe_hz / 8) {
            return true;
        }
    }
    return false;
}

double folded_pitch_hz(const Tone *tone)
{
    enum { FEWEST_HIGH = 2 }; /* aliases in the upper half of the band, where they are strongest */
    const double audible_db = 36;
    const double least_share = 0.9;
    const Peak top = tone_peak_near(tone, strongest_peak(tone->peaks).hz, tone->lobe_hz);
    double between = 0;
    double folded = 0;
    int high = 0;
    for (size_t i = 0; i < tone->peaks.count; i++) {
        const Peak peak = tone->peaks.at[i];
        if (peak.amplitude > top.amplitude * db_to_amplitude(-audible_db) &&
            fabs(remainder(peak.hz, top.hz)) > tone->lobe_hz) {
            const bool fits = is_folded_harmonic(tone, top, peak);
            between += peak.amplitude * peak.amplitude;
            folded += fits ? peak.amplitude * peak.amplitude : 0;
            high += fits && peak.hz > tone->windowed.fs / 4;
        }
    }
    return high >= FEWEST_HIGH && folded > least_share * between ? top.hz : NAN;
}

bool reaches_half_the_rate(Spectrum spectrum)
{
    enum { FEWEST_BINS = 256, EDGE = 100 }; /* the last hundredth of the band */
    const double strong_db = 20;
    const Vector a = spectrum.amplitude;
    const Vector edge = {a.at + (a.count - a.count / EDGE), a.count / EDGE};
    return a.count >= FEWEST_BINS &&
           vector_peak(edge) > vector_peak(a) * db_to_amplitude(-strong_db);
}
