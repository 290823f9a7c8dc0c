#include "analysis/timbre.h"
#include "labs.h"
#include "measure/notes.h"
#include "measure/plots.h"

#include <stdlib.h>

enum {
    GAIN,
    CARRIER_HZ,
    RATIO,
    INDEX,
    INDEX_DECAY,
    ATTACK_S,
    ATTACK_POWER,
    RELEASE_S,
    RELEASE_RATE
};

static double envelope_at(const double *v, double t)
{
    return v[GAIN] * (t < v[ATTACK_S] ? pow(t / v[ATTACK_S], v[ATTACK_POWER]) : 1) *
           (t > v[RELEASE_S] ? exp(v[RELEASE_RATE] * (v[RELEASE_S] - t)) : 1);
}

static double index_at(const double *v, double t)
{
    return v[INDEX] * exp(-v[INDEX_DECAY] * t);
}

static double note_at(const double *v, double t)
{
    const double phase_rad = TWO_PI * v[CARRIER_HZ] * t;
    return envelope_at(v, t) * cos(phase_rad + index_at(v, t) * sin(v[RATIO] * phase_rad));
}

/* The same for every sample, with the modulator as one decaying phasor. */
static void apply_note(Arena *arena, const double *v, Signal y)
{
    const ArenaMark scratch = arena_mark(arena);
    const Signal swing_rad = signal_new(arena, y.count, y.fs);
    add_phasor(swing_rad, v[INDEX], -v[INDEX_DECAY] + I * TWO_PI * v[RATIO] * v[CARRIER_HZ]);
    for (size_t n = 0; n < y.count; n++) {
        const double t = (double)n / y.fs;
        y.at[n] *= envelope_at(v, t) * cos(TWO_PI * v[CARRIER_HZ] * t + swing_rad.at[n]);
    }
    arena_release(arena, scratch);
}

static Formula note_formula(Arena *arena, const Params *params, Note note)
{
    const double fs = sample_rate(params);
    const double attack_s = 1.0 / 10;
    const double release_s = note.duration_s * 19 / 20;
    Formula formula = {
        .at = note_at, .apply = apply_note, .count = sample_count(note.duration_s, fs), .fs = fs};
    add_term(arena, &formula, "gain", "", 1, 0);
    add_term(arena, &formula, "f0", "Hz", note.f0_hz, 0);
    add_term(arena, &formula, "ratio", "", number(params, "ratio"), 0);
    add_term(arena, &formula, "index", "", number(params, "index"), 1);
    add_term(arena, &formula, "index decay", "1/s", number(params, "index-decay"), 1);
    LIST_ADD(arena, formula.terms, (Term){"attack end", "s", attack_s, TOLERANCE_SAMPLES / fs});
    add_term(arena, &formula, "attack exponent", "", 2, 0);
    LIST_ADD(arena, formula.terms, (Term){"release start", "s", release_s, TOLERANCE_SAMPLES / fs});
    add_term(arena, &formula, "release rate", "1/s", 220.5, 0);
    LIST_ADD(arena, formula.breaks_s, fmin(attack_s, release_s));
    LIST_ADD(arena, formula.breaks_s, fmax(attack_s, release_s));
    return formula;
}

static const Instrument FM = {note_formula};

static Signal theory(Arena *arena, const Params *params)
{
    return theory_score(arena, params, &FM, params->score);
}

/* The index and the envelope at one moment, from the few milliseconds around it. There, only their
 * heights are fitted; their slopes are the formula's. */
typedef struct {
    double index, envelope;
} Heights;

enum { REACH = 64 }; /* samples to either side */

