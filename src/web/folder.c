#include "web/folder.h"

#include "io/archive/zip.h"
#include "lab/runner.h"
#include "os/files.h"
#include "os/spill.h"
#include "report/report.h"

bool scratch_folder(Arena *arena, const char **path, Error *error)
{
    *path = temporary_folder(arena, spill_folder());
    return *path != NULL || FAIL_TO_WRITE(error, spill_folder());
}

/* NOLINTNEXTLINE(misc-no-recursion): the folders are our own */
static bool add_members(Arena *arena, const char *path, const char *name, ZipMembers *members,
                        Error *error)
{
    if (path_info(path).kind != PATH_FOLDER) {
        LIST_ADD(arena, *members, (ZipMember){{name, path}});
        return input_load(arena, &members->at[members->count - 1].content, error);
    }
    Strings names = {0};
    bool done = folder_list(arena, path, &names) || FAIL_TO_READ(error, name);
    for (size_t i = 0; done && i < names.count; i++) {
        done = add_members(arena, string_printf(arena, "%s/%s", path, names.at[i]),
                           string_printf(arena, "%s/%s", name, names.at[i]), members, error);
    }
    return done;
}

bool folder_reply(Arena *arena, const char *path, const char *name, Reply *reply, Error *error)
{
    ZipMembers members = {0};
    Text zip = {0};
    const bool done =
        add_members(arena, path, name, &members, error) && zip_pack(arena, members, &zip, error);
    *reply = reply_file(".zip", zip);
    return done;
}

bool lab_folder_reply(Arena *arena, const Request *request, View view, Reply *reply, Error *error)
{
    const ReportOptions options = {ENCODING_PCM16, FORMAT_PNG, .no_plots = true};
    LabResult result;
    Report report;
    const char *path;
    return lab_run(arena, request, view, &result, error) && scratch_folder(arena, &path, error) &&
           report_write(arena, &result, path, options, &report, error) &&
           folder_reply(arena, path, request->lab->name, reply, error);
}
