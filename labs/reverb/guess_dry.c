/* A student's own tune and instrument under echoes that are known, by taking the echoes out. */
#include "check/free/own.h"
#include "reverb/guess.h"

enum { MOST_DECONVOLVED = 400 }; /* taps, of which feedback has no end */

/* No attack is silent for so long. */
static const double LATE_S = 0.01;
/* A weaker tap is below any answer's tolerance. */
static const double FAINTEST_TAP = 1e-6;

/* The input that gives y through the impulse response h: x[n] = (y[n] − Σ h[d]·x[n − d])/h[0], with
 * both counted from the first tap. It is empty where h has none. */
static Signal deconvolve(Arena *arena, Signal y, Signal h)
{
    const size_t first = first_above(h, FAINTEST_TAP);
    const Signal x =
        signal_copy(arena, signal_slice(y, first < h.count ? first : y.count, y.count));
    LIST(size_t) delays = {0};
    for (size_t d = first + 1; d < h.count && delays.count < MOST_DECONVOLVED; d++) {
        if (fabs(h.at[d]) > FAINTEST_TAP) {
            LIST_ADD(arena, delays, d - first);
        }
    }
    const size_t block = delays.count > 0 ? delays.at[0] : x.count;
    for (size_t n = 0; n < x.count; n += block) {
        const Signal known = signal_slice(x, n, block);
        signal_scale(known, 1 / h.at[first]);
        for (size_t i = 0; i < delays.count; i++) {
            signal_add(signal_slice(x, n + delays.at[i], block), known,
                       -h.at[first + delays.at[i]]);
        }
    }
    return x;
}

/* What is left when the echoes are taken out as the variant makes them. `tail` is the share of the
 * answer's peak that is left where only echoes should be; it is cut off if that is next to none. */
static Signal dry_signal(const Listener *listener, const Params *wet, const Hypothesis *variant,
                         double *tail)
{
    Arena *arena = listener->arena;
    const Signal y = listener->x;
    const Patch *patch = hypothesis_patch(arena, variant, wet, y.count, NULL);
    const Echoes echoes = reverb_echoes(hypothesis_params(arena, variant, wet, y.count));
    const Signal impulse = signal_new(arena, y.count, y.fs);
    impulse.at[0] = 1;
    const Signal x = deconvolve(arena, y, patch->stage.echoes(patch, echoes, impulse));
    const size_t count =
        y.count - min_size(sample_count(vector_peak(echoes.delays_s), y.fs), y.count);
    /* A variant that shortens the delays has to silence the tail of those that were asked for. */
    const size_t asked = sample_count(vector_peak(reverb_echoes(wet).delays_s), y.fs);
    const Signal rest = signal_slice(x, y.count - min_size(asked, y.count), x.count);
    *tail = count > 0 && rest.count > 0 ? signal_peak(rest) / signal_peak(y) : 1;
    return *tail < CORNERS ? signal_slice(x, 0, count) : x;
}

/* With the echoes known, what they leave is an answer to the melody lab. */
static bool guess_melody(Listener *listener, const Params *wet, Hypothesis variant)
{
    double tail;
    const Signal x = dry_signal(listener, wet, &variant, &tail);
    Params *dry = params_copy(listener->arena, wet);
    set_number(dry, "signal", SIGNAL_DRY);
    Subject subject = subject_with(listener->subject, dry, x);
    subject.ceiling = INFINITY;
    const Own own = signal_peak(x) > 0 && isfinite(signal_energy(x))
                        ? find_own(&subject, listener->loose, NAMED_MISTAKES)
                        : (Own){0};
    if (own.found.explained) {
        set_number(offer(listener, own.subject.params), "signal", SIGNAL_WET);
        listener->variants = variant.variant_count > 0
                                 ? with_variant(own.found.hypothesis, variant.variants[0])
                                 : own.found.hypothesis;
    }
    return own.found.explained;
}

/* Tries each variant of the reverb. The student's is the one that leaves a silent tail once its
 * echoes are taken out. If the tail was cut off, that test fails, and the right reverb is tried
 * first. Then it is tried with its delays rounded down or, if the answer starts late, without the
 * dry signal. */
void guess_under_echoes(Listener *listener, const Params *wet)
{
    const Variants variants = listener->subject->variants;
    Hypothesis best = {0};
    double least;
    dry_signal(listener, wet, &best, &least);
    for (size_t v = 0; v < variants.count; v++) {
        const Variant *variant = variants.at[v];
        if (variant->stages.echoes != NULL || variant->change != NULL) {
            const ArenaMark scratch = arena_mark(listener->arena);
            const Hypothesis tried = with_variant((Hypothesis){0}, variant);
            double tail;
            dry_signal(listener, wet, &tried, &tail);
            if (tail < fmin(MUCH_BETTER * least, CORNERS)) {
                best = tried;
                least = tail;
            }
            arena_release(listener->arena, scratch);
        }
    }
    const Hypothesis down = with_id(listener, (Hypothesis){0}, "delay-rounding");
    const Params *rounded = hypothesis_params(listener->arena, &down, wet, 0);
    const bool late = first_loud(listener->subject, 0) > sample_count(LATE_S, listener->x.fs);
    if (least < CORNERS || (!late && same_value(value_of(wet->values, "delays"),
                                                value_of(rounded->values, "delays")))) {
        guess_melody(listener, wet, best);
        return;
    }
    size_t *work = listener->subject->work;
    const size_t kept = *work / 2;
    *work -= kept;
    const bool found = guess_melody(listener, wet, best);
    *work += kept;
    if (!found) {
        guess_melody(listener, wet,
                     late ? with_id(listener, (Hypothesis){0}, "dry-missing") : down);
    }
}
