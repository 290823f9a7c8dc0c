/* From files to points. Workers check the files; all that they know was made before they forked. */
#include "base/keyed.h"
#include "base/limits.h"
#include "grade/classmates.h"
#include "grade/deductions.h"
#include "grade/submissions/matching.h"
#include "grade/unchecked.h"
#include "io/audio/read.h"
#include "labs.h"
#include "os/parallel.h"
#include "report/verdict.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Student *student;
    size_t item;
    const char *fingerprint; /* of an answer to a personal item */
} Task;

typedef struct {
    Classroom *classroom;
    LIST(Task) tasks;
    bool *answered;     /* for each item: whether anyone has a file for it */
    Checker **checkers; /* for each of those that is not personal */
} Marking;

static ItemGrade *grade_of(const Task *task)
{
    return &task->student->grades[task->item];
}

/* A small file can decode to a huge signal, so the limit on size holds for its samples too. */
static bool checker_for(Arena *arena, const Classroom *classroom, const Item *item, Request request,
                        Checker **checker, Error *error)
{
    enum { ALWAYS_ALLOWED = 10000000 };
    const size_t count = (classroom->download.limit_mib << 20) / sizeof(double);
    request.max_samples = min_size(max_size(count, ALWAYS_ALLOWED), MAX_SAMPLES);
    CheckOptions options = item->options;
    options.words_only = true;
    return checker_new(arena, &request, options, LABS, checker, error);
}

static bool make_checker(Arena *arena, void *context, size_t index, Error *error)
{
    Marking *marking = context;
    const Rubric *rubric = marking->classroom->rubric;
    const Item *item = &rubric->items.at[index];
    if (item->personal || !marking->answered[index]) {
        return true;
    }
    const Request request = item_request(arena, rubric, item, NULL);
    *error->field = '\0';
    return checker_for(arena, marking->classroom, item, request, &marking->checkers[index],
                       error) ||
           item_blame(rubric, item, error);
}

static json_t *check_task(Arena *arena, void *context, size_t index, Error *error)
{
    const Marking *marking = context;
    const Classroom *classroom = marking->classroom;
    const Task *task = &marking->tasks.at[index];
    const Item *item = &classroom->rubric->items.at[task->item];
    const ItemGrade *grade = grade_of(task);
    Checker *checker = marking->checkers[task->item];
    Input input;
    Verdict verdict;
    if (!download_open(arena, &classroom->download, grade->file->entry, &input, error)) {
        return NULL;
    }
    input.name = path_name(grade->file->name);
    if ((item->personal && !checker_for(arena, classroom, item, grade->request, &checker, error)) ||
        !check_input(arena, checker, input, &verdict, error)) {
        return NULL;
    }
    const Student *fits =
        item->personal && !verdict.passed
            ? classmate_by_values(arena, classroom, task->student, task->item, input, &verdict)
            : NULL;
    json_t *diagnoses = json_array();
    for (size_t i = 0; i < verdict.diagnoses.count; i++) {
        json_array_append_new(diagnoses, diagnosis_json(arena, verdict.diagnoses.at[i]));
    }
    return json_pack("{sb so so sI ss? sb}", "passed", verdict.passed, "diagnoses", diagnoses,
                     "notes", json_from_strings(arena, verdict.notes), "fits",
                     (json_int_t)(fits == NULL ? -1 : fits - classroom->students.at), "fingerprint",
                     item->personal ? signal_fingerprint(arena, verdict.answer) : NULL,
                     "own_render", is_wav_by_synthlab(arena, input));
}

static void lose_item(Arena *arena, const Item *item, ItemGrade *grade, ItemStatus status,
                      const char *message)
{
    grade->status = status;
    LIST_ADD(arena, grade->deductions,
             (Deduction){status == ITEM_MISSING ? "missing" : "unreadable", message, item->points});
}

