#include "report/report.h"

#include "os/parallel.h"
#include "report/documents.h"
#include "report/manifest.h"
#include "report/pages.h"
#include "report/pictures.h"
#include "report/tables.h"

typedef struct {
    LabResult *result;
    const Folder *folder;
    ReportOptions options;
    Text table, json;
} ReportJob;

/* Probes are always written as floats, since 16 bits would lose the tail of an impulse response. */
static bool write_probes(Arena *arena, const ReportJob *job, const CaseResult *result, Error *error)
{
    const Encoding encoding =
        job->options.encoding == ENCODING_FLOAT64 ? ENCODING_FLOAT64 : ENCODING_FLOAT32;
    const Folder probes = {string_printf(arena, "%s/" PROBES_FOLDER, job->folder->path)};
    bool written = result->probes.count == 0 || folder_create(arena, &probes, error);
    for (size_t i = 0; written && i < result->probes.count; i++) {
        const Probe *probe = &result->probes.at[i];
        written = audio_write(arena, job->folder, probe_audio_name(arena, result, probe),
                              probe->signal, encoding, error);
    }
    return written;
}

static bool write_signal(Arena *arena, const ReportJob *job, const CaseResult *result, Error *error)
{
    if (result->recording != NULL) {
        return true;
    }
    const ArenaMark scratch = arena_mark(arena);
    const bool written =
        audio_write(arena, job->folder, audio_name(arena, result, NULL), result->signal,
                    job->options.encoding, error) &&
        write_probes(arena, job, result, error) &&
        (!job->options.samples ||
         write_samples_csv(arena, job->folder, string_printf(arena, "%s.samples.csv", result->name),
                           result->signal, error));
    arena_release(arena, scratch);
    return written;
}

static void warn_of_gains(Arena *arena, LabResult *result, Encoding encoding)
{
    Strings scaled = {0};
    for (size_t i = 0; i < result->cases.count; i++) {
        const CaseResult *each = &result->cases.at[i];
        const double gain = each->recording != NULL ? 1 : audio_gain(each->signal, encoding);
        if (gain < 1 - 1e-9) {
            strings_printf(arena, &scaled, "%s.wav (gain %.4g)", each->name, gain);
        }
    }
    if (scaled.count > 0) {
        LIST_ADD(arena, result->warnings,
                 string_printf(arena,
                               "scaled down to fit PCM: %s; --encoding float32 keeps the values",
                               string_join(arena, scaled, ", ")));
    }
}

/* Task 0 makes the table and the JSON, and each of the others writes one case's sound. */
static bool describe_or_write(Arena *arena, void *context, size_t task, Error *error)
{
    ReportJob *job = context;
    if (task > 0) {
        return write_signal(arena, job, &job->result->cases.at[task - 1], error);
    }
    const Encoding encoding = job->options.encoding;
    warn_of_gains(arena, job->result, encoding);
    job->table = measurements_csv(arena, job->result);
    job->json =
        json_to_text(arena, result_json(arena, job->result, encoding, job->folder->path), true);
    return true;
}

static Figures all_figures(Arena *arena, const LabResult *result)
{
    Figures figures = {result->figures.at, result->figures.count};
    for (size_t c = 0; c < result->cases.count; c++) {
        for (size_t i = 0; i < result->cases.at[c].figures.count; i++) {
            LIST_ADD(arena, figures, result->cases.at[c].figures.at[i]);
        }
    }
    return figures;
}

bool report_prepare(Arena *arena, ReportOptions *options, size_t figures, Error *error)
{
    return options->no_plots ||
           plotter_start(arena, options->format, figures, &options->plotter, error);
}

bool report_write(Arena *arena, LabResult *result, const char *path, ReportOptions options,
                  Report *report, Error *error)
{
    const Folder folder = {path, result->inputs, written_new(arena)};
    ReportJob job = {result, &folder, options};
    const Figures figures = all_figures(arena, result);
    if (!folder_create(arena, &folder, error) ||
        !parallel_for(arena, 1 + result->cases.count, describe_or_write, &job, error) ||
        !write_figure_sources(arena, &folder, figures, result->tables, options.format, error) ||
        !output_write(arena, &folder, "measurements.csv", job.table.at, job.table.count, error) ||
        !output_write(arena, &folder, "results.json", job.json.at, job.json.count, error)) {
        return false;
    }
    *report = (Report){job.json};
    /* Should gnuplot fail, the page is still written, to match the files beside it. */
    Error page_error;
    const bool plotted =
        options.no_plots || draw_figures_with(arena, &options.plotter, &folder, figures,
                                              &report->drawn, &result->warnings, error);
    return write_lab_page(arena, &folder, result, options.format, report->drawn,
                          plotted ? error : &page_error) &&
           manifest_update(arena, &folder, result, options.keep_other_cases,
                           plotted ? error : &page_error) &&
           plotted;
}
