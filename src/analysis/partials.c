#include "analysis/partials.h"

#include "analysis/fft.h"
#include "analysis/pitch.h"
#include "analysis/whole/damage.h"

static Signal part_of(Signal x, Span span)
{
    return signal_slice(x, span.first, span.count);
}

/* A pitch that strays by less than this share, or 14 cents, still has one line for each partial. */
static const double STEADY = 0.008;

/* The side bands of a vibrato or a tremolo lie about this far from their partial. */
static const double VIBRATO_HZ = 7;

static Signal frame_at(Signal x, size_t first, Signal window, Signal frame)
{
    for (size_t n = 0; n < window.count; n++) {
        frame.at[n] = window.at[n] * x.at[first + n];
    }
    return frame;
}

/* The pitch between two frames `shift_s` apart, from how far the phases of the low harmonics move.
 * Each counts by its power, since one that is beating swings widely while it is weak. */
static Peak pitch_between(Signal early, Signal late, double shift_s, double f0_hz)
{
    enum { HARMONICS = 5 };
    double moment = 0;
    double power = 0;
    for (int k = 1; k <= HARMONICS && k * f0_hz < early.fs / 2; k++) {
        const double hz = k * f0_hz;
        const double complex turn =
            dtft(late, hz) * conj(dtft(early, hz)) * cexp(-I * TWO_PI * hz * shift_s);
        moment += cabs(turn) * (hz + carg(turn) / (TWO_PI * shift_s)) / k;
        power += cabs(turn);
    }
    return (Peak){moment / power, sqrt(power), NAN};
}

/* The pitch every few periods. It leaves out the frames that are 20 dB below the loudest, or whose
 * pitch is that of another note. */
static Vector pitch_track(Arena *arena, Signal x, double f0_hz)
{
    enum { MAX_FRAMES = 60, PERIODS = 6 };
    const size_t shift = max_size(1, (size_t)(x.fs / f0_hz / 2));
    const size_t size = sample_count(fmax(PERIODS / f0_hz, 0.01), x.fs);
    if (x.count < 2 * size + shift) {
        return (Vector){0};
    }
    const size_t frames = min_size(MAX_FRAMES, 2 * x.count / size);
    const Signal window = window_new(arena, WINDOW_NUTTALL, size, x.fs);
    const Signal early = signal_new(arena, size, x.fs);
    const Signal late = signal_new(arena, size, x.fs);
    const Vector pitch = vector_new(arena, frames);
    const Vector level = vector_new(arena, frames);
    for (size_t i = 0; i < frames; i++) {
        const size_t first = (x.count - size - shift) * i / (frames - 1);
        const Peak found =
            pitch_between(frame_at(x, first, window, early),
                          frame_at(x, first + shift, window, late), (double)shift / x.fs, f0_hz);
        pitch.at[i] = found.hz;
        level.at[i] = found.amplitude;
    }
    const double floor = vector_peak(level) / 10;
    size_t kept = 0;
    for (size_t i = 0; i < frames; i++) {
        if (level.at[i] > floor && fabs(pitch.at[i] / f0_hz - 1) < 0.15) {
            pitch.at[kept++] = pitch.at[i];
        }
    }
    return (Vector){pitch.at, kept};
}

/* The spectrum of a note with vibrato has no one line at its pitch: take the median instead. */
static void allow_for_wavering(Arena *arena, Signal x, Partials *note)
{
    const Vector track = pitch_track(arena, x, note->f0_hz);
    if (track.count >= 5) {
        const double median_hz = vector_median(track);
        const size_t edge = track.count / 5;
        note->waver = (track.at[track.count - 1 - edge] - track.at[edge]) / 2 / median_hz;
        note->f0_hz = note->waver > STEADY ? median_hz : note->f0_hz;
    }
}

static double band_power(Spectrum spectrum, double low_hz, double high_hz)
{
    double power = 0;
    for (size_t k = (size_t)ceil(fmax(low_hz, 0) / spectrum.bin_hz);
         k < spectrum.amplitude.count && (double)k * spectrum.bin_hz < high_hz; k++) {
        power += spectrum.amplitude.at[k] * spectrum.amplitude.at[k];
    }
    return power;
}

/* Whether a peak is 15 dB above the median of the bins around it, which noise alone almost never
 * is. Where the partials fill all the room between them, there is no telling. */
static bool stands_out(Arena *arena, const Tone *tone, const Partials *note, Peak peak)
{
    if (note->waver > STEADY || note->f0_hz < 5 * tone->lobe_hz) {
        return true;
    }
    const Spectrum spectrum = tone->spectrum;
    const size_t first = (size_t)(fmax(0, peak.hz - note->f0_hz / 2) / spectrum.bin_hz);
    const size_t count =
        min_size((size_t)(note->f0_hz / spectrum.bin_hz), spectrum.amplitude.count - first);
    const double noise = vector_median(vector_copy(arena, spectrum.amplitude.at + first, count));
    return peak.amplitude > noise * db_to_amplitude(15);
}

/* Each partial is looked for one f0 above the last, which follows a piano's stretched series. Its
 * amplitude is that of a sine with the power of the band that it covers. */
