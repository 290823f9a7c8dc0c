/* Over seeded random parameters, every measurement holds, and the ones that matter are made. */
#include "support/typed.h"

enum { ROUNDS = 12 };

static void sweep(uint64_t seed, const char *(*flags)(Random *), const char *wanted)
{
    Random random = {seed};
    size_t made = 0;
    for (size_t round = 0; round < sweep_count(ROUNDS); round++) {
        const ArenaMark mark = arena_mark(test_arena());
        const LabResult result = run_typed("%s", flags(&random));
        const Measurement *measurement = measurement_find(&result.cases.at[0], wanted);
        made += measurement != NULL && measurement_outcome(measurement) == HOLDS;
        arena_release(test_arena(), mark);
    }
    cr_assert_geq(made, sweep_count(ROUNDS) * 3 / 4, "\"%s\" was made only %zu times", wanted,
                  made);
}

/* Evenly on a logarithmic scale. */
static double spread(Random *random, double low, double high)
{
    return exp(random_between(random, log(low), log(high)));
}

static const char *pick(Random *random, const char *words)
{
    const Strings all = string_split(test_arena(), words, " ");
    return all.at[(size_t)random_between(random, 0, (double)all.count)];
}

#define RATES "8000 22050 44100 48000"

/* The order in which C evaluates arguments is open, so each list of flags is built step by step. */
static void add_number(Text *flags, Random *random, const char *name, double low, double high)
{
    text_printf(flags, " --%s %.6g", name, spread(random, low, high));
}

static void add_list(Text *flags, Random *random, const char *name, size_t count, double low,
                     double high)
{
    text_printf(flags, " --%s %s", name, random_list(random, count, low, high));
}

static Text begin(Random *random, const char *words, const char *rates)
{
    Text flags = text_new(test_arena());
    text_printf(&flags, "%s --fs %s", words, pick(random, rates));
    return flags;
}

static const char *harmonics_flags(Random *random)
{
    Text flags = begin(random, "harmonics", RATES);
    const size_t count = (size_t)spread(random, 1, 14);
    add_number(&flags, random, "f0", 40, 3000);
    add_number(&flags, random, "duration", 0.1, 1);
    add_list(&flags, random, "amps", count, -1, 1);
    add_list(&flags, random, "phases", count, -3.14, 3.14);
    return flags.at;
}

static const char *envelope_flags(Random *random)
{
    Text flags = begin(random, "envelope", RATES);
    text_printf(&flags, " --shape %s", pick(random, "adsr exp ratio pluck"));
    text_printf(&flags, " --signal %s", pick(random, "envelope tone"));
    const char *const times[] = {"attack", "decay", "hold", "release", "duration"};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        add_number(&flags, random, times[i], 0.0003, 0.6);
    }
    add_number(&flags, random, "sustain", 0.05, 1);
    add_number(&flags, random, "attack-rate", 20, 400);
    return flags.at;
}

static const char *synthesizer_flags(Random *random)
{
    Text flags = begin(random, "synthesizer", "44100 48000");
    add_list(&flags, random, "notes", 4, 80, 1500);
    add_list(&flags, random, "durs", 4, 0, 0.2);
    add_list(&flags, random, "amps", 5, 0, 1);
    add_list(&flags, random, "adsr", 4, 0.002, 0.15);
    return flags.at;
}

static const char *fof_flags(Random *random)
{
    Text flags = begin(random, "fof", RATES);
    add_number(&flags, random, "center", 150, 3800);
    add_number(&flags, random, "bandwidth", 15, 400);
    add_number(&flags, random, "attack", 0.00005, 0.02);
    add_number(&flags, random, "phase", 0.01, 6);
    add_number(&flags, random, "duration", 0.03, 0.3);
    return flags.at;
}

static const char *vowel_flags(Random *random)
{
    Text flags = begin(random, "vowel --duration 0.4", "22050 44100");
    text_printf(&flags, " --f0 %s", pick(random, "0 0 82.41 110 147.3 220 311.13"));
    add_list(&flags, random, "centers", 3, 250, 4000);
    add_list(&flags, random, "bandwidths", 3, 50, 200);
    add_list(&flags, random, "attacks", 3, 0.0005, 0.004);
    add_list(&flags, random, "levels-db", 3, -20, 0);
    add_list(&flags, random, "phases", 3, -3, 3);
    add_list(&flags, random, "steps", 2, 0, 100);
    return flags.at;
}

static const char *note_flags(Random *random)
{
    Text flags = begin(random, "note", "22050 44100");
    text_printf(&flags, " --key %d", (int)random_between(random, 1, 89));
    add_number(&flags, random, "duration", 0.15, 1.5);
    add_list(&flags, random, "amps", 4, 0, 1);
    add_list(&flags, random, "levels", 2, 0.1, 1);
    return flags.at;
}

static const char *melody_flags(Random *random)
{
    Text flags = begin(random, "melody", "22050 44100");
    for (int i = 0; i < 5; i++) {
        const int key = i == 3 ? 0 : (int)random_between(random, 20, 70);
        text_printf(&flags, i == 0 ? " --keys %d" : ",%d", key);
    }
    add_list(&flags, random, "durs", 5, 0.05, 0.5);
    add_list(&flags, random, "vols", 5, 0.2, 1);
    return flags.at;
}

