/* Untidy classes, drawn from a seed, as each platform writes them. The generator writes the sheet
 * twice, before and after, and the two differ only in the cells of this assignment. */
#include "grade/classes.h"

static const char RUBRIC[] = "title = Lab 3\ndue = 2026-03-01 23:59\nlate-penalty = 50%\n"
                             "[A]\nlab = subtractive\npoints = 100\n";

/* Each as the sheet has it, as macOS might store it, and as Canvas squeezes it. So few words make
 * namesakes. Windows-1252 holds the first four. */
static const char *const WORDS[][3] = {
    {"One", "One", "one"},
    {"Twó", "Two\u0301", "twó"},
    {"O'Three", "OThree", "othree"},
    {"de Vier", "de Vier", "devier"},
    {"Pięć", "Pie\u0328c\u0301", "pięć"},
    {"Έξι", "Ε\u0301ξι", "έξι"},
    {"七", "七", "七"},
};
enum { LATIN_WORDS = 4, MOST_STUDENTS = 14, MOST_GROUPS = 4 };

static const char *const GROUPS[MOST_GROUPS][3] = {
    {"Team_1", "Team 1", "team_1"},
    {"Team 11", "Team 11", "team11"},
    {"R&B: 2", "RB 2", "rb2"},
    {"Grüne", "Gru\u0308ne", "grüne"},
};

typedef struct {
    size_t first, last, group;
    int id;
    int points; /* of their own work or their group's; even, and no other work's; 0 for none */
    bool late, uploads;
    const char *cell; /* what the sheet held */
} Person;

typedef struct {
    Random random;
    Layout layout;
    bool grouped, anonymous, german, flat, zero_missing;
    TextFormat format;
    char delimiter;
    bool quoted;
    size_t count;
    Person people[MOST_STUDENTS];
    Strings paths;
    Text sheets[2], groups;
} Course;

static size_t below(Course *course, size_t count)
{
    return (size_t)random_between(&course->random, 0, (double)count);
}

static bool one_in(Course *course, size_t count)
{
    return below(course, count) == 0;
}

#define FORMATTED(...) string_printf(test_arena(), __VA_ARGS__)

static const char *full_name(const Person *person, size_t form)
{
    return FORMATTED("%s %s", WORDS[person->first][form], WORDS[person->last][form]);
}

static bool has_namesake(const Course *course, const Person *person)
{
    size_t count = 0;
    for (const Person *each = course->people; each < course->people + course->count; each++) {
        count += (each->first == person->first && each->last == person->last) ||
                 (each->first == person->last && each->last == person->first);
    }
    return count > 1;
}

static void draw_people(Course *course)
{
    static const char *const CELLS[] = {"", "", "", "", "7", "EX", "N/A", "see me"};
    const size_t words =
        course->format.charset == CHARSET_WINDOWS_1252 ? LATIN_WORDS : COUNT_OF(WORDS);
    const size_t shift = below(course, MOST_STUDENTS);
    course->count = 4 + below(course, MOST_STUDENTS - 3);
    for (size_t i = 0; i < course->count; i++) {
        Person *person = &course->people[i];
        const size_t group = i < 2 ? i : below(course, MOST_GROUPS);
        /* The ids are out of order, and take in those of Moodle's groups. */
        *person = (Person){below(course, words),
                           below(course, words),
                           group,
                           (int)(101 + (5 * i + shift) % MOST_STUDENTS),
                           0,
                           one_in(course, 4),
                           i < 2 || !one_in(course, 5),
                           CELLS[below(course, COUNT_OF(CELLS))]};
        person->points = person->uploads ? 10 + 2 * (int)i : 0;
        for (size_t j = i; course->grouped && j-- > 0;) {
            if (course->people[j].group == group) {
                person->points = course->people[j].points;
                person->late = course->people[j].late;
                person->uploads = false;
            }
        }
    }
}

static void add_path(Course *course, const char *start, const char *file, int points)
{
    strings_printf(test_arena(), &course->paths, "%s%s=%d", start, file, points);
}

static const char *moodle_start(const Course *course, const Person *person)
{
    const char *name = course->grouped     ? GROUPS[person->group][1]
                       : course->anonymous ? (course->german ? "Teilnehmerin" : "Participant")
                                           : full_name(person, 1);
    return FORMATTED("%s_%d_assignsubmission_file%s", name,
                     course->grouped ? 101 + (int)person->group : person->id,
                     course->flat ? "_" : "/");
}

