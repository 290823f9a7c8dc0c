#include "dsp/effects.h"

#include "dsp/oscillator.h"

double drive_to_k(double drive)
{
    const double a = sin(M_PI / 2 * (drive + 1) / 101);
    return 2 * a / (1 - a);
}

double distort(double x, double k)
{
    return (1 + k) * x / (1 + k * fabs(x));
}

double overdrive(double x)
{
    const double size = fabs(x);
    if (size < 1.0 / 3) {
        return 2 * x;
    }
    if (size < 2.0 / 3) {
        return copysign((3 - (2 - 3 * size) * (2 - 3 * size)) / 3, x);
    }
    return copysign(1, x);
}

double fuzz(double x, double gain, double mix)
{
    return mix * copysign(1, x) * (1 - exp(-gain * fabs(x))) + (1 - mix) * x;
}

void apply_tremolo(Arena *arena, Signal x, double hz, double depth)
{
    const ArenaMark scratch = arena_mark(arena);
    const Signal swing = signal_new(arena, x.count, x.fs);
    add_sine(swing, depth, hz, 0);
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] *= 1 + swing.at[n];
    }
    arena_release(arena, scratch);
}

void apply_dynamics(Arena *arena, Signal x, double exponent, double pole)
{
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
}

bool is_waveshaper(EffectKind kind)
{
    return kind == EFFECT_OVERDRIVE || kind == EFFECT_FUZZ || kind == EFFECT_DIST;
}

static void apply_waveshaper(Signal x, Effect effect)
{
    const double k = effect.kind == EFFECT_DIST ? drive_to_k(effect.arguments[0]) : 0;
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] = effect.kind == EFFECT_DIST ? distort(x.at[n], k)
                  : effect.kind == EFFECT_FUZZ
                      ? fuzz(x.at[n], effect.arguments[0], effect.arguments[1])
                      : overdrive(x.at[n]);
    }
}

Signal apply_effect(Arena *arena, Signal x, Effect effect)
{
    if (effect.kind == EFFECT_REVERB) {
        double delays_s[] = {REVERB_DELAYS_S};
        double gains[] = {REVERB_GAINS};
        return reverb(arena, x, (Echoes){{delays_s, COUNT_OF(delays_s)}, {gains, COUNT_OF(gains)}});
    }
    if (is_waveshaper(effect.kind)) {
        apply_waveshaper(x, effect);
    } else if (effect.kind == EFFECT_TREMOLO) {
        apply_tremolo(arena, x, effect.arguments[0], effect.arguments[1]);
    } else {
        apply_dynamics(arena, x, effect.arguments[0], effect.arguments[1]);
    }
    return x;
}
