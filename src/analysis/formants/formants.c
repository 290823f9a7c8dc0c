#include "analysis/formants/formants.h"

#include "analysis/fft.h"
#include "analysis/formants/ringing.h"
#include "analysis/peaks.h"
#include "analysis/pitch.h"

#include <string.h>

/* A Hann window of four periods is just long enough to separate the harmonics. */
enum { PERIODS = 4, PADDING = 3 };
static const double LOWEST_VOICE_HZ = 50;
static const double EXACT_DB = 0.2; /* a model that fits the harmonics this well is surely right */

/* The transforms of the sizes that a voice's frames need, each made when it is first used. */
typedef struct {
    Arena *arena;
    LIST(Fft *) made;
} Transforms;

static Fft *transform_for(Transforms *transforms, size_t count)
{
    const size_t size = power_of_two_from(PADDING * count);
    for (size_t i = 0; i < transforms->made.count; i++) {
        if (transforms->made.at[i]->size == size) {
            return transforms->made.at[i];
        }
    }
    LIST_ADD(transforms->arena, transforms->made, fft_new(transforms->arena, size));
    return transforms->made.at[transforms->made.count - 1];
}

static double top_hz(double fs)
{
    return fmin(HIGHEST_FORMANT_HZ, 0.47 * fs);
}

static double level_of_bin(const Fft *fft, size_t k)
{
    return amplitude_to_db(power_of(fft->bins[min_size(k, fft->bin_count - 1)])) / 2;
}

/* Gives less weight to the points that are close to the noise, and drops those at the high end that
 * have sunk into it. */
static void weigh(EnvelopePoints *points, double noise_db)
{
    const double half_weight_db = 15;
    const double range_db = 100;
    for (size_t i = 0; i < points->count; i++) {
        noise_db = fmax(noise_db, points->at[i].level_db - range_db);
    }
    size_t end = 0;
    for (size_t i = 0; i < points->count; i++) {
        const double clear_db = points->at[i].level_db - noise_db - half_weight_db;
        points->at[i].weight = 1 / sqrt(1 + db_to_amplitude(-2 * clear_db));
        end = clear_db > 0 ? i + 1 : end;
    }
    points->count = end;
}

/* The level of each harmonic in the frame at `time_s`. */
static EnvelopePoints harmonics_at(Arena *arena, Transforms *transforms, Excerpt excerpt,
                                   double time_s, double f0_hz)
{
    const double fs = excerpt.x.fs;
    EnvelopePoints points = {0};
    if (!(f0_hz >= LOWEST_VOICE_HZ && f0_hz < top_hz(fs))) {
        return points;
    }
    const Signal window = window_new(arena, WINDOW_HANN, sample_count(PERIODS / f0_hz, fs), fs);
    Fft *fft = transform_for(transforms, window.count);
    memset(fft->time, 0, fft->size * sizeof fft->time[0]);
    take_frame(excerpt, time_s, window, fft->time);
    fft_forward(fft);
    const double spacing = f0_hz / fs * (double)fft->size;
    const Vector gaps_db = vector_new(arena, (size_t)(top_hz(fs) / f0_hz));
    for (size_t k = 1; k <= gaps_db.count; k++) {
        const size_t bin = (size_t)((double)k * spacing + 0.5);
        const Vertex top = parabola_vertex(level_of_bin(fft, bin - 1), level_of_bin(fft, bin),
                                           level_of_bin(fft, bin + 1));
        LIST_ADD(arena, points,
                 (EnvelopePoint){(double)k * f0_hz, fabs(top.offset) < spacing / 6
                                                        ? top.height
                                                        : level_of_bin(fft, bin)});
        gaps_db.at[k - 1] = level_of_bin(fft, (size_t)(((double)k + 0.5) * spacing + 0.5));
    }
    vector_sort(gaps_db); /* the noise is the lower quartile of the levels between harmonics */
    weigh(&points, gaps_db.at[gaps_db.count / 4]);
    return points;
}

