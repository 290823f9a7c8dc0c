// What a student does on the page, and sees and hears there, for the tests to share.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { readdir, readFile, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { downloads, isFirefox, openPage, PATIENCE_MS, settled, startBrowser, startSite } from "./workbench.js";

export let page;

// Opens `page` for the tests of one file. `flags` are Chromium's, and `options` the page's.
export function useWorkbench(options, flags = []) {
  let site, browser;
  before(async () => {
    site = await startSite();
    browser = await startBrowser(flags);
    page = await openPage(browser, site.url, options);
  });
  afterEach(() => assert.deepEqual(page.problems.splice(0), []));
  after(() => Promise.all([browser?.close(), site?.stop()]));
}

// A folder for the tests of one file, which is removed after them.
export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), "synthlab-"));
  after(() => rmSync(folder, { recursive: true }));
  return {
    folder,
    read: (name) => readFileSync(join(folder, name)),
    write: (name, content) => writeFileSync(join(folder, name), content),
    shell: (line) => execFileSync("sh", ["-ec", line], { cwd: folder, encoding: "utf8" }),
  };
}

// One page serves all tests, since a new one takes longer than most of them.
export async function visit(hash) {
  await page.evaluate(async (to) => {
    history.replaceState(null, "", "#");
    location.hash = to;
    await new Promise((done) => addEventListener("hashchange", done, { once: true }));
    document.activeElement.blur();
    window.played.length = 0;
  }, hash);
  await settled(page);
}

export function assertNear(actual, expected, tolerance) {
  if (!(Math.abs(actual - expected) <= tolerance)) {
    assert.fail(`${actual} is not ${expected} ± ${tolerance}`);
  }
}

export async function lastSound() {
  await settled(page);
  const { fs, url } = await page.evaluate(async () => {
    const sound = window.played.at(-1);
    const reader = new FileReader();
    reader.readAsDataURL(new Blob([sound.buffer.getChannelData(0)]));
    await new Promise((done) => (reader.onload = done));
    return { fs: sound.fs, url: reader.result };
  });
  const bytes = new Uint8Array(Buffer.from(url.split(",")[1], "base64"));
  return { fs, samples: new Float32Array(bytes.buffer) };
}

// The sound is the formula, scaled to the peak, to within a float's rounding.
export function assertSound({ fs, samples }, count, peak, formula) {
  assert.equal(samples.length, count);
  const expected = Array.from(samples, (_, n) => formula(n / fs));
  const gain = peak / expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  samples.forEach((sample, n) => assertNear(sample, gain * expected[n], 1e-6));
}

export const sine = (hz, t) => Math.sin(2 * Math.PI * hz * t);
export const pitchHz = (semitonesFromA4) => 440 * 2 ** (semitonesFromA4 / 12);
export const numberIn = (text) => parseFloat(text.replace("−", "-"));
export const field = (name) => page.locator(`#field-${name}`);
const button = (name) => page.getByRole("button", { name, exact: true });
export const press = (name) => button(name).click();
export const alert = (words) => page.getByRole("alert").filter({ hasText: words }).waitFor();

export async function command() {
  await settled(page);
  return page.locator(".command").textContent();
}

export async function cell(quantity, column = "measured") {
  await settled(page);
  const table = page.locator("table").first();
  const titles = await table.locator("thead th").allTextContents();
  const row = table.locator(`tbody tr:has(th:text-is("${quantity}")) > *`);
  return numberIn(await row.nth(titles.indexOf(column)).textContent());
}

// Key by key: after Playwright's fill(), Firefox sends no "change".
export async function typeOver(input, text) {
  await input.selectText();
  await (text === "" ? page.keyboard.press("Delete") : page.keyboard.type(text));
}

export async function type(name, text) {
  await typeOver(field(name), text);
  await field(name).press("Enter");
  await settled(page);
}

export function wav(name, fs, seconds, formula) {
  const samples = Int16Array.from({ length: fs * seconds }, (_, n) =>
    Math.round(32768 * formula(n / fs)),
  );
  const header = Buffer.from("RIFF....WAVEfmt ....................data....");
  const words = [[4, 36 + samples.byteLength], [16, 16], [20, 0x10001], [24, fs], [28, 2 * fs]];
  for (const [at, value] of [...words, [32, 0x100002], [40, samples.byteLength]]) {
    header.writeUInt32LE(value, at);
  }
  const buffer = Buffer.concat([header, Buffer.from(samples.buffer)]);
  return { name, mimeType: "audio/wav", buffer };
}

// Firefox may open its dialogue before Playwright listens, so there the file goes to the button's input.
export async function choose(buttonName, file) {
  if (isFirefox) {
    await button(buttonName).locator("+ input[type=file]").setInputFiles(file);
  } else {
    const chooser = page.waitForEvent("filechooser");
    await press(buttonName);
    await (await chooser).setFiles(file);
  }
  await settled(page);
}

export function drop(...files) {
  return page.evaluate((all) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of all) {
      dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, files.map(({ name, buffer }) => [name, buffer.toString("base64")]));
}

// The bytes of a WAV file's samples.
export function dataOf(bytes) {
  const start = bytes.indexOf("data") + 8;
  return new Uint8Array(bytes.subarray(start, start + bytes.readUInt32LE(start - 4))).buffer;
}

// Firefox tells Playwright of no download from a blob. It writes NAME.part, and then renames that.
async function arrivedFile() {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(50)) {
    const [name, ...others] = await readdir(downloads);
    const path = name && others.length === 0 && !name.endsWith(".part") && join(downloads, name);
    if (path && (await stat(path)).size > 0) {
      return { name, path };
    }
  }
  assert.fail("nothing was saved");
}

// The name and the bytes of the file that a button saves.
export async function savedFile(buttonName) {
  const announced = async (download) => ({ name: download.suggestedFilename(), path: await download.path() });
  const arrival = isFirefox ? arrivedFile() : page.waitForEvent("download").then(announced);
  const [{ name, path }] = await Promise.all([arrival, press(buttonName)]);
  const bytes = await readFile(path);
  await rm(path);
  return { name, bytes };
}

export const saved = async (buttonName) => (await savedFile(buttonName)).bytes;
