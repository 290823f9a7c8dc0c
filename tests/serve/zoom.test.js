// Zooming into plots, by mouse, finger and keyboard. Run with tests/serve/browser.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertNear, cell, choose, command, dataOf, field, lastSound, numberIn, page, press, saved, sine,
  typeOver, useWorkbench, visit, wav,
} from "./steps.js";
import { isFirefox, settled } from "./workbench.js";

useWorkbench({ hasTouch: true });

const plot = (title) => page.locator(`.surface[aria-label^="${title}"]`).first();
const status = () => page.locator(".zoom-bar [role=status]").textContent();
const readout = async (surface) => (await surface.locator("output").textContent()).split(" · ");

// The limits that the line above the plots states for an axis.
async function limits(name) {
  await settled(page);
  const text = await status();
  const [, low, high] = new RegExp(`${name} from (\\S+) to ([^ ,]+)`).exec(text) ?? assert.fail(text);
  return [numberIn(low), numberIn(high)];
}

// The place on the screen at these shares of a plot's axes, which its cross-hairs span.
async function placeIn(surface, [across, up]) {
  await surface.hover();
  const { x, width } = await surface.locator(".hair.level").boundingBox();
  const { y, height } = await surface.locator(".hair.upright").boundingBox();
  return { x: x + across * width, y: y + (1 - up) * height };
}

async function drag(surface, from, to) {
  const [start, end] = [await placeIn(surface, from), await placeIn(surface, to)];
  await page.mouse.move(start.x, start.y);
  await page.mouse.down();
  await page.mouse.move(end.x, end.y, { steps: 2 });
  await page.mouse.up();
  await settled(page);
}

// What the cursor reads at both ends of the x axis.
async function ends(surface) {
  await surface.press("Home");
  const [low] = await readout(surface);
  await surface.press("End");
  return [low, (await readout(surface))[0]].map(numberIn);
}

function assertAllNear(actual, expected, tolerance) {
  actual.forEach((value, i) => assertNear(value, expected[i], tolerance));
}

// The last sound is just the samples of the formula between these times.
async function assertPlayed([from, to], formula, tolerance) {
  const { fs, samples } = await lastSound();
  const first = Math.round(from * fs);
  assert.equal(samples.length, Math.round(to * fs) - first);
  samples.forEach((sample, n) => assertNear(sample, formula((first + n) / fs), tolerance));
}

async function analyze(file, query = "") {
  await visit(`#/analyze${query}`);
  await choose("Choose a file…", file);
  await page.getByText(`synthlab analyze ${file.name}`).waitFor();
}

const twoNotes = (t) => (t < 1 ? 0.5 * sine(220, t) : 0.125 * sine(330, t));

test("zoom: a drag over a recording's waveform plays and measures that span", async () => {
  await analyze(wav("two.wav", 8000, 2, twoNotes));
  await drag(plot("Waveform"), [0.9, 0.3], [0.6, 0.6]);
  const span = await limits("time");
  assertAllNear(span, [1.2, 1.8], 0.005); // a pixel
  await assertPlayed(span, twoNotes, 2 ** -16);
  assertNear(await cell("f0"), 330, 0.05);
  assertNear(await cell("peak level"), 20 * Math.log10(0.125), 0.01);
  assertAllNear(await ends(plot("Waveform")), span, 0.005); // the cursor reaches three pixels
  assert.equal(await command(), `synthlab analyze two.wav --from ${span[0]} --to ${span[1]}`);
  assert.equal(await field("from").inputValue(), String(span[0]));

  await drag(plot("Waveform"), [0.5, 0.5], [0.55, 0.5]);
  const [from, to] = await limits("time");
  assertAllNear([from, to], [1.5, 1.53], 0.005);
  await plot("Waveform").hover();
  const [time, amplitude] = await readout(plot("Waveform")); // single samples now, not a band
  assertNear(numberIn(amplitude), twoNotes(numberIn(time)), 3e-4);
  assert.doesNotMatch(amplitude, /to/);

  // Playwright gives Firefox two single clicks.
  await (isFirefox ? plot("Waveform").dispatchEvent("dblclick") : plot("Waveform").dblclick());
  assert.deepEqual(await limits("time"), span);
  await press("Back");
  assertNear(await cell("duration"), 2, 0);
  assert.equal(await command(), "synthlab analyze two.wav");
});

test("zoom: a box on a spectrogram parts two tones that the whole shows as one", async () => {
  const pair = (t) => 0.25 * (sine(1000, t) + sine(1012, t));
  async function levelAt(hz, [low, high]) {
    const { x, y } = await placeIn(plot("Spectrogram"), [0.5, (hz - low) / (high - low)]);
    await page.mouse.move(x, y);
    return numberIn((await readout(plot("Spectrogram")))[2]);
  }
  await analyze(wav("pair.wav", 8000, 6, pair), "?fmax=4000");
  assert.ok((await levelAt(1006, [0, 4000])) > -20);
  await drag(plot("Spectrogram"), [0.1, 0.15], [0.9, 0.35]);
  assertAllNear(await limits("time"), [0.6, 5.4], 0.03);
  const [low, high] = await limits("frequency");
  assertAllNear([low, high], [600, 1400], 25); // a pixel

  const span = await limits("time");
  const share = (hz) => (hz - low) / (high - low);
  await drag(plot("Spectrogram"), [0.5, share(950)], [0.51, share(1060)]); // upright: no new span
  assert.deepEqual(await limits("time"), span);
  const band = await limits("frequency");
  for (const hz of [1000, 1012]) {
    assertNear(await levelAt(hz, band), 20 * Math.log10(0.25), 1.5); // Hann, between two bins
  }
  assert.ok((await levelAt(1006, band)) < -35);
  await press("Zoom out");
  assert.equal(await command(), "synthlab analyze pair.wav --fmax 4000");
});

