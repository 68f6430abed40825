// V8 lets dead sample buffers pile up by the tens of megabytes on each thread, as their objects are so small.
// A conversion would then grow for its first minutes, and touch fresh pages all the while.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: ((options: { type: 'minor' }) => void) | undefined;

/** Frees the buffers that this thread has lately let go of. It takes a fraction of a millisecond. */
export function sweepBuffers(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as NonNullable<typeof collect>;
  }
  collect({ type: 'minor' });
}

/** Frees at once the buffers behind arrays that nothing will use again, as they may be too old for a sweep. */
export function release(...arrays: (ArrayBufferView | undefined)[]): void {
  for (const array of arrays) (array?.buffer as ArrayBuffer | undefined)?.transfer(0);
}
