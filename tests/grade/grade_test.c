/* The commands, from end to end. */
#include "grade/grading.h"

TestSuite(grade, .init = write_material);

static double number_at(json_t *object, const char *key)
{
    cr_assert(json_is_number(json_object_get(object, key)), "no %s", key);
    return json_number_value(json_object_get(object, key));
}

static json_t *element(json_t *object, const char *key, size_t index)
{
    return json_array_get(json_object_get(object, key), index);
}

Test(grade, a_moodle_zip_loses_nothing_whatever_the_workers_and_locale)
{
    require_zips();
    scratch_file(
        "sheet.csv",
        "Identifier,Full name,Status,Grade,Maximum Grade\n"
        "Participant 1,Φοιτητής,Submitted - 2 hours late,,100\nParticipant 2,=<b>学生,,,100\n"
        "Participant 3,Twin,,,100\nParticipant 4,Twin,,,100\nParticipant 5,Absent,,,100\n");
    const Run run =
        run_well("m=_assignsubmission_file; put right.csv d/Φοιτητη\u0301ς_1$m/one.csv; put "
                 "right.csv d/Φοιτητη\u0301ς_1$m/TWO.txt\n"
                 "put right.csv in/one.csv; put right.csv in/.two.csv; put right.csv in/tow.csv; "
                 "zip -qr inner.zip in\n"
                 "put inner.zip in/deep.zip; zip -q inner.zip in/deep.zip; put inner.zip "
                 "\"d/=<b>学生_2$m/w.zip\"\n"
                 "head -c 900 inner.zip > cut; put cut d/Twin_3$m/w.zip; put cut "
                 "d/Twin_4$m/one.wav; put right.csv d/Twin_4$m/two.csv\n"
                 "put right.csv d/New_6$m/two.csv; ln -s two.csv d/New_6$m/one.csv; put cut "
                 "d/stray.wav; put cut d/__MACOSX/x\n"
                 "(cd d && zip -qry ../d.zip .)\n"
                 "LC_ALL=C synthlab grade r.ini d.zip --roster sheet.csv -o a --jobs 1 --no-plots\n"
                 "LC_ALL=C.UTF-8 synthlab grade r.ini d --roster sheet.csv -o b --jobs 5 "
                 "--no-plots; diff -r a b");
    cr_assert_str_eq(written("a/grades.csv"),
                     "student,score,max_score,one,two,late_penalty,id,remarks,feedback\n"
                     "'=<b>学生,6,10,6,0,0,2,,feedback/b-学生_2.html\n"
                     "Absent,0,10,0,0,0,5,no submission,feedback/Absent_5.html\n"
                     "New,4,10,0,4,0,6,not in the roster,feedback/New_6.html\n"
                     "Twin (3),0,10,0,0,0,3,,feedback/Twin_3.html\n"
                     "Twin (4),4,10,0,4,0,4,,feedback/Twin_4.html\n"
                     "Φοιτητής,9,10,6,4,1,1,late,feedback/Φοιτητής_1.html\n");
    cr_assert_str_eq(run_well("tail -n +2 a/files.csv | wc -l | tr -d ' '").out, "11\n");
    ASSERT_CONTAINS(written("a/files.csv"), "stray.wav,,,matches no student");
    ASSERT_CONTAINS(written("a/files.csv"), "w.zip/in/tow.csv,'=<b>学生,,matches no item");
    ASSERT_CONTAINS(written("a/files.csv"), "a zip within a zip");
    ASSERT_CONTAINS(written("a/feedback/Twin_3.html"),
                    "w.zip: is not a zip archive, or is cut short");
    ASSERT_CONTAINS(written("a/feedback/New_6.html"), "one.csv: is a link");
    ASSERT_CONTAINS(written("a/index.html"), ">=&lt;b&gt;学生</a>");
    ASSERT_CONTAINS(written("a/gradebook.csv"), "late,9,100\nParticipant 2,=<b>学生,,6,100\n");
    ASSERT_CONTAINS(run.err, "--out-of 100 scales them");
}

Test(grade, a_name_that_starts_with_a_dot_is_no_dotfile)
{
    run_well("put right.csv 'c/. Solo_1_assignsubmission_file/one.csv'; put right.csv "
             "c/._S_2_assignsubmission_file; synthlab grade r.ini c --no-plots");
    cr_assert_str_eq(run_well("cut -d, -f1,2 out/grade/grades.csv").out,
                     "student,score\n. Solo,6\n");
}

