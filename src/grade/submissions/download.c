#include "grade/submissions/download.h"

#include "base/unicode.h"
#include "grade/platforms/platforms.h"
#include "io/table/decode.h"
#include "os/files.h"

#include <string.h>

/* An archive inside the download's own has to be held in memory, and holds several answers. */
enum { INNER_ZIP_FACTOR = 4, MIB = 1 << 20 };

static const char NOT_FOLLOWED[] = "is a link or a device, not an ordinary file";

/* Keeps the entry that was unpacked last. Several items may need it, and going back in an archive
 * is slow. */
struct Unpacker {
    ZipReader *reader;
    Arena arena;
    Input held;
    size_t held_index;
};

bool entry_is_folder(const DownloadEntry *entry)
{
    return string_ends_with_any_case(entry->path, "/");
}

static bool is_ignored(const char *name)
{
    return (name[0] == '.' && !is_dotted_student(name)) || string_equal(name, "__MACOSX");
}

/* A folder that cannot be read is an error, since its student would lose points for nothing. */
static bool add_folder(Arena *arena, DownloadEntries *entries, const char *disk_path,
                       const char *path, PathInfo skipped, Error *error)
{
    Strings all;
    if (!folder_list(arena, disk_path, &all)) {
        return FAIL_TO_READ(error, disk_path);
    }
    Strings names = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (!is_ignored(all.at[i])) {
            LIST_ADD(arena, names, all.at[i]);
        }
    }
    if (names.count == 0 && *path != '\0') {
        LIST_ADD(arena, *entries, (DownloadEntry){path});
    }
    for (size_t i = 0; i < names.count; i++) {
        DownloadEntry entry = {
            string_printf(arena, "%s%s", path, unicode_composed(arena, names.at[i])),
            .disk_path = string_printf(arena, "%s/%s", disk_path, names.at[i])};
        const PathInfo info = path_info_unfollowed(entry.disk_path);
        if (info.kind == PATH_ABSENT) {
            return FAIL_TO_READ(error, entry.disk_path);
        }
        if (info.kind != PATH_FOLDER) {
            entry.size = info.size;
            entry.problem = info.kind == PATH_FILE ? NULL : NOT_FOLLOWED;
            LIST_ADD(arena, *entries, entry);
        } else if (!is_same_file(info, skipped) &&
                   !add_folder(arena, entries, entry.disk_path,
                               string_printf(arena, "%s/", entry.path), skipped, error)) {
            return false;
        }
    }
    return true;
}

/* Adds `stored` below `entry`, which says where it is found, unless it is to be ignored. */
static void add_zip_entry(Arena *arena, DownloadEntries *entries, DownloadEntry entry,
                          ZipEntry stored)
{
    const Strings parts = string_split(arena, stored.name, "/");
    Strings kept = {0};
    entry.problem = stored.kind == ZIP_LINK ? NOT_FOLLOWED : NULL;
    for (size_t i = 0; i < parts.count; i++) {
        if (string_equal(parts.at[i], "..")) {
            entry.problem = "has a name that leads out of its folder";
        } else if (string_equal(parts.at[i], ".")) {
            continue;
        } else if (is_ignored(parts.at[i])) {
            return;
        }
        LIST_ADD(arena, kept, unicode_composed(arena, parts.at[i]));
    }
    if (kept.count > 0) {
        entry.path = string_printf(arena, "%s%s%s", entry.path, string_join(arena, kept, "/"),
                                   stored.kind == ZIP_FOLDER ? "/" : "");
        entry.size = stored.size;
        LIST_ADD(arena, *entries, entry);
    }
}

static bool open_outer(const ClassDownload *download, const DownloadEntry *entry, Input *input,
                       Error *error)
{
    const char *name = path_name(entry->path);
    Unpacker *unpacker = download->unpacker;
    if (entry->disk_path != NULL) {
        *input = (Input){name, entry->disk_path};
        return true;
    }
    if (unpacker->held.bytes == NULL || unpacker->held_index != entry->outer_index) {
        arena_free(&unpacker->arena);
        unpacker->held = (Input){name};
        unpacker->held_index = entry->outer_index;
        if (!zip_read(&unpacker->arena, unpacker->reader, entry->outer_index, &unpacker->held,
                      error)) {
            return false;
        }
    }
    *input = unpacker->held;
    return true;
}

