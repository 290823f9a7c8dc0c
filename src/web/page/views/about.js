/** @file The version, the licences, and where the source is. */
/** @import {View} from "../main.js" */
/** @import {Workbench} from "../session.js" */
import { link } from "../address.js";
import { folded, make } from "../dom.js";
import { embedded, hasOwnEngine } from "../engine/engine.js";

const SOURCE = "synthlab-source.tar.gz";

/** The name, its job, its licence, and the one build that has it, if not both. */
const LIBRARIES = [
  ["FFTW", "Fourier transforms", "GNU GPL, version 2 or later"],
  ["libsndfile", "audio files", "GNU LGPL, version 2.1 or later"],
  ["Jansson", "JSON", "MIT"],
  ["utf8proc", "Unicode", "MIT, and Unicode's for its data"],
  ["Expat", "Excel workbooks", "MIT"],
  ["libarchive", "zip and other archives", "BSD"],
  ["zlib", "compression", "zlib"],
  ["bzip2", "compression", "BSD-like", "file"],
  ["liblzma", "compression", "public domain or 0BSD", "file"],
  ["musl", "the C library", "MIT", "file"],
  ["Emscripten", "running C in the browser", "MIT or NCSA", "file"],
  ["matio", "MAT 7.3 files", "BSD", "serve"],
  ["libmicrohttpd", "the server", "GNU LGPL, version 2.1 or later", "serve"],
];

function librariesTable() {
  const build = hasOwnEngine ? "file" : "serve";
  const rows = LIBRARIES.filter(([, , , only = build]) => only === build).map((cells) =>
    make("tr", {}, ...cells.slice(0, 3).map((text) => make("td", {}, text))),
  );
  const titles = ["Library", "For", "Licence"].map((title) => make("th", {}, title));
  return make("table", {}, make("thead", {}, make("tr", {}, ...titles)), make("tbody", {}, ...rows));
}

function sourceWords() {
  return hasOwnEngine
    ? [
        "The source of this page and of its libraries is ",
        make("a", { href: SOURCE }, SOURCE),
        ", which belongs beside this file. If it is not there, ask whoever gave you the page. On Debian, ",
        make("code", {}, "labs/web"),
        " builds the page from it.",
      ]
    : [
        "This page comes from the program ",
        make("code", {}, "synthlab"),
        " on this computer. Its source is the folder that it was built in; if you were given only the " +
          "program, ask whoever gave it to you. The libraries are your system's, with their licences.",
      ];
}

/**
 * @param {Workbench} workbench
 * @returns {View}
 */
export function aboutView({ catalogue, tray }) {
  /** @type {[string, string][]} */
  const texts = embedded("licences") ?? [];
  const element = make(
    "article",
    { class: "card colophon" },
    make("h1", {}, `synthlab ${catalogue.version}`),
    make("p", {}, "A teaching workbench for sound synthesis. All its work is done on this computer, and it sends nothing anywhere."),
    make("h2", {}, "Source"),
    make("p", {}, ...sourceWords()),
    make("h2", {}, "Licences"),
    make("p", {}, "Since it holds FFTW, the whole falls under the GNU General Public License, version 2 or later. You may pass it on, with its source. It comes with no warranty."),
    librariesTable(),
    texts.length > 0 && make("h2", {}, "Licences and credits in full"),
    ...texts.map(([title, text]) => folded(title, make("pre", {}, text))),
  );
  return {
    title: "About",
    element,
    takeFile(file) {
      tray.file = file;
      location.hash = link("analyze");
    },
  };
}
