#include "grade/rubric/rubric.h"

#include "base/unicode.h"
#include "grade/rubric/functions.h"
#include "grade/rubric/requests.h"
#include "labs.h"

#include <string.h>

static const Param RUBRIC_KEYS[] = {
    {"format", PARAM_TEXT},
    {"title", PARAM_TEXT},
    {"secret", PARAM_TEXT},
    {"due", PARAM_TEXT},
    {"late-penalty", PARAM_TEXT},
    {"gradescope-id", PARAM_CHOICE, UNIT_NONE, "email", .choices = "email|sid|name"},
    {"visibility", PARAM_CHOICE, UNIT_NONE, "visible",
     .choices = "visible|after_due_date|after_published|hidden"},
    {0},
};

/* At the top of a rubric, these hold for every item that does not give its own. */
static const Param SHARED_KEYS[] = {
    {"lab", PARAM_TEXT},
    {"points", PARAM_TEXT, UNIT_NONE, "1"},
    {"tolerance", PARAM_TEXT},
    {"strict", PARAM_SWITCH, UNIT_NONE, "no"},
    {"partial", PARAM_SWITCH, UNIT_NONE, "yes"},
    {"file", PARAM_TEXT},
    {"var", PARAM_TEXT},
    {"channel", PARAM_INTEGER, UNIT_NONE, NULL, 1, 1024},
    {"free", PARAM_TEXT},
    {"allow", PARAM_TEXT},
    {"with-run", PARAM_SWITCH, UNIT_NONE, "yes"},
    {0},
};

static const Param ITEM_KEYS[] = {{"title", PARAM_TEXT}, {"case", PARAM_TEXT}, {0}};

static const ParamTables AT_TOP = {{RUBRIC_KEYS, SHARED_KEYS}};
static const ParamTables IN_ITEM = {{ITEM_KEYS, SHARED_KEYS}};
static const ParamTables IN_FUNCTION = {{ITEM_KEYS, SHARED_KEYS, FUNCTION_KEYS}};

/* The keys that hold for one section. */
typedef struct {
    const RubricText *text;
    const Section *section;
    Params params;
} Keys;

static const char *key_text(const Keys *keys, const char *key)
{
    return value_of(keys->params.values, key)->text;
}

static bool blame_key(const Keys *keys, const char *key, Error *error)
{
    const RubricLine *given = section_find(keys->section, key);
    given = given != NULL ? given : section_find(&keys->text->top, key);
    error_prefix(error, "%s", key);
    return FAIL_ON_LINE(error, keys->text, given != NULL ? given->line : keys->section->line);
}

/* A lab's message starts with "--flag: ", where a rubric has "flag". */
static bool blame_line(const RubricText *text, size_t line, Error *error)
{
    if (string_starts_with(error->message, "--")) {
        memmove(error->message, error->message + 2, strlen(error->message) - 1);
    }
    return FAIL_ON_LINE(error, text, line);
}

/* Takes those of the section's keys that `wanted` has. */
static bool take_keys(Arena *arena, Keys *keys, const Section *section, const ParamTables *wanted,
                      Error *error)
{
    for (size_t i = 0; i < section->keys.count; i++) {
        const RubricLine given = section->keys.at[i];
        if (param_find(wanted, given.key) != NULL &&
            !values_set(arena, keys->params.values, (Setting){given.key, given.value}, FROM_USER,
                        error)) {
            return blame_line(keys->text, given.line, error);
        }
    }
    return true;
}

static const char *nearest_key(Arena *arena, const char *typed, const ParamTables *own,
                               const ParamTables *more)
{
    const ParamList lists[] = {param_list(arena, own), param_list(arena, more)};
    Strings names = {0};
    for (size_t l = 0; l < COUNT_OF(lists); l++) {
        for (size_t i = 0; i < lists[l].count; i++) {
            LIST_ADD(arena, names, lists[l].at[i]->name);
        }
    }
    return suggest_name(arena, typed, names, "");
}

/* "2%" or "0.02". */
static bool parse_share(Arena *arena, const char *text, double *share, Error *error)
{
    const bool percent = string_ends_with_any_case(text, "%");
    if (!value_parse(string_trimmed(arena, string_copy(arena, text, strlen(text) - percent)),
                     UNIT_NONE, share, error)) {
        return false;
    }
    *share /= percent ? 100 : 1;
    return (*share >= 0 && (percent ? *share <= 1 : *share < 1)) ||
           FAIL(error, "%.40s is not a share such as 2%% or 0.02", text);
}

