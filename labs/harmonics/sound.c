/* The handout's harmonics(t, f0, harmamps, harmphase). */
#include "harmonics/harmonics.h"

double harmonics_basis_rad(const Params *params)
{
    return choice(params, "basis") == 0 ? 0 : COSINE;
}

/* y(t) = Σ a_k·sin(2π·k·f0·t + φ_k), scaled so that max|y| = peak */
void harmonics_tone(const Patch *patch, Note note, Signal y)
{
    const Vector a = numbers(patch->params, "amps");
    const Vector phi = numbers(patch->params, "phases");
    const double basis_rad = harmonics_basis_rad(patch->params);
    for (size_t k = 1; k <= a.count; k++) {
        const double phase_rad = phi.count == 0 ? 0 : phi.at[k - 1];
        patch->stage.harmonic(patch, (Harmonic){k, note.f0_hz, a.at[k - 1], phase_rad + basis_rad},
                              y);
    }
    normalise_harmonics(patch, y, a, number(patch->params, "peak"));
}

static Signal sound(const Patch *patch)
{
    return play_note(patch,
                     plain_note(number(patch->params, "f0"), number(patch->params, "duration")));
}

Stages harmonics_stages(const Params *params)
{
    (void)params;
    return (Stages){.sound = sound, .tone = harmonics_tone, .normalise = signal_scale_to_peak};
}
