/* A student's own instrument, under echoes that are not known. The first note is followed from its
 * start. Where the answer parts from it, either its envelope has turned a corner, which keeps the
 * tone's phase, or an echo has begun, from phase 0. Where both would do, the corner is followed
 * first, and the echo if that leads nowhere. */
#include "note/note.h"
#include "reverb/guess_opening.h"

enum {
    BLOCK = 256,    /* samples that are compared at a time */
    FEWEST_OFF = 6, /* samples in a block; fewer are at a corner */
    CORNER_STEP = 4,
    SPARE_AMPLITUDES = 2,
    MOST_FITS = 160,
    WAYS = 4, /* in which the answer may have parted */
};

/* So much shows the pitch, unless the note is short or an echo has split its lines. */
static const double TONES_S[] = {0.15, 0.07, 0.03};
static const double FIRST_S = 0.005; /* few attacks are shorter, and no delay is */
/* A corner or an echo is fitted to so much of what follows its first sign. */
static const double WINDOWS_S[] = {0.012, 0.004, 0.03};
/* It may have begun up to this long before that sign. */
static const double EARLIEST_S = 0.04;
/* Values this near to those that were asked for are those. */
static const double SAME_VALUE = 1e-3;
/* A harmonic below this share of the strongest is noise. */
static const double FAINTEST = 3e-4;

typedef struct {
    double noise;
    size_t fits; /* that are left */
    WetOpening found;
} Trail;

/* Where the opening parts from the answer, from `first` on; or `end`. */
static size_t departure_of(const Trail *trail, const WetOpening *opening, size_t first, size_t end)
{
    size_t departure = end;
    for (; first < end && departure == end; first += (size_t)8 * BLOCK) {
        const ArenaMark scratch = arena_mark(opening->arena);
        const Signal left =
            opening_residual(opening, first, min_size(first + (size_t)8 * BLOCK, end));
        for (size_t from = 0; from < left.count && departure == end; from += BLOCK) {
            size_t off = 0;
            for (size_t n = min_size(from + BLOCK, left.count); n-- > from;) {
                if (!(fabs(left.at[n]) <= trail->noise) && ++off >= FEWEST_OFF) {
                    departure = first + n;
                }
            }
        }
        arena_release(opening->arena, scratch);
    }
    return departure;
}

/* The samples before the next note may begin. */
static size_t horizon_of_note(const WetOpening *opening)
{
    return (size_t)fmax(0, fmin(opening_note_end(opening) - MARGIN, (double)opening->y.count));
}

/* The corner that takes most of what is left from `first` up to `end`. */
static bool add_corner(WetOpening *opening, size_t first, size_t end)
{
    if (opening->corner_count == MOST_CORNERS) {
        return false;
    }
    WetOpening ramp = *opening;
    ramp.corner_count = ramp.echo_count = 0;
    const Signal left = opening_residual(opening, first, end);
    const Signal tone = opening_sound(&ramp, first, end);
    for (size_t n = 0; n < tone.count; n++) {
        tone.at[n] /= fmax((double)(first + n) + opening->lead, 1);
    }
    Onset *corner = &opening->corners[opening->corner_count++];
    double most = 0;
    for (size_t from = 0; from + MARGIN < left.count; from += CORNER_STEP) {
        double product = 0;
        double energy = 0;
        for (size_t n = from; n < left.count; n++) {
            const double part = (double)(n - from) * tone.at[n];
            product += part * left.at[n];
            energy += part * part;
        }
        if (product * product > most * energy) {
            most = product * product / energy;
            *corner = (Onset){(double)(first + from) + opening->lead, product / energy};
        }
    }
    return most > 0;
}

