/* What the readers of MAT files share. They follow MathWorks' "MAT-File Format". */
#ifndef SYNTHLAB_IO_MAT_MAT_H
#define SYNTHLAB_IO_MAT_MAT_H

#include "io/mat/workspace.h"

enum { MOST_STRAY_BYTES = 7 }; /* at the end, such as a newline that a transfer added */

/* How values are stored, by the format's own numbers. */
typedef enum {
    MI_INT8 = 1,
    MI_UINT8,
    MI_INT16,
    MI_UINT16,
    MI_INT32,
    MI_UINT32,
    MI_SINGLE,
    MI_DOUBLE = 9,
    MI_INT64 = 12,
    MI_UINT64,
    MI_MATRIX,
    MI_COMPRESSED,
    MI_UTF8,
    MI_UTF16,
    MI_UTF32,
} MatType;

/* The bytes of one value; 0 for a type that has none. */
size_t mat_type_size(uint32_t type);

typedef struct MatInflater MatInflater;

/* A stretch of a file, read from front to back. Its functions return false for damage. */
typedef struct {
    const Source *source;
    size_t next, end; /* places in the file */
    bool big_endian;
    uint64_t taken, most;  /* the bytes read so far, and an upper bound on their number */
    MatInflater *inflater; /* NULL unless the stretch is compressed */
    bool lacks_checksum;   /* as mat_stream_is_intact() found */
} MatStream;

/* A compressed one lasts until the arena is released. */
MatStream mat_stream(Arena *arena, const Source *source, size_t start, size_t size, bool big_endian,
                     bool compressed);

bool mat_take_bytes(MatStream *stream, void *bytes, size_t count);
bool mat_take_word(MatStream *stream, uint32_t *word);
/* Passes over what comes before byte `place` of the stream. */
bool mat_skip_to(MatStream *stream, uint64_t place);

/* These fill a variable whose shape is set. For numbers, workspace_make_room() comes first. */
bool mat_take_reals(MatStream *stream, MatType type, Variable *variable);
bool mat_take_imaginaries(MatStream *stream, MatType type, Variable *variable);
/* Text for which the workspace has no room is left in the stream. */
bool mat_take_text(Arena *arena, MatStream *stream, MatType type, uint64_t count,
                   Workspace *workspace, Variable *variable);

/* Whether a compressed stream that was read to its end has the right checksum. */
bool mat_stream_is_intact(MatStream *stream);

/* `name` may be NULL. Returns false. */
bool mat_fail_damaged(const Workspace *workspace, const char *name, Error *error);

/* Versions 5 to 7 are one format. */
bool mat5_read(Arena *arena, const Source *source, bool big_endian, Workspace *workspace,
               Error *error);
bool mat73_read(Arena *arena, Input input, Workspace *workspace, Error *error);

#endif
