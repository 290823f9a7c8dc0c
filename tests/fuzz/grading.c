/* The input is read as a rubric, as Gradescope's metadata, and as a class: a download with a path
 * on each line, then after a ~ its roster, and after another its groups. */
#include "fuzz.h"

#include "base/unicode.h"
#include "grade/assembly.h"
#include "grade/platforms/gradescope.h"

#include <string.h>

static void read_as_rubric(Arena *arena, Input input)
{
    static const Param RANGED = {"f0", PARAM_NUMBER, UNIT_HZ};
    Error error = {0};
    RubricText text;
    if (!succeeded(rubric_text_read(arena, input, &text, &error), &error)) {
        return;
    }
    for (size_t i = 0; i < text.top.keys.count; i++) {
        Choices choices;
        if (succeeded(choices_parse(arena, &RANGED, text.top.keys.at[i].value, &choices, &error),
                      &error)) {
            require(choices_text(arena, &choices, choices_draw(arena, &choices, "s", "id")) !=
                    NULL);
        }
    }
    /* With a slash it could name any file of this machine. */
    if (memchr(input.bytes, '/', input.size) == NULL) {
        Rubric rubric;
        succeeded(rubric_read(arena, input, &rubric, &error), &error);
    }
}

/* Takes the input up to the next ~, or all that is left. */
static Input next_part(Input *rest)
{
    const char *mark = memchr(rest->bytes, '~', rest->size);
    const Input part =
        input_memory("in", rest->bytes, mark == NULL ? rest->size : (size_t)(mark - rest->bytes));
    if (mark != NULL) {
        *rest = input_memory("in", mark + 1, rest->size - part.size - 1);
    }
    return part;
}

static void list_lines(Arena *arena, Input input, Classroom *classroom)
{
    const Strings lines = string_split(arena, string_copy(arena, input.bytes, input.size), "\n");
    for (size_t i = 0; i < lines.count; i++) {
        LIST_ADD(arena, classroom->download.entries,
                 (DownloadEntry){unicode_composed(arena, lines.at[i]), .first_line = lines.at[0]});
    }
}

/* Each file is someone's or a stray, and no two students have one row. */
static void require_nothing_lost(Arena *arena, const Classroom *classroom)
{
    const DownloadEntries entries = classroom->download.entries;
    const Students students = classroom->students;
    bool *seen = arena_alloc(arena, entries.count, sizeof *seen);
    for (size_t s = 0; s <= students.count; s++) {
        const HandedFiles files = s < students.count ? students.at[s].files : classroom->strays;
        for (size_t f = 0; f < files.count; f++) {
            seen[files.at[f].entry - entries.at] = true;
        }
    }
    for (size_t i = 0; i < entries.count; i++) {
        require(seen[i] != entry_is_folder(&entries.at[i]));
    }
    for (size_t s = 0; s < students.count; s++) {
        require(strchr(students.at[s].page + strlen("feedback/"), '/') == NULL);
        for (size_t other = 0; other < s && students.at[s].roster_line > 0; other++) {
            require(students.at[other].roster_line != students.at[s].roster_line);
        }
    }
}

/* With no grade to take, the sheet comes back byte for byte. */
static void fill_sheet(Arena *arena, const Roster *roster, Classroom *classroom)
{
    for (size_t s = 0; s < classroom->students.count; s++) {
        LIST_ADD(arena, classroom->students.at[s].grades[0].deductions, (Deduction){"id", "π"});
    }
    require(roster_filled(arena, roster, classroom).count > 0);
    for (size_t s = 0; s < classroom->students.count; s++) {
        classroom->students.at[s].kept_cell = "EX";
    }
    const Text sheet = roster_filled(arena, roster, classroom);
    require(roster->adds_grade_column || roster->table.sheet != NULL ||
            (sheet.count == roster->input.size &&
             memcmp(sheet.at, roster->input.bytes, sheet.count) == 0));
}

static void read_as_class(Arena *arena, const Rubric *rubric, Input input)
{
    const size_t choice = input.size;
    Error error = {0};
    Classroom classroom = {rubric,
                           {"class"},
                           choice % 2 ? LAYOUT_AUTO : (Layout)(choice / 2 % (LAYOUT_SINGLE + 1)),
                           .has_roster = memchr(input.bytes, '~', input.size) != NULL};
    list_lines(arena, next_part(&input), &classroom);
    const Input sheet = next_part(&input);
    const RosterOptions options = {.zero_missing = choice % 3 == 0,
                                   .skip_drafts = choice % 5 == 0,
                                   .groups = input.bytes != sheet.bytes ? &input : NULL};
    Roster roster;
    if (succeeded(
            classroom_find_work(arena, &classroom, "id", &error) &&
                (!classroom.has_roster ||
                 classroom_take_roster(arena, &classroom, sheet, options, &roster, &error)) &&
                classroom_decide(arena, &classroom, classroom.has_roster ? &roster : NULL, &error),
            &error)) {
        require_nothing_lost(arena, &classroom);
        if (classroom.has_roster) {
            fill_sheet(arena, &roster, &classroom);
        }
    }
}

