#include "synth/stages.h"

#include "synth/mix.h"

/* A note lasts as long as its envelope's segments together. If they add up to almost the written
 * duration, as shares of it do, that duration is kept exactly. */
static double note_duration_s(const Patch *patch, Note note)
{
    if (patch->stage.segments == NULL) {
        return note.duration_s;
    }
    const double sum_s = segments_duration_s(patch->stage.segments(patch, note.duration_s));
    return fabs(sum_s - note.duration_s) > 2e-6 * note.duration_s ? sum_s : note.duration_s;
}

/* round(T·fs) */
static size_t note_length(const Patch *patch, Note note)
{
    return sample_count(
        round(patch->stage.duration_s(patch, note) * patch->fs) + note.extra_samples, 1);
}

size_t length_with_end_point(const Patch *patch, Note note)
{
    note.extra_samples++;
    return note_length(patch, note);
}

static double written_pitch_hz(const Patch *patch, double written_hz)
{
    (void)patch;
    return written_hz;
}

/* y(t) = envelope(t) × tone(t) */
static void enveloped_tone(const Patch *patch, Note note, Signal y)
{
    const ArenaMark scratch = arena_mark(patch->arena);
    patch->stage.tone(patch, note, y);
    const Signal envelope = signal_new(patch->arena, y.count, y.fs);
    patch->stage.envelope(patch, note.duration_s, envelope);
    signal_multiply(y, envelope);
    arena_release(patch->arena, scratch);
}

void flat_envelope(const Patch *patch, double duration_s, Signal envelope)
{
    (void)patch, (void)duration_s;
    signal_fill(envelope, 1);
}

void straight_envelope(const Patch *patch, double duration_s, Signal envelope)
{
    fill_segments(envelope, patch->stage.segments(patch, duration_s));
}

void exponential_envelope(const Patch *patch, double duration_s, Signal envelope)
{
    fill_exp_segments(envelope, patch->stage.segments(patch, duration_s));
}

/* Harmonic k lies k − 1 steps of f0 above the fundamental. */
static void add_harmonic(const Patch *patch, Harmonic h, Signal y)
{
    (void)patch;
    add_sine(y, h.amplitude, h.f0_hz + ((double)h.k - 1) * h.f0_hz, h.phase_rad);
}

void normalise_harmonics(const Patch *patch, Signal y, Vector amplitudes, double peak)
{
    if (signal_peak(y) < 1e-7 * vector_peak(amplitudes)) {
        signal_scale(y, 0); /* such as a sine at fs/2: only rounding errors are left to scale up */
    } else {
        patch->stage.normalise(y, peak);
    }
}

static void fill_oscillator(const Patch *patch, Oscillator o, Signal y)
{
    (void)patch;
    (o.bandlimited ? fill_bandlimited_wave : fill_wave)(y, o.wave, o.f0_hz, o.start_cycles);
}

static Signal apply_effect(const Patch *patch, Effect effect, Signal x)
{
    return effect.kind->apply(patch->arena, x, effect.arguments);
}

Signal play_chain(const Patch *patch, Chain chain, Signal x)
{
    for (size_t i = 0; i < chain.count; i++) {
        x = patch->stage.effect(patch, chain.at[i], x);
    }
    return x;
}

const Stages PLAIN_STAGES = {
    .sound = play_score,
    .mix = add_notes,
    .duration_s = note_duration_s,
    .length = note_length,
    .pitch_hz = written_pitch_hz,
    .note = enveloped_tone,
    .envelope = flat_envelope,
    .harmonic = add_harmonic,
    .oscillator = fill_oscillator,
    .effect = apply_effect,
};
