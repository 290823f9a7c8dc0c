/* `synthlab grade` and `synthlab values`. */
#include "cli/grade.h"

#include "cli/command.h"
#include "cli/terminal.h"
#include "grade/pages/documents.h"
#include "grade/pages/publish.h"
#include "grade/running.h"
#include "grade/setup.h"
#include "os/files.h"
#include "os/parallel.h"

static const Param WORKER_FLAGS[] = {
    {"jobs", PARAM_INTEGER, UNIT_NONE, NULL, 1, 256,
     "worker processes; one for each core unless given"},
    {"time-limit", PARAM_NUMBER, UNIT_SECONDS, "60", 0.001, 86400,
     "of processor time, for one file or one function"},
    {0},
};

static const Param GRADE_FLAGS[] = {
    {"gradescope", PARAM_FILE, .help = "grade one student, and write this results.json"},
    {"metadata", PARAM_FILE, .help = "Gradescope's submission_metadata.json: who, and when"},
    {"no-plots", PARAM_SWITCH, .help = "write the class's figure as a script, but do not draw it"},
    {0},
};

static bool start(Arena *arena, const Invocation *invocation, Grading *grading, Error *error)
{
    const Params *flags = &invocation->flags;
    const WorkerOptions workers = {is_set(flags, "jobs") ? (size_t)number(flags, "jobs")
                                                         : core_count(),
                                   number(flags, "time-limit"), .progress = print_progress};
    return grading_start(arena, flags, workers, grading, error) &&
           rubric_load(arena, invocation->operands.at[0], &grading->rubric, error);
}

static bool take_gradescope_flags(Arena *arena, const Invocation *invocation, Grading *grading,
                                  Error *error)
{
    const char *metadata = flag_text(invocation, "metadata");
    const char *given_id = grading->submitter.id;
    if (metadata == NULL && flag_text(invocation, "gradescope") == NULL) {
        return true;
    }
    if (grading->classroom.has_roster) {
        return FAIL_FLAG(error, "roster",
                         "is for a class, and Gradescope grades one student at a time");
    }
    grading->classroom.layout = LAYOUT_SINGLE;
    if (metadata != NULL && !gradescope_submitter(arena, input_file(metadata), &grading->rubric,
                                                  &grading->submitter, error)) {
        return false;
    }
    grading->submitter.id = given_id != NULL ? given_id : grading->submitter.id;

    return true;
}

static Strings input_paths(Arena *arena, const Invocation *invocation, const Grading *grading)
{
    const Strings operands = invocation->operands;
    Strings paths = {operands.at + 1, operands.count - 1};
    if (grading->sheet.path != NULL) {
        LIST_ADD(arena, paths, grading->sheet.path);
    }
    if (grading->groups.path != NULL) {
        LIST_ADD(arena, paths, grading->groups.path);
    }
    for (size_t i = 0; i < grading->rubric.inputs.count; i++) {
        LIST_ADD(arena, paths, grading->rubric.inputs.at[i]);
    }
    const DownloadEntries entries = grading->classroom.download.entries;
    for (size_t i = 0; i < entries.count; i++) {
        if (entries.at[i].disk_path != NULL) {
            LIST_ADD(arena, paths, entries.at[i].disk_path);
        }
    }
    return paths;
}

static bool choose_items(Arena *arena, Grading *grading, Error *error)
{
    const bool chosen =
        rubric_choose_items(arena, &grading->rubric, is_on(grading->flags, "run"), error);
    print_warnings(arena, grading->rubric.warnings);
    return chosen;
}

static bool grade_work(Arena *arena, Invocation *invocation, Error *error)
{
    Grading grading;
    RunOptions running;
    Classroom *classroom = &grading.classroom;
    Folder folder = {output_path(arena, invocation, "grade")};
    if (!start(arena, invocation, &grading, error) ||
        !grading_take_sheet_flags(arena, &grading, error) ||
        !run_options(&invocation->flags, &running, error) ||
        !choose_items(arena, &grading, error) ||
        !take_gradescope_flags(arena, invocation, &grading, error) ||
        !grading_gather(arena, &grading, (ClassDownload){invocation->operands.at[1]}, folder.path,
                        error) ||
        !classroom_decide(arena, classroom, grading_roster(&grading), error)) {
        return false;
    }
    if (!is_on(&invocation->flags, "json")) {
        print_decisions(arena, classroom);
    }
    folder.inputs = input_paths(arena, invocation, &grading);
    grading.workers.temporaries = folder.path;
    running.secrets = invocation->operands;
    const char *results = flag_text(invocation, "gradescope");
    Text json;
    if (!publish_prepare(arena, &folder, classroom->has_roster, error) ||
        !classroom_run(arena, classroom, running, grading.workers, error) ||
        !classroom_grade(arena, classroom, grading.workers, error) ||
        !publish_grades(arena, &folder, classroom, grading_roster(&grading),
                        !is_on(&invocation->flags, "no-plots"), &json, error) ||
        (results != NULL &&
         !output_write_path(arena, results, folder.inputs,
                            gradescope_results(arena, &grading.rubric, classroom->students.at),
                            error))) {
        return false;
    }
    if (is_on(&invocation->flags, "json")) {
        fputs(json.at, stdout);
    } else {
        print_grades(arena, classroom, folder.path);
    }
    fflush(stdout);
    print_warnings(arena, classroom->warnings);
    invocation->failed = classroom_is_one_student(classroom) &&
                         classroom->students.at[0].score < grading.rubric.total;
    return true;
}

