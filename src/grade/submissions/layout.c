/* From the paths of a download to students. */
#include "base/unicode.h"
#include "grade/submissions/folders.h"
#include "os/files.h"
#include "os/process.h"

#include <stdlib.h>
#include <string.h>

/* The length of the folders that a and b share, within the first `most` bytes. */
static size_t shared_folders(const char *a, const char *b, size_t most)
{
    size_t shared = 0;
    for (size_t i = 0; i < most && a[i] != '\0' && a[i] == b[i]; i++) {
        shared = a[i] == '/' ? i + 1 : shared;
    }
    return shared;
}

/* The folders around everything else, such as "Lab 3/". */
static const char *wrapper_of(Arena *arena, DownloadEntries entries)
{
    const char *longest = "";
    for (size_t i = 0; i < entries.count; i++) {
        longest = strlen(entries.at[i].path) > strlen(longest) ? entries.at[i].path : longest;
    }
    size_t length = SIZE_MAX;
    for (size_t i = 0; i < entries.count; i++) {
        const DownloadEntry *entry = &entries.at[i];
        if (!entry_is_folder(entry) || !string_starts_with(longest, entry->path) ||
            entry->path == longest) {
            length = shared_folders(longest, entry->path, length);
        }
    }
    return string_copy(arena, longest, entries.count == 0 ? 0 : length);
}

/* Offers the platform the path from each of its folders on, until it recognises one. Only those
 * that start within `reach` bytes are tried. */
static bool claim_within(Arena *arena, const Platform *platform, const char *path, size_t reach,
                         Claim *claim)
{
    for (const char *part = path; (size_t)(part - path) <= reach; part = strchr(part, '/') + 1) {
        if (platform->claim(arena, part, claim)) {
            return true;
        }
        if (strchr(part, '/') == NULL) {
            break;
        }
    }
    return false;
}

typedef struct {
    size_t count;
    bool firm; /* they win a tie */
} Votes;

/* Counts the entries that are named in this platform's way. If all of them are doubtful, they count
 * only when they show at least two students. */
static Votes votes_for(Arena *arena, const Platform *platform, DownloadEntries entries,
                       size_t wrapper_length)
{
    const ArenaMark mark = arena_mark(arena);
    size_t at_top = 0;
    size_t anywhere = 0;
    bool sure = false;
    bool several = false;
    Claim first = {0};
    for (size_t i = 0; i < entries.count; i++) {
        Claim claim;
        if (claim_within(arena, platform, entries.at[i].path, wrapper_length, &claim)) {
            first = at_top++ == 0 ? claim : first;
            sure |= !claim.doubtful;
            several |= !string_equal(claim.id, first.id) &&
                       (*claim.name == '\0' || !string_equal(claim.name, first.name));
        }
        if (!platform->loose_names &&
            claim_within(arena, platform, entries.at[i].path, SIZE_MAX, &claim)) {
            anywhere++;
            sure |= !claim.doubtful;
        }
    }
    arena_release(arena, mark);
    return (Votes){!sure && !several              ? 0
                   : 2 * anywhere > entries.count ? anywhere
                                                  : at_top,
                   sure && !platform->loose_names};
}

static Layout find_platform(Arena *arena, DownloadEntries entries, size_t wrapper_length)
{
    Layout found = LAYOUT_AUTO;
    Votes most = {0, true};
    for (Layout each = LAYOUT_MOODLE; PLATFORMS[each]->claim != NULL; each++) {
        const Votes votes = votes_for(arena, PLATFORMS[each], entries, wrapper_length);
        if (votes.count > most.count || (votes.count == most.count && votes.firm && !most.firm)) {
            found = each;
            most = votes;
        }
    }
    return found;
}

static const char *author_key(Arena *arena, const Claim *claim)
{
    return string_printf(arena, "%s %s", claim->id, claim->name);
}

/* Of two readings of a path, takes the one whose student the sheet or another path knows. */
static void choose_readings(Arena *arena, Classroom *classroom, Claims claims)
{
    KeyedList plain = {0};
    for (size_t i = 0; i < claims.count; i++) {
        if (claims.at[i].otherwise == NULL) {
            LIST_ADD(arena, plain, (Keyed){author_key(arena, &claims.at[i])});
        }
    }
    keyed_sort(plain);
    for (Claim *each = claims.at; each < claims.at + claims.count; each++) {
        if (each->otherwise == NULL) {
            continue;
        }
        Claim readings[] = {*each, *each->otherwise};
        int support[2];
        for (size_t r = 0; r < 2; r++) {
            support[r] = (keyed_find(plain, author_key(arena, &readings[r])).count > 0) +
                         (keyed_find(classroom->enrolled_ids, readings[r].id).count > 0);
        }
        if (support[0] > 0 && support[0] == support[1]) {
            strings_printf(arena, &classroom->warnings,
                           "%s is taken to be the work of %s, but could be that of %s",
                           each->entry->path, readings[0].id, readings[1].id);
        }
        readings[1].entry = each->entry;
        *each = readings[support[1] > support[0]];
    }
}

