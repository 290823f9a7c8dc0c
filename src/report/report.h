/* A lab's folder: audio, CSVs, scripts, pictures, results.json and index.html. */
#ifndef SYNTHLAB_REPORT_REPORT_H
#define SYNTHLAB_REPORT_REPORT_H

#include "io/audio/write.h"
#include "lab/result.h"
#include "report/plotter.h"

typedef struct {
    Encoding encoding;
    PictureFormat format;
    bool samples;          /* also write CASE.samples.csv */
    bool no_plots;         /* do not run gnuplot */
    bool keep_other_cases; /* the user chose the cases, so earlier runs' other cases stay */
    Plotter plotter;
} ReportOptions;

/* Starts the plotter, for about so many figures, if there are to be plots. Call it before the work
 * that is to be reported. */
bool report_prepare(Arena *arena, ReportOptions *options, size_t figures, Error *error);

typedef struct {
    Text json; /* as in results.json */
    bool drawn;
} Report;

/* Adds to the result's warnings what writing has to say, such as a gain. Removes what an
 * earlier run left that is now out of date: see report/manifest.h. */
bool report_write(Arena *arena, LabResult *result, const char *path, ReportOptions options,
                  Report *report, Error *error);

#endif
