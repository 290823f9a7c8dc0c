/* A figure's numbers in binary, which gnuplot reads many times faster than it parses a CSV. They
 * are rounded as in the CSV, so that both give the same picture. */
#ifndef SYNTHLAB_FIGURE_FEED_H
#define SYNTHLAB_FIGURE_FEED_H

#include "figure/figure.h"

#include <stdio.h>

typedef struct {
    Arena *arena;
    FILE *stream;
    const char *file;    /* its name, quoted for gnuplot */
    bool float_matrices; /* gnuplot holds a matrix of text in floats, as it did before version 6 */
    size_t size;         /* in bytes, so far */
    const Dataset *latest;
    const char *latest_source;
} Feed;

/* Each writes the numbers, and returns the words by which `plot` reads them. */

/* With the columns of the CSV. NULL for a table with gaps or text, which is left to its CSV. */
const char *feed_dataset(Feed *feed, const Dataset *data);

/* The image's columns are at x = 0, 1, … and its rows at y = 1, 2, …, as when gnuplot reads the
 * CSV. */
const char *feed_image(Feed *feed, const Spectrogram *image);

/* The number that is read back from `value` once it has been printed with so many decimals. */
double as_printed(double value, int decimals);

#endif
