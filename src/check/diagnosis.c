#include "check/diagnosis.h"

/* A value within this share of the expected one needs more figures to show its difference, and one
 * below the other share of its scale is written as 0. */
static const double CLOSE_VALUE = 0.01;
static const double ZERO_VALUE = 1e-5;
/* A change by less than this share may not show in six figures. */
static const double UNSEEN_CHANGE = 1e-6;
/* Any parameter may be off by this share, as 0.707 is for 1/√2, and 0.667 for 2/3. A time may be
 * off by two samples, unless that is more than the other share. */
static const double LEAST_TOLERANCE = 0.001;
static const double MOST_TIME_TOLERANCE = 0.02;
/* No signal that is meant to lie within ±1 gets this large, or has such a gain. */
static const double INTEGER_SCALE = 1000;
/* The start of an answer gives its gain when it is within this share of the reference's level. */
static const double NEAR_MISS = 0.1;

double sample_tolerance(CheckOptions options)
{
    const double beyond_floats = 1e-6;
    const double inaudible = 1e-4; /* 80 dB down */
    return options.strict ? beyond_floats : inaudible;
}

void diagnose(Arena *arena, Verdict *verdict, const char *id, double cost, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const char *message = string_vprintf(arena, format, values);
    va_end(values);
    if (strings_find(verdict->allowed, id) < verdict->allowed.count) {
        strings_printf(arena, &verdict->notes, "Allowed, as %s: %s", id, message);
        return;
    }
    cost = fmin(cost, verdict->score);
    LIST_ADD(arena, verdict->diagnoses, (Diagnosis){id, message, cost});
    verdict->score = round((verdict->score - cost) * 1e6) / 1e6;
    verdict->passed = false;
}

void allow(Arena *arena, Verdict *verdict, CheckOptions options, const char *id,
           const char *message)
{
    if (strings_find(verdict->allowed, id) < verdict->allowed.count) {
        diagnose(arena, verdict, id, 0, "%s", message);
    } else if (options.strict) {
        diagnose(arena, verdict, id, COST_READING, "%s A strict check refuses that.", message);
    } else {
        strings_add_once(arena, &verdict->notes, message);
    }
}

/* "Your bandwidth is 25.46 Hz, expected 80 Hz" */
static const char *value_sentence(Arena *arena, const Knob *knob, double value)
{
    const char *unit =
        string_printf(arena, "%s%s", knob->unit == UNIT_NONE ? "" : " ", unit_symbol(knob->unit));
    const int figures =
        fabs(value - knob->expected) < CLOSE_VALUE * knob->scale || knob->unit == UNIT_HZ ? 6 : 4;
    return string_printf(arena, "Your %s is %.*g%s, expected %.*g%s", knob->label, figures,
                         fabs(value) < ZERO_VALUE * knob->scale ? 0 : value, unit, figures,
                         knob->expected, unit);
}

/* What a variant does to the first choice, pitch or number that it changes. */
static const char *evidence_for(const Subject *subject, const Variant *variant)
{
    Arena *arena = subject->arena;
    const Hypothesis alone = with_variant((Hypothesis){0}, variant);
    const Params *params = hypothesis_params(arena, &alone, subject->params, subject->answer.count);
    const Patch *patch = hypothesis_patch(arena, &alone, params, 0, NULL);
    const Values changed = variant->upstream ? params->source->values : params->values;
    for (size_t i = 0; i < changed.count; i++) {
        const Value *ours =
            &(variant->upstream ? subject->params->source : subject->params)->values.at[i];
        const Value *theirs = &changed.at[i];
        if (ours->param->kind == PARAM_CHOICE && ours->origin != UNSET &&
            ours->numbers.at[0] != theirs->numbers.at[0]) {
            return string_printf(
                arena, "Your %s is %s, where ours is %s. ", ours->param->name,
                param_choices(arena, ours->param).at[(size_t)theirs->numbers.at[0]],
                param_choices(arena, ours->param).at[(size_t)ours->numbers.at[0]]);
        }
    }
    for (const Knob *knob = subject->knobs.at;
         variant->kind == MISTAKE && knob < subject->knobs.at + subject->knobs.count; knob++) {
        const double set = knob_value(knob, params);
        const double value = knob->estimation == AS_PITCH ? patch->stage.pitch_hz(patch, set) : set;
        if (value != knob->expected && knob->kind != KNOB_ARGUMENT) {
            return string_printf(arena, "%s. ", value_sentence(arena, knob, value));
        }
    }
    return "";
}

double variant_cost(const Variant *variant)
{
    return variant->kind == NO_CHOICE ? COST_EVERYTHING : COST_MISTAKE;
}

