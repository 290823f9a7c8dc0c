/* How students' effects go wrong. Each replaces the stage `effect`, and passes on the effects that
 * it is not about. */
#include "check/variants/shared.h"

Signal swing(Arena *arena, Effect tremolo, double phase_rad, Signal x)
{
    const Signal gain = signal_new(arena, x.count, x.fs);
    signal_fill(gain, 1);
    add_sine(gain, tremolo.arguments[1], tremolo.arguments[0], phase_rad);
    signal_multiply(x, gain);
    return x;
}

/* A tremolo that is `amount` samples ahead. */
static Signal shifted_tremolo(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    const double phase_rad = TWO_PI * effect.arguments[0] * variant_of(&inside)->amount / x.fs;
    return effect.kind == &TREMOLO ? swing(patch->arena, effect, phase_rad, x)
                                   : inside.stage.effect(&inside, effect, x);
}

static Signal without_abs(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    const double *arguments = effect.arguments;
    if (effect.kind != &DIST && effect.kind != &FUZZ) {
        return inside.stage.effect(&inside, effect, x);
    }
    const double k = drive_to_k(arguments[0]);
    for (size_t n = 0; n < x.count; n++) {
        const double in = x.at[n];
        x.at[n] = effect.kind == &DIST
                      ? (1 + k) * in / (1 + k * in)
                      : arguments[1] * copysign(1, in) * (1 - exp(-arguments[0] * in)) +
                            (1 - arguments[1]) * in;
    }
    return x;
}

double drive_of(double a)
{
    return 101 * asin(a) * 2 / M_PI - 1;
}

/* What is written in place of a = sin(π/2·(drive + 1)/101). */
typedef enum {
    IN_PERCENT,      /* the same, with drive/100 for drive */
    NO_QUARTER_TURN, /* sin((drive + 1)/101) */
    HALF_TURN,       /* sin(π·(drive + 1)/101) */
    OVER_100,        /* sin(π/2·drive/100) */
    NO_SINE,         /* (drive + 1)/101 */
    AS_K,            /* no a at all: k = drive */
    ONE_BRACKET,     /* sin(π/2·(drive + 1/101)) */
    NO_BRACKETS,     /* sin(π/2·drive + 1/101) */
} DriveMistake;

/* Each of those gives the k that the right formula gives at some other drive. */
static Signal misscaled_drive(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    const double drive = effect.arguments[0];
    if (effect.kind == &DIST) {
        const double equivalent[] = {
            [IN_PERCENT] = drive / 100,
            [NO_QUARTER_TURN] = (drive + 1) * 2 / M_PI - 1,
            [HALF_TURN] = 2 * drive + 1,
            [ONE_BRACKET] = 101 * drive,
            [NO_BRACKETS] = 101 * drive + 2 / M_PI - 1,
            [OVER_100] = 1.01 * drive - 1,
            [NO_SINE] = drive_of((drive + 1) / 101),
            [AS_K] = drive_of(drive / (2 + drive)),
        };
        effect.arguments[0] = equivalent[*(const DriveMistake *)variant_of(&inside)->record];
    }
    return inside.stage.effect(&inside, effect, x);
}

static Signal fuzz_without_minus(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    effect.arguments[0] *= effect.kind == &FUZZ ? -1 : 1;
    return inside.stage.effect(&inside, effect, x);
}

/* The tremolo's index is divided by `amount`, and not by the signal's fs. */
static Signal tremolo_on_own_clock(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    effect.arguments[0] *= effect.kind == &TREMOLO ? x.fs / variant_of(&inside)->amount : 1;
    return inside.stage.effect(&inside, effect, x);
}

/* The negative half is only multiplied by `amount`. */
static Signal one_sided_overdrive(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    const Signal before = effect.kind == &OVERDRIVE ? signal_copy(patch->arena, x) : (Signal){0};
    x = inside.stage.effect(&inside, effect, x);
    for (size_t n = 0; n < before.count; n++) {
        x.at[n] = before.at[n] < 0 ? variant_of(&inside)->amount * before.at[n] : x.at[n];
    }
    return x;
}

