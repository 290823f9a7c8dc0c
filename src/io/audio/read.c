#include "io/audio/read.h"

#include "base/limits.h"
#include "io/audio/channels.h"
#include "io/audio/length.h"
#include "io/audio/media.h"
#include "io/audio/wav_header.h"
#include "io/audio/write.h"
#include "io/kind.h"

#include <sndfile.h>
#include <string.h>

enum {
    BUFFER_SAMPLES = 16384, /* more than libsndfile's 1024 channels */
    HISTORY_SAMPLES = 1 << 19,
};

struct AudioReader {
    Source *source;
    WavHeader header;
    Decoded decoded;    /* all zero unless media_decode() made the source */
    bool unmeasured;    /* an MP3 that does not state its length truly */
    size_t hidden_mark; /* the offset of its false statement, or 0 */
    size_t unread_size;
    sf_count_t offset; /* where libsndfile stands in the source, in bytes */
    SNDFILE *file;
    int encoding; /* an SF_FORMAT subtype */
    AudioInfo info;
    size_t next; /* the frame that libsndfile gives next */
    size_t found;
    bool cut_short, allow_non_finite;
    Mixer mixer;
    double *history;   /* of an MP3, a ring of the latest samples, for blocks that overlap */
    size_t remembered; /* how many it holds */
    short shorts[BUFFER_SAMPLES];
    double frames[BUFFER_SAMPLES];
};

/* libsndfile reads through these four functions, and so sees the repaired header.
 *
 * If an MP3 does not state its length, libsndfile guesses it from the sizes of the file and of its
 * first frame, and never reads further. So we tell it that such a file is far larger than it is. */
static sf_count_t bytes_size(void *context)
{
    enum { OVERSTATED = 128 };
    const AudioReader *reader = context;
    return (sf_count_t)reader->source->input.size * (reader->unmeasured ? OVERSTATED : 1);
}

static sf_count_t bytes_tell(void *reader)
{
    return ((AudioReader *)reader)->offset;
}

static sf_count_t bytes_seek(sf_count_t offset, int whence, void *reader)
{
    const sf_count_t true_size = (sf_count_t)((AudioReader *)reader)->source->input.size;
    const sf_count_t origin = whence == SEEK_END   ? (offset < 0 ? true_size : bytes_size(reader))
                              : whence == SEEK_CUR ? bytes_tell(reader)
                                                   : 0;
    if (offset < -origin || offset > SF_COUNT_MAX - origin) {
        return -1;
    }
    return ((AudioReader *)reader)->offset = origin + offset;
}

static sf_count_t bytes_read(void *bytes, sf_count_t count, void *context)
{
    AudioReader *reader = context;
    const size_t got =
        source_read(reader->source, (size_t)reader->offset, bytes, count < 0 ? 0 : (size_t)count);
    wav_header_repair(&reader->header, (size_t)reader->offset, bytes, got);
    if (reader->hidden_mark > 0 && reader->hidden_mark - (size_t)reader->offset < got) {
        ((char *)bytes)[reader->hidden_mark - (size_t)reader->offset] = 0;
    }
    reader->offset += (sf_count_t)got;
    return (sf_count_t)got;
}

static bool start_decoder(AudioReader *reader, SF_INFO *format)
{
    if (reader->file != NULL) {
        sf_close(reader->file);
    }
    SF_VIRTUAL_IO calls = {bytes_size, bytes_seek, bytes_read, NULL, bytes_tell};
    *format = (SF_INFO){0};
    reader->offset = 0;
    reader->next = 0;
    reader->remembered = 0;
    reader->file = sf_open_virtual(&calls, SFM_READ, format, reader);
    return reader->file != NULL;
}

void audio_close(AudioReader *reader)
{
    if (reader->file != NULL) {
        sf_close(reader->file);
        reader->file = NULL;
    }
    if (reader->source != NULL) {
        source_close(reader->source);
        reader->source = NULL;
    }
}

static void close_with_arena(void *reader)
{
    audio_close(reader);
}

