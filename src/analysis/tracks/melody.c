/* Three steps: cut the track where its pitch changes, move each cut back to where the new note was
 * first heard, and cut again where a note is repeated. Positions and lengths are in frames. */
#include "analysis/tracks/melody.h"

#include "analysis/tracks/cues.h"

#include <stdint.h>

enum {
    BRIEF = 15,     /* a note's attack and its overlap with the last one are over by then */
    LINGERING = 45, /* and its echo by then */
    SHORTEST = 5,   /* of a note */
};

typedef struct {
    size_t onset;
    size_t first, end; /* where its pitch is heard */
    double hz;
} PitchStretch;
typedef LIST(PitchStretch) PitchStretches;

static Span frames_of(PitchStretch stretch)
{
    return (Span){stretch.first, stretch.end - stretch.first};
}

static double semitones_between(double hz, double other_hz)
{
    return 12 * log2(hz / other_hz);
}

static size_t earlier(size_t frame, size_t by)
{
    return frame - min_size(frame, by);
}

/* Divides the track into stretches of constant pitch and rests, at the least cost (Viterbi's
 * algorithm). A frame costs the square of its distance in semitones from its stretch's pitch, up to
 * a limit. Each new stretch costs a fixed price. */
static PitchStretches level_stretches(Arena *arena, PitchTrack track, Vector semitones)
{
    enum { STEPS = 4, REST = 0, LOWEST = 55 * STEPS, STATES = 97 * STEPS }; /* 24 Hz to 6.5 kHz */
    const double price = 4.5; /* half of it to or from a rest */
    const double far = 1.2;
    const double unpitched = 0.7;
    double cost[STATES] = {0};
    size_t since[STATES] = {0};
    Arena *scratch = arena_child(arena);
    struct {
        size_t state, since;
    } *best = arena_alloc(scratch, track.count, sizeof *best);
    double lowest = 0;
    for (size_t i = 0; i < track.count; i++) {
        const double sure = fmin(fmax((track.at[i].confidence - 0.5) / 0.4, 0), 1);
        const double before = lowest;
        const bool rested = i == 0 || best[i - 1].state == REST;
        lowest = INFINITY;
        for (size_t state = 0; state < STATES; state++) {
            const double entry = before + (rested || state == REST ? price / 2 : price);
            if (entry < cost[state]) {
                cost[state] = entry;
                since[state] = i;
            }
            const double off = (double)(LOWEST + state) / STEPS - semitones.at[i];
            cost[state] += state == REST ? sure
                           : isnan(off)  ? unpitched
                                         : sure * smaller(off * off, far) + (1 - sure) / 2;
            if (cost[state] < lowest) {
                lowest = cost[state];
                best[i].state = state;
                best[i].since = since[state];
            }
        }
    }
    PitchStretches found = {0};
    for (size_t end = track.count; end > 0; end = best[end - 1].since) {
        PitchStretch stretch = {best[end - 1].since, best[end - 1].since, end};
        stretch.hz = median_pitch_hz(arena, track, frames_of(stretch));
        if (best[end - 1].state != REST && stretch.hz > 0) {
            LIST_ADD(arena, found, stretch);
        }
    }
    arena_free(scratch);
    for (size_t i = 0; i < found.count / 2; i++) {
        const PitchStretch later = found.at[i];
        found.at[i] = found.at[found.count - 1 - i];
        found.at[found.count - 1 - i] = later;
    }
    return found;
}

/* Whether the pitch only passes through, nearly in a straight line. */
static bool is_glide(Vector semitones, PitchStretch stretch)
{
    double travelled = 0;
    double risen = 0;
    for (size_t i = stretch.first + 3; i + 2 < stretch.end; i++) { /* its ends may be unsure */
        const double step = semitones.at[i] - semitones.at[i - 1];
        travelled += isnan(step) ? 0 : fabs(step);
        risen += isnan(step) ? 0 : step;
    }
    const size_t third = (stretch.end - stretch.first) / 3;
    const double midway =
        semitones.at[stretch.end - 1 - third] - semitones.at[stretch.first + third];
    return fabs(risen) > 0.9 * travelled && fabs(midway) > 0.17 && fabs(midway) > fabs(risen) / 5;
}

