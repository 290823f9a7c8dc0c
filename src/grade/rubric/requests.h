/* From an item's flags to what is rendered, with the files that they name. */
#ifndef SYNTHLAB_GRADE_RUBRIC_REQUESTS_H
#define SYNTHLAB_GRADE_RUBRIC_REQUESTS_H

#include "grade/rubric/rubric.h"

/* Makes the paths among the choices start from the rubric's folder, and finds any upload's. */
bool resolve_paths(Arena *arena, Rubric *rubric, Choices *choices, Error *error);

/* Tries the item's values. Also settles which case is meant, and its title. */
bool try_item(Arena *arena, Item *item, Error *error);

#endif
