#include "check/stage/blocks.h"

enum {
    TERMS = 4,           /* of a cubic */
    SHORTEST_BLOCK = 32, /* with fewer samples, a cubic fits too much */
    QUIET_TOLERANCES = 10,
    FEWEST_HELD = 4,
    MOST_MISSED = 3, /* blocks in a row; a corner or a jump spoils one or two */
    START = 8192,    /* samples that show which readings a tone has */
};

/* A block holds a period of a low note. A grain's level moves faster, and its pitch is higher. */
static const double BLOCK_S = 0.01;
static const double GRAIN_BLOCK_S = 0.003;
/* A part that adds less than this share of its energy to the earlier ones adds nothing. */
static const double NOTHING_NEW = 1e-12;

/* By the method of Gram and Schmidt. */
double take_out_parts(Signal x, const Signal *parts, size_t count)
{
    const double energy = signal_energy(x);
    for (size_t i = 0; i < count; i++) {
        const double whole = signal_energy(parts[i]);
        for (size_t k = 0; k < i; k++) {
            signal_add(parts[i], parts[k], -signal_dot(parts[i], parts[k]));
        }
        const double own = signal_energy(parts[i]);
        if (own > NOTHING_NEW * whole) {
            signal_scale(parts[i], 1 / sqrt(own));
            signal_add(x, parts[i], -signal_dot(x, parts[i]));
        } else {
            signal_fill(parts[i], 0);
        }
    }
    return energy > 0 ? signal_energy(x) / energy : 1;
}

static double left_in_block(Arena *arena, Signal answer, Signal tone, Joining joining)
{
    const ArenaMark scratch = arena_mark(arena);
    const Signal x = signal_copy(arena, answer);
    Signal parts[TERMS];
    for (size_t i = 0; i < TERMS; i++) {
        parts[i] = signal_new(arena, x.count, x.fs);
        for (size_t n = 0; n < x.count; n++) {
            const double from_middle = 2 * (double)n / (double)x.count - 1;
            parts[i].at[n] = i > 0                   ? parts[i - 1].at[n] * from_middle
                             : joining == TIMES_SLOW ? tone.at[n]
                                                     : 1;
        }
    }
    double left = take_out_parts(x, parts, TERMS);
    if (joining == PLUS_SLOW) {
        /* The share is of what swings, so that a large constant does not pass for a match. */
        const Signal swing = signal_copy(arena, tone);
        take_out_parts(swing, parts, TERMS);
        left = share_left(x, swing);
    }
    arena_release(arena, scratch);
    return left;
}

static void count_held(BlockFit *blocks)
{
    size_t good = 0;
    size_t bad = 0;
    size_t missed = 0;
    for (size_t b = 0; b < blocks->left.count && missed < MOST_MISSED; b++) {
        if (blocks->left.at[b] > SAME_TONE) {
            missed++;
            continue;
        }
        blocks->held = b + 1;
        if (!isnan(blocks->left.at[b])) {
            blocks->sounds = b + 1;
            good++;
            bad += missed;
            missed = 0;
        }
    }
    if (good < FEWEST_HELD || good < 2 * bad) {
        blocks->held = blocks->sounds = 0;
    }
}

BlockFit fit_blocks(const Likeness *likeness, Signal tone, Joining joining)
{
    const Subject *subject = &likeness->subject;
    const Signal x = signal_slice(subject->answer, 0, tone.count);
    const bool grain = subject->params->lab->stages(subject->params).grain != NULL;
    const size_t size =
        max_size(SHORTEST_BLOCK, sample_count(grain ? GRAIN_BLOCK_S : BLOCK_S, x.fs));
    BlockFit blocks = {size, vector_new(subject->arena, x.count / size)};
    for (size_t b = 0; b < blocks.left.count; b++) {
        const Signal block = signal_slice(x, b * size, size);
        blocks.left.at[b] =
            signal_rms(block) < QUIET_TOLERANCES * subject->tolerance
                ? NAN
                : left_in_block(subject->arena, block, signal_slice(tone, b * size, size), joining);
    }
    count_held(&blocks);
    return blocks;
}

/* The median of what the loud blocks leave; 1 when none is loud. */
static double usual_share_left(Arena *arena, BlockFit blocks)
{
    Vector loud = vector_new(arena, blocks.left.count);
    loud.count = 0;
    for (size_t b = 0; b < blocks.left.count; b++) {
        if (!isnan(blocks.left.at[b])) {
            loud.at[loud.count++] = blocks.left.at[b];
        }
    }
    return loud.count > 0 ? vector_median(loud) : 1;
}

static double misfit_at_start(const Likeness *likeness, Joining joining)
{
    const size_t count = min_size(first_note_count(likeness),
                                  first_horizon(&likeness->subject) - 1 + START - FIRST_STRETCH);
    return usual_share_left(likeness->subject.arena,
                            fit_blocks(likeness, render_tone(likeness, count), joining));
}

double misfit_times_slow(const Likeness *likeness)
{
    return misfit_at_start(likeness, TIMES_SLOW);
}

double misfit_plus_slow(const Likeness *likeness)
{
    return misfit_at_start(likeness, PLUS_SLOW);
}

Vector block_levels(Arena *arena, Signal x, size_t size, size_t count)
{
    const Vector levels = vector_new(arena, count);
    for (size_t b = 0; b < count && b * size < x.count; b++) {
        levels.at[b] = signal_rms(signal_slice(x, b * size, size));
    }
    return levels;
}

double range_of(Vector values)
{
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (size_t i = 0; i < values.count; i++) {
        lowest = fmin(lowest, values.at[i]);
        highest = fmax(highest, values.at[i]);
    }
    return highest - lowest;
}
