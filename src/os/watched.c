#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for setgroups() */
#include "os/watched.h"

#include "base/signal.h"
#include "os/child.h"
#include "os/family.h"
#include "os/files.h"
#include "os/signals.h"

#include <fcntl.h>
#include <grp.h>
#include <poll.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

extern char **environ;

enum { CHANNEL = 3, REPLIES = 4, LAST_WORDS = 400, LOOK_EVERY_MS = 50 };
/* A process that starts and ends between two looks is never charged for its time. So the time on
 * the clock has a limit too, which is this many times longer. */
static const double CLOCK_FACTOR = 30;

enum { OF_CHANNEL, OF_ERRORS, OF_REPLIES, PIPES };

struct Watched {
    Arena *arena;
    WatchOptions options;
    pid_t keeper; /* 0 once it is stopped */
    struct pollfd pipes[PIPES];
    int far_end; /* of the replies: while it is open here, writing raises no SIGPIPE */
    const char *unsent;
    size_t unsent_size;
    char last_words[LAST_WORDS + 1];
    double left_s, deadline_s, looked_s, processor_s;
};

bool account_find(const char *name, Account *account)
{
    const struct passwd *entry = getpwnam(name);
    *account = entry == NULL ? (Account){0} : (Account){entry->pw_uid, entry->pw_gid};
    return entry != NULL;
}

bool is_superuser(void)
{
    return geteuid() == 0;
}

bool folder_give(Arena *arena, const char *path, Account account)
{
    Strings names = {0};
    bool given = path_info_unfollowed(path).kind != PATH_FOLDER || folder_list(arena, path, &names);
    for (size_t i = 0; given && i < names.count; i++) {
        given = folder_give(arena, string_printf(arena, "%s/%s", path, names.at[i]), account);
    }
    return given && lchown(path, (uid_t)account.user, (gid_t)account.group) == 0;
}

bool namespaces_count_processes_apart(void)
{
    struct utsname system;
    char *rest;
    if (uname(&system) != 0) {
        return false;
    }
    const long major = strtol(system.release, &rest, 10);
    return major > 5 || (major == 5 && strtol(rest + (*rest == '.'), NULL, 10) >= 14);
}

static double clock_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void lower_limit(int resource, rlim_t most)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur > most) {
        setrlimit(resource, &(struct rlimit){most, most});
    }
}

/* The pipes change hands too, or else the program could not open them by name. */
static bool become_account(Account account)
{
    return fchown(CHANNEL, (uid_t)account.user, (gid_t)account.group) == 0 &&
           fchown(REPLIES, (uid_t)account.user, (gid_t)account.group) == 0 &&
           setgroups(0, NULL) == 0 && setgid((gid_t)account.group) == 0 &&
           setuid((uid_t)account.user) == 0;
}

static _Noreturn void become_program(Arena *arena, WatchOptions options)
{
    static char *nothing[] = {NULL};
    char **words = arena_alloc(arena, options.words.count + 1, sizeof *words);
    memcpy(words, options.words.at, options.words.count * sizeof *words);
    setsid(); /* so that it cannot reach our terminal */
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    environ = options.keeps_environment ? environ : nothing;
    for (size_t i = 0; i < options.environment.count; i++) {
        putenv(string_printf(arena, "%s", options.environment.at[i]));
    }
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_FSIZE, (rlim_t)options.file_mib << 20);
    if (options.allocation_mib > 0) {
        lower_limit(RLIMIT_DATA, (rlim_t)options.allocation_mib << 20);
    }
    if ((options.account == NULL || become_account(*options.account)) &&
        chdir(options.folder) == 0) {
        execv(words[0], words);
    }
    dprintf(STDERR_FILENO, "cannot start %s: %s", words[0], strerror(errno));
    _exit(127);
}

