/* Answers that our own render cannot give: they are worked out here, in the ways that students do.
 */
#include "check/checking.h"
#include "dsp/filter.h"

#include <string.h>

static const CheckOptions ALL_FREE = {.free = "all"};
static const CheckOptions PLAIN = {0};

static Verdict expect_verdict(const char *asked, Signal answer, CheckOptions options,
                              const char *id)
{
    const Verdict verdict = check_wav(asked, answer, ENCODING_FLOAT32, options);
    const char *first = verdict.diagnoses.count > 0 ? verdict.diagnoses.at[0].id : "a pass";
    cr_expect_str_eq(first, id, "%s gets %s, not %s", asked, first, id);
    return verdict;
}

static bool notes_mention(const Verdict *verdict, const char *words)
{
    return strstr(string_join(test_arena(), verdict->notes, " "), words) != NULL;
}

/* Two formants, the second `step` samples late. Each grain stops after five time constants. */
typedef struct {
    double f0_hz, duration_s, attack_s;
    size_t step;
    double (*to_sample)(double);
    bool rings_out;
} Singer;

static Signal sing(Singer singer)
{
    static const double FORMANTS[][3] = {{440, 70, 1}, {1660, 90, 0.2}};
    const double fs = 22050;
    const size_t sung = sample_count(singer.duration_s, fs);
    const Signal y = signal_new(test_arena(), sung + (singer.rings_out ? 900 : 0), fs);
    for (size_t m = 0; m == 0 || (singer.f0_hz > 0 && (double)m < singer.duration_s * singer.f0_hz);
         m++) {
        const size_t onset = m == 0 ? 0 : (size_t)singer.to_sample((double)m / singer.f0_hz * fs);
        for (size_t i = 0; i < COUNT_OF(FORMANTS); i++) {
            const double alpha_per_s = M_PI * FORMANTS[i][1];
            const Signal grain =
                signal_slice(y, onset + i * singer.step, sample_count(5 / alpha_per_s, fs));
            for (size_t n = 0; n < grain.count; n++) {
                const double t = (double)n / fs;
                grain.at[n] += FORMANTS[i][2] * (1 - cos(M_PI * fmin(t / singer.attack_s, 1))) / 2 *
                               exp(-alpha_per_s * t) * sin(TWO_PI * FORMANTS[i][0] * t + 1);
            }
        }
    }
    return y;
}

#define TWO_FORMANTS                                                                              \
    "vowel --fs 22050 --centers 440,1660 --bandwidths 70,90 --phases 1 --gain grain --levels-db " \
    "0,-13.9794 "

Test(styles, grains_may_stop_repeat_on_whole_samples_and_ring_out)
{
    expect_verdict("vowel", sing((Singer){170, 0.2, 0.002, 0, round}), ALL_FREE, "a pass");
    expect_verdict("vowel", sing((Singer){220, 0.2, 0.002, 180, floor, true}), ALL_FREE, "a pass");
    expect_verdict(TWO_FORMANTS "--attacks 2ms --f0 150 --duration .4",
                   sing((Singer){150, 0.4, 0.002, 0, floor}), PLAIN, "a pass");
}

Test(styles, a_note_names_the_slack_that_was_needed)
{
    const Verdict verdict =
        expect_verdict(TWO_FORMANTS "--attacks .1ms --f0 0 --duration .05",
                       sing((Singer){0, 0.05, 1e-4, 0, floor}), PLAIN, "a pass");
    cr_expect(notes_mention(&verdict, "The grains stop"));
    cr_expect_not(notes_mention(&verdict, "corner"));
}

Test(styles, an_attack_within_one_sample_is_none)
{
    expect_verdict("vowel", sing((Singer){0, 0.05, 1e-8, 180, floor}), ALL_FREE, "no-attack");
    expect_verdict("fof", render_typed("fof --center 2760 --attack 1e-8 --phase 1"), ALL_FREE,
                   "no-attack");
    expect_verdict("fof", render_typed("fof --center 2760 --attack .1ms --phase .64 --fs 16000"),
                   ALL_FREE, "a pass");
}

