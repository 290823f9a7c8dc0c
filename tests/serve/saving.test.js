// What a student takes from the page for a report. Run with tests/serve/browser.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { assertNear, choose, page, saved, sine, type, useFolder, useWorkbench, visit, wav } from "./steps.js";

useWorkbench();

const { read, write, shell } = useFolder();

test("a lab's zip has the files that the command writes", async () => {
  await visit("#/lab/fof?case=attack-1ms&center=800");
  await page.getByText("Download", { exact: true }).click();
  write("fof.zip", await saved("fof.zip"));
  shell(`"$SYNTHLAB" fof --case attack-1ms --center 800 --no-plots; python3 -m zipfile -e fof.zip .
    cmp out/fof/attack-1ms.wav fof/attack-1ms.wav`);
  assert.equal(shell("ls fof"), shell("ls out/fof"));
  assert.equal(shell("cat fof/*.gp"), shell("cat out/fof/*.gp"));
});

test("a plot is saved as an opaque picture, with its curve where the data are", async () => {
  await visit("#/analyze?fmax=4000");
  await choose("Choose a file…", wav("tone.wav", 8000, 1, (t) => 0.5 * sine(1000, t)));
  const png = await saved("Save as PNG: Spectrogram");
  const { width, corner, bright } = await page.evaluate(async (text) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))]));
    const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
    pen.drawImage(image, 0, 0);
    const { data } = pen.getImageData(image.width / 2, 0, 1, image.height);
    const rows = Array.from({ length: image.height }, (_, y) => data[4 * y] + data[4 * y + 1]);
    const dark = rows.flatMap((sum, y) => (sum < 40 ? [y] : []));
    const inside = rows.slice(dark[0], dark.at(-1));
    const peak = inside.indexOf(Math.max(...inside));
    return { width: image.width, corner: [...pen.getImageData(0, 0, 1, 1).data], bright: peak / inside.length };
  }, png.toString("base64"));
  assert.deepEqual([width, corner], [1920, [255, 255, 255, 255]]);
  assertNear(bright, 1 - 1000 / 4000, 0.02);
});

test("Check shows a student's own values, and lets a mistake pass that is allowed", async () => {
  const grain = (t) => 0.45 * (1 - Math.cos(Math.PI * Math.min(t / 0.001, 1))) * Math.exp(-80 * t);
  await visit("#/check/fof?case=attack-1ms");
  await choose("Choose a file…", wav("mine.wav", 44100, 0.1, (t) => grain(t) * sine(1234, t)));
  await type("free", "center");
  await page.locator(".diagnosis").getByText("alpha-lacks-pi").waitFor();
  await type("allow", "alpha-lacks-pi");
  await page.getByRole("heading", { name: "Passes" }).waitFor();
  assert.equal(await page.locator(".own-values").textContent(), "Your valuescenter1234");
});

const skip = spawnSync("octave-cli", ["--version"]).status !== 0 && "needs Octave";

test("Functions judges the answers.mat that Octave writes", { skip }, async () => {
  await visit("#/functions?assignment=music-synthesis");
  write("make_answers.m", await saved("Script for MATLAB or Octave"));
  write("keynum2freq.m", "function f = keynum2freq(K)\nf = 440*2.^((K-49)/12);\n");
  shell("octave-cli --norc --quiet make_answers.m 2>&1");
  const buffer = read("answers.mat");
  await choose("Choose a file…", { name: "answers.mat", mimeType: "application/octet-stream", buffer });
  await page.getByRole("heading", { name: "keynum2freq: pass" }).waitFor();
});
