/* Measurements of notes: the terms of one, and the onsets and pitches of a melody. */
#ifndef SYNTHLAB_MEASURE_NOTES_H
#define SYNTHLAB_MEASURE_NOTES_H

#include "measure/lines.h"

/* A note of the case: its samples, and what theory makes of it. */
typedef struct {
    Note note;
    Signal signal;
    Formula formula; /* with its tone, times the note's volume */
    Lines lines;     /* of the tone */
} PlayedNote;

PlayedNote played_note(CaseResult *result, const Instrument *instrument, Note note, Signal x);

/* The score's first note that is no rest and has a sample, or NULL. */
const Note *first_note_by_theory(const CaseResult *result, const Instrument *instrument,
                                 Score score);

/* Sets `first` to that note. If other voices sound with it, its samples come from the probe
 * "first-note", which stays in use. If there is no such note, it adds a measurement that says so,
 * and returns false. */
bool first_note(CaseResult *result, const Instrument *instrument, Score score, PlayedNote *first);

/* compare_lines() for the note's own lines, under its envelope. */
Tone compare_partials(CaseResult *result, const Instrument *instrument, const PlayedNote *played);

/* Adds the pitch of x, a note with these harmonics. */
void compare_pitch(CaseResult *result, const char *name, Signal x, double f0_hz, Vector amplitudes);

/* Adds the onset, the pitch and the volume of each note of one voice, and its length if `lengths`
 * is set. */
void compare_notes(CaseResult *result, const Instrument *instrument, Score voice, Vector amplitudes,
                   bool lengths);

/* Of the pitches that compare_notes() added. */
double largest_pitch_error_cents(const CaseResult *result);

/* Marks and names the notes in a panel whose x is time, if they are of one voice. */
void mark_notes(CaseResult *result, Panel *panel, const Instrument *instrument);

/* The first note's spectrum with its lines, and the whole piece's waveform and spectrogram. */
void plot_piece(CaseResult *result, const Instrument *instrument, double fmax_hz,
                const char *caption);

/* The question that the three synthesizers' handout asks, for one case or several. */
const char *spectrogram_question(const LabResult *result);

#endif
