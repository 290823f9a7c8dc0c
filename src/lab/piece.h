/* What the additive, subtractive and FM labs share: the piece, and the pluck envelope. */
#ifndef SYNTHLAB_LAB_PIECE_H
#define SYNTHLAB_LAB_PIECE_H

#include "lab/notes.h"
#include "lab/result.h"

/* --score, --f0 and --duration; and --attack-rate and --decay-rate. */
extern const Param PIECE_PARAMS[], PLUCK_PARAMS[];

/* The tables of every lab that plays the piece. */
#define PIECE_VARIANTS \
    TIME_VARIANTS, TABLE_VARIANTS, KEYBOARD_VARIANTS, MELODY_VARIANTS, ENVELOPE_VARIANTS

/* Of the subtractive lab's slack, which the distortion lab inherits with its melodies. */
#define EDGES_NOTE "Samples that fall exactly on an oscillator's edge take the other value."

/* For `prepare`: reads --score. */
bool read_score(Arena *arena, Params *params, Error *error);

/* For `prepare`: makes the score from --score, or from --f0 and --duration, and checks its length.
 */
bool prepare_piece(Arena *arena, Params *params, const Instrument *instrument, Error *error);

void pluck_curve(const Params *params, double duration_s, Signal envelope);

/* The score's first note that sounds, and its samples. Where other voices sound with it, it is
 * rendered again alone. False, with a measurement that says so, when there are only rests. */
typedef struct {
    Note note;
    Signal signal;
} FirstNote;
bool first_note(CaseResult *result, const Instrument *instrument, FirstNote *first);

/* The first note's spectrum with its lines, and the whole piece's waveform and spectrogram. */
void plot_piece(CaseResult *result, const Instrument *instrument, double fmax_hz,
                const char *caption);

/* "0.52 for A, 0.31 for B and 0.77 for C": one measurement of every case, to `decimals` places. */
const char *measured_by_case(const LabResult *result, const char *name, int decimals,
                             const char *unit);

#endif
