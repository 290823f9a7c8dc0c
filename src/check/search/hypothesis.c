#include "check/search/hypothesis.h"

#include "base/limits.h"
#include "check/search/work.h"

#include <string.h>

Params *score_owner(const Params *params)
{
    while (params->source != NULL) {
        params = params->source;
    }
    return (Params *)params;
}

static void add_value_knobs(Arena *arena, Knobs *knobs, const Value *value)
{
    enum { MOST_OF_A_LIST = 40 };
    const Param *param = value->param;
    const Strings items =
        string_split(arena, param->items == NULL ? param->name : param->items, "|");
    const double largest = vector_peak(value->numbers);
    for (size_t i = 0; i < min_size(value->numbers.count, MOST_OF_A_LIST); i++) {
        const double expected = value->numbers.at[i];
        const bool angle = param->unit == UNIT_RADIANS || param->estimate == AS_OPEN;
        const char *label = items.count > 1 ? items.at[i]
                            : value->numbers.count == 1
                                ? items.at[0]
                                : string_printf(arena, "%s %zu", items.at[0], i + 1);
        LIST_ADD(arena, *knobs,
                 (Knob){param->estimate == AS_LENGTH ? KNOB_LENGTH : KNOB_VALUE, param->name, label,
                        i, i + 1 == param->plain_item ? UNIT_NONE : param->unit, param->min,
                        param->max, expected,
                        angle || largest == 0 ? 1
                        : expected == 0       ? largest
                                              : fabs(expected),
                        param->estimate, value->numbers.count > 1, .name = param->name});
    }
}

static void add_chain_knobs(Arena *arena, Knobs *knobs, const Value *value)
{
    for (size_t i = 0; i < value->chain.count * EFFECT_ARGUMENTS; i++) {
        const Effect effect = value->chain.at[i / EFFECT_ARGUMENTS];
        const Param *param = &effect.kind->arguments[i % EFFECT_ARGUMENTS];
        const double expected = effect.arguments[i % EFFECT_ARGUMENTS];
        if (param->name != NULL) {
            LIST_ADD(arena, *knobs,
                     (Knob){KNOB_ARGUMENT, value->param->name,
                            string_printf(arena, "%s %s", effect.kind->name, param->name), i,
                            param->unit, param->min, param->max, expected,
                            expected == 0 ? 1 : fabs(expected), AS_VALUE,
                            .name = string_printf(arena, "%s:%s", effect.kind->name, param->name)});
        }
    }
}

/* Far enough out, a lab imitates anything, and an estimate there tells nothing. */
static void narrow_range(Knob *knob)
{
    const double most_times = 12;
    const double most_db = 40;
    if (knob->unit == UNIT_HZ && knob->expected > 0) {
        knob->min = fmax(knob->min, knob->expected / most_times);
        knob->max = fmin(knob->max, knob->expected * most_times);
    } else if (knob->unit == UNIT_DB) {
        knob->min = knob->expected - most_db;
        knob->max = knob->expected + most_db;
    } else if (knob->unit == UNIT_NONE) {
        knob->min = fmax(knob->min, -most_times * knob->scale);
        knob->max = fmin(knob->max, most_times * knob->scale);
    }
}

/* A score's knobs stand for no one flag; their names are those that a diagnosis gives them. */
static void add_score_knobs(Arena *arena, Knobs *knobs, Score score)
{
    const double shortest_s = 1e-4;
    const double longest_s = 1e6;
    const double f0_hz = first_pitch_hz(score);
    const double duration_s = score.count > 0 ? score.at[0].duration_s : 0;
    if (f0_hz > 0) {
        LIST_ADD(arena, *knobs,
                 (Knob){KNOB_PITCH, "f0", score.count == 1 ? "f0" : "first note's pitch", 0,
                        UNIT_HZ, 1, MAX_RATE_HZ, f0_hz, f0_hz, AS_PITCH});
    }
    if (duration_s > 0) {
        LIST_ADD(arena, *knobs,
                 (Knob){KNOB_LENGTH, "duration",
                        score.count == 1 ? "duration" : "first note's duration", 0, UNIT_SECONDS,
                        shortest_s, longest_s, duration_s, duration_s, AS_VALUE});
    }
}

static void add_knobs(Arena *arena, Knobs *knobs, Values values)
{
    for (size_t i = 0; i < values.count; i++) {
        const Value *value = &values.at[i];
        if (is_smooth(value->param->estimate) && value->origin != UNSET) {
            (value->param->kind == PARAM_CHAIN ? add_chain_knobs : add_value_knobs)(arena, knobs,
                                                                                    value);
        }
    }
}

