#include "check/variants/shared.h"
#include "fof/fof.h"

double grain_over_s(Formant formant)
{
    return fmax(formant.attack_s, GRAIN_TIME_CONSTANTS / (M_PI * formant.bandwidth_hz));
}

/* The grain gets as long as the answer, unless that would cut it off before it has died away. */
static void take_answers_length(Change change)
{
    const double least_s =
        fmin(grain_over_s(fof_formant(change.params)), number(change.params, "duration"));
    set_number(change.params, "duration", fmax(change.answer_s, least_s));
}

/* To whole samples, by the function in the record. An attack that is whole already stays, and so
 * does one within a single sample, which rounding might remove. */
void round_attacks(Change change)
{
    const double rounding_error = 1e-9;
    double (*const *to_whole)(double) = change.variant->record;
    const Vector attacks_s = numbers(change.params, change.variant->flag);
    const double fs = sample_rate(change.params);
    for (size_t i = 0; i < attacks_s.count; i++) {
        const double samples = attacks_s.at[i] * fs;
        if (samples > 1 && fabs(samples - round(samples)) > rounding_error) {
            attacks_s.at[i] = (*to_whole)(samples) / fs;
        }
    }
}

/* gain·e^(−αn)·sin(ωn + φ): the grain without its attack, n samples after its onset. */
static double damped_sine_at(Grain grain, double n, double fs)
{
    const Formant formant = grain.formant;
    return grain.gain * exp(-M_PI * formant.bandwidth_hz * n / fs) *
           sin(TWO_PI * formant.center_hz * n / fs + formant.phase_rad);
}

/* Programs differ on which sample is the attack's last. With an `amount` of 0, our last one already
 * has the height 1. With 1, the next one still has (1 − cos βn)/2. The two heights differ by
 * (1 + cos βn)/2. */
void add_fof_with_corner_moved(const Patch *patch, Grain grain, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, grain);
    const double attack = grain.formant.attack_s * y.fs;
    const double past = variant_of(&inside)->amount;
    const double at = floor(grain.onset + attack) + past;
    const double n = at - grain.onset;
    inside.stage.grain(&inside, grain, y);
    if (attack > 2 && at < (double)y.count) {
        y.at[(size_t)at] +=
            (past > 0 ? -1 : 1) * (1 + cos(M_PI * n / attack)) / 2 * damped_sine_at(grain, n, y.fs);
    }
}

static void scale_flag_by(Change change, double factor)
{
    const Variant scaling = {.flag = change.variant->flag, .amount = factor};
    scale_flag((Change){change.arena, change.params, &scaling});
}

/* The attack's milliseconds are taken for samples. */
void attack_in_milliseconds(Change change)
{
    scale_flag_by(change, 1000 / sample_rate(change.params));
}

void divide_by_rate(Change change)
{
    scale_flag_by(change, 1 / sample_rate(change.params));
}

/* The attack has its right length, but its cosine turns fs times too fast. */
void add_fof_with_beta_per_second(const Patch *patch, Grain grain, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, grain);
    const double attack_s = grain.formant.attack_s;
    grain.formant.attack_s = 0;
    inside.stage.grain(&inside, grain, y);
    for (size_t i = (size_t)ceil(grain.onset);
         attack_s > 0 && i < y.count && (double)i - grain.onset <= attack_s * y.fs; i++) {
        const double n = (double)i - grain.onset;
        y.at[i] -= (1 + cos(M_PI / attack_s * n)) / 2 * damped_sine_at(grain, n, y.fs);
    }
}

/* sin(ωn)·(1 − cos βn)/2 is three sines: a half at ω, less a quarter at each of ω − β and ω + β. */
static void add_fof_under_endless_cosine(Grain grain, Signal y)
{
    const double beta_hz = 1 / (2 * grain.formant.attack_s);
    for (int side = -1; side <= 1; side++) {
        Grain part = grain;
        part.formant.attack_s = 0;
        part.formant.center_hz += side * beta_hz;
        part.gain *= side == 0 ? 0.5 : -0.25;
        add_fof(NULL, part, y);
    }
}