Test(styles, a_formant_of_0_db_is_silent_when_levels_are_taken_for_gains)
{
    expect_verdict("vowel --bandwidths 60,110,80 --attacks 2ms --levels-db 0,-10,-1 --gain grain "
                   "--f0 0 --duration .1",
                   render_typed("vowel --centers 1200,2500 --bandwidths 110,80 --attacks 2ms "
                                "--levels-db 0,-20 --gain grain --f0 0 --duration .1"),
                   (CheckOptions){.free = "centers"}, "db-as-linear");
}

/* Up to three notes of 0.2 s at 16 kHz, whose envelope runs straight between the levels, from each
 * of these times to the next. Two times that are alike make a jump. */
static Signal play_lines(const double times_s[6], const double levels[6], size_t notes)
{
    static const double PITCHES_HZ[] = {440, 587.3295358, 391.995436};
    const size_t each = 3200;
    const Signal y = signal_new(test_arena(), notes * each, 16000);
    for (size_t n = 0; n < y.count; n++) {
        const double t = (double)(n % each) / y.fs;
        size_t i = 0;
        while (t >= times_s[i + 1]) {
            i++;
        }
        const double turn = TWO_PI * PITCHES_HZ[n / each] * t;
        y.at[n] = (0.6 * cos(turn) + 0.3 * cos(2 * turn)) *
                  (levels[i] +
                   (levels[i + 1] - levels[i]) * (t - times_s[i]) / (times_s[i + 1] - times_s[i]));
    }
    return y;
}

Test(styles, own_times_excuse_no_jump)
{
    expect_verdict(
        "note",
        play_lines((double[]){0, .027, .054, .144, .144, .2}, (double[]){0, 1, .7, .7, .4, 0}, 1),
        ALL_FREE, "envelope-jump");
    expect_verdict(
        "note",
        play_lines((double[]){0, .03, .03, .06, .15, .2}, (double[]){0, .1, 1, .7, .5, 0}, 1),
        ALL_FREE, "envelope-jump");
    expect_verdict("synthesizer",
                   render_typed("synthesizer --notes 466,523,440 --durs .1 --adsr "
                                ".022,.00006,.7,.056 --amps 1,.3 --fs 16000"),
                   ALL_FREE, "segment-missing");
}

Test(styles, one_envelope_shows_where_the_pitch_changes)
{
    const Signal y = play_lines((double[]){0, 1, 2, 3, 4, 5}, (double[]){1, 1, 1, 1, 1, 1}, 3);
    signal_multiply(y, render_typed("envelope --shape ratio --signal envelope --ratios .2,.3,.3,.2 "
                                    "--duration .6 --fs 16000"));
    expect_verdict("melody", y, ALL_FREE, "one-envelope");
}

Test(styles, a_signal_that_no_effect_has_touched_earns_nothing)
{
    const char *note = "--f0 330 --attack .1 --decay .1 --hold .1 --release .1 --fs 8000";
    const Signal dry = render_typed("effects %s", note);
    const char *asked = string_printf(test_arena(), "effects %s --chain fuzz:11,overdrive", note);
    cr_expect_eq(expect_verdict(asked, dry, PLAIN, "no-effect").score, 0);
    const Signal clean = render_typed("distortion --source F --f0 220 --duration .2 --shaper none");
    asked = "distortion --source F --f0 220 --duration .2 --drive 35";
    cr_expect_eq(expect_verdict(asked, clean, PLAIN, "no-effect").score, 0);
}

Test(styles, two_voices_show_an_instrument_or_echoes_of_their_own)
{
    const char *tune = "--keys 52,50,55,35,31 --durs .2,.2,.3,.4,.3 --vols 1,.8,1,.6,.6 --voices "
                       "1,1,1,2,2 --fs 16000";
    const Verdict duet = expect_verdict(
        "melody",
        render_typed("melody %s --amps 1,.2,.6 --ratios .1,.2,.4,.3 --levels .8,.5", tune),
        ALL_FREE, "a pass");
    ASSERT_CONTAINS(duet.command, "--ratios 0.1,0.2,0.4,0.3");
    const Verdict wet = expect_verdict(
        "reverb --case wet", render_typed("reverb %s --delays .07,.15 --gains .6,.2", tune),
        ALL_FREE, "a pass");
    ASSERT_CONTAINS(wet.command, "--delays 0.07,0.15");
}