static void describe_encoding(AudioReader *reader)
{
    static const struct {
        int encoding, bits;
    } INTEGERS[] = {
        {SF_FORMAT_PCM_S8, 8},   {SF_FORMAT_PCM_U8, 8},   {SF_FORMAT_PCM_16, 16},
        {SF_FORMAT_PCM_24, 24},  {SF_FORMAT_PCM_32, 32},  {SF_FORMAT_DPCM_8, 8},
        {SF_FORMAT_DPCM_16, 16}, {SF_FORMAT_DWVW_12, 12}, {SF_FORMAT_DWVW_16, 16},
        {SF_FORMAT_DWVW_24, 24}, {SF_FORMAT_ALAC_16, 16}, {SF_FORMAT_ALAC_20, 20},
        {SF_FORMAT_ALAC_24, 24}, {SF_FORMAT_ALAC_32, 32},
    };
    AudioInfo *info = &reader->info;
    for (size_t i = 0; i < COUNT_OF(INTEGERS); i++) {
        if (INTEGERS[i].encoding == reader->encoding) {
            const int used = reader->header.bits;
            info->bits = used > 0 && used < INTEGERS[i].bits ? used : INTEGERS[i].bits;
            info->precision.step = ldexp(1, 1 - info->bits);
            return;
        }
    }
    info->lossy = reader->encoding != SF_FORMAT_FLOAT && reader->encoding != SF_FORMAT_DOUBLE;
    if (reader->encoding == SF_FORMAT_FLOAT) {
        info->precision.relative_step = 0x1p-24;
    } else if (reader->encoding == SF_FORMAT_ULAW || reader->encoding == SF_FORMAT_ALAW) {
        info->precision.step = 0x1p-11; /* 16 steps to an octave, down to a linear part */
        info->precision.relative_step = 0x1p-4;
    }
}

static bool is_mpeg(const AudioReader *reader)
{
    enum { LAYER_I = 0x80, LAYER_III = 0x82 }; /* libsndfile 1.0 lacks their names */
    return reader->encoding >= LAYER_I && reader->encoding <= LAYER_III;
}

/* Decodes and drops frames, up to frame `target` or the end. */
static void skip_to(AudioReader *reader, size_t target)
{
    while (reader->next < target) {
        const size_t count =
            min_size(target - reader->next, BUFFER_SAMPLES / reader->info.channels);
        const sf_count_t got = sf_readf_double(reader->file, reader->frames, (sf_count_t)count);
        if (got <= 0) {
            return;
        }
        reader->next += (size_t)got;
        reader->remembered = 0;
    }
}

/* libsndfile shortens an AIFF, AU or Ogg file to what is there, and says so only in its log. */
static bool log_shows_cut(SNDFILE *file)
{
    char log[2048] = "";
    sf_command(file, SFC_GET_LOG_INFO, log, sizeof log);
    const char *line = strstr(log, " SSND :");
    line = line != NULL ? line : strstr(log, " Data Size   :");
    return (line != NULL && line[strcspn(line, "(\n")] == '(') ||
           strstr(log, "without an End-Of-Stream") != NULL;
}

/* The decoder of an MP3 gives up at damage, or where the rate or the channels change. */
static size_t size_after_decoder(const AudioReader *reader)
{
    const size_t offset = (size_t)reader->offset;
    return reader->unmeasured && !is_only_a_trailer(reader->source, offset)
               ? reader->source->input.size - offset
               : 0;
}

static bool open_decoder(AudioReader *reader, size_t channel, Error *error)
{
    SF_INFO format;
    if (!wav_header_read(reader->source, &reader->header, error)) {
        return false;
    }
    if (!start_decoder(reader, &format)) {
        const char *cause = sf_strerror(NULL);
        return sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT
                   ? FAIL(error, "is not in an audio format that libsndfile knows")
                   : FAIL(error, "is damaged or cut short (libsndfile: %s)", cause);
    }
    if (!is_allowed_rate(format.samplerate)) {
        return FAIL(error, "its rate of %d Hz is outside the limits of " RATE_LIMITS,
                    format.samplerate);
    }
    reader->encoding = format.format & SF_FORMAT_SUBMASK;
    reader->info = (AudioInfo){format.samplerate, (size_t)format.frames, (size_t)format.channels};
    describe_encoding(reader);
    reader->info.by_synthlab =
        string_equal(sf_get_string(reader->file, SF_STR_SOFTWARE), WAV_SOFTWARE);

    const MpegLength stated = mpeg_length(reader->source);
    if (is_mpeg(reader) && reader->header.data_offset == 0 && !stated.trusted) {
        reader->unmeasured = true;
        reader->hidden_mark = stated.mark_offset;
        if (!start_decoder(reader, &(SF_INFO){0})) {
            return FAIL(error, "is damaged (libsndfile: %s)", sf_strerror(NULL));
        }
    }
    if (format.frames == SF_COUNT_MAX || (is_mpeg(reader) && !stated.trusted)) {
        skip_to(reader, SIZE_MAX);
        reader->info.count = reader->next;
    }
    reader->found = reader->info.count;
    reader->unread_size =
        reader->header.unread_size + size_left_unread(reader->source) + size_after_decoder(reader);
    reader->cut_short = reader->header.missing_size != 0 || log_shows_cut(reader->file);
    return (reader->info.count > 0 ||
            FAIL(error, "%s",
                 reader->cut_short ? "is cut short before its first sample"
                                   : "holds no samples")) &&
           mixer_start(reader->info.channels, channel, &reader->mixer, error);
}

