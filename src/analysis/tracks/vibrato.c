#include "analysis/tracks/vibrato.h"

#include "analysis/peaks.h"
#include "base/least_squares.h"

#include <complex.h>

/* A singer's rate drifts, so each fit covers only a few swings. */
enum { SWING_FRAMES = 70, SHORTEST_FRAMES = 35, HOP_FRAMES = 20 };
static const double SLOWEST_HZ = 2;
static const double FASTEST_HZ = 15;

/* A frame's pitch is an average over time, with about this standard deviation. That makes a vibrato
 * look shallower than it is, and vibrato_in() corrects for it. */
static const double BLUR_S = 0.0057;

typedef struct {
    double rate_hz, depth; /* in semitones */
    double share;          /* of the pitch's variance about a straight line that it explains */
    double at[SWING_FRAMES];
} Swing;

Vector track_semitones(Arena *arena, PitchTrack track)
{
    const Vector semitones = vector_new(arena, track.count);
    for (size_t i = 0; i < track.count; i++) {
        semitones.at[i] = 12 * log2((double)track.at[i].f0_hz);
    }
    return semitones;
}

/* Fits the sum of a straight line and a sine of this rate to the pitch. */
static Swing swing_at(Signal pitch, double rate_hz)
{
    enum { LEVEL, SLOPE, COSINE, SINE, TERMS };
    double values[TERMS][SWING_FRAMES];
    Signal terms[TERMS];
    const double complex turn = cexp(I * TWO_PI * rate_hz * TRACK_STEP_S);
    double complex z = 1;
    for (size_t n = 0; n < pitch.count; n++, z *= turn) {
        values[LEVEL][n] = 1;
        values[SLOPE][n] = (double)n - (double)(pitch.count - 1) / 2;
        values[COSINE][n] = creal(z);
        values[SINE][n] = cimag(z);
    }
    for (size_t i = 0; i < TERMS; i++) {
        terms[i] = (Signal){values[i], pitch.count};
    }
    const Equations e = normal_equations(terms, TERMS, pitch);
    double gains[TERMS];
    solve_equations(&e, 0, 0, gains);
    double by_line = 0;
    double by_all = 0;
    for (size_t i = 0; i < TERMS; i++) {
        by_line += i <= SLOPE ? e.at[i][TERMS] * e.at[i][TERMS] / e.at[i][i] : 0;
        by_all += gains[i] * e.at[i][TERMS];
    }
    Swing swing = {rate_hz, hypot(gains[COSINE], gains[SINE]),
                   (by_all - by_line) / (signal_energy(pitch) - by_line + 1e-6)};
    for (size_t n = 0; n < pitch.count; n++) {
        swing.at[n] = gains[COSINE] * values[COSINE][n] + gains[SINE] * values[SINE][n];
    }
    return swing;
}

/* The share is 0 where a frame has no pitch, or fewer than two swings would fit. */
static Swing best_swing(Signal pitch)
{
    const double step_hz = 0.25;
    const double slowest_hz = fmax(SLOWEST_HZ, 1.7 / (TRACK_STEP_S * (double)pitch.count));
    if (isnan(signal_energy(pitch))) {
        return (Swing){0};
    }
    Swing best = {0};
    for (int i = 0; slowest_hz + i * step_hz < FASTEST_HZ; i++) {
        const Swing swing = swing_at(pitch, slowest_hz + i * step_hz);
        best = swing.share > best.share ? swing : best;
    }
    if (best.rate_hz <= slowest_hz) {
        return (Swing){0};
    }
    const Vertex top = parabola_vertex(swing_at(pitch, best.rate_hz - step_hz).share, best.share,
                                       swing_at(pitch, best.rate_hz + step_hz).share);
    return swing_at(pitch, best.rate_hz + fmin(top.offset, 1) * step_hz);
}

Vibrato vibrato_in(Arena *arena, Vector semitones, const Span *stretches, size_t count)
{
    const double regular = 0.6; /* the share that a vibrato explains */
    const double least_cents = 3;
    LIST(double) rates = {0};
    LIST(double) depths = {0};
    size_t tried = 0;
    for (const Span *each = stretches; each < stretches + count; each++) {
        const size_t frames = min_size(each->count, SWING_FRAMES);
        for (size_t i = 0; frames >= SHORTEST_FRAMES && i + frames <= each->count;
             i += HOP_FRAMES) {
            const Swing swing = best_swing((Signal){semitones.at + each->first + i, frames});
            const double cents =
                100 * swing.depth * exp(pow(TWO_PI * swing.rate_hz * BLUR_S, 2) / 2);
            tried++;
            if (swing.share > regular && cents > least_cents) {
                LIST_ADD(arena, rates, swing.rate_hz);
                LIST_ADD(arena, depths, cents);
            }
        }
    }
    if (rates.count == 0 || 3 * rates.count < tried) {
        return (Vibrato){NAN, NAN};
    }
    return (Vibrato){vector_median((Vector){rates.at, rates.count}),
                     vector_median((Vector){depths.at, depths.count})};
}

void still_wide_vibrato(Vector semitones)
{
    const double wide = 0.5;    /* semitones */
    const double regular = 0.9; /* a trill's steps are less like a sine */
    Swing last = {0};           /* it is taken out only once the next has been fitted */
    size_t last_first = 0;
    size_t done = 0;
    for (size_t first = 0; first < semitones.count + HOP_FRAMES; first += HOP_FRAMES / 2) {
        const Swing swing = first + SWING_FRAMES <= semitones.count
                                ? best_swing((Signal){semitones.at + first, SWING_FRAMES})
                                : (Swing){0};
        const bool goes_on = swing.share > regular && swing.depth > wide;
        if (last.depth > 0) {
            for (done = max_size(done, last_first);
                 done < (goes_on ? first : last_first + SWING_FRAMES); done++) {
                semitones.at[done] -= last.at[done - last_first];
            }
        }
        last = goes_on ? swing : (Swing){0};
        last_first = first;
    }
}
