#include "io/reading.h"

#include <stdio.h>

Test(samples, tables_of_every_shape)
{
    const struct {
        const char *text;
        double fs;
    } cases[] = {
        {"0.5\n-0.25\n0.125\n", 0},
        {"0.5,-0.25,0.125", 0},
        {"[0.5, -0.25, 0.125]\n", 0},
        {"# my three samples\n.5 -.25 .125", 0},
        {"Var1,Var2,Var3\n.5,-.25,.125", 0},
        {"y\n0.5\n−0.25\n1.25E-1\n", 0},
        {"y,0.5,-0.25,0.125\n", 0},
        {"My signal\n 5.0e-01 -2.5e-01 1.25e-01\n", 0},
        {"time_s,amplitude\n0,0.5\n0.000125,-0.25\n0.00025,0.125\n", 8000},
        {"Amplitude;Time (ms)\n0,5;0\n-0,25;0,125\n0,125;0,25\n", 8000},
        {"0 0.001 0.002\n0.5 -0.25 0.125\n", 1000},
        {"1,0.5\n2,-0.25\n3,0.125\n", 0},
        {",t,y,remark\n0,0,0.5,ok\n1,0.001,-0.25\n2,0.002,0.125,ok\n", 1000},
        {"0.5,0.5\n-0.25,-0.25\n0.125,0.125\n", 0},
        {"left,right\n1,0\n0,-0.5\n0.25,0\n", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Samples read = samples_of(typed(cases[i].text), (SamplesRequest){0});
        assert_spelled(read, "0.5 -0.25 0.125");
        cr_assert(read.signal.fs == cases[i].fs, "%s has the rate %g", cases[i].text,
                  read.signal.fs);
    }
}

Test(samples, printed_digits_bound_the_error_and_times_give_the_rate)
{
    const struct {
        const char *format;
        double step, relative_step;
    } cases[] = {{"%.5g,%.5g\n", 0, 5e-5},
                 {"%.4f,%.4f\n", 5e-5, 0},
                 {" %.8e %.8e\n", 0, 5e-9},
                 {"%.18e %.18e\n", 0, 5e-19}};
    const double rates[] = {44100, 48000, 8000, 11025, 12345};
    for (size_t i = 0; i < COUNT_OF(cases) * COUNT_OF(rates); i++) {
        const size_t c = i % COUNT_OF(cases);
        const Signal x = signal_new(test_arena(), 6000, rates[i / COUNT_OF(cases)]);
        Text text = text_new(test_arena());
        for (size_t n = 0; n < x.count; n++) {
            x.at[n] = 2 * sin(0.37 * (double)n) * exp(-0.001 * (double)n);
            text_printf(&text, cases[c].format, (double)n / x.fs, x.at[n]);
        }
        const Samples read = samples_of(typed(text.at), (SamplesRequest){0});
        cr_assert(read.signal.fs == x.fs, "%s gives %.10g", cases[c].format, read.signal.fs);
        ASSERT_NEAR(read.precision.step, cases[c].step, cases[c].step * 1e-12);
        ASSERT_NEAR(read.precision.relative_step, cases[c].relative_step,
                    cases[c].relative_step * 1e-12);
        for (size_t n = 0; n < x.count; n++) {
            ASSERT_NEAR(read.signal.at[n], x.at[n],
                        read.precision.step +
                            read.precision.relative_step * fabs(read.signal.at[n]));
        }
    }
}

Test(samples, whole_numbers_are_not_scaled)
{
    const Samples read = samples_of(typed("0\n32767\n-1200\n"), (SamplesRequest){0});
    assert_spelled(read, "0 32767 -1200");
    cr_assert(read.bits == 0 && read.precision.step == 1 && read.precision.relative_step == 0);
    const Samples square = samples_of(typed("1\n1\n-1\n-1\n"), (SamplesRequest){0});
    cr_assert(square.precision.step == 0 && square.precision.relative_step == 0);
}

Test(samples, titled_columns_are_chosen_not_averaged)
{
    const Input input = typed("envelope,y\n0.5,0.25\n0.125,-1\n");
    assert_samples_refused(input, (SamplesRequest){0}, "\"envelope\", \"y\" could be the signal");
    assert_samples_refused(input, (SamplesRequest){.variable = "z"}, "titled \"z\"");
    assert_spelled(samples_of(input, (SamplesRequest){.variable = "Y"}), "0.25 -1");
    const Samples all = samples_of(input, (SamplesRequest){.allow_ambiguous = true});
    assert_spelled(all, "0.25 -1");
    assert_spelled(*all.next, "0.5 0.125");
    cr_assert_null(all.next->next);
}

Test(samples, faults_in_a_table_give_the_line)
{
    const char *const cases[][2] = {
        {"0.5\n\nNaN\n", "line 3: sample 2 is NaN"},
        {"0.5\n\"\"\n1\n", "line 2: sample 2 is NaN"},
        {"0.5\n-Inf\n", "line 2: sample 2 is infinite"},
        {"0.5\nabc\n1\n", "line 2: \"abc\" is not a number"},
        {"0.5.1\n1\n", "line 1: \"0.5.1\" is not a number"},
        {"0.5\n#DIV/0!\n", "line 2: \"#DIV/0!\""},
        {"0.5+0.1i\n1\n", "complex"},
        {"0.5,1\n0.25\n1,1\n", "line 2: a cell is empty"},
        {"0.5 1\n0.25 1 2\n1 1\n", "line 2: has 3 cells"},
        {"t,y\n0,1\n0.00100,1\n0.00200,0\n0.00400,1\n", "line 5: the times do not rise evenly"},
        {"t,y\n0,1\n0.125,1\n0.25,0\n", "8 Hz, outside the limits"},
        {"time_s,amplitude\n0,\n0.001,\n", "line 2: a cell is empty"},
        {"time_s\n0\n0.001\n0.002\n", "none of samples"},
        {"1,.5,3\n0,.5,3\n1,.5,3\n0,.5,3\n", "3 columns"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_samples_refused(typed(cases[i][0]), (SamplesRequest){0}, cases[i][1]);
    }
    assert_samples_refused(typed("1 2 3"), (SamplesRequest){.max_count = 2}, "limit of 2");
    cr_assert(isnan(
        samples_of(typed("1\nnan\n"), (SamplesRequest){.allow_non_finite = true}).signal.at[1]));
}

Test(samples, untitled_times_with_a_gap_are_not_a_channel)
{
    Text text = text_new(test_arena());
    for (int n = 0; n < 40; n++) {
        text_printf(&text, "%.6f,%.6f\n", (n + (n >= 30)) / 8000.0, sin(n));
    }
    assert_samples_refused(typed(text.at), (SamplesRequest){0},
                           "line 31: the times do not rise evenly");
}

Test(samples, a_pipe_is_read_once)
{
    FILE *pipe = popen("echo 0.5 -1 0.25", "r");
    cr_assert_not_null(pipe);
    const char *path = string_printf(test_arena(), "/dev/fd/%d", fileno(pipe));
    assert_spelled(samples_of(input_file(path), (SamplesRequest){0}), "0.5 -1 0.25");
    pclose(pipe);
}
