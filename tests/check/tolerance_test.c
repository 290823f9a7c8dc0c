/* What the arithmetic of a right program can do to its samples passes, and no more than that. */
#include "check/checking.h"

#include <unistd.h>

static const CheckOptions PLAIN = {0};

static void expect_ids(Verdict verdict, const char *ids)
{
    Strings got = {0};
    for (size_t i = 0; i < verdict.diagnoses.count; i++) {
        LIST_ADD(test_arena(), got, verdict.diagnoses.at[i].id);
    }
    cr_expect_str_eq(string_join(test_arena(), got, " "), ids);
}

static Signal with_repeat(Signal x, size_t at)
{
    const Signal y = signal_new(test_arena(), x.count + 1, x.fs);
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] = x.at[n - (n > at)];
    }
    return y;
}

Test(tolerance, a_repeated_instant_is_a_reading_and_a_bad_sample_hides_nothing)
{
    const char *task = "envelope --case tone --fs 16000";
    const Verdict repeated =
        check_wav(task, with_repeat(with_repeat(render_typed("%s", task), 9000), 3000),
                  ENCODING_PCM16, PLAIN);
    cr_assert(repeated.passed);
    ASSERT_CONTAINS(string_join(test_arena(), repeated.notes, " "), "samples 3002 and 9003");

    const Signal wrong = render_typed("%s --sustain .4", task);
    wrong.at[100] = wrong.at[12000] = 0.9;
    expect_ids(check_wav(task, wrong, ENCODING_PCM16, PLAIN), "parameter:sustain bad-samples");
}

Test(tolerance, what_follows_a_nan_is_judged)
{
    for (int wrong = 0; wrong <= 1; wrong++) {
        const Signal y = render_typed("harmonics --f0 100 --amps 1 --duration 1 --fs 8000");
        const Request request = typed_request("harmonics --f0 100 --amps 1 --duration 1 --fs 8000");
        Checker *checker;
        Verdict verdict;
        Error error;
        signal_fill(signal_slice(y, 4510, wrong ? y.count : 0), 0.3);
        y.at[4510] = NAN;
        cr_assert(checker_new(test_arena(), &request, PLAIN, LABS, &checker, &error) &&
                  check_signal(test_arena(), checker, y, &verdict, &error));
        expect_ids(verdict, "nan");
        ASSERT_NEAR(verdict.score, wrong ? 0 : 0.6, 1e-9);
    }
}

Test(tolerance, a_rounded_input_is_allowed_for_by_the_slope_of_the_curve)
{
    cr_assert_eq(chdir(scratch_path("")), 0);
    run_well("synthlab fm --f0 300 --duration .2 --case D --encoding pcm16 --no-plots -o x");
    const Signal exact = render_typed("distortion --source D --f0 300 --duration .2 --drive 93");
    cr_assert(
        check_wav("distortion --input x/D.wav --drive 93", exact, ENCODING_FLOAT64, PLAIN).passed);
    expect_ids(check_wav("distortion --input x/D.wav --drive 91", exact, ENCODING_FLOAT64, PLAIN),
               "parameter:drive");
}

/* At 80 Hz a time constant is 175.5 samples. */
Test(tolerance, a_grain_may_stop_after_four_time_constants_and_not_after_three)
{
    const Signal grain = render_typed("fof --attack 1ms");
    expect_ids(check_wav("fof --attack 1ms", signal_slice(grain, 0, 702), ENCODING_FLOAT32, PLAIN),
               "");
    expect_ids(check_wav("fof --attack 1ms", signal_slice(grain, 0, 526), ENCODING_FLOAT32, PLAIN),
               "wrong-length");
}

Test(tolerance, a_segment_at_the_wrong_level_is_told_with_its_levels)
{
    const Signal y = render_typed("envelope --case adsr --fs 8000");
    for (size_t n = 800; n < 2400; n++) {
        y.at[n] -= 0.2;
    }
    const Verdict verdict = check_wav("envelope --case adsr --fs 8000", y, ENCODING_FLOAT32, PLAIN);
    expect_ids(verdict, "envelope-jump");
    ASSERT_CONTAINS(verdict.diagnoses.at[0].message,
                    "decay runs from 0.8 to 0.4, where it should run from 1 to 0.6");
}

