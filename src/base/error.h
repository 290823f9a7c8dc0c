/* Why something failed, in words for the user. A function that fails fills one and returns
 * false. */
#ifndef SYNTHLAB_BASE_ERROR_H
#define SYNTHLAB_BASE_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(format_at, values_at) __attribute__((format(printf, format_at, values_at)))

typedef struct {
    char message[1024]; /* names the cause; starts in lower case and has no full stop */
    char field[64];     /* the parameter at fault, or "" */
} Error;

void error_set(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts "CONTEXT: " before the message. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Names the parameter at fault, and puts "--FIELD: " before the message. */
void error_blame(Error *error, const char *field);

/* For `return FAIL(error, "...")`. Macros, so that static analysis sees the false. */
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)
#define FAIL_WITHIN(error, ...) (error_prefix(error, __VA_ARGS__), false)
#define FAIL_FLAG(error, field, ...) \
    (error_set(error, __VA_ARGS__), error_blame(error, field), false)

#endif
