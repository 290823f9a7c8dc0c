/* A student's own grain, and the shape of its attack. */
#include "fof/fof.h"

/* Another attack has to leave less than this share of what ours left. */
static const double RISE_LEAVES = 0.01;

HeardGrains hear_other_rise(Listener *listener, Signal x, Repeats repeats, HeardGrains heard)
{
    const Variants variants = listener->subject->variants;
    HeardGrains best = heard;
    double least = RISE_LEAVES * heard.share_left;
    for (size_t v = 0; v < variants.count && least > 0; v++) {
        if (variants.at[v]->stages.grain == RISE_VARIANTS[0].stages.grain) {
            repeats.rise = variants.at[v];
            const HeardGrains other = hear_grains(listener, x, repeats, heard.grains.count);
            best = other.share_left < least ? other : best;
            least = fmin(least, other.share_left);
        }
    }
    if (best.repeats.rise != NULL) {
        listener->variants = with_variant(listener->variants, best.repeats.rise);
    }
    return best;
}

void guess_fof(Listener *listener, const Params *asked)
{
    const HeardGrains plain = hear_grains(listener, listener->x, (Repeats){0}, 1);
    const Grains grains = hear_other_rise(listener, listener->x, (Repeats){0}, plain).grains;
    if (grains.count == 0) {
        return;
    }
    const Grain grain = grains.at[0];
    const Formant formant = grain.formant;
    if (grain.onset == -1) {
        take_index_from_one(listener);
    }
    Params *start = offer(listener, asked);
    take_number(listener, start, "center", formant.center_hz);
    take_number(listener, start, "bandwidth", formant.bandwidth_hz);
    take_number(listener, start, "attack", formant.attack_s);
    take_number(listener, start, "phase", formant.phase_rad);
    take_number(listener, start, "duration", signal_duration_s(listener->x));
}