Test(tolerance, an_allowed_mistake_passes_with_a_note_and_no_other_does)
{
    const char *task = "harmonics --amps 1,.5 --f0 50 --duration .2";
    const Signal y = signal_new(test_arena(), 9600, 48000);
    add_sine(y, 1, 50, 0);
    add_sine(y, 0.5, 100, 0);
    expect_ids(check_wav(task, y, ENCODING_FLOAT32, PLAIN), "not-normalised");
    const Verdict allowed = check_wav(task, y, ENCODING_FLOAT64,
                                      (CheckOptions){.strict = true, .allow = "not-normalised"});
    expect_ids(allowed, "");
    ASSERT_CONTAINS(string_join(test_arena(), allowed.notes, " "), "Allowed, as not-normalised");
    expect_ids(check_wav(task, y, ENCODING_FLOAT32, (CheckOptions){.allow = "clipped,no-envelope"}),
               "not-normalised");
    const Run unknown = run_shell("echo 0 > x.csv; synthlab check harmonics x.csv --allow differs");
    cr_assert_eq(unknown.status, 2);
    ASSERT_CONTAINS(unknown.err, "differs");
}

Test(tolerance, a_level_has_no_unit_and_a_mistake_shows_through_an_effect)
{
    const Verdict level = check_wav("synthesizer --notes 300 --adsr .1,.1,.7,.1",
                                    render_typed("synthesizer --notes 300 --adsr .1,.1,.5,.1"),
                                    ENCODING_PCM16, PLAIN);
    ASSERT_CONTAINS(level.diagnoses.at[0].message, "level is 0.5, expected 0.7:");

    cr_assert_eq(chdir(scratch_path("")), 0);
    run_well("synthlab fm --case E --f0 300 --duration .3 --index-decay 0 --encoding float64 "
             "--no-plots -o x");
    expect_ids(check_wav("distortion --source E --f0 300 --duration .3 --drive 80",
                         render_typed("distortion --input x/E.wav --drive 80"), ENCODING_FLOAT32,
                         PLAIN),
               "constant-index");
}

Test(tolerance, a_constant_and_the_bird_itself_earn_nothing)
{
    const Signal flat = signal_new(test_arena(), 52801, 48000);
    signal_fill(flat, 0.6);
    const Verdict constant = check_wav("envelope --case adsr", flat, ENCODING_PCM16, PLAIN);
    expect_ids(constant, "constant");
    cr_assert_eq(constant.score, 0);

    const Signal call = render_typed("bird --case original");
    signal_scale(call, -0.3);
    const Verdict copied =
        check_wav("bird --case single", signal_slice(call, 777, call.count), ENCODING_PCM16, PLAIN);
    expect_ids(copied, "recording");
    cr_assert_eq(copied.score, 0);
    cr_assert(
        check_wav("bird --case contour", render_typed("bird --case contour"), ENCODING_PCM16, PLAIN)
            .passed);
}

/* Octave's own text format holds a workspace. */
static void write_workspace(const char *const names[2], const Signal signals[2])
{
    Text text = text_new(test_arena());
    for (size_t i = 0; i < 2; i++) {
        text_printf(&text, "# name: %s\n# type: matrix\n# rows: %zu\n# columns: 1\n", names[i],
                    signals[i].count);
        for (size_t n = 0; n < signals[i].count; n++) {
            text_printf(&text, " %.17g\n", signals[i].at[n]);
        }
    }
    scratch_file("w.mat", string_printf(test_arena(), "# Created by Octave\n%s", text.at));
}

Test(tolerance, a_workspace_gets_its_best_variable_and_says_which_passed)
{
    const Signal grains[] = {render_typed("fof --attack 1ms --bandwidth 95"),
                             render_typed("fof --attack 1ms --bandwidth 30 --center 2200")};
    for (size_t first = 0; first < 2; first++) {
        write_workspace((const char *[]){"a", "b"}, (Signal[]){grains[first], grains[1 - first]});
        ASSERT_CONTAINS(run_shell("synthlab check fof w.mat --attack 1ms").out, "score 0.7");
    }
    const char *note = "--f0 300 --duration .1";
    write_workspace((const char *[]){"bent", "clean"},
                    (Signal[]){render_typed("distortion --source D --drive 70 %s", note),
                               render_typed("fm --case D %s", note)});
    const Run run = run_shell("synthlab check distortion w.mat %s --json", note);
    cr_assert_eq(run.status, 0);
    ASSERT_CONTAINS(
        run.out,
        "What passed is clean, as case D-clean. The other signals are not what passed: bent.");
}
