// RFC 9639, section 9.1.
import type { Stream } from './metadata.ts';

export interface FrameHeader {
  /** Of the header itself. */
  bytes: number;
  /** The number of its first sample, as the stream counts. */
  first: number;
  blockSize: number;
  assignment: number;
}

export const LONGEST_HEADER = 16;

const BITS = [0, 8, 12, -1, 16, 20, 24, 32];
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

/** The header at `at`, if one that fits the stream is there. Audio data can mimic one, so only decoding proves it. */
export function parseFrameHeader(bytes: Buffer, at: number, stream: Stream): FrameHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xfe) !== 0xf8) return undefined;
  const [sizeCode, rateCode, assignment] = [bytes[at + 2] >> 4, bytes[at + 2] & 15, bytes[at + 3] >> 4];
  const { channels, bits } = stream.format;
  if (sizeCode === 0 || rateCode === 15 || assignment >= MOST_ASSIGNMENTS) return undefined;
  if ((assignment < 8 ? assignment + 1 : 2) !== channels || (BITS[(bytes[at + 3] >> 1) & 7] || bits) !== bits)
    return undefined;

  // The number is coded as UTF-8 is, with up to 36 bits.
  const leadingOnes = Math.clz32(~bytes[at + 4] << 24);
  if (leadingOnes === 1 || leadingOnes > 7) return undefined;
  let number = bytes[at + 4] & (0x7f >> leadingOnes);
  let end = at + 5;
  for (let left = leadingOnes - 1; left > 0; left--) number = number * 64 + (bytes[end++] & 63);

  const blockSize = blockSizeOf(sizeCode, bytes, end);
  if (sizeCode === 6 || sizeCode === 7) end += sizeCode - 5;
  if (rateCode >= 12) end += rateCode === 12 ? 1 : 2;
  if (crc8(bytes, at, end) !== bytes[end]) return undefined;
  const isTimed = (bytes[at + 1] & 1) === 1;
  return { bytes: end + 1 - at, first: isTimed ? number : number * stream.blockSize, blockSize, assignment };
}
