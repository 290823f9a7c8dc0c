/* A lab refuses flags that do not go together, such as three phases with its nine amplitudes. Where
 * the other flag is free, it is given a value that does go, only to be replaced by what is found.
 */
#include "check/free/freedom.h"

static bool is_free(const Request *request, Strings typed, const Param *param)
{
    for (size_t i = 0; i < request->settings.count; i++) {
        if (string_equal(request->settings.at[i].name, param->name)) {
            return false;
        }
    }
    return param->estimate != NOT_ESTIMATED && (strings_find(typed, "all") < typed.count ||
                                                strings_find(typed, param->name) < typed.count);
}

/* How many values `param` must have to go with the flag that was given as `text`; 0 if the two do
 * not depend on each other. */
static size_t count_needed(Arena *arena, const Param *given, const char *text, const Param *param)
{
    Vector values;
    Error unused;
    if (given == NULL || !values_parse(arena, text, given->unit, &values, &unused)) {
        return 0;
    }
    if (gives_notes(given)) {
        const bool list = given->kind == PARAM_LIST;
        return param->estimate != NOTE_PITCHES || (param->kind == PARAM_LIST) != list ||
                       given->estimate == NOTE_PITCHES
                   ? 0
               : list ? max_size(values.count, 2)
                      : 1;
    }
    const bool alike = given->kind == PARAM_LIST && param->kind == PARAM_LIST &&
                       given->length + param->length == 0 && is_smooth(param->estimate);
    return alike && given->max_length == param->max_length && given->custom == param->custom &&
                   param->fallback != NULL
               ? values.count
               : 0;
}

static const char *placeholder(Arena *arena, const Param *param, size_t count)
{
    const Strings defaults =
        string_split(arena, param->fallback == NULL ? "A4" : param->fallback, ", ");
    Strings items = {0};
    for (size_t i = 0; i < count; i++) {
        LIST_ADD(arena, items, defaults.at[i % defaults.count]);
    }
    return string_join(arena, items, ",");
}

bool jobs_with_placeholders(Arena *arena, const Request *request, const char *text, Jobs *jobs)
{
    const Strings typed = string_split(arena, text, ", ");
    const ParamList params = param_list(arena, &request->lab->params);
    const size_t given = request->settings.count;
    Request filled = *request;
    filled.settings =
        (Settings){arena_copy(arena, request->settings.at, given, sizeof(Setting)), given, given};
    for (size_t p = 0; p < params.count; p++) {
        size_t count = 0;
        for (size_t i = 0; i < given && is_free(request, typed, params.at[p]); i++) {
            const Setting setting = request->settings.at[i];
            count =
                max_size(count, count_needed(arena, param_find(&request->lab->params, setting.name),
                                             setting.text, params.at[p]));
        }
        if (count > 0) {
            LIST_ADD(arena, filled.settings,
                     (Setting){params.at[p]->name, placeholder(arena, params.at[p], count)});
        }
    }
    Error unused;
    if (filled.settings.count == given || !request_jobs(arena, &filled, jobs, &unused)) {
        return false;
    }
    for (size_t j = 0; j < jobs->count; j++) {
        for (size_t i = given; i < filled.settings.count; i++) {
            value_of(jobs->at[j].params->values, filled.settings.at[i].name)->origin = FROM_CASE;
        }
    }
    return true;
}
