/* A program that keeps running, and answers one request after another. */
#ifndef SYNTHLAB_OS_DIALOGUE_H
#define SYNTHLAB_OS_DIALOGUE_H

#include "base/text.h"

typedef struct Dialogue Dialogue;

/* Starts `words`, whose first is a program's path, and does not wait for it. `settings` are added
 * to its environment, as NAME=VALUE. The program is ended when the arena is released. Should we be
 * killed first, it finds its input at an end. */
bool dialogue_start(Arena *arena, Strings words, Strings settings, Dialogue **dialogue,
                    Error *error);

/* Writes a request of a few lines to its input, and reads its output until that ends in `ending`,
 * which is left out of the answer. If the program fails, the error holds the end of what it
 * printed on stderr; if it only ends, the answer is empty. One thread at a time. */
bool dialogue_ask(Arena *arena, Dialogue *dialogue, const char *request, const char *ending,
                  Text *answer, Error *error);

#endif
