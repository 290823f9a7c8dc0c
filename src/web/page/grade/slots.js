/** @file The files of a class, each in the place that says what it is for. */
import { fileButton } from "../controls/field.js";
import { button, fill, make } from "../dom.js";

/** By the names that the engine has for them. */
const ROLES = {
  submissions: ["Submissions", "The platform's download, or a zip with a folder for each student"],
  roster: ["Sheet", "The platform's grading sheet, to be filled in. Optional"],
  groups: ["Groups", "A table of groups and their members. Optional"],
  rubric: ["Your own rubric", "An .ini file, in place of a built-in one"],
  attached: ["The rubric's files", "Any score, profile or vowel that it names"],
};
/** @typedef {keyof typeof ROLES} Role */

/**
 * They outlast the view, so that a look at another loses none.
 * @type {[Role, File][]}
 */
let held = [];

/** @param {Role} role */
const filesOf = (role) => held.filter(([own]) => own === role).map(([, file]) => file);

/**
 * @param {File} file that was dropped on no place of its own
 * @param {boolean} besideSheet
 * @returns {Role}
 */
function likelyRole({ name }, besideSheet) {
  if (/\.(csv|tsv|txt|xlsx?|ods)$/i.test(name)) {
    return besideSheet && /group|team/i.test(name) ? "groups" : "roster";
  }
  return /\.ini$/i.test(name) ? "rubric" : /\.(mat|midi?|np[yz])$/i.test(name) ? "attached" : "submissions";
}

export class Slots {
  element = make("div", { class: "places" });
  /** @type {Role | null} the place under the drop that is under way */
  #aimed = null;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
    this.#show();
  }

  /** The rubric's files count only beside it. */
  get files() {
    return held.filter(([role]) => role !== "attached" || this.has("rubric"));
  }

  /** @param {Role} role */
  has(role) {
    return filesOf(role).length > 0;
  }

  /** @param {File[]} files */
  drop(files) {
    const besideSheet = this.has("roster") || files.length > 1;
    for (const file of files) {
      const isAimed = files.length === 1 || this.#aimed === "attached";
      this.#put((isAimed && this.#aimed) || likelyRole(file, besideSheet), file);
    }
    this.#aimed = null;
    this.#update();
  }

  /** @param {Role} role */
  clear(role) {
    held = held.filter(([own]) => own !== role);
    this.#update();
  }

  /**
   * @param {Role} role
   * @param {File} file
   */
  #put(role, file) {
    held = held.filter(([own, { name }]) => own !== role || (role === "attached" && name !== file.name));
    held.push([role, file]);
  }

  #update() {
    const focused = document.activeElement?.closest(".place")?.id;
    this.#show();
    this.element.querySelector(`#${focused}`)?.querySelector("button")?.focus();
    this.changed();
  }

  #show() {
    const roles = /** @type {Role[]} */ (Object.keys(ROLES));
    const shown = roles.filter((role) => role !== "attached" || this.has("rubric"));
    fill(this.element, ...shown.map((role) => this.#place(role)));
  }

  /** @param {Role} role */
  #place(role) {
    const [title, about] = ROLES[role];
    const names = filesOf(role).map(({ name }) => name).join(", ");
    const take = (/** @type {File} */ file) => {
      this.#put(role, file);
      this.#update();
    };
    const small = (/** @type {string} */ verb) => ({ class: "small", "aria-label": `${verb}: ${title}` });
    const place = make(
      "div",
      { class: names ? "place filled" : "place", id: `place-${role}` },
      make("h2", {}, title),
      make("p", { class: names ? "name" : "about" }, names || about),
      make(
        "div",
        {},
        fileButton("Choose…", take, small("Choose")),
        names !== "" && button("Remove", () => this.clear(role), small("Remove")),
      ),
    );
    place.addEventListener("drop", () => (this.#aimed = role));
    return place;
  }
}
