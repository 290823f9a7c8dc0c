#include "analysis/tracks/periods.h"

#include "analysis/fft.h"
#include "analysis/peaks.h"
#include "analysis/window.h"

#include <string.h>

enum { MAX_CHOICES = 9 }; /* of a frame; the first is "no pitch" */

/* A frame holds three of its longest periods. A short one follows a quick tune, so the long one
 * serves only for pitches that the short one cannot have. */
typedef struct {
    double lowest_hz, highest_hz;
    double top_hz;   /* of the band that is correlated */
    double handicap; /* two notes that overlap often share a long period */
} PitchRange;
static const PitchRange USUAL = {75, 6000, 8000, 0};
static const PitchRange BASS = {26, 80, 2000, 0.03};
static const PitchRange FRESH = {35, 6000, 8000, 0};

/* A path picks one pitch, or none, in each frame. Its score is the sum of their correlations, less
 * these costs; a frame with no pitch scores UNVOICED. The four values are Boersma's. */
static const double UNVOICED = 0.45;
static const double OCTAVE_COST = 0.01; /* so that the shortest of equal periods wins */
static const double JUMP_COST = 0.35;   /* for each octave between two frames */
static const double VOICING_COST = 0.14;

static const double HOLLOW_COST = 0.15; /* for a pitch whose fundamental is missing */

static const double SILENT = 0.004; /* an RMS of this share of the peak, or −48 dB */
static const double RINGING = 0.93; /* high harmonics that repeat this well are a voice */
static const double CERTAIN = 0.97; /* with such a correlation, a longer period cannot win */

typedef struct {
    PitchRange range;
    Signal window;
    Fft *forward, *inverse;
    double bin_hz, lag_s;
    Vector power;
    Vector window_correlation;
} Correlator;

typedef struct {
    double hz, correlation, harmonics_db;
    double score; /* its own at first, and then that of the best path that ends with it */
    size_t before;
} PitchChoice;

typedef struct {
    PitchChoice at[MAX_CHOICES];
    size_t count;
} PitchChoices;

void take_frame(Excerpt excerpt, double time_s, Signal window, double *frame)
{
    const Signal x = excerpt.x;
    const double start = round(time_s * x.fs - (double)window.count / 2) - (double)excerpt.first;
    const size_t missing = min_size((size_t)fmax(-start, 0), window.count);
    const Signal part = signal_slice(x, (size_t)fmax(start, 0), window.count - missing);
    const double *w = window.at + missing;
    double sum = 0;
    double weight = 0;
    for (size_t n = 0; n < part.count; n++) {
        sum += w[n] * part.at[n];
        weight += w[n];
    }
    const double mean = weight > 0 ? sum / weight : 0;
    memset(frame, 0, window.count * sizeof *frame);
    for (size_t n = 0; n < part.count; n++) {
        frame[missing + n] = w[n] * (part.at[n] - mean);
    }
}

static void take_power(const Correlator *c)
{
    fft_forward(c->forward);
    for (size_t k = 0; k < c->power.count; k++) {
        c->power.at[k] = power_of(c->forward->bins[k]);
    }
}

static void listen_at(const Correlator *c, Excerpt excerpt, double time_s)
{
    take_frame(excerpt, time_s, c->window, c->forward->time);
    take_power(c);
}

/* The autocorrelation is the inverse transform of the power. It is left in c->inverse->time. */
static void correlate(const Correlator *c)
{
    memset(c->inverse->bins, 0, c->inverse->bin_count * sizeof c->inverse->bins[0]);
    for (size_t k = 0; k < c->power.count; k++) {
        c->inverse->bins[k] = c->power.at[k];
    }
    fft_inverse(c->inverse);
}

static Correlator correlator_new(Arena *arena, PitchRange range, double fs)
{
    enum { PERIODS = 3, LAGS_TO_A_CYCLE = 5 }; /* of the band's top */
    Correlator c = {range,
                    window_new(arena, WINDOW_HANN,
                               max_size(sample_count(PERIODS / range.lowest_hz, fs), 4), fs)};
    c.forward = fft_new(arena, power_of_two_from(c.window.count * (PERIODS + 1) / PERIODS + 2));
    c.bin_hz = fs / (double)c.forward->size;
    c.power = vector_new(arena, (size_t)(fmin(range.top_hz, fs / 2) / c.bin_hz));
    c.inverse = fft_new(arena, power_of_two_from(LAGS_TO_A_CYCLE * c.power.count));
    c.lag_s = 1 / c.bin_hz / (double)c.inverse->size;
    memcpy(c.forward->time, c.window.at, c.window.count * sizeof(double));
    take_power(&c);
    correlate(&c);
    c.window_correlation =
        vector_copy(arena, c.inverse->time, (size_t)(1 / range.lowest_hz / c.lag_s) + 2);
    return c;
}

/* The top of the cosine through three values, which suits a correlation better than a parabola. */
static Vertex cosine_vertex(double before, double middle, double after)
{
    const double cosine = (before + after) / (2 * middle);
    if (!(fabs(cosine) < 1)) {
        return (Vertex){0, middle};
    }
    const double turn = acos(cosine);
    const double phase = atan((after - before) / (2 * middle * sin(turn)));
    return (Vertex){phase / turn, middle / cos(phase)};
}

