#include "grade/setup.h"

const Param CLASS_PARAMS[] = {
    {"roster", PARAM_FILE, .help = "the class list, or the platform's grading sheet"},
    {"id-column", PARAM_TEXT, .help = "the roster's column that identifies a student"},
    {"groups", PARAM_FILE, .help = "a table of groups and their members"},
    {"group-column", PARAM_TEXT, .help = "the column that names the group, there or in the roster"},
    {"trust-ids", PARAM_SWITCH,
     .help = "match work to the roster by id, even where the names differ"},
    {"layout", PARAM_CHOICE, UNIT_NONE, "auto", .help = "of the submissions",
     .choices = LAYOUT_NAMES},
    {"student", PARAM_TEXT, .help = "the id of the one student whose work this is"},
    {0},
};

const Param SIZE_PARAM[] = {
    {"size-limit", PARAM_INTEGER, UNIT_NONE, "100", 1, 1000, "for one file, in MiB"},
    {0},
};

const Param SHEET_PARAMS[] = {
    {"grade-column", PARAM_TEXT, .help = "the roster's column that takes the grade"},
    {"feedback-column", PARAM_TEXT, .help = "the one that takes the reasons for lost points"},
    {"status-column", PARAM_TEXT, .help = "the one that says whether work is late"},
    {"late-word", PARAM_TEXT, .help = "what it then says, if not \"late\""},
    {"out-of", PARAM_NUMBER, UNIT_NONE, NULL, 0.001, MAX_POINTS,
     "scale the roster's grades to this maximum"},
    {"zero-missing", PARAM_SWITCH, .help = "write 0 in the roster for students without work"},
    {"replace", PARAM_TEXT,
     .help = "words in the roster that a grade may replace, such as \"TBD|EX\""},
    {"skip-drafts", PARAM_SWITCH, .help = "leave out work that the roster calls a draft"},
    {0},
};

static const char *text_of(const Params *flags, const char *name)
{
    return value_of(flags->values, name)->text;
}

/* Refuses these flags, which have spaces between them, where there is no roster. */
static bool has_roster_for(Arena *arena, const Grading *grading, const char *flags, Error *error)
{
    const Strings names = string_split(arena, flags, " ");
    for (size_t i = 0; !grading->classroom.has_roster && i < names.count; i++) {
        if (is_given(grading->flags, names.at[i])) {
            return FAIL_FLAG(error, names.at[i], "needs --roster");
        }
    }
    return true;
}

bool grading_start(Arena *arena, const Params *flags, WorkerOptions workers, Grading *grading,
                   Error *error)
{
    *grading = (Grading){
        flags,
        .classroom = {&grading->rubric, .layout = (Layout)choice(flags, "layout"),
                      .has_roster = is_set(flags, "roster")},
        .roster_options = {text_of(flags, "id-column"),
                           .group_column = text_of(flags, "group-column"),
                           .trust_ids = is_on(flags, "trust-ids")},
        .sheet = value_of(flags->values, "roster")->input,
        .groups = value_of(flags->values, "groups")->input,
        .workers = workers,
        .submitter = {text_of(flags, "student")},
    };
    if (grading->submitter.id != NULL) {
        grading->classroom.layout = LAYOUT_SINGLE;
    }
    grading->roster_options.groups = is_set(flags, "groups") ? &grading->groups : NULL;
    return has_roster_for(arena, grading, "groups group-column trust-ids", error);
}

bool grading_take_sheet_flags(Arena *arena, Grading *grading, Error *error)
{
    const Params *flags = grading->flags;
    RosterOptions *options = &grading->roster_options;
    options->grade_column = text_of(flags, "grade-column");
    options->feedback_column = text_of(flags, "feedback-column");
    options->status_column = text_of(flags, "status-column");
    options->late_word = text_of(flags, "late-word");
    options->out_of = is_set(flags, "out-of") ? llround(number(flags, "out-of") * ONE_POINT) : 0;
    options->zero_missing = is_on(flags, "zero-missing");
    options->replace = text_of(flags, "replace");
    options->skip_drafts = is_on(flags, "skip-drafts");
    return has_roster_for(arena, grading,
                          "id-column grade-column feedback-column status-column late-word out-of "
                          "zero-missing replace skip-drafts",
                          error);
}

bool grading_take_roster(Arena *arena, Grading *grading, Error *error)
{
    return !grading->classroom.has_roster ||
           classroom_take_roster(arena, &grading->classroom, grading->sheet,
                                 grading->roster_options, &grading->roster, error);
}

bool grading_gather(Arena *arena, Grading *grading, ClassDownload download, const char *skipped,
                    Error *error)
{
    Classroom *classroom = &grading->classroom;
    classroom->download = download;
    classroom->download.limit_mib = (size_t)number(grading->flags, "size-limit");
    if (!download_list(arena, &classroom->download, skipped, grading->workers, error) ||
        !classroom_find_work(arena, classroom, grading->submitter.id, error)) {
        return false;
    }
    classroom->students.at[0].late |= grading->submitter.late;
    return grading_take_roster(arena, grading, error);
}

Roster *grading_roster(Grading *grading)
{
    return grading->classroom.has_roster ? &grading->roster : NULL;
}
