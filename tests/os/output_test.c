#include "os/output.h"
#include "os/parallel.h"
#include "os/temporary.h"
#include "support/support.h"

#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

static Folder new_folder(void)
{
    const Folder folder = {scratch_path("a/b")};
    Error error;
    cr_assert(folder_create(test_arena(), &folder, &error), "%s", error.message);
    return folder;
}

static int count_files(Folder folder)
{
    DIR *listing = opendir(folder.path);
    int count = -2; /* "." and ".." */
    while (listing != NULL && readdir(listing) != NULL) {
        count++;
    }
    cr_assert(listing != NULL && closedir(listing) == 0);
    return count;
}

static int status_of(pid_t child)
{
    int status = 0;
    cr_assert_eq(waitpid(child, &status, 0), child);
    return status;
}

Test(output, a_file_appears_on_commit_with_the_usual_permissions)
{
    umask(027);
    const Folder folder = new_folder();
    Output *output;
    Error error;
    cr_assert(output_open(test_arena(), &folder, "x.txt", &output, &error));
    fputs("whole", output->stream);
    cr_assert_not(file_exists(output->path));
    cr_assert(output_commit(output, &error));
    cr_assert_str_eq(file_text(scratch_path("a/b/x.txt")).at, "whole");
    struct stat status;
    cr_assert(stat(output->path, &status) == 0 && (status.st_mode & 0777) == 0640);
    cr_assert_eq(count_files(folder), 1);
}

Test(output, an_uncommitted_file_goes_with_its_arena)
{
    const Folder folder = new_folder();
    Arena arena = {0};
    Output *output;
    Error error;
    cr_assert(output_open(&arena, &folder, "x", &output, &error));
    cr_assert_eq(count_files(folder), 1);
    arena_free(&arena);
    cr_assert_eq(count_files(folder), 0);
}

#ifdef __GLIBC__
/* glibc can overwrite what is freed, as another thread may at any time. It spares small blocks, so
 * the path is made long. */
Test(output, removing_a_file_reads_no_memory_that_the_arena_has_freed)
{
    const Folder folder = new_folder();
    Text roundabout = text_new(test_arena());
    text_add(&roundabout, folder.path);
    while (roundabout.count < 2000) {
        text_add(&roundabout, "/.");
    }
    Arena scope = {0};
    cr_assert_not_null(temporary_create(&scope, roundabout.at, 0600));
    cr_assert_eq(count_files(folder), 1);
    mallopt(M_PERTURB, 'x');
    arena_free(&scope);
    cr_assert_eq(count_files(folder), 0);
}
#endif

Test(output, refuses_to_replace_an_input_or_a_folder)
{
    Folder folder = new_folder();
    Error error;
    scratch_file("a/b/in.wav", "precious");
    LIST_ADD(test_arena(), folder.inputs, scratch_path("a/../a/b/in.wav"));
    cr_assert_not(output_write(test_arena(), &folder, "in.wav", "x", 1, &error));
    ASSERT_CONTAINS(error.message, "would overwrite the input");
    cr_assert_str_eq(file_text(folder.inputs.at[0]).at, "precious");
    cr_assert_not(output_write(test_arena(), &(Folder){scratch_path("a")}, "b", "x", 1, &error));
    ASSERT_CONTAINS(error.message, "it is a folder");
    cr_assert_not(folder_create(test_arena(), &(Folder){scratch_path("a/b/in.wav/c")}, &error));
    ASSERT_CONTAINS(error.message, "in.wav is a file, not a folder");
}

Test(output, a_failed_write_names_its_cause_and_keeps_the_old_file)
{
    enum { SIZE = 100000 };
    const Folder folder = new_folder();
    const char *path = scratch_file("a/b/x", "old");
    output_clean_up_on_signals();
    struct rlimit before;
    cr_assert_eq(getrlimit(RLIMIT_FSIZE, &before), 0);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max});
    Error error;
    const bool written =
        output_write(test_arena(), &folder, "x", arena_alloc(test_arena(), SIZE, 1), SIZE, &error);
    setrlimit(RLIMIT_FSIZE, &before);
    cr_assert_not(written);
    ASSERT_CONTAINS(error.message, "x: File too large");
    cr_assert_str_eq(file_text(path).at, "old");
    cr_assert_eq(count_files(folder), 1);
}

static bool open_until_signalled(Arena *arena, void *folder, size_t index, Error *error)
{
    Output *output;
    if (index == 40) {
        kill(getpid(), SIGTERM);
    }
    output_open(arena, folder, "x", &output, error);
    return true;
}

Test(output, a_signal_removes_the_files_of_all_threads_but_not_of_the_parent)
{
    Folder folder = new_folder();
    Output *parents;
    Error error;
    output_clean_up_on_signals();
    cr_assert(output_open(test_arena(), &folder, "kept", &parents, &error));
    for (int round = 0; round < 10; round++) {
        const pid_t child = fork();
        if (child == 0) {
            parallel_for(test_arena(), 200, open_until_signalled, &folder, &error);
            sleep(5);
            _exit(0);
        }
        const int status = status_of(child);
        cr_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM);
        cr_assert_eq(count_files(folder), 1);
    }
    cr_assert(output_commit(parents, &error), "%s", error.message);
}

Test(output, a_child_that_frees_the_arena_leaves_the_parents_file)
{
    const Folder folder = new_folder();
    Arena arena = {0};
    Output *output;
    Error error;
    cr_assert(output_open(&arena, &folder, "kept", &output, &error));
    fputs("once", output->stream);
    const pid_t child = fork();
    if (child == 0) {
        arena_free(&arena);
        _exit(0);
    }
    cr_assert_eq(status_of(child), 0);
    cr_assert(output_commit(output, &error), "%s", error.message);
    cr_assert_str_eq(file_text(output->path).at, "once");
    arena_free(&arena);
}
