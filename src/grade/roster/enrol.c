/* Matches the download to the sheet's rows. A "work" is all that one student or one group handed
 * in. */
#include "grade/roster/columns.h"

#include "base/unicode.h"
#include "grade/roster/names.h"

#include <string.h>

typedef struct {
    const Roster *roster;
    Classroom *classroom;
    const Platform *platform; /* of the download */
    Students works;
    KeyedList groups,
        bare_groups;         /* the rows, by plain_text() and by joined_words() of their group */
    const Student **work_of; /* for each row */
    bool *by_group;          /* for each row: it has that work as a member */
    bool *placed;            /* for each work */
    Strings group_like;      /* works that look like a group's, and go to none */
} Enrolment;

static const char *work_label(Arena *arena, const Student *work)
{
    return string_equal(work->name, work->id)
               ? work->id
               : string_printf(arena, "%s (%s)", work->name, work->id);
}

static KeyedList members_of(Arena *arena, const Enrolment *enrolment, size_t row)
{
    return keyed_find(enrolment->groups,
                      plain_text(arena, enrolment->roster->students.at[row].group));
}

static bool give_work(Arena *arena, Enrolment *enrolment, const Student *work, size_t row,
                      bool by_group, Error *error)
{
    const Student *rival = enrolment->work_of[row];
    const Enrolled *student = &enrolment->roster->students.at[row];
    enrolment->work_of[row] = work;
    enrolment->by_group[row] = by_group;
    enrolment->placed[work - enrolment->works.at] = true;
    return rival == NULL ||
           FAIL_AT_CELL(error, &enrolment->roster->table, student->row.at[0],
                        "%s could have the work of %s or that of %s; say with --groups FILE whose "
                        "each is, or take one out of the download",
                        student->id, work_label(arena, rival), work_label(arena, work));
}

/* Adds the rows that `text` fits. One that has its group's work already is found only by id. */
static void add_free_rows(Arena *arena, const Enrolment *enrolment, Lookup lookup, const char *text,
                          KeyedList *rows)
{
    const KeyedList found = roster_find(arena, enrolment->roster, lookup, text);
    for (size_t i = 0; i < found.count; i++) {
        if (lookup <= BY_ID_IN_ANY_FORM || !enrolment->by_group[found.at[i].index]) {
            LIST_ADD(arena, *rows, found.at[i]);
        }
    }
}

/* The rows that the work fits if it is one student's. The lookups are tried from the strictest on,
 * until one finds a row. */
static KeyedList own_rows(Arena *arena, const Enrolment *enrolment, const Student *work)
{
    const IdRelation ids = enrolment->platform->ids;
    const bool by_name = ids == IDS_UNRELATED && !enrolment->roster->options.trust_ids;
    const Lookup last = by_name || ids == IDS_ARE_NAMES ? BY_NAME : BY_ID_IN_ANY_FORM;
    KeyedList rows = {0};
    for (Lookup lookup = by_name ? BY_NAME : BY_ID; lookup <= last && rows.count == 0; lookup++) {
        add_free_rows(arena, enrolment, lookup, by_name ? work->name : work->id, &rows);
        for (size_t i = 0; work->author != BY_ANONYMOUS && i < work->aliases.count; i++) {
            add_free_rows(arena, enrolment, lookup, work->aliases.at[i], &rows);
        }
    }
    return rows;
}

/* The members of each group whose name fits the work. A platform drops some punctuation from names,
 * so they are also compared without any. */
static KeyedList group_rows(Arena *arena, const Enrolment *enrolment, const Student *work)
{
    Strings labels = {0};
    LIST_ADD(arena, labels, enrolment->platform->numeric_ids ? work->name : work->id);
    LIST_ADD(arena, labels, work->name);
    for (size_t i = 0; i < work->aliases.count; i++) {
        LIST_ADD(arena, labels, work->aliases.at[i]);
    }
    KeyedList rows = {0};
    for (size_t i = 0; i < labels.count && rows.count == 0; i++) {
        rows = keyed_find(enrolment->groups, plain_text(arena, labels.at[i]));
        rows = rows.count > 0
                   ? rows
                   : keyed_find(enrolment->bare_groups, joined_words(arena, labels.at[i]));
    }
    return rows;
}

