/* parameters → render → samples → measure → results */
#include "lab/runner.h"

#include "os/parallel.h"

#include <float.h>

/* max|a − b| over their peak. Where one is shorter, it counts as silent. */
static double largest_difference(Signal a, Signal b)
{
    const double largest = signal_distance(a, b, 1);
    return !isfinite(signal_energy(b)) ? NAN
           : largest == 0              ? 0
                                       : largest / larger(signal_peak(a), signal_peak(b));
}

/* How far rounding errors may move a sample, as a share of the peak. Usually that is far below
 * 1e-10. But errors add up in the phase of a long note, and a steep effect magnifies them. To see
 * by how much, theory is worked out again with the sample rate changed in its last digits. */
static double rounding_of(const CaseResult *result, double difference)
{
    const double usual = 1e-10;
    if (difference <= usual || result->theory.at == NULL) {
        return usual;
    }
    Params *nudged = params_copy(result->scratch, result->params);
    set_sample_rate(nudged, sample_rate(nudged) * (1 + 8 * DBL_EPSILON));
    const Signal other = nudged->lab->measuring->theory(result->scratch, nudged);
    return other.count != result->theory.count
               ? usual
               : fmax(usual, 4 * largest_difference(other, result->theory));
}

/* The other rows say which term of a formula is off. This one compares every sample with theory. */
static void compare_samples(CaseResult *result, double difference)
{
    const char *name = "difference from the formula";
    use_probe(result, NULL);
    if (result->rounding > 0.01) {
        cannot_measure(result, name, "", 0,
                       "with these values, rounding errors decide the samples");
        return;
    }
    compare(result, name, "", 0, difference, fmax(1e-6, result->rounding));
    remark(result, "the largest at any sample, as a share of the peak");
}

typedef struct {
    const LabResult *result;
    RunWatcher watcher;
} WatchedRun;

static void step(const WatchedRun *run, const char *what, const CaseResult *result)
{
    if (run->watcher.stepped != NULL) {
        run->watcher.stepped(run->watcher.context, what, result->name);
    }
}

static bool run_case(Arena *arena, void *context, size_t index, Error *error)
{
    const WatchedRun *run = context;
    const LabResult *lab_result = run->result;
    const Lab *lab = lab_result->lab;
    CaseResult *result = &lab_result->cases.at[index];
    const Patch *patch = patch_of(arena, result->params);
    result->arena = arena;
    step(run, "rendering", result);
    result->signal = patch->stage.sound(patch);
    if (!isfinite(signal_energy(result->signal))) {
        return FAIL(error, "with these values the samples of case %s overflow", result->name);
    }
    if (lab->probe != NULL) {
        lab->probe(patch, &result->probes);
    }
    step(run, "working out the theory of", result);
    result->scratch = arena_child(arena);
    result->theory = lab->measuring->theory(result->scratch, result->params);
    result->theory_peak = signal_peak(result->theory);
    const double difference = largest_difference(result->signal, result->theory);
    result->rounding = rounding_of(result, difference);
    step(run, "measuring", result);
    lab->measuring->measure(result);
    if (result->theory.at != NULL) {
        compare_samples(result, difference);
    }
    step(run, "plotting", result);
    lab->measuring->plot(result);
    arena_free(result->scratch);
    result->scratch = NULL;
    result->theory = result->examined = (Signal){0};
    return true;
}

static void add_warnings(LabResult *result, Strings warnings)
{
    for (size_t i = 0; i < warnings.count; i++) {
        strings_add_once(result->arena, &result->warnings, warnings.at[i]);
    }
}

static void answer_for_failures(LabResult *result)
{
    for (const CaseResult *each = result->cases.at; each < result->cases.at + result->cases.count;
         each++) {
        for (size_t i = 0; i < each->measurements.count; i++) {
            if (measurement_outcome(&each->measurements.at[i]) == FAILS) {
                answer(result, "Do the samples follow the formula?",
                       "No. The first measurement that fails is \"%s\", in case %s. The answers "
                       "below quote what was measured, but their reasons are those of the formula.",
                       each->measurements.at[i].name, each->name);
                return;
            }
        }
    }
}

/* The length is that of the score or the input, plus the longest echo's delay. A lab with neither
 * takes its length from --duration or --hold. */
size_t expected_samples(Arena *arena, const Params *params)
{
    while (params->source != NULL) {
        params = params->source;
    }
    const size_t given = params->input.count + score_length(patch_of(arena, params));
    double added_s = 0;
    for (const Value *value = params->values.at; value < params->values.at + params->values.count;
         value++) {
        const char *flags = given > 0 ? "delays" : "duration|hold";
        if (value->param->unit == UNIT_SECONDS &&
            string_place_among(value->param->name, flags) > 0) {
            added_s = larger(vector_peak(value->numbers), added_s);
        }
    }
    return given + sample_count(added_s, sample_rate(params));
}

double expected_partials(const Params *params)
{
    double partials = 0;
    for (const Value *value = params->values.at; value < params->values.at + params->values.count;
         value++) {
        if (string_place_among(value->param->name, "amps|centers") > 0) {
            partials = larger((double)value->numbers.count, partials);
        }
    }
    return partials;
}

bool lab_run(Arena *arena, const Request *request, View view, LabResult *result, Error *error)
{
    return lab_run_watched(arena, request, view, (RunWatcher){0}, result, error);
}

bool lab_run_watched(Arena *arena, const Request *request, View view, RunWatcher watcher,
                     LabResult *result, Error *error)
{
    Jobs jobs;
    if (!view_check(view, error) || !request_jobs(arena, request, &jobs, error)) {
        return false;
    }
    *result = (LabResult){arena, request->lab, request_command(arena, request), view};
    for (const Job *job = jobs.at; job < jobs.at + jobs.count; job++) {
        LIST_ADD(arena, result->cases,
                 (CaseResult){arena, job->name, job->title, job->params, view});
        add_input_paths(arena, job->params, &result->inputs);
        add_warnings(result, job->params->notes);
    }
    if (watcher.planned != NULL) {
        watcher.planned(watcher.context, arena, jobs);
    }
    if (!parallel_for(arena, jobs.count, run_case, &(WatchedRun){result, watcher}, error)) {
        return false;
    }
    for (size_t i = 0; i < jobs.count; i++) {
        result->cases.at[i].arena = arena; /* the worker's has joined this one */
        add_warnings(result, result->cases.at[i].warnings);
    }
    answer_for_failures(result);
    request->lab->measuring->conclude(result);
    size_figures(result);
    return true;
}
