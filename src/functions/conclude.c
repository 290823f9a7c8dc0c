/* One verdict from a function's several calls, with each fault told and charged once. */
#include "check/diagnosis.h"
#include "functions/judge.h"

#include <string.h>

static bool has_id(Diagnoses diagnoses, const char *id)
{
    for (size_t i = 0; i < diagnoses.count; i++) {
        if (string_equal(diagnoses.at[i].id, id)) {
            return true;
        }
    }
    return false;
}

/* These say what is off, and not which slip put it off. */
static bool is_symptom(const char *id)
{
    return string_starts_with(id, "parameter:") ||
           string_place_among(id, "differs|wrong-length|wrong-note|missing-note|extra-note|nan|"
                                  "wrong-time") > 0;
}

static bool is_stage(const char *id)
{
    return string_place_among(id, STAGE_IDS) > 0;
}

bool has_only_causes(const CallResult *call)
{
    bool only = true;
    for (size_t i = 0; i < call->diagnoses.count; i++) {
        only &= !is_symptom(call->diagnoses.at[i].id);
    }
    return only || call->has_slip;
}

/* How well a failed call speaks for the function: a cause over a symptom, that over a stage, and
 * that over "differs"; then the cause that more calls show, then the fewer diagnoses, the longer
 * signal, and the shorter call. */
static double weight_of(const FunctionResult *function, const CallResult *call)
{
    const char *id = call->diagnoses.at[0].id;
    const char *last = call->diagnoses.at[call->diagnoses.count - 1].id;
    const double rank = call->has_slip                                  ? 3
                        : has_only_causes(call)                         ? 0.7
                        : string_equal(id, "differs")                   ? -1
                        : is_stage(id) && string_equal(last, "differs") ? -0.5
                                                                        : 0.3;
    double weight = rank * (double)function->calls.count;
    for (size_t c = 0; c < function->calls.count; c++) {
        weight += has_id(function->calls.at[c].diagnoses, id);
    }
    const double tie = 1e-9;
    return weight + 0.1 / (double)call->diagnoses.count +
           tie * ((double)call->signal.count + 1 / (double)strlen(call->code));
}

static const CallResult *call_to_show(const FunctionResult *function, TestOutcome outcome)
{
    const CallResult *best = NULL;
    for (size_t c = 0; c < function->calls.count; c++) {
        const CallResult *call = &function->calls.at[c];
        if (call->outcome == outcome &&
            (best == NULL ||
             (outcome != TEST_PASS && weight_of(function, call) > weight_of(function, best)))) {
            best = call;
        }
    }
    return best;
}

static size_t count_calls(const FunctionResult *function, TestOutcome outcome)
{
    size_t count = 0;
    for (size_t c = 0; c < function->calls.count; c++) {
        count += function->calls.at[c].outcome == outcome;
    }
    return count;
}

/* The diagnoses of the call that is shown, and any cause that only another call has. */
static void gather_mistakes(Arena *arena, FunctionResult *function, const CallResult *shown)
{
    for (size_t i = 0; i < shown->diagnoses.count; i++) {
        LIST_ADD(arena, function->faults, shown->diagnoses.at[i]);
    }
    for (size_t c = 0; c < function->calls.count; c++) {
        const CallResult *call = &function->calls.at[c];
        Diagnosis first = call->outcome == TEST_FAIL ? call->diagnoses.at[0] : (Diagnosis){0};
        if (first.id != NULL && has_only_causes(call) && !shown->has_slip &&
            !has_id(function->faults, first.id)) {
            first.message = string_printf(arena, "%s That shows in %s", first.message, call->code);
            LIST_ADD(arena, function->faults, first);
        }
    }
}

