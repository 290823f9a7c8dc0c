/* Finding a sheet's columns by their titles, and comparing what its cells say. */
#ifndef SYNTHLAB_GRADE_ROSTER_COLUMNS_H
#define SYNTHLAB_GRADE_ROSTER_COLUMNS_H

#include "grade/roster/roster.h"

/* Lists of titles are in lower case, with | between them. */
#define GROUP_TITLES "group|group name|team|team name|group code|gruppe|groupe|grupo|gruppo|groep"
#define TRANSLATED_NAME_TITLES \
    "vollständiger name|nom complet|nombre completo|nome completo|volledige naam"

/* Reads a table of text, and warns when its charset is a guess. */
bool class_table_read(Arena *arena, Input input, Table *table, Strings *warnings, Error *error);

/* Trimmed, and safe to show. */
const char *cell_text(Arena *arena, TableRow row, size_t column);

/* Forms in which to compare texts. "Lab_3 (B)" becomes "lab 3 (b)", "lab 3 b" and "lab3b". */
char *plain_text(Arena *arena, const char *text);
char *spaced_words(Arena *arena, const char *text);
char *joined_words(Arena *arena, const char *text);

/* The column with the first of these titles that the table has, or NO_COLUMN. */
size_t usual_column(Arena *arena, const Table *table, const char *usual);

/* The column that `flag` names as `asked`, or else the usual one. Two that fit are an error. */
bool sheet_column(Arena *arena, const Table *table, const char *flag, const char *asked,
                  const char *usual, size_t *column, Error *error);

/* "Student, ID, Section" */
const char *sheet_titles(Arena *arena, const Table *table);

/* "1 grade", "2 grades" */
const char *counted(Arena *arena, size_t count, const char *noun);
/* "a, b, c and 4 more" */
const char *some_of(Arena *arena, Strings texts);

#endif
