/* How students' programs count a note's samples, and at which times they take them. */
#include "check/variants/shared.h"

/* In samples: far more than a rounding error, and far less than any difference that is meant. */
static const double NEARLY_WHOLE = 1e-7;

double tolerant_floor(double samples)
{
    return floor(samples + NEARLY_WHOLE);
}

double tolerant_ceil(double samples)
{
    return ceil(samples - NEARLY_WHOLE);
}

size_t rounded_count(Rounding rounding, double samples)
{
    return sample_count(rounding.round(samples) + rounding.more, 1);
}

static size_t rounded_length(const Patch *patch, Note note)
{
    const Patch inside = PATCH_INSIDE(patch, length);
    const Rounding *rounding = variant_of(&inside)->record;
    const double steps = patch->stage.duration_s(patch, note) * patch->fs;
    return sample_count(rounding->round(steps) + rounding->more + note.extra_samples, 1);
}

static void count_from_one(const Patch *patch, Note note, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, note);
    const Signal from_zero = signal_new(patch->arena, y.count + 1, y.fs);
    inside.stage.note(&inside, note, from_zero);
    signal_add(y, signal_slice(from_zero, 1, y.count), 1);
}

/* Goes with count_from_one(), which drops sample 0 afterwards. A filter must not be fed that sample
 * either. */
static void oscillate_from_one(const Patch *patch, Oscillator oscillator, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, oscillator);
    inside.stage.oscillator(&inside, oscillator, y);
    y.at[0] = 0;
}

/* N samples spread over T seconds; `amount` is 1 when the last of them is at T. */
static void spread_evenly(const Patch *patch, Note note, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, note);
    const double count = (double)patch->stage.length(patch, note);
    const double duration_s = patch->stage.duration_s(patch, note);
    y.fs = count > 1 && duration_s > 0 ? (count - variant_of(&inside)->amount) / duration_s : y.fs;
    inside.stage.note(&inside, note, y);
}

static double hz_as_radians(const Patch *patch, double hz)
{
    const Patch inside = PATCH_INSIDE(patch, pitch_hz);
    return inside.stage.pitch_hz(&inside, hz / TWO_PI);
}

#define END_POINT(message, ...)                                     \
    READING, "end-point", message, .stages.length = rounded_length, \
                                   .record = &(const Rounding){__VA_ARGS__}, .role = ROLE_CLOCK

const Variant TIME_VARIANTS[] = {
    {END_POINT(
        "The time axis includes its end point, as 0:1/fs:T does: one more sample in every note.",
        tolerant_floor, 1)},
    {END_POINT("The number of samples is rounded down.", tolerant_floor, 0)},
    {END_POINT("The number of samples is rounded up.", tolerant_ceil, 0)},
    {END_POINT("Every note has one more sample, for its end point.", round, 1)},
    {END_POINT("The envelope leaves out its end point.", round, 0)},
    {READING, "time-axis", "The sample index starts at 1, not 0.",
     .stages = {.note = count_from_one, .oscillator = oscillate_from_one}, .role = ROLE_CLOCK},
    {READING, "time-axis", "The time axis is linspace(0, T, N), whose step is a hair off 1/fs.",
     .stages.note = spread_evenly, .amount = 1, .role = ROLE_CLOCK},
    {READING, "time-axis",
     "The time axis is linspace(0, T, N) without its end point, whose step is a hair off 1/fs.",
     .stages.note = spread_evenly, .amount = 0, .role = ROLE_CLOCK},
    {MISTAKE, "hz-as-rad",
     "The frequency is 2π times too low: Hz were used as rad/s. Write sin(2*pi*f*t).",
     .stages.pitch_hz = hz_as_radians},
    {0},
};

/* The handout's template gives each segment a time vector of its own, as in a+1/fs:1/fs:a+d, and
 * joins the four. If a segment is not a whole number of samples long, the times after it no longer
 * lie on the grid n/fs. */
typedef struct {
    Rounding first, later; /* of the attack, and of the other three */
    bool from_corner;      /* as in a:1/fs:a+d, so that each corner comes twice */
} Colons;

typedef struct {
    double first[SEGMENT_COUNT]; /* in samples */
    size_t counts[SEGMENT_COUNT];
    size_t count; /* of all four; 0 for an envelope without segments */
} SegmentTimes;

