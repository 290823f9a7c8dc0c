/* What the files of the subtractive lab share, with each other and with the distortion lab. */
#ifndef SYNTHLAB_LABS_SUBTRACTIVE_H
#define SYNTHLAB_LABS_SUBTRACTIVE_H

#include "additive/additive.h"

enum { OSCILLATORS = 2 };

/* The flags of each oscillator, and the name of the probe of its filter. */
typedef struct {
    const char *wave, *cutoff, *start, *probe;
} OscillatorFlags;
extern const OscillatorFlags OSCILLATOR_FLAGS[OSCILLATORS];

/* The samples that the slower of a filter's poles takes to fall to e^(−1), by theory. */
double filter_time_constant(const Params *params, size_t oscillator);

void guess_subtractive(Listener *listener, const Params *asked);

/* A sample that falls exactly on a wave's edge may take the value of either side. This gives the
 * other value to every `step`th such sample of one oscillator, from the `first` on. */
typedef struct {
    size_t oscillator, first, step;
} EdgeFlips;
void flip_edges(const Patch *patch, Oscillator oscillator, Signal y);

#define EDGES(id, ...)                                                                    \
    SLACK, id, "Samples that fall exactly on an oscillator's edge take the other value.", \
        .stages.oscillator = flip_edges, .record = &(const EdgeFlips){__VA_ARGS__}, .reach = 8

#endif
