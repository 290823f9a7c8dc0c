/* A checker, and the best of the signals in a file. */
#include "base/limits.h"
#include "check/checker.h"
#include "os/parallel.h"

#include <stdlib.h>
#include <string.h>

const Param CHECK_PARAMS[] = {
    {"strict", PARAM_SWITCH, .help = "refuse the readings: only our own samples pass"},
    {"tolerance", PARAM_NUMBER, UNIT_NONE, "0.001", 0.001, 0.5,
     "the share by which a parameter may be off"},
    {"free", PARAM_TEXT,
     .help =
         "all, or flags between commas, whose values are your own and are found from the signal"},
    {"allow", PARAM_TEXT, .help = "ids of mistakes, between commas, that your handout allows"},
    {"var", PARAM_TEXT,
     .help = "the variable to check, in a MAT file; without it, each signal is tried"},
    {"channel", PARAM_INTEGER, UNIT_NONE, NULL, 1, 1024,
     "the channel to check; without it, all are averaged"},
    {0},
};

CheckOptions check_options(const Params *flags)
{
    return (CheckOptions){is_on(flags, "strict"),
                          number(flags, "tolerance"),
                          value_of(flags->values, "var")->text,
                          choice(flags, "channel"),
                          value_of(flags->values, "free")->text,
                          value_of(flags->values, "allow")->text,
                          .suggest_free = true};
}

static bool render_reference(Arena *arena, void *context, size_t index, Error *error)
{
    (void)error;
    const Checker *checker = context;
    const Params *params = checker->jobs.at[index].params;
    checker->references[index] = lab_render(arena, params);
    checker->caches[index] = render_cache_new(arena, params, checker->references[index].count);
    return true;
}

/* Any lab's mistake may be named, so that a rubric can allow one for all its items. */
static bool check_allowed(Arena *arena, const Checker *checker, Error *error)
{
    Strings ids = string_split(arena, ALLOWABLE_IDS, "|");
    for (const Lab *const *lab = checker->labs; *lab != NULL && checker->allowed.count > 0; lab++) {
        const Variants variants = variants_of(arena, &(Params){*lab}, (Strings){0});
        const ParamList params = param_list(arena, &(*lab)->params);
        for (size_t i = 0; i < variants.count; i++) {
            if (variants.at[i]->kind == MISTAKE) {
                strings_add_once(arena, &ids, variants.at[i]->id);
            }
        }
        for (size_t i = 0; i < params.count; i++) {
            if (params.at[i]->estimate != NOT_ESTIMATED) {
                strings_printf(arena, &ids, "parameter:%s", params.at[i]->name);
            }
        }
    }
    for (size_t i = 0; i < checker->allowed.count; i++) {
        const char *id = checker->allowed.at[i];
        if (strings_find(ids, id) == ids.count) {
            return FAIL_FLAG(error, "allow",
                             "\"%s\" is not the id of a mistake that can be allowed%s", id,
                             suggest_name(arena, id, ids, ""));
        }
    }
    return true;
}

/* A flag such as --drive leaves one case, on the default source. The source is still the student's.
 */
static void add_other_sources(Arena *arena, Checker *checker)
{
    const Lab *lab = checker->request.lab;
    const Params *asked = checker->jobs.at[0].params;
    if (checker->jobs.count > 1 || checker->request.case_name != NULL || asked->source == NULL ||
        param_find(&lab->params, "source") == NULL || is_given(asked, "source")) {
        return;
    }
    Strings sources = {0};
    LIST_ADD(arena, sources, value_of(asked->values, "source")->text);
    for (const Case *each = lab->cases; each->name != NULL; each++) {
        Request other = checker->request;
        Jobs jobs;
        Error unused;
        other.settings.capacity = other.settings.count;
        LIST_ADD(arena, other.settings, each->settings[0]);
        if (strings_find(sources, each->settings[0].text) == sources.count &&
            request_jobs(arena, &other, &jobs, &unused)) {
            LIST_ADD(arena, sources, each->settings[0].text);
            value_of(jobs.at[0].params->values, "source")->origin = FROM_CASE;
            LIST_ADD(arena, checker->jobs, jobs.at[0]);
        }
    }
}

