#include "grade/roster/names.h"

#include "base/unicode.h"
#include "grade/roster/columns.h"

#include <string.h>

/* Canvas runs a name's words together, so there a word may stand within another. */
static bool has_words_of(Arena *arena, const char *text, const char *name, bool within)
{
    const Strings words = unicode_words(arena, name);
    const Strings own = unicode_words(arena, text);
    const char *joined = string_join(arena, own, "");
    size_t found = 0;
    while (found < words.count && (within ? strstr(joined, words.at[found]) != NULL
                                          : strings_find(own, words.at[found]) < own.count)) {
        found++;
    }
    return found > 0 && found == words.count;
}

bool is_name_of(Arena *arena, const char *name, const Enrolled *row)
{
    return has_words_of(arena, name, row->name, true) &&
           strlen(joined_words(arena, name)) == strlen(joined_words(arena, row->name));
}

/* Where the sheet's code page was only guessed, a name with accents may be garbled. */
static bool has_trusty_name(const Roster *roster, const Enrolled *row)
{
    return *row->name != '\0' && (roster->table.format.charset != CHARSET_WINDOWS_1252 ||
                                  string_width(row->name) == strlen(row->name));
}

/* With anonymous marking, Moodle's download calls everyone "Participant". That agrees with the id
 * "Participant 17". */
bool names_agree(Arena *arena, const Roster *roster, const char *name, const Enrolled *row)
{
    return has_words_of(arena, name, row->name, true) ||
           has_words_of(arena, row->name, name, false) ||
           has_words_of(arena, row_cell(row->row, roster->id_column).text, name, false);
}

bool is_group_name(Arena *arena, const char *name)
{
    static const char *const STEMS[] = {"group", "team",  "grupp", "grupo",
                                        "groep", "equip", "équip"};
    const char *key = unicode_key(arena, name);
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(STEMS); i++) {
        found |= strstr(key, STEMS[i]) != NULL;
    }
    return found;
}

/* The rows by their names. A worksheet in another language may have names and groups under any
 * title, so there each cell counts. */
static KeyedList rows_by_text(Arena *arena, const Roster *roster)
{
    KeyedList texts = {0};
    for (size_t i = 0; i < roster->students.count; i++) {
        const Enrolled *student = &roster->students.at[i];
        const size_t cells = PLATFORMS[roster->platform]->worksheet ? student->row.count : 0;
        for (size_t c = 0; c <= cells; c++) {
            const char *text =
                joined_words(arena, c < cells ? student->row.at[c].text : student->name);
            if (text[count_digits(text)] != '\0') {
                LIST_ADD(arena, texts, (Keyed){text, i});
            }
        }
    }
    keyed_sort(texts);
    return texts;
}

static bool has_row(KeyedList rows, size_t row)
{
    bool found = false;
    for (size_t i = 0; i < rows.count; i++) {
        found |= rows.at[i].index == row;
    }
    return found;
}

/* `row` is the one that has the work's number, or NULL. */
static bool fail_for_name(const Roster *roster, const Student *work, const Enrolled *row,
                          Error *error)
{
    return FAIL(error,
                "%s: the download has %s under the number %s, where the sheet has %s. If the "
                "work is by groups, --group-column or --groups FILE gives their members; if the "
                "sheet is of another assignment or course, take this one's; and if the numbers are "
                "right, add --trust-ids",
                roster->table.name, work->name, work->id,
                row == NULL          ? "no one"
                : *row->name == '\0' ? "someone else"
                                     : row->name);
}

/* Anonymous marking gives every work the same name. */
static bool have_one_name(Students works)
{
    size_t same = 0;
    while (same < works.count && string_equal(works.at[same].name, works.at[0].name)) {
        same++;
    }
    return same > 1 && same == works.count;
}

bool names_check(Arena *arena, const Roster *roster, Students works, Classroom *classroom,
                 Error *error)
{
    const bool reused = PLATFORMS[classroom->layout]->ids == IDS_BY_ASSIGNMENT;
    const KeyedList texts = rows_by_text(arena, roster);
    const bool nameless = have_one_name(works);
    const Student *doubted = NULL;
    const Enrolled *doubted_row = NULL;
    size_t doubts = 0;
    Strings differing = {0};
    for (size_t w = 0; w < works.count && !nameless; w++) {
        const Student *work = &works.at[w];
        const KeyedList own = roster_find(arena, roster, BY_ID, work->id);
        const KeyedList named = keyed_find(texts, joined_words(arena, work->name));
        const Enrolled *row = own.count > 0 ? &roster->students.at[own.at[0].index] : NULL;
        if (row != NULL &&
            (has_row(named, own.at[0].index) || is_name_of(arena, work->name, row))) {
            continue;
        }
        const bool agrees = row != NULL && names_agree(arena, roster, work->name, row);
        const bool group = reused && !agrees && is_group_name(arena, work->name);
        if (row != NULL &&
            (group || (named.count > 0 && (!agrees || has_trusty_name(roster, row))))) {
            return fail_for_name(roster, work, row, error);
        }
        const bool differs = row != NULL && !agrees && has_trusty_name(roster, row);
        if (differs && !is_group_name(arena, work->name)) {
            strings_printf(arena, &differing, "%s for %s", work->name, row->name);
        }
        if (differs || (row == NULL && named.count > 0)) {
            doubted = work;
            doubted_row = row;
            doubts++;
        }
    }
    if (reused && doubted != NULL && 2 * doubts > works.count) {
        return fail_for_name(roster, doubted, doubted_row, error);
    }
    if (differing.count > 0 && roster->options.groups == NULL) {
        strings_printf(arena, &classroom->warnings,
                       "the download has other names than the sheet (%s); if those are groups, "
                       "--groups FILE lists their members",
                       some_of(arena, differing));
    }
    return true;
}
