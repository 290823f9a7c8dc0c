/* The labs' analysis, for any recording: audio, a table of samples or a MAT file. */
#ifndef SYNTHLAB_RECORDING_RECORDING_H
#define SYNTHLAB_RECORDING_RECORDING_H

#include "lab/result.h"

/* --from, --to, --channel, --var, --fs, --formants and --tracks. */
extern const Param RECORDING_PARAMS[];

typedef struct {
    const Input *inputs; /* files, or bytes in memory */
    size_t input_count;
    Settings settings;  /* of RECORDING_PARAMS; may be empty */
    size_t max_samples; /* longer inputs are refused; 0 for no limit on audio, which is streamed */
} RecordingRequest;

/* One case for each input, with its measurements and its figures. A case holds no samples:
 * its `recording` is the input's path or, for bytes in memory, the input's name. */
bool analyze_recordings(Arena *arena, const RecordingRequest *request, View view, LabResult *result,
                        Error *error);

/* A case's partials, as the CSV that `additive --profile` reads. Fails without a pitch. */
bool recording_profile(const CaseResult *result, Text *csv, Error *error);

#endif
