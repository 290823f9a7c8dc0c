/* `grade` on the page, in steps. docs/serve.md describes the route. No code is run. */
#ifndef SYNTHLAB_WEB_GRADE_H
#define SYNTHLAB_WEB_GRADE_H

#include "web/message.h"

/* The flags of the command that the page has too. */
extern const ParamTables GRADE_TABLES;

bool grade_reply(Arena *arena, const ApiCall *call, Reply *reply, Error *error);

#endif
