import { OnebitError } from '../../errors.ts';
import { type ByteFile, NO_BYTES } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import { asBuffer } from '../text.ts';

/**
 * A parser that asks for the bytes it needs. The same code then reads a tag from memory at once, or from a file
 * without touching its pictures. An answer is short only at the end of the tag.
 */
export type Reading<T> = Generator<[position: number, length: number], T, Buffer>;

const READ_AHEAD_BYTES = 4096;

export function readFromBytes<T>(reading: Reading<T>, bytes: Uint8Array): T {
  const buffer = asBuffer(bytes);
  let step = reading.next();
  while (!step.done) step = reading.next(buffer.subarray(step.value[0], step.value[0] + step.value[1]));
  return step.value;
}

export function checkTagSize(file: ByteFile, size: number): void {
  if (size > LIMITS.tagBytes)
    throw new OnebitError('limit', `${file.path}: its tag is larger than the limit of ${LIMITS.tagBytes >> 20} MiB`);
}

/** Positions count from `start`. */
export async function readFromFile<T>(reading: Reading<T>, file: ByteFile, start: number, length: number): Promise<T> {
  const size = Math.min(length, file.size - start);
  checkTagSize(file, size);
  let held = NO_BYTES;
  let heldFrom = 0;
  let step = reading.next();
  while (!step.done) {
    const [from, wanted] = step.value;
    const to = Math.min(from + wanted, size);
    if (from < heldFrom || to > heldFrom + held.length) {
      held = await file.read(start + from, Math.min(Math.max(wanted, READ_AHEAD_BYTES), size - from));
      heldFrom = from;
    }
    step = reading.next(held.subarray(from - heldFrom, Math.max(0, to - heldFrom)));
  }
  return step.value;
}
