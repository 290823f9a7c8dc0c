/* Slips that no variant gives, and the stage that `check` finds them in. */
#include "check/checking.h"

#include "dsp/oscillator.h"

#include <string.h>

static const CheckOptions PLAIN = {0};
static const CheckOptions ALL_FREE = {.free = "all"};

static void expect_first(const char *asked, Signal answer, CheckOptions options, const char *id,
                         const char *words)
{
    answer = signal_copy(test_arena(), answer);
    signal_scale_to_peak(answer, 0.9);
    const Verdict verdict = check_wav(asked, answer, ENCODING_PCM16, options);
    cr_assert_gt(verdict.diagnoses.count, 0, "%s passes", asked);
    const Diagnosis first = verdict.diagnoses.at[0];
    cr_expect_str_eq(first.id, id, "%s gets %s: %s", asked, first.id, first.message);
    ASSERT_CONTAINS(first.message, words);
    cr_expect_leq(verdict.score, 0.6);
}

static Signal sampled(double duration_s, double (*formula)(double t))
{
    enum { FS = 16000 };
    const Signal y = signal_new(test_arena(), sample_count(duration_s, FS), FS);
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] = formula((double)n / FS);
    }
    return y;
}

#define PLUCK "additive --fs 16000 --f0 311 --duration .5 --amps 1,.4"

static double two_cosines(double t)
{
    return cos(TWO_PI * 311 * t) + 0.4 * cos(TWO_PI * 622 * t);
}

static double pluck(double t)
{
    return (1 - exp(-80 * t)) * exp(-5 * t);
}

static double pluck_with_plus(double t)
{
    return (1 + exp(-80 * t)) * exp(-5 * t) * two_cosines(t);
}

static double swelling(double t)
{
    return sqrt(t + 0.001) * two_cosines(t);
}

Test(stage, another_envelope_is_named_with_how_it_differs)
{
    expect_first(PLUCK, sampled(0.5, pluck_with_plus), PLAIN, "wrong-envelope", "starts too high");
    expect_first(PLUCK, sampled(0.5, swelling), PLAIN, "wrong-envelope", "does not decay");
    expect_first("additive --fs 16000", sampled(0.5, pluck_with_plus), ALL_FREE, "wrong-envelope",
                 "starts too high");
}

static double sines_under_a_bell(double t)
{
    return exp(-20 * t * t) * (sin(TWO_PI * 311 * t) + 0.4 * sin(TWO_PI * 622 * t));
}

Test(stage, a_known_slip_in_the_tone_is_named_under_any_envelope)
{
    expect_first(PLUCK, sampled(0.5, sines_under_a_bell), PLAIN, "sine-for-cosine", "are sines");
}

static double half_the_envelope_added(double t)
{
    return two_cosines(t) + pluck(t) / 2;
}

Test(stage, an_envelope_that_is_added_is_not_a_missing_one)
{
    expect_first(PLUCK, sampled(0.5, half_the_envelope_added), PLAIN, "envelope-added", "is added");
}

static double stretched_partials(double t)
{
    return pluck(t) * (cos(TWO_PI * 311 * t) + 0.4 * cos(TWO_PI * 500 * t));
}

static double beating_partials(double t)
{
    return sin(TWO_PI * 311 * t) + 0.9 * sin(TWO_PI * 314 * t);
}

Test(stage, another_tone_is_named_with_its_partials)
{
    expect_first(PLUCK, sampled(0.5, stretched_partials), PLAIN, "wrong-tone",
                 "at 311, 500 Hz, and ours at 311, 622 Hz");
    expect_first("harmonics --fs 16000 --f0 311 --amps 1,.9 --duration .5",
                 sampled(0.5, beating_partials), PLAIN, "wrong-tone", "not steady");
}

static double sine(double t)
{
    return sin(TWO_PI * 317 * t);
}

static double hyperbolic_curve(double t)
{
    return tanh(4 * sine(t));
}

static double curve_with_memory(double t)
{
    return tanh(4 * sine(t)) + 0.3 * tanh(9 * sine(t - 0.0004));
}

#define DISTORTED "distortion --source sine --fs 16000 --f0 317 --duration .3 --drive 50"

Test(stage, another_curve_is_named_only_where_each_sample_follows_from_its_input)
{
    expect_first(DISTORTED, sampled(0.3, hyperbolic_curve), PLAIN, "wrong-curve", "an input of");
    expect_first(DISTORTED, sampled(0.3, curve_with_memory), PLAIN, "differs", "No known mistake");
}

static double curve_with_a_pole(double t)
{
    const double x = sin(TWO_PI * 411 * t + 3 * sin(TWO_PI * 97 * t));
    return fmax(-100, fmin(x / (1 + 30 * x), 100));
}

