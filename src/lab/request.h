/* From what a user typed to the cases that are to be rendered. */
#ifndef SYNTHLAB_LAB_REQUEST_H
#define SYNTHLAB_LAB_REQUEST_H

#include "lab/lab.h"

typedef struct {
    const Lab *lab;
    const char *case_name; /* NULL for all; "custom" for the lab's defaults */
    Settings settings;
    size_t max_samples;   /* 0 for MAX_SAMPLES */
    bool no_files;        /* refuse paths; tables that are built in still work */
    const Input *upload;  /* if not NULL, a file parameter with this name as its value reads it */
    LIST(Input) attached; /* more of those, which come first */
} Request;

typedef struct {
    const char *name, *title;
    Params *params;
    bool extra, unprocessed; /* see Case */
} Job;
typedef LIST(Job) Jobs;

/* With no case named, a setting that the cases vary gives the one case `custom`, built on the lab's
 * defaults; any other setting applies to every case. */
bool request_jobs(Arena *arena, const Request *request, Jobs *jobs, Error *error);

/* The request without its case and without the settings that the cases vary. */
Request request_for_all_cases(Arena *arena, const Request *request);

/* For `prepare`: makes `params->source` from a case of another lab, which takes over the values
 * that the user gave for parameters that both labs have. */
bool prepare_source(Arena *arena, Params *params, const Lab *lab, const char *case_name,
                    Error *error);

/* The paths of the files that the values name. */
void add_input_paths(Arena *arena, const Params *params, Strings *paths);

/* Each appends to a command for a POSIX shell: a word, flags, or a request's case and flags. */
void add_shell_word(Text *command, const char *word);
void add_shell_flags(Text *command, const ParamTables *tables, Settings settings);
void add_request_flags(Text *command, const Request *request);

/* The request as a command for a POSIX shell: "synthlab fof --attack 2ms". */
const char *request_command(Arena *arena, const Request *request);

#endif
