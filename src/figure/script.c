#include "figure/script.h"

#include "figure/template.h"
#include "synth/score.h"

#define FONT "sans,11"

static const char *const TERMINALS[] = {
    [FORMAT_PNG] = "pngcairo", [FORMAT_SVG] = "svg", [FORMAT_PDF] = "pdfcairo"};

const char *picture_name(Arena *arena, const Figure *figure, PictureFormat format)
{
    return string_printf(arena, "%s.%s", figure->name,
                         string_split(arena, FORMAT_NAMES, "|").at[format]);
}

const char *series_colour(const Series *series)
{
    /* After Okabe and Ito's set, which colour-blind readers can tell apart. */
    static const char *const COLOURS[] = {"#2b8ccb", "#e69f00", "#009e73",
                                          "#cc79a7", "#8ccdf2", "#d55e00"};
    /* Dots lie on a spectrogram too. The first three are not among its levels, and differ in
     * lightness as well as in hue. */
    static const char *const DOTS[] = {"#50f0ff", "#00b400", "#2850ff", "#d55e00"};
    return series->style == STYLE_DOTS      ? DOTS[series->colour % COUNT_OF(DOTS)]
           : series->style == STYLE_THEORY  ? "#222222"
           : series->style == STYLE_CIRCLES ? "#d55e00"
           : series->style == STYLE_CROSSES ? "#009e73"
                                            : COLOURS[series->colour % COUNT_OF(COLOURS)];
}

/* Between single quotes gnuplot substitutes neither `commands` nor @macros. A quote itself is
 * joined on by its octal code. */
const char *gnuplot_quoted(Arena *arena, const char *text)
{
    Text quoted = text_new(arena);
    text_add(&quoted, "'");
    for (const char *c = string_valid_utf8(arena, text == NULL ? "" : text); *c != '\0'; c++) {
        if (*c == '\'') {
            text_add(&quoted, "'.\"\\047\".'");
        } else {
            text_add_bytes(&quoted, (unsigned char)*c < ' ' ? " " : c, 1);
        }
    }
    text_add(&quoted, "'");
    return quoted.at;
}

/* "./" keeps a name that starts with < or | from being run as a command. */
static const char *quoted_file(Arena *arena, const char *name, const char *ending)
{
    return gnuplot_quoted(arena, string_printf(arena, "./%s%s", name, ending));
}

/* With a decimal point, since gnuplot divides whole numbers without remainder. */
static const char *real(Arena *arena, double value)
{
    return string_printf(arena, value == floor(value) && fabs(value) < 1e9 ? "%.1f" : "%.10g",
                         value);
}

/* An image needs evenly spaced rows, so a logarithmic one is drawn against log10(Hz). */
static double y_position(const Panel *panel, double y)
{
    return panel->image != NULL && panel->y.log ? log10(y) : y;
}

static void add_log_tics(Text *script, const char *axis, Axis range, bool as_logarithms,
                         bool crowded)
{
    static const double STEPS[] = {1, 2, 5};
    const char *separator = "";
    text_printf(script, "set %stics (", axis);
    for (int decade = (int)floor(log10(range.low)); decade <= log10(range.high); decade++) {
        for (size_t i = 0; i < (crowded ? 1 : COUNT_OF(STEPS)); i++) {
            const double value = STEPS[i] * pow(10, decade);
            text_printf(script, "%s'%g' %.10g", separator, value,
                        as_logarithms ? log10(value) : value);
            separator = ", ";
        }
    }
    text_add(script, ")\n");
}

/* At 1, 2 or 5 times a power of ten, so that at most `most` fit. */
static void add_tics(Text *script, const char *axis, Axis range, double most)
{
    const double least_step = (range.high - range.low) / most;
    const double decade = pow(10, floor(log10(least_step)));
    const double times = least_step / decade;
    text_printf(script, "set %stics %g\n", axis,
                decade * (times <= 1   ? 1
                          : times <= 2 ? 2
                          : times <= 5 ? 5
                                       : 10));
}

