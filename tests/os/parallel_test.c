#include "os/parallel.h"
#include "support/support.h"

#include <stdatomic.h>

static bool fail_from_seven(Arena *arena, void *context, size_t index, Error *error)
{
    ((const char **)context)[index] = string_printf(arena, "task %zu", index);
    return index < 7 || FAIL(error, "task %zu", index);
}

Test(parallel, keeps_results_and_reports_the_lowest_failure)
{
    const char *names[100] = {0};
    Error error;
    cr_assert_not(parallel_for(test_arena(), COUNT_OF(names), fail_from_seven, names, &error));
    cr_assert_str_eq(error.message, "task 7");
    cr_assert_str_eq(names[6], "task 6");
}

static bool count_under_lock(Arena *arena, void *count, size_t index, Error *error)
{
    (void)arena, (void)index, (void)error;
    lock_take(LOCK_MATIO);
    ++*(size_t *)count;
    lock_release(LOCK_MATIO);
    return true;
}

Test(parallel, a_lock_admits_one_thread_at_a_time)
{
    size_t count = 0;
    Error error;
    cr_assert(parallel_for(test_arena(), 200000, count_under_lock, &count, &error));
    cr_assert_eq(count, 200000);
}

enum { ITEMS = 2000, LEAD = 3 };
typedef struct {
    size_t squares[ITEMS];
    atomic_size_t wanted, prepared, too_early;
} Squares;

static void prepare_square(void *context, size_t index)
{
    Squares *all = context;
    all->too_early += index > all->wanted + LEAD;
    all->squares[index] = index * index;
    all->prepared++;
}

Test(parallel, prefetch_keeps_within_its_lead_and_stops_with_its_arena)
{
    static Squares all;
    Arena scope = {0};
    Prefetch *prefetch = prefetch_start(&scope, ITEMS, LEAD, prepare_square, &all);
    for (size_t i = 0; i < ITEMS / 2; i++) {
        all.wanted = i;
        prefetch_wait(prefetch, i);
        cr_assert_eq(all.squares[i], i * i);
    }
    arena_free(&scope);
    cr_assert_eq(all.too_early, 0);
    cr_assert_leq(all.prepared, ITEMS / 2 + LEAD);
}
