#include "grade/submissions/matching.h"

#include "base/unicode.h"
#include "functions/run/runner.h"

#include <ctype.h>
#include <string.h>

/* Of two files that differ only in these, the one whose ending comes first is graded. */
static const char *const ENDINGS[] = {
    ".wav", ".wave", ".flac", ".aiff", ".aif",  ".aifc", ".caf", ".w64", ".rf64", ".au",
    ".mat", ".npy",  ".npz",  ".csv",  ".tsv",  ".txt",  ".dat", ".ogg", ".oga",  ".opus",
    ".mp3", ".m4a",  ".aac",  ".wma",  ".xlsx", ".webm", ".mka", ".mp4", ".mov",  ".mkv",
};
/* So many at the end of that list are workbooks and videos. Beside another file, those are more
 * likely to be a report on the answer than the answer. */
enum { COMPANION_ENDINGS = 6 };

/* Code, figures and reports, which may well have an item's name. A file with any other ending is
 * tried, so that one in a format that is not read is reported as that. */
static const char NO_SIGNALS[] = "m|mlx|asv|m~|slx|py|pyc|ipynb|c|h|cpp|r|jl|sh|gp|json|ini|log|md|"
                                 "tex|html|htm|pdf|doc|docx|odt|rtf|pages|"
                                 "ppt|pptx|fig|ofig|png|jpg|jpeg|gif|bmp|tif|tiff|svg|eps|emf|webp|"
                                 "heic|mid|midi|aup|aup3|asd|lnk";

typedef enum {
    NO_FIT,
    ODD_ENDING,  /* clarinet.amr, clarinet.wav.gz */
    LAST_RESORT, /* clarinet.xlsx, lab5-clarinet.mp4, or clarinet-50.wav on Canvas */
    LAST_WORDS,  /* lab5-clarinet.wav */
    BARE_NAME,   /* clarinet.wav */
    FULL_NAME,   /* additive-clarinet.wav, additive/clarinet.wav, or the item's own pattern */
} Tier;

typedef struct {
    const char *text;
    Tier tier;
} ItemName;
typedef LIST(ItemName) ItemNames;

struct Matcher {
    const Rubric *rubric;
    ItemNames *names; /* for each item: its patterns if it has any, and otherwise its names */
    Layout layout;
};

/* As a key, with a dash for each space, underscore or slash. */
static char *dashed(Arena *arena, const char *name)
{
    return string_join(arena, string_split(arena, unicode_key(arena, name), " _-/"), "-");
}

static ItemNames item_names(Arena *arena, const Item *item)
{
    ItemNames names = {0};
    for (size_t i = 0; i < item->patterns.count; i++) {
        LIST_ADD(arena, names, (ItemName){unicode_key(arena, item->patterns.at[i]), FULL_NAME});
    }
    if (names.count > 0) {
        return names;
    }
    Strings bare = {0};
    LIST_ADD(arena, bare, item->name);
    for (const Case *each = item->lab->cases; each->name != NULL; each++) {
        if (string_equal(each->name, item->case_name)) {
            const Strings aliases = string_split(arena, each->aliases ? each->aliases : "", "|");
            LIST_ADD(arena, bare, each->name);
            for (size_t i = 0; i < aliases.count; i++) {
                LIST_ADD(arena, bare, aliases.at[i]);
            }
        }
    }
    for (size_t i = 0; i < bare.count; i++) {
        const char *full = string_printf(arena, "%s-%s", item->lab->name, bare.at[i]);
        LIST_ADD(arena, names, (ItemName){dashed(arena, bare.at[i]), BARE_NAME});
        LIST_ADD(arena, names, (ItemName){dashed(arena, full), FULL_NAME});
    }
    return names;
}

/* A name that would fit two items is dropped. An item's own name, the first in its list, always
 * stays. */
static void drop_shared_names(const Rubric *rubric, ItemNames *names, size_t index)
{
    for (size_t other = 0; other < rubric->items.count; other++) {
        const bool rival = other != index && rubric->items.at[other].patterns.count == 0;
        for (size_t j = 0; rival && j < names[other].count; j++) {
            for (size_t i = 1; i < names[index].count; i++) {
                ItemName *name = &names[index].at[i];
                name->tier =
                    string_equal(name->text, names[other].at[j].text) ? NO_FIT : name->tier;
            }
        }
    }
}

Matcher *matcher_new(Arena *arena, const Rubric *rubric, Layout layout)
{
    ItemNames *names = arena_alloc(arena, rubric->items.count, sizeof *names);
    for (size_t i = 0; i < rubric->items.count; i++) {
        names[i] = item_names(arena, &rubric->items.at[i]);
    }
    for (size_t i = 0; i < rubric->items.count; i++) {
        if (rubric->items.at[i].patterns.count == 0) {
            drop_shared_names(rubric, names, i);
        }
    }
    return arena_copy(arena, &(Matcher){rubric, names, layout}, 1, sizeof(Matcher));
}