static void take_verdict(Arena *arena, void *context, size_t index, json_t *result,
                         const char *failure)
{
    Marking *marking = context;
    Task *task = &marking->tasks.at[index];
    const Item *item = &marking->classroom->rubric->items.at[task->item];
    ItemGrade *grade = grade_of(task);
    if (failure != NULL) {
        /* A reader starts with the file's name, as the platform or the student had it. */
        const char *stored = path_name(grade->file->entry->path);
        const char *name = path_name(grade->file->name);
        const bool named = string_starts_with(failure, stored) || string_starts_with(failure, name);
        failure += string_starts_with(failure, stored) ? strlen(stored) : named ? strlen(name) : 0;
        lose_item(arena, item, grade, ITEM_UNREADABLE,
                  string_printf(arena, "%s%s%s.", name, named ? "" : ": ", failure));
        return;
    }
    grade->status = json_is_true(json_object_get(result, "passed")) ? ITEM_RIGHT : ITEM_WRONG;
    deduct(arena, item, json_object_get(result, "diagnoses"), grade);
    json_t *notes = json_object_get(result, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++) {
        strings_printf(arena, &grade->notes, "%s", json_string_value(json_array_get(notes, i)));
    }
    const json_int_t fits = json_integer_value(json_object_get(result, "fits"));
    const Students all = marking->classroom->students;
    grade->fits = fits < 0 || fits >= (json_int_t)all.count ? NULL : &all.at[fits];
    grade->own_render = json_is_true(json_object_get(result, "own_render"));
    task->fingerprint = json_text_at(arena, result, "fingerprint");
}

static const char *twin_key(Arena *arena, const Task *task)
{
    return string_printf(arena, "%zu %s", task->item, task->fingerprint);
}

/* A wrong answer with the very samples of a right one fits that classmate's values. */
static void find_twins(Arena *arena, const Marking *marking)
{
    KeyedList right = {0};
    for (size_t t = 0; t < marking->tasks.count; t++) {
        const Task *task = &marking->tasks.at[t];
        if (task->fingerprint != NULL && grade_of(task)->status == ITEM_RIGHT) {
            const size_t student = (size_t)(task->student - marking->classroom->students.at);
            LIST_ADD(arena, right, (Keyed){twin_key(arena, task), student});
        }
    }
    keyed_sort(right);
    for (size_t t = 0; t < marking->tasks.count; t++) {
        const Task *task = &marking->tasks.at[t];
        if (task->fingerprint != NULL && grade_of(task)->status == ITEM_WRONG) {
            const KeyedList twins = keyed_find(right, twin_key(arena, task));
            if (twins.count > 0) {
                grade_of(task)->fits = &marking->classroom->students.at[twins.at[0].index];
            }
        }
    }
}

static const char *why_missing(Arena *arena, const Student *student, const Item *item)
{
    if (!student->submitted) {
        return "Nothing was handed in.";
    }
    return string_printf(arena, "There is no file named %s%s.", item_file_name(arena, item),
                         item->patterns.count == 0 ? " (or .mat, .csv, …)" : "");
}

static void add_up(Arena *arena, const Rubric *rubric, Student *student)
{
    for (size_t i = 0; i < rubric->items.count; i++) {
        const Item *item = &rubric->items.at[i];
        ItemGrade *grade = &student->grades[i];
        if (grade->file == NULL && grade->deductions.count == 0) {
            lose_item(arena, item, grade, ITEM_MISSING, why_missing(arena, student, item));
        }
        student->score += grade->score;
    }
    if (student->late) {
        const Points penalty =
            rubric->late_points + points_share(student->score, rubric->late_share);
        student->late_penalty = penalty < student->score ? penalty : student->score;
        student->score -= student->late_penalty;
    }
}

/* The order of the download, so that each worker passes through a zip once. */
static int by_entry(const void *a, const void *b)
{
    const DownloadEntry *first = grade_of(a)->file->entry;
    const DownloadEntry *second = grade_of(b)->file->entry;
    return (first > second) - (first < second);
}

bool classroom_grade(Arena *arena, Classroom *classroom, WorkerOptions options, Error *error)
{
    const size_t item_count = classroom->rubric->items.count;
    Marking marking = {classroom, .answered = arena_alloc(arena, item_count, sizeof(bool)),
                       .checkers = arena_alloc(arena, item_count, sizeof(Checker *))};
    for (size_t s = 0; s < classroom->students.count; s++) {
        for (size_t i = 0; i < item_count; i++) {
            if (classroom->students.at[s].grades[i].file != NULL &&
                classroom->rubric->items.at[i].function == NULL) {
                LIST_ADD(arena, marking.tasks, (Task){&classroom->students.at[s], i});
                marking.answered[i] = true;
            }
        }
    }
    LIST_SORT(marking.tasks, by_entry);
    const Tasks tasks = {"checking files", marking.tasks.count, &marking, check_task, take_verdict};
    if (!parallel_for(arena, item_count, make_checker, &marking, error) ||
        !run_in_workers(arena, options, tasks, error)) {
        return false;
    }
    find_twins(arena, &marking);
    if (options.journal != NULL) {
        hold_unchecked(arena, classroom);
    }
    for (size_t s = 0; s < classroom->students.count; s++) {
        add_up(arena, classroom->rubric, &classroom->students.at[s]);
    }
    return true;
}
