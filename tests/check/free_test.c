/* `check --free`: values that are drawn at random come back, and the command renders them. */
#include "check/checking.h"
#include "check/search/match.h"

#include <string.h>

static const CheckOptions ALL_FREE = {.free = "all"};

static Vector found(const Verdict *verdict, const char *flag)
{
    for (size_t i = 0; i < verdict->parameters.count; i++) {
        if (string_equal(verdict->parameters.at[i].flag, flag)) {
            return verdict->parameters.at[i].numbers;
        }
    }
    cr_assert_fail("no --%s in %s", flag, verdict->command);
    return (Vector){0};
}

static const char *first_id(const Verdict *verdict)
{
    return verdict->diagnoses.count > 0 ? verdict->diagnoses.at[0].id : "a pass";
}

/* The answer passes from 16 bits, and the command gives it again to within 0.1 % of its peak. */
static Verdict expect_found(const char *asked, const char *played)
{
    const Signal answer = render_typed("%s", played);
    signal_scale_to_peak(answer, 0.9);
    const Verdict verdict = check_wav(asked, answer, ENCODING_PCM16, ALL_FREE);
    cr_assert(verdict.passed, "%s gets %s", played, first_id(&verdict));
    Text words = text_new(test_arena());
    for (const char *c = verdict.command + strlen("synthlab "); *c != '\0'; c++) {
        text_add_bytes(&words, c, *c != '\'');
    }
    const Signal again = render_typed("%s", words.at);
    signal_add(answer, again, -signal_dot(answer, again) / signal_energy(again));
    cr_assert_lt(signal_peak(answer), 1e-3, "%s comes back as %s", played, verdict.command);
    cr_assert_leq(fabs((double)again.count - (double)answer.count), 5, "%s", verdict.command);
    return verdict;
}

Test(free, drawn_tones_come_back)
{
    Random random = {1};
    for (size_t i = 0; i < sweep_count(6); i++) {
        const size_t count = 1 + i % 11;
        const double f0_hz = random_between(&random, 60, 700);
        const Verdict verdict = expect_found(
            "harmonics",
            string_printf(
                test_arena(), "harmonics --fs 16000 --duration .6 --f0 %.9g --amps %s --phases %s",
                f0_hz, random_list(&random, count, 0.05, 1), random_list(&random, count, -3, 3)));
        ASSERT_NEAR(found(&verdict, "f0").at[0], f0_hz, 1e-3);
        cr_assert_eq(found(&verdict, "amps").count, count);
    }
}

Test(free, drawn_envelopes_and_grains_come_back)
{
    Random random = {2};
    for (size_t i = 0; i < sweep_count(4); i++) {
        const double attack_s = random_between(&random, 0.01, 0.2);
        const Verdict envelope = expect_found(
            "envelope --case tone",
            string_printf(
                test_arena(),
                "envelope --case tone --fs 8000 --amps 1,.4 --f0 233 --attack %.9g --decay %s "
                "--sustain %s --hold %s --release %s",
                attack_s, random_list(&random, 1, 0.03, 0.2), random_list(&random, 1, 0.2, 0.9),
                random_list(&random, 1, 0.1, 0.4), random_list(&random, 1, 0.03, 0.3)));
        ASSERT_NEAR(found(&envelope, "attack").at[0], attack_s, 5 / 8000.0);
        const double width_hz = random_between(&random, 30, 300);
        const Verdict grain = expect_found(
            "fof",
            string_printf(test_arena(), "fof --bandwidth %.9g --center %s --attack %s --phase %s",
                          width_hz, random_list(&random, 1, 300, 5000),
                          random_list(&random, 1, 0.0005, 0.008), random_list(&random, 1, -3, 3)));
        ASSERT_NEAR(found(&grain, "bandwidth").at[0], width_hz, 1e-3 * width_hz);
    }
}

