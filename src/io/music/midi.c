/* Standard MIDI Files 1.0 (MIDI Manufacturers Association, RP-001), of types 0 and 1.
 *
 * A header chunk gives the ticks to a quarter note. Each track chunk is a run of events, each after
 * a count of ticks since the last. A change of tempo, in any track, holds for them all. */
#include "base/bytes.h"
#include "io/music/timeline.h"

#include "base/limits.h"
#include "base/signal.h"

#include <stdlib.h>
#include <string.h>

enum { TAG_SIZE = 4, CHANNELS = 16, KEYS = 128, DRUM_CHANNEL = 9 /* "10" */ };
enum { /* status bytes; the low four bits of those below SYSTEM are the channel */
       NOTE_OFF = 0x80,
       NOTE_ON = 0x90,
       CONTROL = 0xB0,
       PROGRAM = 0xC0,
       PRESSURE = 0xD0,
       BEND = 0xE0,
       SYSTEM = 0xF0,
       ESCAPE = 0xF7,
       META = 0xFF,
};
enum { END_OF_TRACK = 0x2F, SET_TEMPO = 0x51 };                  /* meta events */
enum { SUSTAIN = 64, ALL_SOUND_OFF = 120, ALL_NOTES_OFF = 123 }; /* controls */
enum { MIDDLE = 64, USUAL_QUARTER_US = 500000 };

typedef struct {
    const unsigned char *at, *end;
    bool overrun;
} ByteRun;

typedef struct {
    double on, off; /* in ticks */
    unsigned key, velocity;
    size_t part; /* its channel, until its track is finished */
    size_t next; /* from 1: the next to be struck on the same key while this one sounds */
} Stroke;

typedef struct {
    double tick, quarter_us;
    size_t order;
    double start_s;
} TempoChange;

typedef struct {
    size_t first, last; /* from 1: the strokes that sound on a key; 0 for none */
} Sounding;

typedef struct {
    Arena *arena;
    LIST(Stroke) strokes;
    LIST(TempoChange) tempos;
    size_t parts;
    size_t drums, instant, unended; /* counts of notes, for the user */
    bool bends, pedals;
    /* The track that is being read: */
    double tick;
    Sounding sounding[CHANNELS][KEYS];
} Song;

static ByteRun take_bytes(ByteRun *run, size_t count)
{
    const size_t left = (size_t)(run->end - run->at);
    const ByteRun taken = {run->at, run->at + min_size(count, left)};
    run->overrun |= count > left;
    run->at = taken.end;
    return taken;
}

static uint32_t take_number(ByteRun *run, size_t size)
{
    const ByteRun bytes = take_bytes(run, size);
    return run->overrun ? 0 : number_from_bytes(bytes.at, size, true);
}

/* Seven bits to a byte, in at most four, with the top bit set in all but the last. */
static uint32_t take_quantity(ByteRun *run)
{
    uint32_t quantity = 0;
    for (int i = 0; i < 4; i++) {
        const uint32_t byte = take_number(run, 1);
        quantity = quantity << 7 | (byte & 0x7F);
        if (byte < 0x80) {
            return quantity;
        }
    }
    run->overrun = true;
    return 0;
}

static void strike(Song *song, unsigned channel, unsigned key, unsigned velocity)
{
    if (channel == DRUM_CHANNEL) {
        song->drums++;
        return;
    }
    LIST_ADD(song->arena, song->strokes, (Stroke){song->tick, song->tick, key, velocity, channel});
    Sounding *sounding = &song->sounding[channel][key];
    if (sounding->first == 0) {
        sounding->first = song->strokes.count;
    } else {
        song->strokes.at[sounding->last - 1].next = song->strokes.count;
    }
    sounding->last = song->strokes.count;
}

/* Of a key that was struck twice, the earlier note ends first. False when none sounds. */
static bool release(Song *song, unsigned channel, unsigned key)
{
    Sounding *sounding = &song->sounding[channel][key];
    if (sounding->first == 0) {
        return false;
    }
    Stroke *stroke = &song->strokes.at[sounding->first - 1];
    stroke->off = song->tick;
    sounding->first = stroke->next;
    return true;
}

static size_t release_all(Song *song, unsigned channel)
{
    size_t count = 0;
    for (unsigned key = 0; key < KEYS; key++) {
        while (release(song, channel, key)) {
            count++;
        }
    }
    return count;
}

static bool read_channel_event(Song *song, ByteRun *track, unsigned status)
{
    const unsigned kind = status & SYSTEM;
    const unsigned channel = status % CHANNELS;
    const unsigned first = take_number(track, 1);
    const unsigned second = kind == PROGRAM || kind == PRESSURE ? 0 : take_number(track, 1);
    if (first >= KEYS || second >= KEYS) {
        return false;
    }
    if (kind == NOTE_ON && second > 0) {
        strike(song, channel, first, second);
    } else if (kind == NOTE_ON || kind == NOTE_OFF) {
        release(song, channel, first);
    } else if (kind == CONTROL && (first == ALL_SOUND_OFF || first == ALL_NOTES_OFF)) {
        release_all(song, channel);
    }
    song->pedals |= kind == CONTROL && first == SUSTAIN && second >= MIDDLE;
    song->bends |= kind == BEND && (first != 0 || second != MIDDLE);
    return true;
}

