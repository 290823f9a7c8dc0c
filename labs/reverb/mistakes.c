#include "check/variants/shared.h"
#include "reverb/reverb.h"

static Signal cut_tail(const Patch *patch, Echoes echoes, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, echoes);
    return signal_slice(inside.stage.echoes(&inside, echoes, x), 0, x.count);
}

static Signal leave_out_dry(const Patch *patch, Echoes echoes, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, echoes);
    const Signal y = inside.stage.echoes(&inside, echoes, x);
    signal_add(y, x, -1);
    return y;
}

/* y[n] = x[n] + sign·Σ g_i·y[n − d_i] */
static void recurse(Arena *arena, Signal y, Echoes echoes, double sign)
{
    size_t *delays = arena_alloc(arena, echoes.gains.count, sizeof *delays);
    for (size_t i = 0; i < echoes.gains.count; i++) {
        delays[i] = sample_count(echoes.delays_s.at[i], y.fs);
    }
    for (size_t n = 0; n < y.count; n++) {
        for (size_t i = 0; i < echoes.gains.count; i++) {
            y.at[n] += delays[i] > 0 && delays[i] <= n
                           ? sign * echoes.gains.at[i] * y.at[n - delays[i]]
                           : 0;
        }
    }
}

/* Adds the echoes in turn, each as a delayed copy of the sum so far. */
static void accumulate(Arena *arena, Signal y, Echoes echoes, double sign)
{
    for (size_t i = 0; i < echoes.gains.count; i++) {
        add_echo(y, signal_copy(arena, y), echoes.delays_s.at[i], sign * echoes.gains.at[i]);
    }
}

typedef struct {
    void (*feed_back)(Arena *arena, Signal y, Echoes echoes, double sign);
    double sign;
} Feedback;

/* The stage that this replaces still gives the length and the dry signal, but its echoes are muted.
 */
static Signal with_feedback(const Patch *patch, Echoes echoes, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, echoes);
    const Feedback *feedback = variant_of(&inside)->record;
    const Echoes muted = {echoes.delays_s, vector_new(patch->arena, echoes.gains.count)};
    const Signal y = inside.stage.echoes(&inside, muted, x);
    const Signal wet = signal_new(patch->arena, y.count, y.fs);
    signal_add(wet, x, 1);
    feedback->feed_back(patch->arena, wet, echoes, feedback->sign);
    signal_add(wet, x, -1);
    signal_add(y, wet, 1);
    return y;
}

/* To whole samples, by the Rounding in the record. */
static void round_delays(Change change)
{
    const Rounding *rounding = change.variant->record;
    const Vector delays_s = numbers(change.params, "delays");
    const double fs = sample_rate(change.params);
    for (size_t i = 0; i < delays_s.count; i++) {
        delays_s.at[i] = (double)rounded_count(*rounding, delays_s.at[i] * fs) / fs;
    }
}

static void leave_in_milliseconds(Change change)
{
    const Vector delays_s = numbers(change.params, "delays");
    signal_scale((Signal){delays_s.at, delays_s.count}, 1000 / sample_rate(change.params));
}

/* The seconds are taken for samples, and then rounded. */
static void leave_in_seconds(Change change)
{
    const Vector delays_s = numbers(change.params, "delays");
    for (size_t i = 0; i < delays_s.count; i++) {
        delays_s.at[i] /= sample_rate(change.params);
    }
    round_delays(change);
}

static void add_up_delays(Change change)
{
    const Vector delays_s = numbers(change.params, "delays");
    for (size_t i = 1; i < delays_s.count; i++) {
        delays_s.at[i] += delays_s.at[i - 1];
    }
}

static void take_gains_from_one(Change change)
{
    const Vector gains = numbers(change.params, "gains");
    for (size_t i = 0; i < gains.count; i++) {
        gains.at[i] = 1 - gains.at[i];
    }
}

typedef enum { REVERSED, FIRST_TWO_SWAPPED, LAST_TWO_SWAPPED, ROTATED, ROTATED_BACK } GainOrder;

/* Which of `count` gains, at least two, goes with delay i. */
static size_t gain_for_delay(GainOrder order, size_t i, size_t count)
{
    const size_t last = count - 1;
    switch (order) {
    case REVERSED:
        return last - i;
    case FIRST_TWO_SWAPPED:
        return i == 0 ? 1 : i == 1 ? 0 : i;
    case LAST_TWO_SWAPPED:
        return i == last ? last - 1 : i == last - 1 ? last : i;
    case ROTATED:
        return i == last ? 0 : i + 1;
    case ROTATED_BACK:
        return i == 0 ? last : i - 1;
    }
    return i;
}

