#include "check/free/contrast.h"

#include "lab/chain.h"

#include "check/diagnosis.h"
#include "check/free/settings.h"
#include "check/free/trial/trial.h"

#include <stdint.h>

/* A set of things that can differ: a bit for each of the notes' three facets, and one for each
 * flag. */
typedef uint64_t Differences;
enum { PITCHES = 1, DURATIONS = 2, VOLUMES = 4, NOTES = 7, FIRST_FLAG = 3 };
enum { MOST_GROUPS = 6, MOST_WRONG_NOTES = 4 };

/* The values that were found may be making up for a reading of the time axis. Once they are put
 * back, the lack of that reading leaves less than this share of the energy. */
static const double CLOCK_LEAVES = 1e-3;

static Differences flag_bit(size_t index)
{
    return (Differences)1 << (FIRST_FLAG + index);
}

static double facet_of(Note note, Differences facet)
{
    return facet == PITCHES ? note.f0_hz : facet == DURATIONS ? note.duration_s : note.volume;
}

static Differences differences(const Params *found, const Params *asked, const Freedom *free)
{
    const Score theirs = score_owner(found)->score;
    const Score ours = score_owner(asked)->score;
    Differences set = theirs.count == ours.count || free->pitches ? 0 : NOTES;
    for (size_t i = 0; theirs.count == ours.count && i < ours.count; i++) {
        for (Differences facet = PITCHES; facet < NOTES; facet *= 2) {
            set |= facet_of(theirs.at[i], facet) != facet_of(ours.at[i], facet) ? facet : 0;
        }
    }
    set &= ~(Differences)((free->pitches ? PITCHES : 0) | (free->durations ? DURATIONS : 0) |
                          (free->volumes ? VOLUMES : 0));
    for (size_t i = 0; i < asked->values.count; i++) {
        const Value *value = &asked->values.at[i];
        if (!frees_name(free, value->param->name) && !same_value(&found->values.at[i], value)) {
            set |= flag_bit(i);
        }
    }
    return set;
}

static Params *put_back(Arena *arena, const Params *found, const Params *asked, Differences set)
{
    Params *params = params_copy(arena, found);
    const Params *original = params_copy(arena, asked);
    Score *score = &score_owner(params)->score;
    const Score ours = score_owner(original)->score;
    if (score->count != ours.count && (set & NOTES) != 0) {
        *score = ours;
    }
    for (size_t i = 0; score->count == ours.count && i < ours.count; i++) {
        score->at[i].f0_hz = set & PITCHES ? ours.at[i].f0_hz : score->at[i].f0_hz;
        score->at[i].duration_s = set & DURATIONS ? ours.at[i].duration_s : score->at[i].duration_s;
        score->at[i].extra_samples = set & DURATIONS ? 0 : score->at[i].extra_samples;
        score->at[i].volume = set & VOLUMES ? ours.at[i].volume : score->at[i].volume;
    }
    for (size_t i = 0; i < params->values.count; i++) {
        params->values.at[i] = set & flag_bit(i) ? original->values.at[i] : params->values.at[i];
    }
    return params;
}

Params *as_asked(Arena *arena, const Params *found, const Params *asked, const Freedom *free)
{
    return put_back(arena, found, asked, differences(found, asked, free));
}

/* What can only be put back together is one group: lists whose length has changed, and a tune with
 * another number of notes. Returns how many groups there are; the last takes any beyond the limit.
 */
static size_t group(const Params *found, const Params *asked, Differences set, Differences *groups)
{
    Differences resized = 0;
    for (size_t i = 0; i < asked->values.count; i++) {
        resized |= found->values.at[i].numbers.count != asked->values.at[i].numbers.count
                       ? flag_bit(i)
                       : 0;
    }
    const Differences together[] = {
        resized, score_owner(found)->score.count != score_owner(asked)->score.count ? NOTES : 0};
    size_t count = 0;
    while (set != 0) {
        Differences next = set & (~set + 1); /* its lowest bit */
        for (size_t i = 0; i < COUNT_OF(together); i++) {
            next |= next & together[i] ? together[i] & set : 0;
        }
        groups[count] = count + 1 == MOST_GROUPS ? set : next;
        set &= ~groups[count++];
    }
    return count;
}

