// Recording into Analyze, from a microphone that the browser fakes. Run with tests/serve/browser.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  alert, assertNear, cell, dataOf, page, press, saved, sine, useFolder, useWorkbench, visit, wav,
} from "./steps.js";
import { isFirefox, settled } from "./workbench.js";

// Steady and quiet, which noise suppression would take away and automatic gain would raise. The
// weak, high partial is one that a lossy encoder would drop. A second holds whole periods of each.
const PARTIALS = [[440, 0.1], [880, 0.05], [17600, 0.001]];
const tone = (t) => PARTIALS.reduce((sum, [hz, amplitude]) => sum + amplitude * sine(hz, t), 0);

const { folder, write } = useFolder();
write("tone.wav", wav("tone.wav", 44100, 30, tone).buffer);
useWorkbench({}, ["--use-fake-device-for-media-stream", `--use-file-for-fake-audio-capture=${folder}/tone.wav`]);

const trackStates = () => page.evaluate(() => window.tracks.map((track) => track.readyState));

// Keeps the tracks that the page is given. It gets them once `window.granted` has resolved.
async function openAnalyze(permissions) {
  if (!isFirefox) {
    await page.context().clearPermissions();
    await page.context().grantPermissions(permissions);
  }
  await visit("#/analyze");
  await page.evaluate(() => {
    window.tracks = [];
    window.granted = null;
    navigator.mediaDevices.getUserMedia = async function (constraints) {
      const stream = await MediaDevices.prototype.getUserMedia.call(this, constraints);
      window.tracks.push(...stream.getTracks());
      await window.granted;
      return stream;
    };
  });
}

async function recordFor(seconds) {
  await press("Record");
  const isLongEnough = (least) => parseFloat(document.querySelector("[role=timer]").textContent) >= least;
  await page.waitForFunction(isLongEnough, seconds, { polling: 50 });
}

// The median over blocks of 25 ms, since a busy computer may drop some of the fake device's sound.
function amplitudeAt(hz, samples, fs) {
  const size = Math.round(fs / 40);
  const blocks = Array.from({ length: samples.length / size }, (_, block) => {
    let [real, imaginary] = [0, 0];
    samples.subarray(block * size, (block + 1) * size).forEach((sample, n) => {
      const weighted = sample * (1 - Math.cos((2 * Math.PI * n) / size));
      real += weighted * Math.cos((2 * Math.PI * hz * n) / fs);
      imaginary += weighted * sine(hz, n / fs);
    });
    return (2 * Math.hypot(real, imaginary)) / size;
  });
  return blocks.sort((a, b) => a - b)[blocks.length >> 1];
}

const skip = isFirefox && "Firefox's fake microphone plays no file, needs no permission and cannot be unplugged";

test("record: the pitch that the microphone hears is measured", async () => {
  await openAnalyze(["microphone"]);
  await recordFor(0.5);
  await press("Stop recording");
  await page.getByText("synthlab analyze recording.wav").waitFor();
  assertNear(await cell("peak 1 frequency"), 440, 2); // a dropped block shifts the phase
});

test("record: the microphone's sound is analyzed and saved as it came", { skip }, async () => {
  await openAnalyze(["microphone"]);
  await recordFor(1.5);
  assert.deepEqual(await trackStates(), ["live"]);
  const settings = await page.evaluate(() => window.tracks[0].getSettings());
  const { echoCancellation, noiseSuppression, autoGainControl, sampleRate } = settings;
  assert.deepEqual([echoCancellation, noiseSuppression, autoGainControl], [false, false, false]);
  await press("Stop recording");
  assert.deepEqual(await trackStates(), ["ended"]);
  await page.getByText("synthlab analyze recording.wav").waitFor();
  await settled(page);

  const bytes = await saved("Save the recording");
  const format = [bytes.readUInt16LE(20), bytes.readUInt16LE(22), bytes.readUInt32LE(24)];
  assert.deepEqual(format, [3, 1, sampleRate]); // floats, mono, at the microphone's rate
  assert.equal(bytes.readUInt32LE(4), bytes.length - 8);
  const samples = new Float32Array(dataOf(bytes));
  assert.ok(samples.length >= 1.45 * sampleRate);
  assertNear(await cell("duration"), samples.length / sampleRate, 0.0005);
  for (const [hz, amplitude] of PARTIALS) {
    assertNear(20 * Math.log10(amplitudeAt(hz, samples, sampleRate) / amplitude), 0, 0.05);
  }
});

test("record: the microphone is released on leaving and on cancelling", async () => {
  await openAnalyze(["microphone"]);
  await recordFor(0.1);
  await visit("#/check");
  assert.deepEqual(await trackStates(), ["ended"]);

  await openAnalyze(["microphone"]);
  await page.evaluate(() => void (window.granted = new Promise((done) => (window.grant = done))));
  await press("Record");
  await page.waitForFunction(() => window.tracks.length > 0);
  await press("Cancel");
  await page.evaluate(() => window.grant());
  assert.deepEqual(await trackStates(), ["ended"]);
});

test("record: what a lost microphone has heard is kept", { skip }, async () => {
  await openAnalyze(["microphone"]);
  await recordFor(0.5);
  await page.evaluate(() => window.tracks[0].dispatchEvent(new Event("ended")));
  await alert("The microphone was disconnected");
  assert.deepEqual(await trackStates(), ["ended"]);
  assert.ok((await cell("duration")) >= 0.45);
});

test("record: no permission, no microphone and a muted one are each named", { skip }, async () => {
  await openAnalyze([]);
  await press("Record");
  await alert("no permission to use the microphone");

  // Chromium can fake a microphone, but not the lack of one on a computer that has its own.
  await page.evaluate(() => {
    navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", "NotFoundError"));
  });
  await press("Record");
  await alert("No microphone was found");

  await page.evaluate(() => {
    const { stream } = new AudioContext().createMediaStreamDestination();
    navigator.mediaDevices.getUserMedia = async () => stream;
  });
  await recordFor(0.1);
  await press("Stop recording");
  await alert("only silence");
});
