/* How students' envelopes go wrong. */
#include "check/variants/shared.h"

static void a_sample_early(const Patch *patch, double duration_s, Signal envelope)
{
    const Patch inside = PATCH_INSIDE(patch, envelope);
    const Signal longer = signal_new(patch->arena, envelope.count + 1, envelope.fs);
    inside.stage.envelope(&inside, duration_s, longer);
    for (size_t n = 0; n < envelope.count; n++) {
        envelope.at[n] = longer.at[n + 1];
    }
}

void constant_tone(const Patch *patch, Note note, Signal y)
{
    (void)patch, (void)note;
    signal_fill(y, 1);
}

/* The tone and the envelope are each rendered by the stage `note`, so that a reading of the time
 * axis, which replaces that stage, applies to both. */
static void add_envelope_to_tone(const Patch *patch, Note note, Signal y)
{
    Patch bare = PATCH_INSIDE(patch, note);
    Patch toneless = bare;
    const Signal envelope = signal_new(patch->arena, y.count, y.fs);
    bare.stage.envelope = flat_envelope;
    toneless.stage.tone = constant_tone;
    bare.stage.note(&bare, note, y);
    toneless.stage.note(&toneless, note, envelope);
    signal_add(y, envelope, 1);
}

static void square_envelope(const Patch *patch, double duration_s, Signal envelope)
{
    const Patch inside = PATCH_INSIDE(patch, envelope);
    inside.stage.envelope(&inside, duration_s, envelope);
    signal_multiply(envelope, envelope);
}

const Variant ENVELOPE_VARIANTS[] = {
    {SLACK, "envelope-timing",
     "The envelope's corners are a few samples off, as when each segment is rounded on its own.",
     .stages.envelope = a_sample_early, .times = 4, .reach = 256},
    {MISTAKE, "no-envelope", "No envelope is applied. Multiply the tone by it, sample by sample.",
     .stages.envelope = flat_envelope, .omits = true},
    {MISTAKE, "envelope-added",
     "The envelope is added to the tone. Multiply them, sample by sample: env .* tone.",
     .stages.note = add_envelope_to_tone},
    {MISTAKE, "wrong-envelope", "The envelope is applied twice. Multiply the tone by it once.",
     .stages.envelope = square_envelope},
    {0},
};

/* `spoil` changes one segment. It may take a level or a length from the other. */
typedef struct {
    void (*spoil)(Segment *segment, Segment *other);
    SegmentName segment, other;
} SegmentMistake;

static Segments spoil_segments(const Patch *patch, double duration_s)
{
    const Patch inside = PATCH_INSIDE(patch, segments);
    const SegmentMistake *mistake = variant_of(&inside)->record;
    Segments segments = inside.stage.segments(&inside, duration_s);
    mistake->spoil(&segments.at[mistake->segment], &segments.at[mistake->other]);
    return segments;
}

static void swap_lengths(Segment *segment, Segment *other)
{
    const double duration_s = segment->duration_s;
    segment->duration_s = other->duration_s;
    other->duration_s = duration_s;
}

static void leave_out(Segment *segment, Segment *other)
{
    (void)other;
    segment->duration_s = 0;
}

static void start_at_end_of(Segment *segment, Segment *other)
{
    segment->from = other->to;
}

static void end_at_end_of(Segment *segment, Segment *other)
{
    segment->to = other->to;
}

static void end_at_start_of(Segment *segment, Segment *other)
{
    segment->to = other->from;
}

static void stay_at_end_of(Segment *segment, Segment *other)
{
    segment->from = segment->to = other->to;
}

static void turn_round(Segment *segment, Segment *other)
{
    (void)other;
    *segment = (Segment){segment->duration_s, segment->to, segment->from};
}

/* The release starts at the attack's top. A straight envelope, whose top is 1, still ends at 0. An
 * exponential one has exponents for levels, so its top is 0. Its release keeps its slope. */
static void fall_from_end_of(Segment *segment, Segment *other)
{
    segment->to -= other->to == 0 ? segment->from : 0;
    segment->from = other->to;
}

/* For an exponential envelope: its exponent starts at +attack, and not at −attack. */
static void start_above_top(Segment *segment, Segment *other)
{
    (void)other;
    segment->from = -segment->from;
}

#define SPOILS(id, message, ...)                                                               \
    MISTAKE, id, message, .stages.segments = spoil_segments, .record = &(const SegmentMistake) \
    {                                                                                          \
        __VA_ARGS__                                                                            \
    }
