# Writes OUTPUT, a C file that holds each of FILES as the bytes that io/resource.h declares.
set(arrays "")
set(entries "")
set(index 0)
foreach(path IN LISTS FILES)
    file(READ ${path} hex HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
    string(APPEND arrays "static const unsigned char file${index}[] = {${bytes}0};\n")
    string(APPEND entries "    {\"${path}\", (const char *)file${index}, sizeof file${index} - 1},\n")
    math(EXPR index "${index} + 1")
endforeach()
file(WRITE ${OUTPUT}
     "#include \"io/resource.h\"\n${arrays}const Resource RESOURCES[] = {\n${entries}    {NULL, NULL, 0},\n};\n")
