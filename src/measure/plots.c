#include "measure/plots.h"

const char *case_file(const CaseResult *result, const char *kind)
{
    return string_printf(result->arena, "%s.%s", result->name, kind);
}

Figure *case_figure(CaseResult *result, const char *kind, const char *caption)
{
    return figure_add(result->arena, &result->figures, case_file(result, kind), caption);
}

Panel *case_panel(const CaseResult *result, const char *kind)
{
    const Figure *figure =
        result == NULL ? NULL : figure_find(result->figures, case_file(result, kind));
    return figure == NULL ? NULL : figure->panels.at[0];
}

Axis seconds_axis(double from_s, double to_s)
{
    return (Axis){"Time (s)", from_s, to_s};
}

Axis amplitude_axis(double peak)
{
    const double reach = peak > 0 ? 1.25 * peak : 1;
    return (Axis){"Amplitude", -reach, reach};
}

Axis frequency_axis(View view, double fmax_hz, double fs)
{
    const double high =
        fmin(view.fmax_hz > 0 ? view.fmax_hz : fmax(fmax_hz, 1.5 * view.fmin_hz), fs / 2);
    const double low = view.fmin_hz > 0 && view.fmin_hz < high ? view.fmin_hz
                       : view.log_frequency                    ? fmin(20, high / 10)
                                                               : 0;
    return (Axis){"Frequency (Hz)", low, high, view.log_frequency};
}

Axis level_axis(View view, double top_db)
{
    const double top = 10 * ceil(fmax(top_db, -200) / 10 - 0.01);
    return (Axis){"Level (dB)", top - view.range_db, top + view.range_db / 8};
}

/* Enough decimals for seven figures of a value of this size. */
static int decimals_for(double size)
{
    return size > 0 ? (int)fmin(fmax(7 - ceil(log10(size)), 0), 15) : 0;
}

Dataset *waveform_data(Arena *arena, const char *name, Signal x, double start_s)
{
    enum { WAVEFORM_COLUMNS = 1200 };
    const size_t columns = x.count <= (size_t)2 * WAVEFORM_COLUMNS ? x.count : WAVEFORM_COLUMNS;
    const Vector time_s = vector_new(arena, columns);
    const Vector low = vector_new(arena, columns);
    const Vector high = vector_new(arena, columns);
    for (size_t c = 0; c < columns; c++) {
        const size_t first = c * x.count / columns;
        const size_t end = (c + 1) * x.count / columns;
        double least = x.at[first];
        double greatest = x.at[first];
        for (size_t n = first + 1; n < end; n++) {
            least = smaller(x.at[n], least);
            greatest = larger(x.at[n], greatest);
        }
        time_s.at[c] = start_s + (double)(first + end - 1) / 2 / x.fs;
        low.at[c] = least;
        high.at[c] = greatest;
    }
    const int decimals = decimals_for(signal_peak(x));
    Dataset *data = dataset_new(arena, name);
    dataset_add(arena, data, "time_s", time_s, (int)fmax(8, 2 + log10(x.fs)));
    dataset_add(arena, data, "min_amplitude", low, decimals);
    dataset_add(arena, data, "max_amplitude", high, decimals);
    return data;
}

Panel *add_waveform_panel(Arena *arena, Figure *figure, const char *title, const char *name,
                          Signal x, double start_s)
{
    Panel *panel =
        panel_add(arena, figure, title, seconds_axis(start_s, start_s + signal_duration_s(x)),
                  amplitude_axis(signal_peak(x)));
    series_add(arena, panel, (Series){NULL, STYLE_BAND, waveform_data(arena, name, x, start_s), 1});
    return panel;
}

