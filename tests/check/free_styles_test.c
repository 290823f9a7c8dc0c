/* `check --free`: values of one's own, in programs that are written otherwise than ours. */
#include "check/checking.h"
#include "check/search/match.h"
#include "dsp/oscillator.h"

#include <stdio.h>

static const CheckOptions ALL_FREE = {.free = "all"};

static const char *first_id(const Verdict *verdict)
{
    return verdict->diagnoses.count > 0 ? verdict->diagnoses.at[0].id : "a pass";
}

/* The answer passes from 16 bits, and its command has these words. */
static Verdict expect_pass(const char *asked, Signal answer, const char *words)
{
    signal_scale_to_peak(answer, 0.9);
    const Verdict verdict = check_wav(asked, answer, ENCODING_PCM16, ALL_FREE);
    cr_assert(verdict.passed, "%s gets %s", words, first_id(&verdict));
    ASSERT_CONTAINS(verdict.command, words);
    return verdict;
}

static const char *notes_text(const Verdict *verdict)
{
    return string_join(test_arena(), verdict->notes, " ");
}

/* With the lab's variant that has this id, and is the `skipped` + 1st to have it. */
static Signal render_params_with(const Params *params, const char *id, size_t skipped)
{
    const Variants variants = variants_of(test_arena(), params, (Strings){0});
    size_t v = 0;
    while (v < variants.count && !(string_equal(variants.at[v]->id, id) && skipped-- == 0)) {
        v++;
    }
    cr_assert_lt(v, variants.count, "no %s", id);
    const Hypothesis hypothesis = with_variant((Hypothesis){0}, variants.at[v]);
    const Patch *patch =
        hypothesis_patch(test_arena(), &hypothesis,
                         hypothesis_params(test_arena(), &hypothesis, params, 0), SIZE_MAX, NULL);
    return patch->stage.sound(patch);
}

static Signal render_with(const char *command, const char *id, size_t skipped)
{
    return render_params_with(typed_params(command), id, skipped);
}

static Signal distorted(Signal x, double drive)
{
    const double a = sin(M_PI / 2 * (drive + 1) / 101);
    const double k = 2 * a / (1 - a);
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] = (1 + k) * x.at[n] / (1 + k * fabs(x.at[n]));
    }
    return x;
}

Test(free, like_waves_with_close_cutoffs_are_two)
{
    const Verdict verdict =
        expect_pass("subtractive",
                    render_typed("subtractive --notes 311.13,349.23 --durs .25 --osc1 rect --osc2 "
                                 "rect --fc1 1800 --fc2 1900"),
                    "1800");
    ASSERT_CONTAINS(verdict.command, "1900");
}

/* At 196 and 392 Hz, an edge falls on every 225th sample. */
Test(free, edges_that_fall_on_samples_may_go_either_way)
{
    static const double PITCHES_HZ[] = {196, 392, 369.99};
    const Patch *patch = patch_of(test_arena(), typed_params("subtractive --fc1 2500 --fc2 1600"));
    const size_t each = 11025;
    const Signal y = signal_new(test_arena(), COUNT_OF(PITCHES_HZ) * each, 44100);
    const Signal x = signal_new(test_arena(), each, y.fs);
    for (size_t i = 0; i < 2 * COUNT_OF(PITCHES_HZ); i++) {
        for (size_t n = 0; n < each; n++) {
            const double sine = sin(TWO_PI * PITCHES_HZ[i / 2] * ((double)(n + 1) / y.fs));
            x.at[n] = i % 2 == 0 ? copysign(1, sine) : asin(sine) / (M_PI / 2);
        }
        apply_biquad(x, patch->stage.filter(patch, i % 2));
        for (size_t n = 0; n < each; n++) {
            const double t = (double)(n + 1) / y.fs;
            y.at[i / 2 * each + n] += x.at[n] * (1 - exp(-80 * t)) * exp(-5 * t);
        }
    }
    ASSERT_CONTAINS(expect_pass("subtractive", y, "2500").command, "1600");
}

Test(free, each_note_may_be_divided_by_its_maximum)
{
    const char *asked = "subtractive --case B --notes 261.63,392,880 --durs .2";
    const Signal y = render_typed("%s", asked);
    for (size_t first = 0; first < y.count; first += y.count / 3) {
        const Signal note = signal_slice(y, first, y.count / 3);
        double maximum = 0;
        for (size_t n = 0; n < note.count; n++) {
            maximum = fmax(maximum, note.at[n]);
        }
        signal_scale(note, 1 / maximum);
    }
    const Verdict verdict = check_wav(asked, y, ENCODING_FLOAT32, (CheckOptions){0});
    cr_assert(verdict.passed, "%s", first_id(&verdict));
    ASSERT_CONTAINS(notes_text(&verdict), "its own max(y)");
}

