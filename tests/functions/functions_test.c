/* `synthlab test`, with real interpreters. */
#include "functions/testing.h"

static void compare_with_labels(const char *arguments)
{
    require_program("octave-cli");
    require_numpy();
    const Run run = run_shell("/usr/bin/python3 '%s/functions/compare' --program '%s' %s",
                              SYNTHLAB_TESTS, SYNTHLAB_BINARY, arguments);
    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    cr_assert(strstr(run.out, "without a cause") == NULL, "%s", run.out);
}

/* tests/functions/compare runs all of the folders, and more seeds. */
Test(functions, students_in_octave_get_their_labels)
{
    compare_with_labels("'lab/octave-(script|arguments)|fof.*octave-stored|music.*octave-columns|"
                        "three.*octave-toolbox|effects.*octave-vectors'");
}

Test(functions, students_in_python_get_their_labels)
{
    compare_with_labels("'lab/python-vectors|fof.*python-fixed-rate|music.*python-notebook|"
                        "three.*python-file-each|effects.*python-hurried'");
}

Test(functions, saved_answers_pass_on_several_seeds)
{
    compare_with_labels("'lab/(octave-loops|python-lists)' --seeds 2");
}

Test(functions, octave_finds_functions_wherever_they_lie_and_survives_their_habits)
{
    require_program("octave-cli");
    require_zips();
    write_pitch_rubric("plain shouted local copied noisy broken garbled leaves newer absent");
    write_code("w/Lab [1]/plain.m", "function f = plain(K)\nf = " RIGHT_PITCH_M ";\n");
    write_code("w/old/plain.m", "function f = plain(K)\nf = K;\n");
    write_code("w/SHOUTED.M",
               "\xEF\xBB\xBF% \xE1\xE2\r\nfunction f = SHOUTED(K)\r\nf = plain(K);\r\nend");
    write_code("w/main.m",
               "clear all; x = input('?'); exit % function f = absent(K)\n"
               "function f = local(K)\n s = 'if'; v = [1 2]'; if v(end), f = inner(K); end\nend\n"
               "function f = broken(K)\n\n f = K(2);\nend\n"
               "function f = inner(K)\n f = " RIGHT_PITCH_M ";\nend\n");
    write_code("w/copied (1).m", "function f = copied(K)\nf = plain(K);\nend\n");
    write_code("w/noisy.m",
               "function f = noisy(K)\nx = square(1:50000)\nfigure; h = plot(x); h.Color = 'r';\n"
               "freqz(1, [1 .5]); sound(x); pause(100); input('go'); fclose('all'); cd ..\n"
               "wipe(); f = plain(K);\nend\nfunction wipe()\nclear all\nend\n");
    write_code("w/garbled.m", "function f = garbled(K)\nf = 1;\nf = K + ;\nend\n");
    write_code("w/leaves.m", "function f = leaves(K)\nexit\nend\n");
    write_code("w/newer.m", "function f = newer(K)\nf = plain(K) * contains('a', 'a');\nend\n");
    run_well("zip -qr w.zip w");
    json_t *functions = tested("r.ini w.zip");
    const Strings right = string_split(test_arena(), "plain shouted local copied noisy", " ");
    for (size_t i = 0; i < right.count; i++) {
        cr_assert_str_eq(verdict_on(functions, right.at[i]), "pass", "%s: %s", right.at[i],
                         verdict_on(functions, right.at[i]));
    }
    ASSERT_CONTAINS(verdict_on(functions, "broken"), "error error: w/main.m, line 7: ");
    ASSERT_CONTAINS(verdict_on(functions, "garbled"),
                    "error error: w/garbled.m, line 3: parse error");
    ASSERT_CONTAINS(verdict_on(functions, "leaves"), "w/leaves.m, line 2: It calls exit");
    ASSERT_CONTAINS(verdict_on(functions, "newer"),
                    "error unsupported: w/newer.m, line 2: Octave lacks");
    cr_assert(json_is_false(json_object_get(named(functions, "newer"), "counted")));
    ASSERT_CONTAINS(verdict_on(functions, "absent"), "missing missing: ");
}