Test(stage, a_pole_shows_whatever_the_input)
{
    expect_first(DISTORTED, sampled(1, curve_with_a_pole), PLAIN, "wrong-curve", "denominator");
}

#define EFFECTS "effects --fs 16000 --f0 317 --attack .3 --decay .2 --hold .2 --release .3"

static double exponential_segments(double t)
{
    return exp(t < 0.3 ? t - 0.3 : t < 0.5 ? 0.3 - t : t < 0.7 ? -0.2 : 0.5 - t);
}

static double rectified_tremolo(double t)
{
    return exponential_segments(t) * sine(t) * (1 + 0.5 * fabs(sin(TWO_PI * 7 * t)));
}

static double added_tremolo(double t)
{
    return exponential_segments(t) * (sine(t) + 0.5 * sin(TWO_PI * 7 * t));
}

static double bent_ring(double t)
{
    return exponential_segments(t) * hyperbolic_curve(t) * sin(TWO_PI * 23 * t);
}

static double curve_under_the_envelope(double t)
{
    return exponential_segments(t) * hyperbolic_curve(t);
}

static double rectified_sine(double t)
{
    return exponential_segments(t) * fabs(sine(t));
}

Test(stage, a_lost_sign_is_not_taken_for_an_envelope_that_is_added)
{
    expect_first("effects --fs 16000", sampled(1, rectified_sine), ALL_FREE, "sign-lost", "abs");
}

Test(stage, an_effect_of_another_form_is_not_taken_for_the_envelope)
{
    expect_first(EFFECTS " --chain tremolo:7", sampled(1, rectified_tremolo), PLAIN,
                 "wrong-tremolo", "does not swing as ours");
    expect_first(EFFECTS " --chain tremolo:7", sampled(1, added_tremolo), PLAIN, "wrong-tremolo",
                 "is added");
    expect_first(EFFECTS " --chain overdrive,tremolo:23", sampled(1, bent_ring), PLAIN,
                 "dry-missing", "nothing at 317.0 Hz");
    expect_first(EFFECTS " --chain overdrive", sampled(1, curve_under_the_envelope), PLAIN,
                 "wrong-curve", "an input of");
}

static double two_grains(double t, double (*rise)(double share))
{
    return rise(t / 0.002) * exp(-M_PI * 70 * t) * sin(TWO_PI * 400 * t) +
           rise(t / 0.003) * exp(-M_PI * 90 * t) * sin(TWO_PI * 700 * t);
}

static double rise_squared(double share)
{
    return pow((1 - cos(M_PI * fmin(share, 1))) / 2, 2);
}

static double rise_to_a_third(double share)
{
    return share < 1 ? (1 - cos(M_PI * share)) / 6 : 1;
}

static double grains_squared(double t)
{
    return two_grains(t, rise_squared);
}

static double grains_with_a_jump(double t)
{
    return two_grains(t, rise_to_a_third);
}

static double bare_grain_under_a_bell(double t)
{
    return exp(-1e4 * t * t) * sin(TWO_PI * 400 * t);
}

#define VOWEL                                                                                    \
    "vowel --fs 16000 --centers 400,700 --bandwidths 70,90 --attacks .002,.003 --levels-db 0,0 " \
    "--f0 0 --duration .06"

Test(stage, grains_show_what_is_wrong_with_their_attacks)
{
    expect_first(VOWEL, sampled(0.06, grains_squared), PLAIN, "attack-shape", "not during them");
    expect_first(VOWEL, sampled(0.06, grains_with_a_jump), PLAIN, "envelope-jump", "sample 33");
    expect_first(VOWEL, sampled(0.06, bare_grain_under_a_bell), PLAIN, "no-attack", "at once");
}

#define TUNE "reverb --fs 8000 --keys 42,49,45 --durs .2"
enum { DELAY = 900 };

Test(stage, echoes_in_the_wrong_place_are_told_apart)
{
    const char *asked = TUNE " --delays .1125 --gains .5";
    const Signal dry = render_typed(TUNE " --signal dry");
    const Signal early = signal_copy(test_arena(), dry);
    signal_add(early, signal_slice(dry, DELAY, dry.count), 0.5);
    expect_first(asked, early, PLAIN, "wrong-echoes", "come before");

    const Signal round = signal_copy(test_arena(), dry);
    signal_add(signal_slice(round, DELAY, dry.count), dry, 0.5);
    signal_add(round, signal_slice(dry, dry.count - DELAY, DELAY), 0.5);
    expect_first(asked, round, PLAIN, "wrong-echoes", "wrap round");

    const Signal unshifted = signal_copy(test_arena(), dry);
    signal_scale(signal_slice(unshifted, DELAY, dry.count), 1.5);
    expect_first(asked, unshifted, PLAIN, "wrong-echoes", "not shifted");

    const Signal replaced = signal_new(test_arena(), dry.count + DELAY, dry.fs);
    signal_add(replaced, signal_slice(dry, 0, DELAY), 1);
    signal_add(signal_slice(replaced, DELAY, dry.count), dry, 0.5);
    expect_first(asked, replaced, PLAIN, "wrong-echoes", "replaces");
}

