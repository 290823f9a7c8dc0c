/* A tune that nothing explains as a whole may still show its fault at its start. */
#include "check/checker.h"
#include "check/free/contrast.h"
#include "check/free/tune/scribe.h"

/* Whether the level is another after the sample. Where only the pitch changes, it is not. The jump
 * may come a little later than the note was heard to end. */
static bool level_changes(Signal x, size_t at)
{
    const double same_level = 0.1; /* of the louder side */
    const size_t block = min_size(at, sample_count(0.01, x.fs));
    const double before = signal_peak(signal_slice(x, at - block, block));
    const double after = signal_peak(signal_slice(x, at + block / 2, block));
    return fabs(after - before) > same_level * fmax(before, after);
}

/* Whether its envelope has segments, and the last of them is all but none. */
static bool ends_in_a_jump(const Own *note)
{
    const Subject *subject = &note->subject;
    const Scribe scribe = scribe_new(subject, subject->params, &note->found.hypothesis);
    const Patch *patch = scribe.patch;
    const double duration_s = score_owner(subject->params)->score.at[0].duration_s;
    return patch->stage.segments != NULL &&
           patch->stage.segments(patch, duration_s).at[RELEASE].duration_s * patch->fs < OVERLAP;
}

/* What is wrong with the instrument. Where only the note's start was heard, an envelope that
 * depends on its end can be made to fit by any values, and so proves nothing. */
static void report_instrument(const Hearing *hearing, const Own *note, Verdict *verdict)
{
    const Subject *subject = &note->subject;
    const CheckOptions options = hearing->checker->options;
    const Scribe usual = scribe_new(subject, note->asked, &(Hypothesis){0});
    if (note->cut && !is_open_ended(&usual, score_owner(subject->params)->score.at[0])) {
        return;
    }
    /* What follows could not be made out, so it may be a release that has gone wrong. */
    if (ends_in_a_jump(note)) {
        const Signal whole = {hearing->subject.answer.at, hearing->subject.answer.count,
                              subject->answer.fs};
        if (!level_changes(whole, subject->answer.count)) {
            return;
        }
        diagnose(subject->arena, verdict, "envelope-jump", COST_MISTAKE,
                 "The first note's envelope jumps at %.3f s. " SEGMENTS_ADVICE,
                 signal_duration_s(subject->answer));
        return;
    }
    Freedom free =
        freedom_of(subject->arena, note->asked, options.free == NULL ? "" : options.free);
    free.pitches = free.durations = free.volumes = true;
    Own own = *note;
    own.subject.params = params_copy(subject->arena, subject->params);
    own.found.fit = fit(subject, &own.found.hypothesis, subject->answer.count, 0);
    own.found.explained = own.found.fit.fits;
    if (own.found.explained) {
        own = nearest_to_asked(own, note->asked, &free);
        const Subject asked = subject_with(subject, note->asked, subject->answer);
        report_explanation(&own.subject, &own.found, options, verdict);
        report_contrast(&asked, own.subject.params, &free, options, verdict);
    }
}

static void report_shared_envelope(const Hearing *hearing, const Own *note, Verdict *verdict)
{
    Subject whole = subject_with(&note->subject, note->subject.params, hearing->subject.answer);
    whole.answer.fs = note->subject.answer.fs;
    const Signal start = signal_slice(whole.answer, 0, sample_count(WINDOWS_S[2], whole.answer.fs));
    const Scribe scribe = scribe_new(&whole, whole.params, &note->found.hypothesis);
    const Signal envelope = signal_new(whole.arena, start.count, start.fs);
    scribe.patch->stage.envelope(scribe.patch, score_owner(whole.params)->score.at[0].duration_s,
                                 envelope);
    const bool rises = envelope.at[1] < signal_peak(envelope) / 2;
    const Variant *none = variant_named(&whole, "no-envelope");
    const Variant *variant = rises ? variant_named(&whole, "one-envelope") : none;
    if (variant == NULL || none == NULL) {
        return;
    }
    const Hypothesis bare = with_variant(note->found.hypothesis, none);
    const size_t onset = find_sudden_onset(&whole, whole.params, &bare);
    if (onset > 0) {
        diagnose(whole.arena, verdict, variant->id, variant_cost(variant),
                 "The note at %.3f s begins at full level, with no attack of its own. %s",
                 (double)onset / whole.answer.fs, variant->message);
    }
}

void report_first_notes(const Hearing *hearing, Verdict *verdict)
{
    const Own *notes[] = {hearing->nearest.first_note, hearing->loosest.first_note};
    for (size_t i = 0; i < COUNT_OF(notes) && verdict->passed; i++) {
        Verdict found = *verdict;
        if (notes[i] != NULL) {
            *notes[i]->subject.work = SIZE_MAX;
            report_instrument(hearing, notes[i], &found);
        }
        /* An effect can make an attack so steep that it seems to be none. */
        if (notes[i] != NULL && found.passed && notes[i]->asked->source == NULL) {
            report_shared_envelope(hearing, notes[i], &found);
        }
        if (!found.passed) {
            *verdict = found;
        }
    }
}
