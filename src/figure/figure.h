/* Figures as data. src/report draws them with gnuplot, and the web page on a canvas. */
#ifndef SYNTHLAB_FIGURE_FIGURE_H
#define SYNTHLAB_FIGURE_FIGURE_H

#include "analysis/spectrogram.h"
#include "base/text.h"

typedef struct {
    const char *title; /* with its unit: "level_db" */
    Vector values;
    int decimals;
    const char **words; /* a column of text has these in place of values */
} Column;

/* Becomes NAME.csv. The first column is the x of every series that uses it. NAN leaves a gap. */
typedef struct {
    const char *name;
    LIST(Column) columns;
} Dataset;

typedef enum {
    STYLE_LINE,
    STYLE_BAND,    /* between this column and the next */
    STYLE_STEMS,   /* upright lines from 0 */
    STYLE_THEORY,  /* a dashed line */
    STYLE_CIRCLES, /* theory at single points */
    STYLE_CROSSES, /* the same, for aliases */
    STYLE_DOTS,    /* a track: a small dot for each value */
} Style;

typedef struct {
    const char *label; /* NULL keeps it out of the legend */
    Style style;
    const Dataset *data;
    size_t column;
    size_t colour; /* an index into the palette */
} Series;

typedef enum {
    MARK_POINT,      /* a dot at (x, y), with the text above it */
    MARK_SPAN,       /* an arrow from x to x2 at height y, with the text after it */
    MARK_VERTICAL,   /* a line at x, with the text at the top */
    MARK_HORIZONTAL, /* a line at y, with the text at the right */
} MarkKind;

typedef struct {
    MarkKind kind;
    const char *text; /* may be NULL */
    double x, y, x2;
} Mark;

typedef struct {
    const char *label; /* "Frequency (Hz)" */
    double low, high;
    bool log;
} Axis;

enum { IMAGE_DECIMALS = 1 }; /* of a spectrogram's levels, in its CSV */

typedef struct {
    const char *title;
    Axis x, y;
    LIST(Series) series;
    LIST(Mark) marks;
    /* A spectrogram, under the series; may be NULL. It becomes IMAGE_NAME.csv. */
    const Spectrogram *image;
    const char *image_name;
    Axis level;
    const char *note; /* in small print above it, such as its window; may be NULL */
    bool keys;        /* y counts piano keys, and is labelled with their names */
} Panel;

typedef struct {
    size_t width, height; /* in pixels */
} PictureSize;

/* Becomes NAME.gp and NAME.png. */
typedef struct {
    const char *name, *caption;
    size_t columns; /* of panels */
    LIST(Panel *) panels;
    PictureSize size; /* {0} leaves it to the number of panels */
} Figure;

typedef LIST(Figure *) Figures;

Dataset *dataset_new(Arena *arena, const char *name);
/* Returns the column's index. */
size_t dataset_add(Arena *arena, Dataset *data, const char *title, Vector values, int decimals);

Figure *figure_add(Arena *arena, Figures *figures, const char *name, const char *caption);
/* NULL when there is none of that name. */
Figure *figure_find(Figures figures, const char *name);

Panel *panel_add(Arena *arena, Figure *figure, const char *title, Axis x, Axis y);
/* Shows a panel of another figure here too. Changing the copy's axes leaves the original alone. */
Panel *panel_add_copy(Arena *arena, Figure *figure, const Panel *panel, const char *title);
void series_add(Arena *arena, Panel *panel, Series series);
/* Leaves out a mark that is NAN or lies outside the panel. */
void mark_add(Arena *arena, Panel *panel, Mark mark);

/* Gives all panels the same axes and the same colour scale. */
void figure_share_scales(Figure *figure);

/* Every dataset that the figures draw, once. */
typedef LIST(const Dataset *) Datasets;
void add_figure_datasets(Arena *arena, Figures figures, Datasets *datasets);

#endif
