/* A pitch that swings: a sine, fitted by least squares to a track's semitones. */
#ifndef SYNTHLAB_ANALYSIS_TRACKS_VIBRATO_H
#define SYNTHLAB_ANALYSIS_TRACKS_VIBRATO_H

#include "analysis/tracks/periods.h"

/* Each frame's pitch in semitones above 1 Hz, or NAN. */
Vector track_semitones(Arena *arena, PitchTrack track);

typedef struct {
    double rate_hz;     /* NAN when there is no vibrato */
    double depth_cents; /* to either side */
} Vibrato;

/* Fits a sine to each short part of these stretches of frames. If at least a third of the parts
 * have a vibrato, returns its median rate and depth. */
Vibrato vibrato_in(Arena *arena, Vector semitones, const Span *stretches, size_t count);

/* Subtracts any vibrato that is wide and regular, so that it is not taken for a row of notes. */
void still_wide_vibrato(Vector semitones);

#endif
