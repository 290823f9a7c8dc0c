#include "check/variants/shared.h"
#include "vowel/vowel.h"

/* Grains that are played once get as long as the answer, unless that would cut one off before it
 * has died away. */
static void take_answers_length(Change change)
{
    const Params *params = change.params;
    const size_t alone = choice(params, "formant");
    double onset_s = 0;
    double over_s = 0;
    for (size_t i = 0; i < numbers(params, "centers").count; i++) {
        const double own_s = grain_over_s(vowel_formant(params, i));
        over_s = alone == 0 ? fmax(over_s, onset_s + own_s) : alone == i + 1 ? own_s : over_s;
        onset_s += formant_entry(params, "steps", i) / sample_rate(params);
    }
    if (number(params, "f0") == 0) {
        const double least_s = fmin(over_s, number(params, "duration"));
        set_number(change.params, "duration", fmax(change.answer_s, least_s));
    }
}

/* Lets the last grains ring on: the signal gets as long as the answer, but no grain starts after
 * the duration that was asked for. That time is left in the score, as one note, for
 * add_fof_while_sung(). If the record has a function, that rounds duration·f0 to a number of
 * repeats, and the note ends half a period after the last of them starts. */
static void ring_to_answers_end(Change change)
{
    double (*const *count_repeats)(double) = change.variant->record;
    const double f0_hz = number(change.params, "f0");
    const double duration_s = number(change.params, "duration");
    if (f0_hz > 0 && (count_repeats != NULL || change.answer_s > duration_s)) {
        const double sung_s = count_repeats == NULL
                                  ? duration_s
                                  : ((*count_repeats)(duration_s * f0_hz) - 0.5) / f0_hz;
        change.params->score = (Score){0};
        LIST_ADD(change.arena, change.params->score, plain_note(0, sung_s));
        set_number(change.params, "duration", fmax(change.answer_s, duration_s));
    }
}

/* How many samples after the start of its period this formant's grain starts: the sum of the steps
 * before it. */
static double delay_of(const Patch *patch, Grain grain)
{
    const Params *params = patch->params;
    const Vector centers_hz = numbers(params, "centers");
    double delay = 0;
    for (size_t i = 0; i < centers_hz.count && choice(params, "formant") == 0; i++) {
        if (patch->stage.pitch_hz(patch, centers_hz.at[i]) == grain.formant.center_hz) {
            return delay;
        }
        delay += round(formant_entry(params, "steps", i));
    }
    return 0;
}

static void add_fof_while_sung(const Patch *patch, Grain grain, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, grain);
    const Score sung = patch->params->score;
    const double end = sung.count == 0 ? INFINITY : round(sung.at[0].duration_s * y.fs);
    if (grain.onset < end || grain.onset - delay_of(patch, grain) < end) {
        inside.stage.grain(&inside, grain, y);
    }
}

/* Repeat m starts on floor(t·fs), with t = m/f0; or with t = m·(1/f0), where `amount` is 1. In
 * floating point, an onset that is a whole number then comes a sample early now and then. */
static void add_fof_by_its_time(const Patch *patch, Grain grain, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, grain);
    const double f0_hz = number(patch->params, "f0");
    if (f0_hz > 0) {
        const double delay = delay_of(patch, grain);
        const double m = round((grain.onset - delay) * f0_hz / y.fs);
        const double time_s = variant_of(&inside)->amount == 1 ? m * (1 / f0_hz) : m / f0_hz;
        grain.onset = floor(time_s * y.fs) + delay;
    }
    inside.stage.grain(&inside, grain, y);
}

/* After `amount` time constants. A very wide grain is not cut off at once, or its slack would hide
 * a wrong attack. */
static void add_fof_cut_off(const Patch *patch, Grain grain, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, grain);
    const double shortest_s = 0.005;
    const double over_s =
        fmax(shortest_s, variant_of(&inside)->amount / (M_PI * grain.formant.bandwidth_hz));
    const size_t end =
        (size_t)grain.onset + sample_count(fmax(over_s, grain.formant.attack_s), y.fs) + 1;
    grain.end = grain.end == 0 ? end : min_size(end, grain.end);
    inside.stage.grain(&inside, grain, y);
}

/* Our step i is the delay from formant i to the next, so the last step is not used. A student may
 * take step i as the delay before formant i, or as its onset. The next two functions turn such
 * steps into ours. They leave the first formant's own delay in the unused last place, where
 * add_fof_delayed() finds it. */
static void steps_before(Change change)
{
    const Vector steps = numbers(change.params, "steps");
    const double first = steps.at[0];
    if (steps.count == numbers(change.params, "centers").count) {
        for (size_t i = 0; i + 1 < steps.count; i++) {
            steps.at[i] = steps.at[i + 1];
        }
        steps.at[steps.count - 1] = first;
    }
}

static void steps_as_onsets(Change change)
{
    const Vector steps = numbers(change.params, "steps");
    steps_before(change);
    if (steps.count == numbers(change.params, "centers").count) {
        for (size_t i = steps.count - 1; i-- > 0;) {
            steps.at[i] -= steps.at[i > 0 ? i - 1 : steps.count - 1];
        }
    }
}

