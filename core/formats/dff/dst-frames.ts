// Finds the DSTF chunk of a frame by its number, which the chunks themselves do not carry.
import type { ByteFile } from '../byte-file.ts';
import { type Chunk, CHUNK_HEADER_BYTES, chunkAfter, chunkAt } from './chunks.ts';

export const INDEX_ENTRY_BYTES = 12;
const SEARCH_BYTES = 128 * 1024;
/** A frame's name, and the upper bytes of its size. */
const FRAME_SIGNATURE = Buffer.from('DSTF\0\0\0\0\0', 'latin1');

/** Gives undefined for a frame that is lost. */
export type FrameFinder = (index: number) => Promise<Chunk | undefined>;

export interface FrameWalk {
  find: FrameFinder;
  /** Whether the audio goes on as far as this frame, lost or not. */
  reaches(index: number): Promise<boolean>;
  /** The whole frame whose header is at this position. */
  frameAt(position: number): Promise<Chunk | undefined>;
}

/** Goes from chunk to chunk, and remembers where the frames were. */
export function walkedFrames(file: ByteFile, sound: Chunk, largestFrame: number): FrameWalk {
  const end = Math.min(sound.start + sound.size, file.size);
  const LOST = -1;
  const positions: number[] = [];
  let previous: Chunk | undefined;
  let ended = false;

  const isWholeFrame = ({ id, start, size }: Chunk): boolean =>
    id === 'DSTF' && size <= largestFrame && start + size <= end;

  async function frameAt(position: number): Promise<Chunk | undefined> {
    const chunk = await chunkAt(file, position);
    return chunk && isWholeFrame(chunk) ? chunk : undefined;
  }

  async function search(from: number): Promise<Chunk | undefined> {
    for (let at = from; at + CHUNK_HEADER_BYTES < end;) {
      const found = (await file.read(at, SEARCH_BYTES)).indexOf(FRAME_SIGNATURE);
      const frame = found < 0 ? undefined : await frameAt(at + found);
      if (frame) return frame;
      at += found < 0 ? SEARCH_BYTES - FRAME_SIGNATURE.length : found + 1;
    }
    return undefined;
  }

  async function follow(): Promise<Chunk | undefined> {
    let chunk = previous ? await chunkAfter(file, previous) : await chunkAt(file, sound.start);
    if (chunk && chunk.id !== 'DSTF' && chunk.size <= CHUNK_HEADER_BYTES) chunk = await chunkAfter(file, chunk);
    return chunk && isWholeFrame(chunk) ? chunk : undefined;
  }

  /** Finds the next frame past a broken header, and judges from the gap how many were lost. */
  async function recover(): Promise<Chunk | undefined> {
    const frame = await search(previous?.start ?? sound.start);
    if (!frame) return undefined;
    const gap = frame.start - CHUNK_HEADER_BYTES - (previous ? previous.start + previous.size : sound.start);
    const usualChunk = Math.max(frame.size, previous?.size ?? 0, largestFrame / 16) + CHUNK_HEADER_BYTES;
    for (let lost = Math.round(gap / usualChunk); lost > 0; lost--) positions.push(LOST);
    return frame;
  }

  async function reaches(index: number): Promise<boolean> {
    while (positions.length <= index && !ended) {
      previous = (await follow()) ?? (await recover());
      if (previous) positions.push(previous.start - CHUNK_HEADER_BYTES);
      else ended = true;
    }
    return index < positions.length;
  }

  return {
    reaches,
    frameAt,
    find: async (index) =>
      (await reaches(index)) && positions[index] !== LOST ? frameAt(positions[index]) : undefined,
  };
}

/** Uses the DSTI chunk for each frame that it describes rightly, and the walk for the others. */
export function indexedFrames(
  file: ByteFile,
  indexFile: ByteFile,
  chunk: Chunk,
  count: number,
  walk: FrameWalk,
): FrameFinder {
  if (chunk.size !== count * INDEX_ENTRY_BYTES || chunk.start + chunk.size > file.size) return walk.find;
  return async (index) => {
    const entry = await indexFile.read(chunk.start + index * INDEX_ENTRY_BYTES, INDEX_ENTRY_BYTES);
    if (entry.length < INDEX_ENTRY_BYTES) return undefined;
    // The offset should be that of the frame's contents, but some writers give its header's.
    const offset = Number(entry.readBigUInt64BE());
    const frame = (await walk.frameAt(offset - CHUNK_HEADER_BYTES)) ?? (await walk.frameAt(offset));
    return frame ?? walk.find(index);
  };
}