/* Every key, five to an octave, C and G, or each C: as many as there is room for. */
static void add_key_tics(Text *script, Axis range, double most)
{
    const double keys = (range.high - range.low) / most;
    const char *named = keys <= 1   ? "xxxxxxxxxxxx"
                        : keys <= 2 ? "x.x.x..x.x.."
                        : keys <= 5 ? "x......x...."
                                    : "x...........";
    const char *separator = "";
    text_add(script, "set ytics (");
    for (int key = (int)ceil(range.low); key <= range.high; key++) {
        const NoteName name = note_name(key_to_hz(key));
        if (named[(key + 20) % 12] == 'x') { /* key 4 is a C */
            text_printf(script, "%s'%s' %d", separator, name.text, key);
            separator = ", ";
        }
    }
    text_add(script, ")\n");
}

static const char *axes_script(Arena *arena, const Figure *figure, const Panel *panel)
{
    enum { X_TIC_PIXELS = 66, Y_TIC_PIXELS = 32, LINE_PIXELS = 17, MOST_TICS = 20 };
    const PanelSize size = panel_size(figure);
    Text script = text_new(arena);
    template_fill(&script, "plots/axes.gp",
                  (Filling[]){{"title", gnuplot_quoted(arena, panel->title)},
                              {"title_size", figure->columns == 1 ? "13" : "12"},
                              {"title_lift", panel->note != NULL ? "0.3" : "-0.3"},
                              {"x_label", gnuplot_quoted(arena, panel->x.label)},
                              {"y_label", gnuplot_quoted(arena, panel->y.label)},
                              {"x_low", real(arena, panel->x.low)},
                              {"x_high", real(arena, panel->x.high)},
                              {"y_low", real(arena, y_position(panel, panel->y.low))},
                              {"y_high", real(arena, y_position(panel, panel->y.high))},
                              {0}});
    if (panel->x.log) {
        text_add(&script, "set logscale x\n");
        add_log_tics(&script, "x", panel->x, false, size.width < 10 * X_TIC_PIXELS);
    } else {
        add_tics(&script, "x", panel->x,
                 fmin(fmax(size.width / X_TIC_PIXELS, 2), figure->size.width > 0 ? MOST_TICS : 11));
    }
    if (panel->keys) {
        add_key_tics(&script, panel->y, size.height / LINE_PIXELS);
    } else if (panel->y.log) {
        add_log_tics(&script, "y", panel->y, true, size.height < 10 * LINE_PIXELS);
    } else {
        add_tics(&script, "y", panel->y, fmin(fmax(size.height / Y_TIC_PIXELS, 2), MOST_TICS));
    }
    if (panel->note != NULL) {
        text_printf(
            &script,
            "set label %s at graph 1, 1 right offset 0, 0.55 font ',8' textcolor rgb '#666666'\n",
            gnuplot_quoted(arena, panel->note));
    }
    return script.at;
}

