// Times the synthesizer from a key press to its sound and its plots, and the page from its opening
// to its first plot. Run with tests/bench/serve.
import assert from "node:assert/strict";
import { openPage, pageFile, settled, startBrowser, startSite } from "./workbench.js";

const [PRESSES, OPENINGS] = [30, 7];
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
  assert.equal(requests.length, pageFile ? 0 : PRESSES, "a note takes one request, or none in the file");
  return all.map((times, i) => ({ ...times, request: requests[i] }));
}

// Runs in the page, before its own scripts. Its clock starts when the browser is sent there.
function watchOpening() {
  new MutationObserver((_, observer) => {
    if (document.querySelector('.results[aria-busy="false"] canvas')) {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => (window.firstPlot = performance.now())));
    }
  }).observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
}

// Each time in a new profile, so with no compiled code kept from before.
async function timeOpening(browser, url) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript(watchOpening);
  await page.goto(url);
  const time = await (await page.waitForFunction(() => window.firstPlot)).jsonValue();
  await page.close();
  return time;
}

function spread(times) {
  const sorted = times.toSorted((a, b) => a - b);
  return [0, times.length >> 1, -1].map((i) => sorted.at(i).toFixed(1));
}

function row(...cells) {
  console.log(cells.map((cell, i) => (i < 2 ? cell.padEnd(15) : cell.padStart(8))).join(""));
}

const site = await startSite();
const browser = await startBrowser();
try {
  console.log(`A 2-second note, ${PRESSES} key presses, in ms, in ${browser.browserType().name()} ${browser.version()}`);
  row("chain", "stage", "best", "median", "worst");
  const openings = [];
  while (openings.length < OPENINGS) {
    openings.push(await timeOpening(browser, site.url));
  }
  row("opening", "first plot", ...spread(openings));
  for (const [name, query] of Object.entries(NOTES)) {
    const page = await openPage(browser, `${site.url}#/synth${query}`);
    const all = await timePresses(page);
    for (const stage of pageFile ? ["sound", "plots"] : ["request", "sound", "plots"]) {
      row(name, stage, ...spread(all.map((each) => each[stage])));
    }
    await page.close();
  }
} finally {
  await Promise.all([browser.close(), site.stop()]);
}
