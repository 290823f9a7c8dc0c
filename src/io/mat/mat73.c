/* MAT files of version 7.3, which are HDF5. The only file that knows matio. */
#include "io/mat/mat.h"

#ifdef HAVE_MATIO

#include "base/limits.h"
#include "io/table/decode.h"
#include "os/library.h"
#include "os/parallel.h"
#include "os/spill.h"

#include <matio.h>
#include <stdint.h>
#include <string.h>

/* clang-format off */
#define EACH_FUNCTION(F) \
    F(Mat_Close) F(Mat_GetVersion) F(Mat_LogInitFunc) F(Mat_Open) F(Mat_SizeOf) \
    F(Mat_SizeOfClass) F(Mat_VarFree) F(Mat_VarGetNumberOfFields) F(Mat_VarGetStructFieldnames) \
    F(Mat_VarReadDataAll) F(Mat_VarReadNextInfo)
/* clang-format on */
USE_LIBRARY(MATIO_PATH, EACH_FUNCTION)

/* matio reports damage only to a global function that takes no context, and HDF5 beneath it may be
 * built for one thread. So one file is read at a time, and LOCK_MATIO guards the flag. */
static bool matio_complained;

static void note_complaint(int level, char *message)
{
    (void)message;
    matio_complained |= level == MATIO_LOG_LEVEL_ERROR || level == MATIO_LOG_LEVEL_CRITICAL;
}

typedef struct {
    const char *path;
    Workspace *workspace;
    mat_t *file;
    matvar_t *current;
} Reading;

static const char *other_kind(const matvar_t *stored)
{
    switch (stored->class_type) {
    case MAT_C_CHAR:
        return "text";
    case MAT_C_CELL:
        return "a cell array";
    case MAT_C_STRUCT:
        return "a struct";
    case MAT_C_SPARSE:
        return "sparse";
    case MAT_C_FUNCTION:
        return "a function handle";
    default:
        if (stored->class_type < MAT_C_DOUBLE || stored->class_type > MAT_C_UINT64) {
            return "an object";
        }
        return stored->isLogical ? "logical" : NULL;
    }
}

static double element(const matvar_t *stored, const void *data, size_t i)
{
    switch (stored->data_type) {
    case MAT_T_DOUBLE:
        return ((const double *)data)[i];
    case MAT_T_SINGLE:
        return ((const float *)data)[i];
    case MAT_T_INT8:
        return ((const int8_t *)data)[i];
    case MAT_T_UINT8:
        return ((const uint8_t *)data)[i];
    case MAT_T_INT16:
        return ((const int16_t *)data)[i];
    case MAT_T_UINT16:
        return ((const uint16_t *)data)[i];
    case MAT_T_INT32:
        return ((const int32_t *)data)[i];
    case MAT_T_UINT32:
        return ((const uint32_t *)data)[i];
    case MAT_T_INT64:
        return (double)((const int64_t *)data)[i];
    case MAT_T_UINT64:
        return (double)((const uint64_t *)data)[i];
    default:
        return NAN;
    }
}

static double element_count(const matvar_t *stored)
{
    double count = stored->dims != NULL;
    for (int i = 0; stored->dims != NULL && i < stored->rank; i++) {
        count *= (double)stored->dims[i];
    }
    return count;
}

/* Reads the data of the current variable, with that of all its members. */
static bool load(const Reading *reading)
{
    matio_complained = false;
    return lib.Mat_VarReadDataAll(reading->file, reading->current) == 0 && !matio_complained;
}

static bool copy_numbers(const matvar_t *stored, Variable *variable)
{
    const size_t count = variable->rows * variable->columns;
    if (stored->data == NULL || stored->nbytes < count * lib.Mat_SizeOf(stored->data_type)) {
        return false;
    }
    const mat_complex_split_t parts = variable->was_complex ? *(mat_complex_split_t *)stored->data
                                                            : (mat_complex_split_t){stored->data};
    double imaginary_peak = 0;
    for (size_t i = 0; parts.Re != NULL && i < count; i++) {
        variable->at[i] = element(stored, parts.Re, i);
        if (parts.Im != NULL) {
            imaginary_peak = imaginary_peak_with(imaginary_peak, element(stored, parts.Im, i));
        }
    }
    if (stored->class_type > MAT_C_SINGLE) { /* signed and unsigned classes take turns */
        variable_set_integers(variable, lib.Mat_SizeOfClass((int)stored->class_type),
                              (stored->class_type - MAT_C_INT8) % 2 == 0);
    } else if (stored->class_type == MAT_C_SINGLE || stored->data_type == MAT_T_SINGLE) {
        variable->precision.relative_step = SINGLE_STEP;
    }
    variable_settle_complex(variable, imaginary_peak);
    return parts.Re != NULL;
}

