/* From words to an invocation: --flag VALUE, --flag=VALUE, switches, -o, and operands. */
#include "cli/command.h"

#include "labs.h"

#include <ctype.h>
#include <string.h>

static bool refuse_flag(Arena *arena, const Invocation *invocation, const char *name, Error *error)
{
    const Lab *lab = invocation->request.lab;
    const ParamList lists[] = {
        param_list(arena, &invocation->command->flags),
        param_list(arena, lab == NULL ? &(ParamTables){{NULL}} : &lab->params)};
    Strings names = {0};
    for (size_t l = 0; l < COUNT_OF(lists); l++) {
        for (size_t i = 0; i < lists[l].count; i++) {
            LIST_ADD(arena, names, lists[l].at[i]->name);
        }
    }
    const char *suggestion = suggest_name(arena, name, names, "--");
    return FAIL(error, "%s has no flag --%s%s", invocation->command->name, name,
                *suggestion != '\0' ? suggestion : "; --help lists them");
}

/* Takes the flag at `*next`, with its value. */
static bool take_flag(Arena *arena, Strings words, size_t *next, Invocation *invocation,
                      Error *error)
{
    const char *word = words.at[(*next)++];
    word = string_equal(word, "-o") ? "output" : word + strspn(word, "-");
    const char *equals = strchr(word, '=');
    Setting setting = {string_copy(arena, word, strcspn(word, "=")),
                       equals == NULL ? NULL : equals + 1};

    Request *request = &invocation->request;
    const Param *own = param_find(&invocation->command->flags, setting.name);
    const Param *param =
        own != NULL || request->lab == NULL ? own : param_find(&request->lab->params, setting.name);
    if (param == NULL) {
        return refuse_flag(arena, invocation, setting.name, error);
    }
    if (setting.text == NULL && param->kind == PARAM_SWITCH) {
        setting.text = "true";
    } else if (setting.text == NULL) {
        if (*next == words.count || string_starts_with(words.at[*next], "--")) {
            return FAIL_FLAG(error, setting.name, "needs a value");
        }
        setting.text = words.at[(*next)++];
    }
    if (own != NULL) {
        return values_set(arena, invocation->flags.values, setting, FROM_USER, error);
    }
    LIST_ADD(arena, request->settings, setting);
    return true;
}

static bool take_operand(Arena *arena, const char *word, Invocation *invocation, Error *error)
{
    const Command *command = invocation->command;
    if (command->lab_operand && invocation->request.lab == NULL) {
        return lab_find(arena, word, &invocation->request.lab, error);
    }
    if (invocation->operands.count == command->max_operands) {
        return FAIL(error, "%s does not expect \"%s\"%s", command->name, word,
                    invocation->request.settings.count > 0
                        ? "; write a list with commas, or put it in quotes"
                        : "");
    }
    LIST_ADD(arena, invocation->operands, word);
    return true;
}

static bool is_flag(const char *word)
{
    return word[0] == '-' && (word[1] == '-' || isalpha((unsigned char)word[1]));
}

bool parse_arguments(Arena *arena, const Command *command, Strings words, Invocation *invocation,
                     bool *help, Error *error)
{
    *invocation = (Invocation){
        command, {.values = values_new(arena, &command->flags)}, .request = {command->lab}};
    *help = false;
    for (size_t i = 0; i < words.count && !string_equal(words.at[i], "--"); i++) {
        *help = *help || string_equal(words.at[i], "--help") || string_equal(words.at[i], "-h");
    }
    bool flags_ended = false;
    for (size_t next = 0; !*help && next < words.count;) {
        if (!flags_ended && string_equal(words.at[next], "--")) {
            flags_ended = true;
            next++;
        } else if (!(!flags_ended && is_flag(words.at[next])
                         ? take_flag(arena, words, &next, invocation, error)
                         : take_operand(arena, words.at[next++], invocation, error))) {
            return false;
        }
    }
    if (param_find(&command->flags, "case") != NULL) {
        invocation->request.case_name = flag_text(invocation, "case");
    }
    return *help || invocation->operands.count >= command->min_operands ||
           FAIL(error, "usage: synthlab %s %s; --help says more", command->name, command->operands);
}
