/** @file The Web Worker that runs the engine. It follows emscripten's loader in one script. */
/* global loadEngine */

/** What browser_decode() returns; src/io/audio/browser.c has the same list. */
const [UNDECODED, LOSSY, EXACT] = [0, 1, 2];

/**
 * Only the page can decode audio, and it answers later, while the C code cannot wait. So a file
 * that is new counts as undecoded, and the call is run again once the page has decoded it.
 * @type {{bytes: Uint8Array, used: boolean, decoded?: object | null}[]}
 */
let media = [];
let engine, receive;

onmessage = ({ data }) => receive(data);
const nextMessage = () => new Promise((resolve) => (receive = resolve));

function decode(address, size, path, note, noteSize) {
  const bytes = engine.HEAPU8.subarray(address, address + size);
  const isSame = (other) => other.bytes.length === size && other.bytes.every((byte, i) => byte === bytes[i]);
  const known = media.find(isSame);
  if (!known) {
    media.push({ bytes: bytes.slice(), used: true });
    return UNDECODED;
  }
  known.used = true;
  if (!known.decoded) {
    return UNDECODED;
  }
  engine.FS.writeFile(engine.UTF8ToString(path), new Uint8Array(known.decoded.file), { canOwn: true });
  engine.stringToUTF8(known.decoded.note, note, noteSize);
  return known.decoded.isExact ? EXACT : LOSSY;
}

/** A copy in the engine's memory, with a NUL after it. */
function place(bytes) {
  const address = engine._malloc(bytes.length + 1);
  if (address === 0) {
    throw new Error("out of memory");
  }
  engine.HEAPU8.set(bytes, address);
  engine.HEAPU8[address + bytes.length] = 0;
  return address;
}

function run(request, body) {
  const placed = [place(new TextEncoder().encode(request)), place(body)];
  const reply = engine._engine_answer(...placed, body.length);
  const [status, type, address, size] = new Uint32Array(engine.HEAPU8.buffer, reply, 4);
  const bytes = engine.HEAPU8.slice(address, address + size);
  placed.forEach((each) => engine._free(each));
  return { status, type: engine.UTF8ToString(type), bytes, memory: engine.HEAPU8.length };
}

async function answer({ request, body }) {
  media.forEach((each) => (each.used = false));
  for (;;) {
    const reply = run(request, new Uint8Array(body));
    media = media.filter(({ used }) => used);
    const wanted = media.filter(({ decoded }) => decoded === undefined);
    if (wanted.length === 0) {
      return reply;
    }
    for (const each of wanted) {
      postMessage({ media: each.bytes });
      each.decoded = await nextMessage();
    }
  }
}

/** The first message is the compiled engine. Each other is a call, and none comes unasked. */
async function serve() {
  const compiled = await nextMessage();
  const instance = (imports) => WebAssembly.instantiate(compiled, imports);
  engine = await new Promise((resolve, reject) => {
    const instantiateWasm = (imports, done) => void instance(imports).then(done, reject);
    loadEngine({ instantiateWasm, decode, printErr() {} }).then(resolve, reject);
  });
  postMessage({});
  for (;;) {
    const reply = await answer(await nextMessage());
    postMessage({ reply }, [reply.bytes.buffer]);
  }
}

serve().catch((error) => postMessage({ crash: String(error?.message ?? error) }));
