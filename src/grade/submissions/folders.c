/* Students all answer the same items, in files of the same names. The folders of one student hold
 * different things, and are named for what they hold. */
#include "grade/submissions/folders.h"

#include "base/unicode.h"
#include "grade/submissions/matching.h"
#include "labs.h"

#include <string.h>

/* What students call the folders of their own work, numbers apart. */
static const char PART_WORDS[] =
    "part|task|question|q|problem|exercise|ex|section|step|lab|hw|homework|assignment|project|"
    "code|src|source|scripts|functions|lib|utils|helpers|matlab|octave|python|notebooks|files|"
    "audio|sound|sounds|wav|wavs|signals|samples|recordings|data|input|inputs|out|output|outputs|"
    "results|answers|figures|figs|plots|images|img|report|doc|docs|tests|old|new|final|backup|"
    "draft|version|v|my|synthesis|synth|aufgabe|teil|exercice|partie|ejercicio|parte|esercizio|"
    "opdracht|ασκηση|ερωτημα|μεροσ|задание";
static const char PERSON_WORDS[] = "s|u|student|user|participant|group|team";

enum {
    MOST_PARTS = 8, /* of one student's work, among folders whose names do not say what they are */
    LEAST_DIGITS = 5, /* of a student's number; a year has four */
};

typedef enum { NAMED_ANYHOW, NAMED_FOR_PERSON, NAMED_FOR_LAB, NAMED_FOR_PART } FolderName;

/* A folder or an archive just below the wrapper. */
typedef struct {
    const char *name;
    FolderName kind;
    bool *answers; /* for each item */
    bool has_answer, has_signal, has_file;
} TopFolder;

typedef struct {
    LIST(TopFolder) folders;
    KeyedList file_names; /* within those that may be students', each with its folder */
    bool loose_answers, loose_files;
} FolderSurvey;

bool claim_folder(Arena *arena, const char *path, Claim *claim)
{
    const size_t length = strcspn(path, "/");
    char *owner = string_copy(arena, path, length);
    const size_t ending = archive_ending(owner);
    owner[length - ending] = '\0';
    *claim = (Claim){owner, owner, ending > 0 ? path : path + length + (path[length] == '/')};
    return (ending > 0 || path[length] == '/') && !string_equal(owner, "..");
}

/* Whether a folder has the name of a lab, an assignment or an item. A single letter does not count,
 * since it could stand for a student. */
static bool names_a_lab(Arena *arena, const Rubric *rubric, const char *key)
{
    bool named = false;
    for (const Lab *const *lab = LABS; *lab != NULL; lab++) {
        named |= string_equal(key, (*lab)->name) || string_equal(key, (*lab)->assignment->name);
    }
    for (size_t i = 0; i < rubric->items.count; i++) {
        named |= string_equal(key, unicode_key(arena, rubric->items.at[i].name));
    }
    return named && string_width(key) > 1;
}

/* The student's number in a name, or else all of it. */
static const char *person_in(Arena *arena, const char *name)
{
    for (const char *c = name; *c != '\0'; c++) {
        if (count_digits(c) >= LEAST_DIGITS) {
            return string_copy(arena, c, count_digits(c));
        }
    }
    return name;
}

static FolderName folder_name(Arena *arena, const Rubric *rubric, const char *name)
{
    const char *key = unicode_key(arena, name);
    if (names_a_lab(arena, rubric, key)) {
        return NAMED_FOR_LAB;
    }
    bool personal = strchr(key, '@') != NULL || person_in(arena, key) != key;
    const char *spaced = string_join(arena, unicode_words(arena, key), " ");
    const Strings words = string_split(arena, spaced, " 0123456789");
    size_t parts = 0;
    size_t others = 0; /* "part a" has none */
    for (size_t i = 0; i < words.count; i++) {
        const bool part = string_place_among(words.at[i], PART_WORDS) > 0 ||
                          names_a_lab(arena, rubric, words.at[i]);
        personal |= i == 0 && string_place_among(words.at[i], PERSON_WORDS) > 0;
        parts += part;
        others += !part && string_width(words.at[i]) > 1;
    }
    return personal ? NAMED_FOR_PERSON : parts > 0 && others == 0 ? NAMED_FOR_PART : NAMED_ANYHOW;
}

static bool may_be_student(const TopFolder *folder)
{
    return folder->kind <= NAMED_FOR_PERSON;
}

static void note_file(Arena *arena, FolderSurvey *survey, const char *path, const bool *takes,
                      size_t item_count)
{
    TopFolder *folder = &survey->folders.at[survey->folders.count - 1];
    for (size_t i = 0; takes != NULL && i < item_count; i++) {
        folder->answers[i] |= takes[i];
    }
    folder->has_answer |= takes != NULL;
    folder->has_signal |= is_signal_name(path) || archive_ending(path) > 0;
    folder->has_file = true;
    if (may_be_student(folder)) {
        LIST_ADD(arena, survey->file_names,
                 (Keyed){unicode_key(arena, path_name(path)), survey->folders.count});
    }
}