/* Canvas drops the spaces from a group's name, so several groups may fit. The right one is that of
 * the member who uploaded the work. */
static KeyedList group_of_uploader(Arena *arena, const Enrolment *enrolment, KeyedList rows,
                                   size_t uploader)
{
    for (size_t i = 0; i < rows.count; i++) {
        if (rows.at[i].index == uploader) {
            return members_of(arena, enrolment, uploader);
        }
    }
    return (KeyedList){0};
}

static bool place_as_group(Arena *arena, Enrolment *enrolment, const Student *work, Error *error)
{
    const Roster *roster = enrolment->roster;
    const Platform *platform = enrolment->platform;
    const KeyedList own = own_rows(arena, enrolment, work);
    KeyedList rows = group_rows(arena, enrolment, work);
    const bool personal = own.count > 0 && work->author == BY_STUDENT &&
                          (platform->numeric_ids ? is_name_of(arena, work->name,
                                                              &roster->students.at[own.at[0].index])
                                                 : roster->options.groups == NULL);
    if (rows.count == 0 || personal) {
        return true;
    }
    if (platform->ids == IDS_SHARED && platform->numeric_ids && own.count == 1) {
        rows = group_of_uploader(arena, enrolment, rows, own.at[0].index);
        if (rows.count == 0) {
            return FAIL(error,
                        "%s handed in the work of %s, but is not listed in that group; give "
                        "--groups the groups as they are now",
                        roster_rows_text(arena, roster, own), work->name);
        }
    }
    for (size_t i = 0; i < rows.count; i++) {
        const char *first = roster->students.at[rows.at[0].index].group;
        const char *group = roster->students.at[rows.at[i].index].group;
        if (!string_equal(plain_text(arena, group), plain_text(arena, first))) {
            return FAIL(error,
                        "the work of %s could be that of the group %s or %s; give --groups the "
                        "names as the download has them",
                        work->name, first, group);
        }
        if (!give_work(arena, enrolment, work, rows.at[i].index, true, error)) {
            return false;
        }
    }
    return true;
}

static bool place_as_own(Arena *arena, Enrolment *enrolment, const Student *work, Error *error)
{
    const Roster *roster = enrolment->roster;
    const KeyedList rows = own_rows(arena, enrolment, work);
    if (rows.count > 1) {
        return FAIL(error,
                    "%s: the work of %s could be that of %s; say whose it is with --groups FILE, "
                    "a table with the titles group,student and the row %s,%s",
                    roster->table.name, work_label(arena, work),
                    roster_rows_text(arena, roster, rows), work->id,
                    roster->students.at[rows.at[0].index].id);
    }
    const KeyedList others = roster_find(arena, roster, BY_OTHER_CELL, work->id);
    if (rows.count == 1 && enrolment->platform->ids == IDS_ARE_NAMES &&
        roster->options.id_column == NULL && others.count > 1 &&
        roster_find(arena, roster, BY_ID_IN_ANY_FORM, work->id).count == 1) {
        return FAIL(error,
                    "%s: the work of %s could be that of %s; say with --id-column which column has "
                    "the folders' names",
                    roster->table.name, work->id, roster_rows_text(arena, roster, others));
    }
    const Enrolled *row = rows.count == 1 ? &roster->students.at[rows.at[0].index] : NULL;
    const bool named = row != NULL && (!enrolment->platform->numeric_ids ||
                                       names_agree(arena, roster, work->name, row));
    const bool whole = row != NULL && is_name_of(arena, work->name, row);
    if (work->author == BY_GROUP ? !whole : !named && is_group_name(arena, work->name)) {
        LIST_ADD(arena, enrolment->group_like, work->name);
    }
    return row == NULL || give_work(arena, enrolment, work, rows.at[0].index, false, error);
}

