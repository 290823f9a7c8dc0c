// The file's engine against the native one, which `serve` runs. Run with tests/serve/file/run.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { choose, page, saved, useWorkbench, visit } from "../steps.js";
import { isFirefox, startServer } from "../workbench.js";

// The two differ in their C libraries' last bits of sin() and exp(), and in FFTW's kernels.
const SHARE_OF_TOLERANCE = 0.01;
const RELATIVE = 1e-6;

let server;

async function askNative(route, query, body) {
  const url = `${server.url}api/${route}?${new URLSearchParams(query)}`;
  return (await fetch(url, { method: "POST", body })).text();
}

// Through the worker that the page has started, since drawing each result would take longer.
function askFile(route, query, body = Buffer.of()) {
  const request = JSON.stringify([`/api/${route}`, query]);
  return page.evaluate(
    async ([text, base64]) => {
      const { worker } = window;
      const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
      const replied = new Promise((done) => (worker.onmessage = ({ data }) => done(data.reply)));
      worker.postMessage({ request: text, body: bytes.buffer });
      return new TextDecoder().decode((await replied).bytes);
    },
    [request, body.toString("base64")],
  );
}

async function askBoth(route, settings, body) {
  const query = [...settings, ["download", "results.json"]];
  return (await Promise.all([askFile, askNative].map((ask) => ask(route, query, body)))).map(JSON.parse);
}

function differences({ name, measurements }, native) {
  assert.equal(measurements.length, native.measurements.length, name);
  return measurements.flatMap((row, i) => {
    const other = native.measurements[i];
    const isNear = (key) =>
      row[key] === other[key] ||
      Math.abs(row[key] - other[key]) <= Math.max(SHARE_OF_TOLERANCE * other.tolerance, RELATIVE * Math.abs(other[key]));
    const isSame = row.quantity === other.quantity && row.ok === other.ok && ["expected", "measured"].every(isNear);
    return isSame ? [] : [{ name, row, other }];
  });
}

const gist = ({ verdict, case: name, score, diagnoses, error }) =>
  error ?? { verdict, name, score, ids: diagnoses.map(({ id }) => id) };

// The verdict as the page gets it, with the browser's help in decoding.
async function checkOnPage(route, settings, file) {
  await visit(`#/${route}?${new URLSearchParams(settings)}`);
  await choose("Choose a file…", file);
  await page.locator(".command", { hasText: file.name }).waitFor();
  await page.getByText("Download").click();
  return JSON.parse(await saved("results.json"));
}

// WebAssembly computes the same in every browser, so one is enough.
describe("the file against the native engine", { skip: isFirefox && "done in Chromium" }, () => {
  useWorkbench();
  before(async () => (server = await startServer(["--time-limit", "300"])));
  after(() => server.stop());
  const labs = async () => (await (await fetch(`${server.url}api/labs`)).json()).labs;

  test("every lab's measurements match, in every case", async (context) => {
    let rows = 0;
    const unlike = [];
    for (const { name } of await labs()) {
      const [ours, native] = await askBoth(`run/${name}`, []);
      assert.equal(ours.cases.length, native.cases.length, name);
      unlike.push(...ours.cases.flatMap((each, i) => differences(each, native.cases[i])));
      rows += ours.cases.flatMap(({ measurements }) => measurements).length;
    }
    assert.deepEqual(unlike, []);
    assert.ok(rows > 1000);
    context.diagnostic(`${rows} measurements`);
  });

  test("a length that 32 bits cannot count is refused alike", async () => {
    for (const [lab, query] of [
      ["harmonics", "duration=89479"],
      ["reverb", "delays=97391&gains=0.5"],
      ["melody", `keys=${Array(128).fill(49)}&durs=760.872`],
      ["effects", "attack=20&hold=20&decay=20&release=20&fs=384000"],
    ]) {
      const [ours, native] = await askBoth(`run/${lab}`, new URLSearchParams(query));
      assert.match(ours.error.message, /the limit is 8000000/, lab);
      assert.equal(ours.error.field, native.error.field);
    }
  });

  test("the verdicts on the Octave answers match", async (context) => {
    const folder = mkdtempSync(join(tmpdir(), "synthlab-"));
    context.after(() => rmSync(folder, { recursive: true }));
    execFileSync("octave", ["--no-gui", "--quiet", "tests/octave/write_answers.m", folder]);
    const answers = readFileSync(join(folder, "answers.tsv"), "utf8").trim().split("\n").map((line) => {
      const [name, command] = line.split("\t");
      const [lab, ...flags] = command.split(" --");
      const settings = flags.map((flag) => /^(\S+) ?'?(.*?)'?$/.exec(flag)).map(([, key, text]) => [key, text || "true"]);
      return { name, route: `check/${lab}`, settings, buffer: readFileSync(join(folder, name)) };
    });
    // A call carries one file, so the page cannot check against a score or an input of one's own.
    const single = answers.filter(({ settings }) => !settings.some(([, text]) => /\.(wav|csv|mat)$/.test(text)));
    const [ours, native] = [{}, {}];
    for (const { name, route, settings, buffer } of single) {
      const query = [...settings, ["upload", name], ["download", "results.json"]];
      const file = { name, mimeType: "audio/flac", buffer };
      const verdicts = await Promise.all([
        name.endsWith(".flac") ? checkOnPage(route, settings, file) : askFile(route, query, buffer).then(JSON.parse),
        askNative(route, query, buffer).then(JSON.parse),
      ]);
      [ours[name], native[name]] = verdicts.map(gist);
      assert.ok(native[name].verdict, name);
    }
    assert.deepEqual(ours, native);
    assert.ok(single.length > 200);
    context.diagnostic(`${single.length} of ${answers.length} answers`);
  });
});
