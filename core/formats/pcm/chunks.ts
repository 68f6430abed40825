import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import { checkTagSize } from '../tags/reading.ts';

export interface Chunk {
  id: string;
  /** Of its contents. */
  start: number;
  /** As stated, so it may run past the end of the file. */
  size: number;
}

const CHUNK_ID = /^[A-Za-z0-9(_][ -~]{3}$/;

export async function chunkAt(file: ByteFile, position: number, littleEndian: boolean): Promise<Chunk | undefined> {
  const header = await file.read(position, 8);
  const id = header.toString('latin1', 0, 4);
  if (header.length < 8 || !CHUNK_ID.test(id)) return undefined;
  return { id, start: position + 8, size: littleEndian ? header.readUInt32LE(4) : header.readUInt32BE(4) };
}

/**
 * The chunks of a RIFF or IFF file between two positions. The caller may correct a chunk's size before the walk goes on.
 * Some writers forget the pad byte after an odd size.
 */
export async function* walkChunks(
  file: ByteFile,
  from: number,
  to: number,
  littleEndian: boolean,
): AsyncGenerator<Chunk> {
  let chunk = await chunkAt(file, from, littleEndian);
  for (let count = 1; chunk && chunk.start <= to; count++) {
    if (count > LIMITS.chunks)
      throw new OnebitError('limit', `${file.path}: it has more than the limit of ${LIMITS.chunks} chunks`);
    yield chunk;
    const end: number = chunk.start + chunk.size;
    const padded = chunk.size % 2 === 1 && (await file.read(end, 1))[0] === 0;
    chunk = await chunkAt(file, end + Number(padded), littleEndian);
    chunk ??= await chunkAt(file, end + 1, littleEndian);
  }
}

export function readTextChunk(file: ByteFile, { start, size }: Chunk): Promise<Buffer> {
  checkTagSize(file, Math.min(size, file.size - start));
  return file.read(start, size);
}
