#include "io/archive/zip.h"

#include "base/limits.h"

#include <ctype.h>
#include <string.h>

enum { MIB_PER_GIB = 1024 };

struct ZipReader {
    Input input;
    struct archive *archive; /* NULL until it is needed, and after a failure */
    size_t next;             /* the entry whose header comes next */
};

#ifdef HAVE_LIBARCHIVE

#include "base/signal.h"
#include "base/unicode.h"
#include "os/charset.h"
#include "os/library.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>

/* clang-format off */
#define EACH_FUNCTION(F) \
    F(archive_entry_filetype) F(archive_entry_free) F(archive_entry_hardlink) \
    F(archive_entry_is_encrypted) F(archive_entry_new) F(archive_entry_pathname) \
    F(archive_entry_set_mode) F(archive_entry_set_pathname) F(archive_entry_set_size) \
    F(archive_entry_size) F(archive_errno) F(archive_error_string) F(archive_filter_bytes) \
    F(archive_format) F(archive_read_data) F(archive_read_free) \
    F(archive_read_has_encrypted_entries) F(archive_read_header_position) F(archive_read_new) \
    F(archive_read_next_header) F(archive_read_open_filename) F(archive_read_open_memory) \
    F(archive_read_support_filter_bzip2) F(archive_read_support_filter_gzip) \
    F(archive_read_support_filter_xz) F(archive_read_support_filter_zstd) \
    F(archive_read_support_format_7zip) F(archive_read_support_format_rar) \
    F(archive_read_support_format_rar5) F(archive_read_support_format_tar) \
    F(archive_read_support_format_zip_seekable) F(archive_write_close) F(archive_write_data) \
    F(archive_write_free) F(archive_write_header) F(archive_write_new) F(archive_write_open) \
    F(archive_write_set_bytes_per_block) F(archive_write_set_format_zip)
/* clang-format on */
USE_LIBRARY(LIBARCHIVE_PATH, EACH_FUNCTION)

/* Bytes 0x80 to 0xFF of a name that is not UTF-8, as the zip specification reads them. */
static const char CODE_PAGE_437[] =
    "Ç ü é â ä à å ç ê ë è ï î ì Ä Å É æ Æ ô ö ò û ù ÿ Ö Ü ¢ £ ¥ ₧ ƒ "
    "á í ó ú ñ Ñ ª º ¿ ⌐ ¬ ½ ¼ ¡ « » ░ ▒ ▓ │ ┤ ╡ ╢ ╖ ╕ ╣ ║ ╗ ╝ ╜ ╛ ┐ "
    "└ ┴ ┬ ├ ─ ┼ ╞ ╟ ╚ ╔ ╩ ╦ ╠ ═ ╬ ╧ ╨ ╤ ╥ ╙ ╘ ╒ ╓ ╫ ╪ ┘ ┌ █ ▄ ▌ ▐ ▀ "
    "α ß Γ π Σ σ µ τ Φ Θ Ω δ ∞ φ ε ∩ ≡ ± ≥ ≤ ⌠ ⌡ ÷ ≈ ° ∙ · √ ⁿ ² ■ \u00A0";

static void close_reader(void *resource)
{
    ZipReader *reader = resource;
    if (reader->archive != NULL) {
        lib.archive_read_free(reader->archive);
    }
    reader->archive = NULL;
}

static const char *cause(struct archive *archive)
{
    const char *message = lib.archive_error_string(archive);
    return message == NULL ? "it is damaged" : message;
}

static bool is_rar(struct archive *archive)
{
    const int format = lib.archive_format(archive);
    return format == ARCHIVE_FORMAT_RAR || format == ARCHIVE_FORMAT_RAR_V5;
}

static bool fail_and_close(ZipReader *reader, const char *name, Error *error)
{
    const char *why = cause(reader->archive);
    const char *advice = "";
    if (lib.archive_read_has_encrypted_entries(reader->archive) > 0 ||
        string_starts_with(why, "Encryption")) {
        why = "it is locked with a password; pack it without one";
    } else if (is_rar(reader->archive)) {
        /* libarchive takes a locked file in RAR 5 for a damaged one, and reads no solid RAR 4. */
        advice = "; pack it as a zip, without a password";
    } else if (lib.archive_errno(reader->archive) == ENOMEM || strstr(why, "allocate") != NULL) {
        why = "it needs more memory than the limit";
    }
    const int length = (int)strcspn(why, "\n") - string_ends_with_any_case(why, ".");
    error_set(error, "%s: cannot unpack it: %.*s%s", name, length, why, advice);
    close_reader(reader);
    return false;
}