Test(functions, python_runs_only_what_the_functions_need)
{
    require_numpy();
    write_pitch_rubric("tabled imported celled broken garbled leaves needy");
    write_code("w/src/main.py", "import sys, time\nimport matplotlib.pyplot as plt\nTABLE = []\n"
                                "for K in range(89):\n    TABLE.append(" RIGHT_PITCH_PY ")\n"
                                "def Tabled(K):\n    figure, (a, b, c) = plt.subplots(3)\n"
                                "    a.plot(K); time.sleep(100); input('go'); print(TABLE)\n"
                                "    return TABLE[K]\n"
                                "def broken(K):\n    return K[2]\n"
                                "def leaves(K):\n    sys.exit()\n"
                                "while True:\n    y = Tabled(int(input() or 1))\nsys.exit()\n");
    write_code("w/other.py",
               "from main import *\nimport no_such_module as absent\n"
               "imported = lambda K: Tabled(K)\ndef needy(K):\n    return absent.f(K)\n");
    write_code("w/garbled.py", "def garbled(K):\n    return K +\n");
    write_code("w/n.ipynb",
               "{\"cells\": [{\"cell_type\": \"code\", \"source\": [\"%matplotlib inline\\n\", "
               "\"A4 = 440\"]},"
               "{\"cell_type\": \"code\", \"source\": \"def celled(K):\\n    return 0\"},"
               "{\"cell_type\": \"code\", \"source\": \"no python here\"},"
               "{\"cell_type\": \"code\", \"source\": \"def celled(K):\\n    return "
               "A4*2**((K-49)/12)\"}]}");
    json_t *functions = tested("r.ini w");
    cr_assert_str_eq(verdict_on(functions, "tabled"), "pass");
    cr_assert_str_eq(verdict_on(functions, "imported"), "pass");
    cr_assert_str_eq(verdict_on(functions, "celled"), "pass");
    ASSERT_CONTAINS(verdict_on(functions, "broken"), "src/main.py, line 11: TypeError");
    ASSERT_CONTAINS(verdict_on(functions, "garbled"), "garbled.py, line 2: SyntaxError");
    ASSERT_CONTAINS(verdict_on(functions, "leaves"), "line 13: It calls exit");
    ASSERT_CONTAINS(verdict_on(functions, "needy"),
                    "unsupported: other.py, line 2: It needs the module no_such");
}

static void write_synthesizer(const char *tone, const char *envelope, const char *note)
{
    write_code(
        "w/lab.py",
        string_printf(
            test_arena(),
            "import numpy as np\ndef harmonics(t, f0, amps, phases=[0]*9):\n"
            "    y = sum(a*np.sin(2*np.pi*(k + 1)*f0*t + phases[k]) for k, a in enumerate(amps))\n"
            "    return %s\ndef envelope(fs, a, d, s, dur, r):\n"
            "    t = np.arange(round((a + d + dur + r)*fs))/fs\n"
            "    e = np.interp(t, np.cumsum([0, a, d, dur, r]), [0, 1, s, s, 0])\n"
            "    return %s\ndef synthesizer(notes, durs, amps, adsr, fs):\n    y = []\n"
            "    for f, dur in zip(notes, durs):\n"
            "        t, e = envelope(fs, *adsr[:3], dur, adsr[3])\n"
            "        y.append(%s)\n    return np.concatenate(y)\n",
            tone, envelope, note));
}

