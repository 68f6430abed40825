// Files that are not one run of bytes on the disk.
import { OnebitError } from '../errors.ts';
import { type ByteFile, openByteFile } from './byte-file.ts';
import { partNumberOf } from './file-kinds.ts';

const MOST_PARTS = 200;

/** The file from `start` on. */
export function fileFrom(file: ByteFile, start: number): ByteFile {
  return {
    ...file,
    size: file.size - start,
    read: (position, length, into) => file.read(position < 0 ? position : start + position, length, into),
  };
}

function joined(parts: ByteFile[]): ByteFile {
  return {
    path: parts[0].path,
    size: parts.reduce((sum, { size }) => sum + size, 0),
    async read(position, length) {
      const pieces: Buffer[] = [];
      let start = 0;
      for (const part of position < 0 ? [] : parts) {
        const from = Math.max(position, start);
        pieces.push(await part.read(from - start, Math.min(position + length, start + part.size) - from));
        start += part.size;
      }
      return Buffer.concat(pieces);
    },
    async close() {
      for (const part of parts) await part.close();
    },
  };
}

/** FAT32 holds no file of 4 GiB, so rippers save an image as NAME.iso.001, NAME.iso.002 and so on. */
export async function openWithParts(path: string, options?: { blocking?: boolean }): Promise<ByteFile> {
  const number = partNumberOf(path) ?? 0;
  if (number > 1)
    throw new OnebitError('invalid', `${path}: it is part ${number} of an image, which is opened by its part .001`);
  const parts = [await openByteFile(path, options)];
  if (number === 0) return parts[0];
  try {
    while (parts.length < MOST_PARTS)
      parts.push(await openByteFile(path.slice(0, -3) + String(parts.length + 1).padStart(3, '0'), options));
  } catch (error) {
    if (error instanceof OnebitError && error.code === 'missing') return joined(parts);
    await joined(parts).close();
    throw error;
  }
  return joined(parts);
}
