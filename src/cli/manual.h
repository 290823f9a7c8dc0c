/* The manual and the shells' completion, from the descriptors. */
#ifndef SYNTHLAB_CLI_MANUAL_H
#define SYNTHLAB_CLI_MANUAL_H

#include "cli/command.h"

Text bash_completion(Arena *arena);
Text zsh_completion(Arena *arena);

#endif
