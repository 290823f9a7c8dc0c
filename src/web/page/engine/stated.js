/** @file Reads the sample rate that a compressed audio file states, which no browser tells. */

/**
 * @typedef {object} Stated
 * @property {number} fs
 * @property {number} [bits] of a sample, unless the codec is known to be lossy
 * @property {number} [count] of samples, where the file tells
 */

/** Opus is always decoded at this rate (RFC 7845, section 5.1). */
const OPUS_HZ = 48000;
const MPEG1_HZ = [44100, 48000, 32000];
const AAC_HZ = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

/** More than a browser gives back exactly. */
const UNKNOWN_BITS = 32;

/** As far as a header is looked for. */
const HEAD_BYTES = 1 << 16;

/**
 * One character for each byte.
 * @param {DataView} view
 * @param {number} at
 * @param {number} size
 */
function textAt(view, at, size) {
  return new TextDecoder("latin1").decode(view.buffer.slice(at, at + size));
}

/**
 * RFC 9639, section 8.2: 20 bits of rate, 3 of channels, 5 of sample size, 36 of length.
 * @param {DataView} view
 * @param {number} at the marker "fLaC"
 * @returns {Stated}
 */
function flac(view, at) {
  const word = view.getUint32(at + 18);
  return { fs: word >>> 12, bits: ((word >> 4) & 31) + 1, count: (word & 15) * 2 ** 32 + view.getUint32(at + 22) };
}

/**
 * The first sound track of an MP4 file, by ISO 14496-12.
 * @param {DataView} view
 * @param {number} at
 * @param {number} end
 * @param {{timescale?: number, isSound?: boolean}} track what its earlier boxes have said
 * @returns {Stated | null}
 */
function mp4(view, at, end, track = {}) {
  for (let size; at + 8 <= end; at += size) {
    const type = textAt(view, at + 4, 4);
    const isLarge = view.getUint32(at) === 1;
    size = Math.max(8, isLarge ? Number(view.getBigUint64(at + 8)) : view.getUint32(at) || end - at);
    const body = at + (isLarge ? 16 : 8);
    if (["moov", "trak", "mdia", "minf", "stbl"].includes(type)) {
      const found = mp4(view, body, at + size, type === "trak" ? {} : track);
      if (found) {
        return found;
      }
    } else if (type === "mdhd") {
      track.timescale = view.getUint32(body + (view.getUint8(body) === 1 ? 20 : 12));
    } else if (type === "hdlr") {
      track.isSound ||= textAt(view, body + 8, 4) === "soun";
    } else if (type === "stsd" && track.isSound) {
      // The entry has 16 bits for its rate, so a higher one is only in the timescale.
      const [codec, entryHz] = [textAt(view, body + 12, 4), view.getUint16(body + 40)];
      const { timescale = 0 } = track;
      const fs = entryHz <= 1 || [88200, 96000, 176400, 192000].includes(timescale) ? timescale : entryHz;
      const isLossy = /mp4a|Opus|\.mp3|[ae]c-3|samr|law/.test(codec);
      return { fs: codec === "Opus" ? OPUS_HZ : fs, bits: isLossy ? 0 : view.getUint16(body + 34) || UNKNOWN_BITS };
    }
  }
  return null;
}

/**
 * The first sound track of a WebM or Matroska file, by RFC 9559.
 * @param {DataView} view
 * @returns {Stated}
 */
function matroska(view) {
  const [SEGMENT, TRACKS, TRACK, AUDIO, CLUSTER] = [0x8538067, 0x654ae6b, 0x2e, 0x61, 0xf43b675];
  const [CODEC, RATE, OUTPUT_RATE, BITS] = [0x06, 0x35, 0x38b5, 0x2264];
  let at = 0;
  /** The leading zeros of its first byte say how many more follow. */
  function number() {
    const more = Math.clz32(view.getUint8(at)) - 24;
    let value = view.getUint8(at++) & (0x7f >> more);
    for (let i = 0; i < more; i++) {
      value = 256 * value + view.getUint8(at++);
    }
    return value;
  }
  let [codec, fs, bits] = ["", 0, 0];
  for (let id = number(); id !== CLUSTER && !(id === TRACK && fs > 0); id = number()) {
    const size = number();
    if (id === CODEC) {
      codec = textAt(view, at, size);
    } else if (id === OUTPUT_RATE || (id === RATE && fs === 0)) {
      fs = size === 4 ? view.getFloat32(at) : view.getFloat64(at);
    } else if (id === BITS) {
      bits = view.getUint8(at + size - 1);
    }
    at += [SEGMENT, TRACKS, TRACK, AUDIO].includes(id) ? 0 : size;
  }
  const isLossy = /^A_(OPUS|VORBIS|AAC|MPEG|E?AC3)/.test(codec);
  return { fs: codec.startsWith("A_OPUS") ? OPUS_HZ : fs, bits: isLossy ? 0 : bits || UNKNOWN_BITS };
}

/**
 * The first frame of an MP3 file, or of AAC in ADTS, whose layer is 0.
 * @param {DataView} view
 * @param {number} at
 * @returns {Stated}
 */
function mpeg(view, at) {
  while (view.getUint16(at) < 0xffe0) {
    at++;
  }
  const header = view.getUint32(at);
  const [version, layer] = [(header >> 19) & 3, (header >> 17) & 3];
  return { fs: layer === 0 ? AAC_HZ[(header >> 10) & 15] : MPEG1_HZ[(header >> 10) & 3] / [4, NaN, 2, 1][version] };
}

/**
 * Throws when the file is of another kind, or ends too soon.
 * @param {Uint8Array} bytes
 * @returns {Stated}
 */
export function statedFormat(bytes) {
  const view = new DataView(bytes.buffer);
  let at = 0;
  while (textAt(view, at, 3) === "ID3") {
    at += 10 + bytes.subarray(at + 6, at + 10).reduce((size, byte) => 128 * size + byte);
  }
  const head = textAt(view, at, HEAD_BYTES);
  const inOgg = head.startsWith("OggS") ? /OpusHead|vorbis|fLaC/.exec(head) : null;
  /** @type {[unknown, () => Stated | null][]} */
  const kinds = [
    [head.startsWith("fLaC") || inOgg?.[0] === "fLaC", () => flac(view, at + head.indexOf("fLaC"))],
    [inOgg?.[0] === "vorbis", () => ({ fs: view.getUint32(at + head.indexOf("vorbis") + 11, true) })],
    [inOgg, () => ({ fs: OPUS_HZ })],
    [/^.{4}(ftyp|moov|mdat|wide)/s.test(head), () => mp4(view, at, bytes.length)],
    [view.getUint32(0) === 0x1a45dfa3, () => matroska(view)],
    [head.startsWith("caff"), () => ({ fs: view.getFloat64(at + 20) })],
    [head.startsWith("WAVEfmt ", 8), () => ({ fs: view.getUint32(at + 24, true) })],
    [at > 0 || bytes[0] === 0xff, () => mpeg(view, at)],
  ];
  const stated = kinds.find(([matches]) => matches)?.[1]();
  if (!stated?.fs) {
    throw new Error("the file states no rate");
  }
  return stated;
}