Test(free, drawn_fm_settings_come_back)
{
    Random random = {3};
    for (size_t i = 0; i < sweep_count(4); i++) {
        const double ratio = random_between(&random, 0.3, 3.5);
        const double index = random_between(&random, 1, 16);
        const Verdict verdict = expect_found(
            "fm", string_printf(test_arena(), "fm --duration .4 --f0 %s --ratio %.9g --index %.9g",
                                random_list(&random, 1, 110, 500), ratio, index));
        ASSERT_NEAR(found(&verdict, "ratio").at[0], ratio, 1e-5);
        ASSERT_NEAR(found(&verdict, "index").at[0], index, 1e-3);
    }
}

Test(free, oscillators_may_start_anywhere_without_a_flag)
{
    static const char *const WAVES[] = {"rect", "sawtooth", "triangle"};
    Random random = {5};
    for (size_t i = 0; i < sweep_count(6); i++) {
        const char *asked = string_printf(
            test_arena(),
            "subtractive --osc1 %s --osc2 %s --fc1 %s --fc2 %s --f0 %s --duration .2 --fs 22050",
            WAVES[i % 2], WAVES[i % 3], random_list(&random, 1, 300, 900),
            random_list(&random, 1, 1000, 2000), random_list(&random, 1, 110, 520));
        const char *start = random_list(&random, 1, 0, 1);
        const Signal answer = render_typed("%s --start1 %s --start2 %s", asked, start,
                                           i < 3 ? start : random_list(&random, 1, 0, 1));
        const Verdict verdict = check_wav(asked, answer, ENCODING_FLOAT32, (CheckOptions){0});
        cr_assert(verdict.passed, "%s from %s gets %s", asked, start, first_id(&verdict));
    }
}

Test(free, typed_values_come_back_as_typed)
{
    static const char *const ROWS[][3] = {
        {"synthesizer",
         "--notes 300,0,450.5,300 --durs .2,.1,.3,.2 --adsr .03,.04,.5,.06 --amps 1,0,.3 --fs "
         "16000",
         "--notes 300,0,450.5,300 --durs 0.2,0.1,0.3,0.2 --adsr 0.03,0.04,0.5,0.06"},
        {"synthesizer",
         "--notes 100:-10:80 --durs .5,1,.7 --adsr .2,.2,.7,.2 --adsr-unit shares --amps 1,.25 "
         "--fs 10000",
         "--durs 0.5,1,0.7 --adsr 0.2,0.2,0.7,0.2 --adsr-unit shares"},
        {"vowel",
         "--centers 270,2290,3010 --bandwidths 60,90,100 --levels-db 0,-18,-22 --gain grain --f0 "
         "110 --duration .3",
         "--centers 270,2290,3010 --bandwidths 60,90,100"},
        {"vowel",
         "--centers 500,1500 --bandwidths 80,120 --steps 200 --gain grain --f0 0 --duration .1",
         "--steps 200"},
        {"note", "--key 33 --duration .4 --amps 1,.1,.6 --ratios .1,.2,.4,.3 --levels .8,.5",
         "--ratios 0.1,0.2,0.4,0.3 --levels 0.8,0.5"},
        {"melody", "--keys 40,40,0,47 --durs .2,.3,.1,.2 --vols 1,.5,1,.8 --amps 1,.3 --fs 16000",
         "--keys 40,40,0,47"},
        {"melody", "--keys 52,56,59,28,35 --durs .2,.2,.4,.4,.4 --voices 1,1,1,2,2 --fs 22050",
         "--voices"},
        {"reverb --case wet --keys 40,47 --durs .3",
         "--keys 40,47 --durs .3 --delays .07,.19 --gains .5,.3",
         "--delays 0.07,0.19 --gains 0.5,0.3"},
        {"reverb --case wet", "--keys 42,49,45 --durs .3,.25,.3 --delays .11 --gains .4 --fs 22050",
         "--delays 0.11"},
        {"additive", "--notes B3,E4,0,B3 --durs .2 --amps 1,.2,.5", "--notes B3,E4,0,B3"},
        {"subtractive",
         "--notes D4,G3 --durs .25 --osc1 triangle --fc1 2500 --osc2 sawtooth --fc2 600",
         "--fc1 2500"},
        {"fm", "--notes 220,330 --durs .3,.4 --ratio 1.5 --index 4",
         "--notes 220,330 --durs 0.3,0.4"},
        {"distortion --source D", "--source D --notes 220,330 --durs .3 --drive 73", "--drive 73"},
        {"effects",
         "--f0 180 --attack .4 --decay .5 --hold .3 --release .6 --chain fuzz:7,tremolo:13 --fs "
         "8000",
         "--chain fuzz:7:0.1,tremolo:13:0.5"},
    };
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        const char *lab = string_split(test_arena(), ROWS[i][0], " ").at[0];
        const Verdict verdict =
            expect_found(ROWS[i][0], string_printf(test_arena(), "%s %s", lab, ROWS[i][1]));
        ASSERT_CONTAINS(verdict.command, ROWS[i][2]);
    }
}

