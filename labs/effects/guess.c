/* A student's own note, chain and envelope. The chain is built up an effect at a time, on a short
 * and loud excerpt; the envelope is what is then left of the whole. */
#include "effects/guess.h"
#include "analysis/amplitude.h"
#include "analysis/fft.h"
#include "analysis/outline.h"
#include "lab/chain.h"

enum { EXCERPT = 2048, RATE_SAMPLES = 1 << 17 };

/* A lead this near to a sample is an index from 1. */
static const double WHOLE_LEAD = 0.1;
/* Over so long, the level hardly shows a sine's periods or a tremolo's. */
static const double LEVEL_REACH_S = 0.035;
/* A tremolo bends the segments when the level's logarithm swings by this much, as an RMS. It shows
 * when it swings so many times. */
static const double LEAST_SWING = 0.02;
static const double FEWEST_SWINGS = 3;
/* An exponential release shows only where the signal stops, so it is given room at first. */
static const double SPARE_RELEASE = 0.02;

void take_times(const Listener *listener, Params *params, Segments heard)
{
    take_number(listener, params, "attack", heard.at[ATTACK].duration_s);
    take_number(listener, params, "decay", heard.at[DECAY].duration_s);
    take_number(listener, params, "hold", heard.at[SUSTAIN].duration_s);
    take_number(listener, params, "release",
                heard.at[RELEASE].duration_s + (heard.at[RELEASE].duration_s > 0
                                                    ? SPARE_RELEASE * segments_duration_s(heard)
                                                    : 0));
}

static Params *with_chain(const Listener *listener, const Params *asked, const Rig *rig,
                          bool own_effects)
{
    Params *start = params_copy(listener->arena, asked);
    Chain *chain = &value_of(start->values, "chain")->chain;
    if (own_effects) {
        *chain = (Chain){arena_copy(listener->arena, rig->effects, rig->count, sizeof(Effect)),
                         rig->count, rig->count};
    }
    for (size_t i = 0; i < rig->count; i++) {
        const EffectKind *kind = rig->effects[i].kind;
        for (size_t k = 0; k < EFFECT_ARGUMENTS && kind->arguments[k].name != NULL; k++) {
            const char *name =
                string_printf(listener->arena, "%s:%s", kind->name, kind->arguments[k].name);
            /* A fuzz's gain below 0 is the mistake in its exponent, and has a name. */
            const double value = rig->effects[i].arguments[k];
            if (frees_name(listener->loose, name)) {
                chain->at[i].arguments[k] = kind == &FUZZ ? fabs(value) : value;
            }
        }
    }
    return start;
}

/* The loudest `count` samples, or fewer, in the middle of one of the segments, whose corners may be
 * far off. */
static Span loud_excerpt(Signal level, Segments segments, size_t count)
{
    const size_t margin = sample_count(1.5 * LEVEL_REACH_S, level.fs);
    Span best = {0, min_size(count, level.count)};
    double most = 0;
    size_t first = 0;
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        const size_t length =
            min_size(sample_count(segments.at[i].duration_s, level.fs), level.count - first);
        const size_t room = length - min_size(length, 2 * margin);
        const Span span = {first + margin + (room - min_size(room, count)) / 2,
                           min_size(room, count)};
        const double energy = signal_energy(signal_slice(level, span.first, span.count));
        best = energy > most && span.count >= EXCERPT / 4 ? span : best;
        most = span.count >= EXCERPT / 4 ? fmax(most, energy) : most;
        first += length;
    }
    return best;
}

/* The segments that the level of y follows. A slow tremolo would bend them, so whatever repeats in
 * what they leave is taken out, and they are found again. */
