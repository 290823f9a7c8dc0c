/* Where notes end, roughly: every lab's envelope starts from 0, so the level dips between two. */
#include "check/free/listen.h"
#include "check/free/tune/tune.h"

enum {
    MOST_DIPS = 3,
    LONGER_START = 2, /* times START_S, for an FM note, whose first lines are too many to pair */
    QUIET_TOLERANCES = 3,
    SOUNDING = 20,   /* times what is quiet */
    MOST_ZEROS = 64, /* at a note's start, once its first samples have been rounded away */
};

/* In a dip, the level falls below DIP_FALLS of the top before it, and then rises by DIP_RISES. */
static const double DIP_FALLS = 0.7;
static const double DIP_RISES = 1.4;
/* A dip below this share of the top is likelier to end a note than a shallower one. */
static const double DEEP = 0.25;
/* The level is taken over a period, but over no less and no more than these. */
static const double SHORTEST_PERIOD_S = 0.004;
static const double LONGEST_PERIOD_S = 0.04;
/* This much of a note shows its pitch and its timbre, and few notes are shorter. */
static const double START_S = 0.09;
/* A note has no attack when its first period has this share of its peak. */
static const double SUDDEN = 0.8;
/* More silence than this before the first note is a rest. */
static const double SHORTEST_REST_S = 0.008;

/* Within a span, the first of the quietest stretches of `width` samples. */
static size_t quietest(Signal x, size_t first, size_t count, size_t width)
{
    size_t best = first;
    double least = INFINITY;
    for (size_t n = first; n < first + count && n + width <= x.count; n++) {
        const double level = signal_peak(signal_slice(x, n, width));
        best = level < least ? n : best;
        least = fmin(least, level);
    }
    return best;
}

Placings note_placings(const Subject *subject, size_t onset, double f0_hz)
{
    const Signal x = signal_slice(subject->answer, onset, subject->answer.count);
    const size_t half = max_size(
        2, sample_count(fmin(fmax(1 / f0_hz, SHORTEST_PERIOD_S), LONGEST_PERIOD_S) / 2, x.fs) + 1);
    const double quiet = QUIET_TOLERANCES * subject->tolerance;
    const bool segmented = has_segments(subject->arena, subject->params);
    Placings placings = {0};
    double top = 0;
    double low = 0;
    size_t low_at = 0;
    size_t deep = 0;
    for (size_t n = 0; n < x.count && placings.count < MOST_DIPS; n += half) {
        const double level = signal_peak(signal_slice(x, n, 2 * half));
        if (top > SOUNDING * quiet && low < DIP_FALLS * top && level > DIP_RISES * low + quiet) {
            const size_t from = low_at - min_size(low_at, half);
            const size_t end = quietest(x, from, 4 * half, max_size(4, half / 4));
            /* An onset that is a sample early begins with the end of the last note. */
            if (end < half) {
                top = 0;
                continue;
            }
            LIST_ADD(subject->arena, placings, (Placing){onset, end, min_size(half, end / 8)});
            /* Segments that jump up have a dip too, but a shallow one. */
            for (size_t i = placings.count - 1; segmented && low < DEEP * top && i > deep; i--) {
                const Placing later = placings.at[i];
                placings.at[i] = placings.at[i - 1];
                placings.at[i - 1] = later;
            }
            deep += low < DEEP * top;
            top = 0;
        }
        /* Silence begins where it is first reached. */
        if (level > top || (level < low && low > quiet / QUIET_TOLERANCES / 8)) {
            low = level;
            low_at = n;
        }
        top = fmax(top, level);
    }
    if (placings.count < MOST_DIPS) {
        size_t end = x.count;
        while (end > 0 && x.at[end - 1] == 0) {
            end--;
        }
        const bool rests = (double)(x.count - end) > SHORTEST_REST_S * x.fs;
        LIST_ADD(subject->arena, placings, (Placing){onset, rests ? end : x.count});
    }
    return placings;
}

Placings first_note_placings(const Subject *subject)
{
    const Signal x = subject->answer;
    const size_t zeros = first_above(x, 0);
    const size_t start = sample_count(START_S, x.fs);
    const bool sudden = signal_peak(signal_slice(x, zeros, sample_count(SHORTEST_PERIOD_S, x.fs))) >
                        SUDDEN * signal_peak(signal_slice(x, zeros, start));
    /* After a rest, the note starts on the last zero, or on a round time just before that. */
    const bool rests = (double)zeros > SHORTEST_REST_S * x.fs;
    const size_t round_onset = sample_count(floor((double)zeros / x.fs * 100) / 100, x.fs);
    const size_t onsets[] = {rests ? zeros - !sudden : 0, round_onset, round_onset + 1};
    const double f0_hz = hear_pitch_hz(subject->arena, signal_slice(x, zeros, start));
    const Placings dips = note_placings(subject, onsets[0], f0_hz);
    Placings placings = {0};
    for (size_t i = 0; i < COUNT_OF(onsets); i++) {
        const size_t earlier = onsets[0] - min_size(onsets[i], onsets[0]);
        for (size_t k = 0;
             k < (i == 0 ? min_size(dips.count, 2) : earlier > 0 && earlier < MOST_ZEROS); k++) {
            LIST_ADD(subject->arena, placings,
                     (Placing){onsets[i], dips.at[k].count + earlier, dips.at[k].margin});
        }
    }
    /* Without an envelope there is no dip, and only the start is sure to be one note. */
    if (dips.at[0].count > start) {
        LIST_ADD(subject->arena, placings, placings.at[0]);
        placings.at[sudden ? 0 : placings.count - 1] = (Placing){onsets[0], start, .cut = true};
    }
    if (sudden && dips.at[0].count > LONGER_START * start) {
        LIST_ADD(subject->arena, placings, (Placing){onsets[0], LONGER_START * start, .cut = true});
    }
    return placings;
}
