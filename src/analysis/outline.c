#include "analysis/outline.h"

/* Below this share of the loudest, or −30 dB, a sound counts as silence. */
static const double QUIET = 0.0316;

Outline outline_new(Arena *arena, size_t count, double fs)
{
    enum { MAX_CELLS = 1 << 17, MAX_MILLISECOND = 384 }; /* in samples, at the highest audio rate */
    const size_t step =
        max_size(min_size(sample_count(0.001, fs), MAX_MILLISECOND), count / MAX_CELLS + 1);
    const size_t cells = (count + step - 1) / step;
    return (Outline){count,
                     fs,
                     step,
                     signal_new(arena, 2 * cells, 2 * fs / (double)step),
                     vector_new(arena, cells),
                     vector_new(arena, cells)};
}

/* Keeps two running results of each kind side by side, so that the compiler can use vector
 * instructions. */
void outline_set_cell(const Outline *outline, size_t cell, const double *samples)
{
    enum { ROW = 2, HALF = 2 * ROW, BLOCK = 4 * ROW };
    const size_t count = min_size(outline->step, outline->count - cell * outline->step);
    double low[ROW];
    double high[ROW];
    double energy[ROW] = {0};
    double sum[ROW] = {0};
    for (size_t i = 0; i < ROW; i++) {
        low[i] = high[i] = samples[0];
    }
    size_t n = 0;
    for (; n + BLOCK <= count; n += BLOCK) {
#pragma GCC unroll 1
        for (size_t i = 0; i < ROW; i++) {
            const double a = samples[n + i];
            const double b = samples[n + i + ROW];
            const double c = samples[n + i + HALF];
            const double d = samples[n + i + HALF + ROW];
            low[i] = smaller(low[i], smaller(smaller(a, b), smaller(c, d)));
            high[i] = larger(high[i], larger(larger(a, b), larger(c, d)));
            energy[i] += (a * a + b * b) + (c * c + d * d);
            sum[i] += (a + b) + (c + d);
        }
    }
    for (; n < count; n++) {
        low[0] = smaller(low[0], samples[n]);
        high[0] = larger(high[0], samples[n]);
        energy[0] += samples[n] * samples[n];
        sum[0] += samples[n];
    }
    for (size_t i = 1; i < ROW; i++) {
        low[0] = smaller(low[0], low[i]);
        high[0] = larger(high[0], high[i]);
        energy[0] += energy[i];
        sum[0] += sum[i];
    }
    outline->extremes.at[2 * cell] = low[0];
    outline->extremes.at[2 * cell + 1] = high[0];
    outline->energy.at[cell] = energy[0];
    outline->sum.at[cell] = sum[0];
}

Outline outline_of(Arena *arena, Signal x)
{
    const Outline outline = outline_new(arena, x.count, x.fs);
    for (size_t cell = 0; cell < outline.energy.count; cell++) {
        outline_set_cell(&outline, cell, x.at + cell * outline.step);
    }
    return outline;
}

double span_rms(const Outline *outline, Span span)
{
    const size_t first = span.first / outline->step;
    const size_t end = (span.first + span.count + outline->step - 1) / outline->step;
    double energy = 0;
    for (size_t cell = first; cell < end; cell++) {
        energy += outline->energy.at[cell];
    }
    return sqrt(energy /
                (double)(min_size(end * outline->step, outline->count) - first * outline->step));
}

double outline_rms(const Outline *outline)
{
    return span_rms(outline, (Span){0, outline->count});
}

double outline_mean(const Outline *outline, bool tapered)
{
    double sum = 0;
    double weights = 0;
    for (size_t cell = 0; cell < outline->sum.count; cell++) {
        const double p = ((double)cell + 0.5) / (double)outline->sum.count;
        const double weight = tapered ? p * p * (1 - p) * (1 - p) : 1;
        sum += weight * outline->sum.at[cell];
        weights += weight * (double)min_size(outline->step, outline->count - cell * outline->step);
    }
    return sum / weights;
}

/* The peak-to-peak amplitude of the `cells` that end with `last`. An offset does not change it. */
static double swing(const Outline *outline, size_t last, size_t cells)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t cell = last + 1 - min_size(cells, last + 1); cell <= last; cell++) {
        low = smaller(low, outline->extremes.at[2 * cell]);
        high = larger(high, outline->extremes.at[2 * cell + 1]);
    }
    return high - low;
}

