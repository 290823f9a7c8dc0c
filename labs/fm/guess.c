/* A student's own carrier, modulator and index.
 *
 * The note has lines at |f0 + n·fm|. Late in it the index is low and they are few, so the three are
 * found there, and then followed back to the start, where the index is high. The envelope is
 * divided out first, so that a mistake in it does not hide them. */
#include "analysis/amplitude.h"
#include "fm/fm.h"

#include <stdlib.h>

enum { CARRIER, MODULATOR, INDEX, DECAY_RATE, PHASE, LEAD, UNKNOWNS };
enum {
    MOST_LINES = 10,
    PAIRED_LINES = 5,
    MOST_ORDER = 30, /* of a sideband */
    MOST_SPACINGS = 4,
    SCAN_POINTS = 160,
    FIT_POINTS = 700,
    FOLLOWED = 3, /* of the best that a scan finds */
    WIDENED = 16, /* likewise, of a rough scan */
    LEADS = 12,   /* phases of the modulator in that */
    FIT_STEPS = 10,
};

static const double LEVEL_REACH_S = 0.003; /* the level is the peak within this of each sample */
static const double WINDOW_S = 0.1;        /* the lines are measured over so long */
static const double MOMENT_S = 0.012; /* in so short a time, a modulator some Hz off still fits */
static const double ROUGH_BINS = 2;   /* a rough scan takes the bins to be so many times as wide */
static const double NOTE_USED = 0.93; /* the rest of a note may be its release */
static const double LATEST_S = 0.5;   /* by then any usual index has all but died away */
static const double WINDOW_ENDS[] = {1, 0.55, 0.3}; /* as shares of that, or of the note */
static const double EARLIEST_S = 0.006; /* before this the note may be lost in rounding */
static const double HIGHEST_INDEX = 40;
static const double INDEX_STEP = 0.4; /* of a scan, in the index that is left at that time */
static const double ON_LINE_BINS = 1; /* frequencies this close are the same line */
/* Mean squares that are left of a unit cosine: by the right values, and by those worth refining. */
static const double FOUND = 0.03;
static const double PROMISING = 0.12;

typedef struct {
    double values[UNKNOWNS];
    double left;
} Modulation;

/* The note at unit level, and the samples of it that are looked at. */
typedef struct {
    Signal unit;
    size_t first, step;
} NotePoints;

static NotePoints points_in(Signal unit, double from_s, double to_s, size_t count)
{
    const size_t first = sample_count(from_s, unit.fs);
    return (NotePoints){signal_slice(unit, 0, sample_count(to_s, unit.fs)), first,
                        max_size(1, sample_count(to_s - from_s, unit.fs) / count) | 1};
}

static size_t point_count(NotePoints points)
{
    return (points.unit.count - min_size(points.first, points.unit.count)) / points.step;
}

static double swing_at(const double *v, double t)
{
    return exp(-v[DECAY_RATE] * t) * sin(TWO_PI * v[MODULATOR] * (t + v[LEAD]));
}

static void residual_of(void *context, const double *v, Signal residual)
{
    const NotePoints *points = context;
    for (size_t i = 0; i < residual.count; i++) {
        const size_t n = points->first + i * points->step;
        const double t = (double)n / points->unit.fs;
        residual.at[i] = points->unit.at[n] -
                         cos(TWO_PI * v[CARRIER] * t + v[PHASE] + v[INDEX] * swing_at(v, t));
    }
}

/* The share of the lines' power that is not at |line + n·spacing|, for the strongest line. */
static double off_the_comb(Peaks lines, double spacing_hz, double within_hz)
{
    double off = 0;
    double all = 0;
    for (const Peak *line = lines.at; line < lines.at + lines.count; line++) {
        bool on = false;
        for (int sign = -1; sign <= 1; sign += 2) {
            const double apart_hz = sign * line->hz - lines.at[0].hz;
            on |= fabs(remainder(apart_hz, spacing_hz)) < within_hz &&
                  fabs(apart_hz) < MOST_ORDER * spacing_hz;
        }
        off += on ? 0 : line->amplitude * line->amplitude;
        all += line->amplitude * line->amplitude;
    }
    return off / all;
}

static int least_left_first(const void *left, const void *right)
{
    const Modulation *a = left;
    const Modulation *b = right;
    const int order = order_by_keys((double[]){a->left, -a->values[MODULATOR]},
                                    (double[]){b->left, -b->values[MODULATOR]}, 2);
    return order != 0 ? order : order_by_keys(a->values, b->values, UNKNOWNS);
}

typedef LIST(Modulation) Modulations;

