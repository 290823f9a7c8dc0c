#include "base/text.h"

#include "base/signal.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

Text text_new(Arena *arena)
{
    enum { FIRST_CAPACITY = 64 };
    return (Text){arena, arena_alloc(arena, FIRST_CAPACITY, 1), 0, FIRST_CAPACITY};
}

static void reserve(Text *text, size_t more)
{
    if (text->count + more >= text->capacity) {
        const size_t capacity = max_size(2 * text->capacity, text->count + more + 1);
        text->at = memcpy(arena_alloc(text->arena, capacity, 1), text->at, text->count);
        text->capacity = capacity;
    }
}

void text_add_bytes(Text *text, const char *bytes, size_t count)
{
    reserve(text, count);
    memcpy(text->at + text->count, bytes, count);
    text->count += count;
    text->at[text->count] = '\0';
}

void text_add(Text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_add_character(Text *text, uint32_t c)
{
    static const unsigned char LEADS[] = {0, 0xC0, 0xE0, 0xF0};
    const size_t more = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    char bytes[4] = {(char)(LEADS[more] | c >> 6 * more)};
    for (size_t i = 1; i <= more; i++) {
        bytes[i] = (char)(0x80 | (c >> 6 * (more - i) & 0x3F));
    }
    text_add_bytes(text, bytes, more + 1);
}

uint32_t string_take_character(const char **text)
{
    const unsigned char lead = (unsigned char)*(*text)++;
    const int more = lead < 0x80 ? 0 : lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    uint32_t c = more == 0 ? lead : lead & (0x3FU >> more);
    for (int i = 0; i < more; i++) {
        c = c << 6 | ((unsigned char)*(*text)++ & 0x3FU);
    }
    return c;
}

void text_vprintf(Text *text, const char *format, va_list values)
{
    va_list again;
    va_copy(again, values);
    const size_t room = text->capacity - text->count;
    const int written = vsnprintf(text->at + text->count, room, format, values);
    const size_t length = written < 0 ? 0 : (size_t)written;
    if (length >= room) {
        reserve(text, length);
        vsnprintf(text->at + text->count, length + 1, format, again);
    }
    text->count += length;
    va_end(again);
}

void text_printf(Text *text, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    text_vprintf(text, format, values);
    va_end(values);
}

char *string_vprintf(Arena *arena, const char *format, va_list values)
{
    Text text = text_new(arena);
    text_vprintf(&text, format, values);
    return text.at;
}

char *string_printf(Arena *arena, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    char *string = string_vprintf(arena, format, values);
    va_end(values);
    return string;
}

char *string_copy(Arena *arena, const char *bytes, size_t count)
{
    return memcpy(arena_alloc(arena, count + 1, 1), bytes, count);
}

char *string_between(Arena *arena, const char *start, const char *end)
{
    return string_copy(arena, start, (size_t)(end - start));
}

Strings string_split(Arena *arena, const char *string, const char *separators)
{
    Strings pieces = {0};
    while (*(string += strspn(string, separators)) != '\0') {
        const size_t length = strcspn(string, separators);
        LIST_ADD(arena, pieces, string_copy(arena, string, length));
        string += length;
    }
    return pieces;
}

char *string_join(Arena *arena, Strings strings, const char *separator)
{
    Text text = text_new(arena);
    for (size_t i = 0; i < strings.count; i++) {
        text_add(&text, i == 0 ? "" : separator);
        text_add(&text, strings.at[i]);
    }
    return text.at;
}

/* The length of the UTF-8 character at `s` by RFC 3629, or 0 when it is malformed. */
static size_t character_length(const unsigned char *s)
{
    if (s[0] < 0x80) {
        return 1;
    }
    const size_t length = s[0] < 0xC2 || s[0] > 0xF4 ? 0 : s[0] < 0xE0 ? 2 : s[0] < 0xF0 ? 3 : 4;
    const int lowest = s[0] == 0xE0 ? 0xA0 : s[0] == 0xF0 ? 0x90 : 0x80;
    const int highest = s[0] == 0xED ? 0x9F : s[0] == 0xF4 ? 0x8F : 0xBF;
    for (size_t i = 1; i < length; i++) {
        if (s[i] < (i == 1 ? lowest : 0x80) || s[i] > (i == 1 ? highest : 0xBF)) {
            return 0;
        }
    }
    return length;
}

char *string_valid_utf8(Arena *arena, const char *string)
{
    Text text = text_new(arena);
    while (*string != '\0') {
        const size_t length = character_length((const unsigned char *)string);
        if (length == 0) {
            text_add(&text, "\uFFFD");
        }
        text_add_bytes(&text, string, length);
        string += max_size(length, 1);
    }
    return text.at;
}

bool string_equal(const char *a, const char *b)
{
    return a != NULL && b != NULL && strcmp(a, b) == 0;
}

static int lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool string_starts_with_any_case(const char *string, const char *prefix)
{
    for (; *prefix != '\0' && lower_case(*string) == lower_case(*prefix); prefix++) {
        string++;
    }
    return *prefix == '\0';
}

bool string_equal_any_case(const char *a, const char *b)
{
    return string_starts_with_any_case(a, b) && strlen(a) == strlen(b);
}

bool string_starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

char *string_trimmed(Arena *arena, const char *string)
{
    static const char NO_BREAK_SPACE[] = "\u00A0";
    while (*string == ' ' || *string == '\t' || string_starts_with(string, NO_BREAK_SPACE)) {
        string += *string == NO_BREAK_SPACE[0] ? 2 : 1;
    }
    size_t length = strlen(string);
    for (;;) {
        if (length > 0 && (string[length - 1] == ' ' || string[length - 1] == '\t')) {
            length--;
        } else if (length > 1 && string_starts_with(string + length - 2, NO_BREAK_SPACE)) {
            length -= 2;
        } else {
            return string_copy(arena, string, length);
        }
    }
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash == NULL ? path : slash + 1;
}

bool string_ends_with_any_case(const char *string, const char *ending)
{
    return strlen(string) >= strlen(ending) &&
           string_equal_any_case(string + strlen(string) - strlen(ending), ending);
}

/* After a mismatch, only the latest star takes one more character. So no pattern takes more than
 * quadratic time. */
bool string_matches(const char *pattern, const char *string)
{
    const char *after_star = NULL;
    const char *star_end = NULL;
    while (*string != '\0') {
        if (*pattern == '*') {
            after_star = ++pattern;
            star_end = string;
        } else if (*pattern == '?' && *string != '/') {
            pattern++;
            string_take_character(&string);
        } else if (*pattern == *string) {
            pattern++;
            string++;
        } else if (after_star != NULL && *star_end != '/') {
            pattern = after_star;
            string_take_character(&star_end);
            string = star_end;
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}

size_t string_width(const char *string)
{
    size_t width = 0;
    for (; *string != '\0'; string++) {
        width += ((unsigned char)*string & 0xC0) != 0x80;
    }
    return width;
}

size_t string_place_among(const char *string, const char *words)
{
    for (size_t place = 1; *words != '\0'; place++, words += *words == '|') {
        const size_t length = strcspn(words, "|");
        if (length == strlen(string) && string_starts_with_any_case(words, string)) {
            return place;
        }
        words += length;
    }
    return 0;
}

size_t strings_find(Strings strings, const char *string)
{
    size_t index = 0;
    while (index < strings.count && !string_equal(strings.at[index], string)) {
        index++;
    }
    return index;
}

void strings_printf(Arena *arena, Strings *strings, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const char *string = string_vprintf(arena, format, values);
    va_end(values);
    LIST_ADD(arena, *strings, string);
}

void strings_add_once(Arena *arena, Strings *strings, const char *string)
{
    if (strings_find(*strings, string) == strings->count) {
        LIST_ADD(arena, *strings, string);
    }
}

/* Levenshtein distance, blind to letter case. */
static size_t edit_distance(Arena *arena, const char *a, const char *b)
{
    const size_t length = strlen(b);
    size_t *row = arena_alloc(arena, length + 1, sizeof *row);
    for (size_t j = 0; j <= length; j++) {
        row[j] = j;
    }
    for (; *a != '\0'; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const bool differs = tolower((unsigned char)*a) != tolower((unsigned char)b[j - 1]);
            const size_t best = min_size(diagonal + differs, min_size(row[j], row[j - 1]) + 1);
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[length];
}

const char *suggest_name(Arena *arena, const char *typed, Strings names, const char *prefix)
{
    const char *nearest = NULL;
    size_t least = 2 + strlen(typed) / 3 + (strlen(typed) == 2);
    for (size_t i = 0; i < names.count; i++) {
        const bool abbreviated = strlen(typed) >= 3 && string_starts_with(names.at[i], typed);
        const size_t distance = abbreviated ? 1 : edit_distance(arena, typed, names.at[i]);
        if (distance < least) {
            least = distance;
            nearest = names.at[i];
        }
    }
    return nearest == NULL ? "" : string_printf(arena, "; did you mean %s%s?", prefix, nearest);
}
