#include "web/api.h"

#include "check/check.h"
#include "labs.h"
#include "recording/recording.h"
#include "recording/source.h"
#include "report/verdict.h"
#include "web/downloads.h"
#include "web/folder.h"
#include "web/functions.h"
#include "web/grade.h"
#include "web/span.h"

#include <string.h>

/* What a call asks for, with its query sorted into flags of each kind. */
typedef struct {
    Request request;    /* `analyze` uses only its settings and its upload */
    ParamTables tables; /* the route's own flags, */
    Params flags;       /* their values, */
    Settings typed;     /* and how they were given */
    Params span;        /* the values of SPAN_PARAMS */
    const char *download;
    const char *upload_name;
    size_t attached_size; /* the first bytes of the body */
} Order;

typedef struct {
    const char *path;   /* a lab's name follows one that ends in a slash */
    const Param *flags; /* beside those of the lab and the view; may be NULL */
    bool needs_upload;
    /* NULL for the script, which is a file and no result. */
    bool (*find)(Arena *arena, const Order *order, Findings *findings, Error *error);
} Route;

/* "synthlab WORDS FILE", and then all the flags. */
static const char *order_command(Arena *arena, const Order *order, const char *words,
                                 const char *file)
{
    Text command = text_new(arena);
    text_printf(&command, "synthlab %s", words);
    if (file != NULL) {
        add_file_operand(&command, file);
    }
    if (order->request.lab != NULL) {
        add_request_flags(&command, &order->request);
    } else {
        add_shell_flags(&command, &(ParamTables){{RECORDING_PARAMS}}, order->request.settings);
    }
    add_shell_flags(&command, &order->tables, order->typed);
    return command.at;
}

static bool run(Arena *arena, const Order *order, Findings *findings, Error *error)
{
    if (!lab_run(arena, &order->request, view_from(order->flags.values), &findings->result,
                 error)) {
        return false;
    }
    findings->result.command = order_command(arena, order, order->request.lab->name, NULL);
    return true;
}

/* The verdict takes the form of a result with one case: the student's signal. */
static bool check(Arena *arena, const Order *order, Findings *findings, Error *error)
{
    const Request *request = &order->request;
    Checker *checker;
    Verdict verdict;
    if (!checker_new(arena, request, check_options(&order->flags), LABS, &checker, error) ||
        !check_input(arena, checker, *request->upload, &verdict, error)) {
        return false;
    }
    const char *file = request->upload->name;
    const View view = view_from(order->flags.values);
    CaseResult only = {
        arena, verdict.case_name, file, arena_copy(arena, &order->flags, 1, sizeof(Params)),
        view,  verdict.answer,    file, {verdict.checks.at, verdict.checks.count}};
    Figure *figure = verdict_figure(arena, &verdict, "check", view);
    if (figure != NULL) {
        LIST_ADD(arena, only.figures, figure);
    }
    const char *words = string_printf(arena, "check %s", request->lab->name);
    *findings = (Findings){{arena, request->lab, order_command(arena, order, words, file), view},
                           json_keep(arena, verdict_json(arena, &verdict)),
                           verdict.reference};

    LIST_ADD(arena, findings->result.cases, only);
    return true;
}

/* The analysis does not keep its samples, so they are read again for playing, unless there are too
 * many. */
static void add_sound(Arena *arena, const Input *upload, Findings *findings)
{
    CaseResult *only = &findings->result.cases.at[0];
    const Signal span = only->signal;
    Recording recording;
    Signal x;
    Error error = {0};
    if (span.count > MAX_SERVED_SAMPLES) {
        strings_printf(arena, &findings->result.warnings,
                       "the page plays up to %.0f s of this sound; zoom in to hear a part",
                       floor(MAX_SERVED_SAMPLES / span.fs));
    } else if (recording_open(arena, *upload, only->params, &recording, &error) &&
               recording_read(arena, &recording, (Span){0, span.count}, &x, &error)) {
        only->signal = x;
    } else {
        strings_printf(arena, &findings->result.warnings, "the page cannot play this: %s",
                       error.message);
    }
    findings->start_s = (double)sample_count(number(only->params, "from"), span.fs) / span.fs;
}

static bool analyze(Arena *arena, const Order *order, Findings *findings, Error *error)
{
    const Input *upload = order->request.upload;
    const RecordingRequest request = {upload, 1, order->request.settings};
    if (!analyze_recordings(arena, &request, view_from(order->flags.values), &findings->result,
                            error)) {
        return false;
    }
    add_sound(arena, upload, findings);
    findings->result.command = order_command(arena, order, "analyze", upload->name);
    return true;
}

static bool test(Arena *arena, const Order *order, Findings *findings, Error *error)
{
    return judge_upload(arena, &order->flags, *order->request.upload, findings, error);
}

static const ParamTables SPAN_TABLES = {{SPAN_PARAMS}};

static const Route ROUTES[] = {
    {"/api/run/", NULL, false, run},       {"/api/check/", CHECK_PARAMS, true, check},
    {"/api/analyze", NULL, true, analyze}, {"/api/test", ANSWERS_PARAMS, true, test},
    {"/api/script", SCRIPT_PARAMS},
};

