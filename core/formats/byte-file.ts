import * as fs from 'node:fs';
import { promisify } from 'node:util';
import { fileError, OnebitError } from '../errors.ts';
import { systemPath } from './raw-names.ts';

/** Random access to a file's bytes. */
export interface ByteFile {
  readonly path: string;
  readonly size: number;
  /**
   * Shorter than `length` only at the end of the file. The result may be shared: do not change it.
   * A large read fills `into`, where that is given, in place of a new buffer.
   */
  read(position: number, length: number, into?: Buffer): Promise<Buffer>;
  close(): Promise<void>;
}

const THREAD_POOL = {
  open: promisify(fs.open),
  stat: promisify(fs.fstat),
  read: async (fd: number, into: Buffer, position: number): Promise<number> =>
    (await promisify(fs.read)(fd, into, 0, into.length, position)).bytesRead,
  close: promisify(fs.close),
};

const BLOCKING = {
  open: fs.openSync,
  stat: (fd: number): fs.Stats => fs.fstatSync(fd),
  read: (fd: number, into: Buffer, position: number): number => fs.readSync(fd, into, 0, into.length, position),
  close: fs.closeSync,
};

/** Even an empty buffer takes a hundredth of a probe's time to make. */
export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Parsers make many small reads close together, so each fetches at least this much. */
const WINDOW_BYTES = 8192;

/** `blocking` is several times quicker for small reads, and is for threads that have nothing else to do. */
export async function openByteFile(path: string, { blocking = false } = {}): Promise<ByteFile> {
  const calls = blocking ? BLOCKING : THREAD_POOL;
  let fd = -1;
  let size: number;
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    fd = await calls.open(systemPath(path), fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0));
    const stats = await calls.stat(fd);
    if (!stats.isFile()) throw new OnebitError('unsupported', `${path}: it is not a regular file`);
    size = stats.size;
  } catch (error) {
    if (fd >= 0) await calls.close(fd);
    throw fileError(path, error);
  }

  let window = NO_BYTES;
  let windowStart = 0;

  async function fetch(position: number, length: number, into?: Buffer): Promise<Buffer> {
    const wanted = Math.min(length, size - position);
    const bytes = into && into.length >= wanted ? into.subarray(0, wanted) : Buffer.allocUnsafeSlow(wanted);
    let filled = 0;
    try {
      while (filled < bytes.length) {
        const count = await calls.read(fd, filled > 0 ? bytes.subarray(filled) : bytes, position + filled);
        if (count === 0) break;
        filled += count;
      }
    } catch (error) {
      throw fileError(path, error);
    }
    return filled < bytes.length ? bytes.subarray(0, filled) : bytes;
  }

  return {
    path,
    size,
    async read(position, length, into) {
      if (!(position >= 0 && position < size && length > 0)) return NO_BYTES;
      if (length >= WINDOW_BYTES) return fetch(position, length, into);
      if (position < windowStart || Math.min(position + length, size) > windowStart + window.length) {
        window = await fetch(position, WINDOW_BYTES);
        windowStart = position;
      }
      return window.subarray(position - windowStart, position - windowStart + length);
    },
    async close() {
      const open = fd;
      fd = -1;
      if (open >= 0) await calls.close(open);
    },
  };
}
