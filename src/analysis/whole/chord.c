#include "analysis/whole/chord.h"

#include "analysis/fft.h"

enum { MAX_CHORD_NOTES = 7 };

static double cents_above(double hz, double other_hz)
{
    return 1200 * log2(hz / other_hz);
}

/* How many cents a frequency is from the nearest harmonic of f0. */
static double off_harmonic(double hz, double f0_hz)
{
    return fabs(cents_above(hz, fmax(round(hz / f0_hz), 1) * f0_hz));
}

/* The strong peaks that are no overtone of a lower one. */
static Peaks roots_of(Arena *arena, const Tone *tone)
{
    const double overtone_cents = 35; /* a piano's are stretched */
    const double side_band = 0.035;   /* a weaker peak within this share is a side band */
    const double lowest_hz = 25;
    const double top = strongest_peak(tone->peaks).amplitude;
    Peaks roots = {0};
    for (const Peak *peak = tone->peaks.at; peak < tone->peaks.at + tone->peaks.count; peak++) {
        /* A low peak may be the thump of a hammer, and a high one an overtone that has strayed. */
        const double range_db = roots.count == 0 ? 12 : peak->hz > 4.5 * roots.at[0].hz ? 8 : 16;
        bool is_root = peak->hz > lowest_hz && peak->amplitude > top * db_to_amplitude(-range_db) &&
                       peak_near(tone->peaks, peak->hz, side_band * peak->hz).hz == peak->hz;
        for (size_t i = 0; is_root && i < roots.count; i++) {
            is_root = off_harmonic(peak->hz, roots.at[i].hz) > overtone_cents;
        }
        if (is_root) {
            LIST_ADD(arena, roots, *peak);
        }
    }
    return roots;
}

/* Whether the notes are whole semitones apart. A bell's partials are not, nor is a 7th harmonic. */
static bool is_in_tune(Peaks notes)
{
    const double within_cents = 24;
    bool tuned = true;
    for (size_t i = 1; i < notes.count; i++) {
        tuned = tuned &&
                fabs(remainder(cents_above(notes.at[i].hz, notes.at[0].hz), 100)) < within_cents;
    }
    return tuned;
}

/* Whether every note sounds in both halves of x. The notes of a quick tune do not. */
static bool sound_together(Arena *arena, Signal x, Peaks notes)
{
    const double fading_db = 20; /* by which one may lose against another */
    const Signal early = windowed(arena, signal_slice(x, 0, x.count / 2), WINDOW_HANN);
    const Signal late = windowed(arena, signal_slice(x, x.count / 2, x.count / 2), WINDOW_HANN);
    double least_db = INFINITY;
    double most_db = -INFINITY;
    for (const Peak *note = notes.at; note < notes.at + notes.count; note++) {
        const double rise_db = amplitude_to_db(cabs(dtft(late, note->hz))) -
                               amplitude_to_db(cabs(dtft(early, note->hz)));
        least_db = fmin(least_db, rise_db);
        most_db = fmax(most_db, rise_db);
    }
    return most_db - least_db < fading_db;
}

/* Whether the peaks are really one note of pitch f0. They may be its fundamental with something
 * faint beside it, or its exact harmonics with the fundamental missing. */
static bool is_one_note(const Tone *tone, Peaks notes, double f0_hz)
{
    enum { LOW_HARMONIC = 3 };
    const double faint = 0.25;
    const double fundamental = peak_near(tone->peaks, f0_hz, 0.02 * f0_hz).amplitude;
    const double top = strongest_peak(tone->peaks).amplitude;
    /* A tempered fifth is only two cents from 3:2, but a third is fourteen from 5:4. */
    const double exact_cents = fundamental > top / 20                           ? 20
                               : notes.count == 2 && !(fundamental > top / 100) ? 1
                                                                                : 7;
    const double lowest = round(notes.at[0].hz / f0_hz);
    bool exact = lowest >= 1;
    for (size_t i = 1; exact && i < notes.count; i++) {
        exact = (lowest == 1 && notes.at[i].amplitude < faint * top) ||
                off_harmonic(notes.at[i].hz, notes.at[0].hz / lowest) < exact_cents;
    }
    /* High harmonics with nothing below them, such as 4:5:6, are a chord in just intonation. */
    const double below = peak_near(tone->peaks, (lowest - 1) * f0_hz, f0_hz / 10).amplitude;
    return exact &&
           (lowest <= LOW_HARMONIC || notes.count == 2 || fmax(fundamental, below) > top / 300);
}

/* Whether the spectrum dips between each two notes. Within one wide vibrato it does not. */
static bool stand_apart(const Tone *tone, Peaks notes)
{
    bool apart = true;
    for (size_t i = 1; i < notes.count; i++) {
        const Peak low = notes.at[i - 1];
        const Peak high = notes.at[i];
        const Peak between = peak_near(tone->peaks, (low.hz + high.hz) / 2, (high.hz - low.hz) / 5);
        apart = apart && (high.hz > 1.2 * low.hz ||
                          !(between.amplitude > fmin(low.amplitude, high.amplitude) / 5));
    }
    return apart;
}

Peaks chord_of(Arena *arena, Signal x, const Tone *tone, double f0_hz)
{
    enum { FEWEST_SAMPLES = 64 };
    if (x.count < FEWEST_SAMPLES) {
        return (Peaks){0};
    }
    const Peaks notes = roots_of(arena, tone);
    const bool is_chord = notes.count >= 2 && notes.count <= MAX_CHORD_NOTES && is_in_tune(notes) &&
                          stand_apart(tone, notes) &&
                          !(f0_hz > 0 && is_one_note(tone, notes, f0_hz)) &&
                          sound_together(arena, x, notes);
    return is_chord ? notes : (Peaks){0};
}
