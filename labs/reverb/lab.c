/* Echoes by an FIR filter, and how to get them back out of the sound. */
#include "reverb/reverb.h"

#define QUOTED(...) #__VA_ARGS__
#define AS_TEXT(...) QUOTED(__VA_ARGS__)
static const Param PARAMS[] = {
    {"delays", PARAM_LIST, UNIT_SECONDS, AS_TEXT(REVERB_DELAYS_S), 0, 1e4, "delay of each echo",
     .items = "delay", .custom = true, .estimate = AS_VALUE},
    {"gains", PARAM_LIST, UNIT_NONE, AS_TEXT(REVERB_GAINS), -100, 100, "gain of each echo",
     .items = "gain", .custom = true, .estimate = AS_VALUE},
    {"signal", PARAM_CHOICE, UNIT_NONE, "wet",
     .help = "the impulse response, the input, or the output", .choices = "impulse|dry|wet"},
    {0},
};

static const Case CASES[] = {
    {"impulse", "The impulse response", {{"signal", "impulse"}}},
    {"dry", "Dry", {{"signal", "dry"}}, .unprocessed = true},
    {"wet", "With reverb", {{"signal", "wet"}}},
    {0},
};

Echoes reverb_echoes(const Params *params)
{
    return (Echoes){numbers(params, "delays"), numbers(params, "gains")};
}

static bool prepare(Arena *arena, Params *params, Error *error)
{
    const Echoes echoes = reverb_echoes(params);
    if (echoes.delays_s.count != echoes.gains.count) {
        return FAIL_FLAG(error, "gains",
                         "needs a value for each delay; it has %zu, and --delays has %zu",
                         echoes.gains.count, echoes.delays_s.count);
    }
    if (!(is_set(params, "input") ? read_input : MELODY_LAB.prepare)(arena, params, error)) {
        return false;
    }
    const size_t dry = params->input.count + score_length(patch_of(arena, params));
    return check_length(params,
                        dry + sample_count(vector_peak(echoes.delays_s), sample_rate(params)),
                        "delays", error);
}

const Lab REVERB_LAB = {
    .name = "reverb",
    .summary = "Reverb from three echoes",
    .assignment = &MUSIC_ASSIGNMENT,
    .task = "Add delayed, weaker copies of the melody to itself. That is an FIR filter: its delays "
            "and gains can be measured back from the input and the output.",
    .formula = "y[n] = x[n] + Σ g_i·x[n − round(d_i·fs)]",
    .example = "--delays 30ms,47ms,110ms --gains .6,.4,.25",
    .errata = {"The handout once calls the output the sum of the delayed copies. The dry signal "
               "belongs in it too."},
    .cover = "wet.waveform",
    .params = {{PARAMS, INPUT_PARAM, READING_PARAMS, MELODY_PARAMS, NOTE_TIMBRE, RATIO_PARAMS,
                RATE_44100}},
    .cases = CASES,
    .prepare = prepare,
    .stages = reverb_stages,
    .measuring = &REVERB_MEASURING,
    .checking = &REVERB_CHECKING,
};
