#include "os/child.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static bool connect_stream(int stream, int descriptor)
{
    return dup2(descriptor < 0 ? open("/dev/null", O_RDWR) : descriptor, stream) >= 0;
}

/* As exec takes them: `first`, then `rest` up to its NULL, and a NULL. */
static char **joined(Arena *arena, Strings first, char **rest)
{
    Strings all = {first.at, first.count};
    for (; rest != NULL && *rest != NULL; rest++) {
        LIST_ADD(arena, all, *rest);
    }
    LIST_ADD(arena, all, NULL);
    return (char **)all.at;
}

/* Between fork and exec, only calls that are safe while other threads hold locks. */
pid_t child_start(Arena *arena, Strings words, ChildSetup setup)
{
    char **arguments = joined(arena, words, NULL);
    char **environment = joined(arena, setup.settings, environ);
    const pid_t child = fork();
    if (child == 0) {
        if (setup.detached) {
            setsid();
        }
        if (connect_stream(STDERR_FILENO, setup.errors) &&
            connect_stream(STDOUT_FILENO, setup.output) &&
            connect_stream(STDIN_FILENO, setup.input) &&
            (setup.folder == NULL || chdir(setup.folder) == 0)) {
            execve(arguments[0], arguments, environment);
        }
        _exit(127);
    }
    return child;
}

int child_wait(pid_t child)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

void close_end(int *end)
{
    if (*end >= 0) {
        close(*end);
    }
    *end = -1;
}

static void close_file(void *file)
{
    fclose(file);
}

FILE *child_log_new(Arena *arena)
{
    FILE *log = tmpfile();
    if (log != NULL) {
        arena_defer(arena, close_file, log);
    }
    return log;
}

/* The end of what the program printed, on one line. */
static const char *end_of_log(Arena *arena, FILE *log)
{
    enum { KEPT = 400 };
    char *text = arena_alloc(arena, KEPT + 1, 1);
    if (fseek(log, -KEPT, SEEK_END) != 0) {
        rewind(log);
    }
    text[fread(text, 1, KEPT, log)] = '\0';
    return string_join(arena, string_split(arena, text, " \t\r\n^"), " ");
}

bool child_succeeded(Arena *arena, const char *program, int status, FILE *log, Error *error)
{
    if (WIFSIGNALED(status)) {
        return FAIL(error, "%s was stopped: %s", program, strsignal(WTERMSIG(status)));
    }
    if (WEXITSTATUS(status) != 0) {
        const char *said = log == NULL ? "" : end_of_log(arena, log);
        return FAIL(error, "%s failed with status %d%s%s", program, WEXITSTATUS(status),
                    *said == '\0' ? "" : ": ", said);
    }
    return true;
}
