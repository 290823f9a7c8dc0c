#include "check/variants/shared.h"
#include "effects/effects.h"

/* The record says from which place each of the first three effects is taken. A chain of two is
 * changed only by an order that leaves the third place alone. */
static void reorder_chain(Change change)
{
    const Chain chain = effects_chain(change.params);
    const size_t *order = change.variant->record;
    if (chain.count >= 3 || (chain.count == 2 && order[2] == 2)) {
        const Effect before[] = {chain.at[0], chain.at[1], chain.at[min_size(2, chain.count - 1)]};
        for (size_t i = 0; i < min_size(chain.count, COUNT_OF(before)); i++) {
            chain.at[i] = before[order[i]];
        }
    }
}

static Signal envelope_first(const Patch *patch)
{
    const Patch inside = PATCH_INSIDE(patch, sound);
    if (is_set(patch->params, "input")) {
        return inside.stage.sound(&inside);
    }
    const Signal y = play_chain(patch, effects_chain(patch->params), play_without_effects(patch));
    signal_scale_to_peak(y, 1);
    return y;
}

/* The attack is t/a. */
static void straight_attack(const Patch *patch, double duration_s, Signal envelope)
{
    const Patch inside = PATCH_INSIDE(patch, envelope);
    const double attack =
        patch->stage.segments(patch, duration_s).at[ATTACK].duration_s * envelope.fs;
    inside.stage.envelope(&inside, duration_s, envelope);
    for (size_t n = 0; n < envelope.count && (double)n < attack; n++) {
        envelope.at[n] = (double)n / attack;
    }
}

#define ORDER(message, ...)                                                    \
    MISTAKE, "chain-order", message, reorder_chain, .record = (const size_t[]) \
    {                                                                          \
        __VA_ARGS__                                                            \
    }

static const Variant VARIANTS[] = {
    {ORDER("The first two effects have changed places.", 1, 0, 2)},
    {ORDER("The second and third effects have changed places.", 0, 2, 1)},
    {ORDER("The first and third effects have changed places.", 2, 1, 0)},
    {ORDER("The effect that belongs first runs third.", 1, 2, 0)},
    {ORDER("The effect that belongs third runs first.", 2, 0, 1)},
    {MISTAKE, "envelope-first",
     "The envelope comes before the effects. The sine goes through the chain first.",
     .stages.sound = envelope_first},
    {MISTAKE, "attack-shape", "The attack is a straight line from 0. It is exp(t - attack).",
     .stages.envelope = straight_attack},
    {0},
};

const Checking EFFECTS_CHECKING = {{TIME_VARIANTS, TABLE_VARIANTS, KEYBOARD_VARIANTS,
                                    INPUT_VARIANTS, EFFECT_VARIANTS, VARIANTS, ENVELOPE_VARIANTS,
                                    SEGMENT_VARIANTS},
                                   .free_rate = true,
                                   .guess = guess_effects};
