#include "report/tables.h"

#include "io/table/csv.h"

/* Adds line `line` of a table, of which 0 is the header. */
typedef void LineWriter(Text *csv, const void *table, size_t line);

static void add_dataset_line(Text *csv, const void *table, size_t line)
{
    const Dataset *data = table;
    for (size_t c = 0; c < data->columns.count; c++) {
        const Column *column = &data->columns.at[c];
        if (line == 0 || column->words != NULL) {
            csv_add_text(csv, line == 0 ? column->title : column->words[line - 1]);
        } else {
            csv_add_fixed(csv, column->values.at[line - 1], column->decimals);
        }
        text_add_bytes(csv, c + 1 < data->columns.count ? "," : "\n", 1);
    }
}

/* Writes ",LEVEL" to one decimal, and returns its end. It gives the same text as csv_add_fixed(),
 * but faster, since a spectrogram has very many levels. It returns NULL, and leaves the work to
 * that function, for a level that is large or exactly between two tenths. */
static char *put_level(char *out, double level_db)
{
    const double scaled = fabs(level_db) * 10;
    if (!(scaled < 9999)) {
        return NULL;
    }
    const int below = (int)scaled;
    const int tenths = below + (scaled - below > 0.5);
    /* Each character is put, and then stepped past only if it is wanted. */
    *out++ = ',';
    *out = '-';
    out += level_db < 0 && tenths > 0;
    *out = (char)('0' + tenths / 1000);
    out += tenths >= 1000;
    *out = (char)('0' + tenths / 100 % 10);
    out += tenths >= 100;
    *out++ = (char)('0' + tenths / 10 % 10);
    out[0] = '.';
    out[1] = (char)('0' + tenths % 10);
    return scaled - below == 0.5 ? NULL : out + (tenths % 10 == 0 ? 0 : 2);
}

static void add_levels(Text *csv, const double *level_db, size_t count)
{
    _Static_assert(IMAGE_DECIMALS == 1, "put_level() writes tenths");
    char cells[1024];
    char *end = cells;
    for (size_t i = 0; i < count; i++) {
        char *next = put_level(end, level_db[i]);
        end = next != NULL ? next : end;
        if (next == NULL || i + 1 == count || end + sizeof ",-999.9" > cells + sizeof cells) {
            text_add_bytes(csv, cells, (size_t)(end - cells));
            end = cells;
        }
        if (next == NULL) {
            text_add(csv, ",");
            csv_add_fixed(csv, level_db[i], IMAGE_DECIMALS);
        }
    }
}

static void add_spectrogram_line(Text *csv, const void *table, size_t line)
{
    const Spectrogram *spectrogram = table;
    if (line == 0) {
        text_add(csv, "time_s");
        for (size_t row = 0; row < spectrogram->rows; row++) {
            text_add(csv, ",db_at_");
            csv_add_fixed(csv, spectrogram->row_hz.at[row], 3);
            text_add(csv, "_hz");
        }
    } else {
        const size_t column = line - 1;
        csv_add_fixed(csv, spectrogram->first_s + (double)column * spectrogram->column_s,
                      (int)fmax(7, 2 - log10(spectrogram->column_s)));
        add_levels(csv, spectrogram->level_db + column * spectrogram->rows, spectrogram->rows);
    }
    text_add(csv, "\n");
}

static Text table_text(Arena *arena, LineWriter *add_line, const void *table, size_t rows)
{
    Text csv = text_new(arena);
    for (size_t line = 0; line <= rows; line++) {
        add_line(&csv, table, line);
    }
    return csv;
}

/* Line by line, as it can be long. */
static bool write_table(Arena *arena, const Folder *folder, const char *name, LineWriter *add_line,
                        const void *table, size_t rows, Error *error)
{
    Output *output;
    if (!output_open(arena, folder, name, &output, error)) {
        return false;
    }
    Text text = text_new(arena);
    for (size_t line = 0; line <= rows && !ferror(output->stream); line++) {
        text.count = 0;
        add_line(&text, table, line);
        fwrite(text.at, 1, text.count, output->stream);
    }
    return output_commit(output, error);
}

Text dataset_csv(Arena *arena, const Dataset *data)
{
    return table_text(arena, add_dataset_line, data, data->columns.at[0].values.count);
}

Text spectrogram_csv(Arena *arena, const Spectrogram *spectrogram)
{
    return table_text(arena, add_spectrogram_line, spectrogram, spectrogram->columns);
}

