/* `synthlab analyze`. */
#include "cli/run_labs.h"
#include "recording/recording.h"

#include <stdint.h>

static const Param PROFILE_FLAG[] = {
    {"save-profile", PARAM_FILE,
     .help = "write the amplitudes of the harmonics to this CSV file, for `additive --profile`"},
    {0},
};

static RecordingRequest request_of(Arena *arena, const Invocation *invocation)
{
    Input *inputs = arena_alloc(arena, invocation->operands.count, sizeof *inputs);
    RecordingRequest request = {inputs, invocation->operands.count};
    for (size_t i = 0; i < request.input_count; i++) {
        inputs[i] = input_file(invocation->operands.at[i]);
    }
    for (const Param *param = RECORDING_PARAMS; param->name != NULL; param++) {
        if (is_given(&invocation->flags, param->name)) {
            LIST_ADD(arena, request.settings,
                     (Setting){param->name, flag_text(invocation, param->name)});
        }
    }
    return request;
}

static bool save_profile(Arena *arena, LabResult *result, const char *path, Error *error)
{
    Text csv;
    if (!recording_profile(&result->cases.at[0], &csv, error) ||
        !output_write_path(arena, path, result->inputs, csv, error)) {
        error_blame(error, "save-profile");
        return false;
    }
    LIST_ADD(arena, result->inputs, path); /* so that the report does not write over it */
    return true;
}

static bool run_analyze(Arena *arena, Invocation *invocation, Error *error)
{
    enum { FIGURES_FOR_A_FILE = 4 };
    const char *profile = flag_text(invocation, "save-profile");
    const RecordingRequest request = request_of(arena, invocation);
    if (profile != NULL && request.input_count > 1) {
        return FAIL_FLAG(error, "save-profile", "takes one recording, but %zu were given",
                         request.input_count);
    }
    LabResult result;
    ReportOptions options = report_options(invocation);
    return report_prepare(arena, &options, FIGURES_FOR_A_FILE * request.input_count, error) &&
           analyze_recordings(arena, &request, view_from(invocation->flags.values), &result,
                              error) &&
           (profile == NULL || save_profile(arena, &result, profile, error)) &&
           report_and_print(arena, invocation, &result, options, error);
}

const Command ANALYZE_COMMAND = {
    .name = "analyze",
    .summary = "Measure and draw any recording",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .example = "flute.wav --from 0.5 --to 1.5 --save-profile flute.csv",
    .details =
        "Each FILE is audio of any length, a table of samples or a MAT file. It gets its "
        "levels, the pitch and partials of its loudest note, its onsets, its strongest "
        "peaks with their widths, and a waveform, a spectrum and a spectrogram. Its pitch is "
        "followed every 10 ms, and its notes are written as a table that `--score` plays.",
    .flags = {{RECORDING_PARAMS, PROFILE_FLAG, OUTPUT_FLAG, JSON_FLAG, PICTURE_FLAGS, VIEW_PARAMS}},
    .run = run_analyze,
};
