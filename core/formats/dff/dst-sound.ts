import type { ByteFile } from '../byte-file.ts';
import { cutOffWarning } from '../faults.ts';
import { dstFrameBytes, type FrameStore, dstSource } from '../dst/source.ts';
import { readingAhead } from '../read-ahead.ts';
import type { OpenOptions } from '../types.ts';
import { type Chunk, chunkAfter, chunkAt, chunkBytes, named } from './chunks.ts';
import { type FrameFinder, INDEX_ENTRY_BYTES, indexedFrames, walkedFrames } from './dst-frames.ts';
import type { DffLayout } from './layout.ts';
import type { Sound } from './plain-sound.ts';

const CRC_BYTES = 4;
const QUICK_TO_COUNT_BYTES = 2 << 20;
/** Only digital silence shrinks further than this. */
const BEST_RATIO = 16;

function frameStore(file: ByteFile, count: number, find: FrameFinder, { onWarning }: OpenOptions): FrameStore {
  return {
    count,
    async read(index) {
      const chunk = await find(index);
      if (!chunk) return undefined;
      const bytes = await file.read(chunk.start, chunk.size);
      const next = await chunkAfter(file, chunk);
      const crc = await chunkBytes(file, next?.id === 'DSTC' ? next : undefined, CRC_BYTES);
      if (index === count - 1 && (next?.id === 'DSTC' ? await chunkAfter(file, next) : next)?.id === 'DSTF')
        onWarning?.(`${file.path}: it has more frames than its header counts, and they are left out`);
      return { bytes, crc: crc.length === CRC_BYTES ? crc.readUInt32BE() : undefined };
    },
  };
}

async function claimedCount(file: ByteFile, sound: Chunk): Promise<number> {
  const first = await chunkAt(file, sound.start);
  const info = await chunkBytes(file, first?.id === 'FRTE' ? first : undefined, 4);
  return info.length === 4 ? info.readUInt32BE() : 0;
}

export async function dstSound(plainFile: ByteFile, { format, sound, chunks }: DffLayout): Promise<Sound> {
  const file = readingAhead(plainFile);
  const frameBytes = dstFrameBytes(format);
  const largestFrame = frameBytes * format.channels * 2;
  const walk = walkedFrames(file, sound, largestFrame);
  const claimed = await claimedCount(plainFile, sound);

  // Counting reads the whole file, so the header of a large one is believed wherever it is likely.
  const index = named(chunks, 'DSTI');
  const ratio = (claimed * frameBytes * format.channels) / sound.size;
  const believable =
    sound.start + sound.size <= file.size &&
    (index?.size === claimed * INDEX_ENTRY_BYTES || sound.size > QUICK_TO_COUNT_BYTES) &&
    ratio > 0.9 &&
    ratio < BEST_RATIO;
  let count = believable ? claimed : 0;
  if (!believable) while (await walk.reaches(count)) count++;

  const frames = count * frameBytes;
  return {
    frames,
    warnings: count < claimed ? [cutOffWarning(file.path, (frames * 8) / format.rate)] : [],
    open(options) {
      const find = index ? indexedFrames(file, readingAhead(plainFile), index, count, walk) : walk.find;
      return dstSource(file, format, frameStore(file, count, find, options), options);
    },
  };
}
