/* Shorthand for the suites that read input. */
#ifndef SYNTHLAB_TESTS_IO_READING_H
#define SYNTHLAB_TESTS_IO_READING_H

#include "io/archive/zip.h"
#include "io/music/music.h"
#include "io/samples/samples.h"
#include "io/table/table.h"
#include "support/support.h"

#include <string.h>

/* Variables in Octave's text format. */
#define ROW(name, columns, values) \
    "# name: " name "\n# type: matrix\n# rows: 1\n# columns: " #columns "\n " values "\n\n\n"
#define SCALAR(name, value) "# name: " name "\n# type: scalar\n" #value "\n\n\n"

static inline Input typed(const char *text)
{
    return input_memory("in", text, strlen(text));
}

/* Appends the low `size` bytes of a number. */
static inline void add_integer(Text *bytes, uint64_t number, size_t size, bool big_endian)
{
    for (size_t i = 0; i < size; i++) {
        text_add_bytes(bytes, &(char){(char)(number >> 8 * (big_endian ? size - 1 - i : i))}, 1);
    }
}

static inline Table table_of(Input input, TableUse use)
{
    Table table;
    Error error;
    cr_assert(table_read(test_arena(), input, use, &table, &error), "%s", error.message);
    return table;
}

static inline Samples samples_of(Input input, SamplesRequest request)
{
    Samples samples;
    Error error;
    cr_assert(samples_read(test_arena(), input, request, &samples, &error), "%s", error.message);
    return samples;
}

static inline void assert_samples_refused(Input input, SamplesRequest request, const char *cause)
{
    Samples samples;
    Error error;
    cr_assert_not(samples_read(test_arena(), input, request, &samples, &error), "expected: %s",
                  cause);
    ASSERT_CONTAINS(error.message, input.name);
    ASSERT_CONTAINS(error.message, cause);
}

static inline const char *notes_of(Samples samples)
{
    return string_join(test_arena(), samples.notes, "; ");
}

/* "0.5 -1 0", to ten digits. */
static inline const char *spelled(const double *values, size_t count)
{
    Text text = text_new(test_arena());
    for (size_t i = 0; i < count; i++) {
        text_printf(&text, "%s%.10g", i == 0 ? "" : " ", values[i]);
    }
    return text.at;
}

static inline void assert_spelled(Samples samples, const char *expected)
{
    cr_assert_str_eq(spelled(samples.signal.at, samples.signal.count), expected);
}

static inline void skip_without_matio(void)
{
#ifndef HAVE_MATIO
    cr_skip_test("built without matio");
#endif
}

static inline void skip_without_libarchive(void)
{
#ifndef HAVE_LIBARCHIVE
    cr_skip_test("built without libarchive");
#endif
}

static inline void skip_without_workbooks(void)
{
    skip_without_libarchive();
#ifndef HAVE_EXPAT
    cr_skip_test("built without Expat");
#endif
}

/* Runs one part of writers.py in the scratch folder, with the system's Python and its modules. */
static inline void run_writer(const char *part)
{
    enum { NO_MODULE = 77, NO_PROGRAM = 127 };
    const Run run =
        run_shell("PATH=/usr/bin:$PATH python3 -B '%s/io/writers.py' %s", SYNTHLAB_TESTS, part);
    if (run.status == NO_MODULE || run.status == NO_PROGRAM) {
        cr_skip_test("Python lacks a module for the %s files", part);
    }
    cr_assert_eq(run.status, 0, "%s", run.err);
}

/* The 81 samples that writers.py and workspace.m save. */
static inline void assert_is_the_tone(Samples read, double fs, double tolerance)
{
    cr_assert(read.signal.count == 81 && read.signal.fs == fs, "%zu samples at %g Hz",
              read.signal.count, read.signal.fs);
    for (size_t n = 0; n < read.signal.count; n++) {
        ASSERT_NEAR(read.signal.at[n], sin(TWO_PI * 440 * (double)n / 8000), tolerance);
    }
}

static inline Samples assert_file_is_the_tone(const char *name, double fs, double tolerance)
{
    const Samples read = samples_of(input_file(scratch_path(name)), (SamplesRequest){0});
    assert_is_the_tone(read, fs, tolerance);
    return read;
}

/* "HZ SECONDS VOLUME VOICE/" for each note at 48 kHz, then the remarks; or else the message. */
static inline const char *score_of(Input input, double tempo_bpm)
{
    Score score;
    Strings remarks = {0};
    Error error;
    if (!score_read(test_arena(), input, (ScoreRequest){48000, tempo_bpm}, &score, &remarks,
                    &error)) {
        return string_printf(test_arena(), "%s", error.message);
    }
    Text notes = text_new(test_arena());
    for (const Note *note = score.at; note < score.at + score.count; note++) {
        text_printf(&notes, "%.2f %g %g %zu/", note->f0_hz, note->duration_s, note->volume,
                    note->voice);
    }
    text_add(&notes, string_join(test_arena(), remarks, "; "));
    return notes.at;
}

static inline Input zipped(const Input *files, size_t count)
{
    ZipMembers members = {0};
    for (size_t i = 0; i < count; i++) {
        LIST_ADD(test_arena(), members, (ZipMember){files[i]});
    }
    Text zip;
    Error error;
    cr_assert(zip_pack(test_arena(), members, &zip, &error), "%s", error.message);
    return input_memory("in", zip.at, zip.count);
}

/* Changes the unpacked size that a zip states for an entry, in its header and in its directory. */
static inline Input with_stated_size(Input zip, const char *name, uint32_t size)
{
    static const struct {
        const char *magic;
        size_t size_at, name_at;
    } RECORDS[] = {{"PK\3\4", 22, 30}, {"PK\1\2", 24, 46}};
    char *bytes = arena_copy(test_arena(), zip.bytes, zip.size, 1);
    for (size_t r = 0; r < COUNT_OF(RECORDS); r++) {
        for (size_t at = 0; at + RECORDS[r].name_at + strlen(name) <= zip.size; at++) {
            const bool found = memcmp(bytes + at, RECORDS[r].magic, 4) == 0 &&
                               memcmp(bytes + at + RECORDS[r].name_at, name, strlen(name)) == 0;
            for (size_t i = 0; found && i < sizeof size; i++) {
                bytes[at + RECORDS[r].size_at + i] = (char)(size >> 8 * i);
            }
        }
    }
    return input_memory(zip.name, bytes, zip.size);
}

#endif