/* One way to read a file's name. */
typedef struct {
    const char *path;               /* as a key */
    const char *stem, *folder_stem; /* dashed: without endings, and that after its folder's name */
    size_t ending;                  /* its place in ENDINGS, or their count */
    bool odd;                       /* its ending, if any, is neither there nor in NO_SIGNALS */
    Tier best;                      /* the highest that this reading can reach */
} Spelling;

static size_t ending_of(const char *name)
{
    size_t ending = 0;
    while (ending < COUNT_OF(ENDINGS) && !string_ends_with_any_case(name, ENDINGS[ending])) {
        ending++;
    }
    return ending;
}

bool is_signal_name(const char *name)
{
    return ending_of(name) < COUNT_OF(ENDINGS);
}

static Spelling spelling_of(Arena *arena, const char *path)
{
    Spelling spelling = {path, .ending = ending_of(path), .best = FULL_NAME};
    char *stem = string_copy(arena, path, strlen(path));
    char *dot = strrchr(path_name(stem), '.');
    spelling.odd = !is_signal_name(path) && archive_ending(path) == 0 &&
                   (dot == NULL || string_place_among(dot + 1, NO_SIGNALS) == 0);
    if (spelling.odd && dot != NULL) {
        *dot = '\0';
    }
    /* Windows hides endings, which leads to A.wav.wav. */
    while (is_signal_name(stem) || string_ends_with_any_case(stem, ".samples")) {
        *strrchr(stem, '.') = '\0';
    }
    const char *file = path_name(stem);
    const char *folder = file > stem ? file - 1 : file;
    while (folder > stem && folder[-1] != '/') {
        folder--;
    }
    spelling.stem = dashed(arena, file);
    spelling.folder_stem = dashed(arena, folder);
    return spelling;
}

static bool is_uuid(const char *text)
{
    static const char FORM[] = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    size_t i = 0;
    while (FORM[i] == 'x' ? isxdigit((unsigned char)text[i]) : FORM[i] == '-' && text[i] == '-') {
        i++;
    }
    return FORM[i] == '\0';
}

/* The end of a copy's mark that starts at `mark`, or NULL. */
static const char *after_copy_mark(const char *mark, bool numbered_copies)
{
    enum { UUID_LENGTH = 36 };
    const char *opening = mark + (*mark == ' ');
    const size_t digits = *opening == '\0' ? 0 : count_digits(opening + 1);
    if (*opening == '(' && digits > 0 && opening[digits + 1] == ')') {
        return opening + digits + 2;
    }
    if (!numbered_copies || *mark != '-') {
        return NULL;
    }
    return is_uuid(mark + 1) ? mark + 1 + UUID_LENGTH : digits > 0 ? mark + 1 + digits : NULL;
}

const char *original_path(Arena *arena, const char *path, Layout layout)
{
    const bool numbered_copies = PLATFORMS[layout]->numbered_copies;
    for (const char *mark = path_name(path); *mark != '\0'; mark++) {
        const char *end = after_copy_mark(mark, numbered_copies);
        end = end != NULL && *end != '.' ? after_copy_mark(end, numbered_copies) : end;
        /* "A-50 (1)" and "A-50-1" are copies of A-50, but "A (1)-1" is one of A. */
        if (end != NULL && *end == '.' && (*mark != '-' || end == after_copy_mark(mark, true))) {
            return string_printf(arena, "%.*s%s", (int)(mark - path), path, end);
        }
    }
    return path;
}

/* Reads the name as that of a copy. Canvas numbers its copies from 1, so A-50.wav is more likely to
 * be A at drive 50 than its fiftieth copy, and must not take the place of A.wav. */
static Spelling spelling_as_copy(Arena *arena, const char *path, Layout layout)
{
    Spelling spelling = spelling_of(arena, original_path(arena, path, layout));
    const char *mark = path;
    for (const char *kept = spelling.path; *mark != '\0' && *mark == *kept; kept++) {
        mark++;
    }
    if (*mark == '-' && count_digits(mark + 1) > 1 && !is_uuid(mark + 1)) {
        spelling.best = LAST_RESORT;
    }
    return spelling;
}

static bool fits_pattern(const char *pattern, Spelling file)
{
    if (string_ends_with_any_case(pattern, "*") && file.ending == COUNT_OF(ENDINGS)) {
        return false; /* A.* does not mean A.m or A.png */
    }
    const char *tail = file.path;
    while (!string_matches(pattern, tail)) {
        if ((tail = strchr(tail, '/')) == NULL) {
            return false;
        }
        tail++;
    }
    return true;
}

