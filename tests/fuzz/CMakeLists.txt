# `run` builds the fuzzers. This target only lets the compiler and clang-tidy check them.
file(GLOB harnesses CONFIGURE_DEPENDS *.c)
add_library(fuzz-harnesses OBJECT EXCLUDE_FROM_ALL ${harnesses})
target_link_libraries(fuzz-harnesses PRIVATE workbench)
