/* An answer whose first note is a tone with the wrong level over time. */
#include "check/stage/carrier.h"

/* Two envelopes differ when their levels are more than OTHER_LEVEL apart, as a share of the top.
 * They are the same when the levels stay within SAME_LEVEL. */
static const double OTHER_LEVEL = 0.04;
static const double SAME_LEVEL = 0.015;
/* One that is this far off is worth a sentence of its own. */
static const double FAR_LEVEL = 0.2;
/* A level that is steady for so long has no attack and no decay. */
static const double STEADY_S = 0.06;
/* A tone that holds for this share of our note is a note of its length. */
static const double WHOLE_NOTE = 0.9;

/* The level of each block, where the tone alone has 1. */
static Vector levels_over(const Carrier *carrier, Signal x, size_t count)
{
    Arena *arena = carrier->likeness.subject.arena;
    const Vector levels = block_levels(arena, x, carrier->blocks.size, count);
    const Vector tone = block_levels(arena, carrier->tone, carrier->blocks.size, count);
    for (size_t b = 0; b < count; b++) {
        levels.at[b] = tone.at[b] > 0 ? levels.at[b] / tone.at[b] : 0;
    }
    return levels;
}

typedef struct {
    Vector theirs, ours; /* where our top is 1 */
    size_t worst;
    double most; /* the difference there */
} LevelPair;

/* The answer's gain is that of most loud blocks, so that a fault in one place stays there. */
static LevelPair level_pair(const Carrier *carrier, const Likeness *ours, size_t count)
{
    Arena *arena = ours->subject.arena;
    const size_t samples = count * carrier->blocks.size;
    const bool grain = likeness_patch(ours)->stage.grain != NULL;
    const Signal y = grain ? render_all(ours, samples) : render_envelope(ours, samples);
    if (!grain) {
        signal_multiply(y, carrier->tone);
    }
    LevelPair levels = {levels_over(carrier, ours->subject.answer, count),
                        levels_over(carrier, y, count)};
    const double top = vector_peak(levels.ours);
    Vector ratios = vector_new(arena, count);
    ratios.count = 0;
    for (size_t b = 0; b < count; b++) {
        if (levels.ours.at[b] > top / 4 && levels.theirs.at[b] > 0) {
            ratios.at[ratios.count++] = levels.theirs.at[b] / levels.ours.at[b];
        }
    }
    if (ratios.count == 0 || !isfinite(top)) {
        levels.most = NAN;
        return levels;
    }
    signal_scale((Signal){levels.theirs.at, count}, 1 / top / vector_median(ratios));
    signal_scale((Signal){levels.ours.at, count}, 1 / top);
    for (size_t b = 0; b < count; b++) {
        const double off = fabs(levels.theirs.at[b] - levels.ours.at[b]);
        levels.worst = off > levels.most ? b : levels.worst;
        levels.most = fmax(off, levels.most);
    }
    return levels;
}

static bool is_steady(Vector levels)
{
    return range_of(levels) < SAME_LEVEL * vector_peak(levels);
}

static bool has_envelope(const Likeness *likeness)
{
    const Params *params = likeness->subject.params;
    return params->lab->stages(params).envelope != NULL;
}

static const Variant *envelope_mistake(const Carrier *carrier, Likeness ours, size_t count)
{
    Arena *arena = ours.subject.arena;
    const Hypothesis plain = ours.variants;
    const Variant *best = NULL;
    double least = SAME_LEVEL;
    for (size_t v = 0; v < ours.subject.variants.count; v++) {
        const Variant *variant = ours.subject.variants.at[v];
        if (variant->kind == MISTAKE &&
            (variant->stages.envelope != NULL || variant->stages.segments != NULL ||
             variant->stages.mix != NULL)) {
            const ArenaMark scratch = arena_mark(arena);
            ours.variants = with_variant(plain, variant);
            const double most = level_pair(carrier, &ours, count).most;
            best = most < CLEARLY_BETTER * least ? variant : best;
            least = best == variant ? most : least;
            arena_release(arena, scratch);
        }
    }
    return best;
}

/* How often the answer's level over ours turns round, by more than rounding or a corner does. */
static size_t count_swings(LevelPair levels)
{
    size_t turns = 0;
    double extreme = NAN;
    double direction = 1;
    for (size_t b = 0; b < levels.ours.count; b++) {
        if (levels.ours.at[b] < FAR_LEVEL) {
            continue;
        }
        const double ratio = levels.theirs.at[b] / levels.ours.at[b];
        if (direction * (extreme - ratio) > 2 * OTHER_LEVEL) {
            direction = -direction;
            turns++;
        }
        extreme = direction * (extreme - ratio) > 0 ? extreme : ratio;
    }
    return turns / 2;
}

static const char *plainest_difference(LevelPair levels, bool whole_note)
{
    const size_t last = levels.ours.count - 1;
    const double *theirs = levels.theirs.at;
    const double *ours = levels.ours.at;
    if (ours[last] < 1 - FAR_LEVEL &&
        theirs[last] > (1 - SAME_LEVEL) * vector_peak(levels.theirs)) {
        return " Yours does not decay.";
    }
    if (theirs[0] > ours[0] + FAR_LEVEL) {
        return " Yours starts too high: look at the attack.";
    }
    if (whole_note && theirs[last] > ours[last] + FAR_LEVEL) {
        return " Yours ends too high: look at how it dies away.";
    }
    return "";
}

