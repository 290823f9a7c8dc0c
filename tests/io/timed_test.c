/* Scores whose notes state when they start: tables, theVoices and MIDI files. */
#include "io/reading.h"

#include <stdlib.h>

Test(timed, tables)
{
    const char *const spellings[] = {
        "onset_s,duration_s,note\n0.25,0.5,A4\n1,0.25,A5\n0.5,1,A3\n",
        "Note;Start (ms);End (ms)\nA3;500;1500\nA4;250;750\nA5;1000;1250\n",
        "time,midi,duration,velocity\n.25,69,.5,127\n.5,57,1,127\n1,81,.25,127\n",
        "onset offset Hz\n.25 .75 440\n.5 1.5 220\n1 1.25 880\n",
        ("onset_s,duration_s,note,f0_hz,cents,level_db\n"
         ".25,.5,A4,440,0,0\n.5,1,A3,220,0,0\n1,.25,A5,880,0,0\n"),
    };
    const char *expected = "0.00 0.25 1 0/440.00 0.5 1 0/0.00 0.25 1 0/880.00 0.25 1 0/"
                           "0.00 0.5 1 1/220.00 1 1 1/notes that overlap make 2 voices of its 1";
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        cr_assert_str_eq(score_of(typed(spellings[i]), 0), expected, "%s", spellings[i]);
    }
    cr_assert_str_eq(score_of(typed("start (beats),duration,key\n1,2,49\n2,4,37\n4,1,61\n"), 240),
                     expected);
    cr_assert_str_eq(score_of(typed("note,beats\nA4,3\n"), 90), "440.00 2 1 0/");
    cr_assert_str_eq(score_of(typed("note,cents,time\nA4,50,1\n"), 0), "452.89 1 1 0/");
}

