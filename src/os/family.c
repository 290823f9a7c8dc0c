#include "os/family.h"

#include "os/files.h"

#include <stdlib.h>
#include <unistd.h>

/* Empty when the process has gone. */
static const char *proc_text(Arena *arena, const char *path)
{
    enum { LONGEST = 8192 };
    char *text = arena_alloc(arena, LONGEST + 1, 1);
    FILE *file = fopen(path, "r");
    if (file != NULL) {
        text[fread(text, 1, LONGEST, file)] = '\0';
        fclose(file);
    }
    return text;
}

/* /proc lists the children of each thread separately, with a space after each child's number. */
static void add_children(Arena *arena, long process, ProcessIds *found)
{
    const char *folder = string_printf(arena, "/proc/%ld/task", process);
    Strings threads = {0};
    folder_list(arena, folder, &threads);
    for (size_t t = 0; t < threads.count; t++) {
        const char *at =
            proc_text(arena, string_printf(arena, "%s/%s/children", folder, threads.at[t]));
        for (const char *space; (space = strchr(at, ' ')) != NULL; at = space + 1) {
            LIST_ADD(arena, *found, strtol(at, NULL, 10));
        }
    }
}

ProcessIds descendants_of(Arena *arena, long process, size_t most)
{
    ProcessIds found = {0};
    add_children(arena, process, &found);
    for (size_t i = 0; i < found.count && found.count <= most; i++) {
        add_children(arena, found.at[i], &found);
    }
    return found;
}

ProcessUsage usage_of(Arena *arena, ProcessIds processes)
{
    /* The fields of proc(5) that follow the name, which may hold anything. */
    enum { STATE = 0, FIRST_TIME = 11, LAST_TIME = 14, PAGES = 21 };
    ProcessUsage usage = {0};
    double pages = 0;
    for (size_t i = 0; i < processes.count; i++) {
        const char *after_name =
            strrchr(proc_text(arena, string_printf(arena, "/proc/%ld/stat", processes.at[i])), ')');
        const Strings fields = string_split(arena, after_name == NULL ? "" : after_name + 1, " ");
        if (fields.count <= PAGES) {
            continue;
        }
        usage.busy |= strchr("RD", *fields.at[STATE]) != NULL;
        for (size_t field = FIRST_TIME; field <= LAST_TIME; field++) {
            usage.processor_s += strtod(fields.at[field], NULL) / (double)sysconf(_SC_CLK_TCK);
        }
        pages += strtod(fields.at[PAGES], NULL);
    }
    usage.memory_mib = (size_t)(pages * (double)sysconf(_SC_PAGESIZE)) >> 20;
    return usage;
}
