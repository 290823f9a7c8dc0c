#include "grade/rubric/functions.h"

#include "functions/calls.h"

#include <string.h>

const Param FUNCTION_KEYS[] = {
    {"function", PARAM_TEXT},
    {"draws", PARAM_INTEGER, UNIT_NONE, "3", 1, 100},
    {"level", PARAM_CHOICE, UNIT_NONE, "any", .choices = LEVEL_RULE_NAMES},
    {"returns", PARAM_CHOICE, UNIT_NONE, "signal", .choices = "signal|pitch"},
    {0},
};

static const char CALL[] = "call ";

static bool read_values(Arena *arena, const Section *section, const ParamTables *known,
                        StudentFunction *function, Error *error)
{
    bool has_alternatives = false;
    for (size_t i = 0; i < section->keys.count; i++) {
        const RubricLine line = section->keys.at[i];
        if (string_place_among(line.key, "file|var|channel|case|with-run") > 0) {
            return FAIL_FLAG(error, line.key, "is for an item that is a file");
        }
        if (param_find(known, line.key) != NULL || string_starts_with(line.key, CALL)) {
            continue;
        }
        if (strstr(line.value, " or ") != NULL && has_alternatives) {
            return FAIL_FLAG(error, line.key, "only one line of a function may have \"or\"");
        }
        has_alternatives |= strstr(line.value, " or ") != NULL;
        LIST_ADD(arena, function->values, (Setting){line.key + strspn(line.key, "-"), line.value});
    }
    return true;
}

bool read_function(Arena *arena, const Section *section, const Params *keys,
                   const ParamTables *known, Item *item, Error *error)
{
    StudentFunction *function = arena_alloc(arena, 1, sizeof *function);
    *function = (StudentFunction){.lab = item->lab,
                                  .options = item->options,
                                  .draws = choice(keys, "draws"),
                                  .level = (LevelRule)choice(keys, "level"),
                                  .returns_pitch = choice(keys, "returns") == 1,
                                  .points = points_value(item->points)};
    *error->field = '\0';
    if (!function_take_signature(arena, value_of(keys->values, "function")->text, function,
                                 error)) {
        error_blame(error, "function");
        return false;
    }
    if (!read_values(arena, section, known, function, error)) {
        return false;
    }
    for (size_t i = 0; i < section->keys.count; i++) {
        const RubricLine line = section->keys.at[i];
        if (string_starts_with(line.key, CALL) &&
            !function_add_call(arena, line.key + strlen(CALL), line.value, function, error)) {
            error_blame(error, line.key);
            return false;
        }
    }
    /* These names serve only to tell a class's folders from one student's. The script that makes
     * the calls looks for the function by itself. */
    item->patterns = (Strings){0};
    strings_printf(arena, &item->patterns, "%s.m", function->name);
    strings_printf(arena, &item->patterns, "%s.py", function->name);
    item->function = function;
    return function_try(arena, function, error);
}

void rubric_take_items(Arena *arena, Rubric *rubric, bool run)
{
    rubric->items = (Items){0};
    rubric->total = 0;
    rubric->personal = false;
    for (size_t i = 0; i < rubric->written.count; i++) {
        const Item *item = &rubric->written.at[i];
        if (item->function != NULL ? run : item->with_run || !run) {
            LIST_ADD(arena, rubric->items, *item);
            rubric->total += item->points;
            rubric->personal |= item->personal;
        }
    }
}

bool rubric_choose_items(Arena *arena, Rubric *rubric, bool run, Error *error)
{
    const char *name = rubric->text.name;
    const bool has_functions = rubric->functions.count > 0;
    rubric_take_items(arena, rubric, run && has_functions);
    bool files_stand_in = false;
    for (size_t i = 0; i < rubric->items.count; i++) {
        files_stand_in |= !rubric->items.at[i].with_run;
    }
    if (run && !has_functions) {
        strings_printf(arena, &rubric->warnings, "%s has no functions, so no code is run", name);
    } else if (!run && has_functions && !files_stand_in) {
        strings_printf(arena, &rubric->warnings,
                       "the functions of %s are left out, since only --run calls them", name);
    }
    return rubric->items.count > 0 ||
           FAIL(error, "%s: has only functions, and students' code is run only with --run", name);
}
