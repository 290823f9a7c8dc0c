#include "check/stage/carrier.h"

#include "check/free/listen.h"

enum { LONGEST_NOTE = 1 << 18 };

/* Most notes last for HEARD_S, and sound for UNECHOED_S before their first echo comes. */
static const double HEARD_S = 0.15;
static const double UNECHOED_S = 0.06;
/* No reading mends a misfit above this. */
static const double BEYOND_READINGS = 0.6;
/* With any level allowed, a near miss could pass for the tone. So a mistake is named only when it
 * leaves far less than SAME_TONE. */
static const double MISTAKE_LEAVES = 1e-5;

static Carrier carrier_of(Likeness likeness, Joining joining)
{
    const Signal tone = render_tone(&likeness, min_size(first_note_count(&likeness), LONGEST_NOTE));
    return (Carrier){tone, fit_blocks(&likeness, tone, joining), likeness};
}

static Misfit *misfit_of(Joining joining)
{
    return joining == TIMES_SLOW ? misfit_times_slow : misfit_plus_slow;
}

static Carrier carrier_with_readings(Likeness likeness, Joining joining)
{
    const bool may_fork = likeness.binding && !likeness.fitted;
    return (may_fork || misfit_of(joining)(&likeness) < BEYOND_READINGS) &&
                   take_readings(&likeness, misfit_of(joining)) < SAME_TONE
               ? carrier_of(likeness, joining)
               : (Carrier){0};
}

/* A mistake that only moves a value which is the student's own is none. */
static bool may_name(const Likeness *likeness, const Variant *variant)
{
    return variant->kind == MISTAKE && variant->stages.note == NULL &&
           variant->stages.envelope == NULL && variant->stages.segments == NULL &&
           !(variant->stages.pitch_hz != NULL && likeness->free.pitches) &&
           (variant->change == NULL || likeness->free.names.count == 0 ||
            (variant->flag != NULL && !frees_name(&likeness->free, variant->flag)));
}

static Carrier carrier_with_mistake(Likeness likeness, Joining joining)
{
    Arena *arena = likeness.subject.arena;
    const Variants variants = likeness.subject.variants;
    const Hypothesis plain = likeness.variants;
    const Variant *best = NULL;
    double least = MUCH_BETTER * misfit_of(joining)(&likeness);
    for (size_t v = 0; v < variants.count; v++) {
        if (may_name(&likeness, variants.at[v])) {
            const ArenaMark scratch = arena_mark(arena);
            likeness.variants = with_variant(plain, variants.at[v]);
            const double left = misfit_of(joining)(&likeness);
            best = left < CLEARLY_BETTER * least ? variants.at[v] : best;
            least = best == variants.at[v] ? left : least;
            arena_release(arena, scratch);
        }
    }
    if (best == NULL) {
        return (Carrier){0};
    }
    likeness.variants = with_variant(plain, best);
    if (!(take_readings(&likeness, misfit_of(joining)) < MISTAKE_LEAVES)) {
        return (Carrier){0};
    }
    Carrier carrier = carrier_of(likeness, joining);
    carrier.likeness.variants = plain;
    carrier.mistake = best;
    return carrier;
}

/* Differences take out what is slow, and leave the harmonics at their frequencies. */
static HeardTone hear_swing(Arena *arena, Signal x, double noise)
{
    const Signal steps = signal_new(arena, x.count, x.fs);
    for (size_t n = 1; n < x.count; n++) {
        steps.at[n] = x.at[n] - x.at[n - 1];
    }
    const HeardTone heard = hear_tone(arena, steps, noise / 100, 0);
    for (size_t k = 1; k <= heard.count; k++) {
        heard.phasors[k] /= 1 - cexp(-I * TWO_PI * (double)k * heard.f0_hz / x.fs);
    }
    return heard;
}

static Carrier heard_carrier(Likeness likeness, Joining joining)
{
    const Subject *subject = &likeness.subject;
    const size_t count = min_size(first_note_count(&likeness), LONGEST_NOTE);
    const double fs = subject->answer.fs;
    const size_t windows[] = {count, min_size(count, sample_count(HEARD_S, fs)),
                              min_size(count, sample_count(UNECHOED_S, fs))};
    Carrier best = {.likeness = likeness};
    for (size_t i = 0; i < COUNT_OF(windows) && best.blocks.held == 0; i++) {
        const Signal x = signal_slice(subject->answer, 0, windows[i]);
        const HeardTone heard = joining == PLUS_SLOW
                                    ? hear_swing(subject->arena, x, subject->tolerance)
                                    : hear_tone(subject->arena, x, subject->tolerance, 0);
        if (heard.count > 0) {
            heard.phasors[0] = joining == PLUS_SLOW ? 0 : heard.phasors[0];
            const Signal tone =
                play_heard_tone(subject->arena, heard, signal_slice(subject->answer, 0, count));
            best = (Carrier){tone, fit_blocks(&likeness, tone, joining), likeness, true};
        }
    }
    return best;
}

Carrier find_carrier(Likenesses likenesses, Joining joining)
{
    Carrier carrier = {0};
    for (size_t i = 0; i < likenesses.count && carrier.blocks.held == 0; i++) {
        carrier =
            likenesses.at[i].binding ? carrier_with_readings(likenesses.at[i], joining) : carrier;
    }
    for (size_t i = 0; i < min_size(likenesses.count, 2) && carrier.blocks.held == 0; i++) {
        carrier =
            likenesses.at[i].binding ? carrier_with_mistake(likenesses.at[i], joining) : carrier;
    }
    const Likeness *last = &likenesses.at[likenesses.count - 1];
    if (carrier.blocks.held == 0 && !last->binding) {
        carrier = carrier_with_readings(*last, joining);
    }
    return carrier.blocks.held > 0 ? carrier : heard_carrier(likenesses.at[0], joining);
}