Knobs knobs_of(Arena *arena, const Params *params)
{
    Knobs knobs = {0};
    add_knobs(arena, &knobs, params->values);
    const size_t own_count = knobs.count;
    add_knobs(arena, &knobs, params->source == NULL ? (Values){0} : params->source->values);
    for (Knob *knob = knobs.at; knob < knobs.at + knobs.count; knob++) {
        narrow_range(knob);
        knob->upstream = knob >= knobs.at + own_count;
    }
    add_score_knobs(arena, &knobs, score_owner(params)->score);
    return knobs;
}

/* NULL for a knob that moves a whole score. */
static double *knob_address(const Knob *knob, const Params *params)
{
    params = knob->upstream ? params->source : params;
    if (knob->kind == KNOB_ARGUMENT) {
        const Chain chain = value_of(params->values, knob->flag)->chain;
        return &chain.at[knob->index / EFFECT_ARGUMENTS].arguments[knob->index % EFFECT_ARGUMENTS];
    }
    const bool own = knob->kind == KNOB_VALUE || knob->estimation == AS_LENGTH;
    return own ? &numbers(params, knob->flag).at[knob->index] : NULL;
}

double knob_value(const Knob *knob, const Params *params)
{
    const double *address = knob_address(knob, params);
    return address == NULL ? knob->expected : *address;
}

static void apply_tweak(Params *params, Tweak tweak)
{
    double *address = knob_address(tweak.knob, params);
    if (address != NULL) {
        if (tweak.knob->balance > 0) {
            numbers(params, tweak.knob->flag).at[tweak.knob->balance - 1] += *address - tweak.value;
        }
        *address = tweak.value;
        return;
    }
    const Score score = tweak.knob->kind == KNOB_LEVEL ? (Score){0} : score_owner(params)->score;
    for (Note *note = score.at; note < score.at + score.count; note++) {
        double *value = tweak.knob->kind == KNOB_PITCH ? &note->f0_hz : &note->duration_s;
        *value = *value / tweak.knob->expected * tweak.value;
    }
}

static void apply_edit(Arena *arena, Score *score, Edit edit)
{
    if (edit.kind == EDIT_SAMPLES) {
        for (Note *note = score->at; note < score->at + score->count; note++) {
            note->extra_samples +=
                note->duration_s == edit.note.duration_s ? edit.note.extra_samples : 0;
        }
        return;
    }
    if (edit.kind == EDIT_DELETE) {
        score->count--;
        memmove(&score->at[edit.index], &score->at[edit.index + 1],
                (score->count - edit.index) * sizeof(Note));
        return;
    }
    if (edit.kind == EDIT_INSERT) {
        LIST_ADD(arena, *score, edit.note);
        memmove(&score->at[edit.index + 1], &score->at[edit.index],
                (score->count - 1 - edit.index) * sizeof(Note));
    }
    score->at[edit.index] = edit.note;
}

/* Variants take effect in their lab's order, whichever the search met first. NULL starts and ends.
 */
static const Variant *next_in_rank(const Hypothesis *hypothesis, const Variant *last)
{
    const Variant *next = NULL;
    for (size_t i = 0; i < hypothesis->variant_count; i++) {
        const Variant *each = hypothesis->variants[i];
        if ((last == NULL || each->rank > last->rank) &&
            (next == NULL || each->rank < next->rank)) {
            next = each;
        }
    }
    return next;
}

Params *hypothesis_params(Arena *arena, const Hypothesis *hypothesis, const Params *base,
                          size_t answer_count)
{
    Params *params = params_copy(arena, base);
    for (size_t i = 0; i < hypothesis->edit_count; i++) {
        apply_edit(arena, &score_owner(params)->score, hypothesis->edits[i]);
    }
    for (size_t i = 0; i < hypothesis->tweak_count; i++) {
        apply_tweak(params, hypothesis->tweaks[i]);
    }
    for (const Variant *variant = NULL; (variant = next_in_rank(hypothesis, variant)) != NULL;) {
        if (variant->change != NULL) {
            variant->change((Change){arena, variant->upstream ? params->source : params, variant,
                                     (double)answer_count / sample_rate(params)});
        }
    }
    return params;
}

