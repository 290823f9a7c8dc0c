#include "io/archive/zip.h"
#include "io/rar.h"
#include "support/support.h"

#include <string.h>

#ifdef HAVE_LIBARCHIVE

static void add_number(Text *bytes, size_t number, int size)
{
    for (int i = 0; i < size; i++) {
        text_add_bytes(bytes, (char[]){(char)(number >> 8 * i)}, 1);
    }
}

enum { UTF8_FLAG = 0x800 };
static const uint32_t CHECKSUM = 0xCBF43926; /* the CRC-32 of "123456789" */

/* A zip by the specification, of `count` entries that each store "123456789". */
static Input stored_zip(const char *name, size_t flags, uint32_t checksum, size_t claimed_size,
                        size_t count)
{
    Text zip = text_new(test_arena());
    Text directory = text_new(test_arena());
    for (size_t i = 0; i < count; i++) {
        const size_t offset = zip.count;
        text_add(&zip, "PK\3\4");
        text_add(&directory, "PK\1\2");
        add_number(&directory, 20, 2);
        const size_t fields[][2] = {
            {20, 2},           {flags, 2},        {0, 2}, {0, 4}, {checksum, 4}, {9, 4},
            {claimed_size, 4}, {strlen(name), 2}, {0, 2}};
        for (size_t f = 0; f < COUNT_OF(fields); f++) {
            add_number(&zip, fields[f][0], (int)fields[f][1]);
            add_number(&directory, fields[f][0], (int)fields[f][1]);
        }
        text_printf(&zip, "%s123456789", name);
        add_number(&directory, 0, 6);
        add_number(&directory, 0, 4);
        add_number(&directory, offset, 4);
        text_add(&directory, name);
    }
    const size_t start = zip.count;
    text_add_bytes(&zip, directory.at, directory.count);
    text_add(&zip, "PK\5\6");
    add_number(&zip, 0, 4);
    add_number(&zip, count, 2);
    add_number(&zip, count, 2);
    add_number(&zip, directory.count, 4);
    add_number(&zip, start, 4);
    add_number(&zip, 0, 2);
    return input_memory("a.zip", zip.at, zip.count);
}

static const char *listed_name(const char *name, size_t flags)
{
    ZipEntries entries;
    Error error;
    cr_assert(zip_list(test_arena(), stored_zip(name, flags, CHECKSUM, 9, 1), &entries, &error),
              "%s", error.message);
    return entries.at[0].name;
}

static const char *refusal(Input zip)
{
    ZipEntries entries;
    Input content = {"entry"};
    Error error;
    cr_assert_not(zip_list(test_arena(), zip, &entries, &error) &&
                  zip_read(test_arena(), zip_reader_new(test_arena(), zip), 0, &content, &error));
    return string_printf(test_arena(), "%s", error.message);
}

Test(zip, names_are_utf8_in_the_c_locale)
{
    cr_assert_str_eq(listed_name("Φοιτητής/学生.wav", UTF8_FLAG), "Φοιτητής/学生.wav");
    cr_assert_str_eq(listed_name("Φοιτητής/学生.wav", 0), "Φοιτητής/学生.wav");
    cr_assert_str_eq(listed_name("M\x81ller\\\xE1\xFF.wav", 0), "Müller/ß\u00A0.wav");
    ASSERT_CONTAINS(listed_name("\xFF\xFE", UTF8_FLAG), "entry 1");
}

Test(zip, damage_and_limits_are_named)
{
    Input cut = stored_zip("a", 0, CHECKSUM, 9, 1);
    cut.size -= 30;
    ASSERT_CONTAINS(refusal(cut), "cut short");
    ASSERT_CONTAINS(refusal(stored_zip("a", 0, CHECKSUM + 1, 9, 1)), "CRC");
    ASSERT_CONTAINS(refusal(stored_zip("a", 0, CHECKSUM, 4, 1)), "cannot unpack");
    ASSERT_CONTAINS(refusal(stored_zip("a", 0, CHECKSUM, 20, 1)), "cannot unpack");
    ASSERT_CONTAINS(refusal(stored_zip("a", 1, CHECKSUM, 9, 1)), "password");
    ASSERT_CONTAINS(refusal(stored_zip("a", 0, CHECKSUM, 0xC0000000, 2)), "limit of 4 GiB");
    ASSERT_CONTAINS(refusal(stored_zip("a", 0, CHECKSUM, 9, 100001)), "limit of 100000 entries");
}