static double power_at(const Correlator *c, double hz)
{
    const size_t k = (size_t)(hz / c->bin_hz + 0.5);
    return k < c->power.count ? c->power.at[k] : 0;
}

typedef struct {
    int lowest;      /* the first harmonic within 30 dB of the strongest partial, or 0 */
    bool has_row;    /* five such harmonics are neighbours */
    double level_db; /* the mean of the first ten */
} Comb;

static Comb comb_of(const Correlator *c, double f0_hz, double strongest)
{
    enum { ROW = 5, LEVELLED = 10 };
    Comb comb = {0};
    double product = 1;
    for (int k = 1, row = 0; k <= LEVELLED || (!comb.has_row && k * f0_hz < c->range.top_hz); k++) {
        const double share = power_at(c, k * f0_hz) / strongest;
        row = share > 1e-3 ? row + 1 : 0;
        comb.lowest = comb.lowest == 0 && row > 0 ? k : comb.lowest;
        comb.has_row = comb.has_row || row >= ROW;
        product *= k <= LEVELLED ? share + 1e-6 : 1;
    }
    comb.level_db = 10 * (log10(strongest) + log10(product) / LEVELLED);
    return comb;
}

static void offer(PitchChoices *choices, PitchChoice choice)
{
    size_t worst = 1;
    for (size_t i = 2; i < choices->count; i++) {
        worst = choices->at[i].score < choices->at[worst].score ? i : worst;
    }
    if (choices->count < MAX_CHOICES) {
        choices->at[choices->count++] = choice;
    } else if (choice.score > choices->at[worst].score) {
        choices->at[worst] = choice;
    }
}

/* Offers the peaks of the frame's correlation, and returns the highest. */
static double offer_periods(const Correlator *c, PitchChoices *choices)
{
    correlate(c);
    double *r = c->inverse->time;
    const Vector own = c->window_correlation;
    const double scale = r[0] > 0 ? own.at[0] / r[0] : 0;
    for (size_t lag = 0; lag < own.count; lag++) {
        r[lag] *= scale / own.at[lag];
    }
    const double strongest = vector_peak(c->power);
    double best = 0;
    for (size_t lag = max_size((size_t)(1 / c->range.highest_hz / c->lag_s), 1);
         lag + 1 < own.count; lag++) {
        if (r[lag] > UNVOICED / 2 && r[lag] > r[lag - 1] && r[lag] >= r[lag + 1]) {
            const Vertex top = cosine_vertex(r[lag - 1], r[lag], r[lag + 1]);
            const double hz = 1 / (((double)lag + top.offset) * c->lag_s);
            /* More than 1 is no better: it comes of a level that changes within the frame. */
            const double height = fmin(top.height, 1 / top.height);
            /* Several notes together also repeat, at a pitch below them all. To tell one voice from
             * that, we ask for its fundamental, or for a row of neighbouring harmonics, such as a
             * high formant leaves. */
            const Comb comb = comb_of(c, hz, strongest);
            const bool whole = comb.lowest == 1 || comb.has_row;
            /* Such a formant also rings like a tone of its own. So that this tone does not win
             * merely by being higher, the true pitch is spared the octave cost. */
            const bool rings = comb.lowest > 4 && comb.has_row && height > RINGING;
            const double score = height - c->range.handicap +
                                 (rings ? 0 : OCTAVE_COST * log2(hz / USUAL.highest_hz));
            if (whole || comb.lowest == 2 || comb.lowest == 3) {
                offer(choices,
                      (PitchChoice){hz, height, comb.level_db, score - (whole ? 0 : HOLLOW_COST)});
                best = fmax(best, height);
            } else {
                choices->at[0].score = fmax(choices->at[0].score, score - 2 * HOLLOW_COST);
            }
        }
    }
    return best;
}

static void extend_paths(const PitchChoices *before, PitchChoices *now)
{
    for (PitchChoice *to = now->at; to < now->at + now->count; to++) {
        double best = -INFINITY;
        for (size_t i = 0; i < before->count; i++) {
            const PitchChoice *from = &before->at[i];
            const double cost = i > 0 && to > now->at   ? JUMP_COST * fabs(log2(to->hz / from->hz))
                                : i > 0 || to > now->at ? VOICING_COST
                                                        : 0;
            if (from->score - cost > best) {
                best = from->score - cost;
                to->before = i;
            }
        }
        to->score += best;
    }
}

static size_t best_of(const PitchChoices *choices)
{
    size_t best = 0;
    for (size_t i = 1; i < choices->count; i++) {
        best = choices->at[i].score > choices->at[best].score ? i : best;
    }
    return best;
}

/* The pitch of a note that starts at `time_s`. The spectrum just before is subtracted from the one
 * just after, which removes the notes that still ring. */