static Tier tier_by_name(ItemName name, Spelling file)
{
    enum { SHORTEST_LAST_WORDS = 3 }; /* "part-a" is not case A */
    if (name.tier == NO_FIT || (file.ending == COUNT_OF(ENDINGS) && !file.odd)) {
        return NO_FIT;
    }
    if (string_equal(file.stem, name.text) || string_equal(file.folder_stem, name.text)) {
        return file.odd ? ODD_ENDING : name.tier;
    }
    const size_t length = strlen(name.text);
    return !file.odd && string_width(name.text) >= SHORTEST_LAST_WORDS &&
                   string_ends_with_any_case(file.stem, name.text) &&
                   file.stem[strlen(file.stem) - length - 1] == '-'
               ? LAST_WORDS
               : NO_FIT;
}

typedef struct {
    Tier tier;
    size_t explained; /* how much of the file's name the item accounts for */
    size_t ending;
} NameFit;

static NameFit fit_of(const Matcher *matcher, size_t item, const Spelling *spellings)
{
    const bool patterns = matcher->rubric->items.at[item].patterns.count > 0;
    NameFit fit = {NO_FIT, 0, spellings[0].ending};
    for (size_t s = 0; s < 2; s++) {
        for (size_t i = 0; i < matcher->names[item].count; i++) {
            const ItemName name = matcher->names[item].at[i];
            Tier tier = !patterns                               ? tier_by_name(name, spellings[s])
                        : fits_pattern(name.text, spellings[s]) ? FULL_NAME
                                                                : NO_FIT;
            tier = tier < spellings[s].best ? tier : spellings[s].best;
            fit.tier = tier > fit.tier ? tier : fit.tier;
            if (tier != NO_FIT && !patterns) {
                fit.explained = max_size(fit.explained, strlen(name.text));
            }
        }
    }
    const bool companion = !patterns && fit.ending >= COUNT_OF(ENDINGS) - COMPANION_ENDINGS;
    fit.tier = companion && fit.tier > LAST_RESORT ? LAST_RESORT : fit.tier;
    return fit;
}

/* A file that goes by name belongs to the item that accounts for the most of it. */
static bool fit_items(Arena *arena, const Matcher *matcher, const char *name, NameFit *fits)
{
    const ArenaMark mark = arena_mark(arena);
    const char *path = unicode_key(arena, name);
    const Spelling spellings[] = {spelling_of(arena, path),
                                  spelling_as_copy(arena, path, matcher->layout)};
    size_t most = 0;
    bool wanted = false;
    for (size_t i = 0; i < matcher->rubric->items.count; i++) {
        fits[i] = fit_of(matcher, i, spellings);
        most = max_size(most, fits[i].explained);
        wanted |= fits[i].tier != NO_FIT;
    }
    for (size_t i = 0; i < matcher->rubric->items.count; i++) {
        fits[i].tier = fits[i].explained > 0 && fits[i].explained < most ? NO_FIT : fits[i].tier;
    }
    arena_release(arena, mark);
    return wanted;
}

const bool *matcher_items(Arena *arena, const Matcher *matcher, const char *name)
{
    const size_t count = matcher->rubric->items.count;
    NameFit *fits = arena_alloc(arena, count, sizeof *fits);
    bool *takes = arena_alloc(arena, count, sizeof *takes);
    bool wanted = false;
    fit_items(arena, matcher, name, fits);
    for (size_t i = 0; i < count; i++) {
        wanted |= takes[i] = fits[i].tier > ODD_ENDING;
    }
    /* Python has no rule for a file's name, so one of any other name may hold every function. */
    const bool holds_any = !wanted && language_of(name) == LANGUAGE_PYTHON;
    for (size_t i = 0; holds_any && i < count; i++) {
        wanted |= takes[i] = matcher->rubric->items.at[i].function != NULL;
    }
    return wanted ? takes : NULL;
}

/* Above 0 when the first file is the better answer, and 0 when nothing tells. Where uploads have
 * dates, a later one is a correction, whatever its name. */
static int compare_fits(const Matcher *matcher, const HandedFile *file, NameFit fit,
                        const HandedFile *other, NameFit other_fit)
{
    const bool corrects = PLATFORMS[matcher->layout]->dated_uploads && fit.tier > ODD_ENDING &&
                          other_fit.tier > ODD_ENDING;
    if (file->upload != other->upload && (corrects || fit.tier == other_fit.tier)) {
        return file->upload > other->upload ? 1 : -1;
    }
    if (fit.tier != other_fit.tier) {
        return fit.tier > other_fit.tier ? 1 : -1;
    }
    return (fit.ending < other_fit.ending) - (fit.ending > other_fit.ending);
}

static const char *original_stem(Arena *arena, const HandedFile *file, Layout layout)
{
    return spelling_of(arena, original_path(arena, unicode_key(arena, file->name), layout)).stem;
}

/* On Canvas, even files that were handed in together have an order. So a later file is known to be
 * a correction only when it has the earlier one's name. */
