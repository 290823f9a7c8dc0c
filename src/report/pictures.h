/* Figures as files: their CSVs, their scripts, and the pictures that gnuplot draws from those. */
#ifndef SYNTHLAB_REPORT_PICTURES_H
#define SYNTHLAB_REPORT_PICTURES_H

#include "os/output.h"
#include "report/plotter.h"

/* Writes the CSVs and the scripts, and `tables` besides. */
bool write_figure_sources(Arena *arena, const Folder *folder, Figures figures, Datasets tables,
                          PictureFormat format, Error *error);

/* Once those are written, draws the pictures. Without a gnuplot that can, it adds a warning, and
 * `drawn` is false. */
bool draw_figures_with(Arena *arena, const Plotter *plotter, const Folder *folder, Figures figures,
                       bool *drawn, Strings *warnings, Error *error);

/* The same, with a plotter of its own. */
bool draw_figures(Arena *arena, const Folder *folder, Figures figures, PictureFormat format,
                  bool *drawn, Strings *warnings, Error *error);

#endif
