/* The repair for segments that start or end at any other level, as a line with the right slope and
 * the wrong intercept does. */
#include "check/search/search.h"

enum {
    ENDS = 2 * SEGMENT_COUNT, /* knob 2i is the start of segment i, and 2i + 1 its end */
    ATTACK_END = 2 * ATTACK + 1,
    MOST_SEGMENTS = 3, /* with all four off, it is another envelope */
};

#define END(i)                                                             \
    {                                                                      \
        KNOB_LEVEL, "levels", "level", (i), UNIT_NONE, -50, 50, .scale = 1 \
    }
static const Knob KNOBS[ENDS] = {END(0), END(1), END(2), END(3), END(4), END(5), END(6), END(7)};

static Segments shifted(const Patch *patch, double duration_s)
{
    const Patch inside = PATCH_INSIDE(patch, segments);
    const double *shifts = inside.context;
    Segments segments = inside.stage.segments(&inside, duration_s);
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        segments.at[i].from += shifts[2 * i];
        segments.at[i].to += shifts[2 * i + 1];
    }
    return segments;
}

static bool is_shifted(const Hypothesis *hypothesis, size_t segment)
{
    return tweaked_value(hypothesis, &KNOBS[2 * segment]) != 0 ||
           tweaked_value(hypothesis, &KNOBS[2 * segment + 1]) != 0;
}

size_t shifted_segment_count(const Hypothesis *hypothesis)
{
    size_t count = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        count += is_shifted(hypothesis, i);
    }
    return count;
}

void shift_levels(Patch *patch, const Hypothesis *hypothesis)
{
    if (shifted_segment_count(hypothesis) > 0) {
        const Vector shifts = vector_new(patch->arena, ENDS);
        for (size_t i = 0; i < ENDS; i++) {
            shifts.at[i] = tweaked_value(hypothesis, &KNOBS[i]);
        }
        patch_replace(patch, &(Stages){.segments = shifted}, shifts.at);
    }
}

/* Frees the ends from `first` up to `last`. They are fitted alone at first: until the envelope
 * jumps, nothing keeps the times from making up for them. */
static bool fits_with_ends(const Subject *subject, Hypothesis *hypothesis, size_t first,
                           size_t last, size_t horizon)
{
    Hypothesis alone = *hypothesis;
    for (size_t i = alone.tweak_count; i-- > 0;) {
        alone = alone.tweaks[i].value == alone.tweaks[i].knob->expected ? without_tweak(alone, i)
                                                                        : alone;
    }
    for (const Knob *end = &KNOBS[first]; end <= &KNOBS[last]; end++) {
        alone = with_tweak(alone, end, tweaked_value(&alone, end));
    }
    const double before = match(subject, hypothesis, horizon).error;
    if (!(refine_tweaks(subject, &alone, horizon) < MUCH_BETTER * before)) {
        return false;
    }
    for (size_t i = 0; i < alone.tweak_count; i++) {
        *hypothesis = with_tweak(*hypothesis, alone.tweaks[i].knob, alone.tweaks[i].value);
    }
    const double error = refine_tweaks(subject, hypothesis, horizon);
    return fits(subject, hypothesis, horizon) ||
           (error < MOST_SLACK_ERROR && refine_despite_slack(subject, hypothesis, horizon));
}

/* The attack comes first, and alone: its height cannot be told from the other three's. */
bool repair_by_levels(const Subject *subject, Hypothesis *hypothesis, Stretch stretch)
{
    const Hypothesis start = *hypothesis;
    if (score_owner(subject->params)->lab->stages(subject->params).segments == NULL) {
        return false;
    }
    if (fits_with_ends(subject, hypothesis, ATTACK_END, ATTACK_END, stretch.horizon)) {
        return true;
    }
    for (size_t count = 1; count <= MOST_SEGMENTS; count++) {
        for (size_t first = DECAY; first + count <= SEGMENT_COUNT; first++) {
            *hypothesis = start;
            if (fits_with_ends(subject, hypothesis, 2 * first, 2 * (first + count) - 1,
                               stretch.horizon)) {
                return true;
            }
        }
    }
    return false;
}