bool checker_new(Arena *arena, const Request *request, CheckOptions options, const Lab *const *labs,
                 Checker **checker, Error *error)
{
    const Strings allowed = string_split(arena, options.allow == NULL ? "" : options.allow, ", ");
    *checker = arena_copy(arena, &(Checker){*request, options, allowed, labs}, 1, sizeof(Checker));
    if (!check_allowed(arena, *checker, error) ||
        (options.free != NULL && !check_free_names(arena, request->lab, options.free, error)) ||
        !(request_jobs(arena, request, &(*checker)->jobs, error) ||
          (options.free != NULL &&
           jobs_with_placeholders(arena, request, options.free, &(*checker)->jobs)))) {
        return false;
    }
    if (string_equal(options.free, "all")) {
        add_other_sources(arena, *checker);
    }
    (*checker)->references = arena_alloc(arena, (*checker)->jobs.count, sizeof(Signal));
    (*checker)->caches = arena_alloc(arena, (*checker)->jobs.count, sizeof(RenderCache *));
    return parallel_for(arena, (*checker)->jobs.count, render_reference, *checker, error);
}

typedef struct {
    const Samples *samples;
    const char *name; /* "" for one of the ways to read a table */
    double distance;
    size_t place;
} Contender;

static int nearest_first(const void *left, const void *right)
{
    const Contender *a = left;
    const Contender *b = right;
    const int by_distance = (a->distance > b->distance) - (a->distance < b->distance);
    const int by_name = strcmp(a->name, b->name);
    return by_distance != 0 ? by_distance
           : by_name != 0   ? by_name
                            : (a->place > b->place) - (a->place < b->place);
}

/* A saved workspace holds the answer among the steps towards it; the best of them counts. They are
 * put in an order of their own, so that the file's does not matter. */
static Verdict judge_workspace(Arena *arena, const Checker *checker, const Samples *first)
{
    enum { MOST_TRIED = 24, MOST_DIAGNOSED = 8 };
    LIST(Contender) contenders = {0};
    for (const Samples *each = first; each != NULL; each = each->next) {
        LIST_ADD(arena, contenders,
                 (Contender){each, each->variable == NULL ? "" : each->variable,
                             distance_from_cases(arena, checker, each), contenders.count});
    }
    LIST_SORT(contenders, nearest_first);
    Verdict best = {0};
    Strings passing = {0};
    Strings others = {0};
    for (size_t i = 0; i < contenders.count; i++) {
        const Samples *samples = contenders.at[i].samples;
        const Verdict verdict =
            i < MOST_TRIED ? judge_samples(arena, checker, samples, true) : (Verdict){0};
        best = verdict.passed && !best.passed ? verdict : best;
        if (verdict.passed) {
            strings_printf(arena, &passing, "%s, as case %s", contenders.at[i].name,
                           verdict.case_name);
        } else if (samples->variable != NULL) {
            LIST_ADD(arena, others, samples->variable);
        }
    }
    if (best.passed && others.count > 0) {
        strings_printf(arena, &best.notes,
                       "What passed is %s. The other signals are not what passed: %s.",
                       string_join(arena, passing, ", and "), string_join(arena, others, ", "));
    }
    for (size_t i = 0; i < min_size(contenders.count, MOST_DIAGNOSED) && !best.passed; i++) {
        const Verdict verdict = judge_samples(arena, checker, contenders.at[i].samples, false);
        best = i == 0 || verdict.passed || verdict.score > best.score ? verdict : best;
    }
    return best;
}

/* The references are rendered anew at an answer's rate, and an oscilloscope's may be gigahertz. */
static double highest_rate_hz(const Checker *checker)
{
    enum { HIGHEST_HZ = 5000000, MOST_SAMPLES = 10000000 };
    double rate_hz = HIGHEST_HZ;
    for (size_t j = 0; j < checker->jobs.count; j++) {
        rate_hz = smaller(MOST_SAMPLES / signal_duration_s(checker->references[j]), rate_hz);
    }
    return larger(rate_hz, MAX_RATE_HZ);
}

bool check_input(Arena *arena, const Checker *checker, Input input, Verdict *verdict, Error *error)
{
    const SamplesRequest request = {
        checker->options.variable,    checker->options.channel,
        checker->request.max_samples, .allow_non_finite = true,
        .allow_ambiguous = true,      .max_rate_hz = highest_rate_hz(checker)};
    Samples samples;
    if (!samples_read(arena, input, request, &samples, error)) {
        return false;
    }
    *verdict = samples.next == NULL ? judge_samples(arena, checker, &samples, false)
                                    : judge_workspace(arena, checker, &samples);
    return true;
}

bool check_signal(Arena *arena, const Checker *checker, Signal answer, Verdict *verdict,
                  Error *error)
{
    if (answer.count == 0) {
        return FAIL(error, "the signal has no samples");
    }
    *verdict = judge_samples(arena, checker, &(Samples){answer}, false);
    return true;
}
