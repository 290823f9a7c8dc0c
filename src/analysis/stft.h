/* Every frame's amplitude spectrum, for computing with. A Spectrogram is for drawing. */
#ifndef SYNTHLAB_ANALYSIS_STFT_H
#define SYNTHLAB_ANALYSIS_STFT_H

#include "analysis/spectrum.h"

/* In seconds, so that signals at different rates get the same frames and the same bins. */
typedef struct {
    double frame_s;         /* under a Hann window */
    double first_s, step_s; /* frame i is centred on first_s + i·step_s */
    size_t frames;
    size_t padding; /* the transform is this many times as long as the frame */
} Framing;

/* Frames over the whole of x, from its first sample. */
Framing framing_of(Signal x, double frame_s, double step_s, size_t padding);

typedef struct {
    Framing framing;
    size_t bins;
    double bin_hz;
    double *amplitude; /* [frame·bins + bin]; a unit sine reads 1 */
} Stft;

/* x counts as silent before its start and after its end. */
Stft stft_of(Arena *arena, Signal x, Framing framing);
Spectrum stft_frame(const Stft *stft, size_t frame);

/* The index of the greatest value, from index `from` on. */
size_t strongest_bin(Vector amplitude, size_t from);

/* The root of the mean power of all frames. */
Spectrum stft_mean(Arena *arena, const Stft *stft);

/* Σ|X||Y| / √(Σ|X|²·Σ|Y|²): 1 when they differ by a gain alone, and 0 when they share nothing. */
double stft_likeness(const Stft *x, const Stft *y);

/* The error that is left, in percent, when Y has the best gain g: ‖|X| − g·|Y|‖ / ‖X‖. That equals
 * √(1 − likeness²). */
double likeness_to_error(double likeness);

/* The share of the power that lies in the main lobe of each frame's strongest peak: 1 for a
 * whistle, and near 0 for noise. */
double stft_purity(const Stft *stft);

#endif