static Heights measure_moment(const CaseResult *result, const PlayedNote *played, double time_s)
{
    Formula local = played->formula;
    Term terms[RELEASE_RATE + 1];
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        terms[i] = local.terms.at[i];
        terms[i].tolerance = i == GAIN || i == INDEX ? TOLERANCE_TERM * terms[i].value : 0;
    }
    local.terms.at = terms;
    const size_t middle = sample_count(time_s, local.fs);
    const Vector found = fit_terms(result, &local, played->signal,
                                   (Span){middle - min_size(middle, REACH), 2 * (size_t)REACH});
    const Vector values = formula_values(result->arena, &local);
    values.at[GAIN] = found.at[GAIN];
    values.at[INDEX] = found.at[INDEX];
    return (Heights){index_at(values.at, time_s), envelope_at(values.at, time_s)};
}

static void compare_moment(CaseResult *result, const char *what, double time_s, double expected,
                           double found)
{
    const char *name = string_printf(result->arena, "%s at %.4g s", what, time_s);
    if (isnan(found)) {
        cannot_measure(result, name, "", expected, "it has too little effect on the samples there");
    } else {
        compare(result, name, "", expected, found, TOLERANCE_TERM * expected);
    }
}

static void add_track_panel(CaseResult *result, Figure *figure, const char *title,
                            const char *label, const Dataset *data, size_t column)
{
    const Vector time_s = data->columns.at[0].values;
    Panel *panel =
        panel_add(result->arena, figure, title, seconds_axis(0, time_s.at[time_s.count - 1]),
                  (Axis){label, 0, 1.35 * fmax(column_top(data, column + 1), 0.1)});
    series_add(result->arena, panel, (Series){"measured", STYLE_LINE, data, column});
    series_add(result->arena, panel, (Series){"theory", STYLE_THEORY, data, column + 1});
}

/* CASE.tracks, and rows for a few of its moments: in the attack, the sustain and the release. */
static void measure_tracks(CaseResult *result, const PlayedNote *played)
{
    enum { STEPS = 80 };
    static const size_t LISTED[] = {8, 20, 40, 78};
    static const char *const TITLES[] = {"index", "theory_index", "envelope", "theory_envelope"};
    if (played->signal.count < 16 * (size_t)REACH) {
        cannot_measure(result, "index and envelope over time", "", NAN, "the note is too short");
        return;
    }
    Arena *arena = result->arena;
    const double *values = formula_values(arena, &played->formula).at;
    const Vector time_s = vector_ramp(arena, 0, played->note.duration_s, STEPS + 1);
    Dataset *data = dataset_new(arena, case_file(result, "tracks"));
    dataset_add(arena, data, "time_s", time_s, 8);
    for (size_t c = 0; c < COUNT_OF(TITLES); c++) {
        dataset_add(arena, data, TITLES[c], vector_new(arena, time_s.count), 8);
    }
    for (size_t i = 0, listed = 0; i < time_s.count; i++) {
        const double t = time_s.at[i];
        const Heights found = measure_moment(result, played, t);
        const double row[] = {found.index, index_at(values, t), found.envelope,
                              envelope_at(values, t)};
        for (size_t c = 0; c < COUNT_OF(row); c++) {
            data->columns.at[c + 1].values.at[i] = row[c];
        }
        if (listed < COUNT_OF(LISTED) && i == LISTED[listed]) {
            compare_moment(result, "index", t, index_at(values, t), found.index);
            compare_moment(result, "envelope", t, envelope_at(values, t), found.envelope);
            listed++;
        }
    }
    Figure *figure =
        case_figure(result, "tracks", "The index and the envelope, measured along the first note.");
    figure->columns = 2;
    add_track_panel(result, figure, "The index", "B·F2(t)", data, 1);
    add_track_panel(result, figure, "The envelope", "F1(t)", data, 3);
}

/* A note whose index is steady. */
typedef struct {
    double carrier_hz, ratio, index;
} Fm;

static Fm fm_of(const Params *params, double f0_hz)
{
    return (Fm){f0_hz, number(params, "ratio"), number(params, "index")};
}

/* 2·(B + 1)·Q·carrier */
static double carson_bandwidth_hz(Fm fm)
{
    return 2 * (fm.index + 1) * fm.ratio * fm.carrier_hz;
}

