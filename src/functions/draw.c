#include "functions/draw.h"

#include "base/digest.h"
#include "base/limits.h"
#include "lab/choices.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LIST = 100, LONGEST_ARGUMENT = 1000000 /* samples */ };

typedef struct {
    Arena *arena;
    const char *key; /* for random numbers: the seed, the function, the call and the line */
    size_t turn;
    DrawnValues above;
} LineContext;

DrawnValue *drawn_value(DrawnValues values, const char *name)
{
    for (size_t i = 0; i < values.count; i++) {
        if (is_same_name(values.at[i].name, name)) {
            return &values.at[i];
        }
    }
    return NULL;
}

const char *numbers_text(Arena *arena, Vector numbers, const char *separator)
{
    Text text = text_new(arena);
    for (size_t i = 0; i < numbers.count; i++) {
        text_printf(&text, "%s%.12g", i > 0 ? separator : "", numbers.at[i]);
    }
    return text.at;
}

static size_t random_below(const LineContext *drawing, size_t turn, size_t element, size_t count)
{
    const char *which = string_printf(drawing->arena, "%zu %zu", turn, element);
    return (size_t)(digest_number(hmac_sha256(drawing->key, which)) % count);
}

/* Replaces each name in a formula by its value from an earlier line. From a list it takes the given
 * element, and sets `length` to the length of that list. */
static bool fill_in(const LineContext *drawing, const char *formula, size_t element, size_t *length,
                    Text *filled, Error *error)
{
    *filled = text_new(drawing->arena);
    for (const char *at = formula; *at != '\0';) {
        const bool after_digit = at > formula && isdigit((unsigned char)at[-1]); /* 1e-3, 2ms */
        const size_t size = max_size(name_length(at), 1);
        const char *name = string_copy(drawing->arena, at, size);
        DrawnValue *value = after_digit ? NULL : drawn_value(drawing->above, name);
        at += size;
        if (value == NULL || value->kind == DRAWN_WORD) {
            text_add(filled, value == NULL ? name : value->word);
        } else if (value->kind == DRAWN_NUMBER ||
                   (value->kind == DRAWN_LIST &&
                    (*length == 0 || *length == value->numbers.count))) {
            const double number = value->numbers.at[element % value->numbers.count];
            *length = value->kind == DRAWN_LIST ? value->numbers.count : *length;
            text_printf(filled, number < 0 ? "(%.12g)" : "%.12g", number);
        } else {
            return FAIL(error, "%s is no number, and no list as long as the others here", name);
        }
        if (value != NULL) {
            value->used = true;
        }
    }
    return true;
}

/* Rounds to the 12 digits that a call is printed with, so that the student's function and the lab
 * get the same number. */
static void add_number(Arena *arena, DrawnValue *value, double number)
{
    const Vector longer = vector_new(arena, value->numbers.count + 1);
    for (size_t i = 0; i < value->numbers.count; i++) {
        longer.at[i] = value->numbers.at[i];
    }
    longer.at[value->numbers.count] = strtod(string_printf(arena, "%.12g", number), NULL);
    value->numbers = longer;
}

/* A formula, once for each element of the lists in it; or else a word. */
static bool add_formula(const LineContext *drawing, const char *formula, DrawnValue *value,
                        Error *error)
{
    Arena *arena = drawing->arena;
    size_t length = 0;
    for (size_t element = 0; element < max_size(length, 1); element++) {
        Text filled;
        Vector numbers;
        if (!fill_in(drawing, formula, element, &length, &filled, error)) {
            return false;
        }
        const bool is_list = *formula == '[';
        value->kind = is_list || length > 0 ? DRAWN_LIST : value->kind;
        const char *text = is_list ? filled.at : string_printf(arena, "[(%s)]", filled.at);
        if (!values_parse(arena, text, UNIT_NONE, &numbers, error) &&
            !values_parse(arena, filled.at, UNIT_SECONDS, &numbers, error)) {
            const bool is_word = value->kind == DRAWN_NUMBER && name_length(filled.at) > 0;
            *value = (DrawnValue){.kind = DRAWN_WORD, .word = filled.at};
            return is_word;
        }
        for (size_t i = 0; i < numbers.count; i++) {
            add_number(arena, value, numbers.at[i]);
            if (value->numbers.count > LONGEST_LIST) {
                return FAIL(error, "a list may have up to %d values", LONGEST_LIST);
            }
        }
    }
    return true;
}

static bool evaluate(const LineContext *drawing, const char *text, DrawnValue *value, Error *error)
{
    DrawnValue *same = drawn_value(drawing->above, text);
    if (same != NULL) {
        same->used = true;
        *value = *same;
        return true;
    }
    const Strings pieces = split_at_commas(drawing->arena, text);
    *value = (DrawnValue){.kind = string_equal(text, "none") ? DRAWN_NONE
                                  : pieces.count > 1         ? DRAWN_LIST
                                                             : DRAWN_NUMBER};
    for (size_t i = 0; value->kind != DRAWN_NONE && i < pieces.count; i++) {
        if (!add_formula(drawing, pieces.at[i], value, error)) {
            return false;
        }
    }
    return true;
}

