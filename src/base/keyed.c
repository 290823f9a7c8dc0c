#include "base/keyed.h"

#include <stdlib.h>
#include <string.h>

static int by_key_then_index(const void *a, const void *b)
{
    const Keyed *first = a;
    const Keyed *second = b;
    const int by_key = strcmp(first->key, second->key);
    return by_key != 0 ? by_key : (first->index > second->index) - (first->index < second->index);
}

void keyed_sort(KeyedList list)
{
    LIST_SORT(list, by_key_then_index);
}

/* Binary search for the first key that is not before `key` (`least` is 0), or is after it (1). */
static size_t boundary(KeyedList list, const char *key, int least)
{
    size_t low = 0;
    for (size_t high = list.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(list.at[middle].key, key) < least) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

KeyedList keyed_find(KeyedList list, const char *key)
{
    const size_t first = boundary(list, key, 0);
    const size_t count = boundary(list, key, 1) - first;
    return (KeyedList){count > 0 ? list.at + first : NULL, count, count};
}
