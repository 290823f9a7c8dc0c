/* In synthlab.html the browser does ffmpeg's work. */
#include "io/audio/media.h"

#include "os/spill.h"

typedef enum { UNDECODED, DECODED_LOSSY, DECODED_EXACT } BrowserDecoding;

/* In src/web/file/worker.js. Writes a plain audio file at `path`, and any warning as `note`. */
BrowserDecoding browser_decode(const char *bytes, size_t size, const char *path, char *note,
                               size_t note_size);

static bool decode(Arena *arena, Arena *scratch, Input input, const MediaFormat *format,
                   Decoded *decoded, Error *error)
{
    char note[256] = "";
    Temporary *wav;
    if (!input_load(scratch, &input, error) || !spill_create(scratch, input.name, &wav, error)) {
        return false;
    }
    const BrowserDecoding outcome =
        browser_decode(input.bytes, input.size, wav->path, note, sizeof note);
    if (outcome == UNDECODED) {
        return FAIL(error,
                    "is %s that this build cannot decode in this browser, or it is damaged; "
                    "convert the file to WAV",
                    format->name);
    }
    if (!source_open(arena, (Input){input.name, wav->path}, &decoded->wav, error)) {
        return false;
    }
    decoded->wav->input.path = NULL; /* it is about to lose that name */
    decoded->lossy = outcome == DECODED_LOSSY;
    if (*note != '\0') {
        strings_printf(arena, &decoded->notes, "%s", note);
    }
    return true;
}

bool media_decode(Arena *arena, Input input, const MediaFormat *format, Decoded *decoded,
                  Error *error)
{
    *decoded = (Decoded){0};
    Arena *scratch = arena_child(arena);
    const bool done = decode(arena, scratch, input, format, decoded, error);
    arena_free(scratch);
    return done;
}
