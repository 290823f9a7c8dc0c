/* From a sketch to notes that a lab can play: on whole samples, on keys, and with the readings of
 * time and pitch that the sketch shows. */
#include "check/free/sketch/sketch.h"

/* A pitch this close to a key's is that key, from a table or on a stretched time axis. */
static const double NEAR_KEY = 0.003;
/* A sketch's pitch is so exact that a note's last period is within this many samples. */
static const double DRIFT = 0.03;

/* Whether it is linspace(0, T, N) with its end point, on which a part of a sample in T moves the
 * pitch. */
static bool stretches_time(const Variant *variant)
{
    return variant->role == ROLE_CLOCK && variant->stages.note != NULL && variant->amount == 1;
}

/* A note ends where the nearest other begins or the tune ends, if that is within rounding. */
static void join_notes(HeardNotes notes, size_t count)
{
    for (HeardNote *heard = notes.at; heard < notes.at + notes.count; heard++) {
        const size_t end = heard->end;
        double least = JOINED;
        for (size_t i = 0; i <= notes.count; i++) {
            const size_t next = i < notes.count ? notes.at[i].onset : count;
            const double gap = fabs((double)next - (double)end);
            heard->end = gap < least ? next : heard->end;
            least = fmin(least, gap);
        }
    }
}

/* By how many samples the stroke's tone is ahead of the note's at its end. */
static double drift(const Patch *patch, SketchStroke stroke, Note note)
{
    return (stroke.pitch * patch->fs / patch->stage.pitch_hz(patch, note.f0_hz) - 1) *
           stroke.length;
}

/* Adds the note table that leaves the least drift beside the one that is expected, and returns the
 * RMS of that. */
static double choose_table(const Subject *subject, const Params *params,
                           const SketchStroke *strokes, HeardNotes notes, double expected,
                           Hypothesis *variants)
{
    const Hypothesis start = *variants;
    double least = INFINITY;
    for (size_t v = 0; v <= subject->variants.count; v++) {
        const Variant *table = v == 0 ? NULL : subject->variants.at[v - 1];
        if (table != NULL && (table->role != ROLE_CLOCK || table->stages.pitch_hz == NULL)) {
            continue;
        }
        const Hypothesis tried = table == NULL ? start : with_variant(start, table);
        const Patch *patch = hypothesis_patch(subject->arena, &tried, params, 0, NULL);
        double sum = 0;
        for (size_t i = 0; i < notes.count; i++) {
            sum += pow(drift(patch, strokes[i], notes.at[i].note) - expected, 2);
        }
        *variants = sum < MUCH_BETTER * least ? tried : *variants;
        least = sum < MUCH_BETTER * least ? sum : least;
    }
    return sqrt(least / (double)notes.count);
}

/* The volume at which the patch's note is as loud as the stroke. */
static double volume_of(const Timbre *timbre, const Patch *patch, SketchStroke stroke,
                        HeardNote heard)
{
    const ArenaMark scratch = arena_mark(patch->arena);
    const Sketch alone = {.at = {stroke}, .count = 1};
    const Signal sound = play_note(patch, heard.note);
    const Spots spots = every_sample(patch->arena, heard.onset, heard.onset + sound.count);
    const double volume =
        sqrt(signal_energy(sketch_sound(timbre, &alone, spots)) / signal_energy(sound));
    arena_release(patch->arena, scratch);
    return volume;
}

