#include "measure/notes.h"

#include "analysis/amplitude.h"
#include "analysis/pitch.h"
#include "analysis/stft.h"
#include "measure/plots.h"

PlayedNote played_note(CaseResult *result, const Instrument *instrument, Note note, Signal x)
{
    PlayedNote played = {note, x, instrument->formula(result->arena, result->params, note)};
    if (instrument->tone == NULL && note.volume == 1) {
        return played;
    }
    played.formula.tone = signal_new(scratch_of(result), played.formula.count, x.fs);
    if (instrument->tone != NULL) {
        played.lines = instrument->tone(result->arena, result->params, note, played.formula.tone);
    } else {
        signal_fill(played.formula.tone, 1);
    }
    signal_scale(played.formula.tone, note.volume);
    return played;
}

const Note *first_note_by_theory(const CaseResult *result, const Instrument *instrument,
                                 Score score)
{
    for (const Note *note = score.at; note < score.at + score.count; note++) {
        if (!is_rest(*note) &&
            theory_length(result->arena, result->params, instrument, *note) > 0) {
            return note;
        }
    }
    return NULL;
}

bool first_note(CaseResult *result, const Instrument *instrument, Score score, PlayedNote *first)
{
    const Note *note = first_note_by_theory(result, instrument, score);
    if (note == NULL) {
        cannot_measure(result, "partials", "", NAN, "the score has only rests");
        return false;
    }
    const size_t length = theory_length(result->arena, result->params, instrument, *note);
    const Signal x = use_probe(result, "first-note");
    size_t onset = 0;
    for (const Note *before = score.at; result->probe == NULL && before < note; before++) {
        onset += theory_length(result->arena, result->params, instrument, *before);
    }
    *first = played_note(result, instrument, *note, signal_slice(x, onset, length));
    return first->signal.count > 0;
}

Tone compare_partials(CaseResult *result, const Instrument *instrument, const PlayedNote *played)
{
    const Signal envelope =
        theory_envelope(scratch_of(result), result->params, instrument, played->note);
    return compare_lines(result, (LineTest){played->signal, envelope, played->lines});
}