/* Characters lie column after column, like numbers, in units of one, two or four bytes. */
static void copy_text(Arena *arena, const matvar_t *stored, Variable *variable)
{
    const size_t width = lib.Mat_SizeOf(stored->data_type);
    const bool big_endian = ((const char *)&(const uint16_t){1})[0] == 0;
    if (stored->data == NULL || width == 0 || width > sizeof(uint32_t)) {
        return;
    }
    for (size_t r = 0; r < variable->rows; r++) {
        Text row = text_new(arena);
        for (size_t i = r; i < stored->nbytes / width; i += variable->rows) {
            text_add_bytes(&row, (const char *)stored->data + i * width, width);
        }
        LIST_ADD(arena, variable->texts,
                 width == 1 ? string_valid_utf8(arena, row.at)
                            : text_from_units(arena, row.at, row.count, width, big_endian).at);
    }
}

static size_t member_count(const matvar_t *stored)
{
    const bool holds = stored->class_type == MAT_C_STRUCT || stored->class_type == MAT_C_CELL;
    return holds && stored->data != NULL ? stored->nbytes / sizeof(matvar_t *) : 0;
}

typedef struct {
    double members, values;
} Contents;

/* NOLINTNEXTLINE(misc-no-recursion): DEEPEST_MEMBER ends it */
static void weigh(const matvar_t *stored, int depth, Contents *contents)
{
    contents->members += depth > DEEPEST_MEMBER ? INFINITY : 1;
    contents->values += element_count(stored);
    for (size_t i = 0; i < member_count(stored) && contents->members <= MOST_MEMBERS; i++) {
        const matvar_t *member = ((matvar_t **)stored->data)[i];
        if (member != NULL) {
            weigh(member, depth + 1, contents);
        }
    }
}

/* A struct or cell array that is too large, or that matio cannot read, is only listed. */
static bool load_members(const Reading *reading)
{
    Contents contents = {(double)reading->workspace->members};
    weigh(reading->current, 0, &contents);
    return contents.members <= MOST_MEMBERS && contents.values <= MAX_SAMPLES && load(reading);
}

/* matio reports no class for a MATLAB object, which it reads as a few integers. This is the
 * first. */
static const double OBJECT_MAGIC = 0xDD000000;

/* NOLINTNEXTLINE(misc-no-recursion): load_members() has bounded the depth */
static bool add_variable(Arena *arena, Reading *reading, matvar_t *stored, const char *name,
                         Error *error)
{
    Workspace *workspace = reading->workspace;
    const bool member = stored != reading->current;
    const bool classless = stored->class_type == MAT_C_EMPTY && element_count(stored) > 0 &&
                           lib.Mat_GetVersion(reading->file) == MAT_FT_MAT73;
    if (classless && !member) { /* as h5py leaves it unless told; HDF5 converts the values */
        stored->class_type = MAT_C_DOUBLE;
        stored->data_type = MAT_T_DOUBLE;
    }
    Variable variable = {name, other_kind(stored), .was_complex = stored->isComplex,
                         .member = member};
    variable_set_shape(&variable, stored->dims, stored->dims == NULL ? 0 : (size_t)stored->rank);
    if (!workspace_make_room(arena, workspace, &variable, error)) {
        return false;
    }
    const bool sound =
        variable.at == NULL || ((member || load(reading)) && copy_numbers(stored, &variable));
    if (classless && (!sound || (variable.at != NULL && variable.at[0] == OBJECT_MAGIC))) {
        variable = (Variable){name, "an object", .member = member};
    } else if (!sound) {
        return FAIL(error, "%s: is damaged or cut short in the variable %s", workspace->name, name);
    }
    if (stored->class_type == MAT_C_CHAR && element_count(stored) > 0 &&
        workspace_takes_text(workspace, (double)variable.rows,
                             element_count(stored) / (double)variable.rows) &&
        (member || load(reading))) {
        copy_text(arena, stored, &variable);
    }
    LIST_ADD(arena, workspace->variables, variable);

    const size_t count =
        member_count(stored) > 0 && (member || load_members(reading)) ? member_count(stored) : 0;
    const size_t fields =
        stored->class_type == MAT_C_STRUCT ? lib.Mat_VarGetNumberOfFields(stored) : 0;
    for (size_t i = 0; i < count; i++) {
        matvar_t *inner = ((matvar_t **)stored->data)[i];
        const char *field = fields == 0 ? NULL : lib.Mat_VarGetStructFieldnames(stored)[i % fields];
        const size_t each = max_size(fields, 1);
        if (inner != NULL &&
            !add_variable(arena, reading, inner,
                          member_name(arena, name, i / each, count / each, field), error)) {
            return false;
        }
    }
    return true;
}

