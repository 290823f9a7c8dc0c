#include "base/bytes.h"
#include "io/audio/read.h"
#include "io/audio/write.h"
#include "io/reading.h"

#include <sndfile.h>
#include <unistd.h>

enum { RATE_AT = 24, DATA_SIZE_AT = 72, HEADER_SIZE = 76 }; /* in a 16-bit WAV file */

static Signal noise(size_t count)
{
    return random_signal(&(Random){3}, count, 8000, 0.9);
}

static Input encoded(Signal x, Encoding encoding)
{
    Text wav;
    Error error;
    cr_assert(audio_encode(test_arena(), x, encoding, &wav, &error), "%s", error.message);
    return input_memory("x.wav", wav.at, wav.count);
}

static Input patched(Input wav, size_t offset, uint32_t word)
{
    for (size_t i = 0; i < 4; i++) {
        ((char *)wav.bytes)[offset + i] = (char)(word >> 8 * i);
    }
    return wav;
}

static Input written_by_libsndfile(int format, int channels, Signal frames)
{
    SF_INFO info = {.samplerate = 8000, .channels = channels, .format = format};
    const char *path = scratch_path("sound");
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    if (file == NULL) {
        cr_skip_test("libsndfile cannot write format %#x", format);
    }
    sf_write_double(file, frames.at, (sf_count_t)frames.count);
    sf_close(file);
    return input_file(path);
}

Test(audio, every_encoding_reads_back_within_its_step)
{
    const Signal x = noise(5000);
    x.at[0] = 1;
    x.at[1] = -1;
    const double steps[] = {0x1p-15, 0x1p-23, 0, 0};
    for (Encoding encoding = ENCODING_PCM16; encoding <= ENCODING_FLOAT64; encoding++) {
        const Samples read = samples_of(encoded(x, encoding), (SamplesRequest){0});
        cr_assert(read.signal.count == x.count && read.signal.fs == 8000 && !read.lossy);
        cr_assert(read.precision.step == steps[encoding] && read.notes.count == 0);
        cr_assert(read.precision.relative_step == (encoding == ENCODING_FLOAT32 ? 0x1p-24 : 0));
        for (size_t n = 0; n < x.count; n++) {
            ASSERT_NEAR(read.signal.at[n], x.at[n],
                        read.precision.step / (n == 0 ? 1 : 2) +
                            read.precision.relative_step * fabs(x.at[n]));
        }
    }
}

Test(audio, pcm_is_scaled_down_and_floats_are_not)
{
    const Signal x = {(double[]){4, -4, 1}, 3, 8000};
    cr_assert(audio_gain(x, ENCODING_PCM16) == 0.25 && audio_gain(x, ENCODING_FLOAT32) == 1);
    const Input wav = encoded(x, ENCODING_PCM16);
    cr_assert_eq(wav.size, HEADER_SIZE + 6);
    cr_assert_arr_eq(wav.bytes + HEADER_SIZE, "\xFF\x7F\x00\x80\x00\x20", 6);
    assert_spelled(samples_of(encoded(x, ENCODING_FLOAT32), (SamplesRequest){0}), "4 -4 1");
}

Test(audio, the_bytes_do_not_depend_on_the_time)
{
    const Signal x = noise(10);
    const Input first = encoded(x, ENCODING_FLOAT32);
    sleep(1);
    Error error;
    cr_assert(audio_write(test_arena(), &(Folder){scratch_path("")}, "x.wav", x, ENCODING_FLOAT32,
                          &error));
    const Text second = file_text(scratch_path("x.wav"));
    cr_assert(second.count == first.size && memcmp(second.at, first.bytes, first.size) == 0);
}

Test(audio, what_cannot_be_stored_is_refused)
{
    Text wav;
    Error error;
    cr_assert_not(audio_encode(test_arena(), (Signal){(double[]){0, 1e39}, 2, 8000},
                               ENCODING_FLOAT32, &wav, &error));
    ASSERT_CONTAINS(error.message, "too large for float32");
    cr_assert_not(audio_encode(test_arena(), (Signal){(double[]){0, NAN}, 2, 8000}, ENCODING_PCM16,
                               &wav, &error));
    ASSERT_CONTAINS(error.message, "sample 2");
    cr_assert_not(audio_encode(test_arena(), (Signal){(double[]){0}, 1, 8000.5}, ENCODING_PCM16,
                               &wav, &error));
    ASSERT_CONTAINS(error.message, "whole number");
}