static void reorder_gains(Change change)
{
    const GainOrder order = *(const GainOrder *)change.variant->record;
    const Vector gains = numbers(change.params, "gains");
    const Vector before = vector_copy(change.arena, gains.at, gains.count);
    for (size_t i = 0; gains.count > 1 && i < gains.count; i++) {
        gains.at[i] = before.at[gain_for_delay(order, i, gains.count)];
    }
}

#define ROUNDED(message, ...)                                                     \
    READING, "delay-rounding", message, round_delays, .record = &(const Rounding) \
    {                                                                             \
        __VA_ARGS__                                                               \
    }
#define IN_SECONDS(to_whole)                                                          \
    MISTAKE, "delays-in-seconds",                                                     \
        "The delays are still in seconds, so the echoes fall on the dry signal. Use " \
        "round(delay*fs) samples.",                                                   \
        leave_in_seconds, .record = &(const Rounding)                                 \
    {                                                                                 \
        to_whole                                                                      \
    }
#define FEEDBACK(message, ...)                                           \
    MISTAKE, "feedback-reverb", message, .stages.echoes = with_feedback, \
                                         .record = &(const Feedback)     \
    {                                                                    \
        __VA_ARGS__                                                      \
    }
#define GAINS(order)                                                                      \
    MISTAKE, "gains-order",                                                               \
        "The gains go with the wrong delays. The first gain belongs to the first delay.", \
        reorder_gains, .record = &(const GainOrder)                                       \
    {                                                                                     \
        order                                                                             \
    }

/* The input's rounding errors add up most in the echoes when they all have the same sign. */
static void raise_input_a_step(Change change)
{
    const Signal raised = signal_copy(change.arena, change.params->input);
    for (size_t n = 0; n < raised.count; n++) {
        raised.at[n] += change.params->input_step;
    }
    change.params->input = raised;
}

static const Variant VARIANTS[] = {
    {SLACK, "input-rounding",
     "The input was rounded when it was saved, and the echoes add that up.", raise_input_a_step,
     .times = 1, .reach = 2},
    {READING, "tail-cut", "The echoes' tail is cut off at the input's length.",
     .stages.echoes = cut_tail},
    {ROUNDED("The delays are rounded down to whole samples.", floor)},
    {ROUNDED("The delays are rounded down to whole samples.", tolerant_floor)},
    {ROUNDED("The delays are rounded up to whole samples.", ceil)},
    {ROUNDED("The delays are rounded up to whole samples.", tolerant_ceil)},
    {ROUNDED("Each delay is one sample too short, as in h(round(d*fs)), whose index starts at 1.",
             round, -1)},
    {ROUNDED("Each delay is one sample too long, as after a row of zeros from 0:1/fs:d.", round,
             1)},
    {NO_CHOICE, "no-effect", "There are no echoes.", scale_flag, .flag = "gains", .amount = 0},
    {MISTAKE, "dry-missing", "Only the echoes are there. Add the dry signal to them.",
     .stages.echoes = leave_out_dry},
    {IN_SECONDS(round)},
    {IN_SECONDS(tolerant_ceil)},
    {MISTAKE, "parameter:delays",
     "The delays' milliseconds are taken for samples. Use round(delay*fs), with the delay in "
     "seconds.",
     leave_in_milliseconds, .flag = "delays"},
    {MISTAKE, "parameter:delays",
     "Each delay is counted from the echo before. Count them all from the dry signal.",
     add_up_delays, .flag = "delays"},
    {MISTAKE, "parameter:gains", "Each echo is multiplied by 1 - gain. Multiply it by its gain.",
     take_gains_from_one, .flag = "gains"},
    {FEEDBACK("The echoes have echoes: the output is fed back. Delay the input x, not y.", recurse,
              1)},
    {FEEDBACK("The taps are in filter()'s a, which feeds the output back. They belong in b.",
              recurse, -1)},
    {FEEDBACK(
        "Each echo is taken from the sum so far, so the echoes have echoes. Delay the input x.",
        accumulate, 1)},
    {GAINS(REVERSED)},
    {GAINS(FIRST_TWO_SWAPPED)},
    {GAINS(LAST_TWO_SWAPPED)},
    {GAINS(ROTATED)},
    {GAINS(ROTATED_BACK)},
    {0},
};

const Checking REVERB_CHECKING = {{VARIANTS, NOTE_TABLES},
                                  .free_rate = true,
                                  .guess = guess_reverb,
                                  .guess_note = guess_dry_note};
