/* The variables of a MAT file, of Octave's text format, or of NumPy's .npy and .npz. */
#ifndef SYNTHLAB_IO_MAT_WORKSPACE_H
#define SYNTHLAB_IO_MAT_WORKSPACE_H

#include "io/kind.h"
#include "io/table/number.h"

typedef struct {
    const char *name;  /* of a member, its whole path: s.y, c{2}, theVoices(3).durations */
    const char *other; /* what it is, such as "text", when it is not an array of real numbers */
    size_t rows, columns;
    double *at; /* column after column; NULL when it was not read */
    Precision precision;
    int integer_bits; /* of a type such as int16; 0 for floating point */
    bool is_unsigned;
    bool was_complex; /* with `at`, the imaginary part was mere rounding, and is dropped */
    bool member;      /* of a struct or a cell array, after which it is listed */
    Strings texts;    /* of "text": MATLAB's rows of characters, or NumPy's strings */
} Variable;

typedef struct {
    const char *name; /* of the input */
    size_t max_count; /* a variable that is longer than this is listed but not read */
    size_t values_read, members, text_size;
    LIST(Variable) variables;
    Strings notes; /* for the user */
} Workspace;

/* A matrix whose shorter side is longer than this is listed but not read. */
enum { WIDEST_MATRIX = 8 };
/* The members of structs and cell arrays are read only to this depth, and up to this number. */
enum { DEEPEST_MEMBER = 8, MOST_MEMBERS = 10000 };

bool workspace_read(Arena *arena, Input input, ContentKind kind, size_t max_count,
                    Workspace *workspace, Error *error);

/* By its exact name, or else in any letter case. NULL when there is none. */
const Variable *workspace_find(const Workspace *workspace, const char *name);

/* The same, but it is an error unless the variable is there and its values were read. */
bool workspace_require(Arena *arena, const Workspace *workspace, const char *name,
                       const Variable **variable, Error *error);

/* "fs (1×1), y (8000×1), title (text)" */
const char *workspace_list(Arena *arena, const Workspace *workspace);

/* The longer and the shorter side. */
size_t variable_length(const Variable *variable);
size_t variable_breadth(const Variable *variable);

/* "y" for s.y */
const char *variable_field(const Variable *variable);

/* The rest is for the readers. This sets the rows and columns from the sizes of any number of
 * dimensions. Beyond two dimensions, those of size 1 are dropped. */
void variable_set_shape(Variable *variable, const size_t *sizes, size_t count);
/* Gives the variable room for its values, if it is one to read. */
bool workspace_make_room(Arena *arena, Workspace *workspace, Variable *variable, Error *error);

/* Whether there is room left for `count` strings of `size` bytes. They are then counted. */
bool workspace_takes_text(Workspace *workspace, double count, double size);
/* Where the value goes that is number `index` when counted row after row. */
size_t variable_place(const Variable *variable, size_t index);
void variable_set_integers(Variable *variable, size_t bytes, bool is_signed);
/* Call this once the real parts are read. Unless the imaginary parts are mere rounding, it drops
 * the values and marks the variable as "complex". */
void variable_settle_complex(Variable *variable, double imaginary_peak);
/* The name of element `index` of `count`: c{2} for a cell array, or with a `field`, s(2).y. */
const char *member_name(Arena *arena, const char *parent, size_t index, size_t count,
                        const char *field);

/* The share of its size by which rounding to single precision may move a value. */
static const double SINGLE_STEP = 0x1p-24;

/* An unsigned number of up to eight bytes. */
static inline uint64_t bits_from_bytes(const unsigned char *bytes, size_t size, bool big_endian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++) {
        bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
    }
    return bits;
}

/* The IEEE 754 number of 4 or 8 bytes that has these bits. */
static inline double float_from_bits(uint64_t bits, size_t size)
{
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    return size == sizeof wide ? wide.value : narrow.value;
}

bool numpy_read(Arena *arena, Input input, ContentKind kind, Workspace *workspace, Error *error);
bool mat_read(Arena *arena, Input input, Workspace *workspace, Error *error);
bool octave_text_read(Arena *arena, Input input, Workspace *workspace, Error *error);

#endif