Test(audio, a_missing_data_size_is_recovered)
{
    const uint32_t sizes[] = {0, UINT32_MAX, 0x7FFFF000};
    const Signal x = noise(800);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const Input wav =
            patched(patched(encoded(x, ENCODING_PCM16), DATA_SIZE_AT, sizes[i]), 4, sizes[i]);
        const Samples read = samples_of(wav, (SamplesRequest){0});
        cr_assert_eq(read.signal.count, 800);
        ASSERT_NEAR(read.signal.at[799], x.at[799], 0x1p-16);
        ASSERT_CONTAINS(notes_of(read), "recovered the 0.1 s");
    }
    Input only_a_list = patched(encoded(noise(6), ENCODING_PCM16), DATA_SIZE_AT, 0);
    only_a_list = patched(patched(only_a_list, HEADER_SIZE, number_from_bytes("LIST", 4, false)),
                          HEADER_SIZE + 4, 4);
    assert_samples_refused(only_a_list, (SamplesRequest){0}, "holds no samples");
}

Test(audio, any_data_size_that_is_too_small_is_mended_or_noted)
{
    const Signal x = noise(800);
    for (uint32_t size = 2; size < 1590; size += 37) {
        const Input wav = patched(encoded(x, ENCODING_PCM16), DATA_SIZE_AT, size);
        const Samples read = samples_of(wav, (SamplesRequest){0});
        cr_assert_eq(read.signal.count, 800);
        ASSERT_CONTAINS(notes_of(read), "recovered the 0.1 s");
        const Samples part =
            samples_of(patched(wav, 4, HEADER_SIZE - 8 + size), (SamplesRequest){0});
        cr_assert_eq(part.signal.count, size / 2);
        ASSERT_CONTAINS(notes_of(part), "were not read");
    }
}

Test(audio, metadata_after_the_samples_is_not_taken_for_them)
{
    const Input wav = encoded(noise(800), ENCODING_PCM16);
    Text tagged = text_new(test_arena());
    text_add_bytes(&tagged, wav.bytes, wav.size);
    text_add_bytes(&tagged, "LIST\4\0\0\0INFO", 12);
    const Input whole =
        patched(input_memory("x.wav", tagged.at, tagged.count), 4, (uint32_t)tagged.count - 8);
    cr_assert_str_eq(notes_of(samples_of(whole, (SamplesRequest){0})), "");
    cr_assert_eq(samples_of(patched(whole, DATA_SIZE_AT, 800), (SamplesRequest){0}).signal.count,
                 800);
}

Test(audio, a_row_of_channels_wants_transposing)
{
    const Input wav = written_by_libsndfile(SF_FORMAT_WAV | SF_FORMAT_PCM_16, 400, noise(800));
    assert_samples_refused(wav, (SamplesRequest){0}, "400 channels of 2 samples each");
}

Test(audio, a_file_of_our_own_says_so)
{
    for (Encoding encoding = ENCODING_PCM16; encoding <= ENCODING_FLOAT64; encoding++) {
        const Input wav = encoded(noise(7), encoding);
        cr_assert(is_wav_by_synthlab(test_arena(), wav));
        cr_assert_eq(number_from_bytes(wav.bytes + 4, 4, false), wav.size - 8);
        const size_t size = (size_t[]){14, 22, 28, 56}[encoding];
        cr_assert_arr_eq(wav.bytes + wav.size - size - 40,
                         "LIST\30\0\0\0INFOISFT\14\0\0\0synthlab\0\0\0\0data", 36);
    }
    cr_assert_not(is_wav_by_synthlab(
        test_arena(), written_by_libsndfile(SF_FORMAT_WAV | SF_FORMAT_PCM_16, 1, noise(9))));
    cr_assert_not(is_wav_by_synthlab(test_arena(), typed("synthlab")));
}

Test(audio, a_file_cut_anywhere_is_noted_or_refused)
{
    Input wav = encoded(noise(20), ENCODING_PCM16);
    while (--wav.size >= HEADER_SIZE + 2) {
        const Samples read = samples_of(wav, (SamplesRequest){0});
        cr_assert_eq(read.signal.count, (wav.size - HEADER_SIZE) / 2);
        ASSERT_CONTAINS(notes_of(read), "cut short");
    }
    for (; wav.size >= 12; wav.size--) {
        assert_samples_refused(wav, (SamplesRequest){0}, "cut short");
    }
    const int formats[] = {SF_FORMAT_FLAC | SF_FORMAT_PCM_16, SF_FORMAT_AIFF | SF_FORMAT_PCM_16,
                           SF_FORMAT_AU | SF_FORMAT_PCM_16, SF_FORMAT_OGG | SF_FORMAT_VORBIS};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const Input file = written_by_libsndfile(formats[i], 1, noise(40000));
        cr_assert_eq(notes_of(samples_of(file, (SamplesRequest){0}))[0], '\0');
        cr_assert_eq(truncate(file.path, (off_t)file_text(file.path).count * 3 / 4), 0);
        const Samples read = samples_of(file, (SamplesRequest){0});
        cr_assert(read.signal.count > 10000 && read.signal.count <= 30000);
        ASSERT_CONTAINS(notes_of(read), "cut short");
    }
}