static const char *canvas_start(Course *course, const Person *person)
{
    const char *late = person->late ? "LATE_" : "";
    const size_t attachment = 9000 + below(course, 1000);
    if (course->anonymous) {
        return FORMATTED("%sanon_%dxZ_%zu_", late, person->id, attachment);
    }
    const char *name = course->grouped
                           ? GROUPS[person->group][2]
                           : FORMATTED("%s%s", WORDS[person->last][2], WORDS[person->first][2]);
    return FORMATTED("%s_%s%d_%zu_", name, late, person->id, attachment);
}

static const char *blackboard_start(Course *course, const Person *person, const char *time)
{
    const char *who = course->grouped ? GROUPS[person->group][1] : FORMATTED("u_%d", person->id);
    const char *start =
        FORMATTED("Lab 3_%s_%s_2026-%s", who, course->german ? "Versuch" : "attempt", time);
    if (!course->flat) {
        strings_printf(test_arena(), &course->paths, "%s.txt=Name: %s", start,
                       course->grouped ? who : FORMATTED("%s (%s)", full_name(person, 0), who));
    }
    return FORMATTED("%s_", start);
}

/* Its id is another student's in the sheet. */
static const char *brightspace_start(const Course *course, const Person *person, const char *time)
{
    return FORMATTED("%d-88 - %s%s - %s%s", person->id + 1,
                     course->grouped ? FORMATTED("%s - ", GROUPS[person->group][1]) : "",
                     full_name(person, 1), time, course->flat ? " - " : "/");
}

static const char *folder_start(Course *course, const Person *person)
{
    const bool by_name = !has_namesake(course, person) && one_in(course, 2);
    return FORMATTED("%s%s/",
                     course->grouped && course->flat ? GROUPS[person->group][1]
                     : by_name                       ? full_name(person, 1)
                                                     : FORMATTED("U_%d", person->id),
                     one_in(course, 3) ? ".tar.gz" : "");
}

/* Where the platform keeps earlier uploads, there is one that would earn a point. */
static void hand_in(Course *course, const Person *person)
{
    static const char *const FILES[] = {"A.wav", "a.MAT", "2026_subtractive_A.csv",
                                        "w.zip/lab/A.npy"};
    const bool late = person->late;
    const char *start;
    if (course->layout == LAYOUT_BLACKBOARD) {
        add_path(course, blackboard_start(course, person, "02-28-23-00-00"), "A.wav", 1);
        start = blackboard_start(course, person, late ? "03-02-00-00-00" : "03-01-23-59-59");
    } else if (course->layout == LAYOUT_BRIGHTSPACE) {
        add_path(course,
                 brightspace_start(course, person,
                                   course->german ? "1. März 2026 926" : "Mar 1, 2026 926 PM"),
                 "A.wav", 1);
        start = brightspace_start(course, person,
                                  course->german
                                      ? (late ? "2. März 2026 000" : "1. März 2026 2359")
                                      : (late ? "Mar 2, 2026 1200 AM" : "Mar 1, 2026 1159 PM"));
    } else {
        start = (course->layout == LAYOUT_CANVAS   ? canvas_start(course, person)
                 : course->layout == LAYOUT_MOODLE ? moodle_start(course, person)
                                                   : folder_start(course, person));
    }
    add_path(course, start, FILES[below(course, COUNT_OF(FILES))], person->points);
    if (one_in(course, 2)) {
        add_path(course, start, "report.pdf", 1);
    }
}

/* The cells have ^ between them; the one that is @ is the assignment's. */
static void add_row(Course *course, const char *cells, const char *before, const char *after)
{
    for (size_t side = 0; side < 2; side++) {
        Text line = text_new(test_arena());
        for (const char *rest = cells; rest != NULL;
             rest = strchr(rest, '^') == NULL ? NULL : strchr(rest, '^') + 1) {
            const char *cell = string_copy(test_arena(), rest, strcspn(rest, "^"));
            cell = !string_equal(cell, "@") ? cell : side == 0 ? before : after;
            const bool quoted = course->quoted || strpbrk(cell, ",;\n") != NULL;
            text_printf(&line, quoted ? "%s\"%s\"" : "%s%s",
                        rest == cells ? "" : (char[]){course->delimiter, '\0'}, cell);
        }
        /* As Excel does, it keeps a bare line feed within a cell. */
        const TextFormat format = {course->format.charset,
                                   course->format.bom && course->sheets[side].count == 0};
        const Text bytes =
            text_encode(test_arena(), FORMATTED("%s%s", line.at, course->format.newline), format);
        text_add_bytes(&course->sheets[side], bytes.at, bytes.count);
    }
}

