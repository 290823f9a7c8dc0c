/* An envelope as at most four straight lines, which need not meet. The best division is found by
 * dynamic programming (Bellman, 1961), so no corner has to be guessed first. */
#include "check/free/listen.h"

enum { MOST_BLOCKS = 600 };

/* Fewer lines will do when they leave no more than twice the error, plus this share of the whole.
 */
static const double NO_WORSE = 2e-5;
/* A line that changes by less than this, in shares of the top, is level; levels this close agree.
 */
static const double LEVEL = 0.01;
/* A straight release ends below this share of the top. */
static const double ENDS_AT = 0.05;
/* In a logarithm, what is less than so many times the noise counts for less. */
static const double WELL_ABOVE_NOISE = 30;
/* Where all the lines are needed, one fewer is offered too, unless it leaves so many times the
 * error that would do. */
static const double FAR_WORSE = 30;

/* Running sums over the blocks, each weighted: of 1, t, t², y, ty and y². */
typedef struct {
    double w, t, tt, y, ty, yy;
} Sums;

typedef struct {
    Sums sums[MOST_BLOCKS + 1];
    size_t count;
    size_t size; /* of each, in samples */
    Signal x, tone;
    bool logarithm;
} Blocks;

/* level + slope·t, with t in blocks. */
typedef struct {
    double level, slope;
} Ramp;

static double level_on(const Ramp *ramp, double t)
{
    return ramp->level + ramp->slope * t;
}

/* The gain of x on the tone in each block. */
static Blocks *blocks_of(const Listener *listener, Signal x, Signal tone, bool logarithm)
{
    Blocks *blocks = arena_alloc(listener->arena, 1, sizeof *blocks);
    const size_t size = (x.count + MOST_BLOCKS - 1) / MOST_BLOCKS;
    const double noise =
        WELL_ABOVE_NOISE * listener->subject->tolerance / (tone.count > 0 ? signal_rms(tone) : 1);
    blocks->size = size;
    blocks->x = x;
    blocks->tone = tone;
    blocks->logarithm = logarithm;
    for (size_t first = 0; first < x.count; first += size) {
        double product = 0;
        double weight = 0;
        double middle = 0;
        for (size_t n = first; n < min_size(first + size, x.count); n++) {
            const double carrier = tone.count > 0 ? tone.at[n] : 1;
            product += x.at[n] * carrier;
            weight += carrier * carrier;
            middle += carrier * carrier * (double)n;
        }
        const double gain = weight > 0 ? product / weight : 0;
        const double t = weight > 0 ? middle / weight / (double)size : 0;
        const double y = !logarithm ? gain : gain > 0 ? log(gain) : 0;
        const double w = !logarithm ? weight
                         : gain > 0 ? weight * gain * gain / (gain * gain + noise * noise)
                                    : 0;
        const Sums s = blocks->sums[blocks->count];
        blocks->sums[++blocks->count] = (Sums){s.w + w,     s.t + w * t,      s.tt + w * t * t,
                                               s.y + w * y, s.ty + w * t * y, s.yy + w * y * y};
    }
    return blocks;
}

/* The least-squares line through the blocks from `first` up to `end`; returns what it leaves. */
static double fit_line(const Blocks *blocks, size_t first, size_t end, Ramp *line)
{
    const Sums *a = &blocks->sums[first];
    const Sums *b = &blocks->sums[end];
    const double w = fmax(b->w - a->w, 1e-300);
    const double t = (b->t - a->t) / w;
    const double y = (b->y - a->y) / w;
    const double spread = b->tt - a->tt - w * t * t;
    const double together = b->ty - a->ty - w * t * y;
    const double slope = end - first > 1 && spread > 1e-6 * w ? together / spread : 0;
    if (line != NULL) {
        *line = (Ramp){y - slope * t, slope};
    }
    return b->yy - a->yy - w * y * y - slope * together;
}

/* error[l][e] is the least that l + 1 lines leave of the first e blocks; the last begins at
 * start[l][e]. */
typedef struct {
    double error[SEGMENT_COUNT][MOST_BLOCKS + 1];
    size_t start[SEGMENT_COUNT][MOST_BLOCKS + 1];
} Divisions;

static Divisions *divide(Arena *arena, const Blocks *blocks)
{
    Divisions *best = arena_alloc(arena, 1, sizeof *best);
    for (size_t end = 1; end <= blocks->count; end++) {
        for (size_t l = 0; l < SEGMENT_COUNT; l++) {
            best->error[l][end] = l == 0 ? fit_line(blocks, 0, end, NULL) : INFINITY;
        }
        for (size_t first = 1; first < end; first++) {
            /* The block that holds a jump fits neither line, and is not to take one for itself. */
            const double error = fit_line(blocks, first + 1, end, NULL);
            for (size_t l = 1; l < SEGMENT_COUNT; l++) {
                if (best->error[l - 1][first] + error < best->error[l][end]) {
                    best->error[l][end] = best->error[l - 1][first] + error;
                    best->start[l][end] = first;
                }
            }
        }
    }
    return best;
}

