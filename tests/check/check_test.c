/* The checker, on our own renders and on answers written in Octave. */
#include "check/checking.h"

#include <string.h>

Test(check, five_percent_off_is_estimated_and_never_a_reading)
{
    const struct {
        const char *lab, *flag;
        double value;
    } rows[] = {
        {"harmonics --case clarinet --duration .2", "f0", 440},
        {"envelope --case tone", "attack", 0.1},
        {"envelope --case adsr", "sustain", 0.6},
        {"envelope --case exp", "decay", 0.2},
        {"fof --attack 1ms", "bandwidth", 80},
        {"fof --case attack-0.1ms", "attack", 0.0001},
        {"additive --case flute --f0 440 --duration .5", "attack-rate", 80},
        {"subtractive --case A --f0 441 --duration .3", "fc2", 700},
        {"subtractive --case B --f0 392 --duration .3", "q", M_SQRT1_2},
        {"fm --case E --f0 300 --duration .3", "index-decay", 10},
        {"distortion --source sine --duration .1", "drive", 20},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            const double value = rows[i].value * (1 + 0.05 * sign);
            const Signal answer = render_typed("%s --%s %.12g", rows[i].lab, rows[i].flag, value);
            const char *asked = string_printf(test_arena(), "%s --%s %.12g", rows[i].lab,
                                              rows[i].flag, rows[i].value);
            const Verdict verdict = check_wav(asked, answer, ENCODING_PCM16, (CheckOptions){0});
            cr_assert(!verdict.passed && verdict.estimates.count == 1, "%s: %zu estimates", asked,
                      verdict.estimates.count);
            cr_assert_str_eq(verdict.estimates.at[0].flag, rows[i].flag);
            ASSERT_NEAR(verdict.estimates.at[0].estimated, value, 0.002 * value);
        }
    }
}

Test(check, names_the_mistake_with_its_evidence)
{
    const Signal answer = render_typed("fof --attack 1ms --bandwidth 80/pi");
    const Verdict verdict =
        check_wav("fof --attack 1ms", answer, ENCODING_PCM16, (CheckOptions){0});
    cr_assert_eq(verdict.diagnoses.count, 1);
    ASSERT_CONTAINS(verdict.diagnoses.at[0].message, "25.4648 Hz, expected 80 Hz");
    ASSERT_CONTAINS(verdict.diagnoses.at[0].message, "alpha is pi*BW/fs");
    ASSERT_NEAR(verdict.score, 0.6, 1e-12);
    cr_assert(check_wav("fof --attack 1ms --bandwidth 26", answer, ENCODING_PCM16,
                        (CheckOptions){.tolerance = 0.03})
                  .passed);
}

Test(check, strict_refuses_the_readings)
{
    const Signal answer = render_typed("fm --case E --f0 200");
    const CheckOptions strict = {.strict = true};
    const Verdict exact = check_wav("fm --f0 200", answer, ENCODING_FLOAT32, strict);
    cr_assert(exact.passed);
    cr_assert_str_eq(exact.case_name, "E");
    cr_assert_not(check_wav("fm --f0 200", answer, ENCODING_PCM16, strict).passed);
    signal_scale(answer, 0.5);
    cr_assert_not(check_wav("fm --f0 200", answer, ENCODING_FLOAT64, strict).passed);
    cr_assert(check_wav("fm --f0 200", answer, ENCODING_FLOAT64, (CheckOptions){0}).passed);
}

Test(check, what_nothing_explains_gets_a_place_and_no_name)
{
    const Signal answer = render_typed("melody --keys 44,40 --durs .3,.7");
    signal_scale(signal_slice(answer, 22051, 4410), 0.8);
    const Verdict verdict =
        check_wav("melody --keys 44,40 --durs .3,.7", answer, ENCODING_PCM24, (CheckOptions){0});
    cr_assert_eq(verdict.diagnoses.count, 1);
    cr_assert_str_eq(verdict.diagnoses.at[0].id, "differs");
    ASSERT_NEAR(verdict.parting_s, 22051 / 44100.0, 1e-9);
    ASSERT_CONTAINS(verdict.diagnoses.at[0].message, "Right: the length, the pitch");
    ASSERT_CONTAINS(verdict.diagnoses.at[0].message, "Not right: the envelope (near 0.5");
}

Test(check, what_is_no_signal_earns_nothing)
{
    const char *const files[] = {"echo 0.5",
                                 "printf '1e12\\n0\\n0\\n'",
                                 "printf 'NaN\\n1\\n2\\n'",
                                 "yes 0.5 | head -22050",
                                 "yes 1e-300 | head -4410",
                                 "awk 'BEGIN { for (n = 0; n < 4410; n++) print 1.1^n * sin(n) }'"};
    const char *const labs[] = {"fof", "harmonics --duration .5", "bird"};
    for (size_t i = 0; i < COUNT_OF(files) * COUNT_OF(labs); i++) {
        const Run run = run_shell("%s > x.csv; synthlab check %s x.csv --json",
                                  files[i / COUNT_OF(labs)], labs[i % COUNT_OF(labs)]);
        cr_expect_eq(run.status, 1);
        const json_t *score = json_object_get(parse_json(run.out), "score");
        cr_expect(json_is_number(score) && json_number_value(score) < 0.05, "%s: %s",
                  files[i / COUNT_OF(labs)], run.out);
    }
}