static bool evaluate_number(const LineContext *drawing, const char *text, double low, double high,
                            double *number, Error *error)
{
    DrawnValue value;
    if (!evaluate(drawing, text, &value, error)) {
        return false;
    }
    *number = value.kind == DRAWN_NUMBER && value.numbers.count > 0 ? value.numbers.at[0] : NAN;
    return (*number >= low && *number <= high) ||
           FAIL(error, "%.40s is not a number from %g to %g", text, low, high);
}

/* "a | b | c" takes turns from call to call and along a list, so that each choice is seen. */
static bool pick(const LineContext *drawing, const char *text, size_t element, DrawnValue *value,
                 Error *error)
{
    static const Param ANY_NUMBER = {"value", PARAM_NUMBER};
    Choices choices;
    if (!choices_parse(drawing->arena, &ANY_NUMBER, text, &choices, error)) {
        return false;
    }
    const size_t index = choices.texts.count == 0
                             ? random_below(drawing, drawing->turn, element, choices.count)
                             : random_below(drawing, 0, 0, choices.count) + drawing->turn + element;
    return evaluate(drawing, choices_text(drawing->arena, &choices, index % choices.count), value,
                    error);
}

/* "n of 0.1..1" */
static bool pick_list(const LineContext *drawing, const char *text, const char *of,
                      DrawnValue *list, Error *error)
{
    double count;
    if (!evaluate_number(drawing, string_between(drawing->arena, text, of), 1, LONGEST_LIST, &count,
                         error)) {
        return false;
    }
    *list = (DrawnValue){.kind = DRAWN_LIST};
    for (size_t i = 0; i < (size_t)count; i++) {
        DrawnValue element;
        if (!pick(drawing, of + strlen(" of "), i, &element, error)) {
            return false;
        }
        if (element.kind != DRAWN_NUMBER) {
            return FAIL(error, "a list takes numbers alone");
        }
        add_number(drawing->arena, list, element.numbers.at[0]);
    }
    return true;
}

/* time(SECONDS, RATE) */
static bool make_time(const LineContext *drawing, Strings parts, DrawnValue *value, Error *error)
{
    double seconds;
    double fs;
    if (!evaluate_number(drawing, parts.at[1], MIN_RATE_HZ, MAX_RATE_HZ, &fs, error) ||
        !evaluate_number(drawing, parts.at[0], 1 / fs, LONGEST_ARGUMENT / fs, &seconds, error)) {
        return false;
    }
    *value = (DrawnValue){.kind = DRAWN_TIME,
                          vector_copy(drawing->arena, (double[]){round(seconds * fs), fs}, 2)};
    return true;
}

/* sweep(SAMPLES, PEAK). How fast its pitch rises is drawn at random. */
static bool make_sweep(const LineContext *drawing, Strings parts, DrawnValue *value, Error *error)
{
    enum { FEWEST_SAMPLES = 200, SLOWNESS = 400 };
    const double slowness = (double)(SLOWNESS + random_below(drawing, drawing->turn, 0, SLOWNESS));
    double count;
    double peak;
    if (!evaluate_number(drawing, parts.at[0], FEWEST_SAMPLES, LONGEST_ARGUMENT, &count, error) ||
        !evaluate_number(drawing, parts.at[1], 1e-6, 1e6, &peak, error)) {
        return false;
    }
    *value = (DrawnValue){.kind = DRAWN_SWEEP,
                          vector_copy(drawing->arena, (double[]){round(count), peak, slowness}, 3)};
    return true;
}

/* file(NAME, VARIABLE, VALUES) */
static bool make_file(const LineContext *drawing, Strings parts, DrawnValue *value, Error *error)
{
    DrawnValue name;
    if (!pick(drawing, parts.at[0], 0, &name, error) ||
        !evaluate(drawing, parts.at[2], value, error)) {
        return false;
    }
    const bool fits = name.kind == DRAWN_WORD && name.word[name_length(name.word)] == '\0' &&
                      name_length(parts.at[1]) == max_size(strlen(parts.at[1]), 1) &&
                      value->kind == DRAWN_LIST;
    *value = (DrawnValue){.kind = DRAWN_FILE, value->numbers, name.word, parts.at[1]};
    return fits || FAIL(error, "file() takes a plain name, a variable's name and a list");
}

/* key(HZ): the piano's nearest. */
static bool make_key(const LineContext *drawing, Strings parts, DrawnValue *value, Error *error)
{
    double hz;
    if (!evaluate_number(drawing, parts.at[0], 1, MAX_RATE_HZ, &hz, error)) {
        return false;
    }
    *value = (DrawnValue){.kind = DRAWN_NUMBER};
    add_number(drawing->arena, value, round(hz_to_key(hz)));
    return true;
}

