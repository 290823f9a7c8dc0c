#include "report/documents.h"

#include "os/files.h"
#include "os/process.h"

static json_t *value_json(Arena *arena, const Value *value)
{
    if (value->origin == UNSET) {
        return value->param->kind == PARAM_SWITCH ? json_false() : json_null();
    }
    switch (value->param->kind) {
    case PARAM_NUMBER:
        return json_from_number(value->numbers.at[0]);
    case PARAM_INTEGER:
        return json_integer((json_int_t)value->numbers.at[0]);
    case PARAM_LIST:
        return json_from_vector(value->numbers);
    case PARAM_SWITCH:
        return json_boolean(value->numbers.at[0] != 0);
    default:
        return json_from_text(arena, value->text);
    }
}

json_t *measurement_json(Arena *arena, const Measurement *measurement)
{
    const Outcome outcome = measurement_outcome(measurement);
    return json_pack("{so ss so so so so so ss?}", "name", json_from_text(arena, measurement->name),
                     "unit", measurement->unit, "expected", json_from_number(measurement->expected),
                     "measured", json_from_number(measurement->measured), "tolerance",
                     json_from_number(measurement->tolerance), "ok",
                     outcome == NOT_JUDGED ? json_null() : json_boolean(outcome == HOLDS), "remark",
                     json_from_text(arena, measurement->remark), "probe",
                     measurement->probe == NULL ? NULL : measurement->probe->name);
}

/* Both paths are absolute. */
static const char *relative_path(Arena *arena, const char *path, const char *folder)
{
    const Strings from = string_split(arena, folder, "/");
    const Strings to = string_split(arena, path, "/");
    size_t shared = 0;
    while (shared < min_size(from.count, to.count) &&
           string_equal(from.at[shared], to.at[shared])) {
        shared++;
    }
    Strings steps = {0};
    for (size_t i = shared; i < from.count; i++) {
        LIST_ADD(arena, steps, "..");
    }
    for (size_t i = shared; i < to.count; i++) {
        LIST_ADD(arena, steps, to.at[i]);
    }
    return string_join(arena, steps, "/");
}

const char *audio_name(Arena *arena, const CaseResult *result, const char *folder)
{
    if (result->recording == NULL) {
        return string_printf(arena, "%s.wav", result->name);
    }
    const char *path = folder == NULL ? NULL : absolute_path(arena, result->recording);
    const char *base = path == NULL ? NULL : absolute_path(arena, folder);
    return base == NULL ? result->recording : relative_path(arena, path, base);
}

const char *probe_audio_name(Arena *arena, const CaseResult *result, const Probe *probe)
{
    return string_printf(arena, PROBES_FOLDER "/%s.%s.wav", result->name, probe->name);
}

static json_t *case_json(Arena *arena, const CaseResult *result, Encoding encoding,
                         const char *folder)
{
    json_t *parameters = json_object();
    for (size_t i = 0; i < result->params->values.count; i++) {
        const Value *value = &result->params->values.at[i];
        json_object_set_new(parameters, value->param->name, value_json(arena, value));
    }
    json_t *measurements = json_array();
    for (size_t i = 0; i < result->measurements.count; i++) {
        json_array_append_new(measurements, measurement_json(arena, &result->measurements.at[i]));
    }
    json_t *probes = json_array();
    for (size_t i = 0; i < result->probes.count; i++) {
        const Probe *probe = &result->probes.at[i];
        json_array_append_new(probes, json_pack("{ss ss ss}", "name", probe->name, "description",
                                                probe->description, "audio",
                                                probe_audio_name(arena, result, probe)));
    }
    return json_pack("{so so so sI sI so sf so so}", "name", json_from_text(arena, result->name),
                     "title", json_from_text(arena, result->title), "parameters", parameters, "fs",
                     (json_int_t)result->signal.fs, "samples", (json_int_t)result->signal.count,
                     "audio", json_from_text(arena, audio_name(arena, result, folder)), "gain",
                     result->recording != NULL ? 1 : audio_gain(result->signal, encoding),
                     "measurements", measurements, "probes", probes);
}

json_t *result_json(Arena *arena, const LabResult *result, Encoding encoding, const char *folder)
{
    json_t *cases = json_array();
    for (size_t i = 0; i < result->cases.count; i++) {
        json_array_append_new(cases, case_json(arena, &result->cases.at[i], encoding, folder));
    }
    json_t *answers = json_array();
    for (size_t i = 0; i < result->answers.count; i++) {
        json_array_append_new(
            answers, json_pack("{ss so}", "question", result->answers.at[i].question, "answer",
                               json_from_text(arena, result->answers.at[i].answer)));
    }
    return json_pack("{si ss so so so}", "format", JSON_FORMAT, "lab", result->lab->name, "cases",
                     cases, "answers", answers, "warnings",
                     json_from_strings(arena, result->warnings));
}

json_t *param_json(Arena *arena, const Param *param)
{
    static const char *const KINDS[] = {
        [PARAM_NUMBER] = "number", [PARAM_INTEGER] = "integer", [PARAM_LIST] = "list",
        [PARAM_CHOICE] = "choice", [PARAM_SWITCH] = "switch",   [PARAM_TEXT] = "text",
        [PARAM_FILE] = "file",     [PARAM_CHAIN] = "chain"};
    const bool numeric = param->max > param->min;
    return json_pack("{ss ss ss ss? so so so ss}", "name", param->name, "type", KINDS[param->kind],
                     "unit", unit_symbol(param->unit), "default", param->fallback, "min",
                     json_from_number(numeric ? param->min : NAN), "max",
                     json_from_number(numeric ? param->max : NAN), "choices",
                     json_from_strings(arena, param_choices(arena, param)), "help", param->help);
}

json_t *lab_json(Arena *arena, const Lab *lab)
{
    json_t *parameters = json_array();
    const ParamList params = param_list(arena, &lab->params);
    for (size_t i = 0; i < params.count; i++) {
        json_array_append_new(parameters, param_json(arena, params.at[i]));
    }
    json_t *cases = json_array();
    for (const Case *each = lab->cases; each->name != NULL; each++) {
        json_t *settings = json_object();
        for (size_t i = 0; i < COUNT_OF(each->settings) && each->settings[i].name != NULL; i++) {
            json_object_set_new(settings, each->settings[i].name,
                                json_string(each->settings[i].text));
        }
        json_array_append_new(cases, json_pack("{ss ss so}", "name", each->name, "title",
                                               each->title, "settings", settings));
    }
    return json_pack("{ss ss ss so so}", "name", lab->name, "summary", lab->summary, "assignment",
                     lab->assignment->name, "parameters", parameters, "cases", cases);
}
