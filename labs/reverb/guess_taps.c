/* The echoes of a dry signal that is known. They are peeled off in their order of arrival: each
 * begins where the answer parts from the dry signal with the echoes so far. */
#include "reverb/guess.h"

enum {
    LONGEST_LEAD = 4096, /* samples from an echo's start to its first sign */
    FITTED = 16384,      /* samples after the last tap that the gains are fitted to */
    FEWEST_PRODUCTS = 3, /* so many taps that are echoes of echoes are no coincidence */
};

/* An echo's delay is found from so many samples after its first sign. The shorter stretch is for
 * echoes that come close together. */
static const size_t STRETCHES[] = {256, 96};
/* What is left has to be this much like the dry signal's start to be its echo. */
static const double LIKE_DRY = 0.8;

static Signal source_of(const Taps *taps, size_t index, Signal dry, Signal y)
{
    return taps->fed_back && index > 0 ? y : dry;
}

/* Fits the gains to the samples before `end`, and fills `left` with all that they leave. */
static void fit_gains(Arena *arena, Taps *taps, Signal dry, Signal y, size_t end, Signal left)
{
    const ArenaMark scratch = arena_mark(arena);
    Signal copies[MOST_TAPS];
    end = min_size(min_size(end, y.count),
                   taps->delays[taps->count - 1] + first_above(dry, 0) + FITTED);
    for (size_t i = 0; i < taps->count; i++) {
        copies[i] = signal_new(arena, end, y.fs);
        signal_add(signal_slice(copies[i], taps->delays[i], end), source_of(taps, i, dry, y), 1);
    }
    const Equations equations = normal_equations(copies, taps->count, y);
    solve_equations(&equations, 1e-12, 1e-300, taps->gains);
    signal_fill(left, 0);
    signal_add(left, y, 1);
    for (size_t i = 0; i < taps->count; i++) {
        signal_add(signal_slice(left, taps->delays[i], y.count), source_of(taps, i, dry, y),
                   -taps->gains[i]);
    }
    arena_release(arena, scratch);
}

/* The delay of the echo whose first sign is at `sign`; false when it is no echo. */
static bool find_delay(Signal dry, Signal left, size_t sign, size_t stretch, size_t earliest,
                       size_t *delay)
{
    const size_t onset = first_above(dry, 0);
    const size_t lead = min_size(LONGEST_LEAD, first_above(dry, signal_peak(dry) / 2) - onset);
    const size_t from = sign - min_size(sign, lead);
    const Signal heard = signal_slice(left, from, sign - from + stretch);
    double most = 0;
    for (size_t start = max_size(from, earliest + onset); start <= sign; start++) {
        const Signal part = signal_slice(heard, start - from, heard.count);
        const Signal model = signal_slice(dry, onset, part.count);
        const double product = signal_dot(part, model);
        const double share = product * product / signal_energy(model) / signal_energy(heard);
        *delay = share > most ? start - onset : *delay;
        most = fmax(most, share);
    }
    return most > LIKE_DRY;
}

static Taps find_taps(Arena *arena, Signal dry, Signal y, double noise, bool fed_back,
                      size_t stretch)
{
    const ArenaMark scratch = arena_mark(arena);
    const Signal left = signal_copy(arena, y);
    Taps taps = {.reached = first_above(y, noise), .fed_back = fed_back};
    while (taps.reached < y.count && taps.count < MOST_TAPS &&
           find_delay(dry, left, taps.reached, stretch,
                      taps.count == 0 ? 0 : taps.delays[taps.count - 1] + 1,
                      &taps.delays[taps.count])) {
        taps.count++;
        /* A gain from a few samples is a little off, and that shows later as if it were an echo. */
        for (size_t end = taps.reached + stretch;; end = taps.reached - MARGIN) {
            fit_gains(arena, &taps, dry, y, end, left);
            taps.reached = first_above(left, noise);
            if (taps.reached < end + 2 * (size_t)MARGIN) {
                break;
            }
        }
    }
    arena_release(arena, scratch);
    return taps;
}

bool is_echo_of_echo(const Taps *taps, const Taps *own, size_t index)
{
    for (size_t a = 1; a < own->count; a++) {
        for (size_t b = 1; b < index; b++) {
            const double product = own->gains[a] * taps->gains[b] / taps->gains[0];
            if (own->delays[a] + taps->delays[b] == taps->delays[index] &&
                fabs(taps->gains[index]) > fabs(product) * (1 - SAME_GAIN)) {
                return true;
            }
        }
    }
    return false;
}

/* Leaves out the taps that are echoes of echoes, which feedback makes. They stay if they are evenly
 * spaced and stop while still audible, since a student may have chosen such a list. */