Test(grade, each_lost_point_has_its_line)
{
    const Run run =
        run_well("put wrong.csv c/s_late_1_100_one.csv; put right.csv c/s_late_1_101_two.csv\n"
                 "yes 0.5 | head -c 1100000 > c/t_2_102_one.csv; put wrong.csv c/t_2_103_two.csv\n"
                 "echo 'partial = no' >> r.ini; synthlab grade r.ini c --size-limit 1 --json");
    json_t *grades = parse_json(run.out);
    for (size_t s = 0; s < 2; s++) {
        json_t *student = element(grades, "students", s);
        double left = 10 - number_at(student, "late_penalty");
        for (size_t i = 0; i < 2; i++) {
            json_t *each;
            for (size_t d = 0;
                 (each = element(element(student, "items", i), "diagnoses", d)) != NULL; d++) {
                left -= number_at(each, "lost");
            }
        }
        ASSERT_NEAR(number_at(student, "score"), left, 1e-12);
        cr_assert(s == 0 ? left > 3.6 && left < 9 : left == 0, "%g", left);
    }
    ASSERT_CONTAINS(run.out, "alpha-lacks-pi");
    ASSERT_CONTAINS(run.out, "one.csv: has 1.0 MiB, more than the limit of 1 MiB.");
    ASSERT_CONTAINS(written("out/grade/index.html"), "alpha-lacks-pi");
}

Test(grade, ten_tenths_are_full_marks_on_ones_own_folder)
{
    run_well(
        "printf 'lab = fof\\npoints = 0.1\\nfile = right.csv\\n' > t.ini\n"
        "for i in 0 1 2 3 4 5 6 7 8 9; do printf '[i%s]\\ncase = attack-1ms\\n' $i; done >> t.ini\n"
        "synthlab grade t.ini . >/dev/null; synthlab grade t.ini . --student me");
    ASSERT_CONTAINS(written("out/grade/grades.csv"), "\nme,1,1,0.1,");
    cr_assert_null(strstr(written("out/grade/files.csv"), "out/"));
    cr_assert_str_eq(run_well("ls out/grade/feedback").out, "me.html\n");
}

Test(grade, a_labs_own_output_earns_full_marks)
{
    run_well("synthlab fof --no-plots --samples -o own; synthlab grade fof own; rm "
             "own/attack-1ms.wav; synthlab grade fof own");
    const Run run = run_shell("rm own/attack-1ms.samples.csv; synthlab grade fof own");
    cr_assert_eq(run.status, 1);
    ASSERT_CONTAINS(run.out, "There is no file named attack-1ms.wav");
    ASSERT_CONTAINS(run.out, "Total: 2 / 3");
}

Test(grade, a_classmates_values_are_flagged)
{
    scratch_file("p.ini",
                 "secret = pinned\n[g]\nlab = fof\ncase = attack-1ms\ncenter = 1500..2500\n");
    scratch_file("sheet.csv", "ID,Name,Grade\na,A,\nb,B,\nc,C,\n1001,D,\n");
    cr_assert_str_eq(run_well("synthlab values p.ini --roster sheet.csv").out,
                     "student,id,g center\nA,a,1700\nB,b,1590\nC,c,2180\nD,1001,2030\n");
    write_grain("a.csv", 1700, 80);
    write_grain("d.csv", 2030, 80);
    const Run run = run_well("put a.csv c/a/g.csv; put a.csv c/b/g.csv; put d.csv c/c/g.csv\n"
                             "synthlab grade p.ini c --roster sheet.csv --no-plots");
    ASSERT_CONTAINS(written("out/grade/grades.csv"), "\nA,1,1,");
    ASSERT_CONTAINS(run.out, "B, g: fits the values of A (center = 1700)");
    ASSERT_CONTAINS(run.out, "C, g: fits the values of D (center = 2030)");
    ASSERT_CONTAINS(written("out/grade/feedback/B_b.html"), "center = 1590");
    cr_assert_null(strstr(written("out/grade/feedback/B_b.html"), "fits"));
    ASSERT_CONTAINS(run_shell("synthlab grade p.ini c/a").err, "--student ID");
}

Test(grade, trouble_comes_before_any_writing)
{
    static const char *const CASES[][2] = {
        {"bad.ini c", "bad.ini, line 2: "},
        {"three-synth c", "did you mean three-synths?"},
        {"c r.ini", "the rubric comes first"},
        {"r.ini nowhere", "nowhere: cannot read it"},
        {"r.ini empty", "holds no files"},
        {"r.ini c --layout moodle", "no student's work"},
        {"r.ini c -o c", "choose another folder"},
        {"r.ini c --out-of 5", "needs --roster"},
        {"r.ini c --roster keep/gradebook.csv -o keep", "would overwrite the input"},
    };
    run_well("put right.csv c/s/one.csv; mkdir empty keep; printf '[a]\\nlab\\n' > bad.ini; printf "
             "'ID,Grade\\ns,\\n' > keep/gradebook.csv");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const Run run = run_shell("synthlab grade %s", CASES[i][0]);
        cr_assert_eq(run.status, 2, "%s", CASES[i][0]);
        ASSERT_CONTAINS(run.err, CASES[i][1]);
    }
    cr_assert_str_eq(run_well("ls -A keep; test ! -e out").out, "gradebook.csv\n");
}

