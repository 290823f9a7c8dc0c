/* Analysis windows, symmetric about the middle of the frame. */
#ifndef SYNTHLAB_ANALYSIS_WINDOW_H
#define SYNTHLAB_ANALYSIS_WINDOW_H

#include "base/signal.h"

typedef enum {
    WINDOW_RECT,
    WINDOW_HANN,
    WINDOW_HAMMING,
    WINDOW_BLACKMAN_HARRIS,
    WINDOW_KAISER,  /* β = 12 */
    WINDOW_NUTTALL, /* side lobes start at −93 dB and fall 18 dB an octave: used for measuring */
} Window;
#define WINDOW_NAMES "rect|hann|hamming|blackman-harris|kaiser|nuttall"

/* Half the width of the Nuttall window's main lobe. */
enum { NUTTALL_LOBE_BINS = 4 };

/* Scaled so that Σw = 2, which makes the transform of a unit sine peak at 1. */
Signal window_new(Arena *arena, Window window, size_t count, double fs);

/* A copy of x times such a window. */
Signal windowed(Arena *arena, Signal x, Window window);

#endif
