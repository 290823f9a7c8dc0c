/* The handout's envelope(fs, a, d, s, dur, r). The other three shapes are those of the note, the
 * additive and the effects labs. */
#include "additive/additive.h"
#include "effects/effects.h"
#include "envelope/envelope.h"
#include "note/note.h"

/* Straight lines through 0, 1, s, s, 0. */
Segments adsr_segments(double attack_s, double decay_s, double sustain, double hold_s,
                       double release_s)
{
    return (Segments){{
        [ATTACK] = {attack_s, 0, 1},
        [DECAY] = {decay_s, 1, sustain},
        [SUSTAIN] = {hold_s, sustain, sustain},
        [RELEASE] = {release_s, sustain, 0},
    }};
}

static Segments segments(const Patch *patch, double hold_s)
{
    const Params *params = patch->params;
    return adsr_segments(number(params, "attack"), number(params, "decay"),
                         number(params, "sustain"), hold_s, number(params, "release"));
}

static void tone(const Patch *patch, Note note, Signal y)
{
    if (choice(patch->params, "signal") == BARE_ENVELOPE) {
        flat_envelope(patch, note.duration_s, y);
    } else {
        harmonics_tone(patch, note, y);
    }
}

static Signal sound(const Patch *patch)
{
    return play_note(patch, envelope_note(patch->params));
}

Stages envelope_stages(const Params *params)
{
    Stages stages = (Stages[]){
        [SHAPE_ADSR] = {.envelope = straight_envelope,
                        .segments = segments,
                        .length = length_with_end_point},
        [SHAPE_RATIO] = {.envelope = straight_envelope, .segments = ratio_segments},
        [SHAPE_PLUCK] = {.envelope = pluck_envelope},
        [SHAPE_EXP] = {.envelope = exponential_envelope,
                       .segments = exp_segments,
                       .length = length_with_end_point},
    }[choice(params, "shape")];
    stages.sound = sound;
    stages.tone = tone;
    stages.normalise = signal_scale_to_peak;
    return stages;
}
