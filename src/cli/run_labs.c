/* `synthlab LAB` and `synthlab all`. */
#include "cli/run_labs.h"

#include "cli/terminal.h"
#include "lab/runner.h"
#include "labs.h"
#include "os/files.h"
#include "os/parallel.h"
#include "os/process.h"
#include "report/documents.h"
#include "report/pages.h"

#include <stdatomic.h>
#include <string.h>

static const Param SIGNAL_FLAGS[] = {
    {"encoding", PARAM_CHOICE, UNIT_NONE, "pcm16", .help = "of the WAV files",
     .choices = ENCODING_NAMES},
    {"samples", PARAM_SWITCH, .help = "also write every sample to CASE.samples.csv"},
    {0},
};

static const Param PLAY_FLAG[] = {{"play", PARAM_SWITCH, .help = "play each case"}, {0}};

ReportOptions report_options(const Invocation *invocation)
{
    const Params *flags = &invocation->flags;
    const bool writes_signals = param_find(&invocation->command->flags, "encoding") != NULL;
    return (ReportOptions){
        .encoding = writes_signals ? (Encoding)choice(flags, "encoding") : ENCODING_PCM16,
        .format = (PictureFormat)choice(flags, "format"),
        .samples = writes_signals && is_on(flags, "samples"),
        .no_plots = is_on(flags, "no-plots"),
        .keep_other_cases = invocation->request.case_name != NULL || invocation->operands.count > 0,
    };
}

bool report_and_print(Arena *arena, Invocation *invocation, LabResult *result,
                      ReportOptions options, Error *error)
{
    const char *path = output_path(arena, invocation, result->lab->name);
    Report report;
    if (!report_write(arena, result, path, options, &report, error)) {
        return false;
    }
    print_warnings(arena, result->warnings);
    if (is_on(&invocation->flags, "json")) {
        fputs(report.json.at, stdout);
    } else {
        print_result(arena, result);
        printf("Open %s/index.html\n", path);
    }
    invocation->failed = lab_tally(result).failing > 0;
    return true;
}

/* The words that start the first player that is installed; none when there is none. */
static Strings find_player(Arena *arena)
{
    static const char *const PLAYERS[] = {"pw-play",  "paplay",
                                          "aplay -q", "afplay",
                                          "play -q",  "ffplay -nodisp -autoexit -loglevel error"};
    for (size_t i = 0; i < COUNT_OF(PLAYERS); i++) {
        const Strings words = string_split(arena, PLAYERS[i], " ");
        if ((words.at[0] = program_find(arena, words.at[0])) != NULL) {
            return words;
        }
    }
    return (Strings){0};
}

/* The files are written by now, so trouble with playing is only a warning. */
static void play(Arena *arena, const LabResult *result, const char *path)
{
    for (size_t i = 0; i < result->cases.count; i++) {
        Strings words = find_player(arena);
        if (words.count == 0) {
            fputs("synthlab: --play found no player; install one of pw-play, paplay, aplay, play "
                  "(SoX) and ffplay\n",
                  stderr);
            return;
        }
        strings_printf(arena, &words, "./%s", audio_name(arena, &result->cases.at[i], NULL));
        print_progress(result->cases.at[i].title, i + 1, result->cases.count);
        Error error;
        const bool played = program_run(arena, words, path, &error);
        print_progress(NULL, 0, 0);
        if (!played) {
            fprintf(stderr, "synthlab: cannot play: %s\n", error.message);
            return;
        }
    }
}

/* Only a large request has any steps to show. */
typedef struct {
    atomic_size_t done;
    size_t total;
} Steps;

/* "; for milliseconds, write --durs 250ms", where a bare number of seconds is that large. */
static const char *milliseconds_hint(Arena *arena, const Params *params)
{
    enum { UNUSUAL_S = 20 };
    for (size_t i = 0; i < params->values.count; i++) {
        const Value *value = &params->values.at[i];
        const double peak_s = vector_peak(value->numbers);
        if (value->origin == FROM_USER && value->param->unit == UNIT_SECONDS &&
            peak_s >= UNUSUAL_S && value->text != NULL && strpbrk(value->text, "smSM") == NULL) {
            return string_printf(arena, "; --%s is in seconds, so for milliseconds write %gms",
                                 value->param->name, peak_s);
        }
    }
    return "";
}