Test(functions, a_helpers_fault_costs_once_and_does_not_hide_the_callers_own)
{
    require_numpy();
    write_synthesizer("0.95*y/abs(y).max()", "t, e[len(e)]", "e*harmonics(t, f, amps)");
    json_t *functions = tested("synthesizer-lab w --seed 1");
    ASSERT_CONTAINS(verdict_on(functions, "envelope"), "error error: lab.py, line 8: IndexError");
    ASSERT_CONTAINS(verdict_on(functions, "synthesizer"), "inherited: ");
    ASSERT_CONTAINS(verdict_on(functions, "synthesizer"), "The rest is right.");
    ASSERT_NEAR(score_of(named(functions, "synthesizer")), 1, 0);

    write_synthesizer("y", "t, e[len(e)]", "0*t");
    functions = tested("synthesizer-lab w --seed 1");
    ASSERT_CONTAINS(verdict_on(functions, "harmonics"), "fail not-normalised");
    ASSERT_CONTAINS(verdict_on(functions, "synthesizer"), "fail silence");
    ASSERT_NEAR(score_of(named(functions, "synthesizer")), 0, 0);
}

Test(functions, a_helpers_fault_costs_once_when_python_calls_it_indirectly)
{
    require_numpy();
    write_synthesizer("0.95*y/abs(y).max()", "t, e[len(e)]", "e*harmonics(t, f, amps)");
    run_well("sed -i 's/def synthesizer/def play/' w/lab.py");
    write_code("w/main.py", "from lab import play\nrelay = lambda *values: play(*values)\n"
                            "def synthesizer(*values):\n    return relay(*values)\n");
    json_t *functions = tested("synthesizer-lab w --seed 1");
    ASSERT_CONTAINS(verdict_on(functions, "synthesizer"), "The rest is right.");
    ASSERT_NEAR(score_of(named(functions, "synthesizer")), 1, 0);
}

Test(functions, a_python_template_is_not_taken_for_the_students_work)
{
    require_numpy();
    write_pitch_rubric("pitch");
    write_code("w/starter/pitch.py", "def pitch(K):\n    return 0\n");
    write_code("w/lab.py", "def pitch(K):\n    return " RIGHT_PITCH_PY "\n");
    cr_assert_str_eq(verdict_on(tested("r.ini w"), "pitch"), "pass");
}

Test(functions, an_octave_template_is_not_taken_for_the_students_work)
{
    require_program("octave-cli");
    write_pitch_rubric("pitch");
    write_code("w/starter/pitch.m", "function f = pitch(K)\nf = 0;\nend\n");
    write_code("w/lab.m", "disp(pitch(40))\nfunction f = pitch(K)\nf = " RIGHT_PITCH_M ";\nend\n");
    cr_assert_str_eq(verdict_on(tested("r.ini w"), "pitch"), "pass");
}

Test(functions, a_helpers_fault_costs_once_when_octave_calls_it_indirectly)
{
    require_program("octave-cli");
    write_pitch_rubric("pitch tuned");
    write_code("w/pitch.m", "function f = pitch(K)\nf = 2*" RIGHT_PITCH_M ";\nend\n");
    write_code("w/relay.m", "function f = relay(K)\nf = pitch(K);\nend\n");
    write_code("w/tuned.m", "function f = tuned(K)\nf = relay(K);\nend\n");
    json_t *functions = tested("r.ini w");
    ASSERT_CONTAINS(verdict_on(functions, "pitch"), "fail octave-off");
    ASSERT_NEAR(score_of(named(functions, "tuned")), 1, 0);
}

