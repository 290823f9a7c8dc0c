/* The tracks as tables, over the spectrogram, and as a piano roll. */
#include "measure/plots.h"
#include "recording/findings.h"

/* A column of `count` values for the caller to fill. */
static double *add_column(Arena *arena, Dataset *data, const char *title, size_t count,
                          int decimals)
{
    const Vector values = vector_new(arena, count);
    dataset_add(arena, data, title, values, decimals);
    return values.at;
}

static const Dataset *pitch_table(const CaseResult *result, const RecordingFindings *findings)
{
    Arena *arena = result->arena;
    const PitchTrack track = findings->tracks.pitch;
    Dataset *data = dataset_new(arena, case_file(result, "pitch"));
    double *time_s = add_column(arena, data, "time_s", track.count, 6);
    double *f0_hz = add_column(arena, data, "f0_hz", track.count, 3);
    double *confidence = add_column(arena, data, "confidence", track.count, 3);
    for (size_t i = 0; i < track.count; i++) {
        time_s[i] = findings->start_s + (double)i * TRACK_STEP_S;
        f0_hz[i] = track.at[i].f0_hz;
        confidence[i] = track.at[i].confidence;
    }
    return data;
}

/* A table with the times of another. */
static Dataset *table_beside(const CaseResult *result, const char *kind, const Dataset *other)
{
    Dataset *data = dataset_new(result->arena, case_file(result, kind));
    LIST_ADD(result->arena, data->columns, other->columns.at[0]);
    return data;
}

static void plot_formant_tracks(CaseResult *result, const RecordingFindings *findings, Panel *panel,
                                const Dataset *pitch)
{
    Arena *arena = result->arena;
    const size_t count = findings->tracks.pitch.count;
    Dataset *data = table_beside(result, "formants", pitch);
    for (size_t k = 0; k < TRACKED_FORMANTS; k++) {
        double *hz = add_column(arena, data, string_printf(arena, "f%zu_hz", k + 1), count, 1);
        double *width_hz =
            add_column(arena, data, string_printf(arena, "f%zu_width_hz", k + 1), count, 1);
        for (size_t i = 0; i < count; i++) {
            hz[i] = findings->tracks.formants[i].hz[k];
            width_hz[i] = findings->tracks.formants[i].width_hz[k];
        }
        const char *label = k < 2 ? string_printf(arena, "F%zu, F%zu", k + 1, k + 3) : NULL;
        series_add(arena, panel, (Series){label, STYLE_DOTS, data, 1 + 2 * k, 1 + k % 2});
    }
}

static const Dataset *note_table(const CaseResult *result, const RecordingFindings *findings)
{
    Arena *arena = result->arena;
    const size_t count = findings->melody.notes.count;
    Dataset *data = dataset_new(arena, case_file(result, "notes"));
    double *onset_s = add_column(arena, data, "onset_s", count, 3);
    double *duration_s = add_column(arena, data, "duration_s", count, 3);
    const char **names = arena_alloc(arena, count, sizeof *names);
    LIST_ADD(arena, data->columns, (Column){"note", .words = names});
    double *f0_hz = add_column(arena, data, "f0_hz", count, 2);
    double *cents = add_column(arena, data, "cents", count, 1);
    double *level_db = add_column(arena, data, "level_db", count, 1);
    for (size_t i = 0; i < count; i++) {
        const TrackedNote note = findings->melody.notes.at[i];
        const NoteName name = note_name(note.f0_hz);
        /* Both ends are rounded, so that a note which runs up to the next does so in print too. */
        onset_s[i] = round(1000 * (findings->start_s + note.onset_s)) / 1000;
        duration_s[i] = round(1000 * (findings->start_s + note.end_s)) / 1000 - onset_s[i];
        names[i] = string_printf(arena, "%s", name.text);
        f0_hz[i] = note.f0_hz;
        cents[i] = 100 * remainder(hz_to_key(note.f0_hz), 1);
        level_db[i] = amplitude_to_db(note.amplitude);
    }
    return data;
}