static bool within_limit(const DownloadEntry *entry, size_t limit_mib, Error *error)
{
    return entry->size <= limit_mib * MIB ||
           FAIL(error, "%s: has %.1f MiB, more than the limit of %zu MiB", path_name(entry->path),
                (double)entry->size / MIB, limit_mib);
}

bool download_open(Arena *arena, const ClassDownload *download, const DownloadEntry *entry,
                   Input *input, Error *error)
{
    const char *name = path_name(entry->path);
    if (entry->problem != NULL) {
        return FAIL(error, "%s: %s", name, entry->problem);
    }
    if (!within_limit(entry, download->limit_mib, error) ||
        !open_outer(download, entry, input, error)) {
        return false;
    }
    input->name = name;
    return entry->inner_place == 0 ||
           zip_read(arena, zip_reader_new(arena, *input), entry->inner_place - 1, input, error);
}

static json_t *listing_json(Arena *arena, ZipEntries stored)
{
    json_t *list = json_array();
    for (size_t i = 0; i < stored.count; i++) {
        const ZipEntry each = stored.at[i];
        json_array_append_new(list,
                              json_pack("{so si sI}", "name", json_from_text(arena, each.name),
                                        "kind", each.kind, "size", (json_int_t)each.size));
    }
    return list;
}

static ZipEntry listed_entry(Arena *arena, json_t *listing, size_t index)
{
    json_t *each = json_array_get(listing, index);
    return (ZipEntry){json_text_at(arena, each, "name"),
                      (ZipKind)json_integer_value(json_object_get(each, "kind")),
                      (size_t)json_integer_value(json_object_get(each, "size"))};
}

/* A worker's failure, without the name that it may start with. */
static const char *problem_of(Arena *arena, const char *name, const char *failure)
{
    const char *prefix = string_printf(arena, "%s: ", name);
    return string_printf(arena, "%s",
                         failure + (string_starts_with(failure, prefix) ? strlen(prefix) : 0));
}

/* Students' archives and Blackboard's receipts are opened in workers, since a damaged one may crash
 * its reader. */
typedef struct {
    size_t index; /* of the entry */
    DownloadEntries inner;
} Inspection;

typedef struct {
    ClassDownload *download;
    LIST(Inspection) list;
} Inspections;

bool entry_is_archive(const DownloadEntry *entry)
{
    return archive_ending(entry->path) > 0;
}

static json_t *first_line_json(Arena *arena, const ClassDownload *download,
                               const DownloadEntry *entry, Error *error)
{
    Input input;
    Text text;
    TextFormat format;
    if (!download_open(arena, download, entry, &input, error) ||
        !text_decode(arena, input, &text, &format, error)) {
        return json_object();
    }
    enum { LONGEST = 1000 };
    text.at[min_size(strcspn(text.at, "\n"), LONGEST)] = '\0';
    return json_pack("{so}", "line", json_from_text(arena, text.at));
}

static json_t *inspect(Arena *arena, void *context, size_t index, Error *error)
{
    const Inspections *inspections = context;
    const ClassDownload *download = inspections->download;
    const DownloadEntry *entry = &download->entries.at[inspections->list.at[index].index];
    if (!entry_is_archive(entry)) {
        return first_line_json(arena, download, entry, error);
    }
    Input input;
    ZipEntries stored;
    const size_t limit_mib = INNER_ZIP_FACTOR * download->limit_mib;
    if ((download->zipped && !within_limit(entry, limit_mib, error)) ||
        !open_outer(download, entry, &input, error) ||
        !zip_list_within(arena, input, limit_mib, &stored, error)) {
        return NULL;
    }
    return listing_json(arena, stored);
}

static void take_inspection(Arena *arena, void *context, size_t index, json_t *result,
                            const char *failure)
{
    Inspections *inspections = context;
    Inspection *inspection = &inspections->list.at[index];
    DownloadEntry *entry = &inspections->download->entries.at[inspection->index];
    if (failure != NULL) {
        entry->problem = problem_of(arena, path_name(entry->path), failure);
    }
    entry->first_line = json_text_at(arena, result, "line");
    DownloadEntry inner = *entry;
    inner.path = string_printf(arena, "%s/", entry->path);
    while (inner.inner_place < json_array_size(result)) {
        const ZipEntry stored = listed_entry(arena, result, inner.inner_place++);
        add_zip_entry(arena, &inspection->inner, inner, stored);
    }
    if (failure == NULL && entry_is_archive(entry) && inspection->inner.count == 0) {
        entry->problem = "is an archive with no files in it";
    }
}