static bool read_lateness(Arena *arena, const Keys *keys, Rubric *rubric, Error *error)
{
    const char *due = key_text(keys, "due");
    const char *penalty = key_text(keys, "late-penalty");
    rubric->has_due = due != NULL;
    if (due != NULL && !string_equal(moment_scan(due, &rubric->due), "")) {
        error_set(error, "\"%.40s\" is not a date and time such as 2026-03-01 23:59", due);
        return blame_key(keys, "due", error);
    }
    return penalty == NULL ||
           (string_ends_with_any_case(penalty, "%")
                ? parse_share(arena, penalty, &rubric->late_share, error)
                : points_parse(penalty, &rubric->late_points, error)) ||
           blame_key(keys, "late-penalty", error);
}

static bool read_top(Arena *arena, Rubric *rubric, Error *error)
{
    const RubricText *text = &rubric->text;
    const RubricLine *format = section_find(&text->top, "format");
    if (format != NULL && !string_equal(format->value, "1")) {
        return FAIL_AT_LINE(error, text, format->line,
                            "this synthlab reads rubrics of format 1, not %.20s", format->value);
    }
    for (size_t i = 0; i < text->top.keys.count; i++) {
        const RubricLine given = text->top.keys.at[i];
        if (param_find(&AT_TOP, given.key) == NULL) {
            const char *nearest = nearest_key(arena, given.key, &AT_TOP, &AT_TOP);
            return FAIL_AT_LINE(error, text, given.line, "the rubric as a whole has no key %s%s",
                                given.key, *nearest != '\0' ? nearest : "; put it in an [item]");
        }
    }
    Keys keys = {text, &text->top, {.values = values_new(arena, &AT_TOP)}};
    if (!take_keys(arena, &keys, &text->top, &AT_TOP, error)) {
        return false;
    }
    rubric->title = key_text(&keys, "title");
    rubric->title = rubric->title != NULL ? rubric->title : path_name(text->name);
    rubric->secret = key_text(&keys, "secret");
    rubric->gradescope_id = key_text(&keys, "gradescope-id");
    rubric->visibility = key_text(&keys, "visibility");
    return read_lateness(arena, &keys, rubric, error);
}

/* A key that starts with dashes is always the lab's, which tells its --var from the item's var. */
static bool add_flag(Arena *arena, Rubric *rubric, Item *item, RubricLine given, Error *error)
{
    const char *name = given.key + strspn(given.key, "-");
    const Param *param = param_find(&item->lab->params, name);
    if (param == NULL) {
        return FAIL(error, "an item of %s has no key %s%s", item->lab->name, given.key,
                    param_find(&AT_TOP, given.key) != NULL
                        ? "; put it above the first item"
                        : nearest_key(arena, name, &IN_ITEM, &item->lab->params));
    }
    for (size_t i = 0; i < item->flags.count; i++) {
        if (item->flags.at[i].param == param) {
            return FAIL(error, "%s was given already, on line %zu", name, item->flags.at[i].line);
        }
    }
    Choices choices;
    if (!choices_parse(arena, param, given.value, &choices, error) ||
        !resolve_paths(arena, rubric, &choices, error)) {
        return FAIL_WITHIN(error, "%s", name);
    }
    if (choices.count > 1 && rubric->secret == NULL) {
        return FAIL(error, "%s varies by student, so the rubric needs a secret at its top", name);
    }
    choices.line = given.line;
    item->personal |= choices.count > 1;
    LIST_ADD(arena, item->flags, choices);
    return true;
}

bool item_blame(const Rubric *rubric, const Item *item, Error *error)
{
    size_t line = item->line;
    for (size_t i = 0; i < rubric->text.sections.count; i++) {
        const Section *section = &rubric->text.sections.at[i];
        const RubricLine *given = section_find(section, error->field);
        line = section->line == item->line && given != NULL ? given->line : line;
    }
    for (size_t i = 0; i < item->flags.count; i++) {
        const Choices *flag = &item->flags.at[i];
        line = string_equal(flag->param->name, error->field) ? flag->line : line;
    }
    return blame_line(&rubric->text, line, error);
}

static const char *case_called(const Lab *lab, const char *name)
{
    for (const Case *each = lab->cases; each->name != NULL; each++) {
        if (string_equal_any_case(each->name, name)) {
            return each->name;
        }
    }
    return NULL;
}

