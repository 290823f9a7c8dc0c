#include "check/free/freedom.h"

static const char ALL[] = "all";
static const char SEPARATORS[] = ", ";

bool frees_name(const Freedom *freedom, const char *name)
{
    return strings_find(freedom->names, name) < freedom->names.count;
}

bool frees_knob(const Freedom *freedom, const Knob *knob)
{
    if (knob->name == NULL) {
        return knob->kind == KNOB_PITCH ? freedom->pitches
                                        : knob->kind == KNOB_LENGTH && freedom->durations;
    }
    return !knob->upstream && frees_name(freedom, knob->name);
}

bool frees_notes(const Freedom *freedom)
{
    return freedom->pitches || freedom->durations || freedom->volumes;
}

const Freedom *with_notes_held(Arena *arena, const Freedom *freedom)
{
    Freedom *held = arena_copy(arena, freedom, 1, sizeof *held);
    held->pitches = held->durations = false;
    return held;
}

bool gives_notes(const Param *param)
{
    return param->estimate > BY_GUESS;
}

const Param *note_flag(const Params *params, Estimation kind, bool list)
{
    for (size_t i = 0; i < params->values.count; i++) {
        const Param *param = params->values.at[i].param;
        if (param->estimate == kind && (param->kind == PARAM_LIST) == list) {
            return param;
        }
    }
    return NULL;
}

bool is_keyed(const Params *params)
{
    const Param *list = note_flag(params, NOTE_PITCHES, true);
    const Param *pitch = list != NULL ? list : note_flag(params, NOTE_PITCHES, false);
    return pitch != NULL && pitch->unit == UNIT_KEY;
}

bool is_given_otherwise(const Params *params, const Param *param)
{
    for (size_t i = 0; i < params->values.count; i++) {
        const Param *other = params->values.at[i].param;
        if (params->values.at[i].origin == FROM_USER &&
            (string_equal(other->replaces, param->name) ||
             string_equal(param->replaces, other->name) ||
             (other->fills != NULL && string_place_among(param->name, other->fills) > 0))) {
            return true;
        }
    }
    return false;
}

static bool same_numbers(const double *a, const double *b, size_t count)
{
    const double nine_figures = 1e-9;
    for (size_t i = 0; i < count; i++) {
        if (fabs(a[i] - b[i]) > nine_figures * fabs(a[i])) {
            return false;
        }
    }
    return true;
}

bool same_value(const Value *a, const Value *b)
{
    if (a->param->kind != PARAM_CHAIN) {
        const Vector few = a->numbers.count < b->numbers.count ? a->numbers : b->numbers;
        const Vector many = a->numbers.count < b->numbers.count ? b->numbers : a->numbers;
        bool same = few.count == many.count || (few.count == 1 && a->param->one_for_all);
        for (size_t i = 0; same && i < many.count; i++) {
            same = same_numbers(&few.at[i % few.count], &many.at[i], 1);
        }
        return same;
    }
    bool same = a->chain.count == b->chain.count;
    for (size_t i = 0; same && i < a->chain.count; i++) {
        same = a->chain.at[i].kind == b->chain.at[i].kind &&
               same_numbers(a->chain.at[i].arguments, b->chain.at[i].arguments, EFFECT_ARGUMENTS);
    }
    return same;
}

static void add_arguments(Arena *arena, Strings *names, bool constants)
{
    for (const EffectKind *const *kind = EFFECTS; *kind != NULL; kind++) {
        for (size_t i = 0; i < EFFECT_ARGUMENTS; i++) {
            const Param *argument = &(*kind)->arguments[i];
            if (argument->name != NULL && (constants || !argument->constant)) {
                strings_printf(arena, names, "%s:%s", (*kind)->name, argument->name);
            }
        }
    }
}

bool check_free_names(Arena *arena, const Lab *lab, const char *text, Error *error)
{
    const Strings typed = string_split(arena, text, SEPARATORS);
    const ParamList params = param_list(arena, &lab->params);
    Strings names = {0};
    for (size_t i = 0; i < params.count; i++) {
        if (params.at[i]->estimate != NOT_ESTIMATED) {
            LIST_ADD(arena, names, params.at[i]->name);
        }
        if (params.at[i]->kind == PARAM_CHAIN) {
            add_arguments(arena, &names, true);
        }
    }
    if (lab->checking->judge != NULL) {
        return FAIL_FLAG(error, "free", "%s has no one right answer, so nothing in it is fixed",
                         lab->name);
    }
    for (size_t i = 0; i < typed.count; i++) {
        if (!string_equal(typed.at[i], ALL) && strings_find(names, typed.at[i]) == names.count) {
            return FAIL_FLAG(error, "free", "\"%s\" is not one of all, %s%s", typed.at[i],
                             string_join(arena, names, ", "),
                             suggest_name(arena, typed.at[i], names, ""));
        }
    }
    return typed.count > 0 || FAIL_FLAG(error, "free", "needs all, or names between commas");
}

/* The lab's sound with the values that were asked for: its start, and all of it once that is
 * needed. */
typedef struct {
    const Params *params;
    Signal start, whole;
} AskedSound;

static Signal start_of(Arena *arena, const Params *params)
{
    enum { START = 4096 };
    const Patch *patch = hypothesis_patch(arena, &(Hypothesis){0}, params, START, NULL);
    return signal_slice(patch->stage.sound(patch), 0, START);
}

static bool are_different(Signal a, Signal b)
{
    bool differs = a.count != b.count;
    for (size_t n = 0; !differs && n < a.count; n++) {
        differs = a.at[n] != b.at[n];
    }
    return differs;
}

/* Whether the sound changes when the flag is moved a little. A flag of NULL stands for the score.
 * In a sound that is all silence no change could show, so a flag then counts as having effect. */
