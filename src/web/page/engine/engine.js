/** @file Runs the engine in a Web Worker, where the page is one file. It answers as the server does. */
import { decodeAudio } from "./decode.js";

/** For one call. A computer that is slower than ours has time too, and any change gives up sooner. */
const TIME_LIMIT_S = 60;

/** A worker's memory never shrinks, so one that has grown beyond this is replaced. */
const MOST_KEPT_BYTES = 768 << 20;

/**
 * What src/web/file/pack.cjs has put into the page; null in the page of `serve`.
 * @param {"engine" | "worker" | "licences"} id
 */
export function embedded(id) {
  return JSON.parse(document.getElementById(id)?.textContent ?? "null");
}

export const hasOwnEngine = document.getElementById("engine") !== null;

/** Why a call got no reply from the engine. */
class Stopped extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

async function compile() {
  const text = atob(embedded("engine"));
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    packed[i] = text.charCodeAt(i);
  }
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const engine = await WebAssembly.compile(await new Response(unpacked).arrayBuffer());
  return { engine, script: URL.createObjectURL(new Blob([embedded("worker")], { type: "text/javascript" })) };
}

/** @type {ReturnType<typeof compile> | null} */
let compiled = null;
/** @type {Worker | null} */
let idle = null;
/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/**
 * Sends the worker a message, and waits for its next.
 * @param {Worker} worker
 * @param {unknown} message
 * @param {Transferable[]} handedOver
 * @param {AbortSignal | null} signal
 * @returns {Promise<any>}
 */
function exchange(worker, message, handedOver, signal) {
  const over = new AbortController();
  return new Promise((resolve, reject) => {
    const crash = (/** @type {string} */ cause) => reject(new Stopped(500, `the work was cut short: ${cause}`));
    const advice = "ask for fewer notes or partials, a shorter signal or a longer hop";
    const late = () => reject(new Stopped(422, `this takes more than ${TIME_LIMIT_S} s; ${advice}`));
    const timer = setTimeout(late, 1000 * TIME_LIMIT_S);
    over.signal.addEventListener("abort", () => clearTimeout(timer));
    signal?.throwIfAborted();
    signal?.addEventListener("abort", () => reject(signal.reason), { signal: over.signal });
    worker.onmessage = ({ data }) => ("crash" in data ? crash(data.crash) : resolve(data));
    worker.onerror = (event) => crash(event.message ?? "the browser does not run the engine's worker");
    worker.postMessage(message, handedOver);
  }).finally(() => over.abort());
}

async function startWorker() {
  const { engine, script } = await (compiled ??= compile()).catch((error) => {
    const needed = "a browser from 2023 or later, with WebAssembly turned on";
    throw new Stopped(500, `the engine cannot start; it needs ${needed} (${error.message})`);
  });
  const worker = new Worker(script);
  await exchange(worker, engine, [], null);
  return worker;
}

/**
 * @param {string} request
 * @param {Blob | null} upload
 * @param {AbortSignal | null} signal
 */
async function call(request, upload, signal) {
  const body = await (upload?.arrayBuffer() ?? new ArrayBuffer(0));
  idle ??= await startWorker();
  signal?.throwIfAborted();
  const worker = idle;
  idle = null;
  try {
    let data = await exchange(worker, { request, body }, [body], signal);
    while (data.media) {
      const decoded = await decodeAudio(data.media);
      data = await exchange(worker, decoded, decoded ? [decoded.file] : [], signal);
    }
    const { bytes, status, type, memory } = data.reply;
    idle = memory <= MOST_KEPT_BYTES ? worker : null;
    return new Response(bytes, { status, headers: { "Content-Type": type } });
  } finally {
    if (idle !== worker) {
      worker.terminate();
    }
  }
}

/**
 * As fetch(), for the engine's routes. Calls are answered one at a time.
 * @param {string} url
 * @param {{body?: Blob | null, signal?: AbortSignal | null}} options
 * @returns {Promise<Response>}
 */
export function askEngine(url, { body = null, signal = null }) {
  const [path, query] = url.split("?");
  const request = JSON.stringify([`/${path}`, [...new URLSearchParams(query)]]);
  const turn = queue.then(() => call(request, body, signal));
  queue = turn.catch(() => null);
  return turn.catch((error) => {
    if (!(error instanceof Stopped)) {
      throw error;
    }
    const refusal = JSON.stringify({ error: { message: error.message, field: null } });
    return new Response(refusal, { status: error.status, headers: { "Content-Type": "application/json" } });
  });
}