bool write_dataset_csv(Arena *arena, const Folder *folder, const Dataset *data, Error *error)
{
    return write_table(arena, folder, string_printf(arena, "%s.csv", data->name), add_dataset_line,
                       data, data->columns.at[0].values.count, error);
}

bool write_spectrogram_csv(Arena *arena, const Folder *folder, const Panel *panel, Error *error)
{
    return write_table(arena, folder, string_printf(arena, "%s.csv", panel->image_name),
                       add_spectrogram_line, panel->image, panel->image->columns, error);
}

static void add_measurement(Text *csv, const char *case_name, const Measurement *measurement)
{
    static const char *const OK[] = {[NOT_JUDGED] = "", [HOLDS] = "true", [FAILS] = "false"};
    const char *words[] = {case_name, measurement->name, measurement->unit};
    const double values[] = {measurement->expected, measurement->measured,
                             measurement->measured - measurement->expected, measurement->tolerance};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        csv_add_text(csv, words[i]);
        text_add(csv, ",");
    }
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        text_printf(csv, isfinite(values[i]) ? "%.12g," : ",", values[i]);
    }
    text_printf(csv, "%s,", OK[measurement_outcome(measurement)]);
    csv_add_text(csv, measurement->remark == NULL ? "" : measurement->remark);
    text_printf(csv, ",%s\n", measurement->probe == NULL ? "" : measurement->probe->name);
}

Text measurements_csv(Arena *arena, const LabResult *result)
{
    Text csv = text_new(arena);
    text_add(&csv, "case,name,unit,expected,measured,difference,tolerance,ok,remark,probe\n");
    for (const CaseResult *each = result->cases.at; each < result->cases.at + result->cases.count;
         each++) {
        for (size_t i = 0; i < each->measurements.count; i++) {
            add_measurement(&csv, each->name, &each->measurements.at[i]);
        }
    }
    return csv;
}

static void add_sample_line(Text *csv, const void *table, size_t line)
{
    const Signal *x = table;
    if (line == 0) {
        text_add(csv, "time_s,amplitude");
    } else {
        csv_add_fixed(csv, (double)(line - 1) / x->fs, 12);
        text_add(csv, ",");
        csv_add_exact(csv, x->at[line - 1]);
    }
    text_add(csv, "\n");
}

bool write_samples_csv(Arena *arena, const Folder *folder, const char *name, Signal x, Error *error)
{
    return write_table(arena, folder, name, add_sample_line, &x, x.count, error);
}

/* Two more places than the tolerance has, or else about five figures. */
static int decimals_of(const Measurement *measurement)
{
    const double size =
        fabs(isnan(measurement->measured) ? measurement->expected : measurement->measured);
    if (measurement->tolerance > 0 && !string_equal(measurement->unit, "samples")) {
        return (int)fmin(fmax(1 - floor(log10(measurement->tolerance * 1.001)), 2), 7);
    }
    return size == round(size) || isnan(size) ? 0 : (int)fmin(fmax(4 - floor(log10(size)), 2), 6);
}

static const char *cell(Arena *arena, double value, int decimals, bool with_sign)
{
    if (isnan(value)) {
        return "";
    }
    const bool zero = fabs(value) < 0.5 * pow(10, -decimals);
    return string_printf(arena, with_sign && !zero ? "%+.*f" : "%.*f", decimals, zero ? 0 : value);
}

MeasurementCells measurement_cells(Arena *arena, const Measurement *measurement)
{
    static const char *const OUTCOMES[] = {[NOT_JUDGED] = "", [HOLDS] = "ok", [FAILS] = "FAIL"};
    const int decimals = decimals_of(measurement);
    return (MeasurementCells){
        .expected = cell(arena, measurement->expected, decimals, false),
        .measured = cell(arena, measurement->measured, decimals, false),
        .difference = cell(arena, measurement->measured - measurement->expected, decimals, true),
        .tolerance = isnan(measurement->tolerance)
                         ? ""
                         : string_printf(arena, "%.2g", measurement->tolerance),
        .outcome = OUTCOMES[measurement_outcome(measurement)],
        .remark = measurement->probe == NULL
                      ? measurement->remark
                      : string_printf(arena, "on probe %s%s%s", measurement->probe->name,
                                      measurement->remark == NULL ? "" : "; ",
                                      measurement->remark == NULL ? "" : measurement->remark),
    };
}
