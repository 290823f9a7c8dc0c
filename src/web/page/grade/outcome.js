/** @file Shows a class being graded, and then its grades; or why that stopped. */
/** @import {GradeStep} from "../types.js" */
/** @import {Grader} from "./steps.js" */
import { button, fill, make, save, sentence } from "../dom.js";
import { unbroken } from "../results/toolbar.js";
import { classCards } from "./class.js";

const NO_CODE =
  "This rubric also has functions. The page runs no student's code, so it grades the files alone; " +
  "synthlab grade --run grades the functions.";

/** @param {GradeStep} step */
function decisionsCard({ title, decisions, functions, command }) {
  const lines = [...decisions, ...(functions > 0 ? [NO_CODE] : [])];
  return make(
    "section",
    { class: "card decisions" },
    make("h2", {}, title),
    ...lines.map((line) => make("p", {}, line)),
    make("div", { class: "command-line" }, make("code", { class: "command" }, ...unbroken(command))),
  );
}

export class Outcome {
  #problem = make("p", { class: "banner error", role: "alert" });
  #status = make("span", { role: "status" });
  #bar = make("progress", { "aria-label": "Progress" });
  #actions = make("span", { class: "actions" });
  #cards = make("div", { class: "result" });
  element = make(
    "section",
    { class: "results", "aria-label": "Results", "aria-busy": "false" },
    this.#problem,
    make("div", { class: "grading" }, this.#actions, this.#bar, this.#status),
    this.#cards,
  );

  /**
   * No grade stays on the page once its files or flags have changed.
   * @param {string} status
   * @param {...HTMLElement} actions
   */
  clear(status, ...actions) {
    this.#setBusy(false);
    this.#status.textContent = status;
    fill(this.#problem);
    fill(this.#actions, ...actions);
    fill(this.#cards);
  }

  /** @param {() => void} stop */
  begin(stop) {
    this.clear("Reading the files", button("Stop", stop));
    this.#setBusy(true);
    this.#bar.removeAttribute("value");
  }

  /**
   * @param {string} message
   * @param {...HTMLElement} actions
   */
  refuse(message, ...actions) {
    this.clear("", ...actions);
    this.#problem.textContent = sentence(message);
  }

  /**
   * @param {GradeStep} step
   * @param {Grader} grader
   */
  show(step, grader) {
    const { doing, done, total, warnings, class: graded } = step;
    const banners = warnings.map((text) => make("p", { class: "banner" }, sentence(text)));
    fill(this.#cards, decisionsCard(step), ...banners, ...(graded ? classCards(graded) : []));
    if (!graded) {
      this.#status.textContent = sentence(`${doing}: ${done} of ${total}`);
      Object.assign(this.#bar, { max: total, value: done });
      return;
    }
    const held = graded.students.filter((student) => student.held > 0).length;
    const shortfall = `${held} of the students ${held === 1 ? "has" : "have"} no grade.`;
    const hasSheet = grader.files.some(([role]) => role === "roster");
    this.#setBusy(false);
    fill(this.#status, held > 0 ? make("b", { class: "fail" }, shortfall) : "Graded.");
    fill(
      this.#actions,
      hasSheet && this.#saveButton("Save the gradebook", grader, "gradebook.csv"),
      this.#saveButton("Save the feedback", grader, "grades.zip"),
    );
    this.#actions.firstElementChild?.classList.add("primary");
  }

  /** @param {boolean} busy */
  #setBusy(busy) {
    this.element.ariaBusy = String(busy);
    this.#bar.hidden = !busy;
  }

  /**
   * @param {string} text
   * @param {Grader} grader
   * @param {string} name
   */
  #saveButton(text, grader, name) {
    return button(text, () => {
      grader.file(name).then(
        (blob) => save(blob, name),
        (/** @type {Error} */ error) => (this.#problem.textContent = sentence(error.message)),
      );
    });
  }
}