/* Without a results.json, Gradescope would say only that the autograder failed. */
static bool run_grade(Arena *arena, Invocation *invocation, Error *error)
{
    const char *results = flag_text(invocation, "gradescope");
    const bool done = grade_work(arena, invocation, error);
    if (!done && results != NULL && path_info(results).kind == PATH_ABSENT) {
        output_write_path(arena, results, (Strings){0}, gradescope_refusal(arena, error->message),
                          &(Error){0});
    }
    return done;
}

const Command GRADE_COMMAND = {
    .name = "grade",
    .summary = "Grade a class, or your own work, by a rubric",
    .operands = "RUBRIC|LAB SUBMISSIONS",
    .min_operands = 2,
    .max_operands = 2,
    .example = "three-synths download.zip --roster worksheet.csv",
    .details =
        "SUBMISSIONS is a download from Moodle, Canvas, Blackboard or Brightspace, a folder or "
        "archive with a folder for each student, or one student's own work. It writes grades.csv, "
        "a page of "
        "feedback for each student and a page for the class; with --roster, gradebook.csv is "
        "that sheet filled in. For one student's work, the exit status is 1 short of full marks.",
    .flags = {{OUTPUT_FLAG, JSON_FLAG, CLASS_PARAMS, WORKER_FLAGS, SIZE_PARAM, SHEET_PARAMS,
               GRADE_FLAGS, RUN_PARAMS}},
    .run = run_grade,
};

static bool gather_for_values(Arena *arena, const Invocation *invocation, Grading *grading,
                              Error *error)
{
    Classroom *classroom = &grading->classroom;
    const char *id = grading->submitter.id;
    if (invocation->operands.count > 1) {
        return grading_gather(arena, grading, (ClassDownload){invocation->operands.at[1]}, NULL,
                              error);
    }
    if (id != NULL) {
        LIST_ADD(arena, classroom->students, (Student){id, id});
        return true;
    }
    if (!classroom->has_roster) {
        return FAIL(error,
                    "say who the students are: give --roster, the submissions, or --student");
    }
    if (grading->roster_options.id_column != NULL && classroom->layout == LAYOUT_AUTO) {
        return FAIL_FLAG(error, "id-column",
                         "needs --layout here, since each platform has its own form of id");
    }
    return grading_take_roster(arena, grading, error);
}

static bool run_values(Arena *arena, Invocation *invocation, Error *error)
{
    Grading grading;
    if (!start(arena, invocation, &grading, error)) {
        return false;
    }
    print_warnings(arena, grading.rubric.warnings);
    if (!grading.rubric.personal) {
        return FAIL(
            error,
            "%s: gives every student the same values; a line such as f0 = 220..440 varies one",
            grading.rubric.text.name);
    }
    if (!gather_for_values(arena, invocation, &grading, error) ||
        !classroom_settle(arena, &grading.classroom, error)) {
        return false;
    }
    print_warnings(arena, grading.classroom.warnings);
    return print_or_write(arena, invocation, input_paths(arena, invocation, &grading),
                          values_csv(arena, &grading.classroom), error);
}

const Command VALUES_COMMAND = {
    .name = "values",
    .summary = "Tabulate the values that a rubric gives each student",
    .operands = "RUBRIC [SUBMISSIONS]",
    .min_operands = 1,
    .max_operands = 2,
    .example = "lab3.ini --roster worksheet.csv -o values.csv",
    .details =
        "The values follow from the rubric's secret and the student's id alone, so they are the "
        "same on every machine and when others join the class.",
    .flags = {{OUTPUT_FILE_FLAG, CLASS_PARAMS, WORKER_FLAGS, SIZE_PARAM}},
    .run = run_values,
};
