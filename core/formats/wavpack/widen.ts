// The coder works on at most 24 bits. Wider integers and floats keep the rest in a plain stream of low bits.
import { Bits } from './bits.ts';
import { type Block, DamagedBlock, FLAG, PART, requiredPart } from './block.ts';

const FLOAT_FILL = { ones: 1, allSame: 2, sent: 4, zerosSent: 8, signedZeros: 16 };
const MANTISSA = 0x7f_ffff;

interface LowBits {
  bits: Bits;
  crc: number;
  /** Newer encoders leave out bits that are zero throughout, and start the stream by saying which. */
  trimmed: boolean;
}

function lowBitsOf({ parts }: Block): LowBits | undefined {
  const part = parts.get(PART.trimmedLowBits) ?? parts.get(PART.lowBits);
  if (!part || part.length < 4) return undefined;
  return { bits: new Bits(part.subarray(4)), crc: part.readInt32LE(), trimmed: parts.has(PART.trimmedLowBits) };
}

function checkLowBits(low: LowBits | undefined, crc: number): void {
  if (low && low.crc !== crc) throw new DamagedBlock('a WavPack block fails the CRC of its low bits');
}

export function storedBits({ flags }: Block): number {
  return 8 * ((flags & 3) + 1);
}

/** How many of the lowest stored bits are unused. */
export function unusedBits({ flags }: Block): number {
  return (flags >> 13) & 31;
}

/** Puts back the low bits that were sent apart, and those that were all zeros, all ones or copies. Gives the shift still owed. */
function restoreLowBits(block: Block, samples: Int32Array, lossy: boolean): number {
  const [sent, zeros, ones, copies] = requiredPart(block, PART.integerInfo, 4);
  const low = lowBitsOf(block);
  if (!low && sent > 0) return sent + zeros + ones + copies;
  const redundant = zeros || ones || copies;
  // Lossy 32-bit audio may overshoot, so up to a byte is left as headroom for the clipping that follows.
  const owed = !low && lossy && storedBits(block) === 32 ? Math.min(redundant, Math.max(0, 8 - unusedBits(block))) : 0;
  const filled = redundant - owed;
  const widest = (low?.trimmed && low.bits.read(5)) || Infinity;
  let crc = -1;
  for (let at = 0; at < samples.length; at++) {
    let sample = samples[at];
    if (low) {
      const count = Math.max(0, Math.min(sent & 31, widest - (32 - Math.clz32(sample ^ (sample >> 31)))));
      sample = ((sample << count) | low.bits.read(count)) << (sent - count);
    }
    const fill = zeros ? 0 : ones ? 1 : sample & 1;
    samples[at] = sample = (sample << filled) | (-fill & ((1 << filled) - 1));
    crc = (Math.imul(crc, 9) + (sample & 0xffff) * 3 + (sample >>> 16)) | 0;
  }
  checkLowBits(low, crc);
  return owed;
}

/** Works in place, and leaves the samples at the top of 32 bits. */
export function toIntegers(block: Block, samples: Int32Array, lossy: boolean): Int32Array {
  const owed = block.flags & FLAG.wideIntegers ? restoreLowBits(block, samples, lossy) : 0;
  const shift = Math.min(31, 32 - storedBits(block) + unusedBits(block) + owed);
  const highest = 0x7fff_ffff >> shift;
  for (let at = 0; at < samples.length; at++)
    samples[at] = (lossy ? Math.max(~highest, Math.min(highest, samples[at])) : samples[at]) << shift;
  return samples;
}

/** Floats are coded as integers on the scale of the block's largest exponent. */
export function toFloats(block: Block, samples: Int32Array): Float64Array {
  const [fill, shift, topExponent, unityExponent] = requiredPart(block, PART.floatInfo, 4);
  const low = lowBitsOf(block);
  const bits = low?.bits ?? new Bits(Buffer.alloc(0));
  const leastZeros = low?.trimmed ? bits.read(5) : 0;
  const mostSent = (low?.trimmed && bits.read(5)) || Infinity;

  /** A sample too small for the scale is sent whole. */
  function tinyFloat(): number {
    if (!(fill & FLOAT_FILL.zerosSent)) return 0;
    if (!bits.read(1)) return fill & FLOAT_FILL.signedZeros ? bits.read(1) << 31 : 0;
    return bits.read(23) | (topExponent >= 25 ? bits.read(8) << 23 : 0) | (bits.read(1) << 31);
  }

  function lostBits(count: number): number {
    if (fill & FLOAT_FILL.ones || (fill & FLOAT_FILL.allSame && bits.read(1))) return (1 << count) - 1;
    const sent = fill & FLOAT_FILL.sent ? Math.max(0, Math.min(count - leastZeros, mostSent)) : 0;
    return bits.read(sent) << (count - sent);
  }

  function unsignedFloat(magnitude: number): number {
    if (low && magnitude === 1 << 24) return (255 << 23) | (bits.read(1) ? bits.read(23) : 0);
    const room = Math.clz32(magnitude) - 8;
    if (room < 0) return ((topExponent - room) << 23) | ((magnitude >>> -room) & MANTISSA);
    const count = Math.max(0, Math.min(room, topExponent - 1));
    const mantissa = (magnitude << count) | (count > 0 ? lostBits(count) : 0);
    return (Math.max(0, topExponent - room) << 23) | (mantissa & MANTISSA);
  }

  let crc = -1;
  for (let at = 0; at < samples.length; at++) {
    const sample = samples[at] << shift;
    const float = sample === 0 ? tinyFloat() : (sample & (1 << 31)) | unsignedFloat(Math.abs(sample));
    samples[at] = float;
    crc = (Math.imul(crc, 27) + (float & MANTISSA) * 9 + ((float >>> 23) & 255) * 3 + (float >>> 31)) | 0;
  }
  checkLowBits(low, crc);

  const scale = 2 ** (127 - unityExponent);
  const floats = new Float64Array(new Float32Array(samples.buffer, samples.byteOffset, samples.length));
  for (let at = 0; at < floats.length; at++) floats[at] *= scale;
  return floats;
}
