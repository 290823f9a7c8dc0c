/* The entry to the engine in synthlab.html, where a Web Worker takes the place of the server. */
#include "web/api.h"
#include "web/catalogue.h"

/* `request` is JSON: [path, [[name, text], …]]. The reply lasts until the next call. worker.js
 * reads its four members, and puts a NUL after the body. */
const Reply *engine_answer(const char *request, char *body, size_t size);

typedef struct {
    const char *request;
    Text body;
    Reply reply;
} WorkerCall;

static bool answer(Arena *arena, void *context, Error *error)
{
    WorkerCall *pending = context;
    json_t *request = json_keep(arena, json_loads(pending->request, 0, NULL));
    json_t *query;
    ApiCall call = {.body = pending->body};
    if (json_unpack(request, "[so]", &call.path, &query) != 0) {
        return FAIL(error, "a setting holds a character that is no text");
    }
    for (size_t i = 0; i < json_array_size(query); i++) {
        Setting setting = {"", ""};
        json_unpack(json_array_get(query, i), "[ss]", &setting.name, &setting.text);
        LIST_ADD(arena, call.query, setting);
    }
    if (string_equal(call.path, CATALOGUE_PATH)) {
        pending->reply = reply_json(arena, STATUS_OK, catalogue_json(arena));
    } else if (api_has_route(call.path)) {
        pending->reply = api_answer(arena, &call);
    } else {
        pending->reply =
            reply_refusal(arena, STATUS_NOT_FOUND, "there is nothing at %s", call.path);
    }
    return true;
}

const Reply *engine_answer(const char *request, char *body, size_t size)
{
    static Arena arena;
    static WorkerCall call;
    Error error = {0};
    arena_free(&arena);
    call = (WorkerCall){request, {&arena, body, size}};
    if (!arena_guard(&arena, answer, &call, &error)) {
        arena_free(&arena);
        call.reply = reply_error(&arena, STATUS_BAD_REQUEST, &error);
    }
    return &call.reply;
}