static bool read_meta_event(Song *song, ByteRun *track)
{
    const uint32_t type = take_number(track, 1);
    ByteRun data = take_bytes(track, take_quantity(track));
    if (type == END_OF_TRACK) {
        track->at = track->end;
    } else if (type == SET_TEMPO) {
        const uint32_t quarter_us = take_number(&data, 3);
        LIST_ADD(song->arena, song->tempos,
                 (TempoChange){song->tick, quarter_us, song->tempos.count});
        return quarter_us > 0;
    }
    return true;
}

/* A channel event may leave out its status when that is the same as the last one's. */
static bool read_event(Song *song, ByteRun *track, unsigned *running)
{
    song->tick += take_quantity(track);
    const bool stated = track->at == track->end || *track->at >= NOTE_OFF;
    const unsigned status = stated ? take_number(track, 1) : *running;
    if (status == META) {
        return read_meta_event(song, track);
    }
    if (status == SYSTEM || status == ESCAPE) {
        take_bytes(track, take_quantity(track));
        return true;
    }
    *running = status;
    return status >= NOTE_OFF && status < SYSTEM && read_channel_event(song, track, status);
}

/* Ends what still sounds, drops the notes without length, and numbers the channels as parts. */
static void finish_track(Song *song, size_t first_stroke)
{
    size_t part_of[CHANNELS] = {0}; /* from 1 */
    for (unsigned channel = 0; channel < CHANNELS && song->strokes.count > first_stroke;
         channel++) {
        song->unended += release_all(song, channel);
    }
    size_t kept = first_stroke;
    for (size_t i = first_stroke; i < song->strokes.count; i++) {
        Stroke stroke = song->strokes.at[i];
        if (stroke.off > stroke.on) {
            size_t *part = &part_of[stroke.part];
            *part = *part == 0 ? ++song->parts : *part;
            stroke.part = *part - 1;
            song->strokes.at[kept++] = stroke;
        }
    }
    song->instant += song->strokes.count - kept;
    song->strokes.count = kept;
}

static bool read_track(Song *song, ByteRun track, size_t number, Error *error)
{
    const size_t first_stroke = song->strokes.count;
    unsigned running = 0;
    for (song->tick = 0; track.at < track.end;) {
        if (!read_event(song, &track, &running) || track.overrun) {
            return FAIL(error, "is damaged in track %zu, at tick %.0f", number, song->tick);
        }
        if (max_size(song->strokes.count + song->instant, song->tempos.count) > MAX_NOTES) {
            return FAIL(error, "has more than the limit of %d notes or changes of tempo",
                        MAX_NOTES);
        }
    }
    finish_track(song, first_stroke);
    return true;
}

/* Chunks of other kinds are passed over, as the standard asks. */
static bool read_chunks(Song *song, ByteRun file, uint32_t *division, Error *error)
{
    enum { RIFF_HEAD = 20, SEPARATE_SONGS = 2 }; /* Windows may wrap the file in a RIFF chunk */
    take_bytes(&file, *file.at == 'R' ? RIFF_HEAD : 0);
    const ByteRun tag = take_bytes(&file, TAG_SIZE);
    ByteRun header = take_bytes(&file, take_number(&file, 4));
    const uint32_t type = take_number(&header, 2);
    const size_t tracks = take_number(&header, 2);
    *division = take_number(&header, 2);
    if (file.overrun || header.overrun || memcmp(tag.at, "MThd", TAG_SIZE) != 0) {
        return FAIL(error, "is damaged or cut short in its MIDI header");
    }
    if (type > SEPARATE_SONGS || (type == SEPARATE_SONGS && tracks > 1)) {
        return FAIL(error, "is a MIDI file of type %u, not one piece; save it as type 0 or 1",
                    (unsigned)type);
    }
    for (size_t found = 0;;) {
        const ByteRun kind = take_bytes(&file, TAG_SIZE);
        const bool is_track = !file.overrun && memcmp(kind.at, "MTrk", TAG_SIZE) == 0;
        const ByteRun body = take_bytes(&file, take_number(&file, 4));
        if (file.overrun) {
            return (found >= tracks && !is_track) ||
                   FAIL(error, "is cut short in track %zu of %zu", found + 1, tracks);
        }
        if (is_track && !read_track(song, body, ++found, error)) {
            return false;
        }
    }
}

static int by_tick(const void *left, const void *right)
{
    const TempoChange *a = left;
    const TempoChange *b = right;
    return a->tick != b->tick ? (a->tick > b->tick) - (a->tick < b->tick)
                              : (a->order > b->order) - (a->order < b->order);
}