static void gather_faults(Arena *arena, FunctionResult *function, const FunctionAnswer *answer)
{
    const CallResult *broken = call_to_show(function, TEST_ERROR);
    const CallResult *wrong = call_to_show(function, TEST_FAIL);
    function->shown = broken != NULL ? broken : wrong ? wrong : call_to_show(function, TEST_PASS);
    function->outcome = broken != NULL ? TEST_ERROR : wrong != NULL ? TEST_FAIL : TEST_PASS;
    if (answer->fault.id != NULL || !answer->ended) {
        const CodeFault fault =
            answer->fault.id != NULL ? answer->fault
            : answer->begun          ? UNFINISHED
                            : (CodeFault){"not-reached", "The script was stopped before it came "
                                                         "to this function."};
        function->outcome = TEST_ERROR;
        function->shown = broken == NULL ? NULL : &function->calls.at[function->calls.count - 1];
        LIST_ADD(arena, function->faults, (Diagnosis){fault.id, fault.message, COST_EVERYTHING});
    } else if (answer->file == NULL) {
        function->outcome = TEST_MISSING;
        LIST_ADD(arena, function->faults,
                 (Diagnosis){
                     "missing",
                     string_printf(arena, "No .m file, .py file or notebook defines a function %s.",
                                   function->planned->function->name),
                     COST_EVERYTHING});
    } else if (broken != NULL) {
        /* An error in some calls costs their share, and no less than a mistake. */
        Diagnosis fault = broken->diagnoses.at[0];
        fault.cost = fmax(COST_MISTAKE, (double)count_calls(function, TEST_ERROR) /
                                            (double)function->planned->calls.count);
        LIST_ADD(arena, function->faults, fault);
    }
    if (wrong != NULL && answer->ended) {
        gather_mistakes(arena, function, wrong);
    }
}

static bool has_error_at(const FunctionResult *function, const char *place)
{
    for (size_t c = 0; place != NULL && c < function->calls.count; c++) {
        if (string_equal(function->calls.at[c].place, place)) {
            return true;
        }
    }
    return false;
}

/* Whether the checker finds nothing but its helpers' mistakes, in every call that fails. */
static bool shows_only(const FunctionResult *function, Diagnoses of_helpers)
{
    bool only = function->outcome == TEST_FAIL;
    for (size_t c = 0; c < function->calls.count; c++) {
        const Diagnoses own = function->calls.at[c].diagnoses;
        for (size_t i = 0; i < own.count; i++) {
            only &= has_id(of_helpers, own.at[i].id) && own.at[i].cost < COST_EVERYTHING &&
                    !string_equal(own.at[i].id, "differs");
        }
    }
    return only;
}

/* Without a retrial, this is a judgement in the student's favour. */
static bool may_be_inherited(const FunctionResult *caller, Diagnosis fault,
                             const FunctionResult *helper)
{
    if (helper->unsupported) {
        return false;
    }
    if (string_equal(fault.id, "error")) {
        return (caller->shown != NULL && has_error_at(helper, caller->shown->place)) ||
               has_id(helper->faults, "wrong-time") || has_id(helper->faults, "wrong-output");
    }
    return has_id(helper->faults, fault.id) ||
           (helper->outcome == TEST_FAIL && (is_symptom(fault.id) || is_stage(fault.id)));
}

static void charge(Arena *arena, FunctionResult *function, Diagnosis fault)
{
    function->unsupported |= string_equal(fault.id, UNSUPPORTED);
    fault.cost = fmin(fault.cost, function->score);
    function->score = round((function->score - fault.cost) * 1e6) / 1e6;
    LIST_ADD(arena, function->diagnoses, fault);
}

static void tell_of_helpers(Arena *arena, FunctionResult *function)
{
    const char *rest = function->unseen                 ? "Mend that first, and test again."
                       : function->diagnoses.count == 0 ? "The rest is right."
                                                        : "Mend that too.";
    LIST_ADD(
        arena, function->diagnoses,
        (Diagnosis){"inherited",
                    string_printf(
                        arena,
                        "A fault of %s, which it calls, spoils it too. That costs nothing here. %s",
                        string_join(arena, function->helpers, " or "), rest)});
}

/* Only a function that stands earlier in the rubric can be a helper, so two cannot excuse each
 * other. */
