#include "report/pictures.h"

#include "os/parallel.h"
#include "report/tables.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    const Folder *folder;
    Figures figures;
    PictureFormat format;
    Datasets datasets;
    LIST(const Panel *) images;
} FigureSources;

static bool write_source(Arena *arena, void *context, size_t index, Error *error)
{
    const FigureSources *sources = context;
    const ArenaMark scratch = arena_mark(arena);
    bool written;
    if (index < sources->images.count) {
        written = write_spectrogram_csv(arena, sources->folder, sources->images.at[index], error);
    } else if ((index -= sources->images.count) < sources->datasets.count) {
        written = write_dataset_csv(arena, sources->folder, sources->datasets.at[index], error);
    } else {
        const Figure *figure = sources->figures.at[index - sources->datasets.count];
        const Text text = figure_script(arena, figure, sources->format);
        written = output_write(arena, sources->folder, string_printf(arena, "%s.gp", figure->name),
                               text.at, text.count, error);
    }
    arena_release(arena, scratch);
    return written;
}

static void add_image_once(Arena *arena, FigureSources *sources, const Panel *panel)
{
    for (size_t i = 0; i < sources->images.count; i++) {
        if (sources->images.at[i]->image == panel->image) {
            return;
        }
    }
    LIST_ADD(arena, sources->images, panel);
}

bool write_figure_sources(Arena *arena, const Folder *folder, Figures figures, Datasets tables,
                          PictureFormat format, Error *error)
{
    FigureSources sources = {folder, figures, format, {tables.at, tables.count}};
    add_figure_datasets(arena, figures, &sources.datasets);
    for (size_t f = 0; f < figures.count; f++) {
        for (size_t p = 0; p < figures.at[f]->panels.count; p++) {
            if (figures.at[f]->panels.at[p]->image != NULL) {
                add_image_once(arena, &sources, figures.at[f]->panels.at[p]);
            }
        }
    }
    return parallel_for(arena, sources.images.count + sources.datasets.count + figures.count,
                        write_source, &sources, error);
}

/* In pixels, since compressing them takes gnuplot longest. A spectrogram's cell is worth a few. */
static size_t drawing_cost(const Figure *figure)
{
    enum { PIXELS_FOR_A_CELL = 3 };
    size_t cost = picture_size(figure).width * picture_size(figure).height;
    for (size_t p = 0; p < figure->panels.count; p++) {
        const Spectrogram *image = figure->panels.at[p]->image;
        cost += image == NULL ? 0 : PIXELS_FOR_A_CELL * image->rows * image->columns;
    }
    return cost;
}

static int dearest_first(const void *left, const void *right)
{
    const size_t a = drawing_cost(*(Figure *const *)left);
    const size_t b = drawing_cost(*(Figure *const *)right);
    return (a < b) - (a > b);
}

typedef struct {
    const Plotter *plotter;
    const Folder *folder;
    Figures queue; /* the dearest first, so that the processes finish together */
    atomic_size_t next;
} Drawing;

/* Keeps one process at work until no figure is left. */
static bool draw_with_process(Arena *arena, void *context, size_t process, Error *error)
{
    Drawing *drawing = context;
    bool drawn = true;
    for (size_t i; drawn && (i = drawing->next++) < drawing->queue.count;) {
        const Figure *figure = drawing->queue.at[i];
        const ArenaMark scratch = arena_mark(arena);
        Text picture;
        drawn = plotter_draw(arena, drawing->plotter, process, drawing->folder->path, figure,
                             &picture, error) &&
                output_write(arena, drawing->folder,
                             picture_name(arena, figure, drawing->plotter->format), picture.at,
                             picture.count, error);
        arena_release(arena, scratch);
    }
    return drawn;
}

bool draw_figures_with(Arena *arena, const Plotter *plotter, const Folder *folder, Figures figures,
                       bool *drawn, Strings *warnings, Error *error)
{
    *drawn = false;
    if (plotter->processes.count == 0) {
        strings_add_once(arena, warnings,
                         "gnuplot is not installed, so no pictures were drawn; install it with "
                         "`sudo apt install gnuplot-nox` or `brew install gnuplot`");
        return true;
    }
    Drawing drawing = {
        plotter,
        folder,
        {arena_copy(arena, figures.at, figures.count, sizeof(Figure *)), figures.count}};
    qsort(drawing.queue.at, figures.count, sizeof(Figure *), dearest_first);
    *drawn = parallel_for(arena, plotter->processes.count, draw_with_process, &drawing, error);
    if (!*drawn && plotter->format != FORMAT_SVG && is_missing_terminal(error)) {
        strings_add_once(arena, warnings,
                         "this gnuplot was built without cairo, which PNG and PDF need, so no "
                         "pictures were drawn; install one that has it with `sudo apt install "
                         "gnuplot-nox` or `brew install gnuplot`");
        return true;
    }
    return *drawn;
}

bool draw_figures(Arena *arena, const Folder *folder, Figures figures, PictureFormat format,
                  bool *drawn, Strings *warnings, Error *error)
{
    Plotter plotter;
    Arena *running = arena_child(arena);
    *drawn = false;
    const bool done = plotter_start(running, format, max_size(figures.count, 1), &plotter, error) &&
                      draw_figures_with(arena, &plotter, folder, figures, drawn, warnings, error);
    arena_free(running);
    return done;
}
