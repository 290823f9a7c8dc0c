/* What the help and the manual say is true. */
#include "cli/command.h"
#include "support/support.h"

#include <string.h>

Test(docs, the_reference_is_current)
{
    const Run run =
        run_shell("synthlab manual markdown | diff - '%s/../docs/reference.md'", SYNTHLAB_TESTS);
    cr_assert_eq(run.status, 0,
                 "run `build/synthlab manual markdown > docs/reference.md`:\n%.1000s", run.out);
}

Test(docs, every_labs_example_runs)
{
    const Commands commands = all_commands(test_arena());
    for (const Command *command = commands.at; command->lab != NULL; command++) {
        ASSERT_CONTAINS(run_shell("synthlab %s --help", command->name).out, command->example);
        if (strstr(command->example, "--input") == NULL) {
            const Run run = run_shell("synthlab %s %s --no-plots", command->name, command->example);
            cr_assert_eq(run.status, 0, "%s: %s%s", command->name, run.err, run.out);
        }
    }
}

/* The table has a command between backticks on each line. Those that need a user's file are left.
 */
Test(docs, every_command_in_the_map_of_the_assignments_runs)
{
    const Run run = run_shell(
        "grep -o '`synthlab [^`]*`' '%s/../docs/labs.md' | tr -d '`' | grep -vE "
        "'\\.(wav|mat)|serve|LAB| all' | sort -u | "
        "while read -r c; do eval \"$c --no-plots\" >/dev/null || exit; echo \"$c\"; done",
        SYNTHLAB_TESTS);
    cr_assert_eq(run.status, 0, "after %s%s", run.out, run.err);
    cr_assert_geq(string_split(test_arena(), run.out, "\n").count, 25);
}

Test(docs, the_saving_examples_have_the_slip_that_the_page_shows)
{
    require_program("octave");
    const Run run = run_shell("sed -n '/^```matlab/,/^```$/p' '%s/../docs/checking.md' | grep -v "
                              "'```' > mine.m && octave --no-gui --quiet mine.m; "
                              "for f in mine.wav mine.mat mine.csv; do synthlab check fof $f "
                              "--attack 1ms | grep -c 'is 25.46'; done",
                              SYNTHLAB_TESTS);
    cr_assert_str_eq(run.out, "1\n1\n1\n");
}

Test(docs, all_passes_and_links_only_to_what_exists)
{
    const Run run = run_shell("synthlab all --no-plots");
    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    cr_assert_str_eq(
        run_shell("for page in out/index.html out/*/index.html; do grep -oE "
                  "'(href|src)=\"[^\"#]+\"' $page | cut -d'\"' -f2 | "
                  "while read -r f; do test -f $(dirname $page)/$f || echo $page $f; done; done")
            .out,
        "");
    cr_assert_str_eq(run_shell("grep -L 'Questions and answers' out/*/index.html").out, "");
    const Commands commands = all_commands(test_arena());
    for (const Command *command = commands.at; command->lab != NULL; command++) {
        const char *cover =
            string_printf(test_arena(), "out/%s/%s.gp", command->name, command->lab->cover);
        cr_assert(file_exists(scratch_path(cover)), "%s", cover);
    }
}
