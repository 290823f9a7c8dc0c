/* Zip archives, through libarchive, which reads tar, 7z and rar in the same way. Nothing is
 * unpacked to disk, so no name can do harm. */
#ifndef SYNTHLAB_IO_ARCHIVE_ZIP_H
#define SYNTHLAB_IO_ARCHIVE_ZIP_H

#include "os/input.h"

typedef enum { ZIP_FILE, ZIP_FOLDER, ZIP_LINK } ZipKind;

typedef struct {
    const char *name; /* UTF-8 in any locale, with / between folders */
    ZipKind kind;
    size_t size; /* unpacked */
} ZipEntry;
typedef LIST(ZipEntry) ZipEntries;

/* In the order in which they are stored. Refuses an archive that is beyond the limits or cut short.
 * libarchive keeps the whole of a 7z's list, which may unpack to gigabytes before any limit here
 * can apply, so call it in a process whose memory is limited. */
bool zip_list(Arena *arena, Input input, ZipEntries *entries, Error *error);

/* The same with a lower limit, in MiB, for formats other than zip. Those may have to be unpacked to
 * be listed, or to reach an entry, which takes time. */
bool zip_list_within(Arena *arena, Input input, size_t limit_mib, ZipEntries *entries,
                     Error *error);

/* The length of an ending such as ".zip" or ".tar.gz", or 0. A workbook and an .npz are zips too,
 * but each is one document. */
size_t archive_ending(const char *name);

/* Reads entries by their place in that list. Rising order is quick; going back starts over. */
typedef struct ZipReader ZipReader;
ZipReader *zip_reader_new(Arena *arena, Input input);

/* Sets the bytes and size of `content`, whose name is used in messages. The entry's checksum must
 * hold, and it may not be larger than the list says. */
bool zip_read(Arena *arena, ZipReader *reader, size_t index, Input *content, Error *error);

/* The same for no more than the first `most` bytes. Only a whole entry has its checksum tried. */
bool zip_read_start(Arena *arena, ZipReader *reader, size_t index, size_t most, Input *content,
                    Error *error);

typedef struct {
    Input content;
    bool executable;
} ZipMember;
typedef LIST(ZipMember) ZipMembers;

/* The same members always give the same bytes. */
bool zip_pack(Arena *arena, ZipMembers members, Text *zip, Error *error);

#endif
