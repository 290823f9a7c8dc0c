/* Fitting FOFs to a call. */
#include "bird/bird.h"

/* A FOF's envelope, w(t)·e^(−π·bandwidth·t). */
static double envelope_at(Formant formant, double t)
{
    const double w = t < formant.attack_s ? (1 - cos(M_PI * t / formant.attack_s)) / 2 : 1;
    return w * exp(-M_PI * formant.bandwidth_hz * t);
}

typedef struct {
    Formant formant;
    double onset_s; /* from the target's start */
    double gain;
    double explained; /* the energy that it takes out of the target */
} Candidate;

/* A value has to be this many times another to count as larger. The search's steps land exactly on
 * its limits, and very short attacks all fit alike, so rounding would otherwise decide. */
static const double MORE = 1 + 1e-9;

/* Gives `tried` its least-squares gain, and keeps the better of the two. The target is an
 * amplitude. */
static void try_envelope(Candidate tried, Signal target, Candidate *best)
{
    /* Beyond these limits, a grain has died away before its attack is over, or never decays. */
    const Formant formant = tried.formant;
    if (formant.attack_s * formant.bandwidth_hz > MORE || formant.bandwidth_hz < 0.01 ||
        formant.attack_s > MORE * signal_duration_s(target) ||
        MORE * formant.attack_s * target.fs < 0.25) {
        return;
    }
    double shared = 0;
    double own = 0;
    for (size_t i = (size_t)ceil(tried.onset_s * target.fs); i < target.count; i++) {
        const double value = envelope_at(formant, (double)i / target.fs - tried.onset_s);
        shared += value * target.at[i];
        own += value * value;
    }
    if (shared > 0 && shared * shared > MORE * best->explained * own) {
        *best = (Candidate){formant, tried.onset_s, shared / own, shared * shared / own};
    }
}

static Candidate moved(Candidate from, double attack_octaves, double bandwidth_octaves,
                       double attacks_later)
{
    from.onset_s = fmax(0, from.onset_s + attacks_later * from.formant.attack_s);
    from.formant.attack_s *= exp2(attack_octaves);
    from.formant.bandwidth_hz *= exp2(bandwidth_octaves);
    return from;
}

/* Tries attacks and decays an octave apart. From the best, it steps to the best neighbour in
 * attack, decay and onset, and halves the step whenever there is none. */
static Candidate fit_envelope(Candidate guess, Signal target)
{
    enum { OCTAVES = 4, MAX_STEPS = 30 };
    Candidate best = guess;
    for (int a = OCTAVES; a >= -OCTAVES; a--) { /* of equal fits, the longest attack */
        for (int b = -OCTAVES; b <= OCTAVES; b++) {
            try_envelope(moved(guess, a, b, 0), target, &best);
        }
    }
    double step = 0.5;
    for (int i = 0; i < MAX_STEPS && step > 0.01; i++) {
        const Candidate from = best;
        for (int a = 1; a >= -1; a--) {
            for (int b = -1; b <= 1; b++) {
                for (int later = -1; later <= 1; later++) {
                    try_envelope(moved(from, a * step, b * step, later * step / 3), target, &best);
                }
            }
        }
        step = best.explained > from.explained ? step : step / 2;
    }
    return best;
}

/* How much two sinusoids this far apart overlap in the call's spectrogram, from 1 down to 0. */
static double overlap(const Original *call, double apart_hz)
{
    const double bins = apart_hz * call->frame_s;
    return exp(-0.4 * bins * bins);
}

/* The frequency at which a span of a contour spends most of its power. Its mean would not do: that
 * of a bell lies between two partials. */
static double busiest_hz(const Original *call, Contour contour, Span span)
{
    enum { CANDIDATES = 100 };
    double best_hz = contour.hz.at[span.first];
    double best = 0;
    for (size_t c = 0; c < span.count; c += span.count / CANDIDATES + 1) {
        double moment = 0;
        double power = 0;
        for (size_t i = span.first; i < span.first + span.count; i++) {
            const double a = contour.amplitude.at[i];
            const double weight =
                a * a * overlap(call, contour.hz.at[i] - contour.hz.at[span.first + c]);
            moment += weight * contour.hz.at[i];
            power += weight;
        }
        best_hz = power > best ? moment / power : best_hz;
        best = fmax(power, best);
    }
    return best_hz;
}

/* One FOF for a span of a contour: at its busiest frequency, with the envelope that best follows
 * its amplitude there. The FOF may start a little early, and is to fade over `tail` points after.
 */