Test(audio, other_faults_are_named)
{
    const SamplesRequest plain = {0};
    assert_samples_refused(input_file(scratch_path("none.wav")), plain, "No such file");
    assert_samples_refused(input_file(scratch_path("")), plain, "is a folder");
    assert_samples_refused(input_file(scratch_file("empty.wav", "")), plain, "is empty");
    assert_samples_refused(typed("\1\2\3 nothing known"), plain, "not in an audio format");
    assert_samples_refused(typed("\xD0\xCF\x11\xE0"), plain, "save it as .xlsx or CSV");
    const Input wav = encoded(noise(10), ENCODING_PCM16);
    assert_samples_refused(wav, (SamplesRequest){.max_count = 9},
                           "10 samples, more than the limit of 9");
    assert_samples_refused(wav, (SamplesRequest){.channel = 2}, "no channel 2");
    assert_samples_refused(patched(wav, RATE_AT, 99), plain, "99 Hz is outside the limits");
    cr_assert(samples_of(patched(wav, RATE_AT, 2000000), plain).signal.fs == 2e6);
    assert_samples_refused(patched(wav, RATE_AT, 0), plain, "outside the limits");
    const Input bad = written_by_libsndfile(SF_FORMAT_WAV | SF_FORMAT_FLOAT, 1,
                                            (Signal){(double[]){0, 0, NAN}, 3});
    assert_samples_refused(bad, plain, "sample 3 (at 0.00025 s) is NaN");
    cr_assert(isnan(samples_of(bad, (SamplesRequest){.allow_non_finite = true}).signal.at[2]));
}

Test(audio, channels_that_cancel_are_noted)
{
    const Input wav = written_by_libsndfile(SF_FORMAT_WAV | SF_FORMAT_FLOAT, 2,
                                            (Signal){(double[]){0.5, -0.5, 0.25, -0.25}, 4});
    ASSERT_CONTAINS(notes_of(samples_of(wav, (SamplesRequest){0})), "cancel");
    assert_spelled(samples_of(wav, (SamplesRequest){.channel = 2}), "-0.5 -0.25");
}

static void assert_blocks_match_the_whole(Input input)
{
    const Signal whole = samples_of(input, (SamplesRequest){0}).signal;
    AudioReader *reader;
    Error error;
    cr_assert(audio_open(test_arena(), input, 0, &reader, &error));
    cr_assert_eq(audio_info(reader).count, whole.count);
    const Signal block = signal_new(test_arena(), 3000, whole.fs);
    const size_t firsts[] = {20000, 21000, 20500, 100, 3100, whole.count - 10, whole.count + 5, 0};
    for (size_t i = 0; i < COUNT_OF(firsts); i++) {
        cr_assert(audio_read(reader, firsts[i], block, &error));
        for (size_t n = 0; n < block.count; n++) {
            /* mpg123 computes in float32, so its last bit may differ once it has been rewound. */
            ASSERT_NEAR(block.at[n], firsts[i] + n < whole.count ? whole.at[firsts[i] + n] : 0,
                        1e-6);
        }
    }
}

Test(audio, blocks_may_come_in_any_order)
{
    enum { MP3 = 0x230082 };
    assert_blocks_match_the_whole(encoded(noise(40000), ENCODING_PCM16));
    assert_blocks_match_the_whole(
        written_by_libsndfile(SF_FORMAT_FLAC | SF_FORMAT_PCM_24, 2, noise(80000)));
    assert_blocks_match_the_whole(
        written_by_libsndfile(SF_FORMAT_WAV | SF_FORMAT_GSM610, 1, noise(40000)));
    assert_blocks_match_the_whole(written_by_libsndfile(MP3, 1, noise(40000)));
}

Test(audio, an_mp3_that_states_no_length_is_counted)
{
    const Input mp3 = input_file(corpus_path("recordings/bluebird-raw.mp3"));
    const Samples read = samples_of(mp3, (SamplesRequest){0});
    cr_assert(read.lossy && read.signal.count == (size_t)1071 * 1152); /* frames of 1152 samples */
    cr_assert_null(strstr(notes_of(read), "cut short"));
}
