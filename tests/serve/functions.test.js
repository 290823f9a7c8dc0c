// Testing a student's functions from the page. Run with tests/serve/browser.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { alert, assertNear, choose, lastSound, page, press, savedFile, useFolder, useWorkbench, visit } from "./steps.js";

useWorkbench();
const { read, write, shell } = useFolder();

const PYTHON = "/usr/bin/python3";
const CODE = `import numpy as np
def tremolo(x, hz):
    return x*(1 + 0.5*np.sin(2*np.pi*hz*np.arange(len(x))/44100))
def fuzz(x, gain):
    return 0.1*np.sign(x)*(1 - np.exp(gain*abs(x))) + 0.9*x
def Overdrive(x):
    raise ValueError("<b>not yet</b>")
`;
const skip = spawnSync(PYTHON, ["-c", "import numpy"]).status !== 0 && "needs python3-numpy";
const row = (name) => page.locator(".function").filter({ hasText: name });

test("the script is saved, and its answers are judged", { skip }, async () => {
  await visit("#/functions?assignment=effects-report");
  const { name, bytes } = await savedFile("Script for Python");
  write(name, bytes);
  write("mine.py", CODE);
  shell(`${PYTHON} make_answers.py 2>&1`);
  const buffer = read("answers.npz");
  await choose("Choose a file…", { name: "answers.npz", mimeType: "application/zip", buffer });
  await page.getByRole("heading", { name: "1 of 4 functions pass" }).waitFor();
  assert.match(await row("fuzz").textContent(), /minus sign.*y = fuzz\(/);
  assert.match(await row("Overdrive").textContent(), /mine.py, line 7: ValueError: <b>not yet<\/b>/);
  assert.match(await row("Compressor").textContent(), /missing/);
  await press("Show tremolo");
  await page.locator('.surface[aria-label^="tremolo"]').first().waitFor();
  await press("Play");
  assertNear((await lastSound()).samples.length, 10000, 2000);
  await press("Show Overdrive");
  await page.locator("#assignment").selectOption("fof-synthesis");
  await alert("answers other calls");
});
