#include "check/free/pitches.h"

/* A pitch this close to a key's is that key. */
static const double SAME_KEY = 1e-3;
/* A pitch this close to a round one was typed so. */
static const double TYPED_WITHIN = 5e-7;

bool is_on_key(double hz)
{
    const double key = round(hz_to_key(hz));
    return hz == 0 || (key >= 1 && key <= KEY_HIGHEST && fabs(key_to_hz(key) / hz - 1) <= SAME_KEY);
}

/* The written pitch, 0 or a key's, that the patch plays as `hz`; or NAN. */
static double written_pitch_hz(const Patch *patch, double hz)
{
    const double ratio = patch->stage.pitch_hz(patch, key_to_hz(KEY_A4)) / key_to_hz(KEY_A4);
    const double rest_hz = patch->stage.pitch_hz(patch, 0);
    return fabs(hz - rest_hz) <= SAME_KEY * rest_hz + 1e-6 ? 0
           : is_on_key(hz / ratio)                         ? hz / ratio
                                                           : NAN;
}

void find_keys(const Subject *subject, Params *params, Hypothesis *variants)
{
    const Score score = params->score;
    bool on_keys = true;
    for (size_t i = 0; i < score.count; i++) {
        on_keys &= is_on_key(score.at[i].f0_hz);
    }
    for (size_t v = 0; v < subject->variants.count && !on_keys; v++) {
        const Variant *variant = subject->variants.at[v];
        const Hypothesis tried = with_variant(*variants, variant);
        if (variant->stages.pitch_hz == NULL || variant->role == ROLE_CLOCK) {
            continue;
        }
        const Patch *patch = hypothesis_patch(subject->arena, &tried, params, 0, NULL);
        on_keys = patch->stage.pitch_hz(patch, 0) != 0 ||
                  !is_on_key(patch->stage.pitch_hz(patch, key_to_hz(KEY_A4)));
        for (size_t i = 0; i < score.count; i++) {
            on_keys &= !isnan(written_pitch_hz(patch, score.at[i].f0_hz));
        }
        for (size_t i = 0; on_keys && i < score.count; i++) {
            score.at[i].f0_hz = written_pitch_hz(patch, score.at[i].f0_hz);
        }
        *variants = on_keys ? tried : *variants;
    }
}

/* The key's or the round pitch that it is, or NAN. */
static double typed_hz(double hz)
{
    const double candidates[] = {nearest_key_hz(hz), round(10 * hz) / 10, round(100 * hz) / 100};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        if (fabs(candidates[i] / hz - 1) < TYPED_WITHIN) {
            return candidates[i];
        }
    }
    return NAN;
}

/* Returns whether that has made it a typed one. */
static bool lower_pitch(double *hz, double count, double duration_s, double fs)
{
    const double lowered_hz = *hz * (count - 1) / (duration_s * fs);
    const bool typed = !isnan(typed_hz(lowered_hz)) && typed_hz(*hz) != *hz;
    *hz = isnan(typed_hz(lowered_hz)) ? lowered_hz : typed_hz(lowered_hz);
    return typed;
}

Params *with_spread_time(const Subject *subject, const Params *params, const Freedom *loose,
                         Hypothesis *variants, bool *likelier)
{
    Arena *arena = subject->arena;
    const Hypothesis spread = with_first_variant(subject, *variants, spreads_time);
    if (spread.variant_count == variants->variant_count) {
        return NULL;
    }
    Params *lowered = params_copy(arena, params);
    const Score score = score_owner(lowered)->score;
    const Patch *patch = hypothesis_patch(arena, variants, score_owner(lowered), 0, NULL);
    bool changed = false;
    for (Note *note = score.at; loose->pitches && note < score.at + score.count; note++) {
        if (note->f0_hz >= 1) {
            const bool typed = lower_pitch(&note->f0_hz, (double)patch->stage.length(patch, *note),
                                           patch->stage.duration_s(patch, *note), patch->fs);
            *likelier = changed ? *likelier : typed;
            changed = true;
        }
    }
    const Knobs knobs = knobs_of(arena, lowered);
    for (const Knob *knob = knobs.at; score.count == 0 && knob < knobs.at + knobs.count; knob++) {
        if (knob->estimation == AS_PITCH && !knob->listed && frees_knob(loose, knob)) {
            const double count = (double)subject->answer.count;
            *likelier =
                lower_pitch(numbers(lowered, knob->flag).at, count, count / patch->fs, patch->fs);
            changed = true;
        }
    }
    *variants = spread;
    return changed ? lowered : NULL;
}