/* x·sin, without the 1: a ring modulator. */
static Signal tremolo_without_dry(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    const Signal dry = effect.kind == &TREMOLO ? signal_copy(patch->arena, x) : (Signal){0};
    x = inside.stage.effect(&inside, effect, x);
    signal_add(x, dry, -1);
    return x;
}

static Signal tremolo_by_cosine(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    return effect.kind == &TREMOLO ? swing(patch->arena, effect, COSINE, x)
                                   : inside.stage.effect(&inside, effect, x);
}

/* The curve is applied to |x|, and what it gives stays positive. The fuzz's dry part keeps its
 * sign. */
static Signal without_sign(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    const Signal dry = effect.kind == &OVERDRIVE || effect.kind == &FUZZ || effect.kind == &DIST
                           ? signal_copy(patch->arena, x)
                           : (Signal){0};
    const double dry_share = effect.kind == &FUZZ ? 1 - effect.arguments[1] : 0;
    x = inside.stage.effect(&inside, effect, x);
    for (size_t n = 0; n < dry.count; n++) {
        x.at[n] = fabs(x.at[n] - dry_share * dry.at[n]) + dry_share * dry.at[n];
    }
    return x;
}

static Signal overdrive_without_knee(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    for (size_t n = 0; effect.kind == &OVERDRIVE && n < x.count; n++) {
        x.at[n] = fmax(-1, fmin(2 * x.at[n], 1));
    }
    return effect.kind == &OVERDRIVE ? x : inside.stage.effect(&inside, effect, x);
}

static Signal dist_without_curve(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    const double gain = 1 + drive_to_k(effect.arguments[0]);
    for (size_t n = 0; effect.kind == &DIST && n < x.count; n++) {
        x.at[n] = larger(-1, smaller(gain * x.at[n], 1));
    }
    return effect.kind == &DIST ? x : inside.stage.effect(&inside, effect, x);
}

typedef struct {
    double (*of)(double x, double k);
} DistCurve;

static double with_square(double x, double k)
{
    return (1 + k) * x / (1 + k * x * x);
}

static double without_lower_brackets(double x, double k)
{
    return (1 + k) * x + k * fabs(x);
}

static double without_upper_brackets(double x, double k)
{
    return 1 + k * x / (1 + k * fabs(x));
}

static double with_x_in_brackets(double x, double k)
{
    return (1 + k * x) / (1 + k * fabs(x));
}

static Signal dist_with_other_curve(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    const DistCurve *curve = variant_of(&inside)->record;
    const double k = drive_to_k(effect.arguments[0]);
    for (size_t n = 0; effect.kind == &DIST && n < x.count; n++) {
        x.at[n] = curve->of(x.at[n], k);
    }
    return effect.kind == &DIST ? x : inside.stage.effect(&inside, effect, x);
}

static Signal fuzz_with_mix_swapped(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    effect.arguments[1] = effect.kind == &FUZZ ? 1 - effect.arguments[1] : effect.arguments[1];
    return inside.stage.effect(&inside, effect, x);
}

static Signal exponent_negated(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    effect.arguments[0] *= effect.kind == &COMPRESSOR || effect.kind == &EXPANDER ? -1 : 1;
    return inside.stage.effect(&inside, effect, x);
}

static Signal bypass(const Patch *patch, Effect effect, Signal x)
{
    (void)patch, (void)effect;
    return x;
}

/* The student may have worked on the input as it was before it was rounded for saving. Moving every
 * sample by one step of that rounding shows how much difference this can make. */
static void move_input_a_step(Change change)
{
    const Signal moved = signal_copy(change.arena, change.params->input);
    for (size_t n = 0; n < moved.count; n++) {
        moved.at[n] -= copysign(change.params->input_step, moved.at[n]);
    }
    change.params->input = moved;
}

#define DRIVE(message, which)                                                          \
    MISTAKE, "drive-misscaled",                                                        \
        message " It goes in as a = sin(pi/2*(drive + 1)/101), then k = 2*a/(1 - a).", \
        .stages.effect = misscaled_drive, .record = &(const DriveMistake)              \
    {                                                                                  \
        which                                                                          \
    }
#define CURVE(message, function)                                             \
    MISTAKE, "wrong-curve", message " It is (1 + k)*x./(1 + k*abs(x)).",     \
        .stages.effect = dist_with_other_curve, .record = &(const DistCurve) \
    {                                                                        \
        function                                                             \
    }
