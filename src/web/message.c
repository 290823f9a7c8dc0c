#include "web/message.h"

#include "lab/request.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t upload_limit_mib(const char *path)
{
    return string_equal(path, GRADE_PATH) ? MAX_CLASS_MIB : MAX_UPLOAD_MIB;
}

bool body_part(Text body, Setting setting, size_t *taken, Input *part, Error *error)
{
    char *colon;
    const unsigned long long size = strtoull(setting.text, &colon, 10);
    if (*colon != ':' || colon[1] == '\0' || strchr(colon, '/') != NULL ||
        size > body.count - *taken) {
        return FAIL_FLAG(error, setting.name, "takes SIZE:NAME, for the next bytes of the body");
    }
    *part = input_memory(colon + 1, size == 0 ? NULL : body.at + *taken, (size_t)size);
    *taken += part->size;
    return true;
}

void add_file_operand(Text *command, const char *name)
{
    add_shell_word(command,
                   string_printf(command->arena, "%s%s", name[0] == '-' ? "./" : "", name));
}

const char *content_type(const char *name)
{
    static const struct {
        const char *ending, *type;
    } TYPES[] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".json", "application/json"},
        {".csv", "text/csv; charset=utf-8"},
        {".wav", "audio/wav"},
        {".zip", "application/zip"},
    };
    for (size_t i = 0; i < COUNT_OF(TYPES); i++) {
        if (string_equal(strrchr(name, '.'), TYPES[i].ending)) {
            return TYPES[i].type;
        }
    }
    return "application/octet-stream";
}

Reply reply_file(const char *name, Text content)
{
    return (Reply){STATUS_OK, content_type(name), content.at, content.count};
}

Reply reply_json(Arena *arena, Status status, json_t *json)
{
    Reply reply = reply_file(".json", json_to_text(arena, json, false));
    reply.status = status;
    return reply;
}

Reply reply_error(Arena *arena, Status status, const Error *error)
{
    return reply_json(arena, status,
                      json_pack("{si s{so so}}", "format", JSON_FORMAT, "error", "message",
                                json_from_text(arena, error->message), "field",
                                json_from_text(arena, *error->field ? error->field : NULL)));
}

Reply reply_refusal(Arena *arena, Status status, const char *format, ...)
{
    Error error = {0};
    va_list values;
    va_start(values, format);
    vsnprintf(error.message, sizeof error.message, format, values);
    va_end(values);
    return reply_error(arena, status, &error);
}