/* Whatever we have open, be it a class's zip or a worker's socket, is closed. */
static bool keep_only_pipes(Arena *arena, const int *ends)
{
    enum { USUAL_LIMIT = 1024 };
    const int nothing = open("/dev/null", O_RDWR);
    const int from[] = {nothing, nothing, ends[OF_ERRORS], ends[OF_CHANNEL], ends[OF_REPLIES]};
    int copies[COUNT_OF(from)];
    for (size_t i = 0; i < COUNT_OF(from); i++) {
        copies[i] = fcntl(from[i], F_DUPFD, REPLIES + 1);
    }
    bool kept = true;
    for (int file = 0; file <= REPLIES; file++) {
        kept &= dup2(copies[file], file) >= 0;
    }
    Strings open_files = {0};
    long highest = USUAL_LIMIT;
    folder_list(arena, "/dev/fd", &open_files);
    for (size_t i = 0; i < open_files.count; i++) {
        highest = (long)larger((double)highest, strtod(open_files.at[i], NULL));
    }
    for (int file = REPLIES + 1; file <= highest; file++) {
        close(file);
    }
    return kept;
}

/* Orphans become the keeper's children, so each round finds those that the last one missed. */
static void end_family(Arena *arena, pid_t program)
{
    enum { AT_ONCE = 1000 };
    kill(-program, SIGKILL);
    for (bool any = true; any;) {
        const ArenaMark mark = arena_mark(arena);
        const ProcessIds left = descendants_of(arena, getpid(), AT_ONCE);
        any = false;
        for (size_t i = 0; i < left.count; i++) {
            any |= kill((pid_t)left.at[i], SIGKILL) == 0;
        }
        for (int options = 0; any && waitpid(-1, NULL, options) > 0; options = WNOHANG) {
            /* one at least, and all that have ended */
        }
        arena_release(arena, mark);
    }
}

static void notice_signal(int number)
{
    (void)number;
}

static _Noreturn void become_keeper(WatchOptions options, const int *ends)
{
    Arena arena = {0};
    sigset_t awaited;
    sigfillset(&awaited);
    sigprocmask(SIG_BLOCK, &awaited, NULL);
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    sigaddset(&awaited, SIGUSR1);
    signal(SIGCHLD, notice_signal); /* some systems drop a signal that would be ignored */
    signal(SIGUSR1, notice_signal);
#ifdef __linux__
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_PDEATHSIG, SIGUSR1);
#endif
    const pid_t program = keep_only_pipes(&arena, ends) ? fork() : -1;
    if (program == 0) {
        become_program(&arena, options);
    }
    bool running = program > 0;
    for (int number = 0; running && sigwait(&awaited, &number) == 0 && number == SIGCHLD;) {
        for (pid_t ended; (ended = waitpid(-1, NULL, WNOHANG)) > 0;) {
            running &= ended != program;
        }
    }
    if (program > 0) {
        end_family(&arena, program);
    }
    _exit(0);
}

static void stop_with_arena(void *resource)
{
    Watched *watched = resource;
    if (watched->keeper > 0) {
        kill(watched->keeper, SIGUSR1);
        child_wait(watched->keeper);
        watched->keeper = 0;
    }
    for (size_t i = 0; i < PIPES; i++) {
        close_end(&watched->pipes[i].fd);
    }
    close_end(&watched->far_end);
}

bool watched_start(Arena *arena, WatchOptions options, Watched **watched, Error *error)
{
    int theirs[PIPES];
    bool piped = true;
    *watched = arena_copy(arena, &(Watched){arena, options}, 1, sizeof **watched);
    for (size_t i = 0; i < PIPES; i++) {
        int ends[2] = {-1, -1};
        piped = piped && pipe(ends) == 0;
        (*watched)->pipes[i] = (struct pollfd){ends[i == OF_REPLIES], i == OF_REPLIES ? 0 : POLLIN};
        theirs[i] = ends[i != OF_REPLIES];
    }
    const pid_t keeper = (*watched)->keeper = piped ? fork() : -1;
    if (keeper == 0) {
        become_keeper(options, theirs);
    }
    const int cause = errno;
    close_end(&theirs[OF_CHANNEL]);
    close_end(&theirs[OF_ERRORS]);
    (*watched)->far_end = theirs[OF_REPLIES];
    arena_defer(arena, stop_with_arena, *watched);
    return (keeper > 0 && fcntl((*watched)->pipes[OF_REPLIES].fd, F_SETFL, O_NONBLOCK) == 0) ||
           FAIL(error, "cannot start a process: %s", strerror(cause));
}

