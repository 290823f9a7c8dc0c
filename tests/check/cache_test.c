/* A checker keeps renders from one answer to the next. That must never show in a verdict. */
#include "check/checking.h"
#include "check/search/render_cache.h"
#include "report/verdict.h"

#define TUNE "subtractive --case B --fs 16000 --durs .5"
#define RIGHT_NOTES " --notes C4,E4,G4,C5,G4,E4,C4,G3"

/* A class in small: right answers, named mistakes, other notes and other values. */
static const char *const PLAYED[] = {
    RIGHT_NOTES,
    RIGHT_NOTES " --fc1 900 --fc2 1300",
    " --notes C5,E5,G5,C6,G5,E5,C5,G4",
    " --notes C4,E4,G4,C5,A4,E4,C4,G3",
    " --notes C4,E4,G4,C5,G4,E4,C4",
    RIGHT_NOTES " --fc1 1500",
};

static Checker *checker_of(CheckOptions options)
{
    const Request request = typed_request(TUNE RIGHT_NOTES);
    Checker *checker;
    Error error;
    cr_assert(checker_new(test_arena(), &request, options, LABS, &checker, &error));
    return checker;
}

/* The verdict as JSON; or only its diagnoses, notes and score. */
static const char *verdict_text(const Checker *checker, Signal answer, bool words_only)
{
    Arena scratch = {0};
    Verdict verdict;
    Error error;
    cr_assert(check_signal(&scratch, checker, answer, &verdict, &error));
    verdict.checks.count = words_only ? 0 : verdict.checks.count;
    const char *text = json_to_text(test_arena(), verdict_json(&scratch, &verdict), false).at;
    arena_free(&scratch);
    return text;
}

Test(cache, a_verdict_does_not_depend_on_the_answers_before_it)
{
    enum { COUNT = COUNT_OF(PLAYED) };
    Signal answers[COUNT];
    const char *alone[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        answers[i] = render_typed(TUNE "%s", PLAYED[i]);
        signal_scale(answers[i], 0.4);
        alone[i] = verdict_text(checker_of((CheckOptions){0}), answers[i], false);
        ASSERT_CONTAINS(alone[i], i == 0 ? "\"pass\"" : "\"fail\"");
    }
    const Checker *shared = checker_of((CheckOptions){0});
    for (size_t turn = 0; turn < 2 * (size_t)COUNT; turn++) {
        const size_t i = turn < COUNT ? COUNT - 1 - turn : turn - COUNT;
        cr_expect_str_eq(verdict_text(shared, answers[i], false), alone[i]);
    }
}

Test(cache, a_verdict_in_words_only_has_the_same_words)
{
    const Checker *full = checker_of((CheckOptions){0});
    const Checker *brief = checker_of((CheckOptions){.words_only = true});
    for (size_t i = 0; i < COUNT_OF(PLAYED); i++) {
        const Signal answer = render_typed(TUNE "%s", PLAYED[i]);
        cr_expect_str_eq(verdict_text(brief, answer, true), verdict_text(full, answer, true));
    }
}

static RenderKey add_filled(RenderCache *cache, const Params *params, uint64_t number, size_t count)
{
    Arena scratch = {0};
    const RenderKey key = {params, number, count};
    const Signal samples = signal_new(&scratch, count, 1);
    signal_fill(samples, (double)number);
    render_cache_add(&scratch, cache, key, (CostedRender){samples, (size_t)number});
    arena_free(&scratch);
    return key;
}

Test(cache, samples_that_are_lent_stay_while_others_make_room)
{
    const Params params = {0};
    const size_t lengths[] = {10, 500000}; /* the one runs out of slots, and the other of samples */
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        RenderCache *cache = render_cache_new(test_arena(), &params, lengths[i]);
        const RenderKey lent = add_filled(cache, &params, 1, lengths[i]);
        const RenderKey idle = add_filled(cache, &params, 2, lengths[i]);
        Arena borrower = {0};
        CostedRender render;
        cr_assert(render_cache_find(&borrower, cache, lent, &render));
        RenderKey last = idle;
        for (uint64_t number = 3; number < (i == 0 ? 2000 : 20); number++) {
            last = add_filled(cache, &params, number, lengths[i]);
        }
        cr_expect(render.cost == 1 && signal_rms(render.samples) == 1);
        cr_expect(render_cache_find(&borrower, cache, lent, &render));
        cr_expect(render_cache_find(&borrower, cache, last, &render));
        cr_expect_not(render_cache_find(&borrower, cache, idle, &render));

        const Params other = {0};
        cr_expect_not(
            render_cache_find(&borrower, cache, add_filled(cache, &other, 1, 1), &render));
        arena_free(&borrower);
    }
}