/* Each note is a band between two times, and then a gap. Returns the keys that they cover. */
static Axis add_bars(Arena *arena, const RecordingFindings *findings, double gap_s, Dataset *bars)
{
    enum { POINTS = 3, LEAST_KEYS = 8 };
    const double half_height = 0.42;
    const size_t count = POINTS * findings->melody.notes.count;
    double *time_s = add_column(arena, bars, "time_s", count, 4);
    double *low = add_column(arena, bars, "low_key", count, 2);
    double *high = add_column(arena, bars, "high_key", count, 2);
    Axis keys = {"Note", INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        const TrackedNote note = findings->melody.notes.at[i / POINTS];
        const double key = round(hz_to_key(note.f0_hz));
        const double end_s = note.end_s - fmin(gap_s, (note.end_s - note.onset_s) / 3);
        time_s[i] = findings->start_s + (i % POINTS == 0 ? note.onset_s : end_s);
        low[i] = i % POINTS == 2 ? NAN : key - half_height;
        high[i] = low[i] + 2 * half_height;
        keys.low = fmin(keys.low, key);
        keys.high = fmax(keys.high, key);
    }
    const double room = fmax(1.5, (LEAST_KEYS - (keys.high - keys.low)) / 2);
    return (Axis){keys.label, keys.low - room, keys.high + room + (keys.high - keys.low) / 12};
}

static void plot_piano_roll(CaseResult *result, const RecordingFindings *findings,
                            const Dataset *pitch)
{
    enum { GAPS_ACROSS = 300, MAX_FRAMES_DRAWN = 100 * MAX_TRACKED_S + 1 };
    Arena *arena = result->arena;
    const double duration_s = signal_duration_s(result->signal);
    Dataset *bars = dataset_new(arena, case_file(result, "roll"));
    const Axis keys = add_bars(arena, findings, duration_s / GAPS_ACROSS, bars);
    Figure *figure =
        case_figure(result, "notes",
                    string_printf(arena, "The notes as a piano roll. They are listed in %s.csv.",
                                  case_file(result, "notes")));
    Panel *panel = panel_add(arena, figure, result->title,
                             seconds_axis(findings->start_s, findings->start_s + duration_s), keys);
    panel->keys = true;
    series_add(arena, panel, (Series){"notes", STYLE_BAND, bars, 1, 4});
    const PitchTrack track = findings->tracks.pitch;
    if (track.count <= MAX_FRAMES_DRAWN) {
        Dataset *data = table_beside(result, "keys", pitch);
        double *key = add_column(arena, data, "key", track.count, 3);
        for (size_t i = 0; i < track.count; i++) {
            key[i] = hz_to_key(track.at[i].f0_hz);
        }
        series_add(arena, panel, (Series){"pitch", STYLE_DOTS, data, 1, 3});
    }
}

void plot_tracks(CaseResult *result, const RecordingFindings *findings, Datasets *tables)
{
    Arena *arena = result->arena;
    Dataset *onsets = dataset_new(arena, case_file(result, "onsets"));
    double *onset_s = add_column(arena, onsets, "onset_s", findings->onsets_s.count, 4);
    for (size_t i = 0; i < findings->onsets_s.count; i++) {
        onset_s[i] = findings->start_s + findings->onsets_s.at[i];
    }
    LIST_ADD(arena, *tables, onsets);
    if (findings->tracks.pitch.count == 0) {
        return;
    }
    const Dataset *pitch = pitch_table(result, findings);
    Panel *panel = case_panel(result, "spectrogram");
    series_add(arena, panel, (Series){"pitch", STYLE_DOTS, pitch, 1, 0});
    if (findings->tracks.formants != NULL) {
        plot_formant_tracks(result, findings, panel, pitch);
    }
    LIST_ADD(arena, *tables, note_table(result, findings));
    if (findings->melody.notes.count > 0) {
        plot_piano_roll(result, findings, pitch);
    }
}
