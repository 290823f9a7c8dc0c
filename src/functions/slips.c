/* Slips with arguments. The checker sees one signal and a lab's flags, so it cannot say that an
 * argument is ignored, swapped or in the wrong unit. Here each such slip is made on purpose, and is
 * named only when the checker then passes the student's samples. */
#include "check/diagnosis.h"
#include "functions/judge.h"

#include <stdlib.h>

/* A slip is put to the checker when it leaves less than this share unexplained, and less than half
 * of what the right arguments leave. */
static const double MOST_MISFIT = 0.3;
enum { MOST_CHECKS = 3 };

typedef struct {
    Draw draw;
    const char *id; /* NULL for that of the first flag that changes */
    const char *message;
    double misfit;
    size_t order;
} ArgumentSlip;

typedef struct {
    Arena *arena;
    const PlannedFunction *planned;
    const CallResult *call;
    DrawnValues arguments; /* under the names that the signature has */
    LIST(ArgumentSlip) slips;
} SlipSearch;

/* Longer renders cannot explain the answer, and a duration times fs would take long. */
static size_t longest_render(Signal y)
{
    enum { SPARE = 48000 };
    return 2 * y.count + SPARE;
}

static bool request_of(Arena *arena, const StudentFunction *function, Draw draw, Signal y,
                       Request *request, Job *job)
{
    DrawnValues values;
    Error unused;
    return draw_call(arena, function, draw, &values, &unused) &&
           call_request(arena, function, values, longest_render(y), request, job, &unused);
}

double misfit(Arena *arena, const StudentFunction *function, Draw draw, Signal y)
{
    const ArenaMark mark = arena_mark(arena);
    Request request;
    Job job;
    double share = NAN;
    if (request_of(arena, function, draw, y, &request, &job)) {
        const Signal ours = lab_render(arena, job.params);
        const double product = signal_dot(y, ours);
        share = 1 - product * product / (signal_energy(y) * signal_energy(ours));
    }
    arena_release(arena, mark);
    return share;
}

/* Starts a slip with the arguments as they were, and returns them for changing. */
static DrawnValue *add_slip(SlipSearch *search, const char *id, const char *message)
{
    Draw draw = search->call->draw;
    draw.fixed = search->arguments;
    draw.fixed.at = arena_copy(search->arena, draw.fixed.at, draw.fixed.count, sizeof(DrawnValue));
    LIST_ADD(search->arena, search->slips,
             (ArgumentSlip){draw, id, message, NAN, search->slips.count});
    return draw.fixed.at;
}

static bool is_numeric(const DrawnValue *value)
{
    return value->kind == DRAWN_NUMBER || value->kind == DRAWN_LIST;
}

/* Each number becomes factor·number + offset. */
static void add_linear(SlipSearch *search, size_t place, double factor, double offset,
                       const char *message)
{
    Vector *numbers = &add_slip(search, NULL, message)[place].numbers;
    *numbers = vector_copy(search->arena, numbers->at, numbers->count);
    for (size_t i = 0; i < numbers->count; i++) {
        numbers->at[i] = factor * numbers->at[i] + offset;
    }
}

static void add_ignored(SlipSearch *search, size_t place)
{
    static const double USUAL_RATES[] = {44100, 48000, 8000, 22050};
    Arena *arena = search->arena;
    const DrawnValue *value = &search->arguments.at[place];
    const char *format = "%s is not used: the result is the one for %s = %s.";
    for (size_t c = 0; c < search->planned->function->given.count; c++) {
        const DrawnValue *given = drawn_value(search->planned->calls.at[c].values, value->name);
        if (given->kind == value->kind && (is_numeric(given) || given->kind == DRAWN_WORD)) {
            const char *code = value_code(arena, given, LANGUAGE_MATLAB);
            add_slip(search, NULL,
                     string_printf(arena, format, value->name, value->name, code))[place] = *given;
        }
    }
    for (size_t i = 0; is_same_name(value->name, "fs") && i < COUNT_OF(USUAL_RATES); i++) {
        const char *code = string_printf(arena, "%g", USUAL_RATES[i]);
        add_linear(search, place, 0, USUAL_RATES[i],
                   string_printf(arena, format, "fs", "fs", code));
    }
    if (is_numeric(value)) {
        add_linear(search, place, 0, 0,
                   string_printf(arena, format, value->name, value->name, "0"));
        add_linear(search, place, 0, 1,
                   string_printf(arena, format, value->name, value->name, "1"));
    }
    if (value->kind == DRAWN_LIST) {
        add_linear(search, place, 0, value->numbers.at[0],
                   string_printf(arena, "The first value of %s is used for all.", value->name));
    }
}

static void add_scaled(SlipSearch *search, size_t place)
{
    const DrawnValue *rate = drawn_value(search->arguments, "fs");
    const double fs = rate != NULL && is_numeric(rate) ? rate->numbers.at[0] : NAN;
    const struct {
        double factor;
        const char *what;
    } scales[] = {{fs, "fs times too large"},
                  {1 / fs, "fs times too small"},
                  {TWO_PI, "2π times too large"},
                  {1 / TWO_PI, "2π times too small"},
                  {-1, "of the other sign"}};
    const DrawnValue *value = &search->arguments.at[place];
    for (size_t i = 0; is_numeric(value) && i < COUNT_OF(scales); i++) {
        add_linear(search, place, scales[i].factor, 0,
                   string_printf(search->arena, "%s acts as if it were %s. Look at its %s.",
                                 value->name, scales[i].what,
                                 scales[i].factor < 0 ? "sign" : "unit"));
    }
}

