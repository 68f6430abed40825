import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { contentsOf, named } from './boxes.ts';
import { readFragments } from './fragments.ts';
import type { SoundTrack } from './track.ts';

/** The packets that lie whole within the file. */
export interface Packets {
  positions: number[];
  sizes: number[];
  /** The first frame of each, and then the end of the last. */
  starts: number[];
  statedFrames: number;
}

/** Over 20 hours at 192 kHz. */
const MOST_PACKETS = 4_000_000;

function checkCount({ path }: ByteFile, count: number): void {
  if (count > MOST_PACKETS)
    throw new OnebitError('limit', `${path}: it has more than the limit of ${MOST_PACKETS} packets`);
}

/** The 32-bit numbers of a table, after its version. Its counts are never trusted beyond its size. */
async function numbersOf(file: ByteFile, track: SoundTrack, type: string): Promise<Uint32Array> {
  const bytes = await contentsOf(file, named(track.tables, type));
  const numbers = new Uint32Array(Math.max(0, (bytes.length >> 2) - 1));
  Buffer.from(numbers.buffer)
    .fill(numbers.length > 0 ? bytes.subarray(4) : 0)
    .swap32();
  return numbers;
}

async function chunkPositions(file: ByteFile, track: SoundTrack): Promise<Float64Array> {
  if (!named(track.tables, 'co64')) return Float64Array.from((await numbersOf(file, track, 'stco')).subarray(1));
  const halves = (await numbersOf(file, track, 'co64')).subarray(1);
  return new Float64Array(halves.length >> 1).map((_, index) => halves[2 * index] * 2 ** 32 + halves[2 * index + 1]);
}

async function locate(file: ByteFile, track: SoundTrack): Promise<Pick<Packets, 'positions' | 'sizes'>> {
  const sizeTable = await numbersOf(file, track, 'stsz');
  const [commonSize, count] = sizeTable;
  // Each run is its first chunk (from 1), the packets in each chunk, and a description.
  const runs = (await numbersOf(file, track, 'stsc')).subarray(1);
  const found = { positions: [] as number[], sizes: [] as number[] };
  let run = 0;
  for (const [chunk, chunkStart] of (await chunkPositions(file, track)).entries()) {
    while (runs[run + 3] <= chunk + 1) run += 3;
    for (let left = runs[run + 1], position = chunkStart; left > 0 && found.sizes.length < count; left--) {
      const size = commonSize || sizeTable[2 + found.sizes.length];
      if (!(position + size <= file.size)) return found;
      found.positions.push(position);
      checkCount(file, found.sizes.push(size));
      position += size;
    }
  }
  return found;
}

export async function readPackets(
  file: ByteFile,
  track: SoundTrack,
  rate: number,
  packetFrames: number,
): Promise<Packets> {
  const { positions, sizes } = await locate(file, track);
  const durations = (await numbersOf(file, track, 'stts')).subarray(1);
  const starts = [0];
  const framesOf = (ticks: number): number => {
    const stated = Math.round((ticks * rate) / track.timescale);
    // A timescale coarser than the rate cannot state a whole packet's length exactly.
    return stated + rate / track.timescale > packetFrames ? packetFrames : stated;
  };
  let statedFrames = 0;
  for (let run = 0; run + 1 < durations.length; run += 2) {
    const frames = framesOf(durations[run + 1]);
    for (let left = durations[run]; left > 0 && starts.length <= sizes.length; left--)
      starts.push(starts.at(-1)! + frames);
    statedFrames += durations[run] * frames;
  }
  positions.length = sizes.length = starts.length - 1;
  if (track.isFragmented) {
    await readFragments(file, track, ({ position, size, ticks }) => {
      const frames = framesOf(ticks) || packetFrames;
      statedFrames += frames;
      if (position < 0 || position + size > file.size) return false;
      positions.push(position);
      starts.push(starts.at(-1)! + frames);
      checkCount(file, sizes.push(size));
      return true;
    });
  }
  return { positions, sizes, starts, statedFrames };
}
