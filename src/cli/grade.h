/* Grades on the terminal. */
#ifndef SYNTHLAB_CLI_GRADE_H
#define SYNTHLAB_CLI_GRADE_H

#include "grade/classroom.h"

/* The title, and how the download and the sheet were read. */
void print_decisions(Arena *arena, const Classroom *classroom);

/* The scores of a class, or one student's feedback. */
void print_grades(Arena *arena, const Classroom *classroom, const char *folder);

#endif
