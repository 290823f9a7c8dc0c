#include "analysis/timbre.h"
#include "distortion/distortion.h"
#include "measure/plots.h"
#include "measure/shaping.h"

#include <string.h>

static Signal clean_theory(Arena *arena, const Params *params)
{
    if (is_set(params, "input")) {
        return signal_copy(arena, params->input);
    }
    if (params->source != NULL) {
        return params->source->lab->measuring->theory(arena, params->source);
    }
    const Note note = params->score.at[0];
    const Signal x =
        signal_new(arena, sample_count(note.duration_s, sample_rate(params)), sample_rate(params));
    add_phasor(x, 1, I * TWO_PI * note.f0_hz);
    return x;
}

static Signal theory(Arena *arena, const Params *params)
{
    return theory_chain(arena, shaper_chain(arena, params), clean_theory(arena, params));
}

/* y − x = k·(x − y|x|), by least squares. NAN when the samples do not tell. */
static double fit_k(Signal x, Signal y)
{
    double product = 0;
    double square = 0;
    for (size_t n = 0; n < x.count; n++) {
        const double term = x.at[n] - y.at[n] * fabs(x.at[n]);
        product += (y.at[n] - x.at[n]) * term;
        square += term * term;
    }
    return square > 1e-15 ? product / square : NAN;
}

/* Theory has no value for these: the note has harmonics of its own, and an envelope. */
static void observe_first_note(CaseResult *result, const Params *source)
{
    const Note note = source->score.at[0];
    const Signal x =
        signal_slice(result->signal, 0, sample_count(fmin(note.duration_s, 1), result->signal.fs));
    if (is_rest(note) || score_voice_count(source->score) > 1 ||
        signal_duration_s(x) * note.f0_hz < 10) {
        return;
    }
    Arena *scratch = scratch_of(result);
    const Tone tone = tone_of(scratch, x);
    const Vector amplitudes =
        harmonic_amplitudes(scratch, &tone, note.f0_hz, THD_HARMONICS, tone.lobe_hz / 2);
    observe(result, "THD", "%", harmonic_percent(amplitudes, 2, 1));
    remark(result, "of the first note, with the harmonics that it had before");
    observe(result, "odd harmonics", "%", harmonic_percent(amplitudes, 3, 2));
    observe(result, "even harmonics", "%", harmonic_percent(amplitudes, 2, 2));
    observe(result, "aliasing", "dB", inharmonic_power_db(&tone, note.f0_hz));
    remark(result,
           "the share of the power between the harmonics, where FM's sidebands may lie too");
}

static void measure_curve(CaseResult *result)
{
    const Params *params = result->params;
    const Signal x = clean_theory(scratch_of(result), params);
    if (choice(params, "shaper") != SHAPER_DIST) {
        compare_chain_terms(result, shaper_chain(result->arena, params), x, NULL, 1);
        return;
    }
    const double k = theory_k(number(params, "drive"));
    const double fitted = fit_k(signal_slice(x, 0, result->signal.count), result->signal);
    if (isnan(fitted)) {
        cannot_measure(result, "k", "", k, "every sample is 0 or ±1, which any k leaves alone");
    } else {
        compare(result, "k", "", k, fitted, TOLERANCE_TERM * k);
    }
}

static void measure(CaseResult *result)
{
    Arena *arena = result->arena;
    const Params *params = result->params;
    const Signal y = result->signal;
    if (choice(params, "shaper") != SHAPER_NONE) {
        measure_curve(result);
    }
    if (is_sine(params)) {
        measure_shaped_sine(result, y, shaper_chain(arena, params), params->score.at[0].f0_hz);
    } else {
        observe(result, "spectral centroid", "Hz",
                spectral_centroid_hz(spectrum_of(arena, y, WINDOW_HANN, 4096, 4096)));
    }
    if (params->source != NULL) {
        observe_first_note(result, params->source);
    }
    observe(result, "crest factor", "dB", crest_factor_db(y));
    observe(result, "RMS level", "dB", signal_peak(y) > 0 ? amplitude_to_db(signal_rms(y)) : NAN);
    compare_length(result);
}

static void plot_transfer_curve(CaseResult *result, Signal y)
{
    Arena *arena = result->arena;
    const Vector x = vector_ramp(arena, -1, 1, y.count);
    Figure *figure =
        case_figure(result, "curve", "The transfer curve: what becomes of each sample.");
    Dataset *data = dataset_new(arena, figure->name);
    dataset_add(arena, data, "input_amplitude", x, 6);
    dataset_add(arena, data, "output_amplitude", (Vector){y.at, y.count}, 8);
    Panel *panel = panel_add(arena, figure, result->title, (Axis){"Input x", -1, 1},
                             (Axis){"Output y", -1.25, 1.25});
    series_add(arena, panel, (Series){NULL, STYLE_LINE, data, 1});
}

