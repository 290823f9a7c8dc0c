/* What only several calls show: the level of a signal, and the formula behind a pitch. */
#include "check/diagnosis.h"
#include "functions/judge.h"

/* A level may be off by this share, so 0.99 passes for 1 and 0.95 does not. */
static const double LEVEL_TOLERANCE = 0.02;
/* A frequency may be off by this share, as one from a table is. */
static const double PITCH_TOLERANCE = 0.001;

double checked_gain(const Verdict *verdict)
{
    for (size_t i = 0; i < verdict->checks.count; i++) {
        if (string_equal(verdict->checks.at[i].name, "gain")) {
            return verdict->checks.at[i].measured;
        }
    }
    return 1;
}

/* NAN for a call that has failed or is silent. */
static double gain_of_call(const CallResult *call)
{
    const bool heard = call->verdict != NULL && signal_peak(call->verdict->answer) > 0;
    return heard && call->outcome == TEST_PASS ? checked_gain(call->verdict) : NAN;
}

static bool is_same_level(double a, double b)
{
    return fabs(a / b - 1) <= LEVEL_TOLERANCE;
}

/* Whole hundredths, from 0.5 to 1. */
static bool is_round_peak(double peak)
{
    return peak >= 0.5 && peak < 1.001 && fabs(100 * peak - round(100 * peak)) < 1e-3;
}

/* The formula's own peak. */
static double due_peak(const CallResult *call)
{
    return signal_peak(call->verdict->reference) / fabs(gain_of_call(call));
}

/* The handout's template divides by max(y), and not by max(abs(y)), so both are accepted. */
static bool has_due_level(const CallResult *call, LevelRule rule, const CallResult *first)
{
    const double gain = gain_of_call(call);
    const Signal y = call->verdict->answer;
    if (rule == LEVEL_STEADY) {
        return is_same_level(gain, gain_of_call(first));
    }
    return is_same_level(gain, 1) ||
           (gain > 0 && is_round_peak(due_peak(call)) &&
            is_same_level(signal_maximum(y), due_peak(call))) ||
           (gain > 0 && rule == LEVEL_NORMALISED &&
            (is_round_peak(signal_peak(y)) || is_round_peak(signal_maximum(y))));
}

void judge_level(Arena *arena, FunctionResult *function)
{
    const LevelRule rule = function->planned->function->level;
    LIST(CallResult *) heard = {0};
    bool same_gain = true;
    bool same_due_peak = true;
    for (size_t c = 0; rule != LEVEL_ANY && c < function->calls.count; c++) {
        CallResult *call = &function->calls.at[c];
        if (!isnan(gain_of_call(call))) {
            LIST_ADD(arena, heard, call);
            same_gain &= is_same_level(gain_of_call(call), gain_of_call(heard.at[0]));
            same_due_peak &= is_same_level(due_peak(call), due_peak(heard.at[0]));
        }
    }
    for (size_t i = heard.count; i-- > 0;) { /* backwards: the others are compared with the first */
        CallResult *call = heard.at[i];
        const double gain = gain_of_call(call);
        const double peak = signal_peak(call->verdict->answer);
        if (has_due_level(call, rule, heard.at[0])) {
            continue;
        }
        if (rule == LEVEL_STEADY) {
            fail_call(arena, call, "wrong-level", COST_MISTAKE,
                      "The level does not follow the volume. The peak is %.4g, where the first "
                      "call leads one to expect %.4g.",
                      peak, due_peak(call) * fabs(gain_of_call(heard.at[0])));
        } else if (same_due_peak && !same_gain) {
            fail_call(arena, call, "not-normalised", COST_MISTAKE,
                      "The peak is %.4g, expected %.4g. Divide by max(abs(y)).", peak,
                      due_peak(call));
        } else {
            fail_call(arena, call, "wrong-level", COST_PARAMETER,
                      "The shape is right, but every sample is %.4g times what it should be: the "
                      "peak is %.4g, expected %.4g.",
                      gain, peak, due_peak(call));
        }
    }
}

