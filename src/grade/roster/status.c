/* What the sheet's status column says. Moodle joins parts with dashes, in any language: the state
 * of the work, then by how much it is late, then others (col_status in
 * mod/assign/gradingtable.php). */
#include "grade/roster/columns.h"

#include "base/unicode.h"

#include <string.h>

/* Parts of what Moodle's translations say after a length of time. */
static const char *const LATE_STEMS[] = {"spät", "tard", "laat", "retraso", "después", "atrasad"};

static bool has_word(Arena *arena, const char *text, const char *words)
{
    return strstr(string_printf(arena, " %s ", spaced_words(arena, text)),
                  string_printf(arena, " %s ", words)) != NULL;
}

/* Whether the status has the word that --late-word gives, and does not deny it, as "not late" does.
 * The word may stand inside a longer one, since some languages run their words together. */
static bool has_late_word(Arena *arena, const char *key, const char *word)
{
    static const char *const DENIALS[] = {"not",    "no",    "não",      "non",  "non in", "pas",
                                          "pas en", "nicht", "nicht zu", "niet", "niet te"};
    const char *spaced = string_printf(arena, " %s", key);
    for (size_t i = 0; i < COUNT_OF(DENIALS); i++) {
        if (strstr(spaced, string_printf(arena, " %s %s", DENIALS[i], word)) != NULL) {
            return false;
        }
    }
    return strstr(key, word) != NULL;
}

/* Whether it reads like "2 hours". A date, such as that of an extension, has a year. */
static bool tells_a_duration(const char *part)
{
    size_t longest = 0;
    for (; *part != '\0'; part++) {
        longest = max_size(longest, count_digits(part));
    }
    return longest > 0 && longest < strlen("2026");
}

static const char *part_at(Arena *arena, const char *text, const char **rest)
{
    const char *dash = strstr(text, " - ");
    *rest = dash == NULL ? "" : dash + strlen(" - ");
    return dash == NULL ? text : string_between(arena, text, dash);
}

WorkStatus status_read(Arena *arena, const Roster *roster, const char *text)
{
    const char *late_word = roster->options.late_word;
    const bool worksheet = PLATFORMS[roster->platform]->worksheet;
    const char *key = unicode_key(arena, text);
    const char *rest;
    const char *state = part_at(arena, key, &rest);
    const char *second = part_at(arena, rest, &rest);
    const bool timed = tells_a_duration(second) && !has_word(arena, second, "early") &&
                       !has_word(arena, second, "overdue");
    WorkStatus status = {text, string_starts_with(key, "submitted")};
    status.late = late_word != NULL
                      ? has_late_word(arena, key, unicode_key(arena, late_word))
                      : has_word(arena, key, "late") && !has_word(arena, key, "not late");
    for (size_t i = 0; timed && late_word == NULL && i < COUNT_OF(LATE_STEMS); i++) {
        status.late |= strstr(second, LATE_STEMS[i]) != NULL;
    }
    /* Of Moodle's states, only "Draft (not submitted)" has brackets. */
    status.draft = string_starts_with(state, "draft") ||
                   (worksheet && !status.submitted && strchr(state, '(') != NULL);
    status.unread = !status.late &&
                    (timed || (!worksheet && *key != '\0' && !status.submitted && !status.draft &&
                               string_place_among(key, "on time|not late|ok") == 0));
    return status;
}

static void warn_of_drafts(Arena *arena, const Roster *roster, Classroom *classroom, Strings names)
{
    if (names.count > 0) {
        strings_printf(
            arena, &classroom->warnings, "%s never submitted, and %s: %s",
            names.count == 1 ? "1 draft was" : string_printf(arena, "%zu drafts were", names.count),
            roster->options.skip_drafts ? "--skip-drafts leaves such work out"
                                        : "such work is graded unless you add --skip-drafts",
            some_of(arena, names));
    }
}

bool statuses_check(Arena *arena, const Roster *roster, Classroom *classroom, Error *error)
{
    const Rubric *rubric = classroom->rubric;
    const bool penalty = rubric->late_points > 0 || rubric->late_share > 0;
    const bool worksheet = PLATFORMS[roster->platform]->worksheet;
    Strings drafts = {0};
    Strings absent = {0};
    const Enrolled *unread = NULL;
    bool any_late = false;
    for (size_t s = 0; s < classroom->students.count; s++) {
        const Student *student = &classroom->students.at[s];
        const Enrolled *row = roster_row_of(roster, student);
        if (student->draft) {
            LIST_ADD(arena, drafts, student->name);
        } else if (row != NULL && row->status.submitted && !student->submitted) {
            LIST_ADD(arena, absent, student->name);
        }
        unread = unread == NULL && row != NULL && student->submitted && row->status.unread ? row
                                                                                           : unread;
        any_late |= student->late;
    }
    warn_of_drafts(arena, roster, classroom, drafts);
    if (absent.count > 0) {
        strings_printf(arena, &classroom->warnings,
                       "the download has nothing from %s, whose status is \"submitted\"; it may be "
                       "older than the sheet",
                       some_of(arena, absent));
    }
    if (unread == NULL || (!worksheet && (any_late || !penalty))) {
        return true;
    }
    const char *doubt = string_printf(
        arena,
        "the status \"%s\" may mean that the work is late; say with --late-word which words do",
        unread->status.text);
    if (worksheet && penalty && roster->options.late_word == NULL) {
        return FAIL_AT_CELL(error, &roster->table, unread->row.at[0], "%s", doubt);
    }
    LIST_ADD(arena, classroom->warnings, doubt);
    return true;
}
