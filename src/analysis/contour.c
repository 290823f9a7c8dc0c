#include "analysis/contour.h"

#include "analysis/peaks.h"
#include "analysis/prominence.h"
#include "analysis/stft.h"

#include <stdint.h>

/* One step of Viterbi's algorithm. `score` is that of the best path that ends in each bin. A bin
 * may continue another bin's path instead, at `price` for each bin between them; `origin` records
 * which. */
static void spread(Vector score, uint32_t *origin, double price)
{
    for (size_t k = 0; k < score.count; k++) {
        origin[k] = (uint32_t)k;
        if (k > 0 && score.at[k - 1] - price > score.at[k]) {
            score.at[k] = score.at[k - 1] - price;
            origin[k] = origin[k - 1];
        }
    }
    for (size_t k = score.count - 1; k-- > 0;) {
        if (score.at[k + 1] - price > score.at[k]) {
            score.at[k] = score.at[k + 1] - price;
            origin[k] = origin[k + 1];
        }
    }
}

/* The top of the hill on which a bin lies, if that is within the window's main lobe. */
static Peak peak_at(Spectrum spectrum, size_t bin)
{
    const double *a = spectrum.amplitude.at;
    const size_t last = spectrum.amplitude.count - 2;
    size_t k = min_size(max_size(bin, 1), last);
    for (int step = 0; step < 2; step++) {
        k = k < last && a[k + 1] > a[k] ? k + 1 : k > 1 && a[k - 1] > a[k] ? k - 1 : k;
    }
    if (a[k] < fmax(a[k - 1], a[k + 1]) || fmin(a[k - 1], a[k + 1]) < a[k] / 2) {
        return (Peak){(double)k * spectrum.bin_hz, a[k], NAN};
    }
    const Vertex top = parabola_vertex(amplitude_to_db(a[k - 1]), amplitude_to_db(a[k]),
                                       amplitude_to_db(a[k + 1]));
    return (Peak){((double)k + top.offset) * spectrum.bin_hz,
                  a[k] > 0 ? db_to_amplitude(top.height) : 0, NAN};
}

static Contour contour_new(Arena *arena, Framing framing)
{
    return (Contour){vector_new(arena, framing.frames), vector_new(arena, framing.frames),
                     framing.step_s};
}

Contour follow_ridge(Arena *arena, Signal x, double frame_s)
{
    const Framing framing = framing_of(x, frame_s, frame_s / 4, 2);
    const Contour ridge = contour_new(arena, framing);
    const ArenaMark scratch = arena_mark(arena);
    const Stft stft = stft_of(arena, x, framing);
    const size_t bins = stft.bins;
    const double price = 0.03 * vector_peak((Vector){stft.amplitude, framing.frames * bins});
    uint32_t *origin = arena_alloc(arena, framing.frames * bins, sizeof *origin);
    const Vector score = vector_new(arena, bins);
    for (size_t i = 0; i < framing.frames; i++) {
        spread(score, origin + i * bins, price);
        for (size_t k = 0; k < bins; k++) {
            score.at[k] += stft.amplitude[i * bins + k];
        }
    }
    size_t bin = strongest_bin(score, 0);
    for (size_t i = framing.frames; i-- > 0; bin = origin[i * bins + bin]) {
        const Peak peak = peak_at(stft_frame(&stft, i), bin);
        ridge.hz.at[i] = peak.hz;
        ridge.amplitude.at[i] = peak.amplitude;
    }
    arena_release(arena, scratch);
    return ridge;
}

Contours follow_partials(Arena *arena, Signal x, size_t most)
{
    const Stft stft = stft_of(arena, x, framing_of(x, 0.04, 0.02, 4));
    const Signal window = window_new(arena, WINDOW_HANN, sample_count(0.04, x.fs), x.fs);
    const ProminentPeaks peaks = prominent_peaks(arena, stft_mean(arena, &stft), window, most);
    Contours partials = {0};
    for (const ProminentPeak *peak = peaks.at; peak < peaks.at + peaks.count; peak++) {
        const Contour partial = contour_new(arena, stft.framing);
        const size_t bin = (size_t)lround(peak->hz / stft.bin_hz);
        for (size_t i = 0; i < partial.hz.count; i++) {
            partial.hz.at[i] = peak->hz;
            partial.amplitude.at[i] = stft.amplitude[i * stft.bins + bin];
        }
        LIST_ADD(arena, partials, partial);
    }
    return partials;
}

