/* What a command writes, as a zip. The command's own code writes it, so the bytes are the same. */
#ifndef SYNTHLAB_WEB_FOLDER_H
#define SYNTHLAB_WEB_FOLDER_H

#include "lab/request.h"
#include "lab/result.h"
#include "web/message.h"

/* Only the user can read it, and it goes when the arena is released. */
bool scratch_folder(Arena *arena, const char **path, Error *error);

/* In the zip, the folder is called `name`. */
bool folder_reply(Arena *arena, const char *path, const char *name, Reply *reply, Error *error);

/* The folder of `synthlab LAB --no-plots`. */
bool lab_folder_reply(Arena *arena, const Request *request, View view, Reply *reply, Error *error);

#endif