typedef enum {
    SEMITONE_UP,
    SEMITONE_DOWN,
    OCTAVE_UP,
    OCTAVE_DOWN,
    NO_BRACKETS,
    KEY_DIVIDED,
    NO_POWER,
    WHOLE_OCTAVES,
    BASE_E,
    DOWNWARDS,
    PITCH_SLIPS
} PitchSlip;

#define KEY_OFF "key-off-by-one", "That is a semitone off, for every key. Key 49 is 440 Hz."
#define OCTAVE_OFF "octave-off", "That is an octave off, for every key. Key 49 is 440 Hz."
#define FORMULA(what) "key-formula", what " The formula is 440*2^((K - 49)/12)."
static const struct {
    const char *id, *message;
} PITCH_CAUSES[] = {
    {KEY_OFF},
    {KEY_OFF},
    {OCTAVE_OFF},
    {OCTAVE_OFF},
    {FORMULA("The exponent lacks its brackets, so the power is divided by 12.")},
    {FORMULA("Only 49 is divided by 12.")},
    {FORMULA("2 is multiplied by the exponent, not raised to it.")},
    {FORMULA("The division by 12 is rounded down, as // does.")},
    {FORMULA("The base is e, not 2.")},
    {FORMULA("The exponent has the wrong sign.")},
    {"differs", "No known mistake explains that."},
};

static double slipped_hz(PitchSlip slip, double right_hz)
{
    const double steps = round(hz_to_key(right_hz)) - KEY_A4;
    const double octaves = steps / KEYS_PER_OCTAVE;
    const double factors[] = {
        [SEMITONE_UP] = exp2((steps + 1) / KEYS_PER_OCTAVE),
        [SEMITONE_DOWN] = exp2((steps - 1) / KEYS_PER_OCTAVE),
        [OCTAVE_UP] = exp2(octaves + 1),
        [OCTAVE_DOWN] = exp2(octaves - 1),
        [NO_BRACKETS] = exp2(steps) / KEYS_PER_OCTAVE,
        [KEY_DIVIDED] = exp2(steps + KEY_A4 - (double)KEY_A4 / KEYS_PER_OCTAVE),
        [NO_POWER] = 2 * octaves,
        [WHOLE_OCTAVES] = exp2(floor(octaves)),
        [BASE_E] = exp(octaves),
        [DOWNWARDS] = exp2(-octaves),
    };
    return key_to_hz(KEY_A4) * factors[slip];
}

static bool returns_about(const CallResult *call, double hz, double tolerance)
{
    return fabs(call->signal.at[0] - hz) <= tolerance * fabs(hz);
}

static bool fits_every_call(const FunctionResult *function, PitchSlip slip, double tolerance)
{
    bool fits = true;
    for (size_t c = 0; c < function->calls.count; c++) {
        const CallResult *call = &function->calls.at[c];
        fits &= call->outcome != TEST_PASS ||
                returns_about(call, slipped_hz(slip, call->expected_hz), tolerance);
    }
    return fits;
}

void judge_pitches(Arena *arena, FunctionResult *function)
{
    const double tolerance = fmax(function->planned->function->options.tolerance, PITCH_TOLERANCE);
    PitchSlip slip = 0;
    while (slip < PITCH_SLIPS && !fits_every_call(function, slip, tolerance)) {
        slip++;
    }
    for (size_t c = 0; c < function->calls.count; c++) {
        CallResult *call = &function->calls.at[c];
        if (call->outcome == TEST_PASS && !returns_about(call, call->expected_hz, tolerance)) {
            fail_call(arena, call, PITCH_CAUSES[slip].id,
                      slip < PITCH_SLIPS ? COST_MISTAKE : COST_EVERYTHING,
                      "It returns %.6g, expected %.6g. %s", call->signal.at[0], call->expected_hz,
                      PITCH_CAUSES[slip].message);
        }
    }
}
