/** @file Shows a session's outcome: its figures, tables and answers, or what went wrong. */
/** @import {FunctionVerdict, Result, TestVerdict, Verdict} from "../types.js" */
/** @import {Form} from "../controls/form.js" */
import { button, fill, folded, make, sentence } from "../dom.js";
import { Figures } from "./figures.js";
import { figuresWithPin } from "./pinning.js";
import { measurementTable, tally } from "./table.js";
import { Toolbar } from "./toolbar.js";
import { ZoomBar } from "./zoombar.js";

/**
 * A command at a note's end is there to be copied, so it gets no full stop.
 * @param {string} note
 * @param {string | undefined} command
 */
function noteItem(note, command) {
  return command && note.endsWith(command)
    ? make("li", {}, note.slice(0, -command.length), make("code", {}, command))
    : make("li", {}, sentence(note));
}

/** @param {NonNullable<Verdict["parameters"]>} parameters that --free has found */
function ownValues(parameters) {
  const pairs = Object.entries(parameters).map(([flag, value]) =>
    make("div", {}, make("dt", {}, flag), make("dd", {}, [value].flat().join(", "))),
  );
  const heading = make("h3", {}, "Your values");
  return pairs.length > 0 && make("div", { class: "own-values" }, heading, make("dl", {}, ...pairs));
}

/** @param {Verdict} verdict */
function verdictCard({ verdict, lab, case: name, score, diagnoses, notes, command, parameters = {} }) {
  const points = `${Math.round(100 * score)} %`;
  return make(
    "section",
    { class: `card verdict ${verdict}`, role: "status" },
    make("h2", {}, verdict === "pass" ? "Passes" : "Does not pass"),
    make("p", { class: "about" }, `As case ${name} of ${lab}, with a score of ${points}.`),
    ...diagnoses.map(({ id, message }) =>
      make("p", { class: "diagnosis" }, message, " ", make("span", { class: "about" }, `(${id})`)),
    ),
    ownValues(parameters),
    notes.length > 0 && make("ul", {}, ...notes.map((note) => noteItem(note, command))),
  );
}

/**
 * @param {FunctionVerdict} each
 * @param {(name: string) => void} show
 */
function functionRow({ name, file, verdict, counted, call, diagnoses, notes }, show) {
  const passed = verdict === "pass";
  const label = { class: "small", "aria-label": `Show ${name}` };
  return make(
    "div",
    { class: "function" },
    make("h3", {}, `${name}: `, make("span", { class: verdict }, counted ? verdict : "not run")),
    make("span", { class: "about" }, file),
    call !== null && button("Show", () => show(name), label),
    ...diagnoses.map(({ message }) => make("p", { class: "diagnosis" }, message)),
    !passed && call !== null && make("code", {}, call),
    !passed && notes.length > 0 && make("p", { class: "about" }, notes.join(" ")),
  );
}

/**
 * @param {TestVerdict} test
 * @param {(name: string) => void} show
 */
function functionsCard({ verdict, score, functions }, show) {
  const passed = functions.filter((each) => each.verdict === "pass").length;
  return make(
    "section",
    { class: `card verdict ${verdict}`, role: "status" },
    make("h2", {}, `${passed} of ${functions.length} functions pass`),
    make("p", { class: "about" }, `The score is ${Math.round(100 * score)} %.`),
    ...functions.map((each) => functionRow(each, show)),
  );
}

/** @param {Result} result */
function answersCard({ answers }) {
  const pairs = answers.map(({ question, answer }) =>
    make("div", {}, make("dt", {}, question), make("dd", {}, answer)),
  );
  const heading = make("h2", {}, "Questions, answered from these numbers");
  return pairs.length > 0 && make("section", { class: "card" }, heading, make("dl", {}, ...pairs));
}

/**
 * Several cases are folded, and their tables made only when they are opened.
 * @param {Result} result
 * @param {Result | null} pinned
 */
