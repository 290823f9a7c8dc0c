#include "measure/lines.h"

#include "analysis/amplitude.h"
#include "measure/plots.h"

#include <stdlib.h>

enum { MOST_MEASURED = 1 << 19 };
static const double SAME_HZ = 1e-6;
static const double TOLERATED_LEAKAGE = 0.15; /* 1.2 dB */
static const double WEAKEST_DB = -70;         /* below the strongest line */

static int by_frequency(const void *left, const void *right)
{
    const Line *a = left;
    const Line *b = right;
    return (a->hz > b->hz) - (a->hz < b->hz);
}

/* Of two lines at one frequency, the one whose name the sum should carry. */
static bool outranks(Line line, Line other)
{
    if ((line.name == NULL) != (other.name == NULL)) {
        return line.name != NULL;
    }
    return line.aliased != other.aliased ? other.aliased : cabs(line.phasor) > cabs(other.phasor);
}

/* What sampling makes of the lines: each folded into 0 to fs/2, and those that then coincide added
 * with their phases. In order of frequency. */
static Lines fold_lines(Arena *arena, Lines lines, double fs)
{
    Lines folded = {arena_copy(arena, lines.at, lines.count, sizeof(Line))};
    for (Line *line = folded.at; line < folded.at + lines.count; line++) {
        const double hz = remainder(line->hz, fs);
        line->aliased = line->aliased || fabs(line->hz) > fs / 2;
        line->phasor = hz < 0 ? -conj(line->phasor) : line->phasor; /* sin(−x + φ) = −sin(x − φ) */
        line->hz = fabs(hz);
    }
    qsort(folded.at, lines.count, sizeof(Line), by_frequency);
    for (size_t i = 0; i < lines.count;) {
        Line leader = folded.at[i];
        double complex sum = 0;
        for (const double hz = leader.hz; i < lines.count && folded.at[i].hz - hz < SAME_HZ; i++) {
            sum += folded.at[i].phasor;
            leader = outranks(folded.at[i], leader) ? folded.at[i] : leader;
        }
        leader.phasor = sum;
        folded.at[folded.count++] = leader;
    }
    return folded;
}

double line_amplitude(Lines folded, double hz, double clear_hz, double floor)
{
    double amplitude = 0;
    for (const Line *line = folded.at; line < folded.at + folded.count; line++) {
        if (fabs(line->hz - hz) < SAME_HZ) {
            amplitude += cabs(line->phasor);
        } else if (fabs(line->hz - hz) < clear_hz && cabs(line->phasor) > floor) {
            return NAN;
        }
    }
    return amplitude;
}

/* How much a line of amplitude 1 can leak into the windowed spectrum, at each distance from it. */
static Spectrum line_shape(Arena *arena, Signal envelope, size_t count, double fs)
{
    const Signal weight = window_new(arena, WINDOW_NUTTALL, count, fs);
    signal_scale(weight, 0.5);
    signal_multiply(weight, envelope);
    const Spectrum shape = raw_spectrum_of(arena, weight, padded_size(count, 2));
    for (size_t k = shape.amplitude.count - 1; k-- > 0;) {
        shape.amplitude.at[k] = larger(shape.amplitude.at[k], shape.amplitude.at[k + 1]);
    }
    return shape;
}

static double shape_at(Spectrum shape, double distance_hz)
{
    return shape.amplitude
        .at[min_size((size_t)(distance_hz / shape.bin_hz), shape.amplitude.count - 1)];
}

/* What all other lines, and every line's mirror image, add to this one within half a bin, as a
 * share of it. */
static double leakage_into(const Line *line, Lines lines, Spectrum shape, Signal signal)
{
    const double fs = signal.fs;
    const double bin_hz = 1 / signal_duration_s(signal);
    double sum = 0;
    for (const Line *other = lines.at; other < lines.at + lines.count; other++) {
        const double image_hz = smaller(line->hz + other->hz, fs - line->hz - other->hz);
        const double direct =
            other == line ? 0 : shape_at(shape, larger(fabs(line->hz - other->hz) - bin_hz / 2, 0));
        sum += sqrt(power_of(other->phasor)) * (direct + shape_at(shape, larger(image_hz, 0)));
    }
    return (sum / shape_at(shape, 0) + line->unlisted) / cabs(line->phasor);
}

