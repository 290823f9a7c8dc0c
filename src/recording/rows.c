/* From the findings to a case's table and notes. */
#include "analysis/timbre.h"
#include "measure/plots.h"
#include "measure/vowels.h"
#include "recording/findings.h"

enum { ONSETS_LISTED = 8 };

const char *partial_level_name(Arena *arena, size_t harmonic)
{
    return string_printf(arena, "partial %zu level", harmonic);
}

const char *span_in_words(Arena *arena, const RecordingFindings *findings, Span span)
{
    const int decimals = (int)fmax(3, 1 - floor(log10((double)span.count / findings->outline.fs)));
    return string_printf(arena, "from %.*f to %.*f s", decimals,
                         findings_time_s(findings, (double)span.first), decimals,
                         findings_time_s(findings, (double)(span.first + span.count)));
}

/* "A4 +19.6 cents" */
static const char *note_in_words(Arena *arena, double hz)
{
    const NoteName name = note_name(hz);
    const double cents = 100 * remainder(hz_to_key(hz), 1);
    return string_printf(arena, "%s %+.1f cents", name.text, fabs(cents) < 0.05 ? 0 : cents);
}

static const char *chord_in_words(Arena *arena, Peaks chord)
{
    Strings names = {0};
    for (size_t i = 0; i < chord.count; i++) {
        const NoteName name = note_name(chord.at[i].hz);
        strings_printf(arena, &names, "%s", name.text);
    }
    return string_printf(arena, "a chord of %s", list_in_words(arena, names));
}

static void tabulate_levels(CaseResult *result, const RecordingFindings *findings)
{
    const Outline *outline = &findings->outline;
    const double peak = signal_peak(outline->extremes);
    const double rms = outline_rms(outline);
    observe(result, "duration", "s", (double)outline->count / outline->fs);
    if (rms == 0) {
        cannot_measure(result, "peak level", "dB", NAN, "the recording is silent");
    } else {
        observe(result, "peak level", "dB", amplitude_to_db(peak));
        remark(result, "re full scale");
    }
    observe(result, "RMS level", "dB", rms > 0 ? amplitude_to_db(rms) : NAN);
    observe(result, "crest factor", "dB", rms > 0 ? amplitude_to_db(peak / rms) : NAN);
    const double mean = outline_mean(outline, false);
    observe(result, "DC offset", "", fabs(mean) > 1e-12 * peak ? mean : 0);
    if (fabs(mean) > rms / 30) {
        remark(result, "the mean of the samples; an offset is left out of the spectra");
    }
}

static void tabulate_pitch(CaseResult *result, const RecordingFindings *findings)
{
    Arena *arena = result->arena;
    const Partials *note = &findings->note;
    const char *where = span_in_words(arena, findings, note->measured);
    if (isnan(note->f0_hz)) {
        cannot_measure(result, "f0", "Hz", NAN,
                       string_printf(arena, "%s in the loudest part, %s",
                                     findings->chord.count > 0
                                         ? chord_in_words(arena, findings->chord)
                                         : "no pitch",
                                     where));
        observe(result, "cents", "cents", NAN);
        observe(result, "THD", "%", NAN);
        for (size_t i = 0; i < findings->chord.count; i++) {
            observe(result, string_printf(arena, "chord note %zu", i + 1), "Hz",
                    findings->chord.at[i].hz);
            remark(result, note_in_words(arena, findings->chord.at[i].hz));
        }
        return;
    }
    const double nearest_hz = nearest_key_hz(note->f0_hz);
    const double cents = cents_between(note->f0_hz, nearest_hz);
    const NoteName name = note_name(note->f0_hz);
    observe(result, "f0", "Hz", note->f0_hz);
    remark(result, string_printf(arena, "%s, %s", note_in_words(arena, note->f0_hz), where));
    observe(result, "cents", "cents", cents);
    remark(result, string_printf(arena, "from %s, %.2f Hz", name.text, nearest_hz));

    const Vector low = {note->amplitude.at, min_size(note->amplitude.count, THD_HARMONICS)};
    const double thd = harmonic_percent(low, 2, 1);
    observe(result, "THD", "%", thd);
    remark(result, low.count == 0 ? "the harmonics cannot be told apart"
                   : isnan(thd)   ? "the fundamental is missing"
                                  : string_printf(arena, "harmonics up to %zu", low.count));
}

static void tabulate_partials(CaseResult *result, const Partials *note)
{
    for (size_t i = 0; i < note->amplitude.count; i++) {
        if (note->amplitude.at[i] > 0) {
            observe(result, string_printf(result->arena, "partial %zu frequency", i + 1), "Hz",
                    note->hz.at[i]);
            observe(result, partial_level_name(result->arena, i + 1), "dB",
                    amplitude_to_db(note->amplitude.at[i]));
        }
    }
}