Span one_shot_span(const Outline *outline)
{
    const double begun = 0.002; /* of the peak */
    const double over = 0.01;
    const size_t cells = outline->energy.count;
    const double *extremes = outline->extremes.at;
    const double rest = (extremes[2 * cells - 2] + extremes[2 * cells - 1]) / 2;
    const double peak = swing(outline, cells - 1, cells) / 2;
    size_t first = cells;
    size_t last = 0;
    for (size_t cell = 0; cell < cells; cell++) {
        const double away = larger(extremes[2 * cell + 1] - rest, rest - extremes[2 * cell]);
        first = away > over * peak ? min_size(first, cell) : first;
        last = away > over * peak ? cell : last;
    }
    if (first == cells || last + (cells - first) / 16 + 1 >= cells) {
        return (Span){0};
    }
    const size_t length = last + 1 - first;
    for (const size_t earliest = first - min_size(first, length);
         first > earliest && swing(outline, first, 2) > begun * peak;) {
        first--;
    }
    /* A sound that dies away is much quieter in the second half of its fall to −40 dB. */
    if (swing(outline, last, (length + 1) / 2) > 0.7 * peak && length > 2) {
        return (Span){0};
    }
    const size_t end = min_size((last + 1 + 2 * length) * outline->step, outline->count);
    first = (first - min_size(first, 1)) * outline->step;
    return (Span){first, end - first};
}

Span loudest_span(const Outline *outline, Span within, size_t count)
{
    const size_t step = outline->step;
    const size_t begin = within.first / step;
    const size_t end = (within.first + within.count + step - 1) / step;
    const size_t cells = min_size((count + step - 1) / step, end - begin);
    size_t first = begin;
    double gained = 0; /* since the best place so far */
    for (size_t cell = begin; cell + cells < end; cell++) {
        gained += outline->energy.at[cell + cells] - outline->energy.at[cell];
        if (gained > 0) {
            first = cell + 1;
            gained = 0;
        }
    }
    size_t last = first + cells - 1;
    const double floor = QUIET * swing(outline, last, cells);
    const size_t loud_from = first;
    while (first < last && swing(outline, first, first - loud_from + 1) < floor) {
        first++;
    }
    const size_t loud_to = last;
    while (last > first && swing(outline, loud_to, loud_to - last + 1) < floor) {
        last--;
    }
    return (Span){first * step, min_size((last + 1) * step, outline->count) - first * step};
}

static size_t foot_of_rise(Vector level, size_t top, double dip)
{
    size_t cell = top;
    while (cell > 0 && level.at[cell - 1] > dip + (level.at[top] - dip) / 20) {
        cell--;
    }
    return cell;
}

Vector outline_onsets(Arena *arena, const Outline *outline, double hold_s)
{
    const double rise = 2;
    const double fall = 1.5;
    /* The dip creeps upwards, so that a slow swell, as when a piano's strings beat, is no onset. */
    const double drift = exp2((double)outline->step / outline->fs / 0.4);
    const size_t hold = sample_count(hold_s, outline->fs) / outline->step + 2;
    const Vector level = vector_new(arena, outline->energy.count + 1); /* ends in silence */
    for (size_t cell = 0; cell < outline->energy.count; cell++) {
        level.at[cell] = swing(outline, cell, hold);
    }
    const double floor = QUIET * vector_peak(level);

    LIST(double) onsets = {0};
    bool rising = false;
    double dip = 0;
    size_t top = 0;
    for (size_t cell = 0; cell < level.count; cell++) {
        const double now = level.at[cell];
        if (!rising) {
            dip = smaller(dip * drift, now);
            rising = now > rise * dip && now > floor;
            top = cell;
        } else if (now > level.at[top]) {
            top = cell;
        } else if (now * fall < level.at[top]) {
            LIST_ADD(arena, onsets, (double)(foot_of_rise(level, top, dip) * outline->step));
            rising = false;
            dip = now;
        }
    }
    return (Vector){onsets.at, onsets.count};
}