Taps without_feedback(Taps taps, size_t length, double noise)
{
    Taps own = taps;
    bool even = true;
    own.count = 1;
    for (size_t i = 1; i < taps.count; i++) {
        even &= taps.delays[i] == i * taps.delays[1];
        if (!is_echo_of_echo(&taps, &own, i)) {
            own.delays[own.count] = taps.delays[i];
            own.gains[own.count++] = taps.gains[i];
        }
    }
    const size_t last = taps.count - 1;
    const bool ends = taps.count < MOST_TAPS && last > 0 &&
                      taps.delays[last] + taps.delays[1] < length &&
                      fabs(taps.gains[last] * taps.gains[1] / taps.gains[0]) > 10 * noise;
    return !taps.fed_back && taps.count >= own.count + FEWEST_PRODUCTS && !(even && ends) ? own
                                                                                          : taps;
}

Hypothesis with_id(const Listener *listener, Hypothesis hypothesis, const char *id)
{
    const Variant *variant = variant_named(listener->subject, id);
    return variant == NULL ? hypothesis : with_variant(hypothesis, variant);
}

void offer_taps(Listener *listener, const Params *asked, Taps taps)
{
    /* Without the dry signal, the first tap is an echo too. */
    const size_t first = taps.delays[0] == 0;
    const Vector delays_s = vector_new(listener->arena, taps.count - first);
    const Vector gains = vector_new(listener->arena, delays_s.count);
    for (size_t i = 0; i < delays_s.count; i++) {
        delays_s.at[i] = (double)taps.delays[first + i] / listener->x.fs;
        gains.at[i] = taps.gains[first + i] / (first == 1 && !taps.fed_back ? taps.gains[0] : 1);
    }
    const bool both = frees_name(listener->loose, "delays") && frees_name(listener->loose, "gains");
    if (delays_s.count > 0 && (both || delays_s.count == numbers(asked, "delays").count)) {
        Params *start = offer(listener, asked);
        take_numbers(listener, start, "delays", delays_s);
        take_numbers(listener, start, "gains", gains);
        if (first == 0) {
            listener->variants = with_id(listener, listener->variants, "dry-missing");
        }
        if (taps.fed_back && frees_name(listener->loose, "gains")) {
            listener->variants = with_id(listener, listener->variants, "feedback-reverb");
        }
    }
}

static bool is_better(const Taps *a, const Taps *b)
{
    return a->count > 0 &&
           (a->reached != b->reached ? a->reached > b->reached : a->count < b->count);
}

/* No reading, and each that counts a note's samples or takes their times in another way. Where
 * there are several voices, the two come together too. */
typedef LIST(Hypothesis) Clocks;
static Clocks clocks_of(const Listener *listener, Score score)
{
    const Variants variants = listener->subject->variants;
    Clocks clocks = {0};
    LIST_ADD(listener->arena, clocks, (Hypothesis){0});
    for (size_t v = 0; score.count > 0 && v < variants.count; v++) {
        if (variants.at[v]->role == ROLE_CLOCK && variants.at[v]->stages.pitch_hz == NULL) {
            LIST_ADD(listener->arena, clocks, with_variant((Hypothesis){0}, variants.at[v]));
        }
    }
    const size_t singles = score_voice_count(score) > 1 ? clocks.count : 0;
    for (size_t a = 1; a < singles; a++) {
        for (size_t b = a + 1; b < singles; b++) {
            const Hypothesis both = with_variant(clocks.at[a], clocks.at[b].variants[0]);
            if (both.variant_count == 2) {
                LIST_ADD(listener->arena, clocks, both);
            }
        }
    }
    return clocks;
}

/* The dry signal, under each way to count a melody's samples in turn. */
bool guess_echoes(Listener *listener, const Params *asked)
{
    Arena *arena = listener->arena;
    const Signal y = listener->x;
    const bool of_melody = asked->score.count > 0 && choice(asked, "signal") == SIGNAL_WET;
    const double noise = 2 * (listener->subject->tolerance + asked->input_step) +
                         (of_melody ? CORNERS * signal_peak(y) : 0);
    const Clocks clocks = clocks_of(listener, of_melody ? asked->score : (Score){0});
    Taps best = {0};
    for (size_t c = 0; c < clocks.count && best.reached < y.count; c++) {
        const ArenaMark scratch = arena_mark(arena);
        const Patch *patch = hypothesis_patch(arena, &clocks.at[c], asked, y.count, NULL);
        const Signal dry = patch->stage.input(patch);
        for (size_t i = 0; i < 2 * COUNT_OF(STRETCHES); i++) {
            const Taps taps =
                find_taps(arena, dry, y, noise, i % 2 == 1, min_size(STRETCHES[i / 2], dry.count));
            best = is_better(&taps, &best) ? taps : best;
        }
        arena_release(arena, scratch);
        listener->variants = best.reached < y.count ? listener->variants : clocks.at[c];
    }
    if (best.count > 0) {
        offer_taps(listener, asked, without_feedback(best, y.count, noise));
    }
    return best.reached == y.count;
}
