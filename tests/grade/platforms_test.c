/* What only the whole command shows of downloads, sheets and archives. */
#include "grade/grading.h"

TestSuite(platforms, .init = write_material);

Test(platforms, the_decisions_come_before_the_results)
{
    scratch_file("s.csv",
                 "Student,ID,Section,Lab 3 b (4),Lab 3 (5)\nA,7,X,1,8\nB,8,X,1,EX\nC,9,X,1,\n");
    const Run run = run_well("put right.csv c/a_7_901_one.csv; put right.csv c/b_8_902_two.csv\n"
                             "synthlab grade r.ini c --roster s.csv --no-plots");
    cr_assert(string_starts_with(
                  run.out,
                  "Lab 3\nThis is read as a download from Canvas, with the work of 2 students.\n"
                  "s.csv lists 3 students under \"ID\", 2 of them with work.\n"
                  "Grades out of 10 go into 1 cell of \"Lab 3 (5)\", in place of 1 earlier grade. "
                  "Left alone: 1 cell.\n"),
              "%s", run.out);
    ASSERT_CONTAINS(run.out, "B: EX, in place of 4");
    ASSERT_CONTAINS(written("out/grade/grades.csv"), ",the sheet keeps EX,");
    ASSERT_CONTAINS(written("out/grade/index.html"), "a download from Canvas");
    ASSERT_CONTAINS(written("out/grade/gradebook.csv"), "A,7,X,1,6\nB,8,X,1,EX\nC,9,X,1,\n");
}

Test(platforms, a_class_with_only_drafts_has_no_mean)
{
    scratch_file("s.csv", "ID,Status,Grade\na,Draft,\nb,Draft,\n");
    run_well("put right.csv c/a/one.csv; put right.csv c/b/one.csv\n"
             "synthlab grade r.ini c --roster s.csv --skip-drafts --no-plots");
    ASSERT_CONTAINS(written("out/grade/index.html"), "<p>0 of 2 handed in work.</p>");
}

Test(platforms, any_archive_is_a_students_and_one_that_fails_is_unreadable)
{
    require_zips();
    require_program("tar");
    require_program("gzip");
    run_well(
        "put right.csv w/é/one.csv; put right.csv w/two.csv; mkdir c\n"
        "tar cf c/a.tar w; tar czf c/b.tar.gz w; head -c 9000 c/b.tar.gz > c/cut.tgz; cp c/a.tar "
        "c/d.zip\n"
        "mkdir c/e; gzip < right.csv > c/e/one.csv.gz; tar czf all.tgz c\n"
        "synthlab grade r.ini all.tgz --no-plots -o packed; synthlab grade r.ini c --no-plots\n"
        "cmp packed/grades.csv out/grade/grades.csv");
    cr_assert_str_eq(run_well("cut -d, -f1,2 out/grade/grades.csv").out,
                     "student,score\na,10\nb,10\ncut,0\nd,10\ne,0\n");
    cr_assert_str_eq(run_well("grep -c '\"unreadable\",' out/grade/grades.json").out, "6\n");
    ASSERT_CONTAINS(written("out/grade/feedback/cut.html"), "cut.tgz: ");
    ASSERT_CONTAINS(written("out/grade/index.html"), "Archives that cannot be opened: 1");
}

/* A header that promises 3 GiB, and no more than a block of them: a reader that went on would
 * complain that it is cut short. */
Test(platforms, an_archive_beyond_the_limits_is_refused_by_its_header)
{
    require_zips();
    require_program("tar");
    require_program("truncate");
    run_well("truncate -s 3G one.csv; mkdir c; tar cf - one.csv | head -c 10240 > c/big.tar; rm "
             "one.csv\n"
             "put right.csv c/ok/one.csv\n"
#if defined __linux__ && !defined __SANITIZE_ADDRESS__
             "ulimit -d 300000\n"
#endif
             "synthlab grade r.ini c --no-plots --jobs 1");
    ASSERT_CONTAINS(written("out/grade/files.csv"), "unpacks to more than the limit of 256 MiB");
    ASSERT_CONTAINS(written("out/grade/grades.csv"), "\nok,6,");
}

Test(platforms, two_names_for_one_item_on_canvas_are_reported_and_a_second_try_is_not)
{
    const Run run =
        run_well("put right.csv c/a_7_901_add_one.csv; put right.csv c/a_7_902_dist_one.csv\n"
                 "put right.csv c/b_8_903_one.csv; put right.csv c/b_8_904_one-1.csv\n"
                 "synthlab grade r.ini c --no-plots");
    ASSERT_CONTAINS(run.out, "a, one: dist_one.csv is graded, of 2");
    cr_assert_null(strstr(run.out, "b, one:"), "%s", run.out);
}

/* Gzip's members may be joined, so 400 MiB of zeros take no time to make. Each file is small, and
 * the end is cut off: a reader that went on to it would complain of that. */
Test(platforms, a_small_download_that_unpacks_to_much_is_refused_before_its_end)
{
    require_zips();
    require_program("tar");
    require_program("gzip");
    const Run run = run_shell(
        "head -c 4194304 /dev/zero > one.csv; tar cf - one.csv | head -c 4194816 | gzip > part\n"
        "for i in $(seq 100); do cat part; done > all.tar.gz; synthlab grade r.ini all.tar.gz");
    cr_assert_eq(run.status, 2);
    ASSERT_CONTAINS(run.err, "all.tar.gz: unpacks to more than the limit of 256 MiB");
}

