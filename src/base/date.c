#include "base/date.h"

#include "base/unicode.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Reads one of the characters in `marks`, unless that is "", and then exactly `digits` digits. */
static bool take_field(const char **text, const char *marks, int digits, int *value)
{
    const char *at = *text;
    if (*marks != '\0' && (*at == '\0' || strchr(marks, *at++) == NULL)) {
        return false;
    }
    int number = 0;
    for (int i = 0; i < digits; i++, at++) {
        if (!isdigit((unsigned char)*at)) {
            return false;
        }
        number = 10 * number + (*at - '0');
    }
    *text = at;
    *value = number;
    return true;
}

/* Counting years from March puts the leap day last. Month 13 is the next year's January. */
static int64_t day_number(int year, int month, int day)
{
    const int years = year - (month < 3);
    const int months = month < 3 ? month + 9 : month - 3;
    return 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day + 59;
}

static const char *scan_offset(const char *text, Moment *moment)
{
    const int sign = *text == '-' ? -1 : 1;
    int hours = 0;
    int minutes = 0;
    if (take_field(&text, "+-", 2, &hours)) {
        take_field(&text, ":", 2, &minutes);
    }
    moment->offset_s = (int64_t)sign * 60 * (60 * hours + minutes);
    return text + (*text == 'Z');
}

const char *moment_scan(const char *text, Moment *moment)
{
    int year;
    int month;
    int day;
    int hour = 23;
    int minute = 59;
    int second = 59;
    if (!take_field(&text, "", 4, &year) || !take_field(&text, "-", 2, &month) ||
        !take_field(&text, "-", 2, &day) ||
        (take_field(&text, " T-", 2, &hour) && !take_field(&text, ":-", 2, &minute))) {
        return NULL;
    }
    if (take_field(&text, ":-", 2, &second) && text[0] == '.' && isdigit((unsigned char)text[1])) {
        text += 1 + strspn(text + 1, "0123456789");
    }
    const int64_t days = day_number(year, month, day);
    if (month < 1 || month > 12 || day < 1 || days >= day_number(year, month + 1, 1) || hour > 23 ||
        minute > 59 || second > 60) {
        return NULL;
    }
    moment->clock_s = ((days * 24 + hour) * 60 + minute) * 60 + second;
    return scan_offset(text, moment);
}

/* From 1, or 0 for no month. These are the starts of the names in English, Dutch, French, German,
 * Portuguese and Spanish. */
static int month_named(Arena *arena, const char *word)
{
    static const char *const STARTS[] = {"jan ene",     "feb fév fev", "mar maa mrt mär",
                                         "apr avr abr", "may mei mai", "jun juin",
                                         "jul juil",    "aug aoû ago", "sep set",
                                         "oct okt out", "nov",         "dec déc dez dic"};
    for (size_t m = 0; m < COUNT_OF(STARTS); m++) {
        const Strings starts = string_split(arena, STARTS[m], " ");
        for (size_t i = 0; i < starts.count; i++) {
            if (string_starts_with(word, starts.at[i])) {
                return (int)m + 1;
            }
        }
    }
    return 0;
}

bool moment_from_words(Arena *arena, const char *text, Moment *moment)
{
    enum { DAY, YEAR, CLOCK, MINUTE, FIELDS, MOST_DIGITS = 4 };
    const Strings words = unicode_words(arena, text);
    long fields[FIELDS] = {0};
    size_t count = 0;
    int month = 0;
    Text half = text_new(arena); /* "pm", which may be written "p. m." */
    for (size_t i = 0; i < words.count; i++) {
        const char *word = words.at[i];
        const size_t digits = strspn(word, "0123456789");
        if (digits > MOST_DIGITS || (digits > 0 && count == FIELDS)) {
            return false;
        }
        if (digits > 0) {
            fields[count++] = strtol(word, NULL, 10);
        }
        if (count > CLOCK) {
            text_add(&half, string_equal(word + digits, "h") ? "" : word + digits);
        } else if (month == 0) {
            month = month_named(arena, word);
        }
    }
    const long hour = count > MINUTE ? fields[CLOCK] : fields[CLOCK] / 100;
    const long minute = count > MINUTE ? fields[MINUTE] : fields[CLOCK] % 100;
    const size_t place = string_place_among(half.at, "am|pm");
    const char *plain =
        string_printf(arena, "%ld-%02d-%02ld %02ld:%02ld:00", fields[YEAR], month, fields[DAY],
                      place == 0 ? hour : hour % 12 + (place == 2 ? 12 : 0), minute);
    return count > CLOCK && (half.count == 0 || (place > 0 && hour <= 12)) &&
           string_equal(moment_scan(plain, moment), "");
}
