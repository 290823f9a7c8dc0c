/* What a linear system does, from its input and its output. */
#ifndef SYNTHLAB_ANALYSIS_DECONVOLVE_H
#define SYNTHLAB_ANALYSIS_DECONVOLVE_H

#include "base/signal.h"

/* h, where output = input ∗ h and the output has its whole tail: H = Y/X. */
Signal impulse_response(Arena *arena, Signal input, Signal output);

#endif