Test(styles, voices_that_follow_each_other_fail)
{
    const char *notes = "melody --keys 52,56,30 --durs .2,.2,.4 --fs 16000";
    expect_verdict(string_printf(test_arena(), "%s --voices 1,1,2", notes),
                   render_typed("%s", notes), PLAIN, "wrong-length");
    expect_verdict(string_printf(test_arena(), "%s --voices 1,1,2", notes),
                   render_typed("%s --amps 1,.3", notes), (CheckOptions){.free = "amps"},
                   "parameter:voices");
}

Test(styles, like_waves_and_periods_of_half_samples_are_found)
{
    expect_verdict(
        "subtractive",
        render_typed("subtractive --f0 277.18 --duration .3 --osc2 rect --fc1 2000 --fc2 1600"),
        ALL_FREE, "a pass");
    expect_verdict(
        "subtractive",
        render_typed("subtractive --f0 392 --duration .3 --osc2 triangle --fc1 3200 --fc2 1000"),
        ALL_FREE, "a pass");
}

/* The envelope has been applied, though in the wrong place. */
Test(styles, an_envelope_before_the_filters_is_not_called_missing)
{
    const Signal y = signal_new(test_arena(), 8820, 44100);
    const double k = tan(M_PI * 900 / y.fs);
    const double d = 1 + M_SQRT2 * k + k * k;
    for (size_t n = 0; n < y.count; n++) {
        const double t = (double)n / y.fs;
        y.at[n] = (fmod(233 * t, 1) < 0.5 ? 1 : -1) * (1 - exp(-80 * t)) * exp(-5 * t) / 2;
    }
    apply_biquad(y, (Biquad){k * k / d, 2 * k * k / d, k * k / d, 2 * (k * k - 1) / d,
                             (1 - M_SQRT2 * k + k * k) / d});
    const Verdict verdict = expect_verdict("subtractive --osc2 rect --fc1 900 --fc2 900", y,
                                           ALL_FREE, "envelope-first");
    cr_expect_eq(verdict.diagnoses.count, 1);
}

/* FM at drive 85, on linspace(0, T, N). */
Test(styles, a_free_pitch_does_not_take_up_all_of_linspace)
{
    const size_t each = 11025;
    const Signal y = signal_new(test_arena(), 2 * each, 44100);
    const double a = sin(M_PI / 2 * 86 / 101);
    const double k = 2 * a / (1 - a);
    for (size_t n = 0; n < y.count; n++) {
        const double t = 0.25 * (double)(n % each) / (double)(each - 1);
        const double turn = TWO_PI * (n < each ? 233 : 294) * t;
        const double x = fmin(100 * t * t, 1) * exp(-220.5 * fmax(t - 0.2375, 0)) *
                         cos(turn + 15 * exp(-10 * t) * sin(turn * 2 / 3));
        y.at[n] = (1 + k) * x / (1 + k * fabs(x));
    }
    expect_verdict("distortion --source E", y, ALL_FREE, "a pass");
}

Test(styles, an_effects_constant_is_found_far_from_ours)
{
    expect_verdict("effects --fs 8000",
                   render_typed("effects --fs 8000 --f0 233 --attack .3 --decay .3 --hold .2 "
                                "--release .3 --chain fuzz:7:0.9"),
                   ALL_FREE, "parameter:chain");
}

Test(styles, what_nothing_explains_may_still_show_a_fault)
{
    const Signal y = render_typed("harmonics --f0 591 --amps .3,1,.8 --duration .1 --fs 48000");
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] = fabs(y.at[n]);
    }
    expect_verdict("harmonics --f0 591 --amps .3,1,.8 --duration .1", y, PLAIN, "sign-lost");
    const Signal stepped = render_typed("envelope --case adsr --fs 2000");
    signal_scale(signal_slice(stepped, 900, SIZE_MAX), 0.5);
    expect_verdict("envelope --case adsr --fs 2000", stepped, PLAIN, "envelope-jump");
    const Verdict stray =
        expect_verdict("fm --notes 233,220,196 --durs .2",
                       render_typed("fm --notes 233,246.9,196 --durs .2"), PLAIN, "wrong-note");
    ASSERT_CONTAINS(stray.diagnoses.at[0].message, "ote 2");
}

