/* The files of a folder or an archive, with each archive among them opened in its place. */
#ifndef SYNTHLAB_GRADE_SUBMISSIONS_DOWNLOAD_H
#define SYNTHLAB_GRADE_SUBMISSIONS_DOWNLOAD_H

#include "grade/tasks.h"
#include "io/archive/zip.h"

typedef struct {
    const char *path;       /* "ann/work.zip/A.wav"; that of a folder ends in a slash */
    size_t size;            /* unpacked */
    const char *problem;    /* why it cannot be read, or NULL */
    const char *first_line; /* of what may be a platform's receipt */
    /* Where it, or the inner zip that holds it, is found: */
    const char *disk_path; /* NULL within the download's own zip */
    size_t outer_index;    /* in the download's own zip */
    size_t inner_place;    /* in the inner zip, from 1; 0 when it is not in one */
} DownloadEntry;
typedef LIST(DownloadEntry) DownloadEntries;

typedef struct Unpacker Unpacker;

typedef struct {
    const char *path;
    size_t limit_mib;    /* for one file */
    const Input *upload; /* the archive's bytes, where `path` is only their name; or NULL */
    /* What download_list() adds: */
    bool zipped;
    DownloadEntries entries; /* reading them in this order is quickest */
    Unpacker *unpacker;
} ClassDownload;

/* Leaves out __MACOSX, dotfiles and the folder `skipped`, which may be NULL. Follows no links. */
bool download_list(Arena *arena, ClassDownload *download, const char *skipped,
                   WorkerOptions options, Error *error);

/* For a worker process. What is unpacked lasts until the next call. */
bool download_open(Arena *arena, const ClassDownload *download, const DownloadEntry *entry,
                   Input *input, Error *error);

bool entry_is_folder(const DownloadEntry *entry);
/* One that is still among the entries could not be opened, and has a `problem`. */
bool entry_is_archive(const DownloadEntry *entry);

#endif