/* The stand-in for gnuplot stops the run at its last step, with every student's page written. */
Test(grade, an_interrupted_or_failed_run_leaves_the_previous_grades)
{
    scratch_file("gnuplot", "#!/bin/sh\nkill -TERM $PPID\n");
    run_well(
        "put right.csv c/s/one.csv; put right.csv c/t/one.csv; synthlab grade r.ini c --no-plots\n"
        "cp -r out before; put right.csv c/s/two.csv; chmod +x gnuplot\n"
        "PATH=\"$PWD:$PATH\" synthlab grade r.ini c && exit 9; test $? -eq 143; diff -r before "
        "out\n"
        "(ulimit -f 1; synthlab grade r.ini c --no-plots) && exit 9; diff -r before out");
}

Test(grade, a_name_in_a_zip_cannot_leave_the_folder)
{
    require_zips();
    run_well("put right.csv w/c/s/one.csv; put right.csv w/c/t/one.csv; put right.csv w/two.csv\n"
             "(cd w/c && zip -qr ../../d.zip s t ../two.csv); rm -r w; synthlab grade r.ini d.zip "
             "--no-plots");
    ASSERT_CONTAINS(written("out/grade/files.csv"), "../two.csv,,,matches no student");
    cr_assert_str_eq(run_well("find . -name two.csv").out, "");
}

/* Building takes a minute, so the stand-in for cmake only compares the source with this tree. */
Test(grade, the_autograder_runs_as_gradescope_runs_it)
{
    require_zips();
    require_program("unzip");
    scratch_file("cmake", "#!/bin/sh\nset -e\ncmp synthlab/CMakeLists.txt '" SYNTHLAB_TESTS
                          "/../CMakeLists.txt'\n"
                          "for d in src labs plots data; do diff -r synthlab/$d '" SYNTHLAB_TESTS
                          "'/../$d; done\n"
                          "mkdir -p build; ln -sf '" SYNTHLAB_BINARY "' build/synthlab\n");
    scratch_file("tune é.csv", "note,seconds\nA4,0.1\nC5,0.1\n");
    scratch_file(
        "g.ini",
        "secret = pinned\nlate-penalty = 0.5\n[tune]\nlab = fm\ncase = D\nscore = ../tune é.csv\n"
        "[g]\nlab = fof\ncase = attack-1ms\ncenter = 1500..2500\npoints = 2\n[none]\nlab = note\n");
    scratch_file("m.json", "{\"created_at\": \"2026-03-01T20:00:00.5-07:00\", \"users\": "
                           "[{\"email\": \"s1@example.edu\"}],"
                           "\"assignment\": {\"due_date\": \"2026-03-01T23:00:00.0+00:00\"}}");
    write_grain("g.csv", 2340, 80);
    run_well(
        "put g.ini course/g.ini; synthlab autograder course/g.ini -o a.zip\n"
        "synthlab fm --case D --score 'tune é.csv' --no-plots -o own; rm -r 'tune é.csv' course\n"
        "put own/D.wav root/submission/D.wav; cp g.csv root/submission; cp m.json "
        "root/submission_metadata.json\n"
        "export LC_ALL=C.UTF-8 AUTOGRADER_ROOT=\"$PWD/root\"; unzip -q a.zip -d root/source; "
        "export LC_ALL=C\n"
        "printf '#!/bin/sh\\n' > apt-get; chmod +x cmake apt-get; PATH=\"$PWD:$PATH\" "
        "root/source/setup.sh\n"
        "cp root/source/run_autograder root; root/run_autograder");
    json_t *results = parse_json(written("root/results/results.json"));
    ASSERT_NEAR(number_at(results, "score"), 2.5, 0);
    for (size_t i = 0; i < 3; i++) {
        json_t *test = element(results, "tests", i);
        ASSERT_NEAR(number_at(test, "score"), i == 2 ? 0 : number_at(test, "max_score"), 0);
        cr_assert_str_eq(json_string_value(json_object_get(test, "status")),
                         i == 2 ? "failed" : "passed");
    }
}

static const char *fenced(const char *language)
{
    const char *opening = string_printf(test_arena(), "```%s\n", language);
    const char *start =
        strstr(file_text(SYNTHLAB_TESTS "/../docs/grading.md").at, opening) + strlen(opening);
    return string_copy(test_arena(), start, (size_t)(strstr(start, "```") - start));
}

Test(grade, the_guides_examples_run)
{
    run_well(fenced("sh"));
    cr_assert_str_eq(written("out/grade/gradebook.csv"), fenced("csv"));
    cr_assert(rubric_of(fenced("ini")).personal);
}