static void tabulate_peaks(CaseResult *result, const RecordingFindings *findings)
{
    const double hardly_wider = 1.15;
    Arena *arena = result->arena;
    const double window_hz = window_width_hz(findings->mean.window);
    for (size_t i = 0; i < findings->peaks.count; i++) {
        const ProminentPeak peak = findings->peaks.at[i];
        observe(result, string_printf(arena, "peak %zu frequency", i + 1), "Hz", peak.hz);
        remark(result, is_audible(peak.hz) ? note_in_words(arena, peak.hz) : NULL);
        observe(result, string_printf(arena, "peak %zu level", i + 1), "dB", peak.level_db);
        observe(result, string_printf(arena, "peak %zu width", i + 1), "Hz", peak.width_hz);
        if (peak.width_hz < hardly_wider * window_hz) {
            remark(result, "only the window's width: the peak itself is narrower");
        } else if (i == 0) {
            remark(result, findings->one_shot.count > 0
                               ? "at −3 dB, with no window"
                               : string_printf(arena, "at −3 dB; the window alone gives %.3g Hz",
                                               window_hz));
        }
    }
}

static void tabulate_onsets(CaseResult *result, const RecordingFindings *findings)
{
    const Vector onsets = findings->onsets_s;
    observe(result, "onsets", "", (double)onsets.count);
    if (onsets.count > ONSETS_LISTED) {
        remark(result,
               string_printf(result->arena, "all are in %s.csv", case_file(result, "onsets")));
    }
    for (size_t i = 0; i < min_size(onsets.count, ONSETS_LISTED); i++) {
        observe(result, string_printf(result->arena, "onset %zu", i + 1), "s",
                findings->start_s + onsets.at[i]);
    }
}

static void tabulate_melody(CaseResult *result, const RecordingFindings *findings)
{
    Arena *arena = result->arena;
    const Melody *melody = &findings->melody;
    if (findings->tracks.pitch.count == 0) {
        cannot_measure(
            result, "notes", "", NAN,
            signal_duration_s(result->signal) > MAX_TRACKED_S
                ? string_printf(arena, "--tracks follows a sound of more than %d s", MAX_TRACKED_S)
                : "the rate is too high for sound");
        return;
    }
    observe(result, "notes", "", (double)melody->notes.count);
    if (melody->notes.count > 0) {
        remark(result,
               string_printf(arena, "in %s.csv, which --score plays", case_file(result, "notes")));
    }
    observe(result, "vibrato rate", "Hz", melody->vibrato.rate_hz);
    if (isnan(melody->vibrato.rate_hz)) {
        remark(result, "no regular vibrato");
    }
    observe(result, "vibrato depth", "cents", melody->vibrato.depth_cents);
    if (!isnan(melody->vibrato.rate_hz)) {
        remark(result, "to either side of the pitch");
    }
}

static void tabulate_formants(CaseResult *result, const RecordingFindings *findings)
{
    enum { ALWAYS_LISTED = 3, HIGH_VOICE_HZ = 280 };
    Arena *arena = result->arena;
    const Vowel *vowel = &findings->vowel;
    for (size_t i = 0; i < max_size(vowel->formants.count, ALWAYS_LISTED); i++) {
        const Resonance formant =
            i < vowel->formants.count ? vowel->formants.at[i] : (Resonance){NAN, NAN};
        observe(result, formant_row_name(arena, i + 1, "frequency"), "Hz", formant.hz);
        if (i == 0 || isnan(formant.hz)) {
            remark(result,
                   string_printf(arena, "%s %s",
                                 isnan(formant.hz) ? "none found" : formant_method_in_words(vowel),
                                 span_in_words(arena, findings, vowel->measured)));
        }
        observe(result, formant_row_name(arena, i + 1, "width"), "Hz", formant.width_hz);
        if (i == 0 && formant.hz > 0) {
            remark(result,
                   vowel->method == BY_HARMONICS && vowel->f0_hz > HIGH_VOICE_HZ
                       ? string_printf(arena, "rough, since the harmonics are %.0f Hz apart",
                                       vowel->f0_hz)
                       : "at −3 dB, of the resonance alone");
        }
    }
}

static void warn_of_damage(CaseResult *result, const RecordingFindings *findings)
{
    if (findings->clipped_share > 0) {
        warn(result,
             "%s: seems clipped at an amplitude of %.4g: %.3g %% of the samples are flat in the "
             "second from %.3f s. "
             "Clipping adds harmonics",
             result->title, fabs(findings->clipped_level), 100 * findings->clipped_share,
             findings->clipped_s);
    }
    const double half_hz = result->signal.fs / 2;
    if (findings->alias.harmonic > 0) {
        warn(result,
             "%s: has aliasing: harmonic %d lies above half the rate, %g Hz, and has folded back "
             "to %.1f Hz, as have others",
             result->title, findings->alias.harmonic, half_hz, findings->alias.peak.hz);
    } else if ((isnan(findings->note.f0_hz) || findings->note.f0_hz > half_hz / 2) &&
               reaches_half_the_rate(findings->mean.spectrum)) {
        warn(result, "%s: is still strong at half the rate, %g Hz, so it may have aliasing",
             result->title, half_hz);
    }
}

void tabulate_findings(CaseResult *result, const RecordingFindings *findings)
{
    tabulate_levels(result, findings);
    tabulate_pitch(result, findings);
    observe(result, "centroid", "Hz", spectral_centroid_hz(findings->mean.spectrum));
    if (findings->has_vowel) {
        tabulate_formants(result, findings);
    }
    tabulate_melody(result, findings);
    tabulate_onsets(result, findings);
    tabulate_peaks(result, findings);
    tabulate_partials(result, &findings->note);
    warn_of_damage(result, findings);
}