void watched_reply(Watched *watched, const void *bytes, size_t size)
{
    watched->unsent = bytes;
    watched->unsent_size = size;
}

static void send_some(Watched *watched)
{
    const ssize_t count = watched->unsent_size == 0 ? 0
                                                    : write(watched->pipes[OF_REPLIES].fd,
                                                            watched->unsent, watched->unsent_size);
    if (count > 0) {
        watched_reply(watched, watched->unsent + count, watched->unsent_size - (size_t)count);
    }
    watched->pipes[OF_REPLIES].events = watched->unsent_size > 0 ? POLLOUT : 0;
}

void watched_allow(Watched *watched, double seconds)
{
    watched->left_s = seconds;
    watched->looked_s = clock_s();
    watched->deadline_s = watched->looked_s + CLOCK_FACTOR * larger(seconds, 1);
    watched->processor_s = NAN; /* what it used before is not charged */
}

/* WATCH_SENT while it is within its limits. */
static WatchEvent look_at(Watched *watched)
{
    const double now_s = clock_s();
    if (now_s - watched->looked_s < LOOK_EVERY_MS / 1000.0) {
        return WATCH_SENT;
    }
    Arena scratch = {.escape = watched->arena->escape};
    const ProcessIds family = descendants_of(&scratch, watched->keeper, watched->options.processes);
    const ProcessUsage usage = usage_of(&scratch, family);
    arena_free(&scratch);
    watched->left_s -=
        usage.busy ? fmax(usage.processor_s - watched->processor_s, 0) : now_s - watched->looked_s;
    watched->processor_s = usage.processor_s;
    watched->looked_s = now_s;
    return ending_signal_came()                                 ? WATCH_INTERRUPTED
           : family.count > watched->options.processes          ? WATCH_TOO_MANY_PROCESSES
           : usage.memory_mib > watched->options.memory_mib     ? WATCH_OUT_OF_MEMORY
           : watched->left_s < 0 || now_s > watched->deadline_s ? WATCH_OUT_OF_TIME
                                                                : WATCH_SENT;
}

static void keep_last_words(Watched *watched, const char *bytes, size_t count)
{
    const size_t added = min_size(count, LAST_WORDS);
    const size_t length = strlen(watched->last_words);
    const size_t kept = min_size(length, LAST_WORDS - added);
    memmove(watched->last_words, watched->last_words + length - kept, kept);
    memcpy(watched->last_words + kept, bytes + count - added, added);
    watched->last_words[kept + added] = '\0';
}

WatchEvent watched_wait(Watched *watched, Text *received)
{
    char bytes[1 << 16];
    for (bool sent = false;;) {
        const WatchEvent event = look_at(watched);
        if (event != WATCH_SENT || sent) {
            return event;
        }
        if (watched->pipes[OF_CHANNEL].fd < 0 && watched->pipes[OF_ERRORS].fd < 0) {
            return WATCH_ENDED; /* the keeper holds both open to the last */
        }
        send_some(watched);
        const int ready = poll(watched->pipes, PIPES, LOOK_EVERY_MS);
        for (size_t i = 0; ready > 0 && i < OF_REPLIES; i++) {
            struct pollfd *end = &watched->pipes[i];
            const ssize_t count = end->revents == 0 ? -1 : read(end->fd, bytes, sizeof bytes);
            if (count == 0) {
                close_end(&end->fd);
            } else if (count > 0 && i == OF_CHANNEL) {
                text_add_bytes(received, bytes, (size_t)count);
                sent = true;
            } else if (count > 0) {
                keep_last_words(watched, bytes, (size_t)count);
            }
        }
    }
}

const char *watched_stop(Watched *watched)
{
    stop_with_arena(watched);
    return string_join(watched->arena, string_split(watched->arena, watched->last_words, " \t\r\n"),
                       " ");
}