/* Whether a stretch is brief, and its pitch never settles. */
static bool is_passing(Vector semitones, PitchStretch stretch)
{
    const double settled = 0.2; /* semitones from its median */
    size_t near = 0;
    for (size_t i = stretch.first; i < stretch.end; i++) {
        near += fabs(semitones.at[i] - semitones_between(stretch.hz, 1)) < settled;
    }
    const size_t length = stretch.end - stretch.first;
    return length < BRIEF + SHORTEST && 3 * near < 2 * length;
}

/* A singer slides up into a note, drifts, and has a wide vibrato. None of these starts a new note,
 * so such stretches are joined if the sound runs on smoothly between them. */
static PitchStretches joined(Arena *arena, PitchTrack track, Vector semitones,
                             PitchStretches stretches)
{
    const double same = 0.6; /* semitones */
    const double near = 1.6;
    const double smooth_db = -12;
    PitchStretches all = {0};
    for (const PitchStretch *next = stretches.at; next < stretches.at + stretches.count; next++) {
        PitchStretch *last = all.count > 0 ? &all.at[all.count - 1] : NULL;
        if (last != NULL && next->first == last->end) {
            const double apart = fabs(semitones_between(next->hz, last->hz));
            const bool smooth =
                spread_of(track, roughness_db, earlier(next->first, 3), next->first + 3).most <
                smooth_db;
            const bool scoop = is_passing(semitones, *last) && !is_glide(semitones, *next);
            if (apart < same ||
                (smooth && apart < near &&
                 (scoop || (is_passing(semitones, *next) && !is_glide(semitones, *last))))) {
                last->end = next->end;
                last->hz = median_pitch_hz(arena, track, frames_of(*last));
                continue;
            }
        }
        LIST_ADD(arena, all, *next);
    }
    return all;
}

/* While one note dies away under the next, the two together have a long common period. That looks
 * like a brief, low note. Tells whether `stretch` is such a false note. */
static bool is_overlap(PitchTrack track, PitchStretch stretch, PitchStretch next)
{
    const double ratio = next.hz / stretch.hz;
    const size_t length = stretch.end - stretch.first;
    const double novelty =
        spread_of(track, novelty_db, earlier(next.first, 3), next.first + 4).most;
    return next.first < stretch.end + SHORTEST && ratio > 1.4 &&
           (length < BRIEF - SHORTEST || (fabs(semitones_between(ratio, round(ratio))) < 0.6 &&
                                          length < LINGERING && novelty < STRUCK_DB / 3));
}

/* The frame in which a note begins, given the `first` in which its pitch is heard. That is a sharp
 * attack shortly before, if there is one. Otherwise the old and the new note sound rough together,
 * and the note begins partway up the rise of that roughness. */
static size_t onset_of(PitchTrack track, size_t first, size_t not_before)
{
    const double stopping_db = 4; /* the click of a note that ends is no attack */
    const double fading = 0.03;   /* of an attack's weight, for each frame that it is away */
    const size_t from = min_size(max_size(not_before, earlier(first, BRIEF + 3)), first);
    const size_t end = min_size(first + 4, track.count);
    double sharpest = STRUCK_DB;
    size_t onset = end;
    for (size_t i = from; i < end; i++) {
        const double rise_db = level_db(&track.at[min_size(i + 4, track.count - 1)]) -
                               level_db(&track.at[earlier(i, 1)]);
        const double weight =
            track.at[i].novelty_db * (1 - fading * fabs((double)i - (double)first));
        if (rise_db > -stopping_db && weight > sharpest) {
            sharpest = weight;
            onset = max_size(earlier(i, 1), from);
        }
    }
    if (onset == end) {
        const CueSpread rough = spread_of(track, roughness_db, from, end);
        const double calm_db =
            spread_of(track, roughness_db, earlier(from, SHORTEST), first + 1).least;
        const double foot_db = calm_db + 0.4 * (rough.most - calm_db);
        for (onset = rough.most_at; onset > from && roughness_db(&track.at[onset - 1]) > foot_db;) {
            onset--;
        }
    }
    return onset;
}

/* A pitch that moves quickly, as in a wide vibrato, blurs its harmonics and is rough too. */
static bool is_swinging(PitchTrack track, size_t at)
{
    enum { REACH = 4, MOST = 6 };
    const double quick = 0.12; /* semitones from one frame to the next */
    int moving = 0;
    for (size_t i = at - REACH; i < at + REACH; i++) {
        moving += fabs(semitones_between(track.at[i + 1].f0_hz, track.at[i].f0_hz)) > quick;
    }
    return moving >= MOST;
}