static Signal periods_around(Excerpt excerpt, double time_s, double f0_hz)
{
    const double fs = excerpt.x.fs;
    const size_t first = sample_count(fmax(time_s - PERIODS / f0_hz / 2, 0), fs);
    return signal_slice(excerpt.x, first - min_size(first, excerpt.first),
                        sample_count(PERIODS / f0_hz, fs));
}

void follow_formants(Arena *arena, Excerpt excerpt, PitchTrack track, size_t first,
                     Resonances ringing, FormantFrame *frames)
{
    const ArenaMark start = arena_mark(arena);
    Transforms transforms = {arena_child(arena)};
    for (size_t i = 0; i < track.count; i++) {
        const ArenaMark scratch = arena_mark(arena);
        const double time_s = (double)(first + i) * TRACK_STEP_S;
        const double f0_hz = track.at[i].f0_hz;
        const TractFit fit = fit_tract(
            arena, harmonics_at(arena, &transforms, excerpt, time_s, f0_hz), excerpt.x.fs);
        Resonances found = fit.formants;
        if (ringing.count > 0 && f0_hz >= LOWEST_VOICE_HZ && fit.misfit_db > EXACT_DB) {
            const Ringing own =
                ringing_in_period(arena, periods_around(excerpt, time_s, f0_hz), f0_hz, &ringing);
            if (own.formants.count > 0) {
                found = ringing = own.formants;
            }
        }
        for (size_t k = 0; k < TRACKED_FORMANTS; k++) {
            frames[i].hz[k] = k < found.count ? (float)found.at[k].hz : NAN;
            frames[i].width_hz[k] = k < found.count ? (float)found.at[k].width_hz : NAN;
        }
        arena_release(arena, scratch);
    }
    arena_release(arena, start);
}

/* The weighted mean and RMS of how far one frame's harmonics lie above another's. */
typedef struct {
    double mean_db, spread_db;
} LevelChange;

static LevelChange change_between(EnvelopePoints from, EnvelopePoints to)
{
    double weight = 0;
    double sum = 0;
    double squares = 0;
    for (size_t k = 0; k < min_size(from.count, to.count); k++) {
        const double rise_db = to.at[k].level_db - from.at[k].level_db;
        const double each = from.at[k].weight * to.at[k].weight / (double)(k + 1);
        weight += each;
        sum += each * rise_db;
        squares += each * rise_db * rise_db;
    }
    return (LevelChange){sum / weight, sqrt(fabs(squares / weight - pow(sum / weight, 2)))};
}

/* The frame in the middle of the loudest 70 ms that have a pitch; the track's count if none has. */
static size_t loudest_voiced(PitchTrack track)
{
    enum { REACH = 3 };
    size_t loudest = track.count;
    const double clear = 0.75;
    double most = 0;
    for (size_t i = 0; i < track.count; i++) {
        most = fmax(most, track.at[i].rms); /* a whisper has a frame or two with a chance pitch */
    }
    most *= 2 * clear;
    for (size_t i = 0; i < track.count; i++) {
        double sum = 0;
        for (size_t k = i - min_size(i, REACH); k < min_size(i + REACH + 1, track.count); k++) {
            sum += track.at[k].confidence > clear ? track.at[k].rms : 0;
        }
        if (sum > most && track.at[i].confidence > clear && track.at[i].f0_hz >= LOWEST_VOICE_HZ) {
            most = sum;
            loudest = i;
        }
    }
    return loudest;
}

/* The frames around one in which the same vowel goes on. */
static Span same_vowel(const EnvelopePoints *frames, size_t count, size_t middle)
{
    enum { SWING_FRAMES = 16 }; /* after which a vibrato is back where it was */
    const double other_vowel_db = 4.5;
    const double faded_db = 10;
    const double lost_db = 10;
    size_t ends[2] = {middle, middle};
    for (int side = 0; side < 2; side++) {
        for (size_t i = middle, away = 0; i < count && away < SWING_FRAMES;
             i = side ? i + 1 : i - 1) {
            const LevelChange change = change_between(frames[middle], frames[i]);
            if (!(change.spread_db < lost_db && change.mean_db > -faded_db)) {
                break;
            }
            away = change.spread_db < other_vowel_db ? 0 : away + 1;
            ends[side] = away == 0 ? i : ends[side];
        }
    }
    const size_t edge = (ends[1] - ends[0]) / 8; /* where it is still settling */
    return (Span){ends[0] + edge, ends[1] - ends[0] + 1 - 2 * edge};
}

