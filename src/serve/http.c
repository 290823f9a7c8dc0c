#include "serve/http.h"

#ifdef HAVE_MICROHTTPD

#include "os/library.h"
#include "os/loopback.h"

#include <errno.h>
#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>

/* clang-format off */
#define EACH_FUNCTION(F) \
    F(MHD_add_response_header) F(MHD_create_response_from_buffer) F(MHD_destroy_response) \
    F(MHD_get_connection_info) F(MHD_get_connection_values) F(MHD_lookup_connection_value) \
    F(MHD_queue_response) F(MHD_run_wait) F(MHD_start_daemon) F(MHD_stop_daemon)
/* clang-format on */
USE_LIBRARY(MICROHTTPD_PATH, EACH_FUNCTION)

/* Longer than any request may take, since no connection is served in the meantime. */
enum { IDLE_TIMEOUT_S = 900 };

static const char *const HEADERS[][2] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Cache-Control", "no-store"},
};

struct Http {
    struct MHD_Daemon *daemon;
    HttpHandler handler;
};

/* One request, from its headers to the last byte of its reply. */
typedef struct {
    Arena arena;
    const HttpHandler *handler;
    struct MHD_Connection *connection;
    HttpRequest request;
    const char *piece; /* of the body */
    size_t piece_size;
    Reply reply; /* its status is 0 until there is one */
} Exchange;

static Reply too_large(Arena *arena, size_t limit_mib)
{
    return reply_refusal(arena, STATUS_TOO_LARGE,
                         "the file is larger than %zu MiB; the command line takes any size",
                         limit_mib);
}

static const char *header(const Exchange *exchange, const char *name)
{
    return lib.MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

/* The list has its room already. An allocation here could fail, and would then longjmp out through
 * libmicrohttpd. */
static enum MHD_Result add_to_query(void *context, enum MHD_ValueKind kind, const char *name,
                                    const char *text)
{
    (void)kind;
    Settings *query = context;
    query->at[query->count++] = (Setting){name, text == NULL ? "" : text};
    return MHD_YES;
}

static bool read_head(Arena *arena, void *context, Error *error)
{
    (void)error;
    Exchange *exchange = context;
    struct MHD_Connection *connection = exchange->connection;
    HttpRequest *request = &exchange->request;
    request->host = header(exchange, MHD_HTTP_HEADER_HOST);
    request->origin = header(exchange, MHD_HTTP_HEADER_ORIGIN);
    request->socket =
        lib.MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    request->call.body = text_new(arena);

    Settings *query = &request->call.query;
    query->capacity =
        (size_t)lib.MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, 0, 0);
    query->at = arena_alloc(arena, query->capacity, sizeof(Setting));
    lib.MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, add_to_query, query);

    const HttpHandler *handler = exchange->handler;
    const char *length = header(exchange, MHD_HTTP_HEADER_CONTENT_LENGTH);
    const size_t limit_mib = upload_limit_mib(request->call.path);
    if (handler->admit(arena, handler->context, request, &exchange->reply) && length != NULL &&
        strtoull(length, NULL, 10) > limit_mib << 20) {
        exchange->reply = too_large(arena, limit_mib);
    }
    return true;
}

/* Takes a piece of the body, or answers at its end. A body of no stated length shows its size only
 * as it comes; the excess is dropped. */
static bool read_body(Arena *arena, void *context, Error *error)
{
    (void)error;
    Exchange *exchange = context;
    Text *body = &exchange->request.call.body;
    const size_t limit_mib = upload_limit_mib(exchange->request.call.path);
    if (exchange->piece_size == 0) {
        exchange->reply =
            exchange->handler->answer(arena, exchange->handler->context, &exchange->request);
    } else if (body->count + exchange->piece_size > limit_mib << 20) {
        exchange->reply = too_large(arena, limit_mib);
    } else {
        text_add_bytes(body, exchange->piece, exchange->piece_size);
    }
    return true;
}

