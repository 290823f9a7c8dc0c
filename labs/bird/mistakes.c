/* No one imitation is right, so a student's is held against the lab's own fit of the same kind. */
#include "analysis/fft.h"
#include "bird/bird.h"

/* The share of the likeness of the lab's fit that passes. A fixed FOF gets more room, since a
 * choice by eye or ear falls well short of the best one. */
static const double ENOUGH[] = {
    [FIT_SINGLE] = 0.5, [FIT_SYLLABLES] = 0.7, [FIT_CONTOUR] = 0.8, [FIT_PARTIALS] = 0.8};

/* Where x first comes within 12 dB of its peak. */
static double first_sound_s(Signal x)
{
    const double audible = signal_peak(x) / 4;
    size_t n = 0;
    while (fabs(x.at[n]) < audible) {
        n++;
    }
    return (double)n / x.fs;
}

/* The answer may start where the call does, where the whole recording does, or with its first
 * sound. This gives its frames under the best of these, and their likeness. */
static double align(Arena *arena, const Original *call, const Stft *original, Signal answer,
                    Stft *aligned)
{
    const double starts_s[] = {0, call->start_s,
                               first_sound_s(answer) - first_sound_s(call->signal)};
    double best = -1;
    for (size_t i = 0; i < COUNT_OF(starts_s); i++) {
        Framing framing = original->framing;
        framing.first_s = starts_s[i];
        const Stft frames = stft_of(arena, answer, framing);
        const double likeness = stft_likeness(original, &frames);
        if (likeness > best) {
            best = likeness;
            *aligned = frames;
        }
    }
    return best;
}

static double strongest_hz(Arena *arena, const Stft *stft)
{
    const Spectrum mean = stft_mean(arena, stft);
    return (double)strongest_bin(mean.amplitude, 0) * mean.bin_hz;
}

/* x at another rate, along straight lines. A call lies far below fs/2, so that is near enough. */
static Signal at_rate(Arena *arena, Signal x, double fs)
{
    const Signal y = signal_new(arena, sample_count((double)(x.count - 1) / x.fs, fs), fs);
    for (size_t n = 0; n < y.count; n++) {
        const double at = (double)n * x.fs / fs;
        const size_t before = min_size((size_t)at, x.count - 2);
        y.at[n] = x.at[before] + (at - (double)before) * (x.at[before + 1] - x.at[before]);
    }
    return y;
}

/* A fit follows the call's spectrogram, but not each of its periods. An answer that does, at some
 * delay and over most of the call, is the call itself. */
static bool is_the_call(Arena *arena, Signal call, Signal answer)
{
    const double copied = 0.9; /* of the answer's energy, where the two overlap */
    const double most_of_the_call = 0.5;
    const ArenaMark scratch = arena_mark(arena);
    const Signal x = answer.fs == call.fs ? answer : at_rate(arena, answer, call.fs);
    /* The cross-correlation is largest at the delay that fits best. A negative delay shows at its
     * far end. */
    Fft *fft = fft_new(arena, power_of_two_from(x.count + call.count));
    fft_of(fft, call);
    const double complex *original = arena_copy(arena, fft->bins, fft->bin_count, sizeof *original);
    fft_of(fft, x);
    for (size_t k = 0; k < fft->bin_count; k++) {
        fft->bins[k] *= conj(original[k]);
    }
    fft_inverse(fft);
    size_t lag = 0;
    for (size_t n = 0; n < fft->size; n++) {
        lag = fabs(fft->time[n]) > fabs(fft->time[lag]) ? n : lag;
    }
    const Signal theirs = signal_slice(x, lag < x.count ? lag : 0, call.count);
    const Signal ours = signal_slice(call, lag < x.count ? 0 : fft->size - lag, theirs.count);
    const double product = signal_dot(theirs, ours);
    const bool same = signal_energy(ours) > most_of_the_call * signal_energy(call) &&
                      product * product > copied * signal_energy(ours) *
                                              signal_energy(signal_slice(theirs, 0, ours.count));
    arena_release(arena, scratch);
    return same;
}

static Judgement poor_fit(double score, const char *evidence)
{
    return (Judgement){false, score, "poor-fit", evidence};
}

static Judgement judge_imitation(Arena *arena, const Params *params, Signal answer)
{
    const Imitation *own = params->prepared;
    const Original *call = &own->call;
    if (!isfinite(signal_energy(answer))) {
        return poor_fit(0, "Some samples are not finite, so there is no spectrogram to compare.");
    }
    if (signal_peak(answer) == 0) {
        return poor_fit(0, string_printf(arena,
                                         "All %zu samples are 0: the spectrogram error is 100 %%.",
                                         answer.count));
    }
    if (is_the_call(arena, call->signal, answer)) {
        return (Judgement){false, 0, "recording",
                           "This is the original itself, period for period. Imitate it with FOFs."};
    }
    /* The case `original` has no fit to compare with, so the simplest fit sets the standard. */
    const FitKind fit = own->fit == FIT_NONE ? FIT_SINGLE : own->fit;
    const GrainSum grains = fit == own->fit ? own->grains : fit_grains(arena, call, fit);
    const double standard = fit_likeness(arena, call, grains_signal(arena, &grains, 0));

    const Stft original = stft_of(arena, call->signal, error_framing(call));
    Stft frames;
    const double likeness = align(arena, call, &original, answer, &frames);
    const char *errors =
        string_printf(arena,
                      "The spectrogram error is %.1f %%; the lab's `%s` fit has %.1f %%, and up to "
                      "%.1f %% passes.",
                      likeness_to_error(likeness), string_split(arena, FIT_NAMES, "|").at[fit],
                      likeness_to_error(standard), likeness_to_error(ENOUGH[fit] * standard));

    const double purity = stft_purity(&frames);
    const double call_purity = stft_purity(&original);
    if (likeness > 0 && purity < call_purity / 2) {
        return poor_fit(
            0, string_printf(
                   arena,
                   "This is noise rather than a formant: the strongest peak "
                   "of each frame holds %.0f %% of the power, and in the original %.0f %%. %s",
                   100 * purity, 100 * call_purity, errors));
    }
    if (likeness < ENOUGH[fit] * standard) {
        return poor_fit(
            likeness / standard,
            string_printf(
                arena,
                "%s Your sound is strongest near %.0f Hz, and the original near %.0f Hz. Match its "
                "frequency first, and then when it starts and how fast it decays.",
                errors, strongest_hz(arena, &frames), strongest_hz(arena, &original)));
    }
    return (Judgement){true, 1, NULL, errors};
}

const Checking BIRD_CHECKING = {.free_rate = true, .judge = judge_imitation};
