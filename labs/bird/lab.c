/* Imitating a bird with FOFs, and how well that works for a clarinet and a bell. */
#include "bird/bird.h"

static const Param PARAMS[] = {
    {"fit", PARAM_CHOICE, UNIT_NONE, "contour",
     .help = "the original; one FOF; one for each syllable; one formant that follows the pitch; or "
             "one FOF for each partial",
     .choices = FIT_NAMES},
    {"sound", PARAM_CHOICE, UNIT_NONE, "bluebird",
     .help = "the synthetic sound to imitate, without --input",
     .choices = "bluebird|clarinet|bell"},
    {"from", PARAM_NUMBER, UNIT_SECONDS, NULL, 0, 1e6,
     "where the stretch to imitate starts; without it, where most is sung", .slider = {0, 2}},
    {"duration", PARAM_NUMBER, UNIT_SECONDS, "4", 0.05, 30, "the longest stretch to imitate",
     .slider = {0.2, 4}},
    {"highpass", PARAM_NUMBER, UNIT_HZ, NULL, 0, MAX_RATE_HZ,
     "remove what lies below this; without it, only rumble is removed", .slider = {0, 2000}},
    /* As in INPUT_PARAM, but every fit applies to it: it makes no `custom` case. */
    {"input", PARAM_FILE, .help = "a recording to imitate: audio, a table or a MAT file"},
    {0},
};

static const Case CASES[] = {
    {"original", "The original", {{"fit", "none"}}},
    {"single", "One FOF", {{"fit", "single"}}},
    {"syllables", "One FOF for each syllable", {{"fit", "syllables"}}},
    {"contour", "One formant that follows the pitch", {{"fit", "contour"}}},
    {"clarinet",
     "Clarinet: one FOF for each partial",
     {{"sound", "clarinet"}, {"fit", "partials"}}},
    {"bell", "Bell: one FOF for each partial", {{"sound", "bell"}, {"fit", "partials"}}},
    {0},
};

static bool is_instrument(const Params *params)
{
    return choice(params, "sound") != 0;
}

/* A recording takes the place of all the synthetic sounds. */
static bool applies(const Params *params)
{
    return !(is_set(params, "input") && is_instrument(params));
}

/* One grain, from its start until it has died away or the sound ends. */
static GrainSum lone_grain(Arena *arena, const GrainSum *all, Grain grain)
{
    const double ringing_s = grain.formant.attack_s + 3 / grain.formant.bandwidth_hz;
    const size_t room = all->count - min_size((size_t)grain.onset, all->count - 1);
    GrainSum lone = {.count = min_size(sample_count(ringing_s, all->fs) + 1, room), .fs = all->fs};
    LIST_ADD(arena, lone.grains, (Grain){grain.formant, grain.gain});
    return lone;
}

static void choose_lone_grains(Arena *arena, Imitation *imitation)
{
    enum { GRAINS_MEASURED = 8 };
    const GrainSum *all = &imitation->grains;
    const size_t most = imitation->fit == FIT_SYLLABLES ? GRAINS_MEASURED : 1;
    for (size_t i = 0; i < min_size(all->grains.count, most); i++) {
        LIST_ADD(arena, imitation->alone,
                 lone_grain(arena, all,
                            imitation->fit == FIT_CONTOUR
                                ? loudest_following_grain(imitation->call.ridge)
                                : all->grains.at[i]));
    }
}

static bool prepare(Arena *arena, Params *params, Error *error)
{
    if (!applies(params)) {
        return !is_given(params, "sound") ||
               FAIL_FLAG(error, "sound", "cannot go with --input, which takes its place");
    }
    Imitation *imitation = arena_alloc(arena, 1, sizeof *imitation);
    params->prepared = imitation;
    if (!prepare_call(arena, params, &imitation->call, error)) {
        return false;
    }
    if (is_set(params, "input")) {
        unset(params, "sound");
    } else if (!is_instrument(params)) {
        LIST_ADD(arena, params->notes,
                 "the bird is synthetic: one sinusoid that follows the pitch and loudness measured "
                 "on a mountain bluebird; --input fits a recording");
    }
    imitation->fit = (FitKind)choice(params, "fit");
    imitation->grains = fit_grains(arena, &imitation->call, imitation->fit);
    choose_lone_grains(arena, imitation);
    return true;
}

const char *grain_probe_name(Arena *arena, size_t index)
{
    return string_printf(arena, "fof%zu", index + 1);
}

static void probe(const Patch *patch, Probes *probes)
{
    const Imitation *imitation = patch->params->prepared;
    for (size_t i = 0; i < imitation->alone.count; i++) {
        const Signal y = signal_new(patch->arena, imitation->alone.at[i].count, patch->fs);
        patch->stage.grain(patch, imitation->alone.at[i].grains.at[0], y);
        LIST_ADD(patch->arena, *probes,
                 (Probe){grain_probe_name(patch->arena, i), "that FOF alone, from its start", y});
    }
}

const Lab BIRD_LAB = {
    .name = "bird",
    .summary = "A bluebird imitated with FOFs",
    .assignment = &FOF_ASSIGNMENT,
    .task = "A bluebird's call is almost one sinusoid. Imitate it with a single FOF, with one for "
            "each syllable, and with one formant that follows its pitch and loudness, and measure "
            "how close each comes. Then try FOFs on a clarinet and on a bell.",
    .formula = "y(n) = Σ gain·s(n − onset),  with the FOF s(n) = w(n)·e^(−αn)·sin(ωn)\n"
               "error = ‖|X| − g·|Y|‖ / ‖X‖ over the spectrograms of the original and the fit, at "
               "the best gain g",
    .example = "--input bluebird.wav",
    .cover = "fits",
    .params = {{PARAMS, READING_PARAMS, RATE_44100}},
    .cases = CASES,
    .prepare = prepare,
    .applies = applies,
    .probe = probe,
    .stages = bird_stages,
    .measuring = &BIRD_MEASURING,
    .checking = &BIRD_CHECKING,
};