/* Only these formats: some others take plain text for an archive, or name files on disk. */
static void support_formats(struct archive *archive)
{
    lib.archive_read_support_format_zip_seekable(archive);
    lib.archive_read_support_format_tar(archive);
    lib.archive_read_support_format_7zip(archive);
    lib.archive_read_support_format_rar(archive);
    lib.archive_read_support_format_rar5(archive);
    lib.archive_read_support_filter_gzip(archive);
    lib.archive_read_support_filter_bzip2(archive);
    lib.archive_read_support_filter_xz(archive);
    lib.archive_read_support_filter_zstd(archive);
}

static bool start_over(Arena *arena, ZipReader *reader, Error *error)
{
    enum { BLOCK_SIZE = 1 << 14 };
    const Input input = reader->input;
    close_reader(reader);
    reader->next = 0;
    if (!load_library(error)) {
        return false;
    }
    if ((reader->archive = lib.archive_read_new()) == NULL) {
        arena_exhausted(arena);
    }
    support_formats(reader->archive);
    const int status =
        input.bytes != NULL
            ? lib.archive_read_open_memory(reader->archive, input.bytes, input.size)
            : lib.archive_read_open_filename(reader->archive, input.path, BLOCK_SIZE);
    if (status != ARCHIVE_OK) {
        error_set(error, "%s: is not %s archive, or is cut short (%s)", input.name,
                  archive_ending(input.name) == 0 || string_ends_with_any_case(input.name, ".zip")
                      ? "a zip"
                      : "an",
                  cause(reader->archive));
        close_reader(reader);
    }
    return status == ARCHIVE_OK;
}

/* A zip's names that are not UTF-8 have a code page; with none, they are read as Latin-1. */
static const char *entry_name(Arena *arena, struct archive_entry *header, size_t index,
                              Strings code_page)
{
    const char *stored = lib.archive_entry_pathname(header);
    if (stored == NULL) {
        return string_printf(arena, "entry %zu, whose name is unreadable", index + 1);
    }
    stored = code_page.count == 0 ? unicode_composed(arena, stored) : stored;
    const bool utf8 = string_equal(string_valid_utf8(arena, stored), stored);
    Text name = text_new(arena);
    for (const char *c = stored; *c != '\0'; c++) {
        if (!utf8 && (unsigned char)*c >= 0x80) {
            text_add(&name, code_page.at[(unsigned char)*c - 0x80]);
        } else {
            text_add_bytes(&name, *c == '\\' ? "/" : c, 1);
        }
    }
    return name.at;
}

static ZipKind kind_of(struct archive_entry *header)
{
    const unsigned type = lib.archive_entry_filetype(header);
    const bool link = type == AE_IFLNK || lib.archive_entry_hardlink(header) != NULL;
    return type == AE_IFDIR ? ZIP_FOLDER : link ? ZIP_LINK : ZIP_FILE;
}

static bool fail_for_size(const char *name, size_t limit_mib, Error *error)
{
    const bool whole = limit_mib % MIB_PER_GIB == 0;
    return FAIL(error, "%s: unpacks to more than the limit of %zu %s", name,
                whole ? limit_mib / MIB_PER_GIB : limit_mib, whole ? "GiB" : "MiB");
}

/* A zip and a 7z hold a list of their entries. A tar or a rar has to be unpacked to be listed,
 * which takes time, so its limit is in proportion to its own size. Sound seldom packs to less than
 * a tenth. */
static size_t allowed_mib(struct archive *archive, size_t packed_size, size_t limit_mib)
{
    enum { ALWAYS_MIB = 256, TIMES_ITS_SIZE = 50 };
    const size_t most_mib = (size_t)MAX_ZIP_GIB * MIB_PER_GIB;
    switch (lib.archive_format(archive)) {
    case ARCHIVE_FORMAT_ZIP:
        return most_mib;
    case ARCHIVE_FORMAT_7ZIP:
        return min_size(limit_mib, most_mib);
    default:
        return min_size(min_size(limit_mib, most_mib),
                        max_size(ALWAYS_MIB, TIMES_ITS_SIZE * (packed_size >> 20)));
    }
}

/* libarchive ends the list without a word where a rar is cut within a header, or a tar before one.
 * The entries that are lost would pass for missing, so look for the format's own end. */
