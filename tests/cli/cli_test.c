/* The program, as a user or a script meets it. */
#include "support/support.h"

#include <string.h>

static void assert_refused(const char *arguments, const char *cause)
{
    const Run run = run_shell("synthlab %s", arguments);
    cr_assert_eq(run.status, 2, "%s: status %d", arguments, run.status);
    ASSERT_CONTAINS(run.err, cause);
}

/* Temporary files are hidden ones. */
static void assert_nothing_half_written(const char *folder)
{
    cr_assert_str_eq(run_shell("find %s -type f \\( -name '.*' -o -empty \\)", folder).out, "");
}

Test(cli, writes_a_labs_folder)
{
    require_program("gnuplot");
    const Run run = run_shell("synthlab fof --json --samples");
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_assert_str_eq(run.out, file_text(scratch_path("out/fof/results.json")).at);
    const json_t *first = json_array_get(json_object_get(parse_json(run.out), "cases"), 1);
    cr_assert_str_eq(json_string_value(json_object_get(first, "audio")), "attack-1ms.wav");
    cr_assert_eq(json_integer_value(json_object_get(first, "samples")), 4410);
    ASSERT_NEAR(json_number_value(json_object_get(json_object_get(first, "parameters"), "attack")),
                0.001, 1e-15);
    const char *const endings[] = {"wav",          "samples.csv",  "waveform.csv", "waveform.gp",
                                   "waveform.png", "spectrum.csv", "spectrum.gp",  "spectrum.png"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        cr_assert(file_exists(scratch_path(
                      string_printf(test_arena(), "out/fof/attack-1ms.%s", endings[i]))),
                  "%s", endings[i]);
    }
    ASSERT_CONTAINS(file_text(scratch_path("out/fof/measurements.csv")).at, ",Hz,79.76");
    ASSERT_CONTAINS(file_text(scratch_path("out/fof/index.html")).at,
                    "79.76 Hz with an attack of 1 ms");
    assert_nothing_half_written("out");
}

Test(cli, a_moved_folder_redraws_the_same_picture)
{
    require_program("gnuplot");
    cr_assert_eq(
        run_shell(
            "LD_PRELOAD= synthlab note -o a && cp -r a b && cd b && rm *.png && gnuplot *.gp && "
            "cd .. && diff -r a b")
            .status,
        0);
}

Test(cli, the_same_command_gives_the_same_bytes_in_every_format)
{
    require_program("gnuplot");
    const Run run = run_shell(
        "for o in a b; do for f in png svg pdf; do "
        "synthlab note --log-freq --format $f --encoding float32 -o $o/$f >/dev/null || exit; "
        "done; sleep 1; done; diff -rq a b");
    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
}

Test(cli, flags_make_a_custom_case_or_apply_to_all)
{
    const char *const flags[] = {"--attack 2ms", "--center 1kHz",
                                 "--case attack-10ms --attack=3ms"};
    const char *const names[] = {"custom", "attack-0.1ms", "attack-10ms"};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        const json_t *cases = json_object_get(
            parse_json(run_shell("synthlab fof --no-plots --json %s", flags[i]).out), "cases");
        cr_assert_eq(json_array_size(cases), i == 1 ? 3 : 1);
        cr_assert_str_eq(json_string_value(json_object_get(json_array_get(cases, 0), "name")),
                         names[i]);
    }
}

Test(cli, bad_usage_names_its_cause_and_writes_nothing)
{
    assert_refused("harmonix", "did you mean harmonics?");
    assert_refused("fof --bandwith 3", "did you mean --bandwidth?");
    assert_refused("fof --center", "--center: needs a value");
    assert_refused("fof --center nan", "--center");
    assert_refused("fof --center 1kHz --omega 3", "together with --center");
    assert_refused("fof --beta 0", "--beta");
    assert_refused("fof --case attack-2ms", "it has attack-0.1ms");
    assert_refused("harmonics --amps 1 0.5", "write a list with commas");
    assert_refused("harmonics --amps 1,1 --phases 0", "it has 1, and --amps has 2");
    assert_refused("note --ratios .1,.1,.1,.1", "sum to 1, not 0.4");
    assert_refused("note --key 89", "0 to 88");
    assert_refused("subtractive --fc1 30kHz", "below fs/2");
    assert_refused("effects --chain fuz", "did you mean fuzz?");
    assert_refused("effects --chain compressor:0.5", "exponent");
    assert_refused("melody --score absent.csv", "absent.csv");
    scratch_file("bad.csv", "note,seconds\nC4,1\nH4,1\n");
    assert_refused("fm --score bad.csv", "bad.csv, line 3");
    cr_assert_not(file_exists(scratch_path("out")));
}

Test(cli, each_limit_is_refused_by_name)
{
    assert_refused("note --fs 99", "100 to 384000 Hz");
    assert_refused("note --fs 384001", "100 to 384000 Hz");
    assert_refused("note --duration 2268", "the limit is 100000000");
    assert_refused("reverb --delays 3000 --gains 1", "the limit is 100000000");
    assert_refused("note --fft 16777217", "16777216");
    assert_refused("note --amps $(yes 1 | head -4097 | paste -sd,)", "limit of 4096");
    assert_refused("effects --chain $(yes fuzz | head -65 | paste -sd,)", "limit of 64");
    run_shell("yes C4,0.001 | head -100001 > long.csv");
    assert_refused("melody --score long.csv", "100");
}

