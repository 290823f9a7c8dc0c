/* The pictures that we have gnuplot draw are those that the scripts draw from the CSVs. */
#include "figure/feed.h"
#include "io/table/csv.h"
#include "report/tables.h"
#include "support/support.h"

#include <stdlib.h>
#include <string.h>

/* Each script gets a gnuplot of its own, so nothing of an earlier figure may show in ours. With an
 * LD_PRELOAD of the user's, ours compress as that one does, so the bytes can be compared. */
static void assert_redrawn_alike(const char *command, const char *format)
{
    const Run run =
        run_shell("rm -rf a b; LD_PRELOAD= synthlab %s --format %s -o a >/dev/null && cp -r a b && "
                  "cd b && rm *.%s && for f in *.gp; do gnuplot -d $f; done && "
                  "cd .. && diff -rq a b",
                  command, format, format);
    cr_assert_eq(run.status, 0, "%s: %s%s", command, run.out, run.err);
}

Test(pictures, of_a_lab_are_redrawn_from_the_csvs)
{
    require_program("gnuplot");
    assert_redrawn_alike("fm", "png");
    assert_redrawn_alike("fof", "png");
    assert_redrawn_alike("envelope --log-freq --fmin 100", "svg");
}

Test(pictures, with_gaps_and_tracks_are_redrawn_from_the_csvs)
{
    require_program("gnuplot");
    scratch_file("tune.csv", "note,seconds\nC4,0.3\nrest,0.2\nG4,0.3\n");
    cr_assert_eq(run_shell("synthlab additive --case flute --score tune.csv --no-plots").status, 0);
    assert_redrawn_alike("analyze out/additive/flute.wav --formants", "png");
    assert_redrawn_alike("analyze out/additive/flute.wav --log-freq --size 700x500", "png");
    assert_redrawn_alike("analyze out/additive/flute.wav --from 0.1", "svg");
}

Test(pictures, that_are_compressed_quickly_have_the_same_pixels)
{
    require_program("gnuplot");
    if (run_shell("test -f $(dirname '" SYNTHLAB_BINARY
                  "')/libquick-png.so && /usr/bin/python3 -c 'import PIL'")
            .status != 0) {
        cr_skip_test("this needs a build with libpng, and python3-pil");
    }
    scratch_file("compare.py",
                 "from pathlib import Path\n"
                 "from PIL import Image\n"
                 "for plain in sorted(Path('plain').glob('*.png')):\n"
                 "    quick = Path('quick', plain.name)\n"
                 "    assert plain.read_bytes() != quick.read_bytes()\n"
                 "    assert Image.open(plain).tobytes() == Image.open(quick).tobytes()\n"
                 "    print(plain.name)\n");
    const Run run = run_shell("LD_PRELOAD= synthlab note -o plain >/dev/null && "
                              "synthlab note -o quick >/dev/null && /usr/bin/python3 compare.py");
    cr_assert_eq(run.status, 0, "%s", run.err);
    ASSERT_CONTAINS(run.out, "a4.spectrogram.png");
}

Test(pictures, are_drawn_in_a_folder_of_any_name)
{
    require_program("gnuplot");
    const Run run = run_shell("n=$(printf '~ 7\\n\\377`@\"%%s\\\\1' \"'\"); "
                              "synthlab note -o \"$n\" >/dev/null && ls -A \"$n\"");
    cr_assert_eq(run.status, 0, "%s", run.err);
    ASSERT_CONTAINS(run.out, "a4.spectrogram.png");
    cr_assert_null(strstr(run.out, ".tmp"));
}

