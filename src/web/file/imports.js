/** @file For emscripten's linker: the functions that the C code calls, which worker.js supplies. */
/* global mergeInto, LibraryManager, Module */

mergeInto(LibraryManager.library, {
  browser_decode: function (bytes, size, path, note, noteSize) {
    return Module.decode(bytes, size, path, note, noteSize);
  },
});
