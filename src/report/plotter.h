/* A few gnuplot processes that stay running. gnuplot takes as long to start as to draw a figure, so
 * a command starts them before its own work, and once for all its figures. */
#ifndef SYNTHLAB_REPORT_PLOTTER_H
#define SYNTHLAB_REPORT_PLOTTER_H

#include "figure/script.h"
#include "os/dialogue.h"

typedef struct {
    Dialogue *dialogue;
    long major_version; /* 0 until its first figure, since asking would wait for it to start */
} GnuplotProcess;

typedef struct {
    PictureFormat format;
    LIST(GnuplotProcess) processes; /* none when gnuplot is not installed */
} Plotter;

/* One for each core, and at most `most`. They end when the arena is released. */
bool plotter_start(Arena *arena, PictureFormat format, size_t most, Plotter *plotter, Error *error);

/* Has one of them draw a figure whose CSVs are in `folder`, and waits for the picture's bytes. */
bool plotter_draw(Arena *arena, const Plotter *plotter, size_t process, const char *folder,
                  const Figure *figure, Text *picture, Error *error);

/* Whether the cause of that error is a gnuplot that was built without the format's terminal. */
bool is_missing_terminal(const Error *error);

#endif