static bool names_lab(const Route *route)
{
    return route->path[strlen(route->path) - 1] == '/';
}

static const Route *find_route(const char *path)
{
    for (const Route *route = ROUTES; route < ROUTES + COUNT_OF(ROUTES); route++) {
        if ((names_lab(route) ? string_starts_with : string_equal)(path, route->path)) {
            return route;
        }
    }
    return NULL;
}

bool api_has_route(const char *path)
{
    return find_route(path) != NULL || string_equal(path, GRADE_PATH);
}

/* The name is only a label for the rest of the body. */
static bool take_upload(Arena *arena, Text body, Order *order, Error *error)
{
    const char *name = order->upload_name;
    if (*name == '\0' || strchr(name, '/') != NULL) {
        return FAIL(error, "an upload takes a file's name, without its folder");
    }
    const Input upload = input_memory(name, body.count == 0 ? NULL : body.at + order->attached_size,
                                      body.count - order->attached_size);
    order->request.upload = arena_copy(arena, &upload, 1, sizeof upload);
    return true;
}

static bool take_setting(Arena *arena, const ApiCall *call, Setting setting, Order *order,
                         Error *error)
{
    Request *request = &order->request;
    if (string_equal(setting.name, "attached") && request->lab != NULL) {
        Input file;
        if (!body_part(call->body, setting, &order->attached_size, &file, error)) {
            return false;
        }
        LIST_ADD(arena, request->attached, file);
        return true;
    }
    if (param_find(&order->tables, setting.name) != NULL) {
        LIST_ADD(arena, order->typed, setting);
        return values_set(arena, order->flags.values, setting, FROM_USER, error);
    }
    if (!string_equal(call->path, "/api/analyze") &&
        param_find(&SPAN_TABLES, setting.name) != NULL) {
        return values_set(arena, order->span.values, setting, FROM_USER, error);
    }
    if (string_equal(setting.name, "upload")) {
        order->upload_name = setting.text;
    } else if (string_equal(setting.name, "download")) {
        order->download = setting.text;
    } else if (string_equal(setting.name, "case") && request->lab != NULL) {
        request->case_name = setting.text;
    } else {
        LIST_ADD(arena, request->settings, setting);
    }
    return true;
}

static bool read_order(Arena *arena, const ApiCall *call, const Route *route, Order *order,
                       Error *error)
{
    *order = (Order){{.max_samples = MAX_SERVED_SAMPLES, .no_files = true},
                     {{VIEW_PARAMS, route->flags}}};
    order->flags.values = values_new(arena, &order->tables);
    order->span.values = values_new(arena, &SPAN_TABLES);
    if (names_lab(route) &&
        !lab_find(arena, call->path + strlen(route->path), &order->request.lab, error)) {
        return false;
    }
    for (size_t i = 0; i < call->query.count; i++) {
        if (!take_setting(arena, call, call->query.at[i], order, error)) {
            return false;
        }
    }
    if ((order->upload_name != NULL && !take_upload(arena, call->body, order, error)) ||
        !view_check(view_from(order->flags.values), error)) {
        return false;
    }
    if (choice(&order->flags, "fft") > MAX_SERVED_FFT_SIZE) {
        return FAIL_FLAG(error, "fft", "the page takes sizes up to %d; the command line takes more",
                         MAX_SERVED_FFT_SIZE);
    }
    return !route->needs_upload || order->request.upload != NULL ||
           FAIL(error, "send a file as the body, and its name as upload=NAME");
}

typedef struct {
    const ApiCall *call;
    Reply reply;
} PendingCall;

static bool answer_call(Arena *arena, void *context, Error *error)
{
    PendingCall *pending = context;
    const Route *route = find_route(pending->call->path);
    Order order;
    Findings findings = {0};
    if (route == NULL) {
        return grade_reply(arena, pending->call, &pending->reply, error);
    }
    if (!read_order(arena, pending->call, route, &order, error)) {
        return false;
    }
    if (route->find == NULL) {
        return script_reply(arena, &order.flags, order.download, &pending->reply, error);
    }
    if (route->find == run && order.request.lab != NULL &&
        string_equal(order.download, string_printf(arena, "%s.zip", order.request.lab->name))) {
        return lab_folder_reply(arena, &order.request, view_from(order.flags.values),
                                &pending->reply, error);
    }
    if (!route->find(arena, &order, &findings, error) ||
        !zoom_into_span(arena, &order.span, &findings, error)) {
        return false;
    }
    if (order.download != NULL) {
        return download_reply(arena, &findings, order.download, &pending->reply, error);
    }
    pending->reply = packet_reply(arena, &findings, download_names(arena, &findings));
    return true;
}

Reply api_answer(Arena *arena, const ApiCall *call)
{
    const ArenaMark start = arena_mark(arena);
    PendingCall pending = {call};
    Error error = {0};
    if (arena_guard(arena, answer_call, &pending, &error)) {
        return pending.reply;
    }
    arena_release(arena, start); /* memory may be what has run out */
    return reply_error(arena, STATUS_BAD_REQUEST, &error);
}