static const Rubric *fixed_rubric(void)
{
    static const char TEXT[] = "title = Lab 3\nlate-penalty = 1\ndue = 2026-03-01\nlab = "
                               "fof\n[A]\n[attack-1ms]\n[b]\nfile = a*/?b*\n";
    static Arena arena;
    static Rubric rubric;
    Error error = {0};
    require(rubric.items.count > 0 ||
            rubric_read(&arena, input_memory("r", TEXT, strlen(TEXT)), &rubric, &error));
    return &rubric;
}

/* Random bytes would seldom become a whole class, so an input that starts with a digit is spliced
 * into one of these, at the place that its second byte gives. */
static Input over_a_class(Arena *arena, Input input)
{
    static const char *const CLASSES[] = {
        "T_31_assignsubmission_file/A.wav\nDefault "
        "group_assignsubmission_file_A.wav~Identifier,Full name,Status,Group,Grade,Maximum "
        "grade,Feedback\n"
        "Participant 31,S,Draft (no) - 2 h spät,T,,10.00,\"a\nb\"\nParticipant "
        "2,U,Submitted,Default group,4,10,\n",
        "S One_1_assignsubmission_file/A (1).wav~Identifier;Full name;Grade;Scale\r\nParticipant "
        "1;S One;;\"1\n2\"\r\n2;T\r\n",
        "t_1_7_901_A-0a1b2c3d-1111-4222-8333-444455556666.wav\nLATE_anon_aB3xZ_902_A.wav~Student,"
        "ID,Section,Lab 3 (5)\n"
        "Points Possible,,,\"1,0\"\nS,7,A,EX\nT,8,A,\nU,1,A,~group,member 1,member "
        "2\nt_1,7,T\naB3xZ,1",
        "Name: S "
        "(u_1)\nL_u_1_attempt_2026-03-01-10-00-00.txt\nL_u_1_poging_2026-03-02-10-00-00_A.wav~"
        "Username\t"
        "L [Total Pts: 1,000 Score] |5\nu_1\tNeeds Grading\n",
        "71-8 - G - S One - Mar 1, 2026 926 PM/A.wav\n72-8 - T Two - 1 mei 2026 0926 - "
        "A.wav~Username,Last Name,First Name,"
        "Lab 3 Points Grade <Numeric MaxPoints:10>,End-of-Line "
        "Indicator\n#u1,One,S,,#\n#u2,Two,T,,#\n~72;u2\nG;\"u1, x\"",
        "w/part 1/A.wav\nw/Ann.tar.gz/b/A.wav.gz\nw/007/u1 "
        "A.npy~\xEF\xBB\xBFID,Name,Team\n7,É,X\nann,,X\n",
    };
    if (input.size < 2 || count_digits((char[]){input.bytes[0], '\0'}) == 0) {
        return input;
    }
    Text text = text_new(arena);
    const char *start = CLASSES[(size_t)input.bytes[0] % COUNT_OF(CLASSES)];
    const size_t place = (unsigned char)input.bytes[1] % strlen(start);
    text_add_bytes(&text, start, place);
    text_add_bytes(&text, input.bytes + 2, input.size - 2);
    text_add(&text, start + min_size(place + (input.size - 2) % 8, strlen(start)));
    return input_memory("in", arena_copy(arena, text.at, text.count, 1), text.count);
}

/* Jansson reads the JSON, so the input is the moment within it. */
static void read_as_metadata(Arena *arena, Input input)
{
    const char *json = string_printf(
        arena, "{\"created_at\": \"%.*s\", \"assignment\": {\"due_date\": \"2026-03-01\"}}",
        (int)input.size, input.bytes);
    Error error = {0};
    succeeded(gradescope_submitter(arena, input_memory("in", json, strlen(json)), fixed_rubric(),
                                   &(Submitter){0}, &error),
              &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    const Input input = input_memory("in", (const char *)data, size);
    read_as_rubric(&arena, input);
    read_as_metadata(&arena, input);
    read_as_class(&arena, fixed_rubric(), over_a_class(&arena, input));
    arena_free(&arena);
    return 0;
}
