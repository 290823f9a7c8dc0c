#include "check/variants/shared.h"
#include "subtractive/subtractive.h"

/* A sample is on an edge if the wave had a very different value a moment before. */
void flip_edges(const Patch *patch, Oscillator oscillator, Signal y)
{
    const double just_before_cycles = 1e-9;
    const Patch inside = PATCH_INSIDE(patch, oscillator);
    const EdgeFlips *flips = variant_of(&inside)->record;
    inside.stage.oscillator(&inside, oscillator, y);
    if (oscillator.index != flips->oscillator || oscillator.bandlimited) {
        return;
    }
    const Signal earlier = signal_new(patch->arena, y.count, y.fs);
    fill_wave(earlier, oscillator.wave, oscillator.f0_hz,
              oscillator.start_cycles - just_before_cycles);
    size_t edges = 0;
    for (size_t n = 0; n < y.count; n++) {
        if (fabs(earlier.at[n] - y.at[n]) > 1 && edges++ % flips->step == flips->first) {
            y.at[n] = earlier.at[n];
        }
    }
}

static void falling_sawtooth(const Patch *patch, Oscillator oscillator, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, oscillator);
    inside.stage.oscillator(&inside, oscillator, y);
    signal_scale(y, oscillator.wave == WAVE_SAWTOOTH ? -1 : 1);
}

/* The record's a1 and a2 are the signs. */
static Biquad flip_signs(const Patch *patch, size_t oscillator)
{
    const Patch inside = PATCH_INSIDE(patch, filter);
    const Biquad *signs = variant_of(&inside)->record;
    Biquad filter = inside.stage.filter(&inside, oscillator);
    filter.a1 *= signs->a1;
    filter.a2 *= signs->a2;
    return filter;
}

static Biquad bypass(const Patch *patch, size_t oscillator)
{
    const Patch inside = PATCH_INSIDE(patch, filter);
    const bool *bypassed = variant_of(&inside)->record;
    return bypassed[oscillator] ? (Biquad){.b0 = 1} : inside.stage.filter(&inside, oscillator);
}

static void oscillate_under_envelope(const Patch *patch, Oscillator oscillator, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, oscillator);
    const Signal envelope = signal_new(patch->arena, y.count, y.fs);
    inside.stage.oscillator(&inside, oscillator, y);
    pluck_envelope(patch, 0, envelope);
    signal_multiply(y, envelope);
}

/* The order of two filters makes no difference, so the other oscillator's may come first. */
static void oscillate_through_other_filter(const Patch *patch, Oscillator oscillator, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, oscillator);
    inside.stage.oscillator(&inside, oscillator, y);
    apply_biquad(y, patch->stage.filter(patch, OSCILLATORS - 1 - oscillator.index));
}

/* The wave that `amount` names runs from 0 to 1. */
static void oscillate_above_zero(const Patch *patch, Oscillator oscillator, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, oscillator);
    const bool lifted = oscillator.wave == (Wave)variant_of(&inside)->amount;
    inside.stage.oscillator(&inside, oscillator, y);
    for (size_t n = 0; lifted && n < y.count; n++) {
        y.at[n] = (y.at[n] + 1) / 2;
    }
}

static void swap_cutoffs(Change change)
{
    const double first_hz = number(change.params, "fc1");
    set_number(change.params, "fc1", number(change.params, "fc2"));
    set_number(change.params, "fc2", first_hz);
}

static void scale_cutoffs(Change change)
{
    set_number(change.params, "fc1", change.variant->amount * number(change.params, "fc1"));
    set_number(change.params, "fc2", change.variant->amount * number(change.params, "fc2"));
}

/* Each of these flips every second edge, so that a rect's rising edges and its falling ones are
 * tried separately. */
#define HALF_THE_EDGES(id, oscillator, first) \
    EDGES(id, oscillator, first, 2), .role = ROLE_EVENTS, .times = 1.5
#define STARTS(id, which, name, cycles)                                                       \
    READING, id, "The " which " oscillator starts at another point of its period.", set_flag, \
        .flag = (name), .amount = (cycles)