Dataset *spectrum_data(Arena *arena, const char *name, Spectrum spectrum, Axis frequency)
{
    enum { MAX_ROWS = 2400 };
    const double *a = spectrum.amplitude.at;
    const size_t end =
        min_size((size_t)ceil(frequency.high / spectrum.bin_hz) + 1, spectrum.amplitude.count);
    const size_t begin = min_size((size_t)(frequency.low / spectrum.bin_hz), end - 1);
    const double growth = frequency.log ? log(frequency.high / frequency.low) / MAX_ROWS : 0;
    LIST(double) hz = {0};
    LIST(double) level_db = {0};
    for (size_t first = begin; first < end;) {
        const size_t group =
            1 + (frequency.log ? (size_t)((double)first * growth) : (end - begin - 1) / MAX_ROWS);
        size_t top = first;
        for (size_t k = first + 1; k < min_size(first + group, end); k++) {
            top = a[k] > a[top] ? k : top;
        }
        LIST_ADD(arena, hz, (double)top * spectrum.bin_hz);
        LIST_ADD(arena, level_db, amplitude_to_db(a[top]));
        first += group;
    }
    Dataset *data = dataset_new(arena, name);
    dataset_add(arena, data, "frequency_hz", (Vector){hz.at, hz.count}, 4);
    dataset_add(arena, data, "level_db", (Vector){level_db.at, level_db.count}, 4);
    return data;
}

size_t add_theory_column(Arena *arena, Dataset *data, Curve theory)
{
    const Vector hz = data->columns.at[0].values;
    const Vector level_db = vector_new(arena, hz.count);
    for (size_t i = 0; i < hz.count; i++) {
        level_db.at[i] = amplitude_to_db(curve_at(theory, hz.at[i]));
    }
    return dataset_add(arena, data, "theory_db", level_db, 4);
}

static double greatest(const double *values, size_t count)
{
    double top = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        top = larger(values[i], top);
    }
    return top;
}

double column_top(const Dataset *data, size_t column)
{
    return greatest(data->columns.at[column].values.at, data->columns.at[column].values.count);
}

const char *frames_note(Arena *arena, Window window, size_t frame_size, size_t transform_size)
{
    static const char *const NAMES[] = {
        [WINDOW_RECT] = "Rectangular", [WINDOW_HANN] = "Hann",
        [WINDOW_HAMMING] = "Hamming",  [WINDOW_BLACKMAN_HARRIS] = "Blackman–Harris",
        [WINDOW_KAISER] = "Kaiser",    [WINDOW_NUTTALL] = "Nuttall"};
    return string_printf(arena, "%s window of %zu samples, FFT of %zu", NAMES[window], frame_size,
                         transform_size);
}

size_t spectrum_transform_size(Spectrum spectrum, double fs)
{
    return (size_t)round(fs / spectrum.bin_hz);
}

SpectrogramSpec spectrogram_spec(View view, double fmax_hz, size_t count, double fs)
{
    enum { LONGEST = 1 << 17, FEWEST_BINS = 12 };
    /* About 200 bins over the range, in frames that stay short beside the signal. */
    const Axis range = frequency_axis(view, fmax_hz, fs);
    const double fmin_hz = range.low == view.fmin_hz ? range.low : 0;
    const double bins = view.log_frequency ? 700 : 180;
    /* A larger picture gets a bin for each row, as far as its columns are long enough. */
    const double fine = view.size.width == 0
                            ? 0
                            : fmin((double)view.size.height * fs / (range.high - fmin_hz),
                                   (double)count / (double)view.size.width);
    /* With too few bins the picture is one blur, so a short span gets frames of up to its half. */
    const size_t longest = max_size(
        count / 12, (size_t)fmin(FEWEST_BINS * fs / (range.high - fmin_hz), (double)count / 2));
    const size_t suitable =
        min_size((size_t)fmin(fmax(bins * fs / (range.high - fmin_hz), fine), LONGEST), longest);
    return (SpectrogramSpec){
        .fft_size = view.fft_size > 0 ? view.fft_size : power_of_two_from(max_size(suitable, 32)),
        .hop = view.hop,
        .window = view.window,
        .fmax_hz = range.high,
        .log_frequency = view.log_frequency,
        .fmin_hz = fmin_hz,
        .most_columns = view.size.width,
        .most_rows = view.size.height,
    };
}

