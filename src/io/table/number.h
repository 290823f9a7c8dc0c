/* Numbers as programs print them, read quickly and exactly, and how finely they were printed. */
#ifndef SYNTHLAB_IO_TABLE_NUMBER_H
#define SYNTHLAB_IO_TABLE_NUMBER_H

#include "base/signal.h"
#include "io/precision.h"

/* A tally of the digits of many numbers; zero it to start. */
typedef struct {
    size_t count; /* of those that are not zero */
    int most_digits, most_decimals;
    size_t with_most_digits, with_most_decimals;
} Digits;

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* A digit, after any sign and decimal mark. */
bool starts_as_number(const char *text);

/* Reads a decimal number, NaN, NA or Inf. Returns its end, or NULL when there is none. */
const char *number_scan(const char *text, double *value, Digits *digits);

/* The larger of `peak` and the magnitude of one more imaginary part. NaN counts as infinite. */
double imaginary_peak_with(double peak, double imaginary);
/* Whether imaginary parts are only the rounding that ifft() leaves beside real parts. */
bool is_only_rounding(double imaginary_peak, Vector real, bool single_precision);
#define IMAGINARY_NOTE "left out an imaginary part that is only rounding"

/* Half a unit of the last place: a step for %.4f, a relative step for %.5g and %.8e. */
Precision digits_precision(Digits digits);

#endif