static bool read_item_keys(Arena *arena, const Keys *keys, Item *item, Error *error)
{
    const char *tolerance = key_text(keys, "tolerance");
    const char *patterns = key_text(keys, "file");
    if (key_text(keys, "lab") == NULL) {
        return FAIL_AT_LINE(error, keys->text, item->line,
                            "[%s] names no lab; add a line such as lab = fof", item->name);
    }
    if (!lab_find(arena, unicode_folded(arena, key_text(keys, "lab")), &item->lab, error)) {
        return blame_key(keys, "lab", error);
    }
    if (!points_parse(key_text(keys, "points"), &item->points, error)) {
        return blame_key(keys, "points", error);
    }
    if (tolerance != NULL && !parse_share(arena, tolerance, &item->options.tolerance, error)) {
        return blame_key(keys, "tolerance", error);
    }
    item->title = key_text(keys, "title");
    item->case_name = key_text(keys, "case");
    item->case_name =
        item->case_name != NULL ? item->case_name : case_called(item->lab, item->name);
    item->partial = is_on(&keys->params, "partial");
    item->options.strict = is_on(&keys->params, "strict");
    item->with_run = is_on(&keys->params, "with-run");
    item->options.free = key_text(keys, "free");
    item->options.allow = key_text(keys, "allow");
    item->options.variable = key_text(keys, "var");
    item->options.channel =
        is_set(&keys->params, "channel") ? (size_t)number(&keys->params, "channel") : 0;
    item->patterns = string_split(arena, patterns == NULL ? "" : patterns, ",|");
    for (size_t i = 0; i < item->patterns.count; i++) {
        item->patterns.at[i] = string_trimmed(arena, item->patterns.at[i]);
    }
    return true;
}

static bool read_item(Arena *arena, Rubric *rubric, const Section *section, Error *error)
{
    const RubricText *text = &rubric->text;
    const bool is_function = section_find(section, "function") != NULL;
    const ParamTables *own_keys = is_function ? &IN_FUNCTION : &IN_ITEM;
    Item item = {section->name, .line = section->line, .uploads = rubric->uploads};
    Keys keys = {text, section, {.values = values_new(arena, own_keys)}};
    if (!take_keys(arena, &keys, &text->top, &(ParamTables){{SHARED_KEYS}}, error) ||
        !take_keys(arena, &keys, section, own_keys, error) ||
        !read_item_keys(arena, &keys, &item, error)) {
        return false;
    }
    for (size_t i = 0; !is_function && i < section->keys.count; i++) {
        const RubricLine given = section->keys.at[i];
        if (param_find(&IN_ITEM, given.key) == NULL &&
            !add_flag(arena, rubric, &item, given, error)) {
            return FAIL_ON_LINE(error, text, given.line);
        }
    }
    if (!(is_function ? read_function(arena, section, &keys.params, own_keys, &item, error)
                      : try_item(arena, &item, error))) {
        return item_blame(rubric, &item, error);
    }
    LIST_ADD(arena, rubric->written, item);
    if (is_function) {
        LIST_ADD(arena, rubric->functions, item.function);
    }
    return true;
}

static bool read_rubric(Arena *arena, Input input, Rubric *rubric, Error *error)
{
    if (input.path != NULL) {
        LIST_ADD(arena, rubric->inputs, input.path);
    }
    if (!rubric_text_read(arena, input, &rubric->text, error) || !read_top(arena, rubric, error)) {
        return false;
    }
    if (rubric->text.legacy_charset) {
        strings_printf(arena, &rubric->warnings,
                       "%s is read as Windows-1252; if its names look wrong, save it as UTF-8",
                       input.name);
    }
    for (size_t i = 0; i < rubric->text.sections.count; i++) {
        if (!read_item(arena, rubric, &rubric->text.sections.at[i], error)) {
            return false;
        }
    }
    rubric_take_items(arena, rubric, false);
    return rubric->written.count > 0 ||
           FAIL(error, "%s: has no items; each starts with a line such as [tone]", input.name);
}

bool rubric_read(Arena *arena, Input input, Rubric *rubric, Error *error)
{
    *rubric = (Rubric){0};
    return read_rubric(arena, input, rubric, error);
}

bool rubric_read_upload(Arena *arena, Input input, Uploads attached, Rubric *rubric, Error *error)
{
    *rubric = (Rubric){.uploads = arena_copy(arena, &attached, 1, sizeof attached)};
    return read_rubric(arena, input, rubric, error);
}
