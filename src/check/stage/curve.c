/* An answer in which each sample depends on the right input's alone, but not by our curve. */
#include "check/search/blemishes.h"
#include "check/stage/blocks.h"

#include <stdlib.h>

enum {
    BINS = 32, /* of inputs, each with as many samples */
    FEWEST_IN_BIN = 16,
    ABOVE_ROUNDING = 4, /* tolerances */
    MOST_POINTS = 1 << 14,
    /* Few enough that an envelope which is a little off does not show. */
    POINTS_UNDER_ENVELOPE = 1 << 11,
};

/* The samples lie on a curve when most bins leave less than ON_A_CURVE of their energy. That curve
 * is not ours when ours leaves more than OTHER_CURVE. */
static const double ON_A_CURVE = 2e-5;
static const double OTHER_CURVE = 1e-4;

typedef struct {
    double in, theirs, ours;
    size_t n;
} CurvePoint;
typedef LIST(CurvePoint) CurvePoints;

static int lowest_input_first(const void *left, const void *right)
{
    const CurvePoint *a = left;
    const CurvePoint *b = right;
    return a->in != b->in ? (a->in < b->in ? -1 : 1) : (a->n > b->n) - (a->n < b->n);
}

/* Where the envelope comes after the effects, it is divided out. */
static CurvePoints points_of(const Likeness *likeness)
{
    const Subject *subject = &likeness->subject;
    const bool recorded = subject->params->input.count > 0;
    const bool shaped = !recorded && likeness_patch(likeness)->stage.input == NULL;
    const size_t count = recorded ? subject->answer.count
                                  : min_size(first_note_count(likeness),
                                             shaped ? POINTS_UNDER_ENVELOPE : MOST_POINTS / 2);
    const Likeness dry = without_effects(*likeness);
    const Signal in = shaped ? render_tone(&dry, count) : render_all(&dry, count);
    const Signal ours = shaped ? render_tone(likeness, count) : render_all(likeness, count);
    const Signal envelope = shaped ? render_envelope(likeness, count) : (Signal){0};
    CurvePoints points = {0};
    for (size_t n = 0; n < min_size(in.count, ours.count); n += in.count / MOST_POINTS + 1) {
        const double theirs = subject->answer.at[n] / (n < envelope.count ? envelope.at[n] : 1);
        if (in.at[n] != 0 && isfinite(theirs) && isfinite(in.at[n])) {
            LIST_ADD(subject->arena, points, (CurvePoint){in.at[n], theirs, ours.at[n], n});
        }
    }
    LIST_SORT(points, lowest_input_first);
    return points;
}

/* What a parabola leaves of the outputs in a bin, in all but the worst quarter of the bins: those
 * may hold a pole, a jump or a steep turn. */
static double scatter_of(const Likeness *likeness)
{
    Arena *arena = likeness->subject.arena;
    const CurvePoints points = points_of(likeness);
    const size_t size = points.count / BINS;
    double left[BINS];
    if (size < FEWEST_IN_BIN) {
        return 1;
    }
    for (size_t b = 0; b < BINS; b++) {
        const CurvePoint *bin = &points.at[b * size];
        const Signal out = signal_new(arena, size, 1);
        const Signal parts[] = {signal_new(arena, size, 1), signal_new(arena, size, 1),
                                signal_new(arena, size, 1)};
        for (size_t i = 0; i < size; i++) {
            out.at[i] = bin[i].theirs;
            parts[0].at[i] = 1;
            parts[1].at[i] = bin[i].in - bin[size / 2].in;
            parts[2].at[i] = parts[1].at[i] * parts[1].at[i];
        }
        const double level = signal_rms(out);
        left[b] = level == 0 ? 0 : take_out_parts(out, parts, COUNT_OF(parts));
        /* What saving rounded away is no scatter, where the samples stand well above it. */
        const double rounding = likeness->subject.tolerance;
        left[b] = level > ABOVE_ROUNDING * rounding && signal_rms(out) < rounding / 4 ? 0 : left[b];
    }
    vector_sort((Vector){left, BINS});
    return left[BINS * 3 / 4 - 1];
}

/* The middle point of each bin stands for it. */
static StageFault compare_curves(const Likeness *likeness)
{
    Arena *arena = likeness->subject.arena;
    const CurvePoints points = points_of(likeness);
    if (points.count < BINS) {
        return (StageFault){0};
    }
    const Signal theirs = signal_new(arena, BINS, 1);
    const Signal ours = signal_new(arena, BINS, 1);
    double inputs[BINS];
    for (size_t b = 0; b < BINS; b++) {
        const CurvePoint point = points.at[(2 * b + 1) * points.count / BINS / 2];
        inputs[b] = point.in;
        theirs.at[b] = point.theirs;
        ours.at[b] = point.ours;
    }
    if (share_left(theirs, ours) < OTHER_CURVE || signal_peak(theirs) == 0) {
        return (StageFault){0};
    }
    const double sign = signal_dot(theirs, ours) < 0 ? -1 : 1;
    signal_scale(theirs, sign * signal_rms(ours) / signal_rms(theirs));
    size_t worst = 0;
    for (size_t b = 0; b < BINS; b++) {
        worst =
            fabs(theirs.at[b] - ours.at[b]) > fabs(theirs.at[worst] - ours.at[worst]) ? b : worst;
    }
    return (StageFault){
        "wrong-curve",
        string_printf(
            arena,
            "Each sample depends on the right input alone, but not by our curve. At the same "
            "overall level, an input of %.3g gives %.3g in yours and %.3g in ours.%s Plot your "
            "output against your input, and look at the brackets, abs() and the signs.",
            inputs[worst], theirs.at[worst], ours.at[worst], about_ours(likeness))};
}

/* The blocks with a sample far beyond their steady level. That needs no knowledge of the input. */
static size_t count_spikes(Arena *arena, Signal x)
{
    enum { BLOCK = 512, FAR = 8 };
    const Vector sizes = vector_new(arena, BLOCK);
    size_t spikes = 0;
    for (size_t first = 0; first + BLOCK <= x.count; first += BLOCK) {
        for (size_t n = 0; n < BLOCK; n++) {
            sizes.at[n] = fabs(x.at[first + n]);
        }
        vector_sort(sizes);
        const double loud = sizes.at[BLOCK * 7 / 8];
        spikes += loud < 2 * sizes.at[BLOCK / 2] && sizes.at[BLOCK - 1] > FAR * loud;
    }
    return spikes;
}

static StageFault find_pole(const Likeness *likeness)
{
    enum { FEWEST_SPIKES = MOST_BAD_SAMPLES / 2 };
    const Subject *subject = &likeness->subject;
    if (count_spikes(subject->arena, subject->answer) < FEWEST_SPIKES ||
        count_spikes(subject->arena, render_all(likeness, subject->answer.count)) > 0) {
        return (StageFault){0};
    }
    return (StageFault){
        "wrong-curve",
        "Again and again, lone samples shoot far beyond the rest. A curve does "
        "that where its denominator passes through 0, which 1 + k*abs(x) never does."};
}

StageFault find_curve_fault(Likenesses likenesses)
{
    const double beyond_readings = 0.3;
    for (size_t i = 0; i < likenesses.count && likenesses.at[i].binding; i++) {
        Likeness likeness = likenesses.at[i];
        const double scatter = scatter_of(&likeness);
        if (scatter < ON_A_CURVE ||
            (scatter < beyond_readings && take_readings(&likeness, scatter_of) < ON_A_CURVE)) {
            return compare_curves(&likeness);
        }
    }
    return find_pole(&likenesses.at[0]);
}