static bool try_putting_back(Own *own, const Params *asked, Differences set, Hypothesis hypothesis)
{
    const Subject subject =
        subject_with(&own->subject, put_back(own->subject.arena, own->subject.params, asked, set),
                     own->subject.answer);
    const Explanation found = explain(&subject, hypothesis, READINGS_ONLY);
    *own = found.explained ? (Own){subject, found} : *own;
    return found.explained;
}

/* A value that is off by just what a mistake does to it is told by the mistake's name. */
static void name_group(Own *own, const Params *asked, Differences set)
{
    const Subject subject =
        subject_with(&own->subject, put_back(own->subject.arena, own->subject.params, asked, set),
                     own->subject.answer);
    const double unnamed = match(&subject, &own->found.hypothesis, full_horizon(&subject)).error;
    for (size_t v = 0; v < subject.variants.count; v++) {
        const Hypothesis named = with_variant(own->found.hypothesis, subject.variants.at[v]);
        if (subject.variants.at[v]->kind == MISTAKE &&
            match(&subject, &named, first_horizon(&subject)).error < CLOCK_LEAVES &&
            match(&subject, &named, full_horizon(&subject)).error < MUCH_BETTER * unnamed &&
            try_putting_back(own, asked, set, named)) {
            return;
        }
    }
}

static size_t bit_count(unsigned bits)
{
    return bits == 0 ? 0 : (bits & 1) + bit_count(bits >> 1);
}

Own nearest_to_asked(Own own, const Params *asked, const Freedom *free)
{
    own = in_asked_voices(own, asked);
    Differences groups[MOST_GROUPS];
    size_t count =
        group(own.subject.params, asked, differences(own.subject.params, asked, free), groups);
    own.found.hypothesis.edit_count = 0;
    const Variant *omission = find_omission(&own, asked);
    if (omission != NULL && omission->kind == MISTAKE) {
        own.found.hypothesis = with_variant(own.found.hypothesis, omission);
    }
    /* Larger sets of groups are tried first, since some values can only go back together: a
     * negative amplitude and a phase of π, for one. */
    bool done = false;
    for (size_t wanted = count; wanted > 0 && !done; wanted--) {
        for (unsigned chosen = 1; chosen < 1U << count && !done; chosen++) {
            Differences set = 0;
            for (size_t i = 0; i < count; i++) {
                set |= chosen >> i & 1 ? groups[i] : 0;
            }
            done = bit_count(chosen) == wanted &&
                   try_putting_back(&own, asked, set, own.found.hypothesis);
        }
    }
    const Differences left = differences(own.subject.params, asked, free);
    count = group(own.subject.params, asked, left, groups);
    if (count > 1) {
        name_group(&own, asked, left);
    }
    for (size_t i = 0; i < count && (differences(own.subject.params, asked, free) & groups[i]) != 0;
         i++) {
        name_group(&own, asked, groups[i]);
    }
    return own;
}

/* The knobs of a flag, each with the value that was found. Empty where its length has changed. */
static Hypothesis tweaks_of(const Subject *asked, const Value *theirs, const Params *found)
{
    const Value *ours = value_of(asked->params->values, theirs->param->name);
    Hypothesis tweaks = {0};
    bool alike =
        ours->numbers.count == theirs->numbers.count && ours->chain.count == theirs->chain.count;
    for (size_t i = 0; alike && i < ours->chain.count; i++) {
        alike = ours->chain.at[i].kind == theirs->chain.at[i].kind;
    }
    for (const Knob *knob = asked->knobs.at; alike && knob < asked->knobs.at + asked->knobs.count;
         knob++) {
        if (knob->name != NULL && !knob->upstream &&
            string_equal(knob->flag, theirs->param->name) &&
            knob_value(knob, found) != knob->expected) {
            tweaks.tweaks[tweaks.tweak_count++] = (Tweak){knob, knob_value(knob, found)};
        }
    }
    return tweaks;
}

