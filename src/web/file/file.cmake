# synthlab.html: the engine as WebAssembly, packed with the page. labs/web configures this build,
# with emscripten's toolchain, and names as SYNTHLAB_LIBRARIES the folder that libraries.sh made.
set(here ${CMAKE_CURRENT_LIST_DIR})
set(libraries ${SYNTHLAB_LIBRARIES}/libraries.a)

target_include_directories(workbench SYSTEM PUBLIC ${SYNTHLAB_LIBRARIES}/include)
target_compile_definitions(workbench PUBLIC HAVE_LIBARCHIVE HAVE_EXPAT)
# There is one thread, and the linker takes no thread-local storage without shared memory.
target_compile_definitions(workbench PRIVATE _Thread_local=)
# Every browser since 2023 has these. With the last, a number too large for an integer saturates.
target_compile_options(workbench PUBLIC -msimd128 -mbulk-memory -mnontrapping-fptoint)

add_executable(engine ${here}/engine.c)
target_link_libraries(engine PRIVATE workbench ${libraries})
# Above -O1 the linker runs Binaryen, which takes longer than all the rest.
target_link_options(engine PRIVATE -O1 --no-entry --js-library=${here}/imports.js
    -sMODULARIZE -sEXPORT_NAME=loadEngine -sENVIRONMENT=worker -sDYNAMIC_EXECUTION=0 -sASSERTIONS=0
    -sWASM_BIGINT -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=2GB -sINITIAL_MEMORY=64MB -sTOTAL_STACK=8MB
    -sEXPORTED_FUNCTIONS=_engine_answer,_malloc,_free
    -sEXPORTED_RUNTIME_METHODS=FS,UTF8ToString,stringToUTF8)
set_target_properties(engine PROPERTIES LINK_DEPENDS ${here}/imports.js)

file(GLOB_RECURSE page_files CONFIGURE_DEPENDS src/web/page/*)
add_custom_command(
    OUTPUT synthlab.html
    COMMAND node ${here}/pack.cjs ${PROJECT_SOURCE_DIR}/src/web/page $<TARGET_FILE:engine>
            ${SYNTHLAB_LIBRARIES}/licences ${PROJECT_SOURCE_DIR}/data/CREDITS.md synthlab.html
    DEPENDS engine ${page_files} ${here}/pack.cjs ${here}/worker.js data/CREDITS.md
    VERBATIM)
add_custom_target(page ALL DEPENDS synthlab.html)
