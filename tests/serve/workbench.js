// Starts a browser, and opens pages that record what they play. The page is the file $SYNTHLAB_PAGE
// if that is set, and else the one of `$SYNTHLAB serve`.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { chromium, firefox } from "playwright-core";

export const pageFile = process.env.SYNTHLAB_PAGE;
export const isFirefox = process.env.SYNTHLAB_BROWSER === "firefox-esr";
export const PATIENCE_MS = 30_000;
export const downloads = mkdtempSync(join(tmpdir(), "synthlab-"));
process.on("exit", () => rmSync(downloads, { recursive: true, force: true }));

export async function startServer(flags = []) {
  const stdio = ["ignore", "pipe", "ignore"];
  const child = spawn(process.env.SYNTHLAB, ["serve", "--port", "0", ...flags], { stdio });
  const ended = once(child, "exit");
  const [url] = await Promise.race([once(createInterface(child.stdout), "line"), ended]);
  if (typeof url !== "string") {
    throw new Error("synthlab serve did not start; run it to see why");
  }
  return { url, stop: () => child.kill("SIGINT") && ended };
}

export function startSite() {
  return pageFile ? { url: pathToFileURL(pageFile).href, stop() {} } : startServer();
}

// `flags` are Chromium's. Firefox is driven by WebDriver BiDi, which needs no patched build.
// Playwright 1.65 and later send a command, emulation.setMediaFeaturesOverride, that Firefox 153 lacks.
export function startBrowser(flags = []) {
  const lookup = `command -v ${isFirefox ? "firefox-esr" : "chromium"}`;
  const executablePath = execFileSync("sh", ["-c", lookup], { encoding: "utf8" }).trim();
  const firefoxUserPrefs = {
    "network.dns.disabled": true,
    "media.navigator.streams.fake": true,
    "media.navigator.audio.fake_frequency": 440,
    "media.navigator.permission.disabled": true,
  };
  return isFirefox
    ? firefox.launch({ executablePath, downloadsPath: downloads, channel: "moz-firefox", firefoxUserPrefs })
    : chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", ...flags] });
}

// Runs in the page, before its own scripts.
function spy() {
  addEventListener("securitypolicyviolation", ({ blockedURI }) => console.error(`refused: ${blockedURI}`));
  // Every call of the engine waits for a test's `window.gate(query, body)`. If that gives "late", the
  // call meets the time limit: the file's own, brought forward, or the answer that the server gives.
  const [{ postMessage }, { fetch, setTimeout: wait }] = [Worker.prototype, window];
  let timeLimit;
  window.setTimeout = (action, ms) => wait(ms === 60_000 ? (timeLimit = action) : action, ms);
  Worker.prototype.postMessage = async function (message, handedOver) {
    window.worker = this;
    if (window.gate && message?.request) {
      const query = new URLSearchParams(JSON.parse(message.request)[1]);
      if ((await window.gate(query, new TextDecoder().decode(message.body))) === "late") {
        return timeLimit();
      }
    }
    postMessage.call(this, message, handedOver);
  };
  window.fetch = async (url, options) =>
    (await window.gate?.(new URLSearchParams(url.split("?")[1]), await options.body?.text())) === "late"
      ? Response.json({ error: { message: "too long" } }, { status: 422 })
      : fetch(url, options);
  window.played = [];
  const { start } = AudioBufferSourceNode.prototype;
  AudioBufferSourceNode.prototype.start = function () {
    start.call(this);
    const fs = this.buffer.sampleRate * this.playbackRate.value;
    window.played.push({ fs, buffer: this.buffer, at: performance.now() });
  };
}

// Waits until the page shows the outcome of its present settings, and has drawn it.
export async function settled(page) {
  await page.waitForSelector('.results[aria-busy="false"]', { state: "attached", timeout: 3 * PATIENCE_MS });
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
}

// `page.problems` collects its errors, all that the content security policy refuses, and any request
// of the file's.
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
  page.setDefaultTimeout(PATIENCE_MS);
  page.problems = [];
  page.on("pageerror", (error) => page.problems.push(error.stack));
  page.on("console", (message) => {
    if (message.type() === "error" && !message.text().startsWith("Failed to load resource")) {
      page.problems.push(message.text());
    }
  });
  page.on("request", (request) => {
    const [asked] = request.url().split("#");
    if (pageFile && asked !== url.split("#")[0] && !/^(blob|data):/.test(asked)) {
      page.problems.push(`a request for ${asked}`);
    }
  });
  await page.addInitScript(spy);
  await page.goto(url);
  await settled(page);
  return page;
}