static bool place_works(Arena *arena, Enrolment *enrolment, Error *error)
{
    const Students works = enrolment->works;
    bool any_group = false;
    for (size_t w = 0; w < works.count; w++) {
        if (!place_as_group(arena, enrolment, &works.at[w], error)) {
            return false;
        }
        any_group |= enrolment->placed[w];
    }
    /* In Moodle, either all work is by groups or none is. A group's number is not a student's id,
     * so the rest must not be matched by id. */
    if (any_group && enrolment->platform->ids == IDS_BY_ASSIGNMENT) {
        return true;
    }
    Students own = {0};
    for (size_t w = 0; w < works.count; w++) {
        if (!enrolment->placed[w]) {
            LIST_ADD(arena, own, works.at[w]);
            if (!place_as_own(arena, enrolment, &works.at[w], error)) {
                return false;
            }
        }
    }
    return !enrolment->platform->numeric_ids || enrolment->roster->options.trust_ids ||
           names_check(arena, enrolment->roster, own, enrolment->classroom, error);
}

/* With --groups, the work that one member handed in is the whole group's. */
static bool share_works(Arena *arena, Enrolment *enrolment, Error *error)
{
    const size_t count = enrolment->roster->students.count;
    const Student *const *own = arena_copy(arena, enrolment->work_of, count, sizeof(Student *));
    for (size_t row = 0; enrolment->roster->options.groups != NULL && row < count; row++) {
        const KeyedList members =
            own[row] == NULL ? members_of(arena, enrolment, row) : (KeyedList){0};
        for (size_t i = 0; i < members.count; i++) {
            const size_t member = members.at[i].index;
            if (own[member] != NULL) {
                enrolment->by_group[member] = true;
                if (!give_work(arena, enrolment, own[member], row, true, error)) {
                    return false;
                }
            }
        }
    }
    return true;
}

/* A group's values come from the id that sorts first, so that the order of the rows does not
 * matter. */
static const char *group_values_id(Arena *arena, const Roster *roster, KeyedList members)
{
    const ArenaMark mark = arena_mark(arena);
    const char *first = roster->students.at[members.at[0].index].id;
    for (size_t i = 1; i < members.count; i++) {
        const char *id = roster->students.at[members.at[i].index].id;
        first = strcmp(unicode_folded(arena, id), unicode_folded(arena, first)) < 0 ? id : first;
    }
    arena_release(arena, mark);
    return first;
}

static Student student_of_row(Arena *arena, const Enrolment *enrolment, size_t index)
{
    const Roster *roster = enrolment->roster;
    const Enrolled *row = &roster->students.at[index];
    const Student *work = enrolment->work_of[index];
    const KeyedList members = members_of(arena, enrolment, index);
    const bool by_group = enrolment->by_group[index];
    Student student = work != NULL ? *work : (Student){0};
    student.id = row->id;
    student.name = *row->name != '\0' ? row->name : work == NULL || by_group ? row->id : work->name;
    student.roster_line = row->row.at[0].line;
    student.draft = row->status.draft && student.submitted;
    student.files.at = arena_copy(arena, student.files.at, student.files.count, sizeof(HandedFile));
    student.files.capacity = student.files.count;
    for (size_t f = 0; student.draft && roster->options.skip_drafts && f < student.files.count;
         f++) {
        student.files.at[f].set_aside = "a draft, which was never submitted";
    }
    student.submitted &= !student.draft || !roster->options.skip_drafts;
    student.late = student.submitted && (student.late || row->status.late);
    student.group = by_group && members.count > 1 ? row->group : NULL;
    if (members.count > 0 && (by_group || roster->options.groups != NULL)) {
        student.values_id = group_values_id(arena, roster, members);
    }
    return student;
}

