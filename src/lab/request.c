#include "lab/request.h"

#include "base/limits.h"

#include <string.h>

static const Case CUSTOM = {"custom", "Your settings"};

static bool answers_to(Arena *arena, const Case *candidate, const char *name)
{
    Strings names = string_split(arena, candidate->aliases == NULL ? "" : candidate->aliases, "|");
    LIST_ADD(arena, names, candidate->name);
    for (size_t i = 0; i < names.count; i++) {
        if (string_equal_any_case(names.at[i], name)) {
            return true;
        }
    }
    return false;
}

static bool find_case(Arena *arena, const Lab *lab, const char *name, const Case **found,
                      Error *error)
{
    Strings names = {0};
    for (*found = lab->cases; (*found)->name != NULL; ++*found) {
        if (answers_to(arena, *found, name)) {
            return true;
        }
        LIST_ADD(arena, names, (*found)->name);
    }
    *found = &CUSTOM;
    return answers_to(arena, &CUSTOM, name) ||
           FAIL_FLAG(error, "case", "%s has no case \"%s\"; it has %s%s", lab->name, name,
                     string_join(arena, names, ", "), suggest_name(arena, name, names, ""));
}

static bool cases_vary(const Lab *lab, const char *name)
{
    const Param *param = param_find(&lab->params, name);
    if (param == NULL || param->custom) {
        return param != NULL;
    }
    for (const Case *each = lab->cases; each->name != NULL; each++) {
        for (size_t i = 0; i < COUNT_OF(each->settings) && !each->extra; i++) {
            if (string_equal(each->settings[i].name, name) ||
                string_equal(each->settings[i].name, param->replaces)) {
                return true;
            }
        }
    }
    return false;
}

static bool case_params(Arena *arena, const Lab *lab, const Case *chosen, size_t max_samples,
                        Params **params, Error *error)
{
    *params = arena_alloc(arena, 1, sizeof **params);
    **params = (Params){lab, values_new(arena, &lab->params), max_samples};
    for (size_t i = 0; i < COUNT_OF(chosen->settings) && chosen->settings[i].name != NULL; i++) {
        if (!values_set(arena, (*params)->values, chosen->settings[i], FROM_CASE, error)) {
            return false;
        }
    }
    return true;
}

static bool prepare(Arena *arena, Params *params, Error *error)
{
    return params->lab->prepare == NULL || params->lab->prepare(arena, params, error);
}

static const Input *find_upload(const Request *request, const char *name)
{
    for (size_t i = 0; i < request->attached.count; i++) {
        if (string_equal(name, request->attached.at[i].name)) {
            return &request->attached.at[i];
        }
    }
    const Input *upload = request->upload;
    return upload != NULL && string_equal(name, upload->name) ? upload : NULL;
}

static bool apply_setting(Arena *arena, const Request *request, Params *params, Setting setting,
                          Error *error)
{
    if (!values_set(arena, params->values, setting, FROM_USER, error)) {
        return false;
    }
    Input *input = &value_of(params->values, setting.name)->input;
    const Input *upload = find_upload(request, input->path);
    if (upload != NULL) {
        *input = *upload;
    } else if (request->no_files && input->path != NULL) {
        return FAIL_FLAG(error, setting.name, "\"%s\" is not built in, and no path is taken here",
                         setting.text);
    }
    return true;
}

static bool make_job(Arena *arena, const Request *request, const Case *chosen, Job *job,
                     Error *error)
{
    *job = (Job){chosen->name, chosen->title, .extra = chosen->extra,
                 .unprocessed = chosen->unprocessed};
    const size_t max_samples = request->max_samples == 0 ? MAX_SAMPLES : request->max_samples;
    if (!case_params(arena, request->lab, chosen, max_samples, &job->params, error)) {
        return false;
    }
    for (size_t i = 0; i < request->settings.count; i++) {
        const Setting setting = request->settings.at[i];
        if (!apply_setting(arena, request, job->params, setting, error)) {
            return false;
        }
        if (chosen != &CUSTOM && cases_vary(request->lab, setting.name)) {
            job->title = string_printf(arena, "%s, with your settings", chosen->title);
        }
    }
    return prepare(arena, job->params, error);
}