/* With fewer than four lines, their slopes tell which segments they are. The rest last 0 s. */
static Segments name_lines(const Segment *lines, size_t count, double top)
{
    Segments named = {{{0, 0, top}, {0, top, top}, {0, top, top}, {0, top, top}}};
    size_t first = 0;
    if (count == SEGMENT_COUNT || lines[0].to > lines[0].from + LEVEL) {
        named.at[ATTACK] = lines[first++];
    }
    if (count == SEGMENT_COUNT ||
        (count > first &&
         lines[count - 1].to < fmin(lines[count - 1].from - LEVEL, top == 0 ? 0 : ENDS_AT))) {
        named.at[RELEASE] = lines[--count];
    }
    if (count - first >= 2) {
        named.at[DECAY] = lines[first];
        named.at[SUSTAIN] = lines[count - 1];
        named.at[SUSTAIN].duration_s += count - first > 2 ? lines[first + 1].duration_s : 0;
    } else if (count > first) {
        const Segment only = lines[first];
        const bool falls = only.to < only.from - LEVEL;
        /* A sustain at the top follows a decay of any length. */
        const double decay_s = falls                   ? only.duration_s
                               : only.to > top - LEVEL ? only.duration_s / 4
                                                       : 0;
        named.at[DECAY] = (Segment){decay_s, top, only.to};
        named.at[SUSTAIN] = (Segment){only.duration_s - decay_s, only.to, only.to};
    }
    return named;
}

/* The sample, within a block of `corner`, at which one line is best left for the other. */
static size_t exact_corner(const Blocks *blocks, const Ramp *before, const Ramp *after,
                           size_t corner)
{
    const size_t first = corner - min_size(corner, blocks->size + 1);
    size_t best = corner;
    double cost = 0;
    double least = 0;
    for (size_t n = first; n < min_size(corner + blocks->size + 1, blocks->x.count); n++) {
        const double carrier = blocks->tone.count > 0 ? blocks->tone.at[n] : 1;
        for (int side = -1; side <= 1; side += 2) {
            const double level =
                level_on(side > 0 ? before : after, (double)n / (double)blocks->size);
            const double off = blocks->x.at[n] - carrier * (blocks->logarithm ? exp(level) : level);
            cost += side * off * off;
        }
        best = cost < least || n == first ? n + (cost < least) : best;
        least = fmin(least, cost);
    }
    return best;
}

static Segments segments_from(const Blocks *blocks, const Divisions *best, size_t count,
                              double whole_s)
{
    const bool logarithm = blocks->logarithm;
    Ramp ramps[SEGMENT_COUNT];
    size_t corners[SEGMENT_COUNT + 1];
    corners[count] = blocks->x.count;
    for (size_t l = count, end = blocks->count; l-- > 0; end = best->start[l][end]) {
        /* A block at either end may hold some of the next line. */
        const size_t first = best->start[l][end];
        const size_t trim = end - first > 4;
        fit_line(blocks, first + trim, end - trim, &ramps[l]);
        corners[l] = first * blocks->size;
    }
    for (size_t l = 1; l < count; l++) {
        corners[l] = max_size(exact_corner(blocks, &ramps[l - 1], &ramps[l], corners[l]),
                              corners[l - 1] + 1);
    }
    Segment lines[SEGMENT_COUNT];
    double top = -INFINITY;
    for (size_t l = 0; l < count; l++) {
        const double end = l + 1 < count ? (double)corners[l + 1]
                                         : fmax(whole_s * blocks->x.fs, (double)corners[l]);
        lines[l] = (Segment){(end - (double)corners[l]) / blocks->x.fs,
                             level_on(&ramps[l], (double)corners[l] / (double)blocks->size),
                             level_on(&ramps[l], end / (double)blocks->size)};
        top = fmax(top, fmax(lines[l].from, lines[l].to));
    }
    for (size_t l = 0; l < count; l++) {
        lines[l].from = logarithm ? lines[l].from - top : lines[l].from / top;
        lines[l].to = logarithm ? lines[l].to - top : lines[l].to / top;
    }
    return name_lines(lines, count, logarithm ? 0 : 1);
}

/* Where the envelope jumps, the sustain's own levels and its neighbours' disagree: offer both. */
static void add_envelope(Arena *arena, HeardEnvelopes *envelopes, Segments heard, bool logarithm)
{
    Segments by_neighbours = heard;
    by_neighbours.at[SUSTAIN].from = heard.at[DECAY].to;
    by_neighbours.at[SUSTAIN].to = heard.at[RELEASE].from;
    LIST_ADD(arena, *envelopes, heard);
    if (!logarithm && heard.at[RELEASE].duration_s > 0 &&
        fabs(heard.at[SUSTAIN].to - heard.at[RELEASE].from) > 4 * LEVEL) {
        LIST_ADD(arena, *envelopes, by_neighbours);
    }
}

HeardEnvelopes hear_segments(const Listener *listener, Signal x, Signal tone, bool logarithm)
{
    const Blocks *blocks = blocks_of(listener, x, tone, logarithm);
    const Divisions *best = divide(listener->arena, blocks);
    const size_t most = min_size(SEGMENT_COUNT, blocks->count);
    const Sums all = blocks->sums[blocks->count];
    HeardEnvelopes envelopes = {0};
    if (most == 0 || !(all.w > 0) || (!logarithm && !(all.y > 0))) {
        return envelopes;
    }
    const double enough =
        2 * best->error[most - 1][blocks->count] + NO_WORSE * (logarithm ? all.w : all.yy);
    size_t fewest = 1;
    while (fewest < most && best->error[fewest - 1][blocks->count] > enough) {
        fewest++;
    }
    const double whole_s = (double)listener->count / x.fs;
    add_envelope(listener->arena, &envelopes, segments_from(blocks, best, fewest, whole_s),
                 logarithm);
    if (most > 1) {
        /* The next most likely number: a short segment may have been missed, or a corner cut. */
        const size_t other = fewest < most ? most : most - 1;
        if (fewest < most || best->error[other - 1][blocks->count] < FAR_WORSE * enough) {
            add_envelope(listener->arena, &envelopes, segments_from(blocks, best, other, whole_s),
                         logarithm);
        }
    }
    return envelopes;
}
