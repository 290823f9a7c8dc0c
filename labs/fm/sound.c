/* The handout's fm_synth(f0, T, Q, B, fs), which is John Chowning's frequency modulation (1973):
 *
 *     y(t) = F1(t)·cos(2π·f0·t + B·F2(t)·sin(2π·Q·f0·t)),   F2(t) = e^(−10t) */
#include "labs.h"

static void tone(const Patch *patch, Note note, Signal y)
{
    const double q = number(patch->params, "ratio");
    const double b = number(patch->params, "index");
    const double decay_per_s = number(patch->params, "index-decay");

    /* First the modulator, then the carrier's phase in its place, and then the carrier. */
    add_damped_sine(y, b, q * note.f0_hz, 0, decay_per_s);
    const double omega = TWO_PI * note.f0_hz / y.fs;
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] += omega * (double)n;
    }
    take_cosines(y);
}

/* F1(t) is 100t² up to 0.1 s, then 1, and from 0.95T on e^(−220.5·(t − 0.95T)). */
static void envelope(const Patch *patch, double duration_s, Signal f1)
{
    (void)patch;
    const double attack_s = 0.1;
    const double release_s = 0.95 * duration_s;
    for (size_t n = 0; n < f1.count; n++) {
        const double t = (double)n / f1.fs;
        const double rise = t < attack_s ? (t / attack_s) * (t / attack_s) : 1;
        const double fall = t > release_s ? exp(-220.5 * (t - release_s)) : 1;
        f1.at[n] = rise * fall;
    }
}

Stages fm_stages(const Params *params)
{
    (void)params;
    return (Stages){.tone = tone, .envelope = envelope};
}
