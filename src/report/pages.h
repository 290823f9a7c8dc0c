/* The page of one lab, and the index of them all. */
#ifndef SYNTHLAB_REPORT_PAGES_H
#define SYNTHLAB_REPORT_PAGES_H

#include "lab/result.h"
#include "report/html.h"

bool write_lab_page(Arena *arena, const Folder *folder, const LabResult *result,
                    PictureFormat format, bool drawn, Error *error);

/* The table of expected against measured. */
void html_add_measurements(Text *page, const Measurement *measurements, size_t count);

/* "42 measurements agree with theory", or "2 of 42 measurements FAIL". */
const char *tally_sentence(Arena *arena, Tally tally);

typedef struct {
    const Lab *lab;
    Tally tally;
    const char *cover; /* a picture in the lab's folder, or NULL */
} IndexEntry;

/* The labs, each in the folder of its name, grouped by assignment. */
bool write_index_page(Arena *arena, const Folder *folder, const IndexEntry *entries, size_t count,
                      Error *error);

#endif