/* Each case of a lab holds several copies of its signal, and takes a second for a few million
 * samples. A note of many partials takes longer, though no more memory. */
static void announce_if_large(void *context, Arena *arena, Jobs jobs)
{
    enum { LARGE_SAMPLES = 10000000, BYTES_PER_SAMPLE = 50, USUAL_PARTIALS = 64 };
    double samples = 0;
    double work = 0;
    double seconds = 0;
    for (const Job *job = jobs.at; job < jobs.at + jobs.count; job++) {
        const double count = (double)expected_samples(arena, job->params);
        samples += count;
        work += count * larger(expected_partials(job->params) / USUAL_PARTIALS, 1);
        seconds += count / sample_rate(job->params);
    }
    if (work >= LARGE_SAMPLES) {
        ((Steps *)context)->total = STEPS_OF_A_CASE * jobs.count + 1;
        fprintf(stderr,
                "synthlab: this will take a while: %.0f s of sound, %.1f million samples, up to "
                "%.1f GB of memory%s\n",
                seconds, samples / 1e6, ceil(samples * BYTES_PER_SAMPLE / 1e8) / 10,
                milliseconds_hint(arena, jobs.at[0].params));
    }
}

/* A log gets a line for each step. */
static void show_step(void *context, const char *step, const char *name)
{
    Steps *steps = context;
    if (steps->total == 0) {
        return;
    }
    const size_t done = ++steps->done;
    const bool rewrites = is_terminal(stderr) && done < steps->total;
    fprintf(stderr, "%s[%zu/%zu] %s %s%s", is_terminal(stderr) ? "\r\033[K" : "", done,
            steps->total, step, name, rewrites ? "" : "\n");
}

static bool run_lab(Arena *arena, Invocation *invocation, Error *error)
{
    LabResult result;
    Steps steps = {0};
    ReportOptions options = report_options(invocation);
    if (!report_prepare(arena, &options, SIZE_MAX, error) ||
        !lab_run_watched(arena, &invocation->request, view_from(invocation->flags.values),
                         (RunWatcher){announce_if_large, show_step, &steps}, &result, error)) {
        print_progress(NULL, 0, 0);
        return false;
    }
    show_step(&steps, "writing", output_path(arena, invocation, result.lab->name));
    if (!report_and_print(arena, invocation, &result, options, error)) {
        return false;
    }
    if (is_on(&invocation->flags, "play")) {
        play(arena, &result, output_path(arena, invocation, result.lab->name));
    }
    return true;
}

Command lab_command(const Lab *lab)
{
    return (Command){
        .name = lab->name,
        .summary = lab->summary,
        .example = lab->example,
        .details = lab->task,
        .flags = {{CASE_FLAG, OUTPUT_FLAG, JSON_FLAG, PICTURE_FLAGS, SIGNAL_FLAGS, PLAY_FLAG,
                   VIEW_PARAMS}},
        .lab = lab,
        .run = run_lab,
    };
}

/* A lab of `all`. It has an arena of its own, so that its signals are freed once it is reported. */
typedef struct {
    const Lab *lab;
    View view;
    ReportOptions options;
    const char *path;
    Arena arena;
    LabResult result;
    Report report;
    bool failed;
    Error error;
} CourseLab;

typedef struct {
    Invocation *invocation;
    ReportOptions options;
    Folder folder;
    LIST(IndexEntry) entries;
    Strings documents;
    bool undrawn;
} Course;

static bool work_out(Arena *arena, void *context, Error *error)
{
    CourseLab *each = context;
    return lab_run(arena, &(Request){each->lab}, each->view, &each->result, error);
}

/* A failure waits with its lab until that lab's turn. */
static void work_out_ahead(void *labs, size_t index)
{
    CourseLab *each = (CourseLab *)labs + index;
    each->failed = !arena_guard(&each->arena, work_out, each, &each->error);
}

static bool write_report(Arena *arena, void *context, Error *error)
{
    CourseLab *each = context;
    return report_write(arena, &each->result, each->path, each->options, &each->report, error);
}

