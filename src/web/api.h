/* The routes that run the engine. */
#ifndef SYNTHLAB_WEB_API_H
#define SYNTHLAB_WEB_API_H

#include "web/message.h"

bool api_has_route(const char *path);

/* A packet, a file, or an error. */
Reply api_answer(Arena *arena, const ApiCall *call);

#endif