static void add_swaps(SlipSearch *search, size_t place)
{
    const DrawnValue *first = &search->arguments.at[place];
    for (size_t other = place + 1; other < search->arguments.count; other++) {
        const DrawnValue *second = &search->arguments.at[other];
        if (first->kind == second->kind && (is_numeric(first) || first->kind == DRAWN_WORD)) {
            DrawnValue *changed =
                add_slip(search, NULL,
                         string_printf(search->arena, "%s and %s have changed places.", first->name,
                                       second->name));
            changed[place] = *second;
            changed[place].name = first->name;
            changed[other] = *first;
            changed[other].name = second->name;
        }
    }
}

/* A loop that starts late or ends early shortens all the lists that it runs along. */
static void add_short_loops(SlipSearch *search, size_t place)
{
    const DrawnValue *list = &search->arguments.at[place];
    for (size_t late = 0; list->kind == DRAWN_LIST && list->numbers.count > 1 && late <= 1;
         late++) {
        DrawnValue *changed =
            add_slip(search, "loop-off-by-one",
                     string_printf(search->arena,
                                   "The %s value of %s is left out. Look at where the loop %s.",
                                   late ? "first" : "last", list->name, late ? "starts" : "ends"));
        for (size_t i = place; i < search->arguments.count; i++) {
            if (changed[i].kind == DRAWN_LIST && changed[i].numbers.count == list->numbers.count) {
                changed[i].numbers =
                    (Vector){changed[i].numbers.at + late, list->numbers.count - 1};
            }
        }
    }
}

static int nearest_first(const void *a, const void *b)
{
    const ArgumentSlip *first = a;
    const ArgumentSlip *second = b;
    return first->misfit != second->misfit ? (first->misfit < second->misfit ? -1 : 1)
                                           : (first->order < second->order ? -1 : 1);
}

static void rank_slips(SlipSearch *search)
{
    const double rounding = 1e-9; /* so that among equals the simplest slip stays first */
    const StudentFunction *function = search->planned->function;
    const Signal y = search->call->signal;
    const double most =
        fmin(MOST_MISFIT, misfit(search->arena, function, search->call->draw, y) / 2);
    size_t kept = 0;
    for (size_t i = 0; i < search->slips.count; i++) {
        ArgumentSlip slip = search->slips.at[i];
        slip.misfit = rounding * round(misfit(search->arena, function, slip.draw, y) / rounding);
        search->slips.at[kept] = slip;
        kept += slip.misfit < most;
    }
    search->slips.count = kept;
    LIST_SORT(search->slips, nearest_first);
}

/* The id that the checker would give this slip: that of the first flag that it changes. */
static const char *id_of_change(Arena *arena, const Request *right, const Request *slipped)
{
    for (size_t i = 0; i < min_size(right->settings.count, slipped->settings.count); i++) {
        const Setting setting = right->settings.at[i];
        if (!string_equal(setting.text, slipped->settings.at[i].text)) {
            return string_equal(setting.name, "fs")
                       ? "wrong-rate"
                       : string_printf(arena, "parameter:%s", setting.name);
        }
    }
    return "differs";
}

static bool explain_call(Arena *arena, const PlannedFunction *planned, CallResult *call,
                         Error *error)
{
    static void (*const KINDS[])(SlipSearch *, size_t) = {add_ignored, add_swaps, add_scaled,
                                                          add_short_loops};
    const StudentFunction *function = planned->function;
    SlipSearch search = {arena, planned, call};
    for (size_t i = 0; i < function->arguments.count; i++) {
        LIST_ADD(arena, search.arguments, *drawn_value(call->values, function->arguments.at[i]));
        search.arguments.at[i].name = function->arguments.at[i];
    }
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++) {
        for (size_t place = 0; place < search.arguments.count; place++) {
            KINDS[kind](&search, place);
        }
    }
    rank_slips(&search);
    for (size_t i = 0; i < min_size(search.slips.count, MOST_CHECKS) && !call->has_slip; i++) {
        const ArgumentSlip slip = search.slips.at[i];
        Request right;
        Request slipped;
        Job job;
        Verdict *verdict;
        if (!call_request(arena, function, call->values, MOST_RETURNED_SAMPLES, &right, &job,
                          error) ||
            !request_of(arena, function, slip.draw, call->signal, &slipped, &job) ||
            !check_samples(arena, function, &slipped, call->signal, &verdict, error)) {
            return false;
        }
        call->has_slip = verdict->passed;
        if (call->has_slip) {
            call->diagnoses.count = 0;
            fail_call(arena, call, slip.id ? slip.id : id_of_change(arena, &right, &slipped),
                      COST_MISTAKE, "%s", slip.message);
        }
    }
    return true;
}

/* Tries the last failing call first, because its random values cannot fit a slip by coincidence.
 * Then it tries the first one, whose simpler values may give a slip that the lab can render. */
bool look_for_slip(Arena *arena, FunctionResult *function, Error *error)
{
    CallResult *first = NULL;
    CallResult *last = NULL;
    size_t named = 0;
    size_t unnamed = 0;
    for (size_t c = 0; c < function->calls.count; c++) {
        CallResult *call = &function->calls.at[c];
        if (call->verdict != NULL && !call->verdict->passed) {
            const bool has_cause = has_only_causes(call);
            first = first == NULL && !has_cause ? call : first;
            last = has_cause ? last : call;
            *(has_cause ? &named : &unnamed) += 1;
        }
    }
    return last == NULL || named > unnamed ||
           (explain_call(arena, function->planned, last, error) &&
            (last->has_slip || first == last ||
             explain_call(arena, function->planned, first, error)));
}
