/* What the commands that write a lab's folder share. */
#ifndef SYNTHLAB_CLI_RUN_LABS_H
#define SYNTHLAB_CLI_RUN_LABS_H

#include "cli/command.h"
#include "report/report.h"

/* From PICTURE_FLAGS, and from --encoding and --samples where the command has them. */
ReportOptions report_options(const Invocation *invocation);

/* Writes the result's folder, and prints its warnings and its table or its JSON. */
bool report_and_print(Arena *arena, Invocation *invocation, LabResult *result,
                      ReportOptions options, Error *error);

#endif