static void compare_line(CaseResult *result, const Tone *tone, Line line, double gain,
                         double leakage, bool phases)
{
    Arena *arena = result->arena;
    const char *frequency = string_printf(arena, "%s frequency", line.name);
    const char *level = string_printf(arena, "%s level", line.name);
    const double level_db = amplitude_to_db(gain * cabs(line.phasor));
    if (!(leakage <= TOLERATED_LEAKAGE)) {
        const char *why = "too close to another line, to 0 Hz or to fs/2 for a signal this short";
        cannot_measure(result, frequency, "Hz", line.hz, why);
        cannot_measure(result, level, "dB", level_db, why);
        return;
    }
    /* Leakage moves a level by its own size. It pulls a peak aside by up to 6·leakage/T, and that
     * turns the phase at t = 0. */
    const double duration_s = signal_duration_s(tone->windowed);
    const double tolerance_db = -amplitude_to_db(1 - 1.5 * leakage);
    const Peak peak = tone_peak_near(tone, line.hz, tone->lobe_hz / 2);
    compare(result, frequency, "Hz", line.hz, peak.hz,
            fmax(TOLERANCE_HZ, 10 * leakage / duration_s));
    remark(result, line.aliased ? "an alias, folded down from above fs/2" : NULL);
    compare(result, level, "dB", level_db, isnan(peak.hz) ? NAN : amplitude_to_db(peak.amplitude),
            fmax(TOLERANCE_DB, tolerance_db));
    remark(result,
           tolerance_db > TOLERANCE_DB ? "the tolerance allows for other lines close by" : NULL);
    if (phases) {
        const double phase_rad = carg(line.phasor);
        const double turns = round((phase_rad - peak.phase_rad) / TWO_PI); /* π and −π are one */
        compare(result, string_printf(arena, "%s phase", line.name), "rad", phase_rad,
                peak.phase_rad + TWO_PI * turns, fmax(0.001, 25 * leakage));
    }
}

/* The figure's spectrum has another window and other frames, so an envelope weighs differently. */
static double figure_gain(const CaseResult *result, Signal envelope)
{
    const size_t frame = spectrum_frame_size(result->view, envelope.count);
    return spectrum_of(scratch_of(result), envelope, result->view.window, frame, frame)
               .amplitude.at[0] /
           2;
}

static void keep_for_figure(CaseResult *result, LineTest test, Lines lines)
{
    const double gain = test.envelope.count == 0 ? 1 : figure_gain(result, test.envelope);
    for (size_t i = 0; i < lines.count; i++) {
        lines.at[i].phasor *= gain;
    }
    result->examined = test.signal;
    result->lines = lines;
}

/* A window over a note that has long died away would weigh only its first moments. */
Signal measured_part(Signal envelope)
{
    return signal_slice(audible_part(envelope, 80), 0, MOST_MEASURED);
}

Tone compare_lines(CaseResult *result, LineTest test)
{
    Arena *arena = result->arena;
    test.signal =
        signal_slice(test.signal, 0,
                     test.envelope.count == 0 ? MOST_MEASURED : measured_part(test.envelope).count);
    test.envelope = signal_slice(test.envelope, 0, test.signal.count);
    const double fs = test.signal.fs;
    const Tone tone = tone_of(scratch_of(result), test.signal);
    const Lines lines = fold_lines(arena, test.lines, fs);
    const Spectrum shape = line_shape(scratch_of(result), test.envelope, test.signal.count, fs);

    double strongest = 0;
    for (size_t i = 0; i < lines.count; i++) {
        strongest = larger(cabs(lines.at[i].phasor), strongest);
    }
    for (const Line *line = lines.at; line < lines.at + lines.count; line++) {
        if (line->name != NULL && cabs(line->phasor) > strongest * db_to_amplitude(WEAKEST_DB)) {
            compare_line(result, &tone, *line, shape_at(shape, 0),
                         leakage_into(line, lines, shape, test.signal), test.phases);
        }
    }
    keep_for_figure(result, test, lines);
    return tone;
}

void warn_of_aliasing(CaseResult *result, double f0_hz, Vector amplitudes)
{
    const double fs = result->signal.fs;
    for (size_t k = 1; k <= amplitudes.count; k++) {
        const double hz = (double)k * f0_hz;
        if (hz > fs / 2 && amplitudes.at[k - 1] != 0) {
            warn(result, "partial %zu of %.6g Hz is at %.6g Hz, above fs/2: it aliases to %.6g Hz",
                 k, f0_hz, hz, alias_hz(hz, fs));
            return;
        }
    }
}
