/* Every reading and mistake that a lab declares is rendered, and `check` has to name it. */
#include "check/checking.h"
#include "check/search/hypothesis.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool is_named(const Verdict *verdict, Variants variants, const Variant *variant)
{
    if (variant->kind == MISTAKE) {
        return verdict->diagnoses.count > 0 &&
               string_equal(verdict->diagnoses.at[0].id, variant->id);
    }
    /* Readings of one id can give the same samples, and any of them may then stand for the rest. */
    for (size_t v = 0; v < variants.count; v++) {
        for (size_t i = 0;
             string_equal(variants.at[v]->id, variant->id) && i < verdict->notes.count; i++) {
            if (strstr(verdict->notes.at[i], variants.at[v]->message) != NULL) {
                return true;
            }
        }
    }
    return false;
}

/* Whether more than a gain tells them apart, by well over the tolerance. */
static bool differ(Signal a, Signal b)
{
    const Signal rest = signal_copy(test_arena(), a);
    signal_add(rest, b, -signal_dot(a, b) / signal_energy(b));
    return a.count != b.count || !(signal_peak(rest) < 1e-3 * signal_peak(a));
}

/* Returns whether it was named. A mistake that shows always has to be. */
static bool try_variant(const char *task, Variants variants, const Variant *variant)
{
    Arena *arena = test_arena();
    const Params *params = typed_params(task);
    const Signal right = lab_render(arena, params);
    const Hypothesis alone = with_variant((Hypothesis){0}, variant);
    const Patch *patch = hypothesis_patch(
        arena, &alone, hypothesis_params(arena, &alone, params, 2 * right.count), SIZE_MAX, NULL);
    const Signal answer = patch->stage.sound(patch);
    for (size_t n = 0; n < answer.count; n++) {
        /* A WAV file of ours holds no infinity. */
        answer.at[n] = fmax(fmin(answer.at[n], 1e30), -1e30);
    }
    const bool shows = differ(answer, right);
    if (!shows && fabs(signal_peak(answer) / signal_peak(right) - 1) < 1e-3) {
        return false;
    }
    const Verdict verdict = check_wav(task, answer, ENCODING_FLOAT64, (CheckOptions){0});
    const char *said = verdict.diagnoses.count > 0 ? verdict.diagnoses.at[0].message : "a pass";
    cr_expect(variant->kind == MISTAKE ? is_named(&verdict, variants, variant) || !shows
                                       : verdict.passed,
              "%s, with \"%s\", gets %s", task, variant->message, said);
    return is_named(&verdict, variants, variant);
}

/* Short signals, with lengths and pitches that rounding moves. */
static const char *const TASKS[] = {
    "harmonics --amps 1,.7,.5 --phases 1,2,2.5 --fs 8000 --f0 277.1826 --duration .50004",
    "harmonics --amps 1,1 --phases 0,pi/2 --f0 1244.5549 --fs 32000 --duration .50003",
    "envelope --signal tone --amps 1,.7 --fs 8000 --attack .05004 --decay .08003 --release .12008",
    "envelope --shape ratio --fs 8000 --duration .50004 --amps 1,.5",
    "synthesizer --notes 277.1826,0,1244.5549 --durs .20004 --amps 1,.7 --phases 1,2 --fs 11025",
    "fof --attack 2ms --phase 1 --duration .05001",
    "vowel --centers 650,1080 --levels-db -2,-8 --phases 1,2 --f0 0 --duration .05001",
    "vowel --centers 650,1080 --duration .2",
    "fof --attack .1ms --phase 1 --duration .05",
    "fof --attack .06ms --phase 1 --duration .05",
    "vowel --centers 650,1080 --attacks .1ms --phases 1 --f0 0 --duration .05",
    "vowel --centers 650,1080 --attacks .06ms --phases 1 --f0 0 --duration .05",
    "vowel --centers 650,1080,2650 --steps 70,190,330 --f0 0 --duration .1",
    "note --key 41 --duration .50004 --amps 1,-.8,-.6 --fs 8000",
    "melody --keys 41,0,67,45 --durs .15004 --vols 1,1,.5,.7 --amps 1,-.8,-.6 --fs 11025",
    "melody --keys 41,0,67,45 --durs .15009 --fs 11025",
    "melody --keys 52,56,30 --durs .15,.15,.3 --voices 1,1,2 --amps 1,.5 --fs 8000",
    "reverb --keys 41,0,67 --durs .15004 --fs 11025 --delays .05,.08035,.1202",
    "additive --amps 1,.5,.4,.3,.3 --score tune.csv --fs 11025",
    "subtractive --case A --score tune.csv --fs 11025",
    "subtractive --case A --f0 441 --duration .2",
    "subtractive --osc1 sawtooth --f0 441 --duration .2",
    "fm --case E --score tune.csv --fs 22050",
    "distortion --source A --drive 50 --score tune.csv --fs 11025",
    "distortion --source A --f0 441 --duration .2",
    "distortion --source sine --shaper fuzz --duration .1",
    "effects --fs 11025 --attack .2 --decay .3 --release .2 --chain fuzz:5:.6,tremolo,overdrive",
    "effects --fs 11025 --attack .2 --decay .3 --release .2 --chain compressor",
    "distortion --input rounded.wav --shaper dist --drive 95",
    "reverb --input quiet.wav --delays .05,.08,.12",
};

