#include "analysis/peaks.h"

#include "analysis/fft.h"

Vertex parabola_vertex(double before, double middle, double after)
{
    const double curvature = before - 2 * middle + after;
    const double offset = curvature < 0 ? (before - after) / (2 * curvature) : 0;
    return (Vertex){offset, middle - (before - after) * offset / 4};
}

static Peak peak_through(double hz, double step_hz, double before, double middle, double after)
{
    const Vertex top =
        parabola_vertex(amplitude_to_db(before), amplitude_to_db(middle), amplitude_to_db(after));
    return (Peak){hz + top.offset * step_hz, db_to_amplitude(top.height), NAN};
}

Peaks spectrum_peaks(Arena *arena, Spectrum spectrum, double range_db)
{
    const double *a = spectrum.amplitude.at;
    const size_t count = spectrum.amplitude.count;
    const double floor = vector_peak(spectrum.amplitude) * db_to_amplitude(-range_db);
    Peaks peaks = {0};
    for (size_t k = 1; k + 1 < count; k++) {
        if (a[k] > floor && a[k] > a[k - 1] && a[k] >= a[k + 1]) {
            LIST_ADD(arena, peaks,
                     peak_through((double)k * spectrum.bin_hz, spectrum.bin_hz, a[k - 1], a[k],
                                  a[k + 1]));
        }
    }
    return peaks;
}

Peak peak_near(Peaks peaks, double hz, double within_hz)
{
    Peak highest = {NAN, NAN, NAN};
    for (size_t i = 0; i < peaks.count && peaks.at[i].hz <= hz + within_hz; i++) {
        if (peaks.at[i].hz >= hz - within_hz && !(peaks.at[i].amplitude <= highest.amplitude)) {
            highest = peaks.at[i];
        }
    }
    return highest;
}

Peak strongest_peak(Peaks peaks)
{
    return peak_near(peaks, 0, INFINITY);
}

Tone tone_of(Arena *arena, Signal x)
{
    Tone tone = {.windowed = windowed(arena, x, WINDOW_NUTTALL),
                 .lobe_hz = NUTTALL_LOBE_BINS / signal_duration_s(x)};
    tone.spectrum = raw_spectrum_of(arena, tone.windowed, padded_size(x.count, 2));
    tone.peaks = spectrum_peaks(arena, tone.spectrum, 90);
    return tone;
}

Peak tone_peak_near(const Tone *tone, double hz, double within_hz)
{
    const Peak coarse = peak_near(tone->peaks, hz, within_hz);
    if (isnan(coarse.hz)) {
        return coarse;
    }
    /* One more parabola, through the DTFT at a hundredth of a bin on either side. */
    const Signal x = tone->windowed;
    const double step_hz = 0.01 / signal_duration_s(x);
    const double top_hz = peak_through(coarse.hz, step_hz, cabs(dtft(x, coarse.hz - step_hz)),
                                       cabs(dtft(x, coarse.hz)), cabs(dtft(x, coarse.hz + step_hz)))
                              .hz;
    const double complex value = dtft(x, top_hz);
    return (Peak){top_hz, cabs(value), carg(I * value)}; /* a sine's transform lags by π/2 */
}