/* The RMS amplitude over about 40 ms, which bridges the flutter within a syllable. */
static Vector smoothed(Arena *arena, Contour contour)
{
    const Signal amplitude = {contour.amplitude.at, contour.amplitude.count};
    const size_t reach = sample_count(0.02, 1 / contour.step_s);
    const Vector level = vector_new(arena, amplitude.count);
    for (size_t i = 0; i < level.count; i++) {
        const size_t before = min_size(i, reach);
        level.at[i] = signal_rms(signal_slice(amplitude, i - before, before + reach + 1));
    }
    return level;
}

/* A syllable must rise above a third of the loudest level. It ends when it has fallen to a tenth of
 * its own top, or at the bottom of a dip of 10 dB that parts it from the next one. */
Spans find_syllables(Arena *arena, Contour contour)
{
    const Vector level = smoothed(arena, contour);
    const double loud = vector_peak(level) / 3;
    const double dip = db_to_amplitude(-10);
    const double *a = contour.amplitude.at;
    Spans syllables = {0};
    for (size_t begin = 0, i = 0; i < level.count; begin = i) {
        size_t top = begin;
        size_t bottom = begin;
        for (; i < level.count; i++) {
            if (level.at[top] > loud && level.at[i] > loud &&
                level.at[bottom] < dip * fmin(level.at[top], level.at[i])) {
                i = bottom;
                break;
            }
            if (level.at[i] > level.at[top]) {
                top = bottom = i;
            }
            bottom = level.at[i] < level.at[bottom] ? i : bottom;
        }
        size_t first = top;
        while (first > begin && level.at[first - 1] > level.at[top] / 4) {
            first--;
        }
        while (first < top && a[first + 1] < level.at[top] / 6) {
            first++; /* smoothing made it start early */
        }
        size_t end = top + 1;
        while (end < i && level.at[end] > level.at[top] / 10) {
            end++;
        }
        LIST_ADD(arena, syllables, (Span){first, end - first});
    }
    return syllables;
}

void mute_background(Arena *arena, Contour ridge)
{
    const Spans syllables = find_syllables(arena, ridge);
    const Vector level = smoothed(arena, ridge);
    Vector gaps = {vector_new(arena, level.count).at, 0};
    for (size_t s = 1; s < syllables.count; s++) {
        const Span before = syllables.at[s - 1];
        for (size_t i = before.first + before.count; i < syllables.at[s].first; i++) {
            gaps.at[gaps.count++] = level.at[i];
        }
    }
    const double floor = gaps.count == 0 ? 0 : 1.6 * vector_median(gaps);
    for (size_t i = 0; floor > 0 && i < level.count; i++) {
        ridge.amplitude.at[i] *= level.at[i] > floor ? 1 - pow(floor / level.at[i], 4) : 0;
    }
}

static double value_at(Vector values, double position)
{
    const double within = fmin(fmax(position, 0), (double)(values.count - 1));
    const size_t i = min_size((size_t)within, values.count - 2);
    return values.at[i] + (within - (double)i) * (values.at[i + 1] - values.at[i]);
}

double contour_hz(Contour contour, double time_s)
{
    return value_at(contour.hz, time_s / contour.step_s);
}

double contour_amplitude(Contour contour, double time_s)
{
    return value_at(contour.amplitude, time_s / contour.step_s);
}

double contour_mean_hz(Contour contour, Span span)
{
    double moment = 0;
    double power = 0;
    for (size_t i = span.first; i < span.first + span.count; i++) {
        const double weight = contour.amplitude.at[i] * contour.amplitude.at[i];
        moment += weight * contour.hz.at[i];
        power += weight;
    }
    return power > 0 ? moment / power : contour.hz.at[span.first];
}
