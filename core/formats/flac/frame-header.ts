// RFC 9639, section 9.1.
import type { PcmFormat } from '../../audio.ts';

/** What is needed to read a stream's frames. */
export interface FrameStream {
  format: Pick<PcmFormat, 'rate' | 'channels' | 'bits'>;
  /** The samples that a frame's number counts, where the frame does not say that it counts single ones. */
  blockSize: number;
  /** The rate that the frames state. An edited header may give another. */
  frameRate?: number;
  audioStart: number;
  /** 0 where the encoder did not know. */
  statedFrames: number;
}

export interface FrameHeader {
  /** Of the header itself. */
  bytes: number;
  /** The number of its first sample, as the stream counts. */
  first: number;
  blockSize: number;
  assignment: number;
  /** Its own, which should be the stream's. */
  format: FrameStream['format'];
}

export const LONGEST_HEADER = 16;

const BITS = [0, 8, 12, -1, 16, 20, 24, 32];
const RATES = [0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000];
const MOST_ASSIGNMENTS = 11;

function crc8(bytes: Buffer, from: number, to: number): number {
  let crc = 0;
  for (let i = from; i < to; i++) {
    crc ^= bytes[i];
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 0x107 : 0);
  }
  return crc;
}

function blockSizeOf(code: number, bytes: Buffer, at: number): number {
  if (code === 6) return bytes[at] + 1;
  if (code === 7) return (bytes[at] << 8) + bytes[at + 1] + 1;
  if (code === 1) return 192;
  return code < 6 ? 144 << code : 1 << code;
}

function rateOf(code: number, bytes: Buffer, at: number): number {
  if (code < 12) return RATES[code];
  return code === 12 ? 1000 * bytes[at] : ((bytes[at] << 8) + bytes[at + 1]) * (code === 14 ? 10 : 1);
}

export function fitsStream({ format }: FrameHeader, stream: FrameStream): boolean {
  const { channels, bits, rate } = stream.format;
  return format.channels === channels && format.bits === bits && format.rate === (stream.frameRate ?? rate);
}

/** The header at `at`, if one is there. Audio data can mimic one, so only decoding proves it. */
export function parseFrameHeader(bytes: Buffer, at: number, stream: FrameStream): FrameHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xfe) !== 0xf8) return undefined;
  const [sizeCode, rateCode, assignment] = [bytes[at + 2] >> 4, bytes[at + 2] & 15, bytes[at + 3] >> 4];
  const bits = BITS[(bytes[at + 3] >> 1) & 7] || stream.format.bits;
  if (sizeCode === 0 || rateCode === 15 || assignment >= MOST_ASSIGNMENTS || bits < 1) return undefined;

  // The number is coded as UTF-8 is, with up to 36 bits.
  const leadingOnes = Math.clz32(~bytes[at + 4] << 24);
  if (leadingOnes === 1 || leadingOnes > 7) return undefined;
  let number = bytes[at + 4] & (0x7f >> leadingOnes);
  let end = at + 5;
  for (let left = leadingOnes - 1; left > 0; left--) number = number * 64 + (bytes[end++] & 63);

  const blockSize = blockSizeOf(sizeCode, bytes, end);
  if (sizeCode === 6 || sizeCode === 7) end += sizeCode - 5;
  const rate = rateOf(rateCode, bytes, end) || stream.format.rate;
  if (rateCode >= 12) end += rateCode === 12 ? 1 : 2;
  if (crc8(bytes, at, end) !== bytes[end]) return undefined;
  const isTimed = (bytes[at + 1] & 1) === 1;
  const format = { rate, channels: assignment < 8 ? assignment + 1 : 2, bits };
  return { format, bytes: end + 1 - at, first: isTimed ? number : number * stream.blockSize, blockSize, assignment };
}