/* Adds the grain without an attack, and then corrects the samples that the attack covers. */
void add_fof_rising(const Rise *rise, Grain grain, Signal y)
{
    const Formant formant = grain.formant;
    const double attack = formant.attack_s * y.fs;
    const double alpha = M_PI * formant.bandwidth_hz / y.fs;
    if (rise->endless && attack > 0) {
        add_fof_under_endless_cosine(grain, y);
        return;
    }
    y = grain.end == 0 ? y : signal_slice(y, 0, grain.end);
    grain.formant.attack_s = 0;
    if (rise->restarts && attack > 0) {
        const size_t risen = (size_t)(grain.onset + attack) + 1;
        const double n = rise->restart_n;
        const double audible_time_constants = 40; /* as in add_fof() */
        add_fof(NULL, grain, signal_slice(y, 0, risen));
        add_damped_sine(signal_slice(y, risen, sample_count(audible_time_constants / alpha, 1)),
                        grain.gain * exp(-alpha * n), formant.center_hz,
                        TWO_PI * formant.center_hz * n / y.fs + formant.phase_rad, alpha * y.fs);
    } else {
        add_fof(NULL, grain, y);
    }
    for (size_t i = (size_t)ceil(grain.onset);
         attack > 0 && i < y.count && (double)i - grain.onset <= attack; i++) {
        const double n = (double)i - grain.onset;
        y.at[i] += (rise->level(M_PI * n / attack) - 1) * damped_sine_at(grain, n, y.fs);
    }
}

static void add_fof_with_rise(const Patch *patch, Grain grain, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, grain);
    add_fof_rising(variant_of(&inside)->record, grain, y);
}

static double straight_line(double angle_rad)
{
    return angle_rad / M_PI;
}

static double quarter_sine(double angle_rad)
{
    return sin(angle_rad / 2);
}

static double without_the_half(double angle_rad)
{
    return 1 - cos(angle_rad);
}

static double without_the_bracket(double angle_rad)
{
    return 0.5 - cos(angle_rad);
}

static double raised_cosine(double angle_rad)
{
    return (1 - cos(angle_rad)) / 2;
}

static double falling_cosine(double angle_rad)
{
    return (1 + cos(angle_rad)) / 2;
}

#define RISES(how, ...)                                                                       \
    MISTAKE, "attack-shape",                                                                  \
        "The attack " how ". It is (1 - cos(beta*n))/2 up to n = pi/beta, and 1 after that.", \
        .stages.grain = add_fof_with_rise, .record = &(const Rise)                            \
    {                                                                                         \
        __VA_ARGS__                                                                           \
    }

#define RESTARTS(n)                                                                          \
    MISTAKE, "envelope-jump",                                                                \
        "The grain starts again after its attack. Let n run on through both of its pieces.", \
        .stages.grain = add_fof_with_rise, .record = &(const Rise)                           \
    {                                                                                        \
        raised_cosine, .restarts = true, .restart_n = (n)                                    \
    }

const Variant RISE_VARIANTS[] = {
    {RISES("is a straight line", straight_line)},
    {RISES("is a quarter of a sine", quarter_sine)},
    {RISES("rises to 2", without_the_half)},
    {RISES("falls, as 1 + cos does", falling_cosine)},
    {RISES("is 1/2 - cos, without its bracket", without_the_bracket)},
    {RISES("never ends", raised_cosine, .endless = true)},
    {RESTARTS(0)},
    {RESTARTS(1)},
    {0},
};

static const Variant VARIANTS[] = {
    {READING, "grain-length", "The grain has another length, which the handout leaves open.",
     take_answers_length},
    GRAIN_VARIANTS("bandwidth", "attack", "phase"),
    {0},
};

const Checking FOF_CHECKING = {
    {RISE_VARIANTS, TIME_VARIANTS, VARIANTS}, .free_rate = true, .guess = guess_fof};