Test(timed, what_is_doubtful_is_refused_or_noted)
{
    const char *const cases[][2] = {
        {"start,duration,note\n-1,1,A4\n", "line 2: the start must be 0 or more"},
        {"start,end,note\n1,1,A4\n", "line 2: the duration must be above 0"},
        {"end,duration,note\n1,1,A4\n", "no column is titled start"},
        {"start,end,pitch,velocity\n0,1,60,90\n", "title the column midi or key"},
        {"start,end,midi,velocity\n0,1,60,0.5\n", "not a velocity"},
        {"start_ticks,duration,note\n0,1,A4\n", "give the times in seconds"},
        {"note,Hz,duration\nC4,440,1\n", "played the frequencies"},
        {"A4,1,1,right\nA4,1,1,Right.\n", "\"right\" and \"Right.\" differ only by a mark"},
        {"A4,1,1,1\nA4,1,1,1\u00B4\n", "differ only by a mark"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_CONTAINS(score_of(typed(cases[i][0]), 0), cases[i][1]);
    }
    ASSERT_CONTAINS(score_of(typed("A4,1\n"), 90), "--tempo does not apply");
    cr_assert_str_eq(score_of(typed("A4,1,1,Thème\nA4,1,1,the\u0300me\n"), 0),
                     "440.00 1 1 0/440.00 1 1 0/");
    cr_assert_str_eq(score_of(typed("note;duration_ms\nA4;500\nA4;1.250\n"), 0),
                     "440.00 0.5 1 0/440.00 1.25 1 0/");
    cr_assert_null(strstr(score_of(typed("A4,1,1,左\nA4,1,1,右\n"), 0), "differ"));
}

typedef struct {
    double hz, start_s, duration_s;
    bool found;
} Expected;

/* Plays the voices as the render does, and looks for each note at its own sample. */
static void assert_played_on_time(Input input, double fs, Expected *notes, size_t count)
{
    Score score;
    Error error;
    cr_assert(score_read(test_arena(), input, (ScoreRequest){fs}, &score, &(Strings){0}, &error),
              "%s", error.message);
    const Vector onsets = vector_new(test_arena(), score_voice_count(score));
    size_t played = 0;
    for (const Note *note = score.at; note < score.at + score.count; note++) {
        bool matched = note->f0_hz == 0;
        for (Expected *each = notes; !matched && each < notes + count; each++) {
            matched = !each->found && fabs(each->hz - note->f0_hz) < 1e-9 &&
                      fabs(onsets.at[note->voice] - each->start_s * fs) < 0.500001 &&
                      fabs(note->duration_s - each->duration_s) * fs < 1.500001;
            each->found |= matched;
        }
        cr_assert(matched, "%g Hz at sample %g", note->f0_hz, onsets.at[note->voice]);
        played += note->f0_hz > 0;
        onsets.at[note->voice] += round(note->duration_s * fs);
    }
    cr_assert_eq(played, count);
}

Test(timed, no_onset_drifts)
{
    enum { COUNT = 600 };
    Random random = {8};
    for (int trial = 0; trial < 12; trial++) {
        Expected notes[COUNT];
        Text table = text_new(test_arena());
        text_add(&table, "start,duration,Hz,voice\n");
        for (size_t i = 0; i < COUNT; i++) {
            const bool legato = i > 0 && (trial == 0 || random_between(&random, 0, 1) < 0.7);
            notes[i] = (Expected){100 + (double)i,
                                  legato ? notes[i - 1].start_s + notes[i - 1].duration_s
                                         : random_between(&random, 0, 60),
                                  random_between(&random, 0.01, 0.3)};
            text_printf(&table, "%.17g,%.17g,%g,%zu\n", notes[i].start_s, notes[i].duration_s,
                        notes[i].hz, i % (size_t)(trial % 3 + 1));
        }
        assert_played_on_time(typed(table.at), round(random_between(&random, 4000, 96000)), notes,
                              COUNT);
        cr_assert((strstr(score_of(typed(table.at), 0), "overlap") == NULL) == (trial == 0));
    }
}

static void add_number(Text *bytes, size_t number, size_t size)
{
    add_integer(bytes, number, size, true);
}

static void add_delta(Text *bytes, size_t ticks)
{
    for (int shift = 21; shift > 0; shift -= 7) {
        add_number(bytes, 0x80 | (ticks >> shift), ticks >> shift > 0);
    }
    add_number(bytes, ticks & 0x7F, 1);
}

static Input midi_file(size_t type, size_t division, const Text *tracks, size_t count)
{
    Text file = text_new(test_arena());
    text_add(&file, "MThd");
    add_number(&file, 6, 4);
    add_number(&file, type << 16 | count, 4);
    add_number(&file, division, 2);
    text_add_bytes(&file, "XFIH\0\0\0\1x", 9); /* a chunk of an unknown kind */
    for (size_t i = 0; i < count; i++) {
        text_add(&file, "MTrk");
        add_number(&file, tracks[i].count, 4);
        text_add_bytes(&file, tracks[i].at, tracks[i].count);
    }
    return input_memory("in", file.at, file.count);
}

Test(timed, any_midi_file_keeps_its_times_and_no_part_of_it_reads)
{
    enum { TICKS = 40000, TRACKS = 4, EACH = 40, COUNT = (TRACKS - 1) * EACH };
    Random random = {9};
    const Vector clock_s = vector_new(test_arena(), TICKS + 1);
    for (int trial = 0; trial < 20; trial++) {
        const size_t division = (size_t)random_between(&random, 24, 1000);
        Text tracks[TRACKS] = {text_new(test_arena())};
        for (size_t tick = 0, last = 0, quarter_us = 500000; tick < TICKS; tick++) {
            if (random_between(&random, 0, 1000) < 1) {
                quarter_us = (size_t)random_between(&random, 2e5, 2e6);
                add_delta(tracks, tick - last);
                add_number(tracks, 0xFF5103, 3);
                add_number(tracks, quarter_us, 3);
                last = tick;
            }
            clock_s.at[tick + 1] = clock_s.at[tick] + (double)quarter_us / 1e6 / (double)division;
        }
        Expected notes[COUNT];
        for (size_t i = 0, tick = 0; i < COUNT; i++) {
            Text *track = &tracks[1 + i / EACH];
            const size_t gap = (size_t)random_between(&random, 0, 300);
            const size_t length = (size_t)random_between(&random, 5, 600);
            const size_t key = (size_t)random_between(&random, 0, 128);
            *track = i % EACH == 0 ? text_new(test_arena()) : *track;
            tick = (i % EACH == 0 ? 0 : tick) + gap;
            add_delta(track, gap);
            add_number(track, 0x92, i % 2 == 0); /* every other note has a running status */
            add_number(track, key << 8 | 100, 2);
            add_delta(track, length);
            add_number(track, 0x82, i % 2);
            add_number(track, key << 8, 2);
            notes[i] = (Expected){440 * pow(2, ((double)key - 69) / 12), clock_s.at[tick],
                                  clock_s.at[tick + length] - clock_s.at[tick]};
            tick += length;
        }
        Input file = midi_file(1, division, tracks, TRACKS);
        assert_played_on_time(file, 8000, notes, COUNT);
        file.size = (size_t)random_between(&random, 8, (double)file.size);
        ASSERT_CONTAINS(score_of(file, 0), "cut short");
    }
}

#define ONE_TRACK(division, bytes) \
    midi_file(0, division, &(Text){NULL, (char[]){bytes}, sizeof(bytes) - 1}, 1)

Test(timed, midi_oddities)
{
    /* 25 frames of 40 ticks; a key struck twice; all notes off; a note that never ends */
    cr_assert_str_eq(
        score_of(ONE_TRACK(0xE728, "\0\x90\x45\x7F\x64\x45\x7F\x64\x45\0\x81\x48\xB0\x7B\0"), 0),
        "440.00 0.2 1 0/0.00 0.1 1 1/440.00 0.3 1 1/notes that overlap make 2 voices of its 1");
    ASSERT_CONTAINS(score_of(ONE_TRACK(96, "\0\x90\x45\x7F\0\xE0\0\0\x60\xFF\x2F\0"), 0),
                    "440.00 0.5 1 0/found no end to 1 note and took that of the track; left out "
                    "its pitch bends");
    ASSERT_CONTAINS(score_of(ONE_TRACK(96, "\0\x99\x24\x7F"), 0), "has no notes, only drums");
    ASSERT_CONTAINS(score_of(ONE_TRACK(96, "\5\x45\x7F"), 0), "damaged in track 1, at tick 5");
    ASSERT_CONTAINS(score_of(ONE_TRACK(0, "\0\x90\x45\x7F"), 0), "no ticks");
    ASSERT_CONTAINS(score_of(midi_file(2, 96, (Text[]){{.at = ""}, {.at = ""}}, 2), 0), "type 2");
    assert_samples_refused(ONE_TRACK(96, "\0\x90\x45\x7F"), (SamplesRequest){0}, "--score");
    Text many = text_new(test_arena());
    for (size_t i = 0; i <= 100000; i++) {
        add_number(&many, 0x01904540, 4);
    }
    ASSERT_CONTAINS(score_of(midi_file(0, 96, &many, 1), 0), "limit of 100000 notes");
    many.count = 1200;
    ASSERT_CONTAINS(score_of(midi_file(0, 96, &many, 1), 0), "more than 256 voices");
}

Test(timed, reads_what_mido_saves)
{
    run_writer("midi");
    const Input song = input_file(scratch_path("song.mid"));
    ASSERT_CONTAINS(
        score_of(song, 0),
        "440.00 0.25 1 0/0.00 0.75 1 0/880.00 0.5 1 0/220.00 1.5 1 1/left out 1 note of the drums");
    ASSERT_CONTAINS(score_of(song, 60), "440.00 0.5 1 0/0.00 1.5 1 0/880.00 1 1 0/220.00 3 1 1/");
}

static void assert_are_the_voices(const char *name)
{
    const Input file = input_file(scratch_path(name));
    cr_assert_str_eq(score_of(file, 60),
                     "440.00 0.5 1 0/0.00 0.5 1 0/523.25 1 1 0/0.00 0.5 1 1/220.00 2 1 1/", "%s",
                     name);
    ASSERT_CONTAINS(score_of(file, 0), "220.00 1 1 1/took 120 beats a minute");
}

Test(timed, the_voices)
{
    require_program("octave");
    run_shell("octave --no-gui --norc --quiet --eval \"theVoices = struct('noteNumbers', {[49 52], "
              "37, []}, "
              "'startPulses', {[1 5], 3, []}, 'durations', {[2 4], 8, []}); save text.mat; save "
              "-v7 v7.mat; save -v6 v6.mat\"");
    assert_are_the_voices("text.mat");
    assert_are_the_voices("v6.mat");
    assert_are_the_voices("v7.mat");
    run_writer("mat");
    assert_are_the_voices("voices.mat");
}

Test(timed, every_lab_with_a_score_plays_one)
{
    static const char *const LABS[] = {"melody",      "reverb", "additive",
                                       "subtractive", "fm",     "distortion --case B-50"};
    scratch_file("notes.csv",
                 "onset_s,duration_s,note,f0_hz,cents,level_db\n0.112,0.280,C#4,277.90,4.5,-12.3\n"
                 "0.392,0.2333,E4,329.63,0,-6\n0.5,0.25,G4,392,0,-9\n");
    for (size_t i = 0; i < COUNT_OF(LABS); i++) {
        const Run run =
            run_shell("synthlab %s --score notes.csv --fs 16000 --no-plots --json", LABS[i]);
        cr_assert_eq(run.status, 0, "%s: %s", LABS[i], run.err);
        ASSERT_CONTAINS(run.err, "notes.csv: notes that overlap");
        cr_assert(i == 1 || strstr(run.out, "\"samples\": 12000") != NULL, "%s", LABS[i]);
    }
}
