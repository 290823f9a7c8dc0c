/** @file Grades a class in steps, each short enough for the engine's time limit. */
/** @import {Order} from "../api.js" */
/** @import {GradeStep} from "../types.js" */
import { fetchFile, fetchJson, Refusal } from "../api.js";

/** A step sends all the files again, so steps grow until they take this long. */
const STEP_MS = 1500;
const FIRST_TASKS = 4;

/** The statuses of a step that was cut short: by the time limit, and by a crash or by memory. */
const WHY_CUT_SHORT = new Map([
  [422, "it takes too long"],
  [500, "the engine ran out of memory or crashed"],
]);

export class Grader {
  #journal = "";

  /**
   * @param {[string, File][]} files each with its role
   * @param {[string, string][]} flags
   */
  constructor(files, flags) {
    this.files = files;
    this.flags = flags;
  }

  /**
   * @param {[string, string][]} more
   * @returns {Order}
   */
  #order(...more) {
    /** @type {[string, File][]} */
    const parts = [...this.files, ["journal", new File([this.#journal], "journal")]];
    /** @type {[string, string][]} */
    const names = parts.map(([role, { size, name }]) => [role, `${size}:${name}`]);
    const upload = new File(parts.map(([, file]) => file), "class");
    return { route: "grade", settings: [...names, ...this.flags, ...more], upload };
  }

  /**
   * A step that is cut short is tried again with one file. If that is cut short too, the engine is
   * told so, and withholds that student's grade.
   * @param {number} tasks
   * @param {AbortSignal} signal
   * @returns {Promise<{step: GradeStep, tasks: number}>}
   */
  async #step(tasks, signal) {
    try {
      return { step: await fetchJson(this.#order(["tasks", String(tasks)]), signal), tasks };
    } catch (error) {
      const why = error instanceof Refusal && WHY_CUT_SHORT.get(error.status);
      if (!why) {
        throw error;
      }
      if (tasks > 1) {
        return this.#step(1, signal);
      }
      const order = this.#order(["tasks", "0"], ["give-up", why]);
      return { step: await fetchJson(order, signal), tasks };
    }
  }

  /**
   * @param {(step: GradeStep) => void} show is given each step; the last has the class
   * @param {AbortSignal} signal
   */
  async run(show, signal) {
    for (let wanted = 1, leastMs = 0; wanted > 0; ) {
      const start = performance.now();
      const { step, tasks } = await this.#step(wanted, signal);
      signal.throwIfAborted();
      const tookMs = performance.now() - start;
      const isNewKind = step.done === 0; // a new kind of task begins, whose pace is not known
      leastMs = isNewKind ? tookMs : Math.min(leastMs, tookMs); // what any step costs
      const paced = tookMs < STEP_MS + 2 * leastMs ? 2 * tasks : Math.ceil(tasks / 2);
      wanted = Math.min(isNewKind ? FIRST_TASKS : paced, step.total - step.done);
      this.#journal = step.journal;
      show(step);
    }
  }

  /** @param {string} name gradebook.csv or grades.zip, once the class is graded */
  file(name) {
    return fetchFile(this.#order(["tasks", "0"]), name);
  }
}
