#include "os/dialogue.h"
#include "support/support.h"

#include <stdlib.h>
#include <string.h>

static Dialogue *shell_dialogue(const char *script)
{
    Dialogue *dialogue;
    Error error;
    const char *words[] = {"/bin/sh", "-c", script};
    cr_assert(dialogue_start(test_arena(), (Strings){words, COUNT_OF(words)}, (Strings){0},
                             &dialogue, &error));
    return dialogue;
}

Test(dialogue, gets_each_answer_even_when_no_pipe_holds_it)
{
    enum { LONG = 300000 };
    Dialogue *echo = shell_dialogue("exec cat");
    char *request = memset(arena_alloc(test_arena(), LONG + 1, 1), 'x', LONG);
    request[LONG - 1] = '.';
    Text answer;
    Error error;
    cr_assert(dialogue_ask(test_arena(), echo, request, ".", &answer, &error));
    cr_assert_eq(answer.count, LONG - 1);
    cr_assert(dialogue_ask(test_arena(), echo, "two, over", ", over", &answer, &error));
    cr_assert_str_eq(answer.at, "two");
}

Test(dialogue, with_a_program_that_failed_gives_its_last_words_each_time)
{
    Dialogue *failing = shell_dialogue("echo half; echo 'no ink' >&2; exit 3");
    for (int i = 0; i < 2; i++) {
        Text answer;
        Error error;
        cr_assert_not(dialogue_ask(test_arena(), failing, "draw\n", ".", &answer, &error));
        ASSERT_CONTAINS(error.message, "status 3: no ink");
    }
}

Test(dialogue, ends_with_its_arena)
{
    const ArenaMark before = arena_mark(test_arena());
    Text id;
    Error error;
    cr_assert(dialogue_ask(test_arena(), shell_dialogue("echo $$; exec sleep 100"), "", "\n", &id,
                           &error));
    const long process = strtol(id.at, NULL, 10);
    arena_release(test_arena(), before);
    cr_assert_neq(run_shell("kill -0 %ld", process).status, 0);
}
