/* Where students' programs take a note's frequency from. */
#include "check/variants/shared.h"

static double rounded_pitch(const Patch *inside, double hz, double step_hz)
{
    return inside->stage.pitch_hz(inside, hz > 0 ? round(hz / step_hz) * step_hz : hz);
}

/* Rounds to a multiple of `amount` Hz. */
static double to_decimals(const Patch *patch, double hz)
{
    const Patch inside = PATCH_INSIDE(patch, pitch_hz);
    return rounded_pitch(&inside, hz, variant_of(&inside)->amount);
}

static double to_four_figures(const Patch *patch, double hz)
{
    const Patch inside = PATCH_INSIDE(patch, pitch_hz);
    return rounded_pitch(&inside, hz, pow(10, floor(log10(hz)) - 3));
}

/* The table has octave 0, from 16 to 32 Hz, in steps of 0.01 Hz. Each octave up doubles the step.
 */
static double from_octave_zero(const Patch *patch, double hz)
{
    const Patch inside = PATCH_INSIDE(patch, pitch_hz);
    return rounded_pitch(&inside, hz, 0.01 * exp2(floor(log2(hz / 16))));
}

const Variant TABLE_VARIANTS[] = {
    {READING, "note-table", "Note frequencies come from a table rounded to 0.01 Hz.",
     .stages.pitch_hz = to_decimals, .amount = 0.01, .role = ROLE_CLOCK},
    {READING, "note-table", "Note frequencies come from a table rounded to 0.1 Hz.",
     .stages.pitch_hz = to_decimals, .amount = 0.1, .role = ROLE_CLOCK},
    {READING, "note-table", "Note frequencies come from a table rounded to four figures.",
     .stages.pitch_hz = to_four_figures, .role = ROLE_CLOCK},
    {READING, "note-table",
     "Note frequencies are doubled up from a table of octave 0, rounded to 0.01 Hz.",
     .stages.pitch_hz = from_octave_zero, .role = ROLE_CLOCK},
    {0},
};

/* By `amount` keys. */
static double transpose(const Patch *patch, double hz)
{
    const Patch inside = PATCH_INSIDE(patch, pitch_hz);
    return inside.stage.pitch_hz(&inside, hz * exp2(variant_of(&inside)->amount / KEYS_PER_OCTAVE));
}

const Variant KEYBOARD_VARIANTS[] = {
    {MISTAKE, "key-off-by-one",
     "That is a semitone too high, in every note: the key number is off by one. Key 49 is 440 Hz.",
     .stages.pitch_hz = transpose, .amount = 1},
    {MISTAKE, "key-off-by-one",
     "That is a semitone too low, in every note: the key number is off by one. Key 49 is 440 Hz.",
     .stages.pitch_hz = transpose, .amount = -1},
    {MISTAKE, "octave-off", "That is an octave too high, in every note. A4 is key 49, at 440 Hz.",
     .stages.pitch_hz = transpose, .amount = KEYS_PER_OCTAVE},
    {MISTAKE, "octave-off", "That is an octave too low, in every note. A4 is key 49, at 440 Hz.",
     .stages.pitch_hz = transpose, .amount = -KEYS_PER_OCTAVE},
    {0},
};
