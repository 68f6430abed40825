// Sony's DSF File Format Specification 1.01. Little-endian; a chunk's size includes its 12-byte header.
import type { DsdFormat, Speaker } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { cutOffWarning, leftOutWarning } from '../faults.ts';
import { checkedDsdFormat } from '../dsd-format.ts';
import { id3Length } from '../tags/id3.ts';

export const FILE_SIZE_FIELD = 12;
export const TAG_POINTER_FIELD = 20;
const FMT_CHUNK = 28;
const FMT_BYTES = 52;
const CHUNK_HEADER_BYTES = 12;
const USUAL_BLOCK_BYTES = 4096;
const LARGEST_BLOCK_BYTES = 1 << 20;

/** Every other channel type is the usual order for its count. */
const UNUSUAL_CHANNEL_TYPES: Record<number, Speaker[]> = { 5: ['FL', 'FR', 'C', 'LFE'] };

export interface DsfLayout {
  format: DsdFormat;
  lsbFirst: boolean;
  /** Channels take turns in blocks of this size. */
  blockBytes: number;
  audioStart: number;
  /** Those that are whole in the file. */
  frames: number;
  tagStart?: number;
  warnings: string[];
}

async function firstId3(file: ByteFile, positions: number[]): Promise<number | undefined> {
  for (const position of new Set(positions)) if (id3Length(await file.read(position, 10)) > 0) return position;
  return undefined;
}

function wholeFrames(audioBytes: number, blockBytes: number, channels: number): number {
  const groupBytes = blockBytes * channels;
  const inLastChannel = Math.max(0, (audioBytes % groupBytes) - (groupBytes - blockBytes));
  return Math.floor(audioBytes / groupBytes) * blockBytes + inLastChannel;
}

export async function readDsfLayout(file: ByteFile): Promise<DsfLayout> {
  const { path } = file;
  const damaged = (cause: string): OnebitError => new OnebitError('damaged', `${path}: ${cause}`);
  const header = await file.read(0, FMT_CHUNK + FMT_BYTES);
  const long = (at: number, bytes = header): number => bytes.readUInt32LE(at) + 2 ** 32 * bytes.readUInt32LE(at + 4);
  if (header.toString('latin1', 0, 4) !== 'DSD ') throw new OnebitError('unsupported', `${path}: it is not a DSF file`);
  if (header.length < FMT_CHUNK + FMT_BYTES) throw damaged('the file is cut off inside its DSF header');
  if (header.toString('latin1', FMT_CHUNK, FMT_CHUNK + 4) !== 'fmt ') throw damaged('its DSF format chunk is missing');

  const [formatId, channelType, channels, rate, bitsPerSample] = [44, 48, 52, 56, 60].map((at) =>
    header.readUInt32LE(at),
  );
  if (formatId !== 0) throw new OnebitError('unsupported', `${path}: its DSF format ${formatId} is not plain DSD`);
  const format = checkedDsdFormat(path, rate, channels, UNUSUAL_CHANNEL_TYPES[channelType]);
  if (bitsPerSample !== 1 && bitsPerSample !== 8) throw damaged(`its header gives ${bitsPerSample} bits a sample`);
  const blockBytes = header.readUInt32LE(72) || USUAL_BLOCK_BYTES;
  if (blockBytes > LARGEST_BLOCK_BYTES) throw damaged(`its header gives blocks of ${blockBytes} bytes`);

  const dataChunk = FMT_CHUNK + Math.max(FMT_BYTES, long(FMT_CHUNK + 4));
  const dataHeader = await file.read(dataChunk, CHUNK_HEADER_BYTES);
  if (dataHeader.length < CHUNK_HEADER_BYTES || dataHeader.toString('latin1', 0, 4) !== 'data')
    throw damaged('its DSF audio chunk is missing');
  const audioStart = dataChunk + CHUNK_HEADER_BYTES;

  // Tag editors leave any of the sizes wrong, so the tag is looked for wherever one of them points.
  const claimedFrames = Math.floor(long(64) / 8);
  const endByCount = audioStart + Math.ceil(claimedFrames / blockBytes) * blockBytes * channels;
  const endByChunk = dataChunk + long(4, dataHeader);
  const places = [long(TAG_POINTER_FIELD), endByChunk, endByCount].filter((position) => position >= audioStart);
  const tagStart = await firstId3(file, places);

  let audioEnd = tagStart ?? file.size;
  if (endByCount > audioEnd && endByChunk > audioStart) audioEnd = Math.min(audioEnd, endByChunk);
  const inChunk = wholeFrames(Math.max(0, Math.min(audioEnd, endByChunk) - audioStart), blockBytes, channels);
  const holdsMore =
    inChunk > claimedFrames + blockBytes && (await file.read(endByCount, 64)).some((byte) => byte !== 0);
  // Then the count was never filled in, or has overflowed 32 bits.
  const isCountShort = holdsMore && (claimedFrames === 0 || (inChunk - claimedFrames) % 2 ** 29 < blockBytes);
  const frames = isCountShort
    ? inChunk
    : Math.min(claimedFrames, wholeFrames(audioEnd - audioStart, blockBytes, channels));
  const warnings = frames < claimedFrames ? [cutOffWarning(path, (frames * 8) / format.rate)] : [];
  if (holdsMore && !isCountShort) warnings.push(leftOutWarning(path, ((inChunk - frames) * 8) / format.rate));
  return { format, lsbFirst: bitsPerSample === 1, blockBytes, audioStart, frames, tagStart, warnings };
}