Patch *hypothesis_patch(Arena *arena, const Hypothesis *hypothesis, const Params *params,
                        size_t max_count, size_t *work)
{
    Patch *patch = patch_of(arena, params);
    if (work != NULL) {
        meter_patch(patch, work);
    }
    for (const Variant *variant = NULL; (variant = next_in_rank(hypothesis, variant)) != NULL;) {
        patch_replace(patch, &variant->stages, variant);
    }
    shift_levels(patch, hypothesis);
    for (Patch *link = patch; link != NULL; link = link->source) {
        link->max_count = max_count;
    }
    return patch;
}

Hypothesis with_variant(Hypothesis hypothesis, const Variant *variant)
{
    size_t i = 0;
    while (i < hypothesis.variant_count && !string_equal(hypothesis.variants[i]->id, variant->id)) {
        i++;
    }
    if (i < MAX_VARIANTS) {
        hypothesis.variants[i] = variant;
        hypothesis.variant_count = max_size(hypothesis.variant_count, i + 1);
    }
    return hypothesis;
}

Hypothesis without_variant(Hypothesis hypothesis, size_t index)
{
    for (hypothesis.variant_count--; index < hypothesis.variant_count; index++) {
        hypothesis.variants[index] = hypothesis.variants[index + 1];
    }
    return hypothesis;
}

Hypothesis with_tweak(Hypothesis hypothesis, const Knob *knob, double value)
{
    size_t i = 0;
    while (i < hypothesis.tweak_count && hypothesis.tweaks[i].knob != knob) {
        i++;
    }
    if (i < MAX_TWEAKS && isfinite(value)) {
        hypothesis.tweaks[i] = (Tweak){knob, fmin(fmax(value, knob->min), knob->max)};
        hypothesis.tweak_count = max_size(hypothesis.tweak_count, i + 1);
    }
    return hypothesis;
}

Hypothesis without_tweak(Hypothesis hypothesis, size_t index)
{
    for (hypothesis.tweak_count--; index < hypothesis.tweak_count; index++) {
        hypothesis.tweaks[index] = hypothesis.tweaks[index + 1];
    }
    return hypothesis;
}

Hypothesis with_edit(Hypothesis hypothesis, Edit edit)
{
    if (hypothesis.edit_count < MAX_EDITS) {
        hypothesis.edits[hypothesis.edit_count++] = edit;
    }
    return hypothesis;
}

bool holds_variant(const Hypothesis *hypothesis, const Variant *variant)
{
    for (size_t i = 0; i < hypothesis->variant_count; i++) {
        if (hypothesis->variants[i] == variant) {
            return true;
        }
    }
    return false;
}

size_t mistake_count(const Hypothesis *hypothesis)
{
    size_t count = 0;
    for (size_t i = 0; i < hypothesis->variant_count; i++) {
        count +=
            hypothesis->variants[i]->kind == MISTAKE || hypothesis->variants[i]->kind == NO_CHOICE;
    }
    return count;
}

double tweaked_value(const Hypothesis *hypothesis, const Knob *knob)
{
    for (size_t i = 0; i < hypothesis->tweak_count; i++) {
        if (hypothesis->tweaks[i].knob == knob) {
            return hypothesis->tweaks[i].value;
        }
    }
    return knob->expected;
}

/* FNV-1a. */
static uint64_t hashed(uint64_t hash, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
    }
    return hash;
}

static uint64_t hashed_pair(uint64_t hash, const char *name, double value)
{
    return hashed(hashed(hash, name, strlen(name)), &value, sizeof value);
}

uint64_t hypothesis_key(const Hypothesis *hypothesis, size_t horizon)
{
    uint64_t hash = hashed_pair(0xcbf29ce484222325U, "horizon", (double)horizon);
    for (size_t i = 0; i < hypothesis->variant_count; i++) {
        hash =
            hashed_pair(hash, hypothesis->variants[i]->id, (double)hypothesis->variants[i]->rank);
    }
    for (const Tweak *tweak = hypothesis->tweaks;
         tweak < hypothesis->tweaks + hypothesis->tweak_count; tweak++) {
        const Knob *knob = tweak->knob;
        const double parts[] = {knob->kind, (double)knob->index, knob->expected, knob->upstream,
                                (double)knob->balance};
        hash = hashed(hashed_pair(hash, knob->flag, tweak->value), parts, sizeof parts);
    }
    for (const Edit *edit = hypothesis->edits; edit < hypothesis->edits + hypothesis->edit_count;
         edit++) {
        const double parts[] = {edit->kind,
                                (double)edit->index,
                                edit->note.f0_hz,
                                edit->note.duration_s,
                                edit->note.volume,
                                (double)edit->note.voice,
                                edit->note.extra_samples};
        hash = hashed(hash, parts, sizeof parts);
    }
    return hash ^ hash >> 32;
}
