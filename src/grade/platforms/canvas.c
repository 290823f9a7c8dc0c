/* The names are those of Canvas's lib/content_zipper.rb and lib/gradebook_exporter.rb. */
#include "grade/platforms/platforms.h"

#include <stdlib.h>
#include <string.h>

/* Below this, a number is likelier to be part of a name than to be one of Canvas's. */
enum { LEAST_NUMBER = 100 };

/* Reads _ATTACHMENTID_FILE at `rest`. Typed text and links have no attachment. */
static bool take_file(const char *rest, Claim *claim)
{
    if (*rest++ != '_') {
        return false;
    }
    const size_t digits = count_digits(rest);
    const bool attached = digits > 0 && rest[digits] == '_';
    claim->file = rest + digits + attached;
    claim->upload = strtoll(rest, NULL, 10);
    claim->doubtful = claim->upload < LEAST_NUMBER;
    return attached || string_equal(rest, "text.html") || string_equal(rest, "link.html");
}

/* [LATE_]anon_aB3xZ_ATTACHMENTID_FILE */
static bool claim_anonymous(Arena *arena, const char *path, Claim *claim)
{
    enum { CODE_LENGTH = 5 };
    const bool late = string_starts_with_any_case(path, "late_");
    const char *id = path + (late ? strlen("late_") : 0);
    if (!string_starts_with(id, "anon_")) {
        return false;
    }
    const char *code = id + strlen("anon_");
    const char *end = code + strcspn(code, "_/");
    *claim = (Claim){string_between(arena, id, end), "", .late = late, .author = BY_ANONYMOUS};
    LIST_ADD(arena, claim->aliases, string_between(arena, code, end));
    /* A student may really be called Anon. Two numbers then follow: the user's id and the
     * attachment's. */
    Claim named;
    return end - code == CODE_LENGTH && take_file(end, claim) &&
           (count_digits(code) < CODE_LENGTH || !take_file(claim->file - 1, &named));
}

/* lastfirst[_LATE]_USERID_ATTACHMENTID_FILE, with `mark` before the USERID. */
static bool claim_at(Arena *arena, const char *path, const char *mark, Claim *claim)
{
    const char *id_end = mark + 1 + count_digits(mark + 1);
    *claim = (Claim){0};
    if (id_end == mark + 1 || !take_file(id_end, claim)) {
        return false;
    }
    char *name = string_between(arena, path, mark);
    claim->late = string_ends_with_any_case(name, "_late");
    name[strlen(name) - (claim->late ? strlen("_late") : 0)] = '\0';
    claim->name = name;
    claim->id = string_between(arena, mark + 1, id_end);
    return true;
}

/* A group's name may end in a number and a file's may start with one, so team_1_101_9001_A.wav can
 * be read in two ways. */
static bool claim_canvas(Arena *arena, const char *path, Claim *claim)
{
    if (claim_anonymous(arena, path, claim)) {
        return true;
    }
    for (const char *mark = path; (mark = find_in_first(mark, "_")) != NULL; mark++) {
        Claim both[2];
        if (!claim_at(arena, path, mark, &both[0])) {
            continue;
        }
        const bool twofold =
            !both[0].late && claim_at(arena, path, strchr(mark + 1, '_'), &both[1]);
        const bool second = twofold && strtoll(both[0].id, NULL, 10) < LEAST_NUMBER &&
                            (!both[1].doubtful || both[1].upload == 0);
        *claim = both[second];
        claim->otherwise = twofold ? arena_copy(arena, &both[!second], 1, sizeof *claim) : NULL;
        return true;
    }
    return false;
}

/* "Lab 3 (4711)". A total may end in a grading period's title: "Final Score (2026)". */
static bool read_assignment(Arena *arena, const char *title, AssignmentTitle *assignment)
{
    static const char *const TOTALS[] = {"Current Score", "Final Score",   "Current Points",
                                         "Final Points",  "Current Grade", "Final Grade"};
    const char *opening = strrchr(title, '(');
    const size_t digits = opening == NULL ? 0 : count_digits(opening + 1);
    if (digits == 0 || !string_equal(opening + 1 + digits, ")")) {
        return false;
    }
    *assignment = (AssignmentTitle){string_trimmed(arena, string_between(arena, title, opening))};
    for (size_t i = 0; i < COUNT_OF(TOTALS); i++) {
        if (string_ends_with_any_case(assignment->name, TOTALS[i])) {
            return false;
        }
    }
    return true;
}

const Platform CANVAS_PLATFORM = {
    .title = "Canvas",
    .claim = claim_canvas,
    .loose_names = true,
    .numbered_copies = true,
    .marks_late = true,
    .ids = IDS_SHARED,
    .own_titles = "student,id,section|lastname,id,sis login id,section",
    .id_titles = "id",
    .numeric_ids = true,
    .read_assignment = read_assignment,
    .titles_by_name = true,
};
