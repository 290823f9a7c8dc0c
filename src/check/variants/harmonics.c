/* How students' programs add harmonics. */
#include "check/variants/shared.h"

double highest_sample(Signal y)
{
    const double maximum = signal_maximum(y);
    return maximum > 0 ? maximum : signal_peak(y);
}

static void divide_by_maximum(Signal y, double peak)
{
    signal_scale(y, peak / highest_sample(y));
}

void leave_as_it_is(Signal y, double peak)
{
    (void)y, (void)peak;
}

static Signal normalise_tune(const Patch *patch)
{
    Patch inside = PATCH_INSIDE(patch, sound);
    if (patch->score.count <= 1) {
        return inside.stage.sound(&inside);
    }
    inside.stage.normalise = leave_as_it_is;
    const Signal y = inside.stage.sound(&inside);
    signal_scale_to_peak(y, 1);
    return y;
}

/* Harmonic k is played as harmonic k + `amount`. */
static void shift_harmonic(const Patch *patch, Harmonic harmonic, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, harmonic);
    harmonic.k = (size_t)((double)harmonic.k + variant_of(&inside)->amount);
    inside.stage.harmonic(&inside, harmonic, y);
}

/* Harmonic k is at f0 + k Hz. */
static void add_number_to_pitch(const Patch *patch, Harmonic harmonic, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, harmonic);
    harmonic.f0_hz += (double)harmonic.k;
    harmonic.k = 1;
    inside.stage.harmonic(&inside, harmonic, y);
}

static void keep_last_amplitude(Change change)
{
    const Vector amplitudes = numbers(change.params, "amps");
    signal_fill((Signal){amplitudes.at, amplitudes.count - 1}, 0);
}

const Variant HARMONIC_VARIANTS[] = {
    {READING, "max-y",
     "The sum is divided by max(y), not max(abs(y)), so its troughs may pass the peak.",
     .stages.normalise = divide_by_maximum},
    {MISTAKE, "harmonic-off-by-one",
     "Every amplitude sits one harmonic too high. The first belongs to 1*f0.",
     .stages.harmonic = shift_harmonic, .amount = 1},
    {MISTAKE, "harmonic-off-by-one",
     "Every amplitude sits one harmonic too low, the first at 0 Hz. It belongs to 1*f0. A phase "
     "that is added outside its sine gives a constant too.",
     .stages.harmonic = shift_harmonic, .amount = -1},
    {MISTAKE, "wrong-tone", "The partials are at f0 + k Hz. Harmonic k belongs at k*f0.",
     .stages.harmonic = add_number_to_pitch},
    {MISTAKE, "parameter:amps",
     "Only the last harmonic is there. In the loop, add each to the sum: y = y + …",
     keep_last_amplitude, .flag = "amps"},
    {MISTAKE, "not-normalised",
     "The sum of the harmonics is not normalised. Divide it by max(abs(y)).",
     .stages.normalise = leave_as_it_is},
    {READING, "not-normalised", "The tune is normalised as a whole, not note by note.",
     .stages.sound = normalise_tune},
    {0},
};

static void sine_for_cosine(const Patch *patch, Harmonic harmonic, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, harmonic);
    harmonic.phase_rad -= COSINE;
    inside.stage.harmonic(&inside, harmonic, y);
}

const Variant COSINE_VARIANTS[] = {
    {MISTAKE, "sine-for-cosine", "The harmonics are sines. This assignment's formula has cosines.",
     .stages.harmonic = sine_for_cosine},
    {0},
};