#define SWAPPED(names, ...) \
    SPOILS("segments-swapped", "The " names " have each other's length.", swap_lengths, __VA_ARGS__)
#define MISSING(what, ...) SPOILS("segment-missing", "The envelope has no " what, __VA_ARGS__)
#define LEFT_OUT(name, segment) \
    MISSING(name ". Join all four segments.", leave_out, segment), .omits = true
#define JUMPS(how, ...) SPOILS("envelope-jump", "The envelope jumps: " how, __VA_ARGS__)

const Variant SEGMENT_VARIANTS[] = {
    {SWAPPED("attack and the decay", ATTACK, DECAY)},
    {SWAPPED("attack and the sustain", ATTACK, SUSTAIN)},
    {SWAPPED("attack and the release", ATTACK, RELEASE)},
    {SWAPPED("decay and the sustain", DECAY, SUSTAIN)},
    {SWAPPED("decay and the release", DECAY, RELEASE)},
    {SWAPPED("sustain and the release", SUSTAIN, RELEASE)},
    {LEFT_OUT("attack", ATTACK)},
    {LEFT_OUT("decay", DECAY)},
    {LEFT_OUT("sustain", SUSTAIN)},
    {LEFT_OUT("release", RELEASE)},
    {MISSING("attack: it starts at its top.", stay_at_end_of, ATTACK, ATTACK)},
    {MISSING("decay: it drops to the sustain level at once.", stay_at_end_of, DECAY, DECAY)},
    {MISSING("release: it stays at the sustain level.", end_at_start_of, RELEASE, RELEASE)},
    {MISSING("release: it is silent after the sustain.", stay_at_end_of, RELEASE, RELEASE)},
    {JUMPS("the decay falls to 0, where it should end at the sustain level.", end_at_end_of, DECAY,
           RELEASE)},
    {JUMPS("the release starts at 1, where it should start at the sustain level.", fall_from_end_of,
           RELEASE, ATTACK)},
    {JUMPS("the attack rises to the sustain level, where it should reach 1.", end_at_end_of, ATTACK,
           DECAY)},
    {JUMPS("the sustain is at 1, where it should go on from the end of the decay.", stay_at_end_of,
           SUSTAIN, ATTACK)},
    {JUMPS("the release starts at the level where the sustain began, not where it ended.",
           start_at_end_of, RELEASE, DECAY)},
    {JUMPS("the sustain stays level, where it should run from one level to the other.",
           end_at_start_of, SUSTAIN, SUSTAIN)},
    {JUMPS("the attack falls, as exp(attack - t) does. It is exp(t - attack).", start_above_top,
           ATTACK)},
    {JUMPS("the attack falls, where it should rise.", turn_round, ATTACK)},
    {JUMPS("the decay rises, where it should fall.", turn_round, DECAY)},
    {JUMPS("the release rises, where it should fall.", turn_round, RELEASE)},
    {0},
};

/* Segments that are shares of the note get the lengths that they have in a note of 1 s. To tell
 * them from segments in seconds, try a note of 0 s: only shares then add up to 0. */
static Segments of_one_second(const Patch *patch, double duration_s)
{
    const Patch inside = PATCH_INSIDE(patch, segments);
    const bool shares = segments_duration_s(inside.stage.segments(&inside, 0)) == 0;
    return inside.stage.segments(&inside, shares ? 1 : duration_s);
}

/* A note lasts as long as its segments, which of_one_second() has made the same for every note.
 * This gives the note its written duration back. */
static double written_duration_s(const Patch *patch, Note note)
{
    const Patch inside = PATCH_INSIDE(patch, duration_s);
    const double duration_s = inside.stage.duration_s(&inside, note);
    return duration_s == inside.stage.duration_s(&inside, plain_note(0, 0)) ? note.duration_s
                                                                            : duration_s;
}

const Variant RATIO_VARIANTS[] = {
    {MISTAKE, "ratios-as-seconds",
     "The ratios are taken as seconds, so a note lasts 1 s. Multiply each by the duration.",
     .stages.segments = of_one_second},
    {MISTAKE, "ratios-as-seconds",
     "The ratios are taken as seconds, so the envelope lasts 1 s. Multiply each by the duration.",
     .stages = {.segments = of_one_second, .duration_s = written_duration_s}},
    {0},
};
