#include "grade/classes.h"

static const char RUBRIC[] = "due = 2026-03-01 23:59\n[A]\nlab = subtractive\n[F]\nlab = fm\n";
static const char MOODLE[] = "S_7_assignsubmission_file/A.wav";
static const char CANVAS[] = "s_7_900_A.wav";
static const char BLACKBOARD[] = "L_u1_attempt_2026-03-01-10-00-00_A.wav";

Test(roster, only_the_grades_change)
{
    const struct {
        const char *paths;
        TextFormat format;
        RosterOptions options;
        const char *sheet, *before, *after; /* the sheet has @ where these stand */
    } cases[] = {
        {MOODLE,
         {CHARSET_UTF8, true, "\r\n"},
         {0},
         "Identifier,\"Full name\",Grade,\"Feedback comments\",X\n\"Participant "
         "77\",\"a\nb\",1,kept,\n\n\"Participant 7\",\"=\"\"S\"\"\",@, x \n,,\n",
         ",\"old,\nlines\"",
         "1.5,\"A (-0.5): No π, < b>.\""},
        {MOODLE,
         {CHARSET_WINDOWS_1252, false, "\r\n"},
         {"ID", "Bewertung", "4"},
         "sep=;\nID;Bewertung;Bestwertung;Kommentar\nTeilnehmer/in8;;2,00;ü\nTeilnehmer/in7;@",
         ";2,00",
         "1,5;2,00;\"A (-0.5): No pi, < b>.\""},
        {CANVAS,
         {CHARSET_UTF8},
         {.out_of = 10000},
         "Student,ID,Section,Lab (5),Current Score\n    Points Possible,,,10.00,(read only)\n\"S, "
         "One\",7,A,@,3\n",
         "",
         "7.5"},
        {CANVAS,
         {CHARSET_UTF8},
         {.grade_column = "lab 2", .zero_missing = true},
         "Student,ID,Section,Lab 1 (5),Lab 2 (6)\nS,7,A,9,EX\nT,8,A,9,@\n",
         "",
         "0"},
        {BLACKBOARD,
         {CHARSET_UTF16LE, true, "\r\n"},
         {0},
         "\"Last Name\"\t\"Username\"\t\"Total [Total Pts: up to 2 Score] |4\"\t\"L [Total Pts: 2 "
         "Score] |5\"\n\"学生\"\t\"U1\"\t\"\"\t@\n",
         "\"Needs Grading\"",
         "\"1.5\""},
        {"Zoé One/A.wav|b/A.wav",
         {CHARSET_UTF8},
         {0},
         "ID,Name@",
         "\n1,Zoe\u0301 One\n2\n",
         ",Grade\n1,Zoe\u0301 One,1.5\n2,,\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *sheet = cases[i].sheet;
        const int length = (int)strcspn(sheet, "@");
        Text both[2];
        for (size_t side = 0; side < 2; side++) {
            both[side] = text_encode(test_arena(),
                                     string_printf(test_arena(), "%.*s%s%s", length, sheet,
                                                   side == 0 ? cases[i].before : cases[i].after,
                                                   sheet + length + 1),
                                     cases[i].format);
        }
        const Text result = outcome_of(RUBRIC, cases[i].paths, both[0], cases[i].options).sheet;
        cr_expect(result.count == both[1].count && memcmp(result.at, both[1].at, result.count) == 0,
                  "case %zu: %s", i, result.at);
    }
}

static const char LAB_3[] =
    "title = Lab 3\ndue = 2026-03-01\nlate-penalty = 50%\n[A]\nlab = subtractive\npoints = 10\n";

typedef struct {
    const char *paths, *sheet;
    const char *expected; /* part of the filled sheet, or of the error */
    RosterOptions options;
    const char *groups;
    const char *warning; /* part of one; NULL when there is to be none, and "" for any */
} SheetCase;

static void try_cases(const SheetCase *cases, size_t count)
{
    for (const SheetCase *each = cases; each < cases + count; each++) {
        RosterOptions options = each->options;
        const Input groups = text_input("g.csv", each->groups != NULL ? each->groups : "");
        options.groups = each->groups != NULL ? &groups : NULL;
        const ClassOutcome outcome = outcome_of(
            LAB_3, each->paths, text_encode(test_arena(), each->sheet, (TextFormat){0}), options);
        const char *warnings = string_join(test_arena(), outcome.classroom->warnings, "\n");
        cr_expect_not_null(strstr(outcome.sheet.at, each->expected), "%s\n%s\ngave %s", each->paths,
                           each->sheet, outcome.sheet.at);
        cr_expect(outcome.refused ||
                      (each->warning == NULL ? *warnings == '\0'
                                             : strstr(warnings, each->warning) != NULL),
                  "%s\n%s\nwarned: %s", each->paths, each->sheet, warnings);
    }
}

#define CANVAS_HEAD "Student,ID,Section,"
#define MOODLE_HEAD "Identifier,Full name,Status,"
#define TEAMS "Team A_31_assignsubmission_file/A.wav=4|Team B_32_assignsubmission_file/A.wav=6"
#define NAMESAKES \
    "71-8 - Sam Lee - Mar 1, 2026 926 PM/A.wav=4|72-8 - Sam Lee - Mar 1, 2026 927 PM/A.wav=6"
#define BRIGHT_SHEET                                                                       \
    "Username,Last Name,First Name,Lab 3 Points Grade <Numeric MaxPoints:10>,End-of-Line " \
    "Indicator\n#u1,Lee,Sam,,#\n#u2,Lee,Sam,,#\n"

Test(roster, the_grade_finds_its_column)
{
    static const SheetCase CASES[] = {
        {CANVAS, CANVAS_HEAD "Lab 3 (prelab) (4),Lab 3 (5),Lab 30 (6)\nS,7,A,1,,2\n",
         "A,1,1.5,2\n"},
        {CANVAS,
         CANVAS_HEAD "HW (pre) (4),HW (5)\nS,7,A,1,\n",
         "A,1,1.5\n",
         {.grade_column = "hw"}},
        {CANVAS,
         CANVAS_HEAD "Lab 10 (4)\nS,7,A,\n",
         "has no column \"Lab 1\"",
         {.grade_column = "Lab 1"}},
        {CANVAS, CANVAS_HEAD "Lab 3 (4),Lab 3 (5)\nS,7,A,,\n",
         "which assignment this is: Lab 3 (4); Lab 3 (5)"},
        {CANVAS, CANVAS_HEAD "L1 (5),L2 (6)\nS,7,A,,\n",
         "which assignment this is: L1 (5); L2 (6)"},
        {CANVAS, CANVAS_HEAD "Lab 2 (5)\nS,7,A,\n", "which assignment this is: Lab 2 (5)"},
        {CANVAS, CANVAS_HEAD "Score,Tones (5)\nS,7,A,,\n", "which assignment this is"},
        {CANVAS, CANVAS_HEAD "Tones (5)\nS,7,A,9\n", "A,1.5\n", .warning = "holds grades already"},
        {CANVAS,
         "LastName,FirstName,ID,SIS Login ID,Section,Notes,Final Score (2026)\nS,One,7,s,A,,\n",
         "(2026),Lab 3\nS,One,7,s,A,,,1.5\n", .warning = "one is added"},
        {BLACKBOARD,
         "Username,Overall Grade [Total Pts: 10 Letter] |1,Sum [Total Pts: up to 9 Score] |2,Room "
         "[Total Pts: 0 Text] |3,\"FM [b] [Total Pts: 1,000 Score] |4\"\nu1,,,,\n",
         "u1,,,,1.5\n", .warning = "--out-of 1000 scales"},
        {BLACKBOARD, "Username;K [Punten: 10 Score] |1;L [Punten: 10 Score] |2\nu1;7.5;\n",
         "u1;7.5;1.5\n", .warning = ""},
        {BLACKBOARD, "Username,Lab 3 [Total Pts: 10 Score] |1,L [Total Pts: 10 Score] |2\nu1,,\n",
         "which assignment this is"},
        {"a/A.wav", "ID,Grade,Score\na,,\n", "which assignment this is: Grade; Score"},
        {"a/A.wav", "ID,Lab 2,Lab 3\na,,\n", "a,,1.5\n", .warning = "no work counts as late"},
        {"a/A.wav", "ID,ID,Grade\na,b,\n", "2 columns titled \"ID\"; give --id-column the number"},
        {"a/A.wav", "ID,Name,Mail,Grade\na,Lee, Ann,,\nb,B,,\n",
         "line 2: has a cell more than the header"},
        {MOODLE, "Kennung,Bewertung\n7,\n", "say with --id-column"},
        {MOODLE, "Identifier,Bewertung\nParticipant 7,\n", "say with --grade-column"},
        {MOODLE, MOODLE_HEAD "Grade,Scale\nParticipant 7,S,,,\"Fail\nPass\"\n",
         "on a scale (Fail, Pass)"},
        {MOODLE,
         "ID,Bewertung,X\nTeilnehmer/in7,,\"gut\nschlecht\"\n",
         "on a scale",
         {"ID", "Bewertung"}},
        {CANVAS, "Student,ID,Section\nS,7,A\nT,007,B\n", "line 3: 7 stands on line 2 too"},
        {CANVAS, "Student,ID,Section\nS,1.2E+10,A\n",
         "line 2: \"1.2E+10\" under ID is not a number"},
        {BLACKBOARD, "Username,L [Total Pts: 10 Percentage] |1\nu1,\n", "u1,1.5",
         .warning = "not shown in points"},
        {MOODLE, MOODLE_HEAD "Grade,Maximum grade\nParticipant 7,S,,2.5E+00,1.0E+01\n",
         ",1.5,1.0E+01"},
        {BLACKBOARD, "Username,Grade\n", "lists no students"},
    };
    try_cases(CASES, COUNT_OF(CASES));
}

Test(roster, a_cell_that_is_not_understood_stays)
{
    static const SheetCase CASES[] = {
        {CANVAS,
         CANVAS_HEAD "Lab 3 (5)\nS,7,A,EX\nT,8,A,N/A\nU,9,A,8.50\nV,10,A,-\n",
         "A,EX\nT,8,A,N/A\nU,9,A,8.50\nV,10,A,0\n",
         {.zero_missing = true},
         .warning = "keeps \"EX\""},
        {CANVAS, CANVAS_HEAD "Lab 3 (5)\nS,7,A,EX\n", "A,1.5\n", {.replace = "tbd|ex"}},
        {"a/A.wav", "ID,Status,Grade,Feedback\na,,=B9,ill\n", "a,,=B9,ill\n",
         .warning = "--replace"},
        {BLACKBOARD,
         "Username,Grade\nu1,In Progress\nu2,Needs Grading\n",
         "u1,1.5\nu2,Needs Grading\n",
         {.zero_missing = true}},
        {"a/A.wav", "ID,Status,Grade,X\r\nb,,,\"1\n2\"\r\na,,,\"3\r4\"\nc\r",
         "b,,,\"1\n2\"\r\na,,1.5,\"3\r4\"\nc\r"},
        {MOODLE, MOODLE_HEAD "Grade,Grade can be changed\nParticipant 7,S,,,No\n", ",1.5,No",
         .warning = "will skip 1 row"},
    };
    try_cases(CASES, COUNT_OF(CASES));
}

Test(roster, a_status_tells_of_lateness_and_drafts)
{
#define STATUS(text) MOODLE, MOODLE_HEAD "Grade\nParticipant 7,S," text ",\n"
    static const SheetCase CASES[] = {
        {STATUS("Zur Bewertung abgegeben - 2 Stunden zu spät"), ",0.75\n"},
        {STATUS("Remis pour évaluation - En retard de 3 jours"), ",0.75\n"},
        {STATUS("Zur Bewertung abgegeben - Verlängert bis 3. März 2026"), ",1.5\n"},
        {STATUS("Submitted for grading - Graded"), ",1.5\n"},
        {STATUS("Palautettu - 2 tuntia myöhässä"), "say with --late-word"},
        {STATUS("Palautettu - 2 tuntia myöhässä"), ",0.75\n", {.late_word = "MYÖHÄSSÄ"}},
        {STATUS("Palautettu - 2 tuntia myöhässä"),
         ",1.5\n",
         {.late_word = "mistyped"},
         .warning = "may mean that the work is late"},
        {STATUS("Draft (not submitted)"), ",1.5\n", .warning = "unless you add --skip-drafts"},
        {STATUS("Entwurf (nicht abgegeben)"),
         "abgegeben),\n",
         {.skip_drafts = true},
         .warning = "1 draft"},
        {"a/A.wav", "ID,Status,Grade\na,not late,\n", ",1.5\n"},
        {"a/A.wav|b/A.wav",
         "ID,Status,Grade\na,Not late,\nb,Late,\n",
         "late,1.5\nb,Late,0.75\n",
         {.late_word = "late"}},
        {"a/A.wav|b/A.wav",
         "ID,Status,Grade\na,nicht zu spät,\nb,zu spät,\n",
         "spät,1.5\nb,zu spät,0.75\n",
         {.late_word = "spät"}},
        {"a/A.wav", "ID,Status,Grade\na,verspätet,\n", ",1.5\n", .warning = "--late-word"},
        {"a/A.wav", "ID,Status,Grade\na,,\nb,Submitted,\n", ",1.5\n", .warning = "nothing from b"},
        {"71-8 - A B - 1 марта 2026 926/A.wav", "ID,Name,Grade\na,A B,\n", ",1.5\n",
         .warning = "is not understood"},
    };
    try_cases(CASES, COUNT_OF(CASES));
}

Test(roster, work_finds_its_row)
{
    static const SheetCase CASES[] = {
        {"łucja/A.wav=4|ΦΟΙΤΗΤΗΣ/A.wav=5|IŞIK/A.wav=6",
         "ID,Status,Grade\nŁucja,,\nΦοιτητής,,\nışık,,\n", "Łucja,,4\nΦοιτητής,,5\nışık,,6\n"},
        {"weiss/A.wav=4|Weiß/A.wav=5", "ID,Status,Grade\nweiß,,\nWeiss,,\n", "weiß,,5\nWeiss,,4\n"},
        {"00123/A.wav=4|Lee_Ann/A.wav=5", "ID,Name,Status,Grade\n123,B,,\n9,Ann Lee,,\n",
         "B,,4\n9,Ann Lee,,5\n"},
        {"Sam Lee/A.wav|x/A.wav", "ID,Name,Grade\nu1,Sam Lee,\nu2,Sam Lee,\n",
         "could be that of u1 (line 2), u2 (line 3)"},
        {"u1/A.wav|Sam Lee/A.wav", "ID,Name,Grade\nu1,Sam Lee,\n", "u1 could have the work of"},
        {"5/A.wav|6/A.wav", "ID,SIS ID,Grade\n5,6,\n6,5,\n", "say with --id-column"},
        {"5/A.wav=4|6/A.wav=6",
         "ID,SIS ID,Status,Grade\n5,6,,\n6,5,,\n",
         "5,6,,6\n6,5,,4\n",
         {"SIS ID"}},
        {"a/A.wav|y/A.wav", "ID,Grade\na,\n", "a,1.5", .warning = "the work of y fits no row"},
        {"x/A.wav|y/A.wav", "ID,Grade\na,\n", "no row fits any of the work"},
        {"a/A.wav|y/A.wav",
         "ID,Status,Grade\na,,\nb,,\n",
         "b,,0\n",
         {.zero_missing = true},
         .warning = "may give 0 to its author"},
        {"L_a_x_attempt_2026-03-01-10-00-00_A.wav=4|L_a_y_attempt_2026-03-01-10-00-00_A.wav=6",
         "Username,Grade\na_x,\na_y,\n", "a_x,4\na_y,6\n"},
        {"L_a_x_attempt_2026-03-01-10-00-00_A.wav|L_a_y_attempt_2026-03-01-10-00-00_A.wav",
         "Username,Grade\na_x,\nx,\n", "could be that of"},
        {"A One_1_assignsubmission_file/A.wav",
         MOODLE_HEAD "Grade\nParticipant 1,A Two,,\nParticipant 2,A One,,\n",
         "of another assignment"},
        {"Wang Wei_1_assignsubmission_file/A.wav", MOODLE_HEAD "Grade\nParticipant 1,王伟,,\n",
         "--trust-ids"},
        {"Wang Wei_1_assignsubmission_file/A.wav",
         MOODLE_HEAD "Grade\nParticipant 1,王伟,,\n",
         ",1.5\n",
         {.trust_ids = true}},
        {"Participant_1_assignsubmission_file/A.wav", MOODLE_HEAD "Grade\nParticipant 1,A One,,\n",
         ",1.5\n"},
        {NAMESAKES, BRIGHT_SHEET, "the row 71,#u1"},
        {NAMESAKES, BRIGHT_SHEET, "Sam,6,#\n#u2,Lee,Sam,4,#\n", .groups = "group,student\n71,u2\n"},
        {"1-8 - u2 Sam Lee - Mar 1, 2026 926 PM/A.wav", BRIGHT_SHEET,
         "Sam,,#\n#u2,Lee,Sam,1.5,#\n"},
        {NAMESAKES, "OrgDefinedId,Grade,End-of-Line Indicator\n#72,,#\n", "first and last names"},
        {"anon_aB3xZ_901_A.wav|anon_Qw7Rt_902_A.wav", CANVAS_HEAD "Lab 3 (5)\nS,7,A,\n",
         "the download is anonymous"},
    };
    try_cases(CASES, COUNT_OF(CASES));
}

Test(roster, a_groups_work_reaches_its_members)
{
#define GROUP_WORK                          \
    "team_1_7_901_A.wav=4|b_9_902_A.wav=6", \
        CANVAS_HEAD "Lab 3 (5)\n\"Lee, Ann\",7,A,\n\"Wu, Bo\",8,A,\nC,9,A,\nD,1,A,\n"
#define BY_GROUPS "7,A,4\n\"Wu, Bo\",8,A,4\nC,9,A,6\nD,1,A,6\n"
    static const SheetCase CASES[] = {
        {TEAMS,
         MOODLE_HEAD "Group,Grade\nParticipant 32,S,,Team_A,\nParticipant 31,T,,Team "
                     "C,\nParticipant 5,U,,Team: B,\n",
         "Team_A,4\nParticipant 31,T,,Team C,\nParticipant 5,U,,Team: B,6\n"},
        {TEAMS, MOODLE_HEAD "Grade\nParticipant 32,S,,\n", "--groups FILE"},
        {TEAMS, "Identifier,Grade\nParticipant 32,\n", "--groups FILE"},
        {"Rot_1_assignsubmission_file/A.wav",
         "Identifier,Ryhmä,Grade\nParticipant 1,Blau,\nParticipant 2,Rot,\n", "--group-column"},
        {"Rot_1_assignsubmission_file/A.wav",
         "Identifier,Ryhmä,Grade\nParticipant 1,Blau,\nParticipant 2,Rot,\n",
         "Blau,\nParticipant 2,Rot,1.5\n",
         {.group_column = "2"},
         .warning = ""},
        {MOODLE, MOODLE_HEAD "Group,Grade\nParticipant 7,S,,S,\nParticipant 8,T,,S,\n",
         "S,1.5\nParticipant 8,T,,S,\n"},
        {GROUP_WORK, "7,A,4\n\"Wu, Bo\",8,A,\n", .warning = "--groups FILE lists the members"},
        {GROUP_WORK, "not the 0 of --zero-missing", {.zero_missing = true}},
        {GROUP_WORK, BY_GROUPS,
         .groups = "name,canvas_user_id,group_name,canvas_group_id\nx,7,Team_1,9\nx,8,Team_1,9\nx,"
                   "9,B,1\nx,1,B,1\n",
         .warning = ""},
        {GROUP_WORK, BY_GROUPS, .groups = "7;Team_1\n8;team_1\n9;Other\n1;Other\n", .warning = ""},
        {GROUP_WORK, BY_GROUPS,
         .groups = "Team,Member 1,Member 2\nTeam_1,Ann Lee,\"Wu, Bo\"\nB,9,d\n", .warning = ""},
        {GROUP_WORK, BY_GROUPS, .groups = "Group,Members\nTeam_1,\"7, 8\"\nB,9; 1; 55\n",
         .warning = "not in s.csv: 55"},
        {GROUP_WORK, "line 3: 7 is in both X and Y", .groups = "group,id\nX,7\nY,7\n"},
        {GROUP_WORK, "is not listed in that group", .groups = "group,id\nB,8\nTeam_1,7\n"},
        {GROUP_WORK, "could have the work of", .groups = "group,id\nX,7\nX,8\nX,9\n"},
        {GROUP_WORK, "names no student", .groups = "group,id\nX,70\n"},
        {GROUP_WORK, "say with --group-column", .groups = "who,room,table\n7,X,Y\n"},
        {NAMESAKES, BRIGHT_SHEET, "name the member by their id",
         .groups = "group,student\nX,u1\nX,Sam Lee\n"},
        {"Team 11/A.wav|x/A.wav", "ID,Group,Grade\na,Team 1.1,\nb,Team 1-1,\n",
         "could be that of the group"},
    };
    try_cases(CASES, COUNT_OF(CASES));
}
