/* A server of the test's own, on a free loopback port, and just enough HTTP to ask it. */
#ifndef SYNTHLAB_TESTS_SERVE_CLIENT_H
#define SYNTHLAB_TESTS_SERVE_CLIENT_H

#include "support/support.h"

#include <arpa/inet.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t process; /* 0 once it has ended */
    unsigned port;
} Served;

typedef struct {
    int status;
    const char *head, *body;
    size_t size;
} Response;

/* Ctrl-C. Returns the exit status, or −1 when a signal ended it. */
static inline int interrupt(Served *served)
{
    int status = 0;
    kill(served->process, SIGINT);
    waitpid(served->process, &status, 0);
    served->process = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static inline void end_server(void *resource)
{
    Served *served = resource;
    if (served->process != 0) {
        interrupt(served);
    }
}

/* It runs in the scratch folder, until the test ends. `flag` may be NULL. */
static inline Served *serve(const char *flag)
{
#ifndef HAVE_MICROHTTPD
    cr_skip_test("this build has no libmicrohttpd");
#endif
    const char *folder = scratch_path("");
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    Served *served = arena_alloc(test_arena(), 1, sizeof *served);
    served->process = fork();
    if (served->process == 0) {
        if (dup2(ends[1], STDOUT_FILENO) >= 0 && chdir(folder) == 0 &&
            freopen("server.log", "w", stderr) != NULL) {
            execl(SYNTHLAB_BINARY, "synthlab", "serve", "--port", "0", flag, (char *)NULL);
        }
        _exit(127);
    }
    cr_assert_gt(served->process, 0); /* only here: the child must not report to Criterion */
    arena_defer(test_arena(), end_server, served);
    close(ends[1]);
    char line[64] = "";
    cr_assert_gt(read(ends[0], line, sizeof line - 1), 0);
    close(ends[0]);
    cr_assert(string_starts_with(line, "http://127.0.0.1:"), "%s", line);
    served->port = (unsigned)strtoul(strrchr(line, ':') + 1, NULL, 10);
    return served;
}

static inline void send_all(int client, const char *bytes, size_t size)
{
    /* A server that refuses a request may hang up before the whole has been sent. */
    for (ssize_t count; size > 0 && (count = send(client, bytes, size, MSG_NOSIGNAL)) > 0;) {
        bytes += count;
        size -= (size_t)count;
    }
}

/* Sends "METHOD TARGET" and the header lines, each of which ends in CRLF. Returns the socket. */
static inline int begin_request(const Served *served, const char *request, const char *headers)
{
    const struct sockaddr_in address = {.sin_family = AF_INET,
                                        .sin_port = htons((uint16_t)served->port),
                                        .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const int client = socket(AF_INET, SOCK_STREAM, 0);
    cr_assert_eq(connect(client, (const struct sockaddr *)&address, sizeof address), 0);
    const char *head =
        string_printf(test_arena(), "%s HTTP/1.1\r\nConnection: close\r\n%s\r\n", request, headers);
    send_all(client, head, strlen(head));
    return client;
}

static inline Response read_response(int client)
{
    Text all = text_new(test_arena());
    char block[1 << 16];
    for (ssize_t count; (count = read(client, block, sizeof block)) > 0;) {
        text_add_bytes(&all, block, (size_t)count);
    }
    close(client);
    const char *gap = strstr(all.at, "\r\n\r\n");
    cr_assert_not_null(gap, "no response");
    const size_t head_size = (size_t)(gap - all.at) + strlen("\r\n\r\n");
    const size_t size = all.count - head_size;
    return (Response){(int)strtol(all.at + strlen("HTTP/1.1 "), NULL, 10),
                      string_copy(test_arena(), all.at, head_size),
                      string_copy(test_arena(), all.at + head_size, size), size};
}

static inline const char *own_host(const Served *served)
{
    return string_printf(test_arena(), "Host: 127.0.0.1:%u\r\n", served->port);
}

static inline Response ask_with(const Served *served, const char *request, const char *headers)
{
    return read_response(begin_request(served, request, headers));
}

static inline Response ask(const Served *served, const char *request)
{
    return ask_with(served, request, own_host(served));
}

static inline Response upload(const Served *served, const char *request, Text body)
{
    const int client = begin_request(
        served, request,
        string_printf(test_arena(), "%sContent-Length: %zu\r\n", own_host(served), body.count));
    send_all(client, body.at, body.count);
    return read_response(client);
}

/* "cases.0.name" */
static inline json_t *member(json_t *json, const char *path)
{
    const Strings steps = string_split(test_arena(), path, ".");
    for (size_t i = 0; i < steps.count; i++) {
        json = json_is_array(json) ? json_array_get(json, strtoul(steps.at[i], NULL, 10))
                                   : json_object_get(json, steps.at[i]);
    }
    cr_assert_not_null(json, "there is no %s", path);
    return json;
}

static inline const char *json_member_text(json_t *json, const char *path)
{
    const char *text = json_string_value(member(json, path));
    return text == NULL ? "" : text;
}

static inline double member_number(json_t *json, const char *path)
{
    return json_number_value(member(json, path));
}

/* `field` is "" when none is at fault. */
static inline void assert_refused(Response response, int status, const char *field,
                                  const char *words)
{
    cr_assert_eq(response.status, status, "%d: %.300s", response.status, response.body);
    json_t *json = parse_json(response.body);
    cr_assert_str_eq(json_member_text(json, "error.field"), field);
    ASSERT_CONTAINS(json_member_text(json, "error.message"), words);
}

#endif
