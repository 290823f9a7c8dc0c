/* Pitch, notes and formants through time. tests/bench/tracks has sampled instruments and speech. */
#include "dsp/oscillator.h"
#include "fof/fof.h"
#include "measure/plots.h"
#include "recording/recorded.h"

#include <stdlib.h>

static const Dataset *pitch_of(const CaseResult *result)
{
    return case_panel(result, "spectrogram")->series.at[0].data;
}

/* Five harmonics of a pitch that glides and swings. */
static Signal voice(double seconds, double fs, double hz, double octaves_a_second, double rate_hz,
                    double cents)
{
    const Signal x = silence(seconds, fs);
    double phase = 0;
    for (size_t n = 0; n < x.count; n++) {
        const double t = ((double)n + 0.5) / fs;
        for (int k = 1; k <= 5; k++) {
            x.at[n] += 0.3 / k * sin(k * phase);
        }
        phase += TWO_PI * hz / fs *
                 exp2(octaves_a_second * t + cents / 1200 * sin(TWO_PI * rate_hz * t));
    }
    return x;
}

Test(tracks, follow_a_glide_and_make_no_notes_of_it)
{
    const double glides[][3] = {{16000, 200, 1}, {44100, 2000, -1.5}, {8000, 50, 0.8}};
    for (size_t g = 0; g < COUNT_OF(glides); g++) {
        const CaseResult *result =
            analysed_with(voice(1.5, glides[g][0], glides[g][1], glides[g][2], 0, 0), NULL);
        const Column *columns = pitch_of(result)->columns.at;
        cr_assert_eq(columns[0].values.count, 150);
        for (size_t i = 8; i < 142; i++) {
            ASSERT_NEAR(columns[0].values.at[i], 0.01 * (double)i, 1e-12);
            ASSERT_NEAR(cents_between(columns[1].values.at[i], glides[g][1]),
                        12 * glides[g][2] * (double)i, 5);
        }
        cr_assert_eq(measured(result, "notes"), 0, "glide %zu", g);
    }
}

Test(tracks, noise_has_no_pitch)
{
    saved("hiss.wav", random_signal(&(Random){3}, 32000, 16000, 0.5));
    cr_assert_eq(run_shell("synthlab analyze hiss.wav --no-plots -o .").status, 0);
    ASSERT_CONTAINS(file_text(scratch_path("hiss.pitch.csv")).at,
                    "time_s,f0_hz,confidence\n0,,0\n0.01,,0\n");
    cr_assert_str_eq(file_text(scratch_path("hiss.notes.csv")).at,
                     "onset_s,duration_s,note,f0_hz,cents,level_db\n");
}

Test(tracks, a_vibrato_has_its_rate_and_depth_and_one_wide_peak)
{
    Random random = {4};
    for (int round = 0; round < 8; round++) {
        const double hz = random_between(&random, 300, 900);
        const double rate_hz = random_between(&random, 4, 7.5);
        const double cents = random_between(&random, 40, 130);
        const CaseResult *result = analysed_with(voice(2, 16000, hz, 0, rate_hz, cents), NULL);
        ASSERT_NEAR(measured(result, "vibrato rate"), rate_hz, 0.03);
        ASSERT_NEAR(measured(result, "vibrato depth") / cents, 1, 0.02);
        cr_assert_eq(measured(result, "notes"), 1);
        /* The peak spans the swing, to within the distance of its side bands. */
        ASSERT_NEAR(measured(result, "peak 1 frequency"), hz, 0.003 * hz);
        ASSERT_NEAR(measured(result, "peak 1 width"), 2 * hz * (exp2(cents / 1200) - 1),
                    1.5 * rate_hz);
    }
    cr_assert(isnan(measured(analysed_with(voice(1, 16000, 440, 0, 0, 0), NULL), "vibrato rate")));
}

/* Each note fades out under the next, and a repeated one starts anew. */
Test(tracks, find_legato_and_repeated_notes_which_play_as_a_score)
{
    Random random = {5};
    for (int round = 0; round < 4; round++) {
        enum { NOTES = 10 };
        const Signal x = silence(5, round % 2 == 0 ? 16000 : 22050);
        double keys[NOTES];
        double onsets_s[NOTES + 1] = {0.2};
        for (size_t i = 0; i < NOTES; i++) {
            const double step = rint(random_between(&random, 0.5, 5.5)) * (i % 3 == 0 ? -2 : 1);
            keys[i] = i == 0 ? 25 + 9 * round : keys[i - 1] + (i % 4 == 2 ? 0 : step);
            const double seconds = random_between(&random, 0.22, 0.45);
            onsets_s[i + 1] = onsets_s[i] + seconds;
            const Signal note = voice(seconds + 0.03, x.fs, key_to_hz(keys[i]), 0, 5.5, 12);
            for (size_t n = 0; n < note.count; n++) {
                const double t = (double)n / x.fs;
                note.at[n] *= fmin(t / 0.03, 1) * fmin((seconds + 0.03 - t) / 0.06, 1);
            }
            signal_add(during(x, onsets_s[i], 1), note, 1);
        }
        saved("tune.wav", x);
        cr_assert_eq(run_shell("synthlab analyze tune.wav --no-plots -o .").status, 0);
        const Strings lines =
            string_split(test_arena(), file_text(scratch_path("tune.notes.csv")).at, "\n");
        cr_assert_eq(lines.count, NOTES + 1, "round %d", round);
        for (size_t i = 0; i < NOTES; i++) {
            const Strings cells = string_split(test_arena(), lines.at[i + 1], ",");
            const NoteName name = note_name(key_to_hz(keys[i]));
            ASSERT_NEAR(strtod(cells.at[0], NULL), onsets_s[i], 0.04);
            cr_assert_str_eq(cells.at[2], name.text);
            ASSERT_NEAR(strtod(cells.at[4], NULL), 0, 8);
        }
    }
    const Run run = run_shell(
        "for lab in melody additive subtractive fm distortion; do "
        "synthlab $lab --score tune.notes.csv --fs 8000 --no-plots >/dev/null || exit; done");
    cr_assert_eq(run.status, 0, "%s", run.err);
}

