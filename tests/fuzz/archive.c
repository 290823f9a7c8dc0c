/* Our listing and unpacking, over every format that is read. Random bytes are seldom an archive, so
 * the input is spliced into one, at the place that its second and third bytes give. */
#include "base/bytes.h"
#include "fuzz.h"

#include "../io/rar.h"
#include "io/archive/zip.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>

enum { ROOM = 1 << 12, MOST_UNPACKED = 1 << 16 };

typedef struct {
    char bytes[ROOM];
    size_t size;
} Packed;

static Packed packed(int format, int filter)
{
    static const char NPY[] =
        "\x93NUMPY\1\0\x32\0{'descr':'|i1','fortran_order':False,'shape':(4,)}\1\2\3\4";
    static const char *const NAMES[] = {"y.npy", "a\\b/fs.npy"};
    Packed result;
    struct archive *archive = archive_write_new();
    archive_write_set_format(archive, format);
    archive_write_add_filter(archive, filter);
    archive_write_set_bytes_per_block(archive, 0);
    require(archive_write_open_memory(archive, result.bytes, ROOM, &result.size) == ARCHIVE_OK);
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        struct archive_entry *header = archive_entry_new();
        archive_entry_set_pathname(header, NAMES[i]);
        archive_entry_set_mode(header, AE_IFREG);
        archive_entry_set_size(header, sizeof NPY - 1);
        archive_write_header(archive, header);
        archive_write_data(archive, NPY, sizeof NPY - 1);
        archive_entry_free(header);
    }
    require(archive_write_free(archive) == ARCHIVE_OK);
    return result;
}

static const Packed *start_of(size_t choice)
{
    static Packed starts[6] = {{RAR_4, sizeof RAR_4 - 1}, {RAR_5, sizeof RAR_5 - 1}};
    if (starts[2].size == 0) {
        starts[2] = packed(ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE);
        starts[3] = packed(ARCHIVE_FORMAT_7ZIP, ARCHIVE_FILTER_NONE);
        starts[4] = packed(ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_NONE);
        starts[5] = packed(ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_GZIP);
    }
    return &starts[choice % COUNT_OF(starts)];
}

/* Backwards, so that the reader has to start over. */
static void read_entries(Arena *arena, Input input)
{
    Error error = {0};
    ZipEntries entries;
    if (!succeeded(zip_list_within(arena, input, 1, &entries, &error), &error)) {
        return;
    }
    ZipReader *reader = zip_reader_new(arena, input);
    for (size_t i = entries.count; i-- > 0;) {
        const ZipEntry entry = entries.at[i];
        Input content = {entry.name};
        require(string_equal(string_valid_utf8(arena, entry.name), entry.name));
        require(strchr(entry.name, '\\') == NULL);
        require(archive_ending(entry.name) <= strlen(entry.name));
        if (succeeded(zip_read_start(arena, reader, i, MOST_UNPACKED, &content, &error), &error)) {
            require(content.size == min_size(entry.size, MOST_UNPACKED));
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { CHOICES = 3, CUT = 0x80 };
    if (size < CHOICES) {
        return 0;
    }
    Arena arena = {0};
    const Packed *start = start_of(data[0]);
    const size_t place = number_from_bytes(data + 1, 2, false) % (start->size + (start->size == 0));
    const size_t end = place + size - CHOICES;
    Text file = text_new(&arena);
    text_add_bytes(&file, start->bytes, place);
    text_add_bytes(&file, (const char *)data + CHOICES, size - CHOICES);
    if (data[0] < CUT && end < start->size) {
        text_add_bytes(&file, start->bytes + end, start->size - end);
    }
    const Input input = input_memory("in", file.at, file.count);
    read_entries(&arena, input);
    if (string_starts_with(file.at, "PK\3\4")) {
        read_as_samples(&arena, input); /* as an .npz */
    }
    arena_free(&arena);
    return 0;
}
