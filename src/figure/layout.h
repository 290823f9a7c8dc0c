/* Where a picture's panels and labels go, in pixels. */
#ifndef SYNTHLAB_FIGURE_LAYOUT_H
#define SYNTHLAB_FIGURE_LAYOUT_H

#include "figure/figure.h"

size_t panel_rows(const Figure *figure);

/* The figure's own, or else one that suits its panels. */
PictureSize picture_size(const Figure *figure);

/* Letters and margins shrink in a small picture, and grow a little in a large one. The lengths
 * below are those before this scale. */
double picture_scale(const Figure *figure);

/* Whether the panels are all spectrograms with the same colours, so that one bar serves a row. */
bool shares_colours(const Figure *figure);

/* Around the panels, and between them. Being fixed, they give every panel the same size. */
typedef struct {
    double left, right, bottom, top, across, down;
} Margins;
Margins margins_of(const Figure *figure);

typedef struct {
    double width, height;
} PanelSize;
PanelSize panel_size(const Figure *figure);

typedef struct {
    bool shown;
    bool ends_there;   /* the text ends at its place, and does not start there */
    double across, up; /* from the mark, in characters and lines */
    double leader;     /* the length, in lines, of a stroke from a dot up to its label; or 0 */
    bool backed;       /* it lies over a curve, and needs a background */
} LabelPlace;

/* One for each mark: the first place beside it that is within the panel, and clear of the legend,
 * the curves, the dots and the labels before it. A dot's label that finds none is not shown; that
 * of a line or a span may then lie over a curve. */
const LabelPlace *place_labels(Arena *arena, const Panel *panel, PanelSize size);

#endif