static void add_mark(Text *script, const Panel *panel, Mark mark, LabelPlace place)
{
    const char *text = gnuplot_quoted(script->arena, place.shown ? mark.text : NULL);
    const char *ink = panel->image != NULL ? "font ',9' front textcolor rgb 'white'"
                                           : "font ',10' front textcolor rgb '#222222'";
    const char *style = string_printf(script->arena, "%s offset %g, %g %s%s",
                                      place.ends_there ? "right" : "left", place.across, place.up,
                                      ink, place.backed && panel->image == NULL ? " boxed" : "");
    const double y = y_position(panel, mark.y);
    switch (mark.kind) {
    case MARK_POINT:
        text_printf(script,
                    "set label %s at %.10g, %.10g %s point pointtype 7 pointsize 0.6 linecolor rgb "
                    "'#222222'\n",
                    text, mark.x, y, style);
        if (place.leader > 0) {
            text_printf(script,
                        "set arrow from %.10g, %.10g rto character 0, %g nohead linestyle 102\n",
                        mark.x, y, place.leader + 0.25);
        }
        break;
    case MARK_SPAN:
        text_printf(script, "set arrow from %.10g, %.10g to %.10g, %.10g arrowstyle 1\n", mark.x, y,
                    mark.x2, y);
        text_printf(script, "set label %s at %.10g, %.10g %s\n", text, mark.x2, y, style);
        break;
    case MARK_VERTICAL:
        text_printf(script,
                    "set arrow from %.10g, graph 0 to %.10g, graph 1 nohead linestyle 101\n",
                    mark.x, mark.x);
        text_printf(script, "set label %s at %.10g, graph 1 %s\n", text, mark.x, style);
        break;
    case MARK_HORIZONTAL:
        text_printf(
            script,
            "set arrow from graph 0, first %.10g to graph 1, first %.10g nohead linestyle 101\n", y,
            y);
        text_printf(script, "set label %s at graph 1, first %.10g %s\n", text, y, style);
        break;
    }
}

static bool has_gaps(const Series *series)
{
    const Vector values = series->data->columns.at[series->column].values;
    return isnan(signal_energy((Signal){values.at, values.count}));
}

/* From close up, a waveform's least and greatest values are one and the same sample. */
static bool has_width(const Series *band)
{
    const Column *columns = band->data->columns.at + band->column;
    for (size_t i = 0; i < columns[0].values.count; i++) {
        if (columns[0].values.at[i] != columns[1].values.at[i]) {
            return true;
        }
    }
    return false;
}

/* A column for `using`. Arithmetic is slow there, so it is done only where it must be. */
static const char *column_in(Arena *arena, const Panel *panel, const Series *series, size_t next)
{
    return string_printf(arena,
                         panel->image != NULL && panel->y.log              ? "(log10($%zu))"
                         : series->style == STYLE_BAND && has_gaps(series) ? "(or_gap(%zu))"
                                                                           : "%zu",
                         series->column + next + 1);
}

static bool is_track(const Panel *panel, const Series *series)
{
    return series->style == STYLE_DOTS && panel->image != NULL;
}

/* The words by which `plot` reads a table. */
static const char *table_source(Arena *arena, Feed *feed, const Dataset *data)
{
    const char *fed = feed == NULL ? NULL : feed_dataset(feed, data);
    return fed != NULL ? fed
                       : string_printf(arena, "%s skip 1", quoted_file(arena, data->name, ".csv"));
}

static const char *image_source(Arena *arena, Feed *feed, const Panel *panel)
{
    return feed != NULL ? feed_image(feed, panel->image)
                        : string_printf(arena, "%s skip 1 matrix every ::1 using 2:1:3",
                                        quoted_file(arena, panel->image_name, ".csv"));
}

/* `under_theory` draws the line wider, so that it still shows beneath the dashed line of theory. */
static void add_series(Text *script, Feed *feed, const Panel *panel, const Series *series,
                       bool under_theory)
{
    static const char *const STYLES[] = {
        [STYLE_LINE] = "lines linewidth 1.5",
        [STYLE_BAND] = "lines linewidth 1.2",
        [STYLE_STEMS] = "impulses linewidth 3",
        [STYLE_THEORY] = "lines linewidth 1.5 dashtype (16, 12)",
        [STYLE_CIRCLES] = "points pointtype 6 pointsize 1.3 linewidth 1.5",
        [STYLE_CROSSES] = "points pointtype 2 pointsize 0.9 linewidth 1.2",
        [STYLE_DOTS] = "points pointtype 7 pointsize 0.55",
    };
    Arena *arena = script->arena;
    const char *source = table_source(arena, feed, series->data);
    const char *colour = series_colour(series);
    const char *y = column_in(arena, panel, series, 0);
    const Style style =
        series->style == STYLE_BAND && !has_width(series) ? STYLE_LINE : series->style;
    if (style == STYLE_BAND) {
        const char *top = column_in(arena, panel, series, 1);
        text_printf(script,
                    "%s using 1:%s:%s with filledcurves fillstyle solid noborder "
                    "linecolor rgb '%s' notitle, \\\n"
                    "     %s using 1:%s with %s linecolor rgb '%s' notitle, \\\n     ",
                    source, y, top, colour, source, top, STYLES[STYLE_BAND], colour);
    } else if (is_track(panel, series)) {
        /* A dark rim shows them on any level. */
        text_printf(script,
                    "%s using 1:%s with points pointtype 7 pointsize 0.8 linecolor rgb "
                    "'black' notitle, \\\n     ",
                    source, y);
    }
    text_printf(script, "%s using 1:%s with %s linecolor rgb '%s' title %s", source, y,
                under_theory ? "lines linewidth 3.5" : STYLES[style], colour,
                gnuplot_quoted(arena, is_track(panel, series) ? NULL : series->label));
}