static enum MHD_Result send_reply(const Exchange *exchange)
{
    const Reply *reply = &exchange->reply;
    struct MHD_Response *response = lib.MHD_create_response_from_buffer(
        reply->size, (void *)reply->bytes, MHD_RESPMEM_PERSISTENT);
    if (response == NULL) {
        return MHD_NO;
    }
    bool ready = lib.MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, reply->type);
    for (size_t i = 0; i < COUNT_OF(HEADERS); i++) {
        ready = ready && lib.MHD_add_response_header(response, HEADERS[i][0], HEADERS[i][1]);
    }
    ready = ready && lib.MHD_queue_response(exchange->connection, reply->status, response);
    lib.MHD_destroy_response(response);
    return ready ? MHD_YES : MHD_NO;
}

/* Called for the headers, for each piece of the body, and once more at its end. MHD_NO closes the
 * connection. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *piece, size_t *piece_size, void **state)
{
    (void)version;
    Error error;
    Exchange *exchange = *state;
    if (exchange == NULL) {
        if ((*state = exchange = malloc(sizeof *exchange)) == NULL) {
            return MHD_NO;
        }
        *exchange = (Exchange){{0}, context, connection, {method, .call = {path}}};
        if (!arena_guard(&exchange->arena, read_head, exchange, &error)) {
            return MHD_NO;
        }
        return exchange->reply.status == 0 ? MHD_YES : send_reply(exchange);
    }
    exchange->piece = piece;
    exchange->piece_size = *piece_size;
    *piece_size = 0;
    if (exchange->reply.status == 0 &&
        !arena_guard(&exchange->arena, read_body, exchange, &error)) {
        return MHD_NO;
    }
    return exchange->piece_size > 0 ? MHD_YES : send_reply(exchange);
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode reason)
{
    (void)context, (void)connection, (void)reason;
    Exchange *exchange = *state;
    if (exchange != NULL) {
        arena_free(&exchange->arena);
        free(exchange);
        *state = NULL;
    }
}

static void stop(void *daemon)
{
    lib.MHD_stop_daemon(daemon);
}

bool http_listen(Arena *arena, unsigned *port, HttpHandler handler, Http **http, Error *error)
{
    *http = arena_copy(arena, &(Http){NULL, handler}, 1, sizeof(Http));
    if (!load_library(error)) {
        return false;
    }
    const int listener = loopback_listen(port, MAX_CONNECTIONS);
    if (listener < 0 && errno == EADDRINUSE) {
        return FAIL(error,
                    "port %u is in use, perhaps by another synthlab serve; name another with "
                    "--port, or let --port 0 pick a free one",
                    *port);
    }
    if (listener < 0) {
        return FAIL(error, "cannot listen on port %u: %s", *port, strerror(errno));
    }
    (*http)->daemon = lib.MHD_start_daemon(
        MHD_USE_AUTO, 0, NULL, NULL, on_request, &(*http)->handler, /* then options in pairs: */
        MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_TIMEOUT_S, MHD_OPTION_CONNECTION_MEMORY_LIMIT,
        (size_t)MAX_QUERY_KIB << 10, MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL,
        MHD_OPTION_END);
    if ((*http)->daemon == NULL) {
        return FAIL(error, "libmicrohttpd cannot start a server on port %u", *port);
    }
    arena_defer(arena, stop, (*http)->daemon);
    return true;
}

bool http_turn(Http *http, int wait_ms, Error *error)
{
    return lib.MHD_run_wait(http->daemon, wait_ms) == MHD_YES ||
           FAIL(error, "the server cannot go on: %s", strerror(errno));
}

#else

static bool refuse(Error *error)
{
    return FAIL(error, "this build cannot serve; install libmicrohttpd-dev and build again");
}

bool http_listen(Arena *arena, unsigned *port, HttpHandler handler, Http **http, Error *error)
{
    (void)arena, (void)port, (void)handler, (void)http;
    return refuse(error);
}

bool http_turn(Http *http, int wait_ms, Error *error)
{
    (void)http, (void)wait_ms;
    return refuse(error);
}

#endif
