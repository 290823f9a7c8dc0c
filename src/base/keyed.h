/* A list sorted by a text, for finding one item among thousands and for noticing duplicates. */
#ifndef SYNTHLAB_BASE_KEYED_H
#define SYNTHLAB_BASE_KEYED_H

#include "base/text.h"

typedef struct {
    const char *key;
    size_t index;
} Keyed;
typedef LIST(Keyed) KeyedList;

/* By key, and then by index. */
void keyed_sort(KeyedList list);

/* The stretch of a sorted list that has this key. */
KeyedList keyed_find(KeyedList list, const char *key);

#endif
