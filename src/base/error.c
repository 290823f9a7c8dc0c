#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_set(Error *error, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);
    error->field[0] = '\0';
}

void error_prefix(Error *error, const char *format, ...)
{
    const Error cause = *error;
    va_list values;
    va_start(values, format);
    vsnprintf(error->message, sizeof error->message / 2, format, values);
    va_end(values);
    const size_t used = strlen(error->message);
    const int room = (int)(sizeof error->message - used - sizeof ": ");
    snprintf(error->message + used, sizeof error->message - used, ": %.*s", room, cause.message);
}

void error_blame(Error *error, const char *field)
{
    error_prefix(error, "--%s", field);
    snprintf(error->field, sizeof error->field, "%s", field);
}