Panel *add_spectrogram_panel(Arena *arena, Figure *figure, const char *title, const char *name,
                             Spectrogram spectrogram, View view)
{
    const double end_s =
        spectrogram.first_s + ((double)spectrogram.columns - 0.5) * spectrogram.column_s;
    const Axis y = {"Frequency (Hz)", fmax(spectrogram.row_hz.at[0], spectrogram.spec.fmin_hz),
                    spectrogram.spec.fmax_hz, spectrogram.spec.log_frequency};
    Panel *panel =
        panel_add(arena, figure, title,
                  seconds_axis(fmax(0, spectrogram.first_s - spectrogram.column_s / 2), end_s), y);
    panel->image = arena_copy(arena, &spectrogram, 1, sizeof spectrogram);
    panel->image_name = name;
    panel->note = frames_note(arena, spectrogram.spec.window, spectrogram.spec.fft_size,
                              spectrogram.transform_size);
    const double top_db = greatest(spectrogram.level_db, spectrogram.columns * spectrogram.rows);
    const double high_db = 5 * round(top_db / 5);
    panel->level = (Axis){"Level (dB)", high_db - view.range_db, high_db};
    return panel;
}

Panel *plot_start(CaseResult *result, size_t count, const char *caption)
{
    Figure *figure = case_figure(result, "waveform", caption);
    return add_waveform_panel(result->arena, figure, result->title, figure->name,
                              signal_slice(result->signal, 0, max_size(count, 8)), 0);
}

Panel *plot_waveform(CaseResult *result)
{
    return plot_start(result, result->signal.count, "The waveform.");
}

Panel *plot_close_up(CaseResult *result, double from_s, double duration_s)
{
    const Signal all = result->signal;
    const size_t count = min_size(max_size(sample_count(duration_s, all.fs), 8), all.count);
    const size_t first = min_size(sample_count(from_s, all.fs), all.count - count);
    Figure *figure = figure_find(result->figures, case_file(result, "waveform"));
    figure->caption = "The waveform, whole and from close up.";
    return add_waveform_panel(result->arena, figure, "Close up", case_file(result, "close-up"),
                              signal_slice(all, first, count), (double)first / all.fs);
}

void plot_envelope(CaseResult *result, Signal envelope)
{
    const Dataset *data = waveform_data(result->arena, case_file(result, "envelope"), envelope, 0);
    series_add(result->arena, case_panel(result, "waveform"),
               (Series){"envelope, from theory", STYLE_THEORY, data, 2});
}

/* The next of 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8 times a power of ten. */
static double round_up(double value)
{
    static const double STEPS[] = {1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10};
    const double decade = pow(10, floor(log10(value)));
    size_t i = 0;
    while (i + 1 < COUNT_OF(STEPS) && STEPS[i] * decade < value) {
        i++;
    }
    return STEPS[i] * decade;
}

size_t spectrum_frame_size(View view, size_t count)
{
    return min_size(count, view.fft_size > 0 ? view.fft_size : (size_t)1 << 15);
}

Panel *plot_spectrum(CaseResult *result, Signal x, double fmax_hz, const char *caption)
{
    Arena *arena = result->arena;
    const View view = result->view;
    /* Padding keeps a peak that falls between two bins from reading low. */
    const size_t frame = spectrum_frame_size(view, x.count);
    const size_t size =
        max_size(view.fft_size, padded_size(frame, view.window == WINDOW_RECT ? 16 : 8));
    const Spectrum spectrum = spectrum_of(scratch_of(result), x, view.window, frame, size);
    if (fmax_hz == 0) {
        fmax_hz = round_up(fmax(1.15 * spectrum_extent_hz(spectrum, 55), 100));
    }
    Figure *figure = case_figure(result, "spectrum", caption);
    const Axis frequency = frequency_axis(view, fmax_hz, x.fs);
    const Dataset *data = spectrum_data(arena, figure->name, spectrum, frequency);
    Panel *panel =
        panel_add(arena, figure, result->title, frequency, level_axis(view, column_top(data, 1)));
    panel->note = frames_note(arena, view.window, frame, size);
    series_add(arena, panel, (Series){"measured", STYLE_LINE, data, 1});
    return panel;
}

