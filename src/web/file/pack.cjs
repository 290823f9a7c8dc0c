/**
 * @file Usage: node pack.cjs PAGE_FOLDER LOADER.js LICENCES_FOLDER CREDITS OUTPUT
 * Makes one HTML file of index.html, all that it names, and the engine beside LOADER.js.
 */
const { execFileSync } = require("node:child_process");
const { createHash } = require("node:crypto");
const { readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { gzipSync } = require("node:zlib");

const [page, loader, licences, credits, output] = process.argv.slice(2);
const read = (...path) => readFileSync(join(...path), "utf8");
const dataUrl = (type, name) => `data:${type};base64,${readFileSync(join(page, name), "base64")}`;
const digest = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** What embedded() in the page reads. With every < escaped, nothing in it can end the element. */
function embed(id, value) {
  const json = JSON.stringify(value).replaceAll("<", "\\u003c");
  return `<script type="application/json" id="${id}">${json}</script>`;
}

function bundle(name) {
  const options = ["--bundle", "--format=esm", "--charset=utf8", "--log-level=warning"];
  return execFileSync("esbuild", [name, ...options], { cwd: page, encoding: "utf8" }).replace(
    'new URL("tap.js", import.meta.url)',
    `"${dataUrl("text/javascript", "microphone/tap.js")}"`,
  );
}

const hashes = { script: [], style: [] };
function inline(tag, attributes, text) {
  if (/import\.meta|<\/(script|style)|<!--/i.test(text)) {
    throw new Error(`a ${tag} of the page cannot stand within the HTML`);
  }
  hashes[tag].push(digest(text));
  return `<${tag}${attributes}>${text}</${tag}>`;
}

const html = read(page, "index.html")
  .replaceAll('"icon.svg"', `"${dataUrl("image/svg+xml", "icon.svg")}"`)
  .replace(/<link rel="stylesheet" href="(.*)">/g, (_, name) => inline("style", "", read(page, name)))
  .replace(/<script type="module" src="(.*)"><\/script>/g, (_, name) =>
    inline("script", ' type="module"', bundle(name)),
  );

// No source here is a place on a network, so the browser itself refuses every request.
const policy = [
  "default-src 'none'",
  `script-src ${hashes.script.join(" ")} 'wasm-unsafe-eval' data:`, // data: is the microphone's tap
  `style-src ${hashes.style.join(" ")}`,
  "worker-src blob: data:",
  "img-src data: blob:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const names = readdirSync(licences).sort((a, b) => a.localeCompare(b, "en"));
const parts = [
  embed("licences", [...names.map((name) => [name, read(licences, name)]), ["Recordings", read(credits)]]),
  embed("worker", read(loader) + read(__dirname, "worker.js")),
  embed("engine", gzipSync(readFileSync(loader.replace(/js$/, "wasm")), { level: 9 }).toString("base64")),
];
writeFileSync(
  output,
  html
    .replace('<meta charset="utf-8">', `$&\n<meta http-equiv="Content-Security-Policy" content="${policy}">`)
    .replace(/<\/body>\s*<\/html>\s*$/, (end) => `${parts.join("\n")}\n${end}`),
);
