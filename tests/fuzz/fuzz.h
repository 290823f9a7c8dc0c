/* What the libFuzzer harnesses share. Each also checks what a reader promises of its result. */
#ifndef SYNTHLAB_TESTS_FUZZ_H
#define SYNTHLAB_TESTS_FUZZ_H

#include "base/limits.h"
#include "io/music/music.h"
#include "io/samples/samples.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds)
{
    if (!holds) {
        abort();
    }
}

/* Whether a reader succeeded. If not, it must have said why. */
static inline bool succeeded(bool done, Error *error)
{
    require(done || error->message[0] != '\0');
    error->message[0] = '\0';
    return done;
}

static inline void read_as_samples(Arena *arena, Input input)
{
    const SamplesRequest request = {
        .channel = input.size % 3, .max_count = 4096, .allow_ambiguous = input.size % 2};
    Samples samples;
    Error error = {0};
    if (!succeeded(samples_read(arena, input, request, &samples, &error), &error)) {
        return;
    }
    for (const Samples *candidate = &samples; candidate != NULL; candidate = candidate->next) {
        const Signal x = candidate->signal;
        require(x.count > 0 && x.count <= request.max_count);
        require(x.fs == 0 || is_allowed_rate(x.fs));
        require(candidate->precision.step >= 0 && candidate->precision.relative_step >= 0);
        for (size_t n = 0; n < x.count; n++) {
            require(isfinite(x.at[n]));
        }
    }
}

static inline void read_as_music(Arena *arena, Input input)
{
    Error error = {0};
    Score score;
    const ScoreRequest request = {8000, input.size % 3 == 0 ? 90 : 0};
    if (succeeded(score_read(arena, input, request, &score, &(Strings){0}, &error), &error)) {
        require(score.count > 0 && score_voice_count(score) <= MAX_VOICES);
        for (const Note *note = score.at; note < score.at + score.count; note++) {
            require(note->f0_hz >= 0 && note->duration_s > 0 && note->volume >= 0);
            require(isfinite(note->duration_s));
        }
    }
    Vector amplitudes;
    if (succeeded(profile_read(arena, input, NULL, &amplitudes, &error), &error)) {
        require(amplitudes.count > 0 && amplitudes.count <= MAX_PARTIALS);
    }
    Formants formants;
    if (succeeded(formants_read(arena, input, &formants, &error), &error)) {
        require(formants.count > 0 && formants.at[0].bandwidth_hz > 0);
    }
}

static inline void read_as_samples_and_music(Arena *arena, Text file)
{
    const Input input = input_memory("in", file.at, file.count);
    read_as_samples(arena, input);
    read_as_music(arena, input);
}

#endif
