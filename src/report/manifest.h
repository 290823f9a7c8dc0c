/* The list of what synthlab wrote in a folder, by which a later run knows what it may remove. */
#ifndef SYNTHLAB_REPORT_MANIFEST_H
#define SYNTHLAB_REPORT_MANIFEST_H

#include "lab/result.h"
#include "os/output.h"

/* Lists the files that `folder->written` holds, and removes those that an earlier run of the same
 * lab wrote and this one did not. With `keep_other_cases`, the files of other cases stay. A file
 * that has changed since, or is an input, stays for good. */
bool manifest_update(Arena *arena, const Folder *folder, const LabResult *result,
                     bool keep_other_cases, Error *error);

#endif
