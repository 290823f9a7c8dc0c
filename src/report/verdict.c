#include "report/verdict.h"

#include "analysis/amplitude.h"
#include "measure/plots.h"
#include "report/documents.h"

static json_t *parameters_json(Arena *arena, const Verdict *verdict)
{
    json_t *parameters = json_object();
    for (size_t i = 0; i < verdict->parameters.count; i++) {
        const OwnValue own = verdict->parameters.at[i];
        json_t *value = own.is_list             ? json_from_vector(own.numbers)
                        : own.numbers.count > 0 ? json_from_number(own.numbers.at[0])
                                                : json_from_text(arena, own.text);
        json_object_set_new(parameters, own.flag, value);
    }
    return parameters;
}

json_t *diagnosis_json(Arena *arena, Diagnosis diagnosis)
{
    return json_pack("{ss so sf}", "id", diagnosis.id, "message",
                     json_from_text(arena, diagnosis.message), "cost", diagnosis.cost);
}

json_t *verdict_json(Arena *arena, const Verdict *verdict)
{
    json_t *checks = json_array();
    for (size_t i = 0; i < verdict->checks.count; i++) {
        json_array_append_new(checks, measurement_json(arena, &verdict->checks.at[i]));
    }
    json_t *diagnoses = json_array();
    for (size_t i = 0; i < verdict->diagnoses.count; i++) {
        json_array_append_new(diagnoses, diagnosis_json(arena, verdict->diagnoses.at[i]));
    }
    json_t *json =
        json_pack("{si ss ss ss sf so so so}", "format", JSON_FORMAT, "lab", verdict->lab->name,
                  "case", verdict->case_name, "verdict", verdict->passed ? "pass" : "fail", "score",
                  verdict->score, "checks", checks, "notes",
                  json_from_strings(arena, verdict->notes), "diagnoses", diagnoses);
    if (verdict->command != NULL) {
        json_object_set_new(json, "parameters", parameters_json(arena, verdict));
        json_object_set_new(json, "command", json_from_text(arena, verdict->command));
    }
    return json;
}

static const char *const WHOSE[] = {"reference", "yours"};
static const size_t COLOURS[] = {0, 5};

/* Both signals over a stretch of time. */
static Panel *add_time_panel(Arena *arena, Figure *figure, const char *title, const char *kind,
                             const Signal both[2], double from_s, double duration_s)
{
    Signal parts[2];
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i] = signal_slice(both[i], sample_count(from_s, both[i].fs),
                                sample_count(duration_s, both[i].fs) + 1);
    }
    Panel *panel =
        panel_add(arena, figure, title, seconds_axis(from_s, from_s + duration_s),
                  amplitude_axis(1.25 * fmax(signal_peak(parts[0]), signal_peak(parts[1]))));
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].count > 0) {
            const char *name = string_printf(arena, "%s.%s-%s", figure->name, WHOSE[i], kind);
            series_add(arena, panel,
                       (Series){WHOSE[i], STYLE_LINE, waveform_data(arena, name, parts[i], from_s),
                                2, COLOURS[i]});
        }
    }
    return panel;
}

/* What never swings below 0 is an envelope already. */
static bool is_bare_envelope(Signal x)
{
    size_t n = 0;
    while (n < x.count && x.at[n] > -1e-9) {
        n++;
    }
    return n == x.count;
}

/* As envelopes, since one whole waveform would hide the other. */
static Panel *add_envelope_panel(Arena *arena, Figure *figure, const char *title,
                                 const Signal both[2], double whole_s)
{
    Signal envelopes[2];
    for (size_t i = 0; i < COUNT_OF(envelopes); i++) {
        const size_t reach = sample_count(fmin(whole_s / 150, 0.005), both[i].fs);
        envelopes[i] =
            is_bare_envelope(both[i]) ? both[i] : amplitude_envelope(arena, both[i], reach);
    }
    Panel *panel = add_time_panel(arena, figure, title, "envelope", envelopes, 0, whole_s);
    panel->y = (Axis){"Amplitude envelope", 0, panel->y.high};
    return panel;
}

static void add_spectrum_panel(Arena *arena, Figure *figure, const Signal both[2], double from_s,
                               View view)
{
    enum { FRAME = 8192 };
    Spectrum spectra[2];
    double extent_hz = 500;
    for (size_t i = 0; i < COUNT_OF(spectra); i++) {
        const size_t frame = view.fft_size > 0 ? view.fft_size : FRAME;
        const size_t first = min_size(sample_count(from_s, both[i].fs),
                                      both[i].count - min_size(frame, both[i].count));
        /* A signal shorter than a frame is a grain, whose start a window would remove. */
        spectra[i] = spectrum_of(arena, signal_slice(both[i], first, frame),
                                 both[i].count < frame ? WINDOW_RECT : view.window, frame,
                                 padded_size(frame, 4));
        extent_hz = vector_peak(spectra[i].amplitude) > 0
                        ? fmax(extent_hz, spectrum_extent_hz(spectra[i], 45))
                        : extent_hz;
    }
    const double top_hz = is_bare_envelope(both[0]) && is_bare_envelope(both[1])
                              ? 100
                              : 1000 * ceil(1.15 * extent_hz / 1000);
    const Axis frequency = frequency_axis(view, top_hz, fmax(both[0].fs, both[1].fs));
    const double top_db =
        amplitude_to_db(fmax(vector_peak(spectra[0].amplitude), vector_peak(spectra[1].amplitude)));
    Panel *panel =
        panel_add(arena, figure, "The spectra from there on", frequency, level_axis(view, top_db));
    for (size_t i = 0; i < COUNT_OF(spectra); i++) {
        const Dataset *data =
            spectrum_data(arena, string_printf(arena, "%s.%s-spectrum", figure->name, WHOSE[i]),
                          spectra[i], frequency);
        series_add(arena, panel, (Series){WHOSE[i], STYLE_LINE, data, 1, COLOURS[i]});
    }
}

Figure *verdict_figure(Arena *arena, const Verdict *verdict, const char *name, View view)
{
    Signal both[] = {verdict->reference, verdict->answer};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        both[i] = both[i].count > 0 ? both[i]
                                    : signal_new(arena, 2, fmax(fmax(both[0].fs, both[1].fs), 100));
    }
    Figures figures = {0};
    Figure *figure = figure_add(arena, &figures, name,
                                "Your signal over the reference, in time and in frequency.");
    figure->size = view.size;
    const bool parts = !isnan(verdict->parting_s);
    const double whole_s = fmax(signal_duration_s(both[0]), signal_duration_s(both[1]));
    const double close_s = fmin(whole_s, 0.02);
    const double from_s = parts ? fmax(0, verdict->parting_s - close_s / 4) : 0;
    const Mark parting = {MARK_VERTICAL,
                          string_printf(arena, "they part at %.4f s", verdict->parting_s),
                          verdict->parting_s};
    const char *title = string_printf(arena, "%s, case %s: %s", verdict->lab->name,
                                      verdict->case_name, verdict->passed ? "pass" : "fail");
    mark_add(arena, add_envelope_panel(arena, figure, title, both, whole_s), parting);
    mark_add(arena,
             add_time_panel(arena, figure, parts ? "Where they part" : "The start, close up",
                            "close-up", both, from_s, close_s),
             parting);
    add_spectrum_panel(arena, figure, both, from_s, view);
    return figure;
}
