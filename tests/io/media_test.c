/* Audio that ffmpeg makes, and what synthlab then asks of ffmpeg. */
#include "io/audio/read.h"
#include "io/reading.h"

#include <stdlib.h>

enum { RATE_HZ = 16000, COUNT = 2 * RATE_HZ };

static void make(const char *outputs)
{
    require_program("ffmpeg");
    const Run run = run_shell("ffmpeg -v error -f lavfi -i 'aevalsrc=0.5*sin(2*PI*440*t):s=%d:d=2' "
                              "-f lavfi -i color=s=16x16:d=2 %s",
                              RATE_HZ, outputs);
    cr_assert_eq(run.status, 0, "%s", run.err);
}

static Samples read_file(const char *name)
{
    return samples_of(input_file(scratch_path(name)), (SamplesRequest){0});
}

/* A codec may pad either end with a frame or two. */
static void assert_holds_the_tone(Samples read, double seconds)
{
    ASSERT_NEAR(signal_duration_s(read.signal), seconds * 1.04, seconds * 0.0401);
    const Signal second =
        signal_slice(read.signal, (size_t)read.signal.fs / 2, (size_t)read.signal.fs);
    double parts[2] = {0};
    for (size_t n = 0; n < second.count; n++) {
        parts[0] += second.at[n] * cos(TWO_PI * 440 * (double)n / second.fs);
        parts[1] += second.at[n] * sin(TWO_PI * 440 * (double)n / second.fs);
    }
    ASSERT_NEAR(2 * hypot(parts[0], parts[1]) / (double)second.count, 0.5, 0.03);
}

Test(media, phones_browsers_and_cameras)
{
    make("-map 0 a.aac -map 0 a.webm -map 1 -map 0 -map 0 -c:v mpeg4 v.mp4 -map 1 -c:v mpeg4 "
         "mute.mp4 "
         "-map 0 -c:a alac -sample_fmt s16p exact.m4a");
    assert_holds_the_tone(read_file("a.aac"), 2);
    const Samples video = read_file("v.mp4");
    assert_holds_the_tone(video, 2);
    cr_assert(video.lossy && video.precision.relative_step == 0);
    cr_assert_str_eq(notes_of(video), "read the first of its 2 audio tracks");
    assert_samples_refused(input_file(scratch_path("mute.mp4")), (SamplesRequest){0},
                           "without sound");
    const Samples exact = read_file("exact.m4a");
    cr_assert(!exact.lossy && exact.bits == 16 && exact.signal.count == COUNT);
    for (size_t n = 0; n < COUNT; n++) {
        ASSERT_NEAR(exact.signal.at[n], 0.5 * sin(TWO_PI * 440 * (double)n / RATE_HZ), 0x1p-15);
    }
    setenv("TMPDIR", scratch_path(""), 1);
    const Text webm = file_text(scratch_path("a.webm"));
    assert_holds_the_tone(samples_of(input_memory("in", webm.at, webm.count), (SamplesRequest){0}),
                          2);
    ASSERT_CONTAINS(
        notes_of(samples_of(input_memory("in", webm.at, webm.count / 2), (SamplesRequest){0})),
        "cut short");
    cr_assert_str_eq(run_shell("find . -name '.synthlab*'").out, "");
}

Test(media, an_mp3_is_read_to_its_end)
{
    make("-map 0 -q:a 4 -write_xing 0 bare.mp3 -map 0 -q:a 4 -write_id3v1 1 -metadata title=A "
         "stated.mp3 "
         "-map 0 -ar 44100 -write_xing 0 other.mp3");
    run_shell("cat stated.mp3 stated.mp3 > twice.mp3; cat bare.mp3 other.mp3 > mixed.mp3");
    assert_holds_the_tone(read_file("bare.mp3"), 2);
    cr_assert_str_eq(notes_of(read_file("bare.mp3")), "");
    cr_assert_eq(read_file("stated.mp3").signal.count, COUNT);
    assert_holds_the_tone(read_file("twice.mp3"), 4);
    ASSERT_CONTAINS(notes_of(read_file("mixed.mp3")), "were not read");
}

Test(media, a_second_ogg_file_is_noted)
{
    make("-map 0 a.ogg");
    run_shell("cat a.ogg a.ogg > twice.ogg");
    cr_assert_str_eq(notes_of(read_file("a.ogg")), "");
    ASSERT_CONTAINS(notes_of(read_file("twice.ogg")), "were not read");
}

/* In place of ffprobe stands a script that records its arguments. */
Test(media, ffmpeg_gets_a_local_file_of_a_known_format_or_nothing)
{
    scratch_file("list.m4a", "ffconcat version 1.0\nfile other.m4a\n");
    scratch_file("play.m4a", "#EXTM3U\n#EXTINF:2,\nother.m4a\n\1");
    scratch_file("concat:a|b", "\1\1\1\1ftypM4A ");
    scratch_file("ffprobe", "#!/bin/sh\necho \"$@\" >> asked\nexit 1\n");
    const Run run = run_shell("chmod +x ffprobe; s=$(command -v synthlab); for f in *.m4a concat*; "
                              "do PATH=$PWD $s analyze \"$f\"; done;"
                              "PATH=/nowhere $s analyze concat*");
    cr_assert_str_eq(
        file_text(scratch_path("asked")).at,
        "-v error -protocol_whitelist file -format_whitelist mov -f mov -i file:concat:a|b "
        "-select_streams a "
        "-show_entries stream=codec_name,sample_fmt,bits_per_raw_sample -of compact\n");
    ASSERT_CONTAINS(run.err, "install the package ffmpeg");
}