/* J_n(B) at f0·(1 + nQ). Beyond |n| = B they soon vanish. */
static Lines sideband_lines(Arena *arena, Fm fm)
{
    enum { NAMED = 20 };
    const int most = (int)(fm.index + 12 + 4 * cbrt(fm.index));
    Lines lines = {0};
    for (int n = -most; n <= most; n++) {
        const double amplitude = jn(n, fm.index);
        const bool named = abs(n) <= NAMED && fabs(amplitude) > 0.003;
        LIST_ADD(arena, lines,
                 (Line){fm.carrier_hz * (1 + n * fm.ratio), I * amplitude,
                        !named   ? NULL
                        : n == 0 ? "carrier"
                                 : string_printf(arena, "sideband %+d", n)});
    }
    return lines;
}

/* The lines as peaks, leaving out one at 0 Hz or fs/2. None when two of them would run together. */
static Peaks as_peaks(Arena *arena, Lines lines, double lobe_hz, double fs)
{
    Peaks peaks = {0};
    for (const Line *line = lines.at; line < lines.at + lines.count; line++) {
        const double edge_hz = fmin(line->hz, fs / 2 - line->hz);
        if (cabs(line->phasor) < 1e-4 || edge_hz < 1e-6) {
            continue;
        }
        if (edge_hz < 1.25 * lobe_hz ||
            (peaks.count > 0 && line->hz - peaks.at[peaks.count - 1].hz < 1.25 * lobe_hz)) {
            return (Peaks){0};
        }
        LIST_ADD(arena, peaks, (Peak){line->hz, cabs(line->phasor)});
    }
    return peaks;
}

static void compare_bandwidth(CaseResult *result, Fm fm, Peaks expected, const Tone *tone)
{
    const double share = 0.98;
    const double width_hz = power_bandwidth_hz(expected, fm.carrier_hz, share);
    const double carson_hz = carson_bandwidth_hz(fm);
    const char *carson =
        string_printf(result->arena, "Carson's rule, 2(B + 1)·fm, gives %.1f Hz", carson_hz);
    /* A hair's difference in power can tip the width over by a whole sideband. */
    if (expected.count == 0 || power_bandwidth_hz(expected, fm.carrier_hz, share + 1e-4) -
                                       power_bandwidth_hz(expected, fm.carrier_hz, share - 1e-4) >
                                   1e-3) {
        cannot_measure(result, "98 % bandwidth", "Hz", width_hz,
                       "sidebands run together, or one lies right on the limit");
        return;
    }
    compare(result, "98 % bandwidth", "Hz", width_hz,
            power_bandwidth_hz(tone->peaks, fm.carrier_hz, share),
            fmax(TOLERANCE_SHARE * width_hz, 2 * TOLERANCE_HZ));
    remark(result, carson);
    const double band_hz = carson_hz + tone->lobe_hz; /* so that a sideband on the edge is inside */
    compare(result, "power within Carson's bandwidth", "%",
            100 * power_share(expected, fm.carrier_hz, band_hz),
            100 * power_share(tone->peaks, fm.carrier_hz, band_hz), 100 * TOLERANCE_SHARE);
}

static void measure(CaseResult *result)
{
    Arena *arena = result->arena;
    const Score score = result->params->score;
    const Note *probed = first_note_by_theory(result, &FM, score);
    const Fm fm = fm_of(result->params, probed == NULL ? 0 : probed->f0_hz);
    const double fs = result->signal.fs;
    const Signal steady = use_probe(result, "steady");
    if (result->probe != NULL) {
        const Tone tone =
            compare_lines(result, (LineTest){steady, .lines = sideband_lines(arena, fm)});
        compare_bandwidth(result, fm, as_peaks(arena, result->lines, tone.lobe_hz, fs), &tone);
    }
    use_probe(result, NULL);
    compare_length(result);
    PlayedNote first;
    if (first_note(result, &FM, score, &first)) {
        compare_terms(result, &first.formula, first.signal);
        measure_tracks(result, &first);
    }
    const double top_hz = highest_pitch_hz(score) * (1 + (fm.index + 1) * fm.ratio);
    if (top_hz > fs / 2) {
        warn(result, "sidebands reach %.0f Hz, above fs/2: they alias down to %.0f Hz", top_hz,
             fmax(0, fs - top_hz));
    }
}

