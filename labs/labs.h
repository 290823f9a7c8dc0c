/* The labs, and what they share with each other. */
#ifndef SYNTHLAB_LABS_H
#define SYNTHLAB_LABS_H

#include "lab/lab.h"

/* In the order of the course; ends with NULL. */
extern const Lab *const LABS[];
size_t lab_count(void);
bool lab_find(Arena *arena, const char *name, const Lab **lab, Error *error);

extern const Assignment SYNTHESIZER_ASSIGNMENT, FOF_ASSIGNMENT, MUSIC_ASSIGNMENT,
    THREE_SYNTHS_ASSIGNMENT, EFFECTS_ASSIGNMENT;

#endif