static void report_variants(const Subject *subject, const Hypothesis *hypothesis, VariantKind kind,
                            CheckOptions options, Verdict *verdict)
{
    for (size_t i = 0; i < hypothesis->variant_count; i++) {
        const Variant *variant = hypothesis->variants[i];
        if (kind == MISTAKE && (variant->kind == kind || variant->kind == NO_CHOICE)) {
            diagnose(subject->arena, verdict, variant->id, variant_cost(variant), "%s%s",
                     evidence_for(subject, variant), variant->message);
        } else if (variant->kind == kind) {
            allow(subject->arena, verdict, options, variant->id,
                  string_printf(subject->arena, "%s%s", evidence_for(subject, variant),
                                variant->message));
        }
    }
}

/* "note 5", as the assignment's score counts it. */
static const char *note_label(const Subject *subject, const Hypothesis *hypothesis,
                              size_t edit_index)
{
    const Edit edit = hypothesis->edits[edit_index];
    const Score score = score_owner(subject->params)->score;
    const size_t voice = (edit.kind == EDIT_DELETE ? edit.original : edit.note).voice;
    size_t index = edit.index;
    for (size_t i = edit_index; i-- > 0;) {
        const Edit earlier = hypothesis->edits[i];
        index += earlier.kind == EDIT_DELETE && earlier.index <= index;
        index -= earlier.kind == EDIT_INSERT && earlier.index < index;
    }
    size_t number = 1;
    for (size_t i = 0; i < min_size(index, score.count); i++) {
        number += score.at[i].voice == voice;
    }
    return score_voice_count(score) > 1
               ? string_printf(subject->arena, "%zu of voice %zu", number, voice + 1)
               : string_printf(subject->arena, "%zu", number);
}

static void report_edit(Arena *arena, Edit edit, const char *label, CheckOptions options,
                        Verdict *verdict)
{
    const NoteName heard = note_name(edit.note.f0_hz);
    const NoteName wanted = note_name(edit.original.f0_hz);
    if (edit.kind == EDIT_SAMPLES) {
        allow(arena, verdict, options, "note-length", ODD_SAMPLES_MESSAGE);
    } else if (edit.kind == EDIT_DELETE) {
        diagnose(arena, verdict, "missing-note", COST_NOTE, "Note %s (%s) is missing.", label,
                 wanted.text);
    } else if (edit.kind == EDIT_INSERT) {
        diagnose(arena, verdict, "extra-note", COST_NOTE,
                 "There is an extra note (%s) in the place of note %s.", heard.text, label);
    } else if (edit.note.f0_hz != edit.original.f0_hz) {
        diagnose(arena, verdict, edit.original.f0_hz == 0 ? "rest-sounds" : "wrong-note", COST_NOTE,
                 "Note %s is %s, expected %s.", label, heard.text, wanted.text);
    } else if (edit.note.duration_s != edit.original.duration_s) {
        diagnose(arena, verdict, "parameter:durs", COST_NOTE,
                 "Note %s (%s) lasts %g s, expected %g s.", label, wanted.text,
                 edit.note.duration_s, edit.original.duration_s);
    } else {
        diagnose(arena, verdict, "parameter:vols", COST_NOTE,
                 "Beside the first note, note %s (%s) has volume %.3g, expected %.3g.", label,
                 wanted.text, edit.note.volume, edit.original.volume);
    }
}

void report_edits(const Subject *subject, const Hypothesis *hypothesis, CheckOptions options,
                  Verdict *verdict)
{
    for (size_t i = 0; i < hypothesis->edit_count; i++) {
        report_edit(subject->arena, hypothesis->edits[i], note_label(subject, hypothesis, i),
                    options, verdict);
    }
}

static double allowed_change(const Subject *subject, const Knob *knob, CheckOptions options)
{
    return fmax(knob->scale * fmax(options.tolerance, LEAST_TOLERANCE),
                knob->unit == UNIT_SECONDS
                    ? fmin(2 / subject->answer.fs, MOST_TIME_TOLERANCE * knob->scale)
                    : 0);
}

bool is_close_enough(const Subject *subject, Tweak tweak, CheckOptions options)
{
    return tweak.knob->estimation == AS_OPEN ||
           fabs(tweak.value - tweak.knob->expected) <= allowed_change(subject, tweak.knob, options);
}