Test(check, one_wrapped_sample_fails)
{
    const Signal answer = render_typed("note --key 49");
    cr_assert_gt(answer.at[2205], 0.9999);
    answer.at[2205] = -1;
    cr_assert_str_eq(
        check_wav("note", answer, ENCODING_PCM16, (CheckOptions){0}).diagnoses.at[0].id, "wrapped");
}

Test(check, command_has_three_statuses_and_draws)
{
    require_program("gnuplot");
    run_well("synthlab melody --keys 40,44,47 --durs .2 --no-plots -o x");
    cr_assert_eq(run_shell("synthlab check melody x/custom.wav --keys 40,44,47 --durs .2").status,
                 0);
    const Run wrong =
        run_shell("synthlab check melody x/custom.wav --keys 40,43,47 --durs .2 --json -o drawn");
    cr_assert_eq(wrong.status, 1);
    ASSERT_CONTAINS(wrong.out, "Note 2 is E4, expected D#4.");
    cr_assert(file_exists(scratch_path("drawn/check.png")));
    const Run unreadable = run_shell("synthlab check melody x/index.html");
    cr_assert_eq(unreadable.status, 2);
    ASSERT_CONTAINS(unreadable.err, "index.html");
}

/* `fields` are a line of answers.tsv: the file, the arguments, the labels and a description. */
static void expect_as_labelled(Strings fields)
{
    const Strings labels = string_split(test_arena(), fields.at[2], "+");
    const bool right = string_equal(fields.at[2], "right");
    const Run run = run_shell("synthlab check %s %s --json", fields.at[1], fields.at[0]);
    scratch_file(string_printf(test_arena(), "%s.verdict", fields.at[0]), run.out);
    cr_expect_eq(run.status, right ? 0 : 1, "%s (%s): %s%.600s", fields.at[0], fields.at[3],
                 run.err, run.out);
    const json_t *diagnoses = json_object_get(parse_json(run.out), "diagnoses");
    cr_expect(right || json_array_size(diagnoses) > 0);
    for (size_t i = 0; i < json_array_size(diagnoses); i++) {
        const char *id = json_string_value(json_object_get(json_array_get(diagnoses, i), "id"));
        cr_expect(strings_find(labels, id) < labels.count, "%s (%s) is taken for %s", fields.at[0],
                  fields.at[3], id);
    }
}

Test(octave, every_answer_gets_its_verdict_and_only_true_causes)
{
    require_program("octave");
    if (run_shell("octave --no-gui --quiet --eval 'pkg load signal'").status != 0) {
        cr_skip_test("octave-signal is not installed");
    }
    const Run written =
        run_shell("octave --no-gui --quiet '%s/octave/write_answers.m' .", SYNTHLAB_TESTS);
    cr_assert_eq(written.status, 0, "%s", written.err);
    const Strings lines =
        string_split(test_arena(), file_text(scratch_path("answers.tsv")).at, "\n");
    size_t right = 0;
    size_t twofold = 0;
    size_t only_parameter = 0;
    for (size_t i = 0; i < lines.count; i++) {
        const Strings fields = string_split(test_arena(), lines.at[i], "\t");
        const bool several = strchr(fields.at[2], '+') != NULL;
        expect_as_labelled(fields);
        right += string_equal(fields.at[2], "right");
        twofold += several;
        only_parameter += !several && string_starts_with(fields.at[2], "parameter:");
    }
    const char *claims = file_text(SYNTHLAB_TESTS "/../docs/checking.md").at;
    const size_t wrong = lines.count - right;
    ASSERT_CONTAINS(claims, string_printf(test_arena(), "pass | %zu of %zu |", right, right));
    ASSERT_CONTAINS(claims, string_printf(test_arena(), "fail | %zu of %zu |", wrong, wrong));
    ASSERT_CONTAINS(claims, string_printf(test_arena(),
                                          "first | %zu of %zu; %zu have two mistakes, and %zu only",
                                          wrong, wrong, twofold, only_parameter));
    claims = file_text(SYNTHLAB_TESTS "/../README.md").at;
    ASSERT_CONTAINS(claims, string_printf(test_arena(), "passes | %zu of %zu |", right, right));
    ASSERT_CONTAINS(claims, string_printf(test_arena(), "first | %zu of %zu |", wrong, wrong));
    assert_promises_kept("verdicts");
}

Test(check, a_slower_attack_is_not_shown_as_a_gain)
{
    const Signal answer = render_typed("envelope --case adsr --attack .2 --decay .1");
    const Verdict verdict = check_wav("envelope --case adsr --attack .1 --decay .2", answer,
                                      ENCODING_FLOAT32, (CheckOptions){0});
    cr_assert_str_eq(verdict.diagnoses.at[0].id, "segments-swapped");
    ASSERT_NEAR(signal_peak(verdict.reference), signal_peak(answer), 1e-6);
}
