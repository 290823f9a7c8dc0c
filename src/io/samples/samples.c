#include "io/samples/samples.h"

#include "base/limits.h"
#include "io/audio/read.h"
#include "io/samples/columns.h"

static bool read_all(Arena *arena, AudioReader *reader, const char *name, SamplesRequest request,
                     Samples *samples, Error *error)
{
    const AudioInfo info = audio_info(reader);
    if (info.count > request.max_count) {
        return FAIL(error, "%s: has %zu samples, more than the limit of %zu", name, info.count,
                    request.max_count);
    }
    if (request.allow_non_finite) {
        audio_allow_non_finite(reader);
    }
    *samples = (Samples){.signal = signal_new(arena, info.count, info.fs),
                         .bits = info.bits,
                         .lossy = info.lossy,
                         .precision = info.precision};
    if (!audio_read(reader, 0, samples->signal, error)) {
        return false;
    }
    samples->signal.count = audio_count_found(reader);
    audio_notes(arena, reader, &samples->notes);
    return samples->signal.count > 0 ||
           FAIL(error, "%s: is damaged or cut short before its first sample", name);
}

static bool samples_from_audio(Arena *arena, Input input, SamplesRequest request, Samples *samples,
                               Error *error)
{
    AudioReader *reader;
    if (!audio_open(arena, input, request.channel, &reader, error)) {
        return false;
    }
    const bool done = read_all(arena, reader, input.name, request, samples, error);
    audio_close(reader);
    return done;
}

static bool read_by_kind(Arena *arena, Input input, SamplesRequest request, Samples *samples,
                         Error *error)
{
    ContentKind kind;
    if (!input_kind(arena, &input, &kind, error)) {
        return false;
    }
    switch (kind) {
    case KIND_MIDI:
        return FAIL(
            error,
            "%s: is a MIDI file, which holds notes and no samples; a lab plays it with --score",
            input.name);
    case KIND_TEXT:
    case KIND_WORKBOOK:
        return samples_from_table(arena, input, request, samples, error);
    case KIND_OTHER:
        return samples_from_audio(arena, input, request, samples, error);
    default:
        return samples_from_workspace(arena, input, kind, request, samples, error);
    }
}

bool samples_read(Arena *arena, Input input, SamplesRequest request, Samples *samples, Error *error)
{
    *samples = (Samples){0};
    request.max_count = request.max_count == 0 ? MAX_SAMPLES : request.max_count;
    if (!read_by_kind(arena, input, request, samples, error)) {
        return false;
    }
    for (const Samples *each = samples; each != NULL && request.max_rate_hz > 0;
         each = each->next) {
        if (each->signal.fs > request.max_rate_hz) {
            return FAIL(error, "%s: its rate of %.10g Hz is above the limit here, %.0f Hz",
                        input.name, each->signal.fs, request.max_rate_hz);
        }
    }
    return true;
}
