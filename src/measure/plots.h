/* The figures that many labs draw. Each of a case's is named CASE.KIND. */
#ifndef SYNTHLAB_MEASURE_PLOTS_H
#define SYNTHLAB_MEASURE_PLOTS_H

#include "analysis/curve.h"
#include "lab/result.h"

/* "CASE.KIND" */
const char *case_file(const CaseResult *result, const char *kind);
Figure *case_figure(CaseResult *result, const char *kind, const char *caption);
/* The first panel of the case's figure of that kind, or NULL. */
Panel *case_panel(const CaseResult *result, const char *kind);

Axis seconds_axis(double from_s, double to_s);
/* Symmetric about 0, with room above `peak`. */
Axis amplitude_axis(double peak);
/* From the view's lowest frequency up to its highest or else `fmax_hz`, never beyond fs/2. */
Axis frequency_axis(View view, double fmax_hz, double fs);
/* The view's range, below a round level with room above `top_db`. */
Axis level_axis(View view, double top_db);

/* The least and the greatest sample in each column of the picture. A short signal gets a column for
 * every sample. */
Dataset *waveform_data(Arena *arena, const char *name, Signal x, double start_s);
Panel *add_waveform_panel(Arena *arena, Figure *figure, const char *title, const char *name,
                          Signal x, double start_s);

/* A spectrum in dB over the axis. Where there are too many bins, each row is the strongest of
 * several. */
Dataset *spectrum_data(Arena *arena, const char *name, Spectrum spectrum, Axis frequency);
/* Adds a column with the curve's level at each row's frequency; returns its index. */
size_t add_theory_column(Arena *arena, Dataset *data, Curve theory);
double column_top(const Dataset *data, size_t column);

/* "Hann window of 4096 samples, FFT of 8192", for a panel's note. */
const char *frames_note(Arena *arena, Window window, size_t frame_size, size_t transform_size);
size_t spectrum_transform_size(Spectrum spectrum, double fs);

/* The frames and the range that suit a signal of `count` samples, unless the view sets them. */
SpectrogramSpec spectrogram_spec(View view, double fmax_hz, size_t count, double fs);
Panel *add_spectrogram_panel(Arena *arena, Figure *figure, const char *title, const char *name,
                             Spectrogram spectrogram, View view);

/* CASE.waveform. plot_close_up() adds a panel to it, and plot_envelope() draws theory over it. */
Panel *plot_waveform(CaseResult *result);
Panel *plot_close_up(CaseResult *result, double from_s, double duration_s);
void plot_envelope(CaseResult *result, Signal envelope);

/* CASE.waveform, of the start alone: a steady tone, or a grain until it has died away. */
Panel *plot_start(CaseResult *result, size_t count, const char *caption);

/* The length of the frames whose power a spectrum figure averages. */
size_t spectrum_frame_size(View view, size_t count);

/* CASE.spectrum, of any signal under the view's window. An `fmax_hz` of 0 fits the signal. */
Panel *plot_spectrum(CaseResult *result, Signal x, double fmax_hz, const char *caption);
/* The same for what compare_lines() measured, with the expected lines drawn over it. */
Panel *plot_lines(CaseResult *result, double fmax_hz, const char *caption);

/* CASE.spectrogram */
Panel *plot_spectrogram(CaseResult *result, double fmax_hz);

/* A figure of the named cases' KIND panels on the same scales; of all cases when `names` is NULL.
 * Names are separated by spaces. NULL when fewer than two of them were run. */
Figure *plot_side_by_side(LabResult *result, const char *name, const char *kind, const char *names,
                          size_t columns, const char *caption);

#endif