Test(functions, the_level_the_time_and_each_argument_count)
{
    require_numpy();
    write_synthesizer("y/abs(y).max()", "t, e", "e*harmonics(t, notes[0], amps)");
    json_t *functions = tested("synthesizer-lab w --seed 1 -o page --no-plots");
    ASSERT_CONTAINS(verdict_on(functions, "harmonics"),
                    "wrong-level: The shape is right, but every sample is 1.053 times");
    ASSERT_CONTAINS(verdict_on(functions, "synthesizer"),
                    "The first value of notes is used for all.");
    ASSERT_CONTAINS(written("page/test.html"), text_at(named(functions, "harmonics"), "call"));
    cr_assert(file_exists(scratch_path("page/test.harmonics.gp")));

    write_synthesizer("np.outer(y[:9], y[:4])", "e, t", "None");
    functions = tested("synthesizer-lab w --seed 1");
    ASSERT_CONTAINS(verdict_on(functions, "harmonics"), "wrong-output: It returns a 9×4 matrix");
    ASSERT_CONTAINS(verdict_on(functions, "envelope"), "outputs-swapped");

    write_synthesizer("y[1]", "t, e", "None");
    ASSERT_CONTAINS(verdict_on(tested("synthesizer-lab w --seed 1"), "harmonics"),
                    "Is the right variable returned?");
}

Test(functions, a_script_run_by_hand_leaves_only_answers_which_fit_only_its_rubric)
{
    require_program("octave-cli");
    write_pitch_rubric("right high");
    write_code("w/right.m",
               "function f = right(K)\nf = " RIGHT_PITCH_M "; save litter.mat f\nend\n");
    write_code("w/high.m", "function f = high(K)\nf = 2*" RIGHT_PITCH_M ";\nend\n");
    const Run run =
        run_well("synthlab test r.ini --script matlab --seed 5 -o w/mine.m >/dev/null\n"
                 "mkdir tmp; cd w; TMPDIR=../tmp octave-cli -qf mine.m >/dev/null; ls . ../tmp");
    cr_assert_str_eq(run.out, ".:\nanswers.mat\nhigh.m\nmine.m\nright.m\n\n../tmp:\n");
    json_t *functions = tested("r.ini w/answers.mat");
    ASSERT_CONTAINS(verdict_on(functions, "high"), "fail octave-off");
    cr_assert(json_equal(functions, tested("r.ini w --seed 5")));
    ASSERT_CONTAINS(run_shell("synthlab test fof-synthesis w/answers.mat").err,
                    "answers other calls");
}

Test(functions, trouble_of_ours_is_status_2_and_says_what_to_do)
{
    static const char *const TROUBLES[][2] = {
        {"PATH=/nowhere '" SYNTHLAB_BINARY "' test r.ini w", "install octave"},
        {"synthlab test r.ini w --interpreter ./octave", "did not start: no licence"},
        {"synthlab test r.ini w --interpreter nonesuch", "there is no program nonesuch"},
        {"synthlab test r.ini nowhere", "nowhere: cannot read it"},
        {"synthlab test r.ini", "name the folder"},
        {"synthlab test fof w", "has no functions; these have: effects-report"},
        {"synthlab test r.ini --script matlab -o my-calls.m", "MATLAB cannot run a file called"},
        {"synthlab test r.ini --script matlab -o f.m", "is the name of a function that is tested"},
        {"synthlab grade r.ini w", "run only with --run"},
        {"synthlab grade fof w --no-sandbox", "needs --run"},
    };
    write_pitch_rubric("f");
    write_code("w/f.m", "function y = f(K)\ny = 1;\n");
    write_code("octave", "#!/bin/sh\necho no licence >&2\n");
    run_well("chmod +x octave");
    for (size_t i = 0; i < COUNT_OF(TROUBLES); i++) {
        const Run run = run_shell("%s", TROUBLES[i][0]);
        cr_assert_eq(run.status, 2, "%s", TROUBLES[i][0]);
        ASSERT_CONTAINS(run.err, TROUBLES[i][1]);
    }
}

Test(functions, the_guides_rubric_and_function_go_together)
{
    require_program("octave-cli");
    run_well("fence() { sed -n \"/^\\`\\`\\`$1/,/^\\`\\`\\`\\$/p\" '" SYNTHLAB_TESTS
             "/../docs/testing.md' | grep -v '```'; }\n"
             "mkdir w; fence ini > r.ini; fence matlab > w/pluck.m");
    cr_assert_str_eq(verdict_on(tested("r.ini w"), "pluck"), "pass");
}