/* The legend for tracks on a spectrogram. It goes above the panel, where the image does not hide
 * it, and its dots are large enough to show their colours. */
static void add_track_key(Text *script, const Panel *panel)
{
    double across = 0.6; /* in characters */
    for (size_t i = 0; i < panel->series.count; i++) {
        const Series *series = &panel->series.at[i];
        if (is_track(panel, series) && series->label != NULL) {
            text_printf(
                script,
                "set label '●' at graph 0, 1 center offset %g, 0.6 font ',13' textcolor rgb '%s'\n"
                "set label %s at graph 0, 1 offset %g, 0.55 font ',9'\n",
                across, series_colour(series), gnuplot_quoted(script->arena, series->label),
                across + 1);
            across += 3 + 0.75 * (double)string_width(series->label);
        }
    }
}

static const char *series_script(Arena *arena, Feed *feed, const Panel *panel)
{
    Text series = text_new(arena);
    for (size_t i = 0; i < panel->series.count; i++) {
        text_add(&series, i == 0 && panel->image == NULL ? "" : ", \\\n     ");
        const Series *each = &panel->series.at[i];
        add_series(&series, feed, panel, each,
                   i + 1 < panel->series.count && each[1].style == STYLE_THEORY &&
                       each[1].data == each->data);
    }
    return series.at;
}

/* At a fixed distance from the panel and of a fixed width, however large that is. */
static const char *colour_bar(Arena *arena, const Figure *figure, size_t index)
{
    enum { GAP_PIXELS = 16, BAR_PIXELS = 26 };
    const bool ends_row = (index + 1) % figure->columns == 0 || index + 1 == figure->panels.count;
    const double width = panel_size(figure).width;
    return ends_row || !shares_colours(figure)
               ? string_printf(arena, "set colorbox user origin graph %.4f, 0 size graph %.4f, 1",
                               1 + GAP_PIXELS / width, BAR_PIXELS / width)
               : "unset colorbox";
}

static void add_image(Text *script, Feed *feed, const Panel *panel, const char *axes,
                      const char *marks, const char *bar)
{
    Arena *arena = script->arena;
    const Spectrogram *image = panel->image;
    const double first_y = y_position(panel, image->row_hz.at[0]);
    const double step_y = (y_position(panel, image->row_hz.at[image->rows - 1]) - first_y) /
                          (double)(image->rows - 1);
    template_fill(
        script, "plots/spectrogram.gp",
        (Filling[]){
            {"axes", axes},
            {"marks", marks},
            {"colour_bar", bar},
            {"series", series_script(arena, feed, panel)},
            {"level_label", gnuplot_quoted(arena, panel->level.label)},
            {"level_low", real(arena, panel->level.low)},
            {"level_high", real(arena, panel->level.high)},
            {"image", image_source(arena, feed, panel)},
            {"first_line", real(arena, (panel->x.low - image->first_s) / image->column_s)},
            {"last_line", real(arena, (panel->x.high - image->first_s) / image->column_s)},
            {"first_column", real(arena, 1 + (y_position(panel, panel->y.low) - first_y) / step_y)},
            {"last_column", real(arena, 1 + (y_position(panel, panel->y.high) - first_y) / step_y)},
            {0}});
}