HeardNotes notes_of(const Timbre *timbre, const Sketch *sketch, const Params *params, size_t count,
                    Hypothesis *variants)
{
    const Subject *subject = timbre->subject;
    const double fs = subject->answer.fs;
    const double early = sketch->at[0].onset < -0.5; /* a sample, with an index from 1 */
    SketchStroke strokes[MOST_STROKES];
    HeardNotes notes = {0};
    for (const SketchStroke *stroke = sketch->at; stroke < sketch->at + sketch->count; stroke++) {
        if (!stroke->is_echo) {
            const double hz = stroke->pitch * fs;
            const double key_hz = nearest_key_hz(hz);
            const size_t onset = sample_count(fmax(stroke->onset + early, 0), 1);
            strokes[notes.count] = *stroke;
            LIST_ADD(subject->arena, notes,
                     (HeardNote){plain_note(fabs(hz / key_hz - 1) < NEAR_KEY ? key_hz : hz,
                                            stroke->length / fs),
                                 onset, onset + sample_count(stroke->length, 1)});
        }
    }
    join_notes(notes, count);
    Hypothesis even =
        early > 0 ? with_first_variant(subject, *variants, counts_from_one) : *variants;
    Hypothesis stretched = with_first_variant(subject, *variants, stretches_time);
    const bool is_even =
        choose_table(subject, params, strokes, notes, 0, &even) < DRIFT || early > 0;
    choose_table(subject, params, strokes, notes, 1, &stretched);
    *variants = is_even ? even : stretched;
    const Patch *patch = hypothesis_patch(subject->arena, variants, params, SIZE_MAX, NULL);
    for (size_t i = 0; i < notes.count; i++) {
        HeardNote *heard = &notes.at[i];
        const double steps = (double)(heard->end - heard->onset) - 1;
        if (!is_even) {
            heard->note.duration_s =
                steps * (1 + drift(patch, strokes[i], heard->note) / strokes[i].length) / fs;
        }
        const double round_s = round_time_s(heard->note.duration_s, fs);
        if (is_even || fabs(round_s - heard->note.duration_s) * fs < DRIFT) {
            heard->note.duration_s = round_s;
        }
        heard->note.volume = volume_of(timbre, patch, strokes[i], *heard);
    }
    return notes;
}

/* Whether it is a mistake in each note's harmonics, which a sketch can follow. */
static bool changes_instrument(const Variant *variant)
{
    return variant->kind == MISTAKE && variant->stages.harmonic != NULL;
}

Hypothesis sketch_tune(const Subject *subject, const Params *params, Depth depth, Texture texture,
                       Tune *tune)
{
    const size_t start = min_size(first_horizon(subject), subject->answer.count);
    for (size_t v = 0; v <= subject->variants.count; v++) {
        const Variant *variant = v == 0 ? NULL : subject->variants.at[v - 1];
        if (variant != NULL && (depth == READINGS_ONLY || !changes_instrument(variant))) {
            continue;
        }
        const Hypothesis tried = v == 0 ? (Hypothesis){0} : with_variant((Hypothesis){0}, variant);
        *tune = (Tune){timbre_of(subject, params, &tried), {texture}};
        tune->reached = pursue(&tune->timbre, subject->answer.count, &tune->sketch);
        if (tune->reached >= start) {
            return tried;
        }
    }
    return (Hypothesis){0};
}

static bool is_whole(const Tune *tune)
{
    return tune->reached == tune->timbre.subject->answer.count && tune->sketch.count > 0;
}

HeardNotes hear_voices(const Subject *subject, const Params *instrument, Depth depth,
                       Hypothesis *variants)
{
    const size_t count = subject->answer.count;
    Tune tune = {0};
    /* Where the lab has echoes, those are no further voices. */
    if (patch_of(subject->arena, instrument)->stage.echoes != NULL) {
        sketch_tune(subject, instrument, depth, ECHOES, &tune);
    }
    if (tune.reached == count) {
        return (HeardNotes){0};
    }
    *variants = sketch_tune(subject, instrument, depth, VOICES, &tune);
    if (!is_whole(&tune)) {
        return (HeardNotes){0};
    }
    /* The first sketch shows the readings of time and pitch. The notes come from a second one,
     * which is made with those readings. */
    notes_of(&tune.timbre, &tune.sketch, instrument, count, variants);
    tune = (Tune){timbre_of(subject, instrument, variants)};
    tune.reached = pursue(&tune.timbre, count, &tune.sketch);
    Hypothesis read = *variants;
    return is_whole(&tune) ? notes_of(&tune.timbre, &tune.sketch, instrument, count, &read)
                           : (HeardNotes){0};
}
