#include "io/table/number.h"

#include "base/text.h"

#include <float.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { DIGITS_IN_64_BITS = 19, FAR_EXPONENT = 100000 };

static const char *after_sign(const char *text, bool *negative)
{
    static const char MINUS[] = "\u2212";
    const bool typeset = text[0] == MINUS[0] && strncmp(text, MINUS, strlen(MINUS)) == 0;
    *negative = typeset || text[0] == '-';
    return text + (typeset ? strlen(MINUS) : *negative || text[0] == '+');
}

bool starts_as_number(const char *text)
{
    bool negative;
    text = after_sign(text, &negative);
    return is_digit(text[text[0] == '.' || text[0] == ',']);
}

static const char *scan_word(const char *text, double *value)
{
    static const char *const WORDS[] = {"infinity", "inf", "nan", "na"};
    for (size_t i = 0; i < COUNT_OF(WORDS); i++) {
        if (string_starts_with_any_case(text, WORDS[i])) {
            *value = WORDS[i][0] == 'i' ? INFINITY : NAN;
            return text + strlen(WORDS[i]);
        }
    }
    return NULL;
}

/* Works out whole·10^power, and returns whether the result is sure to be the nearest double. It is
 * when both factors are exact, since one operation rounds only once (Clinger's fast path). A wide
 * long double extends that to 19 digits, unless its result lies midway between two doubles. */
static bool scale_exactly(uint64_t whole, long power, double *value)
{
    static const long double TENS[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                       1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                       1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                       1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    enum { EXACT_IN_DOUBLE = 22 };
    if (labs(power) >= (long)COUNT_OF(TENS)) {
        return false;
    }
    const long double ten = TENS[labs(power)];
    if (whole >> DBL_MANT_DIG == 0 && labs(power) <= EXACT_IN_DOUBLE) {
        *value = power < 0 ? (double)whole / (double)ten : (double)whole * (double)ten;
        return true;
    }
    const long double wide = power < 0 ? (long double)whole / ten : (long double)whole * ten;
    *value = (double)wide;
    const long double mirrored = wide + (wide - *value);
    const bool midway = wide != *value && (double)mirrored == mirrored;
    return (LDBL_MANT_DIG == 64 || LDBL_MANT_DIG == 113) && !midway;
}

static void tally_most(int seen, bool first, int *most, size_t *with_most)
{
    if (first || seen > *most) {
        *most = seen;
        *with_most = 0;
    }
    *with_most += seen == *most;
}

static int within_reason(long count)
{
    return (int)(count > FAR_EXPONENT    ? FAR_EXPONENT
                 : count < -FAR_EXPONENT ? -FAR_EXPONENT
                                         : count);
}

static const char *scan_digits(const char *at, uint64_t *whole, long *significant)
{
    while (*significant == 0 && *at == '0') {
        at++;
    }
    const char *first = at;
    uint64_t sum = *whole;
    for (; is_digit(*at); at++) {
        sum = sum * 10 + (uint64_t)(*at - '0'); /* past 19 digits it wraps, and goes unused */
    }
    *whole = sum;
    *significant += at - first;
    return at;
}

static const char *scan_exponent(const char *at, long *power)
{
    if ((*at != 'e' && *at != 'E') || !is_digit(at[1 + (at[1] == '-' || at[1] == '+')])) {
        return at;
    }
    bool negative;
    long exponent = 0;
    for (at = after_sign(at + 1, &negative); is_digit(*at); at++) {
        exponent = within_reason(exponent * 10 + (*at - '0'));
    }
    *power += negative ? -exponent : exponent;
    return at;
}

static const char *scan_decimal(const char *text, double *value, Digits *digits)
{
    uint64_t whole = 0;
    long significant = 0;
    long power = 0;
    const char *at = scan_digits(text, &whole, &significant);
    if (*at == '.') {
        const char *fraction = at + 1;
        at = scan_digits(fraction, &whole, &significant);
        power = fraction - at;
    }
    at = scan_exponent(at, &power);
    if (significant > DIGITS_IN_64_BITS || !scale_exactly(whole, power, value)) {
        *value = strtod(text, NULL);
    }
    if (significant > 0) {
        const bool first = digits->count++ == 0;
        tally_most(within_reason(significant), first, &digits->most_digits,
                   &digits->with_most_digits);
        tally_most(within_reason(-power), first, &digits->most_decimals,
                   &digits->with_most_decimals);
    }
    return at;
}

const char *number_scan(const char *text, double *value, Digits *digits)
{
    bool negative;
    text = after_sign(text, &negative);
    *value = 0;
    const char *end =
        is_digit(text[text[0] == '.']) ? scan_decimal(text, value, digits) : scan_word(text, value);
    *value = negative ? -*value : *value;
    return end;
}

double imaginary_peak_with(double peak, double imaginary)
{
    return isnan(imaginary) ? INFINITY : larger(fabs(imaginary), peak);
}

bool is_only_rounding(double imaginary_peak, Vector real, bool single_precision)
{
    /* A transform leaves a few ε. A phase of many turns, as in exp(jωt), leaves far more. */
    const double share = single_precision ? 1e-5 : 1e-9;
    return isfinite(imaginary_peak) && imaginary_peak <= share * vector_peak(real);
}

/* Guesses how the numbers were printed. With %f, nearly all have the same number of decimals; with
 * %g and %e, nearly all have the same number of digits. If both guesses fit, it allows for both. */
Precision digits_precision(Digits digits)
{
    if (digits.count == 0) {
        return (Precision){0};
    }
    const bool fixed = digits.with_most_decimals >= digits.with_most_digits;
    const bool floating = digits.with_most_digits >= digits.with_most_decimals &&
                          digits.with_most_decimals < digits.count;
    return (Precision){fixed ? 0.5 * pow(10, -larger(digits.most_decimals, 0)) : 0,
                       floating ? 5 * pow(10, -digits.most_digits) : 0};
}