static void plot(CaseResult *result)
{
    const bool custom = string_equal(result->name, "custom");
    if (is_sine(result->params)) {
        const double f0_hz = result->params->score.at[0].f0_hz;
        plot_start(result, sample_count(3 / f0_hz, result->signal.fs), "The first three periods.");
        plot_lines(result, result->signal.fs / 2,
                   "The spectrum. Theory is the Fourier series of the shaped sine.");
    } else {
        plot_spectrogram(result, 12000);
    }
    if (!is_sine(result->params) && custom) {
        plot_waveform(result);
    }
    if (result->probes.count > 0) {
        plot_transfer_curve(result, use_probe(result, "ramp"));
    }
}

static void plot_curves(LabResult *result)
{
    Panel *panel = NULL;
    for (size_t i = 0; result->cases.count > 1 && i < result->cases.count; i++) {
        const Panel *curve = case_panel(&result->cases.at[i], "curve");
        if (curve != NULL && panel == NULL) {
            panel = panel_add(
                result->arena,
                figure_add(result->arena, &result->figures, "curves", "The four transfer curves."),
                "The steeper the curve, the squarer the wave", curve->x,
                (Axis){curve->y.label, -1.1, 1.5});
        }
        if (curve != NULL) {
            const char *title = result->cases.at[i].title;
            const char *comma = strstr(title, ", "); /* after the source's name */
            series_add(result->arena, panel,
                       (Series){comma == NULL ? title : comma + 2, STYLE_LINE,
                                curve->series.at[0].data, 1, i});
        }
    }
}

static void answer_for_melodies(LabResult *result)
{
    const char *const drives[] = {"clean", "50", "90"};
    const Strings melodies = string_split(result->arena, MELODIES, "|");
    double centroid_hz[COUNT_OF(drives)] = {0};
    double crest_db[COUNT_OF(drives)] = {0};
    for (size_t m = 0; m < melodies.count; m++) {
        Strings names = {0};
        for (size_t d = 0; d < COUNT_OF(drives); d++) {
            strings_printf(result->arena, &names, "%s-%s", melodies.at[m], drives[d]);
            const CaseResult *each = case_find(result, names.at[d]);
            centroid_hz[d] += measured(each, "spectral centroid") / (double)melodies.count;
            crest_db[d] += measured(each, "crest factor") / (double)melodies.count;
        }
        plot_side_by_side(
            result, melodies.at[m], "spectrogram", string_join(result->arena, names, " "), 3,
            string_printf(result->arena, "Melody %s: clean, at drive 50 and at drive 90.",
                          melodies.at[m]));
    }
    Arena *arena = result->arena;
    answer(result, "What happens to the melodies' spectrograms?",
           "%sAveraged over the nine melodies, the spectrum's centre of power goes from %s to %s "
           "at drive 50 and %s at 90, and the crest factor from %s to %s and %s.",
           crest_db[2] < crest_db[0] ? "They fill with new lines, and the notes fade less, since "
                                       "the curve lifts what is quiet. "
                                     : "",
           quantity(arena, centroid_hz[0], 0, "Hz"), quantity(arena, centroid_hz[1], 0, "Hz"),
           quantity(arena, centroid_hz[2], 0, "Hz"), quantity(arena, crest_db[0], 1, "dB"),
           quantity(arena, crest_db[1], 1, "dB"), quantity(arena, crest_db[2], 1, "dB"));
}

static void conclude(LabResult *result)
{
    const CaseResult *first = &result->cases.at[0];
    const CaseResult *strong = case_find(result, "sine-90");
    const double k = measured(first, "k");
    if (result->cases.count == 1) {
        answer(result,
               choice(first->params, "shaper") == SHAPER_DIST ? "What does this drive do?"
                                                              : "What does this curve do?",
               "%sThe result has a crest factor of %s, and its centre of power is at %s.",
               isnan(k) ? ""
                        : string_printf(result->arena,
                                        "Its k is %.4f, so the quietest sounds are raised %.1f "
                                        "times while ±1 stays ±1. ",
                                        k, 1 + k),
               quote(first, "crest factor", 1), quote(first, "spectral centroid", 0));
        return;
    }
    answer(result, "What does drive change?",
           "It sets k, the steepness of the curve: %s at drive 50 and %s at 90. A sine's THD goes "
           "from %s to %s as it turns towards a square wave. %s to %s.",
           quote(first, "k", 4), quote(strong, "k", 3), quote(first, "THD", 2),
           quote(strong, "THD", 2),
           measured(strong, "even harmonics") < measured(strong, "odd harmonics") / 100
               ? "The curve is symmetric, so the new harmonics are odd: the even ones come"
               : "The even harmonics come",
           quote(strong, "even harmonics", 2));
    answer(result, "Why are there lines between the harmonics?",
           "New harmonics beyond fs/2 fold back as aliases. Their share of the sine's power is %s "
           "at drive 50, and %s at 90.",
           quote(first, "aliasing", 1), quote(strong, "aliasing", 1));
    plot_curves(result);
    answer_for_melodies(result);
}

const Measuring DISTORTION_MEASURING = {theory, measure, plot, conclude};
