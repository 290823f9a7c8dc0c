/** @file Shows the view that the URL names, and takes files that are dropped on the page. */
/** @import {Tray, Workbench} from "./session.js" */
/** @import {Address} from "./address.js" */
/** @import {Catalogue} from "./types.js" */
import { readAddress } from "./address.js";
import { fetchCatalogue } from "./api.js";
import { foldSettings } from "./controls/fold.js";
import { byId, fill, make, sentence } from "./dom.js";
import { Latest } from "./latest.js";
import { Player } from "./player.js";
import { aboutView } from "./views/about.js";
import { analyzeView, checkView } from "./views/file.js";
import { functionsView } from "./views/functions.js";
import { gradeView } from "./views/grade.js";
import { labView } from "./views/lab.js";
import { synthView } from "./views/synth.js";

/**
 * @typedef {object} View
 * @property {string} title
 * @property {HTMLElement} element
 * @property {(file: File) => void} takeFile
 * @property {(files: File[]) => void} [takeFiles] for a view that takes several at once
 */

/** @type {Map<string, (workbench: Workbench, address: Address) => View>} */
const VIEWS = new Map([
  ["synth", synthView],
  ["lab", labView],
  ["check", checkView],
  ["functions", functionsView],
  ["analyze", analyzeView],
  ["about", aboutView],
  ["grade", gradeView],
]);

const main = byId("view", HTMLElement);

/** @param {(files: File[]) => void} take */
function acceptDrops(take) {
  const highlight = (/** @type {boolean} */ on) => document.body.classList.toggle("dropping", on);
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) {
      event.preventDefault();
      highlight(true);
    }
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    highlight(false);
    if (files.length > 0) {
      event.preventDefault();
      take(files);
    }
  });
}

/** @param {Catalogue} catalogue */
function start(catalogue) {
  const player = new Player(byId("volume", HTMLInputElement), byId("autoplay", HTMLInputElement));
  const requests = new Latest();
  /** @type {Tray} */
  const tray = { file: null, recorded: null, attached: new Map() };
  let closing = new AbortController();

  function show() {
    closing.abort();
    closing = new AbortController();
    requests.cancel();
    player.stop();
    const address = readAddress();
    const name = VIEWS.has(address.view) ? address.view : "synth";
    const workbench = { catalogue, player, requests, tray, closed: closing.signal };
    const view = (VIEWS.get(name) ?? synthView)(workbench, address);
    const focused = main.contains(document.activeElement) ? document.activeElement : null;
    foldSettings(view.element);
    fill(main, view.element);
    if (focused) {
      (document.getElementById(focused.id) ?? main).focus();
    }
    document.title = `${view.title} · synthlab`;
    for (const tab of byId("views", HTMLElement).querySelectorAll("a")) {
      tab.ariaCurrent = tab.dataset.view === name ? "page" : null;
    }
    return view;
  }

  byId("version", HTMLElement).textContent = catalogue.version;
  let view = show();
  addEventListener("hashchange", () => (view = show()));
  addEventListener("keydown", (event) => event.key === "Escape" && player.stop());
  acceptDrops((files) => (view.takeFiles ? view.takeFiles(files) : view.takeFile(files[0])));
}

fetchCatalogue().then(start, (/** @type {Error} */ error) =>
  fill(main, make("p", { class: "banner error", role: "alert" }, sentence(error.message))),
);
