/* Results and descriptors as JSON. */
#ifndef SYNTHLAB_REPORT_DOCUMENTS_H
#define SYNTHLAB_REPORT_DOCUMENTS_H

#include "io/audio/write.h"
#include "io/json.h"
#include "lab/result.h"

/* What results.json holds. `folder` is where it is written, or NULL. */
json_t *result_json(Arena *arena, const LabResult *result, Encoding encoding, const char *folder);

json_t *measurement_json(Arena *arena, const Measurement *measurement);

/* The case's audio, relative to `folder`. */
const char *audio_name(Arena *arena, const CaseResult *result, const char *folder);

json_t *param_json(Arena *arena, const Param *param);

/* A lab's parameters and cases, as `list --json` shows them. */
json_t *lab_json(Arena *arena, const Lab *lab);

/* Probes have a folder of their own, so that every WAV file in a lab's folder is a case's sound. */
#define PROBES_FOLDER "probes"
const char *probe_audio_name(Arena *arena, const CaseResult *result, const Probe *probe);

#endif
