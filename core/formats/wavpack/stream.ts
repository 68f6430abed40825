import { type AudioFormat, framesPerSecond } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { cutOffWarning } from '../faults.ts';
import { checkedDsdFormat } from '../dsd-format.ts';
import { LIMITS } from '../limits.ts';
import { floatFormat, pcmFormat, speakersOfMask } from '../pcm-format.ts';
import { findApeItems } from '../tags/ape.ts';
import { type Block, channelsOf, FLAG, PART } from './block.ts';
import { blockAt, firstGroup, type Group, lastGroup } from './groups.ts';
import { storedBits, unusedBits } from './widen.ts';

const RATES = [6000, 8000, 9600, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 64000, 88200, 96000, 192000];

export interface WavpackStream {
  format: AudioFormat;
  hybrid: boolean;
  /** The number that the blocks give the first frame. It is not 0 in a file that was cut out of another. */
  origin: number;
  frames: number;
  /** The byte after the last audio. */
  audioEnd: number;
  warnings: string[];
}

function channelsAndMask(block: Block): [number, number] {
  const part = block.parts.get(PART.channels);
  if (!part?.length) return [channelsOf(block), 0];
  if (part.length >= 6) return [(part.readUInt8(0) | ((part[2] & 15) << 8)) + 1, part.readUIntLE(3, 3)];
  return [part[0], part.length > 1 ? part.readUIntLE(1, part.length - 1) : 0];
}

function formatOf(path: string, block: Block): AudioFormat {
  const ratePart = block.parts.get(PART.rate);
  const hasOwnRate = ratePart && (ratePart.length === 3 || ratePart.length === 4);
  const rate = hasOwnRate ? ratePart.readUIntLE(0, ratePart.length) : (RATES[(block.flags >> 23) & 15] ?? 0);
  const [channels, mask] = channelsAndMask(block);
  const speakers = speakersOfMask(mask);
  if (block.flags & FLAG.dsd)
    return checkedDsdFormat(path, rate * 8 * 2 ** (block.parts.get(PART.dsd)?.[0] ?? 0), channels, speakers);
  if (block.flags & FLAG.float) return floatFormat(path, { rate, channels, speakers });
  return pcmFormat(path, { rate, channels, speakers }, storedBits(block) - unusedBits(block));
}

/** A file with no samples still has a block, which gives its format. */
async function emptyGroup(file: ByteFile): Promise<Group | undefined> {
  const block = await blockAt(file, 0);
  return block?.totalFrames === 0 ? { blocks: [block], start: 0, end: 0, next: 0 } : undefined;
}

export async function readStream(file: ByteFile): Promise<WavpackStream> {
  const { path } = file;
  const first = (await firstGroup(file, 0, Math.min(file.size, LIMITS.tagBytes))) ?? (await emptyGroup(file));
  if (!first && /^7776706b.{8}0[1-3]00/.test((await file.read(0, 10)).toString('hex')))
    throw new OnebitError('unsupported', `${path}: it was packed by WavPack 3 or older, which Onebit cannot decode`);
  if (!first) throw new OnebitError('damaged', `${path}: it holds no whole block of WavPack 4 or 5 audio`);
  const [block] = first.blocks;
  const format = formatOf(path, block);

  const tagStart = (await findApeItems(file))?.start ?? file.size;
  const last = await lastGroup(file, Math.max(0, tagStart - LIMITS.tagBytes), tagStart);
  // Only a file's true first block gives the length. Without it, the blocks that are left say where they lie.
  const claimed = first.start === 0 ? block.totalFrames : undefined;
  const whole = Math.max(first.end, last?.end ?? claimed ?? 0) - first.start;
  const frames = Math.min(whole, claimed || Infinity);
  return {
    format,
    hybrid: (block.flags & FLAG.hybrid) !== 0,
    origin: first.start,
    frames,
    audioEnd: last?.next ?? tagStart,
    warnings: frames < (claimed ?? 0) ? [cutOffWarning(path, frames / framesPerSecond(format))] : [],
  };
}