Test(free, own_values_excuse_no_constant_and_no_omission)
{
    static const char *const ROWS[][3] = {
        {"fm", "fm --f0 311 --duration .4 --ratio 1.7 --index 6 --index-decay 0", "constant-index"},
        {"fm", "fm --f0 311 --duration .4 --ratio 1.7 --index 6 --index-decay 7",
         "parameter:index-decay"},
        {"fm --ratio 2", "fm --f0 311 --duration .4 --ratio 1.7 --index 6", "parameter:ratio"},
        {"fm", "fm --f0 311 --duration .4 --index 0", "parameter:index"},
        {"fof", "fof --center 900 --bandwidth 50 --attack 0", "no-attack"},
        {"envelope --case adsr", "envelope --signal envelope --attack .07 --release 0 --fs 8000",
         "segment-missing"},
        {"additive", "additive --notes A3,E4 --durs .2 --amps 1,.2 --decay-rate 3",
         "parameter:decay-rate"},
        {"distortion --source sine --shaper dist",
         "distortion --source sine --shaper none --duration .2", "no-effect"},
        {"distortion --source D", "distortion --source D --shaper none --f0 311 --duration .3",
         "no-effect"},
        {"reverb --fs 16000", "reverb --signal dry --keys 42,49 --durs .3 --fs 16000", "no-effect"},
        {"subtractive", "subtractive --f0 233 --duration .3 --fc1 600 --fc2 1900 --q 1.5",
         "parameter:q"},
        {"effects --fs 8000", "effects --fs 8000 --f0 233 --chain tremolo:20:0.9",
         "parameter:chain"},
    };
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        const Verdict verdict =
            check_wav(ROWS[i][0], render_typed("%s", ROWS[i][1]), ENCODING_FLOAT32, ALL_FREE);
        cr_expect_str_eq(first_id(&verdict), ROWS[i][2], "%s gets %s", ROWS[i][1],
                         first_id(&verdict));
    }
    const Signal slow = render_typed("fm --f0 311 --duration .4 --index-decay 7");
    cr_assert(
        check_wav("fm", slow, ENCODING_FLOAT32, (CheckOptions){.free = "all,index-decay"}).passed);
    cr_assert_not(
        check_wav("fm", slow, ENCODING_FLOAT32, (CheckOptions){.free = "index-decay"}).passed);
}

Test(free, noise_and_a_chirp_pass_in_no_lab)
{
    Random random = {4};
    const Signal noise = signal_new(test_arena(), 2400, 8000);
    const Signal chirp = signal_new(test_arena(), 2400, 8000);
    for (size_t n = 0; n < noise.count; n++) {
        const double t = (double)n / noise.fs;
        noise.at[n] = random_between(&random, -0.9, 0.9);
        chirp.at[n] = 0.9 * sin(M_PI * t / 0.3) * sin(TWO_PI * (200 + 600 * t) * t);
    }
    static const char *const TASKS[] = {"harmonics",
                                        "envelope --case tone",
                                        "synthesizer",
                                        "fof",
                                        "vowel",
                                        "note",
                                        "melody --keys 40",
                                        "reverb --case impulse",
                                        "additive --f0 200",
                                        "subtractive --f0 200",
                                        "fm --f0 200",
                                        "distortion --source sine",
                                        "effects --hold 0 --attack .1 --decay .1"};
    for (size_t i = 0; i < COUNT_OF(TASKS); i++) {
        cr_expect_not(check_wav(TASKS[i], chirp, ENCODING_FLOAT32, ALL_FREE).passed, "%s",
                      TASKS[i]);
        cr_expect_eq(check_wav(TASKS[i], noise, ENCODING_FLOAT32, ALL_FREE).score, 0, "%s",
                     TASKS[i]);
    }
}

