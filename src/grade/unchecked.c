#include "grade/unchecked.h"

#include "base/unicode.h"
#include "grade/deductions.h"

#include <string.h>

/* Our own words for a lack, and then libarchive's, which has no codes for them. */
static bool tells_of_a_lack(Arena *arena, const char *message)
{
    static const char *const WORDS[] = {BEYOND_THE_PAGE, "this build",    "install the package",
                                        "memory",        "unsupported",   "not supported",
                                        "allocate",      "unable to run", "external"};
    const char *folded = unicode_folded(arena, message);
    for (size_t i = 0; i < COUNT_OF(WORDS); i++) {
        if (strstr(folded, WORDS[i]) != NULL) {
            return true;
        }
    }
    return false;
}

/* An archive that stayed shut may hold the answer to any item, or a later one. */
static const char *why_unchecked(Arena *arena, const Student *student, const ItemGrade *grade)
{
    for (size_t f = 0; f < student->files.count; f++) {
        const HandedFile *file = &student->files.at[f];
        const char *problem = file->entry->problem;
        if (file->set_aside == NULL && problem != NULL && tells_of_a_lack(arena, problem)) {
            return string_printf(arena, "%s: %s.", path_name(file->name), problem);
        }
    }
    if (grade->status != ITEM_UNREADABLE) {
        return NULL;
    }
    const char *message = grade->deductions.at[0].message;
    const char *name = path_name(grade->file->name); /* which is the student's to choose */
    return tells_of_a_lack(arena, message + (string_starts_with(message, name) ? strlen(name) : 0))
               ? message
               : NULL;
}

void hold_unchecked(Arena *arena, Classroom *classroom)
{
    const Items items = classroom->rubric->items;
    Strings held = {0};
    for (size_t s = 0; s < classroom->students.count; s++) {
        Student *student = &classroom->students.at[s];
        for (size_t i = 0; i < items.count; i++) {
            ItemGrade *grade = &student->grades[i];
            const char *why = why_unchecked(arena, student, grade);
            if (why != NULL) {
                *grade = (ItemGrade){.file = grade->file, .request = grade->request};
                hold(arena, &items.at[i], why, grade);
                student->held += items.at[i].points;
                strings_printf(arena, &held, "%s, %s", student->label, items.at[i].name);
            }
        }
    }
    warn_of(arena, classroom,
            "the page could not check these items, so use `synthlab grade` or grade them yourself; "
            "their points are not in the scores, and the gradebook has no grade for their authors",
            held);
}
