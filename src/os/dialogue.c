#include "os/dialogue.h"

#include "os/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { READ_END, WRITE_END };

struct Dialogue {
    const char *program;
    pid_t child; /* 0 once it has been waited for */
    int status;
    /* We hold both ends of the first, so that writing to a program that has ended raises no
     * SIGPIPE. */
    int requests[2], answers[2];
    FILE *log;
};

/* Its ends are clear of the three standard streams, and no other program inherits them. */
static bool open_pipe(int ends[2])
{
    int plain[2];
    if (pipe(plain) != 0) {
        return false;
    }
    for (size_t i = 0; i < 2; i++) {
        ends[i] = fcntl(plain[i], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        close(plain[i]);
    }
    return ends[READ_END] >= 0 && ends[WRITE_END] >= 0;
}

/* The program has answered every request, so it is safe to kill it. */
static void end_dialogue(void *resource)
{
    Dialogue *dialogue = resource;
    for (size_t i = 0; i < 2; i++) {
        close_end(&dialogue->requests[i]);
        close_end(&dialogue->answers[i]);
    }
    if (dialogue->child > 0) {
        kill(dialogue->child, SIGKILL);
        child_wait(dialogue->child);
    }
}

bool dialogue_start(Arena *arena, Strings words, Strings settings, Dialogue **started, Error *error)
{
    Dialogue *dialogue = *started = arena_alloc(arena, 1, sizeof *dialogue);
    *dialogue = (Dialogue){words.at[0], .requests = {-1, -1}, .answers = {-1, -1},
                           .log = child_log_new(arena)};
    arena_defer(arena, end_dialogue, dialogue);
    if (open_pipe(dialogue->requests) && open_pipe(dialogue->answers) &&
        fcntl(dialogue->requests[WRITE_END], F_SETFL, O_NONBLOCK) == 0) {
        const ChildSetup setup = {dialogue->requests[READ_END], dialogue->answers[WRITE_END],
                                  dialogue->log == NULL ? -1 : fileno(dialogue->log),
                                  .settings = settings};
        dialogue->child = child_start(arena, words, setup);
    }
    if (dialogue->child <= 0) {
        return FAIL(error, "cannot start %s: %s", words.at[0], strerror(errno));
    }
    close_end(&dialogue->answers[WRITE_END]);
    return true;
}

static bool ends_in(Text text, const char *ending)
{
    const size_t length = strlen(ending);
    return text.count >= length && memcmp(text.at + text.count - length, ending, length) == 0;
}

/* Writes or reads what it can. False once the program has closed its output. */
static bool exchange(const Dialogue *dialogue, const char **request, Text *answer)
{
    struct pollfd ends[] = {{dialogue->answers[READ_END], POLLIN},
                            {dialogue->requests[WRITE_END], POLLOUT}};
    if (poll(ends, **request == '\0' ? 1 : 2, -1) < 0) {
        return true;
    }
    if (ends[1].revents != 0) {
        const ssize_t sent = write(ends[1].fd, *request, strlen(*request));
        *request += sent > 0 ? sent : 0;
    }
    if (ends[0].revents == 0) {
        return true;
    }
    char bytes[1 << 14];
    const ssize_t got = read(ends[0].fd, bytes, sizeof bytes);
    text_add_bytes(answer, bytes, got > 0 ? (size_t)got : 0);
    return got > 0 || (got < 0 && errno == EINTR);
}

bool dialogue_ask(Arena *arena, Dialogue *dialogue, const char *request, const char *ending,
                  Text *answer, Error *error)
{
    *answer = text_new(arena);
    while (dialogue->child > 0 && exchange(dialogue, &request, answer)) {
        if (ends_in(*answer, ending)) {
            answer->count -= strlen(ending);
            answer->at[answer->count] = '\0';
            return true;
        }
    }
    if (dialogue->child > 0) {
        close_end(&dialogue->requests[WRITE_END]);
        dialogue->status = child_wait(dialogue->child);
        dialogue->child = 0;
    }
    *answer = text_new(arena);
    return child_succeeded(arena, dialogue->program, dialogue->status, dialogue->log, error);
}
