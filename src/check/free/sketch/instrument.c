/* The instrument of a duet. The lab's guess hears it roughly, in one note that was parted from the
 * other. Then it is fitted together with the notes of a sketch, so that the rest can be pursued. */
#include "check/free/listen.h"
#include "check/free/sketch/duet.h"

enum {
    MOST_STARTS = 4,
    MOST_FITTED = 10, /* notes */
    STROKE_VALUES = 4,
    SPOTS = 2500,
    FIT_STEPS = 12,
    MOST_ROUNDS = 3,
};

/* An instrument that leaves more than this share of the opening is not worth pursuing. */
static const double OPENING_LEAVES = 1e-3;
static const double PARTING_NOISE = 0.01; /* of the peak */

/* The unknowns are the trial's tweaks, and then the values of the sketch's first notes. */
typedef struct {
    const Subject *subject;
    Trial trial;
    Sketch sketch;
    Spots spots;
    size_t fitted; /* notes */
    double left;   /* as a share of the energy at the spots */
} Ensemble;

static void take_values(Ensemble *ensemble, const double *values)
{
    Hypothesis *hypothesis = &ensemble->trial.hypothesis;
    for (size_t i = 0; i < hypothesis->tweak_count; i++) {
        *hypothesis = with_tweak(*hypothesis, hypothesis->tweaks[i].knob, *values++);
    }
    for (size_t i = 0; i < ensemble->fitted; i++, values += STROKE_VALUES) {
        ensemble->sketch.at[i] =
            (SketchStroke){values[0], values[1], fmax(values[2], 1), fmin(fmax(values[3], 0), 1)};
    }
}

static Timbre timbre_of_ensemble(const Ensemble *ensemble)
{
    return timbre_of(ensemble->subject, trial_params(&ensemble->trial), &(Hypothesis){0});
}

static void residual_of(void *context, const double *values, Signal residual)
{
    Ensemble *ensemble = context;
    const ArenaMark scratch = arena_mark(ensemble->subject->arena);
    take_values(ensemble, values);
    const Timbre timbre = timbre_of_ensemble(ensemble);
    signal_fill(residual, 0);
    signal_add(residual, sketch_residual(&timbre, &ensemble->sketch, ensemble->spots), 1);
    arena_release(ensemble->subject->arena, scratch);
}

/* Over the samples before `end`, or before the first note that there is no room for. */
static void fit_ensemble(Ensemble *ensemble, size_t end)
{
    const Hypothesis *hypothesis = &ensemble->trial.hypothesis;
    const Timbre timbre = timbre_of_ensemble(ensemble);
    double values[MAX_UNKNOWNS];
    double nudges[MAX_UNKNOWNS];
    size_t count = 0;
    for (; count < hypothesis->tweak_count; count++) {
        values[count] = hypothesis->tweaks[count].value;
        nudges[count] = 1e-6;
    }
    ensemble->fitted = min_size(min_size(ensemble->sketch.count, MOST_FITTED),
                                (MAX_UNKNOWNS - count) / STROKE_VALUES);
    for (const SketchStroke *note = ensemble->sketch.at;
         note < ensemble->sketch.at + ensemble->fitted; note++) {
        const double own[] = {note->onset, note->volume, note->length, note->pitch};
        const double steps[] = {1e-4, 1e-6, 1e-2, 1e-10};
        for (size_t i = 0; i < STROKE_VALUES; i++, count++) {
            values[count] = own[i];
            nudges[count] = steps[i];
        }
    }
    if (ensemble->fitted < ensemble->sketch.count) {
        end = min_size(end, sample_count(ensemble->sketch.at[ensemble->fitted].onset, 1));
    }
    ensemble->spots = spread_spots(&timbre, &ensemble->sketch, 0, end, end, SPOTS);
    const Problem problem = {{values, count}, nudges, residual_of, ensemble, ensemble->spots.count};
    ensemble->left = minimise(ensemble->subject->arena, problem, FIT_STEPS) /
                     signal_energy(sketch_residual(&timbre, &(Sketch){0}, ensemble->spots));
    take_values(ensemble, values);
}

/* From one of the guess's starts, which plays the duet's first note. */
static Ensemble ensemble_from(const Listener *listener, Params *start, const DuetStart *duet)
{
    const Subject *subject = listener->subject;
    Trial lone = trial_new(subject, start, duet->note, listener->loose, &(Hypothesis){0});
    refine_tweaks(&lone.subject, &lone.hypothesis, duet->note.count);
    const Freedom *instrument = with_notes_held(subject->arena, listener->loose);
    Params *params = trial_params(&lone);
    Ensemble ensemble = {subject,
                         trial_new(subject, params, duet->note, instrument, &(Hypothesis){0}),
                         duet->sketch};
    ensemble.sketch.at[0].length = params->score.at[0].duration_s * duet->note.fs;
    ensemble.sketch.at[1].length =
        fmax(duet->sketch.at[1].length / timbre_of_ensemble(&ensemble).attack,
             ensemble.sketch.at[0].length);
    const double end = fmin(ensemble.sketch.at[0].length, (double)duet->note.count);
    fit_ensemble(&ensemble, sample_count(end, 1));
    return ensemble;
}

/* The ensemble's instrument, with each value as it was typed if it is all but that. */
static Params *typed_instrument(Ensemble ensemble)
{
    const double same = 3e-5;
    Hypothesis *hypothesis = &ensemble.trial.hypothesis;
    for (size_t i = 0; i < hypothesis->tweak_count; i++) {
        const double value = hypothesis->tweaks[i].value;
        const double typed = round(value * 1e3) / 1e3;
        hypothesis->tweaks[i].value = fabs(typed - value) < same ? typed : round(value * 1e6) / 1e6;
    }
    Params *params = trial_params(&ensemble.trial);
    trim_lists(params, ensemble.trial.loose);
    return params;
}

Params *hear_duet_instrument(const Subject *subject, const Freedom *loose)
{
    const DuetStart duet = part_duet(subject);
    if (duet.note.count == 0) {
        return NULL;
    }
    const Note note =
        plain_note(duet.sketch.at[0].pitch * duet.note.fs, signal_duration_s(duet.note));
    /* What parting the notes has left in this one is noise to the guess. */
    Subject rough = *subject;
    rough.tolerance = fmax(rough.tolerance, PARTING_NOISE * signal_peak(duet.note));
    Listener listener = {subject->arena, &rough, loose, duet.note, duet.note.count};
    subject->params->lab->checking->guess_note(&listener,
                                               playing(subject->arena, subject->params, note));
    listener.subject = subject;
    Ensemble best = {.left = OPENING_LEAVES};
    for (size_t i = 0; i < min_size(listener.starts.count, MOST_STARTS); i++) {
        const Ensemble ensemble = ensemble_from(&listener, listener.starts.at[i], &duet);
        best = ensemble.left < MUCH_BETTER * best.left ? ensemble : best;
    }
    /* Each note more that is heard shows the instrument better. */
    size_t reached = 0;
    for (size_t i = 0; best.subject != NULL && i < MOST_ROUNDS && reached < subject->answer.count;
         i++) {
        const Timbre timbre = timbre_of_ensemble(&best);
        best.sketch = (Sketch){0};
        reached = pursue(&timbre, subject->answer.count, &best.sketch);
        if (best.sketch.count < 2) {
            return NULL;
        }
        fit_ensemble(&best, reached);
    }
    return reached == subject->answer.count ? typed_instrument(best) : NULL;
}
