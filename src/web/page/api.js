/** @file Talking to the engine: over HTTP, or in a Web Worker where the page is one file. */
/** @import {Catalogue, Result} from "./types.js" */
import { askEngine, hasOwnEngine } from "./engine/engine.js";

/**
 * @typedef {object} Order
 * @property {string} route
 * @property {[string, string][]} settings
 * @property {File | null} upload what the route works on
 * @property {File[]} [attached] what file parameters read
 */

/** What the engine, or the lack of one, has to say against a request. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {string | null} field the parameter at fault
   * @param {number} status as in HTTP; 0 when no answer came
   */
  constructor(message, field = null, status = 0) {
    super(message);
    this.status = status;
    this.field = field;
  }
}

const ARRAY_TYPES = { float64: Float64Array, float32: Float32Array, int16: Int16Array };

/**
 * The arrays become views of the packet; none is copied.
 * @param {ArrayBuffer} packet
 * @returns {Result}
 */
function unpack(packet) {
  const [size] = new Uint32Array(packet, 0, 1);
  const start = Uint32Array.BYTES_PER_ELEMENT;
  const json = new TextDecoder().decode(new Uint8Array(packet, start, size));
  return JSON.parse(json, (_, value) => {
    if (value?.offset === undefined || !Object.hasOwn(ARRAY_TYPES, value.type)) {
      return value;
    }
    const Type = ARRAY_TYPES[/** @type {keyof typeof ARRAY_TYPES} */ (value.type)];
    return new Type(packet, start + size + value.offset, value.count);
  });
}

/**
 * @param {string} url
 * @param {{method?: string, body?: Blob | null, signal?: AbortSignal | null}} options
 */
async function ask(url, options = {}) {
  const response = await (hasOwnEngine ? askEngine : fetch)(url, options).catch(() => {
    if (hasOwnEngine) {
      throw new Refusal("the file has changed or moved since it was chosen; choose it again");
    }
    throw new Refusal(
      options.body
        ? "the file has changed since it was chosen, or synthlab serve has ended; choose it again"
        : "the server does not answer; start synthlab serve again",
    );
  });
  if (response.ok) {
    return response;
  }
  if (response.headers.get("Content-Type") !== "application/json") {
    throw new Refusal("these settings are too long for the page; upload them as a file");
  }
  const { error } = await response.json();
  throw new Refusal(error.message, error.field, response.status);
}

/**
 * @param {Order} order
 * @param {AbortSignal | null} signal
 */
function post({ route, settings, upload, attached = [] }, signal) {
  const query = new URLSearchParams(settings);
  for (const { size, name } of attached) {
    query.append("attached", `${size}:${name}`);
  }
  if (upload) {
    query.set("upload", upload.name);
  }
  const body = attached.length > 0 ? new Blob([...attached, upload ?? ""]) : upload;
  return ask(`api/${route}?${query}`, { method: "POST", body, signal });
}

/** @returns {Promise<Catalogue>} */
export async function fetchCatalogue() {
  return (await ask("api/labs")).json();
}

/**
 * @param {Order} order
 * @param {AbortSignal} signal
 */
export async function fetchResult(order, signal) {
  return unpack(await (await post(order, signal)).arrayBuffer());
}

/**
 * The answer of a route that sends no packet.
 * @param {Order} order
 * @param {AbortSignal} signal
 */
export async function fetchJson(order, signal) {
  return (await post(order, signal)).json();
}

/**
 * One of a result's `downloads`.
 * @param {Order} order
 * @param {string} name
 */
export async function fetchFile(order, name) {
  return (await post({ ...order, settings: [...order.settings, ["download", name]] }, null)).blob();
}
