/* The first note's pitch, and where its oscillators start, on the source's instrument. Least
 * squares finds a drive from anywhere. */
#include "check/free/gain.h"
#include "check/free/trial/trial.h"
#include "check/variants/shared.h"
#include "distortion/distortion.h"

enum { OPENING = 1024 }; /* samples */

/* Starts that leave less than this share of the opening's energy are the student's. */
static const double FOUND = 1e-5;
/* Two pitches that differ by less than this share are not both worth trying. */
static const double SAME_PITCH = 0.001;

/* In one note, another level is just another drive. Only the whole tune shows whether each note was
 * normalised. */
static void try_normalised_notes(const Subject *subject, Params *params, Hypothesis *variants)
{
    Freedom drive = {.volumes = true};
    LIST_ADD(subject->arena, drive.names, "drive");
    const Params *even = with_even_volumes(subject->arena, params, &drive);
    if (even == NULL || score_owner(params)->score.count < 2) {
        return;
    }
    const Hypothesis plain = *variants;
    const Trial unread = trial_new(subject, even, subject->answer, &drive, &plain);
    double least = MUCH_BETTER * unread.error;
    if (fits(&unread.subject, &unread.hypothesis, horizon_of(&unread))) {
        return;
    }
    for (size_t v = 0; v < subject->variants.count; v++) {
        if (string_equal(subject->variants.at[v]->id, "note-peak")) {
            const Hypothesis read = with_variant(plain, subject->variants.at[v]);
            Trial trial = trial_new(subject, even, subject->answer, &drive, &read);
            const double error =
                refine_tweaks(&trial.subject, &trial.hypothesis, horizon_of(&trial));
            if (error < least) {
                least = error;
                *variants = read;
                set_number(params, "drive", number(trial_params(&trial), "drive"));
            }
        }
    }
}

/* The values and the readings that match a note's first samples best so far. */
typedef struct {
    const Listener *listener;
    Freedom drive;
    Trial best;
} Audition;

static void try_opening(Audition *audition, const Params *start, const Hypothesis *variants)
{
    const Listener *listener = audition->listener;
    Trial trial = trial_new(listener->subject, start, signal_slice(listener->x, 0, OPENING),
                            &audition->drive, variants);
    if (trial.error < HOPELESS && trial.hypothesis.tweak_count > 0) {
        trial.error = refine_tweaks(&trial.subject, &trial.hypothesis, horizon_of(&trial));
    }
    audition->best = trial.error < MUCH_BETTER * audition->best.error ? trial : audition->best;
}

/* No reading, and then each with this id. */
static Variants readings_named(const Listener *listener, const char *id)
{
    const Variants all = listener->subject->variants;
    Variants named = {0};
    LIST_ADD(listener->arena, named, NULL);
    for (size_t v = 0; v < all.count; v++) {
        if (string_equal(all.at[v]->id, id)) {
            LIST_ADD(listener->arena, named, all.at[v]);
        }
    }
    return named;
}

/* Where the source's oscillators start. One at a time, a wrong start can seem the better. */
static void try_starts(Audition *audition, const Params *start)
{
    const Variants firsts = readings_named(audition->listener, "phase1");
    const Variants seconds = readings_named(audition->listener, "phase2");
    for (size_t i = 0; i < firsts.count * seconds.count && audition->best.error > FOUND; i++) {
        const Variant *pair[] = {firsts.at[i / seconds.count], seconds.at[i % seconds.count]};
        Hypothesis variants = {0};
        for (size_t k = 0; k < COUNT_OF(pair); k++) {
            variants = pair[k] == NULL ? variants : with_variant(variants, pair[k]);
        }
        try_opening(audition, start, &variants);
    }
}

void guess_distortion(Listener *listener, const Params *asked)
{
    Audition audition = {listener, .best.error = INFINITY};
    if (frees_name(listener->loose, "drive")) {
        LIST_ADD(listener->arena, audition.drive.names, "drive");
        listener->finish = try_normalised_notes;
    }
    const double known_hz = hear_known_note_hz(listener, asked);
    for (size_t i = 0; i < 2 && audition.best.error > NEAR; i++) {
        const double hz = i == 0 ? known_hz : hear_pitch_hz(listener->arena, listener->x);
        if (hz >= 1 && (i == 0 || fabs(hz / known_hz - 1) > SAME_PITCH)) {
            Params *start = params_copy(listener->arena, asked);
            take_pitch(listener, start, hz);
            try_starts(&audition, start);
        }
    }
    if (!isfinite(audition.best.error)) {
        return;
    }
    /* So far off, a mistake is likelier than any reading. */
    if (audition.best.error > NEAR && known_hz >= 1) {
        take_pitch(listener, offer(listener, asked), known_hz);
        return;
    }
    listener->variants = trial_variants(&audition.best);
    take_index_from_one(listener);
    try_opening(&audition, trial_params(&audition.best), &listener->variants);
    listener->variants = trial_variants(&audition.best);
    offer(listener, trial_params(&audition.best));
}

/* The drive, from a recording x and the answer y. The curve is y = x/(p·(1 + k·|x|)) for some p. So
 * where x > 0, x = p·y + p·k·x·y, which is linear in p and p·k and is solved for them here. Only
 * those samples are used because a student may have left out abs(). The negative half then has a
 * pole, across which least squares could not move the drive. */
void guess_drive(Listener *listener, const Params *asked)
{
    if (!is_set(asked, "input")) {
        return;
    }
    const Signal x = signal_slice(asked->input, 0, listener->x.count);
    double yy = 0;
    double xyy = 0;
    double xxyy = 0;
    double xy = 0;
    double xxy = 0;
    for (size_t n = 0; n < x.count; n++) {
        const double in = x.at[n];
        const double out = in > 0 ? listener->x.at[n] : 0;
        yy += out * out;
        xyy += in * out * out;
        xxyy += in * in * out * out;
        xy += in * out;
        xxy += in * in * out;
    }
    const double k = (yy * xxy - xyy * xy) / (xxyy * xy - xyy * xxy);
    if (k > 0 && isfinite(k)) {
        take_number(listener, offer(listener, asked), "drive", drive_of(k / (2 + k)));
    }
}
