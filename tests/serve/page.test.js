// The page, used as a student would use it. Run with tests/serve/browser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import {
  alert, assertNear, assertSound, cell, choose, command, dataOf, drop, field, lastSound, numberIn, page,
  pitchHz, press, saved, sine, type, typeOver, useWorkbench, visit, wav,
} from "./steps.js";
import { pageFile } from "./workbench.js";

useWorkbench({ deviceScaleFactor: 1.5 });

const STEADY = "#/synth?attack=0&decay=0&hold=0.5&release=0";

test("a key plays its note under the envelope, and draws it", async () => {
  await visit("#/synth");
  await press("A4");
  const envelope = (t) => Math.exp(t < 0.1 ? t - 0.1 : t < 0.7 ? 0.1 - t : Math.min(0.3 - t, -0.6));
  assertSound(await lastSound(), 88201, 1, (t) => envelope(t) * sine(440, t));
  assertNear(await cell("fundamental frequency"), 440, 0.05);
  const titles = await page.locator(".plot h3").allTextContents();
  assert.deepEqual(titles, ["Waveform", "Close up", "Spectrum", "Spectrogram"]);
  for (const canvas of await page.locator("canvas").all()) {
    // Axes and text are grey, so colour to the left of a dB bar is data.
    const { width, shown, coloured } = await canvas.evaluate((element) => {
      const area = [0, 0, 0.75 * element.width, element.height];
      const { data } = element.getContext("2d").getImageData(...area);
      const isColoured = (red, i) => data[i + 3] > 128 && Math.abs(red - data[i + 2]) > 60;
      const pixels = data.filter((red, i) => i % 4 === 0 && isColoured(red, i));
      return { width: element.width, shown: element.clientWidth, coloured: pixels.length };
    });
    assertNear(width, 1.5 * shown, 1.5);
    assert.ok(coloured > 200, `${coloured} pixels of data`);
  }
});

test("the computer's keys play and change the octave, but not while typing", async () => {
  await visit(STEADY);
  await page.keyboard.press("z");
  await page.keyboard.press("w");
  assertSound(await lastSound(), 22051, 1, (t) => sine(pitchHz(-20), t));
  await field("hold").press("s");
  assert.match(await command(), /--note 'C#3'/);
});

test("the chain applies its effects in order", async () => {
  const fuzz = (x) => 0.8 * Math.sign(x) * (1 - Math.exp(-11 * Math.abs(x))) + 0.2 * x;
  const tremolo = (x, t) => x * (1 + 0.5 * sine(20, t));
  await visit(`${STEADY}&note=A4`);
  await page.getByLabel("Effect 1").selectOption("fuzz");
  await page.getByLabel("Effect 2").selectOption("tremolo");
  await typeOver(page.locator("#effect-1-mix"), "0.8");
  await page.keyboard.press("Enter");
  assertSound(await lastSound(), 22051, 1, (t) => tremolo(fuzz(sine(440, t)), t));
  assertNear(await cell("upper sideband frequency"), 460, 0.05);
  await press("Swap effects 1 and 2");
  assertSound(await lastSound(), 22051, 1, (t) => fuzz(tremolo(sine(440, t), t)));
  assert.match(await command(), /--chain tremolo:20:0.5,fuzz:11:0.8$/);
});

test("a lab's slider moves the sound, the table and the URL, which restores them", async () => {
  await visit("#/lab/harmonics?amps=1,0.5&duration=0.5");
  await page.getByRole("slider", { name: "f0" }).press("End");
  assertSound(await lastSound(), 24000, 0.95, (t) => sine(2000, t) + 0.5 * sine(4000, t));
  await page.getByRole("slider", { name: "amps 2" }).press("End");
  await page.waitForURL(/amps=1,1&duration=0.5&f0=2000$/);
  await page.reload();
  assertNear(await cell("partial 2 frequency"), 4000, 0.05);
  assertNear(await cell("partial 2 level"), await cell("partial 1 level"), 0.05);
  assert.equal(await field("f0").inputValue(), "2000");
  assert.equal(await command(), "synthlab harmonics --amps 1,1 --duration 0.5 --f0 2000");
});

