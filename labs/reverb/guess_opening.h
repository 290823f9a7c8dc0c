/* The start of a reverb's answer, while only the first note and its echoes sound:
 *
 *     y[n] = Σ_i g_i·x[n − d_i],   x[m] = (m + Σ_j c_j·max(m − t_j, 0))·Σ_k a_k·cos(k·ω·m)
 *
 * The envelope's corner j changes its slope by c_j at sample t_j. */
#ifndef SYNTHLAB_LABS_REVERB_GUESS_OPENING_H
#define SYNTHLAB_LABS_REVERB_GUESS_OPENING_H

#include "reverb/guess.h"

enum { MOST_AMPLITUDES = 20, MOST_CORNERS = SEGMENT_COUNT - 1, MOST_EARLY_ECHOES = 8 };

/* A corner's t and c, or an echo's d and g. Times need not be whole samples. */
typedef struct {
    double time, size;
} Onset;

typedef struct {
    Arena *arena;
    Signal y;
    double pitch; /* in cycles a sample */
    double lead;  /* samples by which x is ahead, as with an index from 1 */
    double lag; /* by which the tone is further ahead, where the envelope has an index of its own */
    double amplitudes[MOST_AMPLITUDES];
    Onset corners[MOST_CORNERS], echoes[MOST_EARLY_ECHOES];
    size_t amplitude_count, corner_count, echo_count;
} WetOpening;

/* The envelope at sample m, in units of its first slope. */
double opening_level(const WetOpening *opening, double m);

/* Where the last segment comes down to 0; INFINITY if it does not fall. */
double opening_note_end(const WetOpening *opening);

/* Its samples from `first` up to `end`; and what they leave of y. */
Signal opening_sound(const WetOpening *opening, size_t first, size_t end);
Signal opening_residual(const WetOpening *opening, size_t first, size_t end);

/* Fits it to some of the samples before `end`, and to more of the last `recent`. The amplitudes
 * stay unless `with_tone`. */
void fit_opening(WetOpening *opening, size_t end, size_t recent, bool with_tone);

#endif
