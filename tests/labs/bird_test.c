#include "bird/bird.h"
#include "io/audio/write.h"
#include "io/resource.h"
#include "io/samples/samples.h"
#include "report/tables.h"
#include "support/typed.h"

#include <stdlib.h>
#include <string.h>

/* From flags such as "--input call.wav --case single". */
static const LabResult *run(const char *flags)
{
    const LabResult result = run_typed("bird %s", flags);
    return arena_copy(test_arena(), &result, 1, sizeof result);
}

static Jobs jobs_of(const char *flags)
{
    const Request request = typed_request(string_printf(test_arena(), "bird %s", flags));
    Jobs jobs;
    Error error;
    cr_assert(request_jobs(test_arena(), &request, &jobs, &error), "%s", error.message);
    return jobs;
}

/* The first case that passes, or else the last that fails. */
static Judgement judged(Jobs jobs, Signal answer)
{
    Judgement judgement = {0};
    for (size_t i = 0; i < jobs.count && !judgement.passed; i++) {
        judgement =
            jobs.at[i].params->lab->checking->judge(test_arena(), jobs.at[i].params, answer);
    }
    return judgement;
}

static double error_of(const LabResult *result, const char *name)
{
    return measured(case_find(result, name), "spectrogram error");
}

static const char *with_input(Signal x, const char *flags)
{
    Error error;
    cr_assert(audio_write(test_arena(), &(Folder){scratch_path("")}, "call.wav", x,
                          ENCODING_FLOAT32, &error));
    return string_printf(test_arena(), "--input %s %s", scratch_path("call.wav"), flags);
}

static const char *with_recording(const char *name, const char *flags)
{
    return string_printf(test_arena(), "--input %s/%s %s", corpus_path("recordings"), name, flags);
}

static Signal one_fof(double fs, double seconds, Formant formant, double onset_s)
{
    const Signal x = signal_new(test_arena(), sample_count(seconds, fs), fs);
    add_fof(NULL, (Grain){formant, 0.5, onset_s * fs}, x);
    return x;
}

Test(bird, each_fit_is_closer_than_the_last)
{
    const LabResult *result = run("");
    cr_assert_eq(result->cases.count, 6);
    cr_assert_eq(measured(case_find(result, "original"), "syllables"), 5);
    cr_assert_gt(error_of(result, "single"), error_of(result, "syllables") + 10);
    cr_assert_gt(error_of(result, "syllables"), 50);
    cr_assert_lt(error_of(result, "contour"), 15);
    cr_assert_lt(error_of(result, "bell"), error_of(result, "clarinet"));
    cr_assert_eq(result->answers.count, 6);
    ASSERT_CONTAINS(result->warnings.at[0], "synthetic");
    cr_assert_eq(figure_find(result->figures, "fits")->panels.count, 4);
}

Test(bird, the_error_is_the_share_that_is_left_out)
{
    const Signal both = one_fof(16000, 1, (Formant){2000, 10, 0.02}, 0.05);
    const Signal first = signal_copy(test_arena(), both);
    add_fof(NULL, (Grain){(Formant){3000, 10, 0.02}, 0.375, 0.53 * 16000}, both);
    const Original call = {both, 0, 0.012};
    signal_scale(first, 7);
    /* Amplitudes of 4 and 3, of which the fit lacks the 3. */
    ASSERT_NEAR(likeness_to_error(fit_likeness(test_arena(), &call, first)), 60, 0.01);
    ASSERT_NEAR(likeness_to_error(fit_likeness(test_arena(), &call, both)), 0, 1e-4);
}

Test(bird, recovers_a_fof_from_its_samples)
{
    Random random = {1};
    for (int i = 0; i < 6; i++) {
        const Formant formant = {random_between(&random, 800, 5000), random_between(&random, 2, 8),
                                 random_between(&random, 0.02, 0.06)};
        const Signal x = one_fof(16000, 1, formant, random_between(&random, 0.05, 0.2));
        const LabResult *result = run(with_input(x, "--case single"));
        const Imitation *imitation = result->cases.at[0].params->prepared;
        const Formant fitted = imitation->grains.grains.at[0].formant;
        ASSERT_NEAR(fitted.center_hz, formant.center_hz, 0.5);
        ASSERT_NEAR(fitted.bandwidth_hz / formant.bandwidth_hz, 1, 0.05);
        ASSERT_NEAR(fitted.attack_s, formant.attack_s, 0.004);
        cr_assert_lt(error_of(result, "single"), 10);
    }
}