function tablesCard({ cases, span }, pinned) {
  const before = pinned?.cases[0] ?? null;
  const tables = cases.map((each) => {
    if (cases.length === 1) {
      return measurementTable(each, before);
    }
    const details = folded(each.title);
    details.firstElementChild?.append(tally([each]) ?? "");
    const addTable = () => details.append(measurementTable(each, before));
    details.addEventListener("toggle", addTable, { once: true });
    return details;
  });
  const heading = make("h2", {}, span ? "Measurements of the whole" : "Measurements");
  return (
    cases.some(({ measurements }) => measurements.length > 0) &&
    make("section", { class: "card measurements" }, heading, ...tables)
  );
}

/**
 * @param {Result} result
 * @param {Result | null} pinned
 */
function spanCard({ span }, pinned) {
  const table = span && measurementTable(span.cases[0], pinned?.span?.cases[0] ?? null);
  const heading = make("h2", {}, "Measurements of the span");
  return table && make("section", { class: "card measurements span" }, heading, table);
}

export class Results {
  #problem = make("p", { class: "banner error", role: "alert" });
  #verdict = make("div");
  #warnings = make("div");
  #words = make("div", { class: "words" });
  /** @type {Result | null} */
  #result = null;
  #limits = "";

  /** @param {Form} form whose fields show their own errors */
  constructor(form) {
    const { session } = form;
    const { catalogue, player, closed } = session.workbench;
    this.form = form;
    this.figures = new Figures(catalogue.palette, session.zoom);
    this.zoomBar = new ZoomBar(session.zoom);
    this.toolbar = new Toolbar(session, {
      pinChanged: () => this.#showResult(),
      complain: (message) => (this.#problem.textContent = sentence(message)),
    });
    const plots = make("div", { class: "plots" }, this.zoomBar.element, this.figures.element);
    const parts = [this.toolbar.element, plots, this.#warnings, this.#words];
    this.body = make("div", { class: "result", hidden: "" }, this.#verdict, ...parts);
    const attributes = { class: "results", "aria-label": "Results" };
    this.element = make("section", attributes, this.#problem, this.body);
    session.addEventListener("settings", () => this.#showSettings());
    session.addEventListener("outcome", () => this.#showOutcome());
    player.addEventListener("change", () => this.#showPlaying(), { signal: closed });
    closed.addEventListener("abort", () => this.figures.dispose());
  }

  /** A zoom magnifies the plots at once, and the engine's finer ones follow. */
  #showSettings() {
    const { behind, zoom } = this.form.session;
    const limits = String([...zoom.limits]);
    this.element.ariaBusy = String(behind);
    this.zoomBar.show();
    if (this.#result && limits !== this.#limits) {
      this.figures.show(figuresWithPin(this.#result, this.toolbar.pinned));
    }
    this.#limits = limits;
  }

  #showOutcome() {
    const { refusal, shown, behind } = this.form.session;
    const isBesideField = this.form.has(refusal?.field ?? null);
    const message = isBesideField ? `--${refusal?.field} needs another value` : refusal?.message;
    this.#problem.textContent = message ? sentence(message) : "";
    this.body.classList.toggle("stale", refusal !== null);
    if (shown && shown.result !== this.#result) {
      this.#result = shown.result;
      this.#showResult();
      this.#showPlaying();
    }
    this.element.ariaBusy = String(behind);
  }

  #showResult() {
    const result = this.#result;
    if (result) {
      const { pinned } = this.toolbar;
      const warnings = [...result.warnings, ...(result.span?.warnings ?? [])].map(sentence);
      this.body.hidden = false;
      this.toolbar.show(result);
      this.figures.show(figuresWithPin(result, pinned));
      const { verdict } = result;
      const show = (/** @type {string} */ name) => this.form.session.set("function", name);
      const isTest = verdict !== null && "functions" in verdict;
      fill(this.#verdict, isTest ? functionsCard(verdict, show) : verdict && verdictCard(verdict));
      fill(this.#warnings, ...warnings.map((text) => make("p", { class: "banner" }, text)));
      fill(this.#words, spanCard(result, pinned), answersCard(result), tablesCard(result, pinned));
    }
  }

  #showPlaying() {
    const { playing } = this.form.session.workbench.player;
    const isShown = [this.#result, this.#result?.span].some((part) => part?.sound === playing);
    this.toolbar.showPlaying();
    this.figures.sweep(isShown ? playing : null);
  }
}
