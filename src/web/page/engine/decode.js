/** @file Has the browser decode the audio that the engine has no codec for. */
import { statedFormat } from "./stated.js";

/** Half of what the engine can hold. */
const MOST_BYTES = 2 ** 30;

/** The numbers of the AU format's encodings, by the bytes of an integer sample. */
const [AU_INTEGERS, AU_FLOAT] = [[0, 2, 3, 4], 6];
const [AU_MAGIC, AU_HEADER_BYTES] = [0x2e736e64, 24];

/**
 * The integers of a lossless file, or null if the samples are not those. Chromium divides the
 * positive ones of a 16-bit file by 32767, and all else by a power of two.
 * @param {Float32Array[]} channels
 * @param {number} bits
 */
function integerReader(channels, bits) {
  const full = 2 ** (bits - 1);
  for (const positive of [full, (full * 32767) / 32768]) {
    const scaled = (/** @type {number} */ x) => x * (x > 0 ? positive : full);
    const isWhole = (/** @type {number} */ x) => Math.abs(scaled(x) - Math.round(scaled(x))) < 0.01;
    if (channels.every((samples) => samples.every(isWhole))) {
      return (/** @type {number} */ x) => Math.round(scaled(x)) * 2 ** (32 - bits);
    }
  }
  return null;
}

/**
 * An AU file, which is the plainest that libsndfile reads: six words, then big-endian samples.
 * A lossless file that has not come through exactly is refused, or a right answer would fail.
 * @param {AudioBuffer} sound
 * @param {number} bits of a lossless file; 0 for a lossy one
 */
function auFile(sound, bits) {
  const channels = Array.from({ length: sound.numberOfChannels }, (_, i) => sound.getChannelData(i));
  const integer = bits > 0 && bits <= 24 ? integerReader(channels, bits) : null;
  if (bits > 0 && !integer) {
    throw new Error("the samples have changed");
  }
  const width = integer ? Math.ceil(bits / 8) : 4;
  const size = width * channels.length * sound.length;
  const view = new DataView(new ArrayBuffer(AU_HEADER_BYTES + size));
  const encoding = integer ? AU_INTEGERS[width] : AU_FLOAT;
  [AU_MAGIC, AU_HEADER_BYTES, size, encoding, sound.sampleRate, channels.length].forEach((word, i) =>
    view.setUint32(4 * i, word),
  );
  for (let n = 0, at = AU_HEADER_BYTES; n < sound.length; n++) {
    for (const samples of channels) {
      if (integer) {
        for (let byte = 0, word = integer(samples[n]); byte < width; byte++) {
          view.setInt8(at + byte, word >> (24 - 8 * byte));
        }
      } else {
        view.setFloat32(at, samples[n]);
      }
      at += width;
    }
  }
  return { file: view.buffer, isExact: integer !== null };
}

/**
 * decodeAudioData() resamples to the rate of its context, so that is given the file's own.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {Promise<{file: ArrayBuffer, isExact: boolean, note: string} | null>}
 */
export async function decodeAudio(bytes) {
  try {
    const { fs, bits = 0, count = 0 } = statedFormat(bytes);
    const sound = await new OfflineAudioContext(1, 1, fs).decodeAudioData(bytes.buffer);
    if (4 * sound.length * sound.numberOfChannels > MOST_BYTES) {
      return null;
    }
    const { file, isExact } = auFile(sound, bits);
    const cut = `the file is damaged or cut short: it holds ${sound.length} of its ${count} samples`;
    const inexact = `the browser decoded it, at the ${fs} Hz that it states; its ends may differ in another`;
    return { file, isExact, note: sound.length < count ? cut : isExact ? "" : inexact };
  } catch {
    return null; // the engine words the refusal
  }
}