Test(bird, the_moving_formant_has_the_level_and_pitch_of_a_glide)
{
    const Signal x = signal_new(test_arena(), 22050, 44100);
    for (size_t n = 0; n < x.count; n++) {
        const double t = (double)n / x.fs;
        x.at[n] = 0.5 * pow(sin(TWO_PI * t), 2) * sin(TWO_PI * (3000 * t - 1000 * t * t));
    }
    const LabResult *result = run(with_input(x, "--case contour"));
    ASSERT_NEAR(error_of(result, "contour"), 0, 2);
    ASSERT_NEAR(amplitude_to_db(signal_rms(result->cases.at[0].signal) / signal_rms(x)), 0, 0.1);
}

Test(bird, bad_input_names_its_cause)
{
    const Formant formant = {2000, 10, 0.01};
    const struct {
        Signal x;
        const char *flags, *cause;
    } refusals[] = {
        {signal_new(test_arena(), 8000, 8000), "", "silent"},
        {one_fof(8000, 0.01, formant, 0), "", "at least 0.05 s"},
        {one_fof(8000, 1, formant, 0), "--from 3", "--from: the sound lasts 1 s"},
        {one_fof(8000, 1, formant, 0), "--highpass 5000", "half the sample rate"},
        {one_fof(8000, 1, formant, 0), "--sound bell", "cannot go with --input"},
    };
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        const char *flags = with_input(refusals[i].x, refusals[i].flags);
        ASSERT_CONTAINS(refusal_of(string_printf(test_arena(), "bird %s", flags)),
                        refusals[i].cause);
    }
}

Test(bird, fits_any_sound_at_any_rate)
{
    Random random = {2};
    const double rates[] = {100, 1000, 8000, 96000};
    for (size_t i = 0; i < 3 * COUNT_OF(rates); i++) {
        const double fs = rates[i / 3];
        const Signal x =
            signal_new(test_arena(), sample_count(random_between(&random, 0.06, 0.15), fs), fs);
        for (size_t n = 0; n < x.count; n++) {
            x.at[n] = (double[]){random_between(&random, -1, 1), 0.5, n + 1 == x.count}[i % 3];
        }
        const LabResult *result = run(with_input(x, ""));
        cr_assert_eq(result->cases.count, 4);
        ASSERT_NEAR(error_of(result, "contour"), 50, 50);
    }
}

Test(bird, fits_the_real_bird_under_its_rumble_too)
{
    const char *names[] = {"bluebird.wav", "bluebird-raw.mp3"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const LabResult *result = run(with_recording(names[i], ""));
        cr_assert_eq(result->cases.count, 4);
        cr_assert_gt(error_of(result, "single"), error_of(result, "syllables"));
        cr_assert_gt(error_of(result, "syllables"), error_of(result, "contour") + 20);
        ASSERT_NEAR(measured(case_find(result, "single"), "centre"), 2200, 400);
        cr_assert(i > 0 || measured(case_find(result, "original"), "syllables") == 5);
    }
}

Test(bird, the_built_in_contours_are_what_it_measures)
{
    const char *sources[][3] = {
        {"data/contours/bluebird.csv", "bluebird.wav", "--case contour"},
        {"data/contours/clarinet.csv", "clarinet-C4.wav", "--case original"},
        {"data/contours/bell.csv", "tubular-bell-C5.wav", "--case original --duration 2"}};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        const Dataset *table = run(with_recording(sources[i][1], sources[i][2]))->tables.at[0];
        const Strings found =
            string_split(test_arena(), dataset_csv(test_arena(), table).at, ",\n");
        const Strings shipped =
            string_split(test_arena(), strstr(resource_find(sources[i][0])->text, "track,"), ",\n");
        cr_assert_eq(found.count, shipped.count);
        for (size_t n = 0; n < found.count; n++) {
            const double last_digit = n % 4 == 2 ? 0.1 : 1e-5;
            ASSERT_NEAR(strtod(found.at[n], NULL), strtod(shipped.at[n], NULL), 1.5 * last_digit);
        }
    }
}