Test(free, faults_of_saving_are_named_beside_own_values)
{
    static const char *const IDS[] = {"clipped", "wrapped", "bad-samples"};
    for (size_t i = 0; i < COUNT_OF(IDS); i++) {
        const Signal y =
            render_typed("harmonics --f0 171 --amps 1,.43,.29 --duration .5 --fs 16000");
        for (size_t n = 0; n < y.count; n++) {
            y.at[n] = i == 0            ? fmax(-1, fmin(1.3 * y.at[n], 1))
                      : i == 1          ? remainder(1.3 * y.at[n], 2)
                      : n % 3000 == 700 ? -y.at[n] - 0.04
                                        : y.at[n];
        }
        const Verdict verdict = check_wav("harmonics", y, ENCODING_FLOAT32, ALL_FREE);
        cr_expect_str_eq(first_id(&verdict), IDS[i]);
        ASSERT_NEAR(found(&verdict, "f0").at[0], 171, 1e-3);
    }
}

/* Three notes of two cosines each, at 0.3 s apiece, under one envelope or none. */
static Signal bare_tune(bool enveloped)
{
    static const double PITCHES_HZ[] = {330, 247, 392};
    const size_t each = 13230;
    const Signal y = signal_new(test_arena(), COUNT_OF(PITCHES_HZ) * each, 44100);
    for (size_t n = 0; n < y.count; n++) {
        const double t = (double)n / y.fs;
        const double turn = TWO_PI * PITCHES_HZ[n / each] * (double)(n % each) / y.fs;
        y.at[n] = (0.5 * cos(turn) + 0.2 * cos(2 * turn)) *
                  (enveloped ? (1 - exp(-80 * t)) * exp(-5 * t) : 1);
    }
    return y;
}

Test(free, own_notes_need_envelopes_of_their_own)
{
    const Verdict one = check_wav("additive", bare_tune(true), ENCODING_PCM16, ALL_FREE);
    cr_expect_str_eq(first_id(&one), "one-envelope");
    ASSERT_CONTAINS(one.diagnoses.at[0].message, "at 0.300 s");
    const Verdict none = check_wav("additive", bare_tune(false), ENCODING_PCM16, ALL_FREE);
    cr_expect_str_eq(first_id(&none), "no-envelope");
}

Test(free, a_first_note_names_its_fault_when_the_rest_is_no_tune)
{
    Random random = {6};
    const Signal y = render_typed("fm --notes 311,415 --durs .3 --ratio 1.7 --index-decay 4");
    for (size_t n = y.count * 3 / 4; n < y.count; n++) {
        y.at[n] = random_between(&random, -0.5, 0.5);
    }
    const Verdict verdict = check_wav("fm", y, ENCODING_FLOAT32, ALL_FREE);
    cr_assert_eq(verdict.diagnoses.count, 2);
    cr_expect_str_eq(verdict.diagnoses.at[0].id, "parameter:index-decay");
    cr_expect_str_eq(verdict.diagnoses.at[1].id, "differs");
    ASSERT_NEAR(verdict.score, 0.5, 1e-9);
}

Test(free, voices_that_cross_are_compared_as_they_were_asked_for)
{
    const char *tune = "melody --fs 16000 --keys 52,40,54,35,47,30 --durs .3 --voices 1,1,1,2,2,2";
    const Verdict verdict =
        check_wav(string_printf(test_arena(), "%s --vols 1,.5,.9,.3,.8,.4", tune),
                  render_typed("%s", tune), ENCODING_FLOAT32, (CheckOptions){0});
    cr_assert_gt(verdict.diagnoses.count, 0);
    for (size_t i = 0; i < verdict.diagnoses.count; i++) {
        cr_expect_str_eq(verdict.diagnoses.at[i].id, "parameter:vols");
    }
}

#define FOUR_KEYS "melody --fs 8000 --keys 52,40,54,45 --durs .2"

