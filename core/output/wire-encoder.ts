import { dopFrameSpan, DopSender } from '../dsp/dop.ts';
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
  encode(samples: Uint8Array | Int32Array): Uint8Array;
}

function packWords(words: Int32Array, width: number): Uint8Array {
  if (width === 4) return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  const bytes = new Uint8Array(words.length * width);
  for (let word = 0, at = 0; word < words.length; word++) {
    if (width === 3) bytes[at++] = words[word] >> 8;
    bytes[at++] = words[word] >> 16;
    bytes[at++] = words[word] >> 24;
  }
  return bytes;
}

/** Moves DSD between Onebit's interleaving, a byte at a time, and a native format's, a word at a time. */
export function regroupDsd(
  from: Uint8Array,
  channels: number,
  encoding: SampleEncoding,
  to: 'words' | 'bytes',
): Uint8Array {
  const width = SAMPLE_BYTES[encoding];
  const stride = width * channels;
  const result = new Uint8Array(from.length);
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
  if (wire.mode === 'pcm') return { span: 1, encode: (samples) => packWords(samples as Int32Array, width) };
  if (wire.mode === 'native') {
    return { span: width, encode: (samples) => regroupDsd(samples as Uint8Array, wire.channels, encoding, 'words') };
  }
  const pairs = wire.mode === 'dop-pair';
  const sender = new DopSender(pairs ? wire.channels / 2 : wire.channels, pairs);
  return { span: dopFrameSpan(pairs), encode: (samples) => packWords(sender.pack(samples as Uint8Array), width) };
}
