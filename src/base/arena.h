/* Memory that is freed all at once, so that a formula need not be interleaved with clean-up.
 *
 * An allocation never returns NULL: when memory runs out, the enclosing arena_guard() returns
 * false. An arena belongs to one thread at a time. */
#ifndef SYNTHLAB_BASE_ARENA_H
#define SYNTHLAB_BASE_ARENA_H

#include "base/error.h"

#include <setjmp.h>
#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

/* `Arena arena = {0};` is an empty arena. */
typedef struct {
    ArenaBlock *newest;
    jmp_buf *escape;
} Arena;

typedef struct {
    ArenaBlock *newest;
} ArenaMark;

/* Zeroed room for `count` items, aligned for any type. */
void *arena_alloc(Arena *arena, size_t count, size_t item_size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size)
    __attribute__((returns_nonnull));

/* Calls `cleanup(resource)` when the arena is released past this point. For files and plans. What
 * was allocated after this call has been freed by then. */
void arena_defer(Arena *arena, void (*cleanup)(void *), void *resource);

/* Scratch memory: release frees all that was allocated since the mark. A list that grew since the
 * mark loses its items too, so keep results out of such a stretch. */
ArenaMark arena_mark(const Arena *arena);
void arena_release(Arena *arena, ArenaMark mark);
void arena_free(Arena *arena);

/* An arena that can be freed early, and is at the latest freed with its parent. Use it only within
 * the arena_guard() that the parent is in now. */
Arena *arena_child(Arena *parent);

/* Moves everything in `other` into `arena`, and leaves `other` empty. */
void arena_adopt(Arena *arena, Arena *other);

/* Runs `task`, and turns an exhausted memory into an error. */
typedef bool ArenaTask(Arena *arena, void *context, Error *error);
bool arena_guard(Arena *arena, ArenaTask *task, void *context, Error *error);

/* Makes the enclosing arena_guard() fail. For when a library reports that it has no memory. */
_Noreturn void arena_exhausted(Arena *arena);

/* A growable array; zero it to start. LIST_ADD may move the items. */
#define LIST(Type)                                                                             \
    struct {                                                                                   \
        Type *at; /* NOLINT(bugprone-macro-parentheses): a type cannot stand in parentheses */ \
        size_t count, capacity;                                                                \
    }
#define LIST_ADD(arena, list, ...)                                                             \
    do {                                                                                       \
        (list).at = arena_grow(arena, (list).at, (list).count, &(list).capacity,               \
                               sizeof((list).at[0])); /* NOLINT(bugprone-sizeof-expression) */ \
        (list).at[(list).count] = __VA_ARGS__;                                                 \
        (list).count++;                                                                        \
    } while (0)
void *arena_grow(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size)
    __attribute__((returns_nonnull));

/* qsort(), which must not be given the NULL of an empty list. */
#define LIST_SORT(list, compare) \
    ((list).count > 0 ? qsort((list).at, (list).count, sizeof *(list).at, compare) : (void)0)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
