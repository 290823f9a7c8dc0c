#include "grade/assembly.h"

#include "base/unicode.h"
#include "grade/roster/columns.h"
#include "grade/submissions/matching.h"

/* Two files for one item are a student's second try, and more may be other students'. */
enum { MANY_FILES = 3 };

bool classroom_find_work(Arena *arena, Classroom *classroom, const char *only_id, Error *error)
{
    const char *path = classroom->download.path;
    if (classroom->download.entries.count == 0 && classroom->layout != LAYOUT_SINGLE) {
        return FAIL(error, "%s: holds no files", path);
    }
    classroom_gather(arena, classroom, only_id);
    if (classroom->students.count == 0) {
        return FAIL(error,
                    "%s: holds no student's work in the layout \"%s\"; --layout chooses another",
                    path, layout_name(arena, classroom->layout));
    }
    return classroom->layout != LAYOUT_SINGLE || !classroom->rubric->personal || only_id != NULL ||
           FAIL(error, "the rubric's values differ by student, so say whose work this is with "
                       "--student ID");
}

/* Moodle's worksheet in another language looks like any class list, unless a download or --layout
 * shows what it is. Once that is known, "Teilnehmer 17" is read as 17, which gives other values. */
static void warn_of_translated_ids(Arena *arena, Classroom *classroom, const Roster *roster)
{
    if (classroom->rubric->personal &&
        usual_column(arena, &roster->table, TRANSLATED_NAME_TITLES) != NO_COLUMN &&
        (classroom->layout == LAYOUT_AUTO || classroom->layout == LAYOUT_MOODLE)) {
        strings_printf(arena, &classroom->warnings,
                       "a download from Moodle is graded with the values that `synthlab values "
                       "--layout moodle` gives for %s",
                       roster->table.name);
    }
}

bool classroom_take_roster(Arena *arena, Classroom *classroom, Input sheet, RosterOptions options,
                           Roster *roster, Error *error)
{
    if (!roster_read(arena, sheet, options, classroom->layout, roster, error)) {
        return false;
    }
    if (PLATFORMS[classroom->layout]->loose_names && classroom->students.count > 0) {
        classroom->enrolled_ids = roster->keys[BY_ID];
        classroom->warnings = (Strings){0};
        classroom_gather(arena, classroom, NULL);
    }
    for (size_t i = 0; i < roster->warnings.count; i++) {
        LIST_ADD(arena, classroom->warnings, roster->warnings.at[i]);
    }
    warn_of_translated_ids(arena, classroom, roster);
    return roster_enrol(arena, roster, classroom, error);
}

/* A download from a platform that we do not know could be taken for one student's files. */
static bool check_lookalikes(Arena *arena, const Classroom *classroom, Error *error)
{
    const Matcher *matcher = matcher_new(arena, classroom->rubric, classroom->layout);
    const Student *student = classroom->students.at;
    for (size_t i = 0; i < classroom->rubric->items.count; i++) {
        const Strings files = matcher_lookalikes(arena, matcher, student, i);
        if (files.count >= MANY_FILES || (files.count > 1 && files.count == student->files.count)) {
            return FAIL(
                error,
                "%s: %zu files could answer %s (%s), so this may be a class in a layout that is "
                "not known. "
                "Give each student a folder, or add --layout single if it is one student's work",
                classroom->download.path, files.count, classroom->rubric->items.at[i].name,
                some_of(arena, files));
        }
    }
    return true;
}

/* A section's folder, which holds a folder for each student, could be taken for one student's. */
static bool check_rivals(const Classroom *classroom, Error *error)
{
    const Student *example = NULL;
    size_t item = 0;
    size_t works = 0;
    size_t doubled = 0;
    size_t crowded = 0;
    for (size_t s = 0; s < classroom->students.count; s++) {
        const Student *student = &classroom->students.at[s];
        size_t most = 0;
        for (size_t i = 0; i < classroom->rubric->items.count; i++) {
            most = max_size(most, student->grades[i].rivals);
            if (most > (example == NULL ? 0 : example->grades[item].rivals)) {
                example = student;
                item = i;
            }
        }
        works += student->submitted;
        doubled += most > 0;
        crowded += most + 1 >= MANY_FILES;
    }
    return example == NULL || (2 * crowded < works && (doubled < works || works == 1)) ||
           FAIL(error,
                "%s: %s has %zu files for %s, so they may be the work of several students. "
                "Grade the folder that has one for each student, or add --layout %s if this is "
                "right",
                classroom->download.path, example->label, example->grades[item].rivals + 1,
                classroom->rubric->items.at[item].name,
                classroom->layout == LAYOUT_SINGLE ? "single" : "folders");
}

