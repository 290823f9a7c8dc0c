#include "check/free/listen.h"

#include "check/free/clock.h"

Params *offer(Listener *listener, const Params *params)
{
    Params *copy = params_copy(listener->arena, params);
    LIST_ADD(listener->arena, listener->starts, copy);
    return copy;
}

void take_numbers(const Listener *listener, Params *params, const char *flag, Vector values)
{
    const Param *param = value_of(params->values, flag)->param;
    if (frees_name(listener->loose, flag)) {
        const Vector taken = vector_new(listener->arena, values.count);
        for (size_t i = 0; i < values.count; i++) {
            taken.at[i] = param->kind == PARAM_CHOICE
                              ? values.at[i]
                              : fmin(fmax(values.at[i], param->min), param->max);
        }
        set_numbers(params, flag, taken);
    }
}

void take_number(const Listener *listener, Params *params, const char *flag, double value)
{
    take_numbers(listener, params, flag, (Vector){&value, 1});
}

void take_pitch(const Listener *listener, Params *params, double hz)
{
    const Score score = score_owner(params)->score;
    if (score.count > 0 && listener->loose->pitches) {
        score.at[0].f0_hz = hz;
    }
    for (size_t i = 0; i < params->values.count; i++) {
        if (params->values.at[i].param->estimate == AS_PITCH) {
            take_number(listener, params, params->values.at[i].param->name, hz);
        }
    }
}

void offer_envelopes(Listener *listener, Starts tones, HeardEnvelopes envelopes, TakeSegments *take)
{
    for (size_t t = 0; t < tones.count; t++) {
        for (size_t i = 0; i < envelopes.count; i++) {
            take(listener, offer(listener, tones.at[t]), envelopes.at[i]);
        }
    }
}

int order_by_keys(const double *a, const double *b, size_t count)
{
    int order = 0;
    for (size_t i = 0; i < count && order == 0; i++) {
        order = (isnan(a[i]) ? 1 : 0) - (isnan(b[i]) ? 1 : 0) + (a[i] > b[i]) - (a[i] < b[i]);
    }
    return order;
}

size_t first_above(Signal x, double level)
{
    size_t n = 0;
    while (n < x.count && fabs(x.at[n]) <= level) {
        n++;
    }
    return n;
}

size_t first_loud(const Subject *subject, size_t from)
{
    enum { TOLERANCES = 2 };
    const Signal rest = signal_slice(subject->answer, from, SIZE_MAX);
    return min_size(from + first_above(rest, TOLERANCES * subject->tolerance),
                    subject->answer.count);
}

size_t spot_in_stride(size_t index, size_t stride)
{
    const double golden = 0.6180339887498949;
    return index * stride + (size_t)(fmod(golden * (double)(index * index), 1) * (double)stride);
}

void take_index_from_one(Listener *listener)
{
    listener->variants = with_first_variant(listener->subject, listener->variants, counts_from_one);
}
