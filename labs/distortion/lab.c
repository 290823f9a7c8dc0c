/* A waveshaper on the nine melodies, and on a sine, where its harmonics can be counted. */
#include "distortion/distortion.h"
#include "lab/chain.h"
#include "lab/request.h"

static const Param PARAMS[] = {
    {"drive", PARAM_NUMBER, UNIT_NONE, "50", 1, 95, "amount of distortion", .estimate = AS_VALUE},
    {"source", PARAM_CHOICE, UNIT_NONE, "piano",
     .help = "a case of additive, subtractive or fm, or a unit sine",
     .choices = MELODIES "|sine|Α|Β|Γ|Δ|Ε|ΣΤ"},
    {"shaper", PARAM_CHOICE, UNIT_NONE, "dist", .help = "the curve",
     .choices = "dist|overdrive|fuzz|none"},
    {0},
};

/* clang-format off */
#define THREE_DRIVES(source)                                                       \
    {source "-clean", source ", clean", {{"source", source}, {"shaper", "none"}},  \
     .unprocessed = true},                                                         \
    {source "-50", source ", drive 50", {{"source", source}, {"drive", "50"}}},    \
    {source "-90", source ", drive 90", {{"source", source}, {"drive", "90"}}}
/* clang-format on */

static const Case CASES[] = {
    {"sine-50", "Sine, drive 50", {{"source", "sine"}, {"drive", "50"}}},
    {"sine-90", "Sine, drive 90", {{"source", "sine"}, {"drive", "90"}}},
    {"sine-overdrive", "Sine, overdrive", {{"source", "sine"}, {"shaper", "overdrive"}}},
    {"sine-fuzz", "Sine, fuzz 11", {{"source", "sine"}, {"shaper", "fuzz"}}},
    THREE_DRIVES("piano"),
    THREE_DRIVES("clarinet"),
    THREE_DRIVES("flute"),
    THREE_DRIVES("A"),
    THREE_DRIVES("B"),
    THREE_DRIVES("C"),
    THREE_DRIVES("D"),
    THREE_DRIVES("E"),
    THREE_DRIVES("F"),
    {0},
};

bool is_sine(const Params *params)
{
    return !is_set(params, "input") &&
           string_equal(value_of(params->values, "source")->text, "sine");
}

Chain shaper_chain(Arena *arena, const Params *params)
{
    const size_t shaper = choice(params, "shaper");
    Chain chain = {0};
    if (shaper == SHAPER_DIST) {
        LIST_ADD(arena, chain, (Effect){&DIST, {number(params, "drive")}});
    } else if (shaper != SHAPER_NONE) {
        LIST_ADD(arena, chain, effect_default(shaper == SHAPER_FUZZ ? &FUZZ : &OVERDRIVE));
    }
    return chain;
}

static bool prepare(Arena *arena, Params *params, Error *error)
{
    if (is_set(params, "input")) {
        unset(params, "source");
        return read_input(arena, params, error);
    }
    if (is_sine(params)) {
        const double f0_hz = is_set(params, "f0") ? number(params, "f0") : 440;
        LIST_ADD(arena, params->score, plain_note(f0_hz, number(params, "duration")));
        return check_score_length(arena, params, "duration", error);
    }
    /* The sources are listed three to a lab, and then again by their Greek names. */
    static const char *const SYNTHS[] = {"additive", "subtractive", "fm", "subtractive", "fm"};
    const size_t index = choice(params, "source");
    const Lab *synth;
    return lab_find(arena, SYNTHS[(index > 9 ? index - 1 : index) / 3], &synth, error) &&
           prepare_source(arena, params, synth, value_of(params->values, "source")->text, error);
}

static void probe(const Patch *patch, Probes *probes)
{
    enum { POINTS = 801 };
    const Params *params = patch->params;
    /* The melodies' cases share their curves with the sines'. */
    if (is_sine(params) || value_of(params->values, "source")->origin != FROM_CASE) {
        const Signal ramp = {vector_ramp(patch->arena, -1, 1, POINTS).at, POINTS, patch->fs};
        LIST_ADD(patch->arena, *probes,
                 (Probe){"ramp", "a ramp from −1 to 1 through the curve, for its figure",
                         play_chain(patch, shaper_chain(patch->arena, params), ramp)});
    }
}

const Lab DISTORTION_LAB = {
    .name = "distortion",
    .summary = "Distortion: what drive does to a spectrum",
    .assignment = &THREE_SYNTHS_ASSIGNMENT,
    .task = "Pass the nine melodies of the three synthesizers through a waveshaper, at drive 50 "
            "and 90, and compare their spectrograms with the clean ones. A sine shows what the "
            "curve itself adds.",
    .formula = "a = sin(π/2·(drive + 1)/101),  k = 2a/(1 − a),  y = (1 + k)·x/(1 + k|x|)",
    .example = "--source sine --drive 75",
    .errata = {"The handout writes α in its first formula and a in its second. They are the same "
               "number."},
    .cover = "curves",
    .params = {{PARAMS, INPUT_PARAM, READING_PARAMS, PIECE_PARAMS, RATE_44100}},
    .cases = CASES,
    .prepare = prepare,
    .probe = probe,
    .stages = distortion_stages,
    .measuring = &DISTORTION_MEASURING,
    .checking = &DISTORTION_CHECKING,
};
