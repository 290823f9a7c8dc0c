/* The effects synthesizer: a sine, a chain of effects, and an exponential envelope. */
#include "effects/effects.h"
#include "measure/effects.h"

#define SEGMENT_TIME 0, LONGEST_SEGMENT_S
static const Param PARAMS[] = {
    {"f0", PARAM_NUMBER, UNIT_HZ, "C4", 1, MAX_RATE_HZ, "the sine's frequency",
     .slider = {16.35, 2000}, .estimate = AS_PITCH},
    {"note", PARAM_NUMBER, UNIT_HZ, NULL, 1, MAX_RATE_HZ,
     "a note's name, in place of --f0; the report's is C0", .replaces = "f0"},
    {"attack", PARAM_NUMBER, UNIT_SECONDS, "5", SEGMENT_TIME, "time to rise", .slider = {0, 20},
     .estimate = AS_VALUE},
    {"decay", PARAM_NUMBER, UNIT_SECONDS, "3", SEGMENT_TIME, "time to fall to the sustain",
     .slider = {0, 20}, .estimate = AS_VALUE},
    {"hold", PARAM_NUMBER, UNIT_SECONDS, "2", SEGMENT_TIME, "length of the sustain",
     .slider = {0, 20}, .estimate = AS_VALUE},
    {"release", PARAM_NUMBER, UNIT_SECONDS, "5", SEGMENT_TIME, "time to die away",
     .slider = {0, 20}, .estimate = AS_VALUE},
    {"chain", PARAM_CHAIN, UNIT_NONE, "none", .help = "effects in order, between commas",
     .estimate = AS_VALUE},
    {"source", PARAM_CHOICE, UNIT_NONE, "sine",
     .help = "a steady sine, or one that swells to four levels", .choices = "sine|swells"},
    {0},
};

static const Case CASES[] = {
    {"plain", "No effect", .unprocessed = true},
    {"attack-10", "Attack 10 s", {{"attack", "10"}}, .unprocessed = true},
    {"decay-7", "Decay 7 s", {{"decay", "7"}}, .unprocessed = true},
    {"hold-8", "Hold 8 s", {{"hold", "8"}}, .unprocessed = true},
    {"release-9", "Release 9 s", {{"release", "9"}}, .unprocessed = true},
    {"b4", "The B above", {{"f0", "B4"}}, .unprocessed = true},
    {"overdrive", "Overdrive", {{"chain", "overdrive"}}},
    {"fuzz", "Fuzz 11", {{"chain", "fuzz:11"}}},
    {"tremolo-20", "Tremolo 20 Hz", {{"chain", "tremolo:20"}}},
    {"tremolo-50", "Tremolo 50 Hz", {{"chain", "tremolo:50"}}},
    {"compressor", "Compressor −0.5", {{"chain", "compressor:-0.5"}}},
    {"expander", "Expander 0.5", {{"chain", "expander:0.5"}}},
    {"fuzz-overdrive-tremolo",
     "Fuzz → overdrive → tremolo",
     {{"chain", "fuzz:11,overdrive,tremolo:20"}}},
    {"tremolo-overdrive-fuzz",
     "Tremolo → overdrive → fuzz",
     {{"chain", "tremolo:20,overdrive,fuzz:11"}}},
    {"overdrive-tremolo-fuzz",
     "Overdrive → tremolo → fuzz",
     {{"chain", "overdrive,tremolo:20,fuzz:11"}}},
    {"slow-compressor",
     "A slow compressor on four swells",
     {{"chain", "compressor:-0.5:0.999"},
      {"source", "swells"},
      {"attack", "0"},
      {"decay", "0"},
      {"hold", "4"},
      {"release", "0"}}},
    {0},
};

Chain effects_chain(const Params *params)
{
    return value_of(params->values, "chain")->chain;
}

Note effects_note(const Params *params)
{
    return plain_note(number(params, "f0"), number(params, "hold"));
}

const Effect *find_dynamics(Chain chain)
{
    for (const Effect *effect = chain.at; effect < chain.at + chain.count; effect++) {
        if (is_dynamics(*effect)) {
            return effect;
        }
    }
    return NULL;
}

static bool prepare(Arena *arena, Params *params, Error *error)
{
    if (is_set(params, "input")) {
        return read_input(arena, params, error);
    }
    return (!is_set(params, "note") ||
            derive_number(params, "f0", number(params, "note"), "note", error)) &&
           check_note_length(arena, params, "hold", error);
}

Signal play_without_effects(const Patch *patch)
{
    Patch dry = *patch;
    Params *params = params_copy(patch->arena, patch->params);
    value_of(params->values, "chain")->chain.count = 0;
    dry.params = params;
    return play_note(&dry, effects_note(params));
}

