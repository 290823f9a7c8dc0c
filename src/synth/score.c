#include "synth/score.h"

#include "base/signal.h"

#include <stdio.h>

Note plain_note(double f0_hz, double duration_s)
{
    return (Note){.f0_hz = f0_hz, .duration_s = duration_s, .volume = 1};
}

bool is_rest(Note note)
{
    return note.f0_hz == 0 || note.volume == 0;
}

size_t score_voice_count(Score score)
{
    size_t count = 0;
    for (size_t i = 0; i < score.count; i++) {
        count = max_size(count, score.at[i].voice + 1);
    }
    return count;
}

double highest_pitch_hz(Score score)
{
    double highest = 0;
    for (size_t i = 0; i < score.count; i++) {
        highest = fmax(highest, score.at[i].f0_hz);
    }
    return highest;
}

double first_pitch_hz(Score score)
{
    for (size_t i = 0; i < score.count; i++) {
        if (!is_rest(score.at[i])) {
            return score.at[i].f0_hz;
        }
    }
    return 0;
}

Score score_voice(Arena *arena, Score score, size_t voice)
{
    Score part = {0};
    for (size_t i = 0; i < score.count; i++) {
        if (score.at[i].voice == voice) {
            LIST_ADD(arena, part, score.at[i]);
            part.at[part.count - 1].voice = 0;
        }
    }
    return part;
}

double key_to_hz(double key)
{
    return 440 * pow(2, (key - KEY_A4) / KEYS_PER_OCTAVE);
}

double hz_to_key(double hz)
{
    return KEY_A4 + KEYS_PER_OCTAVE * log2(hz / 440);
}

double nearest_key_hz(double hz)
{
    return key_to_hz(round(hz_to_key(hz)));
}

double cents_between(double hz, double reference_hz)
{
    return 1200 * log2(hz / reference_hz);
}

NoteName note_name(double hz)
{
    static const char *const NAMES[] = {"C",  "C#", "D",  "D#", "E",  "F",
                                        "F#", "G",  "G#", "A",  "A#", "B"};
    NoteName name = {"rest"};
    if (hz > 0 && isfinite(hz)) {
        const double above_c0 = round(hz_to_key(hz)) + 8; /* key 4 is C1 */
        const double octave = floor(above_c0 / KEYS_PER_OCTAVE);
        snprintf(name.text, sizeof name.text, "%s%d",
                 NAMES[(int)(above_c0 - octave * KEYS_PER_OCTAVE)], (int)octave);
    }
    return name;
}
