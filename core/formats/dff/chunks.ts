// Philips' DSDIFF 1.5. Big-endian; a chunk's size leaves out its header, and the pad byte that follows an odd size.
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';

export const CHUNK_HEADER_BYTES = 12;

export interface Chunk {
  id: string;
  /** Where its contents begin. */
  start: number;
  /** As its header claims, which may be more than the file holds. */
  size: number;
}

export async function chunkAt(file: ByteFile, position: number): Promise<Chunk | undefined> {
  const header = await file.read(position, CHUNK_HEADER_BYTES);
  if (header.length < CHUNK_HEADER_BYTES) return undefined;
  const id = header.toString('latin1', 0, 4);
  if (!/^[!-~][ -~]{3}$/.test(id)) return undefined;
  return { id, start: position + CHUNK_HEADER_BYTES, size: Number(header.readBigUInt64BE(4)) };
}

/** Some writers leave the pad byte out. A chunk looked for one byte too late has a zero in its name. */
export async function chunkAfter(file: ByteFile, { start, size }: Chunk): Promise<Chunk | undefined> {
  const padded = await chunkAt(file, start + size + (size % 2));
  return padded ?? (size % 2 === 1 ? chunkAt(file, start + size) : undefined);
}

/** The chunks that begin between two positions, up to the first bytes that are no chunk. */
export async function listChunks(file: ByteFile, from: number, to: number): Promise<Chunk[]> {
  const chunks: Chunk[] = [];
  for (let chunk = await chunkAt(file, from); chunk && chunk.start <= to; chunk = await chunkAfter(file, chunk)) {
    if (chunks.push(chunk) > LIMITS.chunks)
      throw new OnebitError('limit', `${file.path}: it has more than ${LIMITS.chunks} chunks`);
  }
  return chunks;
}

/** Up to `most` bytes of a chunk's contents; none if there is no such chunk. */
export async function chunkBytes(file: ByteFile, chunk: Chunk | undefined, most: number): Promise<Buffer> {
  return chunk ? file.read(chunk.start, Math.min(chunk.size, most)) : Buffer.alloc(0);
}

export function named(chunks: Chunk[], id: string): Chunk | undefined {
  return chunks.find((chunk) => chunk.id === id);
}

/** The specification has no tag chunk, so writers differ on its spelling. */
export function isTagChunk(chunk: Chunk): boolean {
  return chunk.id.toUpperCase() === 'ID3 ';
}
