/* The compressor and the expander: one formula, with an exponent C below 0 or above. */
#include "dsp/effects.h"

/* (1 − p)² / (1 − p·z⁻¹)² */
Biquad follower(double pole)
{
    return (Biquad){.b0 = (1 - pole) * (1 - pole), .a1 = -2 * pole, .a2 = pole * pole};
}

/* The level h is |x| through the follower, scaled to a peak of 1. The output is x·h^C, scaled to
 * the peak that x had. */
static Signal dynamics(Arena *arena, Signal x, const double *arguments)
{
    const double exponent = arguments[0];
    const double pole = arguments[1];
    const ArenaMark scratch = arena_mark(arena);
    const double peak = signal_peak(x);
    const Signal h = signal_new(arena, x.count, x.fs);
    for (size_t n = 0; n < x.count; n++) {
        h.at[n] = fabs(x.at[n]);
    }
    apply_biquad(h, follower(pole));
    signal_scale_to_peak(h, 1);
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] = h.at[n] > 0 && x.at[n] != 0 ? x.at[n] * pow(h.at[n], exponent) : 0;
    }
    signal_scale_to_peak(x, peak);
    arena_release(arena, scratch);
    return x;
}

#define SLOPE "C: the static curve's slope is 1 + C"
#define POLE                                                                                       \
    "pole", PARAM_NUMBER, UNIT_NONE, "0.5", 0, 0.9999, "the nearer to 1, the slower the follower", \
        .constant = true

const EffectKind COMPRESSOR = {
    "compressor", "narrows the range of loudness", dynamics,
    .arguments = {{"exponent", PARAM_NUMBER, UNIT_NONE, "-0.5", -0.999, 0, SLOPE}, {POLE}}};

const EffectKind EXPANDER = {
    "expander", "widens the range of loudness", dynamics,
    .arguments = {{"exponent", PARAM_NUMBER, UNIT_NONE, "0.5", 0, 0.999, SLOPE}, {POLE}}};
