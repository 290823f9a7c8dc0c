/* An answer in which something slow is added to the tone, where it should multiply it. */
#include "check/stage/carrier.h"

/* What is added moves by more than this share of the answer's peak. */
static const double MOVES = 0.04;
/* Shares of how far it moves: what may be left of the tone in it, and how far an envelope may seem
 * to cross 0. */
static const double TONE_LEFT = 0.1;
static const double CROSSES = 0.05;

/* The answer less the tone. From one sample to the next what is slow hardly moves, so the steps
 * give the tone's gain. */
static Signal under_the_tone(const Carrier *carrier)
{
    const Subject *subject = &carrier->likeness.subject;
    const Signal x =
        signal_copy(subject->arena, signal_slice(subject->answer, 0,
                                                 carrier->blocks.sounds * carrier->blocks.size));
    double product = 0;
    double square = 0;
    for (size_t n = 1; n < x.count; n++) {
        const double step = carrier->tone.at[n] - carrier->tone.at[n - 1];
        product += step * (x.at[n] - x.at[n - 1]);
        square += step * step;
    }
    signal_add(x, carrier->tone, -product / square);
    return x;
}

StageFault find_added_signal(Likenesses likenesses)
{
    const Subject *subject = &likenesses.at[0].subject;
    const Variant *added = variant_named(subject, "envelope-added");
    /* A tremolo that is added does not multiply, so the tone is then the bare one. */
    Likenesses tones = {0};
    if (chain_has(subject->params, &TREMOLO)) {
        LIST_ADD(subject->arena, tones, without_effects(likenesses.at[0]));
    }
    for (size_t i = 0; i < likenesses.count; i++) {
        LIST_ADD(subject->arena, tones, likenesses.at[i]);
    }
    const Carrier carrier = added == NULL ? (Carrier){0} : find_carrier(tones, PLUS_SLOW);
    if (added == NULL || carrier.blocks.sounds == 0) {
        return (StageFault){0};
    }
    const size_t size = carrier.blocks.size;
    const Signal slow = under_the_tone(&carrier);
    const Vector means = vector_new(subject->arena, carrier.blocks.sounds);
    for (size_t n = 0; n < slow.count; n++) {
        means.at[n / size] += slow.at[n] / (double)size;
    }
    for (size_t n = 0; n < slow.count; n++) {
        slow.at[n] -= means.at[n / size];
    }
    const double moves = range_of(means);
    if (!(moves > MOVES * signal_peak(subject->answer))) {
        return (StageFault){0};
    }
    if (moves < (1 + CROSSES) * vector_peak(means)) {
        /* An effect that loses the sign also gives a tone on top of the envelope, but not ours. */
        const bool doubtful = carrier.heard && variant_named(subject, "sign-lost") != NULL;
        return !doubtful && signal_rms(slow) < TONE_LEFT * moves
                   ? (StageFault){added->id, added->message, true}
                   : (StageFault){0};
    }
    return variant_named(subject, "tremolo-clock") != NULL
               ? (StageFault){"wrong-tremolo", "A slow swing is added to the tone. A tremolo "
                                               "multiplies it, by 1 + depth*sin(2*pi*rate*t)."}
               : (StageFault){0};
}