static bool open_inner_zips(Arena *arena, ClassDownload *download, WorkerOptions options,
                            Error *error)
{
    const DownloadEntries outer = download->entries;
    Inspections inspections = {download};
    for (size_t i = 0; i < outer.count; i++) {
        const DownloadEntry *entry = &outer.at[i];
        if (entry->problem == NULL &&
            (entry_is_archive(entry) || is_receipt_name(path_name(entry->path)))) {
            LIST_ADD(arena, inspections.list, (Inspection){i});
        }
    }
    const Tasks tasks = {"opening the download", inspections.list.count, &inspections, inspect,
                         take_inspection};
    if (!run_in_workers(arena, options, tasks, error)) {
        return false;
    }
    download->entries = (DownloadEntries){0};
    for (size_t i = 0, next = 0; i < outer.count; i++) {
        const bool inspected =
            next < inspections.list.count && inspections.list.at[next].index == i;
        const DownloadEntries inner =
            inspected ? inspections.list.at[next++].inner : (DownloadEntries){0};
        if (inner.count == 0) {
            LIST_ADD(arena, download->entries, outer.at[i]);
        }
        for (DownloadEntry *each = inner.at; each != NULL && each < inner.at + inner.count;
             each++) {
            each->problem = entry_is_archive(each) ? "is a zip within a zip, which is not opened"
                                                   : each->problem;
            LIST_ADD(arena, download->entries, *each);
        }
    }
    return true;
}

typedef struct {
    ClassDownload *download;
    Input input;
    const char *problem;
} OuterListing;

static json_t *list_outer(Arena *arena, void *context, size_t index, Error *error)
{
    (void)index;
    const OuterListing *listing = context;
    ZipEntries stored;
    return zip_list(arena, listing->input, &stored, error) ? listing_json(arena, stored) : NULL;
}

static void take_outer(Arena *arena, void *context, size_t index, json_t *result,
                       const char *failure)
{
    (void)index;
    OuterListing *listing = context;
    if (failure != NULL) {
        listing->problem = problem_of(arena, listing->input.name, failure);
    }
    for (size_t i = 0; i < json_array_size(result); i++) {
        add_zip_entry(arena, &listing->download->entries, (DownloadEntry){"", .outer_index = i},
                      listed_entry(arena, result, i));
    }
}

static void free_unpacked(void *unpacker)
{
    arena_free(&((Unpacker *)unpacker)->arena);
}

static bool list_zip(Arena *arena, ClassDownload *download, WorkerOptions options, Error *error)
{
    OuterListing listing = {download, download->upload != NULL ? *download->upload
                                                               : input_file(download->path)};
    const Tasks tasks = {"listing the download", 1, &listing, list_outer, take_outer};
    if (!run_in_workers(arena, options, tasks, error)) {
        return false;
    }
    if (listing.problem != NULL) {
        return FAIL(error, "%s: %s", download->path, listing.problem);
    }
    download->unpacker = arena_alloc(arena, 1, sizeof *download->unpacker);
    download->unpacker->reader = zip_reader_new(arena, listing.input);
    arena_defer(arena, free_unpacked, download->unpacker);
    return true;
}

bool download_list(Arena *arena, ClassDownload *download, const char *skipped,
                   WorkerOptions options, Error *error)
{
    const PathInfo skipped_info = skipped != NULL ? path_info(skipped) : (PathInfo){PATH_ABSENT};
    const PathInfo info =
        download->upload != NULL ? (PathInfo){PATH_FILE} : path_info(download->path);
    if (info.kind == PATH_ABSENT) {
        return FAIL_TO_READ(error, download->path);
    }
    if (is_same_file(info, skipped_info)) {
        return FAIL(error, "%s holds the submissions; choose another folder for the grades",
                    skipped);
    }
    download->zipped = info.kind == PATH_FILE;
    if (info.kind == PATH_OTHER) {
        return FAIL(error, "%s: is neither a folder nor an archive", download->path);
    }
    /* Room for one student's archive, and at least 512 MiB more for libarchive. */
    options.memory_gib = 1 + (INNER_ZIP_FACTOR * download->limit_mib + 512) / 1024;
    return (download->zipped
                ? list_zip(arena, download, options, error)
                : add_folder(arena, &download->entries, download->path, "", skipped_info, error)) &&
           open_inner_zips(arena, download, options, error);
}