static bool is_rival(Arena *arena, const Matcher *matcher, const HandedFile *file, NameFit fit,
                     const HandedFile *graded, NameFit best)
{
    const Layout layout = matcher->layout;
    return compare_fits(matcher, file, fit, graded, best) == 0 ||
           (!PLATFORMS[layout]->dated_uploads && file->upload != graded->upload &&
            fit.tier == best.tier &&
            !string_equal(original_stem(arena, file, layout),
                          original_stem(arena, graded, layout)));
}

static void consider_file(const Matcher *matcher, ItemGrade *grade, NameFit *best,
                          const HandedFile *file, NameFit fit)
{
    const int order =
        grade->file == NULL ? 1 : compare_fits(matcher, file, fit, grade->file, *best);
    const size_t length = strlen(file->name);
    if (order > 0 || (order == 0 && (length != strlen(grade->file->name)
                                         ? length < strlen(grade->file->name)
                                         : strcmp(file->name, grade->file->name) < 0))) {
        grade->file = file;
        *best = fit;
    }
}

void matcher_assign(Arena *arena, const Matcher *matcher, Student *student)
{
    const size_t count = matcher->rubric->items.count;
    const ArenaMark mark = arena_mark(arena);
    NameFit *all_fits = arena_alloc(arena, student->files.count * count, sizeof *all_fits);
    NameFit *best = arena_alloc(arena, count, sizeof *best);
    const HandedFile *unopened = NULL;
    for (size_t f = 0; f < student->files.count; f++) {
        HandedFile *file = &student->files.at[f];
        NameFit *fits = &all_fits[f * count];
        if (file->set_aside == NULL && entry_is_archive(file->entry)) {
            unopened = file;
        } else if (file->set_aside == NULL && fit_items(arena, matcher, file->name, fits)) {
            /* Code is never set aside: other code may call it, and the script that makes the calls
             * chooses between files of the same name. */
            file->set_aside = language_of(file->name) == LANGUAGE_COUNT
                                  ? "another file was taken for its item"
                                  : NULL;
            for (size_t i = 0; i < count; i++) {
                if (fits[i].tier != NO_FIT) {
                    consider_file(matcher, &student->grades[i], &best[i], file, fits[i]);
                }
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        ItemGrade *grade = &student->grades[i];
        grade->rivals = 0;
        for (size_t f = 0; grade->file != NULL && f < student->files.count; f++) {
            const HandedFile *file = &student->files.at[f];
            const NameFit fit = all_fits[f * count + i];
            grade->rivals += file != grade->file && fit.tier != NO_FIT &&
                             is_rival(arena, matcher, file, fit, grade->file, best[i]);
        }
    }
    for (ItemGrade *grade = student->grades; grade < student->grades + count; grade++) {
        if (grade->file != NULL) {
            HandedFile *file = &student->files.at[grade->file - student->files.at];
            file->graded = true;
            file->set_aside = NULL;
        }
        grade->file = grade->file != NULL ? grade->file : unopened;
    }
    arena_release(arena, mark);
}

/* "-u1-narrow-", so that a search finds only whole words. */
static const char *between_dashes(Arena *arena, const char *name)
{
    return string_printf(arena, "-%s-", string_join(arena, unicode_words(arena, name), "-"));
}

Strings matcher_lookalikes(Arena *arena, const Matcher *matcher, const Student *student,
                           size_t item)
{
    const Item *asked = &matcher->rubric->items.at[item];
    const char *name = asked->patterns.count == 0 ? asked->name : path_name(asked->patterns.at[0]);
    const char *wanted = between_dashes(arena, spelling_of(arena, name).stem);
    const char *companion = string_printf(arena, "%s.", dashed(arena, name)); /* A.spectrum.csv */
    NameFit *fits = arena_alloc(arena, matcher->rubric->items.count, sizeof *fits);
    Strings stems = {0};
    Strings found = {0};
    for (size_t f = 0; f < student->files.count; f++) {
        const char *path = student->files.at[f].name;
        const char *stem = spelling_of(arena, unicode_key(arena, path)).stem;
        const bool taken = fit_items(arena, matcher, path, fits);
        if (fits[item].tier >= BARE_NAME) {
            return (Strings){0};
        }
        if (is_signal_name(path) && (!taken || fits[item].tier != NO_FIT) &&
            strstr(between_dashes(arena, stem), wanted) != NULL &&
            strstr(stem, companion) == NULL && strings_find(stems, stem) == stems.count) {
            LIST_ADD(arena, stems, stem);
            LIST_ADD(arena, found, path);
        }
    }
    return found;
}

const char *item_file_name(Arena *arena, const Item *item)
{
    return item->patterns.count > 0 ? string_join(arena, item->patterns, " or ")
                                    : string_printf(arena, "%s.wav", item->name);
}
