#include "lab/habits.h"

enum { COLON_TO_END = 1, ROUNDED_DOWN, ROUNDED_UP, WITH_END_POINT, WITHOUT_END_POINT };
enum { INDEX_FROM_ONE = 1, LINSPACE, OPEN_LINSPACE };

const Variant TIME_VARIANTS[] = {
    {READING, "end-point", COLON_TO_END,
     "The time axis includes its end point, as 0:1/fs:T does: one more sample in every note.",
     .role = ROLE_CLOCK},
    {READING, "end-point", ROUNDED_DOWN, "The number of samples is rounded down.",
     .role = ROLE_CLOCK},
    {READING, "end-point", ROUNDED_UP, "The number of samples is rounded up.", .role = ROLE_CLOCK},
    {READING, "end-point", WITH_END_POINT, "Every note has one more sample, for its end point.",
     .role = ROLE_CLOCK},
    {READING, "end-point", WITHOUT_END_POINT, "The envelope leaves out its end point.",
     .role = ROLE_CLOCK},
    {READING, "time-axis", INDEX_FROM_ONE, "The sample index starts at 1, not 0.",
     .role = ROLE_CLOCK},
    {READING, "time-axis", LINSPACE,
     "The time axis is linspace(0, T, N), whose step is a hair off 1/fs.", .role = ROLE_CLOCK},
    {READING, "time-axis", OPEN_LINSPACE,
     "The time axis is linspace(0, T, N) without its end point, whose step is a hair off 1/fs.",
     .role = ROLE_CLOCK},
    {MISTAKE, "hz-as-rad", 1,
     "The frequency is 2π times too low: Hz were used as rad/s. Write sin(2*pi*f*t)."},
    {0},
};

size_t first_index(const Params *params)
{
    return variant_amount(params, "time-axis") == INDEX_FROM_ONE;
}

TimeAxis habit_time_axis(const Params *params, double duration_s, bool end_point, int extra_samples)
{
    const double fs = number(params, "fs");
    const double exact = duration_s * fs;
    const double margin = 1e-7; /* 0.3·44100 is a hair under 13230 in floating point */
    const double counts[] = {
        [0] = round(exact) + end_point,         [COLON_TO_END] = floor(exact + margin) + 1,
        [ROUNDED_DOWN] = floor(exact + margin), [ROUNDED_UP] = ceil(exact - margin),
        [WITH_END_POINT] = round(exact) + 1,    [WITHOUT_END_POINT] = round(exact),
    };
    const double count = counts[(size_t)variant_amount(params, "end-point")] + extra_samples;
    const double axis = variant_amount(params, "time-axis");
    return (TimeAxis){
        .count = sample_count(count, 1),
        .first = first_index(params),
        .fs = axis >= LINSPACE && count > 1 && duration_s > 0
                  ? (count - (axis == LINSPACE)) / duration_s
                  : fs,
    };
}

enum { TOLERANT_COLON = 1, PLAIN_COLON, ARANGE, ONE_SHORT };

#define TEMPLATE_NOTE                                                                              \
    "The time vector is built segment by segment, as in the template, which loses up to a sample " \
    "at each corner."
const Variant TEMPLATE_VARIANTS[] = {
    {READING, "envelope-template", TOLERANT_COLON, TEMPLATE_NOTE},
    {READING, "envelope-template", PLAIN_COLON, TEMPLATE_NOTE},
    {READING, "envelope-template", ARANGE, TEMPLATE_NOTE},
    {READING, "envelope-template", ONE_SHORT, TEMPLATE_NOTE},
    {0},
};

Template habit_template(const Params *params, Segments segments)
{
    const double fs = number(params, "fs");
    const size_t colon = (size_t)variant_amount(params, "envelope-template");
    Template template = {0};
    double corner_s = 0;
    for (size_t i = 0; colon != 0 && i < SEGMENT_COUNT; i++) {
        const double first_s = i == 0 ? 0 : corner_s + 1 / fs;
        corner_s += segments.at[i].duration_s;
        const double steps = (corner_s - first_s) / (1 / fs);
        const double counts[] = {[TOLERANT_COLON] = floor(steps + 1e-7) + 1,
                                 [PLAIN_COLON] = floor(steps) + 1,
                                 [ARANGE] = ceil(steps),
                                 [ONE_SHORT] = floor(steps + 1e-7) + (i == 0)};
        template.first[i] = first_s *fs;
        template.counts[i] = sample_count(counts[colon], 1);
        template.count += template.counts[i];
    }
    return template;
}

