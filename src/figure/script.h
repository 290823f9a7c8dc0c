/* A figure as a gnuplot script, from the templates in plots/. */
#ifndef SYNTHLAB_FIGURE_SCRIPT_H
#define SYNTHLAB_FIGURE_SCRIPT_H

#include "figure/feed.h"
#include "figure/layout.h"

typedef enum { FORMAT_PNG, FORMAT_SVG, FORMAT_PDF } PictureFormat;
#define FORMAT_NAMES "png|svg|pdf"

/* "NAME.png" */
const char *picture_name(Arena *arena, const Figure *figure, PictureFormat format);

/* The colour of a series, "#rrggbb". */
const char *series_colour(const Series *series);

/* NAME.gp, which draws the picture from the CSVs beside it. */
Text figure_script(Arena *arena, const Figure *figure, PictureFormat format);

/* The same, but it reads the numbers that this call writes to `feed`, and prints the picture. */
Text fed_script(Arena *arena, const Figure *figure, PictureFormat format, Feed *feed);

/* One line that makes gnuplot load its fonts now, and not at its first picture. If gnuplot lacks
 * the format's terminal, the line fails with NO_SUCH_TERMINAL in its message. */
#define NO_SUCH_TERMINAL "unknown or ambiguous terminal type"
const char *warm_up_script(Arena *arena, PictureFormat format);

/* A string literal in which nothing is run or expanded. */
const char *gnuplot_quoted(Arena *arena, const char *text);

#endif