const skip = isFirefox && "the touches are sent by Chromium's own protocol";

test("zoom: a finger zooms the synthesizer, whose keys still play whole notes", { skip }, async () => {
  await visit("#/synth?note=A4&attack=0&decay=1&hold=0&release=0");
  const surface = plot("Waveform");
  const [start, end] = [await placeIn(surface, [0.5, 0.5]), await placeIn(surface, [0.75, 0.5])];
  const screen = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => screen.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", start);
  await touch("touchMove", { x: (start.x + end.x) / 2, y: start.y });
  await touch("touchMove", end);
  await touch("touchEnd");
  await page.getByText("Measurements of the span").waitFor();
  const span = await limits("time");
  assertAllNear(span, [0.5, 0.75], 0.006);
  assertNear(await cell("f0"), 440, 0.05);
  assertNear(await cell("peak level"), 20 * Math.log10(Math.exp(-span[0])), 0.03);
  const part = await lastSound();

  await press("A4");
  const { fs, samples } = await lastSound();
  assert.equal(samples.length, 44101);
  assert.deepEqual(part.samples, samples.slice(...span.map((seconds) => Math.round(seconds * fs))));
});

test("zoom: a lab's span is in its URL and its files, and outlasts a change", async () => {
  await visit("#/lab/harmonics?amps=1&f0=1000&fs=8000&peak=0.5&span-from=0.25&span-to=0.5");
  assertNear(await cell("duration"), 0.25, 0);
  await typeOver(field("f0"), "500");
  await field("f0").press("Enter");
  await assertPlayed([0.25, 0.5], (t) => 0.5 * sine(500, t), 1e-6);
  await page.getByText("Download").click();
  assert.equal(dataOf(await saved("span.wav")).byteLength, 2 * 2000);
  await press("Play whole");
  await assertPlayed([0, 2], (t) => 0.5 * sine(500, t), 1e-6);
  await press("Back");
  await page.waitForURL(/peak=0.5$/);
  await page.getByText("Measurements of the span").waitFor({ state: "detached" });
});

test("zoom: the keys close in on a peak, mark a span, and lead back", async () => {
  await visit("#/lab/harmonics?amps=1,0.5&f0=440&fmax=3200&duration=1");
  await plot("Spectrum").focus();
  for (let i = 0; i < 4; i++) {
    await page.keyboard.press("+");
    await settled(page);
  }
  assertAllNear(await limits("frequency"), [440 - 440 / 16, 440 + 2760 / 16], 1);
  assertNear(numberIn((await readout(plot("Spectrum")))[0]), 440, 0.2);
  await page.keyboard.press("-");
  assertAllNear(await limits("frequency"), [440 - 440 / 8, 440 + 2760 / 8], 1);
  await page.keyboard.press("0");
  assert.match(await command(), /--fmax 3200$/);

  const marked = [];
  await plot("Waveform").press("Home");
  for (const key of ["PageDown", "End"]) {
    await page.keyboard.press(key);
    marked.push((await readout(plot("Waveform")))[0]);
    await page.keyboard.press("Enter");
  }
  assertAllNear(await limits("time"), marked.map(numberIn), 1e-5);
  assert.match(await page.evaluate(() => document.activeElement.ariaLabel), /^Waveform/);
});

test("zoom: any other axis is magnified, and a click or Escape changes nothing", async () => {
  await visit("#/lab/distortion?case=custom");
  const curve = page.locator('.surface[aria-label*="against Input x"]');
  await curve.click();
  const [start, end] = [await placeIn(curve, [0.5, 0.5]), await placeIn(curve, [0.75, 0.5])];
  await page.mouse.move(start.x, start.y);
  await page.mouse.down();
  await page.mouse.move(end.x, end.y);
  await page.keyboard.press("Escape");
  await page.mouse.up();
  assert.match(await status(), /^Drag/);
  await drag(curve, [0.5, 0.5], [0.75, 0.5]);
  assertAllNear(await ends(curve), [0, 0.5], 0.015);
  await press("Back");
  assertAllNear(await ends(curve), [-1, 1], 0.03);
});

test("zoom: another file is shown whole", async () => {
  await analyze(wav("long.wav", 8000, 2, twoNotes));
  await drag(plot("Waveform"), [0.7, 0.5], [1.01, 0.5]);
  assert.match(await command(), /--from 1\.\d+$/);
  await choose("Choose a file…", wav("short.wav", 8000, 0.5, twoNotes));
  await page.getByText("synthlab analyze short.wav").waitFor();
  assertNear(await cell("duration"), 0.5, 0);
});