#if defined __linux__ && !defined __SANITIZE_ADDRESS__
/* A 7z's list that claims 30 million files, for which libarchive would take some gigabytes. */
Test(platforms, a_7z_with_a_huge_list_meets_the_memory_cap)
{
    require_zips();
    require_program("python3");
    scratch_file("make.py", "import struct, sys, zlib\n"
                            "head = b'\\1\\5\\xff' + struct.pack('<Q', 30000000) + bytes(2)\n"
                            "start = struct.pack('<QQI', 0, len(head), zlib.crc32(head))\n"
                            "sys.stdout.buffer.write(b'7z\\xbc\\xaf\\x27\\x1c\\0\\4' + "
                            "struct.pack('<I', zlib.crc32(start)) + start + head + bytes(64))\n");
    run_well("put right.csv c/ok/one.csv; python3 make.py > c/big.7z; synthlab grade r.ini c "
             "--no-plots");
    ASSERT_CONTAINS(written("out/grade/files.csv"), "needs more memory than the limit");
    ASSERT_CONTAINS(run_shell("synthlab grade r.ini c/big.7z").err,
                    "needs more memory than the limit");
}
#endif

Test(platforms, synthlabs_own_render_is_remarked_on_at_no_cost)
{
    run_well(
        "synthlab fof --case attack-1ms --no-plots -o own; put own/attack-1ms.wav c/a/one.wav\n"
        "put right.csv c/b/one.csv; synthlab grade r.ini c --no-plots");
    ASSERT_CONTAINS(written("out/grade/grades.csv"),
                    "\na,6,10,6,0,0,a,one was written by synthlab,");
    ASSERT_CONTAINS(written("out/grade/grades.csv"), "\nb,6,10,6,0,0,b,,");
}

/* By their own ids, a has 1700, b 1590 and c 2180. */
Test(platforms, a_group_has_the_values_of_its_first_member)
{
    scratch_file("p.ini",
                 "secret = pinned\n[g]\nlab = fof\ncase = attack-1ms\ncenter = 1500..2500\n");
    scratch_file("s.csv", "ID,Group,Grade\nb,X,\na,X,\nc,Y,\n");
    cr_assert_str_eq(run_well("synthlab values p.ini --roster s.csv --groups s.csv").out,
                     "student,id,g center\na,a,1700\nb,b,1700\nc,c,2180\n");
    ASSERT_CONTAINS(run_well("synthlab values p.ini --roster s.csv").out, "b,b,1590");
    write_grain("a.csv", 1700, 80);
    const Run run = run_well("put a.csv c/X/g.csv; put a.csv c/Y/g.csv; synthlab grade p.ini c "
                             "--roster s.csv --no-plots");
    ASSERT_CONTAINS(written("out/grade/gradebook.csv"), "\nb,X,1\na,X,1\nc,Y,0");
    ASSERT_CONTAINS(run.out, "c, g: fits the values of");
    ASSERT_CONTAINS(run.err, "values --groups");
    ASSERT_CONTAINS(
        run_shell("mkdir d; cp a.csv d/anon_aB3xZ_901_g.csv; synthlab grade p.ini d").err,
        "anon_aB3xZ is anonymous");
}

Test(platforms, a_workbook_is_a_roster_or_a_table_of_groups)
{
    require_zips();
#ifndef HAVE_EXPAT
    cr_skip_test("built without Expat");
#endif
    scratch_file("books.py", "import openpyxl\n"
                             "for name, rows in (('s', [['Spring'], [], ['ID', 'Name', 'Grade', "
                             "'X'], [1, 'É, \"A\"', None, -5],\n"
                             "                          [2, 'B'], [3, 'C', 'EX']]), ('g', "
                             "[['Team', 'ID'], ['T', 1], ['T', 2]])):\n"
                             "    book = openpyxl.Workbook()\n"
                             "    for row in rows: book.active.append(row)\n"
                             "    book.save(name + '.xlsx')\n");
    if (run_shell("/usr/bin/python3 books.py").status != 0) {
        cr_skip_test("needs openpyxl");
    }
    run_well("put right.csv c/T/one.csv; put right.csv c/3/one.csv\n"
             "synthlab grade r.ini c --roster s.xlsx --groups g.xlsx --no-plots");
    cr_assert_str_eq(
        written("out/grade/gradebook.csv"),
        "\uFEFFSpring,,,\r\nID,Name,Grade,X\r\n1,\"É, \"\"A\"\"\",6,-5\r\n2,B,6,\r\n3,C,EX,\r\n");
}

Test(platforms, a_students_own_zip_of_subfolders_is_one_student)
{
    require_zips();
    const Run run = run_well(
        "put right.csv Mine/Narrow/one.csv; put right.csv Mine/Wide/two.csv\n"
        "put r.ini Mine/Listings/fof.m; zip -qr mine.zip Mine; synthlab grade r.ini mine.zip");
    ASSERT_CONTAINS(run.out, "one student's work");
    ASSERT_CONTAINS(run.out, "Total: 10 / 10");
}