/* Warns or fails if some work has found no row, or if it looks like a group's while some rows have
 * no work. */
static bool check_leftovers(Arena *arena, const Enrolment *enrolment, Strings unplaced,
                            Error *error)
{
    const Roster *roster = enrolment->roster;
    Strings *warnings = &enrolment->classroom->warnings;
    const bool zeros = roster->options.zero_missing;
    bool idle = false;
    for (size_t row = 0; row < roster->students.count; row++) {
        idle |= enrolment->work_of[row] == NULL;
    }
    if (unplaced.count > 0 && unplaced.count == enrolment->works.count &&
        (unplaced.count > 1 || zeros)) {
        const char *advice = enrolment->works.at[0].author == BY_ANONYMOUS
                                 ? "the download is anonymous, so leave out --roster, or say with "
                                   "--groups FILE whose each code is"
                             : enrolment->group_like.count > 0
                                 ? "if they are groups, --groups FILE lists their members"
                             : enrolment->platform->ids == IDS_UNRELATED
                                 ? "the sheet needs the students' first and last names, or else "
                                   "--groups FILE says whose each is"
                                 : "--id-column names the column that has them, or --groups FILE "
                                   "the members of groups";
        return FAIL(error, "%s: no row fits any of the work, which is that of %s; %s",
                    roster->table.name, some_of(arena, unplaced), advice);
    }
    if (idle && enrolment->group_like.count > 0 && roster->options.groups == NULL &&
        !roster->options.trust_ids) {
        const char *doubt = string_printf(arena,
                                          "the work of %s looks like a group's; --groups FILE "
                                          "lists the members, so that each gets the grade",
                                          some_of(arena, enrolment->group_like));
        LIST_ADD(arena, *warnings, doubt);
        return !zeros || FAIL(error, "%s, and not the 0 of --zero-missing", doubt);
    }
    if (unplaced.count > 0) {
        strings_printf(arena, warnings,
                       "the work of %s fits no row, so %s; --groups FILE says whose it is",
                       some_of(arena, unplaced),
                       idle && zeros ? "--zero-missing may give 0 to its author"
                                     : "the sheet lacks its grade");
    }
    return true;
}

bool roster_enrol(Arena *arena, const Roster *roster, Classroom *classroom, Error *error)
{
    const size_t count = roster->students.count;
    Enrolment enrolment = {roster,
                           classroom,
                           PLATFORMS[classroom->layout],
                           classroom->students,
                           .work_of = arena_alloc(arena, count, sizeof(Student *)),
                           .by_group = arena_alloc(arena, count, sizeof(bool)),
                           .placed = arena_alloc(arena, classroom->students.count, sizeof(bool))};
    for (size_t row = 0; row < count; row++) {
        const char *plain = plain_text(arena, roster->students.at[row].group);
        const char *bare = joined_words(arena, plain);
        if (*plain != '\0') {
            LIST_ADD(arena, enrolment.groups, (Keyed){plain, row});
            LIST_ADD(arena, enrolment.bare_groups, (Keyed){*bare != '\0' ? bare : plain, row});
        }
    }
    keyed_sort(enrolment.groups);
    keyed_sort(enrolment.bare_groups);
    if (!place_works(arena, &enrolment, error) || !share_works(arena, &enrolment, error)) {
        return false;
    }
    classroom->students = (Students){0};
    Strings unplaced = {0};
    for (size_t w = 0; w < enrolment.works.count; w++) {
        if (!enrolment.placed[w]) {
            LIST_ADD(arena, classroom->students, enrolment.works.at[w]);
            LIST_ADD(arena, unplaced, enrolment.works.at[w].name);
        }
    }
    for (size_t row = 0; row < count; row++) {
        LIST_ADD(arena, classroom->students, student_of_row(arena, &enrolment, row));
    }
    return check_leftovers(arena, &enrolment, unplaced, error);
}
