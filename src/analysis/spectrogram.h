/* Short-time spectra, reduced to a grid no finer than a picture.
 *
 * A long sound has more frames than the grid has columns. Each column then holds the average power
 * of its frames, so that none is skipped. Likewise a row may cover several bins. It holds the
 * strongest of them, so that a sine of amplitude 1 still reads 0 dB. */
#ifndef SYNTHLAB_ANALYSIS_SPECTROGRAM_H
#define SYNTHLAB_ANALYSIS_SPECTROGRAM_H

#include "analysis/fft.h"
#include "analysis/window.h"

typedef struct {
    size_t fft_size;
    size_t hop; /* 0: half a frame, or less where that fills the columns */
    Window window;
    double fmax_hz;
    bool log_frequency;
    double fmin_hz;
    /* Of the grid; 0 for a modest one. Rows that are asked for are filled by padding the frames. */
    size_t most_columns, most_rows;
} SpectrogramSpec;

typedef struct {
    size_t first, last;
} BinRange;

typedef struct {
    SpectrogramSpec spec;
    double fs;
    size_t frames, frames_per_column; /* frame i is centred on sample i·hop */
    size_t transform_size;            /* a frame with its padding */
    size_t columns, rows;
    double first_s, column_s; /* column c is centred on first_s + c·column_s */
    Vector row_hz;            /* evenly spaced, on a log scale if the spec says so */
    BinRange *row_bins;       /* of which each row is the strongest */
    double *level_db;         /* [column·rows + row] */
} Spectrogram;

Spectrogram spectrogram_of(Arena *arena, Signal x, SpectrogramSpec spec);
/* Of a part of x. Frames at its ends take in what lies beyond them. */
Spectrogram spectrogram_of_part(Arena *arena, Signal x, size_t first, size_t count,
                                SpectrogramSpec spec);

/* The same in steps, for a signal that is streamed: lay out the frames and the columns for `count`
 * samples, add empty rows once their range is known, then give each column the mean power of its
 * frames, one value for each bin of the transform. */
Spectrogram spectrogram_grid(size_t count, double fs, SpectrogramSpec spec);
Spectrogram spectrogram_up_to(Arena *arena, Spectrogram grid, double fmax_hz);
void spectrogram_set_column(const Spectrogram *spectrogram, size_t column, Vector power);

/* A power as the level of a cell: 10·log10(power), and −200 dB at the least. */
double cell_level_db(double power);

/* power += weight·|FFT(window·frame)|², for as many bins as `power` has. A longer transform must
 * have zeros beyond the window. */
void add_frame_power(Vector power, double weight, Fft *fft, Signal window, const double *frame);

#endif
