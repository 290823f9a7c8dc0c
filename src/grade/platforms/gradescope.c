#include "grade/platforms/gradescope.h"

#include "base/unicode.h"
#include "grade/classmates.h"
#include "grade/deductions.h"
#include "grade/pages/documents.h"
#include "io/resource.h"
#include "report/html.h"

#include <string.h>

static bool read_time(json_t *object, const char *key, int64_t *utc_s)
{
    const char *text = json_string_value(json_object_get(object, key));
    Moment moment;
    if (text == NULL || moment_scan(text, &moment) == NULL) {
        return false;
    }
    *utc_s = moment.clock_s - moment.offset_s;
    return true;
}

bool gradescope_submitter(Arena *arena, Input input, const Rubric *rubric, Submitter *submitter,
                          Error *error)
{
    if (!input_load(arena, &input, error)) {
        return false;
    }
    json_error_t problem;
    json_t *metadata = json_loadb(input.bytes, input.size, 0, &problem);
    if (metadata == NULL) {
        return FAIL(error, "%s, line %d: %s", input.name, problem.line, problem.text);
    }
    json_t *user = json_array_get(json_object_get(metadata, "users"), 0);
    int64_t created_s;
    int64_t due_s;
    /* An instructor's trial may have no user. */
    submitter->id = user == NULL ? "unknown" : json_text_at(arena, user, rubric->gradescope_id);
    submitter->late = read_time(metadata, "created_at", &created_s) &&
                      (read_time(json_object_get(user, "assignment"), "due_date", &due_s) ||
                       read_time(json_object_get(metadata, "assignment"), "due_date", &due_s)) &&
                      created_s > due_s;
    json_decref(metadata);
    return !rubric->personal || (submitter->id != NULL && *submitter->id != '\0') ||
           FAIL(error, "%s: the student has no %s, from which the rubric's values derive",
                input.name, rubric->gradescope_id);
}

static json_t *test_json(Arena *arena, const Rubric *rubric, const Item *item,
                         const ItemGrade *grade)
{
    Strings lines = {0};
    if (item->personal) {
        strings_printf(arena, &lines, "Your values: %s",
                       personal_values(arena, item, &grade->request));
    }
    if (grade->status == ITEM_RIGHT) {
        strings_printf(arena, &lines, "%s is right.",
                       item->function != NULL ? item->function->name : grade->file->name);
    }
    for (size_t d = 0; d < grade->deductions.count; d++) {
        LIST_ADD(
            arena, lines,
            deduction_line(arena, grade->deductions.at[d].lost, grade->deductions.at[d].message));
    }
    if (grade->notes.count > 0) {
        LIST_ADD(arena, lines, notes_line(arena, grade));
    }
    return json_pack("{ss sf sf ss* so ss ss}", "name", item->name, "score",
                     points_value(grade->score), "max_score", points_value(item->points), "status",
                     grade->status == ITEM_RIGHT ? "passed"
                     : is_held(grade)            ? NULL
                                                 : "failed",
                     "output", json_from_text(arena, string_join(arena, lines, "\n")),
                     "output_format", "text", "visibility", rubric->visibility);
}

/* Gradescope renders the output at the top as HTML, and these lines may quote a student's files. */
static Text results_text(Arena *arena, Points score, Strings lines, const char *visibility,
                         json_t *tests)
{
    Text output = text_new(arena);
    for (size_t i = 0; i < lines.count; i++) {
        html_add(&output, i == 0 ? "%s" : "<br>\n%s", lines.at[i]);
    }
    return json_to_text(arena,
                        json_pack("{sf so ss ss so}", "score", points_value(score), "output",
                                  json_from_text(arena, output.at), "output_format", "html",
                                  "visibility", visibility, "tests", tests),
                        true);
}

Text gradescope_refusal(Arena *arena, const char *cause)
{
    Strings lines = {0};
    strings_printf(arena, &lines, "This work has not been graded. Please tell your instructor: %s.",
                   cause);
    return results_text(arena, 0, lines, "visible", json_array());
}

Text gradescope_results(Arena *arena, const Rubric *rubric, const Student *student)
{
    json_t *tests = json_array();
    for (size_t i = 0; i < rubric->items.count; i++) {
        json_array_append_new(tests,
                              test_json(arena, rubric, &rubric->items.at[i], &student->grades[i]));
    }
    Strings lines = {0};
    if (student->late) {
        LIST_ADD(arena, lines, late_line(arena, student));
    }
    for (size_t f = 0; f < student->files.count; f++) {
        const HandedFile *file = &student->files.at[f];
        if (!file->graded) {
            strings_printf(arena, &lines, "Not graded: %s (%s)", file->name, why_not_graded(file));
        }
    }
    return results_text(arena, student->score, lines, rubric->visibility, tests);
}

/* Puts the files that a flag names into the zip, and rewrites the rubric's line with their new
 * paths. */
static bool pack_files(Arena *arena, const Choices *flag, Strings *paths, ZipMembers *members,
                       Strings lines, Error *error)
{
    Strings texts = {0};
    for (size_t i = 0; i < flag->texts.count; i++) {
        const char *text = flag->texts.at[i];
        if (names_a_file(arena, flag->param, text)) {
            const size_t place = strings_find(*paths, text);
            Input content = input_file(text);
            text = string_printf(arena, "files/%zu/%s", place + 1,
                                 unicode_composed(arena, path_name(text)));
            if (place == paths->count) {
                LIST_ADD(arena, *paths, content.path);
                if (!input_load(arena, &content, error)) {
                    return false;
                }
                content.name = text;
                LIST_ADD(arena, *members, (ZipMember){content});
            }
        }
        LIST_ADD(arena, texts, text);
    }
    lines.at[flag->line - 1] =
        string_printf(arena, "--%s = \"%s\"", flag->param->name, string_join(arena, texts, " | "));
    return true;
}

bool gradescope_autograder(Arena *arena, const Rubric *rubric, bool run, Text *zip, Error *error)
{
    static const char *const SCRIPTS[] = {"setup.sh", "run_autograder"};
    ZipMembers members = {0};
    for (size_t i = 0; i < COUNT_OF(SCRIPTS); i++) {
        const Resource *script =
            resource_find(string_printf(arena, "data/autograder/%s", SCRIPTS[i]));
        LIST_ADD(arena, members,
                 (ZipMember){input_memory(SCRIPTS[i], script->text, script->size), true});
    }
    Strings lines = rubric->text.lines;
    lines.at = arena_copy(arena, lines.at, lines.count, sizeof *lines.at);
    Strings paths = {0};
    for (const Item *item = rubric->written.at; item < rubric->written.at + rubric->written.count;
         item++) {
        for (size_t f = 0; f < item->flags.count; f++) {
            if (item->flags.at[f].param->kind == PARAM_FILE &&
                !pack_files(arena, &item->flags.at[f], &paths, &members, lines, error)) {
                return false;
            }
        }
    }
    if (run) {
        static const char MARK[] = "While this file is here, the students' functions are run.\n";
        LIST_ADD(arena, members, (ZipMember){input_memory("run-functions", MARK, strlen(MARK))});
    }
    const char *text = string_printf(arena, "%s\n", string_join(arena, lines, "\n"));
    LIST_ADD(arena, members, (ZipMember){input_memory("rubric.ini", text, strlen(text))});
    LIST_ADD(
        arena, members,
        (ZipMember){input_memory("synthlab.tar.gz", (const char *)OWN_SOURCE, OWN_SOURCE_SIZE)});
    return zip_pack(arena, members, zip, error);
}