static const char *reverb_flags(Random *random)
{
    Text flags = begin(random, "reverb --keys 40,47,52 --durs .15", RATES);
    add_list(&flags, random, "delays", 4, 0.001, 0.5);
    add_list(&flags, random, "gains", 4, -0.9, 0.9);
    return flags.at;
}

static const char *additive_flags(Random *random)
{
    Text flags = begin(random, "additive", "22050 44100");
    add_number(&flags, random, "f0", 80, 1000);
    add_number(&flags, random, "duration", 0.25, 1.5);
    add_number(&flags, random, "decay-rate", 1, 20);
    add_list(&flags, random, "amps", 8, 0, 1);
    return flags.at;
}

static const char *subtractive_flags(Random *random)
{
    Text flags = begin(random, "subtractive --duration .4", "22050 44100");
    text_printf(&flags, " --osc1 %s", pick(random, "rect sawtooth triangle"));
    text_printf(&flags, " --osc2 %s", pick(random, "rect sawtooth triangle"));
    text_printf(&flags, " --bandlimited=%s", pick(random, "no no yes"));
    /* Whole numbers of Hz make aliases land on harmonics, and samples on edges. */
    text_printf(&flags, " --f0 %.*f", (int)random_between(random, 0, 2) * 3,
                spread(random, 80, 1200));
    add_number(&flags, random, "fc1", 200, 8000);
    add_number(&flags, random, "fc2", 200, 8000);
    add_number(&flags, random, "q", 0.4, 4);
    return flags.at;
}

static const char *fm_flags(Random *random)
{
    Text flags = begin(random, "fm --duration .2", RATES);
    add_number(&flags, random, "f0", 80, 1500);
    add_number(&flags, random, "index", 0.2, 20);
    text_printf(&flags, " --ratio %s", pick(random, "1 2 1/2 2/3 7/5 1.41421 0.3 3.7"));
    return flags.at;
}

static const char *distortion_flags(Random *random)
{
    Text flags = begin(random, "distortion --source sine --duration .5", "44100 48000");
    add_number(&flags, random, "f0", 50, 1500);
    add_number(&flags, random, "drive", 1, 95);
    return flags.at;
}

static const char *effects_flags(Random *random)
{
    Text flags =
        begin(random, "effects --attack .2 --decay .1 --hold .1 --release .2", "44100 48000");
    add_number(&flags, random, "f0", 100, 1200);
    text_printf(&flags, " --chain %s", pick(random, "none overdrive fuzz:5:0.7 dist:30"));
    text_printf(&flags, ",tremolo:%.4g", spread(random, 5, 60));
    text_printf(&flags, ":%.3f", random_between(random, 0.1, 1));
    text_printf(&flags, ",%s", pick(random, "none none overdrive fuzz"));
    return flags.at;
}

#define SWEEP(lab, seed, wanted)          \
    Test(sweeps, lab)                     \
    {                                     \
        sweep(seed, lab##_flags, wanted); \
    }

SWEEP(harmonics, 11, "partial 1 phase")
SWEEP(envelope, 12, "length")
SWEEP(synthesizer, 13, "note 2 onset")
SWEEP(fof, 14, "-3 dB width")
SWEEP(note, 16, "pitch")
SWEEP(melody, 17, "note 5 onset")
SWEEP(reverb, 18, "echo 3 gain")
SWEEP(additive, 19, "partial 3 level")
SWEEP(subtractive, 20, "partial 1 level")
SWEEP(fm, 21, "98 % bandwidth")
SWEEP(distortion, 22, "THD")
SWEEP(effects, 23, "upper sideband level")

/* Which rows there are depends on where the formants fall, so they are counted. */
Test(sweeps, vowel)
{
    Random random = {15};
    size_t holding = 0;
    for (size_t round = 0; round < sweep_count(ROUNDS); round++) {
        const LabResult result = run_typed("%s", vowel_flags(&random));
        holding += lab_tally(&result).holding;
    }
    cr_assert_geq(holding, 5 * sweep_count(ROUNDS));
}

Test(sweeps, awkward_signals_hold_or_say_why_not)
{
    static const char *const COMMANDS[] = {
        "synthesizer --notes 2000 --fs 44100",
        "synthesizer --notes 500 --fs 11025",
        "synthesizer --notes 24000",
        "synthesizer --notes C4,G4 --adsr 0.01,0.01,0,0.3",
        "synthesizer --notes C4,G4 --adsr 0.1,0,0,0.1",
        "synthesizer --notes 1000,4000,675 --durs 0.1 --adsr 0.05,0.05,1,0.01 --fs 8000",
        "note --levels 0,0",
        "note --key 40 --duration 0.07 --ratios .5,0,0,.5",
        "melody --keys 40,0,59 --durs 0.0458 --ratios .25,.25,.25,.25 --levels 0.1,0.6",
        "envelope --f0 24000",
        "envelope --shape pluck --f0 24000",
        "vowel --centers 650,650 --bandwidths 80 --attacks 1ms --levels-db 0 --phases 0,pi",
        "additive --case piano --decay-rate 1000",
        "additive --case clarinet --f0 200 --decay-rate 293 --attack-rate 770 --fs 8000",
        "fof --alpha 10",
        "fof --center 39.31 --duration 0.0001",
    };
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        const LabResult result = run_typed("%s", COMMANDS[i]);
        cr_assert_gt(result.cases.at[0].measurements.count, 0);
    }
    const LabResult percussive = run_typed("note --levels 0,0");
    ASSERT_NEAR(measured_in(&percussive, "a4", "pitch"), 440, 0.05);
}