/* Amplitudes are known only up to a gain: this takes the one at which most of them agree. */
static void match_scale(Arena *arena, Vector theirs, Vector ours)
{
    Vector ratios = vector_new(arena, theirs.count);
    ratios.count = 0;
    for (size_t i = 0; i < min_size(theirs.count, ours.count); i++) {
        if (theirs.at[i] != 0 && ours.at[i] != 0) {
            ratios.at[ratios.count++] = ours.at[i] / theirs.at[i];
        }
    }
    const double first = ratios.count > 0 ? ratios.at[0] : 1;
    const double median = vector_median(ratios);
    const double same_ratio = 1e-3;
    const bool agreed =
        ratios.count > 2 && fabs(ratios.at[ratios.count / 2 - 1] / median - 1) < same_ratio;
    for (size_t i = 0; i < theirs.count; i++) {
        theirs.at[i] = to_figures(theirs.at[i] * (agreed ? median : first), 4);
    }
}

static void report_flag(const Subject *asked, const Params *found, const Value *theirs,
                        CheckOptions options, Verdict *verdict)
{
    Arena *arena = asked->arena;
    const Param *param = theirs->param;
    const Value *ours = value_of(asked->params->values, param->name);
    if (param->estimate == AS_AMPLITUDE && param->unit != UNIT_DB) {
        match_scale(arena, theirs->numbers, ours->numbers);
    }
    const Hypothesis tweaks = tweaks_of(asked, theirs, found);
    size_t off = 0;
    for (size_t i = 0; i < tweaks.tweak_count; i++) {
        off += !is_close_enough(asked, tweaks.tweaks[i], options);
    }
    for (size_t i = 0; off <= 1 && i < tweaks.tweak_count; i++) {
        report_tweak(asked, tweaks.tweaks[i], options, verdict);
    }
    if (off > 1 || (tweaks.tweak_count == 0 && !same_value(theirs, ours))) {
        diagnose(arena, verdict, string_printf(arena, "parameter:%s", param->name), COST_PARAMETER,
                 "Your --%s is %s, expected %s.", param->name, value_text(arena, theirs),
                 value_text(arena, ours));
    }
}

/* Whether the facet of these two notes can be compared. Two silences differ only in duration, and a
 * note without a pitch has no volume. But a note that was given the volume 0 has to be silent. */
static bool is_comparable(Note theirs, Note ours, Differences facet)
{
    if (facet == DURATIONS) {
        return true;
    }
    return !(is_rest(theirs) && is_rest(ours)) && !(facet == VOLUMES && ours.f0_hz == 0);
}

static const struct {
    const char *id, *name, *unit;
} FACETS[] = {[PITCHES] = {"wrong-note", "pitch", " Hz"},
              [DURATIONS] = {"parameter:durs", "duration", " s"},
              [VOLUMES] = {"parameter:vols", "volume", ""}};

/* Where every note is off by one factor, that is one fault, and is told by the first note. Volumes
 * are only known up to such a factor. */