static int by_id_then_path(const void *a, const void *b)
{
    const Claim *first = a;
    const Claim *second = b;
    const int by_id = strcmp(first->id, second->id);
    const int by_path = strcmp(first->entry->path, second->entry->path);
    return by_id != 0 ? by_id : by_path != 0 ? by_path : first->entry < second->entry ? -1 : 1;
}

static Student student_from(Arena *arena, const Classroom *classroom, const Claim *first,
                            const Claim *end)
{
    const Rubric *rubric = classroom->rubric;
    const Platform *platform = PLATFORMS[classroom->layout];
    Student student = {first->id, first->id, .submitted = true, .author = first->author};
    int64_t last_upload = 0;
    for (const Claim *each = first; each < end; each++) {
        student.name = *each->name != '\0' ? each->name : student.name;
        student.late |= each->late;
        for (size_t i = 0; i < each->aliases.count; i++) {
            strings_add_once(arena, &student.aliases, each->aliases.at[i]);
        }
        last_upload = each->upload > last_upload ? each->upload : last_upload;
    }
    student.late |= platform->dated_uploads && rubric->has_due && last_upload > rubric->due.clock_s;
    for (const Claim *each = first; each < end; each++) {
        const char *set_aside = each->receipt ? "the platform's receipt"
                                : platform->last_attempt_only && each->upload < last_upload
                                    ? "from an earlier attempt"
                                    : NULL;
        if (!entry_is_folder(each->entry)) {
            LIST_ADD(arena, student.files,
                     (HandedFile){each->entry, each->file, each->upload, set_aside});
        }
    }
    return student;
}

static void add_students(Arena *arena, Classroom *classroom, Claims claims)
{
    if (PLATFORMS[classroom->layout]->complete != NULL) {
        PLATFORMS[classroom->layout]->complete(arena, claims);
    }
    choose_readings(arena, classroom, claims);
    classroom->assignment = claims.at[0].assignment;
    LIST_SORT(claims, by_id_then_path);
    const Claim *end = claims.at;
    for (const Claim *first = end; first < claims.at + claims.count; first = end) {
        while (end < claims.at + claims.count && string_equal(end->id, first->id)) {
            end++;
        }
        LIST_ADD(arena, classroom->students, student_from(arena, classroom, first, end));
    }
}

static const char *own_name(Arena *arena, const ClassDownload *download)
{
    const char *whole = download->upload != NULL ? NULL : absolute_path(arena, download->path);
    char *name = unicode_composed(arena, path_name(whole != NULL ? whole : download->path));
    name[strlen(name) - archive_ending(name)] = '\0';
    return *name != '\0' ? name : "student";
}

/* Returns the folders that stand before the students' own. */
static const char *settle_layout(Arena *arena, Classroom *classroom)
{
    const DownloadEntries entries = classroom->download.entries;
    const char *wrapper = wrapper_of(arena, entries);
    if (classroom->layout == LAYOUT_AUTO) {
        classroom->layout = find_platform(arena, entries, strlen(wrapper));
        classroom->layout_found = true;
    }
    return classroom->layout == LAYOUT_AUTO || classroom->layout == LAYOUT_FOLDERS
               ? settle_folders(arena, classroom, wrapper)
               : "";
}

void classroom_gather(Arena *arena, Classroom *classroom, const char *only_id)
{
    const char *wrapper = settle_layout(arena, classroom);
    const Layout layout = classroom->layout;
    const DownloadEntries entries = classroom->download.entries;
    only_id =
        only_id != NULL ? unicode_composed(arena, only_id) : own_name(arena, &classroom->download);
    classroom->students = (Students){0};
    classroom->strays = (HandedFiles){0};
    Claims claims = {0};
    for (size_t i = 0; i < entries.count; i++) {
        const DownloadEntry *entry = &entries.at[i];
        Claim claim = {only_id, only_id, entry->path};
        const bool claimed =
            layout == LAYOUT_SINGLE ||
            (layout == LAYOUT_FOLDERS
                 ? string_starts_with(entry->path, wrapper) &&
                       claim_folder(arena, entry->path + strlen(wrapper), &claim)
                 : claim_within(arena, PLATFORMS[layout], entry->path, SIZE_MAX, &claim));
        if (claimed) {
            claim.entry = entry;
            LIST_ADD(arena, claims, claim);
        } else if (!entry_is_folder(entry)) {
            const bool index = string_equal(path_name(entry->path), PLATFORMS[layout]->index_file);
            LIST_ADD(arena, classroom->strays,
                     (HandedFile){entry, entry->path,
                                  .set_aside = index ? "the platform's index" : NULL});
        }
    }
    if (claims.count > 0) {
        add_students(arena, classroom, claims);
    } else if (layout == LAYOUT_SINGLE) {
        LIST_ADD(arena, classroom->students, (Student){only_id, only_id, .submitted = true});
    }
}