static bool check_layout(Arena *arena, const Classroom *classroom, Error *error)
{
    return !classroom->layout_found || classroom->layout < LAYOUT_FOLDERS ||
           ((classroom->students.count > 1 || check_lookalikes(arena, classroom, error)) &&
            check_rivals(classroom, error));
}

/* Work whose author is not known would be checked against values that no one was given. */
static bool check_values(Arena *arena, Classroom *classroom, Error *error)
{
    bool groups = false;
    for (size_t s = 0; classroom->rubric->personal && s < classroom->students.count; s++) {
        const Student *student = &classroom->students.at[s];
        groups |= student->group != NULL;
        if (student->author == BY_ANONYMOUS && student->roster_line == 0) {
            return FAIL(error,
                        "the rubric's values differ by student, and %s is anonymous; say with "
                        "--roster and --groups FILE whose each code is",
                        student->id);
        }
    }
    if (groups) {
        LIST_ADD(arena, classroom->warnings,
                 "a group is graded with the values of the member whose id comes first, as "
                 "`synthlab values --groups FILE` lists them");
    }
    return true;
}

/* If nothing can show who was late, the class would seem to have been in time. */
static void warn_of_unknown_lateness(Arena *arena, Classroom *classroom, const Roster *roster)
{
    const Rubric *rubric = classroom->rubric;
    const Platform *platform = PLATFORMS[classroom->layout];
    const bool known = platform->marks_late || classroom->layout == LAYOUT_SINGLE ||
                       (platform->dated_uploads && rubric->has_due) ||
                       (roster != NULL && roster->status_column != NO_COLUMN);
    if (!known && (rubric->has_due || rubric->late_points > 0 || rubric->late_share > 0)) {
        LIST_ADD(arena, classroom->warnings,
                 platform->dated_uploads
                     ? "no work counts as late, since the rubric has no due date"
                     : "no work counts as late: this layout does not tell, and no roster has a "
                       "status column (--status-column, --late-word)");
    }
}

static void warn_of_unread_dates(Arena *arena, Classroom *classroom)
{
    for (size_t s = 0; PLATFORMS[classroom->layout]->dated_uploads && s < classroom->students.count;
         s++) {
        const HandedFiles files = classroom->students.at[s].files;
        for (size_t f = 0; f < files.count; f++) {
            if (files.at[f].upload == 0) {
                strings_printf(arena, &classroom->warnings,
                               "the date in %s is not understood, so such an upload counts neither "
                               "as late nor as the latest; download the work in English",
                               files.at[f].entry->path);
                return;
            }
        }
    }
}

static void state_class(Arena *arena, Classroom *classroom, const Roster *roster)
{
    const char *platform = PLATFORMS[classroom->layout]->title;
    size_t working = 0;
    size_t enrolled = 0;
    size_t grouped = 0;
    for (size_t s = 0; s < classroom->students.count; s++) {
        const Student *student = &classroom->students.at[s];
        working += student->submitted;
        enrolled += student->submitted && student->roster_line > 0;
        grouped += student->submitted && student->group != NULL;
    }
    const char *students = counted(arena, working, "student");
    const char *kind =
        classroom->layout == LAYOUT_SINGLE ? "one student's work"
        : platform == NULL
            ? string_printf(arena, "the work of %s, in a folder or archive each", students)
            : string_printf(arena, "a download from %s, with the work of %s", platform, students);
    strings_printf(arena, &classroom->decisions, "This is read as %s%s.", kind,
                   grouped == 0 ? "" : string_printf(arena, " (%zu in groups)", grouped));
    if (roster != NULL) {
        strings_printf(arena, &classroom->decisions,
                       "%s lists %s under \"%s\", %zu of them with work.",
                       unicode_composed(arena, roster->table.name),
                       counted(arena, roster->students.count, "student"),
                       cell_text(arena, roster->table.header, roster->id_column), enrolled);
    }
}

bool classroom_decide(Arena *arena, Classroom *classroom, Roster *roster, Error *error)
{
    if (!classroom_settle(arena, classroom, error) || !check_layout(arena, classroom, error) ||
        !check_values(arena, classroom, error)) {
        return false;
    }
    state_class(arena, classroom, roster);
    warn_of_unknown_lateness(arena, classroom, roster);
    warn_of_unread_dates(arena, classroom);
    return roster == NULL || roster_prepare(arena, roster, classroom, error);
}
