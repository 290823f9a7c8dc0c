/* A patch is a synthesizer that is ready to play: its stages, wired together, with their settings.
 *
 * A lab supplies the stages that its handout describes, and the rest keep their plain forms. Stages
 * call each other through the patch, so any one of them can be replaced from outside. */
#ifndef SYNTHLAB_SYNTH_PATCH_H
#define SYNTHLAB_SYNTH_PATCH_H

#include "dsp/effects.h"
#include "dsp/envelope.h"
#include "dsp/formant.h"
#include "dsp/oscillator.h"
#include "synth/score.h"

typedef struct Patch Patch;
typedef struct Params Params; /* a lab's settings, which only its own stages look into */

/* amplitude·sin(2π·k·f0·t + phase) */
typedef struct {
    size_t k;
    double f0_hz, amplitude, phase_rad;
} Harmonic;

typedef struct {
    size_t index; /* among the patch's oscillators */
    Wave wave;
    double f0_hz, start_cycles;
    bool bandlimited;
} Oscillator;

/* This struct may hold only function pointers, since patch.c walks through it like an array. When a
 * stage is given a signal to fill, that signal starts as zeros, except for `oscillator`. */
typedef struct {
    /* The whole signal, and how notes are mixed into it. */
    Signal (*sound)(const Patch *patch);
    void (*mix)(const Patch *patch, Signal y);

    /* The time axis: how long a note sounds, and how many samples that makes. */
    double (*duration_s)(const Patch *patch, Note note);
    size_t (*length)(const Patch *patch, Note note);

    /* One note is a tone times an envelope. */
    double (*pitch_hz)(const Patch *patch, double written_hz);
    void (*note)(const Patch *patch, Note note, Signal y);
    void (*tone)(const Patch *patch, Note note, Signal y);
    void (*envelope)(const Patch *patch, double duration_s, Signal envelope);
    Segments (*segments)(const Patch *patch, double duration_s);

    /* What tones are built from. */
    void (*harmonic)(const Patch *patch, Harmonic harmonic, Signal y);
    void (*normalise)(Signal y, double peak);
    void (*oscillator)(const Patch *patch, Oscillator oscillator, Signal y);
    Biquad (*filter)(const Patch *patch, size_t oscillator);
    void (*grain)(const Patch *patch, Grain grain, Signal y);
    double (*gain)(double level_db);
    double (*onset)(double repeat, double period);

    /* Effects, which may work in place, and the signal that they work on. */
    Signal (*input)(const Patch *patch);
    Signal (*effect)(const Patch *patch, Effect effect, Signal x);
    Signal (*echoes)(const Patch *patch, Echoes echoes, Signal x);
} Stages;

typedef void (*AnyStage)(void);
enum { STAGE_COUNT = sizeof(Stages) / sizeof(AnyStage) };

typedef struct Replacement Replacement;

struct Patch {
    Stages stage;
    Arena *arena;
    const Params *params;
    double fs;
    Score score;
    size_t max_count; /* render no more samples than this; the overall gain may then be off */
    Patch *source;    /* the patch whose sound this one works on, or NULL */
    const Replacement *replaced[STAGE_COUNT];
    const void *context; /* see PATCH_INSIDE */
    double note_s;       /* the note's duration, for a stage that is not given the note */
};

/* Copies into the patch each of `stages` that is not NULL. */
void patch_set(Patch *patch, const Stages *stages);

/* The same, but only for stages that the patch has already, and in its source too. The old stages
 * are remembered, for PATCH_INSIDE. */
void patch_replace(Patch *patch, const Stages *stages, const void *context);

/* Lets a new stage call the one that it replaced. It gives a copy of the patch that has the old
 * stage back, and the `context` that was given to patch_replace(). */
#define PATCH_INSIDE(patch, name) patch_inside(patch, offsetof(Stages, name) / sizeof(AnyStage))
Patch patch_inside(const Patch *patch, size_t stage);

#endif
