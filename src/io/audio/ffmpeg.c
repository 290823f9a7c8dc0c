/* Left to guess, ffmpeg takes some files for playlists, and opens whatever they name. So it is told
 * the format, from the list in media.c, and may use no other, nor any protocol but local files. */
#include "io/audio/media.h"

#include "base/limits.h"
#include "os/process.h"
#include "os/spill.h"

#include <string.h>

typedef struct {
    Arena *arena; /* for what only the decoding needs */
    const MediaFormat *format;
    const char *path;
} Decoding;

/* Its first line, without the address or the temporary name that it may start with. */
static const char *first_complaint(Arena *arena, const char *said, const char *path)
{
    enum { LONGEST = 200 };
    const char *line = string_copy(arena, said, strcspn(said, "\n"));
    const char *named = strstr(line, path);
    line = named != NULL ? named + strlen(path) : line;
    while (*(line += strspn(line, ": ")) == '[' && strchr(line, ']') != NULL) {
        line = strchr(line, ']') + 1;
    }
    return string_valid_utf8(arena, string_printf(arena, "%.*s", LONGEST, line));
}

/* `after` holds no paths, so it can be cut at its spaces. */
static bool run(const Decoding *decoding, const char *program, const char *after,
                const char *output, const char **said, Error *error)
{
    Arena *arena = decoding->arena;
    const char *demuxer = decoding->format->demuxer;
    Strings words = string_split(
        arena,
        string_printf(arena, "%s -v error -protocol_whitelist file -format_whitelist %s -f %s -i",
                      program, demuxer, demuxer),
        " ");
    if ((words.at[0] = program_find(arena, program)) == NULL) {
        return FAIL(error,
                    "is %s, and reading that needs %s; install the package ffmpeg, or "
                    "convert the file to WAV",
                    decoding->format->name, program);
    }
    strings_printf(arena, &words, "file:%s", decoding->path);
    const Strings options = string_split(arena, after, " ");
    for (size_t i = 0; i < options.count; i++) {
        LIST_ADD(arena, words, options.at[i]);
    }
    if (output != NULL) {
        strings_printf(arena, &words, "file:%s", output);
    }
    return program_ask(arena, words, said, error) ||
           (*said != NULL &&
            FAIL(error, "is %s that is damaged or cut short (ffmpeg: %s)", decoding->format->name,
                 first_complaint(arena, *said, decoding->path)));
}

/* The encoding of a WAV file that holds the track just as it is; NULL for a lossy one. */
static const char *lossless_encoding(Arena *arena, const char *track)
{
    static const char *const BY_SAMPLE_FORMAT[][2] = {
        {"|sample_fmt=u8", "pcm_u8"},
        {"|sample_fmt=s16", "pcm_s16le"},
        {"|sample_fmt=flt", "pcm_f32le"},
        {"|sample_fmt=dbl", "pcm_f64le"},
        {"|bits_per_raw_sample=24", "pcm_s24le"},
    };
    const char *codec = track + strcspn(track, "=") + (strchr(track, '=') != NULL);
    codec = string_copy(arena, codec, strcspn(codec, "|"));
    if (string_place_among(codec, "alac|flac|wavpack|wmalossless|truehd") == 0 &&
        (!string_starts_with(codec, "pcm_") || strstr(codec, "law") != NULL)) {
        return NULL;
    }
    for (size_t i = 0; i < COUNT_OF(BY_SAMPLE_FORMAT); i++) {
        if (strstr(track, BY_SAMPLE_FORMAT[i][0]) != NULL) {
            return BY_SAMPLE_FORMAT[i][1];
        }
    }
    return "pcm_s32le";
}

/* A line for each audio track, such as "stream|codec_name=aac|sample_fmt=fltp|…". */
static bool list_tracks(const Decoding *decoding, Strings *tracks, Error *error)
{
    const char *said = NULL;
    if (!run(decoding, "ffprobe",
             "-select_streams a -show_entries stream=codec_name,sample_fmt,bits_per_raw_sample -of "
             "compact",
             NULL, &said, error)) {
        return false;
    }
    const Strings lines = string_split(decoding->arena, said, "\n");
    for (size_t i = 0; i < lines.count; i++) {
        if (string_starts_with(lines.at[i], "stream|codec_name=")) {
            LIST_ADD(decoding->arena, *tracks, lines.at[i]);
        }
    }
    return tracks->count > 0 || FAIL(error, "is %s without sound", decoding->format->name);
}

static bool decode(Arena *arena, Decoding *decoding, Input input, Decoded *decoded, Error *error)
{
    enum { MOST_PROCESSOR_S = 600 };
    const unsigned long long most_bytes = (unsigned long long)MAX_DECODED_GIB << 30;
    Arena *scratch = decoding->arena;
    Strings tracks = {0};
    Temporary *wav;
    if (!input_path(scratch, input, &decoding->path, error) ||
        !list_tracks(decoding, &tracks, error) || !spill_create(scratch, input.name, &wav, error)) {
        return false;
    }
    const char *encoding = lossless_encoding(scratch, tracks.at[0]);
    const char *options = string_printf(
        scratch,
        "-nostdin -y -timelimit %d -map 0:a:0 -map_metadata -1 -c:a %s -fs %llu -f wav -rf64 auto",
        MOST_PROCESSOR_S, encoding == NULL ? "pcm_f32le" : encoding, most_bytes);
    const char *said = NULL;
    if (!run(decoding, "ffmpeg", options, wav->path, &said, error) ||
        !source_open(arena, (Input){input.name, wav->path}, &decoded->wav, error)) {
        return false;
    }
    decoded->wav->input.path = NULL; /* it is about to lose that name */
    decoded->lossy = encoding == NULL;
    if (tracks.count > 1) {
        strings_printf(arena, &decoded->notes, "read the first of its %zu audio tracks",
                       tracks.count);
    }
    if (*said != '\0') {
        strings_printf(arena, &decoded->notes,
                       "the file is damaged or cut short, so sound may be missing (ffmpeg: %s)",
                       first_complaint(scratch, said, decoding->path));
    }
    return decoded->wav->input.size < most_bytes ||
           FAIL(error, "decodes to more than the limit of %d GiB; convert it to FLAC",
                MAX_DECODED_GIB);
}

bool media_decode(Arena *arena, Input input, const MediaFormat *format, Decoded *decoded,
                  Error *error)
{
    *decoded = (Decoded){0};
    Decoding decoding = {arena_child(arena), format};
    const bool done = decode(arena, &decoding, input, decoded, error);
    arena_free(decoding.arena);
    return done;
}
