/* What a lab's guess.c works with. A guess measures a student's signal, and offers values that are
 * near enough for least squares to do the rest. It need not be right: every sample is checked. */
#ifndef SYNTHLAB_CHECK_FREE_LISTEN_H
#define SYNTHLAB_CHECK_FREE_LISTEN_H

#include "analysis/peaks.h"
#include "check/free/own.h"

#include <complex.h>

typedef LIST(Params *) Starts;

struct Listener {
    Arena *arena;
    const Subject *subject;
    const Freedom *loose; /* a guess may add a constant that it has found off */
    Signal x;             /* the answer, or its first note */
    size_t count;         /* the length of that, of which x may lack the last few samples */
    Starts starts;        /* the simplest first */
    Hypothesis variants;  /* that they are known to need */
    /* Optional. Changes values to others that give the same first note, but other notes after it.
     */
    void (*restate)(Params *params);
    /* Optional. Restates values and variants once the whole tune has been heard. */
    void (*finish)(const Subject *asked, Params *params, Hypothesis *variants);
    size_t enough; /* so many samples show every value; 0 for all */
};

/* Adds a copy to the starts, and returns it for changing. */
Params *offer(Listener *listener, const Params *params);

/* Each sets a value, within its range, if it is loose. */
void take_number(const Listener *listener, Params *params, const char *flag, double value);
void take_numbers(const Listener *listener, Params *params, const char *flag, Vector values);
void take_pitch(const Listener *listener, Params *params, double hz);

/* For a sound that starts one sample before the answer does. */
void take_index_from_one(Listener *listener);

/* From tone.c. */

/* The strongest sinusoids of x, the strongest first, without the ripples beside them. Only the
 * first has its phase, and all its digits. */
Peaks strong_peaks(Arena *arena, Signal x, size_t most);

/* The highest frequency whose harmonics, with their aliases, hold the tone; or NAN. */
double hear_pitch_hz(Arena *arena, Signal x);

/* Σ Im(phasors[k]·e^(j2π·k·f0·t)) for k from 0 to `count`, up to a gain. After them come
 * SPARE_HARMONICS more, which may be only noise. */
enum { SPARE_HARMONICS = 6 };
typedef struct {
    double f0_hz;
    double complex *phasors;
    size_t count;
} HeardTone;

/* `count` is 0 where there is no tone. There are at least `least` phasors. */
HeardTone hear_tone(Arena *arena, Signal x, double noise, size_t least);
Signal play_heard_tone(Arena *arena, HeardTone tone, Signal like);

/* From segments.c. Fits four straight segments to the envelope x/tone, or to its logarithm. It
 * returns one such envelope, or a few where the corners are not clear. An empty tone stands for 1.
 * The levels are shares of the top, and the last segment ends at the listener's `count`. */
typedef LIST(Segments) HeardEnvelopes;
HeardEnvelopes hear_segments(const Listener *listener, Signal x, Signal tone, bool logarithm);

/* Offers each of the tones under each of the envelopes. */
typedef void TakeSegments(const Listener *listener, Params *params, Segments heard);
void offer_envelopes(Listener *listener, Starts tones, HeardEnvelopes envelopes,
                     TakeSegments *take);

/* From tune/scribe.c. The pitch at which the instrument's note is most like the listener's. */
double hear_known_note_hz(const Listener *listener, const Params *instrument);

/* For a comparator: the first key that differs decides, and NAN comes last. */
int order_by_keys(const double *a, const double *b, size_t count);

/* The first sample whose magnitude is above the level, or x's length. */
size_t first_above(Signal x, double level);

/* The first sample from `from` on that is clearly not 0, or the answer's length. */
size_t first_loud(const Subject *subject, size_t from);

/* A fit is quicker on one sample out of every `stride`. This is the one to take from stride number
 * `index`. Evenly spaced samples could all meet a tone at the same phase, so the golden ratio
 * scatters them within their strides. */
size_t spot_in_stride(size_t index, size_t stride);

#endif