static HeardEnvelopes rough_segments(const Listener *listener, Signal level)
{
    enum { ROUNDS = 2, HARMONICS = 4 };
    Arena *arena = listener->arena;
    HeardEnvelopes rough = hear_segments(listener, level, (Signal){0}, true);
    const Signal swing = signal_new(arena, level.count, level.fs);
    for (size_t round = 0; round < ROUNDS && rough.count > 0; round++) {
        fill_exp_segments(swing, rough.at[0]);
        for (size_t n = 0; n < swing.count; n++) {
            swing.at[n] = level.at[n] > 0 ? log(level.at[n] / swing.at[n]) : 0;
        }
        const double mean = creal(dtft(swing, 0)) / (double)swing.count;
        for (size_t n = 0; n < swing.count; n++) {
            swing.at[n] -= mean;
        }
        const Peaks lines =
            signal_rms(swing) > LEAST_SWING ? strong_peaks(arena, swing, 1) : (Peaks){0};
        if (lines.count == 0 || lines.at[0].hz * signal_duration_s(level) < FEWEST_SWINGS) {
            break;
        }
        const Signal steady = signal_new(arena, level.count, level.fs);
        for (size_t k = 1; k <= HARMONICS; k++) {
            const double hz = (double)k * lines.at[0].hz;
            const double complex line = 2 * dtft(swing, hz) / (double)swing.count;
            add_sine(steady, cabs(line), hz, carg(line) + COSINE);
        }
        for (size_t n = 0; n < steady.count; n++) {
            steady.at[n] = level.at[n] * exp(-steady.at[n]);
        }
        rough = hear_segments(listener, steady, (Signal){0}, true);
    }
    return rough;
}

void guess_effects(Listener *listener, const Params *asked)
{
    Arena *arena = listener->arena;
    const Signal y = listener->x;
    const bool of_input = is_set(asked, "input");
    if (!of_input && choice(asked, "source") != SOURCE_SINE) {
        return;
    }
    Signal x = signal_slice(asked->input, 0, y.count);
    Signal flat = signal_slice(y, 0, x.count);
    double f0_hz = NAN;
    Span span = {0, x.count};
    if (!of_input) {
        const Signal level = amplitude_envelope(arena, y, sample_count(LEVEL_REACH_S, y.fs));
        const HeardEnvelopes rough = rough_segments(listener, level);
        const Outline outline = outline_of(arena, y);
        const Span loud = loudest_span(&outline, (Span){0, y.count}, RATE_SAMPLES);
        const Peaks lines = strong_peaks(arena, signal_slice(y, loud.first, loud.count), 1);
        if (lines.count == 0 || rough.count == 0) {
            return;
        }
        f0_hz = lines.at[0].hz;
        x = signal_new(arena, y.count, y.fs);
        add_sine(x, 1, f0_hz, 0);
        flat = signal_copy(arena, y);
        const Signal envelope = signal_new(arena, y.count, y.fs);
        fill_exp_segments(envelope, rough.at[0]);
        for (size_t n = 0; n < y.count; n++) {
            flat.at[n] /= envelope.at[n];
        }
        span = loud_excerpt(level, rough.at[0], max_size(EXCERPT, sample_count(3 / f0_hz, y.fs)));
    } else if (x.count > 2 * (size_t)EXCERPT) {
        const Outline outline = outline_of(arena, x);
        span = loudest_span(&outline, span, 2 * (size_t)EXCERPT);
    }
    if (span.count <= 2 * (size_t)SETTLING) {
        return;
    }
    const size_t from = span.first - min_size(span.first, RATE_SAMPLES / 2);
    const Chain effects = effects_to_try(arena, signal_slice(x, from, RATE_SAMPLES),
                                         signal_slice(flat, from, RATE_SAMPLES), f0_hz);
    const Passage excerpt = {arena,
                             signal_slice(x, span.first, span.count),
                             signal_slice(y, span.first, span.count),
                             (double)span.first / y.fs,
                             f0_hz,
                             frees_name(listener->loose, "tremolo:depth") ||
                                 frees_name(listener->loose, "fuzz:mix")};
    const bool own_effects = frees_name(listener->loose, "chain") && !listener->loose->same_effects;
    const Rigs rigs = own_effects ? search_chains(listener, asked, &excerpt, effects)
                                  : fit_asked_chain(&excerpt, effects_chain(asked), effects);
    if (rigs.count > 0 && fabs(rigs.at[rigs.count - 1].lead - 1) < WHOLE_LEAD) {
        take_index_from_one(listener);
    }
    for (size_t i = rigs.count; i-- > 0;) {
        Params *start = with_chain(listener, asked, &rigs.at[i], own_effects);
        if (of_input) {
            offer(listener, start);
        } else {
            take_pitch(listener, start, f0_hz);
            HeardEnvelopes envelopes =
                hear_segments(listener, y, rig_output(&rigs.at[i], x, 0), true);
            envelopes.count = min_size(envelopes.count, i + 1 == rigs.count ? 2 : 1);
            offer_envelopes(listener, (Starts){&start, 1}, envelopes, take_times);
        }
    }
}