/* Long enough to tell a tremolo's sidebands apart, after any echoes and followers have settled. */
static Signal steady_sine(const Patch *patch)
{
    const Chain chain = effects_chain(patch->params);
    const double f0_hz = number(patch->params, "f0");
    double spacing_hz = f0_hz;
    double settling_s = 0;
    for (const Effect *effect = chain.at; effect < chain.at + chain.count; effect++) {
        if (is_tremolo(*effect)) {
            spacing_hz = fmin(spacing_hz, fmax(effect->arguments[0], 2));
        } else if (!is_waveshaper(*effect)) {
            settling_s = 0.5;
        }
    }
    const size_t count = sample_count(fmin(fmax(0.7, 12 / spacing_hz), 6), patch->fs);
    const size_t skipped = sample_count(settling_s, patch->fs);
    const Signal sine = signal_new(patch->arena, skipped + count, patch->fs);
    add_sine(sine, 1, f0_hz, 0);
    return signal_slice(play_chain(patch, chain, sine), skipped, count);
}

static void probe_dynamics(const Patch *patch, Effect effect, Probes *probes)
{
    Arena *arena = patch->arena;
    /* The samples after which the follower has forgotten all but about 1e-9. */
    const size_t settling = (size_t)(25 / (1 - effect.arguments[1])) + 16;
    const Signal x = signal_new(arena, STAIRS * settling, patch->fs);
    for (size_t n = 0; n < x.count; n++) {
        const size_t stairs_left = STAIRS - 1 - n / settling;
        x.at[n] = db_to_amplitude(-(double)(STAIR_DB * stairs_left));
    }
    LIST_ADD(arena, *probes,
             (Probe){"staircase", "steady levels 10 dB apart, through that effect alone",
                     patch->stage.effect(patch, effect, x)});
    const Signal h = signal_new(arena, 2 * settling, patch->fs);
    h.at[0] = 1;
    apply_biquad(h, follower(effect.arguments[1]));
    LIST_ADD(arena, *probes, (Probe){"follower", "what the follower makes of a unit impulse", h});
}

static void probe(const Patch *patch, Probes *probes)
{
    const Params *params = patch->params;
    if (!is_set(params, "input")) {
        LIST_ADD(
            patch->arena, *probes,
            choice(params, "source") == SOURCE_SWELLS
                ? (Probe){"before", "the swells without the effects", play_without_effects(patch)}
                : (Probe){"steady", "the sine through the chain, without the envelope",
                          steady_sine(patch)});
    }
    if (find_dynamics(effects_chain(params)) != NULL) {
        probe_dynamics(patch, *find_dynamics(effects_chain(params)), probes);
    }
}

const Lab EFFECTS_LAB = {
    .name = "effects",
    .summary = "An effects synthesizer: overdrive, fuzz, tremolo, dynamics",
    .assignment = &EFFECTS_ASSIGNMENT,
    .task =
        "Send a sine through a chain of effects, shape it with an exponential envelope, and see "
        "what each effect and each order does. The cases are the report's figures, moved from C0 "
        "up to C4 so that they can be heard. `synthlab serve` has the keyboard and the sliders.",
    .formula =
        "overdrive:  2x below 1/3;  (3 − (2 − 3x)²)/3 up to 2/3;  then 1;  odd\n"
        "fuzz:       mix·sgn(x)·(1 − e^(−gain·|x|)) + (1 − mix)·x\n"
        "tremolo:    x·(1 + depth·sin(2π·rate·t))\n"
        "compressor: x·h^C,  h = |x| through (1 − p)²/(1 − p·z⁻¹)²,  C < 0;  expander: C > 0\n"
        "            h is scaled to a peak of 1, and the result to the peak of x\n"
        "y = chain(sin 2π·f0·t) × exp envelope, scaled to peak 1",
    .example =
        "--note A3 --chain fuzz:11:0.5,tremolo:6 --attack 0.5 --decay 1 --hold 1 --release 2",
    .errata =
        {"The note table has G3 as 185.0 Hz and C5 as 493.9 Hz. They are 196.0 and 523.3 Hz.",
         "The fuzz listing lacks the minus sign in its exponent, so gain 11 peaks near 5986; "
         "--chain fuzz:-11 reproduces that. Equation 4 is garbled.",
         "The listings of the fuzz and the compressor give NaN where x is 0. We give 0.",
         "The listing samples at 100 Hz and clocks its tremolo at 8500 Hz. We use one true rate.",
         "Tremolo changes loudness, not pitch.",
         "The text tells compressor from expander by the sign of a, the follower's pole. It is the "
         "sign of the exponent."},
    .cover = "tremolo-overdrive-fuzz.spectrum",
    .params = {{PARAMS, INPUT_PARAM, READING_PARAMS, RATE_44100}},
    .cases = CASES,
    .prepare = prepare,
    .probe = probe,
    .stages = effects_stages,
    .measuring = &EFFECTS_MEASURING,
    .checking = &EFFECTS_CHECKING,
};
