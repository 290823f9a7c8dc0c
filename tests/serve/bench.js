// Times the synthesizer from a key press to its sound and its plots. Run with tests/bench/serve.
import assert from "node:assert/strict";
import { openPage, settled, startBrowser, startServer } from "./workbench.js";

const PRESSES = 30;
const NOTES = {
  "no effect": "",
  "three effects": "?chain=fuzz:11,overdrive,tremolo:20",
};

// Runs in the page. The plots are done when the frame that holds them has been painted.
function watch() {
  const results = document.querySelector(".results");
  let pressed;
  performance.clearResourceTimings();
  addEventListener("keydown", (event) => (pressed = event.timeStamp), { capture: true });
  new MutationObserver(() => {
    if (results.ariaBusy === "false") {
      requestAnimationFrame(() => {
        setTimeout(() => {
          const plots = performance.now() - pressed;
          window.report({ sound: window.played.at(-1).at - pressed, plots });
        });
      });
    }
  }).observe(results, { attributeFilter: ["aria-busy"] });
}

async function timePresses(page) {
  let deliver;
  await page.exposeFunction("report", (times) => deliver(times));
  await page.evaluate(watch);
  const all = [];
  for (let i = 0; i < PRESSES; i++) {
    const reported = new Promise((resolve) => (deliver = resolve));
    await page.keyboard.press("sdfghja"[i % 7]);
    all.push(await reported);
    await settled(page);
    await page.waitForTimeout(150);
  }
  const requests = await page.evaluate(() =>
    performance
      .getEntriesByType("resource")
      .filter(({ name }) => !name.endsWith("icon.svg")) // asked for when the URL changes
      .map(({ duration }) => duration),
  );
  assert.equal(requests.length, PRESSES, "a note takes one request");
  return all.map((times, i) => ({ ...times, request: requests[i] }));
}

function row(...cells) {
  console.log(cells.map((cell, i) => (i < 2 ? cell.padEnd(15) : cell.padStart(8))).join(""));
}

const server = await startServer();
const browser = await startBrowser();
try {
  console.log(`A 2-second note, ${PRESSES} key presses, in ms, in Chromium ${browser.version()}`);
  row("chain", "stage", "best", "median", "worst");
  for (const [name, query] of Object.entries(NOTES)) {
    const page = await openPage(browser, `${server.url}#/synth${query}`);
    const all = await timePresses(page);
    for (const stage of ["request", "sound", "plots"]) {
      const times = all.map((each) => each[stage]).sort((a, b) => a - b);
      row(name, stage, ...[0, PRESSES / 2, -1].map((i) => times.at(i).toFixed(1)));
    }
    await page.close();
  }
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