static void assert_poor(Judgement judgement, const char *evidence)
{
    cr_assert_not(judgement.passed, "%s", judgement.evidence);
    cr_assert_str_eq(judgement.id, "poor-fit");
    ASSERT_CONTAINS(judgement.evidence, evidence);
}

static void judge_single_fofs(Jobs jobs)
{
    /* On the first syllable at any rate, with or without the silence before it; over the whole
     * call. */
    const Signal sensible[] = {one_fof(44100, 2.2, (Formant){2000, 5, 0.03}, 0.08),
                               one_fof(8000, 0.4, (Formant){2050, 8, 0.02}, 0),
                               one_fof(48000, 5, (Formant){1950, 0.3, 0.05}, 0.08)};
    for (size_t i = 0; i < COUNT_OF(sensible); i++) {
        signal_scale(sensible[i], i == 1 ? 32767 : 0.001);
        const Judgement judgement = judged(jobs, sensible[i]);
        cr_assert(judgement.passed && judgement.score == 1, "%zu: %s", i, judgement.evidence);
    }
    const double wrong_hz[] = {318, 1000, 1500, 3000, 4000};
    for (size_t i = 0; i < COUNT_OF(wrong_hz); i++) {
        assert_poor(judged(jobs, one_fof(44100, 2.2, (Formant){wrong_hz[i], 1, 0.03}, 0.08)),
                    "strongest near");
    }
    Random random = {3};
    const Signal x = signal_new(test_arena(), 20000, 8000);
    assert_poor(judged(jobs, x), "are 0");
    for (size_t n = 0; n < x.count; n++) {
        x.at[n] = random_between(&random, -1, 1);
    }
    assert_poor(judged(jobs, x), "noise");
    assert_poor(judged(jobs, signal_slice(x, 0, 1)), "error");
}

Test(bird, judges_fofs_for_the_synthetic_call)
{
    judge_single_fofs(jobs_of(""));
}

Test(bird, judges_fofs_for_the_real_call)
{
    judge_single_fofs(jobs_of(with_recording("bluebird.wav", "")));
}

Test(bird, a_named_case_asks_for_a_fit_of_its_kind)
{
    const Jobs jobs = jobs_of("--fs 16000");
    for (size_t i = 0; i < jobs.count; i++) {
        const Params *params = jobs.at[i].params;
        const Signal own = lab_render(test_arena(), params);
        /* The recording itself is no imitation. */
        cr_assert_eq(judged((Jobs){&jobs.at[i], 1}, own).passed,
                     !string_equal(jobs.at[i].name, "original"), "%s", jobs.at[i].name);
        if (string_equal(jobs.at[i].name, "single")) {
            assert_poor(judged(jobs_of("--case contour"), own), "`contour` fit");
        }
    }
}

Test(bird, judges_the_answers_written_in_octave)
{
    require_program("octave");
    const Run written = run_shell(
        "octave --no-gui --norc --quiet --eval \"pkg load signal; addpath (genpath ('%s/octave')); "
        "lab = bird_lab (); for row = 1:rows (lab.answers) "
        "printf ('%%s', write_answer (lab, lab, row)); end\"",
        SYNTHLAB_TESTS);
    const Strings lines = string_split(test_arena(), written.out, "\n");
    cr_assert_geq(lines.count, 9, "%s", written.err);
    for (size_t i = 0; i < lines.count; i++) {
        const Strings cells = string_split(test_arena(), lines.at[i], "\t");
        Samples answer;
        Error error;
        cr_assert(samples_read(test_arena(), input_file(scratch_path(cells.at[0])),
                               (SamplesRequest){0}, &answer, &error));
        const char *flags = string_printf(test_arena(), "--input %s",
                                          scratch_path(strstr(cells.at[1], "call.wav")));
        const Judgement judgement = judged(jobs_of(flags), answer.signal);
        cr_expect_eq(judgement.passed, string_equal(cells.at[2], "right"), "%s: %s", lines.at[i],
                     judgement.evidence);
    }
}
