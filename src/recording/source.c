#include "recording/source.h"

#include "base/limits.h"
#include "io/kind.h"
#include "io/samples/samples.h"

#include <string.h>

enum { LANES = 8, SAMPLES_WORTH_A_LANE = 1 << 17 };

static bool read_at(const Recording *recording, size_t lane, size_t first, Signal block,
                    Error *error)
{
    if (recording->readers.count == 0) {
        memcpy(block.at, recording->held.at + first, block.count * sizeof(double));
    } else if (!audio_read(recording->readers.at[lane], first, block, error)) {
        return false;
    }
    for (size_t n = 0; recording->offset != 0 && n < block.count; n++) {
        block.at[n] -= recording->offset;
    }
    return true;
}

static bool read_block(void *context, size_t lane, size_t first, Signal block, Error *error)
{
    const Recording *recording = context;
    return read_at(recording, lane, recording->first + first, block, error);
}

static bool open_audio(Arena *arena, Input input, const Params *params, Recording *recording,
                       Error *error)
{
    Stream *stream = &recording->stream;
    while (recording->readers.count < stream->lanes) {
        AudioReader *reader;
        if (!audio_open(arena, input, choice(params, "channel"), &reader, error)) {
            return false;
        }
        LIST_ADD(arena, recording->readers, reader);
        const AudioInfo info = audio_info(reader);
        stream->count = info.count;
        stream->fs = info.fs;
        recording->step = info.precision.step;
        recording->lossy = info.lossy;
        /* Lossy audio gets one lane: to reach its middle, a reader may have to decode it all. */
        stream->lanes =
            info.lossy || info.converted || info.count < LANES * (size_t)SAMPLES_WORTH_A_LANE
                ? 1
                : LANES;
    }
    return params->max_samples == 0 || stream->count <= params->max_samples ||
           FAIL(error, "%s: has %zu samples, more than the limit of %zu", input.name, stream->count,
                params->max_samples);
}

static bool open_samples(Arena *arena, Input input, const Params *params, Recording *recording,
                         Error *error)
{
    const SamplesRequest request = {.variable = value_of(params->values, "var")->text,
                                    .channel = choice(params, "channel"),
                                    .max_count = params->max_samples};
    Samples samples;
    if (!samples_read(arena, input, request, &samples, error)) {
        return false;
    }
    recording->held = samples.signal;
    recording->notes = samples.notes;
    if (samples.signal.fs == 0) {
        recording->held.fs = number(params, "fs");
        if (!is_given(params, "fs")) {
            strings_printf(arena, &recording->notes,
                           "has no sample rate: took %g Hz; --fs gives another",
                           recording->held.fs);
        }
    }
    recording->stream.count = recording->held.count;
    recording->stream.fs = recording->held.fs;
    recording->stream.lanes = LANES;
    return is_allowed_rate(recording->held.fs) ||
           FAIL(error, "%s: its rate of %g Hz is outside the limits of " RATE_LIMITS, input.name,
                recording->held.fs);
}

static bool select_span(Arena *arena, const Params *params, Recording *recording, Error *error)
{
    Stream *stream = &recording->stream;
    const double duration_s = (double)stream->count / stream->fs;
    const size_t end =
        is_set(params, "to") ? sample_count(number(params, "to"), stream->fs) : stream->count;
    recording->input_count = stream->count;
    recording->first = sample_count(number(params, "from"), stream->fs);
    if (recording->first >= stream->count) {
        return FAIL_FLAG(error, "from", "%s lasts only %g s", recording->name, duration_s);
    }
    if (end <= recording->first) {
        return FAIL_FLAG(error, "to", "must be at least one sample later than --from");
    }
    if (end > stream->count) {
        strings_printf(arena, &recording->notes, "ends at %g s, before --to", duration_s);
    }
    stream->count = min_size(end, stream->count) - recording->first;
    return true;
}

bool recording_open(Arena *arena, Input input, const Params *params, Recording *recording,
                    Error *error)
{
    *recording = (Recording){input.name, {.lanes = 1, .read = read_block, .context = recording}};
    ContentKind kind;
    if (!input_kind(arena, &input, &kind, error) ||
        !(kind == KIND_OTHER ? open_audio : open_samples)(arena, input, params, recording, error)) {
        return false;
    }
    if (is_given(params, "fs") && recording->stream.fs != number(params, "fs")) {
        strings_printf(arena, &recording->notes, "has its own rate, %g Hz, so --fs does not apply",
                       recording->stream.fs);
    }
    return select_span(arena, params, recording, error);
}

bool recording_read(Arena *arena, const Recording *recording, Span part, Signal *x, Error *error)
{
    *x = signal_new(arena, part.count, recording->stream.fs);
    return read_block(recording->stream.context, 0, part.first, *x, error);
}

bool recording_read_wider(Arena *arena, const Recording *recording, size_t margin, Signal *x,
                          size_t *first, Error *error)
{
    *first = min_size(margin, recording->first);
    const size_t end =
        min_size(recording->first + recording->stream.count + margin, recording->input_count);
    *x = signal_new(arena, end - (recording->first - *first), recording->stream.fs);
    return read_at(recording, 0, recording->first - *first, *x, error);
}

bool recording_shorten(Recording *recording)
{
    const size_t stated = recording->stream.count;
    for (size_t i = 0; i < recording->readers.count; i++) {
        const size_t found = audio_count_found(recording->readers.at[i]);
        recording->stream.count =
            min_size(recording->stream.count, found - min_size(found, recording->first));
    }
    return recording->stream.count < stated;
}

Strings recording_notes(Arena *arena, const Recording *recording)
{
    Strings all = {recording->notes.at, recording->notes.count};
    for (size_t i = 0; i < recording->readers.count; i++) {
        audio_notes(arena, recording->readers.at[i], &all);
    }
    /* Channels may be identical in one lane and differ in another. */
    size_t averages = 0;
    for (size_t i = 0; i < all.count; i++) {
        averages += string_starts_with(all.at[i], "averaged");
    }
    Strings notes = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (averages < 2 || strstr(all.at[i], "identical") == NULL) {
            LIST_ADD(arena, notes, all.at[i]);
        }
    }
    return notes;
}
