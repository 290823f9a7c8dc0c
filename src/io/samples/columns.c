#include "io/samples/columns.h"

#include "base/limits.h"
#include "io/audio/channels.h"
#include "io/table/title.h"

#include <string.h>

size_t name_likelihood(const char *name)
{
    const size_t place = string_place_among(name, "y|x|out|output|signal|sig|s|audio|sound|samples|"
                                                  "amplitude|wave|result|data|wavedata");
    return place == 0 ? 0 : SIZE_MAX - place;
}

size_t rate_name_place(const char *name)
{
    return string_place_among(name, "fs|sr|samplerate|sample_rate|sampling_rate|samplingrate|srate|"
                                    "f_s|fs_hz|sample_rate_hz");
}

/* Times with a gap, or that start again with each note, must not be averaged as a channel. */
static bool nearly_always_rises(Vector x, Vector neighbour)
{
    enum { FEWEST = 16 };
    size_t falls = 0;
    for (size_t n = 1; n < x.count; n++) {
        if (x.at[n] < 0) {
            return false;
        }
        falls += x.at[n] < x.at[n - 1];
    }
    return x.count >= FEWEST && x.at[x.count - 1] > x.at[0] && falls <= x.count / 1000 &&
           memcmp(x.at, neighbour.at, x.count * sizeof *x.at) != 0;
}

typedef enum { AXIS_NONE, AXIS_FOUND, AXIS_FAULTY } AxisVerdict;

static AxisVerdict judge_column(Arena *arena, SampleColumns columns, size_t index, Samples *samples,
                                size_t *row, Error *error)
{
    const SampleColumn column = columns.at[index];
    const Title title = title_parse(arena, column.title);
    const bool in_seconds = unit_of_suffix(title.suffix) == UNIT_SECONDS;
    const bool named = title_has(title, "t time times timestamp") ||
                       (in_seconds && !string_equal(column.title, "s"));
    if (!named && name_likelihood(column.title) > 0 && index > 0) {
        return AXIS_NONE;
    }
    double unit_s = 1;
    if (in_seconds && !value_parse_in("1", UNIT_SECONDS, title.suffix, &unit_s, error)) {
        return AXIS_FAULTY;
    }
    const TimeColumn axis = time_column(column.values, column.precision, unit_s);
    if (!axis.even) {
        if (column.values.count > 1 &&
            (named || (index == 0 && nearly_always_rises(column.values, columns.at[1].values)))) {
            *row = axis.uneven_at;
            error_set(error, "the times do not rise evenly: %.10g follows %.10g",
                      column.values.at[*row], column.values.at[*row - 1]);
            return AXIS_FAULTY;
        }
        return named ? AXIS_FOUND : AXIS_NONE;
    }
    /* Any two rising values rise evenly. */
    const bool leads = index == 0 && column.values.count > 2;
    if (axis.index && (named || leads || title_has(title, "n index sample"))) {
        strings_add_once(arena, &samples->notes, "left out a column of sample numbers");
    } else if (is_allowed_rate(axis.fs) && (named || leads || is_usual_rate(axis.fs))) {
        samples->signal.fs = axis.fs;
        strings_printf(arena, &samples->notes, "the time column gives a rate of %.10g Hz", axis.fs);
    } else if (named) {
        *row = 1;
        error_set(error,
                  "the times give a rate of %.6g Hz, outside the limits of " RATE_LIMITS
                  "; if they are milliseconds, title them time_ms",
                  axis.fs);
        return AXIS_FAULTY;
    } else if (leads && memcmp(column.values.at, columns.at[1].values.at,
                               column.values.count * sizeof(double)) != 0) {
        strings_add_once(arena, &samples->notes,
                         "left out a first column that rises evenly but not in seconds");
    } else {
        return AXIS_NONE;
    }
    return AXIS_FOUND;
}

bool take_axes(Arena *arena, SampleColumns *columns, Samples *samples, size_t *row, Error *error)
{
    for (size_t i = 0; i < columns->count && columns->count > 1;) {
        const AxisVerdict verdict = judge_column(arena, *columns, i, samples, row, error);
        if (verdict == AXIS_FAULTY) {
            return false;
        }
        if (verdict == AXIS_FOUND) {
            memmove(&columns->at[i], &columns->at[i + 1],
                    (--columns->count - i) * sizeof(SampleColumn));
        } else {
            i++;
        }
    }
    return true;
}

/* A column of whole numbers is taken to be rounded, unless it is the exact −1, 0 and 1 of a square
 * wave. */
static Precision precision_of(SampleColumn column)
{
    double peak = 0;
    for (size_t n = 0; n < column.values.count; n++) {
        const double value = column.values.at[n];
        if (isfinite(value) && value != floor(value)) {
            return column.precision;
        }
        peak = isfinite(value) ? larger(fabs(value), peak) : peak;
    }
    return peak > 1                       ? (Precision){1, 0}
           : column.precision.step == 0.5 ? (Precision){0}
                                          : column.precision;
}

bool mix_columns(Arena *arena, SampleColumns columns, size_t channel, Samples *samples,
                 Error *error)
{
    Mixer mixer;
    if (!mixer_start(columns.count, channel, &mixer, error)) {
        return false;
    }
    const size_t count = columns.at[0].values.count;
    for (size_t c = 0; c < columns.count; c++) {
        if (channel == 0 || channel == c + 1) {
            const Precision precision = precision_of(columns.at[c]);
            samples->precision.step = larger(samples->precision.step, precision.step);
            samples->precision.relative_step =
                larger(samples->precision.relative_step, precision.relative_step);
            samples->signal.at = columns.at[c].values.at;
            samples->signal.count = count;
        }
    }
    if (channel == 0 && columns.count > 1) {
        const Signal frames = signal_new(arena, count * columns.count, 0);
        for (size_t i = 0; i < frames.count; i++) {
            frames.at[i] = columns.at[i % columns.count].values.at[i / columns.count];
        }
        samples->signal = signal_new(arena, count, samples->signal.fs);
        mixer_run(&mixer, frames.at, samples->signal);
        /* An average can be small where its parts, and their errors, are not. */
        samples->precision.step +=
            mixer.differ ? samples->precision.relative_step * signal_peak(frames) : 0;
    }
    mixer_notes(arena, &mixer, &samples->notes);
    return true;
}