static SegmentTimes segment_times(const Patch *inside, Note note)
{
    SegmentTimes times = {0};
    if (inside->stage.segments == NULL) {
        return times;
    }
    const Colons *colons = variant_of(inside)->record;
    const Segments segments = inside->stage.segments(inside, note.duration_s);
    const double step_s = 1 / inside->fs;
    double corner_s = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        const Rounding rounding = i == 0 ? colons->first : colons->later;
        const double first_s = i == 0 ? 0 : corner_s + (colons->from_corner ? 0 : step_s);
        corner_s += segments.at[i].duration_s;
        times.first[i] = first_s * inside->fs;
        times.counts[i] = rounded_count(rounding, (corner_s - first_s) / step_s);
        times.count += times.counts[i];
    }
    return times;
}

static size_t template_length(const Patch *patch, Note note)
{
    const Patch inside = PATCH_INSIDE(patch, length);
    const size_t count = segment_times(&inside, note).count;
    return count > 0 ? sample_count((double)count + note.extra_samples, 1)
                     : inside.stage.length(&inside, note);
}

/* Leaves the note's duration in the patch, for template_harmonic(). */
static void template_note(const Patch *patch, Note note, Signal y)
{
    Patch inside = PATCH_INSIDE(patch, note);
    inside.note_s = note.duration_s;
    inside.stage.note(&inside, note, y);
}

/* Each segment's part of the harmonic starts at the phase of that segment's first time. */
static void template_harmonic(const Patch *patch, Harmonic harmonic, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, harmonic);
    const SegmentTimes times = segment_times(&inside, plain_note(0, patch->note_s));
    size_t n = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        Harmonic part = harmonic;
        part.phase_rad += TWO_PI * (double)harmonic.k * harmonic.f0_hz * times.first[i] / y.fs;
        inside.stage.harmonic(&inside, part,
                              signal_slice(y, n, i == RELEASE ? y.count : times.counts[i]));
        n += times.counts[i];
    }
}

/* Reads the envelope at the template's times, by a straight line between two of our samples. */
static void template_envelope(const Patch *patch, double duration_s, Signal envelope)
{
    enum { SPARE = 2 * SEGMENT_COUNT }; /* the template's times run ahead of its samples */
    const Patch inside = PATCH_INSIDE(patch, envelope);
    const SegmentTimes times = segment_times(&inside, plain_note(0, duration_s));
    const Signal even =
        times.count == 0 ? envelope : signal_new(patch->arena, envelope.count + SPARE, envelope.fs);
    inside.stage.envelope(&inside, duration_s, even);
    size_t n = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        const double first = tolerant_floor(times.first[i]);
        const double part = times.first[i] - first;
        if (first < 0) {
            continue; /* the search has tried a segment of negative length */
        }
        for (size_t k = (size_t)first;
             k < (size_t)first + times.counts[i] && k + 1 < even.count && n < envelope.count; k++) {
            envelope.at[n++] = even.at[k] + part * (even.at[k + 1] - even.at[k]);
        }
    }
}

#define TEMPLATE(...)                                                                            \
    READING, "envelope-template",                                                                \
        "The time vector is built segment by segment, as in the template, which loses or gains " \
        "up to a sample at each corner.",                                                        \
        .stages = {.length = template_length,                                                    \
                   .note = template_note,                                                        \
                   .harmonic = template_harmonic,                                                \
                   .envelope = template_envelope},                                               \
        .record = &(const Colons)                                                                \
    {                                                                                            \
        __VA_ARGS__                                                                              \
    }

const Variant TEMPLATE_VARIANTS[] = {
    {TEMPLATE({tolerant_floor, 1}, {tolerant_floor, 1})}, /* MATLAB's colon */
    {TEMPLATE({floor, 1}, {floor, 1})},                   /* one that forgives nothing */
    {TEMPLATE({ceil, 0}, {ceil, 0})},                     /* NumPy's arange */
    {TEMPLATE({tolerant_floor, 1}, {tolerant_floor, 0})}, /* a sample short at each corner */
    {TEMPLATE({tolerant_floor, 1}, {tolerant_floor, 1}, .from_corner = true)},
    {0},
};