/* Lagrange's polynomial through the eight samples around a position. */
static double between_samples(Signal y, double position)
{
    enum { POINTS = 8 };
    const size_t nearest = sample_count(position, 1);
    if (fabs(position - (double)nearest) < 1e-6 || y.count < POINTS) {
        return y.at[min_size(nearest, y.count - 1)];
    }
    const size_t first = min_size(nearest - min_size(nearest, POINTS / 2), y.count - POINTS);
    double sum = 0;
    for (int i = 0; i < POINTS; i++) {
        double above = 1;
        double below = 1;
        for (int j = 0; j < POINTS; j++) {
            above *= j == i ? 1 : position - (double)first - j;
            below *= j == i ? 1 : i - j;
        }
        sum += y.at[first + (size_t)i] * above / below;
    }
    return sum;
}

Signal template_samples(Arena *arena, Template template, Signal y)
{
    Signal moved = signal_new(arena, min_size(template.count, y.count), y.fs);
    size_t n = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        for (size_t k = 0; k < template.counts[i] && n < moved.count; k++) {
            moved.at[n++] = between_samples(y, template.first[i] + (double)k);
        }
    }
    return moved;
}

enum { HUNDREDTHS = 1, TENTHS, FOUR_FIGURES, OCTAVE_ZERO };

const Variant TABLE_VARIANTS[] = {
    {READING, "note-table", HUNDREDTHS, "Note frequencies come from a table rounded to 0.01 Hz.",
     .role = ROLE_CLOCK},
    {READING, "note-table", TENTHS, "Note frequencies come from a table rounded to 0.1 Hz.",
     .role = ROLE_CLOCK},
    {READING, "note-table", FOUR_FIGURES,
     "Note frequencies come from a table rounded to four figures.", .role = ROLE_CLOCK},
    {READING, "note-table", OCTAVE_ZERO,
     "Note frequencies are doubled up from a table of octave 0, rounded to 0.01 Hz.",
     .role = ROLE_CLOCK},
    {0},
};

const Variant KEYBOARD_VARIANTS[] = {
    {MISTAKE, "key-off-by-one", 1,
     "That is a semitone too high, in every note: the key number is off by one. Key 49 is 440 Hz."},
    {MISTAKE, "key-off-by-one", -1,
     "That is a semitone too low, in every note: the key number is off by one. Key 49 is 440 Hz."},
    {MISTAKE, "octave-off", 1,
     "That is an octave too high, in every note. A4 is key 49, at 440 Hz."},
    {MISTAKE, "octave-off", -1,
     "That is an octave too low, in every note. A4 is key 49, at 440 Hz."},
    {0},
};

static double rounded_to(double value, double step)
{
    return round(value / step) * step;
}

double habit_pitch_hz(const Params *params, double f0_hz)
{
    if (params->trial.variant_count == 0 || f0_hz <= 0) {
        return f0_hz;
    }
    f0_hz *= exp2(variant_amount(params, "key-off-by-one") / KEYS_PER_OCTAVE +
                  variant_amount(params, "octave-off"));
    const double steps_hz[] = {
        [HUNDREDTHS] = 0.01,
        [TENTHS] = 0.1,
        [FOUR_FIGURES] = pow(10, floor(log10(f0_hz)) - 3),
        [OCTAVE_ZERO] = 0.01 * exp2(floor(log2(f0_hz / 16))),
    };
    if (has_variant(params, "note-table")) {
        f0_hz = rounded_to(f0_hz, steps_hz[(size_t)variant_amount(params, "note-table")]);
    }
    return has_variant(params, "hz-as-rad") ? f0_hz / TWO_PI : f0_hz;
}

/* Amounts that name two segments, or a segment and what became of it. */
#define PAIR(first, second) (10 * (first) + (second))
enum { LEFT_OUT = 1, FLAT_AT_END, FLAT_AT_START };
enum {
    DECAY_TO_ZERO = 1,
    RELEASE_FROM_ONE,
    ATTACK_TO_SUSTAIN,
    SUSTAIN_AT_ONE,
    RELEASE_FROM_DECAY,
    SUSTAIN_LEVEL
};

