// The box structure of ISO/IEC 14496-12.
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';

/** Its contents, without the header, and cut to what holds it. */
export interface Box {
  type: string;
  start: number;
  end: number;
}

export async function childrenOf(file: ByteFile, parent: Omit<Box, 'type'> | undefined, skip = 0): Promise<Box[]> {
  const boxes: Box[] = [];
  for (let at = (parent?.start ?? 0) + skip; parent && at + 8 <= parent.end;) {
    if (boxes.length === LIMITS.chunks)
      throw new OnebitError('limit', `${file.path}: it has more than the limit of ${LIMITS.chunks} boxes`);
    const header = await file.read(at, 16);
    const isLong = header.length === 16 && header.readUInt32BE(0) === 1;
    const size = isLong ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0) || parent.end - at;
    const start = at + (isLong ? 16 : 8);
    at = Math.min(at + size, parent.end);
    if (at < start) break;
    boxes.push({ type: header.toString('latin1', 4, 8), start, end: at });
  }
  return boxes;
}

export function named(boxes: Box[], type: string): Box | undefined {
  return boxes.find((box) => box.type === type);
}

export async function descend(file: ByteFile, from: Box | undefined, ...path: string[]): Promise<Box | undefined> {
  let box = from;
  for (const type of path) box = named(await childrenOf(file, box), type);
  return box;
}

/** Empty for a box that is not there. */
export async function contentsOf(file: ByteFile, box: Box | undefined, most = Infinity): Promise<Buffer> {
  const length = box ? Math.min(box.end - box.start, most) : 0;
  if (length > LIMITS.tagBytes)
    throw new OnebitError(
      'limit',
      `${file.path}: a tag or table is larger than the limit of ${LIMITS.tagBytes >> 20} MiB`,
    );
  return file.read(box?.start ?? 0, length);
}
