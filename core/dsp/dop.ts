/** DSD over PCM, by the DoP open standard 1.1. A word is a 24-bit sample at the top of an Int32: marker, older byte, newer byte. */

const PLAIN_MARKER = 0x05;
/** Section 3: a pair of link channels carries one channel of DSD, the older 16 bits on the lower one. */
const PAIR_MARKER = 0x06;

export const DOP_LOCK_FRAMES = 32;

/** The DSD frames (bytes of each channel) in one frame of the link. */
export function dopFrameSpan(pairs: boolean): number {
  return pairs ? 4 : 2;
}

/** Stamps markers from one counter, so that no cut of the stream into blocks can upset their alternation. */
export class DopSender {
  readonly #channels: number;
  readonly #wordsPerChannel: number;
  #marker: number;

  constructor(dsdChannels: number, pairs = false) {
    this.#channels = dsdChannels;
    this.#wordsPerChannel = dopFrameSpan(pairs) / 2;
    this.#marker = (pairs ? PAIR_MARKER : PLAIN_MARKER) << 24;
  }

  /** `dsd` must fill whole link frames: see `dopFrameSpan`. */
  pack(dsd: Uint8Array, words: Int32Array = new Int32Array(dsd.length / 2)): Int32Array {
    const channels = this.#channels;
    const stride = 2 * channels * this.#wordsPerChannel;
    if (dsd.length % stride !== 0) throw new RangeError('DoP needs whole link frames');
    let marker = this.#marker;
    let word = 0;
    for (let frame = 0; frame < dsd.length; frame += stride) {
      for (let channel = 0; channel < channels; channel++) {
        for (let at = frame + channel; at < frame + stride; at += 2 * channels) {
          words[word++] = marker | (dsd[at] << 16) | (dsd[at + channels] << 8);
        }
      }
      marker ^= 0xff000000;
    }
    this.#marker = marker;
    return words;
  }
}

/** The DSD in whole link frames, whatever their markers. */
export function unpackDop(words: Int32Array, linkChannels: number, pairs: boolean): Uint8Array {
  const channels = pairs ? linkChannels / 2 : linkChannels;
  const stride = 2 * linkChannels;
  const dsd = new Uint8Array(words.length * 2);
  let word = 0;
  for (let frame = 0; frame < dsd.length; frame += stride) {
    for (let channel = 0; channel < channels; channel++) {
      for (let at = frame + channel; at < frame + stride; at += 2 * channels) {
        dsd[at] = words[word] >> 16;
        dsd[at + channels] = words[word++] >> 8;
      }
    }
  }
  return dsd;
}

/** The marker that every channel of the frame at `start` carries, or 0 if they are not all marked alike. */
export function frameMarker(words: Int32Array, start: number, linkChannels: number): number {
  const marker = words[start] >>> 24;
  for (let channel = 1; channel < linkChannels; channel++) if (words[start + channel] >>> 24 !== marker) return 0;
  const known = Math.min(marker, marker ^ 0xff);
  return known === PLAIN_MARKER || (known === PAIR_MARKER && linkChannels % 2 === 0) ? marker : 0;
}

/** Section 4: it locks after 32 frames marked on all channels, and drops at the first missing marker. */
export class DopReceiver {
  /** How often the lock has been lost. */
  drops = 0;
  readonly #linkChannels: number;
  #lastMarker = 0;
  #markedFrames = 0;

  constructor(linkChannels: number) {
    this.#linkChannels = linkChannels;
  }

  get locked(): boolean {
    return this.#markedFrames >= DOP_LOCK_FRAMES;
  }

  get pairs(): boolean {
    return this.#lastMarker === PAIR_MARKER || this.#lastMarker === (PAIR_MARKER ^ 0xff);
  }

  /** Gives the DSD of the frames that arrive under lock, from the one that completes it. */
  receive(words: Int32Array): Uint8Array {
    const channels = this.#linkChannels;
    const dsd = new Uint8Array(words.length * 2);
    let length = 0;
    let lockStart = 0;
    const deliverUpTo = (end: number): void => {
      dsd.set(unpackDop(words.subarray(lockStart, end), channels, this.pairs), length);
      length += (end - lockStart) * 2;
    };
    for (let frame = 0; frame < words.length; frame += channels) {
      const marker = frameMarker(words, frame, channels);
      if (marker !== 0 && marker === (this.#lastMarker ^ 0xff)) {
        if (++this.#markedFrames === DOP_LOCK_FRAMES) lockStart = frame;
      } else {
        if (this.locked) {
          deliverUpTo(frame);
          this.drops++;
        }
        this.#markedFrames = marker === 0 ? 0 : 1;
      }
      this.#lastMarker = marker;
    }
    if (this.locked) deliverUpTo(words.length);
    return dsd.subarray(0, length);
  }
}
