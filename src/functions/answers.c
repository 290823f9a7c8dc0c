#include "functions/answers.h"

#include "base/digest.h"
#include "base/unicode.h"
#include "figure/template.h"
#include "io/mat/workspace.h"

#include <stdlib.h>
#include <string.h>

/* Students' saved answers hold these numbers, so they must never change. */
#define RECORD_NAMES "head begin end file uses output other place error lacks ask"
typedef enum {
    RECORD_HEAD = 1, /* "FORMAT SEED FINGERPRINT LANGUAGE" */
    RECORD_BEGIN,
    RECORD_END,
    RECORD_FILE,
    RECORD_USES,
    RECORD_OUTPUT, /* the rows, the columns and the values */
    RECORD_OTHER,
    RECORD_PLACE,
    RECORD_ERROR,
    RECORD_LACKS,
    RECORD_ASK, /* see run/stand_in.h */
} RecordKind;
enum { RECORD_FORMAT = 1, HEADER_SIZE = 4, MOST_OUTPUTS = 8, LONGEST_TEXT = 400 };

typedef struct {
    RecordKind kind;
    size_t function, call;
    Vector values;
} AnswerRecord;

static const char *calls_code(Arena *arena, const CallPlan *plan, Language language)
{
    static const char *const ROWS[] = {"\ncalls(end + 1, :) = {%zu, {%s}, {%s}};",
                                       "\n    (%zu, [%s], [%s]),"};
    Text code = text_new(arena);
    for (size_t f = 0; f < plan->functions.count; f++) {
        const PlannedFunction *planned = &plan->functions.at[f];
        for (size_t c = 0; c < planned->calls.count; c++) {
            const DrawnValues values = planned->calls.at[c].values;
            const DrawnValue *file = call_file(values);
            const DrawnValue held = {.kind = DRAWN_LIST, file ? file->numbers : (Vector){0}};
            text_printf(&code, ROWS[language], f + 1,
                        arguments_code(arena, planned->function, values, language),
                        file == NULL
                            ? ""
                            : string_printf(arena, "'%s', '%s', %s", file->word, file->variable,
                                            value_code(arena, &held, language)));
        }
    }
    return code.at;
}

/* The fingerprint tells whether answers are to these very calls. */
static const char *head_of(Arena *arena, const CallPlan *plan)
{
    const char *calls = calls_code(arena, plan, LANGUAGE_MATLAB);
    return string_printf(arena, "%d %llu %016llx", RECORD_FORMAT, (unsigned long long)plan->seed,
                         (unsigned long long)digest_number(sha256(calls, strlen(calls))));
}

Text script_text(Arena *arena, const CallPlan *plan, Language language, const char *name)
{
    static const char *const TEMPLATES[] = {"src/functions/scripts/calls.m",
                                            "src/functions/scripts/calls.py"};
    /* Finds the names of files and folders that a student has put aside. */
    static const char SHELVED[] =
        "(?<![a-z])(old|backup|bak|copy|template|starter|draft)s?(?![a-z])";
    static const char *const ROWS[] = {"\nwanted(end + 1, :) = {'%s', %zu};", "\n    ('%s', %zu),"};
    Text functions = text_new(arena);
    text_add(&functions, "From the rubric:");
    for (size_t f = 0; f < plan->functions.count; f++) {
        const StudentFunction *function = plan->functions.at[f].function;
        text_printf(&functions, ROWS[language], function->name, function->outputs.count);
    }
    const Filling fillings[] = {
        {"name", name},
        {"title", string_join(arena, string_split(arena, plan->title, "\"\\"), "")},
        {"functions", functions.at},
        {"calls", string_printf(arena, "From seed %llu:%s", (unsigned long long)plan->seed,
                                calls_code(arena, plan, language))},
        {"head", head_of(arena, plan)},
        {"shelved", SHELVED},
        {"kinds", RECORD_NAMES},
        {"most", string_printf(arena, "%d", MOST_RETURNED_SAMPLES)},
        {0},
    };
    Text script = text_new(arena);
    template_fill(&script, TEMPLATES[language], fillings);
    return script;
}

Answers answers_new(Arena *arena, const CallPlan *plan)
{
    const Answers answers = {plan,
                             arena_alloc(arena, plan->functions.count, sizeof(FunctionAnswer))};
    for (size_t f = 0; f < plan->functions.count; f++) {
        answers.functions[f].calls =
            arena_alloc(arena, plan->functions.at[f].calls.count, sizeof(CallAnswer));
    }
    return answers;
}

static bool is_count(double value, double most)
{
    return value >= 0 && value <= most && value == floor(value);
}

/* On one line, of bounded length, and safe to show. */
static const char *text_of(Arena *arena, Vector values)
{
    const size_t count = min_size(values.count, LONGEST_TEXT);
    unsigned char *bytes = arena_alloc(arena, count + 1, 1);
    for (size_t i = 0; i < count; i++) {
        bytes[i] =
            is_count(values.at[i], 255) && values.at[i] > ' ' ? (unsigned char)values.at[i] : ' ';
    }
    const Strings words = string_split(arena, string_valid_utf8(arena, (char *)bytes), " ");
    return string_printf(arena, "%s%s", unicode_composed(arena, string_join(arena, words, " ")),
                         count < values.count ? "…" : "");
}

