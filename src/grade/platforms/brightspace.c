#include "base/date.h"
#include "grade/platforms/platforms.h"

#include <string.h>

static const char DASH[] = " - ";

/* The end of the part of a name that starts at `part`. */
static const char *part_end(const char *part)
{
    const char *dash = find_in_first(part, DASH);
    return dash != NULL ? dash : part + strcspn(part, "/");
}

/* This finds a date even in a language whose months we do not know. */
static bool has_year(const char *text)
{
    for (; *text != '\0'; text += count_digits(text) + (count_digits(text) == 0)) {
        if (count_digits(text) == strlen("2026") && string_starts_with(text, "20")) {
            return true;
        }
    }
    return false;
}

/* The first part after `name` that is a date, or else the first that has a year; or NULL. */
static const char *find_date(Arena *arena, const char *name, Moment *moment)
{
    const char *unread = NULL;
    for (const char *dash = name; (dash = find_in_first(dash, DASH)) != NULL;) {
        const char *part = dash += strlen(DASH);
        const char *text = string_between(arena, part, part_end(part));
        if (moment_from_words(arena, text, moment)) {
            return part;
        }
        unread = unread == NULL && has_year(text) ? part : unread;
    }
    *moment = (Moment){0};
    return unread;
}

/* USERID-FOLDERID - Full Name - Mar 1, 2026 926 PM/FILE, or with " - " for the slash. A group's has
 * the group's name, and may have that of a member after it. */
static bool claim_brightspace(Arena *arena, const char *path, Claim *claim)
{
    const char *id_end = path + count_digits(path);
    const size_t folder_digits = id_end > path && *id_end == '-' ? count_digits(id_end + 1) : 0;
    if (folder_digits == 0 || !string_starts_with(id_end + 1 + folder_digits, DASH)) {
        return false;
    }
    const char *name = id_end + 1 + folder_digits + strlen(DASH);
    Moment moment;
    const char *date = find_date(arena, name, &moment);
    if (date == NULL) {
        return false;
    }
    const char *end = part_end(date);
    *claim = (Claim){string_between(arena, path, id_end),
                     string_between(arena, name, date - strlen(DASH)),
                     *end == '\0' ? path : end + (*end == '/' ? 1 : strlen(DASH)), moment.clock_s};
    for (const char *dash = claim->name; (dash = strstr(dash, DASH)) != NULL; dash++) {
        LIST_ADD(arena, claim->aliases, string_between(arena, claim->name, dash));
        LIST_ADD(arena, claim->aliases, dash + strlen(DASH));
        claim->author = BY_GROUP;
    }
    return true;
}

/* "Lab 3 Points Grade <Numeric MaxPoints:10 Weight:5>" */
static bool read_assignment(Arena *arena, const char *title, AssignmentTitle *assignment)
{
    static const char KIND[] = " Points Grade";
    static const char MAXIMUM[] = "MaxPoints:";
    const char *details = strrchr(title, '<');
    details = details != NULL && strstr(details, KIND) == NULL ? details : title + strlen(title);
    const char *name = string_trimmed(arena, string_between(arena, title, details));
    const char *maximum = strstr(details, MAXIMUM);
    if (!string_ends_with_any_case(name, KIND)) {
        return false;
    }
    *assignment = (AssignmentTitle){string_copy(arena, name, strlen(name) - strlen(KIND)),
                                    maximum == NULL ? NULL : maximum + strlen(MAXIMUM)};
    return true;
}

const Platform BRIGHTSPACE_PLATFORM = {
    .title = "Brightspace",
    .claim = claim_brightspace,
    .index_file = "index.html",
    .dated_uploads = true,
    .ids = IDS_UNRELATED,
    .own_titles = "end-of-line indicator|end of line indicator|orgdefinedid",
    .id_titles = "username|" USUAL_ID_TITLES "|orgdefinedid",
    .read_assignment = read_assignment,
    .fixed_columns = true,
};
