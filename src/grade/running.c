/* Each student is one task: a worker runs their code, and then judges what came back. */
#include "grade/running.h"

#include "base/digest.h"
#include "base/unicode.h"
#include "functions/report.h"
#include "grade/deductions.h"
#include "grade/work.h"

const Param RUN_PARAMS[] = {
    {"run", PARAM_SWITCH, .help = "call the students' functions, each student's in a sandbox"},
    {"no-sandbox", PARAM_SWITCH, .help = "run them without one, with all your rights"},
    {"run-as", PARAM_TEXT, .help = "for root: the user who runs them"},
    {"interpreter", PARAM_FILE, .help = "the Octave or Python that runs them"},
    {0},
};

bool run_options(const Params *flags, RunOptions *options, Error *error)
{
    *options =
        (RunOptions){!is_on(flags, "no-sandbox"), value_of(flags->values, "run-as")->text,
                     value_of(flags->values, "interpreter")->text, number(flags, "time-limit")};
    for (const Param *param = RUN_PARAMS + 1; param->name != NULL; param++) {
        if (is_given(flags, param->name) && !is_on(flags, "run")) {
            return FAIL_FLAG(error, param->name, "needs --run");
        }
    }
    return true;
}

typedef struct {
    Classroom *classroom;
    Runner runner;
    LIST(Student *) students;
    Strings held, unseen; /* for the instructor: "STUDENT, FUNCTION" */
} ClassRun;

/* The work goes into the seed, so a student who stores the answers to one set of calls gets
 * another, even where the rubric has no secret. */
static uint64_t seed_for(Arena *arena, const Rubric *rubric, const Student *student, WorkFiles work)
{
    Text message = text_new(arena);
    text_add(&message, unicode_folded(arena, student->values_id));
    for (size_t i = 0; i < work.count; i++) {
        const Input content = work.at[i].content;
        text_printf(&message, "\n%016llx %s",
                    (unsigned long long)digest_number(sha256(content.bytes, content.size)),
                    work.at[i].name);
    }
    return digest_number(hmac_sha256(rubric->secret != NULL ? rubric->secret : "", message.at)) &
           MAX_SEED;
}

static json_t *run_student(Arena *arena, void *context, size_t index, Error *error)
{
    const ClassRun *run = context;
    const Classroom *classroom = run->classroom;
    const Rubric *rubric = classroom->rubric;
    const Student *student = run->students.at[index];
    Strings problems = {0};
    const WorkFiles work =
        read_work(arena, &classroom->download, classroom->layout, student->files, &problems);
    CallPlan plan;
    TestResult result;
    if (!plan_calls(arena, rubric->title, rubric->functions, seed_for(arena, rubric, student, work),
                    &plan, error) ||
        !test_work(arena, &run->runner, &plan, work, false, &result, error)) {
        return NULL;
    }
    json_t *json = test_result_json(arena, &result);
    json_object_set_new(json, "problems", json_from_text(arena, string_join(arena, problems, " ")));
    return json;
}

/* Marks the student's code as graded. Returns the file that the script has called `name`, or else
 * the first. */
static const HandedFile *code_file(Arena *arena, Layout layout, Student *student, const char *name)
{
    const HandedFile *found = NULL;
    bool named = false;
    for (size_t f = 0; f < student->files.count; f++) {
        HandedFile *file = &student->files.at[f];
        const char *own = work_name(arena, file, layout);
        if (own != NULL && language_of(own) != LANGUAGE_COUNT) {
            const bool fits = string_equal(own, name) && (!named || file->upload > found->upload);
            found = fits || found == NULL ? file : found;
            named |= fits;
            file->graded = true;
        }
    }
    return found;
}