static bool take_output(Arena *arena, AnswerRecord record, CallAnswer *call)
{
    const double most = 1e15; /* which a double counts exactly */
    const double *at = record.values.at;
    Returned output = {0};
    if (record.kind == RECORD_OTHER) {
        output.other = text_of(arena, record.values);
    } else if (record.values.count >= 2 && is_count(at[0], most) && is_count(at[1], most)) {
        const bool whole = at[0] * at[1] == (double)record.values.count - 2;
        output = (Returned){(size_t)at[0], (size_t)at[1], whole ? record.values.at + 2 : NULL};
    } else {
        return false;
    }
    LIST_ADD(arena, call->outputs, output);
    return call->outputs.count <= MOST_OUTPUTS;
}

static bool take_head(Arena *arena, Answers *answers, AnswerRecord record)
{
    const char *text = text_of(arena, record.values);
    const char *own = string_printf(arena, "%s ", head_of(arena, answers->plan));
    const size_t place =
        string_starts_with(text, own) ? string_place_among(text + strlen(own), LANGUAGE_NAMES) : 0;
    answers->has_head = record.kind == RECORD_HEAD && place > 0;
    answers->language = answers->has_head ? (Language)(place - 1) : LANGUAGE_MATLAB;
    return answers->has_head;
}

static bool take_record(Arena *arena, Answers *answers, AnswerRecord record)
{
    if (!answers->has_head) {
        return take_head(arena, answers, record);
    }
    if (record.function == 0 || record.function > answers->plan->functions.count ||
        record.call > answers->plan->functions.at[record.function - 1].calls.count) {
        return false;
    }
    FunctionAnswer *function = &answers->functions[record.function - 1];
    CallAnswer *call = record.call == 0 ? NULL : &function->calls[record.call - 1];
    CodeFault *fault = call == NULL ? &function->fault : &call->fault;
    if (record.kind == RECORD_BEGIN && !function->begun) {
        function->begun = true;
        function->language = answers->language;
        answers->current = function;
        answers->begun++;
        return true;
    }
    if (function != answers->current) {
        return false;
    }
    switch (record.kind) {
    case RECORD_END:
        function->ended = true;
        answers->current = NULL;
        return true;
    case RECORD_FILE:
        function->file = text_of(arena, record.values);
        function->fault = (CodeFault){0}; /* from looking for it in another language */
        return true;
    case RECORD_USES:
        function->uses = string_split(arena, text_of(arena, record.values), " ");
        return true;
    case RECORD_OUTPUT:
    case RECORD_OTHER:
        return call != NULL && take_output(arena, record, call);
    case RECORD_ASK:
        answers->question = record.values;
        return true;
    case RECORD_PLACE:
        fault->place = text_of(arena, record.values);
        return true;
    case RECORD_ERROR:
    case RECORD_LACKS:
        fault->id = record.kind == RECORD_ERROR ? "error" : UNSUPPORTED;
        fault->message = text_of(arena, record.values);
        return true;
    default:
        return false;
    }
}

bool answers_take(Arena *arena, Answers *answers, const char *bytes, size_t size, size_t *used)
{
    double header[HEADER_SIZE];
    while (size - *used >= sizeof header) {
        memcpy(header, bytes + *used, sizeof header);
        for (size_t i = 0; i < HEADER_SIZE; i++) {
            if (!is_count(header[i], i == 0 ? RECORD_ASK : MOST_RETURNED_SAMPLES + 2)) {
                return false;
            }
        }
        const size_t count = (size_t)header[3];
        if (size - *used - sizeof header < count * sizeof(double)) {
            break;
        }
        const AnswerRecord record = {
            (RecordKind)header[0],
            (size_t)header[1],
            (size_t)header[2],
            {arena_copy(arena, bytes + *used + sizeof header, count, sizeof(double)), count}};
        *used += sizeof header + count * sizeof(double);
        if (!take_record(arena, answers, record)) {
            return false;
        }
    }
    return true;
}

static bool read_records(Arena *arena, Input input, Vector *records, Error *error)
{
    enum { MOST_VALUES = 8 * MOST_RETURNED_SAMPLES };
    ContentKind kind;
    Workspace workspace;
    if (!input_kind(arena, &input, &kind, error) ||
        !workspace_read(arena, input, kind, MOST_VALUES, &workspace, error)) {
        return false;
    }
    const Variable *variable = workspace_find(&workspace, "synthlab_answers");
    if (variable == NULL) {
        return FAIL(error,
                    "%s: was not written by the script from `synthlab test --script`; `synthlab "
                    "check` judges a signal that you saved",
                    input.name);
    }
    *records = (Vector){variable->at, variable->rows * variable->columns};
    return (variable->at != NULL && records->count > HEADER_SIZE) ||
           FAIL(error, "%s: is damaged, or holds more than %d values", input.name, MOST_VALUES);
}

bool answers_read(Arena *arena, Input input, const char *title, StudentFunctions functions,
                  Answers *answers, Error *error)
{
    Vector records;
    if (!read_records(arena, input, &records, error)) {
        return false;
    }
    const char *head =
        text_of(arena, (Vector){records.at + HEADER_SIZE, records.count - HEADER_SIZE});
    CallPlan *plan = arena_alloc(arena, 1, sizeof *plan);
    const uint64_t seed = strtoull(head + strcspn(head, " "), NULL, 10);
    if (!plan_calls(arena, title, functions, seed, plan, error)) {
        return false;
    }
    *answers = answers_new(arena, plan);
    size_t used = 0;
    const size_t size = records.count * sizeof(double);
    if (answers_take(arena, answers, (const char *)records.at, size, &used) && used == size) {
        return true;
    }
    return answers->has_head
               ? FAIL(error, "%s: is damaged; run the script again", input.name)
               : FAIL(error,
                      "%s: answers other calls than those of \"%s\"; name the rubric that its "
                      "script came from, or write the script anew",
                      input.name, title);
}