/* The medians of a stretch, from which a repeat stands out. */
typedef struct {
    double novelty_db, roughness_db;
} UsualCues;

static double median_of(PitchTrack track, FrameMeasure *measure, size_t first, Vector room)
{
    for (size_t i = 0; i < room.count; i++) {
        room.at[i] = measure(&track.at[first + i]);
    }
    return vector_median(room);
}

/* How likely it is that the same note is played again at this frame, as the logarithm of the odds:
 * above 0 is more likely than not. The signs are that the harmonics dip, the sound turns rough and
 * the spectrum rises anew. Their weights were fitted to sampled instruments, by logistic
 * regression. */
static double repeat_odds(PitchTrack track, PitchStretch stretch, size_t at, UsualCues usual)
{
    enum { LONG_AGO = 100 };
    const double over_db = 7; /* a note that falls this far has ended */
    const size_t from = max_size(stretch.first, earlier(at, BRIEF));
    const size_t end = min_size(stretch.end, at + 1 + BRIEF);
    const double here_db = spread_of(track, harmonics_db, at - 1, at + 2).mean;
    const double fall_db = spread_of(track, harmonics_db, from, at).mean - here_db;
    const double rise_db = spread_of(track, harmonics_db, at + 1, end).mean - here_db;
    const double rough_db = spread_of(track, roughness_db, at - 2, at + 3).mean;
    const double novelty = spread_of(track, novelty_db, at, at + 4).most;
    const CueSpread after = spread_of(track, level_db, at + SHORTEST, end);
    if ((after.mean < spread_of(track, level_db, from, at).mean - over_db && rise_db < over_db) ||
        is_swinging(track, at)) {
        return -INFINITY;
    }
    const double top_db =
        spread_of(track, level_db, max_size(stretch.first, earlier(at, LONG_AGO)), at).most;
    return 0.18 * fmin(rise_db, 15) + 1.21 * fmin(fmax(fall_db, -6), 6) +
           0.45 * fmin(rough_db - usual.roughness_db, 10) + 0.15 * fmax(after.most - top_db, -20) +
           4.99 * log((novelty + 0.3) / (usual.novelty_db + 0.3)) +
           5.06 * fmin(usual.novelty_db, 0.9) +
           4.69 * fmin(log((double)(at - stretch.first) / 10), 1.2) - 16;
}

static void add_repeats(Arena *arena, PitchTrack track, PitchStretch stretch, PitchStretches *notes)
{
    enum { AFTER_ATTACK = 10, BEFORE_END = 8, APART = 12, SOFT_LAG = 3 };
    const Vector odds = vector_new(arena, stretch.end - stretch.first);
    const UsualCues usual = {median_of(track, novelty_db, stretch.first, odds),
                             median_of(track, roughness_db, stretch.first, odds)};
    for (size_t i = 0; i < odds.count; i++) {
        odds.at[i] = i >= AFTER_ATTACK && i + BEFORE_END < odds.count
                         ? repeat_odds(track, stretch, stretch.first + i, usual)
                         : -INFINITY;
    }
    PitchStretch note = stretch;
    for (size_t i = 0; i < odds.count; i++) {
        bool likeliest = odds.at[i] > 0;
        for (size_t k = earlier(i, APART); likeliest && k < min_size(i + APART, odds.count); k++) {
            likeliest = k < i ? odds.at[k] < odds.at[i] : odds.at[k] <= odds.at[i];
        }
        if (likeliest) {
            /* Without a sharp attack, the dip comes some time after the note was played. */
            const size_t at = stretch.first + i;
            note.end =
                at - (spread_of(track, novelty_db, at - 1, at + 3).most > STRUCK_DB ? 1 : SOFT_LAG);
            LIST_ADD(arena, *notes, note);
            note = (PitchStretch){note.end, note.end, stretch.end, stretch.hz};
        }
    }
    LIST_ADD(arena, *notes, note);
}

/* A note's pitch is the median of its frames. But earlier notes that still ring may blur that; then
 * it is the pitch of the sound that the attack added. */
static double pitch_of(Arena *arena, PitchTrack track, PitchStretch note)
{
    const double blurred_db = -14;
    const double median_hz = median_pitch_hz(arena, track, frames_of(note));
    const double hz = median_hz > 0 ? median_hz : note.hz;
    const size_t attack = spread_of(track, novelty_db, note.onset, note.onset + 4).most_at;
    const double fresh_hz = track.at[attack].fresh_hz;
    const size_t settled = min_size(note.first + SHORTEST, note.end - 1);
    const bool blurred =
        spread_of(track, roughness_db, settled, min_size(settled + BRIEF, note.end)).least >
        blurred_db;
    return blurred && fabs(semitones_between(fresh_hz, hz)) > 0.4 ? fresh_hz : hz;
}

