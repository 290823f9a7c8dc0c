#include "lab/lab.h"

#include "base/limits.h"
#include "io/samples/samples.h"

#define RATE(fallback)                                                                   \
    {                                                                                    \
        "fs", PARAM_INTEGER, UNIT_HZ, fallback, MIN_RATE_HZ, MAX_RATE_HZ, "sample rate", \
            .slider = {8000, 96000},                                                     \
    }
const Param RATE_44100[] = {RATE("44100"), {0}};
const Param RATE_48000[] = {RATE("48000"), {0}};

const Param INPUT_PARAM[] = {
    {"input", PARAM_FILE, .help = "a recording to work on: audio, a table or a MAT file",
     .custom = true},
    {0},
};

const Param READING_PARAMS[] = {
    {"var", PARAM_TEXT, .help = "the variable to read, when the input is a MAT file"},
    {"channel", PARAM_INTEGER, UNIT_NONE, NULL, 1, 1024,
     "the input's channel; without it, all are averaged"},
    {0},
};

double number(const Params *params, const char *name)
{
    const Vector values = numbers(params, name);
    return values.count == 0 ? NAN : values.at[0];
}

Vector numbers(const Params *params, const char *name)
{
    return value_of(params->values, name)->numbers;
}

size_t choice(const Params *params, const char *name)
{
    return is_set(params, name) ? (size_t)number(params, name) : 0;
}

bool is_on(const Params *params, const char *name)
{
    return number(params, name) == 1;
}

bool is_set(const Params *params, const char *name)
{
    return value_of(params->values, name)->origin != UNSET;
}

bool is_given(const Params *params, const char *name)
{
    return value_of(params->values, name)->origin == FROM_USER;
}

void unset(Params *params, const char *name)
{
    Value *value = value_of(params->values, name);
    *value = (Value){value->param};
}

void set_number(Params *params, const char *name, double value)
{
    const Vector values = numbers(params, name);
    if (values.count > 0) {
        values.at[0] = value;
    }
}

void set_numbers(Params *params, const char *name, Vector values)
{
    Value *value = value_of(params->values, name);
    value->numbers = values;
    value->origin = value->origin == UNSET ? FROM_CASE : value->origin;
}

double sample_rate(const Params *params)
{
    return number(params, "fs");
}

void set_sample_rate(Params *params, double fs)
{
    for (; params != NULL; params = params->source) {
        set_number(params, "fs", fs);
    }
}

bool derive_number(Params *params, const char *name, double value, const char *from, Error *error)
{
    set_number(params, name, value);
    if (!value_in_range(value_of(params->values, name), error)) {
        error_prefix(error, "as --%s", name);
        error_blame(error, from);
        return false;
    }
    return true;
}

bool check_length(const Params *params, size_t count, const char *flag, Error *error)
{
    if (count > params->max_samples) {
        return FAIL_FLAG(error, flag, "the signal would have %s%zu samples; the limit is %zu",
                         count >= LARGEST_COUNT ? "at least " : "", count, params->max_samples);
    }
    return count >= 1 || FAIL_FLAG(error, flag, "the signal would be shorter than one sample");
}

bool read_input(Arena *arena, Params *params, Error *error)
{
    const SamplesRequest request = {.variable = value_of(params->values, "var")->text,
                                    .channel = choice(params, "channel"),
                                    .max_count = params->max_samples};
    Samples samples;
    if (!samples_read(arena, value_of(params->values, "input")->input, request, &samples, error)) {
        error_blame(error, "input");
        return false;
    }
    params->input = samples.signal;
    params->input_step =
        samples.precision.step + samples.precision.relative_step * signal_peak(samples.signal);
    params->notes = samples.notes;
    if (params->input.fs == 0) {
        params->input.fs = number(params, "fs");
    } else if (is_given(params, "fs") && params->input.fs != number(params, "fs")) {
        return FAIL_FLAG(error, "fs", "the input has its own rate, %g Hz", params->input.fs);
    }
    return derive_number(params, "fs", round(params->input.fs), "input", error) &&
           check_length(params, params->input.count, "input", error);
}

static Params *copy_one(Arena *arena, const Params *params)
{
    Params *copy = arena_copy(arena, params, 1, sizeof *params);
    copy->values = values_copy(arena, params->values);
    copy->score.at = arena_copy(arena, params->score.at, params->score.count, sizeof(Note));
    copy->score.capacity = params->score.count;
    return copy;
}

Params *params_copy(Arena *arena, const Params *params)
{
    Params *copy = copy_one(arena, params);
    for (Params *link = copy; link->source != NULL; link = link->source) {
        link->source = copy_one(arena, link->source);
    }
    return copy;
}

Patch *patch_of(Arena *arena, const Params *params)
{
    const Stages own = params->lab->stages(params);
    Patch *patch = arena_alloc(arena, 1, sizeof *patch);
    *patch = (Patch){PLAIN_STAGES,
                     arena,
                     params,
                     sample_rate(params),
                     params->score,
                     SIZE_MAX,
                     params->source == NULL ? NULL : patch_of(arena, params->source)};
    patch_set(patch, &own);
    return patch;
}

Signal lab_render(Arena *arena, const Params *params)
{
    const Patch *patch = patch_of(arena, params);
    return patch->stage.sound(patch);
}