static const TempoChange *tempo_at(const Song *song, double tick)
{
    size_t low = 0;
    for (size_t high = song->tempos.count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(song->tempos.at[middle].tick <= tick ? &low : &high) = middle;
    }
    return &song->tempos.at[low];
}

static double seconds_at(const TempoChange *tempo, double tick, double quarter_ticks)
{
    return tempo->start_s + (tick - tempo->tick) * tempo->quarter_us / (1e6 * quarter_ticks);
}

/* With its top bit set, the division gives frames to a second, negated, and ticks to a frame. No
 * tempo then applies, so a second stands in for the quarter note. */
static bool map_tempos(Song *song, uint32_t division, double tempo_bpm, double *quarter_ticks,
                       Error *error)
{
    enum { TIME_CODE = 0x8000, DROP_FRAME = 29 };
    *quarter_ticks = division;
    if (division >= TIME_CODE) {
        const uint32_t frames = 256 - (division >> 8);
        *quarter_ticks = (frames == DROP_FRAME ? 30 / 1.001 : frames) * (division & 0xFF);
        song->tempos.at[0].quarter_us = 1e6;
        song->tempos.count = 1;
        if (tempo_bpm > 0) {
            return FAIL(error, "counts its time in seconds, so --tempo does not apply");
        }
    }
    if (*quarter_ticks == 0) {
        return FAIL(error, "is damaged: its header gives a beat no ticks");
    }
    LIST_SORT(song->tempos, by_tick);
    if (tempo_bpm > 0) {
        *quarter_ticks *= tempo_bpm / (60e6 / tempo_at(song, 0)->quarter_us);
    }
    for (TempoChange *tempo = song->tempos.at + 1; tempo < song->tempos.at + song->tempos.count;
         tempo++) {
        tempo->start_s = seconds_at(tempo - 1, tempo->tick, *quarter_ticks);
    }
    return true;
}

static void add_notes_for_user(Arena *arena, const Song *song, Strings *notes)
{
    const struct {
        size_t count;
        const char *before, *after;
    } counted[] = {{song->drums, "left out", "of the drums, on channel 10"},
                   {song->instant, "left out", "of no length"},
                   {song->unended, "found no end to", "and took that of the track"}};
    for (size_t i = 0; i < COUNT_OF(counted); i++) {
        if (counted[i].count > 0) {
            strings_printf(arena, notes, "%s %zu note%s %s", counted[i].before, counted[i].count,
                           counted[i].count == 1 ? "" : "s", counted[i].after);
        }
    }
    if (song->bends) {
        LIST_ADD(arena, *notes, "left out its pitch bends");
    }
    if (song->pedals) {
        LIST_ADD(arena, *notes, "left out the sustain pedal");
    }
}

bool midi_read(Arena *arena, Input input, double tempo_bpm, Timeline *timeline, Strings *notes,
               Error *error)
{
    if (input.size > (size_t)MAX_MIDI_MIB << 20) {
        return FAIL(error, "%s: is larger than the limit of %d MiB", input.name, MAX_MIDI_MIB);
    }
    if (!input_load(arena, &input, error)) {
        return false;
    }
    Song *song = arena_alloc(arena, 1, sizeof *song);
    song->arena = arena;
    LIST_ADD(arena, song->tempos, (TempoChange){0, USUAL_QUARTER_US});
    const unsigned char *bytes = (const unsigned char *)input.bytes;
    uint32_t division;
    double quarter_ticks;
    if (!read_chunks(song, (ByteRun){bytes, bytes + input.size}, &division, error) ||
        !map_tempos(song, division, tempo_bpm, &quarter_ticks, error)) {
        return FAIL_WITHIN(error, "%s", input.name);
    }
    for (size_t i = 0; i < song->strokes.count; i++) {
        const Stroke stroke = song->strokes.at[i];
        const TempoChange *first = tempo_at(song, stroke.on);
        const TempoChange *last = tempo_at(song, stroke.off);
        const double start_s = seconds_at(first, stroke.on, quarter_ticks);
        /* So that notes of the same ticks have the same duration, to the last digit. */
        const double duration_s = first == last
                                      ? seconds_at(&(TempoChange){stroke.on, first->quarter_us},
                                                   stroke.off, quarter_ticks)
                                      : seconds_at(last, stroke.off, quarter_ticks) - start_s;
        if (duration_s <= 0) {
            return FAIL(error, "%s: is damaged: a note starts only after %g s", input.name,
                        start_s);
        }
        LIST_ADD(arena, *timeline,
                 (TimedNote){start_s,
                             {key_to_hz((double)stroke.key - MIDI_ABOVE_KEY), duration_s,
                              (double)stroke.velocity / MIDI_HIGHEST, stroke.part}});
    }
    add_notes_for_user(arena, song, notes);
    return timeline->count > 0 ||
           FAIL(error, "%s: has no notes%s", input.name, song->drums > 0 ? ", only drums" : "");
}