Test(stage, an_early_echo_is_not_said_to_sound_before_any_echo)
{
    const Signal y = signal_new(test_arena(), 2400, 8000);
    y.at[0] = 1;
    y.at[80] = 0.5;
    for (size_t n = 400; n < y.count; n++) {
        y.at[n] = 0.05 * sin(0.0003 * (double)(n * n));
    }
    expect_first("reverb --fs 8000 --signal impulse --delays .01,.3 --gains .5,.2", y, PLAIN,
                 "wrong-echoes", "starts as the dry signal alone");
}

/* Two notes of 0.3 s, whose tone no variant gives. */
static double odd_tone(double t)
{
    const double turns = t < 0.3 ? 311 * t : 415 * (t - 0.3);
    return sin(TWO_PI * turns + 1.5 * sin(TWO_PI * turns));
}

static double one_rise_for_both(double t)
{
    return fmin(1, t / 0.05) * odd_tone(t);
}

static double a_rise_for_each(double t)
{
    return fmin(1, fmod(t, 0.3) / 0.02) * odd_tone(t);
}

Test(stage, one_envelope_is_claimed_only_where_a_note_begins_without_a_dip)
{
    const char *asked = "subtractive --fs 16000 --notes 311,415 --durs .3";
    expect_first(asked, sampled(0.6, one_rise_for_both), PLAIN, "one-envelope", "at 0.30 s");
    expect_first(asked, sampled(0.6, a_rise_for_each), PLAIN, "wrong-envelope", "does not decay");
}

static double stops_without_release(double t)
{
    return t < 0.29 ? fmin(1, t / 0.05) * (two_cosines(t) + sin(TWO_PI * 933 * t)) : 0;
}

Test(stage, a_tone_that_stops_at_once_jumps)
{
    expect_first("note --fs 16000 --duration .6", sampled(0.6, stops_without_release), PLAIN,
                 "envelope-jump", "near 0.29 s");
}

Test(stage, flat_tops_are_clipping_whatever_else_is_wrong)
{
    const Signal y = sampled(0.5, stretched_partials);
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] = fmax(-1, fmin(3 * y.at[n], 1));
    }
    const Verdict verdict = check_wav(PLUCK, y, ENCODING_PCM16, PLAIN);
    cr_assert_gt(verdict.diagnoses.count, 0);
    cr_expect_str_eq(verdict.diagnoses.at[0].id, "clipped");
}

Test(stage, a_hard_clip_is_an_effect_whatever_the_drive)
{
    const Run run = run_shell(
        "awk 'BEGIN { for (n = 0; n < 4000; n++) print 0.4 * sin(n / 7) * sin(n / 900) }' > x.csv;"
        "awk '{ y = 6 * $1; print (y > 1 ? 1 : y < -1 ? -1 : y) }' x.csv > y.csv;"
        "synthlab check distortion y.csv --input x.csv --free all");
    ASSERT_CONTAINS(run.out, "hard-clip");
    ASSERT_CONTAINS(run.out, "score 0.6");
}

Test(stage, a_filter_that_blows_up_does_not_make_the_other_missing)
{
    const Run run =
        run_shell("awk 'function filtered(i, x, fc) { k = sin(3.14159265359 * fc / 44100) / "
                  "cos(3.14159265359 * fc / 44100); q = sqrt(.5); d = k * k * q + k + q;"
                  " y = k * k * q / d * (x + 2 * x1[i] + x2[i]) + 2 * q * (k * k - 1) / d * y1[i] "
                  "+ (k * k * q - k + q) / d * y2[i];"
                  " x2[i] = x1[i]; x1[i] = x; y2[i] = y1[i]; y1[i] = y; return y }"
                  " BEGIN { for (n = 0; n < 600; n++) { t = n / 44100; p = 311 * t %% 1;"
                  " printf \"%%.12g\\n\", (1 - exp(-80 * t)) * exp(-5 * t) * (filtered(1, p < .5 ? "
                  "1 : -1, 2500) + filtered(2, 2 * p - 1, 400)) } }' > y.csv;"
                  "synthlab check subtractive y.csv --free all");
    ASSERT_CONTAINS(run.out, "blows up");
    cr_expect_null(strstr(run.out, "no-filter"), "%s", run.out);
}

Test(stage, noise_has_no_wrong_stage)
{
    Random random = {3};
    const Signal y = sampled(0.5, pluck);
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] *= random_between(&random, -1, 1);
    }
    expect_first(PLUCK, y, PLAIN, "differs", "No known mistake");
}