static void find_partials(Arena *arena, const Tone *tone, Partials *note)
{
    const Signal x = tone->windowed;
    const double f0_hz = note->f0_hz;
    const double unit_power = signal_energy(window_new(arena, WINDOW_NUTTALL, x.count, x.fs)) *
                              x.fs / tone->spectrum.bin_hz / 4;
    const double strongest = peak_near(tone->peaks, x.fs / 2, (x.fs - f0_hz) / 2).amplitude;
    const size_t count = (size_t)fmin(NOTE_PARTIALS, ceil(x.fs / 2 / f0_hz) - 1);
    note->hz = vector_new(arena, count);
    note->amplitude = vector_new(arena, count);
    double expected_hz = f0_hz;
    for (size_t i = 0; i < count; i++) {
        const double wavering_hz = 1.5 * note->waver * expected_hz;
        const double within_hz = fmin(0.03 * expected_hz + wavering_hz, f0_hz / 4);
        const Peak peak = peak_near(tone->peaks, expected_hz, within_hz);
        const double reach_hz = fmin(tone->lobe_hz + 2 * wavering_hz, f0_hz / 2);
        const bool present = peak.amplitude > strongest * db_to_amplitude(-60) &&
                             stands_out(arena, tone, note, peak);
        note->hz.at[i] = present ? peak.hz : NAN;
        note->amplitude.at[i] =
            present ? sqrt(band_power(tone->spectrum, peak.hz - reach_hz, peak.hz + reach_hz) /
                           unit_power)
                    : 0;
        const bool leads =
            present && peak.amplitude > strongest * db_to_amplitude(-50) && note->waver <= STEADY;
        expected_hz = (leads ? peak.hz : expected_hz) + f0_hz;
    }
}

/* The share of the sinusoids' power, up to the last partial, that lies on the multiples of f0.
 * A bell's partials and the humps of a rumble can repeat well enough by chance, but fail this. */
static double harmonic_share(const Tone *tone, const Partials *note)
{
    const double f0_hz = note->f0_hz;
    const double floor = strongest_peak(tone->peaks).amplitude * db_to_amplitude(-25);
    double harmonic = 0;
    double total = 0;
    for (const Peak *peak = tone->peaks.at; peak < tone->peaks.at + tone->peaks.count; peak++) {
        const double k = round(peak->hz / f0_hz);
        if (peak->amplitude > floor && k <= NOTE_PARTIALS) {
            const double within_hz =
                fmin((0.015 + 2 * note->waver) * k * f0_hz + VIBRATO_HZ, f0_hz / 4);
            const double power = peak->amplitude * peak->amplitude;
            total += power;
            harmonic += fabs(peak->hz - k * f0_hz) < within_hz ? power : 0;
        }
    }
    return total > 0 ? harmonic / total : 1;
}

/* Any few frequencies are near the multiples of something low enough. To be heard as a pitch, f0
 * needs one of its first three harmonics, or two harmonics that are close neighbours. */
static bool has_support(const Tone *tone, double f0_hz)
{
    const double floor = strongest_peak(tone->peaks).amplitude * db_to_amplitude(-40);
    double last = -INFINITY;
    for (const Peak *peak = tone->peaks.at; peak < tone->peaks.at + tone->peaks.count; peak++) {
        const double k = round(peak->hz / f0_hz);
        if (peak->amplitude > floor && k >= 1 && fabs(peak->hz / f0_hz - k) < 0.25) {
            if (k <= 3 || (k > last && k <= last + 2)) {
                return true;
            }
            last = k;
        }
    }
    return false;
}

Partials partials_of(Arena *arena, Signal x)
{
    enum { PERIODS_TO_PART_PARTIALS = 16 };
    enum { MAX_MEASURED = 1 << 15 }; /* samples; more would only cost memory at a high rate */
    const double least_harmonic_share = 0.8;
    const Outline outline = outline_of(arena, x);
    const Span all = {0, x.count};
    const size_t count = min_size(max_size(1024, sample_count(PITCH_SPAN_S, x.fs)), MAX_MEASURED);
    Partials note = {.measured = loudest_span(&outline, all, count)};
    note.f0_hz = pitch_hz(arena, part_of(x, note.measured));
    if (!isnan(note.f0_hz)) {
        note.measured = loudest_span(
            &outline, all,
            max_size(count, sample_count(PERIODS_TO_PART_PARTIALS / note.f0_hz, x.fs)));
    }
    const Tone tone = tone_of(arena, part_of(x, note.measured));
    const double folded_hz = folded_pitch_hz(&tone);
    if (!isnan(folded_hz)) {
        note.f0_hz = folded_hz;
    } else if (isnan(note.f0_hz)) {
        return note;
    } else {
        allow_for_wavering(arena, x, &note);
        if (harmonic_share(&tone, &note) < least_harmonic_share ||
            !has_support(&tone, note.f0_hz)) {
            return (Partials){NAN, .measured = note.measured};
        }
    }
    find_partials(arena, &tone, &note);
    return note;
}
