/* The handout's keynum2freq, harmonic_signal and adsr. Its note is vol × adsr × harmonic_signal. */
#include "note/note.h"

/* f0 = 440·2^((key − 49)/12). Key 0 is silence. */
double keynum_to_hz(double key)
{
    return key == 0 ? 0 : 440 * pow(2, (key - 49) / 12);
}

/* Σ A_h·cos(2π·h·f0·t), scaled to peak 1 */
static void harmonic_signal(const Patch *patch, Note note, Signal y)
{
    const Vector a = numbers(patch->params, "amps");
    for (size_t h = 1; h <= a.count; h++) {
        patch->stage.harmonic(patch, (Harmonic){h, note.f0_hz, a.at[h - 1], COSINE}, y);
    }
    normalise_harmonics(patch, y, a, 1);
}

/* Straight lines through 0, 1, Damp, Samp, 0. Each takes its share of the duration. */
Segments ratio_segments(const Patch *patch, double duration_s)
{
    const double *ratios = numbers(patch->params, "ratios").at;
    const double *levels = numbers(patch->params, "levels").at;
    return (Segments){{
        [ATTACK] = {ratios[ATTACK] * duration_s, 0, 1},
        [DECAY] = {ratios[DECAY] * duration_s, 1, levels[0]},
        [SUSTAIN] = {ratios[SUSTAIN] * duration_s, levels[0], levels[1]},
        [RELEASE] = {ratios[RELEASE] * duration_s, levels[1], 0},
    }};
}

Stages note_stages(const Params *params)
{
    (void)params;
    return (Stages){.tone = harmonic_signal,
                    .normalise = signal_scale_to_peak,
                    .envelope = straight_envelope,
                    .segments = ratio_segments};
}
