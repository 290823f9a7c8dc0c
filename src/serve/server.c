#include "serve/server.h"

#include "io/resource.h"
#include "os/pool.h"
#include "os/signals.h"
#include "serve/http.h"
#include "web/api.h"
#include "web/catalogue.h"

#include <errno.h>
#include <string.h>

#define PAGE_FOLDER "src/web/page"

/* The engine runs in a process of its own, so that no request can hold up or end the server.
 *
 * What a request costs depends on all its values at once (partials × notes × length × frames), so
 * it is bounded by the clock and by memory, not predicted. The process stays between requests,
 * since memory that it has used before is much quicker than new. */
struct Server {
    unsigned port;
    Http *http;
    Pool *pool;
    double time_limit_s;
};

/* Another site can point a name of its own at 127.0.0.1, but the browser then sends that name. */
static bool is_own_host(Arena *arena, const Server *server, const char *host)
{
    static const char *const NAMES[] = {"127.0.0.1", "localhost"};
    for (size_t i = 0; host != NULL && i < COUNT_OF(NAMES); i++) {
        if (string_equal_any_case(host, string_printf(arena, "%s:%u", NAMES[i], server->port)) ||
            (server->port == 80 && string_equal_any_case(host, NAMES[i]))) {
            return true;
        }
    }
    return false;
}

static const Resource *page_file(Arena *arena, const char *path)
{
    return resource_find(
        string_printf(arena, PAGE_FOLDER "%s", string_equal(path, "/") ? "/index.html" : path));
}

/* The routes that do work accept only POST. A browser always adds an Origin header to that, so
 * another site's request can be refused. */
static bool admit(Arena *arena, void *context, const HttpRequest *request, Reply *refusal)
{
    const Server *server = context;
    const char *path = request->call.path;
    const bool is_work = api_has_route(path);
    const char *method = string_equal(request->method, "HEAD") ? "GET" : request->method;
    const char *right_method = is_work ? "POST" : "GET";
    if (!is_own_host(arena, server, request->host)) {
        *refusal = reply_refusal(arena, STATUS_FORBIDDEN, "this server answers only as %s",
                                 server_url(arena, server));
    } else if (request->origin != NULL &&
               !string_equal_any_case(request->origin,
                                      string_printf(arena, "http://%s", request->host))) {
        *refusal = reply_refusal(arena, STATUS_FORBIDDEN, "this server answers only its own page");
    } else if (!is_work && !string_equal(path, CATALOGUE_PATH) && page_file(arena, path) == NULL) {
        *refusal = reply_refusal(arena, STATUS_NOT_FOUND, "there is nothing at %s", path);
    } else if (!string_equal(method, right_method)) {
        *refusal = reply_refusal(arena, STATUS_WRONG_METHOD, "%s takes %s", path, right_method);
    } else {
        return true;
    }
    return false;
}

/* The parts of the messages. A call ends with the name and the text of each setting. */
enum { CALL_PATH, CALL_BODY, CALL_QUERY };
enum { REPLY_STATUS, REPLY_TYPE, REPLY_BYTES };

static MessagePart part_of(const char *string)
{
    return (MessagePart){string, strlen(string)};
}

static Message call_message(Arena *arena, const ApiCall *call)
{
    Message message = {0};
    LIST_ADD(arena, message, part_of(call->path));
    LIST_ADD(arena, message, (MessagePart){call->body.at, call->body.count});
    for (size_t i = 0; i < call->query.count; i++) {
        LIST_ADD(arena, message, part_of(call->query.at[i].name));
        LIST_ADD(arena, message, part_of(call->query.at[i].text));
    }
    return message;
}

static Message answer_call(Arena *arena, void *context, Message request)
{
    (void)context;
    const MessagePart body = request.at[CALL_BODY];
    ApiCall call = {request.at[CALL_PATH].bytes, .body = {arena, (char *)body.bytes, body.size}};
    for (size_t i = CALL_QUERY; i < request.count; i += 2) {
        LIST_ADD(arena, call.query, (Setting){request.at[i].bytes, request.at[i + 1].bytes});
    }
    const Reply reply = api_answer(arena, &call);
    const MessagePart parts[] = {
        [REPLY_STATUS] = {arena_copy(arena, &reply.status, 1, sizeof(Status)), sizeof(Status)},
        [REPLY_TYPE] = part_of(reply.type),
        [REPLY_BYTES] = {reply.bytes, reply.size},
    };
    return (Message){arena_copy(arena, parts, COUNT_OF(parts), sizeof *parts), COUNT_OF(parts)};
}

/* The work is given up when `client`, a socket, hangs up, or when the server is asked to end. */
static Reply ask_worker(Arena *arena, const Server *server, const ApiCall *call, int client)
{
    size_t place = 0;
    if (!pool_send(server->pool, place, call_message(arena, call))) {
        return reply_refusal(arena, STATUS_BROKEN, "cannot start a process: %s", strerror(errno));
    }
    if (!pool_wait(server->pool, client, &place)) {
        pool_kill(server->pool, place);
        return reply_refusal(arena, STATUS_BROKEN,
                             "the work was cut short: the server or the page is closing");
    }
    Message reply;
    WorkerEnd end;
    if (pool_receive(arena, server->pool, place, &reply, &end)) {
        return (Reply){*(const Status *)reply.at[REPLY_STATUS].bytes, reply.at[REPLY_TYPE].bytes,
                       reply.at[REPLY_BYTES].bytes, reply.at[REPLY_BYTES].size};
    }
    if (end.out_of_time) {
        return reply_refusal(
            arena, STATUS_TOO_MUCH_WORK,
            "this takes more than %g s; ask for fewer notes or partials, a shorter "
            "signal or a longer hop, or use the command line",
            server->time_limit_s);
    }
    return reply_refusal(arena, STATUS_BROKEN, "the work was cut short: %s", end.signal);
}

static Reply route(Arena *arena, void *context, const HttpRequest *request)
{
    Server *server = context;
    const char *path = request->call.path;
    if (api_has_route(path)) {
        return ask_worker(arena, server, &request->call, request->socket);
    }
    if (string_equal(path, CATALOGUE_PATH)) {
        return reply_json(arena, STATUS_OK, catalogue_json(arena));
    }
    const Resource *file = page_file(arena, path);
    return (Reply){STATUS_OK, content_type(file->path), file->text, file->size};
}

static void kill_worker(void *pool)
{
    pool_kill(pool, 0);
}

bool server_open(Arena *arena, unsigned port, double time_limit_s, Server **server, Error *error)
{
    Pool *pool = pool_new(arena, (PoolOptions){1, answer_call, .clock_s = time_limit_s,
                                               .memory_gib = MAX_WORKER_GIB, .closes_files = true});
    arena_defer(arena, kill_worker, pool);
    *server = arena_copy(arena, &(Server){port, NULL, pool, time_limit_s}, 1, sizeof(Server));
    return http_listen(arena, &(*server)->port, (HttpHandler){admit, route, *server},
                       &(*server)->http, error);
}

const char *server_url(Arena *arena, const Server *server)
{
    return string_printf(arena, "http://127.0.0.1:%u/", server->port);
}

bool server_run(Server *server, Error *error)
{
    while (!stop_signal_came()) {
        if (!http_turn(server->http, SIGNAL_POLL_MS, error)) {
            return false;
        }
    }
    return true;
}