static void add_header(Course *course)
{
    static const char *const HEADERS[] = {
        [LAYOUT_MOODLE] = "Identifier^Full name^Status^Group^@^Maximum grade^Online text",
        [LAYOUT_CANVAS] =
            "Student^ID^SIS User ID^Section^Notes^Lab 3 (prelab) (10)^@^Lab 30 (12)^Final Score",
        [LAYOUT_BRIGHTSPACE] = "OrgDefinedId^Username^Last Name^First Name^Lab 3 b Points Grade "
                               "<Numeric MaxPoints:9>^@^End-of-Line Indicator",
        [LAYOUT_BLACKBOARD] = "Last Name^First Name^Username^Overall Grade [Total Pts: up to 1,000 "
                              "Score] |9^Lab 3 [extra] [Total Pts: 5 Score] |10^@",
        [LAYOUT_FOLDERS] = "ID^Name^Status^Lab 3 notes^@",
    };
    static const char *const TITLES[] = {
        [LAYOUT_MOODLE] = "Grade",
        [LAYOUT_CANVAS] = "Lab 3 (11)",
        [LAYOUT_BRIGHTSPACE] = "Lab 3 Points Grade <Numeric MaxPoints:100 Weight:5>",
        [LAYOUT_BLACKBOARD] = "Lab 3 [Total Pts: 100 Score] |11",
        [LAYOUT_FOLDERS] = "Lab 3",
    };
    const bool translated = course->layout == LAYOUT_MOODLE && course->german;
    add_row(course,
            translated ? "ID^Vollständiger Name^Status^Gruppe^Bewertung^Bestwertung^Texteingabe"
                       : HEADERS[course->layout],
            TITLES[course->layout], TITLES[course->layout]);
    if (course->layout == LAYOUT_CANVAS) {
        add_row(course, "^^^^^^Manual Posting^^", "", "");
        add_row(course, "    Points Possible^^^^^5.00^100.00^5.00^(read only)", "", "");
    }
}

static const char *cells_of(const Course *course, const Person *person)
{
    static const char *const STATUSES[2][3] = {
        {"No submission - Assignment is overdue by: 3 days", "Submitted for grading",
         "Submitted for grading - 2 hours late"},
        {"Keine Abgabe", "Zur Bewertung abgegeben - Bewertet",
         "Zur Bewertung abgegeben - 2 Stunden zu spät"}};
    const char *first = WORDS[person->first][0];
    const char *last = WORDS[person->last][0];
    const int id = person->id;
    switch (course->layout) {
    case LAYOUT_MOODLE:
        return FORMATTED("%s%d^%s^%s^%s^@^100^Team 11\nwrote this",
                         course->german ? "Teilnehmer/in" : "Participant ", id,
                         course->anonymous ? "" : full_name(person, 0),
                         STATUSES[course->german][person->points == 0 ? 0 : 1 + person->late],
                         GROUPS[person->group][0]);
    case LAYOUT_CANVAS:
        return FORMATTED("%s, %s^%d^%d^A^^4^@^^88", last, first, id, id + 1);
    case LAYOUT_BRIGHTSPACE:
        return FORMATTED("#%d^#u_%d^%s^%s^4^@^#", id, id, last, first);
    case LAYOUT_BLACKBOARD:
        return FORMATTED("%s^%s^u_%d^88^^@", last, first, id);
    default:
        return FORMATTED("u_%d^%s^%s^a; b^@", id, full_name(person, 0), person->late ? "Late" : "");
    }
}

static void add_person(Course *course, const Person *person)
{
    const char *cell = person->cell;
    if (person->points > 0 && (*cell == '\0' || string_equal(cell, "7"))) {
        cell = FORMATTED("%d", person->points / (1 + person->late));
    }
    add_row(course, cells_of(course, person), person->cell,
            *cell == '\0' && course->zero_missing ? "0" : cell);
    if (person->uploads) {
        hand_in(course, person);
    }
    const bool canvas = course->layout == LAYOUT_CANVAS;
    const char *id = FORMATTED(canvas ? "%d" : "u_%d", person->id);
    if (course->grouped && course->layout != LAYOUT_MOODLE) {
        text_printf(&course->groups, "%s,%s\n", GROUPS[person->group][0], id);
    } else if (canvas && course->anonymous) {
        text_printf(&course->groups, "%dxZ,%s\n", person->id, id);
    } else if (course->layout == LAYOUT_BRIGHTSPACE && person->uploads &&
               has_namesake(course, person)) {
        text_printf(&course->groups, "%d,%s\n", person->id + 1, id);
    }
}