/* Likewise, the echo. */
static bool add_echo_onset(WetOpening *opening, size_t first, size_t end)
{
    if (opening->echo_count == MOST_EARLY_ECHOES) {
        return false;
    }
    WetOpening dry = *opening;
    dry.echo_count = 0;
    const Signal left = opening_residual(opening, first, end);
    const Signal start = opening_sound(&dry, 0, left.count);
    Onset *echo = &opening->echoes[opening->echo_count++];
    double most = 0;
    double energy = 0;
    for (size_t seen = 1; seen <= left.count; seen++) {
        const double product =
            signal_dot(signal_slice(left, left.count - seen, seen), signal_slice(start, 0, seen));
        energy += start.at[seen - 1] * start.at[seen - 1];
        if (seen > MARGIN && product > 0 && product * product > most * energy) {
            most = product * product / energy;
            *echo = (Onset){(double)(end - seen), product / energy};
        }
    }
    return most > 0;
}

/* The corners are in order, none is above the first, and no echo comes at once. */
static bool is_possible(const WetOpening *opening)
{
    bool possible = true;
    for (size_t j = 0; j < opening->corner_count; j++) {
        const double time = opening->corners[j].time;
        const double level = opening_level(opening, time);
        possible &= time > (j == 0 ? 0 : opening->corners[j - 1].time) && level > 0 &&
                    level < (1 + SAME_GAIN) * opening->corners[0].time &&
                    (j == 1 || opening_level(opening, time + 1) < level + SAME_GAIN);
    }
    for (size_t i = 0; i < opening->echo_count; i++) {
        possible &=
            opening->echoes[i].time > FIRST_S * opening->y.fs && opening->echoes[i].size > 0;
    }
    return possible;
}

/* Adds a corner, an echo, or both in either order. Of two that come together, the first is found
 * once more when the second is known. */
static bool add_onsets(Trail *trail, WetOpening *opening, size_t way, size_t first, size_t end,
                       size_t window)
{
    const size_t additions = way < 2 ? 1 : 4;
    for (size_t i = 0; i < additions; i++) {
        const bool corner = (way + i) % 2 == 0;
        if (i >= 2) {
            *(corner ? &opening->corner_count : &opening->echo_count) -= 1;
        }
        if (trail->fits == 0 || !(corner ? add_corner : add_echo_onset)(opening, first, end)) {
            return false;
        }
        trail->fits--;
        fit_opening(opening, end, 2 * window, false);
        if ((i > 0 || additions == 1) && is_possible(opening) &&
            departure_of(trail, opening, first, end) == end) {
            return true;
        }
    }
    return false;
}

/* Fits ever more of the answer, for as long as no onset is missing. Returns how far that is. */
static size_t steady(Trail *trail, WetOpening *opening, size_t reached)
{
    const size_t stride = sample_count(WINDOWS_S[1], opening->y.fs) / 2;
    while (trail->fits > 0) {
        trail->fits--;
        fit_opening(opening, reached, 4 * stride, true);
        const size_t horizon = horizon_of_note(opening);
        const size_t next = departure_of(trail, opening, min_size(reached, horizon), horizon);
        if (next == horizon || next < reached + 2 * stride) {
            return next;
        }
        reached = next - stride;
    }
    return reached;
}

/* Follows the first note to its end, from an opening that holds up to `reached`. */
static bool follow(Trail *trail, WetOpening opening, size_t reached)
{
    const Signal y = opening.y;
    reached = steady(trail, &opening, reached);
    /* An echo that begins just before the next note cannot be told, and need not be. */
    const size_t spare =
        opening.corner_count == MOST_CORNERS ? sample_count(WINDOWS_S[0], y.fs) : 0;
    if (reached + spare >= horizon_of_note(&opening)) {
        trail->found = opening;
        return is_possible(&opening) && opening_note_end(&opening) < (double)(y.count + MARGIN);
    }
    const size_t first = reached - min_size(reached, sample_count(EARLIEST_S, y.fs));
    /* Onsets that came together may be told apart only here, by what an echo repeats. */
    WetOpening same = opening;
    const size_t further = min_size(reached + sample_count(WINDOWS_S[0], y.fs), y.count);
    fit_opening(&same, further, further - reached, false);
    if (trail->fits > 0 && is_possible(&same) &&
        departure_of(trail, &same, first, further) == further) {
        return follow(trail, same, further);
    }
    for (size_t i = 0; i < WAYS * COUNT_OF(WINDOWS_S); i++) {
        /* One onset is tried in every window before two are in any. */
        const size_t way = i % 2 + i / (2 * COUNT_OF(WINDOWS_S)) * 2;
        const size_t window = sample_count(WINDOWS_S[i / 2 % COUNT_OF(WINDOWS_S)], y.fs);
        const size_t end = min_size(reached + window, y.count);
        const ArenaMark scratch = arena_mark(opening.arena);
        WetOpening more = opening;
        const bool added = add_onsets(trail, &more, way, first, end, window);
        arena_release(opening.arena, scratch);
        if (added && follow(trail, more, end)) {
            return true;
        }
    }
    return false;
}

