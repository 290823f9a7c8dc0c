#include "figure/layout.h"

/* In pixels: gnuplot's units of offset in the figures' font, and the size of a label's letters. */
static const double CHARACTER = 9.3;
static const double LINE = 21;
static const double LETTER_WIDTH = 8.3;
static const double LETTER_HEIGHT = 14;

size_t panel_rows(const Figure *figure)
{
    return (figure->panels.count + figure->columns - 1) / figure->columns;
}

static PictureSize usual_size(const Figure *figure)
{
    const size_t rows = panel_rows(figure);
    return (PictureSize){figure->columns == 1 ? 960 : 200 + 440 * figure->columns,
                         rows == 1 ? 440 : 350 * rows};
}

PictureSize picture_size(const Figure *figure)
{
    return figure->size.width > 0 ? figure->size : usual_size(figure);
}

double picture_scale(const Figure *figure)
{
    const double tightest = 0.75; /* of the usual size, with the usual letters */
    const PictureSize size = picture_size(figure);
    const PictureSize usual = usual_size(figure);
    const double ratio =
        fmin((double)size.width / (double)usual.width, (double)size.height / (double)usual.height);
    return ratio < 1 ? fmin(ratio / tightest, 1) : sqrt(ratio);
}

bool shares_colours(const Figure *figure)
{
    for (size_t p = 0; p < figure->panels.count; p++) {
        const Panel *panel = figure->panels.at[p];
        if (panel->image == NULL || panel->level.high != figure->panels.at[0]->level.high) {
            return false;
        }
    }
    return true;
}

Margins margins_of(const Figure *figure)
{
    bool has_image = false;
    bool has_note = false;
    for (size_t p = 0; p < figure->panels.count; p++) {
        has_image = has_image || figure->panels.at[p]->image != NULL;
        has_note = has_note || figure->panels.at[p]->note != NULL;
    }
    const double note = has_note ? 10 : 0;
    return (Margins){100,
                     has_image ? 125 : 36,
                     68,
                     44 + note,
                     has_image && !shares_colours(figure) ? 200 : 108,
                     112 + note};
}

PanelSize panel_size(const Figure *figure)
{
    const PictureSize size = picture_size(figure);
    const double scale = picture_scale(figure);
    const Margins m = margins_of(figure);
    return (PanelSize){
        ((double)size.width / scale - m.left - m.right + m.across) / (double)figure->columns -
            m.across,
        ((double)size.height / scale - m.bottom - m.top + m.down) / (double)panel_rows(figure) -
            m.down};
}

/* From the panel's bottom left corner. */
typedef struct {
    double left, right, bottom, top;
} PixelBox;
typedef LIST(PixelBox) PixelBoxes;

static double share_of(Axis axis, double value)
{
    return axis.log ? log(value / axis.low) / log(axis.high / axis.low)
                    : (value - axis.low) / (axis.high - axis.low);
}

/* The point from which a mark's label is placed, with room for a dot. */
static PixelBox anchor_of(const Panel *panel, PanelSize size, Mark mark)
{
    enum { DOT = 3 };
    const double x =
        size.width * (mark.kind == MARK_HORIZONTAL
                          ? 1
                          : share_of(panel->x, mark.kind == MARK_SPAN ? mark.x2 : mark.x));
    const double y = size.height * (mark.kind == MARK_VERTICAL ? 1 : share_of(panel->y, mark.y));
    return (PixelBox){x - DOT, x + DOT, y - DOT, y + DOT};
}

static PixelBox box_of(PixelBox anchor, LabelPlace place, const char *text)
{
    const double width = LETTER_WIDTH * (double)string_width(text);
    const double left = (anchor.left + anchor.right) / 2 + place.across * CHARACTER -
                        (place.ends_there ? width : 0);
    const double y = (anchor.bottom + anchor.top) / 2 + place.up * LINE;
    return (PixelBox){left, left + width, y - LETTER_HEIGHT / 2, y + LETTER_HEIGHT / 2};
}

static bool is_free(PixelBox box, PixelBoxes taken, PanelSize size)
{
    bool free = box.left >= 0 && box.right <= size.width + 2 * CHARACTER && box.bottom >= 0 &&
                box.top <= size.height;
    for (const PixelBox *each = taken.at; free && each < taken.at + taken.count; each++) {
        free = box.right < each->left || box.left > each->right || box.top < each->bottom ||
               box.bottom > each->top;
    }
    return free;
}