static bool is_whole(struct archive *archive, const Source *source)
{
    if ((lib.archive_format(archive) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_TAR) {
        return lib.archive_filter_bytes(archive, 0) > lib.archive_read_header_position(archive);
    }
    /* After its checksum, the last block has: in RAR 4, its type, flags and size; in RAR 5, its
     * size, type and flags, and 0 when no volume follows. */
    unsigned char end[5] = {0};
    source_read(source, source->input.size - min_size(source->input.size, sizeof end), end,
                sizeof end);
    return !is_rar(archive) || (end[0] == 0x7B && end[3] == 7) ||
           (end[1] == 3 && end[2] == 5 && end[4] == 0);
}

static bool add_entries(Arena *arena, ZipReader *reader, const Source *source, size_t limit_mib,
                        ZipEntries *entries, Error *error)
{
    enum { MOST_NAME_BYTES = 256 * MAX_ZIP_ENTRIES }; /* names are packed too, and are all kept */
    const char *name = reader->input.name;
    const Strings code_page = string_split(arena, CODE_PAGE_437, " ");
    uint64_t total = 0;
    size_t name_bytes = 0;
    struct archive_entry *header;
    for (int status;
         (status = lib.archive_read_next_header(reader->archive, &header)) != ARCHIVE_EOF;) {
        if (status < ARCHIVE_WARN) {
            return fail_and_close(reader, name, error);
        }
        const bool zip = lib.archive_format(reader->archive) == ARCHIVE_FORMAT_ZIP;
        const size_t most_mib = allowed_mib(reader->archive, source->input.size, limit_mib);
        const uint64_t most = (uint64_t)most_mib << 20;
        const uint64_t size = (uint64_t)lib.archive_entry_size(header);
        if (entries->count == MAX_ZIP_ENTRIES) {
            return FAIL(error, "%s: has more than the limit of %d entries", name, MAX_ZIP_ENTRIES);
        }
        /* A tar's headers are packed too, and each may have a megabyte. */
        const uint64_t passed = zip ? 0 : (uint64_t)lib.archive_filter_bytes(reader->archive, 0);
        if (size > most - total || passed > most) {
            return fail_for_size(name, most_mib, error);
        }
        const char *path =
            entry_name(arena, header, entries->count, zip ? code_page : (Strings){0});
        total += size;
        name_bytes += strlen(path);
        if (name_bytes > MOST_NAME_BYTES) {
            return FAIL(error, "%s: has names of more than the limit of %d bytes in all", name,
                        MOST_NAME_BYTES);
        }
        LIST_ADD(arena, *entries, (ZipEntry){path, kind_of(header), (size_t)size});
    }
    return is_whole(reader->archive, source) ||
           FAIL(error, "%s: is cut short, or is one of several volumes", name);
}

bool zip_list_within(Arena *arena, Input input, size_t limit_mib, ZipEntries *entries, Error *error)
{
    Arena scope = {.escape = arena->escape};
    /* libarchive converts names to the locale's character set, and loses those that do not fit. */
    use_utf8_until_release(&scope);
    ZipReader *reader = zip_reader_new(&scope, input);
    Source *source;
    *entries = (ZipEntries){0};
    const bool done = source_open(&scope, input, &source, error) &&
                      start_over(arena, reader, error) &&
                      add_entries(arena, reader, source, limit_mib, entries, error);
    arena_free(&scope);
    return done;
}

bool zip_read_start(Arena *arena, ZipReader *reader, size_t index, size_t most, Input *content,
                    Error *error)
{
    if ((reader->archive == NULL || index < reader->next) && !start_over(arena, reader, error)) {
        return false;
    }
    struct archive_entry *header = NULL;
    for (; reader->next <= index; reader->next++) {
        const int status = lib.archive_read_next_header(reader->archive, &header);
        if (status < ARCHIVE_WARN || status == ARCHIVE_EOF) {
            return fail_and_close(reader, content->name, error);
        }
    }
    if (lib.archive_entry_is_encrypted(header)) {
        return FAIL(error, "%s: is locked with a password; pack it without one", content->name);
    }
    const bool whole = (uint64_t)lib.archive_entry_size(header) <= most;
    const size_t size = whole ? (size_t)lib.archive_entry_size(header) : most;
    const size_t asked = size + whole; /* one byte too many reaches the checksum */
    char *bytes = arena_alloc(arena, size + 1, 1);
    size_t done = 0;
    la_ssize_t got = 0;
    while (done < asked &&
           (got = lib.archive_read_data(reader->archive, bytes + done, asked - done)) > 0) {
        done += (size_t)got;
    }
    if (got < 0 || done != size) {
        return fail_and_close(reader, content->name, error);
    }
    *content = input_memory(content->name, bytes, size);
    return true;
}

static la_ssize_t append(struct archive *archive, void *zip, const void *bytes, size_t count)
{
    (void)archive;
    text_add_bytes(zip, bytes, count);
    return (la_ssize_t)count;
}

static bool add_member(Arena *arena, struct archive *archive, ZipMember member)
{
    const Input content = member.content;
    struct archive_entry *header = lib.archive_entry_new();
    if (header == NULL) {
        arena_exhausted(arena);
    }
    lib.archive_entry_set_pathname(header, content.name);
    lib.archive_entry_set_mode(header, AE_IFREG | (member.executable ? 0755 : 0644));
    lib.archive_entry_set_size(header, (la_int64_t)content.size);
    const int status = lib.archive_write_header(archive, header);
    lib.archive_entry_free(header);
    return status == ARCHIVE_OK &&
           lib.archive_write_data(archive, content.bytes, content.size) == (la_ssize_t)content.size;
}

bool zip_pack(Arena *arena, ZipMembers members, Text *zip, Error *error)
{
    *zip = text_new(arena);
    if (!load_library(error)) {
        return false;
    }
    struct archive *archive = lib.archive_write_new();
    if (archive == NULL) {
        arena_exhausted(arena);
    }
    Arena scope = {.escape = arena->escape};
    use_utf8_until_release(&scope);
    bool done = lib.archive_write_set_format_zip(archive) == ARCHIVE_OK &&
                lib.archive_write_set_bytes_per_block(archive, 0) == ARCHIVE_OK &&
                lib.archive_write_open(archive, zip, NULL, append, NULL) == ARCHIVE_OK;
    for (size_t i = 0; done && i < members.count; i++) {
        done = add_member(arena, archive, members.at[i]);
    }
    done = (done && lib.archive_write_close(archive) == ARCHIVE_OK) ||
           FAIL(error, "cannot make the zip: %s", cause(archive));
    lib.archive_write_free(archive);
    arena_free(&scope);
    return done;
}

#else

#define NO_LIBARCHIVE "this build has no support for zips; install libarchive-dev and build again"

static void close_reader(void *resource)
{
    (void)resource;
}

bool zip_list_within(Arena *arena, Input input, size_t limit_mib, ZipEntries *entries, Error *error)
{
    (void)arena, (void)limit_mib, (void)entries;
    return FAIL(error, "%s: " NO_LIBARCHIVE, input.name);
}

bool zip_read_start(Arena *arena, ZipReader *reader, size_t index, size_t most, Input *content,
                    Error *error)
{
    (void)arena, (void)reader, (void)index, (void)most;
    return FAIL(error, "%s: " NO_LIBARCHIVE, content->name);
}

bool zip_pack(Arena *arena, ZipMembers members, Text *zip, Error *error)
{
    (void)arena, (void)members, (void)zip;
    return FAIL(error, NO_LIBARCHIVE);
}

#endif

ZipReader *zip_reader_new(Arena *arena, Input input)
{
    ZipReader *reader = arena_copy(arena, &(ZipReader){input}, 1, sizeof *reader);
    arena_defer(arena, close_reader, reader);
    return reader;
}

bool zip_list(Arena *arena, Input input, ZipEntries *entries, Error *error)
{
    return zip_list_within(arena, input, (size_t)MAX_ZIP_GIB * MIB_PER_GIB, entries, error);
}

bool zip_read(Arena *arena, ZipReader *reader, size_t index, Input *content, Error *error)
{
    return zip_read_start(arena, reader, index, SIZE_MAX - 1, content, error);
}

size_t archive_ending(const char *name)
{
    const char *last = strrchr(name, '.');
    if (last == NULL) {
        return 0;
    }
    if (string_place_among(last + 1, "zip|7z|rar|tar|tgz|tbz|tbz2|txz|tzst") > 0) {
        return strlen(last);
    }
    const char *before = last - (last > name);
    while (before > name && *before != '.' && *before != '/') {
        before--;
    }
    /* The mark of a copy goes before the last dot: work.tar-1.gz, work.tar (1).gz. */
    const bool tar = string_place_among(last + 1, "gz|bz2|xz|zst") > 0 &&
                     string_starts_with_any_case(before, ".tar") &&
                     !isalpha((unsigned char)before[strlen(".tar")]);
    return tar ? strlen(before) : 0;
}
