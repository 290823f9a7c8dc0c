#include "web/span.h"

#include "io/audio/write.h"
#include "measure/plots.h"
#include "recording/recording.h"

#include <string.h>

const Param SPAN_PARAMS[] = {
    {"span-from", PARAM_NUMBER, UNIT_SECONDS, "0", 0, 1e8, "where the span starts"},
    {"span-to", PARAM_NUMBER, UNIT_SECONDS, "1e8", 0, 1e8, "where it ends"},
    {0},
};

/* The samples that `analyze` would take between the same times. */
static Signal part_of(Signal x, const Params *span)
{
    const size_t first = sample_count(number(span, "span-from"), x.fs);
    return signal_slice(x, first, sample_count(number(span, "span-to"), x.fs) - first);
}

static double start_s(Signal x, const Params *span)
{
    return (double)sample_count(number(span, "span-from"), x.fs) / x.fs;
}

static bool analyze_span(Arena *arena, Signal x, const Params *span, View view, LabResult *analysis,
                         Error *error)
{
    Text wav;
    if (!audio_encode(arena, x, ENCODING_FLOAT64, &wav, error)) {
        return false;
    }
    const Input input = input_memory(SPAN_NAME, wav.at, wav.count);
    RecordingRequest request = {&input, 1};
    LIST_ADD(arena, request.settings, (Setting){"from", value_of(span->values, "span-from")->text});
    if (number(span, "span-to") < signal_duration_s(x)) {
        LIST_ADD(arena, request.settings, (Setting){"to", value_of(span->values, "span-to")->text});
    }
    return analyze_recordings(arena, &request, view, analysis, error);
}

/* Whether the figure sets several signals side by side. The figure of one span cannot replace such
 * a figure. */
static bool compares_signals(const Figure *figure)
{
    if (figure->panels.count < 2) {
        return false;
    }
    const Axis first = figure->panels.at[0]->x;
    const Axis second = figure->panels.at[1]->x;
    return first.low == second.low && first.high == second.high;
}

/* The envelope that theory gives holds for any span. A spectrum from theory does not. */
static void keep_envelope(Arena *arena, const Panel *whole, Panel *part)
{
    for (size_t i = 0; whole != NULL && i < whole->series.count; i++) {
        if (whole->series.at[i].style == STYLE_THEORY) {
            series_add(arena, part, whole->series.at[i]);
        }
    }
}

/* Each figure of the span replaces that of the same kind for the whole sound. If there is none, it
 * is added. */
static void take_figures(Arena *arena, CaseResult *whole, const CaseResult *part)
{
    keep_envelope(arena, case_panel(whole, "waveform"), case_panel(part, "waveform"));
    for (size_t i = 0; i < part->figures.count; i++) {
        Figure *fresh = part->figures.at[i];
        Panel *panel = fresh->panels.at[0];
        panel->title = string_equal(panel->title, part->title) ? whole->title : panel->title;
        Figure *old = figure_find(whole->figures, case_file(whole, strrchr(fresh->name, '.') + 1));
        const bool is_roll_of_one_note = panel->keys && measured(part, "notes") < 2;
        if (old == NULL && !is_roll_of_one_note) {
            LIST_ADD(arena, whole->figures, fresh);
        } else if (old != NULL && !compares_signals(old)) {
            *old = *fresh;
        }
    }
}

/* Draws the same span of `check`'s reference over the waveform and the spectrum. */
static bool add_reference(Arena *arena, Signal reference, const Params *span, CaseResult *part,
                          Error *error)
{
    static const char *const KINDS[] = {"waveform", "spectrum"};
    View view = part->view;
    view.fmax_hz = case_panel(part, "spectrum")->x.high;
    LabResult analysis;
    if (!analyze_span(arena, reference, span, view, &analysis, error)) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        Panel *yours = case_panel(part, KINDS[i]);
        const Panel *right = case_panel(&analysis.cases.at[0], KINDS[i]);
        Dataset *data = arena_copy(arena, right->series.at[0].data, 1, sizeof *data);
        data->name = string_printf(arena, SPAN_NAME ".reference-%s", KINDS[i]);
        const size_t column = data->columns.count - 1; /* of a waveform, its upper edge */
        series_add(arena, yours, (Series){"reference", STYLE_THEORY, data, column});
        yours->series.at[0].label = "yours";
        yours->y.low = fmin(yours->y.low, right->y.low);
        yours->y.high = fmax(yours->y.high, right->y.high);
    }
    return true;
}

