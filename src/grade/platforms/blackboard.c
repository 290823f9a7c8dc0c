#include "base/date.h"
#include "base/unicode.h"
#include "grade/platforms/platforms.h"

#include <string.h>

/* ASSIGNMENT_USERNAME_attempt_YYYY-MM-DD-HH-MM-SS_FILE, and the same with .txt for the receipt;
 * "attempt" is in the instructor's language. The id is ASSIGNMENT_USERNAME until find_usernames()
 * separates the two. */
static bool claim_blackboard(Arena *arena, const char *path, Claim *claim)
{
    const char *word = NULL; /* the underscore before it */
    for (const char *mark = path; (mark = find_in_first(mark, "_")) != NULL; word = mark++) {
        Moment moment;
        const char *end = word == NULL || word == path ? NULL : moment_scan(mark + 1, &moment);
        const bool receipt = string_equal(end, ".txt");
        if (end == NULL || (!receipt && *end != '_')) {
            continue;
        }
        const bool english = string_starts_with(word, "_attempt_");
        const bool whole = (size_t)(end - mark) == strlen("_YYYY-MM-DD-HH-MM-SS");
        if (english || (whole && count_digits(word + 1) == 0 && strchr(path, '_') < word)) {
            *claim =
                (Claim){string_between(arena, path, word),
                        "",
                        receipt ? path : end + 1,
                        moment.clock_s,
                        .receipt = receipt,
                        .doubtful = !english && !receipt && !string_starts_with(word, "_poging_")};
            return true;
        }
    }
    return false;
}

/* Reads "Name: Full Name (username)", in any language. */
static bool receipt_read(Arena *arena, const char *first_line, const char **name,
                         const char **username)
{
    const char *line = unicode_composed(arena, string_trimmed(arena, first_line));
    const char *colon = strchr(line, ':');
    const char *opening = strrchr(line, '(');
    if (colon == NULL || opening == NULL || opening < colon ||
        !string_ends_with_any_case(line, ")")) {
        return false;
    }
    *name = string_trimmed(arena, string_between(arena, colon + 1, opening));
    *username = string_between(arena, opening + 1, line + strlen(line) - 1);
    return **username != '\0';
}

/* The "ASSIGNMENT_" with which the names start, as a receipt shows it; or NULL. */
static const char *start_by_receipt(Arena *arena, Claims claims)
{
    for (const Claim *each = claims.at; each < claims.at + claims.count; each++) {
        const char *name;
        const char *username;
        if (each->receipt && each->entry->first_line != NULL &&
            receipt_read(arena, each->entry->first_line, &name, &username) &&
            string_ends_with_any_case(each->id, string_printf(arena, "_%s", username))) {
            return string_copy(arena, each->id, strlen(each->id) - strlen(username));
        }
    }
    return NULL;
}

/* Without a receipt, what all the names start with. That is too long if all the usernames start
 * alike too. */
static const char *common_start(Arena *arena, Claims claims)
{
    const char *first = claims.at[0].id;
    size_t shared = SIZE_MAX;
    for (const Claim *each = claims.at; each < claims.at + claims.count; each++) {
        const char *id = each->id;
        size_t length = 0;
        for (size_t i = 0; i < shared && id[i] != '\0' && id[i] == first[i]; i++) {
            length = id[i] == '_' && id[i + 1] != '\0' ? i + 1 : length;
        }
        shared = length == 0 && shared != SIZE_MAX ? shared : length;
    }
    return string_copy(arena, first, shared);
}

static void find_usernames(Arena *arena, Claims claims)
{
    const char *certain = start_by_receipt(arena, claims);
    const char *start = certain != NULL ? certain : common_start(arena, claims);
    const size_t length = strlen(start);
    for (Claim *each = claims.at; each < claims.at + claims.count; each++) {
        const char *username;
        if (string_starts_with(each->id, start) && strlen(each->id) > length) {
            for (size_t i = 0; certain == NULL && i + 1 < length; i++) {
                if (start[i] == '_') {
                    LIST_ADD(arena, each->aliases, each->id + i + 1);
                }
            }
            each->id += length;
            each->assignment = start;
        }
        if (each->receipt && each->entry->first_line != NULL) {
            receipt_read(arena, each->entry->first_line, &each->name, &username);
        }
    }
}

/* In any language, a comma, dot or space before exactly three digits separates thousands. */
static const char *without_thousands(Arena *arena, const char *number)
{
    Text plain = text_new(arena);
    for (; *number != '\0'; number++) {
        text_add_bytes(&plain, number,
                       strchr(",. ", *number) == NULL || count_digits(number + 1) != 3);
    }
    return plain.at;
}

/* "Lab 3 [Total Pts: 10 Score] |4711". A column that Blackboard calculates has "up to 10". */
static bool read_assignment(Arena *arena, const char *title, AssignmentTitle *assignment)
{
    const char *bar = strrchr(title, '|');
    const char *bracket = strrchr(title, '[');
    const char *colon = bracket == NULL ? NULL : strchr(bracket, ':');
    const bool numbered = bar != NULL && count_digits(bar + 1) > 0;
    if (!numbered && (colon == NULL || !string_starts_with_any_case(bracket, "[total pts"))) {
        return false;
    }
    *assignment = (AssignmentTitle){
        string_trimmed(arena, string_between(arena, title, colon != NULL ? bracket : bar)),
        colon == NULL ? NULL : without_thousands(arena, string_trimmed(arena, colon + 1)),
        colon != NULL &&
            (strstr(colon, " Percentage]") != NULL || strstr(colon, " Letter") != NULL)};
    return string_place_among(assignment->name, "total|weighted total|overall grade") == 0 &&
           (colon == NULL ||
            (count_digits(assignment->maximum) > 0 && strstr(colon, " Text]") == NULL));
}

const Platform BLACKBOARD_PLATFORM = {
    .title = "Blackboard",
    .claim = claim_blackboard,
    .complete = find_usernames,
    .receipts = "*_*_2*-*-*.txt",
    .dated_uploads = true,
    .last_attempt_only = true,
    .ids = IDS_SHARED,
    .own_titles = "username",
    .id_titles = "username",
    .read_assignment = read_assignment,
};
