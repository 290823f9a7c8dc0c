/** @file The cross-hairs and read-out of a plot, moved by the pointer or the arrow keys. */
/** @import {Panel} from "../types.js" */
/** @import {Frame} from "./axes.js" */
/** @import {Reading} from "./reading.js" */
import { make } from "../dom.js";
import { readAt, readHighest } from "./reading.js";

/** @typedef {{x: number, y: number}} Place in pixels */

/** In pixels. Each step looks half a step to both sides, so none passes over a peak. */
const [STEP, FINE_STEP, LEAP] = [6, 1, 60];

/** @type {Map<string, [number, number]>} */
const MOVES = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
  ["PageUp", [-LEAP / STEP, 0]],
  ["PageDown", [LEAP / STEP, 0]],
  ["Home", [-Infinity, 0]],
  ["End", [Infinity, 0]],
]);

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

export class Cursor {
  #upright = make("div", { class: "hair upright", hidden: "" });
  #level = make("div", { class: "hair level", hidden: "" });
  #readout = make("output", { class: "readout" });
  /** @type {{frame: Frame, panel: Panel} | null} */
  #plot = null;
  /** @type {Place | null} */
  #place = null;
  /** @type {Place | null} the point of the data that is read out */
  #read = null;

  /** @param {HTMLElement} surface the canvas's parent */
  constructor(surface) {
    this.surface = surface;
    surface.append(this.#upright, this.#level, this.#readout);
    surface.addEventListener("pointermove", (event) => this.point(event));
    surface.addEventListener("pointerleave", () => this.#hide());
    surface.addEventListener("blur", () => this.#hide());
    surface.addEventListener("keydown", (event) => this.#onKey(event));
    surface.addEventListener("focus", () => this.#place || this.#moveToHighest());
  }

  /**
   * @param {Frame} frame
   * @param {Panel} panel
   */
  follow(frame, panel) {
    this.#plot = { frame, panel };
    if (this.#place) {
      this.#moveTo(this.#place.x, this.#place.y, STEP / 2);
    }
  }

  get place() {
    return this.#place;
  }

  /** @param {PointerEvent} event */
  point({ clientX, clientY }) {
    const { left, top } = this.surface.getBoundingClientRect();
    this.#moveTo(clientX - left, clientY - top, STEP / 2);
  }

  /** Moves onto the point that is read out, so that a zoom keeps that very point in view. */
  settle() {
    if (!this.#place) {
      this.#moveToHighest();
    }
    this.#place = this.#read ?? this.#place;
    return this.#place;
  }

  #hide() {
    this.#place = null;
    this.#show(null);
  }

  #moveToHighest() {
    const reading = this.#plot && readHighest(this.#plot.frame, this.#plot.panel);
    this.#place = reading;
    this.#show(reading);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const move = MOVES.get(event.key);
    if (!move || event.altKey || event.metaKey || (move[1] !== 0 && !this.#plot?.panel.image)) {
      return;
    }
    event.preventDefault();
    const step = event.shiftKey ? FINE_STEP : STEP;
    if (!this.#place) {
      this.#moveToHighest();
    }
    if (this.#place) {
      const down = move[1] * FINE_STEP * (event.shiftKey ? 1 : 2);
      this.#moveTo(this.#place.x + move[0] * step, this.#place.y + down, step / 2);
    }
  }

  /**
   * @param {number} across
   * @param {number} down
   * @param {number} reach
   */
  #moveTo(across, down, reach) {
    if (this.#plot) {
      const { frame, panel } = this.#plot;
      const { x, y } = frame;
      this.#place = { x: clamp(across, x.start, x.end), y: clamp(down, y.end, y.start) };
      this.#show(readAt(frame, panel, this.#place, reach));
    }
  }

  /** @param {Reading | null} reading */
  #show(reading) {
    this.#upright.hidden = this.#level.hidden = !reading;
    this.#readout.value = reading?.text ?? "";
    this.#read = null;
    if (reading && this.#plot) {
      const { x, y } = this.#plot.frame;
      const [across, down] = [clamp(reading.x, x.start, x.end), clamp(reading.y, y.end, y.start)];
      this.#read = { x: across, y: down };
      const [width, height] = [x.end - x.start, y.start - y.end];
      this.#upright.style.cssText = `left: ${across}px; top: ${y.end}px; height: ${height}px`;
      this.#level.style.cssText = `left: ${x.start}px; top: ${down}px; width: ${width}px`;
    }
  }
}