static void plot(CaseResult *result)
{
    plot_piece(result, &FM, 10000,
               "The probe: the first note with its index held at B. Theory is Bessel's J_n(B); "
               "sidebands below 0 Hz fold back and add with their sign.");
    Panel *spectrum = case_panel(result, "spectrum");
    if (spectrum != NULL) {
        const double carrier_hz = first_pitch_hz(result->params->score);
        mark_add(result->arena, spectrum,
                 (Mark){MARK_VERTICAL, "Carson's rule",
                        carrier_hz + carson_bandwidth_hz(fm_of(result->params, carrier_hz)) / 2});
    }
}

/* The least d for which Q·d is whole: all sidebands are then multiples of f0/d. 0 when above 12. */
static int ratio_denominator(double ratio)
{
    for (int d = 1; d <= 12; d++) {
        if (fabs(remainder(ratio * d, 1)) < 1e-9) {
            return d;
        }
    }
    return 0;
}

static void conclude(LabResult *result)
{
    Arena *arena = result->arena;
    const CaseResult *one = &result->cases.at[0];
    if (number(one->params, "index") == 0) {
        answer(result, "What does the spectrogram show?",
               "With B = 0 nothing swings the phase, so each note is a pure tone.");
        return;
    }
    const double decay_per_s = measured(one, "index decay");
    Strings spacings = {0};
    Strings carson = {0};
    for (const CaseResult *each = result->cases.at; each < result->cases.at + result->cases.count;
         each++) {
        const Fm fm = fm_of(each->params, first_pitch_hz(each->params->score));
        const int d = ratio_denominator(fm.ratio);
        strings_printf(
            arena, &spacings, "With Q = %.4g they %s.", fm.ratio,
            d == 1 ? "are all harmonics of the note"
            : d == 0
                ? "share no fundamental, so the note clangs like a bell"
                : string_printf(arena, "are multiples of f0/%d, so the note starts out %s", d,
                                d <= 3 ? "sounding lower than it is" : "clanging like a bell"));
        strings_printf(arena, &carson, "%.0f Hz", carson_bandwidth_hz(fm));
    }
    answer(result, spectrogram_question(result),
           "%s B sets how far the sidebands reach: with the first note's index held at B, 98 %% of "
           "the power lies in a band of %s. Carson's rule estimates %s.",
           isnan(decay_per_s) ? "The first note is too short to show how its index moves."
           : decay_per_s > TOLERANCE_TERM
               ? "Each note starts bright and narrows towards a pure tone as its index decays."
               : "With a steady index, each note keeps its sidebands.",
           quote_by_case(result, "98 % bandwidth", 0), list_in_words(arena, carson));
    answer(result, "What does Q change?", "Where the sidebands fall: at f0·(1 ± nQ). %s",
           string_join(arena, spacings, " "));
    answer(result, "How do the index and the envelope move?",
           "In the first note of case %s, the index starts at %s and decays at a rate of %s. The "
           "envelope rises as t to the power %s until %s, and from %s on it falls at a rate of %s.",
           one->name, quote(one, "index", 3), quote(one, "index decay", 3),
           quote(one, "attack exponent", 2), quote(one, "attack end", 3),
           quote(one, "release start", 3), quote(one, "release rate", 1));
    plot_side_by_side(result, "spectrograms", "spectrogram", NULL, 3,
                      "The same notes with three settings of Q and B.");
}

const Measuring FM_MEASURING = {theory, measure, plot, conclude};
