#include "analysis/whole/mean.h"

#include "analysis/spectrogram.h"

static Spectrum roots_of(Vector power, double scale, double bin_hz)
{
    for (size_t k = 0; k < power.count; k++) {
        power.at[k] = sqrt(scale * power.at[k]);
    }
    return (Spectrum){power, bin_hz};
}

/* Fades x in and out over a millisecond. An abrupt end is a click, which spreads over the whole
 * spectrum. */
static void soften_ends(Signal frame, size_t first, size_t pad, Signal x)
{
    const size_t fade = min_size(sample_count(0.001, x.fs), x.count / 100);
    for (size_t i = 0; i < 2 * fade; i++) {
        const size_t n = pad + (i < fade ? i : x.count - 1 - (i - fade));
        if (n >= first && n - first < frame.count) {
            frame.at[n - first] *=
                pow(sin(M_PI / 2 * ((double)(i < fade ? i : i - fade) + 0.5) / (double)fade), 2);
        }
    }
}

MeanSpectra mean_spectra_of(Arena *arena, Signal x, Signal window, size_t fft_size)
{
    enum { OVERLAP = 3 }; /* the squares of that many Hann windows add up to a constant */
    const Vector within = vector_new(arena, fft_size / 2 + 1);
    const Vector even = vector_new(arena, within.count);
    const ArenaMark scratch = arena_mark(arena);
    Fft *fft = fft_new(arena, fft_size);
    const Signal frame = signal_new(arena, window.count, x.fs);
    const size_t hop = max_size(window.count / OVERLAP, 1);
    /* Positions count from `pad` samples before x, so that the whole frames lie in its middle. */
    const size_t pad = OVERLAP * hop - (x.count - window.count) % hop / 2;
    size_t whole = 0;
    double partly = 0; /* the power of a unit sine in the other frames */
    for (size_t first = 0; first < pad + x.count; first += hop) {
        const size_t missing = pad - min_size(first, pad);
        if (missing == 0 && first - pad + window.count <= x.count) {
            add_frame_power(within, 1, fft, window, x.at + (first - pad));
            whole++;
        } else {
            signal_fill(frame, 0);
            signal_add(signal_slice(frame, missing, frame.count),
                       signal_slice(x, first + missing - pad, frame.count), 1);
            const size_t inside = min_size(pad + x.count - first, window.count);
            double share = 0;
            for (size_t n = missing; n < inside; n++) {
                share += window.at[n] / 2;
            }
            partly += share * share;
            soften_ends(frame, first, pad, x);
            add_frame_power(even, 1, fft, window, frame.at);
        }
    }
    arena_release(arena, scratch);
    signal_add((Signal){even.at, even.count}, (Signal){within.at, within.count}, 1);
    const double bin_hz = x.fs / (double)fft_size;
    return (MeanSpectra){roots_of(within, 1 / (double)whole, bin_hz),
                         roots_of(even, (double)hop / (double)x.count, bin_hz),
                         sqrt(((double)whole + partly) * (double)hop / (double)x.count)};
}

/* Each bin is shared between the two nearest bands, so that a line on a border does no harm. */
static Vector band_powers(Arena *arena, Windowed x, double band_hz)
{
    const Vector a = x.spectrum.amplitude;
    const Vector power = vector_new(arena, (size_t)(x.window.fs / 2 / band_hz) + 3);
    const double scale = x.spectrum.bin_hz / signal_energy(x.window) / (x.gain * x.gain);
    const double bands_per_bin = x.spectrum.bin_hz / band_hz;
    for (size_t k = 0; k < a.count; k++) {
        const double place = (double)k * bands_per_bin;
        const size_t band = (size_t)place;
        const double own = scale * a.at[k] * a.at[k];
        power.at[band] += ((double)band + 1 - place) * own;
        power.at[band + 1] += (place - (double)band) * own;
    }
    return power;
}

bool spectra_agree(Arena *arena, Windowed coarse, Windowed fine)
{
    enum { BAND_BINS = 16 };
    const double apart = 0.15;      /* of a band's power */
    const double leaking = 0.03;    /* of its neighbours' */
    const double negligible = 1e-3; /* of the strongest band's */
    const ArenaMark scratch = arena_mark(arena);
    const double band_hz = BAND_BINS / signal_duration_s(coarse.window);
    const Vector a = band_powers(arena, coarse, band_hz);
    const Vector b = band_powers(arena, fine, band_hz);
    const double floor = negligible * vector_peak(b);
    bool agree = true;
    for (size_t i = 0; agree && i < a.count; i++) {
        const size_t from = i - min_size(i, 2);
        const double around = vector_peak((Vector){b.at + from, min_size(i + 3, b.count) - from});
        agree =
            fabs(a.at[i] - b.at[i]) <= apart * smaller(a.at[i], b.at[i]) + leaking * around + floor;
    }
    arena_release(arena, scratch);
    return agree;
}

Windowed fair_spectrum(Arena *arena, MeanSpectra spectra, Signal window)
{
    const Windowed within = {spectra.within, window, 1};
    const Windowed even = {spectra.even, window, 1 / spectra.even_line};
    signal_scale((Signal){even.spectrum.amplitude.at, even.spectrum.amplitude.count}, even.gain);
    return spectra_agree(arena, within, even) ? within : even;
}