Test(styles, echoes_may_pass_full_scale)
{
    const char *tune = "reverb --keys 43,58 --durs .3 --vols 1,1 --fs 16000";
    const Signal y = render_typed("%s --delays .1 --gains .9 --ratios .0501,.1,.6,.2499", tune);
    signal_scale(y, 1.002);
    expect_verdict(tune, y, ALL_FREE, "a pass");
}

/* In floating point, 0.35·44100 is just under a whole number, and 0.07·44100 just over one. */
Test(styles, delays_may_go_through_a_plain_floor_or_ceil)
{
    static const double DELAYS_S[] = {0.07, 0.2, 0.35};
    double (*const ways[])(double) = {floor, ceil};
    const double fs = 44100;
    for (size_t way = 0; way < COUNT_OF(ways); way++) {
        const Signal y = signal_new(test_arena(), (size_t)ways[way](DELAYS_S[2] * fs) + 1, fs);
        y.at[0] = 1;
        for (size_t i = 0; i < COUNT_OF(DELAYS_S); i++) {
            y.at[(size_t)ways[way](DELAYS_S[i] * fs)] = 0.5;
        }
        const Verdict verdict = expect_verdict(
            "reverb --case impulse --delays .07,.2,.35 --gains .5,.5,.5", y, PLAIN, "a pass");
        cr_expect(notes_mention(&verdict, "The delays are rounded"));
    }
}

/* The attack takes 0.1·T, and from 0.95·T on the level stays at 1, or drops to 0. */
Test(styles, a_wrong_attack_and_a_wrong_release_are_both_named)
{
    static const char *const RELEASE_IDS[] = {"envelope-jump", "segment-missing"};
    for (size_t last_level = 0; last_level <= 1; last_level++) {
        const Signal y = signal_new(test_arena(), 17640, 44100);
        for (size_t n = 0; n < y.count; n++) {
            const double t = (double)n / y.fs;
            const double share = (double)n / (double)y.count;
            const double turn = TWO_PI * 300 * t;
            y.at[n] = (share < 0.95 ? fmin(100 * share * share, 1) : (double)last_level) *
                      cos(turn + 5 * exp(-10 * t) * sin(turn));
        }
        const Verdict verdict =
            expect_verdict("fm --case D --f0 300 --duration .4", y, PLAIN, "attack-scaled");
        cr_assert_eq(verdict.diagnoses.count, 2);
        cr_expect_str_eq(verdict.diagnoses.at[1].id, RELEASE_IDS[last_level]);
    }
}

Test(styles, a_chain_of_four_is_not_called_reversed_when_its_last_effect_stays)
{
    const char *note = "effects --fs 8000 --attack .1 --decay .1 --hold .1 --release .1 --chain";
    const Verdict verdict =
        expect_verdict(string_printf(test_arena(), "%s fuzz,overdrive,tremolo,dist", note),
                       render_typed("%s tremolo,overdrive,fuzz,dist", note), PLAIN, "chain-order");
    ASSERT_CONTAINS(verdict.diagnoses.at[0].message, "first and third");
}

Test(styles, a_drive_without_any_brackets_is_one_mistake)
{
    const char *sine = "distortion --source sine --fs 8000 --f0 317 --duration .2 --drive 2";
    const double a = sin(M_PI / 2 * 2 + 1.0 / 101);
    const double k = 2 * a / (1 - a);
    const Signal y = signal_new(test_arena(), 1600, 8000);
    for (size_t n = 0; n < y.count; n++) {
        const double x = sin(TWO_PI * 317 * (double)n / y.fs);
        y.at[n] = (1 + k) * x / (1 + k * fabs(x));
    }
    const Verdict verdict = expect_verdict(sine, y, PLAIN, "drive-misscaled");
    cr_expect_eq(verdict.diagnoses.count, 1);
    cr_expect_not(notes_mention(&verdict, "Your drive"));
}