static FolderSurvey survey_folders(Arena *arena, const Classroom *classroom, const char *wrapper)
{
    const Rubric *rubric = classroom->rubric;
    const Matcher *matcher = matcher_new(arena, rubric, LAYOUT_FOLDERS);
    const DownloadEntries entries = classroom->download.entries;
    FolderSurvey survey = {0};
    KeyedList owners = {0};
    for (size_t i = 0; i < entries.count; i++) {
        const char *path = entries.at[i].path;
        Claim claim;
        if (!string_starts_with(path, wrapper) || path[strlen(wrapper)] == '\0') {
            continue;
        }
        if (claim_folder(arena, path + strlen(wrapper), &claim)) {
            LIST_ADD(arena, owners, (Keyed){claim.id, i});
        } else {
            survey.loose_answers |= matcher_items(arena, matcher, path + strlen(wrapper)) != NULL;
            survey.loose_files = true;
        }
    }
    keyed_sort(owners);
    for (size_t i = 0; i < owners.count; i++) {
        const char *name = owners.at[i].key;
        const DownloadEntry *entry = &entries.at[owners.at[i].index];
        const char *path = entry->path + strlen(wrapper);
        if (i == 0 || !string_equal(name, owners.at[i - 1].key)) {
            const FolderName kind = folder_name(arena, rubric, name);
            const bool packed = path[strlen(name)] != '/';
            LIST_ADD(arena, survey.folders,
                     (TopFolder){name, packed && kind == NAMED_ANYHOW ? NAMED_FOR_PERSON : kind,
                                 arena_alloc(arena, rubric->items.count, sizeof(bool))});
        }
        if (!entry_is_folder(entry)) {
            note_file(arena, &survey, path, matcher_items(arena, matcher, path),
                      rubric->items.count);
        }
    }
    keyed_sort(survey.file_names);
    return survey;
}

/* Whether two folders answer the same item. A folder with a lab's name counts too, since a student
 * may be called Melody. */
static bool answers_repeat(const FolderSurvey *survey, size_t item_count)
{
    for (size_t i = 0; i < item_count; i++) {
        size_t students = 0;
        bool lab = false;
        for (size_t f = 0; f < survey->folders.count; f++) {
            const TopFolder *folder = &survey->folders.at[f];
            students += folder->answers[i] && may_be_student(folder);
            lab |= folder->answers[i] && folder->kind == NAMED_FOR_LAB && !survey->loose_answers;
        }
        if (students + lab > 1) {
            return true;
        }
    }
    return false;
}

/* Whether most files have the same name as one in another folder. This also recognises a class that
 * handed in only code. */
static bool names_repeat(KeyedList names)
{
    size_t repeated = 0;
    for (size_t i = 0; i < names.count;) {
        const KeyedList same = keyed_find(names, names.at[i].key);
        repeated += same.at[0].index != same.at[same.count - 1].index ? same.count : 0;
        i += same.count;
    }
    return 2 * repeated > names.count;
}

static bool holds_a_class(Arena *arena, const FolderSurvey *survey, size_t item_count,
                          bool expected)
{
    size_t candidates = 0;
    Strings persons = {0};
    size_t answering = 0;
    size_t misnamed = 0; /* those with signals that answer nothing, or with nothing at all */
    for (size_t f = 0; f < survey->folders.count; f++) {
        const TopFolder *folder = &survey->folders.at[f];
        if (may_be_student(folder)) {
            candidates++;
            if (folder->kind == NAMED_FOR_PERSON && persons.count < 2) {
                strings_add_once(arena, &persons, person_in(arena, folder->name));
            }
            answering += folder->has_answer;
            misnamed += !folder->has_answer && (folder->has_signal || !folder->has_file);
        }
    }
    if (survey->loose_answers && answering < 2) {
        return false;
    }
    const bool nothing_else = !survey->loose_files && candidates == survey->folders.count;
    return answers_repeat(survey, item_count) || (expected && candidates > 0) ||
           persons.count > 1 || candidates > MOST_PARTS || names_repeat(survey->file_names) ||
           (nothing_else && answering == 1 && misnamed > 0);
}

/* One folder that is all there is may be a class of one, or what a student zipped. */
static bool is_class_of_one(Arena *arena, const Classroom *classroom, const char *wrapper)
{
    const char *first = string_copy(arena, wrapper, strcspn(wrapper, "/"));
    return *wrapper != '\0' && !classroom->download.zipped && archive_ending(first) == 0 &&
           folder_name(arena, classroom->rubric, first) <= NAMED_FOR_PERSON;
}

const char *settle_folders(Arena *arena, Classroom *classroom, const char *wrapper)
{
    const bool expected = classroom->layout == LAYOUT_FOLDERS || classroom->has_roster;
    const FolderSurvey survey = survey_folders(arena, classroom, wrapper);
    const bool several = holds_a_class(arena, &survey, classroom->rubric->items.count, expected);
    classroom->layout = several || expected || is_class_of_one(arena, classroom, wrapper)
                            ? LAYOUT_FOLDERS
                            : LAYOUT_SINGLE;
    Strings unclear = {0};
    for (size_t f = 0; !several && f < survey.folders.count; f++) {
        if (may_be_student(&survey.folders.at[f])) {
            LIST_ADD(arena, unclear, survey.folders.at[f].name);
        }
    }
    if (unclear.count > 1 && !survey.loose_answers) {
        strings_printf(arena, &classroom->warnings,
                       "the folders %s are taken for parts of one student's work; if each is a "
                       "student's, add --layout folders",
                       string_join(arena, unclear, ", "));
    }
    return several ? wrapper : "";
}
