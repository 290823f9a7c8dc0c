/* The engine keeps nothing between calls. So each call brings all the files, and a journal with the
 * results so far. It goes through the steps of `grade` from the start, takes from the journal what
 * is there, and adds the results of a few more tasks. */
#include "web/grade.h"

#include "base/digest.h"
#include "grade/pages/documents.h"
#include "grade/pages/publish.h"
#include "grade/setup.h"
#include "grade/unchecked.h"
#include "web/folder.h"
#include "web/functions.h"

#include <inttypes.h>
#include <string.h>

const ParamTables GRADE_TABLES = {{CLASS_PARAMS, SIZE_PARAM, SHEET_PARAMS}};

static const Param STEP_PARAMS[] = {
    {"assignment", PARAM_TEXT},
    {"tasks", PARAM_INTEGER, UNIT_NONE, "1000000", 0, 1000000},
    {"give-up", PARAM_TEXT},
    {"download", PARAM_CHOICE, .choices = "gradebook.csv|grades.zip"},
    {0},
};

/* The body is these files, one after another. */
static const char PARTS[] = "submissions|rubric|journal|roster|groups|attached";
enum { PART_SUBMISSIONS, PART_RUBRIC, PART_JOURNAL, PART_ROSTER, PART_GROUPS, PART_ATTACHED };

typedef struct {
    Params flags;
    Settings typed; /* those of GRADE_TABLES */
    Input parts[PART_ATTACHED];
    Uploads attached;
    size_t taken;     /* of the body */
    Text description; /* of all that decides the grades */
    Journal journal;
    Grading grading;
} GradeStep;

static bool take_part(Arena *arena, Text body, Setting setting, GradeStep *step, Error *error)
{
    const size_t part = string_place_among(setting.name, PARTS) - 1;
    Input input;
    if (!body_part(body, setting, &step->taken, &input, error)) {
        return false;
    }
    if (part != PART_SUBMISSIONS && part != PART_JOURNAL) {
        text_add_bytes(&step->description, input.bytes, input.size);
    }
    if (part == PART_ATTACHED) {
        LIST_ADD(arena, step->attached, input);
        return true;
    }
    step->parts[part] = input;
    if (part == PART_ROSTER || part == PART_GROUPS) {
        setting = (Setting){part == PART_ROSTER ? "roster" : "groups", input.name};
        Value *value = value_of(step->flags.values, setting.name);
        *value = (Value){value->param, FROM_USER, input.name, .input = input};
        LIST_ADD(arena, step->typed, setting);
    }
    return true;
}

static bool read_step(Arena *arena, const ApiCall *call, GradeStep *step, Error *error)
{
    static const ParamTables ALL = {{CLASS_PARAMS, SIZE_PARAM, SHEET_PARAMS, STEP_PARAMS}};
    *step = (GradeStep){{.values = values_new(arena, &ALL)}, .description = text_new(arena)};
    for (size_t i = 0; i < call->query.count; i++) {
        const Setting setting = call->query.at[i];
        if (string_place_among(setting.name, "upload|journal|tasks|give-up|download") == 0) {
            text_printf(&step->description, "%s=%s\n", setting.name, setting.text);
        }
        if (string_place_among(setting.name, PARTS) > 0) {
            if (!take_part(arena, call->body, setting, step, error)) {
                return false;
            }
        } else if (!string_equal(setting.name, "upload") &&
                   !values_set(arena, step->flags.values, setting, FROM_USER, error)) {
            return false;
        } else if (param_find(&GRADE_TABLES, setting.name) != NULL) {
            LIST_ADD(arena, step->typed, setting);
        }
    }
    return (step->parts[PART_SUBMISSIONS].name != NULL && step->taken == call->body.count) ||
           FAIL(error, "send the files as the body, and name each in turn, as with "
                       "submissions=SIZE:NAME");
}

/* A journal's first line ties it to its files and flags, so that no verdict goes to another class.
 */
static const char *sealed(Arena *arena, const GradeStep *step, const char *answers)
{
    const Text description = step->description;
    return string_printf(arena, "%016" PRIx64 "\n%s",
                         digest_number(sha256(description.at, description.count)) ^
                             digest_number(sha256(answers, strlen(answers))),
                         answers);
}

static bool open_journal(Arena *arena, GradeStep *step, Error *error)
{
    const char *why = value_of(step->flags.values, "give-up")->text;
    const Input given = step->parts[PART_JOURNAL];
    step->journal =
        (Journal){text_new(arena), choice(&step->flags, "tasks"),
                  why == NULL ? NULL : string_printf(arena, BEYOND_THE_PAGE " (%s)", why)};
    if (given.size == 0) {
        return true;
    }
    const char *whole = string_copy(arena, given.bytes, given.size);
    const char *newline = strchr(whole, '\n');
    text_add(&step->journal.answers, newline == NULL ? "" : newline + 1);
    return string_equal(whole, sealed(arena, step, step->journal.answers.at)) ||
           FAIL_FLAG(error, "journal", "is that of other files or flags; start again without it");
}