/* The modulator is the distance between two lines, or their sum where one has folded at 0 Hz. */
static Modulations likely_spacings(Arena *arena, Peaks lines, double bin_hz)
{
    Modulations spacings = {0};
    const size_t count = min_size(lines.count, PAIRED_LINES);
    for (size_t i = 0; count > 0 && i < count * count; i++) {
        const double a = lines.at[i / count].hz;
        const double b = lines.at[i % count].hz;
        const double hz = i / count < i % count ? fabs(a - b) : a + b;
        bool known = hz < 2 * bin_hz;
        for (size_t k = 0; k < spacings.count; k++) {
            known |= fabs(spacings.at[k].values[MODULATOR] - hz) < ON_LINE_BINS * bin_hz;
        }
        if (!known) {
            LIST_ADD(
                arena, spacings,
                (Modulation){{[MODULATOR] = hz}, off_the_comb(lines, hz, ON_LINE_BINS * bin_hz)});
        }
    }
    LIST_SORT(spacings, least_left_first);
    spacings.count = min_size(spacings.count, MOST_SPACINGS);
    return spacings;
}

/* The best index for a carrier and a modulator, at whatever phase of the carrier. Each step of the
 * index turns a point's phasor by the same angle. */
static Modulation scan_index(Modulation tried, NotePoints points, double middle_s)
{
    double complex phasors[2 * SCAN_POINTS];
    double complex turns[2 * SCAN_POINTS];
    const size_t count = min_size(point_count(points), COUNT_OF(phasors));
    const double step = INDEX_STEP * exp(tried.values[DECAY_RATE] * middle_s);
    for (size_t i = 0; i < count; i++) {
        const size_t n = points.first + i * points.step;
        const double t = (double)n / points.unit.fs;
        turns[i] = cexp(-I * step * swing_at(tried.values, t));
        phasors[i] = points.unit.at[n] * cexp(-I * TWO_PI * tried.values[CARRIER] * t) *
                     csqrt(conj(turns[i]));
    }
    tried.left = INFINITY;
    for (size_t k = 0; k == 0 || step * (double)k < HIGHEST_INDEX; k++) {
        double complex sum = 0;
        for (size_t i = 0; i < count; i++) {
            phasors[i] *= turns[i];
            sum += phasors[i];
        }
        if (-cabs(sum) < tried.left) {
            tried.left = -cabs(sum);
            tried.values[INDEX] = step * ((double)k + 0.5);
            tried.values[PHASE] = carg(sum);
        }
    }
    return tried;
}

/* Fits the window, and then ever more of what comes before it. */
static Modulation follow_back(Arena *arena, Modulation tried, Signal unit, double from_s,
                              double to_s)
{
    double nudges[UNKNOWNS] = {1e-5, 1e-5, 1e-6, 0, 1e-6, 0};
    for (bool last = false; !last; from_s = fmax(EARLIEST_S, from_s - WINDOW_S)) {
        last = from_s <= EARLIEST_S && nudges[LEAD] != 0;
        NotePoints points = points_in(unit, from_s, to_s, FIT_POINTS);
        const size_t count = point_count(points);
        tried.left =
            minimise(arena,
                     (Problem){{tried.values, UNKNOWNS}, nudges, residual_of, &points, count},
                     FIT_STEPS) /
            (double)count;
        if (!(tried.left < PROMISING)) {
            return (Modulation){.left = INFINITY};
        }
        nudges[DECAY_RATE] = 1e-6;
        nudges[LEAD] = 1e-10;
    }
    return tried;
}

/* Fits the window's last moments, and then ever more of it. */
static Modulation widen(Arena *arena, Modulation tried, Signal unit, double from_s, double to_s)
{
    const double nudges[UNKNOWNS] = {1e-5, 1e-5, 1e-6, 0, 1e-6, 1e-10};
    tried.left = 0;
    for (size_t times = 1; (double)times * MOMENT_S < to_s - from_s && tried.left < PROMISING;
         times *= 2) {
        NotePoints points = points_in(unit, to_s - (double)times * MOMENT_S, to_s, SCAN_POINTS);
        const Problem problem = {
            {tried.values, UNKNOWNS}, nudges, residual_of, &points, point_count(points)};
        tried.left = minimise(arena, problem, 2 * (size_t)FIT_STEPS) / (double)problem.count;
    }
    return tried;
}

/* The best index and phase of the modulator, over the last moment before `to_s`. */
static Modulation scan_moment(Modulation tried, Signal unit, double to_s)
{
    const NotePoints points = points_in(unit, to_s - MOMENT_S, to_s, SCAN_POINTS / 2);
    const double middle_s = to_s - MOMENT_S / 2;
    Modulation best = {.left = INFINITY};
    for (size_t i = 0; i < LEADS; i++) {
        tried.values[LEAD] = (double)i / LEADS / tried.values[MODULATOR] - middle_s;
        const Modulation scanned = scan_index(tried, points, middle_s);
        best = scanned.left < best.left ? scanned : best;
    }
    return best;
}

