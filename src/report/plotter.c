#include "report/plotter.h"

#include "os/files.h"
#include "os/parallel.h"
#include "os/process.h"
#include "os/temporary.h"

#include <ctype.h>
#include <stdlib.h>

static Strings quick_settings(Arena *arena, PictureFormat format)
{
    Strings settings = {0};
    /* These do for gnuplot what keep_freed_memory() does for us: it reuses its memory for each
     * figure. */
    LIST_ADD(arena, settings, "MALLOC_MMAP_THRESHOLD_=33554432");
    LIST_ADD(arena, settings, "MALLOC_TRIM_THRESHOLD_=67108864");
    const char *quick_png = preload_setting(arena, "libquick-png.so"); /* see os/preload */
    if (format == FORMAT_PNG && quick_png != NULL) {
        LIST_ADD(arena, settings, quick_png);
    }
    return settings;
}

bool plotter_start(Arena *arena, PictureFormat format, size_t most, Plotter *plotter, Error *error)
{
    enum { MAX_PROCESSES = 8 };
    const char *gnuplot = program_find(arena, "gnuplot");
    const char *words[] = {gnuplot, "--default-settings", "-e", warm_up_script(arena, format), "-"};
    const size_t count =
        gnuplot == NULL ? 0 : min_size(min_size(core_count(), MAX_PROCESSES), most);
    *plotter = (Plotter){format};
    while (plotter->processes.count < count) {
        GnuplotProcess process = {0};
        if (!dialogue_start(arena, (Strings){words, COUNT_OF(words)}, quick_settings(arena, format),
                            &process.dialogue, error)) {
            return false;
        }
        LIST_ADD(arena, plotter->processes, process);
    }
    return true;
}

/* What gnuplot prints for some lines of commands. */
static bool ask(Arena *arena, Dialogue *process, const char *commands, Text *answer, Error *error)
{
    const char *ending = "end of\tanswer"; /* no figure's text has a tab */
    const char *request = string_printf(arena, "set print '-'\n%s\nprint '%s'\n", commands, ending);
    return dialogue_ask(arena, process, request, string_printf(arena, "%s\n", ending), answer,
                        error) ||
           FAIL_WITHIN(error, "cannot draw the figures");
}

static bool learn_version(Arena *arena, GnuplotProcess *process, Error *error)
{
    Text version;
    if (!ask(arena, process->dialogue, "print GPVAL_VERSION", &version, error)) {
        return false;
    }
    process->major_version = strtol(version.at, NULL, 10);
    return true;
}

/* Quotes a path for gnuplot. Unusual bytes become octal codes, so that any name gets through. */
static const char *quoted_path(Arena *arena, const char *path)
{
    Text quoted = text_new(arena);
    text_add(&quoted, "\"");
    for (const unsigned char *c = (const unsigned char *)path; *c != '\0'; c++) {
        text_printf(&quoted, isalpha(*c) || strchr("/.-", *c) != NULL ? "%c" : "\\%03o", *c);
    }
    text_add(&quoted, "\"");
    return quoted.at;
}

static const char *name_in_folder(Arena *arena, const Temporary *file)
{
    return gnuplot_quoted(arena, string_printf(arena, "./%s", path_name(file->path)));
}

/* Writes the figure's script and its numbers to two hidden files, and names the first. */
static bool hand_over(Arena *arena, const char *folder, const Figure *figure, PictureFormat format,
                      bool before_version_6, const char **name, Error *error)
{
    enum { PRIVATE_MODE = 0600 };
    Temporary *numbers = temporary_create(arena, folder, PRIVATE_MODE);
    Temporary *script = numbers == NULL ? NULL : temporary_create(arena, folder, PRIVATE_MODE);
    if (script != NULL) {
        Feed feed = {arena, numbers->stream, name_in_folder(arena, numbers), before_version_6};
        fputs(fed_script(arena, figure, format, &feed).at, script->stream);
        *name = name_in_folder(arena, script);
    }
    return (script != NULL && temporary_close(numbers) && temporary_close(script)) ||
           FAIL_TO_WRITE(
               error, string_printf(arena, "%s/%s", folder, picture_name(arena, figure, format)));
}

static bool is_complete(Text picture, PictureFormat format)
{
    enum { TAIL = 12 };
    static const char *const ENDINGS[] = {
        [FORMAT_PNG] = "IEND", [FORMAT_SVG] = "</svg>", [FORMAT_PDF] = "%%EOF"};
    const size_t length = strlen(ENDINGS[format]);
    for (size_t i = picture.count - min_size(picture.count, TAIL); i + length <= picture.count;
         i++) {
        if (memcmp(picture.at + i, ENDINGS[format], length) == 0) {
            return true;
        }
    }
    return false;
}

/* Cairo stamps a PDF with the time. A fixed one of the same length leaves its offsets valid. */
static void fix_creation_date(Text pdf)
{
    static const char KEY[] = "/CreationDate (D:";
    static const char DATE[] = "20000101000000";
    for (size_t at = 0; at + sizeof KEY + sizeof DATE < pdf.count; at++) {
        if (memcmp(pdf.at + at, KEY, strlen(KEY)) == 0) {
            memcpy(pdf.at + at + strlen(KEY), DATE, sizeof DATE - 1);
        }
    }
}

bool plotter_draw(Arena *arena, const Plotter *plotter, size_t process, const char *folder,
                  const Figure *figure, Text *picture, Error *error)
{
    const char *script;
    const char *place = absolute_path(arena, folder);
    if (place == NULL) {
        return FAIL_TO_WRITE(error, folder);
    }
    GnuplotProcess *gnuplot = &plotter->processes.at[process];
    if ((gnuplot->major_version == 0 && !learn_version(arena, gnuplot, error)) ||
        !hand_over(arena, folder, figure, plotter->format, gnuplot->major_version < 6, &script,
                   error) ||
        !ask(arena, gnuplot->dialogue,
             string_printf(arena, "cd %s\nload %s", quoted_path(arena, place), script), picture,
             error)) {
        return false;
    }
    if (plotter->format == FORMAT_PDF) {
        fix_creation_date(*picture);
    }
    return is_complete(*picture, plotter->format) ||
           FAIL(error, "gnuplot did not finish %s/%s", folder,
                picture_name(arena, figure, plotter->format));
}

bool is_missing_terminal(const Error *error)
{
    return strstr(error->message, NO_SUCH_TERMINAL) != NULL;
}
