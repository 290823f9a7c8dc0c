#include "figure/feed.h"

#include <float.h>
#include <stdlib.h>

static double by_printing(double value, int decimals)
{
    char digits[DBL_MAX_10_EXP + DBL_DIG + sizeof "-0."];
    snprintf(digits, sizeof digits, "%.*f", decimals, value);
    return strtod(digits, NULL);
}

/* Rounds without printing, which is slow. Dividing a whole number by an exact power of ten gives
 * the same double as reading the printed digits. */
static inline double rounded(double value, int decimals, double scale)
{
    const double scaled = value * scale;
    const double units = nearest_whole(scaled);
    /* Only a product that lands on a half can have been rounded to the wrong side of it. */
    return fabs(scaled) < 0x1p51 && fabs(scaled - units) != 0.5 && FLT_EVAL_METHOD == 0
               ? units / scale
               : by_printing(value, decimals);
}

double as_printed(double value, int decimals)
{
    static const double POWERS[DBL_DIG + 1] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    decimals = decimals < 0 ? 0 : decimals > DBL_DIG ? DBL_DIG : decimals;
    return rounded(value, decimals, POWERS[decimals]);
}

static void feed_bytes(Feed *feed, const void *bytes, size_t size)
{
    fwrite(bytes, 1, size, feed->stream);
    feed->size += size;
}

static bool is_all_numbers(const Dataset *data)
{
    bool numbers = data->columns.at[0].values.count > 0;
    for (size_t c = 0; numbers && c < data->columns.count; c++) {
        const Column *column = &data->columns.at[c];
        numbers = column->words == NULL &&
                  isfinite(signal_energy((Signal){column->values.at, column->values.count}));
    }
    return numbers;
}

const char *feed_dataset(Feed *feed, const Dataset *data)
{
    if (data == feed->latest) {
        return feed->latest_source;
    }
    if (!is_all_numbers(data)) {
        return NULL;
    }
    const size_t lines = data->columns.at[0].values.count;
    const size_t width = data->columns.count;
    feed->latest = data;
    feed->latest_source =
        string_printf(feed->arena, "%s binary skip=%zu record=%zu format='%%%zudouble'", feed->file,
                      feed->size, lines, width);
    const Vector table = vector_new(feed->arena, lines * width);
    for (size_t c = 0; c < width; c++) {
        const Column *column = &data->columns.at[c];
        for (size_t line = 0; line < lines; line++) {
            table.at[line * width + c] = as_printed(column->values.at[line], column->decimals);
        }
    }
    feed_bytes(feed, table.at, table.count * sizeof table.at[0]);
    return feed->latest_source;
}

/* Row by row, as gnuplot paints them. */
const char *feed_image(Feed *feed, const Spectrogram *image)
{
    const char *source = string_printf(
        feed->arena, "%s binary skip=%zu array=(%zu, %zu) origin=(0, 1) format='%%%s'", feed->file,
        feed->size, image->columns, image->rows, feed->float_matrices ? "float" : "double");
    double *levels = vector_new(feed->arena, image->columns).at;
    float *floats = arena_alloc(feed->arena, image->columns, sizeof *floats);
    for (size_t row = 0; row < image->rows; row++) {
        for (size_t column = 0; column < image->columns; column++) {
            levels[column] =
                as_printed(image->level_db[column * image->rows + row], IMAGE_DECIMALS);
            floats[column] = (float)levels[column];
        }
        if (feed->float_matrices) {
            feed_bytes(feed, floats, image->columns * sizeof *floats);
        } else {
            feed_bytes(feed, levels, image->columns * sizeof *levels);
        }
    }
    return source;
}
