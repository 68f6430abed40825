// V8 lets dead sample buffers pile up by the tens of megabytes on each thread, as their objects are so small.
// Playback or a conversion would then grow for its first minutes, and touch fresh pages all the while.
import { Buffer } from 'node:buffer';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const COLLECTIONS = {
  minor: { type: 'minor' },
  major: { type: 'major' },
  /** Also compacts the heap, and gives its free pages back. */
  shrinking: { type: 'major', execution: 'sync', flavor: 'last-resort' },
};

let collect: ((options: object) => void) | undefined;

/** V8 copies shared memory a word or a byte at a time, as another thread might be looking. `fill` is a plain memcpy. */
export function copyBytes(from: ArrayBufferView, to: ArrayBufferView, byteOffset: number): void {
  if (from.byteLength === 0) return;
  const bytes = new Uint8Array(from.buffer, from.byteOffset, from.byteLength);
  Buffer.from(to.buffer, to.byteOffset + byteOffset, bytes.length).fill(bytes);
}

/** The flag is put back, or V8 would refuse its cached code on later threads. Another thread may put it back first. */
export function collectGarbage(kind: keyof typeof COLLECTIONS): void {
  while (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('globalThis.gc') as typeof collect;
    setFlagsFromString('--no-expose-gc');
  }
  collect(COLLECTIONS[kind]);
}

/** Frees the buffers that this thread has lately let go of. It takes a fraction of a millisecond. */
export function sweepBuffers(): void {
  collectGarbage('minor');
}

/** Frees at once the buffers behind arrays that nothing will use again, as they may be too old for a sweep. */
export function release(...arrays: (ArrayBufferView | undefined)[]): void {
  for (const array of arrays) if (array?.buffer instanceof ArrayBuffer) array.buffer.transfer(0);
}
