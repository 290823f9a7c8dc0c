#include "os/pool.h"

#include "os/child.h"
#include "os/signals.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

struct Pool {
    PoolOptions options;
    pid_t *processes;
    struct pollfd *sockets; /* -1 where no worker runs; one more at the end is the client's */
    size_t latest;          /* the place that answered last, so that the others get their turn */
    int parent;             /* within a worker, its own socket */
};

static bool transfer(int socket, void *bytes, size_t size, bool sending)
{
    for (char *at = bytes; size > 0;) {
        const ssize_t moved =
            sending ? send(socket, at, size, MSG_NOSIGNAL) : recv(socket, at, size, 0);
        if (moved > 0) {
            at += moved;
            size -= (size_t)moved;
        } else if (moved == 0 || errno != EINTR) {
            return false;
        }
    }
    return true;
}

/* The number of parts, then the size and the bytes of each. */
static bool send_message(int socket, Message message)
{
    bool sent = transfer(socket, &message.count, sizeof message.count, true);
    for (size_t i = 0; sent && i < message.count; i++) {
        MessagePart part = message.at[i];
        sent = transfer(socket, &part.size, sizeof part.size, true) &&
               transfer(socket, (void *)part.bytes, part.size, true);
    }
    return sent;
}

static bool receive_message(Arena *arena, int socket, Message *message)
{
    *message = (Message){0};
    size_t count;
    size_t size;
    bool received = transfer(socket, &count, sizeof count, false);
    while (received && message->count < count && transfer(socket, &size, sizeof size, false)) {
        char *bytes = arena_alloc(arena, size + 1, 1);
        received = transfer(socket, bytes, size, false);
        LIST_ADD(arena, *message, (MessagePart){bytes, size});
    }
    return received && message->count == count;
}

/* The timer's signal ends the process after so long; 0 calls that off. */
static void set_timer(int timer, double seconds)
{
    const struct timeval delay = {(time_t)seconds, (suseconds_t)(1e6 * fmod(seconds, 1))};
    setitimer(timer, &(struct itimerval){.it_value = delay}, NULL);
}

static bool answer_one(Arena *arena, void *context, Error *error)
{
    (void)error;
    const Pool *pool = context;
    Message request;
    if (!receive_message(arena, pool->parent, &request)) {
        return false;
    }
    set_timer(ITIMER_PROF, pool->options.processor_s);
    set_timer(ITIMER_REAL, pool->options.clock_s);
    const Message reply = pool->options.answer(arena, pool->options.context, request);
    set_timer(ITIMER_PROF, 0);
    set_timer(ITIMER_REAL, 0);
    return send_message(pool->parent, reply);
}

static void limit_memory(size_t gib)
{
#ifdef __SANITIZE_ADDRESS__ /* which maps terabytes for itself */
    gib = 0;
#endif
    struct rlimit limit;
    const rlim_t most = (rlim_t)gib << 30;
    if (gib > 0 && getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur > most) {
        limit.rlim_cur = most;
        setrlimit(RLIMIT_DATA, &limit);
    }
}

/* A worker that kept the parent's end of a socket would never see it close. */
static void close_inherited(const Pool *pool)
{
    enum { DESCRIPTOR_LIMIT = 1024 }; /* above any that a server has, with its few connections */
    for (size_t place = 0; place < pool->options.size; place++) {
        if (pool->sockets[place].fd >= 0) {
            close(pool->sockets[place].fd);
        }
    }
    for (int file = STDERR_FILENO + 1; pool->options.closes_files && file < DESCRIPTOR_LIMIT;
         file++) {
        if (file != pool->parent) {
            close(file);
        }
    }
}