typedef struct {
    const Variant *declared;
    bool named;
} Record;
typedef LIST(Record) Records;

static Record *record_of(Records *records, const Variant *declared)
{
    for (size_t i = 0; i < records->count; i++) {
        if (records->at[i].declared == declared) {
            return &records->at[i];
        }
    }
    LIST_ADD(test_arena(), *records, (Record){declared});
    return &records->at[records->count - 1];
}

static void try_lab(const Lab *lab, Records *records)
{
    const Variants variants = variants_of(test_arena(), &(Params){lab}, (Strings){0});
    const Variant *const *ranked = variants.at;
    const char *prefix = string_printf(test_arena(), "%s ", lab->name);
    for (size_t t = 0; t < MAX_TABLES && lab->checking->tables[t] != NULL; t++) {
        for (const Variant *declared = lab->checking->tables[t]; declared->id != NULL;
             declared++, ranked++) {
            if (declared->kind == NO_CHOICE) {
                continue;
            }
            Record *record = record_of(records, declared);
            for (size_t i = 0; i < COUNT_OF(TASKS); i++) {
                const ArenaMark mark = arena_mark(test_arena());
                record->named |= string_starts_with(TASKS[i], prefix) &&
                                 try_variant(TASKS[i], variants, *ranked);
                arena_release(test_arena(), mark);
            }
        }
    }
}

static void save_input(const char *name, double peak)
{
    const Signal input = render_typed("harmonics --amps 1,.5 --fs 8000 --f0 233 --duration .2");
    signal_scale_to_peak(input, peak);
    Text wav;
    Error error;
    cr_assert(audio_encode(test_arena(), input, ENCODING_PCM16, &wav, &error));
    FILE *file = fopen(name, "wb");
    cr_assert(file != NULL && fwrite(wav.at, 1, wav.count, file) == wav.count && fclose(file) == 0);
}

Test(variants, each_gets_its_verdict_in_every_lab_and_its_name_in_one)
{
    cr_assert_eq(chdir(scratch_path("")), 0);
    scratch_file("tune.csv", "note,duration_s\nC#4,0.20004\nrest,0.1\nD#6,0.15004\nF4,0.3\n");
    save_input("rounded.wav", 0.9);
    save_input("quiet.wav", 0.01);
    Records records = {0};
    for (const Lab *const *lab = LABS; *lab != NULL; lab++) {
        try_lab(*lab, &records);
    }
    cr_assert_gt(records.count, 100);
    for (const Record *each = records.at; each < records.at + records.count; each++) {
        cr_expect(each->named, "%s is never named: %s", each->declared->id,
                  each->declared->message);
    }
}
