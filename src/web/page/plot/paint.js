/** @file Paints a panel: on the page's canvas, or as a picture for a report. */
/** @import {Panel, Series} from "../types.js" */
/** @import {Frame} from "./axes.js" */
import { drawAxes, INK, layOut, write } from "./axes.js";
import { drawImage, drawLevelBar } from "./image.js";
import { drawMarks } from "./marks.js";
import { Scale } from "./scale.js";
import { drawSeries } from "./series.js";

/** Whatever the window's size. Across a page of 16 cm, that is 9-point text at 300 dots an inch. */
const PICTURE = { width: 640, height: 340, em: 13, dot: 1 / 3 };
const LINE = 1.5 * PICTURE.em;

/**
 * @param {CanvasRenderingContext2D} pen with its font and its scale
 * @param {Panel} panel
 * @param {{width: number, height: number, em: number, dot: number}} size
 * @param {Uint32Array} shades
 */
export function paintPanel(pen, panel, size, shades) {
  const { image, series } = panel;
  pen.textBaseline = "middle";
  const frame = layOut(pen, panel, size);
  const { x, y } = frame;
  drawAxes(frame);
  pen.save();
  pen.beginPath();
  pen.rect(x.start, y.end, x.end - x.start, y.start - y.end);
  pen.clip();
  if (image) {
    drawImage(frame, image, shades);
  }
  series.forEach((each) => drawSeries(frame, each, image !== null));
  pen.restore();
  if (image) {
    drawLevelBar(frame, image, shades);
  }
  drawMarks(frame, panel);
  return frame;
}

/**
 * Where each labelled series and the note go, in lines under the title.
 * @param {CanvasRenderingContext2D} pen
 * @param {Panel} panel
 */
function layOutLegend(pen, { series, note }) {
  const { width, em } = PICTURE;
  const entries = [
    ...series.map((each) => ({ text: each.label ?? "", sample: each })),
    { text: note ?? "", sample: null },
  ];
  let [x, y] = [width, LINE];
  return entries
    .filter(({ text }) => text !== "")
    .map(({ text, sample }) => {
      const room = pen.measureText(text).width + (sample ? 3.6 : 1) * em;
      [x, y] = x + room > width ? [em + room, y + LINE] : [x + room, y];
      return { text, sample, left: x - room, y };
    });
}

/**
 * A little of a series, in its own style.
 * @param {Frame} frame
 * @param {Series} series
 * @param {[number, number]} place of its left end
 */
function drawSample(frame, { style, colour, y2 }, [left, level]) {
  const unit = { label: "", low: 0, high: 1, log: false };
  const x = new Scale(unit, left, left + 2 * frame.em);
  const y = new Scale(unit, level + 0.3 * frame.em, level - 0.3 * frame.em);
  const across = Float64Array.from(["line", "theory", "band"].includes(style) ? [0, 1] : [0.5]);
  const at = (/** @type {number} */ height) => across.map(() => height);
  const heights = { y: at(y2 ? 0 : style === "stems" ? 1 : 0.5), y2: y2 && at(1) };
  drawSeries({ ...frame, x, y }, { label: null, style, colour, x: across, ...heights }, false);
}

/**
 * A PNG on white, with the title, the legend and the note that the page has beside the canvas.
 * @param {Panel} panel
 * @param {Uint32Array} shades
 * @param {string} family of the font
 * @returns {Promise<Blob | null>}
 */
export async function pictureOf(panel, shades, family) {
  const { width, height, em, dot } = PICTURE;
  const canvas = document.createElement("canvas");
  const pen = canvas.getContext("2d");
  if (!pen) {
    return null;
  }
  const font = (pen.font = `${em}px ${family}`);
  const legend = layOutLegend(pen, panel);
  const top = Math.round((legend.at(-1)?.y ?? LINE) + LINE / 2);
  Object.assign(canvas, { width: width / dot, height: (top + height) / dot });
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(1 / dot, 0, 0, 1 / dot, 0, top / dot);
  pen.font = font;
  const frame = paintPanel(pen, panel, PICTURE, shades);
  for (const { text, sample, left, y } of legend) {
    if (sample) {
      drawSample(frame, sample, [left, y - top]);
    }
    write(frame, text, [left + (sample ? 2.4 * em : 0), y - top], "left");
  }
  pen.font = `bold ${1.1 * em}px ${family}`;
  Object.assign(pen, { fillStyle: INK, textAlign: "left" });
  pen.fillText(panel.title ?? "", em, 0.9 * LINE - top, width - 2 * em);
  return new Promise((done) => canvas.toBlob(done));
}
