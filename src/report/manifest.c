/* One line for each file: a fingerprint of its bytes, the lab, the case if any, and its name,
 * between tabs. A line that makes no sense is passed over, so the worst outcome is a file that
 * stays. */
#include "report/manifest.h"

#include "os/files.h"
#include "os/input.h"
#include "os/parallel.h"
#include "report/documents.h"

#include <inttypes.h>
#include <stdlib.h>

static const char MANIFEST_NAME[] = "synthlab-files.txt";
static const char HEADING[] = "# What synthlab wrote here. A later run removes only these files, "
                              "and only if they are unchanged.";
static const char NO_CASE[] = "/"; /* which no case is called */

enum { FINGERPRINT, LAB, CASE, NAME, FIELD_COUNT };

/* The size and a quick hash, or "" if the file cannot be read. The hash is meant to notice an edit,
 * not to resist a forger. Each of its steps is reversible, so a change within one word always
 * changes the result. */
static const char *fingerprint(Arena *arena, const char *path)
{
    static const uint64_t ODD = 0x9E3779B97F4A7C15; /* 2^64 over the golden ratio */
    enum { BLOCK_WORDS = 4096 };
    Source *source;
    Error unused;
    bool whole = source_open(arena, input_file(path), &source, &unused);
    uint64_t hash = 0;
    for (size_t offset = 0; whole && offset < source->input.size;) {
        uint64_t words[BLOCK_WORDS] = {0};
        const size_t got = source_read(source, offset, words, sizeof words);
        for (size_t i = 0; i * sizeof *words < got; i++) {
            hash = (hash ^ words[i]) * ODD;
            hash ^= hash >> 32;
        }
        offset += got;
        whole = got > 0;
    }
    source_close(source);
    return whole ? string_printf(arena, "%zu-%016" PRIx64, source->input.size, hash) : "";
}

static const char *path_in(Arena *arena, const Folder *folder, const char *name)
{
    return string_printf(arena, "%s/%s", folder->path, name);
}

/* A case's files start with its name and a dot. */
static const char *case_of(const LabResult *result, const char *file)
{
    const char *name = path_name(file);
    const char *found = NULL;
    for (size_t i = 0; i < result->cases.count; i++) {
        const char *each = result->cases.at[i].name;
        if (string_starts_with(name, each) && name[strlen(each)] == '.' &&
            (found == NULL || strlen(each) > strlen(found))) {
            found = each;
        }
    }
    return found == NULL ? NO_CASE : found;
}

static bool has_case(const LabResult *result, const char *name)
{
    bool found = string_equal(name, NO_CASE);
    for (size_t i = 0; i < result->cases.count; i++) {
        found |= string_equal(result->cases.at[i].name, name);
    }
    return found;
}

/* An ordinary file in the folder or among its probes, reached by no link. */
static bool is_in_place(Arena *arena, const Folder *folder, const char *name)
{
    const bool probe =
        path_name(name) == name + sizeof PROBES_FOLDER &&
        string_starts_with(name, PROBES_FOLDER "/") &&
        path_info_unfollowed(path_in(arena, folder, PROBES_FOLDER)).kind == PATH_FOLDER;
    return (probe || path_name(name) == name) &&
           path_info_unfollowed(path_in(arena, folder, name)).kind == PATH_FILE;
}

static Strings earlier_lines(Arena *arena, const Folder *folder)
{
    Input manifest = input_file(path_in(arena, folder, MANIFEST_NAME));
    Error unused;
    return path_info(manifest.path).kind == PATH_FILE && input_load(arena, &manifest, &unused)
               ? string_split(arena, manifest.bytes, "\n")
               : (Strings){0};
}

typedef LIST(PathInfo) PathInfos;

static bool is_among(PathInfos files, const char *path)
{
    const PathInfo file = path_info(path);
    bool found = false;
    for (size_t i = 0; i < files.count; i++) {
        found |= is_same_file(file, files.at[i]);
    }
    return found;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(strrchr(*(const char *const *)a, '\t'), strrchr(*(const char *const *)b, '\t'));
}

typedef struct {
    const Folder *folder;
    Strings names;
    const char **fingerprints;
} Fingerprinting;

static bool take_fingerprint(Arena *arena, void *context, size_t index, Error *error)
{
    (void)error;
    const Fingerprinting *job = context;
    job->fingerprints[index] =
        fingerprint(arena, path_in(arena, job->folder, job->names.at[index]));
    return true;
}

bool manifest_update(Arena *arena, const Folder *folder, const LabResult *result,
                     bool keep_other_cases, Error *error)
{
    Strings lines = {0};
    PathInfos in_use = {0};
    const Strings written = written_names(arena, folder->written);
    Fingerprinting job = {folder, written, arena_alloc(arena, written.count, sizeof(char *))};
    if (!parallel_for(arena, written.count, take_fingerprint, &job, error)) {
        return false;
    }
    for (size_t i = 0; i < written.count; i++) {
        const char *path = path_in(arena, folder, written.at[i]);
        LIST_ADD(arena, in_use, path_info(path));
        if (strpbrk(written.at[i], "\t\n") == NULL) {
            strings_printf(arena, &lines, "%s\t%s\t%s\t%s", job.fingerprints[i], result->lab->name,
                           case_of(result, written.at[i]), written.at[i]);
        }
    }
    for (size_t i = 0; i < folder->inputs.count; i++) {
        LIST_ADD(arena, in_use, path_info(folder->inputs.at[i]));
    }
    const Strings earlier = earlier_lines(arena, folder);
    for (size_t i = 0; i < earlier.count; i++) {
        const Strings fields = string_split(arena, earlier.at[i], "\t");
        const char *path =
            fields.count == FIELD_COUNT ? path_in(arena, folder, fields.at[NAME]) : NULL;
        if (path == NULL || !is_in_place(arena, folder, fields.at[NAME]) ||
            is_among(in_use, path)) {
            continue;
        }
        if (!string_equal(fields.at[LAB], result->lab->name) ||
            (keep_other_cases && !has_case(result, fields.at[CASE]))) {
            LIST_ADD(arena, lines, earlier.at[i]);
        } else if (string_equal(fields.at[FINGERPRINT], fingerprint(arena, path))) {
            file_remove(path);
            if (string_starts_with(fields.at[NAME], PROBES_FOLDER "/")) {
                folder_remove_if_empty(path_in(arena, folder, PROBES_FOLDER));
            }
        }
    }
    LIST_SORT(lines, by_name);
    const char *text = string_printf(arena, "%s\n%s\n", HEADING, string_join(arena, lines, "\n"));
    return output_write(arena, folder, MANIFEST_NAME, text, strlen(text), error);
}