static Verdict check_volumes(const char *asked, const char *played)
{
    return check_wav(string_printf(test_arena(), FOUR_KEYS " --vols %s", asked),
                     render_typed(FOUR_KEYS " --vols %s", played), ENCODING_FLOAT32,
                     (CheckOptions){0});
}

Test(free, a_note_of_volume_zero_has_to_be_silent)
{
    const Verdict sounding = check_volumes("0,1,1,1", ".8,1,1,1");
    cr_assert_str_eq(first_id(&sounding), "parameter:vols");
    ASSERT_CONTAINS(sounding.diagnoses.at[0].message, "note 1: 0.8, expected 0.");

    const Verdict silent = check_volumes("1,0,1,1", "1,0,.5,.2");
    cr_assert_eq(silent.diagnoses.count, 1);
    cr_expect_str_eq(first_id(&silent), "parameter:vols");
    ASSERT_CONTAINS(silent.diagnoses.at[0].message, "2 of the 4 notes");
}

/* So many that the search does not edit them one by one, and hears the whole tune instead. */
Test(free, notes_in_place_of_every_rest_do_not_pass)
{
    const Verdict verdict =
        check_wav("melody --fs 8000 --durs .2 --keys 0,40,0,45,0,47,0,49,0,50",
                  render_typed("melody --fs 8000 --durs .2 --keys 52,40,54,45,33,47,56,49,41,50"),
                  ENCODING_PCM16, (CheckOptions){0});
    cr_assert_str_eq(first_id(&verdict), "wrong-note");
    ASSERT_CONTAINS(verdict.diagnoses.at[0].message, "5 of the 10 notes");
}

/* Either would have the search add harmonics without end. */
Test(free, no_amplitude_and_no_pitch_come_to_an_end, .timeout = 120)
{
    run_shell("synthlab harmonics --f0 200 --duration .1 --fs 8000 --no-plots -o x");
    cr_expect_eq(run_shell("synthlab check harmonics x/custom.wav --amps 0,0 --free all").status,
                 2);
    /* One mistake plays a rest at all but 0 Hz. */
    const Params *tune = typed_params("subtractive --notes 220,0 --durs .1 --bandlimited");
    const Subject subject = {.variants = variants_of(test_arena(), tune, (Strings){0})};
    const Hypothesis still = with_variant((Hypothesis){0}, variant_named(&subject, "rest-sounds"));
    size_t work = SIZE_MAX;
    const Patch *patch = hypothesis_patch(test_arena(), &still, tune, SIZE_MAX, &work);
    cr_expect_gt(signal_peak(signal_slice(patch->stage.sound(patch), 4410, SIZE_MAX)), 0);
}

Test(free, command_line_hints_prints_and_refuses)
{
    run_shell("synthlab harmonics --f0 187.3 --amps 1,.3,.5 --phases 1,2,3 --duration .3 "
              "--no-plots -o x");
    const Run plain = run_shell("synthlab check harmonics x/custom.wav");
    cr_assert_eq(plain.status, 1);
    ASSERT_CONTAINS(plain.out, "--free all");
    cr_assert_null(
        strstr(run_shell("synthlab check harmonics x/custom.wav --f0 200").out, "--free all"));
    const Run free = run_shell(
        "synthlab check harmonics x/custom.wav --free f0,amps,duration --phases 1,2,3 --json");
    cr_assert_eq(free.status, 0, "%s", free.err);
    const json_t *parameters = json_object_get(parse_json(free.out), "parameters");
    ASSERT_NEAR(json_number_value(json_object_get(parameters, "f0")), 187.3, 1e-9);
    ASSERT_NEAR(json_number_value(json_array_get(json_object_get(parameters, "amps"), 2)), 0.5,
                1e-9);
    cr_assert_null(json_object_get(parameters, "phases"));
    const Run unknown = run_shell("synthlab check harmonics x/custom.wav --free amp");
    cr_assert_eq(unknown.status, 2);
    ASSERT_CONTAINS(unknown.err, "did you mean amps");
    cr_assert_eq(run_shell("synthlab check bird x/custom.wav --free all").status, 2);
}
