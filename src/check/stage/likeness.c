/* The renders that the tests of the stages start from. */
#include "check/stage/stage.h"
#include "check/variants/shared.h"

/* A reading is taken when it leaves less than this share of the misfit. */
static const double READING_LEAVES = 0.9;
/* A misfit below this is rounding. */
static const double NO_MISFIT = 1e-9;

static void add_likeness(const Hearing *hearing, Likenesses *all, const Subject *subject,
                         Hypothesis variants, Likeness likeness)
{
    Arena *arena = hearing->subject.arena;
    const Signal answer = hearing->subject.answer;
    const char *free = hearing->checker->options.free;
    if (subject->params == NULL) {
        return;
    }
    likeness.subject = subject_with(subject, subject->params,
                                    (Signal){answer.at, answer.count, subject->answer.fs});
    likeness.subject.work = arena_copy(arena, &(size_t){SIZE_MAX}, 1, sizeof(size_t));
    likeness.subject.absorbs_events = false;
    for (size_t i = 0; i < variants.variant_count; i++) {
        if (variants.variants[i]->kind == READING) {
            likeness.variants = with_variant(likeness.variants, variants.variants[i]);
        }
    }
    if (free != NULL) {
        likeness.free = freedom_of(arena, hearing->attempts.at[0].subject.params, free);
    }
    LIST_ADD(arena, *all, likeness);
}

Likenesses likenesses_of(const Hearing *hearing)
{
    enum { MOST_CASES = 3 };
    const bool free = hearing->checker->options.free != NULL;
    Likenesses all = {0};
    if (free) {
        add_likeness(hearing, &all, &hearing->nearest.subject, hearing->nearest.found.hypothesis,
                     (Likeness){.binding = true, .fitted = true});
    }
    for (size_t i = 0; i < hearing->attempts.count && all.count < MOST_CASES; i++) {
        const Attempt *attempt = &hearing->attempts.at[i];
        const double fs =
            hearing->stated_fs > 0 ? hearing->stated_fs : sample_rate(attempt->job->params);
        if ((i == 0 || attempt->subject.answer.fs == fs) && !attempt->subject.wrapped) {
            add_likeness(hearing, &all, &attempt->subject, (Hypothesis){0},
                         (Likeness){.binding = true});
        }
    }
    add_likeness(hearing, &all, &hearing->loosest.subject, hearing->loosest.found.hypothesis,
                 (Likeness){.fitted = true});
    return all;
}

const Patch *likeness_patch(const Likeness *likeness)
{
    const Subject *subject = &likeness->subject;
    const Params *params = hypothesis_params(subject->arena, &likeness->variants, subject->params,
                                             subject->answer.count);
    return hypothesis_patch(subject->arena, &likeness->variants, params, SIZE_MAX, NULL);
}

size_t first_note_count(const Likeness *likeness)
{
    const Patch *patch = likeness_patch(likeness);
    patch = patch->source != NULL ? patch->source : patch;
    size_t least = likeness->subject.answer.count;
    for (size_t voice = 0; voice < score_voice_count(patch->score); voice++) {
        const Score notes = score_voice(patch->arena, patch->score, voice);
        size_t count = 0;
        for (size_t i = 0; i < notes.count && (i == 0 || is_rest(notes.at[i - 1])); i++) {
            count += patch->stage.length(patch, notes.at[i]);
        }
        least = count > 0 ? min_size(least, count) : least;
    }
    return least;
}

static void add_steady_sine(const Patch *patch, Grain grain, Signal y)
{
    (void)patch;
    add_sine(y, 1, grain.formant.center_hz, grain.formant.phase_rad);
}

static Signal without_echoes(const Patch *patch, Echoes echoes, Signal x)
{
    (void)patch, (void)echoes;
    return x;
}

/* Their rank puts them around every other variant. */
static const Variant TONE_ALONE = {
    READING, "tone-alone",
    .stages = {.envelope = flat_envelope, .grain = add_steady_sine, .echoes = without_echoes},
    .rank = SIZE_MAX};
static const Variant ENVELOPE_ALONE = {READING, "envelope-alone",
                                       .stages = {.tone = constant_tone, .echoes = without_echoes},
                                       .rank = SIZE_MAX};

static Signal render_as(const Likeness *likeness, Hypothesis hypothesis, size_t count)
{
    return signal_slice(render_hypothesis(&likeness->subject, &hypothesis, count), 0, count);
}

Signal render_all(const Likeness *likeness, size_t count)
{
    return render_as(likeness, likeness->variants, count);
}

Signal render_tone(const Likeness *likeness, size_t count)
{
    return render_as(likeness, with_variant(likeness->variants, &TONE_ALONE), count);
}

Signal render_envelope(const Likeness *likeness, size_t count)
{
    return render_as(likeness, with_variant(likeness->variants, &ENVELOPE_ALONE), count);
}

Likeness without_effects(Likeness likeness)
{
    const Variant *bypass = variant_named(&likeness.subject, "no-effect");
    likeness.variants =
        bypass == NULL ? likeness.variants : with_variant(likeness.variants, bypass);
    return likeness;
}

double take_readings(Likeness *likeness, Misfit *misfit)
{
    enum { MOST_READINGS = 3 };
    Arena *arena = likeness->subject.arena;
    const Variants variants = likeness->subject.variants;
    double least = misfit(likeness);
    for (size_t round = 0; round < MOST_READINGS && least > NO_MISFIT; round++) {
        const Likeness start = *likeness;
        const double before = least;
        for (size_t v = 0; v < variants.count; v++) {
            if (variants.at[v]->kind != READING) {
                continue;
            }
            const ArenaMark scratch = arena_mark(arena);
            Likeness tried = start;
            tried.variants = with_variant(start.variants, variants.at[v]);
            const double left = misfit(&tried);
            arena_release(arena, scratch);
            if (left < READING_LEAVES * before && left < CLEARLY_BETTER * least) {
                least = left;
                *likeness = tried;
            }
        }
        if (least == before) {
            break;
        }
    }
    return least;
}

double share_left(Signal x, Signal y)
{
    const double product = signal_dot(x, y);
    const double energies = signal_energy(x) * signal_energy(signal_slice(y, 0, x.count));
    return energies > 0 && isfinite(energies) ? fmax(0, 1 - product * product / energies) : 1;
}

const char *about_ours(const Likeness *likeness)
{
    return likeness->fitted ? " Ours has the values that were found to come nearest to yours." : "";
}

bool chain_has(const Params *params, const EffectKind *kind)
{
    bool found = false;
    for (const Value *value = params->values.at; value < params->values.at + params->values.count;
         value++) {
        for (size_t i = 0; value->param->kind == PARAM_CHAIN && i < value->chain.count; i++) {
            found = found || value->chain.at[i].kind == kind;
        }
    }
    return found;
}