static bool take_rubric(Arena *arena, GradeStep *step, Error *error)
{
    Rubric *rubric = &step->grading.rubric;
    const Input own = step->parts[PART_RUBRIC];
    return (own.name != NULL ? rubric_read_upload(arena, own, step->attached, rubric, error)
                             : load_built_in(arena, &step->flags, rubric, error)) &&
           (rubric->items.count > 0 ||
            FAIL(error,
                 "%s: has only functions, and the page runs no student's code; use `synthlab grade "
                 "--run`",
                 rubric->text.name));
}

/* Also false when the journal's budget is spent. */
static bool grade_class(Arena *arena, GradeStep *step, Error *error)
{
    Grading *grading = &step->grading;
    const Input *upload = &step->parts[PART_SUBMISSIONS];
    const WorkerOptions workers = {.journal = &step->journal};
    return grading_start(arena, &step->flags, workers, grading, error) &&
           take_rubric(arena, step, error) && grading_take_sheet_flags(arena, grading, error) &&
           grading_gather(arena, grading, (ClassDownload){upload->name, .upload = upload}, NULL,
                          error) &&
           classroom_decide(arena, &grading->classroom, grading_roster(grading), error) &&
           classroom_grade(arena, &grading->classroom, workers, error);
}

static const char *step_command(Arena *arena, const GradeStep *step)
{
    Text command = text_new(arena);
    text_add(&command, "synthlab grade");
    add_file_operand(&command, step->grading.rubric.text.name);
    add_file_operand(&command, step->parts[PART_SUBMISSIONS].name);
    add_shell_flags(&command, &GRADE_TABLES, step->typed);
    return command.at;
}

/* grades.json, with what the class's own page shows besides. */
static json_t *class_json(Arena *arena, const Classroom *classroom)
{
    json_t *json = json_loads(grades_json(arena, classroom).at, 0, NULL);
    for (size_t s = 0; s < classroom->students.count; s++) {
        json_object_set_new(
            json_array_get(json_object_get(json, "students"), s), "remarks",
            json_from_text(arena, remarks_on(arena, classroom, &classroom->students.at[s])));
    }
    json_t *topics = json_array();
    const Topics all = classroom_topics(arena, classroom);
    for (size_t t = 0; t < all.count; t++) {
        json_array_append_new(topics, json_pack("{ss so}", "heading", all.at[t].heading, "lines",
                                                json_from_strings(arena, all.at[t].lines)));
    }
    return json_object_set_new(json, "topics", topics) == 0 ? json : NULL;
}

static json_t *step_json(Arena *arena, const GradeStep *step)
{
    const Rubric *rubric = &step->grading.rubric;
    const Classroom *classroom = &step->grading.classroom;
    const Journal *journal = &step->journal;
    Strings warnings = {rubric->warnings.at, rubric->warnings.count};
    for (size_t i = 0; i < classroom->warnings.count; i++) {
        LIST_ADD(arena, warnings, classroom->warnings.at[i]);
    }
    return json_pack("{si so so si so so ss? si si so so}", "format", JSON_FORMAT, "title",
                     json_from_text(arena, rubric->title), "command",
                     json_from_text(arena, step_command(arena, step)), "functions",
                     (int)rubric->functions.count, "decisions",
                     json_from_strings(arena, classroom->decisions), "warnings",
                     json_from_strings(arena, warnings), "doing", journal->what, "done",
                     (int)journal->done, "total", (int)journal->total, "journal",
                     json_from_text(arena, sealed(arena, step, journal->answers.at)), "class",
                     journal->what == NULL ? class_json(arena, classroom) : json_null());
}

static bool file_reply(Arena *arena, Grading *grading, const char *name, Reply *reply, Error *error)
{
    const Roster *roster = grading_roster(grading);
    if (string_equal_any_case(name, "gradebook.csv")) {
        if (roster == NULL) {
            return FAIL_FLAG(error, "download", "a gradebook needs a roster");
        }
        *reply = reply_file(".csv", roster_filled(arena, roster, &grading->classroom));
        return true;
    }
    Folder folder = {0};
    Text json;
    return scratch_folder(arena, &folder.path, error) &&
           publish_grades(arena, &folder, &grading->classroom, roster, false, &json, error) &&
           folder_reply(arena, folder.path, "grades", reply, error);
}

bool grade_reply(Arena *arena, const ApiCall *call, Reply *reply, Error *error)
{
    GradeStep *step = arena_alloc(arena, 1, sizeof *step);
    if (!read_step(arena, call, step, error) || !open_journal(arena, step, error)) {
        return false;
    }
    const char *download = value_of(step->flags.values, "download")->text;
    const bool graded = grade_class(arena, step, error);
    if (download != NULL) {
        return graded && file_reply(arena, &step->grading, download, reply, error);
    }
    if (!graded && step->journal.what == NULL) {
        return false;
    }
    *reply = reply_json(arena, STATUS_OK, step_json(arena, step));
    return true;
}
