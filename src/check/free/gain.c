#include "check/free/gain.h"

#include "check/variants/shared.h"

enum { MOST_FIGURES = 7 };

/* Normalising each note moves its level by less than this factor. */
static const double NEARLY_EVEN = 1.5;
/* A value is known to this share of the answer's tolerance, which is itself a share of the peak. */
static const double KNOWN = 0.25;
/* Amplitudes that are all this close to multiples of the step were typed so. */
static const double TYPED_STEP = 0.01;
static const double TYPED_WITHIN = 1e-4;
/* A gain this close to 1 says that the student scaled the signal as we do. */
static const double UNIT_GAIN = 5e-4;
/* A peak above the one, at a gain above the other, says that the sum was not normalised. */
static const double FULL_SCALE = 1.001;
static const double LOUDER = 1.01;

Params *with_even_volumes(Arena *arena, const Params *params, const Freedom *loose)
{
    Params *even = params_copy(arena, params);
    const Score score = score_owner(even)->score;
    double least = INFINITY;
    double most = 0;
    for (Note *note = score.at; note < score.at + score.count; note++) {
        least = is_rest(*note) ? least : fmin(least, note->volume);
        most = is_rest(*note) ? most : fmax(most, note->volume);
        note->volume = 1;
    }
    return loose->volumes && !is_keyed(params) && most < NEARLY_EVEN * least ? even : NULL;
}

/* The gain of the answer on the sum of the harmonics as it comes, without normalising. */
static double plain_sum_gain(const Subject *subject, const Hypothesis *variants)
{
    const Variant raw = {READING, "raw", .stages.normalise = leave_as_it_is, .rank = SIZE_MAX};
    const Hypothesis hypothesis = with_variant(*variants, &raw);
    const ArenaMark scratch = arena_mark(subject->arena);
    const size_t horizon = subject->answer.count;
    const double gain =
        match_signal(subject, view_render(subject, &hypothesis, horizon), horizon).gain;
    arena_release(subject->arena, scratch);
    return fabs(gain);
}

/* Moves the gain into the amplitudes, if the student did not normalise their sum. There are two
 * signs of that: the amplitudes then come out round, or the peak is above 1. Echoes and voices can
 * take a right answer above 1 too, so the peak counts only where the answer is `louder` than ours.
 */
static bool settle_amplitudes(const Subject *subject, Vector amplitudes, const Hypothesis *variants,
                              bool louder)
{
    const double gain = plain_sum_gain(subject, variants);
    size_t typed = 0;
    size_t sounding = 0;
    for (size_t i = 0; i < amplitudes.count; i++) {
        sounding += amplitudes.at[i] != 0;
        typed += amplitudes.at[i] != 0 &&
                 fabs(remainder(gain * amplitudes.at[i], TYPED_STEP)) < TYPED_WITHIN;
    }
    double highest = 0; /* not max|y|: dividing by max(y) lets the troughs go further */
    for (size_t n = 0; n < subject->answer.count; n++) {
        highest = larger(subject->answer.at[n], highest);
    }
    if ((typed < sounding || typed < 2) && (highest < FULL_SCALE || !louder)) {
        return false;
    }
    for (size_t i = 0; i < amplitudes.count; i++) {
        const double amplitude = gain * amplitudes.at[i];
        amplitudes.at[i] =
            shortest_within(amplitude, KNOWN * subject->tolerance / (double)sounding, MOST_FIGURES);
    }
    return true;
}

bool settle_gain(const Subject *subject, Params *params, const Hypothesis *variants,
                 const Freedom *loose)
{
    const Score score = score_owner(params)->score;
    const double gain = fabs(match(subject, variants, subject->answer.count).gain);
    const double share = KNOWN * subject->tolerance / signal_peak(subject->answer);
    bool even = true;
    for (size_t i = 0; i < score.count; i++) {
        even &= score.at[i].volume == 1;
    }
    if (loose->volumes && (!even || is_keyed(params)) && gain > 0) {
        double volume = 1;
        for (Note *note = score.at; note < score.at + score.count; note++) {
            /* A rest that was heard to sound has a volume of its own. */
            volume = is_rest(*note) && note->volume == 1
                         ? volume
                         : shortest_within(gain * note->volume, share * gain * note->volume,
                                           MOST_FIGURES);
            note->volume = volume;
        }
        return true;
    }
    for (size_t i = 0; i < params->values.count && fabs(gain - 1) > UNIT_GAIN; i++) {
        const Value *value = &params->values.at[i];
        if (value->param->estimate == AS_AMPLITUDE && value->param->unit != UNIT_DB &&
            frees_name(loose, value->param->name)) {
            return settle_amplitudes(subject, value->numbers, variants, gain > LOUDER);
        }
    }
    return false;
}