/* Lines that have folded at 0 Hz may lie too near others to be told from them, and the spacing is
 * then some Hz off. A `lead_cycles` of NAN allows for that: the scan is of a moment, at any phase.
 */
static Modulation search_window(Arena *arena, Signal unit, double from_s, double to_s,
                                double decay_per_s, double lead_cycles)
{
    const bool rough = isnan(lead_cycles);
    const ArenaMark scratch = arena_mark(arena);
    const Peaks lines = strong_peaks(
        arena,
        signal_slice(unit, sample_count(from_s, unit.fs), sample_count(to_s - from_s, unit.fs)),
        MOST_LINES);
    const Modulations spacings =
        likely_spacings(arena, lines, (rough ? ROUGH_BINS : 1) / (to_s - from_s));
    const double middle_s = (from_s + to_s) / 2;
    /* The strongest line is a sideband of an order up to the index. */
    const int reach = (int)fmin(MOST_ORDER, HIGHEST_INDEX * exp(-decay_per_s * middle_s) + 1);
    Modulations scanned = {0};
    for (size_t i = 0; i < spacings.count; i++) {
        for (int order = -reach; order <= reach; order++) {
            Modulation tried = spacings.at[i];
            tried.values[CARRIER] = fabs(lines.at[0].hz + order * tried.values[MODULATOR]);
            tried.values[DECAY_RATE] = decay_per_s;
            tried.values[LEAD] = lead_cycles / tried.values[MODULATOR];
            if (tried.values[CARRIER] > 1 && tried.values[CARRIER] < unit.fs / 2) {
                LIST_ADD(arena, scanned,
                         rough ? scan_moment(tried, unit, to_s)
                               : scan_index(tried, points_in(unit, from_s, to_s, SCAN_POINTS),
                                            middle_s));
            }
        }
    }
    LIST_SORT(scanned, least_left_first);
    Modulation best = {.left = INFINITY};
    for (size_t i = 0; i < min_size(scanned.count, rough ? WIDENED : FOLLOWED) && best.left > FOUND;
         i++) {
        const Modulation start =
            rough ? widen(arena, scanned.at[i], unit, from_s, to_s) : scanned.at[i];
        const Modulation followed = start.left < PROMISING
                                        ? follow_back(arena, start, unit, from_s, to_s)
                                        : (Modulation){.left = INFINITY};
        best = followed.left < best.left ? followed : best;
    }
    arena_release(arena, scratch);
    return best;
}

void guess_fm(Listener *listener, const Params *asked)
{
    Arena *arena = listener->arena;
    const double end_s = fmin(LATEST_S, NOTE_USED * signal_duration_s(listener->x));
    const Signal unit = signal_copy(
        arena, signal_slice(listener->x, 0, sample_count(LATEST_S, listener->x.fs) + 1));
    const Signal level = amplitude_envelope(arena, unit, sample_count(LEVEL_REACH_S, unit.fs));
    for (size_t n = 0; n < unit.count; n++) {
        unit.at[n] = level.at[n] > 0 ? unit.at[n] / level.at[n] : 0;
    }
    /* As it should be; with an index that stays; with a cosine for the modulator; and roughly. */
    const struct {
        double decay_per_s, lead_cycles;
    } ways[] = {{number(asked, "index-decay")},
                {0},
                {number(asked, "index-decay"), 0.25},
                {number(asked, "index-decay"), NAN}};
    Modulation best = {.left = INFINITY};
    for (size_t i = 0; i < COUNT_OF(ways) * COUNT_OF(WINDOW_ENDS); i++) {
        const size_t way = i / COUNT_OF(WINDOW_ENDS);
        /* A low index has died away by the last window, where any modulator would seem to do. */
        if (best.left <= (way == 0 ? FOUND / 10 : FOUND)) {
            break;
        }
        const double to_s = end_s * WINDOW_ENDS[i % COUNT_OF(WINDOW_ENDS)];
        if (to_s > 4 * EARLIEST_S + MOMENT_S) {
            const Modulation found =
                search_window(arena, unit, fmax(to_s - WINDOW_S, to_s / 2), to_s,
                              ways[way].decay_per_s, ways[way].lead_cycles);
            best = found.left < best.left ? found : best;
        }
    }
    Params *start = offer(listener, asked);
    if (isfinite(best.left)) {
        take_pitch(listener, start, fabs(best.values[CARRIER]));
        take_number(listener, start, "ratio", fabs(best.values[MODULATOR] / best.values[CARRIER]));
        take_number(listener, start, "index", fabs(best.values[INDEX]));
        take_number(listener, start, "index-decay", best.values[DECAY_RATE]);
    }
}