Test(cli, pcm_is_scaled_only_beyond_full_scale)
{
    const Run loud = run_shell("synthlab harmonics --case cosine --peak 2 --no-plots --json");
    ASSERT_CONTAINS(loud.err, "gain 0.5");
    ASSERT_CONTAINS(loud.out, "\"gain\": 0.5");
    cr_assert_str_eq(run_shell("synthlab harmonics --peak 2 --encoding float64 --no-plots").err,
                     "");
}

Test(cli, aliasing_is_predicted)
{
    const Run run = run_shell("synthlab harmonics --f0 15000 --amps 1,0.5 --no-plots");
    cr_assert_eq(run.status, 0);
    ASSERT_CONTAINS(run.err, "aliases to 18000 Hz");
}

Test(cli, without_gnuplot_all_but_the_pictures_is_written)
{
    const Run run = run_shell("s=$(command -v synthlab); PATH=/nowhere $s fof --play");
    cr_assert_eq(run.status, 0);
    ASSERT_CONTAINS(run.err, "apt install gnuplot");
    ASSERT_CONTAINS(run.err, "found no player");
    cr_assert(file_exists(scratch_path("out/fof/attacks.gp")) &&
              file_exists(scratch_path("out/fof/index.html")));
    cr_assert_not(file_exists(scratch_path("out/fof/attacks.png")));
}

Test(cli, a_failing_gnuplot_is_reported)
{
    scratch_file("gnuplot", "#!/bin/sh\necho 'no such terminal' >&2\nexit ${STATUS}\n");
    const Run failing = run_shell("chmod +x gnuplot; STATUS=1 PATH=$PWD:$PATH synthlab fof");
    cr_assert_eq(failing.status, 2);
    ASSERT_CONTAINS(failing.err, "no such terminal");
    const Run idle = run_shell("STATUS=0 PATH=$PWD:$PATH synthlab fof");
    cr_assert_eq(idle.status, 2);
    ASSERT_CONTAINS(idle.err, "did not finish");
    assert_nothing_half_written("out");
}

Test(cli, trouble_with_writing_leaves_no_half_file)
{
    scratch_file("taken", "a file");
    assert_refused("fof -o taken/here", "taken");
    const Run full = run_shell("ulimit -f 100; synthlab fm --no-plots");
    cr_assert_eq(full.status, 2);
    ASSERT_CONTAINS(full.err, ".wav");
    assert_nothing_half_written("out");
    cr_assert_eq(run_shell("synthlab list >/dev/full").status, 2);
}

Test(cli, an_interruption_leaves_no_half_file)
{
    require_program("gnuplot");
    /* The real one gets its first request only once we are gone. */
    scratch_file("gnuplot",
                 "#!/bin/sh\nread -r first || exit\nkill -TERM $PPID\nsleep 0.3\n"
                 "{ printf '%s\\n' \"$first\"; cat; } | PATH=${PATH#*:} gnuplot \"$@\"\n");
    cr_assert_neq(
        run_shell("chmod +x gnuplot; PATH=$PWD:$PATH synthlab note || { sleep 1; false; }").status,
        0);
    cr_assert(file_exists(scratch_path("out/note/a4.wav")));
    assert_nothing_half_written("out");
}

Test(cli, an_input_is_never_overwritten)
{
    cr_assert_eq(
        run_shell("synthlab note --key 40 --no-plots -o x && cp x/custom.wav kept.wav").status, 0);
    assert_refused("reverb --input x/custom.wav --no-plots -o x", "custom.wav");
    cr_assert_eq(run_shell("cmp x/custom.wav kept.wav").status, 0);
}

Test(cli, users_text_stays_text)
{
    require_program("gnuplot");
    run_shell("synthlab fof --attack 1ms --no-plots -o x");
    scratch_file("name", "'`touch ran`_@a\"<b>{{x}}\\.wav");
    const Run run = run_shell("n=$(cat name); cp x/custom.wav \"./$n\" && synthlab analyze "
                              "\"./$n\" --format svg -o \"y$n\" && mv y* drawn");
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_assert_str_eq(run_shell("find . -name ran").out, "");
    ASSERT_CONTAINS(run_shell("cat drawn/*.waveform.svg").out, "`touch ran`_@a");
    cr_assert_null(strstr(file_text(scratch_path("drawn/index.html")).at, "<b>"));
}

Test(cli, a_decimal_comma_locale_changes_nothing)
{
    require_program("gnuplot");
    if (run_shell("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8").status != 0) {
        cr_skip_test("no German locale can be built");
    }
    const Run run =
        run_shell("synthlab fof -o a >/dev/null; export LOCPATH=$PWD LC_ALL=de_DE.UTF-8; "
                  "locale decimal_point; synthlab fof -o b >/dev/null && diff -rq a b");
    cr_assert_str_eq(run.out, ",\n");
}

Test(cli, completion_offers_commands_flags_and_values)
{
    require_program("bash");
    scratch_file("try", "eval \"$(synthlab manual bash)\"\n"
                        "try() { COMP_WORDS=(synthlab \"$@\"); COMP_CWORD=$#; "
                        "_synthlab synthlab \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"; echo "
                        "\"${COMPREPLY[*]}\"; }\n"
                        "try su; try fof --ba; try fm --case ''; try check vo; try check fof x.wav "
                        "--sk; try note --window h\n");
    cr_assert_str_eq(run_shell("bash try").out,
                     "subtractive\n--bandwidth\nD E F\nvowel\n--skirt-db\nhann hamming\n");
    require_program("zsh");
    scratch_file("try", "compadd() { shift; echo $@ }\nwords=(synthlab fm --case '') CURRENT=4 "
                        "PREFIX=\neval \"$(synthlab manual zsh)\"\n");
    cr_assert_str_eq(run_shell("zsh -f try").out, "D E F\n");
}