static const char *layout(Arena *arena, const Figure *figure)
{
    const PictureSize size = picture_size(figure);
    const double width = (double)size.width / picture_scale(figure);
    const double height = (double)size.height / picture_scale(figure);
    const Margins m = margins_of(figure);
    return string_printf(arena, "%zu, %zu margins %.4f, %.4f, %.4f, %.4f spacing %.4f, %.4f",
                         panel_rows(figure), figure->columns, m.left / width, 1 - m.right / width,
                         m.bottom / height, 1 - m.top / height, m.across / width, m.down / height);
}

static const char *terminal(Arena *arena, const Figure *figure, PictureFormat format)
{
    const PictureSize size = picture_size(figure);
    const double scale = picture_scale(figure);
    if (format == FORMAT_PDF) {
        /* A PDF's points are 1/72 inch, and its fonts are not scaled unless told. */
        return string_printf(arena, "%s size %.2f, %.2f font '" FONT "' fontscale %.3g",
                             TERMINALS[format], (double)size.width / 100, (double)size.height / 100,
                             0.7 * scale);
    }
    return string_printf(
        arena, "%s fontscale %.3g size %zu, %zu font '" FONT "' background 'white'",
        TERMINALS[format], format == FORMAT_PNG ? scale : 1.25 * scale, size.width, size.height);
}

/* `feed` may be NULL. */
static Text script_of(Arena *arena, const Figure *figure, PictureFormat format, const char *output,
                      Feed *feed)
{
    Text panels = text_new(arena);
    for (size_t p = 0; p < figure->panels.count; p++) {
        const Panel *panel = figure->panels.at[p];
        Text marks = text_new(arena);
        const LabelPlace *places = place_labels(arena, panel, panel_size(figure));
        for (size_t i = 0; i < panel->marks.count; i++) {
            add_mark(&marks, panel, panel->marks.at[i], places[i]);
        }
        add_track_key(&marks, panel);
        const char *axes = axes_script(arena, figure, panel);
        if (panel->image == NULL) {
            template_fill(&panels, "plots/lines.gp",
                          (Filling[]){{"axes", axes},
                                      {"marks", marks.at},
                                      {"series", series_script(arena, feed, panel)},
                                      {0}});
        } else {
            add_image(&panels, feed, panel, axes, marks.at, colour_bar(arena, figure, p));
        }
    }
    Text script = text_new(arena);
    template_fill(&script, "plots/style.gp",
                  (Filling[]){{"terminal", terminal(arena, figure, format)},
                              {"picture", output},
                              {"layout", layout(arena, figure)},
                              {"panels", panels.at},
                              {0}});
    return script;
}

Text figure_script(Arena *arena, const Figure *figure, PictureFormat format)
{
    return script_of(arena, figure, format,
                     quoted_file(arena, picture_name(arena, figure, format), ""), NULL);
}

Text fed_script(Arena *arena, const Figure *figure, PictureFormat format, Feed *feed)
{
    return script_of(arena, figure, format, "", feed);
}

/* `clear` starts an empty page, for which gnuplot has to find its font. From version 6 on, it only
 * warns of a terminal that it lacks. */
const char *warm_up_script(Arena *arena, PictureFormat format)
{
    return string_printf(arena,
                         "set terminal %s size 2, 2 font '" FONT "'; "
                         "if (GPVAL_TERM ne '%s') { exit error '" NO_SUCH_TERMINAL "' }; "
                         "set output '/dev/null'; clear; unset output",
                         TERMINALS[format], TERMINALS[format]);
}