static void charge_faults(Arena *arena, const TestResult *result, FunctionResult *function,
                          Strings uses)
{
    LIST(const FunctionResult *) helpers = {0};
    Diagnoses of_helpers = {0};
    for (const FunctionResult *each = result->functions.at; each < function; each++) {
        const char *name = each->planned->function->name;
        if (each->outcome != TEST_PASS && strings_find(uses, name) < uses.count) {
            LIST_ADD(arena, helpers, each);
            LIST_ADD(arena, function->helpers, name);
            for (size_t i = 0; i < each->faults.count; i++) {
                LIST_ADD(arena, of_helpers, each->faults.at[i]);
            }
        }
    }
    const bool certain = shows_only(function, of_helpers);
    bool any_inherited = false;
    function->score = 1;
    function->needs_retrial = function->outcome != TEST_PASS && helpers.count > 0 && !certain;
    for (size_t i = 0; i < function->faults.count; i++) {
        bool inherited = certain;
        for (size_t h = 0; h < helpers.count; h++) {
            inherited |= may_be_inherited(function, function->faults.at[i], helpers.at[h]);
        }
        any_inherited |= inherited;
        if (!inherited) {
            charge(arena, function, function->faults.at[i]);
        }
    }
    function->unseen = any_inherited && !certain;
    if (any_inherited) {
        tell_of_helpers(arena, function);
    }
}

static void note_circumstances(Arena *arena, FunctionResult *function)
{
    const CallResult *shown = function->shown;
    const size_t right = count_calls(function, TEST_PASS);
    /* The note on a mistake that is allowed would tell how to mend it. */
    if (function->outcome == TEST_PASS && shown != NULL && shown->verdict != NULL &&
        function->planned->function->options.allow == NULL) {
        for (size_t i = 0; i < shown->verdict->notes.count; i++) {
            strings_add_once(arena, &function->notes, shown->verdict->notes.at[i]);
        }
    } else if (function->outcome != TEST_PASS && right > 0) {
        strings_printf(arena, &function->notes,
                       "It is right in %zu of %zu calls, so the fault depends on the values.",
                       right, function->planned->calls.count);
    }
    const DrawnValue *file =
        function->outcome == TEST_PASS || shown == NULL
            ? NULL
            : call_file(function->planned->calls.at[shown - function->calls.at].values);
    if (file != NULL) {
        strings_printf(arena, &function->notes, "For that call, %s.mat holds %s = [%s].",
                       file->word, file->variable, numbers_text(arena, file->numbers, " "));
    }
}

static void add_up_scores(TestResult *result)
{
    double earned = 0;
    double points = 0;
    result->passed = true;
    for (size_t f = 0; f < result->functions.count; f++) {
        const FunctionResult *function = &result->functions.at[f];
        const double worth = function->unsupported ? 0 : function->planned->function->points;
        earned += worth * function->score;
        points += worth;
        result->passed &= function->outcome == TEST_PASS;
    }
    result->score = points > 0 ? round(earned / points * 1e6) / 1e6 : result->passed;
}

void conclude_functions(Arena *arena, const Answers *answers, TestResult *result)
{
    for (size_t f = 0; f < result->functions.count; f++) {
        FunctionResult *function = &result->functions.at[f];
        gather_faults(arena, function, &answers->functions[f]);
        charge_faults(arena, result, function, answers->functions[f].uses);
        note_circumstances(arena, function);
    }
    add_up_scores(result);
}

void take_retrial(Arena *arena, TestResult *result, size_t function, const TestResult *retrial)
{
    FunctionResult *first = &result->functions.at[function];
    const FunctionResult *second = &retrial->functions.at[function];
    const bool same_error = second->shown != NULL && has_error_at(first, second->shown->place);
    if (second->outcome == TEST_MISSING ||
        (second->outcome == TEST_ERROR && !same_error && first->outcome != TEST_ERROR)) {
        return; /* it depends on more of its helpers than their signatures say */
    }
    const Strings helpers = first->helpers;
    if (second->outcome == TEST_PASS) {
        first->score = 1;
        first->unsupported = first->unseen = false;
        first->diagnoses.count = first->notes.count = 0;
        tell_of_helpers(arena, first);
    } else {
        *first = *second;
        strings_printf(arena, &first->notes, "This was found with a right %s in place of yours.",
                       string_join(arena, helpers, " and "));
    }
    add_up_scores(result);
}