/* What a series inks at one x, in pixels. */
typedef struct {
    double x, bottom, top;
} InkedSpan;

static InkedSpan ink_at(const Panel *panel, PanelSize size, const Series *series, size_t i)
{
    const Column *columns = series->data->columns.at;
    const double y = columns[series->column].values.at[i];
    const double other = series->style == STYLE_BAND    ? columns[series->column + 1].values.at[i]
                         : series->style == STYLE_STEMS ? 0
                                                        : y;
    return (InkedSpan){size.width * share_of(panel->x, columns[0].values.at[i]),
                       size.height * share_of(panel->y, other < y ? other : y),
                       size.height * share_of(panel->y, other < y ? y : other)};
}

static InkedSpan ink_between(InkedSpan a, InkedSpan b, double x)
{
    const double share = (x - a.x) / (b.x - a.x);
    return (InkedSpan){x, a.bottom + share * (b.bottom - a.bottom),
                       a.top + share * (b.top - a.top)};
}

/* Whether what is drawn from a to b, which lies to its right, enters the box. */
static bool enters(PixelBox box, InkedSpan a, InkedSpan b)
{
    if (!(a.x <= box.right && b.x >= box.left) || isnan(a.top + b.top)) {
        return false;
    }
    const InkedSpan first = a.x < box.left ? ink_between(a, b, box.left) : a;
    const InkedSpan last = b.x > box.right ? ink_between(a, b, box.right) : b;
    return fmin(first.bottom, last.bottom) < box.top && fmax(first.top, last.top) > box.bottom;
}

static bool covers_a_series(PixelBox box, const Panel *panel, PanelSize size)
{
    for (const Series *each = panel->series.at; each < panel->series.at + panel->series.count;
         each++) {
        const Style style = each->style;
        const bool joined = style == STYLE_LINE || style == STYLE_BAND || style == STYLE_THEORY;
        const double reach = style == STYLE_CIRCLES || style == STYLE_CROSSES ? 6 : 1;
        const PixelBox near = {box.left - reach, box.right + reach, box.bottom - reach,
                               box.top + reach};
        InkedSpan before = {NAN};
        for (size_t i = 0; i < each->data->columns.at[0].values.count; i++) {
            const InkedSpan ink = ink_at(panel, size, each, i);
            if (enters(near, joined ? before : ink, ink)) {
                return true;
            }
            before = ink;
        }
    }
    return false;
}

/* gnuplot gives each entry of a legend the room of the longest. */
static PixelBox legend_of(const Panel *panel, PanelSize size)
{
    enum { SAMPLE_CHARACTERS = 6 };
    size_t entries = 0;
    size_t longest = 0;
    for (const Series *each = panel->series.at; each < panel->series.at + panel->series.count;
         each++) {
        entries += each->label != NULL;
        longest = max_size(longest, each->label == NULL ? 0 : string_width(each->label));
    }
    const double width = CHARACTER * (double)(entries * (longest + SAMPLE_CHARACTERS));
    return (PixelBox){size.width - width, size.width, size.height - (entries > 0 ? 1.3 * LINE : 0),
                      size.height};
}

/* The nth place to try. A dot's label goes above it, to its right, to its left, and then the same
 * a line higher each time. The others move by lines, and an upright one then changes sides. */
static LabelPlace nth_place(Mark mark, int n)
{
    const double line = 0.75;
    const double half = LETTER_WIDTH * (double)string_width(mark.text) / CHARACTER / 2;
    switch (mark.kind) {
    case MARK_POINT:
        return (LabelPlace){true, n % 3 == 2, (double[]){-half, 0.2, -0.2}[n % 3],
                            0.6 + line * floor(n / 3.0), .leader = line * floor(n / 3.0)};
    case MARK_VERTICAL:
        return (LabelPlace){true, n >= 3, n >= 3 ? -0.3 : 0.3, -0.6 - 1.2 * line * (n % 3)};
    case MARK_SPAN:
        return (LabelPlace){true, false, 1.2, 0.3 - line * n};
    case MARK_HORIZONTAL:
        break;
    }
    return (LabelPlace){true, true, -2 * (half + 1) * floor(n / 2.0), n % 2 == 0 ? 0.6 : -0.6};
}