static bool open_any(Arena *arena, AudioReader *reader, size_t channel, Error *error)
{
    const MediaFormat *media = media_format(reader->source);
    if (media == NULL || (media->shared && start_decoder(reader, &(SF_INFO){0}))) {
        return open_decoder(reader, channel, error);
    }
    const bool cut_short = is_cut_riff(reader->source);
    source_close(reader->source);
    if (!media_decode(arena, reader->source->input, media, &reader->decoded, error)) {
        return false;
    }
    reader->source = reader->decoded.wav;
    /* The arena frees the newest first, and the reader has to close before its new source goes. */
    arena_defer(arena, close_with_arena, reader);
    if (!open_decoder(reader, channel, error)) {
        return false;
    }
    reader->cut_short |= cut_short;
    reader->info.converted = true;
    reader->info.lossy = reader->decoded.lossy;
    reader->info.precision.relative_step =
        reader->info.lossy ? 0 : reader->info.precision.relative_step;
    return true;
}

bool audio_open(Arena *arena, Input input, size_t channel, AudioReader **opened, Error *error)
{
    Source *source;
    ContentKind kind;
    if (!input_kind(arena, &input, &kind, error) || !source_open(arena, input, &source, error)) {
        return false;
    }
    AudioReader *reader = arena_alloc(arena, 1, sizeof *reader);
    reader->source = source;
    arena_defer(arena, close_with_arena, reader);
    if (kind != KIND_OTHER) {
        error_set(error, "is %s, not audio", kind_name(kind));
    } else if (open_any(arena, reader, channel, error)) {
        reader->history = is_mpeg(reader) ? vector_new(arena, HISTORY_SAMPLES).at : NULL;
        *opened = reader;
        return true;
    }
    audio_close(reader);
    return FAIL_WITHIN(error, "%s", input.name);
}

bool is_wav_by_synthlab(Arena *arena, Input input)
{
    const ArenaMark scratch = arena_mark(arena);
    Source *source;
    WavHeader header;
    AudioReader *reader;
    Error unused;
    const bool ours = source_open(arena, input, &source, &unused) &&
                      wav_header_read(source, &header, &unused) && header.data_offset > 0 &&
                      audio_open(arena, source->input, 0, &reader, &unused) &&
                      reader->info.by_synthlab;
    arena_release(arena, scratch);
    return ours;
}

AudioInfo audio_info(const AudioReader *reader)
{
    return reader->info;
}

void audio_allow_non_finite(AudioReader *reader)
{
    reader->allow_non_finite = true;
}

size_t audio_count_found(const AudioReader *reader)
{
    return reader->found;
}

/* An MP3 frame borrows bits from earlier ones, so after a seek mpg123 decodes the first few wrongly
 * and says so on stderr. That, and what cannot seek at all, is decoded from its start. */
static bool go_to(AudioReader *reader, size_t first, Error *error)
{
    const bool seeks = !is_mpeg(reader);
    if (seeks && sf_seek(reader->file, (sf_count_t)first, SEEK_SET) == (sf_count_t)first) {
        reader->next = first;
        return true;
    }
    SF_INFO format;
    if ((seeks || first < reader->next) &&
        !(start_decoder(reader, &format) && (size_t)format.channels == reader->info.channels)) {
        reader->found = 0;
        return FAIL(error, "%s: changed while it was read", reader->source->input.name);
    }
    skip_to(reader, first);
    reader->found = reader->next < first ? reader->next : reader->found;
    return true;
}

