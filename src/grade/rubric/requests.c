#include "grade/rubric/requests.h"

#include "labs.h"

#include <string.h>

bool names_a_file(Arena *arena, const Param *param, const char *text)
{
    const Strings builtin = param_choices(arena, param);
    return param->kind == PARAM_FILE && strings_find(builtin, text) == builtin.count;
}

static bool attach(Rubric *rubric, const char *path, Error *error)
{
    for (size_t i = 0; i < rubric->uploads->count; i++) {
        Input *upload = &rubric->uploads->at[i];
        if (!string_equal(path_name(upload->name), path_name(path))) {
            continue;
        }
        const char *earlier = upload->name;
        upload->name = path;
        return string_equal(earlier, path) ||
               strings_find(rubric->inputs, earlier) == rubric->inputs.count ||
               FAIL(error, "the page cannot tell %s from %s; rename one", path, earlier);
    }
    return FAIL(error, "add %s to the rubric's files", path_name(path));
}

bool resolve_paths(Arena *arena, Rubric *rubric, Choices *choices, Error *error)
{
    const char *own = rubric->text.name;
    const int folder_length = (int)(path_name(own) - own);
    for (size_t i = 0; i < choices->texts.count; i++) {
        const char **text = &choices->texts.at[i];
        if (**text != '\0' && names_a_file(arena, choices->param, *text)) {
            *text = string_printf(arena, "%.*s%s", **text == '/' ? 0 : folder_length, own, *text);
            if (rubric->uploads != NULL && !attach(rubric, *text, error)) {
                return false;
            }
            strings_add_once(arena, &rubric->inputs, *text);
        }
    }
    return true;
}

/* On the page, gives the request the uploaded file that one of its values names. It can take only
 * one. */
static Request with_upload(const Item *item, Request request)
{
    request.no_files = item->uploads != NULL;
    for (size_t i = 0; request.no_files && i < item->uploads->count; i++) {
        for (size_t s = 0; s < request.settings.count; s++) {
            const Input *upload = &item->uploads->at[i];
            request.upload =
                string_equal(request.settings.at[s].text, upload->name) ? upload : request.upload;
        }
    }
    return request;
}

/* With each flag at its first value. */
static Request first_request(Arena *arena, const Item *item)
{
    Request request = {item->lab, item->case_name};
    for (size_t i = 0; i < item->flags.count; i++) {
        const Choices *flag = &item->flags.at[i];
        LIST_ADD(arena, request.settings,
                 (Setting){flag->param->name, choices_text(arena, flag, 0)});
    }
    return with_upload(item, request);
}

Request item_request(Arena *arena, const Rubric *rubric, const Item *item, const char *id)
{
    const Request request = first_request(arena, item);
    for (size_t i = 0; i < request.settings.count; i++) {
        const Choices *flag = &item->flags.at[i];
        if (flag->count > 1) {
            request.settings.at[i].text =
                choices_text(arena, flag, choices_draw(arena, flag, rubric->secret, id));
        }
    }
    return with_upload(item, request);
}

/* Tries every value of a list of choices. Of a range, it tries the second value and the last. */
static bool try_choices(Arena *arena, const Item *item, size_t flag_index, Error *error)
{
    const Choices *flag = &item->flags.at[flag_index];
    for (size_t i = 1; i < flag->count; i++) {
        i = flag->texts.count == 0 && i > 1 ? flag->count - 1 : i;
        const ArenaMark mark = arena_mark(arena);
        Request request = first_request(arena, item);
        request.settings.at[flag_index].text = choices_text(arena, flag, i);
        request = with_upload(item, request);
        const bool works = request_jobs(arena, &request, &(Jobs){0}, error);
        arena_release(arena, mark);
        if (!works) {
            return false;
        }
    }
    return true;
}

bool try_item(Arena *arena, Item *item, Error *error)
{
    Arena scratch = {.escape = arena->escape};
    const Request request = first_request(&scratch, item);
    Jobs jobs;
    *error->field = '\0';
    Checker *checker; /* which knows what may be free or allowed */
    bool works = request_jobs(&scratch, &request, &jobs, error) &&
                 ((item->options.free == NULL && item->options.allow == NULL) ||
                  checker_new(&scratch, &request, item->options, LABS, &checker, error));
    if (works && jobs.count == 1) {
        item->case_name = jobs.at[0].name;
        if (item->title == NULL && item->flags.count == 0) {
            const char *repeated = string_printf(&scratch, "%s: ", item->name); /* "D: Q = 1" */
            item->title = jobs.at[0].title;
            item->title += string_starts_with(item->title, repeated) ? strlen(repeated) : 0;
        }
    }
    arena_free(&scratch);
    for (size_t i = 0; works && i < item->flags.count; i++) {
        works = try_choices(arena, item, i, error);
    }
    return works;
}