void report_tweak(const Subject *subject, Tweak tweak, CheckOptions options, Verdict *verdict)
{
    Arena *arena = subject->arena;
    const Knob *knob = tweak.knob;
    const bool open = knob->estimation == AS_OPEN;
    const double change = tweak.value - knob->expected;
    const char *sentence = value_sentence(arena, knob, tweak.value);
    LIST_ADD(arena, verdict->checks,
             (Measurement){knob->label, unit_symbol(knob->unit), knob->expected, tweak.value,
                           open ? NAN : allowed_change(subject, knob, options)});
    if (is_close_enough(subject, tweak, options)) {
        /* A sentence would give the same digits twice. */
        if (fabs(change) > UNSEEN_CHANGE * fabs(knob->expected)) {
            allow(arena, verdict, options, "parameter-rounded",
                  string_printf(arena, "%s, which %s.", sentence,
                                open ? "the assignment leaves open" : "is close enough"));
        }
        return;
    }
    LIST_ADD(arena, verdict->estimates,
             (Estimate){knob->flag, knob->index, knob->expected, tweak.value});
    const bool by_share = knob->scale == knob->expected && knob->unit != UNIT_DB;
    diagnose(arena, verdict,
             knob->kind == KNOB_LENGTH ? "wrong-length"
                                       : string_printf(arena, "parameter:%s", knob->flag),
             COST_PARAMETER, "%s%s.", sentence,
             by_share ? string_printf(arena, ": %.3g %% too %s", 100 * fabs(change) / knob->scale,
                                      change > 0 ? "high" : "low")
                      : "");
}

static void report_levels(const Subject *subject, const Hypothesis *hypothesis, Verdict *verdict)
{
    static const char *const NAMES[] = {"attack", "decay", "sustain", "release"};
    const double same_level = 1e-3;
    Arena *arena = subject->arena;
    const Params *params = score_owner(hypothesis_params(arena, hypothesis, subject->params, 0));
    const Patch *plain = patch_of(arena, params);
    const Patch *patch = hypothesis_patch(arena, hypothesis, params, 0, NULL);
    const Segments ours = plain->stage.segments(plain, 1);
    const Segments theirs = patch->stage.segments(patch, 1);
    const bool logarithms = plain->stage.envelope == exponential_envelope;
    Text text = text_new(arena);
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        double levels[] = {theirs.at[i].from, theirs.at[i].to, ours.at[i].from, ours.at[i].to};
        const bool same = fabs(levels[0] - levels[2]) + fabs(levels[1] - levels[3]) < same_level;
        for (size_t k = 0; k < COUNT_OF(levels); k++) {
            levels[k] =
                logarithms ? exp(levels[k]) : round(levels[k] / same_level) * same_level + 0.0;
        }
        if (!same) {
            text_printf(&text,
                        "Your %s runs from %.3g to %.3g, where it should run from %.3g to %.3g. ",
                        NAMES[i], levels[0], levels[1], levels[2], levels[3]);
        }
    }
    diagnose(arena, verdict, "envelope-jump", COST_MISTAKE, "%s" SEGMENTS_ADVICE, text.at);
}

void report_wrapped(Arena *arena, double peak, Verdict *verdict)
{
    diagnose(arena, verdict, "wrapped", COST_SAVING,
             "The signal peaks at %.3g, and samples wrapped around to the other sign when they "
             "became integers. Divide by max(abs(y)), and multiply by 32767.",
             peak);
}

static void report_scale(const Subject *subject, Fit found, CheckOptions options, Verdict *verdict)
{
    Arena *arena = subject->arena;
    const double gain = found.match.gain;
    const double peak =
        fabs(gain) > INTEGER_SCALE ? fmax(signal_peak(subject->answer), found.overshoot) : 0;
    if (peak > INTEGER_SCALE) {
        diagnose(arena, verdict, "int-scaled", COST_SAVING,
                 "The samples reach %.0f: they are scaled for 16-bit integers, but stored as "
                 "floats. Keep them within ±1.",
                 peak);
    } else if (fabs(gain - 1) > sample_tolerance(options)) {
        allow(arena, verdict, options, "gain",
              string_printf(arena, "The whole signal is scaled by %.5g%s.", gain,
                            gain < 0 ? ", which also turns it over" : ""));
    }
    if (subject->wrapped) {
        report_wrapped(arena, found.overshoot, verdict);
    } else if (found.overshoot > 1 + 4 * subject->tolerance &&
               found.overshoot > 1 + 2 * found.largest) {
        diagnose(arena, verdict, "clipped", COST_SAVING,
                 "The signal peaks at %.3g, and what lay beyond ±1 was clipped on writing. Divide "
                 "by max(abs(y)) before audiowrite.",
                 found.overshoot);
    }
}

/* The hypothesis's whole length, within reason. */
static size_t whole_length(const Subject *subject, const Hypothesis *hypothesis)
{
    const ArenaMark scratch = arena_mark(subject->arena);
    const size_t count = view_render(subject, hypothesis, subject->params->max_samples).count;
    arena_release(subject->arena, scratch);
    return count;
}

