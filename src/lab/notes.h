/* Playing notes: a tone times an envelope, one note after another, voices added together. */
#ifndef SYNTHLAB_LAB_NOTES_H
#define SYNTHLAB_LAB_NOTES_H

#include "dsp/envelope.h"
#include "lab/lab.h"

struct Instrument {
    /* Fills y, which starts out silent. */
    void (*tone)(Arena *arena, const Params *params, Note note, Signal y);
    /* The envelope is segments, which then also set the note's length, or a curve, or neither. */
    Segments (*segments)(const Params *params, double duration_s);
    void (*curve)(const Params *params, double duration_s, Signal envelope);
    bool exponential; /* the segments are the envelope's logarithm */
    bool end_point;   /* a note of T seconds also holds the sample at t = T */
};

size_t note_length(const Params *params, const Instrument *instrument, Note note);
size_t score_length(Arena *arena, const Params *params, const Instrument *instrument, Score score);

Signal play_note(Arena *arena, const Params *params, const Instrument *instrument, Note note);
Signal play_score(Arena *arena, const Params *params, const Instrument *instrument, Score score);

/* The note's envelope alone, times its volume. */
Signal note_envelope(Arena *arena, const Params *params, const Instrument *instrument, Note note);

/* A note at volume 1. */
Note plain_note(double f0_hz, double duration_s);
bool is_rest(Note note);

/* For a `tone`: the first sample that is kept. It is 0, unless a variant counts from 1. */
size_t first_index(const Params *params);

/* For a `tone`: Σ a_k·sin(2πk·f0·t + φ_k + basis), scaled to `peak` unless that is 0. */
void play_harmonics(const Params *params, Signal y, double f0_hz, Vector amplitudes,
                    Vector phases_rad, double basis_rad, double peak);

/* For `prepare`: refuses amplitudes that are all 0. */
bool check_amplitudes(Vector amplitudes, const char *flag, Error *error);

/* For `prepare`: makes `params->score` from the pitches, --durs and, unless it is NULL, the flag
 * that holds the volumes. A list with one value has it for every note. */
bool score_from_lists(Arena *arena, Params *params, Vector pitches_hz, const char *volumes,
                      Error *error);

/* Keeps e^(−decay − release) within the range of a double. */
enum { LONGEST_SEGMENT_S = 300 };

/* The variants that the functions above understand. */
extern const Variant TIME_VARIANTS[];     /* how many samples, at which times */
extern const Variant TEMPLATE_VARIANTS[]; /* the times of the ADSR handout's template */
extern const Variant TABLE_VARIANTS[];    /* frequencies from a printed table */
extern const Variant KEYBOARD_VARIANTS[]; /* keys and octaves */
extern const Variant MELODY_VARIANTS[];
extern const Variant HARMONIC_VARIANTS[];
extern const Variant ENVELOPE_VARIANTS[]; /* of any envelope */
extern const Variant SEGMENT_VARIANTS[];  /* of one made of four segments */

#endif
