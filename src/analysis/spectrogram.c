#include "analysis/spectrogram.h"

#include <string.h>

enum { USUAL_COLUMNS = 400, USUAL_ROWS = 280 };

/* More padding than this adds nothing that the eye sees, or takes too long. */
enum { MAX_PADDING = 8, MAX_PADDED_SIZE = 1 << 16 };

static double bin_hz(const Spectrogram *spectrogram)
{
    return spectrogram->fs / (double)spectrogram->transform_size;
}

static size_t bins_shown(const Spectrogram *spectrogram)
{
    const size_t bins = (size_t)ceil(spectrogram->spec.fmax_hz / bin_hz(spectrogram)) + 1;
    return min_size(max_size(bins, 2), spectrogram->transform_size / 2 + 1);
}

static size_t transform_size(SpectrogramSpec spec, double fs)
{
    const double wanted = (double)spec.most_rows * fs / (spec.fmax_hz - spec.fmin_hz);
    size_t size = spec.fft_size;
    while ((double)size < wanted && size < min_size(MAX_PADDING * spec.fft_size, MAX_PADDED_SIZE)) {
        size *= 2;
    }
    return size;
}

static Vector row_frequencies(Arena *arena, const Spectrogram *spectrogram)
{
    const SpectrogramSpec spec = spectrogram->spec;
    const size_t rows = spec.most_rows > 0 ? spec.most_rows : USUAL_ROWS;
    const double step_hz = bin_hz(spectrogram);
    const size_t end = bins_shown(spectrogram);
    const size_t first = min_size((size_t)(spec.fmin_hz / step_hz), end - 2);
    const double top_hz = (double)(end - 1) * step_hz;
    if (!spec.log_frequency) {
        return vector_ramp(arena, (double)first * step_hz, top_hz, min_size(end - first, rows));
    }
    const double bottom_hz = spec.fmin_hz > 0 ? spec.fmin_hz : fmin(fmax(step_hz, 20), top_hz / 4);
    const Vector row_hz = vector_ramp(arena, log(bottom_hz), log(top_hz), rows);
    for (size_t row = 0; row < row_hz.count; row++) {
        row_hz.at[row] = exp(row_hz.at[row]);
    }
    return row_hz;
}

Spectrogram spectrogram_grid(size_t count, double fs, SpectrogramSpec spec)
{
    const size_t most_columns = spec.most_columns > 0 ? spec.most_columns : USUAL_COLUMNS;
    if (spec.hop == 0) {
        /* A whole number of hops to a column, none longer than half a frame. */
        const size_t column = count / most_columns + 1;
        const size_t hops = (2 * column + spec.fft_size - 1) / spec.fft_size;
        spec.hop = (column + hops - 1) / hops;
    }
    Spectrogram spectrogram = {.spec = spec, .fs = fs, .frames = max_size(count / spec.hop + 1, 2)};
    const size_t per_column = (spectrogram.frames + most_columns - 1) / most_columns;
    spectrogram.transform_size = per_column > 2 ? spec.fft_size : transform_size(spec, fs);
    spectrogram.frames_per_column = per_column;
    spectrogram.columns = (spectrogram.frames + per_column - 1) / per_column;
    spectrogram.column_s = (double)(per_column * spec.hop) / fs;
    spectrogram.first_s = (double)((per_column - 1) * spec.hop) / 2 / fs;
    return spectrogram;
}

/* The bins that are nearer to a row than to its neighbours, and in any case the nearest. */
static BinRange bins_of_row(const Spectrogram *spectrogram, size_t row)
{
    const double *hz = spectrogram->row_hz.at;
    const double bins_per_hz = 1 / bin_hz(spectrogram);
    const double low = (hz[row] + hz[row - (row > 0)]) / 2 * bins_per_hz;
    const double high = (hz[row] + hz[row + (row + 1 < spectrogram->rows)]) / 2 * bins_per_hz;
    const size_t nearest = (size_t)(hz[row] * bins_per_hz + 0.5);
    const size_t top = bins_shown(spectrogram) - 1;
    return (BinRange){min_size(min_size((size_t)low + 1, nearest), top),
                      min_size(max_size((size_t)high, nearest), top)};
}