bool request_jobs(Arena *arena, const Request *request, Jobs *jobs, Error *error)
{
    const Lab *lab = request->lab;
    const Case *only = NULL;
    for (size_t i = 0; i < request->settings.count; i++) {
        only = cases_vary(lab, request->settings.at[i].name) ? &CUSTOM : only;
    }
    if (request->case_name != NULL && !find_case(arena, lab, request->case_name, &only, error)) {
        return false;
    }
    *jobs = (Jobs){0};
    for (const Case *each = only == NULL ? lab->cases : only; each->name != NULL; each++) {
        Job job;
        if (!make_job(arena, request, each, &job, error)) {
            return false;
        }
        if (lab->applies == NULL || lab->applies(job.params)) {
            LIST_ADD(arena, *jobs, job);
        }
        if (only != NULL) {
            break;
        }
    }
    return jobs->count > 0 || FAIL(error, "with these flags, that case has nothing to play");
}

Request request_for_all_cases(Arena *arena, const Request *request)
{
    Request wider = *request;
    wider.case_name = NULL;
    wider.settings = (Settings){0};
    for (size_t i = 0; i < request->settings.count; i++) {
        if (!cases_vary(request->lab, request->settings.at[i].name)) {
            LIST_ADD(arena, wider.settings, request->settings.at[i]);
        }
    }
    return wider;
}

bool prepare_source(Arena *arena, Params *params, const Lab *lab, const char *case_name,
                    Error *error)
{
    const Case *chosen = NULL;
    if (!find_case(arena, lab, case_name, &chosen, error) ||
        !case_params(arena, lab, chosen, params->max_samples, &params->source, error)) {
        return false;
    }
    for (size_t i = 0; i < params->values.count; i++) {
        const Value *given = &params->values.at[i];
        if (given->origin == FROM_USER && param_find(&lab->params, given->param->name) != NULL) {
            *value_of(params->source->values, given->param->name) = *given;
        }
    }
    if (!prepare(arena, params->source, error)) {
        if (param_find(&params->lab->params, error->field) == NULL) {
            error_prefix(error, "case %s of %s", chosen->name, lab->name);
            error_blame(error, "source");
        }
        return false;
    }
    params->notes = params->source->notes;
    return true;
}

void add_input_paths(Arena *arena, const Params *params, Strings *paths)
{
    for (size_t i = 0; i < params->values.count; i++) {
        if (params->values.at[i].input.path != NULL) {
            strings_add_once(arena, paths, params->values.at[i].input.path);
        }
    }
}

void add_shell_word(Text *command, const char *word)
{
    static const char PLAIN[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,:/";
    if (word[0] != '\0' && word[strspn(word, PLAIN)] == '\0') {
        text_printf(command, " %s", word);
        return;
    }
    text_add(command, " '");
    for (; *word != '\0'; word++) {
        text_add_bytes(command, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    }
    text_add(command, "'");
}

void add_shell_flags(Text *command, const ParamTables *tables, Settings settings)
{
    for (const Setting *setting = settings.at; setting < settings.at + settings.count; setting++) {
        const Param *param = param_find(tables, setting->name);
        text_printf(command, " --%s", setting->name);
        if (param == NULL || param->kind != PARAM_SWITCH) {
            add_shell_word(command, setting->text);
        } else if (!string_equal(setting->text, "true")) {
            text_printf(command, "=%s", setting->text);
        }
    }
}

void add_request_flags(Text *command, const Request *request)
{
    if (request->case_name != NULL) {
        text_add(command, " --case");
        add_shell_word(command, request->case_name);
    }
    add_shell_flags(command, request->lab == NULL ? &(ParamTables){0} : &request->lab->params,
                    request->settings);
}

const char *request_command(Arena *arena, const Request *request)
{
    Text command = text_new(arena);
    text_printf(&command, "synthlab %s", request->lab->name);
    add_request_flags(&command, request);
    return command.at;
}
