/* What the subtractive lab's guesses share. */
#ifndef SYNTHLAB_LABS_SUBTRACTIVE_GUESS_H
#define SYNTHLAB_LABS_SUBTRACTIVE_GUESS_H

#include "subtractive/subtractive.h"

/* An oscillator's unknowns. */
enum { LOG_CUTOFF, START, EACH };
/* After both oscillators' comes that of the filters. */
enum { LOG_Q = OSCILLATORS * EACH, UNKNOWNS };

typedef struct {
    Params *params; /* to design filters with */
    const Patch *patch;
    HeardTone heard;
    size_t count; /* of the harmonics below fs/2 */
    /* What is not the student's to choose; else WAVE_COUNT and NAN. */
    Wave fixed_waves[OSCILLATORS];
    double fixed_hz[OSCILLATORS];
    double q; /* on the grid */
    bool own_q;
    bool ordered; /* something is fixed, so it matters which oscillator is the first */
} Bench;

typedef struct {
    const Bench *bench;
    Wave waves[OSCILLATORS];
    double values[UNKNOWNS];
    double left;
    bool from_one; /* its index counts from 1, which its starts leave out */
} Pair;

/* At the q of the bench's parameters. */
Biquad bench_filter(const Bench *bench, double log_cutoff);

/* Moves the cut-offs and the q that are free. `left` is then a share of the energy of the samples
 * that were looked at. */
Pair fit_to_samples(Pair pair, Signal x);

/* From guess_starts.c. Offers where each oscillator starts, for the waves and cut-offs that were
 * asked for. */
void offer_starts(Listener *listener, const Params *asked, double f0_hz);

#endif