static void report_facet(const Subject *asked, Score theirs, Differences facet,
                         CheckOptions options, Verdict *verdict)
{
    const Score ours = score_owner(asked->params)->score;
    Knob each = {facet == PITCHES ? KNOB_PITCH : KNOB_LENGTH,
                 .unit = facet == DURATIONS ? UNIT_SECONDS : UNIT_NONE};
    size_t wrong = 0;
    size_t first_wrong = 0;
    double factor = NAN; /* of the first note that should sound */
    bool in_step = true;
    bool differs = false;
    for (size_t i = 0; i < ours.count; i++) {
        if (!is_comparable(theirs.at[i], ours.at[i], facet)) {
            continue;
        }
        each.expected = each.scale = facet_of(ours.at[i], facet);
        const double value = facet_of(theirs.at[i], facet);
        factor = isnan(factor) && !is_rest(ours.at[i]) ? value / each.expected : factor;
        differs |= value != each.expected;
        in_step &= each.expected == 0
                       ? value == 0
                       : is_close_enough(asked, (Tweak){&each, value / factor}, options);
        const double compared = facet == VOLUMES ? value / factor : value;
        if (!is_close_enough(asked, (Tweak){&each, compared}, options) && wrong++ == 0) {
            first_wrong = i;
        }
    }
    for (const Knob *knob = asked->knobs.at;
         differs && in_step && facet != VOLUMES && knob < asked->knobs.at + asked->knobs.count;
         knob++) {
        if (knob->name == NULL && knob->kind == each.kind) {
            report_tweak(asked, (Tweak){knob, knob->expected * factor}, options, verdict);
            return;
        }
    }
    if (wrong == 0) {
        return;
    }
    const double cost = facet == PITCHES ? COST_NOTE * (double)min_size(wrong, MOST_WRONG_NOTES - 1)
                        : wrong == 1     ? COST_NOTE
                                         : COST_PARAMETER;
    const double scale = facet == VOLUMES && factor > 0 ? factor : 1;
    diagnose(asked->arena, verdict, FACETS[facet].id, cost,
             "%zu of the %zu notes %s another %s. The first is note %zu: %.6g%s, expected %.6g%s.",
             wrong, ours.count, wrong == 1 ? "has" : "have", FACETS[facet].name, first_wrong + 1,
             facet_of(theirs.at[first_wrong], facet) / scale, FACETS[facet].unit,
             facet_of(ours.at[first_wrong], facet), FACETS[facet].unit);
}

/* A chain of the student's own still has the handout's constants. */
static void report_chain_constants(const Subject *asked, const Params *found, size_t place,
                                   const Freedom *free, CheckOptions options, Verdict *verdict)
{
    Params *usual = params_copy(asked->arena, found);
    const Chain ours = asked->params->values.at[place].chain;
    const Chain chain = usual->values.at[place].chain;
    for (size_t i = 0; i < chain.count; i++) {
        const EffectKind *kind = chain.at[i].kind;
        const Effect model =
            i < ours.count && ours.at[i].kind == kind ? ours.at[i] : effect_default(kind);
        for (size_t k = 0; k < EFFECT_ARGUMENTS; k++) {
            chain.at[i].arguments[k] =
                (kind->arguments[k].constant ? model : chain.at[i]).arguments[k];
        }
    }
    const Knobs knobs = knobs_of(asked->arena, usual);
    for (const Knob *knob = knobs.at; knob < knobs.at + knobs.count; knob++) {
        if (knob->kind == KNOB_ARGUMENT && !frees_knob(free, knob) &&
            knob_value(knob, found) != knob->expected) {
            report_tweak(asked, (Tweak){knob, knob_value(knob, found)}, options, verdict);
        }
    }
}

void report_contrast(const Subject *asked, const Params *found, const Freedom *free,
                     CheckOptions options, Verdict *verdict)
{
    const Params *copy = params_copy(asked->arena, found);
    const Differences set = differences(found, asked->params, free);
    const Score theirs = score_owner(found)->score;
    const Score ours = score_owner(asked->params)->score;
    if (!free->durations && score_voice_count(theirs) != score_voice_count(ours)) {
        diagnose(asked->arena, verdict, "parameter:voices", COST_PARAMETER,
                 "The number of voices is %zu, expected %zu.", score_voice_count(theirs),
                 score_voice_count(ours));
    }
    if ((set & NOTES) != 0 && theirs.count != ours.count) {
        diagnose(asked->arena, verdict, theirs.count < ours.count ? "missing-note" : "extra-note",
                 COST_NOTE * (MOST_WRONG_NOTES - 1),
                 "The tune is not ours: it has %zu notes and rests, expected %zu.", theirs.count,
                 ours.count);
    }
    for (Differences facet = PITCHES; theirs.count == ours.count && facet < NOTES; facet *= 2) {
        if (set & facet) {
            report_facet(asked, theirs, facet, options, verdict);
        }
    }
    for (size_t i = 0; i < copy->values.count; i++) {
        if (set & flag_bit(i)) {
            report_flag(asked, copy, &copy->values.at[i], options, verdict);
        } else if (copy->values.at[i].param->kind == PARAM_CHAIN) {
            report_chain_constants(asked, found, i, free, options, verdict);
        }
    }
}
