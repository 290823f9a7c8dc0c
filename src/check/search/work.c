#include "check/search/work.h"

/* Roughly what each stage costs, in samples of a plain note. */
enum {
    LENGTH_COST = 30,
    GRAIN_COST = 2000,
    SINE_SETUP_COST = 400,
    SINES_PER_SAMPLE = 16, /* can be added for the cost of one sample */
};

void spend(size_t *work, size_t samples)
{
    *work -= min_size(*work, samples);
}

static void charge(const Patch *inside, size_t samples)
{
    spend((size_t *)inside->context, samples);
}

static size_t sine_cost(Signal y)
{
    return SINE_SETUP_COST + y.count / SINES_PER_SAMPLE;
}

static size_t metered_length(const Patch *patch, Note note)
{
    const Patch inside = PATCH_INSIDE(patch, length);
    charge(&inside, LENGTH_COST);
    return inside.stage.length(&inside, note);
}

static void metered_tone(const Patch *patch, Note note, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, tone);
    charge(&inside, y.count);
    inside.stage.tone(&inside, note, y);
}

static void metered_harmonic(const Patch *patch, Harmonic harmonic, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, harmonic);
    charge(&inside, sine_cost(y));
    inside.stage.harmonic(&inside, harmonic, y);
}

static void metered_oscillator(const Patch *patch, Oscillator oscillator, Signal y)
{
    /* The search tries pitches near 0 Hz, whose harmonics below fs/2 have no end. */
    const double lowest_summed_hz = 16;
    oscillator.bandlimited &= oscillator.f0_hz >= lowest_summed_hz;
    const Patch inside = PATCH_INSIDE(patch, oscillator);
    charge(&inside,
           oscillator.bandlimited ? (size_t)(y.fs / 2 / oscillator.f0_hz) * sine_cost(y) : y.count);
    inside.stage.oscillator(&inside, oscillator, y);
}

static void metered_grain(const Patch *patch, Grain grain, Signal y)
{
    const Patch inside = PATCH_INSIDE(patch, grain);
    charge(&inside, GRAIN_COST);
    inside.stage.grain(&inside, grain, y);
}

static Signal metered_effect(const Patch *patch, Effect effect, Signal x)
{
    const Patch inside = PATCH_INSIDE(patch, effect);
    charge(&inside, x.count);
    return inside.stage.effect(&inside, effect, x);
}

void meter_patch(Patch *patch, size_t *work)
{
    static const Stages METERS = {.length = metered_length,
                                  .tone = metered_tone,
                                  .harmonic = metered_harmonic,
                                  .oscillator = metered_oscillator,
                                  .grain = metered_grain,
                                  .effect = metered_effect};
    patch_replace(patch, &METERS, work);
}