static bool has_effect(Arena *arena, AskedSound *asked, Knobs knobs, const char *flag)
{
    const double move = 0.1; /* of a knob's scale */
    Hypothesis moved = {0};
    for (size_t i = 0; i < knobs.count; i++) {
        const Knob *knob = &knobs.at[i];
        if (knob->kind != KNOB_ARGUMENT &&
            (flag == NULL ? knob->name == NULL : string_equal(knob->name, flag)) &&
            !knob->upstream) {
            const double step = move * knob->scale / (double)(1 + knob->index);
            moved = with_tweak(moved, knob,
                               knob->expected + (knob->expected - step < knob->min ? step : -step));
        }
    }
    if (moved.tweak_count == 0) {
        return true;
    }
    const Params *other = hypothesis_params(arena, &moved, asked->params, 0);
    if (are_different(start_of(arena, other), asked->start)) {
        return true;
    }
    asked->whole = asked->whole.at == NULL ? lab_render(arena, asked->params) : asked->whole;
    const ArenaMark scratch = arena_mark(arena);
    const bool differs = (flag != NULL && signal_peak(asked->whole) == 0) ||
                         are_different(lab_render(arena, other), asked->whole);
    arena_release(arena, scratch);
    return differs;
}

/* A case may leave out parts of the sound, as when it plays one formant of a vowel. If the numbers
 * that do so are free, they go back to their defaults here, so that every flag can show. */
static const Params *with_all_parts(Arena *arena, const Params *asked, const Freedom *freedom)
{
    Params *whole = params_copy(arena, asked);
    const Values defaults = values_new(arena, &asked->lab->params);
    for (size_t i = 0; i < whole->values.count; i++) {
        const Param *param = whole->values.at[i].param;
        if ((param->kind == PARAM_INTEGER || param->kind == PARAM_NUMBER) && !gives_notes(param) &&
            defaults.at[i].numbers.count > 0 && frees_name(freedom, param->name)) {
            whole->values.at[i] = defaults.at[i];
        }
    }
    return whole;
}

void drop_idle_flags(Arena *arena, const Params *asked, Freedom *freedom)
{
    const ArenaMark scratch = arena_mark(arena);
    asked = with_all_parts(arena, asked, freedom);
    const Knobs knobs = knobs_of(arena, asked);
    AskedSound sound = {asked, start_of(arena, asked)};
    size_t kept = 0;
    for (size_t i = 0; i < freedom->names.count; i++) {
        if (has_effect(arena, &sound, knobs, freedom->names.at[i])) {
            freedom->names.at[kept++] = freedom->names.at[i];
        }
    }
    freedom->names.count = kept;
    if (frees_notes(freedom) && !has_effect(arena, &sound, knobs, NULL)) {
        freedom->pitches = freedom->durations = freedom->volumes = false;
    }
    arena_release(arena, scratch);
}

bool same_task(const Params *a, const Params *b, const Freedom *freedom)
{
    for (size_t i = 0; i < a->values.count; i++) {
        const Value *value = &a->values.at[i];
        const bool free = frees_name(freedom, value->param->name) ||
                          (gives_notes(value->param) && freedom->pitches);
        /* Of the flags that cannot be estimated, only the choices say what is asked for. */
        const bool counts =
            value->param->estimate != NOT_ESTIMATED || value->param->kind == PARAM_CHOICE;
        if (!free && counts && !same_value(value, &b->values.at[i])) {
            return false;
        }
    }
    return true;
}

/* `wanted` has a value for each of the lab's flags. */
static bool frees_facet(const Params *asked, const bool *wanted, Estimation kind, bool even_given)
{
    bool free = false;
    for (size_t i = 0; i < asked->values.count; i++) {
        const Value *value = &asked->values.at[i];
        if (value->param->estimate == kind || value->param->estimate == WHOLE_SCORE) {
            if (value->origin == FROM_USER && !even_given) {
                return false;
            }
            free |= wanted[i];
        }
    }
    return free && score_owner(asked)->score.count > 0;
}

static Freedom freedom_for(Arena *arena, const Params *asked, Strings typed, bool total)
{
    const bool all = total || strings_find(typed, ALL) < typed.count;
    bool *wanted = arena_alloc(arena, asked->values.count, sizeof *wanted);
    Freedom freedom = {0};
    for (size_t i = 0; i < asked->values.count; i++) {
        const Param *param = asked->values.at[i].param;
        wanted[i] = param->estimate != NOT_ESTIMATED &&
                    (total || (all && !param->constant) || param->estimate == AS_OPEN ||
                     strings_find(typed, param->name) < typed.count);
        const bool held =
            asked->values.at[i].origin == FROM_USER || is_given_otherwise(asked, param);
        if (wanted[i] && !gives_notes(param) && (total || !held)) {
            LIST_ADD(arena, freedom.names, param->name);
            if (param->kind == PARAM_CHAIN) {
                add_arguments(arena, &freedom.names, total);
            }
        }
    }
    for (size_t i = 0; i < typed.count; i++) {
        if (string_matches("*:*", typed.at[i])) {
            strings_add_once(arena, &freedom.names, typed.at[i]);
        }
    }
    freedom.pitches = frees_facet(asked, wanted, NOTE_PITCHES, total);
    freedom.durations = frees_facet(asked, wanted, NOTE_DURATIONS, total);
    freedom.volumes = frees_facet(asked, wanted, NOTE_VOLUMES, total);
    return freedom;
}

Freedom freedom_of(Arena *arena, const Params *asked, const char *text)
{
    return freedom_for(arena, asked, string_split(arena, text, SEPARATORS), false);
}

Freedom total_freedom(Arena *arena, const Params *asked)
{
    return freedom_for(arena, asked, (Strings){0}, true);
}