/* The values that were asked for, if those are all but the same. */
static void take_as_asked(const Listener *listener, Params *params, const char *flag)
{
    const Vector asked = numbers(listener->subject->params, flag);
    const Vector values = numbers(params, flag);
    bool same = asked.count == values.count;
    for (size_t i = 0; i < values.count; i++) {
        same = same && fabs(values.at[i] - asked.at[i]) < SAME_VALUE;
    }
    if (same) {
        take_numbers(listener, params, flag, asked);
    }
}

static Params *instrument_of(const Listener *listener, const Params *asked, WetOpening opening)
{
    Params *params = params_copy(listener->arena, asked);
    Vector amplitudes = {opening.amplitudes, opening.amplitude_count};
    signal_scale_to_peak((Signal){amplitudes.at, amplitudes.count}, 1);
    while (amplitudes.count > 1 && fabs(amplitudes.at[amplitudes.count - 1]) < FAINTEST) {
        amplitudes.count--;
    }
    take_numbers(listener, params, "amps", amplitudes);
    Segments segments = {0};
    const double top = opening.corners[0].time;
    double time = 0;
    for (size_t j = 0; j <= opening.corner_count; j++) {
        const bool last = j == opening.corner_count;
        const double next = last ? opening_note_end(&opening) : opening.corners[j].time;
        segments.at[last ? RELEASE : j] =
            (Segment){(next - time) / opening.y.fs, opening_level(&opening, time) / top,
                      opening_level(&opening, next) / top};
        time = next;
    }
    take_ratios(listener, params, segments);
    take_as_asked(listener, params, "amps");
    take_as_asked(listener, params, "ratios");
    take_as_asked(listener, params, "levels");
    return params;
}

static Params *follow_first_note(const Listener *listener, const Params *asked, HeardTone tone)
{
    const Signal y = listener->x;
    const size_t first = sample_count(FIRST_S, y.fs);
    if (y.count < 2 * first || first < MARGIN) {
        return NULL;
    }
    WetOpening opening = {listener->arena, y, nearest_key_hz(tone.f0_hz) / y.fs,
                          .amplitude_count =
                              min_size(tone.count + SPARE_AMPLITUDES, MOST_AMPLITUDES)};
    Trail trail = {listener->subject->tolerance, MOST_FITS};
    fit_opening(&opening, first, first, true);
    return follow(&trail, opening, first) ? instrument_of(listener, asked, trail.found) : NULL;
}

Params *hear_wet_instrument(const Listener *listener, const Params *asked)
{
    const Signal y = listener->x;
    Params *instrument = NULL;
    double tried_key = NAN;
    for (size_t i = 0; i < COUNT_OF(TONES_S) && instrument == NULL; i++) {
        const HeardTone tone =
            hear_tone(listener->arena, signal_slice(y, 0, sample_count(TONES_S[i], y.fs)),
                      listener->subject->tolerance, 0);
        if (tone.count > 0 && round(hz_to_key(tone.f0_hz)) != tried_key) {
            tried_key = round(hz_to_key(tone.f0_hz));
            instrument = follow_first_note(listener, asked, tone);
        }
    }
    return instrument;
}