/* The harmonics of up to twelve frames, shifted to one loudness. A vibrato moves the harmonics, so
 * together they trace the formants more finely than one frame does. */
static EnvelopePoints pooled(Arena *arena, const EnvelopePoints *frames, Span span)
{
    enum { MAX_FRAMES = 12 };
    const size_t taken = min_size(span.count, MAX_FRAMES);
    const double share = 1 / sqrt((double)taken); /* since they mostly repeat each other */
    EnvelopePoints all = {0};
    for (size_t i = 0; i < taken; i++) {
        const EnvelopePoints frame = frames[span.first + (2 * i + 1) * span.count / (2 * taken)];
        const double rise_db = change_between(frames[span.first + span.count / 2], frame).mean_db;
        for (const EnvelopePoint *each = frame.at; each < frame.at + frame.count; each++) {
            LIST_ADD(arena, all,
                     (EnvelopePoint){each->hz, each->level_db - rise_db, share * each->weight});
        }
    }
    return all;
}

/* The highest level of the spectrum near each multiple of `step_hz`. */
static EnvelopePoints tops_of(Arena *arena, Spectrum spectrum, double step_hz, double fs)
{
    EnvelopePoints points = {0};
    const Signal a = {spectrum.amplitude.at, spectrum.amplitude.count};
    for (int k = 1; k * step_hz < top_hz(fs); k++) {
        const Signal band = signal_slice(a, (size_t)((k - 0.25) * step_hz / spectrum.bin_hz),
                                         (size_t)(step_hz / 2 / spectrum.bin_hz) + 1);
        LIST_ADD(arena, points,
                 (EnvelopePoint){k * step_hz, amplitude_to_db(signal_peak(band)), 1});
    }
    return points;
}

static void add_spectrum(Arena *arena, Vowel *vowel, Signal x, double frame_s)
{
    const double fine_hz = 50; /* for a spectrum without harmonics */
    const Signal part = signal_slice(x, vowel->measured.first, vowel->measured.count);
    const size_t frame = min_size(max_size(sample_count(frame_s, x.fs), 2), part.count);
    vowel->frame_size = frame_s > 0 ? frame : 0;
    vowel->spectrum = frame_s > 0
                          ? spectrum_of(arena, part, WINDOW_HANN, frame, padded_size(frame, 4))
                          : raw_spectrum_of(arena, part, padded_size(part.count, 4));
    vowel->points =
        tops_of(arena, vowel->spectrum, vowel->f0_hz > 0 ? vowel->f0_hz : fine_hz, x.fs);
}

static Vowel unvoiced_vowel(Arena *arena, Signal x, double frame_s)
{
    Vowel vowel = {.method = BY_NOISE, .f0_hz = NAN, .measured = {0, x.count}};
    add_spectrum(arena, &vowel, x, frame_s);
    EnvelopePoints points = vowel.points;
    weigh(&points, -INFINITY);
    if (signal_peak(x) > 0) {
        vowel.formants = fit_tract(arena, points, x.fs).formants;
    }
    return vowel;
}

Vowel struck_vowel_of(Arena *arena, Signal x)
{
    Vowel vowel = unvoiced_vowel(arena, x, 0);
    const Resonances ringing = ringing_after_stroke(arena, x).formants;
    if (ringing.count > 0) {
        vowel.formants = ringing;
        vowel.method = BY_RINGING;
    }
    return vowel;
}

/* If a voice has one strong, high formant, short frames may take that formant's frequency for the
 * pitch. The pitch of the whole sound is then used instead. */
