/* Our reading and repair of headers; libsndfile has fuzzers of its own. */
#include "fuzz.h"

#include "io/audio/length.h"
#include "io/audio/media.h"
#include "io/audio/wav_header.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Error error = {0};
    Text wav = text_new(&arena);
    text_add(&wav, size % 2 == 0 ? "RIFFsizeWAVE" : "RIFXsizeWAVE");
    text_add_bytes(&wav, (const char *)data, size);
    const Source source = {input_memory("in", wav.at, wav.count), -1};
    WavHeader header;
    if (succeeded(wav_header_read(&source, &header, &error), &error) && header.repaired_size != 0) {
        for (size_t offset = 0; offset < wav.count; offset += 3) { /* as in several reads */
            wav_header_repair(&header, offset, wav.at + offset, min_size(3, wav.count - offset));
        }
        require(wav_header_read(&source, &header, &error));
        require(header.missing_size == 0 && header.data_offset + header.stated_size <= wav.count);
    }
    const Source other = {input_memory("in", (const char *)data, size), -1};
    require(size_left_unread(&other) <= size && mpeg_length(&other).mark_offset <= size);
    require(!is_cut_riff(&other) || data[0] == 'R');
    const MediaFormat *media = media_format(&other);
    require(media == NULL || media->demuxer != NULL);
    arena_free(&arena);
    return 0;
}