test("a preset fills the form, and a pinned result is compared with the next", async () => {
  await visit("#/lab/fof?case=attack-1ms");
  await press("Pin");
  await page.getByLabel("Case").selectOption("attack-10ms");
  const [width, pinned] = [await cell("-3 dB width"), await cell("-3 dB width", "pinned")];
  assert.deepEqual([width, pinned], [65.51, 79.76]); // the first is 65.5057 by a direct DTFT
  assertNear(await cell("-3 dB width", "change"), width - pinned, 0.015); // three roundings
  assert.equal(await field("attack").inputValue(), "10ms");
  assert.equal(await page.locator(".plot-heading", { hasText: "pinned" }).count(), 3);
  const now = await lastSound();
  await press("Play pinned");
  assert.notDeepEqual((await lastSound()).samples, now.samples);
  await press("Unpin");
  assert.equal(await page.locator(".plot-heading", { hasText: "pinned" }).count(), 0);
});

test("a bad value shows its message beside its field, until it is mended", async () => {
  await visit("#/lab/fof?case=attack-1ms");
  const beside = page.locator(".field", { has: field("center") }).getByRole("alert");
  await type("center", "<b>loud</b>");
  assert.match(await beside.textContent(), /"<b>loud<\/b>"/);
  assert.equal(await field("center").getAttribute("aria-invalid"), "true");
  await type("center", "1.5kHz");
  assert.equal(await beside.textContent(), "");
  assertNear(await cell("peak frequency"), 1500, 0.05);
});

test("the keyboard alone plays a note and reads its plots", async () => {
  async function tabTo(name) {
    for (let i = 0; i < 40; i++) {
      await page.keyboard.press("Tab");
      if (name.test(await page.evaluate(() => document.activeElement.ariaLabel))) {
        return;
      }
    }
    assert.fail(`Tab does not reach ${name}`);
  }
  async function readout() {
    return (await page.locator(":focus output").textContent()).split(" · ");
  }
  await visit(STEADY);
  await tabTo(/^E4$/);
  await page.keyboard.press("Space");
  assertSound(await lastSound(), 22051, 1, (t) => sine(pitchHz(-5), t));
  await tabTo(/^Spectrum:/);
  const [hz, level] = await readout();
  assert.match(`${hz} ${level}`, /^[\d.]+ Hz −?[\d.]+ dB$/);
  assertNear(numberIn(hz), pitchHz(-5), 0.2);
  assertNear(numberIn(level), 0, 0.05);
  await page.keyboard.press("PageDown");
  assert.ok(numberIn((await readout())[0]) > 600);
  await tabTo(/^Spectrogram:/);
  await page.keyboard.press("Home");
  const [time, row] = await readout();
  assert.match(time, /^0\.0+ s$/);
  assertNear(numberIn(row), pitchHz(-5), 44100 / 2048 / 2);
});

test("dragging keeps one request in flight, and the latest wins", async () => {
  await visit("#/lab/fof?case=attack-1ms");
  await page.evaluate(() => {
    const wait = setTimeout;
    window.setTimeout = (action, ms) => (ms === 1000 ? 0 : wait(action, ms)); // it does not lose patience
    const released = new Promise((done) => (window.release = done)).then(() => (window.setTimeout = wait));
    window.centres = [];
    window.gate = (query) => window.centres.push(query.get("center")) && released;
  });
  const { x, y, width, height } = await page.getByRole("slider", { name: "center" }).boundingBox();
  await page.mouse.move(x + 10, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width + 10, y + height / 2, { steps: 15 });
  await page.mouse.up();
  assert.equal(await page.evaluate(() => window.centres.length), 1);
  await page.evaluate(() => window.release());
  assertNear(await cell("peak frequency"), 8000, 0.5);
  assert.deepEqual(await page.evaluate(() => delete window.gate && window.centres.slice(1)), ["8000"]);
});

test("work that keeps a newer request waiting is given up", async () => {
  await visit("#/lab/effects?attack=0.1&decay=0.1&hold=5&release=0.1&hop=1000000&fft=262144");
  await page.getByText("Analysis", { exact: true }).click();
  await typeOver(field("hop"), "1");
  await field("hop").press("Enter");
  await type("hop", "500000");
  assert.match(await command(), /--hop 500000/);
});

