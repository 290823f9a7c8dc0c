#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Every allocation is a block of its own, so AddressSanitizer sees an overrun. */
struct ArenaBlock {
    ArenaBlock *older;
    void (*cleanup)(void *);
    void *resource;
    max_align_t payload[];
};

static ArenaBlock *add_block(Arena *arena, size_t size, bool zeroed)
{
    ArenaBlock *block = zeroed ? calloc(1, sizeof *block + size) : malloc(sizeof *block + size);
    if (block != NULL) {
        *block = (ArenaBlock){arena->newest};
        arena->newest = block;
    }
    return block;
}

_Noreturn void arena_exhausted(Arena *arena)
{
    if (arena->escape == NULL) {
        abort(); /* a bug: every entry point runs under arena_guard() */
    }
    longjmp(*arena->escape, 1);
}

static void *add_items(Arena *arena, size_t count, size_t item_size, bool zeroed)
{
    const bool overflows = item_size != 0 && count > SIZE_MAX / 2 / item_size;
    ArenaBlock *block = overflows ? NULL : add_block(arena, count * item_size, zeroed);
    if (block == NULL) {
        arena_exhausted(arena);
    }
    return block->payload;
}

void *arena_alloc(Arena *arena, size_t count, size_t item_size)
{
    return add_items(arena, count, item_size, true);
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size)
{
    void *copy = add_items(arena, count, item_size, false);
    return count == 0 ? copy : memcpy(copy, items, count * item_size);
}

void *arena_grow(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size)
{
    if (count < *capacity) {
        return items;
    }
    const size_t room = count < 4 ? 8 : 2 * count;
    void *larger = arena_alloc(arena, room, item_size);
    *capacity = room;
    return count == 0 ? larger : memcpy(larger, items, count * item_size);
}

void arena_defer(Arena *arena, void (*cleanup)(void *), void *resource)
{
    ArenaBlock *block = add_block(arena, 0, true);
    if (block == NULL) {
        cleanup(resource);
        arena_exhausted(arena);
    }
    block->cleanup = cleanup;
    block->resource = resource;
}

ArenaMark arena_mark(const Arena *arena)
{
    return (ArenaMark){arena->newest};
}

void arena_release(Arena *arena, ArenaMark mark)
{
    while (arena->newest != mark.newest) {
        ArenaBlock *block = arena->newest;
        arena->newest = block->older;
        if (block->cleanup != NULL) {
            block->cleanup(block->resource);
        }
        free(block);
    }
}

void arena_free(Arena *arena)
{
    arena_release(arena, (ArenaMark){NULL});
}

static void free_child(void *child)
{
    arena_free(child);
}

Arena *arena_child(Arena *parent)
{
    Arena *child = arena_copy(parent, &(Arena){.escape = parent->escape}, 1, sizeof *child);
    arena_defer(parent, free_child, child);
    return child;
}

void arena_adopt(Arena *arena, Arena *other)
{
    ArenaBlock **end = &other->newest;
    while (*end != NULL) {
        end = &(*end)->older;
    }
    *end = arena->newest;
    arena->newest = other->newest;
    other->newest = NULL;
}

bool arena_guard(Arena *arena, ArenaTask *task, void *context, Error *error)
{
    jmp_buf *const outer = arena->escape;
    jmp_buf escape;
    if (setjmp(escape) != 0) {
        arena->escape = outer;
        return FAIL(error, "not enough memory; try a shorter signal or a smaller file");
    }
    arena->escape = &escape;
    const bool done = task(arena, context, error);
    arena->escape = outer;
    return done;
}
