// The headers and seek table of Monkey's Audio. The format has no specification but its reference program.
import type { PcmFormat } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { cutOffWarning } from '../faults.ts';
import { pcmFormat } from '../pcm-format.ts';
import { skipLeadingId3 } from '../tags/id3.ts';

/** The format's own "frames" are called blocks here, as a frame is one sample of each channel. */
export interface ApeStream {
  format: PcmFormat;
  version: number;
  /** From 1, for "fast", to 5, for "insane". */
  level: number;
  blockFrames: number;
  /** Where each block that the file holds starts, and then where the last ends. */
  bounds: number[];
  frames: number;
  warnings: string[];
}

interface Header {
  level: number;
  flags: number;
  rate: number;
  channels: number;
  bits: number;
  blockFrames: number;
  lastBlockFrames: number;
  blocks: number;
  tableAt: number;
  /** Of all the blocks together, where the header says. */
  audioBytes?: number;
}

const OLDEST_VERSION = 3950;
const FIRST_WITH_DESCRIPTOR = 3980;
const FLAG = { bits8: 1, peak: 4, bits24: 8, tableLength: 16, noWavHeader: 32, float: 4096 };
/** The longest that the encoder makes, at its highest level. */
const MOST_BLOCK_FRAMES = 16 * 73728;
const MOST_BLOCKS = 1_000_000;

async function bytesAt(file: ByteFile, position: number, length: number): Promise<Buffer> {
  const bytes = await file.read(position, length);
  if (bytes.length < length) throw new OnebitError('damaged', `${file.path}: it is cut off before its audio starts`);
  return bytes;
}

async function readHeader(file: ByteFile, start: number): Promise<Header> {
  const descriptor = await bytesAt(file, start, 32);
  const headerAt = start + descriptor.readUInt32LE(8);
  const header = await bytesAt(file, headerAt, 24);
  return {
    level: header.readUInt16LE(0),
    flags: header.readUInt16LE(2),
    blockFrames: header.readUInt32LE(4),
    lastBlockFrames: header.readUInt32LE(8),
    blocks: header.readUInt32LE(12),
    bits: header.readUInt16LE(16),
    channels: header.readUInt16LE(18),
    rate: header.readUInt32LE(20),
    tableAt: headerAt + descriptor.readUInt32LE(12),
    audioBytes: descriptor.readUIntLE(24, 6),
  };
}

async function readOldHeader(file: ByteFile, start: number): Promise<Header> {
  const header = await bytesAt(file, start, 32);
  const flags = header.readUInt16LE(8);
  const optionalBytes = (flags & FLAG.peak ? 4 : 0) + (flags & FLAG.tableLength ? 4 : 0);
  return {
    level: header.readUInt16LE(6),
    flags,
    channels: header.readUInt16LE(10),
    rate: header.readUInt32LE(12),
    bits: flags & FLAG.bits8 ? 8 : flags & FLAG.bits24 ? 24 : 16,
    blockFrames: 4 * 73728,
    blocks: header.readUInt32LE(24),
    lastBlockFrames: header.readUInt32LE(28),
    tableAt: start + 32 + optionalBytes + (flags & FLAG.noWavHeader ? 0 : header.readUInt32LE(16)),
  };
}

function check(path: string, { level, flags, bits, blockFrames, lastBlockFrames, blocks }: Header): void {
  if (flags & FLAG.float)
    throw new OnebitError('unsupported', `${path}: it is Monkey's Audio in floating point, which Onebit cannot decode`);
  if (blocks === 0)
    throw new OnebitError('damaged', `${path}: it holds no audio, as if its encoding was never finished`);
  if (blocks > MOST_BLOCKS || blockFrames > MOST_BLOCK_FRAMES)
    throw new OnebitError(
      'limit',
      `${path}: its header gives ${blocks} frames of ${blockFrames} samples, past the limit`,
    );
  const isKnown = [1000, 2000, 3000, 4000, 5000].includes(level) && [8, 16, 24, 32].includes(bits);
  if (!isKnown || lastBlockFrames < 1 || lastBlockFrames > blockFrames)
    throw new OnebitError('damaged', `${path}: its Monkey's Audio header is damaged`);
}

/** The table has 32 bits to an entry, which wrap in a file of over 4 GB. */
async function readBounds(file: ByteFile, start: number, { tableAt, blocks, audioBytes }: Header): Promise<number[]> {
  const table = await bytesAt(file, tableAt, 4 * blocks);
  const bounds: number[] = [];
  for (let block = 0, base = start; block < blocks; block++) {
    const entry = table.readUInt32LE(4 * block);
    if (base + entry < bounds[block - 1] && base + entry + 2 ** 32 < file.size) base += 2 ** 32;
    bounds.push(base + entry);
  }
  bounds.push(audioBytes ? bounds[0] + audioBytes : file.size);
  // The encoder ends with a spare word or two, which a file can do without.
  if (bounds[blocks] <= file.size + 8) bounds[blocks] = Math.min(bounds[blocks], file.size);
  return bounds.slice(0, bounds.findLastIndex((bound) => bound <= file.size) + 1);
}

/** Undefined for a version before 3.95. */
export async function readStream(file: ByteFile): Promise<ApeStream | undefined> {
  const start = await skipLeadingId3(file);
  const version = (await bytesAt(file, start, 6)).readUInt16LE(4);
  if (version < OLDEST_VERSION) return undefined;
  const header = await (version < FIRST_WITH_DESCRIPTOR ? readOldHeader : readHeader)(file, start);
  check(file.path, header);
  const { blockFrames, blocks, lastBlockFrames } = header;
  const format = pcmFormat(file.path, header, header.bits);
  const bounds = await readBounds(file, start, header);
  const whole = Math.max(0, bounds.length - 1);
  const frames = whole < blocks ? whole * blockFrames : (blocks - 1) * blockFrames + lastBlockFrames;
  const warnings = whole < blocks ? [cutOffWarning(file.path, frames / format.rate)] : [];
  return { format, version, level: header.level / 1000, blockFrames, bounds, frames, warnings };
}