static StageFault describe_envelope(const Carrier *carrier, const Likeness *ours, LevelPair levels,
                                    bool whole_note)
{
    enum { FEWEST_SWINGS = 3 };
    Arena *arena = ours->subject.arena;
    const Params *params = ours->subject.params;
    const char *evidence = string_printf(
        arena, "Near %.3g s your level is %.2f and ours %.2f, where our top is 1.%s",
        ((double)levels.worst + 0.5) * (double)carrier->blocks.size / ours->subject.answer.fs,
        levels.theirs.at[levels.worst], levels.ours.at[levels.worst], about_ours(ours));
    /* These move the level too, so the fault could be in either stage. */
    if (chain_has(params, &COMPRESSOR) || chain_has(params, &EXPANDER) ||
        chain_has(params, &REVERB)) {
        return (StageFault){0};
    }
    if (variant_named(&ours->subject, "tremolo-clock") != NULL &&
        count_swings(levels) >= FEWEST_SWINGS) {
        return (StageFault){"wrong-tremolo",
                            string_printf(arena,
                                          "The tone's level does not swing as ours does. %s A "
                                          "tremolo multiplies by 1 + depth*sin(2*pi*rate*t).",
                                          evidence)};
    }
    return (StageFault){
        "wrong-envelope",
        string_printf(
            arena,
            "The envelope is not ours. %s%s Plot yours alone, and hold it against the formula.",
            evidence, plainest_difference(levels, whole_note))};
}

/* Values that are the student's own say what the envelope should be only once they are found. */
static bool knows_envelope(const Carrier *carrier, const Likeness *ours)
{
    const Patch *patch = likeness_patch(ours);
    const bool own_values = ours->free.names.count > 0 || ours->free.durations;
    return !own_values || (patch->stage.segments == NULL && patch->stage.grain == NULL) ||
           (ours->fitted && !carrier->heard && carrier->likeness.binding);
}

static StageFault compare_envelopes(const Carrier *carrier, const Likeness *ours)
{
    const BlockFit blocks = carrier->blocks;
    const Patch *patch = likeness_patch(ours);
    const size_t note = min_size(first_note_count(ours) / blocks.size, blocks.left.count);
    const bool open_end = ours->free.durations && patch->stage.segments == NULL;
    /* Where a note's length is the student's own, a silence may be a rest, and a fall its end. */
    const size_t count = open_end ? (size_t)(WHOLE_NOTE * (double)min_size(blocks.sounds, note))
                                  : min_size(blocks.held, note);
    const bool whole_note = (double)count >= WHOLE_NOTE * (double)note && !open_end;
    if (count < 2 || !knows_envelope(carrier, ours)) {
        return (StageFault){0};
    }
    const LevelPair levels = level_pair(carrier, ours, count);
    if (!(levels.most > OTHER_LEVEL)) {
        return (StageFault){0};
    }
    const Variant *mistake = envelope_mistake(carrier, *ours, count);
    if (mistake != NULL && (whole_note || patch->stage.segments == NULL)) {
        return (StageFault){mistake->id, mistake->message, true};
    }
    /* A note of another length has other segments, and rightly. */
    return whole_note || patch->stage.segments == NULL
               ? describe_envelope(carrier, ours, levels, whole_note)
               : (StageFault){0};
}

StageFault find_envelope_fault(Likenesses likenesses)
{
    const Likeness *first = &likenesses.at[0];
    if (!has_envelope(first) && likeness_patch(first)->stage.grain == NULL) {
        return (StageFault){0};
    }
    const Carrier carrier = find_carrier(likenesses, TIMES_SLOW);
    /* A tone that was only heard may have taken in what is added to it. */
    const StageFault added =
        carrier.blocks.held == 0 || carrier.heard ? find_added_signal(likenesses) : (StageFault){0};
    if (added.id != NULL || carrier.blocks.held == 0) {
        return added;
    }
    if (carrier.mistake != NULL) {
        return (StageFault){carrier.mistake->id, carrier.mistake->message, true};
    }
    /* A tone that was only heard has any tremolo in its level, and ours has it in the tone. */
    const bool effects = variant_named(&first->subject, "tremolo-clock") != NULL;
    const StageFault fault =
        effects && carrier.heard && chain_has(first->subject.params, &TREMOLO)
            ? (StageFault){0}
            : compare_envelopes(&carrier, carrier.likeness.binding ? &carrier.likeness : first);
    const Signal x = first->subject.answer;
    const Variant *none = variant_named(&first->subject, "no-envelope");
    if (!fault.exact && none != NULL &&
        carrier.blocks.sounds * carrier.blocks.size >= sample_count(STEADY_S, x.fs) &&
        is_steady(levels_over(&carrier, x, carrier.blocks.sounds))) {
        return (StageFault){
            none->id,
            string_printf(
                first->subject.arena, "The tone begins at full level, and keeps it for %.2g s. %s",
                (double)(carrier.blocks.sounds * carrier.blocks.size) / x.fs, none->message),
            true};
    }
    return fault;
}
