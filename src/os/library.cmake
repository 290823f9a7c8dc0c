# Finds the optional libraries, and says which features they give.

# Homebrew keeps a library that macOS also has ("keg-only") out of pkg-config's sight.
find_program(BREW brew)
if(BREW)
    execute_process(COMMAND ${BREW} --prefix OUTPUT_VARIABLE brew_prefix OUTPUT_STRIP_TRAILING_WHITESPACE)
    foreach(formula libarchive expat zlib)
        list(APPEND CMAKE_PREFIX_PATH ${brew_prefix}/opt/${formula})
    endforeach()
endif()

include(CMakeDependentOption)
cmake_dependent_option(SYNTHLAB_LOAD_LATE "Load the large libraries at their first use" ON
                       "CMAKE_SYSTEM_NAME STREQUAL Linux; CMAKE_OBJDUMP" OFF)
if(SYNTHLAB_LOAD_LATE)
    target_compile_definitions(workbench PUBLIC LOAD_LATE)
    target_link_libraries(workbench PUBLIC ${CMAKE_DL_LIBS})
endif()

# Defines <name>_PATH for library.h, and adds to late_packages the Debian package with that file.
function(load_late name)
    list(GET ${name}_LINK_LIBRARIES 0 link)
    execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${link} OUTPUT_VARIABLE headers)
    # The soname stays through the upgrades that keep the interface, and only through those.
    if(NOT headers MATCHES "SONAME +([^\n]+)")
        message(FATAL_ERROR "${link} is no shared library; configure with -DSYNTHLAB_LOAD_LATE=OFF")
    endif()
    set(soname ${CMAKE_MATCH_1})
    get_filename_component(folder ${link} DIRECTORY)
    target_compile_definitions(workbench PRIVATE ${name}_PATH="${folder}/${soname}")
    target_include_directories(workbench SYSTEM PRIVATE ${${name}_INCLUDE_DIRS})

    execute_process(COMMAND dpkg-query --search */${soname} OUTPUT_VARIABLE owner ERROR_QUIET)
    string(REGEX MATCH "^[^:]+" package "${owner}")
    set(late_packages ${late_packages} ${package} PARENT_SCOPE)
endfunction()

# Defines HAVE_<name> when the pkg-config `module` is wanted and present. With LATE, it is loaded late.
macro(optional_library name module feature)
    option(SYNTHLAB_WITH_${name} "Use ${module} when it is installed" ON)
    if(SYNTHLAB_WITH_${name})
        pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
    endif()
    if(NOT SYNTHLAB_WITH_${name})
        message(STATUS "Without ${feature}: SYNTHLAB_WITH_${name} is off")
    elseif(NOT ${name}_FOUND)
        message(NOTICE "-- Without ${feature}: pkg-config finds no ${module}")
    else()
        message(STATUS "With ${feature}: ${${name}_MODULE_NAME} ${${name}_VERSION}")
        target_compile_definitions(workbench PUBLIC HAVE_${name})
        if(SYNTHLAB_LOAD_LATE AND "${ARGN}" STREQUAL LATE)
            load_late(${name})
        else()
            target_link_libraries(workbench PUBLIC PkgConfig::${name})
        endif()
    endif()
endmacro()
