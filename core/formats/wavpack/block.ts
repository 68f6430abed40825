// A WavPack block (WavPack 4 & 5 File Format): a 32-byte header, then parts. It holds one channel or two. Little-endian.

export const HEADER_BYTES = 32;
export const SIGNATURE = 'wvpk';
const LARGEST_BLOCK_BYTES = 1 << 21;
const MOST_BLOCK_FRAMES = 1 << 18;

export const FLAG = {
  mono: 0x4,
  hybrid: 0x8,
  midSide: 0x10,
  crossCorrected: 0x20,
  shapedNoise: 0x40,
  float: 0x80,
  wideIntegers: 0x100,
  rateFollowsLevel: 0x200,
  balancedNoise: 0x400,
  firstOfGroup: 0x800,
  lastOfGroup: 0x1000,
  checksummed: 0x1000_0000,
  recursiveShaping: 0x2000_0000,
  sameOnBothSides: 0x4000_0000,
  dsd: 0x8000_0000,
} as const;

export const PART = {
  terms: 0x02,
  weights: 0x03,
  history: 0x04,
  medians: 0x05,
  hybrid: 0x06,
  shaping: 0x07,
  floatInfo: 0x08,
  integerInfo: 0x09,
  residuals: 0x0a,
  corrections: 0x0b,
  lowBits: 0x0c,
  channels: 0x0d,
  dsd: 0x0e,
  riffTrailer: 0x22,
  otherTrailer: 0x24,
  rate: 0x27,
  trimmedLowBits: 0x2c,
  checksum: 0x2f,
} as const;

/** Its message says what is wrong with the block. */
export class DamagedBlock extends Error {}

export interface BlockHeader {
  bytes: number;
  version: number;
  /** Of the whole file, in its first block, unless the encoder did not know. */
  totalFrames?: number;
  start: number;
  frames: number;
  flags: number;
  /** Of the decoded samples. */
  crc: number;
}

export interface Block extends BlockHeader {
  parts: Map<number, Buffer>;
}

export function parseHeader(bytes: Buffer): BlockHeader | undefined {
  if (bytes.length < HEADER_BYTES || bytes.toString('latin1', 0, 4) !== SIGNATURE) return undefined;
  const total = bytes.readUInt32LE(12);
  const header = {
    bytes: bytes.readUInt32LE(4) + 8,
    version: bytes.readUInt16LE(8),
    totalFrames: total === 0xffff_ffff ? undefined : total + bytes[11] * 0xffff_ffff,
    start: bytes.readUInt32LE(16) + bytes[10] * 2 ** 32,
    frames: bytes.readUInt32LE(20),
    flags: bytes.readUInt32LE(24),
    crc: bytes.readInt32LE(28),
  };
  const fits =
    header.bytes >= HEADER_BYTES && header.bytes <= LARGEST_BLOCK_BYTES && header.frames <= MOST_BLOCK_FRAMES;
  return fits && header.version >= 0x402 && header.version <= 0x410 ? header : undefined;
}

function checksumHolds(covered: Buffer, stored: Buffer): boolean {
  let sum = -1;
  for (let at = 0; at < covered.length; at += 2) sum = (sum * 3 + (covered[at] | (covered[at + 1] << 8))) | 0;
  if (stored.length === 2) return stored.readUInt16LE() === ((sum ^ (sum >>> 16)) & 0xffff);
  return stored.length === 4 && stored.readInt32LE() === sum;
}

/** Undefined unless the parts fill the block exactly and its checksum, where it has one, holds. */
export function parseBlock(header: BlockHeader, bytes: Buffer): Block | undefined {
  const parts = new Map<number, Buffer>();
  let verified = !(header.flags & FLAG.checksummed);
  let at = HEADER_BYTES;
  while (at < header.bytes) {
    const [isLarge, isOdd, id] = [bytes[at] & 0x80, bytes[at] & 0x40, bytes[at] & 0x3f];
    const start = at + (isLarge ? 4 : 2);
    if (start > bytes.length) return undefined;
    const end = start + 2 * bytes.readUIntLE(at + 1, isLarge ? 3 : 1);
    const part = bytes.subarray(start, isOdd ? end - 1 : end);
    if (id === PART.checksum && !parts.has(id)) verified = checksumHolds(bytes.subarray(0, at), part);
    parts.set(id, part);
    at = end;
  }
  return verified && at === bytes.length && at === header.bytes ? { ...header, parts } : undefined;
}

export function requiredPart(block: Block, id: number, leastBytes: number): Buffer {
  const part = block.parts.get(id);
  if (!part || part.length < leastBytes) throw new DamagedBlock('a WavPack block lacks one of its parts');
  return part;
}

export function channelsOf(block: Block): number {
  return block.flags & FLAG.mono ? 1 : 2;
}

/** A stereo block whose sides are the same stores only one. */
export function codedChannelsOf(block: Block): number {
  return block.flags & (FLAG.mono | FLAG.sameOnBothSides) ? 1 : 2;
}

export function checkCrc(samples: Int32Array | Uint8Array, stored: number): void {
  let crc = -1;
  for (let at = 0; at < samples.length; at++) crc = (crc * 3 + samples[at]) | 0;
  if (crc !== stored) throw new DamagedBlock('a WavPack block fails its CRC');
}
