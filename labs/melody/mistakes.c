#include "check/variants/shared.h"
#include "note/note.h"

const Checking MELODY_CHECKING = {
    {NOTE_TABLES, VOICE_VARIANTS}, .free_rate = true, .guess_note = guess_note};
