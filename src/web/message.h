/* What the page asks and what it gets back, apart from how they travel. */
#ifndef SYNTHLAB_WEB_MESSAGE_H
#define SYNTHLAB_WEB_MESSAGE_H

#include "io/json.h"
#include "lab/param.h"
#include "os/input.h"

/* What one request may ask for. */
enum {
    MAX_UPLOAD_MIB = 64,
    MAX_CLASS_MIB = 512, /* a download, with its sheet and rubric */
    MAX_QUERY_KIB = 128,
    MAX_SERVED_SAMPLES = 8000000, /* four envelope segments of 20 s, at 96 kHz */
    MAX_SERVED_FFT_SIZE = 1 << 18,
    MAX_WORKER_GIB = 4,
};

typedef enum {
    STATUS_OK = 200,
    STATUS_BAD_REQUEST = 400,
    STATUS_FORBIDDEN = 403,
    STATUS_NOT_FOUND = 404,
    STATUS_WRONG_METHOD = 405,
    STATUS_TOO_LARGE = 413,
    STATUS_TOO_MUCH_WORK = 422,
    STATUS_BROKEN = 500,
} Status;

typedef struct {
    const char *path; /* "/api/run/fof" */
    Settings query;   /* decoded; a name without a value has "" */
    Text body;
} ApiCall;

typedef struct {
    Status status;
    const char *type; /* the Content-Type */
    const char *bytes;
    size_t size;
} Reply;

#define GRADE_PATH "/api/grade"

/* For the body of a call to this path. */
size_t upload_limit_mib(const char *path);

/* The next file of a body that holds several, by a setting of SIZE:NAME. The name is only a label.
 * `taken` counts the bytes of the files so far. */
bool body_part(Text body, Setting setting, size_t *taken, Input *part, Error *error);

/* Adds an upload's name to the command that the page shows, so that it cannot be read as a flag. */
void add_file_operand(Text *command, const char *name);

/* The Content-Type that goes with a name's ending. */
const char *content_type(const char *name);

Reply reply_file(const char *name, Text content);

/* Takes over the reference. */
Reply reply_json(Arena *arena, Status status, json_t *json);

/* {"format": 1, "error": {"message", "field"}} */
Reply reply_error(Arena *arena, Status status, const Error *error);
Reply reply_refusal(Arena *arena, Status status, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