static Strings parts_of(Arena *arena, const char *maker)
{
    return split_at_commas(arena,
                           string_between(arena, strchr(maker, '(') + 1, strrchr(maker, ')')));
}

static bool draw(const LineContext *drawing, const char *text, DrawnValue *value, Error *error)
{
    static const struct {
        const char *opening;
        size_t parts;
        bool (*make)(const LineContext *drawing, Strings parts, DrawnValue *value, Error *error);
    } MAKERS[] = {{"time(", 2, make_time},
                  {"sweep(", 2, make_sweep},
                  {"file(", 3, make_file},
                  {"key(", 1, make_key}};
    for (size_t i = 0; i < COUNT_OF(MAKERS); i++) {
        if (string_starts_with(text, MAKERS[i].opening) && string_ends_with_any_case(text, ")")) {
            const Strings parts = parts_of(drawing->arena, text);
            return parts.count == MAKERS[i].parts
                       ? MAKERS[i].make(drawing, parts, value, error)
                       : FAIL(error, "%s) takes %zu values", MAKERS[i].opening, MAKERS[i].parts);
        }
    }
    const char *of = strstr(text, " of ");
    return of != NULL ? pick_list(drawing, text, of, value, error)
                      : pick(drawing, text, 0, value, error);
}

const Setting *line_with_alternatives(Arena *arena, const StudentFunction *function, Strings *texts)
{
    *texts = (Strings){0};
    for (size_t i = 0; i < function->values.count; i++) {
        const char *rest = function->values.at[i].text;
        for (const char *next; (next = strstr(rest, " or ")) != NULL;
             rest = next + strlen(" or ")) {
            LIST_ADD(arena, *texts, string_between(arena, rest, next));
        }
        if (texts->count > 0) {
            LIST_ADD(arena, *texts, rest);
            return &function->values.at[i];
        }
    }
    return NULL;
}

bool fix_argument(Arena *arena, const StudentFunction *function, const char *name, Vector numbers,
                  DrawnValues *fixed)
{
    const char *text = "";
    for (size_t v = 0; v < function->values.count; v++) {
        text = is_same_name(function->values.at[v].name, name) ? function->values.at[v].text : text;
    }
    if (!string_starts_with(text, "time(")) {
        const DrawnKind kinds[] = {DRAWN_NONE, DRAWN_NUMBER, DRAWN_LIST};
        LIST_ADD(arena, *fixed, (DrawnValue){name, kinds[min_size(numbers.count, 2)], numbers});
        return numbers.count <= LONGEST_LIST && !string_starts_with(text, "file(") &&
               !string_starts_with(text, "sweep(");
    }
    if (numbers.count < 2 || numbers.at[0] != 0) {
        return false;
    }
    const Strings parts = parts_of(arena, text);
    const double fs = round(1 / numbers.at[1]);
    const double made_from[] = {(double)numbers.count / fs, fs};
    for (size_t i = 0; i < COUNT_OF(made_from); i++) {
        LIST_ADD(arena, *fixed,
                 (DrawnValue){parts.at[i], DRAWN_NUMBER, vector_copy(arena, &made_from[i], 1)});
    }
    return true;
}

bool draw_call(Arena *arena, const StudentFunction *function, Draw which, DrawnValues *values,
               Error *error)
{
    const Settings given =
        which.call < function->given.count ? function->given.at[which.call].values : (Settings){0};
    /* A call keeps its values when given calls are added or taken away. */
    const char *title =
        which.call < function->given.count ? function->given.at[which.call].title : "";
    const size_t turn = *title != '\0' ? 0 : which.call - function->given.count;
    Strings alternatives;
    const Setting *open = line_with_alternatives(arena, function, &alternatives);
    *values = (DrawnValues){0};
    for (size_t v = 0; v < function->values.count; v++) {
        const Setting *line = &function->values.at[v];
        const char *text = line == open ? alternatives.at[which.alternative] : line->text;
        for (size_t i = 0; i < given.count; i++) {
            text = is_same_name(given.at[i].name, line->name) ? given.at[i].text : text;
        }
        const LineContext drawing = {arena,
                                     string_printf(arena, "%llu %s %s %s",
                                                   (unsigned long long)which.seed, function->name,
                                                   title, line->name),
                                     turn, *values};
        const DrawnValue *fixed = drawn_value(which.fixed, line->name);
        DrawnValue value = fixed != NULL ? *fixed : (DrawnValue){0};
        if (fixed == NULL && !draw(&drawing, text, &value, error)) {
            error_blame(error, line->name);
            return false;
        }
        value.name = line->name;
        value.used = false;
        LIST_ADD(arena, *values, value);
    }
    return true;
}
