/* What saving did to an answer: its rounding, and samples that are no usable numbers. */
#include "check/checker.h"
#include "check/search/blemishes.h"

/* Beyond the one a sample has blown up, and below the other it is too small to be squared. */
static const double LARGEST_SAMPLE = 1e12;
static const double SMALLEST_PEAK = 1e-20;
/* A few short decimals can be exact, so rounding counts only up to these shares: of the peak for a
 * fixed step, and of each sample for a number of figures. */
static const double MOST_STEP = 0.01;
static const double MOST_RELATIVE_STEP = 1e-3;
/* Rounding finer than this is that of 32-bit floats, which is not worth a note. */
static const double FLOAT_STEP = 2e-7;
/* A peak within these of 1, above and below, may be where the signal was clipped. */
static const double OVER_FULL_SCALE = 1e-5;
static const double UNDER_FULL_SCALE = 1e-9;

bool is_usable(double sample)
{
    return fabs(sample) < LARGEST_SAMPLE;
}

size_t count_unusable(Signal x, size_t *first)
{
    if (signal_energy(x) < LARGEST_SAMPLE) { /* as nearly always, and this is quick to see */
        return 0;
    }
    size_t count = 0;
    for (size_t n = x.count; n-- > 0;) {
        *first = is_usable(x.at[n]) ? *first : n;
        count += is_usable(x.at[n]) ? 0 : 1;
    }
    return count;
}

/* What can be judged of an answer with samples that are not numbers or have blown up: the part
 * before them. Where they are few, or come at the very start as 0/0 does, they are taken for 0. */
static Signal usable_part(Arena *arena, Signal x)
{
    size_t count = x.count;
    const size_t unusable = count_unusable(x, &count);
    const bool few = unusable <= MOST_BAD_SAMPLES && is_usable(x.at[x.count - 1]);
    if (unusable == 0 || (count >= FEWEST_SAMPLES && !few)) {
        return signal_slice(x, 0, count);
    }
    const Signal mended = signal_copy(arena, x);
    for (size_t n = 0; n < x.count; n++) {
        mended.at[n] = is_usable(x.at[n]) ? x.at[n] : 0;
    }
    return mended;
}

Subject subject_of(Arena *arena, const Samples *samples, const Checker *checker)
{
    Signal x = usable_part(arena, samples->signal);
    double peak = signal_peak(x);
    if (peak < SMALLEST_PEAK) {
        x = signal_new(arena, x.count, x.fs);
        peak = 0;
    }
    const double step = fmin(samples->precision.step, MOST_STEP * peak);
    const double ceiling = 1 - 2 * step - UNDER_FULL_SCALE;
    return (Subject){
        .arena = arena,
        .answer = x,
        .tolerance = sample_tolerance(checker->options) * peak + 2 * step,
        .relative_tolerance = 2 * fmin(samples->precision.relative_step, MOST_RELATIVE_STEP),
        .ceiling = peak >= ceiling && peak <= 1 + OVER_FULL_SCALE ? ceiling : INFINITY,
        .any_length = x.count < samples->signal.count,
        .allowed = checker->allowed,
    };
}

void report_unusable(Arena *arena, Signal x, size_t first, size_t count, bool rest_is_right,
                     Verdict *verdict)
{
    diagnose(arena, verdict, "nan", rest_is_right ? COST_MISTAKE : COST_EVERYTHING,
             isnan(x.at[first])
                 ? "The signal is NaN at sample %zu, and is no usable number at %zu samples in "
                   "all. Look for 0/0, as in x./abs(x) at x = 0, or for Inf/Inf after a blow-up."
                 : "The signal blows up at sample %zu, and is no usable number at %zu samples in "
                   "all. Look for a wrong sign in an exponent or in a filter's feedback.",
             first + 1, count);
}

void report_storage(Arena *arena, const Samples *samples, CheckOptions options, Verdict *verdict)
{
    if (samples->bits > 0) {
        allow(arena, verdict, options, "rounding",
              string_printf(arena, "The samples are rounded to %d bits.", samples->bits));
    } else if (samples->lossy) {
        strings_add_once(
            arena, &verdict->notes,
            "The file is compressed with loss, which changes its samples. Save it as WAV or FLAC.");
    } else if (verdict->passed &&
               samples->precision.step + samples->precision.relative_step > FLOAT_STEP &&
               verdict->largest_difference > sample_tolerance((CheckOptions){.strict = true}) *
                                                 signal_peak(samples->signal)) {
        allow(arena, verdict, options, "rounding",
              "The samples are rounded to the digits that the file has.");
    }
}
