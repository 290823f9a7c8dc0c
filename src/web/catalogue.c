#include "web/catalogue.h"

#include "check/check.h"
#include "grade/rubric/rubric.h"
#include "io/resource.h"
#include "lab/chain.h"
#include "labs.h"
#include "recording/recording.h"
#include "report/documents.h"
#include "web/grade.h"

#include <string.h>

/* A parameter whose whole range is narrower than this needs no slider range of its own. */
enum { WIDEST_PLAIN_SLIDER = 100 };

static json_t *slider_json(const Param *param)
{
    if (param->slider[1] > param->slider[0]) {
        return json_pack("[ff]", param->slider[0], param->slider[1]);
    }
    const double width = param->max - param->min;
    const bool plain = width > 0 && width < WIDEST_PLAIN_SLIDER && param->replaces == NULL;
    return plain ? json_pack("[ff]", param->min, param->max) : json_null();
}

/* What `list --json` says of a parameter, and what a form needs besides. */
static json_t *field_json(Arena *arena, const Param *param)
{
    json_t *field = param_json(arena, param);
    json_object_set_new(field, "slider", slider_json(param));
    json_object_set_new(field, "replaces", json_from_text(arena, param->replaces));
    return field;
}

static json_t *fields_json(Arena *arena, const ParamTables *tables)
{
    json_t *fields = json_array();
    const ParamList params = param_list(arena, tables);
    for (size_t i = 0; i < params.count; i++) {
        json_array_append_new(fields, field_json(arena, params.at[i]));
    }
    return fields;
}

static json_t *lab_page_json(Arena *arena, const Lab *lab)
{
    Strings errata = {0};
    for (size_t i = 0; i < COUNT_OF(lab->errata) && lab->errata[i] != NULL; i++) {
        LIST_ADD(arena, errata, lab->errata[i]);
    }
    json_t *json = lab_json(arena, lab);
    json_object_update_new(json, json_pack("{ss ss ss so so}", "assignment_title",
                                           lab->assignment->title, "task", lab->task, "formula",
                                           lab->formula, "errata", json_from_strings(arena, errata),
                                           "parameters", fields_json(arena, &lab->params)));
    return json;
}

static json_t *effects_json(Arena *arena)
{
    json_t *effects = json_array();
    for (size_t kind = 0; EFFECTS[kind] != NULL; kind++) {
        const EffectKind *effect = EFFECTS[kind];
        json_t *fields = json_array();
        for (size_t i = 0; i < EFFECT_ARGUMENTS && effect->arguments[i].name != NULL; i++) {
            json_array_append_new(fields, field_json(arena, &effect->arguments[i]));
        }
        json_array_append_new(effects, json_pack("{ss ss so}", "name", effect->name, "help",
                                                 effect->help, "parameters", fields));
    }
    return effects;
}

/* The colours of gnuplot's palette, which are evenly spaced, from quiet to loud. */
static json_t *palette_json(void)
{
    json_t *colours = json_array();
    const char *palette = strstr(resource_find("plots/style.gp")->text, "set palette defined");
    for (const char *c = palette; c != NULL && *c != ')' && *c != '\0'; c++) {
        if (*c == '#') {
            json_array_append_new(colours, json_stringn(c, strcspn(c, "\"")));
        }
    }
    return colours;
}

json_t *catalogue_json(Arena *arena)
{
    json_t *labs = json_array();
    for (const Lab *const *lab = LABS; *lab != NULL; lab++) {
        json_array_append_new(labs, lab_page_json(arena, *lab));
    }
    return json_pack("{si ss so so so so so so so si so si}", "format", JSON_FORMAT, "version",
                     SYNTHLAB_VERSION, "labs", labs, "effects", effects_json(arena), "view",
                     fields_json(arena, &(ParamTables){{VIEW_PARAMS}}), "check",
                     fields_json(arena, &(ParamTables){{CHECK_PARAMS}}), "analyze",
                     fields_json(arena, &(ParamTables){{RECORDING_PARAMS}}), "palette",
                     palette_json(), "assignments", json_from_strings(arena, rubric_names(arena)),
                     "max_upload_bytes", MAX_UPLOAD_MIB << 20, "grade",
                     fields_json(arena, &GRADE_TABLES), "max_class_bytes", MAX_CLASS_MIB << 20);
}