static void add_line_markers(CaseResult *result, Panel *panel, bool aliased)
{
    enum { MAX_MARKERS = 400, ALIAS_RANGE_DB = 18 }; /* weaker aliases would bury the spectrum */
    Arena *arena = result->arena;
    double floor_db = panel->y.low;
    for (const Line *line = result->lines.at;
         aliased && line < result->lines.at + result->lines.count; line++) {
        floor_db = line->aliased && line->hz <= panel->x.high
                       ? fmax(floor_db, amplitude_to_db(cabs(line->phasor)) - ALIAS_RANGE_DB)
                       : floor_db;
    }
    LIST(double) hz = {0};
    LIST(double) level_db = {0};
    for (size_t i = 0; i < result->lines.count && hz.count < MAX_MARKERS; i++) {
        const Line line = result->lines.at[i];
        const double db = amplitude_to_db(cabs(line.phasor));
        if (line.aliased == aliased && line.hz <= panel->x.high && db > floor_db) {
            LIST_ADD(arena, hz, line.hz);
            LIST_ADD(arena, level_db, db);
        }
    }
    if (hz.count > 0) {
        Dataset *data = dataset_new(arena, case_file(result, aliased ? "aliases" : "lines"));
        dataset_add(arena, data, "frequency_hz", (Vector){hz.at, hz.count}, 4);
        dataset_add(arena, data, "theory_db", (Vector){level_db.at, level_db.count}, 4);
        series_add(arena, panel,
                   (Series){aliased ? "aliases" : "theory", aliased ? STYLE_CROSSES : STYLE_CIRCLES,
                            data, 1});
    }
}

Panel *plot_lines(CaseResult *result, double fmax_hz, const char *caption)
{
    Panel *panel = plot_spectrum(result, result->examined, fmax_hz, caption);
    add_line_markers(result, panel, false);
    add_line_markers(result, panel, true);
    return panel;
}

Panel *plot_spectrogram(CaseResult *result, double fmax_hz)
{
    const Signal x = result->signal;
    const SpectrogramSpec spec = spectrogram_spec(result->view, fmax_hz, x.count, x.fs);
    Figure *figure =
        case_figure(result, "spectrogram",
                    string_printf(result->arena, "The spectrogram, from frames of %zu samples.",
                                  spec.fft_size));
    return add_spectrogram_panel(result->arena, figure, result->title, figure->name,
                                 spectrogram_of(result->arena, x, spec), result->view);
}

Figure *plot_side_by_side(LabResult *result, const char *name, const char *kind, const char *names,
                          size_t columns, const char *caption)
{
    Arena *arena = result->arena;
    const Strings wanted = string_split(arena, names == NULL ? "" : names, " ");
    Figure gathered = {name, caption, columns};
    for (size_t i = 0; i < (names == NULL ? result->cases.count : wanted.count); i++) {
        const CaseResult *each =
            names == NULL ? &result->cases.at[i] : case_find(result, wanted.at[i]);
        const Panel *panel = case_panel(each, kind);
        if (panel != NULL) {
            panel_add_copy(arena, &gathered, panel, panel->title);
        }
    }
    if (gathered.panels.count < 2) {
        return NULL;
    }
    gathered.columns = min_size(columns, gathered.panels.count);
    figure_share_scales(&gathered);
    Figure *figure = figure_add(arena, &result->figures, name, caption);
    *figure = gathered;
    return figure;
}