static double fresh_hz(Arena *arena, const Correlator *c, Excerpt excerpt, double time_s)
{
    const double clear = 0.7;
    const double reach_s = signal_duration_s(c->window) / 2 + TRACK_STEP_S;
    const ArenaMark scratch = arena_mark(arena);
    listen_at(c, excerpt, time_s - reach_s);
    const Vector before = vector_copy(arena, c->power.at, c->power.count);
    listen_at(c, excerpt, time_s + reach_s);
    for (size_t k = 0; k < before.count; k++) {
        c->power.at[k] = pow(larger(0, sqrt(c->power.at[k]) - sqrt(before.at[k])), 2);
    }
    arena_release(arena, scratch);
    PitchChoices choices = {{{NAN, .score = clear}}, 1};
    offer_periods(c, &choices);
    return choices.at[best_of(&choices)].hz;
}

static void take_best_path(const PitchChoices *choices, PitchTrack track)
{
    size_t chosen = best_of(&choices[track.count - 1]);
    for (size_t i = track.count; i-- > 0;) {
        const PitchChoice choice = choices[i].at[chosen];
        track.at[i].f0_hz = (float)choice.hz;
        track.at[i].confidence = (float)choice.correlation;
        track.at[i].harmonics_db = (float)choice.harmonics_db;
        chosen = choice.before;
    }
}

/* The levels of the last few frames, in bands of a quarter tone or one bin. */
enum { MAX_BANDS = 160, NOVELTY_LAG = 3 };
typedef struct {
    double level_db[NOVELTY_LAG + 1][MAX_BANDS];
} BandHistory;

/* How much the spectrum has risen in the last few frames, averaged over the bands. Each band is
 * compared with the highest of itself and its two neighbours, so that a vibrato does not count as a
 * rise. This is the SuperFlux of Böck and Widmer. */
static double novelty_db(const Correlator *c, BandHistory *history, size_t frame, double peak)
{
    const double band_ratio = 1.03;
    const double floor = 1e-7 * peak * peak;
    double *now = history->level_db[frame % (NOVELTY_LAG + 1)];
    const double *before = history->level_db[(frame + 1) % (NOVELTY_LAG + 1)];
    double rise_db = 0;
    size_t band = 1;
    for (size_t k = 2; k < c->power.count && band + 1 < MAX_BANDS; band++) {
        const size_t end = min_size((size_t)((double)k * band_ratio) + 1, c->power.count);
        double strongest = 0;
        for (; k < end; k++) {
            strongest = larger(strongest, c->power.at[k]);
        }
        now[band] = 10 * log10(1 + strongest / floor);
        rise_db +=
            larger(0, now[band] - larger(before[band], larger(before[band - 1], before[band + 1])));
    }
    return rise_db / (double)band;
}

PitchTrack follow_pitch(Arena *arena, Excerpt excerpt, Span frames, double peak)
{
    const PitchTrack track = {arena_alloc(arena, frames.count, sizeof(PitchFrame)), frames.count};
    const ArenaMark scratch = arena_mark(arena);
    const Correlator usual = correlator_new(arena, USUAL, excerpt.x.fs);
    const Correlator bass = correlator_new(arena, BASS, excerpt.x.fs);
    const Correlator fresh = correlator_new(arena, FRESH, excerpt.x.fs);
    const double window_energy = signal_energy(usual.window);
    PitchChoices *choices = arena_alloc(arena, frames.count, sizeof *choices);
    BandHistory history = {0};
    for (size_t i = 0; i < frames.count; i++) {
        const double time_s = (double)(frames.first + i) * TRACK_STEP_S;
        choices[i] = (PitchChoices){{{NAN, .score = UNVOICED}}, 1};
        listen_at(&usual, excerpt, time_s);
        const double rms =
            sqrt(signal_energy((Signal){usual.forward->time, usual.window.count}) / window_energy);
        /* The correlation sees only the band below top_hz, so that band must be loud too. */
        const bool sounds = fmin(rms, 2 * sqrt(vector_peak(usual.power))) > SILENT * peak;
        if (sounds && offer_periods(&usual, &choices[i]) < CERTAIN) {
            listen_at(&bass, excerpt, time_s);
            offer_periods(&bass, &choices[i]);
        }
        track.at[i].rms = (float)rms;
        track.at[i].novelty_db = peak > 0 ? (float)novelty_db(&usual, &history, i, peak) : 0;
        track.at[i].fresh_hz = track.at[i].novelty_db > STRUCK_DB
                                   ? (float)fresh_hz(arena, &fresh, excerpt, time_s)
                                   : NAN;
        if (i > 0) {
            extend_paths(&choices[i - 1], &choices[i]);
        }
    }
    if (frames.count > 0) {
        take_best_path(choices, track);
    }
    arena_release(arena, scratch);
    return track;
}

double median_pitch_hz(Arena *arena, PitchTrack track, Span frames)
{
    const ArenaMark scratch = arena_mark(arena);
    Vector hz = {vector_new(arena, frames.count).at, 0};
    for (size_t i = frames.first; i < frames.first + frames.count; i++) {
        if (track.at[i].f0_hz > 0) {
            hz.at[hz.count++] = track.at[i].f0_hz;
        }
    }
    const double median = vector_median(hz);
    arena_release(arena, scratch);
    return median;
}