static Course course_new(Layout layout, uint64_t seed)
{
    static const TextFormat FORMATS[] = {{CHARSET_UTF8, false, "\n"},
                                         {CHARSET_UTF8, true, "\r\n"},
                                         {CHARSET_UTF16LE, true, "\r\n"},
                                         {CHARSET_UTF16BE, true, "\r"},
                                         {CHARSET_WINDOWS_1252, false, "\r\n"}};
    Course course = {{1000 * seed + layout},
                     layout,
                     .sheets = {text_new(test_arena()), text_new(test_arena())},
                     .groups = text_new(test_arena())};
    course.grouped = one_in(&course, 3);
    course.anonymous = !course.grouped && one_in(&course, 3);
    course.german = one_in(&course, 2);
    course.flat = one_in(&course, 2);
    course.zero_missing = one_in(&course, 2);
    course.format = FORMATS[below(&course, COUNT_OF(FORMATS))];
    course.delimiter = ",;\t"[below(&course, 3)];
    course.quoted = one_in(&course, 3);
    draw_people(&course);
    add_header(&course);
    for (size_t i = 0; i < course.count; i++) {
        add_person(&course, &course.people[i]);
    }
    return course;
}

static bool is_sheet(Text found, Text expected)
{
    return found.count == expected.count && memcmp(found.at, expected.at, found.count) == 0;
}

/* The first line in which two sheets differ, for a message. */
static const char *first_difference(Text found, Text expected)
{
    Strings lines[2];
    for (size_t side = 0; side < 2; side++) {
        Text text = side == 0 ? found : expected;
        Error error;
        cr_assert(text_decode(test_arena(), input_memory("s", text.at, text.count), &text,
                              &(TextFormat){0}, &error));
        lines[side] = string_split(test_arena(), FORMATTED("%s\n(the end)", text.at), "\n");
    }
    size_t i = 0;
    while (i + 1 < min_size(lines[0].count, lines[1].count) &&
           string_equal(lines[0].at[i], lines[1].at[i])) {
        i++;
    }
    return FORMATTED("%s\nin place of %s", lines[0].at[i], lines[1].at[i]);
}

static void try_course(Layout layout, uint64_t seed)
{
    const Course course = course_new(layout, seed);
    const char *paths = string_join(test_arena(), course.paths, "|");
    const bool translated = layout == LAYOUT_MOODLE && course.german;
    RosterOptions options = {translated ? "ID" : NULL, translated ? "Bewertung" : NULL,
                             .zero_missing = course.zero_missing};
    if (course.groups.count > 0) {
        /* Without the table that it needs, it is right all the same or else asks for one. */
        const ClassOutcome bare = outcome_of(RUBRIC, paths, course.sheets[0], options);
        const char *said = bare.refused ? bare.sheet.at
                                        : string_join(test_arena(), bare.classroom->warnings, "\n");
        const bool by_member = layout == LAYOUT_FOLDERS && !course.flat; /* nothing shows groups */
        cr_assert(is_sheet(bare.sheet, course.sheets[1]) || strstr(said, "--groups") != NULL ||
                      by_member,
                  "seed %d: %s\n%s", (int)seed, said, paths);
        const Input groups = text_input("g.csv", FORMATTED("group,student\n%s", course.groups.at));
        options.groups = arena_copy(test_arena(), &groups, 1, sizeof groups);
    }
    const ClassOutcome outcome = outcome_of(RUBRIC, paths, course.sheets[0], options);
    cr_assert_eq(outcome.classroom->layout, layout, "seed %d: %s", (int)seed, paths);
    cr_assert(is_sheet(outcome.sheet, course.sheets[1]), "seed %d: %s\n%s", (int)seed,
              first_difference(outcome.sheet, course.sheets[1]), paths);
    cr_assert_eq(outcome.classroom->students.count, course.count);
}

Test(classes, each_student_has_their_own_grade_and_no_other_byte_changes)
{
    const uint64_t seeds = 10 * sweep_count(15);
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        for (Layout layout = LAYOUT_MOODLE; layout <= LAYOUT_FOLDERS; layout++) {
            const ArenaMark mark = arena_mark(test_arena());
            try_course(layout, seed);
            arena_release(test_arena(), mark);
        }
    }
}
