/* What the help and the manual say is true. */
#include "cli/command.h"
#include "functions/testing.h"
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
        "'\\.(wav|mat)|serve|list|LAB| all' | sort -u | "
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

/* Runs a page's `sh` blocks, and the commands after "$ " in its `console` blocks. They must print
 * the other lines of those blocks. */
static void follow_walk_through(const char *page)
{
    const Run run = run_shell("ln -s '%s' tests && awk '/^```/ { kind = $0; next }"
                              " kind == \"```sh\" { print > \"steps\" }"
                              " kind == \"```console\" { file = sub(/^[$] /, \"\") ? \"steps\" : "
                              "\"shown\"; print > file }' '%s/../docs/%s' && "
                              "sh steps | diff shown -",
                              SYNTHLAB_TESTS, SYNTHLAB_TESTS, page);
    cr_assert_eq(run.status, 0, "docs/%s:\n%.2000s%.1000s", page, run.out, run.err);
}

Test(docs, the_students_walk_through_shows_the_real_output)
{
    require_program("octave-cli");
    follow_walk_through("student.md");
}

Test(docs, the_instructors_walk_through_shows_the_real_output)
{
    require_program("octave-cli");
    require_numpy();
    if (run_shell("bwrap --unshare-all --ro-bind / / true").status != 0) {
        cr_skip_test("bubblewrap cannot start here");
    }
    follow_walk_through("instructor.md");
}

/* A heading's anchor is its words in lower case, with dashes between them. */
Test(docs, every_link_leads_to_a_file_and_a_heading)
{
    const Run run =
        run_shell("cd '%s/..' && for page in README.md docs/*.md; do\n"
                  "  grep -oE '[]][(][^):]+[)]' $page | tr -d '[]()' | while IFS='#' read -r file "
                  "anchor; do\n"
                  "    target=$(dirname $page)/${file:-$(basename $page)}\n"
                  "    test -f $target && { test -z \"$anchor\" || grep -qF \"id=\\\"$anchor\\\"\" "
                  "$target ||\n"
                  "      sed -n 's/^##* //p' $target | tr 'A-Z ' a-z- | tr -cd 'a-z0-9_\\n-' |\n"
                  "      grep -qxF -- $anchor; } || echo \"$page: $file#$anchor\"\n"
                  "  done\n"
                  "  test $page = README.md || grep -qF \"($page)\" README.md || echo \"not in "
                  "README: $page\"\n"
                  "done",
                  SYNTHLAB_TESTS);
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_assert_str_eq(run.out, "");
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
