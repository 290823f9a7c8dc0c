// What only the one file has to do. Run with tests/serve/file/run.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import {
  alert, assertNear, cell, choose, field, lastSound, page, press, sine, type, useWorkbench, visit, wav,
} from "../steps.js";
import { openPage, pageFile, settled } from "../workbench.js";

useWorkbench();
const folder = mkdtempSync(join(tmpdir(), "synthlab-"));
after(() => rmSync(folder, { recursive: true }));

test("the file is at most 6 MB", () => assert.ok(statSync(pageFile).size <= 6e6));

test("on a static host it asks for nothing more, and its policy refuses to", async (context) => {
  const asked = [];
  const host = createServer(({ url }, response) => {
    asked.push(url);
    response.setHeader("Content-Type", "text/html").end(readFileSync(pageFile));
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${host.address().port}/synthlab.html`;
  const hosted = await openPage(page.context().browser(), url);
  context.after(() => hosted.close().then(() => host.close()));
  assert.equal(await hosted.locator("canvas").count(), 4);
  assert.deepEqual(hosted.problems, []);

  const outcomes = await hosted.evaluate((to) => {
    const code = `fetch("${to}?worker").then(() => "sent", () => "refused").then(postMessage)`;
    const worker = new Worker(URL.createObjectURL(new Blob([code])));
    const image = Object.assign(new Image(), { src: `${to}?image` });
    return Promise.all([
      fetch(`${to}?page`).then(() => "sent", () => "refused"),
      new Promise((done) => (worker.onmessage = ({ data }) => done(data))),
      image.decode().catch(() => "refused"),
    ]);
  }, url);
  assert.deepEqual(outcomes, ["refused", "refused", "refused"]);
  assert.deepEqual(asked, ["/synthlab.html"]);
});

async function assertCarriesOn() {
  await visit("#/lab/fof?case=attack-1ms");
  assertNear(await cell("peak frequency"), 2000, 0.05);
}

test("a render that is too slow is stopped, and the page carries on", async () => {
  await visit("#/lab/effects?attack=0.1&decay=0.1&hold=5&release=0.1&hop=1000000&fft=262144");
  await page.getByText("Analysis", { exact: true }).click();
  await page.evaluate(() => {
    const wait = setTimeout;
    window.setTimeout = (action, ms) => {
      window.setTimeout = ms === 60_000 ? wait : window.setTimeout;
      return wait(action, ms === 60_000 ? 200 : ms);
    };
  });
  await type("hop", "1");
  await alert("This takes more than 60 s");
  await assertCarriesOn();
});

test("a render that is too large is refused, and so is one that ends the engine", async () => {
  await visit("#/lab/harmonics?duration=89479"); // 2^32 samples, and a few
  assert.equal(await field("duration").getAttribute("aria-invalid"), "true");
  await assertCarriesOn();
  await page.evaluate(() => {
    const { worker } = window;
    worker.postMessage = () => Worker.prototype.postMessage.call(worker, { body: 2 ** 53 });
  });
  await type("center", "900");
  await alert("The work was cut short");
  await assertCarriesOn();
});

function encode(name, source, options) {
  const [from, to] = [join(folder, "source.wav"), join(folder, name)];
  writeFileSync(from, source.buffer);
  execFileSync("ffmpeg", ["-v", "error", "-y", "-i", from, ...options, to]);
  return { name, mimeType: "application/octet-stream", buffer: readFileSync(to) };
}

async function analyzed(file) {
  await choose("Choose a file…", file);
  await page.getByText(`synthlab analyze ${file.name}`).waitFor();
  await press("Play");
  return lastSound();
}

const tone = (t) => 0.5 * sine(440, t);

test("the browser decodes lossy audio, at the file's own rate", async () => {
  const video = ["-f", "lavfi", "-i", "color=s=16x16:d=1", "-map", "1", "-map", "0"];
  await visit("#/analyze");
  for (const [name, fs, ...options] of [
    ["tagged.mp3", 22050],
    ["bare.mp3", 32000, "-id3v2_version", "0", "-ac", "2"],
    ["phone.m4a", 32000],
    ["fine.m4a", 96000],
    ["raw.aac", 32000],
    ["video.mp4", 32000, ...video],
    ["vorbis.ogg", 16000],
    ["voice.opus", 48000],
    ["vorbis.webm", 22050, ...video, "-c:v", "libvpx", "-c:a", "libvorbis"],
    ["opus.webm", 48000],
  ]) {
    const sound = await analyzed(encode(name, wav("", fs, 1, tone), options));
    assert.equal(sound.fs, fs, name);
    assertNear(sound.samples.length / fs, 1, 0.1); // an encoder pads both ends
    assertNear(await cell("f0"), 440, 0.1);
    assert.match(await page.locator(".results").textContent(), new RegExp(`decoded it, at the ${fs} Hz`));
  }
});

test("FLAC gives the very samples, and one that is cut short says so", async () => {
  const loud = (t) => 0.999 * sine(441.3, t);
  await visit("#/analyze");
  for (const [name, fs, ...options] of [
    ["short.flac", 11025],
    ["deep.flac", 96000, "-sample_fmt", "s32", "-ac", "1"],
    ["inside.oga", 22050],
  ]) {
    const source = wav("", fs, 1, loud);
    const sound = await analyzed(encode(name, source, options));
    const expected = Float32Array.from({ length: fs }, (_, n) => source.buffer.readInt16LE(44 + 2 * n) / 32768);
    assert.deepEqual(sound, { fs, samples: expected }, name);
    assert.doesNotMatch(await page.locator(".results").textContent(), /browser decoded/);
  }
  const whole = encode("cut.flac", wav("", 44100, 1, loud), []);
  await choose("Choose a file…", { ...whole, buffer: whole.buffer.subarray(0, -3000) });
  await page.getByText(/cut\.flac/).first().waitFor();
  await settled(page);
  assert.match(await page.locator(".results").textContent(), /damaged/);
  const floats = ["-af", "volume=0.7:precision=double", "-c:a", "pcm_f64le"];
  await choose("Choose a file…", encode("fine.mkv", wav("", 44100, 1, tone), floats));
  await alert("ine.mkv: is WebM or Matroska that this build cannot decode");
  await choose("Choose a file…", encode("old.wma", wav("", 44100, 1, tone), []));
  await alert("old.wma: is WMA or WMV that this build cannot decode");
});
