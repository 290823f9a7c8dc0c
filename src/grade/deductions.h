/* Points that an item loses, and points that are held back for the instructor to give. */
#ifndef SYNTHLAB_GRADE_DEDUCTIONS_H
#define SYNTHLAB_GRADE_DEDUCTIONS_H

#include "grade/classroom.h"

/* Takes the cost of each of these diagnoses from the item's points. */
void deduct(Arena *arena, const Item *item, json_t *diagnoses, ItemGrade *grade);

/* For an answer that could not be judged here. Its points are neither given nor lost. */
void hold(Arena *arena, const Item *item, const char *why, ItemGrade *grade);
bool is_held(const ItemGrade *grade);

/* Adds a warning that ends with these cases, if there are any. */
void warn_of(Arena *arena, Classroom *classroom, const char *what, Strings which);

#endif
