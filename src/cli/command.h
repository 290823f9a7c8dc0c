/* A subcommand is a descriptor too: parsing, --help, the manual and completion derive from it. */
#ifndef SYNTHLAB_CLI_COMMAND_H
#define SYNTHLAB_CLI_COMMAND_H

#include "lab/request.h"

typedef struct Command Command;

/* A parsed command line. */
typedef struct {
    const Command *command;
    Params flags;     /* the command's own; read them with number(), is_on() and flag_text() */
    Strings operands; /* without the lab's name */
    Request request;  /* the lab, --case and the lab's flags, for a command that has a lab */
    bool failed;      /* set by `run` when a measurement or a check fails: exit status 1 */
} Invocation;

struct Command {
    const char *name, *summary;
    const char *operands; /* "LAB FILE", for the usage line */
    size_t min_operands, max_operands;
    const char *example; /* what follows the name */
    const char *details; /* a paragraph for --help; may be NULL */
    ParamTables flags;
    const Lab *lab;   /* the lab that this command runs */
    bool lab_operand; /* or: its first operand names a lab, whose flags it then takes too */
    /* Returning false prints the error and gives exit status 2. */
    bool (*run)(Arena *arena, Invocation *invocation, Error *error);
};

/* The labs, then the other commands. */
typedef LIST(Command) Commands;
Commands all_commands(Arena *arena);

/* `help` is set when --help was given; nothing else is then checked. */
bool parse_arguments(Arena *arena, const Command *command, Strings words, Invocation *invocation,
                     bool *help, Error *error);

/* NULL when the flag was not given and has no default. */
const char *flag_text(const Invocation *invocation, const char *name);

/* Flags that several commands have: -o; --json; --no-plots and --format; --case. */
extern const Param OUTPUT_FLAG[], JSON_FLAG[], PICTURE_FLAGS[], CASE_FLAG[];

/* -o, or else out/NAME. */
const char *output_path(Arena *arena, const Invocation *invocation, const char *name);

/* -o, for a command that writes one file and not a folder. */
extern const Param OUTPUT_FILE_FLAG[];
/* Writes the text to the file that -o names, or else to stdout. It overwrites none of `inputs`. */
bool print_or_write(Arena *arena, const Invocation *invocation, Strings inputs, Text text,
                    Error *error);

Command lab_command(const Lab *lab);
extern const Command ALL_COMMAND, LIST_COMMAND, CHECK_COMMAND, TEST_COMMAND, ANALYZE_COMMAND,
    GRADE_COMMAND, RUBRIC_COMMAND, VALUES_COMMAND, AUTOGRADER_COMMAND, SERVE_COMMAND,
    MANUAL_COMMAND;

#endif
