/* The page has less time, less memory and fewer readers than the command. A file that fails for
 * such a lack may be right, so it must not count as unreadable. */
#ifndef SYNTHLAB_GRADE_UNCHECKED_H
#define SYNTHLAB_GRADE_UNCHECKED_H

#include "grade/classroom.h"

/* When the page gives up a task, its message starts with these words. */
#define BEYOND_THE_PAGE "the page could not finish it"

/* Holds the points of each such item, which keeps its student out of the sheet, and warns. It comes
 * before the points are added up. */
void hold_unchecked(Arena *arena, Classroom *classroom);

#endif
