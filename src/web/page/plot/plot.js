/** @file One panel on a canvas that has a pixel for each of the screen's. */
/** @import {Panel, Series, Sound} from "../types.js" */
/** @import {Frame} from "./axes.js" */
/** @import {Zooming} from "./selection.js" */
import { button, fill, make, save } from "../dom.js";
import { TIME } from "../zoom.js";
import { Cursor } from "./cursor.js";
import { paintPanel, pictureOf } from "./paint.js";
import { Selection } from "./selection.js";

/** The eye cannot follow a line that crosses a plot in less. */
const SHORTEST_SWEEP_S = 0.15;

/** @param {Series} series */
function legendEntry({ label, style, colour }) {
  const swatch = make("i", { class: `swatch ${style}` });
  swatch.style.color = colour;
  return label ? make("span", {}, swatch, label) : null;
}

export class Plot {
  #words = make("div", { class: "plot-words" });
  #save = button("PNG", () => void this.#savePicture(), { class: "small", title: "Save as a picture" });
  #heading = make("div", { class: "plot-heading" }, this.#words, this.#save);
  #canvas = make("canvas");
  #playhead = make("div", { class: "playhead" });
  #surface = make(
    "div",
    { class: "surface", tabindex: "0", role: "application", "aria-roledescription": "plot" },
    this.#canvas,
    this.#playhead,
  );
  element = make("div", { class: "plot" }, this.#heading, this.#surface);
  #cursor = new Cursor(this.#surface);
  #resizes = new ResizeObserver(([entry]) => this.#resize(entry));
  #size = { width: 0, height: 0, em: 0, family: "" };
  /** @type {Panel | null} */
  #panel = null;
  /** @type {Frame | null} */
  #frame = null;
  /** @type {Animation | null} */
  #sweep = null;
  /** @type {{sound: Sound, since: number} | null} */
  #playing = null;

  /**
   * @param {Uint32Array} shades
   * @param {Zooming} zooming
   */
  constructor(shades, zooming) {
    this.shades = shades;
    this.selection = new Selection(this.#surface, this.#cursor, zooming);
    try {
      // This box also changes with the zoom, and when the window moves to a projector.
      this.#resizes.observe(this.#canvas, { box: "device-pixel-content-box" });
    } catch {
      this.#resizes.observe(this.#canvas); // Safari has no such box
    }
  }

  /** @param {Panel} panel */
  show(panel) {
    this.#panel = panel;
    const title = panel.title ?? "";
    const legend = make("div", { class: "legend" }, ...panel.series.map(legendEntry));
    this.#save.ariaLabel = `Save as PNG: ${title}`;
    fill(this.#words, make("h3", {}, title), legend, panel.note && make("small", {}, panel.note));
    const axes = `${panel.y.label} against ${panel.x.label}`;
    const keys = "The arrow keys move the cursor, plus zooms in, and minus goes back.";
    this.#surface.ariaLabel = `${title}: ${axes}. ${keys}`;
    this.#draw();
  }

  /**
   * Runs a line along a time axis, while the sound passes over it.
   * @param {Sound | null} sound that has just started, or null to stop
   */
  sweep(sound) {
    this.#playing = sound && { sound, since: performance.now() };
    this.#runPlayhead();
  }

  /** Anew after each drawing, since the axis may have moved. */
  #runPlayhead() {
    this.#sweep?.cancel();
    if (!this.#playing || !this.#frame || matchMedia("(prefers-reduced-motion)").matches) {
      return;
    }
    const { sound, since } = this.#playing;
    const { x, y } = this.#frame;
    const from = Math.max(sound.start_s, x.axis.low);
    const to = Math.min(sound.start_s + sound.samples.length / sound.fs, x.axis.high);
    if (x.axis.label === TIME && to - from >= SHORTEST_SWEEP_S) {
      this.#playhead.style.cssText = `top: ${y.end}px; height: ${y.start - y.end}px`;
      const translate = [from, to].map((seconds) => `${x.pixel(seconds)}px`);
      const timing = { delay: 1000 * (from - sound.start_s), duration: 1000 * (to - from) };
      this.#sweep = this.#playhead.animate({ translate, opacity: [1, 1] }, timing);
      this.#sweep.currentTime = performance.now() - since;
    }
  }

  dispose() {
    this.#resizes.disconnect();
    this.element.remove();
  }

  /** @param {ResizeObserverEntry} entry */
  #resize({ contentRect: { width, height } }) {
    const style = getComputedStyle(this.#canvas);
    this.#size = { width, height, em: parseFloat(style.fontSize), family: style.fontFamily };
    this.#canvas.width = Math.round(width * devicePixelRatio);
    this.#canvas.height = Math.round(height * devicePixelRatio);
    this.#draw();
  }

  #draw() {
    const { width, height, em, family } = this.#size;
    const panel = this.#panel;
    const pen = this.#canvas.getContext("2d");
    if (!panel || !pen || width === 0) {
      return;
    }
    const ratio = this.#canvas.width / width;
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, width + 1, height + 1);
    pen.font = `${em}px ${family}`;
    const frame = paintPanel(pen, panel, { width, height, em, dot: 1 / ratio }, this.shades);
    this.#frame = frame;
    this.#cursor.follow(frame, panel);
    this.selection.follow(frame, panel.image !== null);
    this.#runPlayhead();
  }

  async #savePicture() {
    const picture = this.#panel && (await pictureOf(this.#panel, this.shades, this.#size.family));
    const words = this.#panel?.title?.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["plot"];
    if (picture) {
      save(picture, `${words.join("-")}.png`);
    }
  }
}