static PitchStretches cut_into_notes(Arena *arena, PitchTrack track, Vector semitones)
{
    const double echo_db = 15; /* below the last note: just after it, or at its pitch */
    const PitchStretches stretches =
        joined(arena, track, semitones, level_stretches(arena, track, semitones));
    PitchStretches notes = {0};
    size_t heard = SIZE_MAX; /* where the pitch changed, if that was before this stretch */
    for (size_t i = 0; i < stretches.count; i++) {
        PitchStretch stretch = stretches.at[i];
        heard = min_size(heard, stretch.first);
        if (i + 1 < stretches.count && is_overlap(track, stretch, stretches.at[i + 1])) {
            continue;
        }
        const PitchStretch *last = notes.count > 0 ? &notes.at[notes.count - 1] : NULL;
        const bool same = last != NULL && fabs(semitones_between(stretch.hz, last->hz)) < 0.5;
        stretch.onset = onset_of(track, heard, last == NULL ? 0 : last->first + SHORTEST);
        const double before_db =
            spread_of(track, level_db, same ? last->first : earlier(heard, LINGERING), heard).most;
        const bool struck = track.at[min_size(stretch.onset + 1, track.count - 1)].fresh_hz > 0;
        if (!is_glide(semitones, stretch) &&
            (struck ||
             spread_of(track, level_db, stretch.first, stretch.end).most > before_db - echo_db)) {
            add_repeats(arena, track, stretch, &notes);
        }
        heard = SIZE_MAX;
    }
    return notes;
}

static double nearest_rise_s(Vector rises_s, size_t *next, double time_s)
{
    const double early_s = 0.08;
    const double late_s = 0.04;
    while (*next < rises_s.count && rises_s.at[*next] < time_s - early_s) {
        ++*next;
    }
    return *next < rises_s.count && rises_s.at[*next] < time_s + late_s ? rises_s.at[(*next)++]
                                                                        : time_s;
}

/* A note ends with its pitch, or once it has died away. */
static TrackedNote heard_note(Arena *arena, PitchTrack track, PitchStretch note)
{
    const double dead_db = 30;
    const double top_db = spread_of(track, level_db, note.first, note.end).most;
    while (level_db(&track.at[note.end - 1]) < top_db - dead_db) {
        note.end--;
    }
    return (TrackedNote){(double)note.onset * TRACK_STEP_S, (double)note.end * TRACK_STEP_S,
                         pitch_of(arena, track, note), M_SQRT2 * db_to_amplitude(top_db)};
}

Melody melody_of(Arena *arena, PitchTrack track, Vector rises_s, double duration_s)
{
    const double shortest_s = (SHORTEST - 0.5) * TRACK_STEP_S;
    const Vector semitones = track_semitones(arena, track);
    const Vector stilled = vector_copy(arena, semitones.at, semitones.count);
    still_wide_vibrato(stilled);
    const PitchStretches found = cut_into_notes(arena, track, stilled);
    Melody melody = {0};
    LIST(Span) middles = {0};
    size_t next_rise = 0;
    for (const PitchStretch *each = found.at; each < found.at + found.count; each++) {
        TrackedNote note = heard_note(arena, track, *each);
        note.onset_s = nearest_rise_s(rises_s, &next_rise, note.onset_s);
        note.end_s = fmin(note.end_s, duration_s);
        while (melody.notes.count > 0 &&
               melody.notes.at[melody.notes.count - 1].onset_s > note.onset_s - shortest_s) {
            melody.notes.count--;
        }
        if (melody.notes.count > 0) {
            TrackedNote *last = &melody.notes.at[melody.notes.count - 1];
            last->end_s = last->end_s > note.onset_s - shortest_s ? note.onset_s : last->end_s;
        }
        if (note.end_s - note.onset_s > shortest_s) {
            LIST_ADD(arena, melody.notes, note);
            LIST_ADD(arena, middles,
                     (Span){each->first + SHORTEST,
                            earlier(each->end - each->first, SHORTEST + SHORTEST)});
        }
    }
    melody.vibrato = vibrato_in(arena, semitones, middles.at, middles.count);
    return melody;
}
