/** @file The view that grades a class, as `synthlab grade` does without --run. */
/** @import {Address} from "../address.js" */
/** @import {View} from "../main.js" */
/** @import {Workbench} from "../session.js" */
import { link, writeAddress } from "../address.js";
import { Refusal } from "../api.js";
import { Field } from "../controls/field.js";
import { button, folded, make } from "../dom.js";
import { Outcome } from "../grade/outcome.js";
import { Slots } from "../grade/slots.js";
import { Grader } from "../grade/steps.js";
import { labelled } from "./parts.js";

const PURPOSE =
  "Drop the platform's download and its grading sheet. They stay on this computer, and no " +
  "student's code is run.";

/** The flags that most classes need; the others settle what is ambiguous. */
const USUAL = ["out-of", "zero-missing", "skip-drafts"];

class GradeView {
  title = "Grade a class";
  #outcome = new Outcome();
  #slots = new Slots(() => this.#grade());
  #running = new AbortController();
  #rubrics = make("select", { id: "assignment" });

  /**
   * @param {Workbench} workbench
   * @param {Map<string, string>} settings
   */
  constructor({ catalogue, closed }, settings) {
    const params = catalogue.grade.filter(({ type }) => type !== "file");
    const known = ["assignment", ...params.map(({ name }) => name)];
    this.catalogue = catalogue;
    this.closed = closed;
    this.settings = new Map([...settings].filter(([name]) => known.includes(name)));
    this.fields = params.map(
      (param) => new Field(param, { set: (text) => this.#set(param.name, text), settle() {} }),
    );
    this.#rubrics.append(new Option("", ""), ...catalogue.assignments.map((name) => new Option(name)));
    this.#rubrics.addEventListener("change", () => {
      this.settings.set("assignment", this.#rubrics.value);
      this.#slots.clear("rubric");
    });
    closed.addEventListener("abort", () => this.#running.abort());
    const heading = make("header", { class: "introduction" }, make("h1", {}, this.title), PURPOSE);
    const content = make("div", { class: "content" }, heading, this.#slots.element, this.#outcome.element);
    this.element = make("div", { class: "columns grade" }, this.#sidebar(), content);
    this.#grade();
  }

  /** @param {File[]} files */
  takeFiles(files) {
    this.#slots.drop(files);
  }

  /** @param {File} file */
  takeFile(file) {
    this.takeFiles([file]);
  }

  #sidebar() {
    const section = (/** @type {boolean} */ usual) => {
      const fields = this.fields.filter(({ param }) => USUAL.includes(param.name) === usual);
      return make("div", { class: "fields" }, ...fields.map(({ element }) => element));
    };
    const more = folded("Columns and layout", section(false));
    more.open = [...this.settings.keys()].some((name) => ![...USUAL, "assignment"].includes(name));
    const attributes = { class: "card sidebar", "aria-label": "Settings" };
    return make("aside", attributes, labelled("Rubric", this.#rubrics), section(true), more);
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  #set(name, text) {
    this.settings.set(name, text);
    this.#grade();
  }

  #showSettings() {
    const isOwn = this.#slots.has("rubric");
    this.settings = new Map(
      [...this.settings].filter(([name, text]) => text !== "" && !(isOwn && name === "assignment")),
    );
    this.#rubrics.options[0].text = isOwn ? "Your own" : "Choose one…";
    this.#rubrics.value = this.settings.get("assignment") ?? "";
    for (const field of this.fields) {
      const { name, default: fallback } = field.param;
      field.control.show({ text: this.settings.get(name) ?? fallback ?? "" });
      field.element.classList.toggle("changed", this.settings.has(name));
      field.showError(null);
    }
    writeAddress(link("grade", this.settings));
  }

  #grade() {
    if (this.closed.aborted) {
      return; // a field that is being typed in sends its text as it leaves the page
    }
    this.#running.abort();
    this.#showSettings();
    const { files } = this.#slots;
    const limit = this.catalogue.max_class_bytes;
    const lacking = [
      !this.#slots.has("submissions") && "the submissions",
      !this.#slots.has("rubric") && !this.settings.has("assignment") && "a rubric",
    ].filter(Boolean);
    if (lacking.length > 0) {
      this.#outcome.clear(`Grading starts once it has ${lacking.join(" and ")}.`);
    } else if (files.reduce((sum, [, { size }]) => sum + size, 0) > limit) {
      this.#outcome.refuse(`these files are over ${limit / 2 ** 20} MiB; the command line takes more`);
    } else {
      void this.#run(new Grader(files, [...this.settings]));
    }
  }

  /** @param {Grader} grader */
  async #run(grader) {
    const { signal } = (this.#running = new AbortController());
    const again = button("Start again", () => this.#grade());
    this.#outcome.begin(() => {
      this.#running.abort();
      this.#outcome.clear("Stopped.", again);
    });
    try {
      await grader.run((step) => this.#outcome.show(step, grader), signal);
    } catch (error) {
      if (!signal.aborted) {
        this.#refuse(error instanceof Refusal ? error : new Refusal(String(error)), again);
      }
    }
  }

  /**
   * A message names the flags that settle the matter, and a button leads to each.
   * @param {Refusal} refusal
   * @param {HTMLElement} again
   */
  #refuse({ message, field: atFault, status }, again) {
    /** @type {string[]} */
    const named = message.match(/--[a-z-]+/g) ?? [];
    const fields = this.fields.filter(({ param }) => named.includes(`--${param.name}`));
    const leads = fields.map(({ param, element, control }) =>
      button(`Set --${param.name}`, () => {
        element.closest("details")?.setAttribute("open", "");
        control.input.focus();
      }),
    );
    const hints = [["--groups", "Groups"], ["--roster", "Sheet"]]
      .filter(([flag]) => named.includes(flag))
      .map(([flag, place]) => make("span", {}, `${flag} is the file under ${place}.`));
    this.#outcome.refuse(message, ...leads, ...hints, ...(status === 400 ? [] : [again]));
    this.fields.find(({ param }) => param.name === atFault)?.showError(message);
  }
}

/**
 * @param {Workbench} workbench
 * @param {Address} address
 * @returns {View}
 */
export function gradeView(workbench, { settings }) {
  return new GradeView(workbench, settings);
}