Test(free, two_fundamentals_may_nearly_cancel)
{
    const Signal y = render_typed("subtractive --f0 464.43 --duration .3 --osc1 rect --osc2 "
                                  "triangle --fc1 480 --fc2 737");
    ASSERT_CONTAINS(expect_pass("subtractive", y, "480").command, "737");
}

/* A note of the subtractive lab on two waves sign(sin(2π·f·t)), with an index from `first`. */
static void add_rects(const Patch *patch, double f0_hz, size_t first, Signal y)
{
    const Signal x = signal_new(test_arena(), y.count, y.fs);
    for (size_t i = 0; i < 2; i++) {
        for (size_t n = 0; n < x.count; n++) {
            const double sine = sin(TWO_PI * f0_hz * ((double)(n + first) / y.fs));
            x.at[n] = (sine > 0) - (sine < 0);
        }
        apply_biquad(x, patch->stage.filter(patch, i));
        for (size_t n = 0; n < x.count; n++) {
            const double t = (double)(n + first) / y.fs;
            y.at[n] += x.at[n] * (1 - exp(-80 * t)) * exp(-5 * t);
        }
    }
}

/* At 523.25 Hz the first such edge is on sample 12600. At 196 Hz they are many. */
Test(free, edges_on_samples_move_neither_a_later_pitch_nor_its_onset)
{
    static const struct {
        double f0_hz;
        size_t count, first;
        const char *words;
    } ROWS[] = {{523.25, 13230, 0, "246.94,523.25 "}, {196, 16198, 1, "246.94,196 "}};
    const Patch *patch = patch_of(test_arena(), typed_params("subtractive --fc1 1950 --fc2 2400"));
    const size_t before = 11025;
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        const Signal y = signal_new(test_arena(), before + ROWS[i].count, 44100);
        add_rects(patch, 246.94, ROWS[i].first, signal_slice(y, 0, before));
        add_rects(patch, ROWS[i].f0_hz, ROWS[i].first, signal_slice(y, before, y.count));
        expect_pass("subtractive", y, ROWS[i].words);
    }
}

/* A rect's samples change only where its pitch takes an edge across one. */
Test(free, the_pitch_of_two_rects_may_lie_just_past_a_round_one)
{
    expect_pass("subtractive",
                render_typed("subtractive --osc1 rect --osc2 rect --fc1 2383 --fc2 581 --notes "
                             "220.0356,246.9631 --durs .248503,.379864"),
                ",246.963");
}

/* Two FM notes on t = linspace(0, T, int(T·fs)). */
static Signal fm_by_linspace(double modulator_rad)
{
    static const double NOTES[][2] = {{311.13, 0.484381787}, {329.63, 0.258070868}};
    Signal y = signal_new(test_arena(), 44100, 44100);
    y.count = 0;
    for (size_t i = 0; i < COUNT_OF(NOTES); i++) {
        const double duration_s = NOTES[i][1];
        const size_t count = (size_t)(duration_s * y.fs);
        for (size_t n = 0; n < count; n++) {
            const double t = duration_s * (double)n / (double)(count - 1);
            const double turn = TWO_PI * NOTES[i][0] * t;
            y.at[y.count++] = fmin(100 * t * t, 1) * exp(-220.5 * fmax(t - 0.95 * duration_s, 0)) *
                              cos(turn + 12 * exp(-10 * t) * sin(2.2 * turn + modulator_rad));
        }
    }
    return y;
}

Test(free, linspace_stretches_each_note_by_its_own_share)
{
    const Verdict verdict = check_wav("fm", fm_by_linspace(0), ENCODING_FLOAT32, ALL_FREE);
    cr_assert(verdict.passed, "%s", first_id(&verdict));
    ASSERT_CONTAINS(verdict.command, "--ratio 2.2 ");
    ASSERT_CONTAINS(notes_text(&verdict), "linspace");
}

Test(free, linspace_leaves_the_release_its_length)
{
    const Signal y = render_with("effects --f0 220 --attack .3 --decay .2 --hold .5 --release .3 "
                                 "--chain overdrive --fs 16000",
                                 "time-axis", 1);
    expect_pass("effects --f0 220 --fs 16000", y, "--release 0.3 ");
}

Test(free, a_distortions_oscillators_may_start_elsewhere)
{
    const Signal x = render_with(
        "subtractive --case B --notes 293.66,369.99 --durs .25 --start1 .5 --start2 .25",
        "time-axis", 0);
    expect_pass("distortion --source B", distorted(x, 20), "--drive 20");
}

Test(free, a_distorted_note_may_be_repeated_in_phase)
{
    const Signal x =
        render_with("additive --case piano --notes 246.94,220,220,196 --durs .25", "end-point", 0);
    expect_pass("distortion --source piano", distorted(x, 55), "--notes 246.94,220,220,196");
}

