/* The handout's synthesizer(notes, durs, harmamps, adsr, fs): each note is harmonics(t) ×
 * envelope(t), and the notes are joined end to end. */
#include "synthesizer/synthesizer.h"

/* A note's entry in durs is its sustain alone. */
static Segments in_seconds(const Patch *patch, double hold_s)
{
    const double *adsr = numbers(patch->params, "adsr").at;
    return adsr_segments(adsr[ATTACK], adsr[DECAY], adsr[SUSTAIN], hold_s, adsr[RELEASE]);
}

/* The entry is the whole note, and the sustain takes the share that is left. */
static Segments in_shares(const Patch *patch, double duration_s)
{
    const double *adsr = numbers(patch->params, "adsr").at;
    const double held = fmax(0, 1 - adsr[ATTACK] - adsr[DECAY] - adsr[RELEASE]);
    return adsr_segments(adsr[ATTACK] * duration_s, adsr[DECAY] * duration_s, adsr[SUSTAIN],
                         held * duration_s, adsr[RELEASE] * duration_s);
}

Stages synthesizer_stages(const Params *params)
{
    return (Stages){.tone = harmonics_tone,
                    .normalise = signal_scale_to_peak,
                    .envelope = straight_envelope,
                    .segments = choice(params, "adsr-unit") == IN_SHARES ? in_shares : in_seconds,
                    .length = length_with_end_point};
}
