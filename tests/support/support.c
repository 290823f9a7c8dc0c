#include "support/support.h"

#include "io/json.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

void assert_near(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance)) {
        cr_assert_fail("%s:%d: %s is %.12g, not %.12g within %g", file, line, what, actual,
                       expected, tolerance);
    }
}

void assert_contains(const char *text, const char *part, const char *file, int line)
{
    cr_assert(text != NULL && strstr(text, part) != NULL, "%s:%d: no \"%s\" in: %.2000s", file,
              line, part, text == NULL ? "NULL" : text);
}

static void free_test_arena(void)
{
    arena_free(test_arena());
}

Arena *test_arena(void)
{
    static Arena arena;
    static bool registered;
    if (!registered) {
        registered = atexit(free_test_arena) == 0;
    }
    return &arena;
}

/* Knuth's MMIX linear congruential generator; the top 53 bits make the fraction. */
double random_between(Random *random, double low, double high)
{
    random->state = random->state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * ldexp((double)(random->state >> 11), -53);
}

Signal random_signal(Random *random, size_t count, double fs, double peak)
{
    const Signal x = signal_new(test_arena(), count, fs);
    for (size_t n = 0; n < count; n++) {
        x.at[n] = random_between(random, -peak, peak);
    }
    return x;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_tree(void *path)
{
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    static char folder[] = "/tmp/synthlab-test-XXXXXX";
    static bool made;
    if (!made) {
        made = mkdtemp(folder) != NULL;
        cr_assert(made);
        arena_defer(test_arena(), remove_tree, folder);
    }
    return string_printf(test_arena(), "%s/%s", folder, name);
}

const char *scratch_file(const char *name, const char *text)
{
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "w");
    cr_assert(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0, "%s", path);
    return path;
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

Text file_text(const char *path)
{
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "cannot open %s", path);
    Text text = text_new(test_arena());
    char block[4096];
    for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0;) {
        text_add_bytes(&text, block, count);
    }
    fclose(file);
    return text;
}

Input text_input(const char *name, const char *text)
{
    return input_memory(name, text, strlen(text));
}

const char *corpus_path(const char *name)
{
    const char *corpus = getenv("SYNTHLAB_CORPUS");
    if (corpus == NULL || !file_exists(corpus)) {
        cr_skip_test("SYNTHLAB_CORPUS does not name a folder");
    }
    char *absolute = realpath(corpus, NULL);
    arena_defer(test_arena(), free, absolute);
    return string_printf(test_arena(), "%s/%s", absolute, name);
}

void require_program(const char *name)
{
    if (run_shell("command -v %s", name).status != 0) {
        cr_skip_test("%s is not installed", name);
    }
}

void require_zips(void)
{
#ifndef HAVE_LIBARCHIVE
    cr_skip_test("built without libarchive");
#endif
    require_program("zip");
}

Run run_shell(const char *format, ...)
{
    Text command = text_new(test_arena());
    text_printf(&command, "cd '%s' && PATH=\"$(dirname '%s'):$PATH\" && {\n", scratch_path(""),
                SYNTHLAB_BINARY);
    va_list values;
    va_start(values, format);
    text_vprintf(&command, format, values);
    va_end(values);
    text_add(&command, "\n} </dev/null >.stdout 2>.stderr");
    const int status = system(command.at);
    return (Run){WIFEXITED(status) ? WEXITSTATUS(status) : -1,
                 file_text(scratch_path(".stdout")).at, file_text(scratch_path(".stderr")).at};
}

Run run_well(const char *commands)
{
    const Run run = run_shell(
        "set -e; put() { mkdir -p \"$(dirname \"$2\")\"; cp \"$1\" \"$2\"; }\n%s", commands);
    cr_assert_eq(run.status, 0, "status %d: %.1000s %.1000s", run.status, run.err, run.out);
    return run;
}

json_t *parse_json(const char *text)
{
    json_error_t problem;
    json_t *json = json_loads(text, 0, &problem);
    cr_assert_not_null(json, "%s in: %.500s", problem.text, text);
    return json_keep(test_arena(), json);
}

void assert_promises_kept(const char *part)
{
    require_program("python3");
    const Run run =
        run_shell("python3 '%s/promises/promises.py' compare synthlab %s", SYNTHLAB_TESTS, part);
    cr_assert_eq(run.status, 0, "%.3000s%.1000s", run.out, run.err);
}

size_t sweep_count(size_t usual)
{
    const char *given = getenv("SYNTHLAB_SWEEP");
    return given == NULL ? usual : strtoul(given, NULL, 10);
}
