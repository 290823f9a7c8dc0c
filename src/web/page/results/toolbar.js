/** @file What can be done with a result: play it, pin it, save its files and copy its command. */
/** @import {Result, Sound} from "../types.js" */
/** @import {Session} from "../session.js" */
import { fetchFile } from "../api.js";
import { button, fill, folded, make, save } from "../dom.js";
import { tally } from "./table.js";

/** @param {Result} result */
function summary({ cases, sound }) {
  if (cases.length > 1) {
    return `${cases.length} cases`;
  }
  const [{ samples, fs }] = cases;
  if (samples === 0) {
    return "no signal";
  }
  const gain = sound && sound.gain < 1 - 1e-9 ? `, played at × ${sound.gain.toPrecision(3)}` : "";
  return `${Number((samples / fs).toPrecision(4))} s at ${fs} Hz${gain}`;
}

/**
 * A command in pieces, so that a line breaks between flags and not after their dashes.
 * @param {string} command
 */
export function unbroken(command) {
  return command.split(/( )(?=--)/).map((piece) => (piece === " " ? piece : make("span", {}, piece)));
}

export class Toolbar {
  /** @type {Result | null} */
  pinned = null;
  #summary = make("span", { class: "summary" });
  #command = make("code", { class: "command" });
  #pinnedCommand = make("p", { class: "pinned-command" });
  #files = make("div", { class: "menu" });

  /**
   * @param {Session} session
   * @param {{pinChanged: () => void, complain: (message: string) => void}} owner
   */
  constructor(session, { pinChanged, complain }) {
    this.session = session;
    this.complain = complain;
    const inView = (/** @type {Result | null | undefined} */ result) => result?.span ?? result;
    /** @type {{name: string, sound: () => Sound | null | undefined}[]} */
    const sources = [
      { name: "", sound: () => inView(session.shown?.result)?.sound },
      { name: " whole", sound: () => session.shown?.result.span && session.shown.result.sound },
      { name: " reference", sound: () => inView(session.shown?.result)?.reference },
      { name: " pinned", sound: () => inView(this.pinned)?.sound },
    ];
    this.players = sources.map((source) => ({
      ...source,
      element: button("", () => this.#toggle(source.sound()), {
        class: source.name ? "play" : "play primary",
      }),
    }));
    this.pin = button("Pin", () => {
      this.pinned = this.pinned ? null : (session.shown?.result ?? null);
      pinChanged();
    });
    this.pin.title = "Keep this result, to compare the next with it";
    this.element = make(
      "div",
      { class: "toolbar" },
      ...this.players.map(({ element }) => element),
      this.pin,
      this.#downloadMenu(),
      this.#summary,
      make("div", { class: "command-line" }, this.#command, this.#copyButton()),
      this.#pinnedCommand,
    );
  }

  /** @param {Result} result */
  show(result) {
    const { pinned } = this;
    this.pin.textContent = pinned ? "Unpin" : "Pin";
    this.pin.hidden = result.cases.length > 1 && !pinned;
    fill(this.#summary, summary(result), !result.verdict && tally(result.cases));
    fill(this.#command, ...unbroken(result.command));
    const pinnedWords = pinned && make("code", {}, ...unbroken(pinned.command));
    fill(this.#pinnedCommand, pinned && "Pinned: ", pinnedWords);
    const [kind, lab] = this.session.plan.route.split("/");
    const names = [...(kind === "run" ? [`${lab}.zip`] : []), ...result.downloads];
    if (this.#files.textContent !== names.join("")) {
      fill(this.#files, ...names.map((name) => button(name, () => this.#save(name))));
    }
    this.showPlaying();
  }

  showPlaying() {
    for (const { name, sound, element } of this.players) {
      const isPlaying = sound() === this.session.workbench.player.playing;
      element.hidden = !sound();
      element.classList.toggle("playing", isPlaying);
      element.textContent = `${isPlaying ? "Stop" : "Play"}${name}`;
    }
  }

  /** @param {Sound | null | undefined} sound */
  #toggle(sound) {
    const { player } = this.session.workbench;
    if (sound && sound !== player.playing) {
      player.play(sound);
    } else {
      player.stop();
    }
  }

  #downloadMenu() {
    const menu = folded("Download", this.#files);
    const closeUnlessWithin = (/** @type {EventTarget | null} */ target) => {
      menu.open &&= target instanceof Node && menu.contains(target);
    };
    const signal = this.session.workbench.closed;
    addEventListener("pointerdown", (event) => closeUnlessWithin(event.target), { signal });
    addEventListener("focusin", (event) => closeUnlessWithin(event.target), { signal });
    menu.addEventListener("keydown", (event) => {
      if (event.key === "Escape") {
        menu.open = false;
        menu.querySelector("summary")?.focus();
      }
    });
    return menu;
  }

  #copyButton() {
    const copy = async () => {
      getSelection()?.selectAllChildren(this.#command);
      await navigator.clipboard.writeText(this.#command.textContent ?? "");
    };
    const refused = () => this.complain("the browser does not allow copying; press Ctrl-C");
    const attributes = { class: "small", "aria-label": "Copy the command" };
    return button("Copy", () => void copy().catch(refused), attributes);
  }

  /** @param {string} name */
  #save(name) {
    if (this.session.shown) {
      fetchFile(this.session.shown.order, name).then(
        (blob) => save(blob, name),
        (/** @type {Error} */ error) => this.complain(error.message),
      );
    }
  }
}