Test(pictures, without_cairo_are_all_that_is_lost)
{
    scratch_file("gnuplot",
                 "#!/bin/sh\necho \"line 0: unknown or ambiguous terminal type; type just "
                 "'set terminal' for a list\" >&2\nexit 1\n");
    const Run run =
        run_shell("chmod +x gnuplot; synthlab note --no-plots >/dev/null; mv out plain; "
                  "PATH=$PWD:$PATH synthlab note");
    cr_assert_eq(run.status, 0, "%s", run.err);
    ASSERT_CONTAINS(run.err, "built without cairo");
    ASSERT_CONTAINS(run.err, "apt install gnuplot-nox");
    cr_assert_null(strstr(run.err, "ambiguous"));
    cr_assert_str_eq(run_shell("ls -A out/note").out, run_shell("ls -A plain/note").out);
    ASSERT_CONTAINS(file_text(scratch_path("out/note/index.html")).at, "Not drawn");
}

/* The real gnuplot, asked for a terminal that it lacks. */
Test(pictures, without_cairo_are_known_by_gnuplots_own_words)
{
    require_program("gnuplot");
    scratch_file("gnuplot", "#!/bin/sh\nPATH=${PATH#*:} exec gnuplot \"$1\" \"$2\" "
                            "\"$(echo \"$3\" | sed s/cairo/lacking/g)\" \"$4\"\n");
    const Run run = run_shell("chmod +x gnuplot; PATH=$PWD:$PATH synthlab note --format pdf");
    cr_assert_eq(run.status, 0, "%s", run.err);
    ASSERT_CONTAINS(run.err, "built without cairo");
}

Test(pictures, ask_each_gnuplot_for_its_version_only_once)
{
    require_program("gnuplot");
    scratch_file("gnuplot", "#!/bin/sh\ntee asked.$$ | PATH=${PATH#*:} gnuplot \"$@\"\n");
    const Run run = run_shell("chmod +x gnuplot; PATH=$PWD:$PATH synthlab fm --format svg "
                              ">/dev/null; grep -hc GPVAL_VERSION asked.* | sort -n | tail -n 1");
    cr_assert_str_eq(run.out, "1\n", "%s%s", run.out, run.err);
}

/* Often one that lies on a half, or just beside it. */
static double awkward_number(Random *random, int decimals)
{
    const double value = random_between(random, -1, 1) * pow(10, random_between(random, -3, 4));
    const double half = (floor(value * pow(10, decimals)) + 0.5) / pow(10, decimals);
    const double choices[] = {value, half, nextafter(half, 0), round(value), value * 1e15};
    return choices[(size_t)random_between(random, 0, 4.2)];
}

Test(pictures, are_fed_the_numbers_that_the_csv_holds)
{
    Random random = {1};
    for (int i = 0; i < 50000; i++) {
        const int decimals = i % 19 - 1;
        const double value = awkward_number(&random, decimals);
        Text cell = text_new(test_arena());
        csv_add_fixed(&cell, value, decimals);
        if (as_printed(value, decimals) != strtod(cell.at, NULL)) {
            cr_assert_fail("%a to %d decimals", value, decimals);
        }
    }
}

Test(pictures, have_their_levels_written_like_any_other_number)
{
    enum { ROWS = 20000 };
    Random random = {2};
    const Vector levels = vector_new(test_arena(), ROWS);
    const double odd[] = {-0.04, 0, -0.25, 99.96, -999.89, 999.96, NAN, -INFINITY};
    Text expected = text_new(test_arena());
    text_add(&expected, "\n0");
    for (size_t i = 0; i < ROWS; i++) {
        levels.at[i] = i < COUNT_OF(odd) ? odd[i]
                       : i < ROWS / 2    ? awkward_number(&random, 1)
                                         : random_between(&random, -200, 0);
        text_add(&expected, ",");
        csv_add_fixed(&expected, levels.at[i], 1);
    }
    text_add(&expected, "\n");
    const Spectrogram image = {.columns = 1,
                               .rows = ROWS,
                               .column_s = 1,
                               .row_hz = vector_new(test_arena(), ROWS),
                               .level_db = levels.at};
    cr_assert(string_equal(strchr(spectrogram_csv(test_arena(), &image).at, '\n'), expected.at));
}
