// The file's engine against the native one, which `serve` runs. Run with tests/serve/file/run.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { choose, page, saved, useWorkbench, visit } from "../steps.js";
import { isFirefox, settled, startServer } from "../workbench.js";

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
    const isSame = row.name === other.name && row.ok === other.ok && ["expected", "measured"].every(isNear);
    return isSame ? [] : [{ name, row, other }];
  });
}

const gist = ({ verdict, case: name, score, diagnoses, error }) =>
  error ?? { verdict, name, score, ids: diagnoses.map(({ id }) => id) };

// The verdict as the page gets it, with the browser's help in decoding.
async function checkOnPage(route, settings, attached, file) {
  await visit(`#/${route}?${new URLSearchParams(settings)}`);
  for (const [flag, each] of attached) {
    await choose(`Upload a file as ${flag}`, each);
  }
  await choose("Choose a file…", file);
  await page.locator(".command", { hasText: file.name }).waitFor();
  await settled(page);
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
      ["reverb", "delays=10000&gains=0.5&fs=384000"],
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
      return { name, route: `check/${lab}`, settings };
    });
    const read = (name) => ({ name, mimeType: "application/octet-stream", buffer: readFileSync(join(folder, name)) });
    const [ours, native] = [{}, {}];
    for (const { name, route, settings } of answers) {
      const own = settings.filter(([, text]) => /\.(wav|csv|mat)$/.test(text));
      const attached = own.map(([, text]) => ["attached", `${read(text).buffer.length}:${text}`]);
      const query = [...settings, ...attached, ["upload", name], ["download", "results.json"]];
      const body = Buffer.concat([...own.map(([, text]) => text), name].map((each) => read(each).buffer));
      const verdicts = await Promise.all([
        name.endsWith(".flac")
          ? checkOnPage(route, settings, own.map(([flag, text]) => [flag, read(text)]), read(name))
          : askFile(route, query, body).then(JSON.parse),
        askNative(route, query, body).then(JSON.parse),
      ]);
      [ours[name], native[name]] = verdicts.map(gist);
      assert.ok(native[name].verdict, name);
    }
    assert.deepEqual(ours, native);
    assert.ok(answers.length > 250);
    context.diagnostic(`${answers.length} answers`);
  });
});