Test(tracks, a_long_sound_is_followed_when_asked)
{
    const Signal x = silence(140, 8000);
    add_sine(during(x, 3.9, 0.3), 0.5, 330, 0); /* across the end of a block */
    add_sine(during(x, 130, 9), 0.5, 220, 0);
    const CaseResult *plain = analysed_with(x, NULL);
    ASSERT_CONTAINS(measurement_find(plain, "notes")->remark, "--tracks");
    cr_assert_eq(case_panel(plain, "spectrogram")->series.count, 0);
    const CaseResult *result = analysed_with(x, "tracks");
    const Vector f0_hz = pitch_of(result)->columns.at[1].values;
    cr_assert_eq(f0_hz.count, 14000);
    cr_assert_eq(measured(result, "notes"), 2);
    ASSERT_NEAR(f0_hz.at[400], 330, 0.05);
    for (size_t i = 13005; i < 13895; i++) {
        ASSERT_NEAR(f0_hz.at[i], 220, 0.05);
    }
}

static Signal by_fofs(const Formant *formants, double f0_hz, double fs)
{
    const Signal x = silence(0.3, fs);
    for (int m = 0; m < 0.3 * f0_hz; m++) {
        for (size_t k = 0; k < 3; k++) {
            add_fof(NULL, (Grain){formants[k], 0.2 / (double)(k + 1), m * fs / f0_hz}, x);
        }
    }
    return x;
}

/* A sawtooth without aliases, through one resonator after another. */
static Signal by_resonators(const Formant *formants, double f0_hz, double fs)
{
    const Signal x = silence(0.3, fs);
    for (int k = 1; k * f0_hz < 7000; k++) {
        add_sine(x, 1.0 / k, k * f0_hz, 0);
    }
    for (size_t k = 0; k < 3; k++) {
        const double radius = exp(-M_PI * formants[k].bandwidth_hz / fs);
        const double turn = 2 * radius * cos(TWO_PI * formants[k].center_hz / fs);
        for (size_t n = 2; n < x.count; n++) {
            x.at[n] += turn * x.at[n - 1] - radius * radius * x.at[n - 2];
        }
    }
    signal_scale_to_peak(x, 0.9);
    return x;
}

Test(formants, of_vowels_made_in_two_ways)
{
    Random random = {6};
    for (int round = 0; round < 10; round++) {
        const Formant formants[] = {
            {random_between(&random, 350, 750), random_between(&random, 50, 100), 0.002},
            {random_between(&random, 1000, 2000), random_between(&random, 70, 120), 0.0015},
            {random_between(&random, 2400, 3000), random_between(&random, 100, 160), 0.001}};
        const double f0_hz = random_between(&random, 100, 200);
        const Signal x = (round % 2 == 0 ? by_fofs : by_resonators)(formants, f0_hz,
                                                                    round % 3 == 0 ? 44100 : 16000);
        const CaseResult *result = analysed_with(x, "formants");
        const Dataset *track = case_panel(result, "spectrogram")->series.at[1].data;
        for (size_t k = 0; k < 3; k++) {
            ASSERT_NEAR(row(result, "formant", k + 1, "frequency") / formants[k].center_hz, 1,
                        0.003);
            ASSERT_NEAR(row(result, "formant", k + 1, "width") / formants[k].bandwidth_hz, 1, 0.05);
            ASSERT_NEAR(track->columns.at[1 + 2 * k].values.at[15] / formants[k].center_hz, 1,
                        0.01);
        }
    }
}

Test(formants, of_a_knock_and_of_what_has_none)
{
    const Signal x = silence(0.5, 44100);
    cr_assert(isnan(measured(analysed_with(x, "formants"), "formant 1 frequency")));
    add_fof(NULL, (Grain){(Formant){650, 80, 0.002}, 0.5, 4410}, x);
    add_fof(NULL, (Grain){(Formant){1080, 90, 0.003}, 0.3, 4410}, x);
    const CaseResult *knock = analysed_with(x, "formants");
    ASSERT_NEAR(measured(knock, "formant 2 frequency"), 1080, 0.1);
    ASSERT_NEAR(measured(knock, "formant 2 width"), 90, 0.2);
    cr_assert(isnan(measured(knock, "formant 3 frequency")));

    signal_fill(x, 0);
    for (int k = 1; k <= 60; k++) {
        add_sine(x, 0.3 / k, 150 * k, 0);
    }
    cr_assert(isnan(measured(analysed_with(x, "formants"), "formant 1 frequency")));
}

/* The formants are those of Praat's Burg method, which is itself good to about a tenth here. */
Test(formants, and_vibrato_of_the_soprano)
{
    const double praat_hz[] = {762, 1198, 3434};
    const CaseResult *result =
        analysis_of(input_file(recording("soprano-E4.wav")),
                    (Settings){&(Setting){"formants", "true"}, 1}, default_view(test_arena()));
    for (size_t k = 0; k < COUNT_OF(praat_hz); k++) {
        ASSERT_NEAR(row(result, "formant", k + 1, "frequency") / praat_hz[k], 1, 0.1);
    }
    ASSERT_NEAR(measured(result, "vibrato rate"), 6.5, 0.5);
    cr_assert_eq(measured(result, "notes"), 1);
}