static bool measure_span(Arena *arena, const Params *span, Findings *findings, Error *error)
{
    CaseResult *whole = &findings->result.cases.at[0];
    LabResult *analysis = arena_alloc(arena, 1, sizeof *analysis);
    if (!analyze_span(arena, whole->signal, span, whole->view, analysis, error)) {
        return false;
    }
    CaseResult *part = &analysis->cases.at[0];
    const Signal reference = part_of(findings->reference, span);
    if (reference.count > 0 && !add_reference(arena, findings->reference, span, part, error)) {
        return false;
    }
    part->signal = part_of(whole->signal, span);
    part->recording = NULL; /* so that its WAV is on offer */
    take_figures(arena, whole, part);
    findings->span =
        arena_copy(arena, &(Findings){*analysis, NULL, reference, start_s(whole->signal, span)}, 1,
                   sizeof(Findings));
    return true;
}

/* A panel that stands beside others keeps its scales. It gets fresh data if it shows this case. */
static void redraw(Arena *arena, Panel *panel, const CaseResult *each, const Params *span)
{
    const Signal x = part_of(each->signal, span);
    const double from_s = start_s(each->signal, span);
    const char *shown = panel->image != NULL      ? panel->image_name
                        : panel->series.count > 0 ? panel->series.at[0].data->name
                                                  : NULL;
    const char *kind = panel->image != NULL ? "spectrogram" : "waveform";
    if (x.count == 0 || !string_equal(shown, case_file(each, kind))) {
        return;
    }
    const char *name = string_printf(arena, SPAN_NAME ".%s", shown);
    if (panel->image != NULL) {
        Spectrogram image =
            spectrogram_of_part(arena, each->signal, sample_count(from_s, x.fs), x.count,
                                spectrogram_spec(each->view, panel->y.high, x.count, x.fs));
        image.first_s += from_s;
        const Panel *fresh =
            add_spectrogram_panel(arena, &(Figure){0}, "", name, image, each->view);
        panel->image = fresh->image;
        panel->image_name = name;
        panel->note = fresh->note;
    } else {
        /* Copies of a panel share their series. */
        panel->series.at = arena_copy(arena, panel->series.at, panel->series.count, sizeof(Series));
        panel->series.capacity = 0;
        panel->series.at[0].data = waveform_data(arena, name, x, from_s);
    }
    panel->x = seconds_axis(from_s, from_s + signal_duration_s(x));
}

static void redraw_comparisons(Arena *arena, const LabResult *result, const Params *span)
{
    const Figures figures = shown_figures(arena, result);
    for (size_t f = 0; f < figures.count; f++) {
        for (size_t p = 0; p < figures.at[f]->panels.count; p++) {
            for (size_t c = 0; c < result->cases.count; c++) {
                redraw(arena, figures.at[f]->panels.at[p], &result->cases.at[c], span);
            }
        }
    }
}

bool zoom_into_span(Arena *arena, const Params *span, Findings *findings, Error *error)
{
    LabResult *result = &findings->result;
    if (!is_given(span, "span-from") && !is_given(span, "span-to")) {
        return true;
    }
    if (number(span, "span-to") <= number(span, "span-from")) {
        return FAIL_FLAG(error, "span-to", "must be later than span-from");
    }
    const Signal x = result->cases.at[0].signal;
    Error why = {0};
    if (result->cases.count == 1 && part_of(x, span).count == 0) {
        strings_printf(arena, &result->warnings,
                       "the zoom holds no sample of this sound, which lasts %g s",
                       x.count > 0 ? signal_duration_s(x) : 0);
    } else if (result->cases.count == 1 && !measure_span(arena, span, findings, &why)) {
        strings_printf(arena, &result->warnings, "the span cannot be measured: %s", why.message);
    }
    redraw_comparisons(arena, result, span);
    return true;
}