static void free_course_lab(void *lab)
{
    arena_free(&((CourseLab *)lab)->arena);
}

/* Keeps what the index needs of a lab that has been reported, and prints its line. */
static void enter_lab(Arena *arena, Course *course, const CourseLab *done)
{
    const Lab *lab = done->result.lab;
    const Strings warnings = done->result.warnings;
    const ReportOptions options = course->options;
    if (!done->report.drawn && !options.no_plots && !course->undrawn) {
        course->undrawn = true;
        print_warnings(arena, (Strings){&warnings.at[warnings.count - 1], 1});
    }
    const char *cover = done->report.drawn && options.format != FORMAT_PDF
                            ? picture_name(arena, &(Figure){lab->cover}, options.format)
                            : NULL;
    const Tally tally = lab_tally(&done->result);
    LIST_ADD(arena, course->entries, (IndexEntry){lab, tally, cover});
    LIST_ADD(arena, course->documents,
             string_copy(arena, done->report.json.at, done->report.json.count));
    course->invocation->failed = course->invocation->failed || tally.failing > 0;
    if (!is_on(&course->invocation->flags, "json")) {
        printf("%-12s ", lab->name);
        print_inked(tally.failing > 0 ? INK_BAD : INK_GOOD, tally_sentence(arena, tally));
        putchar('\n');
        fflush(stdout);
    }
}

/* Later labs are worked out while one is written and drawn, since neither step keeps every core
 * busy. */
static bool run_course(Arena *arena, Course *course, Error *error)
{
    enum { LABS_AHEAD = 4 };
    CourseLab *labs = arena_alloc(arena, lab_count(), sizeof *labs);
    for (size_t i = 0; i < lab_count(); i++) {
        labs[i] = (CourseLab){LABS[i], view_from(course->invocation->flags.values), course->options,
                              string_printf(arena, "%s/%s", course->folder.path, LABS[i]->name)};
        arena_defer(arena, free_course_lab, &labs[i]);
    }
    share_freed_memory();
    Prefetch *ahead = prefetch_start(arena, lab_count(), LABS_AHEAD, work_out_ahead, labs);
    for (size_t i = 0; i < lab_count(); i++) {
        CourseLab *each = &labs[i];
        print_progress(each->lab->name, i + 1, lab_count());
        prefetch_wait(ahead, i);
        const bool reported =
            !each->failed && arena_guard(&each->arena, write_report, each, &each->error);
        print_progress(NULL, 0, 0);
        if (!reported) {
            *error = each->error;
            return FAIL_WITHIN(error, "%s", each->lab->name);
        }
        enter_lab(arena, course, each);
        free_course_lab(each);
    }
    return true;
}

static void print_course_json(Arena *arena, Strings documents)
{
    json_t *labs = json_array();
    for (size_t i = 0; i < documents.count; i++) {
        json_array_append_new(labs, json_loads(documents.at[i], 0, NULL));
    }
    fputs(json_to_text(arena, json_pack("{si so}", "format", JSON_FORMAT, "labs", labs), true).at,
          stdout);
}

static bool run_all(Arena *arena, Invocation *invocation, Error *error)
{
    const char *given = flag_text(invocation, "output");
    Course course = {invocation, report_options(invocation), {given == NULL ? "out" : given}};
    if (!folder_create(arena, &course.folder, error) ||
        !report_prepare(arena, &course.options, SIZE_MAX, error) ||
        !run_course(arena, &course, error) ||
        !write_index_page(arena, &course.folder, course.entries.at, course.entries.count, error)) {
        return false;
    }
    if (is_on(&invocation->flags, "json")) {
        print_course_json(arena, course.documents);
    } else {
        printf("Open %s/index.html\n", course.folder.path);
    }
    return true;
}

const Command ALL_COMMAND = {
    .name = "all",
    .summary = "Run every lab, and write one index",
    .example = "-o course",
    .details = "Each lab goes into a folder of its name under DIR, which is `out` unless -o says "
               "otherwise.",
    .flags = {{OUTPUT_FLAG, JSON_FLAG, PICTURE_FLAGS, SIGNAL_FLAGS, VIEW_PARAMS}},
    .run = run_all,
};
