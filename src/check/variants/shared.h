/* The readings and mistakes that several labs have. */
#ifndef SYNTHLAB_CHECK_VARIANTS_SHARED_H
#define SYNTHLAB_CHECK_VARIANTS_SHARED_H

#include "check/variant.h"

extern const Variant TIME_VARIANTS[];     /* how many samples, at which times */
extern const Variant TEMPLATE_VARIANTS[]; /* the times of the ADSR handout's template */
extern const Variant TABLE_VARIANTS[];    /* frequencies from a printed table */
extern const Variant KEYBOARD_VARIANTS[]; /* keys and octaves */
extern const Variant MELODY_VARIANTS[];
extern const Variant VOICE_VARIANTS[]; /* of a melody that may have several */
extern const Variant HARMONIC_VARIANTS[];
extern const Variant COSINE_VARIANTS[];   /* of a formula that has cosines */
extern const Variant ENVELOPE_VARIANTS[]; /* of any envelope */
extern const Variant SEGMENT_VARIANTS[];  /* of one made of four segments */
extern const Variant RATIO_VARIANTS[];    /* of one whose segments are shares of the note */
extern const Variant INPUT_VARIANTS[];    /* of a lab that works on an --input */
extern const Variant EFFECT_VARIANTS[];

/* floor() and ceil(), except that a number that misses a whole one by a rounding error counts as
 * that whole one. In floating point 0.35·44100 is just under 15435. MATLAB's colon forgives that,
 * and its floor() does not. */
double tolerant_floor(double samples);
double tolerant_ceil(double samples);

/* How a program turns seconds·fs into a whole number of samples: it rounds, and adds `more`. */
typedef struct {
    double (*round)(double samples);
    double more;
} Rounding;
size_t rounded_count(Rounding rounding, double samples);

/* A tremolo whose sine starts at another phase. It works in place. */
Signal swing(Arena *arena, Effect tremolo, double phase_rad, Signal x);

/* A stage `tone` that is 1 throughout, and so leaves the envelope. */
void constant_tone(const Patch *patch, Note note, Signal y);

/* What a program that scales by max(y) divides by. If no sample is above 0, it is max|y|. */
double highest_sample(Signal y);

/* A stage `normalise` that does nothing. */
void leave_as_it_is(Signal y, double peak);

/* The tables of every lab that plays the piece, and of every one that plays the note lab's notes.
 */
#define PIECE_TABLES \
    TIME_VARIANTS, TABLE_VARIANTS, KEYBOARD_VARIANTS, MELODY_VARIANTS, ENVELOPE_VARIANTS
#define NOTE_TABLES                                                                       \
    TIME_VARIANTS, TEMPLATE_VARIANTS, TABLE_VARIANTS, KEYBOARD_VARIANTS, MELODY_VARIANTS, \
        HARMONIC_VARIANTS, COSINE_VARIANTS, ENVELOPE_VARIANTS, RATIO_VARIANTS, SEGMENT_VARIANTS

/* The drive that gives this a = sin(π/2·(drive + 1)/101). */
double drive_of(double a);

#endif
