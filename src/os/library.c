#include "os/library.h"

#include "os/parallel.h"

#include <dlfcn.h>
#include <string.h>

static bool find_functions(const Library *library)
{
    void *handle = dlopen(library->path, RTLD_LAZY | RTLD_LOCAL);
    for (size_t i = 0; handle != NULL && i < library->count; i++) {
        void *address = dlsym(handle, library->functions[i].name);
        if (address == NULL) {
            return false;
        }
        /* C has no cast from here to a function pointer, but POSIX makes the two alike. */
        memcpy(library->functions[i].pointer, &address, sizeof address);
    }
    return handle != NULL;
}

bool library_load(Library *library, Error *error)
{
    lock_take(LOCK_LOADER);
    const bool loaded = library->loaded || find_functions(library) ||
                        FAIL(error,
                             "a library that synthlab was built with cannot be loaded (%s); "
                             "install it again, or build synthlab again",
                             dlerror());
    library->loaded = loaded;
    lock_release(LOCK_LOADER);
    return loaded;
}
