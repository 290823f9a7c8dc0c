/* The formants of a vowel, and of each frame of a voice. */
#ifndef SYNTHLAB_ANALYSIS_FORMANTS_FORMANTS_H
#define SYNTHLAB_ANALYSIS_FORMANTS_FORMANTS_H

#include "analysis/formants/tract.h"
#include "analysis/spectrum.h"
#include "analysis/tracks/periods.h"

typedef enum {
    BY_HARMONICS, /* see tract.h */
    BY_NOISE,     /* the same, on the spectrum of a whisper */
    BY_RINGING,   /* see ringing.h */
} FormantMethod;

typedef struct Vowel {
    Resonances formants;
    FormantMethod method;
    double f0_hz;          /* NAN when there is no pitch */
    Span measured;         /* where in the signal */
    Spectrum spectrum;     /* of that span */
    size_t frame_size;     /* under a Hann window, or 0 for no window */
    EnvelopePoints points; /* the tops of that spectrum */
} Vowel;

/* Of the loudest steady part of x, which is about a second long or less. */
Vowel vowel_of(Arena *arena, Signal x);

/* Of a sound that is struck at its start and dies away. */
Vowel struck_vowel_of(Arena *arena, Signal x);

/* The smooth curve through the vowel's spectrum, at each of `hz`. It is the gain of the formants in
 * series, plus a slowly changing correction that brings it close to the points. */
Vector vowel_envelope_db(Arena *arena, const Vowel *vowel, Vector hz);

enum { TRACKED_FORMANTS = 4 };
typedef struct {
    float hz[TRACKED_FORMANTS], width_hz[TRACKED_FORMANTS]; /* NAN where there is none */
} FormantFrame;

/* Fills `frames` with one FormantFrame for each frame of the track. The track starts at frame
 * `first` of the sound. If the vowel's formants were found by ringing, pass them as `ringing`, and
 * each frame tries that method too. */
void follow_formants(Arena *arena, Excerpt excerpt, PitchTrack track, size_t first,
                     Resonances ringing, FormantFrame *frames);

#endif
