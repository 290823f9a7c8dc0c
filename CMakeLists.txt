cmake_minimum_required(VERSION 3.18)
project(synthlab VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "A teaching workbench for sound synthesis")

option(SYNTHLAB_WERROR "Treat warnings as errors" OFF)
option(SYNTHLAB_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64 $<$<PLATFORM_ID:Darwin>:_DARWIN_C_SOURCE>
                        SYNTHLAB_VERSION="${PROJECT_VERSION}")
# Fused multiply-adds would make the last bit depend on the processor.
add_compile_options(-ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wvla
                    -Wstrict-prototypes -Wmissing-prototypes -Wno-missing-field-initializers
                    -Wno-missing-braces)
if(SYNTHLAB_WERROR)
    add_compile_options(-Werror)
endif()
if(SYNTHLAB_SANITIZE)
    add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB_RECURSE resources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     plots/* data/* src/cli/completion/* src/functions/scripts/* src/report/assets/* src/web/page/*)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.c labs/*.c)
list(FILTER sources EXCLUDE REGEX "^src/os/preload/")
if(EMSCRIPTEN)
    list(FILTER resources EXCLUDE REGEX "^src/(cli|web)/")
    list(FILTER sources EXCLUDE REGEX "^src/(cli/|serve/|web/file/|os/library|io/audio/ffmpeg)")
else()
    list(FILTER sources EXCLUDE REGEX "^src/(cli/main|web/file/|io/audio/browser)")
endif()

add_custom_command(
    OUTPUT resources.c
    COMMAND ${CMAKE_COMMAND} "-DFILES=${resources}" -DOUTPUT=${PROJECT_BINARY_DIR}/resources.c
            -P src/io/embed.cmake
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    DEPENDS ${resources} src/io/embed.cmake
    VERBATIM)

add_library(workbench STATIC ${sources} resources.c)
target_include_directories(workbench PUBLIC src labs)

if(EMSCRIPTEN)
    include(src/web/file/file.cmake)
    return()
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
include(src/os/library.cmake)
pkg_check_modules(REQUIRED_LIBS REQUIRED IMPORTED_TARGET fftw3 sndfile jansson libutf8proc zlib)
find_library(FFTW_THREADS fftw3_threads HINTS ${REQUIRED_LIBS_LIBRARY_DIRS} REQUIRED)
target_link_libraries(workbench PUBLIC ${FFTW_THREADS} PkgConfig::REQUIRED_LIBS Threads::Threads m)

# `synthlab autograder` ships the program's own source, which Gradescope builds.
file(GLOB_RECURSE own_source CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/* labs/* plots/* data/*)
list(APPEND own_source CMakeLists.txt)
add_custom_command(
    OUTPUT own_source.c
    COMMAND ${CMAKE_COMMAND} "-DFILES=${own_source}" -DOUTPUT=${PROJECT_BINARY_DIR}/own_source.c
            -P src/grade/own_source.cmake
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    DEPENDS ${own_source}
    VERBATIM)
target_sources(workbench PRIVATE own_source.c)

optional_library(MATIO matio "MAT files of version 7.3" LATE)
optional_library(LIBARCHIVE libarchive "zips and other archives" LATE)
optional_library(EXPAT expat "Excel workbooks")
optional_library(MICROHTTPD "libmicrohttpd>=0.9.73" "synthlab serve" LATE)

add_executable(synthlab src/cli/main.c)
target_link_libraries(synthlab PRIVATE workbench)
include(src/os/preload/quick_png.cmake)

# Installing: the binary holds its own data, and prints its own manual and completion.
include(GNUInstallDirs)
install(TARGETS synthlab)
function(install_manual kind name destination)
    set(path ${PROJECT_BINARY_DIR}/manual/${name})
    add_custom_command(TARGET synthlab POST_BUILD COMMAND synthlab manual ${kind} > ${path})
    install(FILES ${path} DESTINATION ${destination})
endfunction()
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/manual)
install_manual(man synthlab.1 ${CMAKE_INSTALL_MANDIR}/man1)
install_manual(bash synthlab ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install_manual(zsh _synthlab ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(FILES data/CREDITS.md TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "synthlab maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Renders course assignments in sound synthesis, measures them beside
theory, checks students' answers and grades a class.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS ${late_packages}
       "gnuplot-nox (>= 5.2) | gnuplot (>= 5.2) | gnuplot-qt | gnuplot-x11")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS fonts-dejavu-core)
include(CPack)

pkg_check_modules(CRITERION IMPORTED_TARGET criterion)
if(CRITERION_FOUND AND EXISTS ${PROJECT_SOURCE_DIR}/tests)
    add_subdirectory(tests)
endif()