static size_t greatest_common_divisor(size_t a, size_t b)
{
    while (b != 0) {
        const size_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Which harmonic is heard as the pitch: 2 when only even ones sound. 0 for silence or aliasing. */
static size_t sounding_harmonic(Vector amplitudes, double f0_hz, double fs)
{
    const double audible = vector_peak(amplitudes) / 25;
    size_t divisor = 0;
    size_t faint_divisor = 0;
    for (size_t k = 1; k <= amplitudes.count; k++) {
        const double amplitude = fabs(amplitudes.at[k - 1]);
        if (amplitude > audible && (double)(k + 1) * f0_hz > fs / 2) {
            return 0;
        }
        divisor = amplitude > audible ? greatest_common_divisor(k, divisor) : divisor;
        faint_divisor = amplitude > 0 ? greatest_common_divisor(k, faint_divisor) : faint_divisor;
    }
    return divisor == faint_divisor ? divisor : 0;
}

/* The stretch around the envelope's top in which it stays within 30 dB of it. */
static Signal loud_part(Signal x, Signal envelope, size_t *first)
{
    const double floor = signal_peak(envelope) / 30;
    *first = strongest_bin((Vector){envelope.at, envelope.count}, 0);
    size_t end = *first;
    while (*first > 0 && envelope.at[*first - 1] > floor) {
        --*first;
    }
    while (end < x.count && envelope.at[end] > floor) {
        end++;
    }
    const size_t count = min_size(end - *first, sample_count(PITCH_SPAN_S, x.fs) + 1024);
    *first += (end - *first - count) / 2;
    return signal_slice(x, *first, count);
}

typedef struct {
    double hz;
    double sounding_s;
    bool jumps; /* the envelope does, while the note sounds */
} NotePitch;

/* The pitch is found with the envelope divided out, since its side bands could pass for partials.
 * The last digits come from the note itself, whose strongest peak an envelope does not move. */
static NotePitch note_pitch(Arena *arena, Signal x, double period_s)
{
    const ArenaMark scratch = arena_mark(arena);
    const Signal envelope =
        amplitude_envelope(arena, x, max_size(sample_count(period_s, x.fs), 100));
    size_t first;
    const Signal loud = loud_part(x, envelope, &first);
    const Signal level = signal_slice(envelope, first, loud.count);
    const double jump = 0.3 * signal_peak(level);
    const size_t soon = sample_count(period_s / 4, x.fs) + 1;
    NotePitch pitch = {0};
    for (size_t n = 0; n < loud.count; n++) {
        pitch.sounding_s += loud.at[n] != 0 ? 1 / x.fs : 0;
        pitch.jumps =
            pitch.jumps || (n + soon < loud.count && level.at[n] - level.at[n + soon] > jump);
        level.at[n] = loud.at[n] / level.at[n];
    }
    pitch.hz = pitch_hz(arena, level);
    if (!isnan(pitch.hz)) {
        const Tone tone = tone_of(arena, loud);
        const double strongest_hz = tone_peak_near(&tone, 0, INFINITY).hz;
        pitch.hz = strongest_hz / fmax(1, round(strongest_hz / pitch.hz));
    }
    arena_release(arena, scratch);
    return pitch;
}

void compare_pitch(CaseResult *result, const char *name, Signal x, double f0_hz, Vector amplitudes)
{
    const size_t harmonic = sounding_harmonic(amplitudes, f0_hz, x.fs);
    if (harmonic == 0) {
        cannot_measure(result, name, "Hz", f0_hz, "aliased or faint partials leave no clear pitch");
        return;
    }
    const double expected_hz = f0_hz * (double)harmonic;
    const NotePitch pitch =
        x.count == 0 ? (NotePitch){0}
                     : note_pitch(result->arena, x, fmin(1 / f0_hz, signal_duration_s(x)));
    const double periods = expected_hz * pitch.sounding_s;
    if (periods < 10) {
        cannot_measure(result, name, "Hz", expected_hz,
                       "the note sounds for fewer than ten periods");
        return;
    }
    /* A short note has wide peaks, which pull each other aside, so it gets a wider tolerance. That
     * pull falls as 1/periods³ if the envelope has only corners, and as 1/periods² if it jumps. */
    const double cents =
        TOLERANCE_CENTS * fmax(1, pitch.jumps ? pow(70 / periods, 2) : pow(24 / periods, 3));
    compare(result, name, "Hz", expected_hz, pitch.hz, expected_hz * (exp2(cents / 1200) - 1));
    remark(result, string_printf(result->arena, "%s", note_name(expected_hz).text));
}

static double longest_period_s(Score voice)
{
    double period_s = 0;
    for (size_t i = 0; i < voice.count; i++) {
        period_s = is_rest(voice.at[i]) ? period_s : fmax(period_s, 1 / voice.at[i].f0_hz);
    }
    return period_s;
}

/* The most that the note's envelope reaches from `from_s` to `to_s`, counted from its end if < 0.
 */
static double envelope_top(CaseResult *result, const Instrument *instrument, Note note,
                           double from_s, double to_s)
{
    if (is_rest(note)) {
        return 0;
    }
    const ArenaMark scratch = arena_mark(result->arena);
    const Signal envelope = theory_envelope(result->arena, result->params, instrument, note);
    const double start_s = from_s < 0 ? signal_duration_s(envelope) + from_s : from_s;
    const double top = signal_peak(signal_slice(envelope, sample_count(start_s, envelope.fs),
                                                sample_count(to_s - from_s, envelope.fs) + 1));
    arena_release(result->arena, scratch);
    return top;
}

/* Whether, by theory, the note starts from silence and stands out of the one before it. */
static bool has_clear_onset(CaseResult *result, const Instrument *instrument, Score voice,
                            size_t index, Vector amplitudes, double period_s, double peak)
{
    const Note note = voice.at[index];
    for (size_t i = index - (index > 0); i <= index; i++) {
        if (!is_rest(voice.at[i]) &&
            sounding_harmonic(amplitudes, voice.at[i].f0_hz, result->signal.fs) == 0) {
            return false; /* aliases beat, or cancel */
        }
    }
    const double top = envelope_top(result, instrument, note, 0, 1e6);
    const double length_s =
        (double)theory_length(result->arena, result->params, instrument, note) / result->signal.fs;
    if (length_s < 6 * period_s || envelope_top(result, instrument, note, 0, 0) != 0 ||
        top <= 1e-3 * peak) {
        return false;
    }
    if (index == 0 || is_rest(voice.at[index - 1])) {
        return index == 0 || voice.at[index - 1].duration_s > 2 * period_s;
    }
    const Note before = voice.at[index - 1];
    const double dip = envelope_top(result, instrument, before, -1.2 * period_s, 0);
    return dip < fmin(top, envelope_top(result, instrument, before, 0, 1e6)) / 2.5;
}

/* The index of the value nearest to `wanted`, in an ascending vector that is not empty. */
static size_t nearest_index(Vector values, double wanted)
{
    size_t low = 0;
    size_t high = values.count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(values.at[middle] < wanted ? &low : &high) = middle;
    }
    return wanted - values.at[low] <= values.at[high] - wanted ? low : high;
}

/* Measures a note's volume: the gain at which theory's note best fits the samples, by least
 * squares. */
static void compare_volume(CaseResult *result, const char *name, Note note, Span span)
{
    const Signal theory = signal_slice(result->theory, span.first, span.count);
    const double energy = signal_energy(theory);
    if (energy == 0) {
        cannot_measure(result, name, "", note.volume, "the note has no sample that sounds");
        return;
    }
    compare(result, name, "", note.volume,
            note.volume * signal_dot(signal_slice(result->signal, span.first, span.count), theory) /
                energy,
            note.volume * fmax(TOLERANCE_TERM, result->rounding));
}

void compare_notes(CaseResult *result, const Instrument *instrument, Score voice, Vector amplitudes,
                   bool lengths)
{
    Arena *arena = result->arena;
    const Signal x = result->signal;
    const double period_s = fmin(longest_period_s(voice), signal_duration_s(x));
    const double peak = signal_peak(x);
    const Vector onsets = find_onsets(scratch_of(result), x, period_s);
    const double tolerance_s = 1.000001 / x.fs;
    const char *unclear = "no clear dip marks the note's start";

    size_t start = 0;
    for (size_t i = 0; i < voice.count; i++) {
        const Note note = voice.at[i];
        const size_t length = theory_length(result->arena, result->params, instrument, note);
        const char *onset_name = string_printf(arena, "note %zu onset", i + 1);
        const char *length_name = string_printf(arena, "note %zu length", i + 1);
        const bool clear = !is_rest(note) && has_clear_onset(result, instrument, voice, i,
                                                             amplitudes, period_s, peak);
        const size_t found = onsets.count == 0 ? 0 : nearest_index(onsets, (double)start);
        const double onset = onsets.count == 0 ? NAN : onsets.at[found];
        if (clear) {
            compare(result, onset_name, "s", (double)start / x.fs, onset / x.fs, tolerance_s);
        } else if (!is_rest(note)) {
            cannot_measure(result, onset_name, "s", (double)start / x.fs, unclear);
        }
        if (lengths && clear &&
            (i + 1 == voice.count ||
             has_clear_onset(result, instrument, voice, i + 1, amplitudes, period_s, peak))) {
            const double end = i + 1 == voice.count || onsets.count == 0
                                   ? (double)x.count
                                   : onsets.at[nearest_index(onsets, (double)(start + length))];
            compare(result, length_name, "s", (double)length / x.fs, (end - onset) / x.fs,
                    tolerance_s);
        }
        if (!is_rest(note)) {
            compare_pitch(result, string_printf(arena, "note %zu pitch", i + 1),
                          signal_slice(x, start, length), note.f0_hz, amplitudes);
            compare_volume(result, string_printf(arena, "note %zu volume", i + 1), note,
                           (Span){start, length});
        }
        start += length;
    }
}

double largest_pitch_error_cents(const CaseResult *result)
{
    double largest = NAN;
    for (size_t i = 0; i < result->measurements.count; i++) {
        const Measurement *pitch = &result->measurements.at[i];
        if (string_starts_with(pitch->name, "note ") && string_equal(pitch->unit, "Hz")) {
            largest = fmax(largest, fabs(cents_between(pitch->measured, pitch->expected)));
        }
    }
    return largest;
}

void mark_notes(CaseResult *result, Panel *panel, const Instrument *instrument)
{
    enum { MAX_NAMED_NOTES = 32 };
    const Score score = result->params->score;
    size_t start = 0;
    for (size_t i = 0;
         score.count <= MAX_NAMED_NOTES && score_voice_count(score) == 1 && i < score.count; i++) {
        const char *name = string_printf(result->arena, "%s", note_name(score.at[i].f0_hz).text);
        mark_add(result->arena, panel,
                 (Mark){MARK_VERTICAL, name, (double)start / result->signal.fs});
        start += theory_length(result->arena, result->params, instrument, score.at[i]);
    }
}

void plot_piece(CaseResult *result, const Instrument *instrument, double fmax_hz,
                const char *caption)
{
    fmax_hz = fmax(fmax_hz, 6 * highest_pitch_hz(result->params->score));
    plot_spectrogram(result, fmax_hz);
    if (result->examined.count > 0) {
        plot_lines(result, fmax_hz, caption);
    }
    mark_notes(result, plot_waveform(result), instrument);
}

const char *spectrogram_question(const LabResult *result)
{
    return result->cases.count > 1 ? "How do the spectrograms differ?"
                                   : "What does the spectrogram show?";
}
