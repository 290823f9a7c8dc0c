/* linspace(0, T, N) stretches a note by up to two samples, each note by its own share. A free pitch
 * takes up most of that, but not what it does to the rates that the handout fixes, as that of an FM
 * note's index. So this finds each note's stretch, and holds the pitch at which it sounds. */
#include "check/free/tune/tune.h"

/* T·fs − N is within this many samples of 0. */
static const double MOST_EXCESS = 1.5;
/* A note shows its stretch when a sample more changes it by this share of its energy. */
static const double SHOWS = 1e-13;

/* A note as it was heard, and the time axis that it is to be played on. */
typedef struct {
    const Subject *subject;
    const Params *params;
    const Hypothesis *variants;
    const Patch *patch;
    double end_points; /* 1 where the last sample is at T, and else 0 */
    Note note;         /* with the pitch at which it sounds */
    Signal x;
} Retiming;

static Note with_excess(const Retiming *retiming, double excess)
{
    const Patch *patch = retiming->patch;
    const double count = (double)retiming->x.count;
    Note note = retiming->note;
    note.duration_s = (count + excess) / patch->fs;
    note.f0_hz *= (count - retiming->end_points) / (count + excess);
    return with_length(patch, note, retiming->x.count);
}

static double error_at(const Retiming *retiming, double excess)
{
    Subject player = *retiming->subject;
    const ArenaMark scratch = arena_mark(player.arena);
    Note note = with_excess(retiming, excess);
    note.volume = 1;
    player.params = playing(player.arena, retiming->params, note);
    player.answer = retiming->x;
    player.reference = (Signal){0};
    const size_t count = retiming->x.count;
    const double error =
        match_signal(&player, view_render(&player, retiming->variants, count), count).error;
    arena_release(player.arena, scratch);
    return error;
}

/* The lowest point of the parabola through three errors. */
static double best_excess(const Retiming *retiming)
{
    const double errors[] = {error_at(retiming, -1), error_at(retiming, 0), error_at(retiming, 1)};
    const double curvature = errors[0] - 2 * errors[1] + errors[2];
    const double lowest = curvature > SHOWS ? (errors[0] - errors[2]) / (2 * curvature) : 0;
    return fmin(fmax(lowest, -MOST_EXCESS), MOST_EXCESS);
}

Params *retimed(const Subject *subject, const Params *params, Hypothesis *variants,
                const Variant *spread)
{
    Arena *arena = subject->arena;
    const Patch *before = hypothesis_patch(arena, variants, score_owner(params), 0, NULL);
    const Variant *former = NULL;
    for (size_t i = 0; i < variants->variant_count; i++) {
        const Variant *variant = variants->variants[i];
        former = spreads_time(variant) ? variant : former;
        if (variant != former && string_equal(variant->id, spread->id)) {
            return NULL;
        }
    }
    *variants = with_variant(*variants, spread);
    Params *changed = params_copy(arena, params);
    const Score score = score_owner(changed)->score;
    const Patch *patch = hypothesis_patch(arena, variants, score_owner(changed), 0, NULL);
    size_t onset = 0;
    for (Note *note = score.at; note < score.at + score.count; note++) {
        const size_t count = before->stage.length(before, *note);
        Retiming retiming = {subject,
                             params,
                             variants,
                             patch,
                             spread->amount,
                             *note,
                             signal_slice(subject->answer, onset, count)};
        if (!is_rest(*note) && retiming.x.count == count && count > LENGTH_SLACK) {
            retiming.note.f0_hz *=
                former == NULL ? 1
                               : note->duration_s * patch->fs / ((double)count - former->amount);
            *note = with_excess(&retiming, best_excess(&retiming));
        }
        onset += count;
    }
    return changed;
}
