#include "grade/deductions.h"

#include "functions/answers.h"

/* Rounding the running total, and not each part, makes the parts add up. */
void deduct(Arena *arena, const Item *item, json_t *diagnoses, ItemGrade *grade)
{
    double share = item->partial || grade->status == ITEM_RIGHT ? 0 : 1;
    grade->score = item->points;
    for (size_t i = 0; i < json_array_size(diagnoses); i++) {
        json_t *each = json_array_get(diagnoses, i);
        share += json_number_value(json_object_get(each, "cost"));
        const Points left = item->points - points_share(item->points, share);
        LIST_ADD(arena, grade->deductions,
                 (Deduction){json_text_at(arena, each, "id"), json_text_at(arena, each, "message"),
                             grade->score - left});
        grade->score = left;
    }
}

bool is_held(const ItemGrade *grade)
{
    return grade->deductions.count > 0 && string_equal(grade->deductions.at[0].id, UNSUPPORTED);
}

void hold(Arena *arena, const Item *item, const char *why, ItemGrade *grade)
{
    grade->status = ITEM_UNREADABLE;
    LIST_ADD(
        arena, grade->deductions,
        (Deduction){UNSUPPORTED, string_printf(arena,
                                               "%s This is not counted as wrong: its %s points "
                                               "are for the instructor to give.",
                                               why, points_text(arena, item->points))});
}

void warn_of(Arena *arena, Classroom *classroom, const char *what, Strings which)
{
    if (which.count > 0) {
        KeyedList sorted = {0}; /* since the workers finish in any order */
        for (size_t i = 0; i < which.count; i++) {
            LIST_ADD(arena, sorted, (Keyed){which.at[i], i});
        }
        keyed_sort(sorted);
        for (size_t i = 0; i < which.count; i++) {
            which.at[i] = sorted.at[i].key;
        }
        strings_printf(arena, &classroom->warnings, "%s: %s", what,
                       string_join(arena, which, "; "));
    }
}