/* Delays every grain by the last step, and by `amount` samples more. */
static void add_fof_delayed(const Patch *patch, Grain grain, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, grain);
    const Vector steps = numbers(patch->params, "steps");
    grain.onset =
        fmax(0, grain.onset + round(steps.at[steps.count - 1]) + variant_of(&inside)->amount);
    inside.stage.grain(&inside, grain, y);
}

/* Ways to put repeat m on a whole sample. The period is in samples. */
static double nearest_sample(double m, double period)
{
    return round(m * period);
}

static double nearest_even_sample(double m, double period)
{
    return nearbyint(m * period);
}

static double sample_before(double m, double period)
{
    return floor(m * period);
}

static double tolerant_sample_before(double m, double period)
{
    return tolerant_floor(m * period);
}

static double short_periods(double m, double period)
{
    return m * fmax(1, floor(period));
}

static double whole_periods(double m, double period)
{
    return m * fmax(1, round(period));
}

static void drop_first_attack(Change change)
{
    numbers(change.params, "attacks").at[0] = 0;
}

static void silence_last_formant(Change change)
{
    const double silent_db = -300;
    const Vector levels_db = numbers(change.params, "levels-db");
    if (levels_db.count > 1) {
        levels_db.at[levels_db.count - 1] = silent_db;
    }
}

static double db_as_gain(double level_db)
{
    return level_db;
}

static double db_as_power(double level_db)
{
    return pow(10, level_db / 10);
}

#define STEPS(message, change, samples)                                                      \
    READING, "steps", message, change, .stages.grain = add_fof_delayed, .amount = (samples), \
                                       .role = ROLE_FORK
#define ROUNDED_DOWN \
    READING, "grain-onsets", "Each grain's onset is rounded down to a whole sample."

static const Variant VARIANTS[] = {
    {SLACK, "grain-tails", "The grains stop once they have died away.",
     .stages.grain = add_fof_cut_off, .amount = GRAIN_TIME_CONSTANTS, .times = 2, .reach = 256,
     .only_after = true},
    {READING, "formant-gain",
     "A level may be that of the grain's waveform or of its spectral peak.", step_flag,
     .flag = "gain", .amount = 1, .role = ROLE_FORK},
    {READING, "grain-length", "The grains have another length, which the handout leaves open.",
     take_answers_length},
    {READING, "grain-onsets", "Each grain starts on the nearest whole sample.",
     .stages.onset = nearest_sample},
    {READING, "grain-onsets", "The period is rounded to whole samples.",
     .stages.onset = whole_periods},
    {ROUNDED_DOWN, .stages.onset = tolerant_sample_before},
    {ROUNDED_DOWN, .stages.onset = sample_before},
    {ROUNDED_DOWN, .stages.grain = add_fof_by_its_time},
    {ROUNDED_DOWN, .stages.grain = add_fof_by_its_time, .amount = 1},
    {READING, "grain-onsets", "The period is rounded down to whole samples.",
     .stages.onset = short_periods},
    {READING, "grain-onsets",
     "Each grain starts on the nearest whole sample, or the even one of two.",
     .stages.onset = nearest_even_sample},
    {READING, "ring-out", "The last grains ring on after the duration.", ring_to_answers_end,
     .stages.grain = add_fof_while_sung},
    {READING, "ring-out", "A last period that is not whole has no grain of its own.",
     ring_to_answers_end, .stages.grain = add_fof_while_sung,
     .record = &(double (*const)(double)){tolerant_floor}},
    {MISTAKE, "db-as-linear", "The levels in dB are used as gains. The gain is 10^(dB/20).",
     .stages.gain = db_as_gain, .flag = "levels-db"},
    {MISTAKE, "db-as-power",
     "The gains are 10^(dB/10), which is for power. An amplitude takes 10^(dB/20).",
     .stages.gain = db_as_power, .flag = "levels-db"},
    {MISTAKE, "parameter:levels-db", "The last formant is missing. Let the loop run over all.",
     silence_last_formant, .flag = "levels-db"},
    GRAIN_VARIANTS("bandwidths", "attacks", "phases"),
    {NO_CHOICE, "no-attack",
     "The first grain has no attack. Multiply each by (1 - cos(beta*n))/2 up to n = pi/beta.",
     drop_first_attack},
    {READING, "steps", "Each step comes before its FOF, and the first is not used.", steps_before,
     .role = ROLE_FORK},
    {STEPS("Each step comes before its FOF, the first one too.", steps_before, 0)},
    {STEPS("Each step comes before its FOF, and the first counts from 1.", steps_before, -1)},
    {STEPS("Each step is its FOF's onset.", steps_as_onsets, 0)},
    {STEPS("Each step is its FOF's onset, counted from 1.", steps_as_onsets, -1)},
    {MISTAKE, "steps-ignored", "All FOFs start together. Delay each by its step.", scale_flag,
     .flag = "steps", .amount = 0},
    {0},
};

const Checking VOWEL_CHECKING = {
    {RISE_VARIANTS, TIME_VARIANTS, VARIANTS}, .free_rate = true, .guess = guess_vowel};