Spectrogram spectrogram_up_to(Arena *arena, Spectrogram grid, double fmax_hz)
{
    grid.spec.fmax_hz = fmax_hz;
    grid.row_hz = row_frequencies(arena, &grid);
    grid.rows = grid.row_hz.count;
    grid.row_bins = arena_alloc(arena, grid.rows, sizeof *grid.row_bins);
    for (size_t row = 0; row < grid.rows; row++) {
        grid.row_bins[row] = bins_of_row(&grid, row);
    }
    grid.level_db = vector_new(arena, grid.columns * grid.rows).at;
    return grid;
}

/* By log(), which takes half the time of log10(). */
double cell_level_db(double power)
{
    return power <= 1e-20 ? -200 : 10 / M_LN10 * log(power);
}

void spectrogram_set_column(const Spectrogram *spectrogram, size_t column, Vector power)
{
    for (size_t row = 0; row < spectrogram->rows; row++) {
        const BinRange bins = spectrogram->row_bins[row];
        double strongest = power.at[bins.first];
        for (size_t k = bins.first + 1; k <= bins.last; k++) {
            strongest = larger(power.at[k], strongest);
        }
        spectrogram->level_db[column * spectrogram->rows + row] = cell_level_db(strongest);
    }
}

void add_frame_power(Vector power, double weight, Fft *fft, Signal window, const double *frame)
{
    for (size_t n = 0; n < window.count; n++) {
        fft->time[n] = window.at[n] * frame[n];
    }
    fft_forward(fft);
    for (size_t k = 0; k < power.count; k++) {
        power.at[k] += weight * power_of(fft->bins[k]);
    }
}

/* The frame centred on a sample. One that overhangs an end of x is padded with zeros in `spare`. */
static const double *frame_around(Signal x, size_t centre, Signal spare)
{
    const size_t half = spare.count / 2;
    if (centre >= half && centre - half + spare.count <= x.count) {
        return x.at + (centre - half);
    }
    const size_t missing = centre < half ? half - centre : 0;
    memset(spare.at, 0, spare.count * sizeof spare.at[0]);
    signal_add(signal_slice(spare, missing, spare.count),
               signal_slice(x, centre + missing - half, spare.count), 1);
    return spare.at;
}

Spectrogram spectrogram_of(Arena *arena, Signal x, SpectrogramSpec spec)
{
    return spectrogram_of_part(arena, x, 0, x.count, spec);
}

Spectrogram spectrogram_of_part(Arena *arena, Signal x, size_t first, size_t count,
                                SpectrogramSpec spec)
{
    const Spectrogram spectrogram =
        spectrogram_up_to(arena, spectrogram_grid(count, x.fs, spec), spec.fmax_hz);
    const ArenaMark scratch = arena_mark(arena);
    const Signal window = window_new(arena, spec.window, spec.fft_size, x.fs);
    const Signal spare = signal_new(arena, spec.fft_size, x.fs);
    const Vector power = vector_new(arena, bins_shown(&spectrogram));
    Fft *fft = fft_new(arena, spectrogram.transform_size);
    for (size_t column = 0; column < spectrogram.columns; column++) {
        const size_t from = column * spectrogram.frames_per_column;
        const size_t frames = min_size(spectrogram.frames_per_column, spectrogram.frames - from);
        memset(power.at, 0, power.count * sizeof power.at[0]);
        for (size_t i = from; i < from + frames; i++) {
            add_frame_power(power, 1 / (double)frames, fft, window,
                            frame_around(x, first + i * spectrogram.spec.hop, spare));
        }
        spectrogram_set_column(&spectrogram, column, power);
    }
    arena_release(arena, scratch);
    return spectrogram;
}
