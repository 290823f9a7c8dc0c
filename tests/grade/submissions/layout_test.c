#include "grade/classes.h"
#include "grade/submissions/matching.h"

static const char RUBRIC[] = "due = 2026-03-01 23:59\n[A]\nlab = subtractive\n[F]\nlab = fm\n";

/* "layout: label#id[ late] file file; …" */
static const char *described(Classroom *classroom)
{
    Error error;
    cr_assert(classroom_settle(test_arena(), classroom, &error));
    Text text = text_new(test_arena());
    text_printf(&text, "%s:", layout_name(test_arena(), classroom->layout));
    for (size_t s = 0; s < classroom->students.count; s++) {
        const Student *student = &classroom->students.at[s];
        text_printf(&text, " %s#%s%s", student->label, student->id, student->late ? " late" : "");
        for (size_t i = 0; i < classroom->rubric->items.count; i++) {
            text_printf(&text, " %s",
                        student->grades[i].file ? student->grades[i].file->name : "-");
        }
        text_add(&text, ";");
    }
    for (size_t f = 0; f < classroom->strays.count; f++) {
        text_printf(&text, " ?%s", classroom->strays.at[f].name);
    }
    return text.at;
}

Test(layout, each_is_recognised)
{
    static const char *const CASES[][2] = {
        {"S One_7_assignsubmission_file/A.wav|S_2_8_assignsubmission_file_/x/f.MAT|S "
         "One_9_assignsubmission_file_A.csv|"
         "Z_10_assignsubmission_onlinetext/onlinetext.html|index.html",
         "moodle: S One (7)#7 A.wav -; S One (9)#9 A.csv -; S_2#8 - x/f.MAT; Z#10 - -; "
         "?index.html"},
        {"Lab/one_LATE_11_901_A.wav|Lab/one_late_11_905_A-1.wav|Lab/two_12_902_w.zip/F.wav|Lab/"
         "x_13_text.html|Lab/notes.txt",
         "canvas: one#11 late A-1.wav -; two#12 - w.zip/F.wav; x#13 - -; ?Lab/notes.txt"},
        {"L_3_s_1_attempt_2026-03-01-23-59-59.txt=Name: S (the first) "
         "(s_1)|L_3_s_1_attempt_2026-03-01-23-59-59_A.wav|"
         "L_3_s_2_attempt_2026-03-01-10-00-00_A.wav|L_3_s_2_attempt_2026-03-02-00-00-00_F.wav",
         "blackboard: S (the first)#s_1 A.wav -; s_2#s_2 late - F.wav;"},
        {"Lab_1_100_u1_attempt_2026-03-01-10-00-00_A.wav|Lab_1_100_u2_attempt_2026-03-01-10-00-00_"
         "A.wav",
         "blackboard: u1#u1 A.wav -; u2#u2 A.wav -;"},
        {"c/|c/s1/|c/s1/A.wav|c/s2.zip/in/F.wav|c/s3/|c/s4.zip|c/A.wav",
         "folders: s1#s1 A.wav -; s2#s2 - s2.zip/in/F.wav; s3#s3 - -; s4#s4 s4.zip s4.zip; "
         "?c/A.wav"},
        {"s1/lab_1_200_A.wav|s2/A.wav", "folders: s1#s1 - -; s2#s2 A.wav -;"},
        {"one_1_5_A.wav|two_2_6_F.wav", "canvas: one#1 A.wav -; two#2 - F.wav;"},
        {"s_11_901_A.wav|s_11_902_A-50.wav|s_11_903_F-12.wav|t_12_904_A-2.wav|t_12_905_A-90.wav",
         "canvas: s#11 A.wav F-12.wav; t#12 A-2.wav -;"},
        {"s1/A.wav|s1/F.wav", "folders: s1#s1 A.wav F.wav;"},
        {"A.wav|code/main.m|old/A.wav", "single: own#own A.wav -;"},
        {"out/fm/F.wav|out/subtractive/A.wav",
         "single: own#own out/subtractive/A.wav out/fm/F.wav;"},
        {"fm/F.wav|note/A.wav|effects/b4.wav", "single: own#own note/A.wav fm/F.wav;"},
        {"Melody/A.wav|s1/A.wav", "folders: Melody#Melody A.wav -; s1#s1 A.wav -;"},
        {"work.zip/A.wav", "single: own#own work.zip/A.wav -;"},
        {"anon_aB3xZ_901_A.wav|LATE_anon_ab3xz_902_A.wav|anon_12345_903_F.wav|anon_55555_904_905_x",
         "canvas: anon#55555 - -; anon_12345#anon_12345 - F.wav; anon_aB3xZ#anon_aB3xZ A.wav -; "
         "anon_ab3xz#anon_ab3xz late A.wav -;"},
        {"team_1_101_901_A.wav|team_2_LATE_102_902_A.wav|s_103_903_2026_fm_F.wav|s_103_904_A-"
         "0a1b2c3d-1111-4222-8333-444455556666.wav",
         "canvas: s#103 A-0a1b2c3d-1111-4222-8333-444455556666.wav 2026_fm_F.wav; team_1#101 A.wav "
         "-; team_2#102 late A.wav -;"},
        {"Default group_assignsubmission_file/A.wav|Team 1_31_assignsubmission_file_F.wav",
         "moodle: Default group#Default group A.wav -; Team 1#31 - F.wav;"},
        {"L [2]_u1_poging_2026-03-02-10-00-00_A.wav|L [2]_u2_poging_2026-03-01-10-00-00_A.wav",
         "blackboard: u1#u1 late A.wav -; u2#u2 A.wav -;"},
        {"my_own_take_2026-03-01-10-00-00_fm_F.wav",
         "single: own#own - my_own_take_2026-03-01-10-00-00_fm_F.wav;"},
        {"71-8 - S One - Mar 1, 2026 1259 AM/A.wav|71-8 - S One - Mar 1, 2026 1259 AM/F.wav|71-8 - "
         "S One - Mar 1, 2026 1201 PM/a.wav|"
         "72-8 - Mar - Two - 2 maart 2026 0001 - x - fm F.wav|index.html",
         "brightspace: Mar - Two#72 late - x - fm F.wav; S One#71 a.wav F.wav; ?index.html"},
        {"a.tar.gz/A.wav|b.7z/x/A.wav|c.RAR|d.npz",
         "folders: a#a a.tar.gz/A.wav -; b#b b.7z/x/A.wav -; c#c c.RAR c.RAR; ?d.npz"},
        {"lab_1_2_fm_F.wav", "single: own#own - lab_1_2_fm_F.wav;"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        cr_expect_str_eq(described(gathered(RUBRIC, CASES[i][0], false)), CASES[i][1], "%s",
                         described(gathered(RUBRIC, CASES[i][0], false)));
    }
    cr_assert_str_eq(described(gathered(RUBRIC, "mine/A.wav", true)),
                     "single: own#own mine/A.wav -;");
}

Test(layout, files_find_their_items)
{
    static const char TWO_EFFECTS[] = "lab = effects\n[fuzz]\n[overdrive-tremolo-fuzz]\n";
    static const char TWINS[] =
        "[low]\nlab = harmonics\ncase = clarinet\n[clarinet]\nlab = additive\n";
    static const char *const CASES[][3] = {
        {RUBRIC, "A.m|A.spectrum.csv|data.wav|part-a.wav|AA.wav|f.png", "- -"},
        {RUBRIC, "A.csv|A.spectrum.csv|A.wav|A (1).wav|στ.WAV", "A.wav στ.WAV"},
        {RUBRIC, "A.wav|Subtractive_A.mat|F.samples.csv", "Subtractive_A.mat F.samples.csv"},
        {RUBRIC, "Α.wav.wav|F (2).wav", "Α.wav.wav F (2).wav"},
        {RUBRIC, "A-1.wav|F-50.wav", "- -"},
        {TWO_EFFECTS, "fuzz.xlsx|fuzz.mp4|my fuzz.wav", "my fuzz.wav -"},
        {RUBRIC, "A.amr|F.wav.gz|F.asv", "A.amr F.wav.gz"},
        {RUBRIC, "A.amr|A.xlsx|A.npy|F.webm", "A.npy F.webm"},
        {"lab = fm\n[Łódź]\ncase = D\n[straße]\ncase = D\n", "ŁÓDZ\u0301.wav|STRASSE.wav",
         "ŁÓDZ\u0301.wav STRASSE.wav"},
        {TWO_EFFECTS, "my_overdrive_tremolo_fuzz.wav", "- my_overdrive_tremolo_fuzz.wav"},
        {TWO_EFFECTS, "lab5 fuzz.wav|unfuzz.wav", "lab5 fuzz.wav -"},
        {TWINS, "clarinet.wav", "- clarinet.wav"},
        {TWINS, "additive/clarinet.wav|harmonics/clarinet.wav",
         "harmonics/clarinet.wav additive/clarinet.wav"},
        {"lab = fm\nfile = all.mat, B.*\n[D]\n[E]\n", "ALL.mat|D.wav|B.m", "ALL.mat ALL.mat"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *found = described(gathered(CASES[i][0], CASES[i][1], false));
        cr_expect_str_eq(found, string_printf(test_arena(), "single: own#own %s;", CASES[i][2]),
                         "%s", found);
    }
}

Test(layout, pages_have_safe_and_distinct_names)
{
    Classroom *classroom = gathered(RUBRIC, "a b/A.wav|A B/A.wav|a:b/A.wav|<>/A.wav", false);
    described(classroom);
    static const char *const PAGES[] = {"student", "A-B", "a-b.2", "a-b.3"};
    for (size_t s = 0; s < COUNT_OF(PAGES); s++) {
        cr_assert_str_eq(classroom->students.at[s].page,
                         string_printf(test_arena(), "feedback/%s.html", PAGES[s]));
    }
}

Test(layout, subfolders_are_one_student_unless_they_repeat)
{
    static const char *const CASES[][2] = {
        {"w/Filters/A.wav|w/Chowning/F.wav", "single"},
        {"w/part 1/A.wav|w/part 2/A.wav|w/README.md", "single"},
        {"Oscillators/saw.m|Shaping/adsr.m|Shaping/plot.png", "single"},
        {"w/Ασκηση 1/main.m|w/Ασκηση 2/main.m", "single"},
        {"matlab/A.m|python/A.py|notes/a.ipynb", "single"},
        {"Renders/A.wav|Renders/F.wav|Listings/main.m", "single"},
        {"2026001_code/note.m|2026001_sounds/A.wav", "single"},
        {"old/A.wav|Handed in/A.wav", "single"},
        {"ann/A.wav|bob/x/A.csv", "folders"},
        {"ann/A.wav|bob/untitled.wav", "folders"},
        {"ann/note.m|ann/adsr.m|bob/code/Note.m|bob/code/adsr.m|bob/x.m", "folders"},
        {"2026001/one.ipynb|2026002/two.py", "folders"},
        {"ann.zip/one.m|bob.tgz/two.m", "folders"},
        {"a/1.m|b/2.m|c/3.m|d/4.m|e/5.m|g/6.m|h/7.m|i/8.m|j/9.m", "folders"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(CASES); i++) {
        const Classroom *classroom = gathered(RUBRIC, CASES[i / 2][0], i % 2);
        const bool one = string_equal(CASES[i / 2][1], "single");
        cr_expect_eq(classroom->students.count == 1, one, "%s", CASES[i / 2][0]);
        cr_expect(i % 2 == 0 || classroom_is_one_student(classroom) == one, "%s", CASES[i / 2][0]);
    }
    ASSERT_CONTAINS(gathered(RUBRIC, CASES[0][0], true)->warnings.at[0], "add --layout folders");
}

Test(layout, a_class_that_would_pass_for_one_student_is_refused)
{
    static const char *const CASES[][2] = {
        {"u1~~A.wav|u2~~A.wav|u3~~A.wav|list.html", "3 files could answer A"},
        {"A (ann).wav|A (bob).wav", "--layout single"},
        {"w/u1_fm_F.wav|w/u2_fm_F.wav|w/u3_fm_F.wav", "3 files could answer F"},
        {"A.wav|A (1).wav|A (2).wav", "3 files for A"},
        {"Monday/ann/A.wav|Monday/bob/A.wav|Friday/cy/A.wav|Friday/di/A.wav", "--layout folders"},
        {"A.wav|A.csv|A.mat|A.spectrum.csv|x-A.wav|y-A.wav|z-A.wav", ""},
        {"A.spectrum.csv|A.waveform.csv|A.partials.csv", ""},
        {"ann/1/A.wav|ann/2/A.wav|ann/3/A.wav|bob/A.wav|cy/A.wav", ""},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Classroom *classroom = gathered(RUBRIC, CASES[i][0], true);
        Error error = {0};
        cr_expect_eq(classroom_decide(test_arena(), classroom, NULL, &error), *CASES[i][1] == '\0',
                     "%s", CASES[i][0]);
        ASSERT_CONTAINS(error.message, CASES[i][1]);
        classroom->layout_found = false;
        cr_expect(classroom_decide(test_arena(), classroom, NULL, &error));
    }
}

Test(layout, a_copy_is_known_by_its_original)
{
    static const char *const CASES[][2] = {
        {"x/note-2.m", "x/note.m"}, {"A-50-1.wav", "A-50.wav"}, {"A-50 (1).wav", "A-50.wav"},
        {"A (1)-3.wav", "A.wav"},   {"w-1.tar.gz", "w.tar.gz"}, {"a-1/b-.m", "a-1/b-.m"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        cr_expect_str_eq(original_path(test_arena(), CASES[i][0], LAYOUT_CANVAS), CASES[i][1]);
    }
}
