#include "check/variants/shared.h"
#include "fm/fm.h"

/* The constants of the envelope in sound.c. */
static const double ATTACK_S = 0.1;
static const double RELEASE_SHARE = 0.95;
static const double RELEASE_PER_S = 220.5;

/* Takes the right attack out of the envelope, and puts in height·(t/0.1T)² up to 0.1·T. */
static void replace_attack(const Patch *patch, double duration_s, Signal envelope, double height)
{
    const Patch inside = PATCH_INSIDE(patch, envelope);
    inside.stage.envelope(&inside, duration_s, envelope);
    const double end_s = ATTACK_S * duration_s; /* the mistake: seconds are taken for a share */
    const double rounding_s = 1e-12;
    for (size_t n = 1; n < envelope.count; n++) {
        const double t = (double)n / envelope.fs;
        const double right = smaller(t / ATTACK_S, 1);
        const double wrong = t < end_s - rounding_s ? height * (t / end_s) * (t / end_s) : 1;
        envelope.at[n] *= wrong / (right * right);
    }
}

static void scale_attack(const Patch *patch, double duration_s, Signal envelope)
{
    replace_attack(patch, duration_s, envelope, 1);
}

/* The parabola is still 100·t², so it has reached T² when it ends. */
static void scale_attack_end(const Patch *patch, double duration_s, Signal envelope)
{
    replace_attack(patch, duration_s, envelope, duration_s * duration_s);
}

/* The factor by which the release has lowered sample n. */
static double release_at(size_t n, double fs, double duration_s)
{
    return exp(-RELEASE_PER_S * fmax(0, (double)n / fs - RELEASE_SHARE * duration_s));
}

/* Divides the release out, and so keeps whatever another mistake has done to the attack. Where the
 * release is too small to divide by, the attack is long over. */
static void attack_alone(const Patch *patch, double duration_s, Signal envelope)
{
    const Patch inside = PATCH_INSIDE(patch, envelope);
    inside.stage.envelope(&inside, duration_s, envelope);
    for (size_t n = 0; n < envelope.count; n++) {
        const double release = release_at(n, envelope.fs, duration_s);
        envelope.at[n] = isnormal(release) ? envelope.at[n] / release : 1;
    }
}

static void release_alone(const Patch *patch, double duration_s, Signal envelope)
{
    (void)patch;
    for (size_t n = 0; n < envelope.count; n++) {
        envelope.at[n] = release_at(n, envelope.fs, duration_s);
    }
}

/* The release is e^(−220.5·t), which is nearly 0 by the time that it begins. */
static void release_from_time_zero(const Patch *patch, double duration_s, Signal envelope)
{
    const Patch inside = PATCH_INSIDE(patch, envelope);
    const size_t first = (size_t)tolerant_ceil(RELEASE_SHARE * duration_s * envelope.fs);
    inside.stage.envelope(&inside, duration_s, envelope);
    signal_fill(signal_slice(envelope, first, SIZE_MAX), 0);
}

static void straight_attack(const Patch *patch, double duration_s, Signal envelope)
{
    const Patch inside = PATCH_INSIDE(patch, envelope);
    inside.stage.envelope(&inside, duration_s, envelope);
    for (size_t n = 1; n < envelope.count; n++) {
        envelope.at[n] /= smaller((double)n / envelope.fs / ATTACK_S, 1);
    }
}

/* The parabola is `amount` times as high as it should be. */
static void scale_attack_height(const Patch *patch, double duration_s, Signal envelope)
{
    const Patch inside = PATCH_INSIDE(patch, envelope);
    inside.stage.envelope(&inside, duration_s, envelope);
    signal_scale(signal_slice(envelope, 0, (size_t)tolerant_ceil(ATTACK_S * envelope.fs)),
                 variant_of(&inside)->amount);
}

typedef struct {
    double carrier_rad, modulator_rad;
} Phases;