void report_explanation(const Subject *subject, const Explanation *found, CheckOptions options,
                        Verdict *verdict)
{
    Arena *arena = subject->arena;
    const Hypothesis *hypothesis = &found->hypothesis;
    const size_t count = subject->answer.count;
    verdict->largest_difference = found->fit.largest;
    report_variants(subject, hypothesis, MISTAKE, options, verdict);
    if (shifted_segment_count(hypothesis) > 0) {
        report_levels(subject, hypothesis, verdict);
    }
    report_edits(subject, hypothesis, options, verdict);
    for (const Knob *knob = subject->knobs.at; knob < subject->knobs.at + subject->knobs.count;
         knob++) {
        if (tweaked_value(hypothesis, knob) != knob->expected) {
            report_tweak(subject, (Tweak){knob, tweaked_value(hypothesis, knob)}, options, verdict);
        }
    }
    if (!found->fit.fits) {
        const size_t expected = whole_length(subject, hypothesis);
        diagnose(arena, verdict, "wrong-length",
                 count < expected / 10  ? COST_EVERYTHING
                 : count < expected / 2 ? COST_NEAR_MISS
                                        : COST_PARAMETER,
                 "The signal has %zu samples (%.4g s), expected %zu (%.4g s).", count,
                 signal_duration_s(subject->answer), expected,
                 (double)expected / subject->answer.fs);
    } else if (found->fit.match.count != count && !subject->any_length) {
        allow(arena, verdict, options, "end-point",
              string_printf(
                  arena, "The signal has %zu samples and ours has %zu: an end point, or rounding.",
                  count, found->fit.match.count));
    }
    report_scale(subject, found->fit, options, verdict);
    report_variants(subject, hypothesis, READING, options, verdict);
    if (found->fit.slack != NULL) {
        allow(arena, verdict, options, found->fit.slack->id, found->fit.slack->message);
    }
}

/* The student's own gain, unless a mistake has changed the level so much that the reference would
 * be out of sight. A start that looks like ours can mislead: an attack of twice the length has half
 * the slope. */
static double gain_to_show(const Subject *subject, const Explanation *found, Signal reference)
{
    const double most_times = 2;
    const double own = found->fit.match.gain;
    if (found->explained && mistake_count(&found->hypothesis) == 0) {
        return own;
    }
    const double peak = signal_peak(reference);
    const double by_peaks = peak > 0 ? signal_peak(subject->answer) / peak : 1;
    if (found->explained && fabs(log(fabs(own) / by_peaks)) < log(most_times)) {
        return own;
    }
    const Match early = match_signal(subject, reference, first_horizon(subject));
    return early.error < NEAR_MISS * NEAR_MISS && !found->explained ? early.gain : by_peaks;
}

void report_comparison(const Subject *subject, const Explanation *found, Verdict *verdict)
{
    Arena *arena = subject->arena;
    /* The reference as this student would have had it without the mistakes. */
    Hypothesis innocent = {0};
    for (size_t i = 0; i < found->hypothesis.variant_count; i++) {
        const Variant *variant = found->hypothesis.variants[i];
        innocent = variant->kind == READING ? with_variant(innocent, variant) : innocent;
    }
    const bool right = found->explained && verdict->passed;
    const Hypothesis *shown = right ? &found->hypothesis : &innocent;
    const size_t early = first_horizon(subject);
    Subject unclipped = *subject;
    unclipped.ceiling = INFINITY;
    unclipped.wrapped = false;
    const Fit compared = right ? found->fit : fit(&unclipped, shown, full_horizon(subject), early);
    verdict->reference = render_hypothesis(subject, shown, subject->params->max_samples);
    const double gain = gain_to_show(subject, found, verdict->reference);
    signal_scale(verdict->reference, gain == 0 ? 1 : gain);
    verdict->answer = subject->answer;
    verdict->parting_s = compared.fits ? NAN : (double)compared.departure / subject->answer.fs;

    const Measurement checks[] = {
        {"length", "samples", (double)verdict->reference.count, (double)subject->answer.count,
         LENGTH_SLACK},
        {"gain", "", NAN, gain, NAN},
        {"largest difference", "", 0, compared.largest,
         compared.slack != NULL && compared.same_samples
             ? NAN
             : subject->tolerance + subject->relative_tolerance * signal_peak(subject->answer)},
    };
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        LIST_ADD(arena, verdict->checks, checks[i]);
    }
}

void report_comparison_if_wanted(const Subject *subject, const Explanation *found,
                                 CheckOptions options, Verdict *verdict)
{
    verdict->answer = subject->answer;
    if (!options.words_only) {
        report_comparison(subject, found, verdict);
    }
}
