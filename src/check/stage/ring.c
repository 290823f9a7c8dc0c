/* A tone that is multiplied by a slow sine alone: its line gives way to two, one on either side. */
#include "analysis/fft.h"
#include "analysis/window.h"
#include "check/free/listen.h"
#include "check/stage/stage.h"

/* The two lines may differ by this share of the stronger, and as much may be left between them. */
static const double SAME_LEVEL = 0.05;
/* A tremolo's rate is less than this share of the pitch. */
static const double SLOW = 0.25;

static bool has_ring(Arena *arena, Signal x, double *middle_hz, double *rate_hz)
{
    const Peaks lines = strong_peaks(arena, x, 2);
    if (lines.count < 2) {
        return false;
    }
    const Signal tapered = windowed(arena, x, WINDOW_NUTTALL);
    const double level = cabs(dtft(tapered, lines.at[0].hz));
    *middle_hz = (lines.at[0].hz + lines.at[1].hz) / 2;
    *rate_hz = fabs(lines.at[0].hz - *middle_hz);
    return *rate_hz < SLOW * *middle_hz &&
           fabs(cabs(dtft(tapered, lines.at[1].hz)) - level) < SAME_LEVEL * level &&
           cabs(dtft(tapered, *middle_hz)) < SAME_LEVEL * level;
}

StageFault find_ring_fault(Likenesses likenesses)
{
    const Subject *subject = &likenesses.at[0].subject;
    double middle_hz;
    double rate_hz;
    if (subject->params->input.count > 0 ||
        !has_ring(subject->arena, subject->answer, &middle_hz, &rate_hz)) {
        return (StageFault){0};
    }
    return (StageFault){
        "dry-missing",
        string_printf(
            subject->arena,
            "There is nothing at %.1f Hz, but a partial %.3g Hz to either side of it: the "
            "tone is multiplied by a sine alone. A tremolo multiplies it by 1 + "
            "depth*sin(...).",
            middle_hz, rate_hz),
        true};
}
