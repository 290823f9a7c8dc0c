#include "os/library.h"
#include "support/support.h"

#include <string.h>

static const char MATHS[] = "libm.so.6";

static void require_late_loading(void)
{
#ifndef LOAD_LATE
    cr_skip_test("this build links its libraries");
#endif
}

Test(library, gives_functions_that_can_be_called, .init = require_late_loading)
{
    double (*cube_root)(double) = NULL;
    Library library = {MATHS, &(LibraryFunction){"cbrt", &cube_root}, 1};
    Error error;
    cr_assert(library_load(&library, &error), "%s", error.message);
    ASSERT_NEAR(cube_root != NULL ? cube_root(27) : 0, 3, 1e-15);
}

Test(library, names_a_missing_file_or_function_each_time, .init = require_late_loading)
{
    void (*function)(void) = NULL;
    const LibraryFunction unknown = {"no_such_function", &function};
    Library absent = {scratch_path("libgone.so.1"), &unknown, 1};
    Library older = {MATHS, &unknown, 1};
    for (int attempt = 0; attempt < 2; attempt++) {
        Error error;
        cr_assert_not(library_load(&absent, &error));
        ASSERT_CONTAINS(error.message, "libgone.so.1");
        cr_assert_not(library_load(&older, &error));
        ASSERT_CONTAINS(error.message, "no_such_function");
    }
}

Test(library, starting_loads_neither_hdf5_nor_tls_nor_xml, .init = require_late_loading)
{
    const Run run = run_shell("LD_DEBUG=files synthlab --version");
    ASSERT_CONTAINS(run.err, "libsndfile");
    const char *const heavy[] = {"libhdf5", "libgnutls", "libxml2"};
    for (size_t i = 0; i < COUNT_OF(heavy); i++) {
        cr_assert_null(strstr(run.err, heavy[i]), "%s is loaded", heavy[i]);
    }
}
