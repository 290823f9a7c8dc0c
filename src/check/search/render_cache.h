/* Renders that may be wanted again. One answer's search comes back to the same hypotheses, and so
 * does that of every other student in a class. */
#ifndef SYNTHLAB_CHECK_SEARCH_RENDER_CACHE_H
#define SYNTHLAB_CHECK_SEARCH_RENDER_CACHE_H

#include "lab/lab.h"

typedef struct {
    const Params *params;
    uint64_t hypothesis; /* its key, with the answer's length */
    size_t count;        /* of the samples that were asked for */
} RenderKey;

typedef struct {
    Signal samples;
    size_t cost; /* the work that it took; see work.h */
} CostedRender;

/* It keeps only renders of these parameters, which must last as long as it does and not change.
 * `count` is the length of a whole one. */
typedef struct RenderCache RenderCache;
RenderCache *render_cache_new(Arena *arena, const Params *params, size_t count);

/* The samples are lent until `borrower` is released, which must be before the cache is. */
bool render_cache_find(Arena *borrower, RenderCache *cache, RenderKey key, CostedRender *render);

/* Keeps a copy, if room can be made for it. */
void render_cache_add(const Arena *arena, RenderCache *cache, RenderKey key, CostedRender render);

#endif