Test(zip, entries_come_back_in_any_order)
{
    Arena *arena = test_arena();
    ZipMembers members = {0};
    for (int i = 0; i < 20; i++) {
        LIST_ADD(arena, members,
                 (ZipMember){text_input(string_printf(arena, "é/%d", i),
                                        string_printf(arena, "%*s", 500 * i, ""))});
    }
    Text zip;
    Error error;
    cr_assert(zip_pack(arena, members, &zip, &error), "%s", error.message);
    ZipReader *reader = zip_reader_new(arena, input_memory("a.zip", zip.at, zip.count));
    Random random = {5};
    for (int i = 0; i < 60; i++) {
        const size_t index = (size_t)random_between(&random, 0, 20);
        Input content = {"entry"};
        cr_assert(zip_read(arena, reader, index, &content, &error), "%s", error.message);
        cr_assert_str_eq(content.bytes, members.at[index].content.bytes);
    }
    cr_assert_not(zip_read(arena, reader, 20, &(Input){"entry"}, &error));
}

Test(zip, rar_and_7z_are_read_too)
{
    require_program("7z");
    run_well("printf 123456789 > a; 7z a a.7z a");
    const Input archives[] = {input_memory("a.rar", RAR_4, sizeof RAR_4 - 1),
                              input_memory("a.rar", RAR_5, sizeof RAR_5 - 1),
                              input_file(scratch_path("a.7z"))};
    for (size_t i = 0; i < COUNT_OF(archives); i++) {
        ZipEntries entries;
        Input content = {"a"};
        Error error;
        ZipReader *reader = zip_reader_new(test_arena(), archives[i]);
        cr_assert(zip_list(test_arena(), archives[i], &entries, &error), "%s", error.message);
        cr_assert_str_eq(entries.at[0].name, "a");
        cr_assert(zip_read(test_arena(), reader, 0, &content, &error), "%s", error.message);
        cr_assert_str_eq(content.bytes, "123456789");
        cr_assert(zip_read_start(test_arena(), reader, 0, 4, &content, &error));
        cr_assert_str_eq(content.bytes, "1234");
        cr_assert_not(zip_list_within(test_arena(), archives[i], 0, &entries, &error));
    }
}

/* Or else the entries that are lost would be reported as missing. */
Test(zip, an_archive_that_is_cut_anywhere_is_refused_or_has_every_entry)
{
    require_zips();
    require_program("7z");
    run_well("seq 300 > a; seq 200 > b; tar cbf 1 a.tar a b; gzip -k a.tar; 7z a a.7z a b; zip "
             "a.zip a b");
    Input archives[] = {input_memory("a.rar", RAR_4, sizeof RAR_4 - 1),
                        input_memory("a.rar", RAR_5, sizeof RAR_5 - 1),
                        input_file(scratch_path("a.tar")),
                        input_file(scratch_path("a.tar.gz")),
                        input_file(scratch_path("a.7z")),
                        input_file(scratch_path("a.zip"))};
    for (size_t i = 0; i < COUNT_OF(archives); i++) {
        ZipEntries whole;
        Error error;
        cr_assert(input_load(test_arena(), &archives[i], &error) &&
                      zip_list(test_arena(), archives[i], &whole, &error),
                  "%s", error.message);
        for (size_t size = 0; size < archives[i].size; size++) {
            Arena arena = {0};
            ZipEntries some;
            cr_assert(
                !zip_list(&arena, input_memory("cut", archives[i].bytes, size), &some, &error) ||
                    some.count == whole.count,
                "%s at %zu", archives[i].name, size);
            arena_free(&arena);
        }
    }
}

Test(zip, a_locked_rar_is_reported_as_that)
{
    /* The signature of RAR 5, then a block of type 4, which says that the rest is encrypted. */
    static const char LOCKED[] = "Rar!\x1a\x07\x01\x00\x78\xc8\xa9\x98\x02\x04\x00........";
    ASSERT_CONTAINS(refusal(input_memory("a.rar", LOCKED, sizeof LOCKED - 1)),
                    "locked with a password");
}

Test(zip, an_ending_may_have_the_mark_of_a_copy)
{
    static const char *const ENDINGS[] = {".ZIP", ".7z", ".tar.gz", ".tar-1.gz", ".tar (2).xz"};
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
        cr_assert_eq(archive_ending(string_printf(test_arena(), "a.b%s", ENDINGS[i])),
                     strlen(ENDINGS[i]));
    }
    static const char *const OTHERS[] = {"",           "zip",   ".gz", "a.csv.gz", "a.target.gz",
                                         "a.tar/b.gz", "a.zip/"};
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++) {
        cr_assert_eq(archive_ending(OTHERS[i]), 0, "%s", OTHERS[i]);
    }
}

#else

Test(zip, a_build_without_libarchive_names_the_package)
{
    Error error;
    cr_assert_not(zip_list(test_arena(), input_file("a.zip"), &(ZipEntries){0}, &error));
    ASSERT_CONTAINS(error.message, "libarchive-dev");
}

#endif
