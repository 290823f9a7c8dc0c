/** @file Draws a panel's marks. A text that would cover an earlier one moves, or is left out. */
/** @import {Mark, Panel, Series} from "../types.js" */
/** @import {Frame} from "./axes.js" */
import { INK } from "./axes.js";

/** @typedef {{left: number, right: number, top: number, bottom: number}} Box */

/** @typedef {{x: number, y: number, share: number}} Spot `share` of a text lies left of x */

/**
 * @param {Frame} frame
 * @param {Mark} mark
 * @returns {Spot[]} where its text can go, the best first
 */
function drawShape({ pen, x, y, em }, mark) {
  const [across, down] = [x.pixel(mark.x), y.pixel(mark.y)];
  const isRule = mark.kind === "vertical" || mark.kind === "horizontal";
  const line = (/** @type {number[]} */ ...ends) => {
    pen.beginPath();
    pen.moveTo(ends[0], ends[1]);
    pen.lineTo(ends[2], ends[3]);
    pen.stroke();
  };
  pen.strokeStyle = isRule ? "#8a8a8a" : INK;
  pen.fillStyle = INK;
  pen.lineWidth = 1;
  pen.setLineDash(isRule ? [2, 4] : []);
  switch (mark.kind) {
    case "point":
      pen.beginPath();
      pen.arc(across, down, 0.2 * em, 0, 2 * Math.PI);
      pen.fill();
      return [
        ...[0.9, 2].map((lines) => ({ x: across, y: down - lines * em, share: 0.5 })),
        { x: across + 0.55 * em, y: down - 0.5 * em, share: 0 },
        { x: across - 0.55 * em, y: down - 0.5 * em, share: 1 },
        { x: across, y: down - 3.1 * em, share: 0.5 },
      ];
    case "span": {
      const end = x.pixel(mark.x2);
      line(across, down, end, down);
      [across, end].forEach((at) => line(at, down - 0.3 * em, at, down + 0.3 * em));
      return [0, 1.1].map((lines) => ({ x: end + 0.6 * em, y: down + lines * em, share: 0 }));
    }
    case "vertical":
      line(across, y.start, across, y.end);
      return [{ x: across + 0.25 * em, y: y.end + 0.7 * em, share: 0 }];
    case "horizontal":
      line(x.start, down, x.end, down);
      return [-0.7, 0.7].map((lines) => ({ x: x.end, y: down + lines * em, share: 1 }));
  }
}

/**
 * A zoom may have left it outside.
 * @param {Frame} frame
 * @param {Mark} mark
 */
function isInView({ x, y }, mark) {
  const across = { horizontal: [], span: [mark.x, mark.x2], point: [mark.x], vertical: [mark.x] };
  return (
    across[mark.kind].every((value) => x.shows(value)) && (mark.kind === "vertical" || y.shows(mark.y))
  );
}

/**
 * A point's dot, and the peak that stands under it.
 * @param {Frame} frame
 * @param {Mark} mark
 * @returns {Box}
 */
function peakBox({ x, y, em }, mark) {
  const [across, top] = [x.pixel(mark.x), y.pixel(mark.y) - 0.3 * em];
  return { left: across - 0.5 * em, right: across + 0.5 * em, top, bottom: y.start };
}

/**
 * @param {Frame} frame
 * @param {Spot} spot
 * @param {number} width
 * @returns {Box}
 */
function textBox({ x, y, em }, spot, width) {
  const left = Math.max(Math.min(spot.x - spot.share * width, x.end - width), x.start + 3);
  const top = Math.max(spot.y, y.end) - em / 2;
  return { left, right: left + width, top, bottom: top + em };
}

/**
 * The line that ties a text to its point, if the text had to move up.
 * @param {Frame} frame
 * @param {Mark} mark
 * @param {Box} text
 * @returns {Box[]}
 */
function leaders({ x, y, em }, mark, text) {
  const [across, bottom] = [x.pixel(mark.x), y.pixel(mark.y) - 0.4 * em];
  const isFar = mark.kind === "point" && bottom - text.bottom > 0.5 * em;
  return isFar ? [{ left: across - 0.25, right: across + 0.25, top: text.bottom, bottom }] : [];
}

/**
 * @param {Box} a
 * @param {Box} b
 */
function areApart(a, b) {
  return a.left > b.right || a.right < b.left || a.top >= b.bottom || a.bottom <= b.top;
}

/**
 * Whether a series has a point at the height of the box or above it, so that it runs through.
 * @param {Frame} frame
 * @param {Series[]} series
 * @param {Box} box
 */
function meetsCurve({ x, y }, series, box) {
  const [from, to, foot] = [x.value(box.left), x.value(box.right), y.value(box.bottom)];
  return series.some((each) => each.x.some((at, i) => at >= from && at <= to && each.y[i] > foot));
}

/**
 * @param {Frame} frame
 * @param {Panel} panel
 */
export function drawMarks(frame, { marks: all, series, image }) {
  const { pen, em } = frame;
  const onDark = image !== null;
  const marks = all.filter((mark) => isInView(frame, mark));
  const peaks = marks.filter(({ kind }) => kind === "point").map((mark) => peakBox(frame, mark));
  /** @type {Box[]} */
  const taken = [];
  pen.save();
  const spots = marks.map((mark) => drawShape(frame, mark));
  pen.setLineDash([]);
  pen.textAlign = "left";
  pen.lineJoin = "round";
  pen.lineWidth = 0.25 * em;
  pen.strokeStyle = onDark ? "#000000b0" : "#ffffffe0";
  pen.fillStyle = onDark ? "white" : INK;
  marks.forEach((mark, i) => {
    const { width } = pen.measureText(mark.text ?? "");
    const obstacles = mark.kind === "point" ? [...taken, ...peaks] : taken;
    const free = spots[i]
      .map((spot) => textBox(frame, spot, width))
      .map((text) => [text, ...leaders(frame, mark, text)])
      .filter((parts) => parts.every((a) => obstacles.every((b) => areApart(a, b))));
    const isClear = (/** @type {Box[]} */ [text]) => mark.kind !== "point" || !meetsCurve(frame, series, text);
    const [box, ...lines] = free.find(isClear) ?? free[0] ?? [];
    if (mark.text && box) {
      taken.push({ ...box, left: box.left - 0.2 * em, right: box.right + 0.2 * em }, ...lines);
      lines.forEach(({ left, right, top, bottom }) => pen.fillRect(left, top, right - left, bottom - top));
      pen.strokeText(mark.text, box.left, box.top + em / 2);
      pen.fillText(mark.text, box.left, box.top + em / 2);
    }
  });
  pen.restore();
}