/* sin(ωt + carrier + B·F2(t)·sin(Qωt + modulator)) */
static void tone_with_phases(const Patch *patch, Note note, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, tone);
    const Phases *phases = variant_of(&inside)->record;
    const Params *params = patch->params;
    add_damped_sine(y, number(params, "index"), number(params, "ratio") * note.f0_hz,
                    phases->modulator_rad, number(params, "index-decay"));
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] += TWO_PI * note.f0_hz / y.fs * (double)n + phases->carrier_rad - COSINE;
    }
    take_cosines(y);
}

#define PHASES(message, ...)                                                                    \
    MISTAKE, "sine-for-cosine", message " The formula has a cosine outside and a sine inside.", \
        .stages.tone = tone_with_phases, .record = &(const Phases)                              \
    {                                                                                           \
        __VA_ARGS__                                                                             \
    }

static void swap_ratio_and_index(Change change)
{
    const double ratio = number(change.params, "ratio");
    set_number(change.params, "ratio", number(change.params, "index"));
    set_number(change.params, "index", ratio);
}

static void invert_ratio(Change change)
{
    const double least_ratio = 1e-9; /* keeps 1/Q finite */
    set_number(change.params, "ratio", 1 / fmax(number(change.params, "ratio"), least_ratio));
}

/* The modulator is at Q Hz, whatever the note. */
static void ratio_as_hz(const Patch *patch, Note note, Signal y)
{
    Patch inside = PATCH_INSIDE(patch, tone);
    Params *params = params_copy(patch->arena, patch->params);
    set_number(params, "ratio", note.f0_hz > 0 ? number(params, "ratio") / note.f0_hz : 0);
    inside.params = params;
    inside.stage.tone(&inside, note, y);
}

static const Variant VARIANTS[] = {
    {MISTAKE, "attack-scaled",
     "The attack takes 0.1·T. It is 100*t.^2 up to 0.1 s, whatever the note's length.",
     .stages.envelope = scale_attack},
    {MISTAKE, "attack-scaled",
     "The attack ends at 0.1·T, with a jump. It runs up to 0.1 s, whatever the note's length.",
     .stages.envelope = scale_attack_end},
    {MISTAKE, "attack-shape", "The attack is a straight line. It is the parabola 100*t.^2.",
     .stages.envelope = straight_attack},
    {MISTAKE, "envelope-jump",
     "The attack is 10*t.^2, so it ends at 0.1 and jumps. It is 100*t.^2.",
     .stages.envelope = scale_attack_height, .amount = 0.1},
    {MISTAKE, "envelope-jump", "The attack is t.^2, so it ends at 0.01 and jumps. It is 100*t.^2.",
     .stages.envelope = scale_attack_height, .amount = 0.01},
    {MISTAKE, "segment-missing",
     "The envelope has no release. From 0.95*T on, it is exp(-220.5*(t - 0.95*T)).",
     .stages.envelope = attack_alone, .omits = true},
    {MISTAKE, "segment-missing", "The envelope has no attack. Up to 0.1 s, it is 100*t.^2.",
     .stages.envelope = release_alone},
    {MISTAKE, "envelope-jump",
     "The envelope drops to 0 at 0.95*T. Count the release's time from there: t - 0.95*T.",
     .stages.envelope = release_from_time_zero},
    {PHASES("The carrier is a sine.", 0, 0)},
    {PHASES("The modulator is a cosine.", COSINE, COSINE)},
    {PHASES("The carrier is a sine, and the modulator a cosine.", 0, COSINE)},
    {NO_CHOICE, "parameter:index", "The index is 0, so nothing is modulated.", set_flag,
     .flag = "index", .amount = 0},
    {MISTAKE, "constant-index", "The index does not decay. Multiply B by exp(-10*t).", set_flag,
     .flag = "index-decay", .amount = 0, .omits = true},
    {MISTAKE, "ratio-index-swapped",
     "Q and B have changed places. Q sets the modulator's frequency.", swap_ratio_and_index},
    {MISTAKE, "ratio-inverted", "The modulator is at f0/Q. It belongs at Q*f0.", invert_ratio},
    {MISTAKE, "parameter:ratio", "The modulator is at Q Hz. It belongs at Q*f0.",
     .stages.tone = ratio_as_hz},
    {0},
};

const Checking FM_CHECKING = {{VARIANTS, PIECE_TABLES}, .guess_note = guess_fm};