Test(free, a_shorter_note_after_a_rest_begins_where_the_zeros_end)
{
    const Signal y =
        render_typed("melody --keys 59,64,0,64 --durs .25,.66,.2,.33 --vols .7,.5,1,.6 --amps "
                     "1,.5,.33 --ratios .14,.1,.61,.15 --levels .85,.75");
    const Verdict verdict = check_wav("melody", y, ENCODING_PCM16, ALL_FREE);
    cr_assert(verdict.passed, "%s", first_id(&verdict));
    ASSERT_CONTAINS(verdict.command, "--durs 0.25,0.66,0.2,0.33");
}

Test(free, notes_may_be_normalised_before_a_distortion)
{
    const Signal x = render_typed("additive --case flute --notes 196,523.25,329.63 --durs .2");
    for (size_t n = 0; n < x.count; n += x.count / 3) {
        signal_scale_to_peak(signal_slice(x, n, x.count / 3), 1);
    }
    expect_pass("distortion --source flute", distorted(x, 35), "--drive 35");
}

Test(free, distortion_may_fill_the_dip_between_two_notes)
{
    const Signal x = render_typed("fm --case F --notes C4,D4,E4,B3 --durs .25,.25,.25,.5");
    expect_pass("distortion --source F", distorted(x, 80), "--durs 0.25,0.25,0.25,0.5");
}

Test(free, chains_with_a_compressor_or_a_slow_tremolo_come_back)
{
    static const char *const ROWS[][2] = {
        {"fuzz:13,compressor:-0.4,overdrive", "compressor:-0.4"},
        {"expander:0.4,tremolo:6", "tremolo:6:"},
        {"expander:0.4,overdrive,tremolo:25", "overdrive,tremolo:25:"},
    };
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        const Signal y = render_typed("effects --f0 523.25 --attack .7 --decay .7 --hold .3 "
                                      "--release .6 --fs 16000 --chain %s",
                                      ROWS[i][0]);
        /* Its index counts from 1. */
        expect_pass("effects --fs 16000", signal_slice(y, 1, y.count), ROWS[i][1]);
    }
}

Test(free, a_reverbs_echoes_tune_and_instrument_come_back_together)
{
    /* In the second, the first echo comes on the attack's end, and in phase with the note. */
    static const char *const ROWS[][2] = {
        {"--keys 50,57,53 --durs .25,.25,.3 --ratios .08,.15,.62,.15", "--delays 0.1,0.21,0.28"},
        {"--keys 49,44,52 --durs .5,.25,.25 --ratios .1,.15,.55,.2", "--delays 0.05,0.21,0.28"},
    };
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        const Signal y = render_typed("reverb --case wet --amps 1,.45,.1 --levels .85,.6 --gains "
                                      ".55,.2,.15 --fs 22050 %s %s",
                                      ROWS[i][0], ROWS[i][1]);
        ASSERT_CONTAINS(expect_pass("reverb --case wet --fs 22050", y, ROWS[i][1]).command,
                        "--amps 1,0.45,0.1");
    }
}

Test(free, voices_that_are_given_keep_their_lengths_under_own_echoes)
{
    const char *asked = "reverb --case wet --fs 22050 --keys 47,49,49,31,35 --durs .2,.4,.2,.6,.2 "
                        "--vols 1,1,1,.5,.5 --voices 1,1,1,2,2";
    const char *played = string_printf(test_arena(), "%s --delays .04,.15 --gains .3,.15", asked);
    expect_pass(asked, render_with(played, "end-point", 0), "--delays 0.04,0.15");
}

Test(free, voices_that_are_given_may_be_heard_in_another_order)
{
    const char *tune = "reverb --case wet --keys 39,42,44,27,34 --vols .8,1,.9,.5,.5 --voices "
                       "1,1,1,2,2 --delays .08,.16";
    const char *asked = string_printf(test_arena(), "%s --durs .3,.6,.3,.9,.3", tune);
    const Params *played = typed_params(string_printf(test_arena(), "%s --gains .45,.35", asked));
    /* int(3 * 0.3 * fs) is a sample short, and linspace spreads the rest over the note. */
    played->score.at[3].extra_samples = -1;
    const Signal y = render_params_with(played, "time-axis", 2);
    const Verdict verdict = check_wav(asked, y, ENCODING_FLOAT32, (CheckOptions){.free = "gains"});
    cr_assert(verdict.passed, "%s", first_id(&verdict));
    ASSERT_CONTAINS(verdict.command, "--gains 0.45,0.35");
}

