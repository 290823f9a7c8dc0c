#include "analysis/amplitude.h"

/* A running maximum by van Herk's method. Cut the signal into blocks as long as the window. Any
 * window then covers the end of one block and the start of the next. So it is enough to know each
 * sample's maximum since its block began, and its maximum until its block ends. */
Signal amplitude_envelope(Arena *arena, Signal x, size_t reach)
{
    const Signal envelope = signal_new(arena, x.count, x.fs);
    const ArenaMark scratch = arena_mark(arena);
    const size_t width = 2 * reach + 1;
    const size_t padded = x.count + 2 * reach;
    double *since_start = vector_new(arena, padded).at;
    double *until_end = vector_new(arena, padded).at;
    for (size_t n = 0; n < x.count; n++) {
        since_start[n + reach] = until_end[n + reach] = fabs(x.at[n]);
    }
    for (size_t start = 0; start < padded; start += width) {
        const size_t last = min_size(start + width, padded) - 1;
        for (size_t i = 1; start + i <= last; i++) {
            since_start[start + i] = larger(since_start[start + i], since_start[start + i - 1]);
            until_end[last - i] = larger(until_end[last - i], until_end[last - i + 1]);
        }
    }
    for (size_t n = 0; n < x.count; n++) {
        envelope.at[n] = larger(until_end[n], since_start[n + 2 * reach]);
    }
    arena_release(arena, scratch);
    return envelope;
}

/* The last exact zero near the dip that a non-zero sample follows. The dip itself if there is
 * none. */
static size_t start_near(Signal x, size_t dip, size_t reach, size_t end)
{
    for (size_t n = min_size(end + reach, x.count - 1); n-- > dip - min_size(dip, 2 * reach);) {
        if (x.at[n] == 0 && x.at[n + 1] != 0) {
            return n;
        }
    }
    return dip;
}

Vector find_onsets(Arena *arena, Signal x, double period_s)
{
    const double rise = 1.5;
    const size_t reach = sample_count(0.55 * period_s, x.fs) + 1;
    const Signal envelope = amplitude_envelope(arena, x, reach);
    const double audible = 1e-4 * signal_peak(x);

    LIST(double) onsets = {0};
    bool rising = false;
    size_t dip = 0;
    double extreme = 0; /* the top of the present rise, or the bottom of the present dip */
    for (size_t n = 0; n < x.count; n++) {
        const double level = envelope.at[n];
        if (rising ? level >= extreme : level <= extreme) {
            extreme = level;
            dip = n;
        } else if (rising ? level * rise < extreme : level > rise * extreme + audible) {
            if (!rising) {
                LIST_ADD(arena, onsets, (double)start_near(x, dip, reach, n));
            }
            rising = !rising;
            extreme = level;
            dip = n;
        }
    }
    return (Vector){onsets.at, onsets.count};
}

Signal audible_part(Signal x, double drop_db)
{
    const double floor = signal_peak(x) * db_to_amplitude(-drop_db);
    size_t count = x.count;
    while (count > 1 && fabs(x.at[count - 1]) < floor) {
        count--;
    }
    return signal_slice(x, 0, count);
}