/* Takes the first of a mark's places that is free, and that no curve enters if `off_curves`. */
static LabelPlace take_place(Arena *arena, const Panel *panel, PanelSize size, Mark mark,
                             bool off_curves, PixelBoxes *taken)
{
    enum { PLACES = 9, DOT_PLACES = 60, PLACES_AFTER_A_LINE = 3 };
    /* A note's name must stay to the right of its line, or it would seem to name the note
     * before. */
    const int count = mark.kind == MARK_POINT                    ? DOT_PLACES
                      : mark.kind == MARK_VERTICAL && off_curves ? PLACES_AFTER_A_LINE
                                                                 : PLACES;
    const PixelBox anchor = anchor_of(panel, size, mark);
    const double x = (anchor.left + anchor.right) / 2;
    for (int n = 0; n < count; n++) {
        const LabelPlace place = nth_place(mark, n);
        const PixelBox box = box_of(anchor, place, mark.text);
        const PixelBox leader = {x, x, anchor.top + 1, box.bottom};
        if (is_free(box, *taken, size) && (place.leader == 0 || is_free(leader, *taken, size)) &&
            !(off_curves && covers_a_series(box, panel, size))) {
            LIST_ADD(arena, *taken, box);
            LIST_ADD(arena, *taken, place.leader > 0 ? leader : box);
            return place;
        }
    }
    return (LabelPlace){0};
}

static LabelPlace place_label(Arena *arena, const Panel *panel, PanelSize size, Mark mark,
                              PixelBoxes *taken)
{
    LabelPlace place = take_place(arena, panel, size, mark, true, taken);
    if (!place.shown && mark.kind != MARK_POINT) {
        place = take_place(arena, panel, size, mark, false, taken);
        /* A span's label is the very number that the figure is about. */
        place = place.shown || mark.kind != MARK_SPAN ? place : nth_place(mark, 0);
        place.backed =
            place.shown &&
            covers_a_series(box_of(anchor_of(panel, size, mark), place, mark.text), panel, size);
    }
    return place;
}

typedef struct {
    LabelPlace *places;
    size_t shown;
} Labelling;

/* Labels the marks in order. The space above a `spared` dot is kept free until that dot has its
 * label. */
static Labelling label_all(Arena *arena, const Panel *panel, PanelSize size, const bool *spared)
{
    const Mark *marks = panel->marks.at;
    Labelling result = {arena_alloc(arena, panel->marks.count, sizeof(LabelPlace))};
    PixelBoxes taken = {0};
    for (size_t i = 0; i < panel->marks.count; i++) {
        PixelBox dot = anchor_of(panel, size, marks[i]);
        dot.top = spared[i] ? size.height : dot.top;
        LIST_ADD(arena, taken, marks[i].kind == MARK_POINT ? dot : (PixelBox){-1, -1});
    }
    LIST_ADD(arena, taken, legend_of(panel, size));
    for (size_t i = 0; i < panel->marks.count; i++) {
        taken.at[i].top = anchor_of(panel, size, marks[i]).top;
        if (marks[i].text != NULL) {
            result.places[i] = place_label(arena, panel, size, marks[i], &taken);
            result.shown += result.places[i].shown;
        }
    }
    return result;
}

/* The first dot that has lost its label and is not yet spared, or else the number of marks. */
static size_t next_to_spare(const Panel *panel, Labelling labelling, const bool *spared)
{
    size_t i = 0;
    while (i < panel->marks.count &&
           (panel->marks.at[i].kind != MARK_POINT || panel->marks.at[i].text == NULL ||
            labelling.places[i].shown || spared[i])) {
        i++;
    }
    return i;
}

/* The labels of two high peaks can take all the room above a low peak between them. So a dot that
 * gets no label is spared, and the labelling is done again. That may leave another dot without one,
 * which is then spared too. The attempt that shows the most labels is kept. */
const LabelPlace *place_labels(Arena *arena, const Panel *panel, PanelSize size)
{
    bool *spared = arena_alloc(arena, panel->marks.count, sizeof *spared);
    Labelling best = label_all(arena, panel, size, spared);
    Labelling latest = best;
    for (size_t i; (i = next_to_spare(panel, latest, spared)) < panel->marks.count;) {
        spared[i] = true;
        latest = label_all(arena, panel, size, spared);
        best = latest.shown > best.shown && latest.places[0].shown ? latest : best;
    }
    return best.places;
}
