/* The fundamental frequency of one note.
 *
 * McLeod and Wyvill's normalised square difference finds the period. The spectrum then says whether
 * weak partials call for a longer one, and gives the last digits. */
#ifndef SYNTHLAB_ANALYSIS_PITCH_H
#define SYNTHLAB_ANALYSIS_PITCH_H

#include "base/signal.h"

/* NAN when x is not periodic, or holds fewer than two periods. Precise from five periods on. */
double pitch_hz(Arena *arena, Signal x);

#endif
