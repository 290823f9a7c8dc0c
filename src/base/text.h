/* UTF-8 strings in an arena. */
#ifndef SYNTHLAB_BASE_TEXT_H
#define SYNTHLAB_BASE_TEXT_H

#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>

typedef LIST(const char *) Strings;

/* A string under construction. `at` always ends in a NUL. */
typedef struct {
    Arena *arena;
    char *at;
    size_t count, capacity;
} Text;

Text text_new(Arena *arena);
void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const char *bytes, size_t count);
void text_add_character(Text *text, uint32_t c);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vprintf(Text *text, const char *format, va_list values) PRINTF_LIKE(2, 0);

char *string_printf(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
char *string_vprintf(Arena *arena, const char *format, va_list values) PRINTF_LIKE(2, 0);
char *string_copy(Arena *arena, const char *bytes, size_t count);
char *string_between(Arena *arena, const char *start, const char *end);
/* Without spaces, tabs and no-break spaces at its ends. */
char *string_trimmed(Arena *arena, const char *string);
/* The pieces between any of the `separators`, without the empty ones. */
Strings string_split(Arena *arena, const char *string, const char *separators);
char *string_join(Arena *arena, Strings strings, const char *separator);
/* A copy in which each byte that is not part of valid UTF-8 has become U+FFFD. */
char *string_valid_utf8(Arena *arena, const char *string);
/* The first character of valid UTF-8, which `*text` then moves past. */
uint32_t string_take_character(const char **text);
bool string_equal(const char *a, const char *b);
/* These three ignore the case of the letters A to Z, whatever the locale. */
bool string_equal_any_case(const char *a, const char *b);
bool string_starts_with_any_case(const char *string, const char *prefix);
bool string_ends_with_any_case(const char *string, const char *ending);
bool string_starts_with(const char *string, const char *prefix);
/* `*` stands for any characters within one folder's or file's name, and `?` for one. */
bool string_matches(const char *pattern, const char *string);
/* Which of `words`, such as "y|x|out", the string is, in any letter case. The first is 1; 0 means
 * none. */
size_t string_place_among(const char *string, const char *words);
/* What follows the last slash. */
const char *path_name(const char *path);
/* The number of characters, for aligning columns. */
size_t string_width(const char *string);

/* The index of `string`, or the count when the list does not have it. */
size_t strings_find(Strings strings, const char *string);
void strings_printf(Arena *arena, Strings *strings, const char *format, ...) PRINTF_LIKE(3, 4);
/* Appends `string` unless the list has it already. */
void strings_add_once(Arena *arena, Strings *strings, const char *string);

/* "; did you mean NAME?" for the name nearest to a mistyped one, or "" when none is near. */
const char *suggest_name(Arena *arena, const char *typed, Strings names, const char *prefix);

#endif