static void take_function(Arena *arena, const Item *item, json_t *result, json_t *function,
                          ItemGrade *grade)
{
    const size_t outcome =
        string_place_among(json_text_at(arena, function, "verdict"), OUTCOME_NAMES) - 1;
    const char *problems = json_text_at(arena, result, "problems");
    json_t *diagnoses = json_object_get(function, "diagnoses");
    Strings notes = {0};
    for (size_t i = 0; i < json_array_size(json_object_get(function, "notes")); i++) {
        strings_printf(arena, &notes, "%s",
                       json_string_value(json_array_get(json_object_get(function, "notes"), i)));
    }
    if (!json_is_true(json_object_get(function, "counted"))) {
        hold(arena, item, json_text_at(arena, json_array_get(diagnoses, 0), "message"), grade);
        return;
    }
    Item terms = *item;
    terms.partial |= json_number_value(json_object_get(function, "score")) == 1; /* inherited */
    grade->status = outcome == TEST_PASS      ? ITEM_RIGHT
                    : outcome != TEST_MISSING ? ITEM_WRONG
                    : *problems != '\0'       ? ITEM_UNREADABLE
                                              : ITEM_MISSING;
    deduct(arena, &terms, diagnoses, grade);
    const char *call = json_text_at(arena, function, "call");
    if (outcome == TEST_PASS) {
        grade->notes = notes;
    } else if (outcome == TEST_MISSING) {
        const char **message = &grade->deductions.at[0].message;
        *message = string_printf(arena, "%s%s%s", *message, *problems == '\0' ? "" : " ", problems);
        grade->file = NULL;
    } else if (call != NULL) {
        LIST_ADD(arena, notes,
                 string_printf(arena, "The call, from seed %lld: %s",
                               (long long)json_integer_value(json_object_get(result, "seed")),
                               call));
        const char **message = &grade->deductions.at[0].message; /* an interpreter's has no stop */
        const bool ends =
            string_ends_with_any_case(*message, ".") || string_ends_with_any_case(*message, "?");
        *message = string_printf(arena, "%s%s %s", *message, ends ? "" : ".",
                                 string_join(arena, notes, " "));
    }
}

static void take_student(Arena *arena, void *context, size_t index, json_t *result,
                         const char *failure)
{
    ClassRun *run = context;
    const Items items = run->classroom->rubric->items;
    Student *student = run->students.at[index];
    for (size_t i = 0, f = 0; i < items.count; i++) {
        if (items.at[i].function == NULL) {
            continue;
        }
        json_t *function = json_array_get(json_object_get(result, "functions"), f++);
        ItemGrade *grade = &student->grades[i];
        const char *which =
            string_printf(arena, "%s, %s", student->label, items.at[i].function->name);
        grade->file = code_file(arena, run->classroom->layout, student,
                                json_text_at(arena, function, "file"));
        if (failure != NULL) {
            hold(arena, &items.at[i], string_printf(arena, "It could not be tested: %s.", failure),
                 grade);
        } else {
            take_function(arena, &items.at[i], result, function, grade);
        }
        if (is_held(grade)) {
            LIST_ADD(arena, run->held, which);
            student->held += items.at[i].points;
        } else if (json_is_true(json_object_get(function, "unseen"))) {
            LIST_ADD(arena, run->unseen, which);
        }
    }
}

/* A language that cannot be run stops the grading, unless the class has another that can. */
static bool try_languages(Arena *arena, ClassRun *run, Error *error)
{
    Classroom *classroom = run->classroom;
    bool used[LANGUAGE_COUNT + 1] = {0};
    for (size_t s = 0; s < run->students.count; s++) {
        const HandedFiles files = run->students.at[s]->files;
        for (size_t f = 0; f < files.count; f++) {
            used[language_of(files.at[f].name)] = true;
        }
    }
    CallPlan plan;
    size_t working = 0;
    size_t failing = 0;
    if (!plan_calls(arena, "", classroom->rubric->functions, 0, &plan, error)) {
        return false;
    }
    for (Language language = 0; language < LANGUAGE_COUNT; language++) {
        if (used[language] && runner_try(arena, &run->runner, &plan, language, error)) {
            working++;
        } else if (used[language]) {
            failing++;
            strings_printf(arena, &classroom->warnings, "%s", error->message);
        }
    }
    return working > 0 || failing == 0;
}

bool classroom_run(Arena *arena, Classroom *classroom, RunOptions options, WorkerOptions workers,
                   Error *error)
{
    ClassRun run = {classroom};
    bool any = false;
    for (size_t i = 0; i < classroom->rubric->items.count; i++) {
        any |= classroom->rubric->items.at[i].function != NULL;
    }
    for (size_t s = 0; s < classroom->students.count; s++) {
        if (classroom->students.at[s].submitted) {
            LIST_ADD(arena, run.students, &classroom->students.at[s]);
        }
    }
    workers.limit_s = 0; /* each function has its own, and the checker bounds its work */
    const Tasks tasks = {"running functions", run.students.count, &run, run_student, take_student};
    if (any &&
        (!runner_new(arena, options, &run.runner, error) || !try_languages(arena, &run, error) ||
         !run_in_workers(arena, workers, tasks, error))) {
        return false;
    }
    warn_of(
        arena, classroom,
        "these functions could not be run here, so grade them yourself; their points are not in "
        "the scores, and a roster gets no grade for their authors",
        run.held);
    warn_of(
        arena, classroom,
        "these functions keep their points although a function that they call hides their own work",
        run.unseen);
    return true;
}
