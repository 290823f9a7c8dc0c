/* Libraries that are loaded at their first use. Some bring dozens of others with them, for HDF5 or
 * TLS, and loading those would be most of the time that a short run takes. */
#ifndef SYNTHLAB_OS_LIBRARY_H
#define SYNTHLAB_OS_LIBRARY_H

#include "base/arena.h"

typedef struct {
    const char *name;
    void *pointer; /* to the function pointer that is to be set */
} LibraryFunction;

typedef struct {
    const char *path;
    const LibraryFunction *functions;
    size_t count;
    bool loaded;
} Library;

/* Only the first call that succeeds does any work. Any thread may make it. */
bool library_load(Library *library, Error *error);

/* For the one file that wraps a library: USE_LIBRARY(path, EACH) defines `lib` and load_library().
 * EACH(F) applies F to the name of every function that the file needs. Once load_library() has
 * succeeded, the file calls them as lib.name(). Without LOAD_LATE the library is linked as usual.
 */
#define LIBRARY_POINTER(name) __typeof__ (&(name))(name);

#ifdef LOAD_LATE

#define LIBRARY_FUNCTION(name) {#name, &lib.name},
#define USE_LIBRARY(path, EACH)                                              \
    static struct {                                                          \
        EACH(LIBRARY_POINTER)                                                \
    } lib;                                                                   \
    static bool load_library(Error *error)                                   \
    {                                                                        \
        static const LibraryFunction FUNCTIONS[] = {EACH(LIBRARY_FUNCTION)}; \
        static Library library = {path, FUNCTIONS, COUNT_OF(FUNCTIONS)};     \
        return library_load(&library, error);                                \
    }

#else

#define LIBRARY_FUNCTION(name) name,
#define USE_LIBRARY(path, EACH)            \
    static const struct {                  \
        EACH(LIBRARY_POINTER)              \
    } lib = {EACH(LIBRARY_FUNCTION)};      \
    static bool load_library(Error *error) \
    {                                      \
        (void)error;                       \
        return true;                       \
    }

#endif

#endif
