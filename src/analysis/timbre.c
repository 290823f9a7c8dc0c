#include "analysis/timbre.h"

Vector harmonic_amplitudes(Arena *arena, const Tone *tone, double f0_hz, size_t count,
                           double within_hz)
{
    const double below_nyquist = ceil(tone->windowed.fs / 2 / f0_hz) - 1;
    const Vector amplitudes = vector_new(arena, (size_t)fmin((double)count, below_nyquist));
    for (size_t i = 0; i < amplitudes.count; i++) {
        const Peak peak = tone_peak_near(tone, (double)(i + 1) * f0_hz, within_hz);
        amplitudes.at[i] = isnan(peak.hz) ? 0 : peak.amplitude;
    }
    return amplitudes;
}

double harmonic_percent(Vector amplitudes, size_t first, size_t step)
{
    if (amplitudes.count == 0 || amplitudes.at[0] == 0) {
        return NAN;
    }
    double power = 0;
    for (size_t k = first; k <= amplitudes.count; k += step) {
        power += amplitudes.at[k - 1] * amplitudes.at[k - 1];
    }
    return 100 * sqrt(power) / amplitudes.at[0];
}

double inharmonic_power_db(const Tone *tone, double f0_hz)
{
    const double reach_hz = 1.5 * tone->lobe_hz; /* an envelope widens the lobes */
    if (f0_hz < 4 * reach_hz) {
        return NAN;
    }
    const Vector a = tone->spectrum.amplitude;
    double between = 0;
    double total = 0;
    for (size_t k = 0; k < a.count; k++) {
        const double harmonic = (double)k * tone->spectrum.bin_hz / f0_hz;
        const double off_hz = fabs(harmonic - (double)(size_t)(harmonic + 0.5)) * f0_hz;
        total += a.at[k] * a.at[k];
        between += off_hz > reach_hz ? a.at[k] * a.at[k] : 0;
    }
    return total > 0 ? amplitude_to_db(sqrt(between / total)) : NAN;
}

double crest_factor_db(Signal x)
{
    const double rms = signal_rms(x);
    return rms > 0 ? amplitude_to_db(signal_peak(x) / rms) : NAN;
}

double power_share(Peaks peaks, double center_hz, double width_hz)
{
    double inside = 0;
    double total = 0;
    for (size_t i = 0; i < peaks.count; i++) {
        const double power = peaks.at[i].amplitude * peaks.at[i].amplitude;
        total += power;
        inside += 2 * fabs(peaks.at[i].hz - center_hz) <= width_hz ? power : 0;
    }
    return inside / total;
}

double power_bandwidth_hz(Peaks peaks, double center_hz, double share)
{
    double least_hz = NAN;
    for (size_t i = 0; i < peaks.count; i++) {
        const double width_hz = 2 * fabs(peaks.at[i].hz - center_hz);
        if (!(width_hz >= least_hz) && power_share(peaks, center_hz, width_hz) >= share) {
            least_hz = width_hz;
        }
    }
    return least_hz;
}
