#include "lab/result.h"

#include <ctype.h>
#include <string.h>

Arena *scratch_of(const CaseResult *result)
{
    return result->scratch != NULL ? result->scratch : result->arena;
}

Outcome measurement_outcome(const Measurement *measurement)
{
    if (isnan(measurement->tolerance)) {
        return NOT_JUDGED;
    }
    return fabs(measurement->measured - measurement->expected) <= measurement->tolerance ? HOLDS
                                                                                         : FAILS;
}

void compare(CaseResult *result, const char *name, const char *unit, double expected,
             double measured, double tolerance)
{
    LIST_ADD(result->arena, result->measurements,
             (Measurement){name, unit, expected, measured, isnan(expected) ? NAN : tolerance});
}

void observe(CaseResult *result, const char *name, const char *unit, double measured)
{
    compare(result, name, unit, NAN, measured, NAN);
}

void cannot_measure(CaseResult *result, const char *name, const char *unit, double expected,
                    const char *why)
{
    compare(result, name, unit, expected, NAN, NAN);
    remark(result, why);
}

void remark(CaseResult *result, const char *text)
{
    result->measurements.at[result->measurements.count - 1].remark = text;
}

void warn(CaseResult *result, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const char *text = string_vprintf(result->arena, format, values);
    va_end(values);
    strings_add_once(result->arena, &result->warnings, text);
}

const Measurement *measurement_find(const CaseResult *result, const char *name)
{
    for (size_t i = 0; result != NULL && i < result->measurements.count; i++) {
        if (string_equal(result->measurements.at[i].name, name)) {
            return &result->measurements.at[i];
        }
    }
    return NULL;
}

double measured(const CaseResult *result, const char *name)
{
    const Measurement *measurement = measurement_find(result, name);
    return measurement == NULL ? NAN : measurement->measured;
}

const CaseResult *case_find(const LabResult *result, const char *name)
{
    for (size_t i = 0; i < result->cases.count; i++) {
        if (string_equal(result->cases.at[i].name, name)) {
            return &result->cases.at[i];
        }
    }
    return NULL;
}

/* printf writes a missing number as the word "nan". */
static bool has_missing_number(const char *text)
{
    for (const char *at = text; (at = strstr(at, "nan")) != NULL; at++) {
        if ((at == text || !isalpha((unsigned char)at[-1])) && !isalpha((unsigned char)at[3])) {
            return true;
        }
    }
    return false;
}

void answer(LabResult *result, const char *question, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const char *text = string_vprintf(result->arena, format, values);
    va_end(values);
    if (!has_missing_number(text)) {
        LIST_ADD(result->arena, result->answers, (Answer){question, text});
    }
}

Tally lab_tally(const LabResult *result)
{
    Tally tally = {0};
    for (size_t c = 0; c < result->cases.count; c++) {
        for (size_t i = 0; i < result->cases.at[c].measurements.count; i++) {
            const Outcome outcome = measurement_outcome(&result->cases.at[c].measurements.at[i]);
            tally.holding += outcome == HOLDS;
            tally.failing += outcome == FAILS;
            tally.not_judged += outcome == NOT_JUDGED;
        }
    }
    return tally;
}