test("the WAV can be saved", async () => {
  await visit("#/lab/harmonics?amps=1&f0=1000&fs=8000&peak=0.5");
  await page.getByText("Download").click();
  const samples = new Int16Array(dataOf(await saved("custom.wav")));
  assert.equal(samples.length, 16000);
  assertNear(samples[2], 16384, 1);
});

test("a lab takes an uploaded score, which stays out of the URL", async () => {
  await visit("#/lab/fm?case=D");
  const buffer = Buffer.from("note,seconds\nA4,0.25\nC5,0.5\n");
  await choose("Upload a file as score", { name: "my tune.csv", mimeType: "text/csv", buffer });
  await page.getByText("0.75 s at 44100 Hz").waitFor();
  assert.equal(await command(), "synthlab fm --case D --score 'my tune.csv'");
  await page.getByRole("slider", { name: "index slider" }).press("End");
  await page.waitForURL(/#\/lab\/fm\?case=D&index=25$/);
});

test("an answer is checked against an input of one's own, which follows it from the lab", async () => {
  const input = (hz) => wav("guitar.wav", 8000, 0.25, (t) => 0.5 * sine(hz, t));
  await visit("#/lab/effects?chain=tremolo:20");
  await choose("Upload a file as input", input(300));
  await page.getByText("--input guitar.wav").waitFor();
  await drop(wav("mine.wav", 8000, 0.25, (t) => 0.5 * sine(300, t) * (1 + 0.5 * sine(20, t))));
  await page.getByRole("heading", { name: "Passes" }).waitFor();
  await page.waitForURL(/#\/check\/effects\?chain=[^&]*$/);
  await choose("Upload a file as input", input(400));
  await page.getByRole("heading", { name: "Does not pass" }).waitFor();
});

test("a file that is dropped on a lab is checked against it", async () => {
  await visit("#/lab/harmonics?f0=500&amps=1,0.5&duration=0.5&fs=8000");
  const peak = sine(500, 3 / 8000) + 0.5 * sine(1000, 3 / 8000);
  const tone = (hz) => (t) => (0.95 / peak) * (sine(hz, t) + 0.5 * sine(2 * hz, t));
  await drop(wav("right.wav", 8000, 0.5, tone(500)));
  await page.getByRole("heading", { name: "Passes" }).waitFor();
  await choose("Choose a file…", wav("wrong.wav", 8000, 0.5, tone(520)));
  await page.getByRole("heading", { name: "Does not pass" }).waitFor();
  assert.match(await page.locator(".diagnosis").first().textContent(), /520/);
});

test("an uploaded recording is analyzed and played", async () => {
  await visit("#/analyze");
  await choose("Choose a file…", wav("a3.wav", 16000, 1, (t) => 0.5 * sine(220, t)));
  await page.getByText("synthlab analyze a3.wav").waitFor();
  assertNear(await cell("f0"), 220, 0.05);
  await press("Play");
  const { fs, samples } = await lastSound();
  assert.deepEqual([fs, samples.length], [16000, 16000]);
  samples.forEach((sample, n) => assertNear(sample, 0.5 * sine(220, n / fs), 2 ** -16));
  await choose("Choose a file…", { name: "no.wav", mimeType: "audio/wav", buffer: Buffer.of() });
  await alert(/no\.wav.*empty/);
});

test("a tune's notes are drawn, read out, saved, and played by a lab", async () => {
  const hz = [0, 3, 7].map(pitchHz);
  await visit("#/analyze");
  await choose("Choose a file…", wav("tune.wav", 8000, 1.5, (t) => 0.5 * sine(hz[Math.floor(2 * t)], t)));
  const roll = page.locator('.surface[aria-label*="Note against"]');
  await roll.press("End");
  assert.match(await roll.locator("output").textContent(), /^1\.\d+ s · E5 [+−][01] cents$/);
  const spectrogram = page.locator('.surface[aria-label^="Spectrogram"]');
  await spectrogram.hover();
  const [, pitch] = (await spectrogram.locator("output").textContent()).split("pitch ");
  assertNear(numberIn(pitch), hz[1], 0.3); // a cent
  await page.getByText("Download").click();
  const buffer = await saved("tune.notes.csv");
  assert.deepEqual(String(buffer).match(/[A-G]#?\d/g), ["A4", "C5", "E5"]);

  await visit("#/lab/fm?case=D");
  await choose("Upload a file as score", { name: "notes.csv", mimeType: "text/csv", buffer });
  await page.getByText("--score notes.csv").waitFor();
  assertNear(await cell("f0"), 440, 0.3);
});

test("a student's own values are found, with the command that renders them", async () => {
  await visit("#/check/harmonics?amps=1&duration=0.5&fs=8000");
  await type("free", "f0");
  await choose("Choose a file…", wav("own.wav", 8000, 0.5, (t) => 0.95 * sine(620, t)));
  await page.getByRole("heading", { name: "Passes" }).waitFor();
  assert.match(await page.locator(".verdict code").textContent(), /^synthlab harmonics .*--f0 620\b/);
});

test("every lab opens with plots, numbers that hold, and labelled controls", async () => {
  await visit("#/lab");
  for (const name of await page.locator(".labs a").allTextContents()) {
    await page.locator(`#lab-${name}`).click();
    await page.getByText(`synthlab ${name} --case`).waitFor();
    const found = await page.evaluate(() => ({
      hasPlots: document.querySelectorAll("canvas").length > 0,
      failing: document.querySelectorAll(".failing").length,
      unlabelled: [...document.querySelectorAll("input:not([hidden]), select")]
        .filter((control) => control.labels.length === 0 && !control.ariaLabel)
        .map((control) => control.id),
    }));
    assert.deepEqual(found, { hasPlots: true, failing: 0, unlabelled: [] }, name);
  }
});

test("a control that needs another is disabled, with the reason, until that one is set", async () => {
  const reason = (name) => page.locator(`#field-${name}-need`).textContent();
  await visit("#/lab/fm?case=D");
  assert.ok(await field("duration").isDisabled());
  assert.ok(await page.getByRole("slider", { name: "duration" }).isDisabled());
  assert.equal(await reason("duration"), "Used only with f0.");
  await type("f0", "440");
  await type("duration", "0.25");
  assert.deepEqual([await reason("duration"), await reason("tempo")], ["", "Used only without f0."]);
  await type("f0", "");
  assert.equal(await command(), "synthlab fm --case D");

  await visit("#/lab/fm?case=D&duration=2"); // refused, so it has to stay open
  await type("duration", "");
  assert.equal(await command(), "synthlab fm --case D");
  await visit("#/lab/envelope?case=pluck");
  assert.equal(await reason("attack"), "Used only with shape adsr, or with shape exp.");
});

test("a narrow screen shows a plot at once, and its form on demand", async (context) => {
  const wide = page.viewportSize();
  context.after(() => page.setViewportSize(wide));
  await page.setViewportSize({ width: 390, height: 800 });
  for (const [hash, name, text] of [["#/synth", "hold", "0.9"], ["#/lab/fof?case=attack-1ms", "center", "900"]]) {
    await visit(hash);
    await page.evaluate(() => scrollTo(0, 0));
    const { y } = await page.locator("canvas").first().boundingBox();
    assert.ok(y < 700, `${hash}: the first plot starts at ${y}`);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    assert.ok(await field(name).isHidden());
    await press("Settings");
    await type(name, text);
    assert.ok((await command()).includes(`--${name} ${text}`));
  }
  await visit("#/lab/fof?center=loud");
  assert.ok(await field("center").isVisible());
});

test("the page shows its version, its licences and where its source is", async () => {
  await visit("#/synth");
  await page.getByRole("link", { name: "Licences and source" }).click();
  const version = execFileSync(process.env.SYNTHLAB, ["--version"], { encoding: "utf8" }).trim();
  await page.getByRole("heading", { name: version }).waitFor();
  assert.match(await page.locator("tr", { hasText: "FFTW" }).textContent(), /GPL, version 2 or later/);
  if (pageFile) {
    const texts = await page.locator("details").allTextContents();
    for (const name of await page.locator("td:first-child").allTextContents()) {
      assert.ok(texts.some((text) => text.startsWith(name) && /copyright|public domain/i.test(text)), name);
    }
    const source = await page.getByRole("link", { name: /tar\.gz/ }).evaluate(({ href }) => href);
    const listed = execFileSync("tar", ["-tzf", fileURLToPath(source)], { encoding: "utf8" });
    assert.match(listed, /^synthlab\/labs\/web$[^]*^synthlab\/library-sources\/fftw3\/.*orig\.tar/m);
  }
});