static bool read_variables(Arena *arena, void *context, Error *error)
{
    Reading *reading = context;
    Workspace *workspace = reading->workspace;
    reading->file = lib.Mat_Open(reading->path, MAT_ACC_RDONLY);
    if (reading->file == NULL) {
        return mat_fail_damaged(workspace, NULL, error);
    }
    while ((reading->current = lib.Mat_VarReadNextInfo(reading->file)) != NULL) {
        const char *name = reading->current->name;
        const bool named = name != NULL && name[0] != '\0'; /* else MATLAB's own bookkeeping */
        if (named && !add_variable(arena, reading, reading->current, string_valid_utf8(arena, name),
                                   error)) {
            return false;
        }
        lib.Mat_VarFree(reading->current);
    }
    return true;
}

/* h5py stores the name of a class in ways that matio misreads: padded with zeros, which loses its
 * last letter, or of variable length, which loses the variable. In an attribute message (HDF5 File
 * Format Specification, IV.A.2.m) the datatype follows the attribute's name. */
static const char CLASS_NAME[] = "MATLAB_class\0\0\0";
enum { MESSAGE_SIZE = sizeof CLASS_NAME + 2, FIXED_STRING = 0x13, VARIABLE_LENGTH = 0x19 };

/* Marks the first kind as ended by a zero, and hides the second. Returns whether there was any. */
static bool mend_class_names(char *bytes, size_t size)
{
    bool found = false;
    for (size_t i = 0; i + MESSAGE_SIZE <= size; i++) {
        if (bytes[i] != CLASS_NAME[0] || memcmp(bytes + i, CLASS_NAME, sizeof CLASS_NAME) != 0) {
            continue;
        }
        char *type = bytes + i + sizeof CLASS_NAME;
        if (type[0] == FIXED_STRING && type[1] != 0) {
            type[1] = 0;
            found = true;
        } else if (type[0] == VARIABLE_LENGTH) {
            bytes[i] = '_';
            found = true;
        }
    }
    return found;
}

static bool needs_mending(const Source *source)
{
    enum { HDF5_AT = 512, BLOCK_SIZE = 1 << 14 };
    char block[BLOCK_SIZE + MESSAGE_SIZE] = {0};
    source_read(source, HDF5_AT, block, BLOCK_SIZE);
    const bool hdf5 = string_starts_with(block, "\x89HDF");
    for (size_t offset = HDF5_AT; hdf5 && offset < source->input.size; offset += BLOCK_SIZE) {
        if (mend_class_names(block, source_read(source, offset, block, sizeof block))) {
            return true;
        }
    }
    return false;
}

/* matio reads only from a path. */
static bool read_through_matio(Arena *arena, Input input, Reading *reading, Error *error)
{
    Arena *scratch = arena_child(arena);
    bool done = load_library(error) && input_path(scratch, input, &reading->path, error);
    if (done) {
        lock_take(LOCK_MATIO);
        lib.Mat_LogInitFunc("synthlab", note_complaint); /* which takes HDF5's messages too */
        done = arena_guard(arena, read_variables, reading, error);
        lib.Mat_VarFree(reading->current);
        if (reading->file != NULL) {
            lib.Mat_Close(reading->file);
        }
        lock_release(LOCK_MATIO);
    }
    arena_free(scratch);
    return done;
}

bool mat73_read(Arena *arena, Input input, Workspace *workspace, Error *error)
{
    Source *source;
    const bool opened = source_open(arena, input, &source, error);
    const bool mend = opened && needs_mending(source);
    source_close(source);
    input = source->input;
    if (mend) {
        input.path = input.bytes == NULL ? input.path : NULL; /* so that loading makes a copy */
        if (!input_load(arena, &input, error)) {
            return false;
        }
        mend_class_names((char *)input.bytes, input.size);
        input.path = NULL;
    }
    return opened && read_through_matio(arena, input, &(Reading){.workspace = workspace}, error);
}

#else

bool mat73_read(Arena *arena, Input input, Workspace *workspace, Error *error)
{
    (void)arena, (void)workspace;
    return FAIL(error,
                "%s: is a MAT file of version 7.3, and this build cannot read those; in MATLAB, "
                "load it and save it again with -v7, or use a synthlab built with libmatio-dev",
                input.name);
}

#endif
