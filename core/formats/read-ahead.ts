import type { ByteFile } from './byte-file.ts';

/** The same file, fetching `windowBytes` at a time, for a reader that moves forward in small steps. */
export function readingAhead(file: ByteFile, windowBytes = 256 * 1024): ByteFile {
  let window: Buffer = Buffer.alloc(0);
  let start = 0;
  return {
    ...file,
    async read(position, length) {
      if (position < start || Math.min(position + length, file.size) > start + window.length) {
        window = await file.read(position, Math.max(length, windowBytes));
        start = position;
      }
      return window.subarray(position - start, position - start + length);
    },
  };
}