/* Shorts come straight from the file in one call, and this loop becomes vector instructions. */
static size_t decode(AudioReader *reader, double *frames, size_t count)
{
    if (reader->encoding != SF_FORMAT_PCM_16) {
        const sf_count_t got = sf_readf_double(reader->file, frames, (sf_count_t)count);
        return got < 0 ? 0 : (size_t)got;
    }
    const sf_count_t got = sf_readf_short(reader->file, reader->shorts, (sf_count_t)count);
    const size_t samples = got < 0 ? 0 : (size_t)got * reader->info.channels;
    for (size_t i = 0; i < samples; i++) {
        frames[i] = reader->shorts[i] * 0x1p-15;
    }
    return samples / reader->info.channels;
}

static bool check_finite(const AudioReader *reader, Signal part, Error *error)
{
    for (size_t n = 0; reader->info.bits == 0 && !reader->allow_non_finite && n < part.count; n++) {
        if (!isfinite(part.at[n])) {
            return FAIL(error, "%s: sample %zu (at %.6g s) is %s", reader->source->input.name,
                        reader->next + n + 1, (double)(reader->next + n) / reader->info.fs,
                        isnan(part.at[n]) ? "NaN" : "infinite");
        }
    }
    return true;
}

static void remember(AudioReader *reader, Signal part)
{
    if (reader->history != NULL) {
        for (size_t n = 0; n < part.count; n++) {
            reader->history[(reader->next + n) % HISTORY_SAMPLES] = part.at[n];
        }
        reader->remembered = min_size(reader->remembered + part.count, HISTORY_SAMPLES);
    }
}

/* Fills the start of `block` from the history, and returns how far. */
static size_t recall(const AudioReader *reader, size_t first, Signal block)
{
    const bool held = first < reader->next && reader->next - first <= reader->remembered;
    const size_t count = held ? min_size(reader->next - first, block.count) : 0;
    for (size_t n = 0; n < count; n++) {
        block.at[n] = reader->history[(first + n) % HISTORY_SAMPLES];
    }
    return count;
}

bool audio_read(AudioReader *reader, size_t first, Signal block, Error *error)
{
    size_t done = recall(reader, first, block);
    if (done == 0 && first < reader->found && first != reader->next &&
        !go_to(reader, first, error)) {
        return false;
    }
    const size_t channels = reader->info.channels;
    while (done < block.count && first + done < reader->found) {
        const size_t wanted = min_size(min_size(block.count - done, reader->found - first - done),
                                       BUFFER_SAMPLES / channels);
        Signal part = signal_slice(block, done, wanted);
        part.count = decode(reader, channels == 1 ? part.at : reader->frames, wanted);
        if (channels > 1) {
            mixer_run(&reader->mixer, reader->frames, part);
        }
        const bool finite = check_finite(reader, part, error);
        remember(reader, part);
        reader->next += part.count;
        done += part.count;
        if (!finite) {
            return false;
        }
        reader->found = part.count < wanted ? reader->next : reader->found;
    }
    if (done < block.count) {
        memset(block.at + done, 0, (block.count - done) * sizeof *block.at);
    }
    return true;
}

void audio_notes(Arena *arena, const AudioReader *reader, Strings *notes)
{
    mixer_notes(arena, &reader->mixer, notes);
    for (size_t i = 0; i < reader->decoded.notes.count; i++) {
        strings_add_once(arena, notes, reader->decoded.notes.at[i]);
    }
    const double found_s = (double)reader->found / reader->info.fs;
    if (reader->header.repaired_size != 0) {
        strings_add_once(
            arena, notes,
            string_printf(
                arena, "the header gives a data size of %#lx; recovered the %.6g s that follow it",
                (unsigned long)reader->header.stated_size, found_s));
    }
    if (reader->unread_size != 0) {
        strings_add_once(
            arena, notes,
            string_printf(
                arena, "read %.6g s; %zu more bytes follow, which may be sound, and were not read",
                found_s, reader->unread_size));
    }
    if (reader->cut_short || reader->found < reader->info.count) {
        strings_add_once(
            arena, notes,
            string_printf(arena, "the file is cut short: it ends after %.6g s", found_s));
    }
}
