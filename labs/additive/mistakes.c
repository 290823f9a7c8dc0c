#include "additive/additive.h"
#include "check/variants/shared.h"

static void below_nyquist(const Patch *patch, Harmonic harmonic, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, harmonic);
    if ((double)harmonic.k * harmonic.f0_hz <= y.fs / 2) {
        inside.stage.harmonic(&inside, harmonic, y);
    }
}

/* The next two are mistakes in the pluck envelope. The envelope lab has other shapes too. Those are
 * made of segments, and are left as they are. */
static void decay_alone(const Patch *patch, double duration_s, Signal envelope)
{
    if (patch->stage.segments == NULL) {
        add_exponential(envelope, 1, number(patch->params, "decay-rate"));
    } else {
        const Patch inside = PATCH_INSIDE(patch, envelope);
        inside.stage.envelope(&inside, duration_s, envelope);
    }
}

/* 1 − e^(−80t)·e^(−5t) */
static void without_brackets(const Patch *patch, double duration_s, Signal envelope)
{
    const Params *params = patch->params;
    if (patch->stage.segments == NULL) {
        signal_fill(envelope, 1);
        add_exponential(envelope, -1, number(params, "attack-rate") + number(params, "decay-rate"));
    } else {
        const Patch inside = PATCH_INSIDE(patch, envelope);
        inside.stage.envelope(&inside, duration_s, envelope);
    }
}

const Variant PLUCK_VARIANTS[] = {
    {MISTAKE, "segment-missing", "The envelope has no attack. Multiply it by 1 - exp(-80*t).",
     .stages.envelope = decay_alone},
    {MISTAKE, "wrong-envelope",
     "The envelope rises and never decays, as 1 - exp(-80*t).*exp(-5*t) does. It needs its "
     "brackets: (1 - exp(-80*t)).*exp(-5*t).",
     .stages.envelope = without_brackets},
    {MISTAKE, "exponent-sign", "The note grows. Its decay is exp(-5*t), with the minus sign.",
     scale_flag, .flag = "decay-rate", .amount = -1},
    {0},
};

static const Variant VARIANTS[] = {
    {READING, "below-nyquist", "Harmonics above fs/2 are left out, so that they do not alias.",
     .stages.harmonic = below_nyquist},
    {0},
};

const Checking ADDITIVE_CHECKING = {
    {PLUCK_VARIANTS, PIECE_TABLES, VARIANTS, COSINE_VARIANTS, HARMONIC_VARIANTS},
    .guess_note = guess_additive};
