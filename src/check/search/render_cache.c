#include "check/search/render_cache.h"

/* Beside one whole render it holds 16 MB of samples, and at most so many renders. */
enum { MORE_SAMPLES = 2000000, SLOTS = 1024 };

typedef struct {
    RenderKey key; /* all zero in a free slot */
    CostedRender render;
    Arena memory; /* that holds the samples */
    size_t used_at, loans;
} CacheSlot;

struct RenderCache {
    const Params *params;
    size_t room, held; /* in samples */
    size_t clock;      /* counts the uses of any slot */
    CacheSlot slots[SLOTS];
    size_t slot_count; /* that have ever been used */
};

static void empty_slot(RenderCache *cache, CacheSlot *slot)
{
    cache->held -= slot->render.samples.count;
    arena_free(&slot->memory);
    *slot = (CacheSlot){0};
}

static void empty_cache(void *context)
{
    RenderCache *cache = context;
    for (CacheSlot *slot = cache->slots; slot < cache->slots + cache->slot_count; slot++) {
        empty_slot(cache, slot);
    }
}

RenderCache *render_cache_new(Arena *arena, const Params *params, size_t count)
{
    RenderCache *cache = arena_alloc(arena, 1, sizeof *cache);
    cache->params = params;
    cache->room = count + MORE_SAMPLES;
    arena_defer(arena, empty_cache, cache);
    return cache;
}

static void end_loan(void *slot)
{
    ((CacheSlot *)slot)->loans--;
}

bool render_cache_find(Arena *borrower, RenderCache *cache, RenderKey key, CostedRender *render)
{
    for (CacheSlot *slot = cache->slots; slot < cache->slots + cache->slot_count; slot++) {
        if (slot->key.hypothesis == key.hypothesis && slot->key.count == key.count &&
            slot->key.params == key.params) {
            slot->used_at = ++cache->clock;
            slot->loans++;
            arena_defer(borrower, end_loan, slot);
            *render = slot->render;
            return true;
        }
    }
    return false;
}

/* The slot that has held the most samples unused for the longest; NULL when all are lent. */
static CacheSlot *idlest_slot(RenderCache *cache)
{
    CacheSlot *idlest = NULL;
    double most = -1;
    for (CacheSlot *slot = cache->slots; slot < cache->slots + cache->slot_count; slot++) {
        const double waste =
            (double)slot->render.samples.count * (double)(cache->clock - slot->used_at + 1);
        if (slot->key.params != NULL && slot->loans == 0 && waste > most) {
            idlest = slot;
            most = waste;
        }
    }
    return idlest;
}

static CacheSlot *free_slot(RenderCache *cache)
{
    for (CacheSlot *slot = cache->slots; slot < cache->slots + cache->slot_count; slot++) {
        if (slot->key.params == NULL) {
            return slot;
        }
    }
    return cache->slot_count < SLOTS ? &cache->slots[cache->slot_count++] : NULL;
}

void render_cache_add(const Arena *arena, RenderCache *cache, RenderKey key, CostedRender render)
{
    const size_t count = render.samples.count;
    if (key.params != cache->params || count > cache->room) {
        return;
    }
    CacheSlot *slot = free_slot(cache);
    while (slot == NULL || cache->held + count > cache->room) {
        slot = idlest_slot(cache);
        if (slot == NULL) {
            return;
        }
        empty_slot(cache, slot);
    }
    Arena memory = {.escape = arena->escape};
    render.samples = signal_copy(&memory, render.samples);
    *slot = (CacheSlot){key, render, memory, ++cache->clock};
    cache->held += count;
}