Test(free, an_echo_may_begin_together_with_the_second_note)
{
    const Signal y = render_typed(
        "reverb --case wet --amps 1,0,.5,0,.3 --ratios .1,.15,.55,.2 --levels .7,.6 --keys "
        "40,39,41,36 --durs .3,.3,.4,.31 --delays .12,.22,.3,.35 --gains .6,.5,.4,.2");
    expect_pass("reverb --case wet", y, "--delays 0.12,0.22,0.3,0.35");
}

Test(free, own_echoes_allow_for_the_rounding_of_their_input)
{
    const Signal x = render_typed("melody --keys 40,47 --durs .2 --fs 16000");
    signal_scale_to_peak(x, 0.02);
    const Signal y = signal_new(test_arena(), x.count + 2400, x.fs);
    signal_add(y, x, 1);
    signal_add(signal_slice(y, 800, x.count), x, 0.7);
    signal_add(signal_slice(y, 2400, x.count), x, 0.5);
    Text wav;
    Error error;
    cr_assert(audio_encode(test_arena(), x, ENCODING_PCM16, &wav, &error));
    const char *path = scratch_path("dry.wav");
    FILE *file = fopen(path, "wb");
    cr_assert(file != NULL && fwrite(wav.at, 1, wav.count, file) == wav.count && fclose(file) == 0);
    const Verdict verdict = check_wav(string_printf(test_arena(), "reverb --input %s", path), y,
                                      ENCODING_FLOAT32, ALL_FREE);
    cr_assert(verdict.passed, "%s", first_id(&verdict));
    ASSERT_CONTAINS(verdict.command, "--delays 0.05,0.15");
}

Test(free, mistakes_are_named_beside_own_values)
{
    static const char *const ROWS[][3] = {
        {"fm", "fm --notes 233.08,207.65 --durs .43,.3 --ratio 1.7 --index 4.4", "attack-scaled"},
        {"fm", "fm --notes 233.08,207.65 --durs .43,.3 --ratio 2.5 --index 11", "constant-index"},
        {"vowel",
         "vowel --centers 500,1770 --bandwidths 80,100 --levels-db 0,-5 --gain grain --f0 0 "
         "--duration .1",
         "no-attack"},
        {"synthesizer --fs 16000",
         "synthesizer --notes 530,297 --durs .13,.19 --adsr .01,.05,.4,.07 --amps 1,.2 --fs 16000",
         "no-envelope"},
        {"vowel --centers 650,1080 --levels-db 0,-5 --f0 0 --duration .1",
         "vowel --centers 650,1080 --levels-db 0,-5 --f0 0 --duration .1 --bandwidths 69,109",
         "hz-as-rad"},
    };
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        const Verdict verdict = check_wav(ROWS[i][0], render_with(ROWS[i][1], ROWS[i][2], 0),
                                          ENCODING_FLOAT32, ALL_FREE);
        cr_expect_str_eq(first_id(&verdict), ROWS[i][2]);
    }
    const Verdict cosine = check_wav("fm", fm_by_linspace(COSINE), ENCODING_FLOAT32, ALL_FREE);
    cr_assert_str_eq(first_id(&cosine), "sine-for-cosine");
    ASSERT_CONTAINS(cosine.diagnoses.at[0].message, "The modulator is a cosine");
}

Test(free, own_values_at_a_wrong_rate_are_named_for_the_rate)
{
    const char *played = "additive --notes B3,E4 --durs .2 --amps 1,.2,.5";
    const Verdict made =
        check_wav("additive", render_typed("%s --fs 22050", played), ENCODING_FLOAT32, ALL_FREE);
    cr_expect_str_eq(first_id(&made), "wrong-rate");
    cr_expect_eq(made.diagnoses.count, 1);
    Signal y = render_typed("%s", played);
    y.fs = 48000;
    const Verdict saved = check_wav("additive", y, ENCODING_FLOAT32, ALL_FREE);
    cr_expect_str_eq(first_id(&saved), "wrong-rate");
    cr_expect_eq(saved.diagnoses.count, 1);
    ASSERT_CONTAINS(saved.diagnoses.at[0].message, "made at 44100 Hz");
}

/* Of the lab's two cases, the one at 10 kHz is nearer to this signal in length. */
Test(free, a_file_without_a_rate_has_the_labs_usual_one)
{
    const Signal answer = render_typed(
        "synthesizer --adsr .02,.06,.7,.08 --amps .6,.2,1 --notes D5,D#4,F4 --durs .1,.3,.25");
    Text table = text_new(test_arena());
    for (size_t n = 0; n < answer.count; n++) {
        text_printf(&table, "%.9f\n", answer.at[n]);
    }
    scratch_file("y.csv", table.at);
    const Run run = run_shell("synthlab check synthesizer y.csv --free all");
    cr_assert_eq(run.status, 0, "%s", run.out);
    ASSERT_CONTAINS(run.out, "--notes 'D5,D#4,F4'");
}
