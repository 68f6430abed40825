import { dopFrameSpan, DopSender } from '../dsp/dop.ts';
import { createStereoDopPacker } from '../dsp/stereo-dop.ts';
import type { SampleEncoding, Wire } from './types.ts';

export const SAMPLE_BYTES: Record<SampleEncoding, number> = {
  s16: 2,
  s24: 3,
  s32: 4,
  'dsd-u8': 1,
  'dsd-u16le': 2,
  'dsd-u16be': 2,
  'dsd-u32le': 4,
  'dsd-u32be': 4,
};

/** The last step before a Sink. One encoder serves a whole stream, so its DoP markers never break. */
export interface WireEncoder {
  /** The frames of audio in one frame of the link. `encode` takes only multiples of it. */
  readonly span: number;
  /** The result lasts until the next call. */
  encode(samples: Uint8Array | Int32Array): Uint8Array;
}

/** Gives memory of any length, and the same memory each time that it is large enough. */
function reusableBytes(): (length: number) => Uint8Array {
  let memory = new Uint8Array(0);
  return (length) => (length <= memory.length ? memory : (memory = new Uint8Array(length))).subarray(0, length);
}

/** Four samples of 24 bits make three whole words. Gives how many samples it has packed. */
function packFours(words: Int32Array, bytes: Uint8Array): number {
  const count = words.length & ~3;
  const packed = new Int32Array(bytes.buffer, bytes.byteOffset, (count / 4) * 3);
  for (let word = 0, at = 0; word < count; word += 4, at += 3) {
    const second = words[word + 1] >>> 8;
    const third = words[word + 2] >>> 8;
    packed[at] = (words[word] >>> 8) | (second << 24);
    packed[at + 1] = (second >> 8) | (third << 16);
    packed[at + 2] = (third >> 16) | (words[word + 3] & ~0xff);
  }
  return count;
}

function packWords(words: Int32Array, width: number, bytes: Uint8Array): Uint8Array {
  if (width === 4) bytes.set(new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
  else {
    const done = width === 3 ? packFours(words, bytes) : 0;
    for (let word = done, at = done * width; word < words.length; word++) {
      const value = words[word];
      if (width === 3) bytes[at++] = value >> 8;
      bytes[at++] = value >> 16;
      bytes[at++] = value >> 24;
    }
  }
  return bytes;
}

/** Moves DSD between Onebit's interleaving, a byte at a time, and a native format's, a word at a time. */
export function regroupDsd(
  from: Uint8Array,
  channels: number,
  encoding: SampleEncoding,
  to: 'words' | 'bytes',
  result: Uint8Array = new Uint8Array(from.length),
): Uint8Array {
  const width = SAMPLE_BYTES[encoding];
  const stride = width * channels;
  for (let channel = 0; channel < channels; channel++) {
    for (let age = 0; age < width; age++) {
      const inBytes = age * channels + channel;
      const inWords = channel * width + (encoding.endsWith('le') ? width - 1 - age : age);
      const [source, target] = to === 'words' ? [inBytes, inWords] : [inWords, inBytes];
      for (let frame = 0; frame < from.length; frame += stride) result[frame + target] = from[frame + source];
    }
  }
  return result;
}

export function createWireEncoder(wire: Wire, encoding: SampleEncoding): WireEncoder {
  const width = SAMPLE_BYTES[encoding];
  if (encoding.startsWith('dsd') !== (wire.mode === 'native') || width * 8 < wire.bits) {
    throw new RangeError(`${encoding} cannot carry ${wire.bits}-bit ${wire.mode}`);
  }
  const [output, scratch] = [reusableBytes(), reusableBytes()];
  const pack = (words: Int32Array): Uint8Array => packWords(words, width, output(words.length * width));
  if (wire.mode === 'pcm') return { span: 1, encode: (samples) => pack(samples as Int32Array) };
  if (wire.mode === 'native') {
    return {
      span: width,
      encode: (dsd) => regroupDsd(dsd as Uint8Array, wire.channels, encoding, 'words', output(dsd.length)),
    };
  }
  const pairs = wire.mode === 'dop-pair';
  if (!pairs && wire.channels === 2) {
    const packStereo = createStereoDopPacker(width);
    return { span: 2, encode: (dsd) => packStereo(dsd as Uint8Array, output((dsd.length / 2) * width)) };
  }
  const sender = new DopSender(pairs ? wire.channels / 2 : wire.channels, pairs);
  const wordsFor = ({ length }: Uint8Array | Int32Array): Int32Array =>
    new Int32Array(scratch(2 * length).buffer, 0, length / 2);
  return { span: dopFrameSpan(pairs), encode: (dsd) => pack(sender.pack(dsd as Uint8Array, wordsFor(dsd))) };
}