#define ONE_SIDED(negative_gain)                                                           \
    MISTAKE, "one-sided-overdrive",                                                        \
        "The overdrive bends only the positive half. Test abs(x), and put the sign back.", \
        .stages.effect = one_sided_overdrive, .amount = (negative_gain)

const Variant INPUT_VARIANTS[] = {
    {SLACK, "input-rounding",
     "The input was rounded when it was saved, and the effect enlarges that.", move_input_a_step,
     .times = 2, .reach = 2},
    {0},
};

const Variant EFFECT_VARIANTS[] = {
    {READING, "tremolo-index", "The tremolo's index starts at 1, and the tone's at 0.",
     .stages.effect = shifted_tremolo, .amount = 1},
    {READING, "tremolo-index", "The tremolo's index starts at 0, and the tone's at 1.",
     .stages.effect = shifted_tremolo, .amount = -1},
    {MISTAKE, "abs-missing", "abs() is missing, so the negative half goes wrong.",
     .stages.effect = without_abs},
    {DRIVE("The drive is divided by 100 first.", IN_PERCENT)},
    {DRIVE("The drive lacks its π/2.", NO_QUARTER_TURN)},
    {DRIVE("The drive is scaled by π, not π/2.", HALF_TURN)},
    {DRIVE("The drive is scaled as drive/100.", OVER_100)},
    {DRIVE("The drive does not go through the sine.", NO_SINE)},
    {DRIVE("The drive is used as k itself.", AS_K)},
    {DRIVE("The brackets round drive + 1 are lost.", ONE_BRACKET)},
    {DRIVE("The brackets round drive + 1 are lost.", NO_BRACKETS)},
    {MISTAKE, "fuzz-sign",
     "The fuzz's exponent lacks its minus sign, as in the report's listing. Use "
     "exp(-gain*abs(x)).",
     .stages.effect = fuzz_without_minus},
    {ONE_SIDED(2)},
    {ONE_SIDED(1)},
    {ONE_SIDED(0)},
    {MISTAKE, "sign-lost",
     "The curve works on abs(x), and the sign is not put back. Multiply by sign(x).",
     .stages.effect = without_sign},
    {MISTAKE, "hard-clip",
     "The overdrive has no knee: 2*x is cut off at 1. From 1/3 to 2/3 it is (3 - (2 - 3*x).^2)/3.",
     .stages.effect = overdrive_without_knee},
    {MISTAKE, "hard-clip", "(1 + k)*x is cut off at 1. Divide it by 1 + k*abs(x), which bends it.",
     .stages.effect = dist_without_curve},
    {CURVE("The curve has x.^2 in place of abs(x).", with_square)},
    {CURVE("The denominator lacks its brackets, so k*abs(x) is added.", without_lower_brackets)},
    {CURVE("The numerator lacks its brackets, so 1 is added.", without_upper_brackets)},
    {CURVE("The numerator is 1 + k*x.", with_x_in_brackets)},
    {MISTAKE, "parameter:chain",
     "The fuzz's mix and 1 - mix have changed places. The distorted part takes mix.",
     .stages.effect = fuzz_with_mix_swapped},
    {MISTAKE, "exponent-sign",
     "The level's exponent has the wrong sign. Below 0 it compresses, and above 0 it expands.",
     .stages.effect = exponent_negated},
    {MISTAKE, "dry-missing",
     "The signal is multiplied by the sine alone. A tremolo multiplies it by 1 + depth*sin(...).",
     .stages.effect = tremolo_without_dry},
    {MISTAKE, "sine-for-cosine", "The tremolo swings by a cosine. It takes a sine.",
     .stages.effect = tremolo_by_cosine},
    {MISTAKE, "tremolo-clock",
     "The tremolo is clocked at 8500 Hz, as in the report's listing. Divide its index by the "
     "signal's own fs.",
     .stages.effect = tremolo_on_own_clock, .amount = 8500},
    /* Last, so that it also goes around the variants that never call the stage inside. */
    {NO_CHOICE, "no-effect", "The signal has been through no effect at all.",
     .stages.effect = bypass},
    {0},
};
