# One Criterion program holds every *_test.c; `--filter 'suite/*'` picks a suite.
file(GLOB_RECURSE suites CONFIGURE_DEPENDS *_test.c support/*.c)
add_executable(synthlab-tests EXCLUDE_FROM_ALL ${suites})
target_include_directories(synthlab-tests PRIVATE .)
target_compile_definitions(synthlab-tests PRIVATE SYNTHLAB_BINARY="$<TARGET_FILE:synthlab>"
                                                  SYNTHLAB_TESTS="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(synthlab-tests PRIVATE workbench PkgConfig::CRITERION)
add_dependencies(synthlab-tests synthlab)
add_subdirectory(fuzz)
