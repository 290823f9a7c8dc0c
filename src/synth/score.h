/* Notes, and the equal-tempered keyboard that they are played on. */
#ifndef SYNTHLAB_SYNTH_SCORE_H
#define SYNTHLAB_SYNTH_SCORE_H

#include "base/arena.h"

enum { KEY_REST = 0, KEY_A4 = 49, KEY_HIGHEST = 88, KEYS_PER_OCTAVE = 12 };
enum { MIDI_ABOVE_KEY = 20, MIDI_HIGHEST = 127 }; /* the highest note number, and velocity */

typedef struct {
    double f0_hz; /* 0 for a rest */
    double duration_s;
    double volume;
    size_t voice;      /* from 0, in the order in which the voices first appear */
    int extra_samples; /* how much longer than its formula the note is rendered; as a rule 0 */
} Note;

/* Within a voice, notes follow one another in the order of the list. */
typedef LIST(Note) Score;

/* A note at volume 1. */
Note plain_note(double f0_hz, double duration_s);
bool is_rest(Note note);

size_t score_voice_count(Score score);
double highest_pitch_hz(Score score);
/* Of the first note that is not a rest; 0 when there is none. */
double first_pitch_hz(Score score);

/* The notes of one voice, as a score of its own. */
Score score_voice(Arena *arena, Score score, size_t voice);

/* f0 = 440·2^((key − 49)/12), also beyond the piano's keys, and its inverse. */
double key_to_hz(double key);
double hz_to_key(double hz);
double nearest_key_hz(double hz);

/* 1200·log2(hz / reference) */
double cents_between(double hz, double reference_hz);

typedef struct {
    char text[16];
} NoteName;

/* The nearest note, such as "C#4"; "rest" for 0 Hz. */
NoteName note_name(double hz);

#endif