const Variant SEGMENT_VARIANTS[] = {
    {MISTAKE, "segments-swapped", PAIR(ATTACK, DECAY),
     "The attack and the decay have each other's length."},
    {MISTAKE, "segments-swapped", PAIR(ATTACK, SUSTAIN),
     "The attack and the sustain have each other's length."},
    {MISTAKE, "segments-swapped", PAIR(ATTACK, RELEASE),
     "The attack and the release have each other's length."},
    {MISTAKE, "segments-swapped", PAIR(DECAY, SUSTAIN),
     "The decay and the sustain have each other's length."},
    {MISTAKE, "segments-swapped", PAIR(DECAY, RELEASE),
     "The decay and the release have each other's length."},
    {MISTAKE, "segments-swapped", PAIR(SUSTAIN, RELEASE),
     "The sustain and the release have each other's length."},
    {MISTAKE, "segment-missing", PAIR(ATTACK, LEFT_OUT),
     "The envelope has no attack. Join all four segments."},
    {MISTAKE, "segment-missing", PAIR(DECAY, LEFT_OUT),
     "The envelope has no decay. Join all four segments."},
    {MISTAKE, "segment-missing", PAIR(SUSTAIN, LEFT_OUT),
     "The envelope has no sustain. Join all four segments."},
    {MISTAKE, "segment-missing", PAIR(RELEASE, LEFT_OUT),
     "The envelope has no release. Join all four segments."},
    {MISTAKE, "segment-missing", PAIR(ATTACK, FLAT_AT_END),
     "The envelope has no attack: it starts at its top."},
    {MISTAKE, "segment-missing", PAIR(DECAY, FLAT_AT_END),
     "The envelope has no decay: it drops to the sustain level at once."},
    {MISTAKE, "segment-missing", PAIR(RELEASE, FLAT_AT_START),
     "The envelope has no release: it stays at the sustain level."},
    {MISTAKE, "segment-missing", PAIR(RELEASE, FLAT_AT_END),
     "The envelope has no release: it is silent after the sustain."},
    {MISTAKE, "envelope-jump", DECAY_TO_ZERO,
     "The envelope jumps: the decay falls to 0, where it should end at the sustain level."},
    {MISTAKE, "envelope-jump", RELEASE_FROM_ONE,
     "The envelope jumps: the release starts at 1, where it should start at the sustain level."},
    {MISTAKE, "envelope-jump", ATTACK_TO_SUSTAIN,
     "The envelope jumps: the attack rises to the sustain level, where it should reach 1."},
    {MISTAKE, "envelope-jump", SUSTAIN_AT_ONE,
     "The envelope jumps: the sustain is at 1, where it should go on from the end of the decay."},
    {MISTAKE, "envelope-jump", RELEASE_FROM_DECAY,
     "The envelope jumps: the release starts at the level where the sustain began, not where it "
     "ended."},
    {MISTAKE, "envelope-jump", SUSTAIN_LEVEL,
     "The envelope jumps: the sustain stays level, where it should run from one level to the "
     "other."},
    {0},
};

static void swap_lengths(Segment *at, int pair)
{
    const double duration_s = at[pair / 10].duration_s;
    at[pair / 10].duration_s = at[pair % 10].duration_s;
    at[pair % 10].duration_s = duration_s;
}

static void lose_segment(Segment *at, int pair)
{
    Segment *segment = &at[pair / 10];
    if (pair % 10 == LEFT_OUT) {
        segment->duration_s = 0;
    } else if (pair % 10 == FLAT_AT_END) {
        segment->from = segment->to;
    } else if (pair % 10 == FLAT_AT_START) {
        segment->to = segment->from;
    }
}

static void break_corner(Segment *at, int how)
{
    const double top = at[ATTACK].to;
    if (how == DECAY_TO_ZERO) {
        at[DECAY].to = at[RELEASE].to;
    } else if (how == RELEASE_FROM_ONE) {
        /* A line still ends at 0; a logarithm keeps its slope. */
        at[RELEASE].to += top == 0 ? top - at[RELEASE].from : 0;
        at[RELEASE].from = top;
    } else if (how == ATTACK_TO_SUSTAIN) {
        at[ATTACK].to = at[DECAY].to;
    } else if (how == SUSTAIN_AT_ONE) {
        at[SUSTAIN].from = at[SUSTAIN].to = top;
    } else if (how == RELEASE_FROM_DECAY) {
        at[RELEASE].from = at[DECAY].to;
    } else if (how == SUSTAIN_LEVEL) {
        at[SUSTAIN].to = at[SUSTAIN].from;
    }
}

Segments habit_segments(const Params *params, Segments segments)
{
    swap_lengths(segments.at, (int)variant_amount(params, "segments-swapped"));
    lose_segment(segments.at, (int)variant_amount(params, "segment-missing"));
    break_corner(segments.at, (int)variant_amount(params, "envelope-jump"));
    return segments;
}