#define SIGNS(message, ...)                                                                    \
    MISTAKE, "feedback-signs", message, .stages.filter = flip_signs, .record = &(const Biquad) \
    {                                                                                          \
        __VA_ARGS__                                                                            \
    }
#define WRONG_WAVE(name, places)                                                     \
    MISTAKE, "wrong-oscillator", "An oscillator has the wrong waveform.", step_flag, \
        .flag = (name), .amount = (places)
#define ABOVE_ZERO(name, wave)                                                     \
    MISTAKE, "wrong-tone", "The " name " runs from 0 to 1. It runs from -1 to 1.", \
        .stages.oscillator = oscillate_above_zero, .amount = (wave)
#define NO_FILTER(message, ...)                                            \
    MISTAKE, "no-filter", message, .stages.filter = bypass, .omits = true, \
                                   .record = (const bool[])                \
    {                                                                      \
        __VA_ARGS__                                                        \
    }

static const Variant VARIANTS[] = {
    {HALF_THE_EDGES("edges1", 0, 0)},
    {HALF_THE_EDGES("edges1", 0, 1)},
    {HALF_THE_EDGES("edges2", 1, 0)},
    {HALF_THE_EDGES("edges2", 1, 1)},
    {READING, "band-limited", "The handout leaves open whether the oscillators are band-limited.",
     step_flag, .flag = "bandlimited", .amount = 1, .role = ROLE_FORK},
    {READING, "falling-sawtooth", "The sawtooth falls, where ours rises.",
     .stages.oscillator = falling_sawtooth},
    {STARTS("phase1", "first", "start1", 0.25)},
    {STARTS("phase1", "first", "start1", 0.5)},
    {STARTS("phase1", "first", "start1", 0.75)},
    {STARTS("phase2", "second", "start2", 0.25)},
    {STARTS("phase2", "second", "start2", 0.5)},
    {STARTS("phase2", "second", "start2", 0.75)},
    {SIGNS("The signs of a1 and a2 are flipped. The filter subtracts them: a = [1 a1 a2].",
           .a1 = -1, .a2 = -1)},
    {SIGNS("The sign of a1 is flipped. It is 2*Q*(K^2 - 1)/D, and a = [1 a1 a2].", .a1 = -1,
           .a2 = 1)},
    {SIGNS("The sign of a2 is flipped. It is (K^2*Q - K + Q)/D, and a = [1 a1 a2].", .a1 = 1,
           .a2 = -1)},
    {MISTAKE, "k-lacks-pi", "The cut-offs are π times too low: K is tan(pi*fc/fs).", scale_cutoffs,
     .amount = 1 / M_PI},
    {MISTAKE, "k-has-2pi",
     "The cut-offs are twice too high: K is tan(pi*fc/fs), not tan(2*pi*fc/fs).", scale_cutoffs,
     .amount = 2},
    {MISTAKE, "cutoffs-swapped", "Each oscillator goes through the other's filter.", swap_cutoffs},
    {WRONG_WAVE("osc1", 1)},
    {WRONG_WAVE("osc1", 2)},
    {WRONG_WAVE("osc2", 1)},
    {WRONG_WAVE("osc2", 2)},
    {NO_FILTER("The oscillators are not filtered. Use the output of filter(b, a, x).", true, true)},
    {NO_FILTER("The first oscillator is not filtered.", true, false)},
    {NO_FILTER("The second oscillator is not filtered.", false, true)},
    {MISTAKE, "wrong-tone",
     "Both oscillators go through both filters. Give each its own filter, and then add the two.",
     .stages.oscillator = oscillate_through_other_filter},
    {ABOVE_ZERO("rect", WAVE_RECT)},
    {ABOVE_ZERO("sawtooth", WAVE_SAWTOOTH)},
    {MISTAKE, "envelope-first", "The envelope comes before the filters. Apply it to their sum.",
     .stages = {.oscillator = oscillate_under_envelope, .envelope = flat_envelope}},
    {0},
};

const Checking SUBTRACTIVE_CHECKING = {{VARIANTS, PLUCK_VARIANTS, PIECE_TABLES},
                                       .guess_note = guess_subtractive};