static Grain fit_grain(Arena *arena, const Original *call, Contour contour, Span span, size_t tail)
{
    const double center_hz = busiest_hz(call, contour, span);
    const size_t early = min_size(span.first, sample_count(0.03, 1 / contour.step_s));
    const size_t first = span.first - early;
    const Signal target = signal_new(arena, early + span.count + tail, 1 / contour.step_s);
    for (size_t i = 0; i < min_size(target.count, contour.hz.count - first); i++) {
        const double there =
            contour.amplitude.at[first + i] * overlap(call, contour.hz.at[first + i] - center_hz);
        target.at[i] = i < early + span.count ? there : fmin(there, target.at[i - 1]);
    }
    const double length_s = (double)span.count * contour.step_s;
    const Candidate best = fit_envelope(
        (Candidate){{center_hz, 1 / length_s, length_s / 16}, (double)early * contour.step_s},
        target);
    return (Grain){best.formant, best.gain,
                   round(((double)first * contour.step_s + best.onset_s) * call->signal.fs)};
}

/* From where a contour first comes within 20 dB of its top. */
static Span sounding_span(Contour contour)
{
    const double floor = vector_peak(contour.amplitude) / 10;
    size_t first = 0;
    while (first + 2 < contour.amplitude.count && contour.amplitude.at[first + 1] < floor) {
        first++;
    }
    return (Span){first, contour.amplitude.count - first};
}

/* The grain of the contour fit. Repeated once a period, such grains add up to a sinusoid, and they
 * die away within a few periods, so that the sum follows the call closely. */
static Formant following_formant(double hz)
{
    return (Formant){hz, hz / 6, 2.5 / hz};
}

/* A train of them at `hz` has a fundamental of 2·hz·|S(hz)|, which is the same at every pitch. */
static double following_gain(void)
{
    return 1 / formant_harmonic(following_formant(1), 1);
}

/* Starts a grain at each whole cycle of the ridge's phase. Most of a grain sounds some periods
 * after its start, so it takes the amplitude from that far ahead. */
static void add_following_grains(Arena *arena, GrainSum *sum, Contour ridge)
{
    const double delay_periods = 3;   /* the centroid of the grain's envelope */
    const double length_periods = 24; /* by when it has fallen by 100 dB */
    const double gain = following_gain();
    for (double t = 0; t < (double)sum->count / sum->fs;) {
        const double hz = contour_hz(ridge, t);
        const double amplitude = contour_amplitude(ridge, t + delay_periods / hz);
        LIST_ADD(arena, sum->grains,
                 (Grain){following_formant(hz), gain * amplitude, t * sum->fs,
                         sample_count(t + length_periods / hz, sum->fs)});
        t += 1 / hz;
    }
}

Grain loudest_following_grain(Contour ridge)
{
    const size_t top = strongest_bin(ridge.amplitude, 0);
    return (Grain){following_formant(ridge.hz.at[top]), following_gain() * ridge.amplitude.at[top]};
}

GrainSum fit_grains(Arena *arena, const Original *call, FitKind fit)
{
    GrainSum fitted = {.count = call->signal.count, .fs = call->signal.fs};
    const Spans syllables = find_syllables(arena, call->ridge);
    if (fit == FIT_SINGLE) {
        const Span last = syllables.at[syllables.count - 1];
        const Span all = {syllables.at[0].first, last.first + last.count - syllables.at[0].first};
        LIST_ADD(arena, fitted.grains, fit_grain(arena, call, call->ridge, all, all.count));
    } else if (fit == FIT_SYLLABLES) {
        for (size_t i = 0; i < syllables.count; i++) {
            LIST_ADD(arena, fitted.grains,
                     fit_grain(arena, call, call->ridge, syllables.at[i], syllables.at[i].count));
        }
    } else if (fit == FIT_CONTOUR) {
        add_following_grains(arena, &fitted, call->ridge);
    } else if (fit == FIT_PARTIALS) {
        const Contours partials = follow_partials(arena, call->signal, FITTED_PARTIALS);
        for (const Contour *each = partials.at; each < partials.at + partials.count; each++) {
            LIST_ADD(arena, fitted.grains, fit_grain(arena, call, *each, sounding_span(*each), 0));
        }
    }
    return fitted;
}

Framing error_framing(const Original *call)
{
    return framing_of(call->signal, call->frame_s, call->frame_s / 2, 1);
}

double fit_likeness(Arena *arena, const Original *call, Signal fitted)
{
    const ArenaMark scratch = arena_mark(arena);
    const Stft original = stft_of(arena, call->signal, error_framing(call));
    const Stft imitation = stft_of(arena, fitted, error_framing(call));
    const double likeness = stft_likeness(&original, &imitation);
    arena_release(arena, scratch);
    return likeness;
}
