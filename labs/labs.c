#include "labs.h"

/* The table of labs. To add one, write its file and name its descriptor here. */
#define EACH_LAB(DO)    \
    DO(HARMONICS_LAB)   \
    DO(ENVELOPE_LAB)    \
    DO(SYNTHESIZER_LAB) \
    DO(FOF_LAB)         \
    DO(VOWEL_LAB)       \
    DO(BIRD_LAB)        \
    DO(NOTE_LAB)        \
    DO(MELODY_LAB)      \
    DO(REVERB_LAB)      \
    DO(ADDITIVE_LAB)    \
    DO(SUBTRACTIVE_LAB) \
    DO(FM_LAB)          \
    DO(DISTORTION_LAB)  \
    DO(EFFECTS_LAB)

#define DECLARE(lab) extern const Lab lab;
#define ADDRESS(lab) &(lab),
EACH_LAB(DECLARE)
const Lab *const LABS[] = {EACH_LAB(ADDRESS) NULL};

const Assignment SYNTHESIZER_ASSIGNMENT = {"synthesizer-lab", "Harmonics and envelopes"};
const Assignment FOF_ASSIGNMENT = {"fof-synthesis", "FOF formants"};
const Assignment MUSIC_ASSIGNMENT = {"music-synthesis", "Notes, melodies and reverb"};
const Assignment THREE_SYNTHS_ASSIGNMENT = {"three-synths",
                                            "Additive, subtractive and FM synthesis"};
const Assignment EFFECTS_ASSIGNMENT = {"effects-report", "An effects synthesizer"};

size_t lab_count(void)
{
    return COUNT_OF(LABS) - 1;
}

bool lab_find(Arena *arena, const char *name, const Lab **lab, Error *error)
{
    Strings names = {0};
    for (size_t i = 0; (*lab = LABS[i]) != NULL; i++) {
        if (string_equal((*lab)->name, name)) {
            return true;
        }
        LIST_ADD(arena, names, (*lab)->name);
    }
    return FAIL(error, "there is no lab \"%s\"%s", name, suggest_name(arena, name, names, ""));
}