static _Noreturn void become_worker(Pool *pool, int parent)
{
    pool->parent = parent;
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGTERM); /* a request may be a student's endless loop */
#endif
    close_inherited(pool);
    limit_memory(pool->options.memory_gib);
    signal(SIGPROF, SIG_DFL);
    signal(SIGALRM, SIG_DFL);
    if (pool->options.no_core_dump) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    }
    if (pool->options.temporaries != NULL) {
        setenv("TMPDIR", pool->options.temporaries, true);
    }
    Arena arena = {0};
    Error error;
    while (arena_guard(&arena, answer_one, pool, &error)) {
        arena_free(&arena);
    }
    _exit(0);
}

static bool start_worker(Pool *pool, size_t place)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
        return false;
    }
    fflush(NULL);
    pool->sockets[place].fd = ends[0];
    const pid_t process = pool->processes[place] = fork();
    if (process == 0) {
        become_worker(pool, ends[1]);
    }
    const int cause = errno;
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        pool->sockets[place].fd = -1;
    }
    errno = cause;
    return process > 0;
}

WorkerEnd pool_dismiss(Pool *pool, size_t place)
{
    int status = 0;
    if (pool->sockets[place].fd >= 0) {
        close_end(&pool->sockets[place].fd);
        status = child_wait(pool->processes[place]);
    }
    const int number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    const bool timer = number == SIGALRM || (number == SIGPROF && pool->options.processor_s > 0);
    return (WorkerEnd){number != 0, timer, strsignal(number)};
}

void pool_kill(Pool *pool, size_t place)
{
    if (pool->sockets[place].fd >= 0) {
        kill(pool->processes[place], SIGKILL);
        pool_dismiss(pool, place);
    }
}

static void dismiss_all(void *resource)
{
    Pool *pool = resource;
    for (size_t place = 0; place < pool->options.size; place++) {
        pool_dismiss(pool, place);
    }
}

Pool *pool_new(Arena *arena, PoolOptions options)
{
    Pool *pool = arena_copy(arena, &(Pool){options}, 1, sizeof *pool);
    pool->processes = arena_alloc(arena, options.size, sizeof *pool->processes);
    pool->sockets = arena_alloc(arena, options.size + 1, sizeof *pool->sockets);
    for (size_t place = 0; place <= options.size; place++) {
        pool->sockets[place] = (struct pollfd){-1, POLLIN};
    }
    arena_defer(arena, dismiss_all, pool);
    return pool;
}

bool pool_send(Pool *pool, size_t place, Message request)
{
    /* A worker that has something to say between requests has ended, or is out of step. */
    if (poll(&pool->sockets[place], 1, 0) != 0) {
        pool_kill(pool, place);
    }
    if (pool->sockets[place].fd < 0 && !start_worker(pool, place)) {
        return false;
    }
    send_message(pool->sockets[place].fd, request); /* a failure shows in pool_receive() */
    return true;
}

bool pool_wait(Pool *pool, int client, size_t *place)
{
    const size_t size = pool->options.size;
    pool->sockets[size].fd = client;
    while (client == NO_CLIENT || !stop_signal_came()) {
        const int ready =
            poll(pool->sockets, (nfds_t)size + 1, client == NO_CLIENT ? -1 : SIGNAL_POLL_MS);
        if (ready < 0 && errno != EINTR && client == NO_CLIENT) {
            return false;
        }
        if (ready <= 0) {
            continue;
        }
        for (size_t i = 0; i < size; i++) {
            *place = pool->latest = (pool->latest + 1) % size;
            if (pool->sockets[*place].revents != 0) {
                return true;
            }
        }
        char next;
        if (recv(client, &next, 1, MSG_PEEK) <= 0) {
            return false;
        }
        pool->sockets[size].fd = -1; /* the client has sent its next request early */
    }
    return false;
}

bool pool_receive(Arena *arena, Pool *pool, size_t place, Message *reply, WorkerEnd *end)
{
    const bool received = receive_message(arena, pool->sockets[place].fd, reply);
    *end = received ? (WorkerEnd){0} : pool_dismiss(pool, place);
    return received;
}