static PitchTrack voice_pitch(Arena *arena, Signal x)
{
    enum { HIGH_HARMONIC = 3 };
    const PitchTrack track =
        follow_pitch(arena, (Excerpt){x, 0},
                     (Span){0, (size_t)(signal_duration_s(x) / TRACK_STEP_S) + 1}, signal_peak(x));
    const double f0_hz = pitch_hz(arena, x);
    const bool misheard =
        f0_hz >= LOWEST_VOICE_HZ &&
        median_pitch_hz(arena, track, (Span){0, track.count}) > HIGH_HARMONIC * f0_hz;
    for (size_t i = 0; misheard && i < track.count; i++) {
        track.at[i].f0_hz = (float)f0_hz;
        track.at[i].confidence = 1;
    }
    return track;
}

Vowel vowel_of(Arena *arena, Signal x)
{
    enum { PERIODS_DRAWN = 8 };
    enum { NEEDED = 3 }; /* formants that doubtful ringing must show to be preferred */
    const double whisper_frame_s = 0.04;

    const Excerpt all = {x, 0};
    const PitchTrack track = voice_pitch(arena, x);
    const size_t middle = loudest_voiced(track);
    if (middle == track.count) {
        return unvoiced_vowel(arena, x, whisper_frame_s);
    }
    Transforms transforms = {arena};
    EnvelopePoints *frames = arena_alloc(arena, track.count, sizeof *frames);
    for (size_t i = 0; i < track.count; i++) {
        frames[i] =
            harmonics_at(arena, &transforms, all, (double)i * TRACK_STEP_S, track.at[i].f0_hz);
    }
    const Span steady = same_vowel(frames, track.count, middle);
    const TractFit fit = fit_tract(arena, pooled(arena, frames, steady), x.fs);
    Vowel vowel = {fit.formants, BY_HARMONICS, median_pitch_hz(arena, track, steady)};
    const size_t reach = sample_count(PERIODS / vowel.f0_hz / 2, x.fs);
    const size_t first = sample_count((double)steady.first * TRACK_STEP_S, x.fs);
    const size_t from = first - min_size(first, reach);
    const Signal part = signal_slice(
        x, from, sample_count((double)(steady.count - 1) * TRACK_STEP_S, x.fs) + 2 * reach);
    vowel.measured = (Span){from, part.count};
    add_spectrum(arena, &vowel, x, PERIODS_DRAWN / vowel.f0_hz);
    const Ringing ringing = ringing_in_period(arena, part, vowel.f0_hz, NULL);
    const bool overrules = ringing.doubt < BEYOND_DOUBT ||
                           (fit.misfit_db > EXACT_DB &&
                            ringing.formants.count >= min_size(fit.formants.count, NEEDED));
    if (ringing.formants.count > 0 && overrules) {
        vowel.formants = ringing.formants;
        vowel.method = BY_RINGING;
    }
    return vowel;
}

Vector vowel_envelope_db(Arena *arena, const Vowel *vowel, Vector hz)
{
    const EnvelopePoints points = vowel->points;
    const double fs = 2 * vowel->spectrum.bin_hz * (double)(vowel->spectrum.amplitude.count - 1);
    /* Ringing says nothing of the levels, so then the envelope keeps closer to the points. */
    const double reach_hz =
        vowel->method == BY_RINGING && points.count > 0 ? 0.6 * points.at[0].hz : 300;
    const Vector rest_db = vector_new(arena, points.count);
    for (size_t k = 0; k < points.count; k++) {
        rest_db.at[k] =
            points.at[k].level_db - resonances_db(&vowel->formants, points.at[k].hz, fs);
    }
    const Vector level_db = vector_new(arena, hz.count);
    for (size_t i = 0; i < hz.count; i++) {
        double sum = 0;
        double weight = 0;
        for (size_t k = 0; k < points.count; k++) {
            const double near = exp(-pow((points.at[k].hz - hz.at[i]) / reach_hz, 2) / 2);
            sum += near * rest_db.at[k];
            weight += near;
        }
        const bool within = points.count > 0 && hz.at[i] >= points.at[0].hz &&
                            hz.at[i] <= points.at[points.count - 1].hz;
        level_db.at[i] =
            within ? resonances_db(&vowel->formants, hz.at[i], fs) + sum / weight : NAN;
    }
    return level_db;
}
